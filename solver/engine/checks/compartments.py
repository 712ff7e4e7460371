"""Rule 17, for tankers whose compartments differ in more than size. `domain.rules.surge` explains the pouring."""

from solver.engine.checks.packing import MAX_STEPS, find_need
from solver.engine.encoding.fleet import KindRecord
from solver.engine.encoding.records import NONE
from solver.engine.state.links import next_drop
from solver.engine.state.rng import hash64
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel


@kernel
def keeps_compartment_rules(w: Workspace, trip: int, kind: KindRecord) -> bool:
    """For a load that fits by size."""
    needs, count, d = w.needs, 0, w.stops[w.stops[trip].next].drop
    while d != NONE:
        drop = w.drops[d]
        product = w.orders[drop.order].product
        index = find_need(w, count, product if kind.metered else d)
        need = needs[index]
        if index == count:
            need.key, need.allowed = product if kind.metered else d, w.compartments_for[kind.layout, product]
            need.most, need.stops, need.stop, count = 0, 0, NONE, count + 1
        if need.stop != drop.stop:
            w.amounts[index, need.stops], need.stop, need.stops = 0, drop.stop, need.stops + 1
        w.amounts[index, need.stops - 1] += drop.litres
        need.most += drop.litres
        d = next_drop(w, d)

    key, after = hash64(2**41 + kind.layout) >> 6, 0
    for index in range(count - 1, -1, -1):
        own = hash64(needs[index].allowed)
        for stop in range(needs[index].stops):
            own = hash64(own ^ w.amounts[index, stop])
        needs[index].after, after, key = after, after + needs[index].most, key + (own >> 6)
    known = w.packings[key & (len(w.packings) - 1)]
    if known.key != key:
        known.key, known.spare = key, 0 if _can_pack(w, kind, count) else NONE
    return known.spare != NONE


@kernel
def most_litres(w: Workspace, kind: KindRecord, product: int, litres: int) -> int:
    """The most of these litres that the empty tanker can take to one stop."""
    allowed = w.compartments_for[kind.layout, product]
    surging, best, high = allowed & kind.surging, 0, 0
    while True:
        least, most = 0, 0
        for at in range(kind.compartments):
            size = w.sizes[kind.layout, at] * (allowed >> at & 1)
            least += (size - size // 5) * (high >> at & 1)
            most += size // 5 if (surging & ~high) >> at & 1 else size
        best = max(best, min(most, litres) if least <= litres else 0)
        high = (high - surging) & surging
        if high == 0:
            return best


@kernel
def _can_pack(w: Workspace, kind: KindRecord, count: int) -> bool:
    """Gives each need in turn a set of the free compartments, as a bit mask."""
    needs, depth, taken = w.needs, 0, 0
    free, room = (1 << kind.compartments) - 1, kind.capacity
    for _ in range(MAX_STEPS):
        need = needs[depth]
        usable, is_last = free & need.allowed, depth == count - 1
        taken = usable if is_last and taken == 0 else (taken - usable) & usable
        if taken == 0:
            if depth == 0:
                return False
            depth -= 1
            taken = needs[depth].subset
            free, room = free | taken, room + needs[depth].litres
        elif not (taken & kind.twins) >> 1 & free & ~taken:  # of equal compartments, the first are taken first
            litres, sure, least_sure = _room_in(w, kind, taken)
            is_needed = is_last or sure - least_sure < need.most
            fits = is_needed and need.most <= litres <= room - need.after
            if fits and (sure >= need.most or _is_steady(w, kind, depth, taken)):
                if is_last:
                    return True
                need.subset, need.litres = taken, litres
                free, room, depth, taken = free & ~taken, room - litres, depth + 1, 0
    return False


@kernel
def _room_in(w: Workspace, kind: KindRecord, taken: int) -> tuple[int, int, int]:
    """Their litres; how many they hold whatever the stops; and the least that one of them adds to that."""
    litres, sure, least = 0, 0, kind.capacity
    for at in range(kind.compartments):
        if taken >> at & 1:
            size = w.sizes[kind.layout, at]
            own = size // 5 if kind.surging >> at & 1 else size
            litres, sure, least = litres + size, sure + own, min(least, own)
    return litres, sure, least


@kernel
def _is_steady(w: Workspace, kind: KindRecord, n: int, taken: int) -> bool:
    """Tries each stop at which each large compartment might fall to its bottom fifth."""
    falls, stops, count, small = w.falls, w.needs[n].stops, 0, 0
    for at in range(kind.compartments):
        size = w.sizes[kind.layout, at] * (taken >> at & 1)
        if (taken & kind.surging) >> at & 1:
            falls[count].fifth, falls[count].middle, falls[count].stop = size // 5, size - 2 * (size // 5), NONE
            count += 1
        else:
            small += size
    while True:
        index = 0
        while index < count:
            fall = falls[index]
            fall.stop += 1
            while fall.stop < stops and w.amounts[n, fall.stop] < fall.middle:
                fall.stop += 1
            if fall.stop < stops:
                break
            fall.stop, index = NONE, index + 1
        if index == count:
            return False
        if _can_pour(w, n, count, small):
            return True


@kernel
def _can_pour(w: Workspace, n: int, count: int, free: int) -> bool:
    falls = w.falls
    for index in range(count):
        falls[index].bottom = falls[index].fifth
        free += falls[index].fifth if falls[index].stop == NONE else 0
    for stop in range(w.needs[n].stops - 1, -1, -1):
        short = w.amounts[n, stop]
        for index in range(count):
            if falls[index].stop == stop:
                short, free = short - falls[index].middle, free + falls[index].fifth
        if short < 0:
            return False
        for when in range(stop, -1, -1):
            for index in range(count):
                fall = falls[index]
                if fall.stop == when:
                    litres = min(short, fall.bottom)
                    short, fall.bottom = short - litres, fall.bottom - litres
                    if when == stop and fall.bottom:
                        return False
        free -= short
        if free < 0:
            return False
    return True
