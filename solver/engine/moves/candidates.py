"""Lists the places where an order might go, each with a lower bound on its cost, in constant time a place."""

import math

from domain.model.hours import TimeSpan
from solver.engine.checks.compartments import most_litres
from solver.engine.checks.measure import product_bit, window_of
from solver.engine.checks.packing import first_subset_from, room_to_grow
from solver.engine.checks.supply import limit_at, price_at
from solver.engine.checks.timetable import breaks_due, next_opening
from solver.engine.encoding.fleet import MANY, KindRecord
from solver.engine.encoding.records import EPS, INF, NONE, NOW, Insertion, OrderRecord, StopRecord
from solver.engine.state.links import JOIN, NEW_STOP, NEW_TRIP
from solver.engine.state.rng import hash_fraction, random_below, uniform
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import inlined, kernel

# Chances, when a piece is sized for a full load: that it leaves the other drops uncut, that it fills compartments
# exactly even with a meter, and that it is then the largest that does. Any one rule would miss some full loads.
UNCUT_CHANCE, EXACT_CHANCE, LARGEST_CHANCE = 0.7, 0.3, 0.7
BESIDE = 24  # orders, beside which one is offered a place on long trips
SHORT = 5  # stops
FEW_DEPOTS = 3  # with more, a shift is passed over if even the direct way to the order costs too much


@kernel
def clear_candidates(w: Workspace, bound: float) -> None:
    w.counts[0].n_candidates, w.counts[0].bound = 0, bound


@kernel
def push_candidate(w: Workspace, score: float, o: int, litres: int, how: int, at: int) -> Insertion:
    counts = w.counts[0]
    counts.n_candidates = min(counts.n_candidates + 1, len(w.candidates))
    new = w.candidates[counts.n_candidates - 1]
    new.score, new.order, new.litres, new.how, new.at = score, o, litres, how, at
    new.scale, new.bonus, new.is_final, new.depot = 1.0, 0.0, 0, NONE
    return new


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
    price, stock = _supply(w, order, trip.place, kind)
    litres = _litres_for_trip(w, o, wanted, divisible, loading, own, stock)
    if litres == 0:
        return
    timed, counts = w.setup[0].timed, w.counts[0]
    latest = kind.latest_start + stops[trip.prev].drive if trip.prev == trip.shift else INF
    if timed and order.ready > min(trip.late, latest) + EPS:
        return
    scale, bonus = _rate_piece(w, order, wanted, litres)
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
                cost += _cost_of_time(w, before, following, place, arrival, before.drive, minutes, window, 0.0)
            _offer(w, kind, cost, scale, bonus, o, litres, JOIN, at, NONE)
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
                not kind.full or _fits_full_load(order, kind, trip, litres, is_last)
            ):
                if timed:
                    lead = w.minutes_to[place, stop.place]
                    arrival = _departure(order, trip, stop) + lead
                    more = lead + w.minutes[place, following.place] - stop.drive
                    cost += _cost_of_time(w, stop, following, place, arrival, lead, work, (opens, closes), more)
                _offer(w, kind, cost + w.setup[0].per_stop, scale, bonus, o, litres, NEW_STOP, at, NONE)
        if is_last or only != NONE:
            return
        at, stop = stop.next, following


@kernel
def scan_new_trips(w: Workspace, o: int, wanted: int, divisible: bool, s: int) -> None:
    kind, strategy, place = w.kinds[w.shifts[s].kind], w.strategy[0], w.orders[o].place
    if w.tally[NOW].trips >= w.setup[0].most_trips:
        return
    # No dearer trip is of use, unless its score can be less than its cost.
    most_km = INF
    if not (divisible or w.orders[o].worth or strategy.favours_owed & w.setup[0].must_fill) and kind.per_km > 0:
        most_km = w.counts[0].bound / kind.per_km / (1 - strategy.noise / 2)
    if not kind.roams:
        km = w.km_to[place, kind.depot] + w.km[place, kind.depot]
        if km < most_km:
            _scan_trips_from(w, o, wanted, divisible, s, kind.depot, km)
    elif kind.end_depot - kind.first_depot <= FEW_DEPOTS or _least_detour(w, s, place, place) < most_km:
        for index in range(kind.first_depot, kind.end_depot):
            km = _least_detour(w, s, w.depots[index], place)
            if km < most_km:
                _scan_trips_from(w, o, wanted, divisible, s, w.depots[index], km)


@kernel
def _least_detour(w: Workspace, s: int, depot: int, place: int) -> float:
    """In km, for a new trip before or after any of the shift's."""
    least, at = INF, s
    while True:
        stop = w.stops[at]
        least = min(least, _detour(w, stop, depot, place))
        if stop.next == s:
            return least
        at = w.stops[stop.next].last


