"""The annealing loop, and the one entry through which Python drives a chain."""

import math

from solver.engine.dice import below, uniform
from solver.engine.exchange import exchange_trips
from solver.engine.insertion import place_demand
from solver.engine.jit import by_reference, entry, kernel
from solver.engine.journal import begin, commit, enqueue, keep_as_best, roll_back, settle, touch
from solver.engine.links import JOIN, NEW_STOP, NEW_TRIP, add_drop, release_trip
from solver.engine.measure import measure
from solver.engine.rebuild import plain_style, random_style, rebuild, sort_pending
from solver.engine.records import BEFORE, BEST, NONE, NOW, OPTIONAL, Array, Record, Workspace
from solver.engine.ruin import enqueue_waiting, ruin

INF = math.inf
PROBE, BUILD, ANNEAL, ADOPT, SWEEP, RECORD = range(6)


@entry
def run(workspace: Workspace, command: int, numbers: Array, heats: Array) -> None:
    """One entry for all commands, since Numba would optimise all the kernels again for each further entry."""
    _dispatch(by_reference(workspace), command, numbers, heats)


@kernel
def _dispatch(w: Workspace, command: int, numbers: Array, heats: Array) -> None:
    if command == PROBE:
        _probe(w, numbers)
    elif command == BUILD:
        _build(w, numbers)
    elif command == ADOPT:
        _adopt(w, numbers)
    elif command == RECORD:
        keep_as_best(w)
    elif command == SWEEP:
        _sweep(w, numbers)
    else:
        for index in range(len(heats) if w.marks[0].seeds else 0):
            _step(w, heats[index, 0], heats[index, 1], heats[index, 2])


@kernel
def _probe(w: Workspace, demands: Array) -> None:
    """On an empty plan, marks the demands that no tanker can begin to serve, so that they slow nothing."""
    plain_style(w, True)
    for index in range(len(demands)):
        g = demands[index]
        begin(w)
        for _ in range(4 if w.setup[0].fills else 1):  # pieces for full loads are sized at random
            place_demand(w, g)
        w.demands[g].hopeless = int(w.demands[g].chosen == NONE)
        enqueue(w, g)
        roll_back(w)


@kernel
def _build(w: Workspace, demands: Array) -> None:
    plain_style(w, False)
    w.style[0].bulk = 1
    begin(w)
    for index in range(len(demands)):
        enqueue(w, demands[index])
    _conclude(w, rebuild(w, INF))


@kernel
def _sweep(w: Workspace, demands: Array) -> None:
    """Offers each demand to every place in every shift, so that none is left out that simply fits."""
    for index in range(len(demands)):
        for brim in range(2 if w.setup[0].fills else 1):
            plain_style(w, True)
            w.style[0].brim = brim
            begin(w)
            enqueue(w, demands[index])
            _conclude(w, rebuild(w, INF) and _is_better(w, w.tally[NOW], w.tally[BEFORE]))


@kernel
def _adopt(w: Workspace, drops: Array) -> None:
    """Makes `best` the current plan, given its drops in driving order."""
    begin(w)
    for s in range(len(w.shifts)):
        if w.shifts[s].trips:
            touch(w, s)
            while w.stops[s].next != s:
                release_trip(w, w.stops[s].next)
            measure(w, s)
    commit(w)
    begin(w)
    for index in range(len(drops)):
        ref, o = w.best[drops[index]], w.drops[drops[index]].order
        before = w.best[drops[max(index - 1, 0)]]
        how = NEW_TRIP
        if index > 0 and before.shift == ref.shift and before.trip == ref.trip:
            how = JOIN if before.stop == ref.stop else NEW_STOP
        touch(w, ref.shift)
        add_drop(w, o, ref.share, how, w.stops[ref.shift].prev)
        settle(w, w.orders[o].demand)
        is_last = index + 1 == len(drops) or w.best[drops[index + 1]].shift != ref.shift
        if is_last and not measure(w, ref.shift):
            _keep_only_locked(w, ref.shift)
    commit(w)
    for g in range(len(w.demands)):
        settle(w, g)
    for d in range(len(w.drops)):  # pieces of a split order may have changed drops
        w.changed[d], w.is_changed[d] = d, 1
    w.marks[0].changed = len(w.drops)
    keep_as_best(w)


