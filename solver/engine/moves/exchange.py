"""Moves whole trips between shifts. Fuel trips are short, and order by order they would rarely move."""

from solver.engine.checks.estimate import added_cost
from solver.engine.checks.measure import measure
from solver.engine.checks.packing import gather_needs, spare_litres
from solver.engine.encoding.records import INF, NONE
from solver.engine.moves.ruin import neighbour, some_drop
from solver.engine.moves.terminals import suit_depots, try_another_depot
from solver.engine.state.journal import save_shift
from solver.engine.state.links import cut_out, splice_trips
from solver.engine.state.rng import random_below, uniform
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel

UNCHANGED, CHANGED, BROKEN = range(3)
UNFILTERED_CHANCE = 0.1  # where the estimate may be too high
# Tuned, cumulative chances. What is swapped: whole shifts, their rests, two trips, or else one trip is moved.
WHOLE, RESTS, TWO_TRIPS = 0.2, 0.4, 0.7
# With whom: the same shift, an idle one of any depot, one of this depot, a neighbour's, or else any order's.
SAME, ANY_IDLE, HOME_IDLE, NEARBY_SHIFT = 0.02, 0.04, 0.22, 0.97
# For tankers that roam: that a trip only changes its depot, and that exchanged trips keep theirs.
DEPOT_CHANCE, KEEP_DEPOTS_CHANCE = 0.1, 0.3


@kernel
def exchange_trips(w: Workspace, seed: int, most: float) -> int:
    """Swaps a run of the seed's shift with a run, perhaps empty, of another, unless that must add `most` or more."""
    stops = w.stops
    d = some_drop(w, seed)
    if d == NONE:
        return UNCHANGED
    first, a = stops[w.drops[d].stop].trip, stops[w.drops[d].stop].shift
    if w.kinds[w.shifts[a].kind].roams and uniform(w) < DEPOT_CHANCE:
        return CHANGED if try_another_depot(w, first) else BROKEN
    b = _partner(w, seed, a)
    if b == NONE or w.shifts[b].is_frozen:
        return UNCHANGED
    last, other_first, other_last = stops[first].last, NONE, NONE
    after = _some_boundary(w, b)
    choice = uniform(w)
    if a == b:
        if after in (stops[first].prev, last):
            return UNCHANGED
    elif choice < WHOLE:
        first, last, after = stops[a].next, stops[a].prev, b
        other_first, other_last = stops[b].next, stops[b].prev
    elif choice < RESTS:
        last, other_first, other_last = stops[a].prev, stops[after].next, stops[b].prev
    elif choice < TWO_TRIPS and stops[after].next != b:
        other_first = stops[after].next
        other_last = stops[other_first].last
    if other_first == b:
        other_first = other_last = NONE
    if not _is_worth_trying(w, first, last, after, other_first, other_last, most):
        return UNCHANGED

    save_shift(w, a)
    save_shift(w, b)
    place = stops[first].prev
    cut_out(w, first, last)
    if other_first != NONE:
        cut_out(w, other_first, other_last)
    # Measuring a shift reads its tanker's other shifts, so those must never be in between states.
    same_tanker = a != b and w.shifts[a].first_of_tanker == w.shifts[b].first_of_tanker
    if same_tanker and not measure(w, a):
        return BROKEN
    may_keep = w.setup[0].roams != 0 and uniform(w) < KEEP_DEPOTS_CHANCE
    splice_trips(w, first, last, after)
    suit_depots(w, b, may_keep)
    if not measure(w, b):
        return BROKEN
    if other_first != NONE:
        splice_trips(w, other_first, other_last, place)
    if a == b:
        return CHANGED
    suit_depots(w, a, may_keep)
    return CHANGED if measure(w, a) else BROKEN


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
def _is_worth_trying(
    w: Workspace, first: int, last: int, after: int, other_first: int, other_last: int, most: float
) -> bool:
    stops = w.stops
    a, b = stops[first].shift, stops[after].shift
    one, other = w.kinds[w.shifts[a].kind], w.kinds[w.shifts[b].kind]
    if not (_may_take(w, b, first, last, False) and _may_take(w, a, other_first, other_last, False)):
        return False
    before, following, resume = (
        stops[first].prev,
        stops[last].next,
        stops[after if other_first == NONE else other_last].next,
    )
    if before == following and after == resume and w.shifts[a].kind == w.shifts[b].kind and not one.may_overlap:
        return False  # equal tankers would swap all their work
    # The estimate knows nothing of other depots, other days' windows, or filling up.
    is_unsure = one.roams or other.roams or one.day != other.day or w.setup[0].must_fill
    if a == b or (is_unsure and uniform(w) < UNFILTERED_CHANCE):
        return True
    cost = added_cost(w, after, resume, first, last)
    if cost == INF or cost + added_cost(w, before, following, other_first, other_last) >= most:
        return False
    return _may_take(w, b, first, last, True) and _may_take(w, a, other_first, other_last, True)


@kernel
def _may_take(w: Workspace, s: int, first: int, last: int, packs: bool) -> bool:
    """By volume and weight, and perhaps by compartments, before anything is changed."""
    kind = w.kinds[w.shifts[s].kind]
    while first != NONE and not kind.full:
        trip = w.stops[first]
        if trip.litres > kind.capacity or trip.kg > kind.payload + 1:
            return False
        if packs and kind.first_subset != w.kinds[w.shifts[trip.shift].kind].first_subset:
            needs = gather_needs(w, first, kind)
            if needs == NONE or spare_litres(w, kind, needs) == NONE:
                return False
        first = NONE if trip.last == last else w.stops[trip.last].next
    return True
