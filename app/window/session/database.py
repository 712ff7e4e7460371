"""Which database is open, and turning to another."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from app.services.storage import databases
from app.services.storage.opening import Contents, Snapshot
from app.window.session.plans import PlansModel
from app.window.session.saver import Saver
from app.window.session.tables import TablesModel
from app.window.session.tasks import TaskQueue, ignore
from domain.messages import tr
from persistence.database.location import Location


class OpenDatabase(QObject):
    leaving = Signal()  # the last moment to change a database before another is opened
    opened = Signal()

    def __init__(
        self, tasks: TaskQueue, saver: Saver, undo: QUndoStack, tables: TablesModel, plans: PlansModel
    ) -> None:
        super().__init__(tasks)
        self._tasks, self.saver, self._undo, self._tables, self._plans = tasks, saver, undo, tables, plans

    @property
    def location(self) -> Location | None:
        return self.saver.store.location if self.saver.store else None

    @property
    def is_read_only(self) -> bool:
        return self.saver.is_read_only

    @property
    def is_demo(self) -> bool:
        return self.location == databases.demo_database()

    @property
    def was_edited(self) -> bool:
        return self._undo.count() > 0 or not self.saver.is_saved

    def open(self, database: Location, then: Callable[[], object] = ignore, abandoning: bool = False) -> None:
        """`abandoning` is for when what is unsaved has been kept elsewhere."""
        self._open(tr("Opening"), lambda: databases.existing_or_default(database), then, abandoning)

    def create(self, database: Location, then: Callable[[], object]) -> None:
        self._open(tr("Creating the database"), lambda: database, then)

    def open_demo(self) -> None:
        self._open(tr("Opening the demo"), databases.prepare_demo, ignore)

    def snapshot(self) -> Snapshot:
        assert self.location is not None
        plans, removed = ([d.stored for d in self._plans.drafts if d.is_deleted is gone] for gone in (False, True))
        return Snapshot(self.location, self._tables.current, plans, removed, self.saver.unsaved_stock)

    def _open(
        self, title: str, find: Callable[[], Location], then: Callable[[], object], abandoning: bool = False
    ) -> None:
        def opened(contents: Contents) -> None:
            self.saver.reset(contents)
            self._undo.clear()
            self._tables.reset(contents.tables, self._plans.reset)
            then()
            self.opened.emit()

        begin = partial(self._tasks.run, title, lambda task: Contents.of(find()), opened)
        if not abandoning:
            self.leaving.emit()
        begin() if abandoning else self.saver.after_saving(begin)
