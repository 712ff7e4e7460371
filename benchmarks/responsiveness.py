"""Measures the waits that a dispatcher notices: python -m benchmarks.responsiveness [--compile]"""

import argparse
import datetime as dt
import os
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from domain.distances import PAIR, Distances
from domain.problem import Tables
from persistence.database import connection
from persistence.database.store import Store
from resources.demo import demo_tables
from solver import compiler

STOPS = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--compile", action="store_true", help="also time compiling into an empty cache")
    options = parser.parse_args()
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        connection.data_folder = lambda: folder  # keeps the user's own data out of it
        if options.compile:
            os.environ["TANKROUTE_CACHE"] = scratch
            print(f"Compiling the engine: {timed(lambda: compiler.compile_engine(threading.Event())):.0f} s")
        store, tables = Store(folder / "matrix.db"), Tables(distances=matrix(1000))
        print(
            f"1,000 x 1,000 distances: save {timed(lambda: store.save(tables)):.2f} s, load {timed(store.load):.2f} s"
        )
        for copies, tankers in (1, 16), (12, 16), (12, 8):
            day = regions(copies, tankers)
            Store(database := folder / f"{copies}-{tankers}.db").save(day)
            worst, unserved = stop_delay(database)
            print(f"Stop, {len(day.orders):,} order lines ({unserved} unserved): {worst:.2f} s, the worst of {STOPS}")


def timed(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def matrix(size: int) -> Distances:
    pairs = np.empty(size * size, PAIR)
    pairs["origin"], pairs["target"] = np.divmod(np.arange(size * size), size)
    pairs["km"], pairs["minutes"] = np.random.default_rng(0).uniform(1, 500, (2, size * size))
    return Distances(tuple(f"S{n}" for n in range(size)), pairs)


def regions(copies: int, tankers: int) -> Tables:
    """Copies of the demo side by side, each with so many of its tankers."""
    demo = demo_tables(dt.date(2027, 3, 1))
    rows: dict[str, list[object]] = {"depots": [], "stations": [], "tankers": [], "orders": []}
    for n in range(copies):
        for name, places in ("depots", demo.depots), ("stations", demo.stations):
            for place in places:
                north, east = (place.latitude or 0) + n // 4 * 1.7, (place.longitude or 0) + n % 4 * 2.4
                rows[name].append(replace(place, code=f"{n}{place.code}", latitude=north, longitude=east))
        fleet = demo.tankers[:: len(demo.tankers) // tankers]
        rows["tankers"] += [replace(t, code=f"{n}{t.code}", depot=f"{n}{t.depot}") for t in fleet]
        rows["orders"] += [replace(o, number=f"{n}{o.number}", station=f"{n}{o.station}") for o in demo.orders]
    return replace(demo, **{name: tuple(values) for name, values in rows.items()})  # type: ignore[arg-type]


def stop_delay(database: Path) -> tuple[float, int]:
    """From the click on Stop until the window has drawn the plan."""
    from PySide6.QtCore import QEventLoop
    from PySide6.QtWidgets import QApplication

    from app.window.main_window import MainWindow

    application = QApplication.instance() or QApplication([])

    def until(condition: Callable[[], object]) -> None:
        while not condition():
            application.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)

    window = MainWindow()
    page, desk = window.plan_page, window.desk

    def stop() -> None:
        before = desk.shown
        page.controls.stop_button.click()
        until(lambda: desk.shown is not before)
        window.repaint()

    window.show()
    window.start(database)
    delays = []
    for _ in range(STOPS):
        until(lambda: not desk.task)
        page.controls.plan_button.click()
        until(lambda: len(page.plot.samples) > 30)
        delays.append(timed(stop))
    window.close()
    return max(delays), len(desk.shown.plan.unserved) if desk.shown else 0


if __name__ == "__main__":
    main()
