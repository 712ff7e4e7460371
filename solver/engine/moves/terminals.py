"""Changes where trips load (rule 13). The best depot depends only on the stops on either side, and on the load."""

from solver.engine.checks.measure import measure
from solver.engine.checks.supply import limit_at, price_at
from solver.engine.encoding.fleet import KindRecord
from solver.engine.encoding.records import INF, NONE, NOW
from solver.engine.state.journal import save_shift
from solver.engine.state.links import next_drop, set_depot
from solver.engine.state.rng import random_below
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel


@kernel
def improve_depots(w: Workspace) -> None:
    """On the shifts that this step has changed."""
    for index in range(w.counts[0].n_shifts):
        s = w.saved_shift_ids[index]
        kind, loading = w.kinds[w.shifts[s].kind], w.stops[s].next
        while loading != s and kind.end_depot > kind.first_depot + 1:
            old, value = w.stops[loading].place, w.tally[NOW].value
            new = old if w.stops[loading].is_locked else _cheapest(w, loading, kind, True)
            if new != old:
                set_depot(w, loading, new)
                if not (measure(w, s) and w.tally[NOW].value < value):
                    set_depot(w, loading, old)
                    measure(w, s)
            loading = w.stops[w.stops[loading].last].next


@kernel
def suit_depots(w: Workspace, s: int, may_keep: bool) -> None:
    """After trips have come or gone, and before the shift is measured."""
    kind, loading = w.kinds[w.shifts[s].kind], w.stops[s].next
    while loading != s and kind.roams:
        trip, is_allowed = w.stops[loading], False
        for index in range(kind.first_depot, kind.end_depot):
            is_allowed = is_allowed or w.depots[index] == trip.place
        if not (trip.is_locked or (is_allowed and may_keep)):
            set_depot(w, loading, _cheapest(w, loading, kind, is_allowed))
        loading = w.stops[trip.last].next


@kernel
def try_another_depot(w: Workspace, loading: int) -> bool:
    """A dearer one may free a bay, or the litres of a limit, for a trip that gains more by them."""
    trip = w.stops[loading]
    kind, best, least = w.kinds[w.shifts[trip.shift].kind], trip.place, INF
    for _ in range(1 + (kind.end_depot - kind.first_depot) // 2):
        depot = w.depots[kind.first_depot + random_below(w, kind.end_depot - kind.first_depot)]
        cost = INF if depot == trip.place else _cost_at(w, loading, kind, depot, least)
        if cost < least:
            best, least = depot, cost
    if best == trip.place or trip.is_locked:
        return False
    save_shift(w, trip.shift)
    set_depot(w, loading, best)
    return measure(w, trip.shift)


@kernel
def _cheapest(w: Workspace, loading: int, kind: KindRecord, may_stay: bool) -> int:
    best = w.stops[loading].place if may_stay else w.depots[kind.first_depot]
    least = _cost_at(w, loading, kind, best, INF) - w.setup[0].per_stop
    for index in range(kind.first_depot, kind.end_depot):
        cost = _cost_at(w, loading, kind, w.depots[index], least)
        if cost < least:
            best, least = w.depots[index], cost
    return int(best)


@kernel
def _cost_at(w: Workspace, loading: int, kind: KindRecord, depot: int, bound: float) -> float:
    """Of all that depends on the depot, but for waiting. It may stop adding at the bound."""
    trip = w.stops[loading]
    before, after = w.stops[trip.prev].place, w.stops[trip.next].place
    out = w.km_to[after, depot]
    cost = (w.km[before, depot] + out) * kind.per_km + out * (
        trip.kg if kind.by_weight else trip.litres
    ) * kind.per_haul
    if kind.per_minute:
        cost += (w.minutes[before, depot] + w.places[depot].minutes + w.minutes_to[after, depot]) * kind.per_minute
    d = w.stops[trip.next].drop if w.setup[0].checks_supply else NONE
    while d != NONE and cost < bound:
        drop = w.drops[d]
        order = w.orders[drop.order]
        limit = limit_at(w, order, depot, kind)
        if w.is_barred[depot] or (limit != drop.limit and w.allowance[limit] < drop.litres):
            return INF
        cost, d = cost + drop.litres * price_at(w, order, depot), next_drop(w, d)
    return float(cost)
