"""Finds what a `PlanRef` points at, and where that is after a change."""

from collections.abc import Iterator

from domain.editing.plan_refs import BEST, PlanRef, Target
from domain.model import Order, Plan, Priority, ShiftId, Stop, Trip


def trips_at(plan: Plan, ref: PlanRef) -> tuple[Trip, ...]:
    shift = plan.by_shift_id.get(ref.shift_id) if ref.shift_id else None
    if shift is None:
        return ()
    return shift.trips[ref.trip - 1 : ref.trip] if ref.trip else shift.trips


def stop_at(plan: Plan, ref: PlanRef) -> Stop | None:
    trips = trips_at(plan, ref)
    return trips[0].stops[ref.stop - 1] if trips and ref.stop and ref.stop <= len(trips[0].stops) else None


def orders_at(plan: Plan, ref: PlanRef) -> list[Order]:
    if ref.shift_id is None:
        known = (*(entry.order for entry in plan.unserved), *plan.orders)
        return [order for order in known if order.key == ref.order][:1]
    stops = [stop for trip in trips_at(plan, ref) for n, stop in enumerate(trip.stops, 1) if ref.stop in (None, n)]
    return list({d.order: None for stop in stops for d in stop.call if ref.order in (None, d.order.key)})


def follow(before: Plan, ref: PlanRef, after: Plan, shift_id: ShiftId | None) -> PlanRef | None:
    """The same order, stop or trip in a later plan. It is sought first on the given shift, or with none, off it."""
    if not (orders := orders_at(before, ref)):
        return None
    key = orders[0].key
    if shift_id is None and any(entry.order.key == key for entry in after.unserved):
        return PlanRef(order=key)
    shifts = [after.by_shift_id[shift_id]] if shift_id in after.by_shift_id else []
    for shift in (*shifts, *after.shifts):
        for number, trip in enumerate(shift.trips, 1):
            for position, stop in enumerate(trip.stops, 1):
                if any(drop.order.key == key for drop in stop.drops):
                    if ref.order:
                        return PlanRef(shift.shift_id, number, position, key)
                    return PlanRef(shift.shift_id, ref.trip and number, ref.stop and position)
    return PlanRef(order=key) if any(order.key == key for order in after.orders) else None


def beside(ref: PlanRef, is_trip: bool) -> Target:
    """Where something goes that is dropped here: after it, or else wherever in it is best."""
    if ref.shift_id is None or ref.trip is None:
        return Target(ref.shift_id, BEST) if ref.shift_id else Target()
    if is_trip:
        return Target(ref.shift_id, ref.trip + 1)
    return Target(ref.shift_id, ref.trip, ref.stop + 1 if ref.stop else BEST)


def one_step(plan: Plan, ref: PlanRef, step: int) -> Target | None:
    """One place earlier (-1) or later (1) in its shift. A stop at a trip's edge goes over to the next trip."""
    trips = trips_at(plan, PlanRef(ref.shift_id))
    if not ref.trip:
        return None
    if ref.stop and 1 <= ref.stop + step <= len(trips[ref.trip - 1].stops):
        return Target(ref.shift_id, ref.trip, ref.stop + (2 if step > 0 else -1))
    if not 1 <= (other := ref.trip + step) <= len(trips):
        return None
    if ref.stop:
        return Target(ref.shift_id, other, 1 if step > 0 else len(trips[other - 1].stops) + 1)
    return Target(ref.shift_id, other + (step > 0))


def left_behind(plan: Plan) -> Iterator[Order]:
    """The optional orders that no trip carries, and those that are left for a later day."""
    yield from plan.waiting
    if optional := [order for order in plan.orders if order.priority is Priority.OPTIONAL]:
        on_board = {order.key for order in plan.litres_by_order}
        chosen = {order.one_of for order in optional if order.one_of and order.key in on_board}
        yield from (order for order in optional if order.key not in on_board and order.one_of not in chosen)