@kernel
def _keep_only_locked(w: Workspace, s: int) -> None:
    """For a shift made by hand that keeps a limit by less than the engine's own margin."""
    at = w.stops[s].next
    while at != s:
        trip, at = at, w.stops[at].next
        is_locked = w.orders[w.drops[w.stops[at].drop].order].load_by < INF
        while w.stops[at].drop != NONE:
            at = w.stops[at].next
        if not is_locked:
            release_trip(w, trip)
    measure(w, s)


@kernel
def _step(w: Workspace, heat: float, litre_heat: float, pull: float) -> None:
    """A tanker's fixed cost is saved only with its last order. `pull` makes half-used shifts look dearer, so
    that work drains from them step by step."""
    for _ in range(w.setup[0].exchanges):
        begin(w)
        limit = w.tally[NOW].value - heat * math.log(1 - uniform(w))
        valid = exchange_trips(w, w.seeds[below(w, w.marks[0].seeds)])
        if valid and w.setup[0].fills:
            random_style(w)
            valid = rebuild(w, INF)
        _conclude(w, valid and _is_acceptable(w, limit, 0.0, pull))

    begin(w)
    random_style(w)
    now, waiting = w.tally[NOW], w.marks[0].waiting
    limit = now.value - heat * math.log(1 - uniform(w))
    seed = w.seeds[below(w, w.marks[0].seeds)]
    if waiting and uniform(w) < 0.3:
        seed = w.demands[w.waiting[below(w, waiting)]].first_order
    demand = w.demands[w.orders[seed].demand]
    # With real distances, an order out of reach by itself can still be reached by way of another.
    long_shot = demand.hopeless != 0 and demand.left > 0 and demand.priority != OPTIONAL
    if long_shot:
        enqueue(w, w.orders[seed].demand)
    enqueue_waiting(w, seed)
    all_served = not (waiting or long_shot or now.missing)
    valid = ruin(w, seed)
    if valid:
        sort_pending(w, waiting > 0 and uniform(w) < 0.8)
        valid = rebuild(w, limit + pull / 10 if all_served else INF)
    litres = -litre_heat * math.log(1 - uniform(w)) if waiting else 0.0
    _conclude(w, valid and _is_acceptable(w, limit, litres, pull))


@kernel
def _is_acceptable(w: Workspace, limit: float, litres: float, pull: float) -> bool:
    """While orders are unserved, some more litres may be too: that is annealed like the value."""
    now, before = w.tally[NOW], w.tally[BEFORE]
    if now.missing != before.missing:
        return bool(now.missing < before.missing)
    if now.urgent != before.urgent:
        return bool(now.urgent < before.urgent + (litres if before.urgent else 0.0))
    if now.normal != before.normal:
        return bool(now.normal < before.normal + litres)
    return bool(now.value + pull * (now.half_used - before.half_used) <= limit)


@kernel
def _conclude(w: Workspace, accepted: bool) -> None:
    for index in range(w.marks[0].pending if accepted else 0):
        accepted = accepted and not w.demands[w.pending[index].demand].is_foreign
    if not accepted:
        roll_back(w)
        return
    commit(w)
    if _is_better(w, w.tally[NOW], w.tally[BEST]):
        keep_as_best(w)


@kernel
def _is_better(w: Workspace, one: Record, other: Record) -> bool:
    setup = w.setup[0]
    count = setup.counts_trips * (one.trips - other.trips) + setup.counts_shifts * (one.shifts - other.shifts)
    for difference in (
        one.missing - other.missing,
        one.urgent - other.urgent,
        one.normal - other.normal,
        count,
    ):
        if difference:
            return bool(difference < 0)
    return bool(one.value < other.value - setup.per_stop / 4)
