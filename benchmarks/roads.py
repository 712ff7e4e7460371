"""Routes many places on an invented map: python -m benchmarks.roads [--km 400] [--places 500]"""

import argparse
import os
import random
import resource
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import osmium

from app.services.places import roads
from domain.distances.coverage import Redo, coverage
from domain.model import Station, Tables
from persistence.files import no_tick

STEP_KM = 0.25
DEGREES = STEP_KM / 111.2


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--km", type=int, default=400, help="the side of the map")
    parser.add_argument("--places", type=int, default=500)
    options = parser.parse_args()
    side, rng = round(options.km / STEP_KM), random.Random(0)
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["TANKROUTE_CACHE"] = scratch
        write_grid(map_file := Path(scratch, "grid.osm.pbf"), side)
        began = time.perf_counter()
        source = roads.from_map(map_file, no_tick)
        size = sum(path.stat().st_size for path in source.folder.rglob("*")) / 1e6
        print(f"{side**2:,} junctions: a graph of {size:,.0f} MB in {time.perf_counter() - began:.0f} s", flush=True)
        tables = Tables()
        for count in options.places, 1:
            refs = ((1 + DEGREES * rng.uniform(0, side - 1) for _ in "yx") for _ in range(count))
            added = (Station(f"{count}-{n}", "", "", y, x) for n, (y, x) in enumerate(refs))
            tables, began = replace(tables, stations=(*tables.stations, *added)), time.perf_counter()
            for batch in roads.route_missing(tables, source, Redo.MISSING, no_tick):
                tables = roads.with_batch(tables, batch)
            print(f"{count} new places: {time.perf_counter() - began:.0f} s. {coverage(tables).summary()}", flush=True)
    print(f"The largest process took {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6:.1f} GB")


def write_grid(path: Path, side: int) -> None:
    """Streets, with a better road every 2 km, 10 km and 50 km."""
    classes = (200, "trunk"), (40, "primary"), (8, "tertiary"), (1, "unclassified")
    with osmium.SimpleWriter(str(path)) as writer:
        for number in range(side * side):
            north, east = divmod(number, side)
            writer.add_node(osmium.osm.mutable.Node(id=number + 1, location=(1 + east * DEGREES, 1 + north * DEGREES)))
        pieces = ((line, first) for line in range(side) for first in range(0, side - 1, 40))
        for number, (line, first) in enumerate(pieces):
            tags = {"highway": next(name for every, name in classes if line % every == 0)}
            along = range(first, min(first + 41, side))
            for way, nodes in enumerate(
                ([line * side + at + 1 for at in along], [at * side + line + 1 for at in along]), 1
            ):
                writer.add_way(osmium.osm.mutable.Way(id=2 * number + way, nodes=nodes, tags=tags))


if __name__ == "__main__":
    main()
