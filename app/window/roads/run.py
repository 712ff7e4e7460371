"""One run of routing, in the background. What it finds is stored when the user is not using the tables."""

import time
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from app.services.places import roads
from app.services.places.roads import Batch, RoadSource
from app.window.session import BackgroundTask, BackgroundWorker, TablesModel, TaskQueue
from app.window.session.idle import is_user_idle
from app.window.session.undo import UndoCommand
from domain.distances.coverage import Redo
from domain.messages import Message, tr
from domain.model import Tables

STORE_SECONDS = 300.0  # what a power cut may cost; each storing makes the open plan stale again
POLL_MS = 100


@dataclass
class RoutingResult:
    source: RoadSource
    pairs: int = 0
    warnings: list[Message] = field(default_factory=list)
    error: Exception | None = None
    is_complete: bool = False


@dataclass(frozen=True)
class _Merge:
    """Some batches, and the tables with and without them."""

    count: int
    batch: Batch
    before: Tables
    after: Tables

    @classmethod
    def of(cls, batches: list[Batch], tables: Tables) -> "_Merge":
        batch = roads.joined(batches)
        return cls(len(batches), batch, tables, roads.with_batch(tables, batch))


class RoutingRun(QObject):
    progressed = Signal()
    ended = Signal()

    def __init__(self, tables: TablesModel, tasks: TaskQueue, source: RoadSource, redo: Redo) -> None:
        super().__init__(tables)
        self.tables, self.tasks, self.result = tables, tasks, RoutingResult(source)
        self.is_building, self.share, self.vehicle = not source.is_at_hand, 0.0, tables.current.settings.vehicle
        self._batches: list[Batch] = []  # the worker thread appends to it
        self._merge: _Merge | None = None
        self._command: UndoCommand | None = None
        self._stored_at = time.monotonic()
        self._router, self._merger = BackgroundWorker(tasks, self), BackgroundWorker(tasks, self)
        self._router.progressed.connect(self._progressed)
        self._router.reported.connect(self._routing_began)
        self._router.start(partial(self._route, tables.current, redo), on_error=self._failed)
        self._timer = QTimer(self, interval=POLL_MS)
        self._timer.timeout.connect(self._poll)
        self._timer.start()

    @property
    def is_routing(self) -> bool:
        return self._router.task is not None and not self._router.task.stop.is_set()

    def cancel(self) -> None:
        self._router.stop()
        self.progressed.emit()

    def finish(self, is_stored: bool) -> None:
        """Stops, and stores the finished blocks at once if they are wanted."""
        self._timer.stop()
        for worker in self._router, self._merger:
            worker.cancel(wait=True)
        if self._batches and is_stored:
            self._store(_Merge.of(self._batches, self.tables.current))

    def _route(self, tables: Tables, redo: Redo, task: BackgroundTask) -> None:
        source = self.result.source = roads.prepared(self.result.source, task.tick)
        if source.graph:  # so that it is remembered even if the run goes no further
            self._batches.append(Batch((), tables.settings, redo))
        task.report(None)
        with closing(roads.route_missing(tables, source, redo, task.tick)) as batches:
            for batch in batches:
                self._batches.append(batch)
        self.result.is_complete = True

    def _routing_began(self) -> None:
        self.is_building = False
        self._progressed(0.0)

    def _progressed(self, share: float) -> None:
        self.share = share
        self.progressed.emit()

    def _failed(self, error: Exception) -> None:
        self.result.error = error

    def _poll(self) -> None:
        is_over = not self._router.is_running
        if is_over:
            self.progressed.emit()
        if not is_user_idle(self.tasks) or self._merger.is_running:
            return
        merge, self._merge, batches, tables = self._merge, None, list(self._batches), self.tables.current
        if merge and merge.before is tables:  # otherwise they have changed meanwhile, and it is done again
            self._store(merge)
        elif batches and (is_over or time.monotonic() - self._stored_at > STORE_SECONDS):
            self._merger.start(lambda task: _Merge.of(batches, tables), self._merged, self._merge_failed)
        elif is_over:
            self.ended.emit()

    def _merged(self, merge: _Merge) -> None:
        self._merge = merge

    def _merge_failed(self, error: Exception) -> None:
        self._router.cancel(wait=True)
        self._batches.clear()
        self._failed(error)

    def _store(self, merge: _Merge) -> None:
        del self._batches[: merge.count]
        self._stored_at = time.monotonic()
        self.result.warnings += merge.batch.warnings
        if merge.after.distances is merge.before.distances:
            self.tables.exchange(merge.after)
        else:
            self.result.pairs += len(merge.batch.distances)
            self._command = self.tables.change(tr("Get road distances"), merge.after, into=self._command)
        # Only now that it has answered, so that a slip replaces no source that works.
        self.tables.remember(self.result.source.note)
