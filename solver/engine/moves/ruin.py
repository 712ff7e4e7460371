"""Takes part of the plan apart, mostly by Christiaens and Vanden Berghe's removal of adjacent strings."""

import numpy as np

from solver.engine.checks.measure import measure
from solver.engine.encoding.records import MAY_WAIT, NONE, NOW
from solver.engine.moves.filling import is_optional
from solver.engine.moves.terminals import improve_depots
from solver.engine.state.journal import enqueue
from solver.engine.state.links import release_lines, release_stop, release_trip
from solver.engine.state.rng import hash_fraction, random_below, uniform
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel

MEAN_REMOVED, LONGEST_STRING = 9, 10  # orders and stops, about as in their paper
MOST_SHIFTS = 3  # that one ruin empties
SPLIT_CHANCE, SPARING_ENDS = 0.5, 0.04  # that a string spares a run of stops, and that the run ends at each stop
# Tuned chances for one ruin. Removing single lines pays more often where lines share stops.
LINES_CHANCE, SHARED_LINES_CHANCE, SHIFT_CHANCE, PIECES_CHANCE, OPTIONALS_CHANCE = 0.03, 0.1, 0.03, 0.5, 0.7
DEPOTS_CHANCE = 0.5  # that the trips that are left move to the depots that now suit them
OFFERED = 20  # neighbours of the seed, among which those that may wait are offered a place
LEFT_OUT_REACH = 50  # and those that are left out on purpose
SKIP_DIRECT_CHANCE = 0.8  # that a full trip to one station is left alone, since it is hard to better


