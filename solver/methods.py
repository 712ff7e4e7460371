"""The methods on offer, and the one way to run any of them."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from threading import Event
from types import ModuleType
from typing import Any

from domain.problem import Problem
from solver.control import Effort, NoPlan, Outcome, Report
from solver.published import fuel_annealing, local_mip, mip, monte_carlo, pareto
from solver.published.run import Run

DEFAULT = "default"
_PUBLISHED: dict[str, ModuleType] = {
    "monte-carlo": monte_carlo,
    "mip": mip,
    "pareto": pareto,
    "local-mip": local_mip,
    "fuel-annealing": fuel_annealing,
}
NAMES = (DEFAULT, *_PUBLISHED)


@dataclass(frozen=True)
class Parameter:
    name: str
    default: float
    meaning: str
    least: float
    most: float

    @property
    def is_whole(self) -> bool:
        return isinstance(self.default, int)


@dataclass(frozen=True)
class Method:
    """A method by name, with the parameters that differ from its defaults."""

    name: str = DEFAULT
    changes: Mapping[str, float] = field(default_factory=dict)


def parameters_of(name: str) -> list[Parameter]:
    fields = dataclasses.fields(_PUBLISHED[name].Parameters) if name in _PUBLISHED else ()
    return [Parameter(f.name, f.default, **f.metadata) for f in fields]  # type: ignore[arg-type]


def checked_parameters(method: Method) -> dict[str, Any]:
    known = {parameter.name: parameter for parameter in parameters_of(method.name)}
    values: dict[str, Any] = {}
    for name, value in method.changes.items():
        if name not in known:
            raise NoPlan(f"The method {method.name} has no parameter “{name}”. It has: {', '.join(known) or 'none'}.")
        p = known[name]
        if not p.least <= value <= p.most or (p.is_whole and value != math.floor(value)):
            kind = "a whole number" if p.is_whole else "a number"
            raise NoPlan(f"The parameter {name} must be {kind} from {p.least:g} to {p.most:g}.")
        values[name] = int(value) if p.is_whole else value
    return values


def solve(problem: Problem, method: Method, effort: Effort, stop: Event, report: Report, front: bool) -> Outcome:
    """With `front`, the outcome also has the trade-off; a method that seeks none offers its one plan."""
    values = checked_parameters(method)
    if method.name == DEFAULT:
        from solver.engine import search, trade_off  # Numba takes half a second to import

        return (trade_off.search_front if front else search.search)(problem, effort, stop, report)
    module = _PUBLISHED[method.name]
    try:
        outcome: Outcome = module.solve(Run(problem, effort, stop, report), module.Parameters(**values))
    except NoPlan as error:
        raise NoPlan(f"{method.name}: {error}") from None
    return replace(outcome, alternatives=(outcome.alternatives or (outcome.plan,)) if front else ())
