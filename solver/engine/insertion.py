"""Places a demand where it costs least. The exact check runs only on a candidate that would win."""

import math

from solver.engine.candidates import clear_candidates, push_candidate, scan_new_trips, scan_shift
from solver.engine.dice import below, uniform
from solver.engine.jit import kernel
from solver.engine.journal import enqueue, settle, touch
from solver.engine.links import add_drop, reduce_drop
from solver.engine.measure import measure
from solver.engine.records import EPS, NONE, NOW, Workspace

INF = math.inf
FAR_LOOKS = 100  # with more shifts than this, an order that fits nowhere nearby is only sometimes offered to all
IDLE_WHOLE, IDLE_PIECE = -1, -2  # stand for all idle tankers, which are listed only if they might win


@kernel
def place_demand(w: Workspace, g: int) -> bool:
    """Serves as much of a demand as fits. True if nothing is left."""
    demand, style = w.demands[g], w.style[0]
    most = w.setup[0].largest * 2**20
    if w.orders[demand.first_order].split and not style.thorough and uniform(w) < _chance_of_small_piece(w):
        most = 1 + below(w, demand.left)
    while demand.left > 0:
        style.wary = 0
        placed = _place_piece(w, g, most) != NONE
        if not placed and w.marks[0].doubt:
            style.wary = 1
            placed = _place_piece(w, g, most) != NONE
        if not placed and (style.fresh or style.bundle):
            style.fresh = style.bundle = 0
            continue
        if not placed and not _place_what_time_allows(w, g):
            return False
        style.fresh, most = 0, w.setup[0].largest * 2**20
    return True


@kernel
def _chance_of_small_piece(w: Workspace) -> float:
    """The largest piece is nearly always right, unless there are too few trips to meet Min trips."""
    return 0.3 if w.tally[NOW].missing else 0.01


@kernel
def _place_piece(w: Workspace, g: int, most: int) -> int:
    """Sets `doubt` if a wary search, which lists every place in every shift, might still succeed."""
    demand, style, marks = w.demands[g], w.style[0], w.marks[0]
    marks.doubt = 0
    clear_candidates(w, INF if w.orders[demand.first_order].split else style.limit - w.tally[NOW].value)
    for o in range(demand.first_order, demand.end_order):
        order = w.orders[o]
        if demand.chosen not in (NONE, o) or (most == 1 and not order.split) or not has_free_drop(w, o):
            continue
        wanted = order.litres if demand.chosen == NONE else demand.left
        divisible = order.split != 0
        if divisible and order.least < wanted == order.litres and most > 1 and w.setup[0].fills:
            divisible = uniform(w) < 0.5  # as a whole, it can be cut to end a full load and still be served
        if divisible:
            wanted = min(wanted, most)
        if not _scan_working(w, o, wanted, divisible):
            _scan_nearby(w, o, wanted, divisible)
            marks.doubt = int(style.limit == INF)
        alone = order.alone * (1 - style.noise / 2)
        if style.quota and w.tally[NOW].missing:
            scan_idle(w, o, wanted, divisible)
        elif alone < marks.bound:
            push_candidate(w, alone, o, wanted, IDLE_PIECE if divisible else IDLE_WHOLE, NONE)
    return take_best(w)


@kernel
def has_free_drop(w: Workspace, o: int) -> bool:
    d = w.orders[o].first_drop
    while d < w.orders[o].end_drop and w.drops[d].stop != NONE:
        d += 1
    return bool(d < w.orders[o].end_drop)


@kernel
def _scan_working(w: Workspace, o: int, wanted: int, divisible: bool) -> bool:
    """Offers the order to every shift with room for it. False, and nothing is offered, if they are many."""
    style, roster, room, found = w.style[0], w.roster, w.room, w.with_room
    looks_everywhere = (
        style.wary and style.limit == INF and (len(found) < FAR_LOOKS or below(w, len(found)) < FAR_LOOKS)
    )
    most = len(found) if style.thorough or looks_everywhere else 2 * style.nearby
    least, count = 0 if style.thorough else 1 if divisible else min(wanted, w.orders[o].least), 0
    for k in range(len(w.kinds)):
        if w.working[k] and w.allowed[o, k]:
            first = w.kinds[k].first_shift
            for slot in range(first, first + w.working[k]):
                if room[roster[slot]] >= least:
                    if count == most:
                        return False
                    found[count], count = roster[slot], count + 1
    # The shifts that this step has changed hold the likeliest places, and an early bound spares the rest.
    for changed in (True, False):
        for index in range(count):
            if (w.shifts[found[index]].saved == w.marks[0].step) == changed:
                scan_shift(w, o, wanted, divisible, found[index])
    return True


