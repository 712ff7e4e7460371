"""Turns one tanker's routes into shifts with times, loads and costs, and notes the rules that they break."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from domain.model.fleet import KG_TOLERANCE, no_limit
from domain.model.hours import clock, length_of_time, minutes_between
from domain.model.orders import OrderKey
from domain.model.plan import Call, Route, Shift, Stop, Trip
from domain.model.problem import Problem
from domain.model.violations import Breach, Violation
from domain.rules import timing
from domain.rules.loading import fits_as_loaded, load_plan
from domain.rules.timing import TOLERANCE, Activity, Option, Timetable


def build_shifts(problem: Problem, routes: Sequence[Route]) -> list[tuple[Shift, list[Violation]]]:
    """The shifts of one tanker, given its routes in date order.

    A shift with no set end can run into the next one. So each first learns how early the one before
    can be over, and then, from the last to the first, each takes its shortest time in the room left.
    """
    drafts: list[_ShiftBuilder] = []
    free = problem.locks.free_from(routes[0].tanker.code, routes[0].date) if routes else -math.inf
    for route in routes:
        offset = minutes_between(routes[0].date, route.date)
        drafts.append(_ShiftBuilder(problem, route, free - offset))
        free = offset + min(option.end for option in drafts[-1].options)

    shifts = []
    needed = math.inf
    for draft in reversed(drafts):
        offset = minutes_between(routes[0].date, draft.route.date)
        chosen = timing.shortest([o for o in draft.options if offset + o.end <= needed + 2 * TOLERANCE])
        needed = offset + chosen.end - chosen.minutes
        shifts.append(draft.finish(chosen))
    return shifts[::-1]


class _ShiftBuilder:
    """A route on its way to being a shift."""

    def __init__(self, problem: Problem, route: Route, free: float) -> None:
        self.problem, self.route, self.tanker = problem, route, route.tanker
        self.depot = problem.depots[route.tanker.depot]
        self.violations: list[Violation] = []
        self.tasks = list(self._tasks())
        self.tasks[0] = replace(self.tasks[0], latest=min(self.tasks[0].latest, self.tanker.latest_start))

        self.options = self._in_time(max(self.tanker.shift_start, free))
        self.held_up = False
        if not self.options:
            self.held_up = free > self.tanker.shift_start and bool(self._in_time(self.tanker.shift_start))
            earliest = max(self.tanker.shift_start, free)
            self.options = timing.options(self.tanker, route.date, self.tasks, earliest, bend=True)

    def finish(self, chosen: Option) -> tuple[Shift, list[Violation]]:
        tanker = self.tanker
        times = timing.timetable(tanker, self.tasks, chosen)
        trips, at = [], 0
        for number, (calls, locked) in enumerate(self.route.trips_and_locks(), 1):
            trips.append(self._trip(calls, locked, times, at))
            self._check_holds(number, trips[-1])
            self._check_load(number, trips[-1])
            self._check_stops(number, trips[-1], calls, at)
            at += len(calls) + 1
        cost = (
            tanker.fixed_cost
            + sum(trip.km for trip in trips) * tanker.cost_per_km
            + (trips[-1].back - trips[0].load_start) / 60 * tanker.cost_per_hour
            + sum(trip.fuel_litres for trip in trips) * self.problem.settings.fuel_price
        )
        driving = sum(task.drive for task in self.tasks)
        shift = Shift(tanker, self.route.date, tuple(trips), times.breaks, driving, cost)
        self._check_shift(shift)
        return shift, self.violations

    def _tasks(self) -> Iterator[Activity]:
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
        found = timing.options(self.tanker, self.route.date, self.tasks, earliest)
        return [option for option in found if option.minutes <= longest]

    def _trip(self, calls: Sequence[Call], locked: Trip | None, times: Timetable, first: int) -> Trip:
        problem, here = self.problem, self.depot.code
        litres = [sum(d.litres for d in call) for call in calls]
        kg = [sum(d.litres * problem.density(d.order) for d in call) for call in calls]
        stops, fuel = [], 0.0
        loads = [stop.drops for stop in locked.stops] if locked else load_plan(self.tanker, calls)
        for index, (call, drops) in enumerate(zip(calls, loads, strict=True)):
            station, at = problem.stations[call[0].order.station], first + index + 1
            km = problem.legs.between(here, station.code)[0]
            fuel += self.tanker.fuel_litres(km, sum(litres[index:]), sum(kg[index:]))
            start = times.starts[at]
            stops.append(Stop(station, km, times.arrivals[at], start, start + self.tasks[at].minutes, drops))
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

    def _check_holds(self, number: int, trip: Trip) -> None:
        locks, code = self.problem.locks, self.tanker.code
        if trip.lock:
            starts = (trip.load_start, *(stop.start for stop in trip.stops))
            delay = max(now - then for now, then in zip(starts, (trip.lock.load_start, *trip.lock.starts), strict=True))
            if delay > 2 * TOLERANCE:
                message = f"runs {length_of_time(math.ceil(delay))} behind the times that are locked"
                self._note(Breach.LOCKED_TIME, message, number)
            if not fits_as_loaded(self.tanker, [drop for stop in trip.stops for drop in stop.drops]):
                self._note(Breach.COMPARTMENTS, "the locked load no longer fits the compartments", number)
        elif code in locks.out_of_service:
            self._note(Breach.OUT_OF_SERVICE, "the tanker is out of service", number)
        for position, stop in enumerate(trip.stops if locks.pins else (), 1):
            for order in (delivery.order for delivery in stop.call):
                if (pin := locks.pins.get(order.key, code)) != code:
                    self._note(Breach.PINNED, f"{order.label} is pinned to {pin}", number, position, order.key)

    def _check_load(self, number: int, trip: Trip) -> None:
        tanker = self.tanker
        for position, stop in enumerate(trip.stops, 1):
            for drop in stop.drops:
                if drop.compartment is None:
                    message = f"no compartment is left for {drop.order.product}"
                    self._note(Breach.COMPARTMENTS, message, number, position, drop.order.key)
        excess = trip.kg - no_limit(tanker.payload_kg)
        if excess > 2 * KG_TOLERANCE:
            self._note(Breach.OVERWEIGHT, f"the load is {math.ceil(excess):,} kg over the payload", number)
        if tanker.full_loads and trip.litres < tanker.capacity:
            self._note(Breach.NOT_FULL, f"leaves {tanker.capacity - trip.litres:,} l short of full", number)
        if len(trip.stops) > no_limit(tanker.max_stops):
            message = f"makes {len(trip.stops)} stops; its limit is {tanker.max_stops}"
            self._note(Breach.MAX_STOPS, message, number)

    def _check_stops(self, number: int, trip: Trip, calls: Sequence[Call], first: int) -> None:
        day = self.route.date
        if self._closed(self.tasks[first], trip.load_start):
            self._note(Breach.DEPOT_CLOSED, f"loads while {self.depot.label} is closed", number)
        for position, (stop, call) in enumerate(zip(trip.stops, calls, strict=True), 1):
            if not stop.station.allows(self.tanker):
                self._note(Breach.NO_ACCESS, f"may not enter {stop.station.label}", number, position)
            if self._closed(self.tasks[first + position], stop.start):
                message = f"unloads while {stop.station.label} is closed"
                self._note(Breach.STATION_CLOSED, message, number, position)
            for order in (delivery.order for delivery in call):
                where = number, position, order.key
                late = stop.start - order.window(day)[1]
                if late > 2 * TOLERANCE:
                    message = f"arrives {length_of_time(math.ceil(late))} after the window closes"
                    self._note(Breach.LATE, message, *where)
                if not order.has_window and order.date != day:
                    self._note(Breach.WRONG_DAY, f"{order.label} is for {order.date}", *where)
                if order.station != stop.station.code:
                    self._note(Breach.WRONG_STATION, f"{order.label} is for {order.station}", *where)
                if order.depot not in ("", self.depot.code):
                    self._note(Breach.WRONG_DEPOT, f"{order.label} must load at {order.depot}", *where)

    def _check_shift(self, shift: Shift) -> None:
        tanker, slack = self.tanker, 2 * TOLERANCE
        if self.held_up:
            self._note(Breach.OVERLAP, "is held up by the tanker's previous shift")
        if shift.end > tanker.latest_end + slack:
            message = f"is back at {clock(shift.end)}, after the shift's end at {clock(tanker.latest_end)}"
            self._note(Breach.OUTSIDE_SHIFT, message)
        elif shift.start > tanker.latest_start + slack:
            self._note(Breach.OUTSIDE_SHIFT, f"cannot load until {clock(shift.start)}, after the shift's day")
        if shift.end - shift.start > no_limit(tanker.max_hours, 60) + slack:
            message = f"works {length_of_time(shift.end - shift.start)}; its limit is {tanker.max_hours:g} h"
            self._note(Breach.MAX_HOURS, message)
        if shift.driving_minutes > no_limit(tanker.max_driving_hours, 60) + slack:
            driving = length_of_time(shift.driving_minutes)
            self._note(Breach.MAX_DRIVING, f"drives {driving}; its limit is {tanker.max_driving_hours:g} h")

    def _closed(self, task: Activity, start: float) -> bool:
        span = next(task.hours.spans(self.route.date, start, task.minutes - 2 * TOLERANCE), None)
        return span is None or span[0] > start + TOLERANCE

    def _note(
        self,
        breach: Breach,
        message: str,
        trip: int | None = None,
        stop: int | None = None,
        order: OrderKey | None = None,
    ) -> None:
        self.violations.append(Violation(breach, message, self.tanker.code, self.route.date, trip, stop, order))
