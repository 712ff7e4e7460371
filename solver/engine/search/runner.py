"""The Python loop over the compiled workers. It owns the clock, progress and stopping."""

import math
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import repeat
from threading import Event

import numpy as np

from domain.model.plan import Route, Sample
from domain.model.problem import Problem
from domain.rules.evaluator import evaluate
from solver.control import Effort, Outcome, Report, ShowRoutes, available_cores
from solver.engine.encoding.encoder import Encoding
from solver.engine.encoding.records import MAY_WAIT, NOW, PlanArray
from solver.engine.encoding.warm_start import WarmStart
from solver.engine.search.commands import ANNEAL, BUILD, PROBE, SWEEP
from solver.engine.search.cooling import Cooling
from solver.engine.search.decomposition import divide, join, share_charges, share_depots
from solver.engine.search.recombination import recombine
from solver.engine.search.worker import BestPlan, Worker
from solver.jit.structs import Ints

USUAL_PACE = 60_000  # iterations a second, from which a timed run plans its cooling
SYNCS = 10  # times in a run at which workers on the whole plan may take over the best one's
ORDERS_A_PART = 200  # with fewer for each worker, the plan is not divided
DEPOTS_A_PART = 2  # nor with fewer of these, if they have bays or limits
RETIMINGS = 3  # at the end, each shift in turn moves up into the bays that the others have left
DIVISIONS = 50  # times in a run that it is divided anew, so that no border lasts
BATCH_SECONDS, BUILD_BATCH = 0.013, 128  # how long one compiled call anneals, so that Stop is prompt; demands a step
SAMPLE_SECONDS, WATCH_SECONDS = 0.05, 0.35  # between reports of progress, and of routes for the map
RECOMBINING = 0.05  # the most of a timed run that it may take
CLOSING_SECONDS = 1e-4  # for each order, kept back for the evaluator


