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

from domain.model.orders import Priority
from solver.engine.case import Case
from solver.engine.records import NONE, Array
from solver.exact.trips import Trips, true_prices
from solver.highs.program import Program, ones

PRICED_A_ROUND = 300


@dataclass(frozen=True)
class Limits:
    """Unserved litres no worse than these, urgent first; and at most so many trips and shifts."""

    urgent: int
    normal: int
    trips: float = math.inf
    shifts: float = math.inf


class Partition:
    def __init__(self, case: Case, trips: Trips, limits: Limits, is_priced: bool = True) -> None:
        """Without prices, it only asks whether there is a solution."""
        self.case, self.trips = case, trips if is_priced else replace(trips, cost=np.zeros(len(trips.cost)))
        self.demands = np.append(case.orders.demand, len(case.demand_list))[trips.orders]  # padding gets a spare row
        self.frame = Program()  # everything but the trips
        self._add_demands(limits)
        self._add_kinds(limits, is_priced)

    def relax(self, ceiling: float, carry_on: Callable[[], bool]) -> tuple[float, Array]:
        """A bound from the linear program, into which trips are priced a few at a time, and every trip's
        reduced cost: a solution with that trip costs at least so much more than the bound."""
        frame, trips = self.frame, self.trips
        highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
        highs.addCols(len(frame.costs), frame.costs, frame.lower, frame.upper, 0, [], [], [])
        sizes = len(frame.row_starts), frame.row_lower, frame.row_upper, len(frame.columns)
        highs.addRows(*sizes, frame.row_starts, frame.columns, frame.coefficients)
        for row in np.flatnonzero(np.array(frame.row_lower) > 0):  # a dear way out, until enough trips are in
            highs.addCol(10 * ceiling + 1, 0, math.inf, 1, [row], [1.0])
        best = -math.inf, np.zeros(len(trips.cost))
        while carry_on():
            highs.run()
            if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                break
            duals = np.array(highs.getSolution().row_dual)
            of_demand, of_kind = np.append(duals[: len(self.case.demand_list)], 0.0), duals[self.kind_rows]
            reduced = trips.cost - of_demand[self.demands].sum(axis=1) - of_kind[:, :3].sum(axis=1)[trips.kind]
            reduced -= of_kind[trips.kind, 3] * trips.driving + of_kind[trips.kind, 4] * trips.busy
            # True even before the end, since no plan has more trips than there are demands.
            least = min(0.0, float(reduced.min(initial=0)))
            bound = highs.getInfo().objective_function_value + least * len(self.case.demand_list)
            best = max(best, (bound, np.maximum(reduced, 0)), key=lambda pair: pair[0])
            if least > -max(1e-6, 1e-8 * ceiling / len(self.case.demand_list)):
                break
            for column in cheapest(reduced, PRICED_A_ROUND, 0.0):
                rows, values = zip(*self._entries(column), strict=True)
                highs.addCol(trips.cost[column], 0, math.inf, len(rows), rows, values)
        return best

    def program(self, columns: Array) -> Program:
        """The model in whole numbers over some trips, which come after the frame's variables."""
        frame = self.frame
        program = Program(list(frame.costs), list(frame.lower), list(frame.upper), list(frame.is_whole))
        edges = [*frame.row_starts, len(frame.columns)]
        rows = [
            list(zip(frame.columns[a:b], frame.coefficients[a:b], strict=True)) for a, b in itertools.pairwise(edges)
        ]
        for column in columns.tolist():
            chosen = program.binary(float(self.trips.cost[column]))
            for row, value in self._entries(column):
                rows[row].append((chosen, value))
        for terms, least, most in zip(rows, frame.row_lower, frame.row_upper, strict=True):
            program.require(terms, least, most)
        return program

    def _entries(self, column: int) -> list[tuple[int, float]]:
        trips = self.trips
        demands = self.demands[column][trips.orders[column] != NONE].tolist()
        values = 1.0, 1.0, 1.0, float(trips.driving[column]), float(trips.busy[column])
        return ones(demands) + list(zip(self.kind_rows[trips.kind[column]].tolist(), values, strict=True))

    def _add_demands(self, limits: Limits) -> None:
        frame = self.frame
        has_trip = np.bincount(self.demands.ravel(), minlength=len(self.case.demand_list) + 1) > 0
        spare = {Priority.URGENT: limits.urgent, Priority.NORMAL: limits.normal}
        left: dict[Priority, list[tuple[int, float]]] = {priority: [] for priority in Priority}
        for g, demand in enumerate(self.case.demand_list):
            priority, litres = demand[0].priority, min(order.litres for order in demand)
            if priority is Priority.OPTIONAL or not has_trip[g]:
                frame.require([], most=1)
                spare[priority] = spare.get(priority, 0) - litres
            else:
                unserved = frame.binary()
                frame.require([(unserved, 1)], 1, 1)
                left[priority].append((unserved, litres))
        # A plan that serves a litre more of the urgent orders ranks better, whatever else it leaves out.
        urgent, normal = left[Priority.URGENT], left[Priority.NORMAL]
        self.is_hopeless = spare[Priority.URGENT] <= 0 and spare[Priority.NORMAL] < 0  # nothing can be served better
        better = frame.binary()
        frame.require([*urgent, (better, 1)], most=spare[Priority.URGENT])
        frame.require([*normal, (better, -1 - sum(litres for _, litres in normal))], most=spare[Priority.NORMAL])

    def _add_kinds(self, limits: Limits, is_priced: bool) -> None:
        frame = self.frame
        most = len(self.case.demand_list)

        def row(terms: list[tuple[int, float]], least: float = -math.inf, most: float = math.inf) -> int:
            frame.require(terms, least, most)
            return len(frame.row_starts) - 1

        all_trips = row([], most=min(limits.trips, most))
        longest = float(self.trips.busy.max(initial=0)) * most
        kind_rows, shifts = [], []
        for kind in true_prices(self.case):
            count = int(kind.end_shift - kind.first_shift)
            shifts.append(used := frame.real(count if kind.min_trips else 0, count, float(kind.per_shift) * is_priced))
            frame.is_whole[used] = 1
            caps = (
                min(kind.max_trips, most),
                min(kind.max_driving, longest),
                min(kind.longest, kind.end - kind.start, longest),
            )
            trips, driving, busy = (
                row([(used, -float(limit) - 1e-5 * bool(n))], most=0) for n, limit in enumerate(caps)
            )
            kind_rows.append([all_trips, row([], least=float(kind.min_trips * count)), trips, driving, busy])
        row(ones(shifts), most=min(limits.shifts, most))
        self.kind_rows, self.shifts = np.array(kind_rows), shifts


def cheapest(reduced: Array, count: int, below: float) -> Array:
    """The trips with a reduced cost below a limit, but no more than the cheapest so many."""
    columns = np.flatnonzero(reduced < below)
    return np.sort(columns[np.argpartition(reduced[columns], count)[:count]]) if len(columns) > count else columns
