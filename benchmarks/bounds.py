"""How close the proof gets: python -m benchmarks.bounds DAY... [--seconds S] [--threads N] [--alone S]

A day is a workbook, or `demo`. It is planned and proved within the seconds, as by `plan --prove`. With --alone, the
proof follows the search for so many seconds more, as in the window, and its progress is shown.
"""

import argparse
import datetime as dt
import math
import threading
import time
from pathlib import Path

from app.services.plans import planning
from domain.model import Plan, Problem, Tables
from persistence.importing.importer import read_import
from resources.demo import demo_tables
from solver import methods
from solver.control import Effort


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--alone", type=float)
    options = parser.parse_args()
    planning.prepare_engine(threading.Event(), lambda: None)
    for day in options.days:
        tables = demo_tables(dt.date(2027, 1, 12)) if str(day) == "demo" else read_import([day], Tables()).merged
        problem = planning.make_problem(tables)
        for seed in range(options.seeds):
            effort, extras = (
                Effort(options.seconds, None, seed, options.threads),
                methods.Extras(proof=not options.alone),
            )
            began = time.perf_counter()
            plan = planning.solve(problem, effort, threading.Event(), lambda *_: None, extras=extras).plan
            if options.alone:
                plan = prove_alone(problem, plan, options.alone, options.threads)
            print(
                f"{day.stem} seed {seed}: {plan.rank[-1]:,.0f}, bound {plan.bound or 0:,.0f}, "
                f"at most {excess(plan):.2f}% above, took {time.perf_counter() - began:.1f} s",
                flush=True,
            )


def prove_alone(problem: Problem, plan: Plan, seconds: float, threads: int | None) -> Plan:
    began, shown = time.perf_counter(), [math.inf]

    def show(proved: Plan) -> None:
        if excess(proved) < shown[-1] - 0.05:
            shown.append(excess(proved))
            print(f"  {time.perf_counter() - began:.1f} s: {shown[-1]:.2f}%", flush=True)

    return methods.prove(problem, plan, seconds, threading.Event(), threads, show)


def excess(plan: Plan) -> float:
    return 100 * (plan.rank[-1] / plan.bound - 1) if plan.bound else math.inf


if __name__ == "__main__":
    main()
