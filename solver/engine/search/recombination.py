"""Set partitioning over the shifts that all the workers have seen: the cheapest choice that serves the same demands."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from threading import Event
from typing import NamedTuple

import numpy as np

from solver.engine.encoding.records import NONE, NOW, PlanArray
from solver.engine.search.worker import BestPlan, Worker
from solver.engine.state.workspace import Workspace
from solver.highs.partitioning import Partitioning
from solver.jit.structs import Bools, Ints

POOL_SIZES = 1500, 4000, 10_000, 25_000  # shifts to recombine, in turn while there is time
ITERATIONS_A_SHIFT = 100  # of the pool; with --iterations, this keeps the recombining in proportion


class _Seen(NamedTuple):
    value: float
    key: int
    kind: int
    drops: Ints  # a row for each, as in `PoolDrop`


def recombine(workers: Sequence[Worker], best: BestPlan, iterations: int, seconds: float, stop: Event) -> BestPlan:
    """Tries ever larger pools while there is time, and leaves the first worker with the best plan."""
    worker, spaces, deadline = workers[0], [each.w for each in workers], time.perf_counter() + seconds

    def proceed() -> bool:
        return not stop.is_set() and time.perf_counter() < deadline

    worker.load(best.positions)
    for count in POOL_SIZES:
        began = time.perf_counter()
        if (plan := cheaper_plan(spaces, count, proceed, math.isfinite(seconds))) is not None:
            worker.load(plan)
            if worker.rank() < best.rank and worker.w.tally[NOW].trips <= worker.w.setup[0].most_trips:
                best = worker.best()
            else:
                worker.load(best.positions)
        now, seen = time.perf_counter(), sum(w.counts[0].n_pool for w in spaces)
        if count >= min(seen, iterations // ITERATIONS_A_SHIFT) or now + 3 * (now - began) > deadline:
            break
    return best


def cheaper_plan(
    spaces: Sequence[Workspace], count: int, proceed: Callable[[], bool], is_timed: bool
) -> PlanArray | None:
    """From about so many shifts, a plan that is cheaper than the one just loaded into the first workspace.

    Its shifts may yet clash at a bay, in a Daily limit, or on a tanker. Those with a piece of an order are kept.
    """
    w, plan = spaces[0], spaces[0].best.copy()
    used = np.flatnonzero(plan.shift != NONE)
    shift, order, demand_of = plan.shift[used], w.drops.order[used], w.orders.demand
    is_spare = ~np.isin(np.arange(len(w.shifts)), shift[plan.share[used] != w.orders.litres[order]])
    is_open = np.isin(np.arange(len(w.demands)), demand_of[order[is_spare[shift]]])
    found = (seen for space in spaces for seen in _best_seen(space, is_open, count // len(spaces)))
    pool = list({seen.key: seen for seen in sorted(found, key=lambda seen: -seen.value)}.values())
    if not pool:
        return None

    own = np.unique(shift[is_spare[shift]])
    columns = [np.append(np.unique(demand_of[order[shift == s]]), len(is_open) + w.shifts.kind[s]) for s in own]
    columns += [np.append(demand_of[seen.drops[:, 0]], len(is_open) + seen.kind) for seen in pool]
    costs = np.append(w.shifts.value[own], [seen.value for seen in pool])
    tankers = np.bincount(w.shifts.kind, is_spare, len(w.kinds))
    model = Partitioning(costs, columns, np.append(is_open, 0 * tankers), np.append(is_open, tankers), len(own))
    chosen = model.solve(proceed, is_timed)
    if costs[chosen].sum() > costs[: len(own)].sum() - w.setup[0].per_stop:
        return None

    is_spare[own[chosen[chosen < len(own)]]] = False
    plan.shift[used[is_spare[shift]]] = NONE
    for seen in (pool[at - len(own)] for at in chosen.tolist() if at >= len(own)):
        spare = np.flatnonzero(is_spare & (w.shifts.kind == seen.kind))
        s = spare[np.argmax(w.shifts.trips[spare] > 0)]  # one that worked is likelier to suit its tanker's others
        is_spare[s] = False
        for o, trip, stop, depot in seen.drops.tolist():
            plan[w.orders[o].first_drop] = s, trip, stop, w.orders[o].litres, w.orders[o].litres, depot, 0.0
    return plan


def _best_seen(w: Workspace, is_open: Bools, count: int) -> Iterator[_Seen]:
    """The shifts of the best plans, among those that serve only open demands."""
    pool = w.pool.take(np.arange(w.counts[0].n_pool))
    drops = np.asarray(w.pool_drops).view(np.int64).reshape(len(w.pool_drops), -1)[: w.counts[0].n_pool_drops]
    if len(pool):
        fits = np.flatnonzero(np.logical_and.reduceat(is_open[w.orders.demand[drops[:, 0]]], pool.first_drop))
        best = pool.take(fits[np.argsort(pool.plan_value[fits], kind="stable")[:count]])
        for key, kind, first, end, value, _ in best.tolist():
            yield _Seen(value, key, kind, drops[first:end])
