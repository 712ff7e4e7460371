"""One thread's share of the search: its workspace, and the commands that Python gives it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from solver.engine.encoding.encoder import Encoding, driving_order
from solver.engine.encoding.records import BEST, NORMAL, Conditions, PlanArray
from solver.engine.search.commands import LOAD, RECORD, run_command
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import as_tuple
from solver.jit.structs import Ints, StructArray

_NO_NUMBERS, _NO_SCHEDULE = np.empty(0, np.int64), Conditions.array(0)

Rank = tuple[int, int, int, int, float]
"""Trips short of Min trips, and then as `Plan.rank`."""


@dataclass(frozen=True)
class BestPlan:
    positions: PlanArray
    rank: Rank
    unserved: int
    penalty: float  # the part of the rank's value that is for disturbing the old plan, or for leaving orders to wait


class Worker:
    def __init__(self, encoding: Encoding, seed: int, number: int) -> None:
        self.encoding = encoding
        self.w = Workspace(encoding)
        self._arrays = as_tuple(self.w)
        self.w.rng[0] = np.random.SeedSequence([seed % 2**64, number]).generate_state(1, np.uint64)[0] >> 2

    def run(self, command: int, numbers: Ints = _NO_NUMBERS, schedule: StructArray[Conditions] = _NO_SCHEDULE) -> None:
        """ANNEAL makes an iteration for each row of `schedule`. The others take the numbers of demands or drops."""
        run_command(self._arrays, command, numbers, schedule)

    def load(
        self, positions: PlanArray, shifts: ArrayLike = True, demands: ArrayLike = True, depots: ArrayLike = True
    ) -> None:
        """Takes a plan as both its current and its best, and from then on changes only these parts of it."""
        w = self.w
        w.best[:], w.shifts.is_frozen, w.demands.is_frozen = positions, np.logical_not(shifts), np.logical_not(demands)
        w.demands.is_frozen[w.orders.demand[w.orders.is_locked != 0]] = True
        own = self.encoding.tour[w.demands.is_frozen[w.orders.demand[self.encoding.tour]] == 0]
        w.seeds[: len(own)], w.counts[0].n_seeds = own, len(own)
        w.is_barred[:] = np.logical_not(depots)
        drops = driving_order(positions)
        self.run(LOAD, drops[np.argsort(w.shifts.first_of_tanker[positions.shift[drops]], kind="stable")])

    def best(self) -> BestPlan:
        return BestPlan(self.w.best.copy(), self.rank(), int(self.w.tally[BEST].unserved), self.penalty(BEST))

    def current(self) -> BestPlan:
        """The worker forgets its best."""
        self.run(RECORD)
        return self.best()

    def unserved(self, lowest: int = NORMAL) -> Ints:
        demands = self.w.demands
        return np.flatnonzero((demands.left > 0) & (demands.priority <= lowest))

    def penalty(self, which: int) -> float:
        return float(self.w.tally[which].moves * self.w.setup[0].per_move + self.w.tally[which].forgone)

    def rank(self, which: int = BEST) -> Rank:
        tally, setup = self.w.tally[which], self.w.setup[0]
        count = int(setup.counts_trips * tally.trips + setup.counts_shifts * tally.shifts)
        value = float(tally.value - count * self.encoding.count_weight - tally.stops * setup.per_stop)
        return int(tally.trips_owed), int(tally.urgent), int(tally.normal), count, value
