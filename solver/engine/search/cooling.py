"""The temperatures of a run, scaled from its first plan so that one set of settings serves every problem."""

import numpy as np

from solver.engine.encoding.records import NOW
from solver.engine.search.worker import Worker
from solver.jit.structs import Floats

# Temperatures are shares of the value for each order, or of a few legs between neighbours if that is less:
# far from the depot, most of an order's cost is the drive out, which no choice changes.
COLD, SHORT_LEGS = 0.015, 3
HOT_A_STOP, HOT_RANGE = 0.2, (0.4, 1.5)  # long trips need a higher one to change their shape
# A small problem settles quickly, so it is cooled afresh after about CYCLE x orders^GROWTH iterations,
# and every other time from higher up.
CYCLE, GROWTH, MOST_CYCLES, REHEAT = 0.06, 3.5, 100, 4
LITRE_TEMPERATURE = 0.1  # as a share of the mean order; it falls to nothing halfway through
PENALTY, PENALTY_END = 3.0, 0.8  # on half-used shifts, in fixed costs, and the share of a cooling by which it has faded


class Cooling:
    def __init__(self, worker: Worker, iterations: float) -> None:
        encoding, now = worker.encoding, worker.w.tally[NOW]
        served = max(1, int((worker.w.demands.chosen >= 0).sum()))
        each = max((worker.rank()[-1] - now.forgone) / served, 1e4 * float(encoding.setup[0].per_stop))
        scale = max(min(each, SHORT_LEGS * encoding.cost_of_a_short_leg()), each / 10)
        share = float(np.clip(HOT_A_STOP * now.stops / max(1, now.trips), *HOT_RANGE))
        self.hot = encoding.warm_start.temperature * scale * share
        self.cold = scale * COLD
        self.litre_temperature = LITRE_TEMPERATURE * float(encoding.orders.litres.mean())
        self.penalty = PENALTY * min(float(encoding.kinds.per_shift.max(initial=0)), 2 * each)
        self.cycles = min(MOST_CYCLES, max(1, int(iterations / (CYCLE * len(encoding.orders) ** GROWTH))))

    def temperatures(self, progress: Floats, penalises: bool) -> Floats:
        """For each share of the run: the temperature, that for litres, and the penalty on half-used shifts.
        Saving a tanker does not always pay, so only some workers penalise, and only in some cycles."""
        cycle, phase = np.divmod(np.minimum(progress, 1 - 1e-12) * self.cycles, 1)
        hot = self.hot * np.where(cycle % 2, REHEAT, 1)
        litres = self.litre_temperature * np.maximum(0, 1 - 2 * progress) ** 2
        penalty = self.penalty * penalises * (cycle % 8 == 0) * np.clip((PENALTY_END - phase) * 5, 0, 1)
        return np.column_stack([hot * (self.cold / hot) ** phase, litres, penalty])
