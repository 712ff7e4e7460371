"""The annealing loop."""

import math

from solver.engine.encoding.records import BEFORE, BEST, INF, NONE, NORMAL, NOW, Conditions, Cost, Tally
from solver.engine.moves.charges import all_charges, raise_charges, renew_charges
from solver.engine.moves.crossing import cross_gaps, cross_near
from solver.engine.moves.exchange import BROKEN, CHANGED, UNCHANGED, exchange_trips
from solver.engine.moves.rebuild import plain_strategy, random_strategy, rebuild, sort_pending
from solver.engine.moves.ruin import enqueue_waiting, ruin
from solver.engine.state.journal import begin, commit, enqueue, has_long_trips, keep_as_best, note_changed, roll_back
from solver.engine.state.pool import remember
from solver.engine.state.rng import random_below, uniform
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel
from solver.jit.structs import StructArray

# While orders are unserved: the chances that a ruin centres on one, and that urgent orders are placed first.
WAITING_SEED_CHANCE, BY_PRIORITY_CHANCE = 0.3, 0.8
LEFT_OUT_SEEDS = 40  # an order that is left out on purpose is the seed so many times as often as another
CROSSINGS, EXCHANGES, FEW_EXCHANGES = 4, 20, 9  # tuned tries for each ruin
TAILS_CHANCE, LONG_TAILS_CHANCE, EXCHANGE_CHANCE = 0.05, 0.3, 0.35  # of a swap between a ruin and its rebuild
SEEDS_AHEAD = 16  # in the tour of the orders, among which a step starts


@kernel
def anneal(w: Workspace, schedule: StructArray[Conditions]) -> None:
    counts, conditions = w.counts[0], w.conditions[0]
    for index in range(len(schedule) if counts.n_seeds else 0):
        w.conditions[0] = schedule[index]
        if counts.iteration % counts.n_seeds == 0:
            _begin_round(w)
        for _ in range(0 if w.setup[0].must_fill else CROSSINGS):
            _try_crossing(w)
        for _ in range(
            w.setup[0].exchanges * (FEW_EXCHANGES if has_long_trips(w) or w.setup[0].must_fill else EXCHANGES)
        ):
            _try_exchange(w)
        _ruin_and_rebuild(w)
        counts.iteration += 1
    conditions.markup, conditions.remembers = 0.0, 0


@kernel
def _begin_round(w: Workspace) -> None:
    """A round is one tour of the orders."""
    for s in range(len(w.shifts) if w.conditions[0].remembers else 0):
        if w.shifts[s].trips:
            remember(w, s, w.tally[NOW].value + all_charges(w))
    renew_charges(w)  # even while none applies, since they may begin in the middle of a round
    if not w.conditions[0].markup:
        return
    # The plan with what it leaves out put back may be the best so far. The search goes on without those.
    plain_strategy(w, False)
    begin(w)
    for index in range(w.counts[0].n_waiting):
        enqueue(w, w.waiting[index])
    if rebuild(w, INF) and is_better(w, w.tally[NOW], w.tally[BEST]):
        note_changed(w)
        keep_as_best(w)
        note_changed(w)
    roll_back(w)


@kernel
def _next_seed(w: Workspace) -> int:
    """Steps move slowly across the map, so that what they read is still in the processor's cache."""
    return int(w.seeds[(w.counts[0].iteration + random_below(w, SEEDS_AHEAD)) % w.counts[0].n_seeds])


@kernel
def _threshold(w: Workspace) -> Cost:
    """What a step may add. It is drawn first, so that a step that passes it can be given up early."""
    return -w.conditions[0].temperature * math.log(1 - uniform(w))


@kernel
def _try_crossing(w: Workspace) -> None:
    begin(w)
    most = _threshold(w)
    valid = cross_near(w, _next_seed(w), most)
    if w.counts[0].n_shifts:
        end_step(w, valid and _is_acceptable(w, w.tally[BEFORE].value + most, 0.0))


@kernel
def _try_exchange(w: Workspace) -> None:
    begin(w)
    most = _threshold(w)
    result = exchange_trips(w, _next_seed(w), most)
    valid = result == CHANGED
    if valid and w.setup[0].must_fill:
        random_strategy(w)
        valid = rebuild(w, INF)
    if result != UNCHANGED:
        end_step(w, valid and _is_acceptable(w, w.tally[BEFORE].value + most, 0.0))


