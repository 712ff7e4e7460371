"""A year's database against a new one, and memory over many rounds: python -m benchmarks.long_use CASE.xlsx"""

import argparse
import datetime as dt
import gc
import os
import random
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from app.printing import papers
from app.printing.plan_info import PlanInfo
from app.services.plans import planning
from app.window.shell.main_window import MainWindow
from benchmarks.support.window_driver import WindowDriver
from domain.lifecycle import recording, releasing
from domain.model import Plan, Tables
from persistence.database import connection
from persistence.database.queries.plan_document import from_document, to_document
from persistence.database.store import Store, StoredPlan
from persistence.importing.importer import read_import
from solver.control import Effort

OPENINGS, PLANS_A_DAY = 7, 3
OPEN = """
import pathlib, sys, time
import app.cli, app.window.shell.start as start, persistence.database.connection as connection
connection.data_folder = lambda: pathlib.Path(sys.argv[1])
class Timed(start.MainWindow):
    def start(self, *arguments):
        self.began = time.time()
        self.session.plans.changed.connect(self.note)
        super().start(*arguments)
    def note(self):
        if self.session.plans.shown:
            self.repaint()
            print(time.time(), time.time() - self.began)
            self.close()
start.MainWindow = Timed
app.cli.main(sys.argv[2:])
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    parser.add_argument("--rounds", type=int, default=100)
    options = parser.parse_args()
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    planning.prepare_engine(threading.Event(), lambda: None)
    day = read_import([options.case], Tables()).merged
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        connection.data_folder = lambda: folder
        databases = [fill(folder / f"{days}.db", day, days) for days in (1, 365)]
        times = [[opening(str(database), folder) for database in databases] for _ in range(OPENINGS)]
        for database, each in zip(databases, zip(*times, strict=True), strict=True):
            whole, own = map(statistics.median, zip(*each, strict=True))
            size = database.stat().st_size / 1e6
            print(f"{database.stem} days, {size:.0f} MB: drawn {whole:.2f} s after starting, {own:.2f} s of it opening")
        work_rounds(databases[-1], options.rounds)


def fill(database: Path, day: Tables, days: int) -> Path:
    """The same orders and plan on each day, with drafts beside it. All but the last day have been delivered."""
    plan = planning.solve(planning.make_problem(day), Effort(1), threading.Event(), lambda *_: None).plan
    store, tables = Store(database), replace(day, orders=())
    store.save(tables)
    for back in reversed(range(days)):
        that_day = moved(plan, dt.date.today() - dt.timedelta(days=back), str(back))
        drafts = [StoredPlan(None, that_day, (), was_released=n == 1) for n in range(PLANS_A_DAY, 0, -1)]
        after = releasing.release(replace(tables, orders=that_day.orders), that_day, PLANS_A_DAY * (days - back))
        if back:
            taken = {line: recording.Taken(line.litres, line.start) for line in recording.stop_lines(that_day)}
            after = recording.record(after, that_day, taken)
            after = recording.with_odometers(after, {shift.shift_id: round(shift.km) + 3 for shift in that_day.shifts})
        store.commit(tables, after, drafts)
    return database


def moved(plan: Plan, date: dt.date, suffix: str) -> Plan:
    """The same plan on another day, for orders whose numbers end with the suffix."""
    text = to_document(plan, ()).replace(str(plan.first_day), str(date))
    for number in {order.number for order in plan.orders}:
        text = text.replace(f'"{number}"', f'"{number}/{suffix}"')
    return from_document(text)[0]


def opening(database: str, folder: Path) -> tuple[float, float]:
    began = time.time()
    command = [sys.executable, "-c", OPEN, str(folder), database]
    shown, own = subprocess.run(command, capture_output=True, check=True).stdout.split()
    return float(shown) - began, float(own)


def work_rounds(database: Path, rounds: int) -> None:
    application, window = QApplication([]), MainWindow()
    driver, session, rng = WindowDriver(window), window.session, random.Random(0)
    window.show()
    window.start(database)
    driver.until(lambda: session.plans.shown and not session.tasks.is_busy)
    session.searches.engine.prepare()
    session.searches.engine.wait()
    began = time.perf_counter()
    session.tables.load()
    driver.until(lambda: not session.tasks.is_busy)
    lines = len(session.tables.current.orders)
    print(f"Reading all {lines:,} order lines, when needed: {time.perf_counter() - began:.1f} s")
    driver.page.releasing.withdraw.trigger()
    for number in range(1, rounds + 1):
        controls = driver.page.controls
        driver.page.planner.plan(controls.days, controls.objective, 0.3)
        driver.until(lambda: not session.tasks.is_busy)
        driver.pause(0.1)
        driver.edit(rng)
        assert session.plans.shown is not None
        info = PlanInfo(session.plans.shown.plan, number, session.tables.current)
        path = database.with_suffix((".xlsx", ".pdf")[number % 2])
        files = {path: papers.Selection(info.plan.shifts)}
        write = partial(papers.write, files, info, bool(number % 2))
        session.tasks.run("Writing", lambda task, write=write: write(task.tick))  # type: ignore[misc]
        driver.until(lambda: not session.tasks.is_busy)
        application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        if number % 10 == 0:
            gc.collect()
            resident = int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
            print(f"Round {number}: {resident / 1e6:.0f} MB", flush=True)
    window.close()
    for name, times in driver.times.items():
        print(f"{name}: {1000 * statistics.median(times):.0f} ms at the median")


if __name__ == "__main__":
    main()
