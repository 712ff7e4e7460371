"""The temperatures and charges of a run, scaled from its first plan so that they suit every problem."""

import numpy as np

from solver.engine.encoding.records import NOW, Conditions
from solver.engine.search.worker import Worker
from solver.engine.state.journal import has_long_trips
from solver.jit.structs import Floats, StructArray

# Temperatures are shares of the value for each order, or of a few legs between neighbours if that is less:
# far from the depot, most of an order's cost is the drive out, which no choice changes.
COLD, SHORT_LEGS = 0.02, 3
HOT_A_STOP, HOT_RANGE = 0.13, (0.3, 1.05)  # long trips need a higher one to change their shape
# A small problem settles quickly, so it is cooled afresh after about CYCLE x orders^GROWTH iterations,
# and every other time from higher up.
CYCLE, GROWTH, MOST_CYCLES, REHEAT = 0.04, 3.5, 100, 4
LITRE_TEMPERATURE = 0.1  # as a share of the mean order; it falls to nothing halfway through
# For orders that are left out: the first markup and its rise, from a small problem to a large one, which has less
# time for each; the part of a cooling in which the markup grows; and the factor that it grows by.
SIZES, MARKUPS, RISES = (200, 1000), (1.08, 1.25), (0.16, 0.55)
DRAWING_IN, LAST_MARKUP = (0.65, 0.85), 2.5
REMEMBERS_FROM = 0.5  # of a cooling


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
        setup, is_gentle = encoding.setup[0], encoding.warm_start.temperature < 1
        has_optionals = setup.must_fill or setup.has_prizes or setup.is_flexible
        self.may_leave_out = not (has_optionals or is_gentle or has_long_trips(worker.w))
        self.all_fit = False  # the search sets it, once it has served every order that it can
        self.cycles = min(MOST_CYCLES, max(1, int(iterations / (CYCLE * len(encoding.orders) ** GROWTH))))
        size = np.log(len(encoding.orders))
        self.first_markup = float(np.interp(size, np.log(SIZES), MARKUPS))
        self.rise = float(np.exp(np.interp(size, np.log(SIZES), np.log(RISES))))

    def schedule(self, progress: Floats) -> StructArray[Conditions]:
        """For each share of the run."""
        cycle, phase = self._cycle_and_phase(progress)
        hot, rows = self.hot * np.where(cycle % 2, REHEAT, 1), Conditions.array(len(progress))
        rows.temperature, rows.markup = hot * (self.cold / hot) ** phase, self.markup(progress)
        rows.litres = self.litre_temperature * np.maximum(0, 1 - 2 * progress) ** 2
        rows.rise = self.rise
        rows.remembers = phase > REMEMBERS_FROM
        return rows

    def markup(self, progress: Floats) -> Floats:
        """On the charges for orders that are left out. It rises to draw them back in, and then is 0: none may be."""
        _, phase = self._cycle_and_phase(progress)
        markup = self.first_markup * np.interp(phase, DRAWING_IN, (1, LAST_MARKUP))
        return np.asarray(markup * (phase < DRAWING_IN[1]) * (self.all_fit and self.may_leave_out))

    def _cycle_and_phase(self, progress: Floats) -> tuple[Floats, Floats]:
        return np.divmod(np.minimum(progress, 1 - 1e-12) * self.cycles, 1)
