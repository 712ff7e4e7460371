"""Times the dispatch board on a large day: python -m benchmarks.board CASE.xlsx"""

import argparse
import os
import random
import statistics
import tempfile
from pathlib import Path

from PySide6.QtWidgets import QApplication

from app.window.shell.main_window import MainWindow
from app.window.widgets import apply_theme
from benchmarks.support.window_driver import WindowDriver
from persistence.database import connection

ROUNDS = 40


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    case = parser.parse_args().case
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication([])
    apply_theme(application)
    with tempfile.TemporaryDirectory() as scratch:
        connection.data_folder = lambda: Path(scratch)
        window = MainWindow()
        window.resize(1366, 768)
        window.show()
        window.start(case)
        driver, rng = WindowDriver(window), random.Random(0)
        driver.until(lambda: window.session.tables.current.orders and not window.session.tasks.is_busy)
        window.session.searches.engine.prepare()
        window.session.searches.engine.wait()
        driver.pause(0.5)
        driver.search("Stall during Plan", driver.page.plan_action.trigger)
        for _ in range(ROUNDS):
            driver.edit(rng)
        driver.search("Stall during Improve", driver.page.replanning.improve.trigger)
        window.close()
    print("| Step | Median, ms | Worst, ms |\n|---|---|---|")
    for name, times in driver.times.items():
        print(f"| {name} | {1000 * statistics.median(times):.0f} | {1000 * max(times):.0f} |")


if __name__ == "__main__":
    main()
