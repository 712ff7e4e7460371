"""The Python loop over the compiled chains. It owns the clock, progress and stopping."""

import math
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import numpy as np

from domain.model.plan import Route, Sample
from domain.model.problem import Problem
from domain.rules.evaluator import evaluate
from solver.control import Effort, Outcome, Report, ShowRoutes, available_cores
from solver.engine import territory
from solver.engine.brief import Brief, start_of
from solver.engine.case import Case
from solver.engine.chain import Chain, Found
from solver.engine.cooling import Cooling
from solver.engine.records import NOW, Array

DEFAULT_SECONDS = 10.0
USUAL_PACE = 100_000  # iterations a second
MEETINGS = 10  # times in a run at which chains on the whole plan compare notes
ORDERS_A_PART = 200  # with fewer for each chain, the plan is not divided
DIVISIONS = 50
BATCH_SECONDS = 0.004
SAMPLE_SECONDS, WATCH_SECONDS = 0.05, 0.35
CLOSING_SECONDS = 1e-4  # for each order, kept back for the evaluator
BUILD_BATCH = 128


def search(problem: Problem, effort: Effort, stop: Event, report: Report) -> Outcome:
    """The best plan found before the effort is spent or `stop` is set."""
    return Search(problem, effort, stop, report).run()


class Search:
    def __init__(
        self,
        problem: Problem,
        effort: Effort,
        stop: Event,
        report: Report,
        trip_limit: int | None = None,
        start: Array = None,
        brief: Brief | None = None,
        watch: ShowRoutes | None = None,
    ) -> None:
        """`start` is the `best.spots` of a search on the same orders and tankers."""
        self.began = time.perf_counter()
        self.effort, self.stop, self.report = effort, stop, report
        self.seconds = DEFAULT_SECONDS if effort.seconds is None else effort.seconds
        self.case, self.start = Case(problem, trip_limit, brief), start
        self._given = start_of(self.case) if brief else None
        self.watch, self._watched_at = watch, -math.inf
        self.chains = [Chain(self.case, effort.seed, n) for n in range(effort.threads or available_cores())]
        self.parts = min(len(self.chains), len(problem.orders) // ORDERS_A_PART or 1) if trip_limit is None else 1
        self.best = self.chains[0].best()
        self.done = dict.fromkeys(self.chains, 0)
        self.batch = dict.fromkeys(self.chains, 1)
        self.samples: list[Sample] = []

    @property
    def iterations(self) -> int:
        return sum(self.done.values())

    def run(self) -> Outcome:
        plan = evaluate(self.case.problem, self.find())
        return Outcome(plan, tuple(self.samples), self.iterations, self.best.rank[-1])

    def find(self) -> list[Route]:
        with ThreadPoolExecutor(len(self.chains), "tankroute-chain") as self.pool:
            list(self.pool.map(self._build, self.chains))
            if self._given is not None:  # an empty plan could rank better, and would lack the locked trips
                self.best = self.chains[0].best()
            steps = self.seconds * USUAL_PACE if self.effort.iterations is None else self.effort.iterations
            self.cooling, self.annealing_from = Cooling(self.chains[0], steps), time.perf_counter()
            self._sample()
            if self.parts > 1:
                self._work_in_parts()
            else:
                self._work_side_by_side()
        self._finish()
        self._sample()
        return self.case.routes(self.best.refs)

    def _work_side_by_side(self) -> None:
        for meeting in range(1, MEETINGS + 1):
            self._anneal_all(meeting / MEETINGS)
            if MEETINGS // 2 <= meeting < MEETINGS and not self.stop.is_set():
                leader = min(self.chains, key=Chain.rank)
                found, is_late = leader.best(), self.cooling.cycles == 1 and meeting >= MEETINGS * 0.8
                for chain in self.chains:
                    if chain.rank(NOW)[:-1] > found.rank[:-1] or (chain is not leader and is_late):
                        chain.adopt(found.refs)

    def _work_in_parts(self) -> None:
        self.chains = self.chains[: self.parts]
        dice, refs = np.random.default_rng(self.effort.seed % 2**64), self._leader().refs
        for division in range(1, DIVISIONS + 1):
            if self.stop.is_set():
                break
            of_shift, of_demand = territory.divide(self.case, self.chains[0].w, refs, self.parts, dice)
            for part, chain in enumerate(self.chains):
                chain.adopt(refs, of_shift == part, of_demand == part)
            self._anneal_all(division / DIVISIONS)
            self.best = self._leader()
            is_last = division == DIVISIONS or self.stop.is_set()
            refs = territory.join([(c.best() if is_last else c.current()).refs for c in self.chains], of_shift)
            if division == DIVISIONS // 2 and self.chains[0].rank(NOW)[:3] > self.best.rank[:3]:
                refs = self.best.refs  # unserved litres are annealed no longer
        self.chains[0].adopt(refs)

    def _build(self, chain: Chain) -> None:
        demands, case = chain.unserved(), self.case
        remoteness = case.orders.remoteness[chain.w.demands.first_order[demands]]
        demands = demands[np.lexsort((-remoteness, chain.w.demands.priority[demands]))]
        for batch in _batches(demands):
            chain.probe(batch)
        if self.start is not None:
            chain.adopt(self.start)
            return
        if self._given is not None:
            chain.adopt(self._given)
            demands = demands[chain.w.demands.left[demands] > 0]
        for batch in _batches(demands):
            chain.build(batch)

    def _progress(self, chain: Chain) -> float:
        if self.effort.iterations is not None:
            return self.done[chain] / self.effort.iterations if self.effort.iterations else 1.0
        left = self.began + self.seconds - self.annealing_from - CLOSING_SECONDS * len(self.case.orders)
        return (time.perf_counter() - self.annealing_from) / left if left > 0 else 1.0

    def _anneal_all(self, until: float) -> None:
        while not self.stop.is_set() and min(map(self._progress, self.chains)) < until:
            list(self.pool.map(self._anneal, self.chains, [until] * len(self.chains)))
            self._sample()

    def _anneal(self, chain: Chain, until: float) -> None:
        """Works until the next sample is due. How the iterations fall into batches changes nothing."""
        pause, total = time.perf_counter() + SAMPLE_SECONDS, self.effort.iterations
        while (began := time.perf_counter()) < pause and not self.stop.is_set():
            if self._progress(chain) >= until:
                return
            if total is None:
                progress = np.full(self.batch[chain], self._progress(chain))
            else:
                progress = np.arange(self.done[chain], self.done[chain] + self.batch[chain]) / total
                progress = progress[progress < until]
            chain.anneal(self.cooling.heats(progress, pulls=self.parts == 1 and self.chains.index(chain) % 2 == 1))
            self.done[chain] += len(progress)
            pace = len(progress) / max(time.perf_counter() - began, 1e-6)
            self.batch[chain] = min(2 * self.batch[chain], math.ceil(pace * BATCH_SECONDS))

    def _leader(self) -> Found:
        leader = min(self.chains, key=Chain.rank)
        return leader.best() if leader.rank() < self.best.rank else self.best

    def _finish(self) -> None:
        chain = self.chains[0]
        chain.adopt(self._leader().refs)
        before = None
        while chain.rank()[:3] != before:
            before = chain.rank()[:3]
            chain.sweep(chain.unserved())
        self.best = chain.best()

    def _sample(self) -> None:
        best, ahead, seconds = self._leader(), min(self.chains, key=Chain.rank), time.perf_counter() - self.began
        *_, count, value = best.rank
        current = ahead.rank(NOW)[-1] - ahead.penalty(NOW)
        self.samples.append(Sample(seconds, value - best.penalty, current, best.unserved, count))
        if self.watch and seconds >= self._watched_at + WATCH_SECONDS * (1 + len(best.refs) // 5000):
            self._watched_at = seconds
            self.watch(self.case.sketch(best.refs))
        self.report(self.samples[-1], min(1.0, *map(self._progress, self.chains)))


def _batches(demands: Array) -> Iterator[Array]:
    """Even with no demand there is one batch, since optional orders may have to meet Min trips."""
    for first in range(0, max(len(demands), 1), BUILD_BATCH):
        yield demands[first : first + BUILD_BATCH]
