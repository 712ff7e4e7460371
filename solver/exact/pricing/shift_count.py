"""A bound for each number of shifts. The linear program may pay for ten and a half, but no plan can."""

import numpy as np

from solver.exact.pricing.master import Master
from solver.jit.structs import Floats

DEAREST = 3  # in fixed costs
SCALE = 3.0  # of the rows whose duals follow a shift's price; they are so many that they would hold it back


class ShiftCount:
    """Two rows, for at most and at least so many shifts. Any duals give a bound for every number."""

    def __init__(self, master: Master, most: int, fixed_cost: float) -> None:
        self.master, self.rows = master, master.add_rows((-most, 0))
        self.numbers, self.bounds = np.arange(most + 1), np.full(most + 1, -np.inf)
        self.dependents = slice(0)  # the rows for SCALE
        self.held: int | None = None
        self._duals: dict[int | None, Floats] = {}  # to go on from, for each number
        # The number may be missed at a price, so that the duals stay near when it is too few for any plan.
        if fixed_cost:
            master.add_columns(DEAREST * fixed_cost, self.rows[:, None], 1.0)

    def values(self, duals: Floats) -> Floats:
        """The linear program's value, were it held to each number."""
        fewer, more = own = duals[self.rows]
        return np.asarray(self.master.value(duals) - own @ self.master.least[self.rows] + (more - fewer) * self.numbers)

    def hold(self, tolerance: float) -> None:
        """First to the whole number below what is in use. Then a step towards the lowest bound, if clearly lower."""
        master, before = self.master, self.held
        self._duals[before] = master.duals.copy()
        if before is None:
            entries = (master.rows == self.rows[0]) & (master.values < 0)
            used = master.columns.amount[master.owners[entries][1:]].sum()  # the first is the row's surplus
            self.held = int(min(used + 0.1, self.numbers[-1]))
            master.scales[self.dependents] = SCALE
            master.gather()
        elif self.bounds[before] > self.bounds.min() + tolerance:
            self.held = before + (1 if self.bounds.argmin() > before else -1)
            duals = self._duals.get(self.held, self._duals[None])
            master.duals[: len(duals)] = duals
        else:
            return
        master.least[self.rows] = -self.held, self.held
