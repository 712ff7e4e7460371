"""Who loads when at the depots that have a limited number of bays (rule 15)."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable

from domain.model import Depot, Problem, Route, Shift, TimeSpan
from domain.model.hours import minutes_between

_OTHER_DAYS = ""  # in place of a tanker's code


class Bookings:
    """The starts of the loadings at each depot, by tanker, in minutes after 00:00 of the first planned day."""

    def __init__(self, problem: Problem, shifts: Iterable[Shift] = ()) -> None:
        self.problem = problem
        self._starts: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
        for depot, start in problem.locks.taken_slots(problem.days[0]):
            self._starts[depot][_OTHER_DAYS].append(start)
        self.add(shifts)

    def add(self, shifts: Iterable[Shift]) -> None:
        for shift in shifts:
            for trip in shift.trips:
                if trip.depot.has_queue:
                    self._add(trip.depot.code, shift, trip.load_start)

    def add_slots(self, route: Route) -> None:
        """Those that it asks to keep."""
        for trip in route.trips:
            if (slot := trip.locked.load_start if trip.locked else trip.slot) is not None:
                self._add(trip.depot, route, slot)

    def replace(self, tanker: str, shifts: Iterable[Shift]) -> None:
        for by_tanker in self._starts.values():
            by_tanker.pop(tanker, None)
        self.add(shifts)

    def blocked(self, depot: Depot, day: dt.date, tanker: str) -> tuple[TimeSpan, ...]:
        """When this tanker cannot begin to load, in order, since others would fill every bay before it is done."""
        if not (depot.bays and depot.has_queue):
            return ()
        offset, minutes = minutes_between(day, self.problem.days[0]), depot.loading_minutes
        others = (starts for code, starts in self._starts[depot.code].items() if code != tanker)
        starts = sorted(offset + start for each in others for start in each)
        runs = zip(starts, starts[depot.bays - 1 :], strict=False)
        return tuple((last - minutes, first + minutes) for first, last in runs if last - first < minutes - 1e-6)

    def _add(self, depot: str, shift: Shift | Route, start: float) -> None:
        self._starts[depot][shift.tanker.code].append(minutes_between(self.problem.days[0], shift.date) + start)
