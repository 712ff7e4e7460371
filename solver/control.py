"""What a caller tells a method, and what it hears back."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from domain.errors import UserError
from domain.messages import Message
from domain.model import Plan, Sample

Report = Callable[[Sample, float], None]
"""Told how the search stands, and the share of it that is done."""
Proceed = Callable[[], bool]
"""Asked often, and says no once the time is up or Stop is pressed."""
RouteCodes = list[tuple[int, list[str]]]
"""For each trip, its tanker's position in the fleet, and the codes of its places from depot to depot."""
ShowRoutes = Callable[[RouteCodes], None]
"""Shown the best plan a few times a second."""
ShowBound = Callable[[Plan], None]
"""Shown the plan with the bound that has been proved so far."""


class NoPlan(UserError):
    """The method cannot honour a rule in the input, or found no valid plan. The message says which."""


def available_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def parameter(default: float, meaning: Message, least: float = 0, most: float = 1e9) -> Any:
    """A field of a method's parameters. It is a whole number if its default is."""
    return field(default=default, metadata={"meaning": meaning, "range": (least, most)})


@dataclass(frozen=True)
class Effort:
    """How long to search. With `iterations`, the clock plays no part, and the run repeats.

    With neither, the engine takes ten seconds, and a published method stops where its paper does.
    """

    seconds: float | None = None
    iterations: int | None = None
    seed: int = 0
    threads: int | None = None

    @property
    def engine_seconds(self) -> float:
        return 10.0 if self.seconds is None else self.seconds


@dataclass(frozen=True)
class Outcome:
    plan: Plan
    samples: tuple[Sample, ...]
    iterations: int
    value: float  # the method's own figure for the plan; the engine's must equal the evaluator's
    alternatives: tuple[Plan, ...] = ()  # the front of trips against km, fewest trips first
