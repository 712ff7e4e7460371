"""What every published method needs while it runs: random numbers, a clock, and somewhere to keep its best plan."""

import math
import random
import time
from collections.abc import Sequence
from threading import Event

from domain.messages import msg, sentences
from domain.model import Plan, Problem, Route, Sample
from domain.rules.evaluator import evaluate
from solver.control import Effort, NoPlan, Outcome, Report

SAMPLE_SECONDS = 0.05  # between reports, at the least


class MethodRun:
    def __init__(self, problem: Problem, effort: Effort, stop: Event, report: Report) -> None:
        self.problem, self.effort = problem, effort
        self.rng = random.Random(effort.seed)
        self.iterations = 0
        self._stop, self._report = stop, report
        self._began = self._next_sample = time.perf_counter()
        self._seconds = math.inf if effort.seconds is None or effort.iterations is not None else effort.seconds
        self._unchecked: Sequence[Route] | None = None
        self._best: Plan | None = None
        self._samples: list[Sample] = []

    def steps(self, usual: int) -> int:
        return usual if self.effort.iterations is None else self.effort.iterations

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def seconds_left(self) -> float:
        return self._seconds - self.seconds

    @property
    def is_over(self) -> bool:
        return self._stop.is_set() or self.seconds_left <= 0

    @property
    def wants_sample(self) -> bool:
        return time.perf_counter() >= self._next_sample

    def keep(self, routes: Sequence[Route]) -> None:
        """Takes routes as the method's best so far. The evaluator sees them when a sample is next due."""
        self._unchecked = routes

    def proceed(self, share: float, excess: float = 0.0) -> bool:
        """Reports progress now and then. `excess` is how far the current plan is above the best, as a share."""
        if self.wants_sample:
            self._sample(max(share, self.seconds / self._seconds if self._seconds else 1.0), excess)
        return not self.is_over

    def outcome(self, alternatives: Sequence[Plan] = ()) -> Outcome:
        self._sample(1.0, 0.0)
        if self._best is None:
            stopped = msg("The method found no valid plan before it was stopped.")
            cause = stopped if self._stop.is_set() else msg("The method found no valid plan in the time given.")
            raise NoPlan(sentences(cause, msg("Give it more time, or use the default method.")))
        return Outcome(self._best, tuple(self._samples), self.iterations, self._best.rank[-1], tuple(alternatives))

    def _sample(self, share: float, excess: float) -> None:
        began = time.perf_counter()
        if self._unchecked is not None:
            plan, self._unchecked = evaluate(self.problem, self._unchecked), None
            self._best = self._best if plan.violations else plan
        if self._best is None:
            self._report(Sample(self.seconds, math.nan, math.nan, len(self.problem.demands), 0), min(share, 1.0))
        else:
            *_, count, value = self._best.rank
            self._samples.append(Sample(self.seconds, value, value * (1 + excess), len(self._best.unserved), count))
            self._report(self._samples[-1], min(share, 1.0))
        now = time.perf_counter()
        self._next_sample = now + max(SAMPLE_SECONDS, 10 * (now - began), self.seconds / 500)
