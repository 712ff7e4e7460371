"""Swaps runs of stops between two trips: their whole tails (2-opt*), or a few stops (CROSS exchange).

Order by order, a long trip would never change its course as a whole. Each swap is first judged in constant time.
"""

from solver.engine.checks.estimate import added_cost
from solver.engine.checks.measure import measure
from solver.engine.encoding.records import EPS, INF, NONE, NOW
from solver.engine.state.journal import has_long_trips, save_shift
from solver.engine.state.links import add_loading, next_drop, swap_runs
from solver.engine.state.rng import random_below, uniform
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import inlined, kernel

TAIL = 2**30  # stops, for a run that ends with its trip
# Tuned, for short trips and for long ones: the chance of swapping tails, and the nearest orders that are tried.
TAIL_CHANCE, LONG_TAIL_CHANCE, NEIGHBOURS, LONG_NEIGHBOURS = 0.2, 0.5, 20, 10
SPLIT_CHANCE = 0.5  # that a tail goes to an idle tanker, where that costs little


@kernel
def cross_near(w: Workspace, seed: int, most: float) -> bool:
    """Makes the first swap with a neighbour's trip whose km add less than `most`. False if none keeps the rules."""
    stops, a = w.stops, w.stop_of[seed]
    if a == NONE:
        return False
    own, others, is_long = TAIL, TAIL, has_long_trips(w)
    if uniform(w) > (LONG_TAIL_CHANCE if is_long else TAIL_CHANCE):
        own, others = 1 + int(uniform(w) ** 2 * 3), random_below(w, 3)
    elif _cost_of_splitting(w, a) < most and uniform(w) < SPLIT_CHANCE:
        return _split(w, a)
    before, b = stops[a].prev, NONE
    for index in range(1, min(1 + (LONG_NEIGHBOURS if is_long else NEIGHBOURS), w.neighbours.shape[1])):
        previous, b = b, w.stop_of[w.neighbours[seed, index]]
        if b != NONE and b != previous and stops[b].shift != stops[a].shift:
            for one, other in (before, b), (a if own == TAIL else before, stops[b].prev):
                one_last, other_last = _last_of(w, one, own), _last_of(w, other, others)
                cost = _cost_of_swap(w, one, one_last, other, other_last)
                if cost < most and w.kinds[w.shifts[stops[a].shift].kind].length_matters:
                    cost = _added_cost(w, one, one_last, other, other_last)
                    cost += _added_cost(w, other, other_last, one, one_last)
                if cost < most:
                    return _swap(w, one, one_last, other, other_last)
    return False


@kernel
def cross_gaps(w: Workspace) -> bool:
    """Swaps the tails of two trips where a ruin has cut them. False if that was done, and broke a rule."""
    stops, best, first, second = w.stops, INF, NONE, NONE
    for index in range(w.counts[0].n_gaps):
        for before in range(index):
            a, b = w.gaps[index], w.gaps[before]
            if stops[a].shift != stops[b].shift and stops[stops[a].prev].next == a and stops[stops[b].prev].next == b:
                cost = _cost_of_swap(w, a, _last_of(w, a, TAIL), b, _last_of(w, b, TAIL))
                if cost < best:
                    best, first, second = cost, a, b
    return first == NONE or _swap(w, first, _last_of(w, first, TAIL), second, _last_of(w, second, TAIL))


@kernel
def _added_cost(w: Workspace, after: int, own_last: int, other: int, last: int) -> float:
    if other == last:
        return added_cost(w, after, w.stops[own_last].next, NONE, NONE)
    return added_cost(w, after, w.stops[own_last].next, w.stops[other].next, last)


@inlined
def _last_of(w: Workspace, after: int, length: int) -> int:
    last = w.stops[w.stops[after].trip].last
    if length == TAIL:
        return last
    for _ in range(length):
        after = last if after == last else w.stops[after].next
    return after


