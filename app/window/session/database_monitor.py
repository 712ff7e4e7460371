"""Looks after the open database in the background: checks it, backs it up, and notices others' changes."""

import time

from PySide6.QtCore import QObject, QTimer, Signal

from app.window.session.session import Desk
from app.window.session.tasks import Sideline, Task
from domain.errors import UserError
from domain.messages import tr
from persistence.database import backups
from persistence.database.errors import Damaged
from persistence.database.store import Store

ROUND_MS = 3000
RETRY_SECONDS = 600  # after a backup has failed


class Watch(QObject):
    changed = Signal()

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.desk = desk
        self.backup_fault = ""
        self._next_backup = 0.0
        self._round = Sideline(self)
        self._round.ended.connect(self._finished)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._begin)
        desk.opened.connect(self._opened)

    def stop(self) -> None:
        self._drop()
        self._round.close()

    def _drop(self) -> None:
        """Without waiting, since the database may be locked or its share away."""
        self._timer.stop()
        self._round.drop()

    def _opened(self) -> None:
        self._drop()
        self.desk.is_behind, self.backup_fault, self._next_backup = False, "", 0.0
        self.changed.emit()
        self._timer.start(ROUND_MS // 6)

    def _begin(self) -> None:
        desk, store = self.desk, self.desk.store
        assert store is not None and desk.saver is not None
        # An empty database's backups would push out those of one that has been deleted by mistake.
        has_data = desk.saver.is_saved and not (desk.is_demo or desk.tables.is_empty)
        may_back_up = has_data and time.monotonic() >= self._next_backup
        self._round.start("", lambda task: self._look(store, may_back_up, task))

    def _look(self, store: Store, may_back_up: bool, task: Task) -> tuple[bool, str]:
        is_behind, fault = self.desk.is_behind, self.backup_fault
        try:
            is_behind = is_behind or store.is_changed_elsewhere()
            store.check(task.tick)
        except Damaged:
            raise
        except UserError:  # busy or away, which the next save will tell
            return is_behind, fault
        if may_back_up:
            try:
                if backups.is_due(store.path):
                    backups.back_up(store.path, backups.Occasion.DAILY, task.tick)
                fault = ""
            except Damaged:
                raise store.condemn() from None
            except UserError as error:
                fault, self._next_backup = str(error), time.monotonic() + RETRY_SECONDS
        return is_behind, fault

    def _finished(self, task: Task) -> None:
        self._drop()
        if task.error:
            self.desk.failed.emit(tr("Checking the database"), task.error)
        elif isinstance(task.result, tuple):
            if task.result != (self.desk.is_behind, self.backup_fault):
                self.desk.is_behind, self.backup_fault = task.result
                self.changed.emit()
            self._timer.start(ROUND_MS)
