"""Improves a plan that the dispatcher has worked on, round the trips that are locked."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from threading import Event

from domain.model import Call, Delivery, Order, OrderKey, Plan, Problem, Route, Sample, Tanker, Trip, Violation
from domain.rules.cautions import cut_orders
from domain.rules.checks import locks, places, shift_limits
from domain.rules.checks.orders import WRONG_LITRES
from domain.rules.evaluator import evaluate, evaluate_tanker
from solver.control import Effort, Outcome, Report, ShowRoutes
from solver.engine.encoding.warm_start import LockedStop, OldPosition, WarmStart
from solver.engine.search.runner import Search

# What moving an order to another shift must save, in mean values of an order, and the share of the usual temperature.
_GENTLE, _FREE = (1.5, 0.5), (0.003, 1.0)
# The engine takes a locked trip's load, tanker and windows as they are, but cannot work with these.
_UNSUPPORTED = {
    places.DEPOT_CLOSED, places.STATION_CLOSED, locks.LOCKED_TIME, shift_limits.OUTSIDE_SHIFT, shift_limits.MAX_HOURS,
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
        return Outcome(evaluate(problem, given.locked_only), (), 0, 0.0)
    penalty, temperature = _GENTLE if is_gentle else _FREE
    each = plan.rank[-1] / max(1, sum(len(stop.call) for stop in plan.stops))
    start = given.start
    start.per_move, start.temperature = penalty * each, temperature if plan.shifts else 1.0
    outside = replace(plan, shifts=tuple(s for s in plan.shifts if s.tanker.code in start.left_out)).rank[-1]

    def whole(sample: Sample) -> Sample:
        return replace(sample, best=sample.best + outside, current=sample.current + outside)

    inner = problem.with_orders((*given.free.values(), *given.placeholders))
    search = Search(inner, effort, stop, lambda s, share: report(whole(s), share), warm_start=start, watch=watch)
    result = evaluate(problem, given.restored(search.find()))
    return Outcome(result, tuple(map(whole, search.samples)), search.iterations, result.rank[-1])


class _EngineInput:
    """The plan as the engine sees it: what is left of each order, and a placeholder order for each locked stop."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan = problem, plan
        self.free = dict(self._free_orders())
        self.placeholders: list[Order] = []
        self.start = WarmStart()
        self._locked: dict[OrderKey, Trip] = {}
        self._given: Counter[OrderKey] = Counter()
        self._chosen: dict[str, OrderKey] = {}
        self._misplaced = {v.order for v in plan.violations if v.breach == WRONG_LITRES}
        self.locked_only = [_with_trips(s.route, [trip.lock is not None for trip in s.trips]) for s in plan.shifts]

        routes: dict[Tanker, list[Route]] = {}
        for shift in plan.shifts:
            routes.setdefault(shift.tanker, []).append(shift.route)
            for number, trip in enumerate(shift.trips):
                codes = [trip.depot.code, *(stop.station.code for stop in trip.stops)]
                for before, order in ((at, d.order) for at, call in zip(codes, trip.calls, strict=False) for d in call):
                    self.start.old.setdefault(order.key, []).append(OldPosition(shift.shift_id, number, before))
        for tanker, own in routes.items():
            if (valid := self._valid_part(tanker, own)) is None:
                self.start.left_out.add(tanker.code)
            self.start.routes += map(self._for_the_engine, valid or ())

    def restored(self, routes: Sequence[Route]) -> list[Route]:
        """The engine's routes with the real orders and the locked trips."""
        orders = {order.key: order for order in self.problem.orders}

        def real(calls: tuple[Call, ...]) -> tuple[tuple[Call, ...], Trip | None]:
            if locked := self._locked.get(calls[0][0].order.key):
                return locked.calls, locked
            return tuple(tuple(Delivery(orders[d.order.key], d.litres) for d in call) for call in calls), None

        kept = [route for route in self.locked_only if route.tanker.code in self.start.left_out]
        return [*(Route.of(route.tanker, route.date, map(real, route.trips)) for route in routes), *kept]

    def _free_orders(self) -> Iterator[tuple[OrderKey, Order]]:
        problem, cut = self.problem, cut_orders(self.plan)
        taken: Counter[OrderKey] = Counter(problem.elsewhere)
        for delivery in (d for trip in self.plan.trips if trip.lock for call in trip.calls for d in call):
            taken[delivery.order.key] += delivery.order.litres if delivery.order in cut else delivery.litres
        for demand in problem.demands:
            begun = [order for order in demand if taken[order.key]]
            for order in begun[:1] or demand:
                if not begun:
                    yield order.key, order
                elif (left := order.litres - taken[order.key]) > 0 and problem.may_split(order):
                    yield order.key, replace(order, litres=left, split=True, min_litres=None)

    def _valid_part(self, tanker: Tanker, routes: list[Route]) -> list[Route] | None:
        """Removes unlocked work until no rule is broken. None if the locked trips break one by themselves."""
        routes = [self._within_orders(route) for route in routes]
        while True:
            routes = [route for route in routes if route.trips]
            by_day: dict[dt.date | None, Route] = {route.date: route for route in routes}
            faults = [v for v in evaluate_tanker(self.problem, tanker, routes)[1] if _matters(v, by_day)]
            if not faults:
                return routes
            fault = min(faults, key=lambda v: (v.stop is None, v.trip is None))
            own = by_day[fault.date]
            if fault.trip and not own.locked[fault.trip - 1]:
                routes[routes.index(own)] = _without(own, fault)
                continue
            unlocked = [(r, n) for r in (*routes, own) for n, locked in enumerate(r.locked) if not locked]
            if not unlocked:
                return None
            route, last = unlocked[-1]
            routes[routes.index(route)] = _with_trips(route, [n != last for n in range(len(route.trips))])

    def _within_orders(self, route: Route) -> Route:
        """Without the deliveries that are more than their order has free, or are a second alternative."""

        def is_due(delivery: Delivery) -> bool:
            order, key = self.free.get(delivery.order.key), delivery.order.key
            if order is None or key in self._misplaced or self._given[key] + delivery.litres > order.litres:
                return False
            if order.one_of and self._chosen.setdefault(order.one_of, key) != key:
                return False
            self._given[key] += delivery.litres
            return True

        trips = (
            (calls if locked else [tuple(filter(is_due, call)) for call in calls], locked)
            for calls, locked in route.trips_and_locks()
        )
        return Route.of(route.tanker, route.date, trips)

    def _for_the_engine(self, route: Route) -> Route:
        trips = []
        for calls, locked in route.trips_and_locks():
            if locked:
                trips.append(tuple(self._placeholder(route, locked, at) for at in range(len(calls))))
            else:
                trips.append(tuple(tuple(Delivery(self.free[d.order.key], d.litres) for d in c) for c in calls))
        return Route(route.tanker, route.date, tuple(trips))

    def _placeholder(self, route: Route, trip: Trip, at: int) -> Call:
        stop = trip.stops[at]
        kg = sum(drop.litres * self.problem.density(drop.order) for drop in stop.drops)
        order = Order(f"\0{len(self._locked)}", stop.station.code, stop.drops[0].order.product, stop.litres, route.date)
        assert trip.lock is not None
        shift_id = route.tanker.code, route.date
        self.start.locked[order.key] = LockedStop(
            shift_id, trip.lock.load_start, trip.lock.starts[at], kg / stop.litres
        )
        self.placeholders.append(order)
        self._locked[order.key] = trip
        return (Delivery(order, stop.litres),)


def _matters(violation: Violation, routes: Mapping[dt.date | None, Route]) -> bool:
    if violation.breach == shift_limits.MIN_TRIPS:
        return False
    is_locked = violation.trip and routes[violation.date].locked[violation.trip - 1]
    return not is_locked or violation.breach in _UNSUPPORTED


def _with_trips(route: Route, wanted: Sequence[bool]) -> Route:
    trips = (trip for trip, is_wanted in zip(route.trips_and_locks(), wanted, strict=True) if is_wanted)
    return Route.of(route.tanker, route.date, trips)


def _without(route: Route, fault: Violation) -> Route:
    """Without the order, the stop or the trip that is at fault."""

    def kept(number: int, position: int, call: Call) -> Call:
        if number != fault.trip or fault.stop not in (None, position):
            return call
        return tuple(delivery for delivery in call if fault.order not in (None, delivery.order.key))

    trips = (
        ([kept(number, position, call) for position, call in enumerate(calls, 1)], locked)
        for number, (calls, locked) in enumerate(route.trips_and_locks(), 1)
    )
    return Route.of(route.tanker, route.date, trips)
