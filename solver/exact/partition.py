"""The set-partitioning model: choose trips that serve each demand once, within what the shifts can hold.

Every plan within the limits is a solution of it, at no more than its real cost. Only the timing between a
shift's trips is left out.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np

from solver.engine.encoding.encoder import Encoding
from solver.engine.encoding.records import NONE, NORMAL, URGENT
from solver.exact.trips import TripTable, true_prices
from solver.highs.program import Program, ones
from solver.jit.structs import Floats, Ints

PRICED_A_ROUND = 300  # trips, so that the linear program stays small


@dataclass(frozen=True)
class Limits:
    """Unserved litres no worse than these, urgent first; and at most so many trips and shifts."""

    urgent: int
    normal: int
    trips: float = math.inf
    shifts: float = math.inf


class Partition:
    def __init__(self, encoding: Encoding, trips: TripTable, limits: Limits, is_priced: bool = True) -> None:
        """Without prices, it only asks whether there is a solution."""
        self.encoding, self.trips = encoding, trips if is_priced else replace(trips, cost=np.zeros(len(trips.cost)))
        self.demands = np.append(encoding.orders.demand, len(encoding.demands))[trips.orders]  # a row for padding
        self.base = Program()  # everything but the trips
        self._add_demands(limits)
        self._add_kinds(limits, is_priced)

    def relax(self, ceiling: float, proceed: Callable[[], bool]) -> tuple[float, Floats]:
        """A bound from the linear program, into which trips are priced a few at a time, and every trip's
        reduced cost: a solution with that trip costs at least so much more than the bound."""
        base, trips = self.base, self.trips
        highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
        highs.addCols(len(base.costs), base.costs, base.lower, base.upper, 0, [], [], [])
        sizes = len(base.row_starts), base.row_lower, base.row_upper, len(base.columns)
        highs.addRows(*sizes, base.row_starts, base.columns, base.coefficients)
        for row in np.flatnonzero(np.array(base.row_lower) > 0):  # a costly slack variable, until enough trips are in
            highs.addCol(10 * ceiling + 1, 0, math.inf, 1, [row], [1.0])
        best = -math.inf, np.zeros(len(trips.cost))
        while proceed():
            highs.run()
            if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                break
            duals = np.array(highs.getSolution().row_dual)
            of_demand, of_kind = np.append(duals[: len(self.encoding.demand_list)], 0.0), duals[self.kind_rows]
            reduced = trips.cost - of_demand[self.demands].sum(axis=1) - of_kind[:, :3].sum(axis=1)[trips.kind]
            reduced -= of_kind[trips.kind, 3] * trips.driving + of_kind[trips.kind, 4] * trips.busy
            # True even before the end, since no plan has more trips than there are demands.
            least = min(0.0, float(reduced.min(initial=0)))
            bound = highs.getInfo().objective_function_value + least * len(self.encoding.demand_list)
            best = max(best, (bound, np.maximum(reduced, 0)), key=lambda pair: pair[0])
            if least > -max(1e-6, 1e-8 * ceiling / len(self.encoding.demand_list)):
                break
            for column in cheapest(reduced, PRICED_A_ROUND, 0.0):
                rows, values = zip(*self._entries(column), strict=True)
                highs.addCol(trips.cost[column], 0, math.inf, len(rows), rows, values)
        return best

    def program(self, columns: Ints) -> Program:
        """The model in whole numbers over some trips, which come after the base program's variables."""
        base = self.base
        program = Program(list(base.costs), list(base.lower), list(base.upper), list(base.is_whole))
        edges = [*base.row_starts, len(base.columns)]
        rows = [list(zip(base.columns[a:b], base.coefficients[a:b], strict=True)) for a, b in itertools.pairwise(edges)]
        for column in columns.tolist():
            chosen = program.binary(float(self.trips.cost[column]))
            for row, value in self._entries(column):
                rows[row].append((chosen, value))
        for terms, least, most in zip(rows, base.row_lower, base.row_upper, strict=True):
            program.require(terms, least, most)
        return program

    def _entries(self, column: int) -> list[tuple[int, float]]:
        trips = self.trips
        demands = self.demands[column][trips.orders[column] != NONE].tolist()
        values = 1.0, 1.0, 1.0, float(trips.driving[column]), float(trips.busy[column])
        return ones(demands) + list(zip(self.kind_rows[trips.kind[column]].tolist(), values, strict=True))

    def _add_demands(self, limits: Limits) -> None:
        base = self.base
        has_trip = np.bincount(self.demands.ravel(), minlength=len(self.encoding.demand_list) + 1) > 0
        spare = {URGENT: limits.urgent, NORMAL: limits.normal}
        left: dict[int, list[tuple[int, float]]] = {priority: [] for priority in spare}
        for g, demand in enumerate(self.encoding.demands):
            priority, litres = int(demand.priority), int(demand.smallest)
            if priority not in left or not has_trip[g]:
                base.require([], most=1)
                spare[priority] = spare.get(priority, 0) - litres
            else:
                unserved = base.binary()
                base.require([(unserved, 1)], 1, 1)
                left[priority].append((unserved, litres))
        # A plan that serves a litre more of the urgent orders ranks better, whatever else it leaves out.
        urgent, normal = left[URGENT], left[NORMAL]
        self.cannot_serve_more = spare[URGENT] <= 0 and spare[NORMAL] < 0
        better = base.binary()
        base.require([*urgent, (better, 1)], most=spare[URGENT])
        base.require([*normal, (better, -1 - sum(litres for _, litres in normal))], most=spare[NORMAL])

    def _add_kinds(self, limits: Limits, is_priced: bool) -> None:
        base = self.base
        most = len(self.encoding.demand_list)

        def row(terms: list[tuple[int, float]], least: float = -math.inf, most: float = math.inf) -> int:
            base.require(terms, least, most)
            return len(base.row_starts) - 1

        all_trips = row([], most=min(limits.trips, most))
        longest = float(self.trips.busy.max(initial=0)) * most
        kind_rows, shifts = [], []
        for kind in true_prices(self.encoding):
            count = int(kind.end_shift - kind.first_shift)
            shifts.append(used := base.real(count if kind.min_trips else 0, count, float(kind.per_shift) * is_priced))
            base.is_whole[used] = 1
            trips = row([(used, -float(min(kind.max_trips, most)))], most=0)
            driving = row([(used, -float(min(kind.max_driving, longest)) - 1e-5)], most=0)
            busy = row([(used, -float(min(kind.longest, kind.end - kind.start, longest)) - 1e-5)], most=0)
            kind_rows.append([all_trips, row([], least=float(kind.min_trips * count)), trips, driving, busy])
        row(ones(shifts), most=min(limits.shifts, most))
        self.kind_rows, self.shifts = np.array(kind_rows), shifts


def cheapest(reduced: Floats, count: int, below: float) -> Ints:
    """The trips with a reduced cost below a limit, but no more than the cheapest so many."""
    columns = np.flatnonzero(reduced < below)
    return np.sort(columns[np.argpartition(reduced[columns], count)[:count]]) if len(columns) > count else columns
