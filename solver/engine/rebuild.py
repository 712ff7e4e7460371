"""Puts the queued demands back, in one of several orders and styles."""

import math

from solver.engine.dice import below, fraction_of, uniform
from solver.engine.filling import complete_loads
from solver.engine.insertion import place_demand
from solver.engine.jit import kernel
from solver.engine.records import NOW, OPTIONAL, Workspace

NEARBY = 5
BLINK = 0.01  # the chance that a place is overlooked


@kernel
def plain_style(w: Workspace, thorough: bool) -> None:
    style = w.style[0]
    style.blink, style.noise, style.thorough = 0.0, 0.0, int(thorough)
    style.brim = style.bulk = style.fresh = style.bundles = 0
    style.by_litre, style.quota, style.limit, style.nearby = 1, 1, math.inf, 3 * NEARBY


@kernel
def random_style(w: Workspace) -> None:
    style = w.style[0]
    style.thorough = style.brim = 0
    style.blink = BLINK if uniform(w) < 0.95 else 0.25
    style.noise = 0.0 if uniform(w) < 0.7 else 1.0
    style.salt = below(w, 2**40)
    style.bulk = int(uniform(w) < 0.5)
    style.by_litre = int(uniform(w) < 0.6)
    style.quota = int(uniform(w) < 0.7)
    style.nearby = NEARBY if uniform(w) < 0.8 else 3 * NEARBY
    style.bundles = int(uniform(w) < 0.6)
    style.fresh = int(uniform(w) < 0.05)


@kernel
def sort_pending(w: Workspace, by_priority: bool) -> None:
    pending, choice, salt = w.pending, uniform(w) * 13, w.style[0].salt
    for index in range(w.marks[0].pending):
        g = pending[index].demand
        demand = w.demands[g]
        order = w.orders[demand.first_order]
        if choice < 2:
            key = uniform(w)
        elif choice < 4:  # at random, but a station's lines together
            key = fraction_of(salt + order.place) - demand.left * 1e-9
        elif choice < 8:
            key = -demand.left + uniform(w)
        elif choice < 10:
            key = -order.remoteness - demand.left * 1e-9
        elif choice < 11:
            key = order.remoteness - demand.left * 1e-9
        elif choice < 12:
            key = min(order.closes - order.opens, 1e5) + uniform(w)
        else:
            key = min(order.closes, 1e5) + uniform(w)
        key += demand.priority * 1e8 if by_priority else 0.0
        while index > 0 and pending[index - 1].key > key:
            pending[index] = pending[index - 1]
            index -= 1
        pending[index].demand, pending[index].key = g, key


@kernel
def rebuild(w: Workspace, limit: float) -> bool:
    """With a finite limit, every demand must be served within that value; it gives up as soon as it can't."""
    pending, style, count = w.pending, w.style[0], w.marks[0].pending
    bulk, style.limit = 0, limit
    for index in range(count if style.bulk else 0):
        bulk += w.demands[pending[index].demand].left
    for index in range(count):
        demand = w.demands[pending[index].demand]
        if demand.is_foreign:
            return False
        if demand.priority != OPTIONAL:
            style.bulk, bulk = bulk, max(0, bulk - demand.left)
            style.bundle = _litres_for_the_station(w, index) if style.bundles else 0
            served = place_demand(w, pending[index].demand)
            if limit < math.inf and not (served and w.tally[NOW].value <= limit):
                return False
    style.bulk, style.fresh, style.bundle, style.limit = 0, 0, 0, math.inf
    return not w.setup[0].fills or complete_loads(w)


@kernel
def _litres_for_the_station(w: Workspace, first: int) -> int:
    """Of a queued demand and the later ones at its station, if there are any and a tanker could take them all."""
    own = w.demands[w.pending[first].demand]
    litres, place = own.left, w.orders[own.first_order].place
    for index in range(first + 1, w.marks[0].pending):
        demand = w.demands[w.pending[index].demand]
        if w.orders[demand.first_order].place == place and demand.priority != OPTIONAL:
            litres += demand.left
    return int(litres) if own.left < litres <= w.setup[0].largest else 0
