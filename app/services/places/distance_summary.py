"""All that the window says about the distances. With millions of pairs, it is worked out on a worker's thread."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from app.services.places.roads import bad_places
from domain.distances.coverage import Coverage, Fit, Redo, checked, count_to_route, coverage, estimates, fit, places_of
from domain.model import Distances, Source, Tables
from domain.model.problem import MAX_PLACES
from persistence.files import Tick, no_tick

MOST_ESTIMATES_LISTED = 4_000_000  # those of 2,000 places


@dataclass(frozen=True, eq=False)
class DistanceSummary:
    tables: Tables
    coverage: Coverage
    suspicions: NDArray[np.uint8]  # these two for each stored pair
    grounds: NDArray[np.float32]
    suspicious: int
    has_routed: bool
    fit: Fit | None
    to_route: dict[Redo, int]  # pairs
    bad_places: dict[str, str]
    due: dict[str, int]  # by place, the pairs that are missing or out of date, and have not been tried in vain
    estimates: Distances | None  # if they were asked for; empty if there are too many

    def holds_for(self, tables: Tables) -> bool:
        own = self.tables
        is_same = own.distances is tables.distances and own.depots is tables.depots and own.stations is tables.stations
        return is_same and own.settings == tables.settings and own.remembered == tables.remembered


def summarise(tables: Tables, with_estimates: bool = False, tick: Tick = no_tick) -> DistanceSummary:
    covered, bad, to_route = coverage(tables), bad_places(tables), {}
    for redo in Redo:
        tick(0.0)
        to_route[redo] = sum(count_to_route(tables, redo).values()) // 2
    due = count_to_route(tables, Redo.MISSING, bad)
    tick(0.0)
    suspicions, grounds = checked(tables)
    tick(0.0)
    fitted, listed = fit(tables, suspicions), None
    if with_estimates:
        tick(0.0)
        can_be_listed = 0 < covered.estimated <= MOST_ESTIMATES_LISTED and len(places_of(tables)) <= MAX_PLACES
        listed = estimates(tables) if can_be_listed else Distances()
        for figure in "km", "minutes":  # as they are shown, since one that is typed over keeps the other
            listed.pairs[figure] = listed.pairs[figure].round(1)
    suspicious = int(np.count_nonzero(suspicions))
    has_routed = bool((tables.distances.pairs["source"] == Source.ROUTED).any())
    return DistanceSummary(
        tables, covered, suspicions, grounds, suspicious, has_routed, fitted, to_route, bad, due, listed
    )
