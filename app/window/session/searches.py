"""Prepares the planning engine, and runs the jobs that need it."""

import gc
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Signal

from app.services.plans import planning
from app.window.session.tasks import BackgroundTask, BackgroundWorker, T, TaskQueue, ignore

Input = TypeVar("Input")


class EngineLoader(QObject):
    compiling_changed = Signal()
    loaded = Signal()

    def __init__(self, tasks: TaskQueue) -> None:
        super().__init__(tasks)
        self.is_compiling = False
        self._attempt: BackgroundTask | None = None
        self._worker = BackgroundWorker(tasks, self)
        self._worker.reported.connect(self._set_compiling)
        self._worker.ended.connect(self._ended)

    def prepare(self) -> None:
        """Starts loading or compiling it, unless that is under way or done. `wait` raises any failure."""
        if self._attempt is None or self._attempt.error:
            self._worker.start(lambda t: planning.prepare_engine(t.stop, lambda: t.report(True)), on_error=ignore)
            self._attempt = self._worker.task

    def wait(self, tick: Callable[[float], None] = ignore) -> None:
        """For any thread, after `prepare`."""
        attempt = self._attempt
        assert attempt is not None
        while not attempt.done.wait(0.02) or attempt.stop.is_set():
            tick(0.0)
        if attempt.error:
            raise attempt.error

    def _ended(self) -> None:
        gc.freeze()  # Numba's objects are never freed, and scanning them would stall the window
        self._set_compiling(False)
        self.loaded.emit()

    def _set_compiling(self, is_compiling: bool) -> None:
        self.is_compiling = is_compiling
        self.compiling_changed.emit()


class SearchRunner:
    def __init__(self, tasks: TaskQueue) -> None:
        self.tasks, self.engine = tasks, EngineLoader(tasks)

    def run(
        self,
        title: str,
        prepare: Callable[[], Input],
        search: Callable[[BackgroundTask, Input], T],
        on_report: Callable[[Any], object],
        then: Callable[[T], object] = ignore,
    ) -> None:
        """`prepare` does not wait for the engine. Stop cuts `search` short, and it keeps what it has found."""

        def work(task: BackgroundTask) -> T:
            prepared = prepare()
            task.msleep(80)  # the window rearranges itself before the engine takes every core
            self.engine.wait(task.tick)
            return search(task, prepared)

        self.engine.prepare()
        self.tasks.run(title, work, then, on_report)
