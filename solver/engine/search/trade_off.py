"""The front of trips against km: its two ends first, and then the fewest km under each limit in between."""

import time
from dataclasses import replace
from threading import Event

import numpy as np

from domain.model.plan import Plan, Sample
from domain.model.problem import Problem
from domain.model.settings import Objective
from solver.control import Effort, Outcome, Report
from solver.engine.encoding.records import PlanArray
from solver.engine.search.runner import Search
from solver.front import front_of

SHARE_OF_ENDS = 0.6  # of the effort; the searches in between start from a good plan, and need less
MOST_LIMITS = 10  # on trips, so that each search gets a useful share


def search_front(problem: Problem, effort: Effort, stop: Event, report: Report) -> Outcome:
    """The effort covers all the searches. The outcome's own plan is the best of them for the objective."""
    began, seconds = time.perf_counter(), effort.engine_seconds
    outcomes: list[Outcome] = []
    done = 0.0

    def run(objective: Objective, until: float, limit: int | None = None, start: PlanArray | None = None) -> PlanArray:
        nonlocal done
        first, done, elapsed = done, until, time.perf_counter() - began
        iterations = None if effort.iterations is None else round(effort.iterations * (until - first))
        part = replace(effort, seconds=max(0.0, until * seconds - elapsed), iterations=iterations)

        def forward(sample: Sample, share: float) -> None:
            # The later searches measure other things, so they only carry the first one's curve on.
            shown = replace(outcomes[0].samples[-1], seconds=elapsed + sample.seconds) if outcomes else sample
            report(shown, first + share * (until - first))

        search = Search(problem.with_objective(objective), part, stop, forward, limit, start)
        outcomes.append(search.run())
        return search.best.positions

    objectives = list(dict.fromkeys((problem.settings.objective, Objective.DISTANCE, Objective.TRIPS)))
    positions = {}
    for count, objective in enumerate(objectives, 1):
        if not (outcomes and stop.is_set()):
            positions[objective] = run(objective, SHARE_OF_ENDS * count / len(objectives))
    if not stop.is_set():
        fewest, most = (outcomes[objectives.index(o)].plan.totals.trips for o in (Objective.TRIPS, Objective.DISTANCE))
        limits = np.unique(np.linspace(fewest, max(fewest, most), MOST_LIMITS).round().astype(int)).tolist()
        start = positions[Objective.TRIPS]
        for count, limit in enumerate(limits, 1):
            if not stop.is_set():
                until = SHARE_OF_ENDS + (1 - SHARE_OF_ENDS) * count / len(limits)
                start = run(Objective.DISTANCE, until, limit, start)

    plans: list[Plan] = [replace(outcome.plan, settings=problem.settings) for outcome in outcomes]
    best = min(plans, key=lambda plan: (len(plan.violations), plan.rank))
    iterations = sum(outcome.iterations for outcome in outcomes)
    return Outcome(best, outcomes[0].samples, iterations, best.rank[-1], front_of(plans))
