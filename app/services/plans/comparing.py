"""Runs several methods or objectives on the same orders."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from threading import Event

from app.services.plans import planning
from domain.errors import UserError
from domain.messages import Message
from domain.model import Objective, Problem, Sample
from solver.control import Effort, Outcome
from solver.methods import Method


@dataclass(frozen=True)
class Contender:
    method: Method
    objective: Objective


@dataclass(frozen=True)
class Result:
    contender: Contender
    seconds: float
    outcome: Outcome | None
    refusal: Message | None = None


def refusal(error: UserError) -> Message:
    """Without the name that the commands have for the method."""
    return (error.__cause__ if isinstance(error.__cause__, UserError) else error).faults[0].message


def compare(
    problem: Problem,
    contenders: Sequence[Contender],
    seconds: float,
    stop: Event,
    report: Callable[[int, Sample, float], None],
) -> Iterator[Result]:
    """One after another, so that each has all the cores. `report` is also told whose turn it is."""
    for number, contender in enumerate(contenders):
        if stop.is_set():
            return
        began, own = time.perf_counter(), problem.with_objective(contender.objective)
        try:
            outcome = planning.solve(own, Effort(seconds), stop, partial(report, number), contender.method)
        except UserError as error:
            yield Result(contender, time.perf_counter() - began, None, refusal(error))
        else:
            yield Result(contender, time.perf_counter() - began, outcome)
