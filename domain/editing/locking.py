"""Locks, pins, and the two things that a replan starts from: the time of day, and the tankers that are out."""

import datetime as dt
from collections.abc import Callable, Collection
from dataclasses import replace

from domain.editing.moves import keeping_locks
from domain.editing.plan_refs import Spot
from domain.model.locks import Crew, Lock
from domain.model.orders import OrderKey
from domain.model.plan import Plan, Route, Shift, Trip
from domain.model.problem import Problem
from domain.rules.evaluator import evaluate, revise


def lock(problem: Problem, plan: Plan, spot: Spot) -> Plan:
    """Locks the spot's trip, or its whole shift."""
    assert spot.crew is not None
    shifts = plan.holds.locked_shifts | ({spot.crew} if spot.trip is None else set())
    routes = []
    if shift := plan.by_crew.get(spot.crew):
        trips = (_locked(t) if spot.trip in (None, n) and not t.lock else t for n, t in enumerate(shift.trips, 1))
        routes.append(replace(shift, trips=tuple(trips)).route)
    return revise(problem.with_holds(replace(plan.holds, locked_shifts=shifts)), plan, routes)


def lock_all(plan: Plan) -> Plan:
    return _with_trips(plan, lambda shift, number, trip: trip if trip.lock else _locked(trip))


def unlock(problem: Problem, plan: Plan, spot: Spot) -> Plan:
    """Trips that have begun stay locked when their shift is unlocked; one unlocked by itself takes later ones along."""
    assert spot.crew is not None

    def is_freed(number: int, trip: Trip) -> bool:
        is_begun = trip.lock is not None and trip.lock.is_begun
        return not is_begun if spot.trip is None else number == spot.trip or (is_begun and number > spot.trip)

    routes = []
    if shift := plan.by_crew.get(spot.crew):
        kept = (None if is_freed(n, trip) or not trip.lock else trip for n, trip in enumerate(shift.trips, 1))
        routes.append(replace(shift.route, locked=tuple(kept)))
    holds = replace(plan.holds, locked_shifts=plan.holds.locked_shifts - {spot.crew})
    return keeping_locks(plan, revise(problem.with_holds(holds), plan, routes))


def unlock_all(problem: Problem, plan: Plan) -> Plan:
    """And unpins. Trips that have begun stay locked."""
    freed = _with_trips(plan, lambda s, n, trip: trip if trip.lock and trip.lock.is_begun else replace(trip, lock=None))
    holds = replace(plan.holds, pins={}, locked_shifts=frozenset())
    return revise(problem.with_holds(holds), plan, [shift.route for shift in freed.shifts])


def pin(problem: Problem, plan: Plan, orders: Collection[OrderKey], tanker: str | None) -> Plan:
    """With no tanker, unpins. An order that is on another tanker stays there, marked, until it is moved."""
    pins = {key: code for key, code in plan.holds.pins.items() if key not in orders}
    pins |= dict.fromkeys(orders, tanker) if tanker else {}
    carrying = [s.route for s in plan.shifts if any(d.order.key in orders for t in s.trips for d, _ in t.loading())]
    return revise(problem.with_holds(replace(plan.holds, pins=pins)), plan, carrying)


def settle_done(plan: Plan, done: Collection[OrderKey]) -> Plan:
    """A trip with a delivered or failed order has begun, and so have those before it."""
    last_done: dict[Crew, int] = {}
    for shift in plan.shifts if done else ():
        for number, trip in enumerate(shift.trips, 1):
            if any(drop.order.key in done for stop in trip.stops for drop in stop.drops):
                last_done[shift.crew] = number

    def settled(shift: Shift, number: int, trip: Trip) -> Trip:
        is_begun = trip.lock is not None and trip.lock.is_begun
        return _locked(trip, True) if number <= last_done.get(shift.crew, 0) and not is_begun else trip

    return _with_trips(plan, settled) if last_done else plan


def take_stock(
    problem: Problem, plan: Plan, now: dt.datetime | None, out_of_service: Collection[str], done: Collection[OrderKey]
) -> Plan:
    """Locks each trip that has begun loading by `now`, and frees the other trips of tankers that are out."""
    out = frozenset(out_of_service)
    holds = replace(
        plan.holds,
        not_before=now,
        out_of_service=out,
        pins={key: code for key, code in plan.holds.pins.items() if code not in out},
        locked_shifts=frozenset(crew for crew in plan.holds.locked_shifts if crew[0] not in out),
    )

    def as_of_now(shift: Shift, number: int, trip: Trip) -> Trip:
        if trip.load_start < holds.earliest(shift.date):
            return _locked(trip, True)
        if trip.lock and shift.crew in holds.locked_shifts:
            return _locked(trip)
        return replace(trip, lock=None) if trip.lock and (trip.lock.is_begun or shift.tanker.code in out) else trip

    routes: list[Route] = [shift.route for shift in settle_done(_with_trips(plan, as_of_now), done).shifts]
    return evaluate(problem.with_holds(holds), routes)


def _locked(trip: Trip, is_begun: bool = False) -> Trip:
    return replace(trip, lock=Lock(trip.load_start, tuple(stop.start for stop in trip.stops), is_begun))


def _with_trips(plan: Plan, change: Callable[[Shift, int, Trip], Trip]) -> Plan:
    shifts = []
    for shift in plan.shifts:
        trips = tuple(change(shift, number, trip) for number, trip in enumerate(shift.trips, 1))
        is_same = all(new is old for new, old in zip(trips, shift.trips, strict=True))
        shifts.append(shift if is_same else replace(shift, trips=trips))
    return replace(plan, shifts=tuple(shifts))
