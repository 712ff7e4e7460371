"""Brings a plan up to date with the tables."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from domain.messages import msg
from domain.model.hours import DateRange
from domain.model.locks import Locks
from domain.model.orders import Order, OrderKey
from domain.model.plan import Call, Cause, Delivery, Plan, Route, Shift
from domain.model.problem import Problem
from domain.model.progress import line_of
from domain.model.tables import Tables
from domain.rules.cautions import cut_orders
from domain.rules.evaluator import evaluate

NOT_YET_PLANNED = msg("No place has been sought for it yet. Drag it onto a trip, or press Replan.")


def open_problem(tables: Tables, days: DateRange, shifts: Sequence[Shift] = (), also: Iterable[Order] = ()) -> Problem:
    """The days' orders that no other day's plan delivers, and those named under `also`.

    Locked trips never change, so whatever they need is taken from them where the tables no longer have it.
    """
    known = set(map(line_of, also))
    wanted = (order for order in tables.orders if days[0] <= order.date <= days[1] or line_of(order) in known)
    orders, elsewhere = tables.progress.still_open(wanted, tables.orders, days)
    locked = [(shift, trip) for shift in shifts for trip in shift.trips if trip.lock]
    stops = [stop for _, trip in locked for stop in trip.stops]
    by_key = {order.key: order for order in (*orders, *(drop.order for stop in stops for drop in stop.drops))}
    completed = replace(
        tables,
        orders=tuple(by_key.values()),
        depots=_completed(tables.depots, (trip.depot for _, trip in locked)),
        stations=_completed(tables.stations, (stop.station for stop in stops)),
        tankers=_completed(tables.tankers, (shift.tanker for shift, _ in locked)),
    )
    return Problem(completed, days, elsewhere)


def problem_of(plan: Plan, tables: Tables) -> Problem:
    """With the plan's own objective and locks."""
    products = _completed(tables.products, plan.products if any(t.lock for t in plan.trips) else (), "name")
    tables = replace(tables, products=products, settings=replace(tables.settings, objective=plan.settings.objective))
    problem = open_problem(tables, plan.span, plan.shifts, plan.orders)
    problem.locks = _valid_locks(plan.locks, problem, {tanker.code for tanker in tables.tankers})
    return problem


def done_orders(plan: Plan, tables: Tables) -> set[OrderKey]:
    """Those marked delivered or failed."""
    return {order.key for order in plan.orders if line_of(order) in tables.progress.outcomes}


def bring_up_to_date(problem: Problem, plan: Plan) -> Plan:
    """The same trips with today's orders, places and tankers. What is gone drops out; what is new is unserved."""
    orders = {order.key: order for order in problem.orders}
    tankers = {tanker.code: tanker for tanker in problem.tankers}
    cut = cut_orders(plan)
    given: Counter[OrderKey] = Counter(problem.elsewhere)
    for drop in (drop for trip in plan.trips if trip.lock for drop, _ in trip.loading()):
        given[drop.order.key] += drop.litres

    def renewed(call: Call) -> Call:
        deliveries = []
        for old in call:
            order = orders.get(old.order.key)
            if order is None or (order.station, order.date) != (old.order.station, old.order.date):
                continue
            is_whole = old.litres == old.order.litres or (old.order in cut and order.litres != old.order.litres)
            if (litres := min(order.litres if is_whole else old.litres, order.litres - given[order.key])) > 0:
                given[order.key] += litres
                deliveries.append(Delivery(order, litres))
        return tuple(deliveries)

    routes = []
    for shift in (shift for shift in plan.shifts if shift.tanker.code in tankers):
        trips = ((calls if locked else map(renewed, calls), locked) for calls, locked in shift.route.trips_and_locks())
        routes.append(Route.of(tankers[shift.tanker.code], shift.date, trips))
    fresh = evaluate(problem, routes, NOT_YET_PLANNED)
    known = {(entry.order, entry.litres, entry.cause): entry for entry in plan.unserved}
    unserved = (
        replace(entry, reason=known.get((entry.order, entry.litres, entry.cause), entry).reason)
        if entry.cause is Cause.FLEET
        else entry
        for entry in fresh.unserved
    )
    return replace(fresh, unserved=tuple(unserved))


def _completed(stored: tuple[Any, ...], needed: Iterable[Any], key: str = "code") -> tuple[Any, ...]:
    codes = {getattr(row, key) for row in stored}
    return (*stored, *{getattr(row, key): row for row in needed if getattr(row, key) not in codes}.values())


def _valid_locks(locks: Locks, problem: Problem, fleet: set[str]) -> Locks:
    """A tanker that has left the fleet stays only for its locked trips."""
    keys, codes = {order.key for order in problem.orders}, {tanker.code for tanker in problem.tankers}
    return replace(
        locks,
        pins={key: code for key, code in locks.pins.items() if key in keys and code in fleet},
        locked_shifts=frozenset(shift_id for shift_id in locks.locked_shifts if shift_id[0] in codes),
        out_of_service=(locks.out_of_service & codes) | (codes - fleet),
    )
