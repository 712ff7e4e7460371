"""Divides a large plan among the workers, so that each improves its own part, and joins the parts again."""

import numpy as np

from solver.engine.encoding.records import NONE, PlanArray
from solver.engine.state.workspace import Workspace
from solver.jit.structs import Bools, Ints


def divide(w: Workspace, positions: PlanArray, parts: int, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """The part of each shift and of each demand: strips of the map, in a random direction, with equal work.

    Shifts swap trips mostly within their depot, so a depot's tankers stay together, idle ones too, but on a border.
    """
    place = w.orders.place
    ends = rng.choice(place, 2)
    across_map = w.km[ends[0]] - w.km[ends[1]]
    side = across_map[place] + rng.random(len(place)) * 1e-6
    used = np.flatnonzero(positions.shift != NONE)
    shift, order = positions.shift[used], w.drops.order[used]

    tanker = w.shifts.first_of_tanker  # shifts that can run into each other stay together
    work = np.bincount(tanker[shift], minlength=len(tanker))
    middle = np.bincount(tanker[shift], side[order], len(tanker)) / np.maximum(work, 1)
    idle = np.flatnonzero(work == 0)
    middle[idle] = rng.choice(middle[work > 0], len(idle)) if len(used) else 0
    across = np.lexsort((middle, across_map[w.kinds.depot[w.shifts.kind]]))
    of_tanker = np.empty(len(tanker), np.int64)
    of_tanker[across] = np.minimum(np.cumsum(work[across]) * parts // max(1, len(used)), parts - 1)
    if not len(used):
        of_tanker = rng.integers(parts, size=len(tanker))
    of_shift = of_tanker[tanker]

    of_demand = np.argsort(np.argsort(side[w.demands.first_order])) * parts // len(w.demands)
    shuffled = rng.permutation(len(used))  # an order with pieces in several parts goes to any of them
    demands, firsts = np.unique(w.orders.demand[order[shuffled]], return_index=True)
    of_demand[demands] = of_shift[shift[shuffled][firsts]]
    return of_shift, of_demand


def share_depots(
    w: Workspace, positions: PlanArray, of_shift: Ints, is_shared: Bools, parts: int, rng: np.random.Generator
) -> tuple[Ints, Bools]:
    """Gives each depot's bays and limits to one part, mostly the one that loads there most.

    Also says which shifts may change: not those of a tanker that loads at another part's depot.
    """
    used = np.flatnonzero(positions.shift != NONE)
    shift, depot = positions.shift[used], positions.depot[used]
    use = np.ones((len(is_shared), parts))
    np.add.at(use, (depot, of_shift[shift]), 1)
    of_depot = np.argmax(use * rng.random(use.shape) ** 0.5, axis=1) if is_shared.any() else np.zeros(len(use), int)
    tanker = w.shifts.first_of_tanker
    return of_depot, ~np.isin(tanker, tanker[shift[is_shared[depot] & (of_depot[depot] != of_shift[shift])]])


def join(plans: list[PlanArray], of_shift: Ints) -> PlanArray:
    """Each shift as its own worker left it. Only the worker that has both a shift and a demand can have changed
    the demand's drops there, so no drop is claimed twice."""
    joined = plans[0].copy()
    joined.shift = NONE
    for part, positions in enumerate(plans):
        own = (positions.shift != NONE) & (of_shift[positions.shift] == part)
        joined[own] = positions[own]
    return joined


def share_charges(spaces: list[Workspace], of_demand: Ints) -> None:
    """What each worker has learnt of its own demands goes to the others."""
    for name in "usual_cost", "raised":
        learnt = np.array([getattr(w.demands, name) for w in spaces])[of_demand, np.arange(len(of_demand))]
        for w in spaces:
            setattr(w.demands, name, learnt)