@kernel
def _scan_nearby(w: Workspace, o: int, wanted: int, divisible: bool) -> None:
    """The shifts that serve the nearest orders, and those that this step has changed."""
    marks, seen, neighbours = w.marks[0], w.seen, w.neighbours[o]
    marks.visit += 1
    least, found = 1 if divisible else min(wanted, w.orders[o].least), 0
    for index in range(len(neighbours)):
        s = w.served_by[neighbours[index]]
        if seen[s] != marks.visit:
            seen[s] = marks.visit
            if w.room[s] >= least and w.shifts[s].trips:
                scan_shift(w, o, wanted, divisible, s)
                found += 1
                if found >= w.style[0].nearby:
                    break
    for index in range(marks.saved_shifts):
        s = w.saved_shift_ids[index]
        if seen[s] != marks.visit and w.shifts[s].trips:
            scan_shift(w, o, wanted, divisible, s)


@kernel
def scan_idle(w: Workspace, o: int, wanted: int, divisible: bool) -> None:
    """One idle tanker stands for its kind, unless their other days' work makes them differ."""
    for k in range(len(w.kinds)):
        kind = w.kinds[k]
        first, end = kind.first_shift + w.working[k], kind.end_shift
        if w.allowed[o, k] and first < end:
            offset = below(w, end - first) if kind.chained else 0
            for index in range(end - first):
                s = w.roster[first + (offset + index) % (end - first)]
                if not w.shifts[s].is_foreign:
                    scan_new_trips(w, o, wanted, divisible, s)
                    if not (kind.chained and w.style[0].thorough):
                        break


@kernel
def take_best(w: Workspace) -> int:
    """Makes the best of the listed insertions that keeps every rule. Returns its drop, or NONE."""
    marks, candidates, now = w.marks[0], w.candidates, w.tally[NOW]
    while marks.candidates and marks.free > 2:
        best, runner_up = 0, INF
        for index in range(1, marks.candidates):
            if candidates[index].score < candidates[best].score:
                best, runner_up = index, candidates[best].score
            else:
                runner_up = min(runner_up, candidates[index].score)
        chosen = candidates[best]
        o, litres, how = chosen.order, chosen.litres, chosen.how
        if how >= 0:
            s, value = w.stops[chosen.at].shift, now.value
            touch(w, s)
            d = add_drop(w, o, litres, how, chosen.at)
            valid = measure(w, s) and not (w.style[0].brim and is_short(w, w.stops[w.drops[d].stop].trip))
            chosen.score = (now.value - value) * chosen.scale + chosen.bonus
            if valid and (chosen.checked or chosen.score <= runner_up + EPS):
                enqueue(w, w.orders[o].demand)
                settle(w, w.orders[o].demand)
                return d
            reduce_drop(w, d, litres)
            measure(w, s)
            if valid:
                chosen.checked = 1
                continue
            marks.doubt = 1
        marks.candidates -= 1
        candidates[best] = candidates[marks.candidates]
        if how < 0:
            scan_idle(w, o, litres, how == IDLE_PIECE)
    return NONE


@kernel
def is_short(w: Workspace, trip: int) -> bool:
    kind = w.kinds[w.shifts[w.stops[trip].shift].kind]
    return bool(kind.full != 0 and w.stops[trip].litres < kind.capacity and w.stops[trip].closes == INF)


@kernel
def _place_what_time_allows(w: Workspace, g: int) -> bool:
    """For a piece that fits a tanker but takes too long to pump: places one litre, then finds the most."""
    demand, splits = w.demands[g], False
    for o in range(demand.first_order, demand.end_order):
        splits = splits or w.orders[o].split != 0
    w.style[0].wary = 1
    d = _place_piece(w, g, 1) if splits and w.setup[0].pumped else NONE
    if d == NONE:
        return False
    drop = w.drops[d]
    stop = w.stops[drop.stop]
    fits, too_much = drop.share, drop.share + demand.left + 1
    while fits + 1 < too_much:
        drop.share, stop.stale, w.stops[stop.trip].stale = (fits + too_much) // 2, 1, 1
        if measure(w, stop.shift):
            fits = drop.share
        else:
            too_much = drop.share
    drop.share, stop.stale, w.stops[stop.trip].stale = fits, 1, 1
    measure(w, stop.shift)
    settle(w, g)
    return True
