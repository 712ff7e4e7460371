"""The annealing loop, and the one entry through which Python drives a worker."""

import math

from solver.engine.checks.measure import measure
from solver.engine.encoding.records import BEFORE, BEST, INF, NONE, NORMAL, NOW, Tally
from solver.engine.moves.exchange import exchange_trips
from solver.engine.moves.insertion import place_demand
from solver.engine.moves.rebuild import plain_strategy, random_strategy, rebuild, sort_pending
from solver.engine.moves.ruin import enqueue_waiting, ruin
from solver.engine.state.bookings import book
from solver.engine.state.journal import begin, commit, enqueue, keep_as_best, recount, roll_back, save_shift
from solver.engine.state.links import JOIN, NEW_STOP, NEW_TRIP, add_drop, release_trip
from solver.engine.state.rng import random_below, uniform
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import by_reference, entry, kernel
from solver.jit.structs import Floats, Ints

PROBE, BUILD, ANNEAL, LOAD, SWEEP, RECORD = range(6)  # the commands
# While orders are unserved: the chances that a ruin centres on one, and that urgent orders are placed first.
WAITING_SEED_CHANCE, BY_PRIORITY_CHANCE = 0.3, 0.8


@entry
def run_command(workspace: Workspace, command: int, numbers: Ints, temperatures: Floats) -> None:
    """One entry for all commands, since Numba would optimise all the kernels again for each further entry."""
    w = by_reference(workspace)
    if command == PROBE:
        _probe(w, numbers)
    elif command == BUILD:
        _build(w, numbers)
    elif command == LOAD:
        _load(w, numbers)
    elif command == RECORD:
        keep_as_best(w)
    elif command == SWEEP:
        _sweep(w, numbers)
    else:
        for index in range(len(temperatures) if w.counts[0].n_seeds else 0):
            _step(w, temperatures[index, 0], temperatures[index, 1], temperatures[index, 2])


@kernel
def _probe(w: Workspace, demands: Ints) -> None:
    """On an empty plan, marks the demands that no tanker can begin to serve, so that they slow nothing."""
    plain_strategy(w, True)
    for index in range(len(demands)):
        g = demands[index]
        begin(w)
        for _ in range(4 if w.setup[0].must_fill else 1):  # pieces for full loads are sized at random
            place_demand(w, g)
        w.demands[g].is_unservable = int(w.demands[g].chosen == NONE)
        enqueue(w, g)
        roll_back(w)


@kernel
def _build(w: Workspace, demands: Ints) -> None:
    plain_strategy(w, False)
    w.strategy[0].favours_large = 1
    begin(w)
    for index in range(len(demands)):
        enqueue(w, demands[index])
    _end_step(w, rebuild(w, INF))


@kernel
def _sweep(w: Workspace, demands: Ints) -> None:
    """Offers each demand to every place in every shift, so that none is left out that simply fits."""
    for index in range(len(demands)):
        for stays_full in range(2 if w.setup[0].must_fill else 1):
            plain_strategy(w, True)
            w.strategy[0].stays_full = stays_full
            begin(w)
            enqueue(w, demands[index])
            _end_step(w, rebuild(w, INF) and _is_better(w, w.tally[NOW], w.tally[BEFORE]))


@kernel
def _load(w: Workspace, drops: Ints) -> None:
    """Makes `best` the current plan, given its drops in driving order, tanker by tanker."""
    begin(w)
    for s in range(len(w.shifts)):
        if w.shifts[s].trips:
            save_shift(w, s)
            while w.stops[s].next != s:
                release_trip(w, w.stops[s].next)
            measure(w, s)
    commit(w)
    begin(w)
    for index in range(len(drops)):  # so that no shift takes the bay of one that is loaded after it
        position = w.best[drops[index]]
        if _how_added(w, drops, index) == NEW_TRIP and w.places[position.depot].queue != NONE:
            book(w, w.places[position.depot].queue, position.slot, position.shift)
    for index in range(len(drops)):
        position, o = w.best[drops[index]], w.drops[drops[index]].order
        save_shift(w, position.shift)
        add_drop(w, o, position.share, _how_added(w, drops, index), w.stops[position.shift].prev, position.depot)
        recount(w, w.orders[o].demand)
        is_last = index + 1 == len(drops) or w.best[drops[index + 1]].shift != position.shift
        if is_last and not measure(w, position.shift):
            _keep_only_locked(w, position.shift)
    commit(w)
    for g in range(len(w.demands)):
        recount(w, g)
    for d in range(len(w.drops)):  # pieces of a split order may have changed drops
        w.changed[d], w.is_changed[d] = d, 1
    w.counts[0].n_changed = len(w.drops)
    keep_as_best(w)


