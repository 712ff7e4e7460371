"""Things in a valid plan that a dispatcher should still know about."""

from domain.messages import Message, msg, sentences
from domain.model import Order, Plan, Tables
from domain.model.hours import DAY
from domain.rules.data_cautions import impossible_figures, missing_figures, rough_positions


def cut_orders(plan: Plan) -> dict[Order, int]:
    """The orders that count as served with fewer litres, to end a full load, and the litres that they get."""
    trips = (trip for shift in plan.shifts if shift.tanker.full_loads for trip in shift.trips)
    last = {drop.order: plan.litres_by_order[drop.order] for trip in trips for drop in trip.stops[-1].drops}
    unserved = {entry.order for entry in plan.unserved}
    return {order: litres for order, litres in last.items() if litres < order.litres and order not in unserved}


def cautions(plan: Plan, tables: Tables) -> list[Message]:
    found = [*(msg("Broken rule: {what}", what=v.in_full) for v in plan.violations), *long_shifts(plan)]
    if missing := missing_figures(plan.shifts, tables):
        remedy = msg("Fill in those columns, and plan again.")
        found.append(sentences(msg("The plan's times cannot be kept."), *missing.values(), remedy))
    return found + rough_positions(plan) + impossible_figures(plan, tables)


def long_shifts(plan: Plan) -> list[Message]:
    """A warning of shifts so long that they point to a missing limit or a mistyped figure."""
    if not (long := [shift for shift in plan.shifts if shift.end - shift.start > DAY]):
        return []
    longest = max(long, key=lambda shift: shift.end - shift.start)
    found = msg("Tanker {tanker} works {minutes:duration} in one shift.")
    if len(long) > 1:
        found = msg("Tanker {tanker} works {minutes:duration} in one shift, and {more} more shifts last over a day.")
    found = found.format(tanker=longest.tanker.code, minutes=longest.end - longest.start, more=len(long) - 1)
    return [sentences(found, msg("Give tankers a Shift end or Max hours, and check positions and payloads."))]
