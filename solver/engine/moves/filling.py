"""Full loads and Min trips: the only two reasons to carry an optional order."""

from solver.engine.checks.measure import measure
from solver.engine.encoding.records import INF, NONE, NORMAL, NOW, OPTIONAL
from solver.engine.moves.candidates import clear_candidates
from solver.engine.moves.insertion import has_free_drop, is_short, place_demand, take_best
from solver.engine.moves.new_trips import scan_new_trips
from solver.engine.moves.scans import scan_trip
from solver.engine.state.journal import recount, save_shift
from solver.engine.state.links import JOIN, NEW_STOP, add_drop, next_drop, release_drop, release_trip
from solver.engine.state.rng import random_below, uniform
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel

OPTIONALS_TRIED = 64  # orders for one gap, so that a long list of them does not slow each step
MOST_NOISE, BONUS_NOISE = 4, 20  # a score is scaled by up to 1 + the first, and gains `cost_alone` over the second


@kernel
def complete_loads(w: Workspace) -> bool:
    """Leaves every changed trip full if it must be, and free of needless optional orders. False if it can't."""
    counts = w.counts[0]
    if w.tally[NOW].trips_owed and len(w.optionals):
        _meet_min_trips(w)
    given_up = False
    for index in range(len(w.shifts)):
        if index == counts.n_shifts:
            break
        s = w.saved_shift_ids[index]
        trip = w.stops[s].next
        while trip != s:
            while is_short(w, trip) and _add_optional(w, s, trip):
                pass
            following = w.stops[w.stops[trip].last].next
            if is_short(w, trip):
                given_up = True
                release_trip(w, trip)
                if not measure(w, s):
                    return False
            trip = following
    if given_up:
        w.strategy[0].stays_full = 1
        for index in range(counts.n_pending):
            if w.demands[w.pending[index].demand].priority <= NORMAL:
                place_demand(w, w.pending[index].demand)
        w.strategy[0].stays_full = 0
    valid = True
    for index in range(counts.n_shifts if len(w.optionals) else 0):
        valid = valid and _remove_needless(w, w.saved_shift_ids[index])
    return valid


@kernel
def _meet_min_trips(w: Workspace) -> None:
    first = random_below(w, len(w.shifts))
    for index in range(len(w.shifts)):
        s = (first + index) % len(w.shifts)
        while w.shifts[s].trips < w.kinds[w.shifts[s].kind].min_trips and not w.shifts[s].is_frozen:
            if not _add_optional(w, s, NONE):
                if not w.strategy[0].thorough:
                    return
                break


@kernel
def _add_optional(w: Workspace, s: int, trip: int) -> bool:
    """Adds the optional order that fills a trip most cheaply, or with no trip given, begins one with it."""
    counts, k = w.counts[0], w.shifts[s].kind
    gap = w.kinds[k].capacity - (0 if trip == NONE else w.stops[trip].litres)
    noise = uniform(w) * uniform(w) * MOST_NOISE
    w.strategy[0].is_retry = 1
    clear_candidates(w, INF)
    first, tried = random_below(w, len(w.optionals)), 0
    for index in range(len(w.optionals)):
        o = w.optionals[(first + index) % len(w.optionals)]
        order = w.orders[o]
        demand = w.demands[order.demand]
        is_open = demand.left != 0 and demand.chosen in (NONE, o) and not demand.is_frozen
        if not (is_open and w.allowed[o, k] and has_free_drop(w, o)):
            continue
        wanted = order.litres if demand.chosen == NONE else demand.left
        divisible = order.split != 0 and (order.least == order.litres or uniform(w) < 0.5)
        if divisible and not w.kinds[k].full:
            wanted = max(1, wanted // max(1, w.tally[NOW].trips_owed))
        listed = counts.n_candidates
        if trip == NONE:
            scan_new_trips(w, o, wanted, divisible, s)
        else:
            scan_trip(w, o, wanted, divisible, trip, NONE)
        for at in range(listed, counts.n_candidates):
            candidate = w.candidates[at]
            candidate.scale = 1 + noise * uniform(w)
            candidate.scale *= max(1.0, gap / candidate.litres) if w.kinds[k].full else 1.0
            candidate.bonus = noise * uniform(w) * order.cost_alone / BONUS_NOISE
            candidate.score = candidate.score * candidate.scale + candidate.bonus
            candidate.is_final = 1
        tried += 1
        if tried >= OPTIONALS_TRIED and counts.n_candidates:
            break
    return take_best(w) != NONE


@kernel
def _remove_needless(w: Workspace, s: int) -> bool:
    stops, kind = w.stops, w.kinds[w.shifts[s].kind]
    trip = stops[s].next
    while trip != s:
        following = stops[stops[trip].last].next
        optional, drops, d = 0, 0, stops[stops[trip].next].drop
        while d != NONE:
            optional, drops, d = optional + int(is_optional(w, d)), drops + 1, next_drop(w, d)
        if optional == drops and w.shifts[s].trips > kind.min_trips:
            release_trip(w, trip)
            if not measure(w, s):
                return False
        elif optional:
            for skip in range(optional - 1, -1, -1):
                if not _remove_if_needless(w, s, trip, skip):
                    return False
        trip = following
    return True


@kernel
def _remove_if_needless(w: Workspace, s: int, trip: int, skip: int) -> bool:
    """Takes off one of a trip's optional drops if the trip is as good without it."""
    stops, kind = w.stops, w.kinds[w.shifts[s].kind]
    d = _optional_drop(w, trip, skip)
    o, share, at = w.drops[d].order, w.drops[d].share, w.drops[d].stop
    alone = stops[at].drop == d and w.drops[d].next == NONE
    if (alone and stops[trip].stops == 1) or (kind.full and stops[trip].max_litres - share < kind.capacity):
        return True
    before = stops[at].prev
    save_shift(w, s)
    release_drop(w, d)
    if measure(w, s) and not is_short(w, trip):
        return True
    if not kind.full or w.counts[0].n_free < 2:
        return False
    add_drop(w, o, share, NEW_STOP if alone else JOIN, before if alone else at, NONE)
    recount(w, w.orders[o].demand)
    return measure(w, s) and not is_short(w, trip)


@kernel
def _optional_drop(w: Workspace, trip: int, skip: int) -> int:
    d = w.stops[w.stops[trip].next].drop
    while skip or not is_optional(w, d):
        skip, d = skip - int(is_optional(w, d)), next_drop(w, d)
    return d


@kernel
def is_optional(w: Workspace, d: int) -> bool:
    """And free to go by itself."""
    order = w.orders[w.drops[d].order]
    return w.demands[order.demand].priority == OPTIONAL and not order.together
