"""Moves whole trips between shifts. Fuel trips are short, and order by order they would rarely move."""

from solver.engine.dice import below, uniform
from solver.engine.jit import kernel
from solver.engine.journal import touch
from solver.engine.links import cut_out, splice_trips
from solver.engine.measure import measure
from solver.engine.records import NONE, Workspace
from solver.engine.ruin import neighbour, some_drop


@kernel
def exchange_trips(w: Workspace, seed: int) -> bool:
    """Swaps a run of the seed's shift with a run, perhaps empty, of another. False if nothing valid came."""
    stops = w.stops
    d = some_drop(w, seed)
    if d == NONE:
        return False
    first, a = stops[w.drops[d].stop].trip, stops[w.drops[d].stop].shift
    b = _partner(w, seed, a)
    if b == NONE or w.shifts[b].is_foreign:
        return False
    last, other_first, other_last = stops[first].last, NONE, NONE
    after = _some_boundary(w, b)
    choice = uniform(w)
    if a == b:
        if after in (stops[first].prev, last):
            return False
    elif choice < 0.2:  # whole shifts
        first, last, after = stops[a].next, stops[a].prev, b
        other_first, other_last = stops[b].next, stops[b].prev
    elif choice < 0.4:  # the rest of each shift
        last, other_first, other_last = stops[a].prev, stops[after].next, stops[b].prev
    elif choice < 0.7 and stops[after].next != b:
        other_first = stops[after].next
        other_last = stops[other_first].last
    if other_first == b:
        other_first = NONE
    if not (_may_take(w, b, first, last) and (other_first == NONE or _may_take(w, a, other_first, other_last))):
        return False

    touch(w, a)
    touch(w, b)
    place = stops[first].prev
    cut_out(w, first, last)
    if other_first != NONE:
        cut_out(w, other_first, other_last)
    # Measuring a shift reads its tanker's other shifts, so those must never be in between states.
    same_tanker = a != b and w.shifts[a].first_of_tanker == w.shifts[b].first_of_tanker
    if same_tanker and not measure(w, a):
        return False
    splice_trips(w, first, last, after)
    if not measure(w, b):
        return False
    if other_first != NONE:
        splice_trips(w, other_first, other_last, place)
    return a == b or measure(w, a)


@kernel
def _partner(w: Workspace, seed: int, a: int) -> int:
    """Another shift that works nearby or anywhere, an idle one, or the same."""
    choice = uniform(w)
    if choice < 0.1:
        return a
    if choice < 0.3:
        for _ in range(8):
            k = below(w, len(w.kinds))
            first, end = w.kinds[k].first_shift + w.working[k], w.kinds[k].end_shift
            if first < end and w.allowed[seed, k] and (w.kinds[k].depot == w.stops[a].place or choice < 0.12):
                return int(w.roster[first + below(w, end - first)])
        return NONE
    other = neighbour(w, seed, below(w, w.neighbours.shape[1])) if choice < 0.85 else below(w, len(w.orders))
    d = some_drop(w, other)
    return NONE if d == NONE else int(w.stops[w.drops[d].stop].shift)


@kernel
def _some_boundary(w: Workspace, s: int) -> int:
    """The shift's anchor, or the last stop of one of its trips."""
    at = s
    for _ in range(below(w, w.shifts[s].trips + 1)):
        at = w.stops[w.stops[at].next].last
    return at


@kernel
def _may_take(w: Workspace, s: int, first: int, last: int) -> bool:
    """A quick look at volume and weight, before anything is changed."""
    kind = w.kinds[w.shifts[s].kind]
    while True:
        trip = w.stops[first]
        if not kind.full and (trip.litres > kind.capacity or trip.kg > kind.payload + 1):
            return False
        if trip.last == last:
            return True
        first = w.stops[trip.last].next
