"""The temperatures of a run, scaled from its first plan so that one set of settings serves every case."""

import numpy as np

from solver.engine.chain import Chain
from solver.engine.records import NOW, Array

# Temperatures are shares of the value for each order, or of a few hops between neighbours if that is less:
# far from the depot, most of an order's cost is the drive out, which no choice changes.
COLD, HOPS = 0.015, 3
HOT_A_STOP, HOT_RANGE = 0.2, (0.4, 1.5)  # long trips need more heat to change their shape
# A small case settles quickly, so it is cooled afresh after about CYCLE x orders^GROWTH iterations,
# and every other time from higher up.
CYCLE, GROWTH, MOST_CYCLES, REHEAT = 0.06, 3.5, 100, 4
LITRE_HEAT = 0.1  # as a share of the mean order; it falls to nothing halfway through
PULL, PULL_END = 3.0, 0.8  # in fixed costs, and the share of a cooling by which it has faded


class Cooling:
    def __init__(self, chain: Chain, iterations: float) -> None:
        case, now = chain.case, chain.w.tally[NOW]
        served = max(1, int((chain.w.demands.chosen >= 0).sum()))
        each = max(chain.rank()[-1] / served, 1e4 * float(case.setup[0].per_stop))
        scale = max(min(each, HOPS * case.cost_of_a_hop()), each / 10)
        self.hot = case.brief.heat * scale * float(np.clip(HOT_A_STOP * now.stops / max(1, now.trips), *HOT_RANGE))
        self.cold = scale * COLD
        self.litre_heat = LITRE_HEAT * float(case.orders.litres.mean())
        self.pull = PULL * min(float(case.kinds.per_shift.max(initial=0)), 2 * each)
        self.cycles = min(MOST_CYCLES, max(1, int(iterations / (CYCLE * len(case.orders) ** GROWTH))))

    def heats(self, progress: Array, pulls: bool) -> Array:
        """A row for `Chain.anneal` for each share of the run. Saving a tanker does not always pay, so only
        some chains pull for it, and only in some cycles."""
        cycle, phase = np.divmod(np.minimum(progress, 1 - 1e-12) * self.cycles, 1)
        hot = self.hot * np.where(cycle % 2, REHEAT, 1)
        litres = self.litre_heat * np.maximum(0, 1 - 2 * progress) ** 2
        pull = self.pull * pulls * (cycle % 8 == 0) * np.clip((PULL_END - phase) * 5, 0, 1)
        return np.column_stack([hot * (self.cold / hot) ** phase, litres, pull])
