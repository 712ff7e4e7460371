"""When the selected stop or order may be delivered."""

import datetime as dt
import math
from dataclasses import dataclass
from itertools import takewhile

from domain.editing.plan_refs import PlanRef
from domain.editing.selection import orders_at, stop_at
from domain.model import OpeningHours, Order, Plan, ShiftId, TimeSpan


@dataclass(frozen=True)
class DeliveryWindow:
    shift_id: ShiftId | None  # the row that it is drawn on; None for all of them
    orders: tuple[Order, ...]
    hours: OpeningHours

    def span(self, day: dt.date) -> TimeSpan | None:
        """When all its orders allow the stop to start, in this day's minutes. None if they never do."""
        if any(not order.has_window and not order.is_for(day) for order in self.orders):
            return None
        opens, closes = zip(*(order.window(day) for order in self.orders), strict=True)
        return (max(opens), min(closes)) if max(opens) <= min(closes) else None

    def openings(self, day: dt.date, within: TimeSpan) -> list[TimeSpan]:
        """The station's hours; none if it never closes."""
        spans = takewhile(lambda span: span[0] < within[1], self.hours.spans(day, within[0]))
        return [span for span in spans if span[1] < math.inf]


def window_of(plan: Plan, ref: PlanRef | None) -> DeliveryWindow | None:
    if ref is None:
        return None
    if stop := stop_at(plan, ref):
        orders = tuple(drop.order for drop in stop.drops)
        return DeliveryWindow(
            ref.shift_id, tuple(o for o in orders if o.key == ref.order) or orders, stop.station.hours
        )
    if ref.shift_id is None and (found := orders_at(plan, ref)):
        stations = (*(each.station for each in plan.unserved), *(stop.station for stop in plan.stops))
        hours = (station.hours for station in stations if station.code == found[0].station)
        return DeliveryWindow(None, (found[0],), next(hours, OpeningHours()))
    return None
