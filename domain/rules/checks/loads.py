"""What a trip may carry (rules 1, 2, 5 and 17), and how many stops it may make (rule 12)."""

import math
from collections.abc import Iterator

from domain.messages import msg
from domain.model import Breach, Drop, Tanker, Trip, Violation
from domain.model.fleet import KG_TOLERANCE, no_limit
from domain.rules.checks.supply import NO_SUPPLY
from domain.rules.loading import fits_as_loaded
from domain.rules.surge import is_steady

COMPARTMENTS, OVERWEIGHT, NOT_FULL = Breach("compartments"), Breach("overweight"), Breach("not-full")
MAX_STOPS, WRONG_STATION = Breach("max-stops"), Breach("wrong-station")
CARRIES, SURGE = Breach("carries"), Breach("surge")

IMPOSSIBLE_LOADS = COMPARTMENTS, OVERWEIGHT, WRONG_STATION, CARRIES, SURGE, NO_SUPPLY
"""A plan with one of these cannot be released: the fuel is not there, cannot ride so, or goes to the wrong tank."""


def check_trip(tanker: Tanker, trip: Trip) -> Iterator[Violation]:
    if trip.lock and not fits_as_loaded(tanker, [drop for stop in trip.stops for drop in stop.drops]):
        yield Violation(COMPARTMENTS, msg("the locked load no longer fits the compartments"))
    for position, stop in enumerate(trip.stops, 1):
        for drop in stop.drops:
            if drop.compartment is None:
                message = msg("no compartment is left for {product}", product=drop.order.product)
                yield Violation(COMPARTMENTS, message, stop=position, order=drop.order.key)
    if (tanker.carries or tanker.surging) and not (trip.lock and trip.lock.is_cut_short):
        yield from _check_compartments(tanker, trip)
    if (excess := trip.kg - no_limit(tanker.payload_kg)) > 2 * KG_TOLERANCE:
        yield Violation(OVERWEIGHT, msg("the load is {kg:,} kg over the payload", kg=math.ceil(excess)))
    if tanker.full_loads and trip.litres < tanker.capacity and not (trip.lock and trip.lock.is_cut_short):
        yield Violation(NOT_FULL, msg("leaves {litres:,} l short of full", litres=tanker.capacity - trip.litres))
    if (stops := len(trip.stops)) > no_limit(tanker.max_stops):
        yield Violation(MAX_STOPS, msg("makes {stops} stops; its limit is {most}", stops=stops, most=tanker.max_stops))


def _check_compartments(tanker: Tanker, trip: Trip) -> Iterator[Violation]:
    for position, stop in enumerate(trip.stops, 1):
        for order, number in {d.order: d.compartment for d in stop.drops if _is_misplaced(tanker, d)}.items():
            message = msg("compartment {number} may not carry {product}", number=number)
            if not tanker.room_for(order.product):
                message = msg("may not carry {product}")
            yield Violation(CARRIES, message.format(product=order.product), stop=position, order=order.key)
    for at in tanker.surging:
        drops = [sum(drop.litres for drop in stop.drops if drop.compartment == at + 1) for stop in trip.stops]
        size, levels = tanker.compartments[at], (sum(drops[leg:]) for leg in range(len(drops)))
        if level := next((level for level in levels if not is_steady(size, level)), 0):
            message = msg(
                "compartment {number} would travel {share}% full; unbaffled, it may not be between 20 and 80%"
            )
            yield Violation(SURGE, message.format(number=at + 1, share=min(max(round(100 * level / size), 21), 79)))


def _is_misplaced(tanker: Tanker, drop: Drop) -> bool:
    is_known = drop.compartment is not None and drop.compartment <= len(tanker.compartments)
    return is_known and (drop.compartment or 0) - 1 not in tanker.compartments_for(drop.order.product)
