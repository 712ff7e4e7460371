"""Divides a large plan among the chains, so that each improves its own part, and joins the parts again."""

import numpy as np

from solver.engine.case import Case
from solver.engine.records import NONE, Array, Workspace


def divide(case: Case, w: Workspace, refs: Array, parts: int, dice: np.random.Generator) -> tuple[Array, Array]:
    """The part of each shift and of each demand: strips of the map, in a random direction, with equal work."""
    place = case.orders.place
    poles = dice.choice(place, 2)
    side = (case.km[poles[0]] - case.km[poles[1]])[place] + dice.random(len(place)) * 1e-6
    used = np.flatnonzero(refs.shift != NONE)
    shift, order = refs.shift[used], w.drops.order[used]

    tanker = w.shifts.first_of_tanker  # shifts that can run into each other stay together
    work = np.bincount(tanker[shift], minlength=len(tanker))
    middle = np.bincount(tanker[shift], side[order], len(tanker)) / np.maximum(work, 1)
    across = np.argsort(middle, kind="stable")
    of_tanker = np.empty(len(tanker), np.int64)
    of_tanker[across] = np.minimum(np.cumsum(work[across]) * parts // max(1, len(used)), parts - 1)
    idle = np.flatnonzero(work == 0)
    of_tanker[idle] = (np.arange(len(idle)) + dice.integers(parts)) % parts
    of_shift = of_tanker[tanker]

    of_demand = np.argsort(np.argsort(side[w.demands.first_order])) * parts // len(w.demands)
    shuffled = dice.permutation(len(used))  # an order with pieces in several parts goes to any of them
    demands, firsts = np.unique(case.orders.demand[order[shuffled]], return_index=True)
    of_demand[demands] = of_shift[shift[shuffled][firsts]]
    return of_shift, of_demand


def join(plans: list[Array], of_shift: Array) -> Array:
    """Each shift as its own chain left it. Only the chain that has both a shift and a demand can have changed
    the demand's drops there, so no drop is claimed twice."""
    joined = plans[0].copy()
    joined.shift = NONE
    for part, refs in enumerate(plans):
        own = (refs.shift != NONE) & (of_shift[refs.shift] == part)
        joined[own] = refs[own]
    return joined
