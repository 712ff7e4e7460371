"""Writes each change to the database as it happens, behind the window's back."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from app.services.drafts import Draft
from app.window.session.tasks import Task
from domain.errors import UserError
from domain.model.tables import Tables
from persistence.database.store import Overwrite, PlanEntry, Store, StoredPlan

PAUSE_MS = 150  # lets the window draw first, and makes one write of a burst of changes


class Saver(QObject):
    """What cannot be written stays on screen and due, and goes with the next attempt."""

    changed = Signal()
    failed = Signal(object)

    def __init__(self, parent: QObject, store: Store, tables: Tables, plans: list[PlanEntry]) -> None:
        super().__init__(parent)
        self.store, self.plans = store, plans
        self.error: Exception | None = None
        self.is_overwriting = False  # the next write takes the place of other programs' changes
        self._saved = self._wanted = self._writing = tables
        self._due: dict[Draft, None] = {}
        self._in_hand: list[Draft] = []
        self._task: Task | None = None
        self._timer = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._timer.timeout.connect(self.write)

    @property
    def is_saved(self) -> bool:
        return not (self._due or self._in_hand or self._task) and self._saved is self._wanted

    @property
    def has_plans_due(self) -> bool:
        """Whether `plans` is about to change."""
        return bool(self._due or self._in_hand) and self.error is None

    def keep(self, tables: Tables, *drafts: Draft) -> None:
        self._wanted = tables
        self._due.update(dict.fromkeys(drafts))
        self._timer.start()

    def write(self) -> None:
        if self._task or self.is_saved:
            return
        store, before, after = self.store, self._saved, self._wanted
        removed = [draft.stored for draft in self._due if draft.is_deleted and draft.number is not None]
        self._writing, self._in_hand, self._due = after, list(self._due), {}
        kept = [draft for draft in self._in_hand if not draft.is_deleted]
        plans = [draft.stored for draft in kept]
        overwrite, self.is_overwriting = Overwrite.UNRELEASED if self.is_overwriting else Overwrite.NOTHING, False

        def work(task: Task) -> tuple[list[tuple[Draft, StoredPlan]], list[PlanEntry]]:
            numbered = list(zip(kept, store.commit(before, after, plans, removed, overwrite), strict=True))
            with suppress(UserError):  # the changes are stored, and must not be written twice
                return numbered, store.plans()
            return numbered, self.plans

        self._task = Task("", work, self)
        self._task.finished.connect(self._finished)
        self._task.start()

    def finish(self) -> bool:
        """Waits until all is written. False if it cannot be."""
        self._conclude()
        self.write()
        self._conclude()
        self._timer.stop()
        return self.is_saved

    def complete(self, fill: Callable[[Tables], Tables]) -> Tables:
        """Adds what has since been read, which is no change to write. Returns the tables as they should be."""
        self._conclude()
        wanted = fill(self._wanted)
        self._saved, self._wanted = wanted if self._saved is self._wanted else fill(self._saved), wanted
        self._timer.start()
        return wanted

    def abandon(self) -> None:
        self.blockSignals(True)
        self._conclude()
        self._timer.stop()
        self.deleteLater()

    def _finished(self) -> None:
        if self.sender() is not self._task:
            return
        had_failed = self.error is not None
        self._conclude()
        if self.error is None:
            self.write()
        elif not had_failed:
            self.failed.emit(self.error)

    def _conclude(self) -> None:
        if (task := self._task) is None:
            return
        task.wait()
        task.deleteLater()
        self.error = task.error
        if isinstance(task.result, tuple):
            numbered, self.plans = task.result
            for draft, stored in numbered:
                draft.stored = replace(draft.stored, number=stored.number, version=stored.version)
            self._saved = self._writing
        else:
            self._due = dict.fromkeys(self._in_hand) | self._due
        self._in_hand, self._task = [], None
        self.changed.emit()
