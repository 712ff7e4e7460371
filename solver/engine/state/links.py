"""Edits to the rings of stops. The caller saves the shift first and measures it afterwards."""

from solver.engine.encoding.records import NO_LIMIT, NONE, NOW
from solver.engine.state.bookings import count_lifted
from solver.engine.state.journal import enqueue, recount, save_drop, save_shift
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel

JOIN, NEW_STOP, NEW_TRIP = range(3)  # how a drop is added: to a stop, in a new stop after it, or in a new trip


@kernel
def next_drop(w: Workspace, d: int) -> int:
    """The one that follows on the same trip, or NONE."""
    drop = w.drops[d]
    return drop.next if drop.next != NONE else w.stops[w.stops[drop.stop].next].drop


@kernel
def add_drop(w: Workspace, o: int, litres: int, how: int, at: int, depot: int) -> int:
    """Delivers litres of an order at a stop, in a new stop after it, or in a new trip after it from the depot."""
    stops, drops, order = w.stops, w.drops, w.orders[o]
    if how == NEW_TRIP:
        at = add_loading(w, at, depot)
    if how != JOIN:
        at = _add_stop(w, at, order.place)
        w.tally[NOW].stops += 1
    stops[at].stale = stops[stops[at].trip].stale = 1
    w.served_by[o] = stops[at].shift

    d = NONE
    for other in range(order.end_drop - 1, order.first_drop - 1, -1):
        if drops[other].stop == at:
            drops[other].share += litres
            return other
        if drops[other].stop == NONE:
            d = other
    save_drop(w, d)
    drops[d].stop, drops[d].share = at, litres
    w.stop_of[o] = drops[order.first_drop].stop
    # Sorted, so that the cuts of a full load do not depend on how the trip was built.
    before, after = NONE, stops[at].drop
    while after != NONE and after < d:
        before, after = after, drops[after].next
    drops[d].next = after
    if before == NONE:
        stops[at].drop = d
    else:
        drops[before].next = d
    return d


@kernel
def add_loading(w: Workspace, after: int, depot: int) -> int:
    at = _add_stop(w, after, depot)
    w.stops[at].trip = w.stops[at].last = at
    return at


@kernel
def reduce_drop(w: Workspace, d: int, litres: int) -> None:
    """Takes litres off a drop. A drop, stop or trip that is left empty goes."""
    stops, drops = w.stops, w.drops
    at = drops[d].stop
    trip = stops[at].trip
    stops[at].stale = stops[trip].stale = 1
    drops[d].share -= litres
    if drops[d].share > 0:
        return
    drops[d].stop = NONE
    w.stop_of[drops[d].order] = drops[w.orders[drops[d].order].first_drop].stop
    if drops[d].counted:
        count_lifted(w, drops[d], NO_LIMIT, 0)
    if stops[at].drop == d:
        stops[at].drop = drops[d].next
    else:
        before = stops[at].drop
        while drops[before].next != d:
            before = drops[before].next
        drops[before].next = drops[d].next
    if stops[at].drop == NONE:
        _remove_stop(w, at)
        w.tally[NOW].stops -= 1
        if stops[stops[trip].next].drop == NONE:
            _remove_stop(w, trip)


@kernel
def release_drop(w: Workspace, d: int) -> None:
    """Removes a drop, and queues its demand to be placed again."""
    drop = w.drops[d]
    g = w.orders[drop.order].demand
    save_shift(w, w.stops[drop.stop].shift)
    reduce_drop(w, d, drop.share)
    enqueue(w, g)
    recount(w, g)


@kernel
def release_stop(w: Workspace, at: int) -> int:
    count = 0
    while w.stops[at].drop != NONE:
        release_drop(w, w.stops[at].drop)
        count += 1
    return count


@kernel
def release_trip(w: Workspace, trip: int) -> None:
    at = w.stops[trip].next
    while w.stops[at].drop != NONE:
        following = w.stops[at].next
        release_stop(w, at)
        at = following


