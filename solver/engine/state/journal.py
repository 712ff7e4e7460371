"""Records what a step changed, so that it can be undone, and counts what is served and which shifts work."""

from solver.engine.encoding.records import BEFORE, BEST, NONE, NORMAL, NOW, URGENT
from solver.engine.state.bookings import book_shift, count_lifted, unbook
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel

LONG_TRIP = 8  # stops


@kernel
def begin(w: Workspace) -> None:
    counts = w.counts[0]
    counts.step += 1
    counts.free_before = counts.n_free
    counts.n_freed = counts.n_shifts = counts.n_stops = counts.n_drops = counts.n_pending = counts.n_gaps = 0
    w.tally[BEFORE] = w.tally[NOW]


@kernel
def has_long_trips(w: Workspace) -> bool:
    """Short trips are a matter of packing, and long ones of their course, so they call for different moves."""
    return w.tally[NOW].stops >= LONG_TRIP * w.tally[NOW].trips


@kernel
def save_shift(w: Workspace, s: int) -> None:
    """Saves a shift before its first change in this step."""
    counts, stops = w.counts[0], w.stops
    if w.shifts[s].saved_in == counts.step:
        return
    w.saved_shifts[counts.n_shifts] = w.shifts[s]
    w.saved_shift_ids[counts.n_shifts] = s
    w.shifts[s].saved_in = counts.step
    counts.n_shifts += 1
    at, count = s, counts.n_stops
    while True:
        w.saved_stops[count] = stops[at]
        w.saved_stop_ids[count] = at
        count += 1
        d = stops[at].drop
        while d != NONE:
            save_drop(w, d)
            d = w.drops[d].next
        at = stops[at].next
        if at == s:
            break
    counts.n_stops = count


@kernel
def save_drop(w: Workspace, d: int) -> None:
    counts = w.counts[0]
    if w.drops[d].saved_in != counts.step:
        w.saved_drops[counts.n_drops] = w.drops[d]
        w.saved_drop_ids[counts.n_drops] = d
        w.drops[d].saved_in = counts.step
        counts.n_drops += 1


@kernel
def commit(w: Workspace) -> None:
    counts = w.counts[0]
    for index in range(counts.n_freed):
        w.free[counts.n_free] = w.freed[index]
        counts.n_free += 1
    note_changed(w)


@kernel
def note_changed(w: Workspace) -> None:
    """This step's drops may differ from those of the best plan."""
    counts = w.counts[0]
    for index in range(counts.n_drops):
        d = w.saved_drop_ids[index]
        if not w.is_changed[d]:
            w.is_changed[d] = 1
            w.changed[counts.n_changed] = d
            counts.n_changed += 1


@kernel
def roll_back(w: Workspace) -> None:
    counts = w.counts[0]
    counts.n_free = counts.free_before
    for index in range(counts.n_stops):
        w.stops[w.saved_stop_ids[index]] = w.saved_stops[index]
    for index in range(counts.n_drops):
        drop = w.saved_drops[index]
        if w.setup[0].checks_supply:
            count_lifted(w, w.drops[w.saved_drop_ids[index]], drop.limit, drop.counted)
        w.drops[w.saved_drop_ids[index]] = drop
        w.stop_of[drop.order] = w.drops[w.orders[drop.order].first_drop].stop
        if drop.stop != NONE:
            w.served_by[drop.order] = w.stops[drop.stop].shift
    for index in range(counts.n_shifts):
        w.shifts[w.saved_shift_ids[index]] = w.saved_shifts[index]
        w.room[w.saved_shift_ids[index]] = w.saved_shifts[index].room
        update_working(w, w.saved_shift_ids[index])
    if w.setup[0].has_bays:
        for index in range(counts.n_shifts):
            unbook(w, w.saved_shift_ids[index])
        for index in range(counts.n_shifts):
            book_shift(w, w.saved_shift_ids[index])
    for index in range(counts.n_pending):
        recount(w, w.pending[index].demand)
    w.tally[NOW] = w.tally[BEFORE]


@kernel
def keep_as_best(w: Workspace) -> None:
    counts = w.counts[0]
    for index in range(counts.n_changed):
        d = w.changed[index]
        drop, position = w.drops[d], w.best[d]
        w.is_changed[d] = 0
        position.shift = NONE
        if drop.stop != NONE:
            stop = w.stops[drop.stop]
            position.shift, position.trip, position.stop = stop.shift, w.stops[stop.trip].rank, stop.rank
            position.share, position.litres = drop.share, drop.litres
            position.depot, position.slot = w.stops[stop.trip].place, w.stops[stop.trip].slot
    counts.n_changed = 0
    w.tally[BEST] = w.tally[NOW]


@kernel
def update_working(w: Workspace, s: int) -> None:
    k, slot = w.shifts[s].kind, w.kind_slot[s]
    edge = w.kinds[k].first_shift + w.working[k]
    if (w.shifts[s].trips > 0) == (slot < edge):
        return
    if slot < edge:
        edge -= 1
        w.working[k] -= 1
    else:
        w.working[k] += 1
    other = w.by_kind[edge]
    w.by_kind[edge], w.by_kind[slot] = s, other
    w.kind_slot[s], w.kind_slot[other] = edge, slot


@kernel
def enqueue(w: Workspace, g: int) -> None:
    """Notes a demand as one that this step works on. Every demand whose drops change must be noted."""
    counts = w.counts[0]
    if w.demands[g].queued_in != counts.step:
        w.demands[g].queued_in = counts.step
        w.pending[counts.n_pending].demand = g
        counts.n_pending += 1


@kernel
def recount(w: Workspace, g: int) -> None:
    """Recounts what a demand has left."""
    demand, now, counts = w.demands[g], w.tally[NOW], w.counts[0]
    left, demand.chosen = demand.smallest, NONE
    for d in range(w.orders[demand.first_order].first_drop, w.orders[demand.end_order - 1].end_drop):
        drop = w.drops[d]
        if drop.stop != NONE:
            if demand.chosen == NONE:
                left, demand.chosen = w.orders[drop.order].litres, drop.order
            left -= drop.share
    change = int(left * demand.weight) - int(demand.left * demand.weight)
    listed = int(left > 0) - int(demand.left > 0)
    demand.left = left
    if demand.priority > NORMAL:
        now.value, now.forgone = now.value + listed * demand.prize, now.forgone + listed * demand.prize
        return
    now.unserved += listed
    if demand.priority == URGENT:
        now.urgent += change
    else:
        now.normal += change

    waits = left > 0 and not (demand.is_unservable or demand.is_frozen)
    if waits and demand.slot == NONE:
        demand.slot, w.waiting[counts.n_waiting] = counts.n_waiting, g
        counts.n_waiting += 1
    elif not waits and demand.slot != NONE:
        counts.n_waiting -= 1
        other = w.waiting[counts.n_waiting]
        w.waiting[demand.slot], w.demands[other].slot = other, demand.slot
        demand.slot = NONE
