"""Writes each change to the database as it happens, on a worker thread."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from app.services.drafts import Draft
from app.services.opening import Contents
from app.window.session.tasks import BackgroundTask, BackgroundWorker, TaskQueue, ignore
from domain.errors import UserError
from domain.messages import tr
from domain.model import Tables
from persistence.database.errors import Offline
from persistence.database.store import Overwrite, PlanEntry, Store, StoredPlan
from persistence.tables.history import HistoryChange

PAUSE_MS = 150  # lets the window draw first, and makes one write of a burst of changes


class Saver(QObject):
    """What cannot be written stays on screen and due, and goes with the next attempt."""

    changed = Signal()

    def __init__(self, tasks: TaskQueue) -> None:
        super().__init__(tasks)
        self.store: Store | None = None
        self.plans: list[PlanEntry] = []
        self.error: Exception | None = None
        self.is_overwriting = False  # the next write takes the place of other programs' changes
        self._saved = self._wanted = Tables()
        self._stock_due = self._stock_writing = HistoryChange()
        self._due: dict[Draft, None] = {}
        self._writing: dict[Draft, None] = {}
        self._tasks, self._worker, self._is_finishing = tasks, BackgroundWorker(tasks, self), False
        self._timer = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._timer.timeout.connect(self._write)

    @property
    def is_saved(self) -> bool:
        is_due = self._due or self._writing or self._stock_due or self._stock_writing
        return not (is_due or self._worker.is_running) and self._saved is self._wanted

    @property
    def is_offline(self) -> bool:
        """`changed` tells when this does. Saving resumes by itself."""
        return isinstance(self.error, Offline)

    @property
    def is_read_only(self) -> bool:
        return bool(getattr(self.store, "is_read_only", False))

    @property
    def unsaved_stock(self) -> HistoryChange:
        return self._stock_writing.then(self._stock_due)

    @property
    def has_plans_due(self) -> bool:
        """Whether `plans` is about to change."""
        return bool(self._due or self._writing) and self.error is None

    def reset(self, contents: Contents) -> None:
        """Turns to another database, and gives up whatever is unsaved."""
        self._worker.cancel(wait=True)
        self.store, self.plans, self.error, self.is_overwriting = contents.store, contents.plans, None, False
        self._saved = self._wanted = contents.tables
        self._due, self._writing = {}, {}
        self._stock_due = self._stock_writing = HistoryChange()

    def save_stock(self, change: HistoryChange) -> None:
        self._stock_due = self._stock_due.then(change)
        self._timer.start()

    def save(self, tables: Tables, *drafts: Draft) -> None:
        self._wanted = tables
        self._due.update(dict.fromkeys(drafts))
        self._timer.start()

    def after_saving(self, then: Callable[[], object] = ignore) -> None:
        """For what needs the database to be level with the screen. A failure is reported instead."""

        def wait(task: BackgroundTask) -> None:
            while not (self.is_saved or self.error):
                task.tick(0.0)
                task.msleep(5)

        if self._tasks.is_busy:
            self._tasks.when_idle(lambda: self.after_saving(then))
        elif self.is_saved:
            then()
        else:
            self.error = None
            self._write()
            self._tasks.run(tr("Saving"), wait, lambda _: self.is_saved and then())

    def finish(self) -> bool:
        """Waits until all is written. False if it cannot be, which is for the caller to report."""
        self._is_finishing = True
        self._worker.wait()
        self._write()
        self._worker.wait()
        self._timer.stop()
        self._is_finishing = False
        return self.is_saved

    def complete(self, fill: Callable[[Tables], Tables]) -> Tables:
        """Adds what has since been read, which is no change to write. Returns the tables as they should be."""
        self._worker.wait()
        wanted = fill(self._wanted)
        self._saved, self._wanted = wanted if self._saved is self._wanted else fill(self._saved), wanted
        self._timer.start()
        return wanted

    def _write(self) -> None:
        store, before, after = self.store, self._saved, self._wanted
        if store is None or self._worker.is_running or self.is_saved:
            return
        self._writing, self._due = self._due, {}
        stock = self._stock_writing = self.unsaved_stock
        self._stock_due = HistoryChange()
        removed = [draft.stored for draft in self._writing if draft.is_deleted and draft.number is not None]
        drafts = [draft for draft in self._writing if not draft.is_deleted]
        plans = [draft.stored for draft in drafts]
        overwrite, self.is_overwriting = Overwrite.UNRELEASED if self.is_overwriting else Overwrite.NOTHING, False

        def work(task: BackgroundTask) -> tuple[list[StoredPlan], list[PlanEntry]]:
            numbered = list(store.commit(before, after, plans, removed, overwrite, stock))
            with suppress(UserError):  # the changes are stored, and must not be written twice
                return numbered, store.plans()
            return numbered, self.plans

        def written(result: tuple[list[StoredPlan], list[PlanEntry]]) -> None:
            numbered, self.plans = result
            for draft, stored in zip(drafts, numbered, strict=True):
                draft.stored = replace(draft.stored, number=stored.number, version=stored.version)
            self._saved, self._writing, self.error = after, {}, None
            self._stock_writing = HistoryChange()
            self.changed.emit()
            self._write()

        self._worker.start(work, written, self._failed)

    def _failed(self, error: Exception) -> None:
        is_first, self.error = self.error is None, error
        self._due, self._writing = self._writing | self._due, {}
        self.changed.emit()
        if is_first and not self._is_finishing:
            self._tasks.report_error("", error)
