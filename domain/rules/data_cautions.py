"""Figures that a plan rests on, and that are missing or cannot be right."""

import statistics
from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from functools import lru_cache

from domain.distances.impossible import impossible_legs
from domain.messages import Message, msg, msg_n, sentences, some
from domain.model import Depot, Distances, Order, Plan, Problem, Shift, Station, Tables, Tanker

_NOTE = "dismissed cautions"
_NAMED = 3
_MANY_LOADS, _ABSURD_LOADS = 12, 50
_FEW_LITRES = 60  # as many m³ fill the largest tanker


class Caution(StrEnum):
    """The values are stored."""

    LOADING = "loading"
    UNLOADING = "unloading"
    SHIFT_END = "shift-end"
    IMPOSSIBLE = "impossible"


def with_dismissed(tables: Tables, kinds: Iterable[Caution]) -> Tables:
    return tables.with_notes({_NOTE: " ".join(sorted({*_dismissed(tables), *kinds}))})


def _dismissed(tables: Tables) -> list[str]:
    return tables.remembered.get(_NOTE, "").split()


def has_endless_shift(tanker: Tanker) -> bool:
    return tanker.shift_end is None and tanker.max_hours is None


def missing_figures(shifts: Sequence[Shift], tables: Tables) -> dict[Caution, Message]:
    """The blanks that make their times unreal. Either of Stop minutes and Pump rate gives a stop its time."""
    unpumped = (trip for shift in shifts if shift.tanker.pump_rate is None for trip in shift.trips)
    found = (
        (
            Caution.LOADING,
            msg("Loading takes no time at {codes} (no Loading minutes)."),
            {trip.depot.code for shift in shifts for trip in shift.trips if not trip.depot.loading_minutes},
        ),
        (
            Caution.UNLOADING,
            msg("Unloading takes no time at {codes} (no Stop minutes or Pump rate)."),
            {stop.station.code for trip in unpumped for stop in trip.stops if not stop.station.stop_minutes},
        ),
        (
            Caution.SHIFT_END,
            msg("The working day has no end for {codes} (no Shift end or Max hours)."),
            {shift.tanker.code for shift in shifts if has_endless_shift(shift.tanker)},
        ),
    )
    return {
        kind: text.format(codes=some(sorted(codes), _NAMED))
        for kind, text, codes in found
        if codes and kind not in _dismissed(tables)
    }


def rough_positions(plan: Plan, with_remedy: bool = True) -> list[Message]:
    """The plan's own copies of the places count, since its km and the sheets' links to maps come from those."""
    places = (*(trip.depot for trip in plan.trips), *(stop.station for stop in plan.stops))
    if not (codes := sorted({place.code for place in places if place.is_rough})):
        return []
    cause = msg_n(
        "The position of {codes} is only rough, so km and times may be off.",
        "The positions of {count:,} places are only rough, so km and times may be off: {codes}.",
        len(codes),
        codes=some(codes, _NAMED),
    )
    return [sentences(cause, msg("Correct this on the map under Stations.") if with_remedy else None)]


def impossible_figures(plan: Plan, tables: Tables) -> list[Message]:
    """Among its orders, and the legs that it could use. Slow the first time for a large table of distances."""
    if Caution.IMPOSSIBLE in _dismissed(tables):
        return []
    depots = {code for tanker in plan.fleet for code in (tanker.depot, *tanker.loads_at)}
    stations = {order.station for order in plan.orders}
    legs = _impossible_legs(
        tables.distances,
        tuple(depot for depot in tables.depots if depot.code in depots),
        tuple(station for station in tables.stations if station.code in stations),
    )
    return [*_absurd_orders(plan), *legs]


@lru_cache(maxsize=1)  # the board, the release and the Day summary ask about the same plan
def _impossible_legs(distances: Distances, depots: tuple[Depot, ...], stations: tuple[Station, ...]) -> list[Message]:
    problem = Problem(Tables(depots=depots, stations=stations, distances=distances))
    problem.places = *depots, *stations
    return impossible_legs(problem) if len(distances) else []


def _absurd_orders(plan: Plan) -> Iterator[Message]:
    if not (plan.orders and plan.fleet):
        return
    sizes = [tanker.capacity for tanker in plan.fleet]
    usual = statistics.median_low(order.litres for order in plan.orders)
    # An office whose orders are all large, or whose tankers are all small, is given more room.
    most = _MANY_LOADS * max(sizes)
    if len(plan.orders) > 1:
        most = min(max(most, 10 * usual), _ABSURD_LOADS * max(sizes))
    if huge := [order for order in plan.orders if order.litres > most]:
        yield msg_n(
            "An order is for {loads:,} tanker loads: {orders}. Check the figure and its unit.",
            "{count:,} orders are for up to {loads:,} tanker loads: {orders}. Check the figures and their unit.",
            len(huge),
            orders=_listed(huge),
            loads=round(max(order.litres for order in huge) / max(sizes)),
        )
    few = min(_FEW_LITRES, min(sizes) / 100)
    if 200 * usual > min(sizes):  # else they all look like m³
        few = min(few, usual / 20)
    if tiny := [order for order in plan.orders if order.litres <= few]:
        yield msg_n(
            "An order is for only a few litres: {orders}. If m³ are meant, correct it.",
            "{count:,} orders are for only a few litres: {orders}. If m³ are meant, correct them.",
            len(tiny),
            orders=_listed(tiny),
        )


def _listed(orders: Iterable[Order]) -> Message:
    return some((msg("{order} for {litres:,} l", litres=order.litres, order=order.label) for order in orders), _NAMED)
