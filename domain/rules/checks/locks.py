"""What the dispatcher has fixed in one plan: locked times, pins, and tankers that are out of service."""

import math
from collections.abc import Iterator

from domain.messages import msg
from domain.model import Breach, Locks, Trip, Violation
from domain.rules.timing import TOLERANCE

LOCKED_TIME, OUT_OF_SERVICE, PINNED = Breach("locked-time"), Breach("out-of-service"), Breach("pinned")


def check_trip(locks: Locks, tanker: str, trip: Trip) -> Iterator[Violation]:
    if trip.lock:
        starts = (trip.load_start, *(stop.start for stop in trip.stops))
        delay = max(now - then for now, then in zip(starts, (trip.lock.load_start, *trip.lock.starts), strict=True))
        if delay > 2 * TOLERANCE:
            message = msg("runs {delay:duration} behind the times that are locked", delay=math.ceil(delay))
            yield Violation(LOCKED_TIME, message)
    elif tanker in locks.out_of_service:
        yield Violation(OUT_OF_SERVICE, msg("the tanker is out of service"))
    for position, stop in enumerate(trip.stops if locks.pins else (), 1):
        for order in (delivery.order for delivery in stop.call):
            if (pin := locks.pins.get(order.key, tanker)) != tanker:
                message = msg("{order} is pinned to {tanker}", order=order.label, tanker=pin)
                yield Violation(PINNED, message, stop=position, order=order.key)
