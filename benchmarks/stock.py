"""Planning from stock: python -m benchmarks.stock [FOLDER] [--seconds S] [--seeds N]

FOLDER has regions' workbooks and a simulate.py that plays weeks of selling and delivering, by our plans and by reorder
points. With no FOLDER, it times the forecast and one day's plan for 1,500 tanks.
"""

import argparse
import datetime as dt
import json
import random
import resource
import statistics
import subprocess
import sys
import threading
import time
from dataclasses import replace
from pathlib import Path

from app.services.plans import planning, stock_planning
from benchmarks.support.regions import regions
from domain.model import Reading, Sale, Tables, Tank
from domain.stock.projection import stock_of
from solver.control import Effort

TANKS, DAY = 1500, dt.date(2027, 3, 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--seconds", type=float, help="for each day's plan; 2 in the simulation, and else 60")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--tankroute", default=str(Path(sys.executable).with_name("tankroute")))
    options = parser.parse_args()
    planning.prepare_engine(threading.Event(), lambda: None)
    if options.folder is None:
        return many_tanks(options.seconds or 60)
    for region in sorted(options.folder.glob("*.xlsx")):
        for policy in "stock", "reorder":
            command = [sys.executable, options.folder / "simulate.py", region, policy, "--tankroute", options.tankroute]
            runs = (
                [*command, "--seconds", str(options.seconds or 2), "--seed", str(n + 1)] for n in range(options.seeds)
            )
            scores = [json.loads(subprocess.run(run, capture_output=True, check=True).stdout) for run in runs]
            means = {name: round(statistics.mean(score[name] for score in scores), 3) for name in scores[0]}
            print(region.stem, policy, means, flush=True)


def many_tanks(seconds: float) -> None:
    tables = with_tanks(regions(14))
    began = time.perf_counter()
    stock_of(tables, (DAY, DAY))
    print(f"Forecast of {len(tables.tanks):,} tanks: {time.perf_counter() - began:.2f} s")
    given = stock_planning.prepare(tables, (DAY, DAY))
    began = time.perf_counter()
    plan = stock_planning.solve(*given, Effort(seconds), threading.Event(), lambda *_: None).plan
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        f"Planned in {time.perf_counter() - began:.1f} s and {memory:.0f} MB: {len(plan.orders):,} orders, "
        f"{plan.totals.fill:.0%} full, {len(plan.unserved)} unserved, {len(plan.violations)} broken rules"
    )


def with_tanks(tables: Tables) -> Tables:
    """A tank for each product that a station orders, with daily readings and sales for 13 weeks."""
    rng, tanks, readings, sales = random.Random(0), [], [], []
    for station, product in list(dict.fromkeys((order.station, order.product) for order in tables.orders))[:TANKS]:
        capacity = rng.choice((10_000, 20_000, 30_000))
        tanks.append(Tank(station, product, capacity, reserve=capacity // 10, min_drop=1000))
        usual, level = capacity / rng.uniform(6, 14), capacity * rng.uniform(0.2, 0.9)
        for date in (DAY - dt.timedelta(days=n) for n in range(1, 92)):
            sales.append(Sale(station, product, date, sold := round(usual * rng.gauss(1, 0.15))))
            readings.append(Reading(station, product, date + dt.timedelta(days=1), round(level)))
            level = level + sold if level + sold < capacity else capacity * 0.2
    return replace(tables, orders=(), tanks=tuple(tanks), readings=tuple(readings), sales=tuple(sales))


if __name__ == "__main__":
    main()
