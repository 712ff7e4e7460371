"""Checks the open database in the background, and backs it up."""

import time
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from app.window.session.database import OpenDatabase
from app.window.session.tables import TablesModel
from app.window.session.tasks import BackgroundTask, BackgroundWorker, TaskQueue
from domain.errors import UserError
from domain.messages import tr
from persistence.database import backups
from persistence.database.errors import Damaged
from persistence.database.store import Store

INTERVAL_MS = 3000
RETRY_SECONDS = 600  # after a backup has failed


class DatabaseMonitor(QObject):
    changed = Signal()

    def __init__(self, tasks: TaskQueue, database: OpenDatabase, tables: TablesModel) -> None:
        super().__init__(tasks)
        self._database, self._tables = database, tables
        self.backup_fault, self._next_backup = "", 0.0
        self._worker = BackgroundWorker(tasks, self, tr("Checking the database"))
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._start)
        database.opened.connect(self._opened)

    def stop(self) -> None:
        """Before the file is replaced."""
        self._database.saver.stop_watching(wait=True)
        self._timer.stop()
        self._worker.cancel(wait=True)

    def _opened(self) -> None:
        self._worker.cancel()  # without waiting: the last database may be locked, or its share away
        self.backup_fault, self._next_backup = "", 0.0
        self.changed.emit()
        self._timer.start(INTERVAL_MS // 6)

    def _start(self) -> None:
        saver, store = self._database.saver, self._database.saver.store
        assert store is not None
        # An empty database's backups would push out those of one that has been deleted by mistake.
        has_data = saver.is_saved and not (self._database.is_demo or self._tables.current.is_empty)
        may_back_up = has_data and time.monotonic() >= self._next_backup
        self._worker.start(lambda task: self._check(store, may_back_up, task), self._checked)

    def _check(self, store: Store, may_back_up: bool, task: BackgroundTask) -> str:
        fault = self.backup_fault
        try:
            store.check(task.tick)
        except Damaged:
            raise
        except UserError:  # busy or away, which the next save will tell
            return fault
        if may_back_up and isinstance(store.location, Path):
            try:
                if backups.is_due(store.location):
                    backups.back_up(store.location, backups.Occasion.DAILY, task.tick)
                fault = ""
            except Damaged:
                raise store.mark_damaged() from None
            except UserError as error:
                fault, self._next_backup = str(error), time.monotonic() + RETRY_SECONDS
        return fault

    def _checked(self, fault: str) -> None:
        if fault != self.backup_fault:
            self.backup_fault = fault
            self.changed.emit()
        self._timer.start(INTERVAL_MS)
