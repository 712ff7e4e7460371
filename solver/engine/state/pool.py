"""Remembers the shifts of good plans, each set of orders once for a kind of tanker, in its cheapest sequence."""

from solver.engine.encoding.records import NONE, Cost
from solver.engine.state.rng import hash64
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel


@kernel
def remember(w: Workspace, s: int, plan_value: Cost) -> None:
    """Not a shift with a piece of an order, which would fit only beside the other pieces."""
    counts, shift = w.counts[0], w.shifts[s]
    if counts.n_pool == len(w.pool) or counts.n_pool_drops + len(w.orders) > len(w.pool_drops):
        counts.n_pool = counts.n_pool_drops = 0  # later plans are mostly the better ones
        for slot in range(len(w.pool_index)):
            w.pool_index[slot] = NONE
    key, at, end = hash64(2**40 + shift.kind), w.stops[s].next, counts.n_pool_drops
    while at != s:
        stop = w.stops[at]
        d, trip = stop.drop, w.stops[stop.trip]
        while d != NONE:
            drop = w.drops[d]
            if drop.share != w.orders[drop.order].litres:
                return
            new = w.pool_drops[end]
            new.order, new.trip, new.stop, new.depot = drop.order, trip.rank, stop.rank, trip.place
            key, end, d = key ^ hash64(drop.order), end + 1, drop.next
        at = stop.next
    slot = key & (len(w.pool_index) - 1)
    while w.pool_index[slot] != NONE and w.pool[w.pool_index[slot]].key != key:
        slot = (slot + 1) & (len(w.pool_index) - 1)
    if w.pool_index[slot] == NONE:
        known = w.pool[counts.n_pool]
        known.key, known.kind, known.first_drop, known.end_drop = key, shift.kind, counts.n_pool_drops, end
        known.value, known.plan_value = shift.value, plan_value
        w.pool_index[slot], counts.n_pool, counts.n_pool_drops = counts.n_pool, counts.n_pool + 1, end
        return
    known = w.pool[w.pool_index[slot]]
    known.plan_value = min(known.plan_value, plan_value)
    if shift.value < known.value:
        known.value = shift.value
        for index in range(known.end_drop - known.first_drop):
            w.pool_drops[known.first_drop + index] = w.pool_drops[counts.n_pool_drops + index]