@kernel
def _ruin_and_rebuild(w: Workspace) -> None:
    begin(w)
    random_strategy(w)
    now, waiting, may_leave_out = w.tally[NOW], w.counts[0].n_waiting, w.conditions[0].markup > 0
    seed, chance = _next_seed(w), WAITING_SEED_CHANCE
    if may_leave_out:
        raise_charges(w)
        chance = min(chance, LEFT_OUT_SEEDS * waiting / w.counts[0].n_seeds)
    limit = now.value + all_charges(w) + _threshold(w)
    if waiting and uniform(w) < chance:
        seed = w.demands[w.waiting[random_below(w, waiting)]].first_order
    demand = w.demands[w.orders[seed].demand]
    # With real distances, an order out of reach by itself can still be reached by way of another.
    is_retried = demand.is_unservable != 0 and demand.left > 0 and demand.priority <= NORMAL
    if is_retried:
        enqueue(w, w.orders[seed].demand)
    enqueue_waiting(w, seed)
    is_short = waiting > 0 and not may_leave_out
    by_value = not (is_short or is_retried or now.trips_owed)
    valid = ruin(w, seed) and _swap_at_gaps(w)
    if valid:
        sort_pending(w, is_short and uniform(w) < BY_PRIORITY_CHANCE)
        valid = rebuild(w, limit if by_value else INF)
    if may_leave_out and by_value:
        end_step(w, valid and now.value + all_charges(w) <= limit)
    else:
        litres = -w.conditions[0].litres * math.log(1 - uniform(w)) if is_short else 0.0
        end_step(w, valid and _is_acceptable(w, limit - all_charges(w), litres))


@kernel
def _swap_at_gaps(w: Workspace) -> bool:
    """Ruined trips have room for swaps that whole ones have not. False if one was made, and broke a rule."""
    if w.setup[0].must_fill or not w.counts[0].n_gaps:
        return True
    if uniform(w) < (LONG_TAILS_CHANCE if has_long_trips(w) else TAILS_CHANCE):
        return cross_gaps(w)
    d = w.stops[w.gaps[random_below(w, w.counts[0].n_gaps)]].drop
    if d != NONE and w.setup[0].exchanges and uniform(w) < EXCHANGE_CHANCE:
        return exchange_trips(w, w.drops[d].order, INF) != BROKEN
    return True


@kernel
def _is_acceptable(w: Workspace, limit: float, litres: float) -> bool:
    """While orders are unserved, some more litres may be too: that is annealed like the value."""
    now, before = w.tally[NOW], w.tally[BEFORE]
    if now.trips_owed != before.trips_owed:
        return now.trips_owed < before.trips_owed
    if now.urgent != before.urgent:
        return now.urgent < before.urgent + (litres if before.urgent else 0.0)
    if now.normal != before.normal:
        return now.normal < before.normal + litres
    return now.value <= limit


@kernel
def end_step(w: Workspace, accepted: bool) -> None:
    for index in range(w.counts[0].n_pending if accepted else 0):
        accepted = accepted and not w.demands[w.pending[index].demand].is_frozen
    if not accepted:
        roll_back(w)
        return
    commit(w)
    for index in range(w.counts[0].n_shifts if w.conditions[0].remembers else 0):
        s = w.saved_shift_ids[index]
        if w.shifts[s].trips and w.shifts[s].value != w.saved_shifts[index].value:
            remember(w, s, w.tally[NOW].value + all_charges(w))
    if is_better(w, w.tally[NOW], w.tally[BEST]):
        keep_as_best(w)


@kernel
def is_better(w: Workspace, one: Tally, other: Tally) -> bool:
    setup = w.setup[0]
    count = setup.counts_trips * (one.trips - other.trips) + setup.counts_shifts * (one.shifts - other.shifts)
    for difference in (one.trips_owed - other.trips_owed, one.urgent - other.urgent, one.normal - other.normal, count):
        if difference:
            return difference < 0
    return one.value < other.value - setup.per_stop / 4
