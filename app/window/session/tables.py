"""The open database's tables. Every change passes through here, so that it is saved and can be undone."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from app.services import databases
from app.window.session.notifier import Notifier
from app.window.session.saver import Saver
from app.window.session.tasks import TaskQueue, ignore
from app.window.session.undo import UndoCommand
from domain.distances.stale_distances import with_stale_marked
from domain.lifecycle.date_window import completed, covers
from domain.messages import tr
from domain.model.hours import DateRange
from domain.model.tables import Tables
from persistence.tables.table import Table


class TablesModel(QObject):
    """In a large database, `current` begins with only some days' orders. `load` reads the rest when it must."""

    changed = Signal()
    replaced = Signal()  # by another database's

    def __init__(self, tasks: TaskQueue, saver: Saver, undo: QUndoStack, notifier: Notifier) -> None:
        super().__init__(tasks)
        self._tasks, self._saver, self._undo, self._notifier = tasks, saver, undo, notifier
        self.current = Tables()
        self._notes: dict[str, str] = {}
        self._other_days: Tables | None = None

    def reset(self, tables: Tables, meanwhile: Callable[[], object]) -> None:
        self._notes, self._other_days = {}, None
        self.exchange(tables, meanwhile)
        self.replaced.emit()

    def load(self, then: Callable[[Tables], object] = ignore, days: Sequence[DateRange] | None = None) -> None:
        """Hands over the tables with all that bears on these days, or else with every day's orders."""

        def loaded(history: Tables) -> None:
            self._other_days = history
            self.current = self._saver.complete(lambda tables: completed(tables, history))
            self.changed.emit()
            then(self.current)

        def begin() -> None:
            store = self._saver.store
            is_covered = days is not None and all(covers(self.current, each) for each in days)
            if store is None or self.current.span is None or is_covered:
                then(self.current)
            else:
                self._tasks.run(tr("Reading the other days' orders"), lambda task: store.load_history(), loaded)

        self._tasks.when_idle(begin)

    def change(self, text: str, tables: Tables, into: UndoCommand | None = None) -> UndoCommand:
        """One step that can be undone. It joins the step `into`, if that is still the latest."""
        if into and not self._undo.canRedo() and self._undo.command(self._undo.index() - 1) is into:
            self.exchange(tables)
            return into
        command = UndoCommand(text, self.exchange, self.checked(tables), ())
        self._undo.push(command)
        return command

    def checked(self, tables: Tables) -> Tables:
        """As they may be stored: with the distances marked that the change makes out of date."""
        if self.current.span and tables.orders != self.current.orders:
            raise ValueError("Orders are changed in the tables that `load` hands over, since numbers span all days")
        return with_stale_marked(self.current, tables) if tables.distances is self.current.distances else tables

    def remember(self, notes: Mapping[str, str]) -> None:
        """For what has happened outside the program, which Undo cannot take back."""
        self._notes |= notes
        self.exchange(self.current)

    def exchange(self, tables: Tables, meanwhile: Callable[[], object] = ignore) -> Tables:
        """Saves and announces them, with no step to undo. `meanwhile` announces what changed with them."""
        tables = completed(tables, self._other_days) if self._other_days else tables
        if not self._notes.items() <= tables.remembered.items():
            tables = replace(tables, remembered={**tables.remembered, **self._notes})
        earlier, self.current = self.current, tables
        self._saver.save(tables)
        meanwhile()
        if tables is not earlier:
            self.changed.emit()
        return earlier

    def export_all(self, path: Path) -> None:
        self.load(lambda tables: self.export(path, tables))

    def export(self, path: Path, tables: Tables, only: Table | None = None) -> None:
        self._tasks.run(
            tr("Writing {file}", file=path.name),
            lambda task: databases.export(path, tables, task.tick, only),
            lambda _: self._notifier.notify_written(path),
        )
