"""Bounds a plan from below, and betters it if the model's trips make a better one."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from threading import Event

import numpy as np

from domain.evaluator import evaluate
from domain.plan import Plan
from domain.problem import Problem
from solver.control import Effort, Outcome, Report
from solver.engine.case import Case
from solver.engine.search import DEFAULT_SECONDS, search
from solver.exact.assembly import assemble
from solver.exact.partition import Partition, cheapest
from solver.exact.shares import bound_by_shares
from solver.exact.trips import all_trips
from solver.highs.process import Highs

FIRST_SEARCH, PROOF = 0.1, 0.5  # shares of the effort; a second search gets whatever is left
COLUMNS = 1_500, 6_000, 24_000
NODES = 2_000  # the limit on each integer program when the clock may play no part


def search_and_prove(problem: Problem, effort: Effort, stop: Event, report: Report) -> Outcome:
    """A short search, the proof and, unless that shows the plan to be optimal, the main search."""
    began, seconds = time.perf_counter(), DEFAULT_SECONDS if effort.seconds is None else effort.seconds
    steps = effort.iterations
    short = replace(effort, seconds=FIRST_SEARCH * seconds, iterations=steps and math.ceil(FIRST_SEARCH * steps))
    first = search(problem, short, stop, lambda sample, share: report(sample, FIRST_SEARCH * share))
    plan = prove(problem, first.plan, PROOF * seconds if steps is None else math.inf, stop)
    if plan.is_optimal or stop.is_set():
        return replace(first, plan=plan, value=plan.rank[-1])

    spent = time.perf_counter() - began
    done = min(1.0, spent / seconds) if steps is None and seconds else FIRST_SEARCH
    rest = replace(effort, seconds=max(0.0, seconds - spent), iterations=steps and steps - (short.iterations or 0))
    second = search(problem, rest, stop, lambda sample, share: report(sample, done + (1 - done) * share))
    # The bound holds for any plan that ranks at least as well as the one that it was proved for.
    best = min(plan, second.plan, key=lambda each: (len(each.violations), each.rank))
    best = replace(best, bound=None if plan.bound is None else min(plan.bound, best.rank[-1]))
    return Outcome(best, second.samples, first.iterations + second.iterations, best.rank[-1])


def prove(problem: Problem, plan: Plan, seconds: float, stop: Event) -> Plan:
    """The plan, or a better one, with a bound if one could be had in the time."""
    deadline = time.perf_counter() + seconds

    def carry_on() -> bool:
        return not stop.is_set() and time.perf_counter() < deadline

    if plan.violations:
        return plan
    if plan.rank[-1] == 0:
        return replace(plan, bound=0.0)
    case = Case(problem)
    bound = bound_by_shares(case, plan, carry_on)
    if trips := all_trips(case, carry_on):
        plan, partitioned = _by_partition(Partition(case, trips, plan), plan, deadline, carry_on)
        bound = max(partitioned, -math.inf if bound is None else bound)
    if bound is None or bound == -math.inf:
        return plan
    value = plan.rank[-1]
    return replace(plan, bound=value if bound >= value * (1 - 1e-7) else max(0.0, bound))


def _by_partition(model: Partition, plan: Plan, deadline: float, carry_on: Callable[[], bool]) -> tuple[Plan, float]:
    ceiling = plan.rank[-1]  # no plan that the model covers and that matters is dearer
    relaxed, reduced = model.relax(ceiling, carry_on)
    bound = relaxed
    if relaxed == -math.inf or relaxed >= ceiling * (1 - 1e-7):
        return plan, bound
    with Highs() as highs:
        for count in COLUMNS:
            columns = cheapest(reduced, count, ceiling - relaxed)
            beyond = relaxed + float(np.delete(reduced, columns).min(initial=math.inf))  # with any other trip
            left = deadline - time.perf_counter()
            limit = {"time_limit": max(0.0, 0.9 * left - 0.3)} if left < math.inf else {"mip_max_nodes": NODES}
            is_solved = False
            for answer in highs.solve(model.program(columns), carry_on, objective_bound=ceiling * (1 + 1e-7), **limit):
                if answer.values is not None:
                    whole = np.round(answer.values).astype(int)
                    chosen = columns[whole[len(model.frame.costs) :] == 1]
                    plan = _better(model, plan, chosen, whole[model.shifts].tolist())
                    ceiling = min(ceiling, plan.rank[-1])
                bound, is_solved = max(bound, min(beyond, answer.bound, ceiling)), answer.is_proved
            if not is_solved or bound >= ceiling * (1 - 1e-7) or bound < beyond:
                break
    return plan, bound


def _better(model: Partition, plan: Plan, chosen: np.ndarray, shifts: list[int]) -> Plan:
    routes = assemble(model.case, model.trips, chosen, shifts)
    other = plan if routes is None else evaluate(model.case.problem, routes)
    gains = other.rank[:-1] < plan.rank[:-1] or (other.rank < plan.rank and other.rank[-1] < plan.rank[-1] * (1 - 1e-9))
    return other if gains and not other.violations else plan
