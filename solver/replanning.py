"""Improves a plan that the dispatcher has worked on, round the trips that are locked."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from threading import Event

from domain.editing.locking import locked_trip
from domain.editing.moves import newly_broken
from domain.editing.top_ups import without_top_ups
from domain.model import (
    Call,
    Delivery,
    Lock,
    Order,
    OrderKey,
    Plan,
    Problem,
    Route,
    RouteTrip,
    Sample,
    ShiftId,
    Trip,
    Violation,
)
from domain.rules.bays import Bookings
from domain.rules.cautions import cut_orders
from domain.rules.checks import locks, shift_limits
from domain.rules.checks.orders import PARTED, WRONG_LITRES
from domain.rules.checks.supply import lifted_by
from domain.rules.evaluator import evaluate, evaluate_tanker, revise
from solver.control import Effort, Outcome, Report, ShowRoutes
from solver.engine.encoding.warm_start import LockedStop, OldPosition, WarmStart
from solver.engine.search.runner import Search

# What moving an order to another shift must save, in mean values of an order, and the share of the usual temperature.
_GENTLE, _FREE = (1.5, 0.5), (0.003, 1.0)
# The engine takes a locked trip's load, tanker, windows and opening hours as they are, but cannot work with these.
_UNSUPPORTED = {
    locks.LOCKED_TIME, shift_limits.OUTSIDE_SHIFT, shift_limits.MAX_HOURS,
    shift_limits.MAX_DRIVING, shift_limits.OVERLAP, shift_limits.DAY_OFF, shift_limits.MAX_TRIPS,
}  # fmt: skip


def replan(
    problem: Problem, plan: Plan, is_gentle: bool, effort: Effort, stop: Event, report: Report, watch: ShowRoutes | None
) -> Outcome:
    """`plan` is up to date with `problem`. Unlocked work that breaks a rule is placed afresh.

    A gentle replan fits in what is unserved, and moves other orders only for that or for a large saving.
    """
    given = _EngineInput(problem, plan)
    if not given.free:
        return Outcome(evaluate(problem, (shift.route for shift in given.locked_shifts)), (), 0, 0.0)
    penalty, temperature = _GENTLE if is_gentle else _FREE
    each = plan.rank[-1] / max(1, sum(len(stop.call) for stop in plan.stops))
    start = given.start
    start.per_move, start.temperature = penalty * each, temperature if plan.shifts else 1.0
    outside = replace(plan, shifts=tuple(given.left_out)).rank[-1]

    def whole(sample: Sample) -> Sample:
        return replace(sample, best=sample.best + outside, current=sample.current + outside)

    inner = problem.with_orders((*given.free.values(), *given.placeholders))
    search = Search(inner, effort, stop, lambda s, share: report(whole(s), share), warm_start=start, watch=watch)
    result = evaluate(problem, given.restored(search.find()))
    result = _with_old_shifts(problem, plan, result) if is_gentle else result
    return Outcome(result, tuple(map(whole, search.samples)), search.iterations, result.rank[-1])


def _with_old_shifts(problem: Problem, old: Plan, new: Plan) -> Plan:
    """Shifts whose work is as it was get their old slots and top-ups back, if the others can do without those."""
    as_ordered = without_top_ups(problem, old)
    if not (as_ordered or problem.has_queues):
        return new

    def work(route: Route | None) -> object:
        return route and [(trip.depot, trip.calls) for trip in route.trips]

    before = {shift.shift_id: shift.route for shift in old.shifts} | as_ordered
    after = {key: route.with_trips(()) for key, route in before.items()} | {s.shift_id: s.route for s in new.shifts}
    kept = revise(problem, old, [route for key, route in after.items() if work(route) != work(before.get(key))])
    return new if newly_broken(new.violations, kept.violations) else replace(kept, unserved=new.unserved)


class _EngineInput:
    """The plan as the engine sees it: what is left of each order, and a placeholder order for each locked stop."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan = problem, plan
        self.free = dict(self._free_orders())
        self.placeholders: list[Order] = []
        locked = (replace(shift, trips=tuple(trip for trip in shift.trips if trip.lock)) for shift in plan.shifts)
        self.locked_shifts = [shift for shift in locked if shift.trips]
        self.start = WarmStart(lifted=lifted_by(self.locked_shifts))
        self._bookings = Bookings(problem, plan.shifts)
        self._locked: dict[OrderKey, Trip] = {}
        self._real: dict[tuple[ShiftId, Lock | None], Trip] = {}
        self._given: Counter[OrderKey] = Counter()
        self._chosen: dict[str, OrderKey] = {}
        self._misplaced = {v.order for v in plan.violations if v.breach in (WRONG_LITRES, PARTED)}

        routes: dict[str, list[Route]] = {}
        as_ordered = without_top_ups(problem, plan)
        for shift in plan.shifts:
            routes.setdefault(shift.tanker.code, []).append(as_ordered.get(shift.shift_id) or shift.route)
            for number, trip in enumerate(shift.trips):
                codes = [trip.depot.code, *(stop.station.code for stop in trip.stops)]
                for before, order in ((at, d.order) for at, call in zip(codes, trip.calls, strict=False) for d in call):
                    self.start.old.setdefault(order.key, []).append(OldPosition(shift.shift_id, number, before))
        for code, own in routes.items():
            if (valid := self._valid_part(code, own)) is None:
                self.start.left_out.add(code)
                self._bookings.replace(code, (shift for shift in self.locked_shifts if shift.tanker.code == code))
            self.start.routes += map(self._for_the_engine, valid or ())
        self.left_out = [shift for shift in self.locked_shifts if shift.tanker.code in self.start.left_out]
        self.start.other_shifts = self.left_out

    def restored(self, routes: Sequence[Route]) -> list[Route]:
        """The engine's routes with the real orders and the locked trips."""
        orders = {order.key: order for order in self.problem.orders}

        def real(trip: RouteTrip) -> RouteTrip:
            if locked := self._locked.get(trip.calls[0][0].order.key):
                return trip._replace(calls=locked.calls, locked=locked)
            return trip._replace(calls=_with_orders(trip.calls, orders))

        return [*(route.with_trips(map(real, route.trips)) for route in routes), *(s.route for s in self.left_out)]

    def _free_orders(self) -> Iterator[tuple[OrderKey, Order]]:
        problem, cut = self.problem, cut_orders(self.plan)
        taken: Counter[OrderKey] = Counter(problem.elsewhere)
        for delivery in (d for trip in self.plan.trips if trip.lock for call in trip.calls for d in call):
            taken[delivery.order.key] += delivery.order.litres if delivery.order in cut else delivery.litres
        settled = {order.key for demand in problem.demands if any(taken[o.key] for o in demand) for order in demand}
        for order in problem.orders:
            if not any(line.key in settled for line in problem.lines_with(order)):
                yield order.key, order
            elif 0 < taken[order.key] < order.litres and problem.may_split(order):
                yield order.key, replace(order, litres=order.litres - taken[order.key], split=True, min_litres=None)

    def _valid_part(self, code: str, routes: list[Route]) -> list[Route] | None:
        """Removes unlocked work until no rule is broken. None if the locked trips break one by themselves."""
        routes = [route.with_calls(self._due) for route in self._without_early_times(code, routes)]
        while True:
            routes = [route for route in routes if route.trips]
            by_id: dict[ShiftId | None, Route] = {route.shift_id: route for route in routes}
            shifts, violations = evaluate_tanker(self.problem, code, routes, self._bookings)
            if not (faults := [violation for violation in violations if _matters(violation, by_id)]):
                self._bookings.replace(code, shifts)
                return [shift.route for shift in shifts]
            fault = min(faults, key=lambda v: (v.stop is None, v.trip is None))
            own = by_id[fault.shift_id]
            if fault.trip and not own.trips[fault.trip - 1].locked:
                routes[routes.index(own)] = _without(own, fault)
                continue
            unlocked = [(r, n) for r in (*routes, own) for n, trip in enumerate(r.trips) if not trip.locked]
            if not unlocked:
                return None
            route, last = unlocked[-1]
            routes[routes.index(route)] = route.with_trips(route.trips[:last] + route.trips[last + 1 :])

    def _without_early_times(self, code: str, routes: list[Route]) -> list[Route]:
        """The engine cannot drive faster than the tables say, so it gets a tanker that was early as if it was not."""
        real = {route.shift_id: [trip.locked for trip in route.trips] for route in routes}
        if not any(trip and trip.lock and trip.lock.known for trips in real.values() for trip in trips):
            return routes

        def as_planned(trip: RouteTrip) -> RouteTrip:
            if not (trip.locked and trip.locked.lock):
                return trip
            return trip._replace(locked=replace(trip.locked, lock=replace(trip.locked.lock, known=0)))

        slower = (route.with_trips(map(as_planned, route.trips)) for route in routes)
        routes = []
        for shift in evaluate_tanker(self.problem, code, slower, self._bookings)[0]:
            trips = tuple(locked_trip(trip, trip.lock.is_begun) if trip.lock else trip for trip in shift.trips)
            self._real |= {
                (shift.shift_id, t.lock): own for t, own in zip(trips, real[shift.shift_id], strict=True) if own
            }
            routes.append(replace(shift, trips=trips).route)
        return routes

    def _due(self, call: Call) -> Call:
        """Without the deliveries that are more than their order has free, or are a second alternative."""

        def is_due(delivery: Delivery) -> bool:
            order, key = self.free.get(delivery.order.key), delivery.order.key
            if order is None or key in self._misplaced or self._given[key] + delivery.litres > order.litres:
                return False
            if order.one_of and self._chosen.setdefault(order.one_of, key) != key:
                return False
            self._given[key] += delivery.litres
            return True

        return _less(call, [delivery for delivery in call if not is_due(delivery)])

    def _for_the_engine(self, route: Route) -> Route:
        def calls(trip: RouteTrip) -> tuple[Call, ...]:
            if trip.locked:
                return tuple(self._placeholder(route, trip.locked, at) for at in range(len(trip.calls)))
            return _with_orders(trip.calls, self.free)

        return route.with_trips(trip._replace(calls=calls(trip)) for trip in route.trips)

    def _placeholder(self, route: Route, trip: Trip, at: int) -> Call:
        stop = trip.stops[at]
        kg = sum(drop.litres * self.problem.density(drop.order) for drop in stop.drops)
        order = Order(f"\0{len(self._locked)}", stop.station.code, stop.drops[0].order.product, stop.litres, route.date)
        assert trip.lock is not None
        self.start.locked[order.key] = LockedStop(
            route.shift_id, trip.lock.load_start, trip.lock.starts[at], kg / stop.litres, trip.back
        )
        self.placeholders.append(order)
        self._locked[order.key] = self._real.get((route.shift_id, trip.lock), trip)
        return (Delivery(order, stop.litres),)


