"""The one judge of a plan. Whatever makes routes, they pass through here before anyone sees them."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence

from domain.model.fleet import Tanker, no_limit
from domain.model.orders import Order, OrderKey, Priority
from domain.model.plan import Cause, Plan, Route, Shift
from domain.model.problem import Problem
from domain.model.violations import Breach, Violation
from domain.rules.shifts import build_shifts
from domain.rules.unserved import Explainer

TankerResult = tuple[list[Shift], list[Violation]]
"""One tanker's shifts, and the rules that they break."""


def evaluate(problem: Problem, routes: Iterable[Route], excuse: str = "") -> Plan:
    """Works out times, breaks, load plans and costs. Routes that break rules still get all of these."""
    by_tanker = _by_tanker(routes)
    work = [evaluate_tanker(problem, tanker, by_tanker[tanker.code]) for tanker in problem.tankers]
    return _assemble(problem, work, None, excuse)


def revise(problem: Problem, plan: Plan, changed: Collection[Route], excuse: str = "") -> Plan:
    """As `evaluate`, for a plan in which only these routes are new. Other tankers' shifts are not looked at."""
    by_tanker = _by_tanker(changed)
    work: dict[str, TankerResult] = {tanker.code: ([], []) for tanker in problem.tankers}
    for shift in plan.shifts:
        work[shift.tanker.code][0].append(shift)
    for violation in plan.violations:
        if violation.tanker:
            work[violation.tanker][1].append(violation)
    for code, routes in by_tanker.items():
        days = {route.date for route in routes}
        others = [shift.route for shift in work[code][0] if shift.date not in days]
        work[code] = evaluate_tanker(problem, routes[0].tanker, routes + others)
    return _assemble(problem, work.values(), plan, excuse)


def evaluate_tanker(problem: Problem, tanker: Tanker, routes: Iterable[Route]) -> TankerResult:
    """All but the rules on what each order receives."""
    tidy = (Route.of(tanker, route.date, route.trips_and_locks()) for route in sorted(routes, key=lambda r: r.date))
    done = build_shifts(problem, [route for route in tidy if route.trips])
    shifts = [shift for shift, _ in done]
    return shifts, [*(v for _, broken in done for v in broken), *_check_days(problem, tanker, shifts)]


def _by_tanker(routes: Iterable[Route]) -> dict[str, list[Route]]:
    by_tanker = defaultdict(list)
    for route in routes:
        by_tanker[route.tanker.code].append(route)
    return by_tanker


def _assemble(problem: Problem, work: Collection[TankerResult], earlier: Plan | None, excuse: str) -> Plan:
    known = {(entry.order.key, entry.litres): entry for entry in earlier.unserved} if earlier else {}
    has_new_locks = earlier is not None and earlier.locks != problem.locks
    shifts = sorted((shift for shifts, _ in work for shift in shifts), key=lambda shift: shift.date)
    violations = [violation for _, broken in work for violation in broken]
    ledger, explainer = _Ledger(problem, shifts), Explainer(problem, excuse)
    unserved = []
    for demand in problem.demands:
        begun = [order for order in demand if order.key in ledger.delivered]
        violations += ledger.check(begun)
        left = ledger.left(begun[0]) if begun else min(order.litres for order in demand)
        if left and demand[0].priority is not Priority.OPTIONAL:
            first = begun[0] if begun else min(demand, key=lambda order: order.litres)
            entry = old = known.get((first.key, left))
            if entry is None or has_new_locks:
                entry = explainer.explain(begun[:1] or demand, left)
            unserved.append(old if old and old.cause is entry.cause is Cause.FLEET else entry)
    return Plan(
        settings=problem.settings,
        products=problem.tables.products,
        first_day=problem.days[0],
        last_day=problem.days[-1],
        shifts=tuple(shifts),
        unserved=tuple(unserved),
        violations=tuple(violations),
        locks=problem.locks,
        fleet=problem.tankers,
        orders=problem.orders,
    )


def _check_days(problem: Problem, tanker: Tanker, shifts: Sequence[Shift]) -> Iterator[Violation]:
    trips: dict[dt.date, int] = {}
    for shift in shifts:
        if shift.date in trips:
            yield Violation(Breach.OVERLAP, "has two shifts on one day", *shift.shift_id)
        trips[shift.date] = len(shift.trips)
        if shift.date not in tanker.days or shift.date not in problem.days:
            yield Violation(Breach.DAY_OFF, "does not work on this day", *shift.shift_id)
        if len(shift.trips) > no_limit(tanker.max_trips):
            message = f"makes {len(shift.trips)} trips; its limit is {tanker.max_trips}"
            yield Violation(Breach.MAX_TRIPS, message, *shift.shift_id)
    for day in problem.days if tanker.min_trips and tanker.code not in problem.locks.out_of_service else ():
        made = trips.get(day, 0)
        if day in tanker.days and made < tanker.min_trips:
            message = f"makes {made} of its {tanker.min_trips} Min trips; add orders or lower Min trips"
            yield Violation(Breach.MIN_TRIPS, message, tanker.code, day)


class _Ledger:
    """What each order receives (rules 3 to 5)."""

    def __init__(self, problem: Problem, shifts: Sequence[Shift]) -> None:
        self.problem = problem
        self.delivered: Counter[OrderKey] = Counter(problem.elsewhere)
        self.trips: Counter[OrderKey] = Counter()
        self.takes_the_rest: set[OrderKey] = set()
        for shift in shifts:
            for trip in shift.trips:
                on_board = set()
                for stop in trip.stops:
                    for drop in stop.drops:
                        on_board.add(key := drop.order.key)
                        self.delivered[key] += drop.litres
                for key in on_board:
                    self.trips[key] += 1
                if shift.tanker.full_loads:
                    self.takes_the_rest.update(drop.order.key for drop in trip.stops[-1].drops)

    def left(self, order: Order) -> int:
        got = self.delivered[order.key]
        if order.key in self.takes_the_rest and self.trips[order.key] == 1 and got >= order.least_litres:
            return 0
        return max(0, order.litres - got)

    def check(self, begun: Sequence[Order]) -> Iterator[Violation]:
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
