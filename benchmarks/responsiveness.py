"""Measures the waits that a dispatcher notices: python -m benchmarks.responsiveness [--compile]"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from app.services.storage import databases
from benchmarks.support.regions import regions
from benchmarks.support.timing import timed
from domain.model import Distances, Tables
from domain.model.distances import PAIR
from persistence.database import connection
from persistence.database.store import Store
from solver import compiler

STOPS, OPENINGS = 5, 7
OPEN = """
import pathlib, sys, time
import app.cli, app.window.shell.start as start, persistence.database.connection as connection
connection.data_folder = lambda: pathlib.Path(sys.argv[1])
class Timed(start.MainWindow):
    def start(self, *arguments):
        self.session.database.opened.connect(lambda: (self.repaint(), print(time.time()), self.close()))
        super().start(*arguments)
start.MainWindow = Timed
app.cli.main(["--demo"])
"""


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
        databases.prepare_demo()
        middle = statistics.median(opening(folder) for _ in range(OPENINGS))
        print(f"From starting Python until the window shows the demo: {middle:.2f} s, the median of {OPENINGS}")
        for copies, tankers in (1, 16), (12, 16), (12, 8):
            day = regions(copies, tankers)
            Store(database := folder / f"{copies}-{tankers}.db").save(day)
            start, worst, unserved = delays(database)
            print(f"From Plan to the first point, {len(day.orders):,} order lines: {start:.2f} s")
            print(f"Stop, {len(day.orders):,} order lines ({unserved} unserved): {worst:.2f} s, the worst of {STOPS}")


def opening(folder: Path) -> float:
    """With Python's bytecode cached, as an installed program has it."""
    began, environment = time.time(), {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}
    return float(subprocess.check_output([sys.executable, "-c", OPEN, folder], env=environment)) - began


def matrix(size: int) -> Distances:
    pairs = np.zeros(size * size, PAIR)
    pairs["origin"], pairs["target"] = np.divmod(np.arange(size * size), size)
    pairs["km"], pairs["minutes"] = np.random.default_rng(0).uniform(1, 500, (2, size * size))
    return Distances(tuple(f"S{n}" for n in range(size)), pairs)


def delays(database: Path) -> tuple[float, float, int]:
    """The worst waits from Plan to the first point, and from Stop to the drawn plan; and the orders unserved."""
    from PySide6.QtCore import QEventLoop
    from PySide6.QtWidgets import QApplication

    from app.window.shell.main_window import MainWindow

    application = QApplication.instance() or QApplication([])

    def until(condition: Callable[[], object]) -> None:
        while not condition():
            application.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)

    window = MainWindow()
    page, session = window.plan_page, window.session

    def stop() -> None:
        before = session.plans.shown
        page.controls.stop_button.click()
        until(lambda: session.plans.shown is not before)
        window.repaint()

    window.show()
    window.start(database)
    session.searches.engine.prepare()
    session.searches.engine.wait()
    starts, stops = [], []
    for _ in range(STOPS):
        until(lambda: not session.tasks.is_busy)
        page.controls.plan_button.click()
        starts.append(timed(lambda: until(lambda: page.views.plot.samples)))
        until(lambda: len(page.views.plot.samples) > 30)
        stops.append(timed(stop))
    window.close()
    return max(starts), max(stops), len(session.plans.shown.plan.unserved) if session.plans.shown else 0


if __name__ == "__main__":
    main()
