"""Lists the trips of its own that an order might get in a shift."""

from solver.engine.checks.measure import window_of
from solver.engine.checks.timetable import next_opening
from solver.engine.encoding.records import EPS, INF, NOW, StopRecord
from solver.engine.moves.candidates import cost_of_time, offer, supply_at
from solver.engine.moves.pieces import litres_for_room, rate_piece
from solver.engine.state.links import NEW_TRIP
from solver.engine.state.rng import hash_fraction
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel

FEW_DEPOTS = 3  # with more, a shift is passed over if even the direct way to the order costs too much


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
    price, stock = supply_at(w, order, depot, kind)
    most = int(min(kind.capacity, (kind.payload + EPS) / order.density))
    litres = litres_for_room(w, order, kind, wanted, divisible, min(stock, kind.capacity if kind.full else most))
    if litres == 0 or strategy.together > kind.capacity:
        return
    scale, bonus = rate_piece(w, order, wanted, litres)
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
        offer(w, kind, cost, scale, bonus, o, litres, NEW_TRIP, stops[s].prev, depot)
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
            offer(w, kind, cost + more, scale, bonus, o, litres, NEW_TRIP, at, depot)
        elif start < INF and (at != s or start <= kind.latest_start + back + EPS):
            out = loading + w.minutes_to[place, depot]
            more += cost_of_time(w, stop, following, place, start + out, back + out, work, window, driving)
            offer(w, kind, cost + more, scale, bonus, o, litres, NEW_TRIP, at, depot)
        if stop.next == s:
            return
        at = following.last
