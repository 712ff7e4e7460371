"""Takes part of the plan apart, mostly by Christiaens and Vanden Berghe's removal of adjacent strings."""

import numpy as np

from solver.engine.dice import below, uniform
from solver.engine.filling import is_optional
from solver.engine.jit import kernel
from solver.engine.journal import enqueue
from solver.engine.links import release_drop, release_stop, release_trip
from solver.engine.measure import measure
from solver.engine.records import NONE, NOW, Workspace

MEAN_REMOVED = 10  # orders
LONGEST_STRING = 10  # stops


@kernel
def ruin(w: Workspace, seed: int) -> bool:
    """Removes drops near an order. False if what is left breaks a rule, as it can with real distances."""
    choice = uniform(w)
    if choice < (0.1 if w.tally[NOW].stops < len(w.demands) else 0.03):
        valid = _remove_lines(w, seed)
    elif choice > 0.97:
        valid = _remove_shift(w, seed) and _remove_strings(w, seed, MEAN_REMOVED // 2)
    else:
        valid = _remove_strings(w, seed, MEAN_REMOVED)
    if valid and uniform(w) < 0.5:
        valid = _remove_other_pieces(w)
    if valid and len(w.optionals) and uniform(w) < 0.7:
        valid = _remove_optionals(w)
    return valid


@kernel
def neighbour(w: Workspace, o: int, index: int) -> int:
    return int(np.int64(w.neighbours[o, index]))  # a kernel is compiled anew for each width of integer it is given


@kernel
def some_drop(w: Workspace, o: int) -> int:
    """One of the order's drops that this chain may move, or NONE."""
    order = w.orders[o]
    chosen, seen = NONE, 0
    if w.demands[order.demand].is_foreign:
        return NONE
    for d in range(order.first_drop, order.end_drop):
        if w.drops[d].stop != NONE and not w.shifts[w.stops[w.drops[d].stop].shift].is_foreign:
            seen += 1
            if seen == 1 or below(w, seen) == 0:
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
    first_ruined = w.marks[0].visit + 1
    for index in range(w.neighbours.shape[1]):
        d = some_drop(w, neighbour(w, seed, index))
        if d == NONE:
            continue
        at = w.drops[d].stop
        trip, s = stops[stops[at].trip], stops[at].shift
        is_direct = trip.stops == 1 and trip.litres == w.kinds[w.shifts[s].kind].capacity  # and so hard to better
        if trip.ruined >= first_ruined or (is_direct and uniform(w) < 0.8):
            continue
        w.marks[0].visit += 1
        trip.ruined = w.marks[0].visit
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
    if 1 < length < count and uniform(w) < 0.5:
        spared = 1
        while length + spared < count and uniform(w) > 0.01:
            spared += 1
    span, position = length + spared, stops[at].rank - 1
    lowest = max(0, position - span + 1)
    first = lowest + below(w, min(position, count - span) - lowest + 1)
    for _ in range(position - first):
        at = stops[at].prev
    gap = 1 + below(w, length - 1)
    for index in range(span):
        following = stops[at].next
        if not gap <= index < gap + spared:
            release_stop(w, at)
        at = following
    # Two stops at one station that have become neighbours may be better as one.
    if stops[at].drop != NONE and stops[stops[at].prev].place == stops[at].place:
        release_stop(w, at)


@kernel
def _remove_lines(w: Workspace, seed: int) -> bool:
    """Removes single order lines, so that a station's products can part company."""
    left = 1 + below(w, MEAN_REMOVED)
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
def _remove_shift(w: Workspace, seed: int) -> bool:
    d = some_drop(w, seed)
    if d == NONE:
        return True
    s = w.stops[w.drops[d].stop].shift
    if w.stops[w.stops[s].next].stops * w.shifts[s].trips > 3 * MEAN_REMOVED:
        return True
    while w.stops[s].next != s:
        release_trip(w, w.stops[s].next)
    return measure(w, s)


@kernel
def _remove_other_pieces(w: Workspace) -> bool:
    """Lets split orders be cut up anew."""
    for index in range(w.marks[0].pending):
        o = w.demands[w.pending[index].demand].chosen
        for _ in range(4 if o != NONE else 0):
            d = some_drop(w, o)
            if d != NONE and not _remove_drop(w, d):
                return False
    return True


@kernel
def _remove_optionals(w: Workspace) -> bool:
    """A changed trip is better filled afresh."""
    for index in range(w.marks[0].saved_drops):
        d = w.saved_drop_ids[index]
        if w.drops[d].stop != NONE and is_optional(w, d) and not _remove_drop(w, d):
            return False
    return True


@kernel
def _remove_drop(w: Workspace, d: int) -> bool:
    s = w.stops[w.drops[d].stop].shift
    release_drop(w, d)
    return measure(w, s)


@kernel
def enqueue_waiting(w: Workspace, seed: int) -> None:
    """Gives some unserved demands another try: those near the seed, and one from anywhere."""
    if w.marks[0].waiting == 0:
        return
    enqueue(w, w.waiting[below(w, w.marks[0].waiting)])
    left = 1 + below(w, MEAN_REMOVED)
    for index in range(w.neighbours.shape[1]):
        g = w.orders[neighbour(w, seed, index)].demand
        if w.demands[g].slot != NONE:
            enqueue(w, g)
            left -= 1
            if left == 0:
                return
