"""What is to be had at a depot, at what price, and how much of it (rules 6 and 14)."""

from solver.engine.encoding.fleet import KindRecord
from solver.engine.encoding.records import INF, NO_LIMIT, NONE, OrderRecord
from solver.engine.state.bookings import count_lifted
from solver.engine.state.links import next_drop
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel


@kernel
def price_at(w: Workspace, order: OrderRecord, depot: int) -> float:
    """Of a litre; INF if the order cannot be loaded there."""
    return w.prices[depot, order.product] if order.depot in (NONE, depot) else INF


@kernel
def limit_at(w: Workspace, order: OrderRecord, depot: int, kind: KindRecord) -> int:
    """Its place in `allowance`."""
    first = w.limits[depot, order.product]
    return NO_LIMIT if first == NO_LIMIT else int(first + kind.day)


@kernel
def measure_supply(w: Workspace, loading: int, kind: KindRecord) -> float:
    """Counts a trip's load against the limits, and returns its price, or INF if the depot cannot give it."""
    trip = w.stops[loading]
    cost, d = 0.0, w.stops[trip.next].drop
    while d != NONE:
        drop = w.drops[d]
        order = w.orders[drop.order]
        cost += drop.litres * price_at(w, order, trip.place)
        count_lifted(w, drop, limit_at(w, order, trip.place, kind), drop.litres)
        d = next_drop(w, d)
    d = w.stops[trip.next].drop
    while d != NONE:
        if w.allowance[w.drops[d].limit] < 0:
            return INF
        d = next_drop(w, d)
    return INF if w.is_barred[trip.place] and not w.shifts[trip.shift].is_frozen else cost
