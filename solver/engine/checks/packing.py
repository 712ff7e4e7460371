"""Compartments. Both of rule 1's cases are one problem: give disjoint sets of compartments to needs."""

from solver.engine.encoding.fleet import KindRecord
from solver.engine.encoding.records import EPS, NONE
from solver.engine.state.links import next_drop
from solver.engine.state.rng import hash64
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel

# Only tankers with a dozen or more unequal compartments get near this; the best packing so far then stands.
MAX_STEPS = 200_000


@kernel
def gather_needs(w: Workspace, trip: int, kind: KindRecord) -> int:
    """Lists what needs compartments of its own: each drop, or each product if the tanker is metered."""
    stops, drops, needs = w.stops, w.drops, w.needs
    count, d = 0, stops[stops[trip].next].drop
    while d != NONE:
        order = w.orders[drops[d].order]
        key = order.product if kind.metered else d
        index = find_need(w, count, key)
        need = needs[index]
        if index == count:
            if count == len(needs) - 1:
                return NONE
            need.key, need.least, need.most, need.density = key, 0, 0, order.density
            need.extra, need.worth, count = 0, 0.0, count + 1
        need.least += least_litres(w, d, kind)
        need.most += drops[d].share + order.extra * kind.full
        need.extra, need.worth = need.extra + order.extra, max(need.worth, order.worth)
        d = next_drop(w, d)
    return count


@kernel
def least_litres(w: Workspace, d: int, kind: KindRecord) -> int:
    """Rule 5: a whole order at the last stop of a full load may be cut."""
    drop = w.drops[d]
    order = w.orders[drop.order]
    if kind.full and drop.share == order.litres and w.stops[w.stops[drop.stop].next].drop == NONE:
        return order.least
    return drop.share


@kernel
def room_to_grow(w: Workspace, trip: int, kind: KindRecord, key: int) -> int:
    """The litres that one need could gain, with the trip's other needs packed as tightly as they go."""
    count = gather_needs(w, trip, kind)
    index = find_need(w, count, key)
    if index == count:
        return w.stops[trip].spare
    own = w.needs[index].most
    w.needs[index].most = w.needs[count - 1].most
    return spare_litres(w, kind, count - 1) - own


@kernel
def spare_litres(w: Workspace, kind: KindRecord, count: int) -> int:
    """The most litres of compartments that can stay empty with all needs met, or NONE if they do not fit."""
    if count == 0:
        return kind.capacity
    key = hash64(2**40 + kind.first_subset) >> 6  # shifted, so that the sum cannot overflow
    for index in range(count):
        key += hash64(w.needs[index].most) >> 6
    known = w.packings[key & (len(w.packings) - 1)]
    if known.key != key:
        known.key, known.spare = key, _tightest(w, kind, count)
    return known.spare


@kernel
def _tightest(w: Workspace, kind: KindRecord, count: int) -> int:
    needs, subsets = w.needs, w.subsets
    for index in range(1, count):
        while index > 0 and needs[index - 1].most < needs[index].most:
            needs[index - 1].most, needs[index].most = needs[index].most, needs[index - 1].most
            index -= 1
    after = 0
    for index in range(count - 1, -1, -1):
        needs[index].after = after
        after += needs[index].most

    best, used, free, depth = kind.capacity + 1, 0, kind.all_counts, 0
    at = first_subset_from(w, kind, needs[0].most)
    for _ in range(MAX_STEPS):
        need = needs[depth]
        if at == kind.end_subset or used + subsets[at].litres + need.after >= best:
            if depth == 0:
                break
            depth -= 1
            at = needs[depth].subset
            used, free = used - subsets[at].litres, free + subsets[at].counts
        elif subsets[at].litres - subsets[at].smallest < need.most and are_free(kind, free, subsets[at].counts):
            if depth == count - 1:
                best = used + subsets[at].litres
            else:
                need.subset = at
                used, free, depth = used + subsets[at].litres, free - subsets[at].counts, depth + 1
                at = first_subset_from(w, kind, needs[depth].most) - 1
        at += 1
    return kind.capacity - best


@kernel
def fill_load(w: Workspace, trip: int, kind: KindRecord) -> bool:
    """Cuts a Full loads trip's drops so that it is as full as it can be. False if even the least won't fit.

    A trip may be short of full while it is being built, but only in ways that more orders can put right.
    """
    count = gather_needs(w, trip, kind)
    if count == NONE or not _fullest(w, kind, count):
        return False
    drops, d = w.drops, w.stops[w.stops[trip].next].drop
    while d != NONE:
        # Drops are kept with the higher priority first, so those are the last to be cut.
        need = w.needs[find_need(w, count, w.orders[drops[d].order].product if kind.metered else d)]
        least = least_litres(w, d, kind)
        extra = min(drops[d].share + w.orders[drops[d].order].extra - least, need.litres - need.least)
        drops[d].litres = least + extra
        need.litres -= extra
        d = next_drop(w, d)
    return True


@kernel
def _fullest(w: Workspace, kind: KindRecord, count: int) -> bool:
    needs, subsets = w.needs, w.subsets
    after, ideal = 0, 0
    for index in range(count - 1, -1, -1):
        needs[index].after = after
        after, ideal = after + needs[index].least, ideal + needs[index].most
    ideal = min(ideal, kind.capacity)

    best, used, free, depth = 0, 0, kind.all_counts, 0
    at = first_subset_from(w, kind, needs[0].least)
    for _ in range(MAX_STEPS):
        need = needs[depth]
        exhausted = at == kind.end_subset or used + subsets[at].litres + need.after > kind.capacity
        if exhausted or (not kind.metered and subsets[at].litres > need.most):
            if depth == 0:
                break
            depth -= 1
            at = needs[depth].subset
            used, free = used - subsets[at].litres, free + subsets[at].counts
        elif subsets[at].litres - subsets[at].smallest < need.most and are_free(kind, free, subsets[at].counts):
            need.subset = at
            if depth < count - 1:
                used, free, depth = used + subsets[at].litres, free - subsets[at].counts, depth + 1
                at = first_subset_from(w, kind, needs[depth].least) - 1
            else:
                best = _keep_if_fuller(w, kind, count, best)
                if best == ideal:
                    break
        at += 1
    return best > 0


@kernel
def _keep_if_fuller(w: Workspace, kind: KindRecord, count: int, best: int) -> int:
    needs = w.needs
    litres, kg = 0, 0.0
    for index in range(count):
        amount = min(needs[index].most, w.subsets[needs[index].subset].litres)
        litres, kg = litres + amount, kg + amount * needs[index].density
    if litres <= best or kg > kind.payload + EPS:
        return best
    for index in range(count):
        needs[index].litres = min(needs[index].most, w.subsets[needs[index].subset].litres)
    return litres


@kernel
def first_subset_from(w: Workspace, kind: KindRecord, litres: int) -> int:
    """The smallest set of compartments that holds the litres; past the last if none does."""
    low, high = kind.first_subset, kind.end_subset
    while low < high:
        middle = (low + high) >> 1
        if w.subsets[middle].litres < litres:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def are_free(kind: KindRecord, free: int, wanted: int) -> bool:
    """A count that runs short borrows its guard bit, so one subtraction compares every size."""
    return ((free | kind.guard) - wanted) & kind.guard == kind.guard


@kernel
def find_need(w: Workspace, count: int, key: int) -> int:
    index = 0
    while index < count and w.needs[index].key != key:
        index += 1
    return index
