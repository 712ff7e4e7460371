"""Plans workbooks with the engine: python -m benchmarks.workbooks FOLDER PATTERN... [--seconds S] [--seeds N]

If FOLDER has a reference.csv, with the columns case and reference, the gap to that value is shown.
"""

import argparse
import csv
import statistics
import threading
import time
from pathlib import Path

from app.services.plans import planning
from domain.model import Objective, Tables
from persistence.importing.importer import read_import
from solver.control import Effort
from solver.methods import Extras


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("patterns", nargs="+", help="names without .xlsx, as fuel/*")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--objective", type=Objective)
    parser.add_argument("--prove", action="store_true")
    options = parser.parse_args()
    planning.prepare_engine(threading.Event(), lambda: None)
    table = options.folder / "reference.csv"
    rows = csv.DictReader(table.read_text(encoding="utf-8").splitlines() if table.exists() else [])
    references, gaps = {row["case"]: float(row["reference"]) for row in rows}, []
    for path in (path for pattern in options.patterns for path in sorted(options.folder.glob(f"{pattern}.xlsx"))):
        name = path.relative_to(options.folder).with_suffix("").as_posix()
        problem = planning.make_problem(read_import([path], Tables()).merged, objective=options.objective)
        for seed in range(options.seeds):
            effort = Effort(options.seconds, seed=seed, threads=options.threads)
            began, extras = time.perf_counter(), Extras(proof=options.prove)
            outcome = planning.solve(problem, effort, threading.Event(), lambda *_: None, extras=extras)
            totals, value = outcome.plan.totals, outcome.plan.rank[-1]
            gaps += [100 * (value / references[name] - 1)] if name in references else []
            served = next((f"{s.seconds:.2f} s" for s in outcome.samples if not s.unserved), "never")
            print(
                f"{name} seed {seed}: {value:,.2f}{f' ({gaps[-1]:+.2f}%)' if name in references else ''}, "
                f"{totals.shifts} shifts, {totals.trips} trips, all served: {served}, "
                f"broken rules: {len(outcome.plan.violations)}, bound: {outcome.plan.bound}, "
                f"optimal: {outcome.plan.is_optimal}, took {time.perf_counter() - began:.1f} s",
                flush=True,
            )
    if gaps:
        print(f"Mean gap {statistics.mean(gaps):+.2f}%, worst {max(gaps):+.2f}%")


if __name__ == "__main__":
    main()
