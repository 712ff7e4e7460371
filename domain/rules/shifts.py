"""Turns one tanker's routes into shifts with times, loads and costs, and notes the rules that they break."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from domain.messages import msg
from domain.model import Approach, Depot, Problem, Route, RouteTrip, Shift, Stop, TimeSpan, Trip, Violation
from domain.model.crews import turn
from domain.model.fleet import no_limit
from domain.model.hours import minutes_between
from domain.rules import timing
from domain.rules.bays import Bookings
from domain.rules.checks import absences, loads, locks, places, shift_limits, supply
from domain.rules.loading import load_plan
from domain.rules.terminals import ranked_depots
from domain.rules.timing import TOLERANCE, Activity, Option, Timetable


def build_shifts(
    problem: Problem, routes: Iterable[Route], bookings: Bookings | None = None
) -> list[tuple[Shift, list[Violation]]]:
    """The shifts of one tanker, in the order in which it works them, in the bays that the other tankers leave free.

    A shift can run into the next one. So each first learns how early the one before can be over, and then, from the
    last to the first, each takes its shortest time in the room left.
    """
    routes, bookings = list(routes), bookings or Bookings(problem)
    builders = list(_builders(problem, routes, bookings))
    if not all(builder.is_in_time for builder in builders) and any(t.slot is not None for r in routes for t in r.trips):
        builders = list(_builders(problem, map(Route.without_slots, routes), bookings))
    shifts = []
    needed = math.inf
    for builder in reversed(builders):
        offset = minutes_between(builders[0].route.date, builder.route.date)
        needed = max(needed, offset + min(option.end for option in builder.options))  # the next may really have begun
        chosen = timing.shortest([o for o in builder.options if offset + o.end <= needed + 2 * TOLERANCE])
        needed = offset + chosen.end - chosen.minutes
        shifts.append(builder.finish(chosen))
    return shifts[::-1]


def are_in_time(problem: Problem, routes: Iterable[Route], bookings: Bookings) -> bool:
    """Whether one tanker's shifts have a timetable. It is quicker than building them."""
    return all(builder.is_in_time for builder in _builders(problem, routes, bookings))


def _builders(problem: Problem, routes: Iterable[Route], bookings: Bookings) -> Iterator["_ShiftBuilder"]:
    routes = sorted(routes, key=lambda route: turn(route.tanker, route.date))
    free = problem.locks.free_from(routes[0].tanker.code, routes[0].date) if routes else -math.inf
    for route in routes:
        offset = minutes_between(routes[0].date, route.date)
        yield (builder := _ShiftBuilder(problem, route, free - offset, bookings))
        free = offset + min(option.end for option in builder.options)