class Search:
    def __init__(
        self,
        problem: Problem,
        effort: Effort,
        stop: Event,
        report: Report,
        trip_limit: int | None = None,
        start: PlanArray | None = None,
        warm_start: WarmStart | None = None,
        watch: ShowRoutes | None = None,
    ) -> None:
        """`start` is the `best.positions` of a search on the same orders and tankers."""
        self.began = time.perf_counter()
        self.effort, self.stop, self.report = effort, stop, report
        self.seconds = effort.engine_seconds
        self.encoding, self.start = Encoding(problem, trip_limit, warm_start), start
        self._given = self.encoding.start_positions() if warm_start else None
        self.watch, self._watched_at = watch, -math.inf
        self.workers = [Worker(self.encoding, effort.seed, n) for n in range(effort.threads or available_cores())]
        self.parts = min(len(self.workers), len(problem.orders) // ORDERS_A_PART or 1) if trip_limit is None else 1
        if self.encoding.supply.is_shared.any():
            self.parts = min(self.parts, len(set(self.encoding.depots.tolist())) // DEPOTS_A_PART or 1)
        self.best = self.workers[0].best()
        self.done = dict.fromkeys(self.workers, 0)
        self.pace = dict.fromkeys(self.workers, 1 / BATCH_SECONDS)  # iterations a second
        self.samples: list[Sample] = []

    @property
    def iterations(self) -> int:
        return sum(self.done.values())

    def run(self) -> Outcome:
        """The best plan found before the effort is spent or `stop` is set."""
        plan = evaluate(self.encoding.problem, self.find())
        return Outcome(plan, tuple(self.samples), self.iterations, self.best.rank[-1] - self.best.penalty)

    def find(self) -> list[Route]:
        with ThreadPoolExecutor(len(self.workers), "tankroute-worker") as self.pool:
            list(self.pool.map(self._build, self.workers))
            if self._given is not None:  # an empty plan could rank better, and would lack the locked trips
                self.best = self.workers[0].best()
            steps = self.seconds * USUAL_PACE if self.effort.iterations is None else self.effort.iterations
            self.cooling, self.annealing_from = Cooling(self.workers[0], steps), time.perf_counter()
            self._sample()
            if self.parts > 1:
                self._work_in_parts()
            else:
                self._work_side_by_side()
        self._finish()
        self._sample()
        return self.encoding.routes(self.best.positions)

    def _work_side_by_side(self) -> None:
        for sync in range(1, SYNCS + 1):
            self._anneal_all(sync / SYNCS)
            if SYNCS // 2 <= sync < SYNCS and not self.stop.is_set():
                leader, self.best = min(self.workers, key=Worker.rank), self._best_so_far()
                if sync == SYNCS - 1:
                    self._recombine()
                    leader = self.workers[0]
                is_late = self.cooling.cycles == 1 and sync >= SYNCS * 0.8
                for worker in self.workers:
                    if self._has_fallen_behind(worker, sync / SYNCS) or (worker is not leader and is_late):
                        worker.load(self.best.positions)

    def _work_in_parts(self) -> None:
        self.workers = self.workers[: self.parts]
        first, is_shared = self.workers[0], self.encoding.supply.is_shared
        rng, positions = np.random.default_rng(self.effort.seed % 2**64), self._best_so_far().positions
        for division in range(1, DIVISIONS + 1):
            if self.stop.is_set():
                break
            of_shift, of_demand = divide(first.w, positions, self.parts, rng)
            of_depot, is_free = share_depots(first.w, positions, of_shift, is_shared, self.parts, rng)
            part = np.arange(self.parts)[:, None]
            shares = (of_shift == part) & is_free, of_demand == part, (of_depot == part) | ~is_shared
            list(self.pool.map(Worker.load, self.workers, repeat(positions), *shares))
            self._anneal_all(division / DIVISIONS)
            self.best = self._best_so_far()
            share_charges([worker.w for worker in self.workers], of_demand)
            joined_best = join([worker.best().positions for worker in self.workers], of_shift)
            positions = join([worker.current().positions for worker in self.workers], of_shift)
            if division >= DIVISIONS // 2 and self._has_fallen_behind(first, (division - 1) / DIVISIONS):
                positions = self.best.positions
            first.load(joined_best)
            self.best = self._best_so_far()
            if division == DIVISIONS - DIVISIONS // SYNCS and not self.stop.is_set():
                self._recombine()
                positions = self.best.positions

    def _has_fallen_behind(self, worker: Worker, progress: float) -> bool:
        """In anything but its value. Orders that it leaves out on purpose do not count."""
        first = 3 if self.cooling.markup(np.array(progress)) else 0
        return worker.rank(NOW)[first:-1] > self.best.rank[first:-1]

    def _recombine(self) -> None:
        """The first worker then has the best plan."""
        seconds = RECOMBINING * self.seconds if self.effort.iterations is None else math.inf
        self.best = recombine(self.workers, self.best, self.iterations, seconds, self.stop)

    def _build(self, worker: Worker) -> None:
        demands, encoding = worker.unserved(), self.encoding
        remoteness = encoding.orders.round_trip[worker.w.demands.first_order[demands]]
        demands = demands[np.lexsort((-remoteness, worker.w.demands.priority[demands]))]
        for batch in _batches(demands):
            worker.run(PROBE, batch)
        if self.start is not None:
            worker.load(self.start)
            return
        if self._given is not None:
            worker.load(self._given)
            demands = demands[worker.w.demands.left[demands] > 0]
        for batch in _batches(demands):
            worker.run(BUILD, batch)

    def _progress(self, worker: Worker) -> float:
        if self.effort.iterations is not None:
            return self.done[worker] / self.effort.iterations if self.effort.iterations else 1.0
        left = self.began + self.seconds - self.annealing_from - CLOSING_SECONDS * len(self.encoding.orders)
        return (time.perf_counter() - self.annealing_from) / left if left > 0 else 1.0

    def _anneal_all(self, until: float) -> None:
        self.cooling.all_fit |= bool(self._best_so_far().unserved <= self.workers[0].w.demands.is_unservable.sum())
        while not self.stop.is_set() and min(map(self._progress, self.workers)) < until:
            list(self.pool.map(self._anneal, self.workers, [until] * len(self.workers)))
            self._sample()

    def _anneal(self, worker: Worker, until: float) -> None:
        """Works until the next sample is due. How the iterations fall into batches changes nothing."""
        pause, total = time.perf_counter() + SAMPLE_SECONDS, self.effort.iterations
        while (began := time.perf_counter()) < pause and not self.stop.is_set():
            if self._progress(worker) >= until:
                return
            count = math.ceil(self.pace[worker] * min(BATCH_SECONDS, pause - began))  # so that all pause together
            if total is None:
                progress = np.full(count, self._progress(worker))
            else:
                progress = np.arange(self.done[worker], self.done[worker] + count) / total
                progress = progress[progress < until]
            worker.run(ANNEAL, schedule=self.cooling.schedule(progress))
            self.done[worker] += len(progress)
            self.pace[worker] = min(2 * self.pace[worker], len(progress) / max(time.perf_counter() - began, 1e-6))

    def _best_so_far(self) -> BestPlan:
        leader = min(self.workers, key=Worker.rank)
        return leader.best() if leader.rank() < self.best.rank else self.best

    def _finish(self) -> None:
        worker = self.workers[0]
        worker.load(self._best_so_far().positions)
        before = None
        while worker.rank()[:3] != before:
            before = worker.rank()[:3]
            worker.run(SWEEP, worker.unserved(MAY_WAIT))
        for _ in range(RETIMINGS if self.encoding.setup[0].has_bays else 0):
            worker.load(worker.best().positions)
        self.best = worker.best()

    def _sample(self) -> None:
        best, ahead, seconds = self._best_so_far(), min(self.workers, key=Worker.rank), time.perf_counter() - self.began
        *_, count, value = best.rank
        current = ahead.rank(NOW)[-1] - ahead.penalty(NOW)
        self.samples.append(Sample(seconds, value - best.penalty, current, best.unserved, count))
        if self.watch and seconds >= self._watched_at + WATCH_SECONDS * (1 + len(best.positions) // 5000):
            self._watched_at = seconds
            self.watch(self.encoding.route_codes(best.positions))
        self.report(self.samples[-1], min(1.0, *map(self._progress, self.workers)))


def _batches(demands: Ints) -> Iterator[Ints]:
    """Even with no demand there is one batch, since optional orders may have to meet Min trips."""
    for first in range(0, max(len(demands), 1), BUILD_BATCH):
        yield demands[first : first + BUILD_BATCH]
