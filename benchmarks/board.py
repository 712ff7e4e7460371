"""Times the dispatch board on a large day: python -m benchmarks.board CASE.xlsx"""

import argparse
import os
import random
import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from app.window.main_window import MainWindow
from app.window.theme import apply_theme
from domain.spots import BEST, OFF_THE_PLAN, Spot, Target
from persistence.database import connection

ROUNDS = 40


class Clerk:
    """Works the window, and notes how long each step takes until it is drawn."""

    def __init__(self, window: MainWindow) -> None:
        self.window, self.page = window, window.plan_page
        self.times: dict[str, list[float]] = defaultdict(list)

    def until(self, condition: Callable[[], object]) -> None:
        while not condition():
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)

    def pause(self, seconds: float) -> None:
        end = time.perf_counter() + seconds
        QTimer.singleShot(int(seconds * 1000) + 5, lambda: None)
        self.until(lambda: time.perf_counter() >= end)

    def step(self, name: str, work: Callable[..., object], *arguments: object) -> None:
        began = time.perf_counter()
        work(*arguments)
        self.window.repaint()
        self.times[name].append(time.perf_counter() - began)

    def search(self, name: str, start: Callable[[], object]) -> None:
        """The gaps between the ticks of a fast timer, from the click until the plan is drawn and saved."""
        ticks, timer, desk = [time.perf_counter()], QTimer(interval=2), self.window.desk
        timer.setTimerType(Qt.TimerType.PreciseTimer)
        timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
        timer.start()
        start()
        self.until(lambda: not desk.task)
        self.pause(1.0)
        timer.stop()
        self.times[name] += [later - earlier for earlier, later in pairwise(ticks)]

    def edit(self, dice: random.Random) -> None:
        bench = self.page.bench
        assert bench.plan is not None
        source, other = dice.sample(bench.plan.shifts, 2)
        spot, target = Spot(source.crew, dice.randint(1, len(source.trips)), 1), Target(other.crew, 1, BEST)
        self.step("Select a stop", bench.select, spot)
        self.step("Preview a drop", bench.preview, spot, target)
        self.step("Move a stop", bench.move, spot, dice.choice((target, target, OFF_THE_PLAN)))
        self.pause(dice.uniform(0.05, 0.3))  # so that some steps meet the saving of the last
        self.step("Undo", self.window.undoing.undo.trigger)
        self.step("Select a shift", bench.select, Spot(other.crew))
        self.step("Lock a shift", self.page.moves.lock.trigger)
        self.step("Undo", self.window.undoing.undo.trigger)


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
        clerk, dice = Clerk(window), random.Random(0)
        clerk.until(lambda: window.desk.tables.orders and not window.desk.task)
        window.desk.prepare_engine().wait()
        clerk.pause(0.5)
        clerk.search("Stall during Plan", clerk.page.plan_action.trigger)
        for _ in range(ROUNDS):
            clerk.edit(dice)
        clerk.search("Stall during Improve", clerk.page.replanning.improve.trigger)
        window.close()
    print("| Step | Median, ms | Worst, ms |\n|---|---|---|")
    for name, times in clerk.times.items():
        print(f"| {name} | {1000 * statistics.median(times):.0f} | {1000 * max(times):.0f} |")


if __name__ == "__main__":
    main()
