"""Runs the window's long jobs, one at a time, beside the one-time preparation of the engine."""

import gc
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Signal

from app.services import planning
from app.window.session.tasks import Task


def _ignore(result: object) -> None:
    pass


class Runner(QObject):
    busy_changed = Signal()
    progressed = Signal(float)
    compiling_changed = Signal()
    failed = Signal(str, object)  # what was being done, and the exception

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.task: Task | None = None
        self.is_searching = self.is_compiling = False
        self._then: Callable[[Any], object] = _ignore
        self._heard: Callable[[Any], object] = _ignore
        self._engine: Task | None = None
        self._closed = False

    def run(self, title: str, work: Callable[[Task], object], then: Callable[[Any], object] = _ignore) -> None:
        self._start(title, work, then, None)

    def run_engine(
        self,
        title: str,
        work: Callable[[Task], object],
        heard: Callable[[Any], object],
        then: Callable[[Any], object] = _ignore,
    ) -> None:
        """Work that calls `await_engine`. Stop cuts it short, and it keeps what it has found."""
        self.prepare_engine()
        self._start(title, work, then, heard)

    def await_engine(self, task: Task) -> None:
        task.msleep(80)  # the window rearranges itself before the engine takes every core
        engine = self._engine
        assert engine is not None
        while not engine.wait(20) or engine.stop.is_set():
            task.tick(0.0)
        if engine.error:
            raise engine.error

    def stop(self) -> None:
        if self.task:
            self.task.stop.set()

    def prepare_engine(self) -> Task:
        """Starts loading or compiling it, unless that is under way or done. A failure shows on planning."""
        if self._engine is None or self._engine.error:
            self._engine = Task("", lambda t: planning.prepare_engine(t.stop, lambda: t.announced.emit(None)), self)
            self._engine.announced.connect(self._compiling_began)
            self._engine.finished.connect(self._engine_ready)
            self._engine.start()
        return self._engine

    def finish(self) -> None:
        """Cuts the job short, and any that follows from it, and waits. A search still hands over its best plan."""
        while self.task:
            self.task.stop.set()
            self._conclude()

    def close(self) -> None:
        self._closed = True
        self.finish()
        if self._engine:
            self._engine.stop.set()
            self._engine.wait()

    def _start(
        self,
        title: str,
        work: Callable[[Task], object],
        then: Callable[[Any], object],
        heard: Callable[[Any], object] | None,
    ) -> None:
        if self.task or self._closed:
            return
        self.task, self.is_searching = Task(title, work, self), heard is not None
        self._then, self._heard = then, heard or _ignore
        self.task.progressed.connect(self.progressed)
        self.task.announced.connect(self._announced)
        self.task.finished.connect(self._finished)
        self.task.start()
        self.busy_changed.emit()

    def _announced(self, news: object) -> None:
        if self.task:
            self._heard(news)

    def _finished(self) -> None:
        if self.sender() is self.task:
            self._conclude()

    def _conclude(self) -> None:
        task, self.task, self.is_searching = self.task, None, False
        if task is None:
            return
        task.wait()
        task.deleteLater()
        try:
            if not (task.error or task.cancelled):
                self._then(task.result)
        finally:  # an error there must not leave the window disabled
            self.busy_changed.emit()
        if task.error:
            self.failed.emit(task.title, task.error)

    def _compiling_began(self) -> None:
        self.is_compiling = True
        self.compiling_changed.emit()

    def _engine_ready(self) -> None:
        gc.freeze()  # Numba's objects live for good, and looking through them would stall the window
        self.is_compiling = False
        self.compiling_changed.emit()
