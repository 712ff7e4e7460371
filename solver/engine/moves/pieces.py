"""How much of an order to offer a trip, and how a piece compares with the whole."""

import math

from solver.engine.checks.compartments import most_litres
from solver.engine.checks.measure import product_bit
from solver.engine.checks.packing import first_subset_from, room_to_grow
from solver.engine.encoding.fleet import KindRecord
from solver.engine.encoding.records import EPS, NONE, OrderRecord, StopRecord
from solver.engine.state.rng import random_below, uniform
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel

# Chances, when a piece is sized for a full load: that it leaves the other drops uncut, that it fills compartments
# exactly even with a meter, and that it is then the largest that does. Any one rule would miss some full loads.
UNCUT_CHANCE, EXACT_CHANCE, LARGEST_CHANCE = 0.7, 0.3, 0.7


@kernel
def litres_for_trip(w: Workspace, o: int, wanted: int, divisible: bool, loading: int, own: int, stock: int) -> int:
    """How much of the order the trip can take; 0 if none, or not all of one that must stay whole."""
    trip, order = w.stops[loading], w.orders[o]
    kind = w.kinds[w.shifts[trip.shift].kind]
    if kind.full:
        room = kind.capacity - trip.min_litres
        if divisible and trip.max_litres < kind.capacity and uniform(w) < UNCUT_CHANCE:
            room = kind.capacity - trip.max_litres
        return litres_for_room(w, order, kind, wanted, divisible, min(room, stock))
    kg = trip.kg * trip.min_litres / trip.litres if kind.sizes_drops else trip.kg
    room = int(min(kind.capacity - trip.min_litres, stock, (kind.payload + EPS - kg) / order.density))
    if room > trip.spare and (divisible or trip.spare < wanted <= room):
        if not kind.metered:
            room = min(room, trip.spare if own == NONE else room_to_grow(w, loading, kind, own))
        elif not trip.products & product_bit(order.product):
            room = trip.spare
        elif trip.product != order.product:
            room = min(room, room_to_grow(w, loading, kind, order.product))
    return litres_for_room(w, order, kind, wanted, divisible, room)


@kernel
def litres_for_room(w: Workspace, order: OrderRecord, kind: KindRecord, wanted: int, divisible: bool, room: int) -> int:
    if not divisible:
        least = order.least if kind.full and wanted == order.litres else wanted
        return wanted if least <= room else 0
    litres = max(0, min(wanted, room))
    if kind.layout != NONE:
        litres = most_litres(w, kind, order.product, litres)
    if kind.full and (not kind.metered or uniform(w) < EXACT_CHANCE):
        count = first_subset_from(w, kind, litres + 1) - kind.first_subset
        if count == 0:
            return litres if kind.metered else 0
        chosen = count - 1 if uniform(w) < LARGEST_CHANCE else random_below(w, count)
        return w.subsets[kind.first_subset + chosen].litres
    return litres


@kernel
def fits_full_load(order: OrderRecord, kind: KindRecord, trip: StopRecord, litres: int, is_last: bool) -> bool:
    if is_last and not order.extra:
        return trip.max_litres + (order.least if litres == order.litres else litres) <= kind.capacity
    return trip.min_litres + litres <= kind.capacity


@kernel
def rate_piece(w: Workspace, order: OrderRecord, wanted: int, litres: int) -> tuple[float, float]:
    """A factor and a term that make the cost of a piece comparable with the cost of the whole."""
    if litres == wanted:
        return 1.0, 0.0
    setup = w.setup[0]
    if w.strategy[0].by_litre:
        return wanted / litres, setup.per_stop * wanted / litres
    trips = math.ceil((wanted - litres) / setup.largest) - litres / wanted / 8  # for the rest; a larger piece wins ties
    return 1.0, (order.cost_alone + setup.per_stop) * trips
