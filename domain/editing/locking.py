"""Locks, pins, and the two things that a replan starts from: the time of day, and the tankers that are out."""

import datetime as dt
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any

from domain.editing.moves import check_locked_times
from domain.editing.plan_refs import PlanRef
from domain.model import Lock, Locks, OrderKey, Plan, Problem, Route, Shift, ShiftId, Trip
from domain.rules.evaluator import evaluate, revise


def lock(problem: Problem, plan: Plan, ref: PlanRef) -> Plan:
    """Locks a trip, or a whole shift."""
    assert ref.shift_id is not None
    shifts = plan.locks.locked_shifts | ({ref.shift_id} if ref.trip is None else set())
    routes = []
    if shift := plan.by_shift_id.get(ref.shift_id):
        trips = (locked_trip(t) if ref.trip in (None, n) and not t.lock else t for n, t in enumerate(shift.trips, 1))
        routes.append(replace(shift, trips=tuple(trips)).route)
    return revise(problem.with_locks(replace(plan.locks, locked_shifts=shifts)), plan, routes)


def lock_all(plan: Plan) -> Plan:
    return _with_trips(plan, lambda shift, number, trip: trip if trip.lock else locked_trip(trip))


def unlock(problem: Problem, plan: Plan, ref: PlanRef) -> Plan:
    """Trips that have begun stay locked when their shift is unlocked; one unlocked by itself takes later ones along."""
    assert ref.shift_id is not None

    def is_freed(number: int, trip: Trip) -> bool:
        is_begun = trip.lock is not None and trip.lock.is_begun
        return not is_begun if ref.trip is None else number == ref.trip or (is_begun and number > ref.trip)

    routes = []
    if shift := plan.by_shift_id.get(ref.shift_id):
        trips = (replace(t, lock=None) if is_freed(n, t) else t for n, t in enumerate(shift.trips, 1))
        routes.append(replace(shift, trips=tuple(trips)).route)
    locks = replace(plan.locks, locked_shifts=plan.locks.locked_shifts - {ref.shift_id})
    return check_locked_times(plan, revise(problem.with_locks(locks), plan, routes))


def unlock_all(problem: Problem, plan: Plan) -> Plan:
    """And unpins. Trips that have begun stay locked."""
    freed = _with_trips(plan, lambda s, n, trip: trip if trip.lock and trip.lock.is_begun else replace(trip, lock=None))
    locks = replace(plan.locks, pins={}, locked_shifts=frozenset())
    return revise(problem.with_locks(locks), plan, [shift.route for shift in freed.shifts])


def pin(problem: Problem, plan: Plan, orders: Collection[OrderKey], tanker: str | None) -> Plan:
    """With no tanker, unpins. An order that is on another tanker stays there, marked, until it is moved."""
    pins = {key: code for key, code in plan.locks.pins.items() if key not in orders}
    pins |= dict.fromkeys(orders, tanker) if tanker else {}
    carrying = [s.route for s in plan.shifts if any(d.order.key in orders for t in s.trips for d, _ in t.loading())]
    return revise(problem.with_locks(replace(plan.locks, pins=pins)), plan, carrying)


def lock_done_trips(plan: Plan, done: Mapping[ShiftId, int]) -> Plan:
    """`done` has how many of a shift's trips are known to have begun."""

    def settled(shift: Shift, number: int, trip: Trip) -> Trip:
        is_begun = trip.lock is not None and trip.lock.is_begun
        return locked_trip(trip, True) if number <= done.get(shift.shift_id, 0) and not is_begun else trip

    return _with_trips(plan, settled) if done else plan


def as_of(
    problem: Problem, plan: Plan, now: dt.datetime | None, out_of_service: Collection[str], done: Mapping[ShiftId, int]
) -> Plan:
    """Locks each trip that has set out or begun loading by `now`, and frees the other trips of tankers that are out."""
    out = frozenset(out_of_service)
    locks = replace(
        plan.locks,
        not_before=now,
        out_of_service=out,
        pins={key: code for key, code in plan.locks.pins.items() if code not in out},
        locked_shifts=frozenset(shift_id for shift_id in plan.locks.locked_shifts if shift_id.tanker not in out),
    )

    def as_of_now(shift: Shift, number: int, trip: Trip) -> Trip:
        if has_set_out(problem, locks, shift, trip):
            return locked_trip(trip, True)
        if _is_away(problem, shift, trip):
            return replace(trip, lock=None)
        if trip.lock and shift.shift_id in locks.locked_shifts:
            return locked_trip(trip)
        return replace(trip, lock=None) if trip.lock and (trip.lock.is_begun or shift.tanker.code in out) else trip

    routes: list[Route] = [shift.route for shift in lock_done_trips(_with_trips(plan, as_of_now), done).shifts]
    return evaluate(problem.with_locks(locks), routes)


def has_set_out(problem: Problem, locks: Locks, shift: Shift, trip: Trip) -> bool:
    """By `not_before`."""
    is_due = trip.start < locks.earliest(shift.date) and not _is_away(problem, shift, trip)
    return is_due or bool(trip.lock and trip.lock.is_reported)


def _is_away(problem: Problem, shift: Shift, trip: Trip) -> bool:
    spans = (absence.span(shift.date) for absence in problem.absences_of(shift.tanker))
    return any(start <= trip.start < end for start, end in spans)


def locked_trip(trip: Trip, is_begun: bool = False) -> Trip:
    """At the times that it has now."""
    times: dict[str, Any] = {"load_start": trip.load_start, "starts": tuple(stop.start for stop in trip.stops)}
    return replace(trip, lock=replace(trip.lock or Lock(0, ()), **times, is_begun=is_begun))


def _with_trips(plan: Plan, change: Callable[[Shift, int, Trip], Trip]) -> Plan:
    shifts = []
    for shift in plan.shifts:
        trips = tuple(change(shift, number, trip) for number, trip in enumerate(shift.trips, 1))
        is_same = all(new is old for new, old in zip(trips, shift.trips, strict=True))
        shifts.append(shift if is_same else replace(shift, trips=trips))
    return replace(plan, shifts=tuple(shifts))