def _with_orders(calls: Sequence[Call], orders: Mapping[OrderKey, Order]) -> tuple[Call, ...]:
    return tuple(tuple(Delivery(orders[d.order.key], d.litres) for d in call) for call in calls)


def _matters(violation: Violation, routes: Mapping[ShiftId | None, Route]) -> bool:
    if violation.breach == shift_limits.MIN_TRIPS:
        return False
    is_locked = violation.trip and routes[violation.shift_id].trips[violation.trip - 1].locked
    return not is_locked or violation.breach in _UNSUPPORTED


def _less(call: Call, gone: Sequence[Delivery]) -> Call:
    """Without these, and the lines that go together with them."""
    numbers = {delivery.order.number for delivery in gone if delivery.order.together}
    return tuple(d for d in call if d not in gone and not (d.order.together and d.order.number in numbers))


def _without(route: Route, fault: Violation) -> Route:
    """Without the order, the stop or the trip that is at fault."""

    def kept(number: int, position: int, call: Call) -> Call:
        if number != fault.trip or fault.stop not in (None, position):
            return call
        return _less(call, [delivery for delivery in call if fault.order in (None, delivery.order.key)])

    return route.with_trips(
        trip._replace(calls=tuple(kept(number, position, call) for position, call in enumerate(trip.calls, 1)))
        for number, trip in enumerate(route.trips, 1)
    )
