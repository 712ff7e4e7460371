"""One run of routing, beside the desk. What it finds waits for a moment when it can be taken in."""

import time
from collections import deque
from contextlib import closing
from dataclasses import dataclass, field

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QUndoCommand
from PySide6.QtWidgets import QAbstractItemView, QApplication

from app.services import roads
from app.services.roads import Batch, RoadSource
from app.window.session.session import Desk
from app.window.session.tasks import Task
from domain.distances.coverage import Redo
from domain.messages import tr
from domain.model.tables import Tables

KEEPING_SECONDS = 300.0  # what a power cut may cost; each keeping makes the open plan stale again
LOOK_MS = 100


@dataclass
class Outcome:
    source: RoadSource
    pairs: int = 0
    warnings: list[str] = field(default_factory=list)
    error: Exception | None = None
    was_cancelled: bool = False


@dataclass(frozen=True)
class _Intake:
    """Some batches, and the tables with and without them."""

    count: int
    batch: Batch
    before: Tables
    after: Tables

    @classmethod
    def of(cls, batches: list[Batch], tables: Tables) -> "_Intake":
        batch = roads.joined(batches)
        return cls(len(batches), batch, tables, roads.with_batch(tables, batch))


def is_quiet(desk: Desk) -> bool:
    """Whether no job, dialog, menu, drag or open cell has hold of the tables as they are."""
    widget = QApplication.focusWidget()
    while widget is not None and not isinstance(widget, QAbstractItemView):
        widget = widget.parentWidget()
    is_typing = widget is not None and widget.state() == QAbstractItemView.State.EditingState
    is_pressing = QApplication.mouseButtons() != Qt.MouseButton.NoButton
    is_asking = QApplication.activeModalWidget() or QApplication.activePopupWidget()
    return not (desk.task or is_typing or is_pressing or is_asking)


class Run(QObject):
    progressed = Signal()
    ended = Signal()

    def __init__(self, desk: Desk, source: RoadSource, redo: Redo) -> None:
        super().__init__(desk)
        self.desk, self.outcome = desk, Outcome(source)
        self.is_building, self.share = not source.is_at_hand, 0.0
        self.vehicle, self._store = desk.tables.settings.vehicle, desk.store
        self._found: deque[Batch] = deque()  # the worker adds to it
        self._waiting: list[Batch] = []
        self._intake: Task | None = None
        self._step: QUndoCommand | None = None
        self._kept_at = time.monotonic()
        self._timer = QTimer(self, interval=LOOK_MS)
        self._timer.timeout.connect(self._look)
        tables = desk.tables
        self._task = Task(tr("Getting road distances"), lambda task: self._route(task, tables, redo), self)
        self._task.progressed.connect(self._progressed)
        self._task.announced.connect(self._routing_began)
        self._task.start()
        self._timer.start()

    @property
    def is_routing(self) -> bool:
        return not (self._task.isFinished() or self._task.stop.is_set())

    def cancel(self) -> None:
        self._task.stop.set()
        self.progressed.emit()

    def finish(self) -> None:
        """Stops, and takes in the finished blocks at once, unless their database has been left."""
        self._timer.stop()
        self._task.stop.set()
        for task in filter(None, (self._task, self._intake)):
            task.wait()
        self._collect()
        if self._waiting and self.desk.store is self._store:
            self._take(_Intake.of(self._waiting, self.desk.tables))

    def _route(self, task: Task, tables: Tables, redo: Redo) -> None:
        source = self.outcome.source = roads.prepared(self.outcome.source, task.tick)
        if source.graph:  # so that it is remembered even if the run goes no further
            self._found.append(Batch((), tables.settings, redo))
        task.announced.emit(None)
        with closing(roads.route_missing(tables, source, redo, task.tick)) as batches:
            for batch in batches:
                self._found.append(batch)

    def _routing_began(self) -> None:
        self.is_building = False
        self._progressed(0.0)

    def _progressed(self, share: float) -> None:
        self.share = share
        self.progressed.emit()

    def _collect(self) -> None:
        while self._found:
            self._waiting.append(self._found.popleft())

    def _look(self) -> None:
        is_over = self._task.isFinished()  # before collecting, so that no last batch is missed
        self._collect()
        if is_over:
            self.progressed.emit()
        if not is_quiet(self.desk) or (self._intake and not self._intake.isFinished()):
            return
        if self._intake:
            self._conclude_intake(self._intake)
        elif self._waiting and (is_over or time.monotonic() - self._kept_at > KEEPING_SECONDS):
            batches, tables = list(self._waiting), self.desk.tables
            self._intake = Task("", lambda task: _Intake.of(batches, tables), self)
            self._intake.start()
        elif is_over:
            self._end(self._task.error)

    def _conclude_intake(self, task: Task) -> None:
        """If the tables have changed meanwhile, it is done again."""
        self._intake = None
        task.wait()
        task.deleteLater()
        if task.error:
            self._end(task.error)
        elif isinstance(task.result, _Intake) and task.result.before is self.desk.tables:
            self._take(task.result)

    def _take(self, intake: _Intake) -> None:
        desk, history, outcome = self.desk, self.desk.history, self.outcome
        del self._waiting[: intake.count]
        self._kept_at = time.monotonic()
        outcome.warnings += intake.batch.warnings
        if intake.after.distances is intake.before.distances:
            desk.settle(intake.after, (), desk.shown)
        else:
            outcome.pairs += len(intake.batch.distances)
            if history.canUndo() and not history.canRedo() and history.command(history.index() - 1) is self._step:
                desk.settle(intake.after, (), desk.shown)  # that step then undoes this too
            else:
                desk.change(tr("Get road distances"), intake.after)
                self._step = history.command(history.index() - 1)
        desk.note(outcome.source.note)  # only now that it has answered, so that a slip replaces no source that works

    def _end(self, error: Exception | None) -> None:
        self._waiting.clear()
        self._timer.stop()
        self._task.stop.set()
        self._task.wait()
        self.outcome.error, self.outcome.was_cancelled = error, self._task.cancelled
        self.ended.emit()
