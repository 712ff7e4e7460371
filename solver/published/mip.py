"""Naumov, section 3: the whole case as one mixed-integer program, with HiGHS in place of Gurobi."""

from dataclasses import dataclass

from solver.control import NoPlan, Outcome, parameter
from solver.highs.process import Highs
from solver.published import limits
from solver.published.arc_flow import UNSUPPORTED, ArcFlow, most_trips
from solver.published.roster import Roster
from solver.published.run import Run

MAX_ARCS = 300_000  # more take seconds just to write down, and HiGHS finds nothing in them


@dataclass(frozen=True)
class Parameters:
    time_limit: float = parameter(200.0, "seconds, unless a time or a number of iterations is given")


def solve(run: Run, parameters: Parameters) -> Outcome:
    limits.refuse(run.problem, UNSUPPORTED)
    roster = Roster(run.problem)
    arcs = sum(most_trips(crew, roster.jobs) * len(crew.may_take) ** 2 for crew in roster.crews)
    if arcs > MAX_ARCS:
        raise NoPlan(f"The model would have {arcs:,} arcs, and the limit is {MAX_ARCS:,}. Use the default method.")
    model = ArcFlow(roster, roster.jobs, roster.crews)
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
        for answer in highs.solve(model.program, lambda: run.carry_on(run.seconds / limit if limit else 0), **options):
            if answer.values is not None:
                run.keep(roster.routes(model.schedule(answer.values)))
            elif answer.is_proved:
                raise NoPlan("The model must serve every order whole, and no plan can. Use the default method.")
    return run.outcome()
