"""Where a trip may load, what is to be had there, and how much (rules 13 and 14)."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Iterator

from domain.messages import msg
from domain.model import Breach, Problem, Shift, Tanker, Trip, Violation

LOADS_AT, NO_SUPPLY, DAILY_LIMIT = Breach("loads-at"), Breach("no-supply"), Breach("daily-limit")

Lifted = Counter[tuple[str, str, dt.date]]
"""Litres by depot, product and the date of the shifts."""


def lifted_by(shifts: Iterable[Shift]) -> Lifted:
    litres: Lifted = Counter()
    for shift in shifts:
        for trip in shift.trips:
            for drop in (drop for stop in trip.stops for drop in stop.drops):
                litres[trip.depot.code, drop.order.product, shift.date] += drop.litres
    return litres


def check_trip(problem: Problem, tanker: Tanker, trip: Trip) -> Iterator[Violation]:
    if trip.depot.code not in tanker.loading_depots:
        yield Violation(LOADS_AT, msg("may not load at {depot}", depot=trip.depot.label))
    for position, stop in enumerate(trip.stops if problem.supply else (), 1):
        for order in (delivery.order for delivery in stop.call):
            if not problem.has_product(trip.depot.code, order.product):
                message = msg("{depot} has no {product}", depot=trip.depot.label, product=order.product)
                yield Violation(NO_SUPPLY, message, stop=position, order=order.key)


def check_limits(problem: Problem, lifted: Lifted) -> Iterator[Violation]:
    for (depot, product, day), litres in lifted.items():
        if litres > (limit := problem.daily_limit(depot, product)):
            message = msg("{litres:,} l of {product} are lifted at {depot} on {day:day}; its Daily limit is {most:,} l")
            message = message.format(litres=litres, product=product, depot=problem.depots[depot].label, day=day)
            yield Violation(DAILY_LIMIT, message.format(most=int(limit)), date=day)
