"""Once every order has found a place, some may be left out for a while, each at a charge.

A plan with nearly full trips and shifts can hardly change while all must fit, and a tanker's fixed cost goes only with
its last order. A charge is about what the order costs to serve, and rises for as long as it is left out.
"""

from solver.engine.encoding.records import NONE, Cost
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel

NEAREST = 10  # orders, whose costs give one's usual cost
RENEWED, FORGOTTEN = 0.08, 0.005  # in each round: the share of a usual cost, and of what its charge has risen by


@kernel
def charge(w: Workspace, g: int) -> Cost:
    demand = w.demands[g]
    usual = demand.usual_cost or w.orders[demand.first_order].cost_alone  # if nothing near it has been served yet
    return usual * (w.conditions[0].markup + demand.raised) * demand.left / demand.smallest


@kernel
def all_charges(w: Workspace) -> Cost:
    total = 0.0
    for index in range(w.counts[0].n_waiting if w.conditions[0].markup else 0):
        total += charge(w, w.waiting[index])
    return total


@kernel
def raise_charges(w: Workspace) -> None:
    for index in range(w.counts[0].n_waiting):
        w.demands[w.waiting[index]].raised += w.conditions[0].rise / w.counts[0].n_seeds


@kernel
def renew_charges(w: Workspace) -> None:
    """Each shift's value is shared among its orders by their bulk. An order's usual cost is at the rate of its
    nearest ones, so that a shift that is poorly used does not make its own orders worth keeping."""
    for s in range(len(w.shifts)):
        w.shift_bulks[s] = 0.0
    for drop in w.drops:
        if drop.stop != NONE:
            order = w.orders[drop.order]
            w.shift_bulks[w.stops[drop.stop].shift] += order.bulk * drop.share / order.litres
    for g in range(len(w.demands)):
        demand, value, bulk = w.demands[g], 0.0, 0.0
        for index in range(min(NEAREST, w.neighbours.shape[1])):
            o = w.neighbours[demand.first_order, index]
            if w.stop_of[o] != NONE:
                s = w.stops[w.stop_of[o]].shift
                value += w.shifts[s].value * w.orders[o].bulk / w.shift_bulks[s]
                bulk += w.orders[o].bulk
        if bulk > 0:
            cost = max(w.setup[0].per_stop, value / bulk * w.orders[demand.first_order].bulk)
            demand.usual_cost += (cost - demand.usual_cost) * (RENEWED if demand.usual_cost else 1.0)
        demand.raised *= 1 - FORGOTTEN
