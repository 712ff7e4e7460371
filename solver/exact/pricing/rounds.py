"""Rounds of pricing, each of which gives a bound.

Quick rounds gather trips until the duals settle. A thorough one then shows how little the quick ones have missed.
"""

import math
import queue
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from solver.control import Proceed
from solver.engine.encoding.encoder import Encoding
from solver.exact.partition import Limits, cheapest
from solver.exact.pricing.cuts import Cuts
from solver.exact.pricing.model import Model
from solver.exact.pricing.modes import TripLane, lanes_of, shortest_ways
from solver.exact.pricing.records import Pricer
from solver.exact.pricing.trip_search import search_trips
from solver.jit.kernels import as_tuple
from solver.jit.structs import Bools, Floats, Ints

MOST_PLACES, MOST_LINES, MOST_IN_ALL, MOST_THREADS = 2_000, 5_000, 1_000_000, 8  # for the sake of memory
WORK_A_CALL = 4_000_000  # steps times lines, between two looks at Stop
QUICK, THOROUGH = 40, 10_000  # the first budgets
FIRST_QUICK, MOST_QUICK = 11, 4  # rounds in a row
TRIPS_A_LANE = 60  # added in a round
SWEEPS, STEPS_A_ROUND = 60, 5  # of the linear program
STALLS = 5  # thorough rounds that gain nothing, after which there are no more
# In typical prices of a demand:
FIRST_PULL, MOST_PULL, CUT_PULL = 0.01, 0.6, 0.05
REACH = 0.1  # the demands' duals move about so far in a round, at most
KEPT = 0.6  # an unused trip with a higher reduced cost is dropped
# As shares of the linear program's value:
SETTLED, CLOSE, NOTHING = 0.003, 0.02, 0.0001
WORTH_HOLDING = 0.01  # a smaller fixed cost could gain too little from a whole number of shifts


@dataclass(frozen=True)
class Priced:
    """What the search of some lanes found."""

    deficit: Floats  # for each line
    cost: Floats  # for each new trip, as are the next three
    reduced: Floats
    rows: Ints
    values: Floats
    steps: Ints  # for each lane


def bounds_by_pricing(
    encoding: Encoding, limits: Limits, proceed: Proceed, threads: int = 1, most_steps: float = math.inf
) -> Iterator[float]:
    """A bound after each round, until they stop rising. Neither the clock nor the threads affect them."""
    if len(encoding.km) > MOST_PLACES:
        return
    stations, lanes, lines = np.unique(encoding.orders.place), [], 0
    km, minutes = (shortest_ways(matrix, stations, proceed) for matrix in (encoding.km, encoding.minutes))
    for lane in lanes_of(encoding, km, minutes):
        lanes.append(lane)
        lines += len(lane.lines)
        if not proceed() or len(lane.sites) > MOST_PLACES or len(lane.lines) > MOST_LINES or lines > MOST_IN_ALL:
            return
    if not lanes or not (model := Model(encoding, lanes, limits, km, minutes)).typical_price:
        return
    sizes = max(len(lane.lines) for lane in lanes), max(len(lane.sites) for lane in lanes)
    pricers = [Pricer(encoding, km, minutes, *sizes) for _ in range(min(threads, len(lanes), MOST_THREADS))]
    with ThreadPoolExecutor(len(pricers)) as pool:
        yield from _Rounds(encoding, model, lanes, pricers, pool, proceed).run(most_steps)


