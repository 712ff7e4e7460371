"""Lists the places for an order in the shifts that already work, in constant time a place."""

from solver.engine.checks.measure import window_of
from solver.engine.encoding.fleet import KindRecord
from solver.engine.encoding.records import EPS, INF, NONE, OrderRecord, StopRecord
from solver.engine.moves.candidates import cost_of_time, offer, supply_at
from solver.engine.moves.new_trips import scan_new_trips
from solver.engine.moves.pieces import fits_full_load, litres_for_trip, rate_piece
from solver.engine.state.links import JOIN, NEW_STOP
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import inlined, kernel

BESIDE = 24  # orders, beside which one is offered a place on long trips
SHORT = 5  # stops


@kernel
def scan_shift(w: Workspace, o: int, wanted: int, divisible: bool, s: int) -> None:
    """Offers the order to each trip of a working shift, and as a new trip before or after each."""
    stops, shift = w.stops, w.shifts[s]
    kind = w.kinds[shift.kind]
    if shift.is_frozen or not w.allowed[o, shift.kind]:
        return
    least, may_gain = max(1 if divisible else wanted, w.strategy[0].together), divisible or w.orders[o].worth != 0
    at = stops[s].next
    while at != s and not w.strategy[0].new_trip:
        has_room = kind.full or kind.capacity - stops[at].min_litres >= least
        if has_room and (may_gain or _least_cost(w, w.orders[o].place, at, kind) < w.counts[0].bound):
            scan_trip(w, o, wanted, divisible, at, NONE)
        at = stops[stops[at].last].next
    if shift.trips < kind.max_trips:
        scan_new_trips(w, o, wanted, divisible, s)


@kernel
def scan_beside_neighbours(w: Workspace, o: int, wanted: int) -> None:
    """Offers a whole order the gaps that the ruin left, and the places beside its nearest orders."""
    stops, counts, seen, neighbours = w.stops, w.counts[0], w.seen, w.neighbours[o]
    counts.visit, previous = counts.visit + 1, NONE
    for index in range(counts.n_gaps):
        at = w.gaps[index]
        if stops[stops[at].prev].next == at and w.room[stops[at].shift] >= wanted:
            _scan_after(w, o, wanted, at)
    for index in range(1, min(BESIDE, len(neighbours))):
        at = w.stop_of[neighbours[index]]
        if at in (NONE, previous) or w.room[stops[at].shift] < wanted:
            continue
        stop, previous = stops[at], at
        s, both_ways = stop.shift, 2 * w.near_km[o, index]
        per_km = w.kinds[w.shifts[s].kind].per_km
        # A leg is looked at from its nearer end, so the way to the other is no shorter.
        if (both_ways - stop.km) * per_km < counts.bound:
            _scan_after(w, o, wanted, at)
        if (both_ways - stops[stop.prev].km) * per_km < counts.bound:
            _scan_after(w, o, wanted, stop.prev)
        if seen[s] != counts.visit:
            seen[s] = counts.visit
            _scan_after(w, o, wanted, stop.trip)
            _scan_after(w, o, wanted, stops[stop.trip].last)
            if w.shifts[s].trips < w.kinds[w.shifts[s].kind].max_trips and w.allowed[o, w.shifts[s].kind]:
                scan_new_trips(w, o, wanted, False, s)


@inlined
def _least_cost(w: Workspace, place: int, loading: int, kind: KindRecord) -> float:
    """Of a short trip's km to call at a place. That rules most trips out before their compartments are looked at."""
    stop, least = w.stops[loading], INF
    if stop.stops > SHORT:
        return -INF
    while True:
        following = w.stops[stop.next]
        least = min(least, w.km_to[place, stop.place] + w.km[place, following.place] - stop.km)
        if following.drop == NONE:
            return float(least * kind.per_km)
        stop = following


@inlined
def _scan_after(w: Workspace, o: int, wanted: int, at: int) -> None:
    stop, order = w.stops[at], w.orders[o]
    following = w.stops[stop.next]
    if w.setup[0].timed and (stop.early > order.closes + order.later + EPS or following.late + EPS < order.opens):
        return
    k = w.shifts[stop.shift].kind
    detour = w.km_to[order.place, stop.place] + w.km[order.place, following.place] - stop.km
    if detour * w.kinds[k].per_km < w.counts[0].bound and w.allowed[o, k]:
        scan_trip(w, o, wanted, False, stop.trip, at)


