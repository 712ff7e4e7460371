"""Turns one tanker's routes into shifts with times, loads and costs, and notes the rules that they break."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from domain.messages import msg
from domain.model import Call, Problem, Route, Shift, Stop, Trip, Violation
from domain.model.fleet import no_limit
from domain.model.hours import minutes_between
from domain.rules import timing
from domain.rules.checks import loads, locks, places, shift_limits
from domain.rules.loading import load_plan
from domain.rules.timing import TOLERANCE, Activity, Option, Timetable


def build_shifts(problem: Problem, routes: Sequence[Route]) -> list[tuple[Shift, list[Violation]]]:
    """The shifts of one tanker, given its routes in date order.

    A shift with no set end can run into the next one. So each first learns how early the one before
    can be over, and then, from the last to the first, each takes its shortest time in the room left.
    """
    builders: list[_ShiftBuilder] = []
    free = problem.locks.free_from(routes[0].tanker.code, routes[0].date) if routes else -math.inf
    for route in routes:
        offset = minutes_between(routes[0].date, route.date)
        builders.append(_ShiftBuilder(problem, route, free - offset))
        free = offset + min(option.end for option in builders[-1].options)

    shifts = []
    needed = math.inf
    for builder in reversed(builders):
        offset = minutes_between(routes[0].date, builder.route.date)
        chosen = timing.shortest([o for o in builder.options if offset + o.end <= needed + 2 * TOLERANCE])
        needed = offset + chosen.end - chosen.minutes
        shifts.append(builder.finish(chosen))
    return shifts[::-1]


class _ShiftBuilder:
    """Builds one shift from its route."""

    def __init__(self, problem: Problem, route: Route, free: float) -> None:
        self.problem, self.route, self.tanker = problem, route, route.tanker
        self.depot = problem.depots[route.tanker.depot]
        self.activities = list(self._activities())
        self.activities[0] = replace(
            self.activities[0], latest=min(self.activities[0].latest, self.tanker.latest_start)
        )

        self.options = self._in_time(max(self.tanker.shift_start, free))
        self.held_up = False
        if not self.options:
            self.held_up = free > self.tanker.shift_start and bool(self._in_time(self.tanker.shift_start))
            earliest = max(self.tanker.shift_start, free)
            self.options = timing.options(self.tanker, route.date, self.activities, earliest, relax=True)

    def finish(self, chosen: Option) -> tuple[Shift, list[Violation]]:
        tanker = self.tanker
        times = timing.timetable(tanker, self.activities, chosen)
        trips, at = [], 0
        for calls, locked in self.route.trips_and_locks():
            trips.append(self._trip(calls, locked, times, at))
            at += len(calls) + 1
        cost = (
            tanker.fixed_cost
            + sum(trip.km for trip in trips) * tanker.cost_per_km
            + (trips[-1].back - trips[0].load_start) / 60 * tanker.cost_per_hour
            + sum(trip.fuel_litres for trip in trips) * self.problem.settings.fuel_price
        )
        driving = sum(each.drive for each in self.activities)
        shift = Shift(tanker, self.route.date, tuple(trips), times.breaks, driving, cost)
        return shift, [replace(v, tanker=tanker.code, date=shift.date) for v in self._check(shift)]

    def _check(self, shift: Shift) -> Iterator[Violation]:
        for number, (trip, calls) in enumerate(zip(shift.trips, self.route.trips, strict=True), 1):
            for violation in (
                *locks.check_trip(self.problem.locks, self.tanker.code, trip),
                *loads.check_trip(self.tanker, trip),
                *places.check_trip(shift, trip, calls),
            ):
                yield replace(violation, trip=number)
        if self.held_up:
            yield Violation(shift_limits.OVERLAP, msg("is held up by the tanker's previous shift"))
        yield from shift_limits.check_shift(shift)

    def _activities(self) -> Iterator[Activity]:
        day, depot, legs = self.route.date, self.depot, self.problem.legs
        here = depot.code
        for calls, locked in self.route.trips_and_locks():
            lock = locked.lock if locked else None
            ready = max(self.problem.locks.earliest(day), *(d.order.ready(day) for call in calls for d in call))
            window = (lock.load_start, lock.load_start) if lock else (ready, math.inf)
            yield Activity(legs.between(here, depot.code)[1], depot.loading_minutes, *window, depot.hours)
            here = depot.code
            for index, call in enumerate(calls):
                station = self.problem.stations[call[0].order.station]
                opens, closes = zip(*(delivery.order.window(day) for delivery in call), strict=True)
                window = (lock.starts[index], lock.starts[index]) if lock else (max(opens), min(closes))
                minutes = station.stop_minutes + self.tanker.pumping_minutes(sum(d.litres for d in call))
                yield Activity(legs.between(here, station.code)[1], minutes, *window, station.hours)
                here = station.code
        yield Activity(legs.between(here, depot.code)[1], 0.0, latest=self.tanker.latest_end)

    def _in_time(self, earliest: float) -> list[Option]:
        longest = no_limit(self.tanker.max_hours, 60) + TOLERANCE
        found = timing.options(self.tanker, self.route.date, self.activities, earliest)
        return [option for option in found if option.minutes <= longest]

    def _trip(self, calls: Sequence[Call], locked: Trip | None, times: Timetable, first: int) -> Trip:
        problem, here = self.problem, self.depot.code
        litres = [sum(d.litres for d in call) for call in calls]
        kg = [sum(d.litres * problem.density(d.order) for d in call) for call in calls]
        stops, fuel = [], 0.0
        loaded = [stop.drops for stop in locked.stops] if locked else load_plan(self.tanker, calls)
        for index, (call, drops) in enumerate(zip(calls, loaded, strict=True)):
            station, at = problem.stations[call[0].order.station], first + index + 1
            km = problem.legs.between(here, station.code)[0]
            fuel += self.tanker.fuel_litres(km, sum(litres[index:]), sum(kg[index:]))
            start = times.starts[at]
            stops.append(Stop(station, km, times.arrivals[at], start, start + self.activities[at].minutes, drops))
            here = station.code
        km_back = problem.legs.between(here, self.depot.code)[0]
        codes = [self.depot.code, *(stop.station.code for stop in stops), self.depot.code]
        return Trip(
            depot=self.depot,
            load_start=times.starts[first],
            load_end=times.starts[first] + self.depot.loading_minutes,
            stops=tuple(stops),
            back=times.arrivals[first + len(calls) + 1],
            km_back=km_back,
            kg=sum(kg),
            fuel_litres=fuel + self.tanker.fuel_litres(km_back, 0, 0),
            lock=locked.lock if locked else None,
            estimates=sum(map(problem.legs.is_estimate, codes, codes[1:])),
        )
