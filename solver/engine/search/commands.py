"""The one entry through which Python drives a worker, and its commands."""

from solver.engine.checks.measure import measure
from solver.engine.encoding.records import BEFORE, INF, NONE, NOW, Conditions
from solver.engine.moves.insertion import place_demand
from solver.engine.moves.rebuild import plain_strategy, rebuild
from solver.engine.search.anneal import anneal, end_step, is_better
from solver.engine.state.bookings import book
from solver.engine.state.journal import begin, commit, enqueue, keep_as_best, recount, roll_back, save_shift
from solver.engine.state.links import JOIN, NEW_STOP, NEW_TRIP, add_drop, release_trip
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import by_reference, entry, kernel
from solver.jit.structs import Ints, StructArray

PROBE, BUILD, ANNEAL, LOAD, SWEEP, RECORD = range(6)  # the commands


@entry
def run_command(workspace: Workspace, command: int, numbers: Ints, schedule: StructArray[Conditions]) -> None:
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
        anneal(w, schedule)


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
    end_step(w, rebuild(w, INF))


@kernel
def _sweep(w: Workspace, demands: Ints) -> None:
    """Offers each demand to every place in every shift, so that none is left out that simply fits."""
    for index in range(len(demands)):
        for stays_full in range(2 if w.setup[0].must_fill else 1):
            plain_strategy(w, True)
            w.strategy[0].stays_full = stays_full
            begin(w)
            enqueue(w, demands[index])
            end_step(w, rebuild(w, INF) and is_better(w, w.tally[NOW], w.tally[BEFORE]))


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
