"""Checks a changed shift against every rule, prices it, and renews the figures that insertion reads."""

from solver.engine.checks.compartments import keeps_compartment_rules
from solver.engine.checks.packing import fill_load, gather_needs, least_litres, spare_litres
from solver.engine.checks.sizing import size_drops
from solver.engine.checks.supply import measure_supply
from solver.engine.checks.timetable import (
    book_timetable,
    breaks_due,
    cost_of_keeping_apart,
    earliest_start,
    exact_minutes,
    next_opening,
    quick_minutes,
)
from solver.engine.encoding.fleet import MANY, KindRecord
from solver.engine.encoding.records import EPS, INF, NONE, NOW, OrderRecord, StopRecord
from solver.engine.state.bookings import unbook
from solver.engine.state.journal import save_shift, update_working
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel

PRODUCT_BITS = 62  # that fit a positive int64; products that share a bit only cost a slower check
RESEQUENCED = 0.3  # a stop or trip out of its old sequence, as a share of a move to another shift


@kernel
def measure(w: Workspace, s: int) -> bool:
    """False if the shift breaks a rule. Its figures are then void until it is repaired and measured again.

    Min trips is counted instead, and a Full loads trip may still be short.
    """
    stops, shift = w.stops, w.shifts[s]
    kind = w.kinds[shift.kind]
    trips, value, gain, room, empty_km = 0, 0.0, 0.0, 0, stops[s].km
    at = stops[s].next
    while at != s:
        trip = stops[at]
        if trip.stale and not _measure_trip(w, at, shift.kind):
            return False
        trips, value, gain, trip.rank = trips + 1, value + trip.value, gain + trip.gain, trips
        room = max(room, kind.capacity - trip.min_litres if kind.metered else trip.spare)
        empty_km, at = empty_km + stops[trip.last].km, stops[trip.last].next
    if trips > kind.max_trips:
        return False
    moves = _count_moves(w, s) if w.setup[0].per_move else 0.0
    value += moves * w.setup[0].per_move + empty_km * kind.per_km

    if w.setup[0].has_bays:
        _give_up_bays(w, s)
    if w.setup[0].timed:
        if not _measure_times(w, s, kind):
            return False
        value += shift.minutes * kind.per_minute
    if kind.may_overlap:
        first = shift.first_of_tanker
        surcharge = cost_of_keeping_apart(w, first)
        if surcharge == INF:
            return False
        if surcharge != w.shifts[first].surcharge:
            save_shift(w, first)
            w.tally[NOW].value += surcharge - w.shifts[first].surcharge
            w.shifts[first].surcharge = surcharge

    now = w.tally[NOW]
    value += kind.per_shift if trips else 0.0
    now.value += value - shift.value
    now.moves += moves - shift.moves
    now.forgone -= gain - shift.gain
    shift.value, shift.gain, shift.moves = value, gain, moves
    room = kind.capacity if kind.full or trips < kind.max_trips else room
    w.room[s] = shift.room = 0 if shift.is_frozen else room
    if trips != shift.trips:
        now.trips_owed += max(0, kind.min_trips - trips) - max(0, kind.min_trips - shift.trips)
        now.shifts += int(trips > 0) - int(shift.trips > 0)
        now.trips += trips - shift.trips
        shift.trips = trips
        update_working(w, s)
    return True


@kernel
def _give_up_bays(w: Workspace, s: int) -> None:
    """Its own, and those of the shifts that are timed together with it."""
    other = w.shifts[s].first_of_tanker
    while other != NONE:
        if other == s or w.stops[other].next != other:
            save_shift(w, other)
            unbook(w, other)
        other = w.shifts[other].next_of_tanker


