"""Each paper's figure, our version of its method, and the engine: python -m benchmarks.papers SOURCES

SOURCES holds stacjeR04_07_01.csv, odlR04.csv and solomon/*.txt. It takes about half an hour on two cores.
"""

import argparse
import statistics
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import repeat
from multiprocessing import get_context
from pathlib import Path

from app.services.plans import planning
from benchmarks.support import paper_cases as cases
from domain.errors import UserError
from domain.model import Objective, Plan, Tables
from persistence.plan_file import plan_json
from persistence.workbook.writer import write_tables
from solver.control import Effort, available_cores
from solver.methods import Method

# Wang et al., Table 2. Its two columns of best results seem to be swapped; this is the higher one.
WANG = {
    **dict.fromkeys(("C101", "C102", "C105", "C106", "C107", "C108", "C109"), 615.4),
    "R101": 773.7, "R105": 771.6, "R201": 781.6, "R205": 772.2,
    "RC201": 1030.3, "RC205": 1025.2, "RC206": 1022.8, "RC207": 1019.5, "RC208": 1019.5,
}  # fmt: skip
GROZDANOVIC = 401.45, 371.42, 331.34, 267.20, 361.82, 317.07, 321.22, 254.11  # Table 1, RC201 to RC208
RUDY = {25: (18.07, 15.83), 100: (18.57, 17.25), 424: (18.27, 17.65)}  # Table 1, gains in per cent
CITY_SECONDS = 600


@dataclass(frozen=True)
class Trial:
    name: str
    tables: Tables
    published: str
    method: Method
    engine_seconds: float
    method_seconds: float | None = None
    seeds: int = 1


def trials(sources: Path) -> Iterator[Trial]:
    yield Trial("city, generated", cases.city(), "52 to 54 tankers in 2,758 s", Method("local-mip"), 10, CITY_SECONDS)
    for name, km in WANG.items():
        yield Trial(name, cases.two_compartments(sources, name), f"{km:,.1f} km", Method("local-mip"), 2)
    samat = cases.samat(sources)
    yield Trial("samat", samat, "2,239.54 km in 250 s", Method("mip"), 1)
    for tries, km in (1000, 2381), (5000, 2343), (10000, 2326):
        yield Trial(f"samat, R = {tries:,}", samat, f"{km:,} km", Method("monte-carlo", {"tries": tries}), 1, seeds=5)
    for stations, (first, second) in RUDY.items():
        published = f"−{first:.1f}% km, −{second:.1f}% trips"
        yield Trial(f"refinery {stations}, generated", cases.refinery(stations), published, Method("pareto"), 10)
    for number, litres in enumerate(GROZDANOVIC, 201):
        yield Trial(
            f"RC{number}, fuel", cases.fuel(sources, f"RC{number}"), f"{litres:.2f} l", Method("fuel-annealing"), 5
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path)
    parser.add_argument("--only", default="", metavar="METHOD", help="only this method's trials")
    parser.add_argument("--engine-only", action="store_true")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="write each case's workbook and plan files there")
    options = parser.parse_args()
    planning.prepare_engine(threading.Event(), lambda: None)
    chosen = [trial for trial in trials(options.sources) if options.only in ("", trial.method.name)]
    theirs = [""] * len(chosen)
    if not options.engine_only:
        with ProcessPoolExecutor(available_cores(), get_context("spawn")) as pool:  # each method uses one core
            theirs = list(pool.map(run_method, chosen, repeat(options.keep)))
    print("| Method | Case | The paper | Our version of its method | Our engine |\n|---|---|---|---|---|")
    for trial, text in zip(chosen, theirs, strict=True):
        ours = run(trial, Method(), trial.engine_seconds, 1, options.keep)
        print(f"| `{trial.method.name}` | {trial.name} | {trial.published} | {text} | {ours} |", flush=True)


def run_method(trial: Trial, keep: Path | None) -> str:
    return run(trial, trial.method, trial.method_seconds, trial.seeds, keep)


def run(trial: Trial, method: Method, seconds: float | None, seeds: int, keep: Path | None) -> str:
    problem, began = planning.make_problem(trial.tables), time.perf_counter()
    try:
        outcomes = [
            planning.solve(problem, Effort(seconds, seed=seed), threading.Event(), lambda *_: None, method)
            for seed in range(seeds)
        ]
    except UserError as error:
        return str(error)
    spent, plan = (time.perf_counter() - began) / seeds, outcomes[0].plan
    if any(outcome.plan.violations or outcome.plan.unserved for outcome in outcomes):
        return "not every order served"
    if keep:
        stem = f"{trial.method.name} {trial.name}"
        write_tables(keep / f"{stem}.xlsx", trial.tables)
        (keep / f"{stem}.{method.name}.json").write_text(plan_json(plan))
    value = statistics.mean(outcome.plan.rank[-1] for outcome in outcomes)
    return f"{describe(trial, plan, value)} in {spent:.0f} s"


def describe(trial: Trial, plan: Plan, value: float) -> str:
    if trial.method.name == "pareto":  # the paper gives gains over its start, which is what no iterations leave
        problem, effort = planning.make_problem(trial.tables), Effort(iterations=0)
        start = planning.solve(problem, effort, threading.Event(), lambda *_: None, trial.method).plan.totals
        return f"−{100 - 100 * value / start.km:.2f}% km, −{100 - 100 * plan.totals.trips / start.trips:.1f}% trips"
    return {
        Objective.COST: f"{plan.totals.shifts} tankers, cost {value:,.0f}",
        Objective.TANKERS: f"{plan.totals.shifts} tankers, {value:,.1f} km",
        Objective.FUEL: f"{value:,.2f} l",
    }.get(plan.settings.objective, f"{value:,.2f} km")


if __name__ == "__main__":
    main()
