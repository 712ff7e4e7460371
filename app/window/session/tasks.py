"""Runs long work on worker threads, with progress, cancelling, and one route for errors."""

from collections import deque
from collections.abc import Callable
from threading import Event
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QThread, Signal

T = TypeVar("T")


def ignore(*values: object) -> None:
    pass


class _Cancelled(Exception):
    pass


class BackgroundTask(QThread):
    """Runs one function, which is given the task, so that it can report and see whether to stop."""

    progressed = Signal(float)
    reported = Signal(object)

    def __init__(self, work: "Callable[[BackgroundTask], object]", parent: QObject) -> None:
        super().__init__(parent)
        self.stop, self.done = Event(), Event()
        self.result: Any = None
        self.error: Exception | None = None
        self._work, self._percent = work, -1

    def report(self, value: object) -> None:
        """For something that the window should show before the work is over."""
        self.reported.emit(value)

    def progress(self, share: float) -> None:
        if int(share * 100) != self._percent:
            self._percent = int(share * 100)
            self.progressed.emit(share)

    def tick(self, share: float) -> None:
        """Progress, for work that has no result when it is stopped."""
        if self.stop.is_set():
            raise _Cancelled
        self.progress(share)

    def run(self) -> None:
        try:
            self.result = self._work(self)
        except Exception as error:  # passed to the window's thread
            self.error = error
        self.done.set()


class BackgroundWorker(QObject):
    """Runs its owner's latest task beside the queue, without making the window busy."""

    progressed = Signal(float)
    reported = Signal(object)
    ended = Signal()  # after the result or the error has been handled, but not after `cancel`

    def __init__(self, queue: "TaskQueue", parent: QObject, title: str = "") -> None:
        super().__init__(parent)
        self._queue, self.title = queue, title
        self.task: BackgroundTask | None = None

    @property
    def is_running(self) -> bool:
        return self.task is not None

    def start(
        self,
        work: Callable[[BackgroundTask], T],
        then: Callable[[T], object] = ignore,
        on_error: Callable[[Exception], object] | None = None,
    ) -> None:
        """Cancels the earlier task. Without `on_error`, an error is shown to the user under the title."""
        self.cancel()
        if self._queue.is_closed:
            return
        self._then, self._on_error = then, on_error or (lambda error: self._queue.report_error(self.title, error))
        self.task = BackgroundTask(work, self._queue)  # its thread may outlive a dialog, but not the queue
        self.task.progressed.connect(self.progressed)
        self.task.reported.connect(self._reported)
        self.task.finished.connect(self._finished)
        self.task.finished.connect(self.task.deleteLater)
        self.task.start()

    def stop(self) -> None:
        """Asks the task to end early. Any result is still handled."""
        if self.task:
            self.task.stop.set()

    def cancel(self, wait: bool = False) -> None:
        """Stops the task, and discards its result."""
        self.stop()
        task, self.task = self.task, None
        if task and wait:
            task.wait()

    def wait(self) -> None:
        """Blocks until the task, and any that follows from it, has ended and been handled."""
        while self.task:
            self.finish_task()

    def finish_task(self) -> None:
        """Blocks until the present task has ended, and handles its result."""
        task, self.task = self.task, None
        assert task is not None
        task.wait()
        try:
            if task.error is None:
                self._then(task.result)
            elif not isinstance(task.error, _Cancelled):
                self._on_error(task.error)
        finally:  # an error there must not leave the window disabled
            self.ended.emit()

    def _reported(self, value: object) -> None:
        if self.task and self.sender() is self.task:
            self.reported.emit(value)

    def _finished(self) -> None:
        if self.task and self.sender() is self.task and not self._queue.is_closed:
            self.finish_task()


class TaskQueue(QObject):
    """Runs the jobs that the user waits for, one at a time and in order. It owns every worker's thread too."""

    busy_changed = Signal()
    progressed = Signal(float)
    failed = Signal(str, object)  # what was being done, and the exception

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.is_closed = False
        self._waiting: deque[Callable[[], object]] = deque()
        self._on_report: Callable[[Any], object] | None = None
        self._worker = BackgroundWorker(self, self)
        self._worker.progressed.connect(self.progressed)
        self._worker.reported.connect(lambda value: (self._on_report or ignore)(value))
        self._worker.ended.connect(self._start_next)

    @property
    def is_busy(self) -> bool:
        return self._worker.is_running

    @property
    def is_searching(self) -> bool:
        return self.is_busy and self._on_report is not None

    @property
    def title(self) -> str:
        return self._worker.title

    def run(
        self,
        title: str,
        work: Callable[[BackgroundTask], T],
        then: Callable[[T], object] = ignore,
        on_report: Callable[[Any], object] | None = None,
    ) -> None:
        """A job that `then` starts goes ahead of those that wait. One with `on_report` counts as a search."""

        def start() -> None:
            self._worker.title, self._on_report = title, on_report
            self._worker.start(work, then)
            self.busy_changed.emit()

        self.when_idle(start)

    def when_idle(self, then: Callable[[], object]) -> None:
        """For a step that must see what the jobs before it have done."""
        if self.is_busy:
            self._waiting.append(then)
        else:
            then()

    def report_error(self, doing: str, error: Exception) -> None:
        self.failed.emit(doing, error)

    def stop(self) -> None:
        self._worker.stop()

    def finish(self) -> None:
        """Stops each job in turn, and waits. A search still hands over its best plan."""
        while self.is_busy:
            self.stop()
            self._worker.finish_task()

    def close(self) -> None:
        """Ends every thread. Nothing starts afterwards."""
        self.is_closed = True
        self.finish()
        for task in self.findChildren(BackgroundTask):
            task.stop.set()
            task.wait()

    def _start_next(self) -> None:
        try:
            while self._waiting and not self.is_busy:
                self._waiting.popleft()()
        finally:
            self.busy_changed.emit()
