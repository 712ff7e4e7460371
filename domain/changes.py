"""Whether the data has moved on since a plan was made."""

from domain.model import Priority
from domain.plan import Plan
from domain.problem import Tables


def is_outdated(plan: Plan, tables: Tables) -> bool:
    """True if its days have new orders, or anything that its route sheets show has changed or gone."""
    trips, stops = plan.trips, plan.stops
    planned = {drop.order for stop in stops for drop in stop.drops} | {entry.order for entry in plan.unserved}
    groups = {order.one_of for order in planned if order.one_of}
    orders = set(tables.for_days(plan.first_day, plan.last_day).orders)
    return not (
        planned <= orders
        and all(order.priority is Priority.OPTIONAL or order.one_of in groups for order in orders - planned)
        and {shift.tanker for shift in plan.shifts} <= set(tables.tankers)
        and {stop.station for stop in stops} <= set(tables.stations)
        and {trip.depot for trip in trips} <= set(tables.depots)
        and set(plan.products) <= set(tables.products)
    )