@kernel
def _detour(w: Workspace, before: StopRecord, depot: int, place: int) -> float:
    return float(
        w.km[before.place, depot] + w.km_to[place, depot] + w.km[place, w.stops[before.next].place] - before.km
    )


@kernel
def _scan_trips_from(w: Workspace, o: int, wanted: int, divisible: bool, s: int, depot: int, km: float) -> None:
    """`km` is the least that the trip adds. Unless the tanker roams, it adds the same wherever it goes."""
    stops, order, shift, strategy = w.stops, w.orders[o], w.shifts[s], w.strategy[0]
    kind = w.kinds[shift.kind]
    place, timed = order.place, w.setup[0].timed
    driving = w.minutes_to[place, depot] + w.minutes[place, depot] if timed and not kind.roams else 0.0
    if shift.driving + driving > kind.max_driving + EPS:
        return
    price, stock = _supply(w, order, depot, kind)
    most = int(min(kind.capacity, (kind.payload + EPS) / order.density))
    litres = _litres_for_room(w, order, kind, wanted, divisible, min(stock, kind.capacity if kind.full else most))
    if litres == 0 or strategy.together > kind.capacity:
        return
    scale, bonus = _rate_piece(w, order, wanted, litres)
    if strategy.noise > 0:
        scale *= 1 + strategy.noise * (hash_fraction(strategy.noise_seed + shift.kind + (depot << 20)) - 0.5)
    if strategy.litres_left > most and not (divisible or order.worth):
        scale *= min(strategy.litres_left, w.setup[0].largest) / max(most, 1)
    if strategy.favours_owed and shift.trips < kind.min_trips:
        bonus -= w.setup[0].big_cost
    weight = min(litres, most) * (order.density if kind.by_weight else 1.0)
    cost = km * kind.per_km + weight * w.km_to[place, depot] * kind.per_haul + min(litres, most) * price
    cost -= min(litres + order.extra, most) * order.worth
    cost += kind.per_trip + w.setup[0].per_stop + (0.0 if shift.trips else kind.per_shift)
    loading = w.places[depot].minutes
    work = w.places[place].minutes + (0.0 if kind.full else litres * kind.pump)
    if (cost + (driving + loading + work - shift.waiting) * kind.per_minute) * scale + bonus >= w.counts[0].bound:
        return
    if not (timed or kind.roams):
        _offer(w, kind, cost, scale, bonus, o, litres, NEW_TRIP, stops[s].prev, depot)
        return

    window = window_of(order, kind)
    at = s
    while not timed or stops[at].early <= window[1] + EPS:
        stop = stops[at]
        following, back, more = stops[stop.next], stop.drive, 0.0
        if kind.roams:
            back, more = w.minutes[stop.place, depot], (_detour(w, stop, depot, place) - km) * kind.per_km
            driving = back + w.minutes_to[place, depot] + w.minutes[place, following.place] - stop.drive
        start = max(stop.early + back, order.ready, kind.ready)
        if kind.needs_timetable:
            start = max(start, next_opening(w, w.places[depot], start, loading)[0])
        if not timed:
            _offer(w, kind, cost + more, scale, bonus, o, litres, NEW_TRIP, at, depot)
        elif start < INF and (at != s or start <= kind.latest_start + back + EPS):
            out = loading + w.minutes_to[place, depot]
            more += _cost_of_time(w, stop, following, place, start + out, back + out, work, window, driving)
            _offer(w, kind, cost + more, scale, bonus, o, litres, NEW_TRIP, at, depot)
        if stop.next == s:
            return
        at = following.last


@kernel
def _supply(w: Workspace, order: OrderRecord, depot: int, kind: KindRecord) -> tuple[float, int]:
    """The price of a litre of the order at the depot, and how many can be had."""
    if not w.setup[0].checks_supply:
        return 0.0, MANY
    price = price_at(w, order, depot)
    return price, 0 if price == INF or w.is_barred[depot] else min(MANY, w.allowance[limit_at(w, order, depot, kind)])


@kernel
def _offer(
    w: Workspace,
    kind: KindRecord,
    cost: float,
    scale: float,
    bonus: float,
    o: int,
    litres: int,
    how: int,
    at: int,
    depot: int,
) -> None:
    if w.setup[0].per_move and not w.was_on[o, w.shifts[w.stops[at].shift].kind]:
        cost += w.setup[0].per_move * w.orders[o].was_planned
    score, strategy = cost * scale + bonus, w.strategy[0]
    if score < w.counts[0].bound and uniform(w) >= strategy.skip_chance:
        new = push_candidate(w, score, o, litres, how, at)
        new.scale, new.bonus, new.depot = scale, bonus, depot
        if not (kind.full or strategy.thorough or (kind.may_fail_check and strategy.is_retry)):
            w.counts[0].bound = score  # it is nearly sure to pass the exact check, so nothing dearer is listed