@kernel
def ruin(w: Workspace, seed: int) -> bool:
    """Removes drops near an order. False if what is left breaks a rule, as it can with real distances."""
    choice = uniform(w)
    if choice < (SHARED_LINES_CHANCE if w.tally[NOW].stops < len(w.demands) else LINES_CHANCE):
        valid = _remove_lines(w, seed)
    elif choice > 1 - SHIFT_CHANCE:
        valid = _remove_shifts(w, seed) and _remove_strings(w, seed, MEAN_REMOVED // 2)
    else:
        valid = _remove_strings(w, seed, MEAN_REMOVED)
    if valid and uniform(w) < PIECES_CHANCE:
        valid = _remove_other_pieces(w)
    if valid and len(w.optionals) and uniform(w) < OPTIONALS_CHANCE:
        valid = _remove_optionals(w)
    if valid and w.setup[0].roams and uniform(w) < DEPOTS_CHANCE:
        improve_depots(w)
    return valid


@kernel
def neighbour(w: Workspace, o: int, index: int) -> int:
    return int(np.int64(w.neighbours[o, index]))  # a kernel is compiled anew for each width of integer it is given


@kernel
def some_drop(w: Workspace, o: int) -> int:
    """One of the order's drops that this worker may move, or NONE."""
    order = w.orders[o]
    chosen, seen = NONE, 0
    if w.demands[order.demand].is_frozen:
        return NONE
    for d in range(order.first_drop, order.end_drop):
        if w.drops[d].stop != NONE and not w.shifts[w.stops[w.drops[d].stop].shift].is_frozen:
            seen += 1
            if seen == 1 or random_below(w, seen) == 0:
                chosen = d
    return chosen


@kernel
def _remove_strings(w: Workspace, seed: int, mean: int) -> bool:
    stops, now = w.stops, w.tally[NOW]
    longest = min(LONGEST_STRING, now.stops / max(1, now.trips))
    mean_stops = max(mean / 2, mean * min(1.0, now.stops / len(w.demands)))
    # Short trips are nearly full, so they go together again only if few are taken apart at once.
    share = uniform(w) if longest >= LONGEST_STRING / 2 else 0.8 * uniform(w) ** 2
    strings = 1 + int(share * max(1.0, 4 * mean_stops / (1 + longest) - 1))
    first_ruined = w.counts[0].visit + 1
    for index in range(w.neighbours.shape[1]):
        d = some_drop(w, neighbour(w, seed, index))
        if d == NONE:
            continue
        at = w.drops[d].stop
        trip, s = stops[stops[at].trip], stops[at].shift
        is_direct = trip.stops == 1 and trip.litres == w.kinds[w.shifts[s].kind].capacity
        if trip.ruined_in >= first_ruined or (is_direct and uniform(w) < SKIP_DIRECT_CHANCE):
            continue
        w.counts[0].visit += 1
        trip.ruined_in = w.counts[0].visit
        _remove_string(w, at, 1 + int(uniform(w) * min(trip.stops, max(longest, 2.0))))
        if not measure(w, s):
            return False
        strings -= 1
        if strings == 0:
            break
    return True


@kernel
def _remove_string(w: Workspace, at: int, length: int) -> None:
    """Removes stops around one, half of the time sparing a run in their middle."""
    stops = w.stops
    count, spared = stops[stops[at].trip].stops, 0
    if 1 < length < count and uniform(w) < SPLIT_CHANCE:
        spared = 1
        while length + spared < count and uniform(w) > SPARING_ENDS:
            spared += 1
    span, position = length + spared, stops[at].rank - 1
    lowest = max(0, position - span + 1)
    first = lowest + random_below(w, min(position, count - span) - lowest + 1)
    for _ in range(position - first):
        at = stops[at].prev
    before = stops[at].prev
    gap = 1 + random_below(w, length - 1)
    for index in range(span):
        following = stops[at].next
        if not gap <= index < gap + spared:
            release_stop(w, at)
        if index == gap + spared - 1 and spared:
            _note_gap(w, at)
        at = following
    _note_gap(w, before)
    # Two stops at one station that have become neighbours may be better as one.
    if stops[at].drop != NONE and stops[stops[at].prev].place == stops[at].place:
        release_stop(w, at)


@kernel
def _note_gap(w: Workspace, after: int) -> None:
    counts = w.counts[0]
    w.gaps[counts.n_gaps] = after
    counts.n_gaps = min(counts.n_gaps + 1, len(w.gaps) - 1)


@kernel
def _remove_lines(w: Workspace, seed: int) -> bool:
    """Removes single order lines, so that a station's products can go on different trips."""
    left = 1 + random_below(w, MEAN_REMOVED)
    for index in range(w.neighbours.shape[1]):
        d = some_drop(w, neighbour(w, seed, index))
        if d != NONE and (index == 0 or uniform(w) < 0.5):
            if not _remove_drop(w, d):
                return False
            left -= 1
            if left == 0:
                break
    return True


@kernel
def _remove_shifts(w: Workspace, seed: int) -> bool:
    """One, or a few beside each other, whose work might go on another mix of tankers."""
    left, stops = 1 + int(MOST_SHIFTS * uniform(w) ** 2), 0
    for index in range(w.neighbours.shape[1]):
        d = some_drop(w, neighbour(w, seed, index))
        if d == NONE:
            continue
        s = w.stops[w.drops[d].stop].shift
        stops += w.stops[w.stops[s].next].stops * w.shifts[s].trips
        if stops > 3 * MEAN_REMOVED or not left:
            break
        while w.stops[s].next != s:
            release_trip(w, w.stops[s].next)
        if not measure(w, s):
            return False
        left -= 1
    return True


@kernel
def _remove_other_pieces(w: Workspace) -> bool:
    """Lets split orders be cut up anew."""
    for index in range(w.counts[0].n_pending):
        o = w.demands[w.pending[index].demand].chosen
        for _ in range(4 if o != NONE else 0):
            d = some_drop(w, o)
            if d != NONE and not _remove_drop(w, d):
                return False
    return True


@kernel
def _remove_optionals(w: Workspace) -> bool:
    """A changed trip is better filled afresh."""
    for index in range(w.counts[0].n_drops):
        d = w.saved_drop_ids[index]
        if w.drops[d].stop != NONE and is_optional(w, d) and not _remove_drop(w, d):
            return False
    return True


@kernel
def _remove_drop(w: Workspace, d: int) -> bool:
    s = w.stops[w.drops[d].stop].shift
    release_lines(w, d)
    return measure(w, s)


@kernel
def enqueue_waiting(w: Workspace, seed: int) -> None:
    """Gives some unserved demands another try: those near the seed, and one from anywhere if it lacks room."""
    for index in range(min(OFFERED, w.neighbours.shape[1]) if w.setup[0].has_prizes else 0):
        order = w.orders[neighbour(w, seed, index)]
        demand = w.demands[order.demand]
        is_drawn = hash_fraction(w.strategy[0].noise_seed + order.place) < 0.5  # a station's lines, or none of them
        if demand.priority == MAY_WAIT and demand.left > 0 and is_drawn and not demand.is_frozen:
            enqueue(w, order.demand)
    if w.counts[0].n_waiting == 0:
        return
    if not w.conditions[0].markup:
        enqueue(w, w.waiting[random_below(w, w.counts[0].n_waiting)])
    left = 1 + random_below(w, MEAN_REMOVED)
    for index in range(min(w.neighbours.shape[1], LEFT_OUT_REACH if w.conditions[0].markup else len(w.orders))):
        g = w.orders[neighbour(w, seed, index)].demand
        if w.demands[g].slot != NONE:
            enqueue(w, g)
            left -= 1
            if left == 0:
                return
