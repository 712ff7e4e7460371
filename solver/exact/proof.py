"""Bounds a plan from below, and betters it if the model's trips make a better one."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from threading import Event

import numpy as np

from domain.model import Cause, Objective, Plan, Problem
from domain.rules.evaluator import evaluate
from solver.control import Effort, Outcome, Proceed, Report, ShowBound, available_cores
from solver.engine.encoding.encoder import Encoding
from solver.engine.search.runner import Search
from solver.engine.search.stages import search
from solver.exact.assembly import assemble
from solver.exact.partition import Limits, Partition, cheapest
from solver.exact.pricing.rounds import bounds_by_pricing
from solver.exact.shares import bound_by_shares
from solver.exact.trips import all_trips
from solver.highs.process import Answer, Highs
from solver.highs.program import Program
from solver.jit.structs import Ints

FIRST_SEARCH, PROOF = 0.1, 0.5  # shares of the effort; a second search gets whatever is left
COLUMNS = 1_500, 6_000, 24_000  # trips in each integer program, tried in turn while the bound can still rise
NODES = 2_000  # the limit on each integer program when the clock may play no part
STEPS = 20_000_000  # and on pricing

Solve = Callable[..., Iterator[Answer]]


def search_and_prove(problem: Problem, effort: Effort, stop: Event, report: Report) -> Outcome:
    """A short search, the proof and, unless that shows the plan to be optimal, the main search."""
    began, seconds = time.perf_counter(), effort.engine_seconds
    steps = effort.iterations
    short = replace(effort, seconds=FIRST_SEARCH * seconds, iterations=steps and math.ceil(FIRST_SEARCH * steps))
    first = Search(problem, short, stop, lambda sample, share: report(sample, FIRST_SEARCH * share)).run()

    def show(_: Plan) -> None:
        if steps is None and seconds and first.samples:
            report(first.samples[-1], min(1.0, (time.perf_counter() - began) / seconds))

    plan = prove(problem, first.plan, PROOF * seconds if steps is None else math.inf, stop, effort.threads, show)
    if plan.is_optimal or stop.is_set():
        return replace(first, plan=plan, value=plan.rank[-1])

    spent = time.perf_counter() - began
    done = min(1.0, spent / seconds) if steps is None and seconds else FIRST_SEARCH
    rest = replace(effort, seconds=max(0.0, seconds - spent), iterations=steps and steps - (short.iterations or 0))
    second = search(problem, rest, stop, lambda sample, share: report(sample, done + (1 - done) * share))
    best = min(plan, second.plan, key=lambda p: (len(p.violations), p.rank[:2], len(p.waiting), p.rank))
    best = best.with_proof_of(plan)
    return Outcome(best, second.samples, first.iterations + second.iterations, best.rank[-1])


def prove(
    problem: Problem, plan: Plan, seconds: float, stop: Event, threads: int | None = None, show: ShowBound | None = None
) -> Plan:
    """The plan, or a better one, with a bound if one could be had in the time."""
    deadline = time.perf_counter() + seconds

    def proceed() -> bool:
        return not stop.is_set() and time.perf_counter() < deadline

    if plan.violations:
        return plan
    encoding, given = Encoding(problem, is_relaxed=True), plan
    shared = 0.0 if plan.rank[-1] == 0 else bound_by_shares(encoding, plan, proceed)
    # A load that would surge by itself may still ride with another.
    hopeless = (Cause.ACCESS,) if any(tanker.surging for tanker in problem.tankers) else (Cause.ACCESS, Cause.LOAD)
    serves_most = all(entry.cause in hopeless for entry in plan.unserved)
    counted = {Objective.TRIPS: "trips", Objective.TANKERS: "shifts"}.get(plan.settings.objective)
    limits, trips = Limits(plan.totals.unserved_urgent, plan.totals.unserved_normal), all_trips(encoding, proceed)
    bound, is_settled = -math.inf if shared is None else shared, serves_most and not counted

    def with_count(fewer: int = 0) -> Limits:
        """A plan that serves more may take any number of trips."""
        return replace(limits, **{counted: given.rank[2] - fewer}) if counted and serves_most else limits

    if trips:
        with Highs() as highs:
            solve = partial(_solve, highs, deadline, proceed)
            more = Partition(encoding, trips, replace(limits, normal=limits.normal - 1), is_priced=False)
            is_settled = serves_most = more.cannot_serve_more or _has_no_solution(more, solve, proceed)
            if serves_most and counted and plan.rank[2]:
                is_settled = _has_no_solution(Partition(encoding, trips, with_count(1), False), solve, proceed)
            plan, listed = _by_partition(Partition(encoding, trips, with_count()), plan, solve, proceed)
            bound, is_settled = max(bound, listed), is_settled and plan.rank[:-1] == given.rank[:-1]
    plan = _with_bound(plan, bound, is_settled)
    if plan.bound != plan.rank[-1]:
        most_steps = STEPS if seconds == math.inf else math.inf
        for priced in bounds_by_pricing(encoding, with_count(), proceed, threads or available_cores(), most_steps):
            plan = _with_bound(plan, bound := max(bound, priced), is_settled)
            if plan.bound == plan.rank[-1]:
                break
            if show:
                show(plan)
    return plan


def _with_bound(plan: Plan, bound: float, is_settled: bool) -> Plan:
    if bound == -math.inf:
        return plan
    value = plan.rank[-1]
    return replace(plan, bound=value if bound >= value * (1 - 1e-7) else max(0.0, bound), is_settled=is_settled)


def _solve(
    highs: Highs, deadline: float, proceed: Proceed, program: Program, share: float, **options: float
) -> Iterator[Answer]:
    """Within a share of the time that is left. HiGHS tells its bound only if it ends by itself."""
    left = deadline - time.perf_counter()
    limit = {"time_limit": max(0.0, share * left - 0.3)} if left < math.inf else {"mip_max_nodes": NODES}
    return highs.solve(program, proceed, **options, **limit) if proceed() else iter(())


def _has_no_solution(model: Partition, solve: Solve, proceed: Proceed) -> bool:
    if model.relax(0.0, proceed)[0] > 1e-6:
        return True
    if len(model.trips.cost) > COLUMNS[0]:
        return False
    answers = list(solve(model.program(np.arange(len(model.trips.cost))), 0.3))
    return any(answer.is_proved and answer.values is None for answer in answers)


def _by_partition(model: Partition, plan: Plan, solve: Solve, proceed: Proceed) -> tuple[Plan, float]:
    ceiling = plan.rank[-1]  # no dearer solution matters
    relaxed, reduced = model.relax(ceiling, proceed)
    bound = relaxed
    for count in COLUMNS if relaxed > -math.inf else ():
        if bound >= ceiling * (1 - 1e-7):
            break
        columns = cheapest(reduced, count, ceiling - relaxed)
        beyond = relaxed + float(np.delete(reduced, columns).min(initial=math.inf))  # with any other trip
        is_solved = False
        for answer in solve(model.program(columns), 0.9, objective_bound=ceiling * (1 + 1e-7)):
            if answer.values is not None:
                whole = np.round(answer.values).astype(int)
                chosen = columns[whole[len(model.base.costs) :] == 1]
                plan = _better(model, plan, chosen, whole[model.shifts].tolist())
                ceiling = min(ceiling, plan.rank[-1])
            bound, is_solved = max(bound, min(beyond, answer.bound, ceiling)), answer.is_proved
        if not is_solved or bound < beyond:
            break
    return plan, bound


def _better(model: Partition, plan: Plan, chosen: Ints, shifts: list[int]) -> Plan:
    routes = assemble(model.encoding, model.trips, chosen, shifts)
    other = plan if routes is None else evaluate(model.encoding.problem, routes)
    gains = other.rank[:-1] < plan.rank[:-1] or (other.rank < plan.rank and other.rank[-1] < plan.rank[-1] * (1 - 1e-9))
    # The model sees no gain in taking an order early, and would leave those out.
    return other if gains and not other.violations and len(other.waiting) <= len(plan.waiting) else plan
