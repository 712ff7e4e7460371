"""The open database's tables. Every change passes through here, so that it is saved and can be undone."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, fields, replace
from functools import lru_cache, partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoStack

from app.services.plans.drafts import Draft
from app.services.storage import databases
from app.services.storage.sharing import NOT_RELEASED, lost_releases
from app.window.session.notifier import Dispute, Notifier
from app.window.session.saver import Saver
from app.window.session.tasks import BackgroundWorker, T, TaskQueue, ignore
from app.window.session.undo import UndoCommand
from domain.distances.stale_distances import with_stale_marked
from domain.errors import NotAllowed, UserError
from domain.lifecycle.date_window import completed, covers
from domain.messages import msg, tr
from domain.model import DateRange, Tables
from persistence.database.queries.write_log import KEPT_WRITES, Write, attributed
from persistence.database.store import Clash, Store, rebased
from persistence.merging.distances import DISTANCES
from persistence.merging.parts import changes_between
from persistence.tables.history import (
    ALL_DAYS,
    HistoryChange,
    moved_tanks,
    with_rows_added,
    with_tanks_followed,
    without_history,
)
from persistence.tables.table import Table

_READ_ONLY = msg("You may look at this database, but not change it. Ask whoever looks after it.")
_PARTS = [each.name for each in fields(Tables) if each.name not in ("readings", "sales")]


@dataclass(frozen=True)
class TablesChange:
    """It can be made on later tables too, which keeps what others have changed."""

    before: Tables
    after: Tables
    stock: HistoryChange = field(default_factory=HistoryChange)


class TablesModel(QObject):
    """In a large database, `current` begins with only some days' orders. `load` reads the rest when it must.

    `current` never has readings or sales: `load_stock` hands over a copy that has.
    """

    changed = Signal()
    stamped = Signal()  # with who has released or recorded, and when
    replaced = Signal()  # by another database's

    def __init__(self, tasks: TaskQueue, saver: Saver, undo: QUndoStack, notifier: Notifier) -> None:
        super().__init__(tasks)
        self._tasks, self._saver, self._undo, self._notifier = tasks, saver, undo, notifier
        self.current = Tables()
        self.is_arriving = False  # what is being announced was changed by someone else
        self._writes: list[Write] = []  # by others, newest first
        self._other_days: Tables | None = None
        self.stock_version = 0  # rises whenever readings or sales may have changed
        self.own_stock_version = 0  # the last that someone else did not cause
        self._stock: tuple[object, Tables] = None, Tables()  # the last that planning asked for

    @property
    def is_read_only(self) -> bool:
        return self._saver.is_read_only

    @property
    def user(self) -> str:
        return self._saver.store.user if self._saver.store else ""

    def may_change(self, doing: str) -> bool:
        """For long work that `push` would refuse only at its end. If not, the dispatcher is told."""
        if self.is_read_only:
            self._tasks.report_error(doing, NotAllowed(_READ_ONLY))
        return not self.is_read_only

    def reset(self, tables: Tables, meanwhile: Callable[[], object]) -> None:
        self._writes, self._other_days = [], None
        self.stock_version = self.own_stock_version = self.stock_version + 1
        self.exchange(tables, meanwhile)
        self.replaced.emit()

    def load(self, then: Callable[[Tables], object] = ignore, days: Sequence[DateRange] | None = None) -> None:
        """Hands over the tables with all that bears on these days, or else with every day's orders."""

        def loaded(version: int, history: Tables) -> None:
            self._other_days = history
            self.current = self._saver.complete(lambda tables: completed(tables, history), version)
            self.changed.emit()
            then(self.current)

        def begin() -> None:
            store = self._saver.store
            is_covered = days is not None and all(covers(self.current, each) for each in days)
            if store is None or self.current.span is None or is_covered:
                then(self.current)
            else:
                title, done = tr("Reading the other days' orders"), partial(loaded, self._saver.version)
                self._tasks.run(title, lambda task: self._saver.reachable_store().load_history(), done)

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
            if self._saver.store:
                self._tasks.run(
                    tr("Reading the tanks' history"), lambda task: read(self._saver.reachable_store()), then
                )
            else:
                then(Tables())

        self._saver.after_saving(begin)

    def reread_stock(
        self, worker: BackgroundWorker, read: Callable[[Store], Tables], then: Callable[[Tables], object]
    ) -> None:
        """After someone else's change, which must not make the window busy."""
        unsaved, title = self._saver.unsaved_stock, tr("Reading the tanks' history")
        worker.start(
            lambda task: unsaved.applied(read(self._saver.reachable_store())),
            then,
            lambda error: None if isinstance(error, UserError) else self._tasks.report_error(title, error),
        )

    def edit(self, text: str, tables: Tables, based_on: Tables | None = None) -> None:
        """A change by hand. If it renames or deletes tanks, their history is read first, and follows them."""
        start = based_on or self.current
        if not (moved := moved_tanks(start, tables)):
            self.change(text, tables, based_on=based_on)
            return

        def loaded(stock: Tables) -> None:
            followed = with_tanks_followed(with_rows_added(tables, stock), moved)
            self.change(text, followed, based_on=replace(start, readings=stock.readings, sales=stock.sales))

        self.read_stock(lambda store: store.load_stock(ALL_DAYS, pairs={key[:2] for key in moved}), loaded)

    def change(
        self, text: str, tables: Tables, into: UndoCommand | None = None, based_on: Tables | None = None
    ) -> UndoCommand | None:
        """One step that can be undone. It joins the step `into`, if that is still the latest.

        Whoever has held tables while the window ran on, as a dialog does, passes them as `based_on`. Those also have
        the readings and sales that the ones in `tables` were made from. No others are touched.
        """
        stock = HistoryChange.between(based_on or self.current, tables)
        tables = self.checked(self.on_current(tables, based_on) if based_on else tables)
        if based_on and not stock and _is_same(tables, self.current):
            return None
        if into and not (stock or self._undo.canRedo()) and self._undo.command(self._undo.index() - 1) is into:
            start, clashes = self._rebased(into.state.before, into.state.after)
            if not clashes:
                self.exchange(tables)
                into.state = TablesChange(self.current, start)
                return into
        return self.push(text, self.make, TablesChange(self.current, tables, stock))

    def push(self, text: str, exchange: Callable[[T], T], state: T, drafts: Collection[Draft] = ()) -> UndoCommand:
        """Every step, of the tables or of a plan, is taken here."""
        if self.is_read_only:
            raise NotAllowed(_READ_ONLY)
        command = UndoCommand(text, exchange, state, drafts, self._refused)
        self._undo.push(command)
        return command

    def on_current(self, tables: Tables, based_on: Tables) -> Tables:
        """The same change, made on the current tables. Where it clashes theirs stands, and the dispatcher is asked."""
        merged, clashes = self._rebased(based_on, tables)
        if clashes:
            self.dispute(self._whole(based_on), self._whole(tables), self.current, merged, clashes)
        return merged

    def dispute(self, base: Tables, ours: Tables, theirs: Tables, merged: Tables, clashes: Sequence[Clash]) -> None:
        """Puts to the dispatcher what of ours has given way in `merged`."""
        lost = lost_releases(base, ours, merged)
        mine = rebased(base, ours, theirs, is_mine=True, refused=lost)[0]
        can_differ = any(changes_between(merged, mine).values()) or any(c.part == DISTANCES for c in clashes)
        use_mine = partial(self.change, tr("Use my change"), mine, based_on=merged) if can_differ else None
        self._notifier.ask(Dispute(attributed(clashes, self._writes), use_mine, advice=NOT_RELEASED if lost else None))

    def checked(self, tables: Tables) -> Tables:
        """As they may be stored: with the distances marked that the change makes out of date."""
        if self.current.span and tables.orders != self.current.orders:
            raise ValueError("Orders are changed in the tables that `load` hands over, since numbers span all days")
        return with_stale_marked(self.current, tables) if tables.distances is self.current.distances else tables

    def remember(self, notes: Mapping[str, str]) -> None:
        """For what has happened outside the program, which Undo cannot take back."""
        if not self.is_read_only and (tables := self.current.with_notes(notes)) is not self.current:
            self.exchange(tables)

    def make(
        self, change: TablesChange, first: Callable[[], object] = ignore, meanwhile: Callable[[], object] = ignore
    ) -> TablesChange:
        """Returns the change that takes it back. `first` is called once it is known to be allowed."""
        tables, clashes = self._rebased(change.before, change.after)
        if clashes:
            first_clash = attributed(clashes, self._writes)[0]
            who, what = first_clash.who or msg("Someone else"), first_clash.what
            raise NotAllowed(msg("{who} has since changed or used {what}.", who=who, what=what))
        first()
        if change.stock:
            self._saver.save_stock(change.stock)
            self.stock_version = self.own_stock_version = self.stock_version + 1
            tables = replace(tables)
        earlier = self.exchange(tables, meanwhile)
        return TablesChange(self.current, earlier, change.stock.undone())

    def exchange(self, tables: Tables, meanwhile: Callable[[], object] = ignore) -> Tables:
        """Saves and announces them, with no step to undo. `meanwhile` announces what changed with them."""
        earlier, self.current = self.current, self._whole(tables)
        self._saver.save(self.current)
        meanwhile()
        if self.current is not earlier:
            self.changed.emit()
        return earlier

    def receive(self, tables: Tables, has_stock: bool, writes: Sequence[Write] = ()) -> None:
        """Announces tables with someone else's changes, which the Saver has already."""
        earlier, self.current = self.current, tables
        self.stock_version += has_stock
        self._writes = [*writes, *self._writes][:KEPT_WRITES]
        if has_stock or tables is not earlier:
            with self.arriving():
                self.changed.emit()

    def add_stamps(self, saved: Tables, stored: Tables) -> bool:
        """True if the database has only added who released or recorded.

        That goes into the tables as they are, since new ones would have the board checked and drawn a second time.
        """
        if saved is stored or saved.distances is not stored.distances or any(changes_between(saved, stored).values()):
            return False
        for tables in saved, self.current:
            assert isinstance(tables.progress.stamps, dict)
            tables.progress.stamps.update(stored.progress.stamps)
        self.stamped.emit()
        return True

    @contextmanager
    def arriving(self) -> Iterator[None]:
        was, self.is_arriving = self.is_arriving, True
        try:
            yield
        finally:
            self.is_arriving = was

    def _whole(self, tables: Tables) -> Tables:
        """With the days that `current` has, and no history."""
        tables = without_history(tables)
        return completed(tables, self._other_days) if self._other_days else tables

    def _rebased(self, base: Tables, ours: Tables) -> tuple[Tables, Sequence[Clash]]:
        if _is_same(base, self.current):
            return ours, ()
        return rebased(self._whole(base), self._whole(ours), self.current)

    def _refused(self, step: str, refusal: NotAllowed) -> None:
        """A moment later, in place of the news that the step was undone."""
        text = tr("“{step}” is left as it is. {why}", step=step, why=str(refusal))
        QTimer.singleShot(0, self, lambda: self._notifier.notify(text))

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


def _is_same(one: Tables, other: Tables) -> bool:
    return one is other or all(getattr(one, part) is getattr(other, part) for part in _PARTS)
