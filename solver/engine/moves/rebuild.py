"""Puts the queued demands back, in one of several orders and strategies."""

from solver.engine.encoding.records import INF, MAY_WAIT, NORMAL, NOW, OPTIONAL
from solver.engine.moves.charges import all_charges, charge
from solver.engine.moves.filling import complete_loads
from solver.engine.moves.insertion import place_demand
from solver.engine.moves.terminals import improve_depots
from solver.engine.state.journal import has_long_trips
from solver.engine.state.rng import hash_fraction, random_below, uniform
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel

NEARBY, NEARBY_WIDE = 5, 15  # shifts that an order is first offered to
SKIP_FEW, SKIP_MANY = 0.006, 0.25  # chances that a place is overlooked, which varies the plans that are rebuilt
TRUST_CHANCE = 0.4
HOPE_POWER = 0.35  # a new trip pays only once it is full, so it may cost most of the later demands' charges too
NO_WINDOW, A_PRIORITY = 1e5, 1e8  # sort keys: later than any window's minutes, and above any order's litres


@kernel
def plain_strategy(w: Workspace, thorough: bool) -> None:
    strategy = w.strategy[0]
    strategy.skip_chance, strategy.noise, strategy.thorough = 0.0, 0.0, int(thorough)
    strategy.stays_full = strategy.favours_large = strategy.litres_left = strategy.new_trip = strategy.by_station = 0
    strategy.ceiling, strategy.is_local = INF, 0
    strategy.by_litre, strategy.favours_owed, strategy.limit, strategy.nearby = 1, 1, INF, NEARBY_WIDE


@kernel
def random_strategy(w: Workspace) -> None:
    """No one strategy suits every problem, so each step draws its own. The chances are tuned."""
    strategy = w.strategy[0]
    strategy.thorough, strategy.stays_full, strategy.ceiling = 0, 0, INF
    strategy.skip_chance = SKIP_FEW if uniform(w) < 0.95 else SKIP_MANY
    strategy.noise = 0.0 if uniform(w) < 0.7 else 1.0
    strategy.noise_seed = random_below(w, 2**40)
    strategy.favours_large = int(uniform(w) < 0.5)
    strategy.by_litre = int(uniform(w) < 0.6)
    strategy.favours_owed = int(uniform(w) < 0.7)
    strategy.nearby = NEARBY if uniform(w) < 0.8 else NEARBY_WIDE
    strategy.by_station = int(uniform(w) < 0.6)
    strategy.new_trip = int(uniform(w) < 0.05)
    strategy.is_local = int(has_long_trips(w) and uniform(w) < 0.94)


@kernel
def sort_pending(w: Workspace, by_priority: bool) -> None:
    """Draws one of seven sort keys. The steps of `choice` are their tuned weights."""
    pending, choice, noise_seed = w.pending, uniform(w) * 13, w.strategy[0].noise_seed
    for index in range(w.counts[0].n_pending):
        g = pending[index].demand
        demand = w.demands[g]
        order = w.orders[demand.first_order]
        if choice < 2:
            key = uniform(w)
        elif choice < 4:  # at random, but a station's lines together
            key = hash_fraction(noise_seed + order.place) - demand.left * 1e-9
        elif choice < 8:
            key = -demand.left + uniform(w)
        elif choice < 10:
            key = -order.round_trip - demand.left * 1e-9
        elif choice < 11:
            key = order.round_trip - demand.left * 1e-9
        elif choice < 12:
            key = min(order.closes - order.opens, NO_WINDOW) + uniform(w)
        else:
            key = min(order.closes, NO_WINDOW) + uniform(w)
        key += demand.priority * A_PRIORITY if by_priority or demand.priority == MAY_WAIT else 0.0
        while index > 0 and pending[index - 1].key > key:
            pending[index] = pending[index - 1]
            index -= 1
        pending[index].demand, pending[index].key = g, key


@kernel
def rebuild(w: Workspace, limit: float) -> bool:
    """With a finite limit, every demand must be served or charged within that value; it gives up once it can't."""
    pending, strategy, count = w.pending, w.strategy[0], w.counts[0].n_pending
    for index in range(count if w.setup[0].has_prizes else 0):
        limit += w.demands[pending[index].demand].prize
    hope, forced = 1.0, 0
    if w.setup[0].is_flexible:  # a trip pays only once it is full, so some orders are placed on trust
        limit, hope = INF, uniform(w) ** 2
        forced = 1 + random_below(w, 4) if uniform(w) < TRUST_CHANCE else 0
    litres_left, charges, may_leave = 0, 0.0, w.conditions[0].markup > 0 and limit < INF
    if may_leave:
        for index in range(count):
            charges += charge(w, pending[index].demand)
        limit, hope = limit + charges - all_charges(w), uniform(w) ** HOPE_POWER
    strategy.limit = limit
    for index in range(count if strategy.favours_large else 0):
        litres_left += w.demands[pending[index].demand].left
    for index in range(count):
        demand = w.demands[pending[index].demand]
        if demand.is_frozen:
            return False
        if demand.priority == MAY_WAIT:
            strategy.litres_left = strategy.together = strategy.new_trip = 0
            strategy.limit, strategy.ceiling = INF, w.orders[demand.first_order].visit_prize * hope
            strategy.ceiling, forced = w.setup[0].big_cost if forced > 0 else strategy.ceiling, forced - 1
            place_demand(w, pending[index].demand)
            strategy.limit, strategy.ceiling = limit, INF
        elif demand.priority != OPTIONAL:
            strategy.litres_left, litres_left = litres_left, max(0, litres_left - demand.left)
            strategy.together = _litres_for_the_station(w, index) if strategy.by_station else 0
            if may_leave:
                own = charge(w, pending[index].demand)
                charges -= own
                strategy.ceiling = own + charges * hope
            served = place_demand(w, pending[index].demand)
            if may_leave and not served:
                served, limit = True, limit - charge(w, pending[index].demand)
                strategy.limit = limit
            if limit < INF and not (served and w.tally[NOW].value <= limit):
                return False
    strategy.litres_left, strategy.new_trip, strategy.together, strategy.limit = 0, 0, 0, INF
    strategy.ceiling = INF
    if w.setup[0].roams:
        improve_depots(w)
    return not w.setup[0].must_fill or complete_loads(w)


@kernel
def _litres_for_the_station(w: Workspace, first: int) -> int:
    """Of a queued demand and the later ones at its station, if there are any and a tanker could take them all."""
    own = w.demands[w.pending[first].demand]
    litres, place = own.left, w.orders[own.first_order].place
    for index in range(first + 1, w.counts[0].n_pending):
        demand = w.demands[w.pending[index].demand]
        if w.orders[demand.first_order].place == place and demand.priority <= NORMAL:
            litres += demand.left
    return int(litres) if own.left < litres <= w.setup[0].largest else 0