class _Rounds:
    def __init__(
        self,
        encoding: Encoding,
        model: Model,
        lanes: list[TripLane],
        pricers: list[Pricer],
        pool: ThreadPoolExecutor,
        proceed: Proceed,
    ) -> None:
        self.model, self.lanes, self.pricers, self.pool, self.proceed = model, lanes, pricers, pool, proceed
        self.master, self.demands = model.master, len(encoding.demands)
        self.cuts = Cuts(self.master, np.maximum.reduceat(encoding.orders.split, encoding.demands.first_order) == 0)
        self.demand = np.concatenate([lane.lines.demand for lane in lanes])
        self.is_piece = np.concatenate([lane.is_piece for lane in lanes])
        self.alone = np.concatenate([lane.alone for lane in lanes])
        self.idle: queue.SimpleQueue[Pricer] = queue.SimpleQueue()
        for w in pricers:
            self.idle.put(w)
        self.pull, self.searches = FIRST_PULL, 0

    def run(self, most_steps: float) -> Iterator[float]:
        quick, thorough, until_thorough = QUICK, THOROUGH, FIRST_QUICK
        stalls, steps, shifts = 0.0, 0, self.model.shifts
        before = np.zeros(len(shifts.bounds))  # those of the last thorough round
        while stalls < STALLS and steps < most_steps:
            duals = self.model.prices()
            if not (priced := self._price(duals, quick if until_thorough else thorough)):
                return
            value, steps = self.master.value(duals), steps + int(priced.steps.sum())
            deficits = self.demand, self.is_piece, priced.deficit, self.alone
            bound = float(_less_deficits(value, *deficits))
            np.maximum(shifts.bounds, _less_deficits(shifts.values(duals), *deficits), out=shifts.bounds)
            yield float(shifts.bounds.min())
            found = _largest_of_each(priced.rows[:, 0], -priced.reduced).sum()
            self._add(priced)
            is_settled = self._move_duals() and found <= SETTLED * value
            if until_thorough:
                until_thorough = 0 if is_settled else until_thorough - 1
                continue
            is_coarse = _largest_of_each(self.demand, priced.deficit).sum() > 2 * found + SETTLED * abs(value)
            is_coarse &= priced.steps.max() > thorough  # or else no line can have used up its budget
            thorough *= 3 if is_coarse else 1
            quick += quick // 2 if found > 2 * SETTLED * value and quick < thorough // 20 else 0
            at = shifts.bounds.argmin() if shifts.held is None else shifts.held
            is_level = max(value - bound, 3 * abs(bound - before[at])) < SETTLED * value
            if shifts.held is not None or (is_level and self.model.fixed_cost > WORTH_HOLDING * value):
                shifts.hold(SETTLED * value * (stalls < 2))
            is_cut = value - bound < CLOSE * value and self._cut()
            if is_coarse and bound < value / 2:  # the trips are too long to search
                stalls += STALLS / 2
            elif shifts.bounds[at] > before[at] * (1 + NOTHING):
                stalls = 0
            elif not is_coarse:
                stalls += 0.25 if is_cut else 1
            before, until_thorough = np.maximum(shifts.bounds, 0), MOST_QUICK

    def _price(self, duals: Floats, budget: int) -> Priced | None:
        for w in self.pricers:
            self.cuts.set_prices(w, duals)
        serials = range(self.searches + 1, self.searches + 1 + len(self.lanes))
        self.searches += len(self.lanes)
        parts = list(self.pool.map(partial(self._search, duals, budget), self.lanes, serials))
        if not all(parts):
            return None
        return Priced(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))

    def _search(self, duals: Floats, budget: int, lane: TripLane, serial: int) -> Priced | None:
        w = self.idle.get()
        try:
            w.kinds, w.lines, w.sites, w.terminals = lane.mode.kind, lane.lines, lane.sites, lane.terminals
            terms, now = w.terms[0], w.progress[0]
            terms.room, terms.packs, terms.budget, terms.serial = lane.room, lane.packs, budget, serial
            now.steps = now.first = now.top = 0
            self.model.set_prices(w, lane, duals)
            while self.proceed():
                if search_trips(as_tuple(w), WORK_A_CALL // len(w.lines)):
                    best = cheapest(w.found.reduced[: len(w.lines)], TRIPS_A_LANE, -NOTHING * self.model.typical_price)
                    trips = w.found.take(best)
                    entries = self.model.trip_entries(lane, trips, w.found_lines[best])
                    return Priced(lane.lines.deficit, trips.cost, trips.reduced, *entries, np.array([now.steps]))
            return None
        finally:
            self.idle.put(w)

    def _add(self, priced: Priced) -> None:
        master, columns = self.master, self.master.columns
        is_kept = (columns.amount > 0) | (columns.reduced < KEPT * self.model.typical_price)
        is_kept |= columns.end - columns.first == 1  # a cut's surplus
        is_kept[: self.model.fixed_columns] = True
        master.keep(is_kept)
        first = len(master.columns)
        master.add_columns(priced.cost, priced.rows, priced.values)
        master.gather()
        self.cuts.enter(first, 0)

    def _move_duals(self) -> bool:
        """False if they would have gone out of reach, where the trips that are known say little."""
        typical, before = self.model.typical_price, self.master.duals[: self.demands].copy()
        for step in range(STEPS_A_ROUND):
            self.master.step(self.pull * typical, SWEEPS)
            moved = np.sqrt(np.mean((self.master.duals[: self.demands] - before) ** 2)) / (REACH * typical)
            if moved > 1 or not self.proceed():
                self.pull *= 0.7 if step == 0 and moved > 1.5 else 1
                return False
        self.pull = min(2 * self.pull, MOST_PULL)
        return True

    def _cut(self) -> bool:
        before = len(self.cuts.rows)
        for _ in range(3):
            if self.cuts.separate(self.model.fixed_columns, 1 + self.demands // 3, self.proceed):
                self.master.step(CUT_PULL * self.model.typical_price, 3 * SWEEPS)
        return len(self.cuts.rows) > before


def _less_deficits(value: ArrayLike, demand: Ints, is_piece: Bools, deficit: Floats, alone: Floats) -> Floats:
    """A trip's deficit is at most some rate times its cost, plus a remainder. A whole order begins at most one trip,
    so its remainder counts once. A split one may begin any number, so the rate must leave it none."""
    short = np.flatnonzero(deficit > 0)
    demand, deficit, alone = demand[short], deficit[short], np.maximum(alone[short], 1e-12)
    rates = deficit / alone
    tried = np.quantile(np.append(_largest_of_each(demand, rates), 0), (0, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1))
    tried = np.unique(np.maximum(tried, rates[is_piece[short]].max(initial=0)))
    remainders = [_largest_of_each(demand, deficit - rate * alone).sum() for rate in tried]
    return np.asarray((np.subtract.outer(value, remainders) / (1 + tried)).max(axis=-1))


def _largest_of_each(demand: Ints, values: Floats) -> Floats:
    """And at least 0."""
    largest = np.zeros(demand.max(initial=0) + 1)
    np.maximum.at(largest, demand, values)
    return largest
