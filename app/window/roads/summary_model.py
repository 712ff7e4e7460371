"""Keeps a survey of the distances, for whoever is showing one."""

from PySide6.QtCore import QObject, Signal

from app.services.distance_summary import DistanceSummary, summarise
from app.window.session.session import Desk
from app.window.session.tasks import Task
from domain.messages import tr

AT_ONCE = 20_000  # pairs; so few take less time than drawing the screen twice


class Surveyor(QObject):
    surveyed = Signal()

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.desk = desk
        self._latest: DistanceSummary | None = None
        self._task: Task | None = None
        self._is_closed = False

    def current(self, with_estimates: bool = False) -> DistanceSummary | None:
        """None if it has to be worked out first. Ask again when `surveyed` comes."""
        tables, latest = self.desk.tables, self._latest
        if latest and latest.holds_for(tables) and not (with_estimates and latest.estimates is None):
            return latest
        if max(len(tables.distances), (len(tables.depots) + len(tables.stations)) ** 2) <= AT_ONCE:
            self._latest = summarise(tables, with_estimates)
            return self._latest
        if self._task is None and not self._is_closed:
            title = tr("Checking the distances")
            self._task = Task(title, lambda task: summarise(tables, with_estimates, task.tick), self)
            self._task.finished.connect(self._finished)
            self._task.start()
        return None

    def close(self) -> None:
        task, self._task, self._is_closed = self._task, None, True
        if task:
            task.stop.set()
            task.wait()

    def _finished(self) -> None:
        task, self._task = self._task, None
        if task is None:
            return
        task.wait()
        task.deleteLater()
        if isinstance(task.result, DistanceSummary):
            self._latest = task.result
            self.surveyed.emit()
        elif task.error:
            self.desk.failed.emit(task.title, task.error)
