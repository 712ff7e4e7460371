"""The methods on offer, and the one way to run any of them."""

import dataclasses
import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from threading import Event
from typing import Any, cast

from domain.messages import msg
from domain.model import Plan, Problem
from solver.control import Effort, NoPlan, Outcome, Report, ShowBound, ShowRoutes
from solver.published import fuel_annealing, local_mip, mip, monte_carlo, pareto
from solver.published.run import MethodRun

DEFAULT = "default"
_PUBLISHED: dict[str, tuple[Callable[[MethodRun, Any], Outcome], type]] = {
    "monte-carlo": (monte_carlo.solve, monte_carlo.MonteCarloParameters),
    "mip": (mip.solve, mip.MipParameters),
    "pareto": (pareto.solve, pareto.ParetoParameters),
    "local-mip": (local_mip.solve, local_mip.LocalMipParameters),
    "fuel-annealing": (fuel_annealing.solve, fuel_annealing.FuelParameters),
}
_SHARE_FOR_PROOF = 0.3  # of the time, when a bound follows another method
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


@dataclass(frozen=True)
class Extras:
    front: bool = False  # a method that seeks no trade-off offers its one plan
    proof: bool = False
    watch: ShowRoutes | None = None  # only a plain search by the engine calls it


def parameters_of(name: str) -> list[Parameter]:
    """Worded for showing."""
    fields = dataclasses.fields(_PUBLISHED[name][1]) if name in _PUBLISHED else ()
    return [Parameter(f.name, cast(float, f.default), str(f.metadata["meaning"]), *f.metadata["range"]) for f in fields]


def checked_parameters(method: Method) -> dict[str, Any]:
    known = {parameter.name: parameter for parameter in parameters_of(method.name)}
    values: dict[str, Any] = {}
    for name, value in method.changes.items():
        if name not in known:
            unknown = msg("The method {method} has no parameter “{name}”. It has: {known}.", method=method.name)
            raise NoPlan(unknown.format(name=name, known=list(known) or msg("none")))
        p = known[name]
        if not p.least <= value <= p.most or (p.is_whole and value != math.floor(value)):
            whole = msg("The parameter {name} must be a whole number from {least:g} to {most:g}.")
            real = msg("The parameter {name} must be a number from {least:g} to {most:g}.")
            raise NoPlan((whole if p.is_whole else real).format(name=name, least=p.least, most=p.most))
        values[name] = int(value) if p.is_whole else value
    return values


def solve(problem: Problem, method: Method, effort: Effort, stop: Event, report: Report, extras: Extras) -> Outcome:
    values, began = checked_parameters(method), time.perf_counter()
    # Numba takes half a second to import, so the window does without it until it must.
    from solver.engine.search import stages, trade_off
    from solver.exact import proof

    if method.name == DEFAULT and extras.proof and not extras.front:
        return proof.search_and_prove(problem, effort, stop, report)
    seconds = effort.engine_seconds
    if extras.proof and (effort.seconds is not None or method.name == DEFAULT):
        effort = replace(effort, seconds=seconds * (1 - _SHARE_FOR_PROOF))
    if method.name == DEFAULT and extras.front:
        outcome = trade_off.search_front(problem, effort, stop, report)
    elif method.name == DEFAULT:
        outcome = stages.search(problem, effort, stop, report, extras.watch)
    else:
        solve_by, parameters = _PUBLISHED[method.name]
        try:
            outcome = solve_by(MethodRun(problem, effort, stop, report), parameters(**values))
        except NoPlan as error:
            raise NoPlan(msg("{method}: {reason}", method=method.name, reason=error.faults[0].message)) from error
        outcome = replace(outcome, alternatives=(outcome.alternatives or (outcome.plan,)) if extras.front else ())
    if not extras.proof:
        return outcome
    left = seconds if effort.seconds is None else began + seconds - time.perf_counter()
    # Only the bound is taken, so that the plan remains this method's own.
    proved = proof.prove(problem, outcome.plan, left if effort.iterations is None else math.inf, stop, effort.threads)
    return replace(outcome, plan=outcome.plan.with_proof_of(proved))


def prove(
    problem: Problem, plan: Plan, seconds: float, stop: Event, threads: int | None = None, show: ShowBound | None = None
) -> Plan:
    """The plan or a better one, with a bound if one can be had in the time."""
    from solver.exact import proof

    return proof.prove(problem, plan, seconds, stop, threads, show)
