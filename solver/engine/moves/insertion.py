"""Places a demand where it costs least. The exact check runs only on a candidate that would win."""

from solver.engine.checks.measure import measure
from solver.engine.encoding.records import EPS, INF, NONE, NORMAL, NOW
from solver.engine.moves.candidates import clear_candidates, push_candidate
from solver.engine.moves.new_trips import scan_new_trips
from solver.engine.moves.scans import scan_beside_neighbours, scan_shift
from solver.engine.state.journal import enqueue, recount, save_shift
from solver.engine.state.links import JOIN, add_drop, reduce_drop
from solver.engine.state.rng import random_below, uniform
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel

FAR_LOOKS = 100  # with more shifts than this, an order that fits nowhere nearby is only sometimes offered to all
SMALL_PIECE_CHANCE, SHORT_OF_TRIPS_CHANCE = 0.01, 0.3  # the largest piece is right, but for Min trips and rule 17
IDLE_WHOLE, IDLE_PIECE = 3, 4  # a candidate that stands for all idle tankers, which are listed only if they might win
ALIKE_CHANCE = 0.8
ANY_LITRES = 2**60  # no limit on a piece


@kernel
def place_demand(w: Workspace, g: int) -> bool:
    """Serves as much of a demand as fits. True if nothing is left."""
    demand, strategy = w.demands[g], w.strategy[0]
    most, chance = ANY_LITRES, SHORT_OF_TRIPS_CHANCE if w.tally[NOW].trips_owed or len(w.sizes) else SMALL_PIECE_CHANCE
    strategy.together = max(strategy.together, w.orders[demand.first_order].together)
    if w.orders[demand.first_order].split and not strategy.thorough and uniform(w) < chance:
        loads = -(-demand.left // w.setup[0].largest)  # even pieces are the likeliest to be full enough
        most = -(-demand.left // loads) if loads > 1 and uniform(w) < 0.5 else 1 + random_below(w, demand.left)
    while demand.left > 0:
        strategy.is_retry = 0
        placed = _place_piece(w, g, most) != NONE
        if not placed and w.counts[0].may_retry:
            strategy.is_retry = 1
            placed = _place_piece(w, g, most) != NONE
        if not placed and (strategy.new_trip or strategy.together):
            strategy.new_trip = strategy.together = 0
            continue
        if not placed and not _place_largest_piece(w, g):
            return False
        strategy.new_trip, most = 0, ANY_LITRES
    return True


@kernel
def _place_piece(w: Workspace, g: int, most: int) -> int:
    """Sets `may_retry` if a second try, which lists every place in every shift, might still succeed."""
    demand, strategy, counts = w.demands[g], w.strategy[0], w.counts[0]
    counts.may_retry = 0
    clear_candidates(
        w, INF if w.orders[demand.first_order].split else min(strategy.ceiling, strategy.limit - w.tally[NOW].value)
    )
    for o in range(demand.first_order, demand.end_order):
        order = w.orders[o]
        if demand.chosen not in (NONE, o) or (most == 1 and not order.split) or not has_free_drop(w, o):
            continue
        wanted = order.litres if demand.chosen == NONE else demand.left
        divisible = order.split != 0
        if divisible and order.least < wanted == order.litres and most > 1 and w.setup[0].must_fill:
            divisible = uniform(w) < 0.5  # as a whole, it can be cut to end a full load and still be served
        if divisible:
            wanted = min(wanted, most)
        if strategy.is_local and not (order.split or strategy.is_retry or strategy.new_trip or strategy.limit == INF):
            scan_beside_neighbours(w, o, wanted)
        elif not _scan_working(w, o, wanted, divisible):
            _scan_nearby(w, o, wanted, divisible)
            counts.may_retry = int(strategy.limit == strategy.ceiling == INF)
        alone = order.cost_alone * (1 - strategy.noise / 2) - (order.litres + order.extra) * order.worth
        if strategy.favours_owed and w.tally[NOW].trips_owed:
            scan_idle(w, o, wanted, divisible)
        elif alone < counts.bound:
            push_candidate(w, alone, o, wanted, IDLE_PIECE if divisible else IDLE_WHOLE, NONE)
    return take_best(w)


@kernel
def has_free_drop(w: Workspace, o: int) -> bool:
    d = w.orders[o].first_drop
    while d < w.orders[o].end_drop and w.drops[d].stop != NONE:
        d += 1
    return d < w.orders[o].end_drop


@kernel
def _scan_working(w: Workspace, o: int, wanted: int, divisible: bool) -> bool:
    """Offers the order to every shift with room for it. False, and nothing is offered, if they are many."""
    strategy, by_kind, room, found = w.strategy[0], w.by_kind, w.room, w.with_room
    wants_all = strategy.is_retry and strategy.limit == INF
    looks_everywhere = wants_all and (len(found) < FAR_LOOKS or random_below(w, len(found)) < FAR_LOOKS)
    most = len(found) if strategy.thorough or looks_everywhere else 2 * strategy.nearby
    least, count = 0 if strategy.thorough else 1 if divisible else min(wanted, w.orders[o].least), 0
    for k in range(len(w.kinds)):
        if w.working[k] and w.allowed[o, k]:
            first = w.kinds[k].first_shift
            for slot in range(first, first + w.working[k]):
                if room[by_kind[slot]] >= least:
                    if count == most:
                        return False
                    found[count], count = by_kind[slot], count + 1
    # The shifts that this step has changed hold the likeliest places, and an early bound spares the rest.
    for changed in (True, False):
        for index in range(count):
            if (w.shifts[found[index]].saved_in == w.counts[0].step) == changed:
                scan_shift(w, o, wanted, divisible, found[index])
    return True


@kernel
def _scan_nearby(w: Workspace, o: int, wanted: int, divisible: bool) -> None:
    """The shifts that serve the nearest orders, and those that this step has changed."""
    counts, seen, neighbours = w.counts[0], w.seen, w.neighbours[o]
    counts.visit += 1
    least, found = 1 if divisible else min(wanted, w.orders[o].least), 0
    for index in range(counts.n_shifts):
        s = w.saved_shift_ids[index]
        seen[s] = counts.visit
        if w.shifts[s].trips and w.room[s] >= least:
            scan_shift(w, o, wanted, divisible, s)
    for index in range(len(neighbours)):
        s = w.served_by[neighbours[index]]
        if seen[s] != counts.visit:
            seen[s] = counts.visit
            if w.room[s] >= least and w.shifts[s].trips:
                scan_shift(w, o, wanted, divisible, s)
                found += 1
                if found >= w.strategy[0].nearby - 1:
                    break


@kernel
def scan_idle(w: Workspace, o: int, wanted: int, divisible: bool) -> None:
    """One idle tanker stands for its kind, unless their other days' work makes them differ."""
    for k in range(len(w.kinds)):
        kind = w.kinds[k]
        first, end = kind.first_shift + w.working[k], kind.end_shift
        if w.allowed[o, k] and first < end:
            offset = random_below(w, end - first) if kind.may_overlap else 0
            for index in range(end - first):
                s = w.by_kind[first + (offset + index) % (end - first)]
                if not w.shifts[s].is_frozen:
                    scan_new_trips(w, o, wanted, divisible, s)
                    if not (kind.may_overlap and w.strategy[0].thorough):
                        break


@kernel
def take_best(w: Workspace) -> int:
    """Makes the best of the listed insertions that keeps every rule. Returns its drop, or NONE."""
    counts, candidates, now = w.counts[0], w.candidates, w.tally[NOW]
    while counts.n_candidates and counts.n_free > 2:  # a new trip takes two stops
        best, runner_up = 0, INF
        for index in range(1, counts.n_candidates):
            if candidates[index].score < candidates[best].score:
                best, runner_up = index, candidates[best].score
            else:
                runner_up = min(runner_up, candidates[index].score)
        chosen = candidates[best]
        o, litres, how = chosen.order, chosen.litres, chosen.how
        is_idle = how in (IDLE_WHOLE, IDLE_PIECE)
        if not is_idle:
            s, value = w.stops[chosen.at].shift, now.value
            save_shift(w, s)
            d = add_drop(w, o, litres, how, chosen.at, chosen.depot)
            valid = _add_others_and_measure(w, d, s)
            valid = valid and not (w.strategy[0].stays_full and is_short(w, w.stops[w.drops[d].stop].trip))
            chosen.score = (now.value - value) * chosen.scale + chosen.bonus
            valid = valid and now.value - value <= w.strategy[0].ceiling
            if valid and (chosen.is_final or chosen.score <= runner_up + EPS):
                enqueue(w, w.orders[o].demand)
                recount(w, w.orders[o].demand)
                for index in range(counts.n_added):
                    enqueue(w, w.orders[w.drops[w.added[index]].order].demand)
                    recount(w, w.orders[w.drops[w.added[index]].order].demand)
                return d
            for index in range(counts.n_added):
                reduce_drop(w, w.added[index], w.drops[w.added[index]].share)
            reduce_drop(w, d, litres)
            measure(w, s)
            if valid:
                chosen.is_final = 1
                continue
            counts.may_retry = int(w.strategy[0].ceiling == INF)
        counts.n_candidates -= 1
        candidates[best] = candidates[counts.n_candidates]
        if is_idle:
            scan_idle(w, o, litres, how == IDLE_PIECE)
    return NONE


@kernel
def _add_others_and_measure(w: Workspace, d: int, s: int) -> bool:
    """Adds the lines that go together with a new drop (rule 19), and lists them in `added`.

    Where that leaves an unbaffled compartment part full, the station's other lines of the product may fill it.
    """
    o, at, kind = w.drops[d].order, w.drops[d].stop, w.kinds[w.shifts[s].kind]
    w.counts[0].n_added, other = 0, w.orders[o].next_together
    while other != o:
        if not _add_line(w, other, o, at):
            return False
        other = w.orders[other].next_together
    if measure(w, s):
        return True
    count, other = w.counts[0].n_added, w.orders[o].next_alike
    while other != o and kind.surging and kind.metered:
        if w.demands[w.orders[other].demand].priority <= NORMAL and uniform(w) < ALIKE_CHANCE:
            _add_line(w, other, o, at)
        other = w.orders[other].next_alike
    return w.counts[0].n_added > count and measure(w, s)


@kernel
def _add_line(w: Workspace, o: int, lead: int, at: int) -> bool:
    """False if its demand is being served already."""
    counts, g = w.counts[0], w.orders[o].demand
    is_free = w.demands[g].chosen == NONE and g != w.orders[lead].demand
    for index in range(counts.n_added):
        is_free = is_free and g != w.orders[w.drops[w.added[index]].order].demand
    if is_free:
        w.added[counts.n_added] = add_drop(w, o, w.orders[o].litres, JOIN, at, NONE)
        counts.n_added += 1
    return is_free


@kernel
def is_short(w: Workspace, trip: int) -> bool:
    kind = w.kinds[w.shifts[w.stops[trip].shift].kind]
    return kind.full != 0 and w.stops[trip].litres < kind.capacity and not w.stops[trip].is_locked


@kernel
def _place_largest_piece(w: Workspace, g: int) -> bool:
    """For a piece that fits a tanker but fails the exact check: places one litre, then finds the most."""
    demand, splits = w.demands[g], False
    for o in range(demand.first_order, demand.end_order):
        splits = splits or w.orders[o].split != 0
    w.strategy[0].is_retry = 1
    d = _place_piece(w, g, 1) if splits and w.setup[0].tries_less else NONE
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
    recount(w, g)
    return True
