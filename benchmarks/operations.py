"""What crews and loading anywhere change: python -m benchmarks.operations FOLDER NAME... [--seconds S] [--seeds N]

A workbook with crews is set against the same day with each crew as a tanker of its own, and one with several depots
against the same day with every tanker loading at home, and anywhere.
"""

import argparse
import statistics
import threading
from collections.abc import Iterator
from dataclasses import fields, replace
from pathlib import Path

from app.services.plans import planning
from domain.model import Roster, Tables, Tanker
from persistence.importing.importer import read_import
from solver.control import Effort


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="+", help="without .xlsx")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    planning.prepare_engine(threading.Event(), lambda: None)
    for name in options.names:
        for variant, tables in variants(read_import([options.folder / f"{name}.xlsx"], Tables()).merged):
            problem = planning.make_problem(tables)
            efforts = (Effort(options.seconds, seed=seed) for seed in range(options.seeds))
            plans = [planning.solve(problem, effort, threading.Event(), lambda *_: None).plan for effort in efforts]
            values = [plan.rank[-1] for plan in plans]
            print(
                f"{name}, {variant}: mean {statistics.mean(values):,.0f} ({min(values):,.0f} to {max(values):,.0f}), "
                f"unserved: {sum(len(plan.unserved) for plan in plans)}, "
                f"broken rules: {sum(len(plan.violations) for plan in plans)}",
                flush=True,
            )


def variants(tables: Tables) -> Iterator[tuple[str, Tables]]:
    if tables.crews:
        own = (Tanker(*(getattr(t, f.name) for f in fields(Tanker))) for t in Roster(tables.tankers, tables.crews))
        # A station that allows a tanker by its code would have to allow each of its crews.
        tankers = tuple(replace(tanker, code=f"{tanker.code} {tanker.driver}") for tanker in own)
        yield "with crews", tables
        yield "each crew a tanker", replace(tables, tankers=tankers, crews=())
    elif len(tables.depots) > 1:
        for variant, depots in ("at home", ()), ("anywhere", tuple(depot.code for depot in tables.depots)):
            yield variant, replace(tables, tankers=tuple(replace(t, loads_at=depots) for t in tables.tankers))


if __name__ == "__main__":
    main()
