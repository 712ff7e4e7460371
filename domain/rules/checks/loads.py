"""What a trip may carry (rules 1, 2 and 5), and how many stops it may make (rule 12)."""

import math
from collections.abc import Iterator

from domain.messages import msg
from domain.model import Breach, Tanker, Trip, Violation
from domain.model.fleet import KG_TOLERANCE, no_limit
from domain.rules.loading import fits_as_loaded

COMPARTMENTS, OVERWEIGHT, NOT_FULL = Breach("compartments"), Breach("overweight"), Breach("not-full")
MAX_STOPS, WRONG_STATION = Breach("max-stops"), Breach("wrong-station")

IMPOSSIBLE_LOADS = COMPARTMENTS, OVERWEIGHT, WRONG_STATION
"""A plan with one of these cannot be released: the fuel does not go in, or goes to the wrong tank."""


def check_trip(tanker: Tanker, trip: Trip) -> Iterator[Violation]:
    if trip.lock and not fits_as_loaded(tanker, [drop for stop in trip.stops for drop in stop.drops]):
        yield Violation(COMPARTMENTS, msg("the locked load no longer fits the compartments"))
    for position, stop in enumerate(trip.stops, 1):
        for drop in stop.drops:
            if drop.compartment is None:
                message = msg("no compartment is left for {product}", product=drop.order.product)
                yield Violation(COMPARTMENTS, message, stop=position, order=drop.order.key)
    if (excess := trip.kg - no_limit(tanker.payload_kg)) > 2 * KG_TOLERANCE:
        yield Violation(OVERWEIGHT, msg("the load is {kg:,} kg over the payload", kg=math.ceil(excess)))
    if tanker.full_loads and trip.litres < tanker.capacity:
        yield Violation(NOT_FULL, msg("leaves {litres:,} l short of full", litres=tanker.capacity - trip.litres))
    if (stops := len(trip.stops)) > no_limit(tanker.max_stops):
        yield Violation(MAX_STOPS, msg("makes {stops} stops; its limit is {most}", stops=stops, most=tanker.max_stops))
