"""Caches the summary of the distances, and works out a large one in the background."""

from PySide6.QtCore import QObject, Signal

from app.services.places.distance_summary import DistanceSummary, summarise
from app.window.session import BackgroundWorker, TablesModel, TaskQueue
from domain.messages import tr

MOST_PAIRS_INLINE = 20_000  # pairs; so few take less time than drawing the screen twice


class DistanceSummaryModel(QObject):
    ready = Signal()

    def __init__(self, tables: TablesModel, tasks: TaskQueue) -> None:
        super().__init__(tables)
        self.tables, self._worker = tables, BackgroundWorker(tasks, self, tr("Checking the distances"))
        self._latest: DistanceSummary | None = None

    def current(self, with_estimates: bool = False) -> DistanceSummary | None:
        """None if it has to be worked out first. Ask again when `ready` comes."""
        tables, latest = self.tables.current, self._latest
        if latest and latest.holds_for(tables) and not (with_estimates and latest.estimates is None):
            return latest
        if max(len(tables.distances), (len(tables.depots) + len(tables.stations)) ** 2) <= MOST_PAIRS_INLINE:
            self._latest = summarise(tables, with_estimates)
            return self._latest
        if not self._worker.is_running:
            self._worker.start(lambda task: summarise(tables, with_estimates, task.tick), self._summarised)
        return None

    def _summarised(self, summary: DistanceSummary) -> None:
        self._latest = summary
        self.ready.emit()
