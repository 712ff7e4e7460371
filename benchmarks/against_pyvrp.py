"""The engine and PyVRP on VRPLIB instances, one thread each: python -m benchmarks.against_pyvrp FOLDER

FOLDER has a folder for each family, with each instance's .vrp and best known .sol. Needs the `benchmark` extra.
"""

import argparse
import statistics
import tempfile
import threading
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib.metadata import version
from multiprocessing import get_context
from pathlib import Path

import pyvrp

from app.services import planning
from persistence.vrplib_file import read_instance
from solver.control import Effort, available_cores

ROUNDING = {"CVRP": "round", "VRPTW": "dimacs", "MTVRPTWR": "dimacs", "HFVRP": "exact", "MDVRPTW": "exact"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", default="*/*", metavar="PATTERN", help="as CVRP/* or */X-n101*")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--ours-only", action="store_true")
    options = parser.parse_args()
    planning.prepare_engine(threading.Event(), lambda: None)
    paths = sorted(path for path in options.folder.glob(f"{options.only}.vrp") if path.parent.name in ROUNDING)
    solvers = ["TankRoute"] if options.ours_only else ["TankRoute", f"PyVRP {version('pyvrp')}"]
    runs = [(path, solver, seed) for path in paths for seed in range(options.seeds) for solver in solvers]
    gaps = defaultdict(list)
    with ProcessPoolExecutor(available_cores(), get_context("spawn")) as pool:
        for (path, solver, _), result in zip(runs, pool.map(partial(gap, options.seconds), runs), strict=True):
            gaps[path.stem, solver].append(result)
            gaps[path.parent.name, solver].append(result)
    print(f"| Mean gap to the best known | {' | '.join(solvers)} |\n|---|{'---|' * len(solvers)}")
    for name in [*(path.stem for path in paths), *dict.fromkeys(path.parent.name for path in paths)]:
        print(f"| {name} | " + " | ".join(f"{statistics.mean(gaps[name, s]):.2f}%" for s in solvers) + " |")


def gap(seconds: float, run: tuple[Path, str, int]) -> float:
    """In per cent, by PyVRP's own check and costing of every solution. Infinite if it is not feasible."""
    path, solver, seed = run
    data = pyvrp.read(path, ROUNDING[path.parent.name])
    if solver == "TankRoute":
        instance = read_instance(path, ROUNDING[path.parent.name])
        planning.prepare_engine(threading.Event(), lambda: None)
        effort = Effort(seconds, seed=seed, threads=1)
        outcome = planning.solve(planning.make_problem(instance.tables), effort, threading.Event(), lambda *_: None)
        with tempfile.TemporaryDirectory() as scratch:
            (written := Path(scratch) / "ours.sol").write_text(instance.solution(outcome.plan))
            solution = pyvrp.read_solution(written, data)
    else:
        solution = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), seed, collect_stats=False).best
    if not (solution.is_feasible() and solution.is_complete()):
        return float("inf")
    best = pyvrp.read_solution(path.with_suffix(".sol"), data)
    return float(100 * (cost(solution) / cost(best) - 1))


def cost(solution: pyvrp.Solution) -> int:
    return int(solution.distance_cost() + solution.fixed_vehicle_cost())


if __name__ == "__main__":
    main()
