"""Things in a valid plan that a dispatcher should still know about."""

from collections import Counter

from domain.model.hours import DAY, length_of_time
from domain.model.orders import Order
from domain.model.plan import Plan


def cut_orders(plan: Plan) -> dict[Order, int]:
    """The orders that count as served with fewer litres, to end a full load, and the litres that they get."""
    delivered: Counter[Order] = Counter()
    for trip in (trip for shift in plan.shifts if shift.tanker.full_loads for trip in shift.trips):
        delivered.update({drop.order: 0 for drop in trip.stops[-1].drops})
    for drop in (drop for stop in (plan.stops if delivered else ()) for drop in stop.drops):
        if drop.order in delivered:
            delivered[drop.order] += drop.litres
    unserved = {entry.order for entry in plan.unserved}
    return {order: litres for order, litres in delivered.items() if litres < order.litres and order not in unserved}


def cautions(plan: Plan) -> list[str]:
    return [*(f"Broken rule: {violation}" for violation in plan.violations), *long_shifts(plan)]


def long_shifts(plan: Plan) -> list[str]:
    """A word on shifts so long that they point to a missing limit or a mistyped figure."""
    lines = []
    long = [shift for shift in plan.shifts if shift.end - shift.start > DAY]
    if long:
        longest = max(long, key=lambda shift: shift.end - shift.start)
        others = f", and {len(long) - 1} more shifts last over a day" if len(long) > 1 else ""
        lines.append(
            f"Tanker {longest.tanker.code} works {length_of_time(longest.end - longest.start)} in one shift{others}. "
            "Give tankers a Shift end or Max hours, and check positions and payloads."
        )
    return lines
