"""A fresh plan: one search or, where tankers may load at home or elsewhere, three.

That choice makes each iteration slower, and on most days it is worth taking for only a few trips. So a short search
finds out. If few trips load away, the main search keeps the tankers at home, and a last one lets them roam from there.
Loading anywhere then cannot give a dearer plan than that main search.
"""

import math
import time
from dataclasses import replace
from threading import Event

from domain.model import Problem, Route, Sample
from domain.rules.evaluator import evaluate
from solver.control import Effort, Outcome, Report, ShowRoutes
from solver.engine.encoding.warm_start import WarmStart
from solver.engine.search.runner import Search
from solver.engine.search.worker import Rank

FIRST, LAST = 0.02, 0.04  # shares of the time
SMALL_FIRST, SMALL_ORDERS = 0.45, 60  # a small problem has time for two whole searches
FEW_AWAY = 0.15  # of the trips
LAST_TEMPERATURE = 0.1  # as a share of a fresh search's


def search(problem: Problem, effort: Effort, stop: Event, report: Report, watch: ShowRoutes | None = None) -> Outcome:
    """With `iterations`, the main search gets them all, and the others theirs besides."""
    tankers = tuple(replace(t, loads_at=()) if t.depot in t.loads_at and t.loads_at[1:] else t for t in problem.tankers)
    if tankers == problem.tankers or any(row.daily_limit is not None for row in problem.supply.values()):
        return Search(problem, effort, stop, report, watch=watch).run()

    first = SMALL_FIRST if len(problem.orders) <= SMALL_ORDERS else FIRST
    stages = _Stages(effort, 1 - first - LAST, stop, report, watch)
    stages.run(problem, first)
    if _could_stay_at_home(problem, stages.routes):
        home = Problem(replace(problem.tables, tankers=tankers), problem.span)
        home.locks, home.flexible = problem.locks, problem.flexible
        if home.places == problem.places or problem.flexible:
            home.used_depots = problem.used_depots
            home.borrow_legs(problem)
        stages.run(home, 1 - LAST)
        stages.run(problem, 1.0, WarmStart(stages.routes, temperature=LAST_TEMPERATURE))
    else:
        stages.run(problem, 1.0)
    return Outcome(evaluate(problem, stages.routes), tuple(stages.samples), stages.iterations, stages.value)


def _could_stay_at_home(problem: Problem, routes: list[Route]) -> bool:
    trips = [(route.tanker, trip) for route in routes for trip in route.trips]
    away = [(tanker.depot, trip) for tanker, trip in trips if trip.depot != tanker.depot in tanker.loads_at]
    has_all = all(problem.may_load(home, d.order) for home, trip in away for call in trip.calls for d in call)
    return has_all and len(away) <= FEW_AWAY * len(trips)


class _Stages:
    """Runs searches one after another, keeps the best plan, and reports them as one."""

    def __init__(self, effort: Effort, main: float, stop: Event, report: Report, watch: ShowRoutes | None) -> None:
        self.effort, self.main, self.stop, self.report, self.watch = effort, main, stop, report, watch
        self.began, self.done, self.iterations = time.perf_counter(), 0.0, 0
        self.routes: list[Route] = []
        self.rank: Rank | None = None
        self.value, self.kept = math.nan, Sample(0.0, math.nan, math.nan, 0, 0)  # of the best plan
        self.samples: list[Sample] = []

    def run(self, problem: Problem, until: float, warm_start: WarmStart | None = None) -> None:
        if self.rank and self.stop.is_set():
            return
        elapsed, steps, earlier = time.perf_counter() - self.began, self.effort.iterations, self.samples[-1:]
        seconds = max(0.0, until * self.effort.engine_seconds - elapsed)
        effort = replace(
            self.effort, seconds=seconds, iterations=steps and round(steps * (until - self.done) / self.main)
        )

        def forward(sample: Sample, share: float) -> None:
            best = min([sample, *earlier], key=lambda each: (each.unserved, each.count, each.best))
            self.samples.append(replace(best, seconds=elapsed + sample.seconds, current=sample.current))
            self.report(self.samples[-1], self.done + share * (until - self.done))

        stage = Search(problem, effort, self.stop, forward, warm_start=warm_start, watch=self.watch)
        routes, best = stage.find(), stage.best
        self.done, self.iterations = until, self.iterations + stage.iterations
        if self.rank is None or best.rank < self.rank:
            self.routes, self.rank, self.value = routes, best.rank, best.rank[-1] - best.penalty
            self.kept = stage.samples[-1]
        self.samples[-1] = replace(self.kept, seconds=self.samples[-1].seconds)
