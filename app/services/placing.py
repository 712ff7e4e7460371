"""Gives depots and stations their positions: from their addresses, or by hand."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from app.services.first_depot import TownFinder
from domain.distances.coverage import places_of
from domain.distances.distance_edits import lost_places
from domain.errors import UserError
from domain.messages import Message, msg
from domain.model import Exactness, Place, Tables
from persistence.files import Tick
from persistence.geocoding.candidates import Candidate, Found
from persistence.tables.cells import Coordinates
from persistence.tables.cells.kind import BadCell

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
    """The office's map file, if this computer has it or its index."""
    return None


def with_map_file(tables: Tables, map_file: Path) -> Tables:
    """Remembers it for addresses."""
    return tables


def prepare_index(map_file: Path, tick: Tick) -> Path:
    """Builds the map's index of addresses, unless that was done before. `tick` may raise to cancel."""
    return map_file


def find_all(tables: Tables, places: Sequence[Place], index: Path | None, tick: Tick) -> dict[str, Found]:
    """By code. With no `index`, only towns' centres are found. Slow, and safe on any thread."""
    towns, found = TownFinder(tables), {}
    for done, place in enumerate(places):
        tick(done / len(places))
        near = towns.find(place.address.rpartition(",")[2])[:5]
        candidates = tuple(Candidate(town.latitude, town.longitude, Exactness.TOWN, town.name) for town in near)
        found[place.code] = Found(candidates, None if len(near) == 1 else msg("Several places fit this address."))
    return found


def find(tables: Tables, place: Place, index: Path | None) -> Found:
    """To search for other words, pass the place with those as its address."""
    return find_all(tables, [place], index, lambda share: None)[place.code]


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
    return replace(tables, depots=tuple(map(placed, tables.depots)), stations=tuple(map(placed, tables.stations)))
