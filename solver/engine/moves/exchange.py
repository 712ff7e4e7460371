"""Moves whole trips between shifts. Fuel trips are short, and order by order they would rarely move."""

from solver.engine.checks.measure import measure
from solver.engine.encoding.records import NONE
from solver.engine.moves.ruin import neighbour, some_drop
from solver.engine.moves.terminals import suit_depots, try_another_depot
from solver.engine.state.journal import save_shift
from solver.engine.state.links import cut_out, splice_trips
from solver.engine.state.rng import random_below, uniform
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel

# Tuned, cumulative chances. What is swapped: whole shifts, their rests, two trips, or else one trip is moved.
WHOLE, RESTS, TWO_TRIPS = 0.2, 0.4, 0.7
# With whom: the same shift, an idle one of any depot, one of this depot, a neighbour's, or else any order's.
SAME, ANY_IDLE, HOME_IDLE, NEARBY_SHIFT = 0.1, 0.12, 0.3, 0.85
# For tankers that roam: that a trip only changes its depot, and that exchanged trips keep theirs.
DEPOT_CHANCE, KEEP_DEPOTS_CHANCE = 0.1, 0.3


@kernel
def exchange_trips(w: Workspace, seed: int) -> bool:
    """Swaps a run of the seed's shift with a run, perhaps empty, of another. False if nothing valid came."""
    stops = w.stops
    d = some_drop(w, seed)
    if d == NONE:
        return False
    first, a = stops[w.drops[d].stop].trip, stops[w.drops[d].stop].shift
    if w.kinds[w.shifts[a].kind].roams and uniform(w) < DEPOT_CHANCE:
        return try_another_depot(w, first)
    b = _partner(w, seed, a)
    if b == NONE or w.shifts[b].is_frozen:
        return False
    last, other_first, other_last = stops[first].last, NONE, NONE
    after = _some_boundary(w, b)
    choice = uniform(w)
    if a == b:
        if after in (stops[first].prev, last):
            return False
    elif choice < WHOLE:
        first, last, after = stops[a].next, stops[a].prev, b
        other_first, other_last = stops[b].next, stops[b].prev
    elif choice < RESTS:
        last, other_first, other_last = stops[a].prev, stops[after].next, stops[b].prev
    elif choice < TWO_TRIPS and stops[after].next != b:
        other_first = stops[after].next
        other_last = stops[other_first].last
    if other_first == b:
        other_first = NONE
    if not (_may_take(w, b, first, last) and (other_first == NONE or _may_take(w, a, other_first, other_last))):
        return False

    save_shift(w, a)
    save_shift(w, b)
    place = stops[first].prev
    cut_out(w, first, last)
    if other_first != NONE:
        cut_out(w, other_first, other_last)
    # Measuring a shift reads its tanker's other shifts, so those must never be in between states.
    same_tanker = a != b and w.shifts[a].first_of_tanker == w.shifts[b].first_of_tanker
    if same_tanker and not measure(w, a):
        return False
    may_keep = w.setup[0].roams != 0 and uniform(w) < KEEP_DEPOTS_CHANCE
    splice_trips(w, first, last, after)
    suit_depots(w, b, may_keep)
    if not measure(w, b):
        return False
    if other_first != NONE:
        splice_trips(w, other_first, other_last, place)
    if a == b:
        return True
    suit_depots(w, a, may_keep)
    return measure(w, a)


@kernel
def _partner(w: Workspace, seed: int, a: int) -> int:
    choice = uniform(w)
    if choice < SAME:
        return a
    if choice < HOME_IDLE:
        for _ in range(8):
            k = random_below(w, len(w.kinds))
            first, end = w.kinds[k].first_shift + w.working[k], w.kinds[k].end_shift
            if first < end and w.allowed[seed, k] and (w.kinds[k].depot == w.stops[a].place or choice < ANY_IDLE):
                return int(w.by_kind[first + random_below(w, end - first)])
        return NONE
    is_near = choice < NEARBY_SHIFT
    index = random_below(w, w.neighbours.shape[1] if is_near else len(w.orders))
    d = some_drop(w, neighbour(w, seed, index) if is_near else index)
    return NONE if d == NONE else int(w.stops[w.drops[d].stop].shift)


@kernel
def _some_boundary(w: Workspace, s: int) -> int:
    """The shift's anchor, or the last stop of one of its trips."""
    at = s
    for _ in range(random_below(w, w.shifts[s].trips + 1)):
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
