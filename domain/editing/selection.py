"""Finds what a spot points at, and where that is after a change."""

from collections.abc import Iterator

from domain.editing.plan_refs import BEST, Spot, Target
from domain.model.locks import Crew
from domain.model.orders import Order, Priority
from domain.model.plan import Plan, Stop, Trip


def trips_at(plan: Plan, spot: Spot) -> tuple[Trip, ...]:
    shift = plan.by_crew.get(spot.crew) if spot.crew else None
    if shift is None:
        return ()
    return shift.trips[spot.trip - 1 : spot.trip] if spot.trip else shift.trips


def stop_at(plan: Plan, spot: Spot) -> Stop | None:
    trips = trips_at(plan, spot)
    return trips[0].stops[spot.stop - 1] if trips and spot.stop and spot.stop <= len(trips[0].stops) else None


def orders_at(plan: Plan, spot: Spot) -> list[Order]:
    if spot.crew is None:
        known = (*(entry.order for entry in plan.unserved), *plan.orders)
        return [order for order in known if order.key == spot.order][:1]
    stops = [stop for trip in trips_at(plan, spot) for n, stop in enumerate(trip.stops, 1) if spot.stop in (None, n)]
    return list({d.order: None for stop in stops for d in stop.call if spot.order in (None, d.order.key)})


def follow(before: Plan, spot: Spot, after: Plan, crew: Crew | None) -> Spot | None:
    """The same order, stop or trip in a later plan. It is sought first on the given shift, or with none, off it."""
    if not (orders := orders_at(before, spot)):
        return None
    key = orders[0].key
    if crew is None and any(entry.order.key == key for entry in after.unserved):
        return Spot(order=key)
    shifts = [after.by_crew[crew]] if crew in after.by_crew else []
    for shift in (*shifts, *after.shifts):
        for number, trip in enumerate(shift.trips, 1):
            for position, stop in enumerate(trip.stops, 1):
                if any(drop.order.key == key for drop in stop.drops):
                    if spot.order:
                        return Spot(shift.crew, number, position, key)
                    return Spot(shift.crew, spot.trip and number, spot.stop and position)
    return Spot(order=key) if any(order.key == key for order in after.orders) else None


def beside(spot: Spot, is_trip: bool) -> Target:
    """Where something goes that is put on this spot: after it, or else wherever in it is best."""
    if spot.crew is None or spot.trip is None:
        return Target(spot.crew, BEST) if spot.crew else Target()
    if is_trip:
        return Target(spot.crew, spot.trip + 1)
    return Target(spot.crew, spot.trip, spot.stop + 1 if spot.stop else BEST)


def one_step(plan: Plan, spot: Spot, step: int) -> Target | None:
    """One place earlier (-1) or later (1) in its shift. A stop at a trip's edge goes over to the next trip."""
    trips = trips_at(plan, Spot(spot.crew))
    if not spot.trip:
        return None
    if spot.stop and 1 <= spot.stop + step <= len(trips[spot.trip - 1].stops):
        return Target(spot.crew, spot.trip, spot.stop + (2 if step > 0 else -1))
    if not 1 <= (other := spot.trip + step) <= len(trips):
        return None
    if spot.stop:
        return Target(spot.crew, other, 1 if step > 0 else len(trips[other - 1].stops) + 1)
    return Target(spot.crew, other + (step > 0))


def left_behind(plan: Plan) -> Iterator[Order]:
    """The optional orders that no trip carries."""
    if optional := [order for order in plan.orders if order.priority is Priority.OPTIONAL]:
        on_board = {drop.order.key for stop in plan.stops for drop in stop.drops}
        chosen = {order.one_of for order in optional if order.one_of and order.key in on_board}
        yield from (order for order in optional if order.key not in on_board and order.one_of not in chosen)
