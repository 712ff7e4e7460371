"""Gives depots and stations their positions: from their addresses, or by hand."""

import json
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TypeVar

from app.services.places.roads import RoadSource
from domain.distances.coverage import places_of
from domain.distances.distance_edits import lost_places
from domain.distances.stale_distances import with_stale_marked
from domain.errors import UserError
from domain.messages import Message, msg
from domain.model import Exactness, Place, Station, Tables
from domain.model.distances import middle_of
from persistence.files import Tick
from persistence.geocoding import building, links
from persistence.geocoding.address import Address
from persistence.geocoding.candidates import Candidate, Found
from persistence.geocoding.index import open_index
from persistence.geocoding.search import AddressSearch
from persistence.geocoding.towns import Gazetteer, Point, Settlement
from persistence.notes import noted
from persistence.tables.cells import Coordinates
from persistence.tables.cells.kind import BadCell
from resources import base_map
from solver.compiler import cache_root

_NOTE = "addresses"
_P = TypeVar("_P", bound=Place)
_EXACTNESS = {
    None: msg("As given"),
    Exactness.PIN: msg("Set by hand"),
    Exactness.FUEL_STATION: msg("At the fuel station"),
    Exactness.HOUSE: msg("At the house number"),
    Exactness.STREET: msg("Rough: somewhere in the street"),
    Exactness.POSTCODE: msg("Rough: the middle of the postcode"),
    Exactness.TOWN: msg("Rough: the town's centre"),
}


def unplaced(tables: Tables) -> list[Place]:
    """The depots and stations that have neither a position nor distances, and so cannot be planned."""
    lost = set(lost_places(tables))
    return [place for place in places_of(tables) if place.code in lost]


def rough(tables: Tables) -> list[Place]:
    return [place for place in places_of(tables) if place.is_rough]


def how_exact(marked: Place | Candidate) -> Message:
    return msg("Not yet placed") if marked.latitude is None else _EXACTNESS[marked.exactness]


def map_file_of(tables: Tables) -> Path | None:
    """The office's map file, if this computer has it."""
    names = noted(tables.remembered, _NOTE).get("map_file"), RoadSource.of(tables).map_file
    files = [Path(name) for name in names if isinstance(name, str) and Path(name).is_file()]
    return max(files, key=lambda file: file.stat().st_mtime, default=None)


def with_map_file(tables: Tables, map_file: Path) -> Tables:
    """Remembers it for addresses."""
    return tables.with_notes({_NOTE: json.dumps({"map_file": str(map_file.resolve())})})


def prepare_index(map_file: Path, tick: Tick) -> Path:
    """Builds the map's index of addresses, unless that was done before. `tick` may raise to cancel."""
    index = cache_root() / "addresses" / building.index_name(map_file)
    if not index.exists():
        building.build_index(map_file, index, tick)
    return index


def find_all(tables: Tables, places: Sequence[Place], index: Path | None, tick: Tick) -> dict[str, Found]:
    """By code. With no `index`, only towns' centres are found. Slow, and safe on any thread."""
    middle, found = middle_of(places_of(tables)), {}
    near = Point(*middle) if middle else None
    with open_index(index) if index else nullcontext() as addresses:
        for done, place in enumerate(places):
            tick(done / len(places))
            if not place.address:
                found[place.code] = Found(doubt=msg("It has no address. Type one, or set the position by hand."))
                continue
            name = place.label if isinstance(place, Station) else None
            result = AddressSearch(addresses, place.address, name).found() if addresses else None
            if not (result and result.candidates):
                towns = _bundled_towns().centres(Address.read(place.address), near, tables.settings.country[:2])
                result = replace(towns, doubt=result.doubt) if result else towns
            found[place.code] = result
    return found


@cache
def _bundled_towns() -> Gazetteer:
    towns, (countries, other_names) = base_map.towns(), base_map.town_details()
    rows = zip(towns.points.round(3).tolist(), towns.populations.tolist(), countries, other_names, strict=True)
    return Gazetteer(
        (name, Settlement(towns.name(at), north, east, population, country=country))
        for at, ((east, north), population, country, names) in enumerate(rows)
        for name in (towns.name(at), *names)
    )


def safe_ones(tables: Tables, found: Mapping[str, Found]) -> dict[str, Candidate]:
    """Those that may be taken unasked: beyond doubt, and more exact than what the place has."""
    order = [None, *Exactness].index
    return {
        place.code: best
        for place in places_of(tables)
        if (best := found.get(place.code, Found()).safe)
        and (not place.has_position or order(best.exactness) < order(place.exactness))
    }


def read_position(text: str) -> Candidate:
    """From pasted coordinates or a map's link, which is never opened. Raises UserError."""
    if links.is_link(text := text.strip()):
        if position := links.position_in(text):
            return by_hand(*position)
        raise UserError(msg("This link has no position in it. Open it, and copy the full link or the coordinates."))
    try:
        return by_hand(*Coordinates().read(text))
    except BadCell as error:
        raise UserError(error.about(msg("Position"), text)) from None


def by_hand(latitude: float, longitude: float) -> Candidate:
    return Candidate(latitude, longitude, Exactness.PIN, "")


def with_positions(tables: Tables, chosen: Mapping[str, Candidate]) -> Tables:
    """`chosen` is by code."""

    def placed(place: _P) -> _P:
        if not (at := chosen.get(place.code)):
            return place
        return replace(place, latitude=round(at.latitude, 6), longitude=round(at.longitude, 6), exactness=at.exactness)

    if not chosen:
        return tables
    after = replace(tables, depots=tuple(map(placed, tables.depots)), stations=tuple(map(placed, tables.stations)))
    return with_stale_marked(tables, after)
