"""When the selected stop or order may be delivered."""

import datetime as dt
import math
from dataclasses import dataclass
from itertools import takewhile

from domain.editing.plan_refs import Spot
from domain.model.hours import OpeningHours, Span
from domain.model.locks import Crew
from domain.model.orders import Order
from domain.model.plan import Plan


@dataclass(frozen=True)
class Window:
    crew: Crew | None  # the row that it is drawn on; None for all of them
    orders: tuple[Order, ...]
    hours: OpeningHours

    def span(self, day: dt.date) -> Span | None:
        """When all its orders allow the stop to start, in this day's minutes. None if they never do."""
        if any(not order.has_window and order.date != day for order in self.orders):
            return None
        opens, closes = zip(*(order.window(day) for order in self.orders), strict=True)
        return (max(opens), min(closes)) if max(opens) <= min(closes) else None

    def openings(self, day: dt.date, within: Span) -> list[Span]:
        """The station's hours; none if it never closes."""
        spans = takewhile(lambda span: span[0] < within[1], self.hours.spans(day, within[0]))
        return [span for span in spans if span[1] < math.inf]


def window_of(plan: Plan, spot: Spot | None) -> Window | None:
    if spot is None:
        return None
    if spot.crew is None:
        order = next((order for order in plan.orders if order.key == spot.order), None) if spot.order else None
        if order is None:
            return None
        station = next((each.station for each in plan.unserved if each.station.code == order.station), None)
        return Window(None, (order,), station.hours if station else OpeningHours())
    shift = plan.by_crew.get(spot.crew)
    if not (shift and spot.trip and spot.stop) or spot.trip > len(shift.trips):
        return None
    stops = shift.trips[spot.trip - 1].stops
    if spot.stop > len(stops):
        return None
    stop = stops[spot.stop - 1]
    orders = tuple(drop.order for drop in stop.drops)
    return Window(spot.crew, tuple(o for o in orders if o.key == spot.order) or orders, stop.station.hours)
