"""Runs several methods or objectives on the same orders."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from threading import Event

from app.services import planning
from domain.errors import UserError
from domain.model.plan import Sample
from domain.model.problem import Problem
from domain.model.settings import Objective
from solver.control import Effort, Outcome
from solver.methods import Method


@dataclass(frozen=True)
class Candidate:
    method: Method
    objective: Objective


@dataclass(frozen=True)
class Result:
    entrant: Candidate
    seconds: float
    outcome: Outcome | None
    refusal: str = ""


def compare(
    problem: Problem,
    entrants: Sequence[Candidate],
    seconds: float,
    stop: Event,
    report: Callable[[int, Sample, float], None],
) -> Iterator[Result]:
    """One after another, so that each has all the cores. `report` is also told whose turn it is."""
    for number, entrant in enumerate(entrants):
        if stop.is_set():
            return
        began, own = time.perf_counter(), problem.with_objective(entrant.objective)
        try:
            outcome = planning.solve(own, Effort(seconds), stop, partial(report, number), entrant.method)
        except UserError as error:
            yield Result(entrant, time.perf_counter() - began, None, str(error).partition(": ")[2] or str(error))
        else:
            yield Result(entrant, time.perf_counter() - began, outcome)
