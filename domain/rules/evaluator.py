"""Turns routes into a plan. Whatever makes routes, they pass through here before they are shown or stored."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from domain.messages import Message
from domain.model import Cause, Plan, Priority, Problem, Route, Shift, Violation
from domain.rules.bays import Bookings
from domain.rules.checks.orders import DeliveredLitres
from domain.rules.checks.places import NO_BAY
from domain.rules.checks.shift_limits import check_days
from domain.rules.checks.supply import check_limits, lifted_by
from domain.rules.shifts import build_shifts
from domain.rules.unserved import Explainer

TankerResult = tuple[list[Shift], list[Violation]]
"""One tanker's shifts, and the rules that they break."""


def evaluate(problem: Problem, routes: Iterable[Route], untried_reason: Message | None = None) -> Plan:
    """Works out times, breaks, load plans and costs. Routes that break rules still get all of these."""
    by_tanker, bookings, work = _by_tanker(routes), Bookings(problem), []
    for route in (route for own in by_tanker.values() for route in own):
        bookings.add_slots(route)
    for tanker in problem.tankers:
        work.append(evaluate_tanker(problem, tanker.code, by_tanker[tanker.code], bookings))
        bookings.replace(tanker.code, work[-1][0])
    return _assemble(problem, work, None, untried_reason)


def revise(problem: Problem, plan: Plan, changed: Collection[Route], untried_reason: Message | None = None) -> Plan:
    """As `evaluate`, for a plan in which only these routes are new. Other tankers' shifts stay as they are."""
    by_tanker, new = _by_tanker(changed), {route.shift_id for route in changed}
    work: dict[str, TankerResult] = {tanker.code: ([], []) for tanker in problem.tankers}
    for shift in plan.shifts:
        work[shift.tanker.code][0].append(shift)
    for violation in plan.violations:
        if violation.tanker:
            work[violation.tanker][1].append(violation)
        if violation.breach == NO_BAY:  # the change may have freed one
            by_tanker.setdefault(violation.tanker, [])
    bookings = Bookings(problem, (shift for shift in plan.shifts if shift.shift_id not in new))
    for route in changed:
        bookings.add_slots(route)
    for code, routes in by_tanker.items():
        others = [shift.route for shift in work[code][0] if shift.shift_id not in new]
        work[code] = evaluate_tanker(problem, code, routes + others, bookings)
        bookings.replace(code, work[code][0])
    return _assemble(problem, work.values(), plan, untried_reason)


def evaluate_tanker(problem: Problem, code: str, routes: Iterable[Route], bookings: Bookings) -> TankerResult:
    """All but the rules on what each order receives, and on what each depot gives in a day."""
    renewed = (Route(problem.roster.of(r.shift_id) or r.tanker, r.date, ()).with_trips(r.trips) for r in routes)
    done = build_shifts(problem, (route for route in renewed if route.trips), bookings)
    shifts = [shift for shift, _ in done]
    return shifts, [*(v for _, broken in done for v in broken), *check_days(problem, code, shifts)]


def _by_tanker(routes: Iterable[Route]) -> dict[str, list[Route]]:
    by_tanker = defaultdict(list)
    for route in routes:
        by_tanker[route.tanker.code].append(route)
    return by_tanker


def _assemble(
    problem: Problem, work: Collection[TankerResult], earlier: Plan | None, untried_reason: Message | None
) -> Plan:
    known = {(entry.order.key, entry.litres): entry for entry in earlier.unserved} if earlier else {}
    has_new_locks = earlier is not None and earlier.locks != problem.locks
    shifts = sorted((shift for shifts, _ in work for shift in shifts), key=lambda shift: shift.date)
    violations = [violation for _, broken in work for violation in broken]
    violations += check_limits(problem, lifted_by(shifts if problem.supply else ()))
    received, explainer = DeliveredLitres(problem, shifts), Explainer(problem, shifts, untried_reason)
    unserved, waiting = [], {}
    for demand in problem.demands:
        if len(demand) == 1 and received.is_whole(demand[0]):  # nearly all are, and an edit must be quick
            continue
        begun = [order for order in demand if order.key in received.delivered]
        violations += received.check(begun)
        left = received.left(begun[0]) if begun else min(order.litres for order in demand)
        if not left or demand[0].priority is Priority.OPTIONAL:
            continue
        first = begun[0] if begun else min(demand, key=lambda order: order.litres)
        if problem.may_wait(demand):
            waiting[first] = left
        else:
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
        crews=problem.crews,
        supply=problem.tables.supply,
        depots=problem.used_depots,
        waiting=waiting,
        absences=problem.absences,
        proposals=problem.proposals,
    )