@kernel
def _count_moves(w: Workspace, s: int) -> float:
    moves, latest, at = 0.0, 0, w.stops[s].next
    while at != s:
        stop = w.stops[at]
        d = stop.drop
        while d != NONE:
            order = w.orders[w.drops[d].order]
            if not w.was_on[w.drops[d].order, w.shifts[s].kind]:
                moves += order.was_planned
            elif order.old_trip != NONE:
                moves += RESEQUENCED * int(order.old_trip < latest or order.old_previous != w.stops[stop.prev].place)
                latest = order.old_trip
            d = w.drops[d].next
        at = stop.next
    return moves


@kernel
def window_of(order: OrderRecord, kind: KindRecord) -> tuple[float, float]:
    """Rule 20: on the kind's own day, or the nearest of the order's."""
    later = min(max(kind.midnight - order.midnight, 0.0), order.later)
    return order.opens + later, order.closes + later


@kernel
def product_bit(product: int) -> int:
    return 1 << (product % PRODUCT_BITS)


@kernel
def _measure_trip(w: Workspace, loading: int, k: int) -> bool:
    stops, kind = w.stops, w.kinds[k]
    trip = stops[loading]
    first = w.orders[w.drops[stops[trip.next].drop].order]
    is_free = not first.is_locked  # a locked trip's load is taken as it is
    if kind.full and is_free and not fill_load(w, loading, kind):
        return False
    if kind.sizes_drops and is_free:
        size_drops(w, loading, kind)
    varies, gain = kind.full | kind.sizes_drops, 0.0
    litres, kg, least, most, ready, products, count = 0, 0.0, 0, 0, kind.ready if is_free else -INF, 0, 0
    km, haul, product, by_weight = 0.0, 0.0, 0, kind.by_weight
    before, last, at = trip, loading, trip.next
    while stops[at].drop != NONE:
        stop = stops[at]
        if (stop.stale or varies) and not _measure_stop(w, stop, k):
            return False
        if varies:
            least, most, gain = least + stop.min_litres, most + stop.max_litres, gain + stop.gain
        product = stop.product if count == 0 or product == stop.product else NONE
        ready, products, km = max(ready, stop.ready), products | stop.products, km + before.km
        haul += km * (stop.kg if by_weight else stop.litres)
        litres, kg, count = litres + stop.litres, kg + stop.kg, count + 1
        stop.km_out, stop.litres_out, stop.rank = km, litres, count
        before, last, at = stop, at, stop.next
    if is_free and (litres > kind.capacity or kg > kind.payload + EPS or count > kind.max_stops):
        return False

    trip.spare = 0
    is_one_tank = kind.metered and product != NONE and kind.end_subset == kind.first_subset + 1
    if is_free and not kind.full and not is_one_tank:
        needs = gather_needs(w, loading, kind)
        trip.spare = NONE if needs == NONE else spare_litres(w, kind, needs)
        if trip.spare == NONE:
            return False
    if is_free and kind.layout != NONE and not keeps_compartment_rules(w, loading, kind):
        return False
    price = measure_supply(w, loading, kind) if is_free and w.setup[0].checks_supply else 0.0
    if price == INF:
        return False
    trip.litres, trip.kg, trip.min_litres, trip.max_litres = litres, kg, least if varies else litres, most
    trip.products, trip.product, trip.stops, trip.last = products, product, count, last
    trip.opens, trip.closes, trip.least_minutes, trip.km_out = ready, first.load_by, w.places[trip.place].minutes, 0.0
    trip.value = kind.per_trip + km * kind.per_km + haul * kind.per_haul + count * w.setup[0].per_stop + price - gain
    trip.gain, trip.litres_out, trip.room = gain, 0, kind.capacity - litres if is_free else -MANY
    if kind.per_haul != 0:
        aboard, at = 0.0, last
        while at != trip.prev:
            stops[at].aboard = aboard
            aboard += stops[at].kg if by_weight else stops[at].litres
            at = stops[at].prev
    trip.stale, trip.is_locked = 0, first.is_locked
    return True


