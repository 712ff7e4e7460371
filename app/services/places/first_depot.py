"""An office's first depot: whether an import lacks it, and the towns that it may be in."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from rapidfuzz.distance import Prefix

from app.services.tables.row_edits import fold
from domain.errors import Fault
from domain.messages import msg
from domain.model import Depot, Tables
from domain.model.distances import great_circle, middle_of
from persistence.importing.importer import Import
from persistence.importing.layouts.choices import Choices
from persistence.readers.sheet import Sheet
from persistence.tables.columns import DEPOTS, SUPPLY, TANKERS
from resources import base_map

HOW_TO_ADD = msg(
    "There is no depot yet. To add one, save its name and position in a file depots.csv, as in the two lines "
    "“Depot,Latitude,Longitude” and “{name},52.4064,16.9252”, and give that file together with the others."
)
ADDED = msg("Added by you")
_TOWNS_NEARBY, _TOWNS_OFFERED = 5000, 30
_LEAST_LETTERS = 3
_NAMING = TANKERS.name, SUPPLY.name


def lacks_depot(result: Import) -> bool:
    """Whether it has tankers, and there is no depot for them either in it or stored."""
    tables = {reading.layout.table for reading in result.readings}
    return TANKERS.name in tables and DEPOTS.name not in tables and not result.merged.depots


def unknown_depots(result: Import) -> list[str]:
    """As the tankers or the supply name them."""
    faults = (fault for fault in result.faults if result.readings[fault.source].layout.table in _NAMING)
    return list(dict.fromkeys(f.unknown[1] for f in faults if f.unknown and f.unknown[0] == DEPOTS.name))


def advice(result: Import) -> list[Fault]:
    """For the commands, which cannot ask."""
    return [Fault(HOW_TO_ADD.format(name=[*unknown_depots(result), "Main"][0]))] if lacks_depot(result) else []


def based_at(depot: Depot, result: Import, choices: Choices) -> Choices:
    """For tankers with no Depot column. The importer assumes the only depot by itself, except on a clean sheet."""
    layouts = dict(choices.layouts)
    for reading in result.readings:
        layout, only = reading.layout, {"depot": depot.code}
        if layout.table == TANKERS.name and layout.is_clean and "depot" not in reading.fields:
            layouts[reading.source] = replace(layout, fixed={**layout.fixed, **only}, assumed=only)
    return replace(choices, layouts=layouts)


def as_sheet(depots: Sequence[Depot]) -> Sheet:
    """So that they are checked, shown and stored with the rest of the import."""
    columns = [column for column in DEPOTS.columns if column.field in ("code", "latitude", "longitude", "exactness")]
    rows = [[column.header for column in columns], *([DEPOTS.cell(d, c) for c in columns] for d in depots)]
    return Sheet(str(ADDED), DEPOTS.name, dict(enumerate(rows, 1)))


@dataclass(frozen=True)
class Town:
    name: str
    latitude: float
    longitude: float
    km: float | None  # from the middle of the stations


class TownFinder:
    """Searches the base map's towns: those round the stations, if any has a position."""

    def __init__(self, tables: Tables) -> None:
        self._towns = base_map.towns()
        self._middle = np.array(middle) if (middle := middle_of(tables.stations)) else None
        self._order = np.argsort(-self._towns.populations, kind="stable")
        if self._middle is not None:
            self._order = np.argsort(great_circle(self._middle, self._towns.points[:, ::-1]))[:_TOWNS_NEARBY]
        self._names = [fold(self._towns.label(index)) for index in self._order.tolist()]

    def km_from_stations(self, latitude: float, longitude: float) -> float | None:
        return None if self._middle is None else float(great_circle(self._middle, np.array([latitude, longitude])))

    def find(self, text: str) -> list[Town]:
        """Those that begin most like the text or a word of it, since in English the map has Warsaw for Warszawa."""
        words = [word for word in (fold(text), *fold(text).split()) if len(word) >= _LEAST_LETTERS]
        starts = tuple(word[:_LEAST_LETTERS] for word in words)
        likeness = {
            at: (name in words, max(Prefix.similarity(name, word) for word in words))
            for at, name in enumerate(self._names)
            if name.startswith(starts)
        }
        found = sorted(likeness, key=likeness.__getitem__, reverse=True)
        if found and self._names[found[0]] in words:
            found = [at for at in found if self._names[at].startswith(tuple(words))]
        return [self._town(self._order[at]) for at in found[:_TOWNS_OFFERED]]

    def _town(self, index: int) -> Town:
        longitude, latitude = self._towns.points[index].round(3).tolist()
        return Town(self._towns.label(index), latitude, longitude, self.km_from_stations(latitude, longitude))