@inlined
def _cost_of_swap(w: Workspace, a: int, a_last: int, b: int, b_last: int) -> float:
    """In km alone. INF if it changes no trip, or one is plainly too full or too late."""
    stops = w.stops
    one, other = stops[a], stops[b]
    gained = stops[b_last].litres_out - other.litres_out - stops[a_last].litres_out + one.litres_out
    if gained > stops[one.trip].room or -gained > stops[other.trip].room or (a == a_last and b == b_last):
        return INF
    if one.drop == other.drop and stops[one.trip].last == a_last and stops[other.trip].last == b_last:
        return INF
    cost = _cost_of_run(w, a, a_last, b, b_last)
    return cost if cost == INF else cost + _cost_of_run(w, b, b_last, a, a_last)


@inlined
def _cost_of_run(w: Workspace, after: int, own_last: int, other: int, other_last: int) -> float:
    stops = w.stops
    head, old, new, first = stops[after], stops[own_last], stops[other_last], stops[stops[other].next]
    shift, following = w.shifts[head.shift], stops[old.next]
    kind, km = w.kinds[shift.kind], head.km_out - old.km_out - old.km
    if other == other_last:
        is_emptied = head.drop == following.drop and shift.trips == 1
        return float((km + w.km[head.place, following.place]) * kind.per_km - kind.per_shift * is_emptied)
    if w.setup[0].timed:
        is_tail = following.drop == stops[new.next].drop
        latest = first.late if is_tail and shift.trips == 1 else first.closes
        back_by = INF if is_tail else following.late + EPS
        if head.early > latest + EPS or first.opens + first.least_minutes > back_by:
            return INF
        start = head.early + w.minutes[head.place, first.place]
        end = max(start, first.opens) + new.worked - first.worked + first.least_minutes
        if start > latest + EPS or (not is_tail and end + w.minutes[new.place, following.place] > back_by):
            return INF
    km += w.km[head.place, first.place] + new.km_out - first.km_out + w.km[new.place, following.place]
    return float(km * kind.per_km)


@kernel
def _cost_of_splitting(w: Workspace, at: int) -> float:
    stop = w.stops[at]
    k, following = w.shifts[stop.shift].kind, w.stops[stop.next]
    kind = w.kinds[k]
    has_idle = kind.first_shift + w.working[k] < kind.end_shift and w.tally[NOW].trips < w.setup[0].most_trips
    if following.drop == NONE or not has_idle:
        return INF
    km = w.km_to[kind.depot, stop.place] + w.km[kind.depot, following.place] - stop.km
    return float(km * kind.per_km + kind.per_shift + kind.per_trip)


@kernel
def _split(w: Workspace, at: int) -> bool:
    """Gives the stops that follow to an idle tanker of the same kind."""
    trip = w.stops[w.stops[at].trip]
    k = w.shifts[trip.shift].kind
    idle = w.by_kind[w.kinds[k].first_shift + w.working[k]]
    if w.shifts[idle].is_frozen or trip.is_locked:
        return False
    save_shift(w, idle)
    loading = add_loading(w, idle, trip.place)
    return _swap(w, at, trip.last, loading, loading)


@kernel
def _swap(w: Workspace, a: int, a_last: int, b: int, b_last: int) -> bool:
    one, other = w.stops[a].shift, w.stops[b].shift
    # Measuring a shift reads its tanker's other shifts, so those must never be in between states.
    if w.shifts[one].first_of_tanker == w.shifts[other].first_of_tanker:
        return False
    if w.shifts[one].is_frozen or w.shifts[other].is_frozen:
        return False
    if w.setup[0].has_pieces and _share_an_order(w, w.stops[a].trip, w.stops[b].trip):
        return False
    save_shift(w, one)
    save_shift(w, other)
    swap_runs(w, a, a_last, b, b_last)
    return measure(w, one) and measure(w, other)


@kernel
def _share_an_order(w: Workspace, one: int, other: int) -> bool:
    """A trip unloads each order line at one stop, so two pieces must not meet."""
    d = w.stops[w.stops[one].next].drop
    while d != NONE:
        order = w.orders[w.drops[d].order]
        for piece in range(order.first_drop, order.end_drop):
            if w.drops[piece].stop != NONE and w.stops[w.drops[piece].stop].trip == other:
                return True
        d = next_drop(w, d)
    return False
