"""A linear program that grows, solved roughly by the proximal point method.

The simplex method would be exact, but its duals jump about, so that pricing needs many more rounds. A bound can be
had from any duals, and these move only a little way each round, even while the program has no solution yet.
"""

import math
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from solver.exact.pricing.descent import MasterColumn, descend
from solver.jit.structs import Bools, Floats, Ints, StructArray


class Master:
    """The least cost of amounts, each from 0 to its most, such that every row's sum is at least its `least`."""

    def __init__(self) -> None:
        self.least, self.duals = np.zeros(0), np.zeros(0)
        self.scales = np.zeros(0)  # a row's dual moves more freely with a larger one, from the next `gather` on
        self.columns: StructArray[MasterColumn] = MasterColumn.array(0)
        self.owners, self.rows, self.values = np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0)  # the entries
        self._new: list[tuple[StructArray[MasterColumn], Ints, Ints, Floats]] = []
        self._count, self._scaled = 0, self.values

    def add_rows(self, least: ArrayLike) -> Ints:
        least = np.atleast_1d(np.asarray(least, float))
        rows = np.arange(len(least)) + len(self.least)
        self.least, self.duals = np.append(self.least, least), np.append(self.duals, np.zeros(len(least)))
        self.scales = np.append(self.scales, np.ones(len(least)))
        self.add_columns(0.0, rows[:, None], -1.0)  # the surplus, which keeps each dual from going below zero
        return rows

    def add_columns(self, cost: ArrayLike, rows: ArrayLike, values: ArrayLike, most: float = math.inf) -> None:
        """A column for each row of `rows`. Values of 0 are padding."""
        rows, values = np.broadcast_arrays(np.atleast_2d(rows), np.asarray(values, float))
        columns = MasterColumn.array(len(rows))
        columns.cost, columns.most = cost, most
        used = np.nonzero(values)
        self._new.append((columns, used[0] + self._count, rows[used], values[used]))
        self._count += len(columns)

    def add_entries(self, owners: Ints, rows: Ints, values: Floats) -> None:
        self._new.append((MasterColumn.array(0), owners, rows, values))

    def keep(self, is_kept: Bools) -> None:
        entries = is_kept[self.owners]
        self.owners = (np.cumsum(is_kept) - 1)[self.owners[entries]]
        self.rows, self.values = self.rows[entries], self.values[entries]
        self.columns = self.columns.take(np.flatnonzero(is_kept))
        self._count = len(self.columns)

    def gather(self) -> None:
        """Takes in what has been added."""
        columns, *entries = zip((self.columns, self.owners, self.rows, self.values), *self._new, strict=True)
        owners, rows, values = map(np.concatenate, entries)
        order = np.argsort(owners, kind="stable")
        self.columns, self._new = cast(StructArray[MasterColumn], np.concatenate(columns).view(np.recarray)), []
        self.owners, self.rows, self.values = owners[order], rows[order], values[order]
        edges = np.append(0, np.cumsum(np.bincount(self.owners, minlength=self._count)))
        self.columns.first, self.columns.end = edges[:-1], edges[1:]
        self._scaled = self.values * self.scales[self.rows]
        self.columns.step = 1 / np.maximum(np.bincount(self.owners, self._scaled**2, self._count), 1e-9)

    def step(self, pull: float, sweeps: int) -> None:
        """Towards the best duals near the present ones. A row that is short by one moves its dual by about `pull`."""
        sums = np.bincount(self.rows, self.values * self.columns.amount[self.owners], len(self.least))
        centre = self.duals / self.scales
        duals = centre + pull * self.scales * (self.least - sums)
        descend(self.columns, self.rows, self._scaled, duals, centre, pull, np.zeros(self._count, np.int64), sweeps)
        self.duals = duals * self.scales

    def value(self, duals: Floats) -> float:
        """A bound, if these duals give no column without a `most` a reduced cost below zero."""
        reduced = self.columns.cost - np.bincount(self.owners, self.values * duals[self.rows], self._count)
        is_limited = np.isfinite(self.columns.most)
        return float(
            (self.least * duals).sum() + (np.minimum(reduced, 0)[is_limited] * self.columns.most[is_limited]).sum()
        )