@kernel
def release_lines(w: Workspace, d: int) -> None:
    """A drop, and those of the lines that go together with it."""
    o = w.drops[d].order
    other = w.orders[o].next_together
    while other != o:
        release_drop(w, w.orders[other].first_drop)
        other = w.orders[other].next_together
    release_drop(w, d)


@kernel
def set_depot(w: Workspace, loading: int, depot: int) -> None:
    trip = w.stops[loading]
    if trip.place != depot:
        trip.place, trip.stale = depot, 1
        _link(w, trip.prev, loading)
        _link(w, loading, trip.next)


@kernel
def cut_out(w: Workspace, first: int, last: int) -> None:
    """Unlinks a run of stops, which stay linked among themselves."""
    _link(w, w.stops[first].prev, w.stops[last].next)


@kernel
def _link(w: Workspace, a: int, b: int) -> None:
    first, second = w.stops[a], w.stops[b]
    first.next, second.prev = b, a
    first.km = w.km[first.place, second.place]
    if w.setup[0].timed:
        first.drive = w.minutes[first.place, second.place]


@kernel
def splice_trips(w: Workspace, first: int, last: int, after: int) -> None:
    """Links a run of whole trips into a shift, which may be of another kind. If that roams, they keep their depots."""
    stops = w.stops
    s, following = stops[after].shift, stops[after].next
    is_other_kind = w.shifts[stops[first].shift].kind != w.shifts[s].kind
    stops[last].next, before, at = following, after, first
    while at != following:
        stop = stops[at]
        stop.shift, stop.stale = s, stop.stale | is_other_kind
        if stop.drop == NONE:
            stop.place = stop.place if stop.is_locked or w.kinds[w.shifts[s].kind].roams else stops[s].place
        else:
            w.served_by[w.drops[stop.drop].order] = s
        _link(w, before, at)
        before, at = at, stop.next
    _link(w, last, following)


@kernel
def swap_runs(w: Workspace, a: int, a_last: int, b: int, b_last: int) -> None:
    """Swaps the stops after `a`, as far as `a_last`, with those after `b`. A trip that is left empty goes."""
    stops = w.stops
    a_first, a_end, b_first, b_end = stops[a].next, stops[a_last].next, stops[b].next, stops[b_last].next
    _attach(w, a, NONE if b == b_last else b_first, b_last, a_end)
    _attach(w, b, NONE if a == a_last else a_first, a_last, b_end)


@kernel
def _attach(w: Workspace, after: int, first: int, last: int, end: int) -> None:
    stops, head = w.stops, w.stops[after]
    stops[head.trip].stale = 1
    if first == NONE:
        _link(w, after, end)
        if head.drop == stops[end].drop:
            _remove_stop(w, after)
        return
    is_other_kind = w.shifts[stops[first].shift].kind != w.shifts[head.shift].kind
    _link(w, after, first)
    _link(w, last, end)
    while first != end:
        stop = stops[first]
        stop.shift, stop.trip, stop.stale = head.shift, head.trip, stop.stale | is_other_kind
        w.served_by[w.drops[stop.drop].order] = head.shift
        first = stop.next


@kernel
def _add_stop(w: Workspace, after: int, place: int) -> int:
    stops, counts = w.stops, w.counts[0]
    counts.n_free -= 1
    at = w.free[counts.n_free]
    stop, following = stops[at], stops[after].next
    stop.place, stop.drop, stop.shift, stop.trip = place, NONE, stops[after].shift, stops[after].trip
    _link(w, after, at)
    _link(w, at, following)
    return int(at)


@kernel
def _remove_stop(w: Workspace, at: int) -> None:
    cut_out(w, at, at)
    counts = w.counts[0]
    if counts.n_free < counts.free_before and w.free[counts.n_free] == at:
        counts.n_free += 1
    else:  # not to be used again until the step is committed, since a roll-back restores it
        w.freed[counts.n_freed] = at
        counts.n_freed += 1
