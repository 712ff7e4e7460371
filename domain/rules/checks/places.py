"""Where and when a trip may load and unload (rules 6 to 9, 15 and 20)."""

import datetime as dt
import math
from collections.abc import Iterable, Iterator

from domain.messages import Message, msg
from domain.model import Breach, Call, Order, Place, Shift, Stop, TimeSpan, Trip, Violation
from domain.rules.checks.loads import WRONG_STATION
from domain.rules.timing import TOLERANCE

NO_ACCESS, WRONG_DEPOT = Breach("no-access"), Breach("wrong-depot")
DEPOT_CLOSED, STATION_CLOSED = Breach("depot-closed"), Breach("station-closed")
LATE, WRONG_DAY = Breach("late"), Breach("wrong-day")
NO_BAY = Breach("no-bay")


def check_trip(shift: Shift, trip: Trip, calls: tuple[Call, ...], blocked: Iterable[TimeSpan]) -> Iterator[Violation]:
    if any(start + 2 * TOLERANCE < trip.load_start < end - 2 * TOLERANCE for start, end in blocked):
        yield Violation(NO_BAY, msg("loads while every bay at {depot} is taken", depot=trip.depot.label))
    if _is_closed(trip.depot, shift.date, trip.load_start, trip.load_end):
        yield Violation(DEPOT_CLOSED, msg("loads while {depot} is closed", depot=trip.depot.label))
    for position, (stop, call) in enumerate(zip(trip.stops, calls, strict=True), 1):
        station = stop.station
        if not station.allows(shift.tanker):
            yield Violation(NO_ACCESS, msg("may not enter {station}", station=station.label), stop=position)
        if _is_closed(station, shift.date, stop.start, stop.end):
            message = msg("unloads while {station} is closed", station=station.label)
            yield Violation(STATION_CLOSED, message, stop=position)
        for delivery in call:
            for breach, message in _check_order(delivery.order, shift.date, trip, stop):
                yield Violation(breach, message, stop=position, order=delivery.order.key)


def _check_order(order: Order, day: dt.date, trip: Trip, stop: Stop) -> Iterator[tuple[Breach, Message]]:
    if (late := stop.start - order.window(day)[1]) > 2 * TOLERANCE:
        yield LATE, msg("arrives {late:duration} after the window closes", late=math.ceil(late))
    if not order.has_window and not order.is_for(day):
        message = (
            msg("{order} is for {date} to {last}") if order.date < order.last_day else msg("{order} is for {date}")
        )
        yield WRONG_DAY, message.format(order=order.label, date=order.date, last=order.last_day)
    if order.station != stop.station.code:
        yield WRONG_STATION, msg("{order} is for {station}", order=order.label, station=order.station)
    if order.depot not in ("", trip.depot.code):
        yield WRONG_DEPOT, msg("{order} must load at {depot}", order=order.label, depot=order.depot)


def _is_closed(place: Place, day: dt.date, start: float, end: float) -> bool:
    span = next(place.hours.spans(day, start, end - start - 2 * TOLERANCE), None)
    return span is None or span[0] > start + TOLERANCE
