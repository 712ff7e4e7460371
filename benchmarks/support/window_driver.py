"""Works the window for the benchmarks."""

import random
import time
from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from app.window.shell.main_window import MainWindow
from domain.editing.plan_refs import BEST, OFF_THE_PLAN, PlanRef, Target


class WindowDriver:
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
        ticks, timer, session = [time.perf_counter()], QTimer(interval=2), self.window.session
        timer.setTimerType(Qt.TimerType.PreciseTimer)
        timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
        timer.start()
        start()
        self.until(lambda: not session.tasks.is_busy)
        self.pause(1.0)
        timer.stop()
        self.times[name] += [later - earlier for earlier, later in pairwise(ticks)]

    def edit(self, rng: random.Random) -> None:
        board = self.page.board
        assert board.plan is not None
        source, other = rng.sample(board.plan.shifts, 2)
        ref, target = PlanRef(source.shift_id, rng.randint(1, len(source.trips)), 1), Target(other.shift_id, 1, BEST)
        self.step("Select a stop", board.select, ref)
        self.step("Preview a drop", board.preview, ref, target)
        self.step("Move a stop", board.move, ref, rng.choice((target, target, OFF_THE_PLAN)))
        self.pause(rng.uniform(0.05, 0.3))  # so that some steps meet the saving of the last
        self.step("Undo", self.window.undo_actions.undo.trigger)
        self.step("Select a shift", board.select, PlanRef(other.shift_id))
        self.step("Lock a shift", self.page.moves.lock.trigger)
        self.step("Undo", self.window.undo_actions.undo.trigger)
