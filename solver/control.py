"""What a caller tells a search, and what it hears back."""

import os
from dataclasses import dataclass

from domain.plan import Plan, Sample


def available_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@dataclass(frozen=True)
class Effort:
    """How long to search. With `iterations` (for each thread), the clock plays no part and the run repeats."""

    seconds: float = 10.0
    iterations: int | None = None
    seed: int = 0
    threads: int | None = None


@dataclass(frozen=True)
class Outcome:
    plan: Plan
    samples: tuple[Sample, ...]
    iterations: int
    value: float  # the search's own figure for the plan, which the evaluator's must equal
