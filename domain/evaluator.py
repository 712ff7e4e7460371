"""The one judge of a plan. Whatever makes routes, they pass through here before anyone sees them."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from domain.model import Order, OrderKey, Priority, no_limit
from domain.plan import Plan, Route, Shift
from domain.problem import Problem
from domain.shifts import work_out
from domain.unserved import Explainer
from domain.violations import Breach, Violation


def evaluate(problem: Problem, routes: Iterable[Route]) -> Plan:
    """Works out times, breaks, load plans and costs. Routes that break rules still get all of these."""
    by_tanker: dict[str, list[Route]] = defaultdict(list)
    for route in sorted(routes, key=lambda route: route.date):
        trips = tuple(filter(None, (tuple(filter(None, calls)) for calls in route.trips)))
        if trips:
            by_tanker[route.tanker.code].append(Route(route.tanker, route.date, trips))

    shifts: list[Shift] = []
    violations: list[Violation] = []
    for tanker in problem.tankers:
        for shift, broken in work_out(problem, by_tanker[tanker.code]):
            shifts.append(shift)
            violations += broken
    shifts.sort(key=lambda shift: shift.date)
    violations += _check_fleet(problem, shifts)

    ledger, explainer = _Ledger(problem, shifts), Explainer(problem)
    unserved = []
    for demand in problem.demands:
        violations += ledger.check(demand)
        begun = [order for order in demand if ledger.delivered[order.key]]
        left = ledger.left(begun[0]) if begun else min(order.litres for order in demand)
        if left and demand[0].priority is not Priority.OPTIONAL:
            unserved.append(explainer.explain(begun[:1] or demand, left))
    return Plan(
        settings=problem.settings,
        products=problem.tables.products,
        first_day=problem.days[0],
        last_day=problem.days[-1],
        shifts=tuple(shifts),
        unserved=tuple(unserved),
        violations=tuple(violations),
        fleet=problem.tankers,
        orders=problem.orders,
    )


def _check_fleet(problem: Problem, shifts: Sequence[Shift]) -> Iterator[Violation]:
    trips: dict[tuple[str, dt.date], int] = {}
    for shift in shifts:
        tanker, where = shift.tanker, (shift.tanker.code, shift.date)
        if where in trips:
            yield Violation(Breach.OVERLAP, "has two shifts on one day", *where)
        trips[where] = len(shift.trips)
        if shift.date not in tanker.days or shift.date not in problem.days:
            yield Violation(Breach.DAY_OFF, "does not work on this day", *where)
        if len(shift.trips) > no_limit(tanker.max_trips):
            message = f"makes {len(shift.trips)} trips; its limit is {tanker.max_trips}"
            yield Violation(Breach.MAX_TRIPS, message, *where)
    for tanker in (tanker for tanker in problem.tankers if tanker.min_trips):
        for day in problem.days:
            made = trips.get((tanker.code, day), 0)
            if day in tanker.days and made < tanker.min_trips:
                message = f"makes {made} of its {tanker.min_trips} Min trips; add orders or lower Min trips"
                yield Violation(Breach.MIN_TRIPS, message, tanker.code, day)


class _Ledger:
    """What each order receives (rules 3 to 5)."""

    def __init__(self, problem: Problem, shifts: Sequence[Shift]) -> None:
        self.problem = problem
        self.delivered: Counter[OrderKey] = Counter()
        self.trips: Counter[OrderKey] = Counter()
        self.takes_the_rest: set[OrderKey] = set()
        for shift in shifts:
            for trip in shift.trips:
                drops = [drop for stop in trip.stops for drop in stop.drops]
                self.trips.update({drop.order.key for drop in drops})
                for drop in drops:
                    self.delivered[drop.order.key] += drop.litres
                if shift.tanker.full_loads:
                    self.takes_the_rest.update(drop.order.key for drop in trip.stops[-1].drops)

    def left(self, order: Order) -> int:
        got = self.delivered[order.key]
        if order.key in self.takes_the_rest and self.trips[order.key] == 1 and got >= order.least_litres:
            return 0
        return max(0, order.litres - got)

    def check(self, demand: Sequence[Order]) -> Iterator[Violation]:
        begun = [order for order in demand if self.delivered[order.key]]
        for order in begun[1:]:
            message = f"{order.label} and {begun[0].label} are alternatives, but both are delivered"
            yield Violation(Breach.ONE_OF, message, order=order.key)
        for order in begun:
            got, in_parts = self.delivered[order.key], self.left(order) or self.trips[order.key] > 1
            if got > order.litres:
                message = f"{order.label} gets {got:,} l, but only {order.litres:,} l were ordered"
                yield Violation(Breach.WRONG_LITRES, message, order=order.key)
            elif in_parts and not self.problem.may_split(order):
                message = f"{order.label} must be delivered whole on one trip"
                yield Violation(Breach.WRONG_LITRES, message, order=order.key)
