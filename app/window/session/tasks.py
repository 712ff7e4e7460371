"""Long work, off the window's thread."""

from collections.abc import Callable
from threading import Event

from PySide6.QtCore import QObject, QThread, Signal


class _Cancelled(Exception):
    pass


class Task(QThread):
    """Runs one function. When `finished` arrives, it has a `result`, an `error`, or was cancelled."""

    progressed = Signal(float)
    announced = Signal(object)  # something that the window should show before the work is over

    def __init__(self, title: str, work: "Callable[[Task], object]", parent: QObject) -> None:
        super().__init__(parent)
        self.title, self._work = title, work
        self.stop = Event()
        self.result: object = None
        self.error: Exception | None = None
        self.cancelled = False
        self._shown = -1

    def tick(self, share: float) -> None:
        """For work that is abandoned, not cut short, when the user cancels."""
        if self.stop.is_set():
            raise _Cancelled
        if int(share * 100) != self._shown:
            self._shown = int(share * 100)
            self.progressed.emit(share)

    def run(self) -> None:
        try:
            self.result = self._work(self)
        except _Cancelled:
            self.cancelled = True
        except Exception as error:  # the window reports it
            self.error = error


class Sideline(QObject):
    """One task beside the window's jobs. It can be dropped without waiting, and is then never heard of."""

    ended = Signal(object)  # the Task

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._task: Task | None = None

    @property
    def is_running(self) -> bool:
        return self._task is not None

    def start(self, title: str, work: Callable[[Task], object]) -> None:
        self.drop()
        self._task = Task(title, work, self)
        self._task.finished.connect(self._finished)
        self._task.finished.connect(self._task.deleteLater)
        self._task.start()

    def drop(self) -> None:
        task, self._task = self._task, None
        if task:
            task.stop.set()

    def close(self) -> None:
        """Waits, for those dropped earlier too."""
        self.drop()
        for task in self.findChildren(Task):
            task.wait()

    def _finished(self) -> None:
        if (task := self._task) and self.sender() is task:
            self.drop()
            self.ended.emit(task)
