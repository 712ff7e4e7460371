"""The engine and PyVRP on VRPLIB instances, one thread each: python -m benchmarks.against_pyvrp FOLDER

FOLDER has a folder for each family, with each instance's .vrp and best known .sol. Needs the `benchmark` extra.
An instance with no .sol is measured against the best solution of this run.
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

from app.services.plans import planning
from persistence.vrplib_file import read_instance
from solver.control import Effort, available_cores

ROUNDING = {"CVRP": "round", "VRPTW": "dimacs", "MTVRPTWR": "dimacs", "HFVRP": "exact", "MDVRPTW": "exact"}
ROUNDING["reloads"] = "exact"
TUNED = {"X-n200-k36", "X-n303-k21", "X-n1001-k43", "R1_10_1", "R2_10_5", "RC2_10_3", "R2_2_01R0.5", "PR11A", "PR17A"}
TUNED |= {"X110-HD", "X148-HVRP", "X209-FSMFD"}  # the instances that today's settings were chosen on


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
    with ProcessPoolExecutor(available_cores(), get_context("spawn")) as pool:
        costs = dict(zip(runs, pool.map(partial(solved_cost, options.seconds), runs), strict=True))
    best = {path: best_known(path) or min(costs[run] for run in runs if run[0] == path) for path in paths}
    gaps = defaultdict(list)
    for (path, solver, _), result in costs.items():
        part = f"{path.parent.name}, {'tuned' if path.stem in TUNED else 'untuned'}"
        for name in path.stem, path.parent.name, part:
            gaps[name, solver].append(100 * (result / best[path] - 1))
    print(f"| Mean gap to the best known | {' | '.join(solvers)} | Ratio |\n|---|{'---|' * len(solvers)}---|")
    instances = [path.stem for path in paths]
    for name in [*instances, *sorted({name for name, _ in gaps} - set(instances))]:
        means = [statistics.mean(gaps[name, solver]) for solver in solvers]
        ratio = f"{means[0] / means[-1]:.2f}" if means[-1] else ""
        print(f"| {name} | " + " | ".join(f"{mean:.2f}%" for mean in means) + f" | {ratio} |")


def best_known(path: Path) -> int | None:
    if not (solution := path.with_suffix(".sol")).exists():
        return None
    return cost(pyvrp.read_solution(solution, pyvrp.read(path, ROUNDING[path.parent.name])))


def solved_cost(seconds: float, run: tuple[Path, str, int]) -> float:
    """By PyVRP's own check and costing of every solution. Infinite if it is not feasible."""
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
    return cost(solution) if solution.is_feasible() and solution.is_complete() else float("inf")


def cost(solution: pyvrp.Solution) -> int:
    return int(solution.distance_cost() + solution.fixed_vehicle_cost())


if __name__ == "__main__":
    main()