class _ShiftBuilder:
    """Builds one shift from its route."""

    def __init__(self, problem: Problem, route: Route, free: float, bookings: Bookings) -> None:
        self.problem, self.route, self.tanker = problem, route, route.tanker
        self.depots = list(self._depots())  # the tanker's own, where each trip loads, and its own again
        self.blocked = [bookings.blocked(depot, route.date, self.tanker.code) for depot in self.depots[1:-1]]
        now = -math.inf if route.trips[0].locked else problem.locks.earliest(route.date)
        spans = problem.free_spans(self.tanker, route.date) or [(-math.inf, math.inf)]
        for span in (*spans, spans[0]) if len(spans) > 1 else spans:
            self.activities = list(self._activities(span))
            first = self.activities[0]
            self.activities[0] = replace(first, latest=min(first.latest, self.tanker.latest_start + first.drive))
            self.opens = max(self.tanker.shift_start, now, -math.inf if route.trips[0].locked else span[0])
            self.earliest = max(self.opens, free)
            self.options = self._in_time(self.activities, self.earliest)
            if self.options:
                break
        self.is_in_time = bool(self.options)
        if not self.options:
            self.options = timing.options(self.tanker, route.date, self.activities, self.earliest, relax=True)

    def finish(self, chosen: Option) -> tuple[Shift, list[Violation]]:
        tanker = self.tanker
        times = timing.timetable(tanker, self.activities, chosen)
        trips, at = [], 0
        for index, trip in enumerate(self.route.trips):
            trips.append(self._trip(index, trip, times, at))
            at += len(trip.calls) + 1
        cost = (
            tanker.fixed_cost
            + sum(trip.km for trip in trips) * tanker.cost_per_km
            + (trips[-1].back - trips[0].start) / 60 * tanker.cost_per_hour
            + sum(trip.fuel_litres for trip in trips) * self.problem.settings.fuel_price
            + sum(trip.surcharge for trip in trips)
        )
        driving = sum(each.drive for each in self.activities)
        shift = Shift(tanker, self.route.date, tuple(trips), times.breaks, driving, cost)
        return shift, [violation.on(shift.shift_id) for violation in self._check(shift)]

    def _check(self, shift: Shift) -> Iterator[Violation]:
        for number, (trip, given, blocked) in enumerate(
            zip(shift.trips, self.route.trips, self.blocked, strict=True), 1
        ):
            for violation in (
                *locks.check_trip(self.problem.locks, self.tanker.code, trip),
                *loads.check_trip(self.tanker, trip),
                *absences.check_trip(self.problem, shift, trip),
                *supply.check_trip(self.problem, self.tanker, trip),
                *places.check_trip(shift, trip, given.calls, blocked),
            ):
                yield replace(violation, trip=number)
        if not self.is_in_time:
            yield from self._check_hold_ups()
        yield from shift_limits.check_shift(shift)

    def _check_hold_ups(self) -> Iterator[Violation]:
        if self.earliest > self.opens and self._in_time(self.activities, self.opens):
            yield Violation(shift_limits.OVERLAP, msg("is held up by the tanker's previous shift"))
        elif any(self.blocked) and self._in_time([replace(a, blocked=()) for a in self.activities], self.earliest):
            busy = {depot.label: None for depot, spans in zip(self.depots[1:], self.blocked, strict=False) if spans}
            yield Violation(places.NO_BAY, msg("is held up waiting for a bay at {depots:and}", depots=list(busy)))

    def _depots(self) -> Iterator[Depot]:
        problem, here = self.problem, self.tanker.depot
        yield problem.depots[here]
        for calls, code, _, locked in self.route.trips:
            if not (code in self.tanker.loading_depots or (locked and code in problem.legs.index)):
                code = ranked_depots(problem, self.tanker, calls, here)[0]
            yield problem.depots[code]
            here = calls[-1][0].order.station
        yield problem.depots[self.tanker.depot]

    def _activities(self, span: TimeSpan) -> Iterator[Activity]:
        """A locked trip keeps its times whatever is closed then, and the checks say so."""
        problem, day, here = self.problem, self.route.date, self.tanker.depot
        for trip, depot, blocked in zip(self.route.trips, self.depots[1:], self.blocked, strict=False):
            lock, drive = trip.locked.lock if trip.locked else None, problem.legs.between(here, depot.code)[1]
            if lock:
                yield Activity(drive, depot.loading_minutes, lock.load_start, lock.load_start, is_past=lock.known > 0)
            else:
                ready = max(problem.locks.earliest(day), span[0], *(d.order.ready(day) for c in trip.calls for d in c))
                has_slot = trip.slot is not None and depot.has_queue
                window = (max(ready, trip.slot or 0), trip.slot or 0) if has_slot else (ready, math.inf)
                closed = tuple(problem.closures(depot.code, day))
                yield Activity(drive, depot.loading_minutes, *window, depot.hours, blocked, closed)
            here = depot.code
            for index, call in enumerate(trip.calls):
                station = problem.stations[call[0].order.station]
                drive, here = problem.legs.between(here, station.code)[1], station.code
                minutes = station.stop_minutes + self.tanker.pumping_minutes(sum(d.litres for d in call))
                if lock:
                    yield Activity(
                        drive, minutes, lock.starts[index], lock.starts[index], is_past=lock.known > index + 1
                    )
                else:
                    opens, closes = zip(*(delivery.order.window(day) for delivery in call), strict=True)
                    yield Activity(drive, minutes, max(opens), min(closes), station.hours)
        latest = min(self.tanker.latest_end, math.inf if self.route.trips[-1].locked else span[1])
        yield Activity(problem.legs.between(here, self.tanker.depot)[1], 0.0, latest=latest)

    def _in_time(self, activities: Sequence[Activity], earliest: float) -> list[Option]:
        longest = no_limit(self.tanker.max_hours, 60) + TOLERANCE
        found = timing.options(self.tanker, self.route.date, activities, earliest)
        return [option for option in found if option.minutes <= longest]

    def _trip(self, number: int, given: RouteTrip, times: Timetable, first: int) -> Trip:
        problem, calls, locked = self.problem, given.calls, given.locked
        before, depot, after = self.depots[number : number + 3]
        litres = [sum(d.litres for d in call) for call in calls]
        kg = [sum(d.litres * problem.density(d.order) for d in call) for call in calls]
        stops, fuel, here = [], 0.0, depot.code
        loaded = [stop.drops for stop in locked.stops] if locked else load_plan(self.tanker, calls)
        for index, (call, drops) in enumerate(zip(calls, loaded, strict=True)):
            station, at = problem.stations[call[0].order.station], first + index + 1
            km = problem.legs.between(here, station.code)[0]
            fuel += self.tanker.fuel_litres(km, sum(litres[index:]), sum(kg[index:]))
            start = times.starts[at]
            stops.append(Stop(station, km, times.arrivals[at], start, start + self.activities[at].minutes, drops))
            here = station.code
        km_back = problem.legs.between(here, after.code)[0]
        codes, approach = [depot.code, *(stop.station.code for stop in stops), after.code], None
        if number == 0 and before is not depot:
            approach = Approach(
                before, problem.legs.between(before.code, depot.code)[0], times.start, times.arrivals[0]
            )
            codes.insert(0, before.code)
        deliveries = (d for call in calls for d in call) if problem.supply else ()
        return Trip(
            depot=depot,
            load_start=times.starts[first],
            load_end=times.starts[first] + depot.loading_minutes,
            stops=tuple(stops),
            back=times.arrivals[first + len(calls) + 1],
            km_back=km_back,
            kg=sum(kg),
            fuel_litres=fuel + self.tanker.fuel_litres(km_back + (approach.km if approach else 0), 0, 0),
            lock=locked.lock if locked else None,
            estimates=sum(map(problem.legs.is_estimate, codes, codes[1:])),
            approach=approach,
            destination=None if after is depot else after,
            surcharge=sum((d.litres * problem.surcharge(depot.code, d.order.product) for d in deliveries), 0.0),
        )