@kernel
def scan_trip(w: Workspace, o: int, wanted: int, divisible: bool, loading: int, only: int) -> None:
    """`only` may name the one stop at or after which the order is offered."""
    stops, order = w.stops, w.orders[o]
    trip = stops[loading]
    shift = w.shifts[trip.shift]
    kind = w.kinds[shift.kind]
    if trip.is_locked:
        return
    own = NONE
    if order.split:
        for d in range(order.first_drop, order.end_drop):
            if w.drops[d].stop != NONE and stops[w.drops[d].stop].trip == loading:
                own = d
    price, stock = supply_at(w, order, trip.place, kind)
    litres = litres_for_trip(w, o, wanted, divisible, loading, own, stock)
    if litres == 0:
        return
    timed, counts = w.setup[0].timed, w.counts[0]
    latest = kind.latest_start + stops[trip.prev].drive if trip.prev == trip.shift else INF
    if timed and order.ready > min(trip.late, latest) + EPS:
        return
    scale, bonus = rate_piece(w, order, wanted, litres)
    weight = litres * (order.density if kind.by_weight else 1.0)
    pumping = 0.0 if kind.full else litres * kind.pump
    place, per_km, per_haul = order.place, kind.per_km, kind.per_haul
    km_to, km_from = w.km_to[place], w.km[place]
    work, (opens, closes) = w.places[place].minutes + pumping, window_of(order, kind)
    price *= litres
    if order.worth:  # it adds what the trip has room for, and beyond that only displaces others
        added = min(litres + order.extra, kind.capacity - trip.litres, (kind.payload - trip.kg) / order.density)
        weight, pumping = weight * added / litres, pumping * min(1.0, added / litres)
        price -= added * order.worth + (litres + order.extra - added) * max(0.0, order.worth - trip.gain / trip.litres)
        work = w.places[place].minutes + pumping
    # Waiting can absorb a stop's time, but nothing else can, so most places are refused on price alone.
    least = w.setup[0].per_stop + (work - shift.waiting) * kind.per_minute
    may_add = own == NONE and trip.stops < kind.max_stops
    only_last = kind.full and trip.min_litres + litres > kind.capacity

    at = loading if only == NONE else only
    stop = stops[at]
    while True:
        following = stops[stop.next]
        is_last = following.drop == NONE
        if stop.place == place and (own == NONE or w.drops[own].stop == at) and (is_last or not only_last):
            cost = price + weight * stop.km_out * per_haul
            if timed:
                before = stops[stop.prev]
                arrival = _departure(order, trip, before) + before.drive
                window = max(stop.opens, opens), min(stop.closes, closes)
                minutes = stop.least_minutes + pumping
                cost += cost_of_time(w, before, following, place, arrival, before.drive, minutes, window, 0.0)
            offer(w, kind, cost, scale, bonus, o, litres, JOIN, at, NONE)
        if timed and stop.early > closes + EPS:
            if following.place != place:
                return
        elif may_add and (not timed or following.late + EPS >= opens + work):
            out = km_to[stop.place]
            detour = out + km_from[following.place] - stop.km
            cost = price + detour * per_km
            if per_haul != 0:
                cost += (weight * (stop.km_out + out) + stop.aboard * detour) * per_haul
            if (cost + least) * scale + bonus < counts.bound and (
                not kind.full or fits_full_load(order, kind, trip, litres, is_last)
            ):
                if timed:
                    lead = w.minutes_to[place, stop.place]
                    arrival = _departure(order, trip, stop) + lead
                    more = lead + w.minutes[place, following.place] - stop.drive
                    cost += cost_of_time(w, stop, following, place, arrival, lead, work, (opens, closes), more)
                offer(w, kind, cost + w.setup[0].per_stop, scale, bonus, o, litres, NEW_STOP, at, NONE)
        if is_last or only != NONE:
            return
        at, stop = stop.next, following


@kernel
def _departure(order: OrderRecord, trip: StopRecord, stop: StopRecord) -> float:
    """From a stop, if the trip's loading has to wait for the order."""
    return max(stop.early, order.ready + trip.least_minutes + stop.worked - trip.worked)
