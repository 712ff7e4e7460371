"""Orders and tankers as the papers see them, and a quick test of whether a sequence keeps the rules."""

import datetime as dt
import itertools
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from domain.model import Call, Delivery, Order, Priority, Problem, Route, Tanker
from domain.model.fleet import KG_TOLERANCE, no_limit
from domain.model.hours import DAY, minutes_between
from domain.rules.checks.loads import NOT_FULL
from domain.rules.loading import assign
from domain.rules.shifts import build_shifts
from domain.rules.timing import TOLERANCE


@dataclass(frozen=True, eq=False, slots=True)
class Job:
    """An order, which is a customer or a node in the papers. Times count from the first day's 00:00."""

    order: Order
    demand: int
    place: int
    litres: int  # less than the order's only if cut to end a full load
    density: float
    stop_minutes: float
    opens: float
    closes: float
    ready: float

    @property
    def is_required(self) -> bool:
        return self.order.priority is not Priority.OPTIONAL

    def shares_stop(self, before: "Job") -> bool:
        return self.place == before.place and (self.opens, self.closes) == (before.opens, before.closes)


@dataclass(frozen=True, eq=False, slots=True)
class ShiftData:
    tanker: Tanker
    day: dt.date
    depot: int
    loading_minutes: float
    midnight: float
    may_take: frozenset[int]  # the `id` of each order


JobTrips = Sequence[Sequence[Job]]
Schedule = dict[ShiftData, list[list[Job]]]


class ProblemData:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.km: list[list[float]] = problem.legs.km.tolist()
        self.minutes: list[list[float]] = problem.legs.minutes.tolist()
        self.jobs = [self._job(order, g) for g, demand in enumerate(problem.demands) for order in demand]
        self.shifts = self._shifts()
        self._has_hours = not all(place.hours.always_open for place in problem.places)

    def trip_km(self, shift: ShiftData, trip: Sequence[Job]) -> float:
        places = [shift.depot, *(job.place for job in trip), shift.depot]
        return sum(self.km[a][b] for a, b in itertools.pairwise(places))

    def routes(self, schedule: Schedule) -> list[Route]:
        return [_route(shift, trips) for shift, trips in schedule.items() if trips]

    def fits(self, schedule: Schedule, shift: ShiftData, trips: JobTrips, changed: Sequence[Job]) -> bool:
        """Whether a shift could drive these trips, of which one has changed. A full load may still be short."""
        if not self._can_carry(shift, changed):
            return False
        end = self._earliest_end(shift, trips)
        if end == math.inf:
            return False
        tanker, own_days = shift.tanker, {shift: trips}
        if tanker.shift_end is None and len(self.problem.days) > 1:
            own_days = {other: work for other, work in schedule.items() if other.tanker is tanker and work} | own_days
        ends = (self._earliest_end(other, work) > other.midnight + DAY for other, work in own_days.items())
        overruns = len(own_days) > 1 and any(ends)
        if not (overruns or self._has_hours or tanker.max_hours or tanker.break_after_hours):
            return True
        routes = sorted((_route(*own) for own in own_days.items() if own[1]), key=lambda route: route.date)
        return all(v.breach == NOT_FULL for _, broken in build_shifts(self.problem, routes) for v in broken)

    def _can_carry(self, shift: ShiftData, trip: Sequence[Job]) -> bool:
        tanker, kg, stops = shift.tanker, 0.0, 0
        needs: dict[object, int] = defaultdict(int)
        for index, job in enumerate(trip):
            if id(job.order) not in shift.may_take:
                return False
            needs[job.order.product if tanker.metered else index] += job.litres
            kg += job.litres * job.density
            stops += not (index and job.shares_stop(trip[index - 1]))
        if kg > no_limit(tanker.payload_kg) + KG_TOLERANCE or stops > no_limit(tanker.max_stops):
            return False
        if len(needs) <= 1:
            return sum(needs.values()) <= tanker.capacity
        return assign(tanker.compartments, tuple(sorted(needs.values(), reverse=True))) is not None

    def _earliest_end(self, shift: ShiftData, trips: JobTrips) -> float:
        """Without breaks or opening hours; infinite if even then it breaks a limit."""
        tanker, minutes, pump = shift.tanker, self.minutes, shift.tanker.pumping_minutes(1)
        clock, driving = shift.midnight + tanker.shift_start, 0.0
        for trip in trips:
            clock = max(clock, *(job.ready for job in trip))
            if trip is trips[0] and clock > shift.midnight + tanker.latest_start:
                return math.inf
            clock, here, before = clock + shift.loading_minutes, shift.depot, None
            for job in trip:
                if before is None or job.place != here or not job.shares_stop(before):
                    drive = minutes[here][job.place]
                    clock, driving = max(clock + drive, job.opens), driving + drive
                    if clock > job.closes + TOLERANCE:
                        return math.inf
                    clock += job.stop_minutes
                clock, here, before = clock + job.litres * pump, job.place, job
            clock, driving = clock + minutes[here][shift.depot], driving + minutes[here][shift.depot]
        excess = max(clock - shift.midnight - tanker.latest_end, driving - no_limit(tanker.max_driving_hours, 60))
        return math.inf if excess > TOLERANCE or len(trips) > no_limit(tanker.max_trips) else clock

    def _job(self, order: Order, demand: int) -> Job:
        problem, first = self.problem, self.problem.days[0]
        place, stop = problem.legs.index[order.station], problem.stations[order.station].stop_minutes
        opens, closes = order.window(first)
        return Job(order, demand, place, order.litres, problem.density(order), stop, opens, closes, order.ready(first))

    def _shifts(self) -> list[ShiftData]:
        problem, shifts = self.problem, []
        restricted = {station.allowed: station for station in problem.stations.values()}.values()
        shared: dict[object, frozenset[int]] = {}
        for day, tanker in itertools.product(problem.days, problem.tankers):
            if tanker.works_on(day):
                alike = day, tanker.depot, tuple(station.allows(tanker) for station in restricted)
                if alike not in shared:
                    due = (order for order in problem.orders if order.has_window or order.date == day)
                    shared[alike] = frozenset(id(order) for order in due if problem.may_serve(tanker, order))
                depot, loading = problem.legs.index[tanker.depot], problem.depots[tanker.depot].loading_minutes
                midnight = minutes_between(problem.days[0], day)
                shifts.append(ShiftData(tanker, day, depot, loading, midnight, shared[alike]))
        return shifts


def _route(shift: ShiftData, trips: JobTrips) -> Route:
    def calls(trip: Sequence[Job]) -> tuple[Call, ...]:
        stops = itertools.groupby(trip, lambda job: (job.place, job.opens, job.closes))
        return tuple(tuple(Delivery(job.order, job.litres) for job in stop) for _, stop in stops)

    return Route.of(shift.tanker, shift.day, map(calls, trips))
