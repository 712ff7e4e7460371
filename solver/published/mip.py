"""Naumov, section 3: the whole problem as one mixed-integer program, with HiGHS in place of Gurobi."""

from dataclasses import dataclass

from domain.messages import msg
from solver.control import NoPlan, Outcome, parameter
from solver.highs.process import Highs
from solver.published import limits
from solver.published.arc_flow import UNSUPPORTED, ArcFlow, most_trips
from solver.published.problem_data import ProblemData
from solver.published.run import MethodRun

MAX_ARCS = 300_000  # more take seconds just to write down, and HiGHS finds nothing in them


@dataclass(frozen=True)
class MipParameters:
    time_limit: float = parameter(200.0, msg("seconds, unless a time or a number of iterations is given"))


def solve(run: MethodRun, parameters: MipParameters) -> Outcome:
    limits.refuse(run.problem, UNSUPPORTED)
    data = ProblemData(run.problem)
    arcs = sum(most_trips(shift, data.jobs) * len(shift.may_take) ** 2 for shift in data.shifts)
    if arcs > MAX_ARCS:
        too_many = msg("The model would have {arcs:,} arcs, and the limit is {most:,}. Use the default method.")
        raise NoPlan(too_many.format(arcs=arcs, most=MAX_ARCS))
    model = ArcFlow(data, data.jobs, data.shifts)
    if not model.trips:
        run.keep([])
        return run.outcome()

    options: dict[str, float] = {"random_seed": run.effort.seed % 2**31}
    if run.effort.iterations is not None:
        options["mip_max_nodes"] = min(run.effort.iterations, 2**31 - 1)
    elif run.effort.seconds is None:
        options["time_limit"] = parameters.time_limit
    limit = options.get("time_limit")
    with Highs() as highs:
        for answer in highs.solve(model.program, lambda: run.proceed(run.seconds / limit if limit else 0), **options):
            if answer.values is not None:
                run.keep(data.routes(model.schedule(answer.values)))
            elif answer.is_proved:
                raise NoPlan(msg("The model must serve every order whole, and no plan can. Use the default method."))
    return run.outcome()
