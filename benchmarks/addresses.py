"""Finds a map's own addresses, retyped as offices write them: python -m benchmarks.addresses MAP.osm.pbf"""

import argparse
import os
import random
import re
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import osmium

from app.services.places import placing
from domain.folding import folded
from domain.model import Station, Tables
from persistence.files import no_tick
from persistence.geocoding.candidates import Found
from persistence.geocoding.towns import Point, km_between

NEAR_KM = 0.1
SHORT = {"avenue": "av.", "boulevard": "bd", "place": "pl.", "route": "rte", "chemin": "ch.", "saint": "St"}
SHORT |= {"allée": "all.", "maréchal": "Mal", "princesse": "Psse", "straße": "Str.", "aleja": "al.", "plac": "pl."}


@dataclass(frozen=True)
class House:
    street: str
    number: str
    postcode: str
    town: str
    at: Point

    @property
    def short(self) -> str:
        return " ".join(SHORT.get(word.lower(), word) for word in self.street.split()).replace("straße", "str.")

    @property
    def mistyped(self) -> str:
        return self.street[:-3] + self.street[-2:]


RETYPED: dict[str, Callable[[House], str]] = {
    "in full": lambda h: f"{h.number} {h.street}, {h.postcode} {h.town}",
    "number last": lambda h: f"{h.street} {h.number}, {h.postcode} {h.town}",
    "abbreviated": lambda h: f"{h.number}, {h.short}, {h.town}",
    "capitals, no accents or commas": lambda h: re.sub(r"[-'.]", " ", folded(f"{h.number} {h.short} {h.town}")).upper(),
    "from columns, town first": lambda h: f"{h.town}, {h.postcode.lstrip('0')}, {h.street}, {h.number}",
}
FAULTY: dict[str, Callable[[House], str]] = {
    "a letter missing": lambda h: f"{h.number} {h.mistyped}, {h.town}",
    "no town": lambda h: f"{h.number} {h.street}",
    "no number": lambda h: f"{h.street}, {h.town}",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path)
    parser.add_argument("--most", type=int, default=500, help="addresses to draw")
    parser.add_argument("--misses", action="store_true", help="list those that are not placed")
    options = parser.parse_args()
    houses = read_houses(options.map, options.most)
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["TANKROUTE_CACHE"] = scratch
        began = time.perf_counter()
        index = placing.prepare_index(options.map, no_tick)
        print(f"{len(houses)} addresses. The index took {time.perf_counter() - began:.1f} s.")
        for style, retype in (RETYPED | FAULTY).items():
            stations = [Station(str(n), address=retype(house)) for n, house in enumerate(houses)]
            began = time.perf_counter()
            found = placing.find_all(Tables(), stations, index, no_tick)
            verdicts = [verdict(found[station.code], house) for station, house in zip(stations, houses, strict=True)]
            print(f"{style}: {dict(Counter(verdicts))} in {time.perf_counter() - began:.1f} s")
            for station, each in zip(stations, verdicts, strict=True):
                if each == "WRONG" or (options.misses and each != "placed" and style in RETYPED):
                    print(f"  {each}: {station.address}. {found[station.code].doubt or ''}")


def verdict(found: Found, house: House) -> str:
    if not (best := found.safe):
        return "asked"
    if best.exactness.is_rough:
        return "marked rough"
    return "placed" if km_between(best, house.at) <= NEAR_KM else "WRONG"


def read_houses(path: Path, most: int) -> list[House]:
    """A house that names no town gets it from the municipal borders, which the search does not use.

    Where the map's edge cuts those, it gets the nearest town's name.
    """
    houses, borders, towns = [], [], []
    for each in osmium.FileProcessor(path).with_areas().with_filter(osmium.filter.EmptyTagFilter()):
        tags = dict(each.tags)
        if each.is_area() and tags.get("admin_level") == "8":
            borders += [(tags, [Point(node.lat, node.lon) for node in ring]) for ring in each.outer_rings()]
        elif each.is_node() and tags.get("place") in ("city", "town", "village"):
            towns.append((tags, Point(each.lat, each.lon)))
        elif (each.is_node() or each.is_way()) and {"addr:street", "addr:housenumber"} <= tags.keys():
            nodes = [each] if each.is_node() else [node for node in each.nodes if node.location.valid()]
            at = Point(sum(node.lat for node in nodes) / len(nodes), sum(node.lon for node in nodes) / len(nodes))
            street, number, postcode, town = (
                tags.get(f"addr:{key}", "") for key in ("street", "housenumber", "postcode", "city")
            )
            houses.append(House(street, number, postcode, town, at))

    def completed(house: House) -> House:
        nearest, _ = min(towns, key=lambda town: km_between(house.at, town[1]))
        tags = next((tags for tags, ring in borders if _is_inside(house.at, ring)), nearest)
        postcode = house.postcode or tags.get("addr:postcode", "")
        return replace(house, town=house.town or tags.get("name", ""), postcode=postcode)

    return [completed(house) for house in random.Random(0).sample(houses, min(most, len(houses)))]


def _is_inside(at: Point, ring: list[Point]) -> bool:
    y, x = at
    crossings = (
        x < x1 + (y - y1) * (x2 - x1) / (y2 - y1) for (y1, x1), (y2, x2) in pairwise(ring) if (y1 > y) != (y2 > y)
    )
    return sum(crossings) % 2 == 1


if __name__ == "__main__":
    main()
