"""Chooses the litres of the proposed orders on a trip: as much worth as its compartments and payload can take."""

from solver.engine.checks.compartments import keeps_compartment_rules
from solver.engine.checks.packing import are_free, find_need, first_subset_from, gather_needs
from solver.engine.checks.supply import measure_supply
from solver.engine.encoding.fleet import KindRecord
from solver.engine.encoding.records import INF, NONE
from solver.engine.state.links import next_drop
from solver.engine.state.rng import hash64
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel

MAX_STEPS = 3000  # the best so far then stands


@kernel
def size_drops(w: Workspace, trip: int, kind: KindRecord) -> None:
    """Where that breaks rule 17 or a Daily limit, or nothing fits, each drop gets its least."""
    first = w.stops[w.stops[trip].next].drop
    key, d = hash64(2**42 + w.shifts[w.stops[trip].shift].kind) >> 12, first
    while d != NONE:
        drop = w.drops[d]
        drop.litres, key, d = drop.share, key + (hash64(d + (drop.share << 24)) >> 12), next_drop(w, d)
    count = gather_needs(w, trip, kind)
    if count == NONE:
        return
    _sort_by_worth(w, count)
    known = w.sizings[key & (len(w.sizings) - 1)]
    if known[0] != key:
        _most_worth(w, kind, count)
        known[0] = key
        for index in range(count):
            known[index + 1] = w.needs[index].litres
    for index in range(count):
        w.needs[index].litres = known[index + 1]
    _share_out(w, first, kind, count)
    is_allowed = kind.layout == NONE or keeps_compartment_rules(w, trip, kind)
    if not is_allowed or (w.setup[0].checks_supply and measure_supply(w, trip, kind) == INF):
        while first != NONE:
            w.drops[first].litres, first = w.drops[first].share, next_drop(w, first)


@kernel
def _sort_by_worth(w: Workspace, count: int) -> None:
    needs = w.needs
    spare = len(needs) - 1
    for index in range(1, count):
        needs[spare] = needs[index]
        new = needs[spare]
        while index > 0 and (needs[index - 1].worth, needs[index - 1].key) < (new.worth, new.key):
            needs[index] = needs[index - 1]
            index -= 1
        needs[index] = new


@kernel
def _most_worth(w: Workspace, kind: KindRecord, count: int) -> None:
    """Sets each need's `litres` to what it gets above its least. The payload goes to the first needs first."""
    needs, subsets = w.needs, w.subsets
    after, kg, hope = 0, kind.payload, 0.0
    for index in range(count - 1, -1, -1):
        need = needs[index]
        need.after, need.hope, need.litres = after, hope, 0
        after, kg, hope = after + need.least, kg - need.least * need.density, hope + need.extra * need.worth
    best, gain, used, free, depth = -1.0, 0.0, 0, kind.all_counts, 0
    at = first_subset_from(w, kind, needs[0].least)
    for _ in range(MAX_STEPS if kg >= 0 else 0):
        need = needs[depth]
        if at == kind.end_subset or used + subsets[at].litres + need.after > kind.capacity:
            if depth == 0:
                return
            depth -= 1
            need = needs[depth]
            at, kg, gain = need.subset, kg + need.tried * need.density, gain - need.tried * need.worth
            used, free = used - subsets[at].litres, free + subsets[at].counts
        elif subsets[at].litres - subsets[at].smallest < need.least + need.extra and are_free(
            kind, free, subsets[at].counts
        ):
            need.tried = int(max(0.0, min(need.extra, subsets[at].litres - need.least, kg / need.density - 1e-6)))
            total, room = gain + need.tried * need.worth, kind.capacity - used - subsets[at].litres - need.after
            if depth == count - 1 and total > best:
                best = total
                for index in range(count):
                    needs[index].litres = needs[index].tried
            elif depth < count - 1 and total + min(need.hope, room * needs[depth + 1].worth) > best:
                need.subset, kg, gain = at, kg - need.tried * need.density, total
                used, free, depth = used + subsets[at].litres, free - subsets[at].counts, depth + 1
                at = first_subset_from(w, kind, needs[depth].least) - 1
        at += 1


@kernel
def _share_out(w: Workspace, first: int, kind: KindRecord, count: int) -> None:
    """Among the drops that share a need, the worthiest first."""
    while True:
        best, most, index, d = NONE, 0.0, 0, first
        while d != NONE:
            drop = w.drops[d]
            order = w.orders[drop.order]
            if order.extra and drop.litres == drop.share and (best == NONE or (order.worth, d) > (most, best)):
                own = find_need(w, count, order.product if kind.metered else d)
                if w.needs[own].litres:
                    best, most, index = d, order.worth, own
            d = next_drop(w, d)
        if best == NONE:
            return
        litres = min(w.needs[index].litres, w.orders[w.drops[best].order].extra)
        w.drops[best].litres += litres
        w.needs[index].litres -= litres
