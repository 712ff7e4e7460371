"""A report on a year of released and recorded days: python -m benchmarks.reports CASE.xlsx"""

import argparse
import datetime as dt
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from app.services.plans import planning
from app.window.shell.main_window import MainWindow
from benchmarks.long_use import fill
from benchmarks.support.window_driver import WindowDriver
from domain.model import DateRange, Tables
from persistence.database import connection
from persistence.importing.importer import read_import

DAYS, RUNS = 365, 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    parser.add_argument("--keep", type=Path, help="the year's database, which is made only if it is not there")
    options = parser.parse_args()
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    days = dt.date.today() - dt.timedelta(days=DAYS - 1), dt.date.today()
    with tempfile.TemporaryDirectory() as scratch:
        connection.data_folder = lambda: Path(scratch)
        database = options.keep or Path(scratch, "year.db")
        planning.prepare_engine(threading.Event(), lambda: None)
        if not database.exists():
            fill(database, read_import([options.case], Tables()).merged, DAYS)
        times = [command(database, Path(scratch, "report.xlsx"), days) for _ in range(RUNS)]
        print(f"tankroute report, start-up and workbook included: {statistics.median(times):.2f} s")
        on_screen(database, days)


def command(database: Path, out: Path, days: DateRange) -> float:
    began, arguments = (
        time.perf_counter(),
        ["report", str(out), "--db", str(database), "--days", f"{days[0]}:{days[1]}"],
    )
    subprocess.run([sys.executable, "-m", "app", *arguments], capture_output=True, check=True)
    return time.perf_counter() - began


def on_screen(database: Path, days: DateRange) -> None:
    application, window = QApplication([]), MainWindow()
    driver, session = WindowDriver(window), window.session
    window.show()
    window.start(database)
    driver.until(lambda: session.plans.shown and not session.tasks.is_busy)
    session.searches.engine.wait()
    session.monitor.stop()  # its check of the whole file comes only once, after opening
    window.navigation.setCurrentItem(window.navigation.findItems("Reports", Qt.MatchFlag.MatchExactly)[0])
    page = window.reports.page
    driver.until(lambda: not page.is_working)
    times, ticks, timer = [], [time.perf_counter()], QTimer(application, interval=2)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    for _ in range(RUNS):
        began = time.perf_counter()
        page.choose(days)
        driver.until(lambda: not page.is_working)
        window.repaint()
        times.append(time.perf_counter() - began)
    assert page.report is not None and page.report.days == days
    gaps = sorted(1000 * (later - earlier) for earlier, later in pairwise(ticks))
    print(f"On screen, {page.report.total['records']:,.0f} deliveries: {statistics.median(times):.2f} s until drawn")
    print(f"The window's pauses meanwhile: 99% under {gaps[len(gaps) * 99 // 100]:.0f} ms, longest {gaps[-1]:.0f} ms")
    window.close()


if __name__ == "__main__":
    main()
