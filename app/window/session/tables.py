"""The open database's tables. Every change passes through here, so that it is saved and can be undone."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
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
from domain.model import DateRange, Tables
from persistence.database.store import Store
from persistence.tables.history import (
    ALL_DAYS,
    HistoryChange,
    moved_tanks,
    with_rows_added,
    with_tanks_followed,
    without_history,
)
from persistence.tables.table import Table


class TablesModel(QObject):
    """In a large database, `current` begins with only some days' orders. `load` reads the rest when it must.

    `current` never has readings or sales: `load_stock` hands over a copy that has.
    """

    changed = Signal()
    replaced = Signal()  # by another database's

    def __init__(self, tasks: TaskQueue, saver: Saver, undo: QUndoStack, notifier: Notifier) -> None:
        super().__init__(tasks)
        self._tasks, self._saver, self._undo, self._notifier = tasks, saver, undo, notifier
        self.current = Tables()
        self._notes: dict[str, str] = {}
        self._other_days: Tables | None = None
        self.stock_version = 0  # rises whenever readings or sales may have changed
        self._stock: tuple[object, Tables] = None, Tables()  # the last that planning asked for

    def reset(self, tables: Tables, meanwhile: Callable[[], object]) -> None:
        self._notes, self._other_days = {}, None
        self.stock_version += 1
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

    def load_stock(self, then: Callable[[Tables], object], days: DateRange | None = None) -> None:
        """Hands over the tables with all that planning from stock needs for these days.

        With no days, it is for those that follow the last reading. Asking again reads nothing, unless it has changed.
        """
        wanted = days, self.stock_version

        def loaded(stock: Tables) -> None:
            self._stock = wanted, stock
            then(with_rows_added(self.current, stock))

        def begin(_: Tables) -> None:
            if self._stock[0] == (days, self.stock_version):
                then(with_rows_added(self.current, self._stock[1]))
            else:
                self.read_stock(lambda store: store.with_stock(Tables(), days), loaded)

        self.load(begin)

    def stock_reader(self) -> Callable[[DateRange], Tables] | None:
        """For a worker's thread: gives the readings and sales of some days as they now stand, saved or not."""
        store, unsaved = self._saver.store, self._saver.unsaved_stock
        return lru_cache(1)(lambda days: unsaved.applied(store.load_stock(days))) if store else None

    def read_stock(self, read: Callable[[Store], Tables], then: Callable[[Tables], object]) -> None:
        """In the background, once the database is level with the screen."""

        def begin() -> None:
            if store := self._saver.store:
                self._tasks.run(tr("Reading the tanks' history"), lambda task: read(store), then)
            else:
                then(Tables())

        self._saver.after_saving(begin)

    def edit(self, text: str, tables: Tables, based_on: Tables | None = None) -> None:
        """A change by hand. If it renames or deletes tanks, their history is read first, and follows them."""
        start = self.current
        if not (moved := moved_tanks(start, tables)):
            self.change(text, tables, based_on=based_on)
            return

        def loaded(stock: Tables) -> None:
            self.change(text, with_tanks_followed(with_rows_added(tables, stock), moved), based_on=stock)

        self.read_stock(lambda store: store.load_stock(ALL_DAYS, pairs={key[:2] for key in moved}), loaded)

    def change(
        self, text: str, tables: Tables, into: UndoCommand | None = None, based_on: Tables | None = None
    ) -> UndoCommand:
        """One step that can be undone. It joins the step `into`, if that is still the latest.

        `based_on` has the readings and sales that those of `tables` were made from. No others are touched.
        """
        if stock := HistoryChange.between(based_on or self.current, tables):
            command = UndoCommand(text, self._exchange_with_stock, (self.checked(tables), stock), ())
            self._undo.push(command)
            return command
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
        tables = without_history(tables)
        tables = completed(tables, self._other_days) if self._other_days else tables
        if not self._notes.items() <= tables.remembered.items():
            tables = replace(tables, remembered={**tables.remembered, **self._notes})
        earlier, self.current = self.current, tables
        self._saver.save(tables)
        meanwhile()
        if tables is not earlier:
            self.changed.emit()
        return earlier

    def _exchange_with_stock(self, state: tuple[Tables, HistoryChange]) -> tuple[Tables, HistoryChange]:
        self._saver.save_stock(state[1])
        self.stock_version += 1
        return self.exchange(replace(state[0])), state[1].undone()

    def export_all(self, path: Path) -> None:
        def with_stock(tables: Tables) -> None:
            if tables.tanks:
                self.read_stock(lambda store: with_rows_added(tables, store.load_stock(ALL_DAYS)), write)
            else:
                write(tables)

        write = partial(self.export, path)
        self.load(with_stock)

    def export(self, path: Path, tables: Tables, only: Table | None = None) -> None:
        self._tasks.run(
            tr("Writing {file}", file=path.name),
            lambda task: databases.export(path, tables, task.tick, only),
            lambda _: self._notifier.notify_written(path),
        )