@kernel
def _measure_stop(w: Workspace, stop: StopRecord, k: int) -> bool:
    kind, d = w.kinds[k], stop.drop
    stop.litres = stop.min_litres = stop.max_litres = stop.products = 0
    stop.kg, stop.gain, stop.opens, stop.closes, stop.ready = 0.0, 0.0, -INF, INF, -INF
    stop.product, stop.is_locked = w.orders[w.drops[d].order].product, w.orders[w.drops[d].order].is_locked
    while d != NONE:
        drop = w.drops[d]
        order = w.orders[drop.order]
        if not w.allowed[drop.order, k]:
            return False
        if kind.full | kind.sizes_drops and not order.is_locked:
            stop.min_litres += least_litres(w, d, kind)
            stop.max_litres += drop.share + order.extra
            stop.gain += drop.litres * order.worth
        else:
            drop.litres = drop.share
        stop.litres, stop.kg = stop.litres + drop.litres, stop.kg + drop.litres * order.density
        opens, closes = window_of(order, kind)
        stop.opens, stop.closes = max(stop.opens, opens), min(stop.closes, closes)
        stop.ready, stop.products = max(stop.ready, order.ready), stop.products | product_bit(order.product)
        stop.product, d = stop.product if stop.product == order.product else NONE, drop.next
    # The cuts of a full load move litres between stops, so bounds cannot count on its pumping times.
    stop.least_minutes = w.places[stop.place].minutes + (0.0 if kind.full else stop.litres * kind.pump)
    stop.stale = 0
    return True


@kernel
def _measure_times(w: Workspace, s: int, kind: KindRecord) -> bool:
    """First without breaks, which gives the bounds for insertion; then exactly, if that can differ."""
    stops, shift = w.stops, w.shifts[s]
    early, worked, start_by, driving = earliest_start(w, s, kind), 0.0, kind.latest_start, 0.0
    drive, at = stops[s].drive, stops[s].next
    if at == s:
        shift.driving = shift.minutes = shift.waiting = 0.0
        return True
    if max(early, stops[at].opens - drive) > start_by + EPS:
        return False
    while at != s:
        stop = stops[at]
        early, worked, driving = max(early + drive, stop.opens), worked + drive, driving + drive
        if kind.needs_timetable and not stop.is_locked:
            early = max(early, next_opening(w, w.places[stop.place], early, stop.least_minutes)[0])
        if early > stop.closes + EPS or early == INF:
            return False
        start_by = min(start_by, stop.closes - worked)
        early, worked = early + stop.least_minutes, worked + stop.least_minutes
        stop.early, stop.worked, stop.start_by = early, worked, start_by
        drive, at = stop.drive, stop.next
    early, worked, shift.driving = early + drive, worked + drive, driving + drive
    busy = worked + breaks_due(shift.driving, kind) * kind.break_length
    minutes = max(busy, early - min(start_by, kind.end - worked))
    if early > kind.end + EPS or shift.driving > kind.max_driving + EPS or minutes > kind.longest + EPS:
        return False

    if kind.needs_timetable:
        quick, end = (INF, INF) if kind.may_overlap else quick_minutes(w, s, kind)
        if quick <= minutes + EPS or (kind.per_minute == 0 and quick <= kind.longest and quick < INF):
            minutes = quick
        else:
            minutes, end, _ = exact_minutes(w, s, -INF, INF)
            if minutes == INF:
                return False
        shift.start, shift.end = end - minutes, end
        if w.setup[0].has_bays and not kind.may_overlap:
            book_timetable(w, s, shift.start)
    shift.minutes, shift.waiting = minutes, minutes - busy

    late, tail, old, at = kind.end, 0.0, -INF, stops[s].prev
    while at != s:
        stop = stops[at]
        onward = stop.least_minutes + stop.drive
        late, tail = min(stop.closes, late - onward), tail + onward
        old = max(old, stop.opens + tail)
        stop.late, stop.tail, stop.soonest_end = late, tail, old
        at = stop.prev
    return True