@kernel
def _departure(order: OrderRecord, trip: StopRecord, stop: StopRecord) -> float:
    """From a stop, if the trip's loading has to wait for the order."""
    return max(stop.early, order.ready + trip.least_minutes + stop.worked - trip.worked)


@kernel
def _cost_of_time(
    w: Workspace,
    before: StopRecord,
    after: StopRecord,
    place: int,
    arrival: float,
    lead: float,
    work: float,
    window: TimeSpan,
    more_driving: float,
) -> float:
    """At least what work at a place between two stops adds in hours; INF if it cannot fit."""
    opens, closes = window
    start, onward = max(arrival, opens), w.minutes[place, after.place]
    if start > min(closes, after.late - onward - work) + EPS:
        return INF
    shift = w.shifts[before.shift]
    kind = w.kinds[shift.kind]
    if kind.needs_timetable:
        start = max(start, next_opening(w, w.places[place], start, work)[0])
        if start > min(closes, after.late - onward - work) + EPS or start == INF:
            return INF
    if not kind.length_matters:
        return 0.0
    driving, reached = shift.driving + more_driving, before.worked + lead + work + onward
    end = max(after.soonest_end, start + work + onward + after.tail)
    start_by = min(before.start_by, closes - before.worked - lead, after.late - reached)
    minutes = max(reached + after.tail + breaks_due(driving, kind) * kind.break_length, end - start_by)
    if driving > kind.max_driving + EPS or minutes > kind.longest + EPS:
        return INF
    return (minutes - shift.minutes) * kind.per_minute


@kernel
def _litres_for_trip(w: Workspace, o: int, wanted: int, divisible: bool, loading: int, own: int, stock: int) -> int:
    """How much of the order the trip can take; 0 if none, or not all of one that must stay whole."""
    trip, order = w.stops[loading], w.orders[o]
    kind = w.kinds[w.shifts[trip.shift].kind]
    if kind.full:
        room = kind.capacity - trip.min_litres
        if divisible and trip.max_litres < kind.capacity and uniform(w) < UNCUT_CHANCE:
            room = kind.capacity - trip.max_litres
        return _litres_for_room(w, order, kind, wanted, divisible, min(room, stock))
    kg = trip.kg * trip.min_litres / trip.litres if kind.sizes_drops else trip.kg
    room = int(min(kind.capacity - trip.min_litres, stock, (kind.payload + EPS - kg) / order.density))
    if room > trip.spare and (divisible or trip.spare < wanted <= room):
        if not kind.metered:
            room = min(room, trip.spare if own == NONE else room_to_grow(w, loading, kind, own))
        elif not trip.products & product_bit(order.product):
            room = trip.spare
        elif trip.product != order.product:
            room = min(room, room_to_grow(w, loading, kind, order.product))
    return _litres_for_room(w, order, kind, wanted, divisible, room)


@kernel
def _litres_for_room(
    w: Workspace, order: OrderRecord, kind: KindRecord, wanted: int, divisible: bool, room: int
) -> int:
    if not divisible:
        least = order.least if kind.full and wanted == order.litres else wanted
        return wanted if least <= room else 0
    litres = max(0, min(wanted, room))
    if kind.layout != NONE:
        litres = most_litres(w, kind, order.product, litres)
    if kind.full and (not kind.metered or uniform(w) < EXACT_CHANCE):
        count = first_subset_from(w, kind, litres + 1) - kind.first_subset
        if count == 0:
            return litres if kind.metered else 0
        chosen = count - 1 if uniform(w) < LARGEST_CHANCE else random_below(w, count)
        return w.subsets[kind.first_subset + chosen].litres
    return litres


@kernel
def _fits_full_load(order: OrderRecord, kind: KindRecord, trip: StopRecord, litres: int, is_last: bool) -> bool:
    if is_last and not order.extra:
        return trip.max_litres + (order.least if litres == order.litres else litres) <= kind.capacity
    return trip.min_litres + litres <= kind.capacity


@kernel
def _rate_piece(w: Workspace, order: OrderRecord, wanted: int, litres: int) -> tuple[float, float]:
    """A factor and a term that make the cost of a piece comparable with the cost of the whole."""
    if litres == wanted:
        return 1.0, 0.0
    setup = w.setup[0]
    if w.strategy[0].by_litre:
        return wanted / litres, setup.per_stop * wanted / litres
    trips = math.ceil((wanted - litres) / setup.largest) - litres / wanted / 8  # for the rest; a larger piece wins ties
    return 1.0, (order.cost_alone + setup.per_stop) * trips
