"""Keeps the books: what a step changed, so that it can be undone, and what is served and who is working."""

from solver.engine.jit import kernel
from solver.engine.records import BEFORE, BEST, NONE, NOW, OPTIONAL, URGENT, Workspace


@kernel
def begin(w: Workspace) -> None:
    marks = w.marks[0]
    marks.step += 1
    marks.free_before = marks.free
    marks.freed = marks.saved_shifts = marks.saved_stops = marks.saved_drops = marks.pending = 0
    w.tally[BEFORE] = w.tally[NOW]


@kernel
def touch(w: Workspace, s: int) -> None:
    """Saves a shift before its first change in this step."""
    marks, stops = w.marks[0], w.stops
    if w.shifts[s].saved == marks.step:
        return
    w.saved_shifts[marks.saved_shifts] = w.shifts[s]
    w.saved_shift_ids[marks.saved_shifts] = s
    w.shifts[s].saved = marks.step
    marks.saved_shifts += 1
    at, count = s, marks.saved_stops
    while True:
        w.saved_stops[count] = stops[at]
        w.saved_stop_ids[count] = at
        count += 1
        d = stops[at].drop
        while d != NONE:
            touch_drop(w, d)
            d = w.drops[d].next
        at = stops[at].next
        if at == s:
            break
    marks.saved_stops = count


@kernel
def touch_drop(w: Workspace, d: int) -> None:
    marks = w.marks[0]
    if w.drops[d].saved != marks.step:
        w.saved_drops[marks.saved_drops] = w.drops[d]
        w.saved_drop_ids[marks.saved_drops] = d
        w.drops[d].saved = marks.step
        marks.saved_drops += 1


@kernel
def commit(w: Workspace) -> None:
    marks = w.marks[0]
    for index in range(marks.freed):
        w.free[marks.free] = w.freed[index]
        marks.free += 1
    for index in range(marks.saved_drops):
        d = w.saved_drop_ids[index]
        if not w.is_changed[d]:
            w.is_changed[d] = 1
            w.changed[marks.changed] = d
            marks.changed += 1


@kernel
def roll_back(w: Workspace) -> None:
    marks = w.marks[0]
    marks.free = marks.free_before
    for index in range(marks.saved_stops):
        w.stops[w.saved_stop_ids[index]] = w.saved_stops[index]
    for index in range(marks.saved_drops):
        drop = w.saved_drops[index]
        w.drops[w.saved_drop_ids[index]] = drop
        if drop.stop != NONE:
            w.served_by[drop.order] = w.stops[drop.stop].shift
    for index in range(marks.saved_shifts):
        w.shifts[w.saved_shift_ids[index]] = w.saved_shifts[index]
        w.room[w.saved_shift_ids[index]] = w.saved_shifts[index].room
        update_roster(w, w.saved_shift_ids[index])
    for index in range(marks.pending):
        settle(w, w.pending[index].demand)
    w.tally[NOW] = w.tally[BEFORE]


@kernel
def keep_as_best(w: Workspace) -> None:
    marks = w.marks[0]
    for index in range(marks.changed):
        d = w.changed[index]
        drop, ref = w.drops[d], w.best[d]
        w.is_changed[d] = 0
        ref.shift = NONE
        if drop.stop != NONE:
            stop = w.stops[drop.stop]
            ref.shift, ref.trip, ref.stop = stop.shift, w.stops[stop.trip].rank, stop.rank
            ref.share, ref.litres = drop.share, drop.litres
    marks.changed = 0
    w.tally[BEST] = w.tally[NOW]


@kernel
def update_roster(w: Workspace, s: int) -> None:
    k, slot = w.shifts[s].kind, w.roster_slot[s]
    edge = w.kinds[k].first_shift + w.working[k]
    if (w.shifts[s].trips > 0) == (slot < edge):
        return
    if slot < edge:
        edge -= 1
        w.working[k] -= 1
    else:
        w.working[k] += 1
    other = w.roster[edge]
    w.roster[edge], w.roster[slot] = s, other
    w.roster_slot[s], w.roster_slot[other] = edge, slot


@kernel
def enqueue(w: Workspace, g: int) -> None:
    """Notes a demand as one that this step works on. Every demand whose drops change must be noted."""
    marks = w.marks[0]
    if w.demands[g].queued != marks.step:
        w.demands[g].queued = marks.step
        w.pending[marks.pending].demand = g
        marks.pending += 1


@kernel
def settle(w: Workspace, g: int) -> None:
    """Recounts what a demand has left."""
    demand, now, marks = w.demands[g], w.tally[NOW], w.marks[0]
    left, demand.chosen = demand.smallest, NONE
    for d in range(w.orders[demand.first_order].first_drop, w.orders[demand.end_order - 1].end_drop):
        drop = w.drops[d]
        if drop.stop != NONE:
            if demand.chosen == NONE:
                left, demand.chosen = w.orders[drop.order].litres, drop.order
            left -= drop.share
    change, listed = left - demand.left, int(left > 0) - int(demand.left > 0)
    demand.left = left
    if demand.priority == OPTIONAL:
        return
    now.unserved += listed
    if demand.priority == URGENT:
        now.urgent += change
    else:
        now.normal += change

    waits = left > 0 and not (demand.hopeless or demand.is_foreign)
    if waits and demand.slot == NONE:
        demand.slot, w.waiting[marks.waiting] = marks.waiting, g
        marks.waiting += 1
    elif not waits and demand.slot != NONE:
        marks.waiting -= 1
        other = w.waiting[marks.waiting]
        w.waiting[demand.slot], w.demands[other].slot = other, demand.slot
        demand.slot = NONE
