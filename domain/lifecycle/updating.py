"""Brings a plan up to date with the tables."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from domain.editing.top_ups import top_up, without_top_ups
from domain.messages import msg
from domain.model import (
    Call,
    Cause,
    DateRange,
    Delivery,
    Depot,
    Locks,
    Order,
    OrderKey,
    Plan,
    Problem,
    Route,
    RouteTrip,
    Shift,
    Tables,
    Tanker,
    Trip,
)
from domain.model.crews import shift_id_of
from domain.model.progress import line_of
from domain.rules.cautions import cut_orders
from domain.rules.evaluator import evaluate

NOT_YET_PLANNED = msg("No place has been sought for it yet. Drag it onto a trip, or press Replan.")


def open_problem(tables: Tables, days: DateRange, shifts: Sequence[Shift] = (), also: Iterable[Order] = ()) -> Problem:
    """The days' orders that no other day's plan delivers, and those named under `also`.

    Locked trips never change, so whatever they need is taken from them where the tables no longer have it.
    """
    known = set(map(line_of, also))
    parted = {order.number for order in tables.orders if order.together and not order.is_within(days)}
    due = (o for o in tables.orders if o.is_within(days) or line_of(o) in known)
    wanted = (order for order in due if not (order.together and order.number in parted) or line_of(order) in known)
    orders, elsewhere = tables.progress.still_open(wanted, tables.orders, days)
    locked = [(shift, trip) for shift in shifts for trip in shift.trips if trip.lock]
    stops = [stop for _, trip in locked for stop in trip.stops]
    by_key = {order.key: order for order in (*orders, *(drop.order for stop in stops for drop in stop.drops))}
    completed = replace(
        tables,
        orders=tuple(by_key.values()),
        depots=_completed(tables.depots, (depot for _, trip in locked for depot in _depots_of(trip))),
        stations=_completed(tables.stations, (stop.station for stop in stops)),
        tankers=_completed(tables.tankers, (shift.tanker.uncrewed for shift, _ in locked)),
    )
    problem = Problem(completed, days, elsewhere)
    loaded_at = (problem.depots[trip.depot.code] for _, trip in locked)
    problem.used_depots = _completed(problem.used_depots, loaded_at)
    return problem


def _depots_of(trip: Trip) -> list[Depot]:
    return [trip.depot, trip.end_depot, *([trip.approach.origin] if trip.approach else [])]


def problem_of(plan: Plan, tables: Tables) -> Problem:
    """With the plan's own objective and locks."""
    products = _completed(tables.products, plan.products if any(t.lock for t in plan.trips) else (), "name")
    tables = replace(tables, products=products, settings=replace(tables.settings, objective=plan.settings.objective))
    stored = {order.key for order in tables.orders} if plan.proposals else set()
    stations, names = {station.code for station in tables.stations}, {product.name for product in products}
    proposed = (
        o for o in plan.orders if o.proposed and o.key not in stored and o.station in stations and o.product in names
    )
    tables = replace(tables, orders=(*tables.orders, *proposed)) if plan.proposals else tables
    problem = open_problem(tables, plan.span, plan.shifts, plan.orders)
    problem.proposals = plan.proposals
    problem.locks = _valid_locks(plan.locks, problem, {tanker.code for tanker in tables.tankers})
    return problem


def bring_up_to_date(problem: Problem, plan: Plan) -> Plan:
    """The same trips with today's orders, places and tankers. What is gone drops out; what is new is unserved."""
    orders = {order.key: order for order in problem.orders}
    cut, as_ordered = cut_orders(plan), without_top_ups(problem, plan)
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

    def has_all(trip: RouteTrip) -> bool:
        return all(problem.may_load(trip.depot, delivery.order) for call in trip.calls for delivery in call)

    routes = []
    for shift, tanker in _with_todays_crews(problem, plan):
        route = (as_ordered.get(shift.shift_id) or shift.route).with_calls(renewed)
        trips = (trip if trip.locked or has_all(trip) else trip._replace(depot="", slot=None) for trip in route.trips)
        kept = (trip for trip in trips if tanker or trip.locked)
        routes.append(Route(tanker or shift.tanker, shift.date, tuple(kept)))
    fresh = top_up(problem, evaluate(problem, routes, NOT_YET_PLANNED))
    known = {(entry.order, entry.litres, entry.cause): entry for entry in plan.unserved}
    unserved = (
        replace(entry, reason=known.get((entry.order, entry.litres, entry.cause), entry).reason)
        if entry.cause is Cause.FLEET
        else entry
        for entry in fresh.unserved
    )
    return replace(fresh, unserved=tuple(unserved))


def _with_todays_crews(problem: Problem, plan: Plan) -> Iterator[tuple[Shift, Tanker | None]]:
    """The shift of a crew that is gone passes to the tanker's idle crew with the nearest hours.

    That is what a change of driver looks like. With no such crew, only its locked trips stay.
    """
    taken = set(plan.by_shift_id)
    for shift in plan.shifts:
        if not (tanker := problem.roster.of(shift.shift_id)):
            idle = (
                t for t in problem.roster.on(shift.tanker.code, shift.date) if shift_id_of(t, shift.date) not in taken
            )
            tanker = min(idle, key=lambda t: abs(t.shift_start - shift.tanker.shift_start), default=None)
        taken.add(shift_id_of(tanker or shift.tanker, shift.date))
        yield shift, tanker


def _completed(stored: tuple[Any, ...], needed: Iterable[Any], key: str = "code") -> tuple[Any, ...]:
    codes = {getattr(row, key) for row in stored}
    return (*stored, *{getattr(row, key): row for row in needed if getattr(row, key) not in codes}.values())


def _valid_locks(locks: Locks, problem: Problem, fleet: set[str]) -> Locks:
    """A tanker that has left the fleet stays only for its locked trips."""
    keys, codes = {order.key for order in problem.orders}, {tanker.code for tanker in problem.tankers}
    return replace(
        locks,
        pins={key: code for key, code in locks.pins.items() if key in keys and code in fleet},
        locked_shifts=frozenset(shift_id for shift_id in locks.locked_shifts if problem.roster.of(shift_id)),
        delayed={shift_id: until for shift_id, until in locks.delayed.items() if problem.roster.of(shift_id)},
        out_of_service=(locks.out_of_service & codes) | (codes - fleet),
    )