@kernel
def _how_added(w: Workspace, drops: Ints, index: int) -> int:
    position, before = w.best[drops[index]], w.best[drops[max(index - 1, 0)]]
    if index > 0 and before.shift == position.shift and before.trip == position.trip:
        return JOIN if before.stop == position.stop else NEW_STOP
    return NEW_TRIP


@kernel
def _keep_only_locked(w: Workspace, s: int) -> None:
    """For a shift made by hand that keeps a limit by less than the engine's own margin, or passes a Daily limit."""
    at = w.stops[s].next
    while at != s:
        trip, at = at, w.stops[at].next
        is_locked = w.orders[w.drops[w.stops[at].drop].order].is_locked
        while w.stops[at].drop != NONE:
            at = w.stops[at].next
        if not is_locked:
            release_trip(w, trip)
    measure(w, s)


@kernel
def _step(w: Workspace, temperature: float, litre_temperature: float, penalty: float) -> None:
    """A tanker's fixed cost is saved only with its last order. `penalty` makes half-used shifts look dearer, so
    that they are emptied step by step."""
    for _ in range(w.setup[0].exchanges):
        begin(w)
        limit = w.tally[NOW].value - temperature * math.log(1 - uniform(w))
        valid = exchange_trips(w, w.seeds[random_below(w, w.counts[0].n_seeds)])
        if valid and w.setup[0].must_fill:
            random_strategy(w)
            valid = rebuild(w, INF)
        _end_step(w, valid and _is_acceptable(w, limit, 0.0, penalty))

    begin(w)
    random_strategy(w)
    now, waiting = w.tally[NOW], w.counts[0].n_waiting
    limit = now.value - temperature * math.log(1 - uniform(w))
    seed = w.seeds[random_below(w, w.counts[0].n_seeds)]
    if waiting and uniform(w) < WAITING_SEED_CHANCE:
        seed = w.demands[w.waiting[random_below(w, waiting)]].first_order
    demand = w.demands[w.orders[seed].demand]
    # With real distances, an order out of reach by itself can still be reached by way of another.
    is_retried = demand.is_unservable != 0 and demand.left > 0 and demand.priority <= NORMAL
    if is_retried:
        enqueue(w, w.orders[seed].demand)
    enqueue_waiting(w, seed)
    all_served = not (waiting or is_retried or now.trips_owed)
    valid = ruin(w, seed)
    if valid:
        sort_pending(w, waiting > 0 and uniform(w) < BY_PRIORITY_CHANCE)
        valid = rebuild(w, limit + penalty / 10 if all_served else INF)
    litres = -litre_temperature * math.log(1 - uniform(w)) if waiting else 0.0
    _end_step(w, valid and _is_acceptable(w, limit, litres, penalty))


@kernel
def _is_acceptable(w: Workspace, limit: float, litres: float, penalty: float) -> bool:
    """While orders are unserved, some more litres may be too: that is annealed like the value."""
    now, before = w.tally[NOW], w.tally[BEFORE]
    if now.trips_owed != before.trips_owed:
        return now.trips_owed < before.trips_owed
    if now.urgent != before.urgent:
        return now.urgent < before.urgent + (litres if before.urgent else 0.0)
    if now.normal != before.normal:
        return now.normal < before.normal + litres
    return now.value + penalty * (now.half_used - before.half_used) <= limit


@kernel
def _end_step(w: Workspace, accepted: bool) -> None:
    for index in range(w.counts[0].n_pending if accepted else 0):
        accepted = accepted and not w.demands[w.pending[index].demand].is_frozen
    if not accepted:
        roll_back(w)
        return
    commit(w)
    if _is_better(w, w.tally[NOW], w.tally[BEST]):
        keep_as_best(w)


@kernel
def _is_better(w: Workspace, one: Tally, other: Tally) -> bool:
    setup = w.setup[0]
    count = setup.counts_trips * (one.trips - other.trips) + setup.counts_shifts * (one.shifts - other.shifts)
    for difference in (one.trips_owed - other.trips_owed, one.urgent - other.urgent, one.normal - other.normal, count):
        if difference:
            return difference < 0
    return one.value < other.value - setup.per_stop / 4
