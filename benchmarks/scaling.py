"""How an iteration's time and the memory grow with the orders: python -m benchmarks.scaling (not on Windows)"""

import resource
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from app.services.plans import planning
from benchmarks.support.regions import regions
from solver.control import Effort

SECONDS = 5


def main() -> None:
    print("| Order lines | First plan | An iteration | Peak memory |\n|---|---|---|---|")
    for copies in 1, 11, 38, 96:
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:  # a process of its own, for its peak memory
            print(pool.submit(measure, copies).result(), flush=True)


def measure(copies: int) -> str:
    planning.prepare_engine(threading.Event(), lambda: None)
    tables, began = regions(copies), time.perf_counter()
    problem = planning.make_problem(tables)
    posing = time.perf_counter() - began
    outcome = planning.solve(problem, Effort(SECONDS + copies / 10, threads=1), threading.Event(), lambda *_: None)
    first, last = outcome.samples[0].seconds, outcome.samples[-1].seconds
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    each = (last - first) / outcome.iterations * 1e6
    return f"| {len(tables.orders):,} | {posing + first:.2f} s | {each:.0f} µs | {megabytes:,.0f} MB |"


if __name__ == "__main__":
    main()
