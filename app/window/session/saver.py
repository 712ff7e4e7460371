"""Writes each change to the database as it happens, and reads what others have written, on a worker thread."""

import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace

from PySide6.QtCore import QObject, QTimer, Signal

from app.services.plans.drafts import Draft
from app.services.storage.opening import Contents
from app.services.storage.sharing import Refusal
from app.window.session.tasks import BackgroundTask, BackgroundWorker, TaskQueue, ignore
from app.window.session.watcher import Watcher
from domain.errors import UserError
from domain.messages import tr
from domain.model import Tables
from persistence.database.errors import Conflict, Damaged, Offline, PasswordNeeded
from persistence.database.store import PlanEntry, Store, StoredPlan, Update
from persistence.tables.history import HistoryChange

PAUSE_MS = 150  # lets the window draw first, and makes one write of a burst of changes
POLL_MS = 100
RETRY_SECONDS = 2.0
MOST_REFUSALS = 8  # in a row, each of which looked settled


@dataclass
class _PendingWrite:
    """One commit. If its answer is lost it is repeated as it is, and its token keeps it from being stored twice."""

    before: Tables
    after: Tables
    result: Tables  # `after`, with whatever days have been read since
    drafts: dict[Draft, StoredPlan]
    deleted: dict[Draft, StoredPlan]
    stock: HistoryChange
    token: str = field(default_factory=lambda: uuid.uuid4().hex)
    is_in_doubt: bool = False


class Saver(QObject):
    """What cannot be written stays on screen and due, and goes with the next attempt."""

    changed = Signal()
    fetched = Signal(object)  # an Update, which its receiver hands to `rebase`

    def __init__(self, tasks: TaskQueue) -> None:
        super().__init__(tasks)
        self.store: Store | None = None
        self.plans: list[PlanEntry] = []
        self.error: Exception | None = None
        self.is_offline = False  # saving resumes by itself
        self.version = 0  # of the database, up to which `saved` has others' changes
        self.saved = self.wanted = Tables()
        self.conflict: Conflict | None = None  # to be settled, once the other side has been read
        self.settle: Callable[[Refusal], bool] = lambda refusal: False  # True if it is worth writing again
        self._stock_due = HistoryChange()
        self._due: dict[Draft, None] = {}
        self._batch: _PendingWrite | None = None
        self._watcher: Watcher | None = None
        self._seen: int | None = None  # the watcher's version, when we last read
        self._reads_wanted = self._reads_done = 0
        self._read_error: Exception | None = None
        self._refusals = self._disputes = 0
        self._retry_at = 0.0
        self._tasks, self._worker, self._is_finishing = tasks, BackgroundWorker(tasks, self), False
        self._timer, self._poller = QTimer(self, singleShot=True, interval=PAUSE_MS), QTimer(self, interval=POLL_MS)
        self._timer.timeout.connect(self._write)
        self._poller.timeout.connect(self._poll)

    @property
    def is_saved(self) -> bool:
        return not (self._due or self._batch or self._stock_due) and self.saved is self.wanted

    @property
    def is_behind(self) -> bool:
        """Whether others' changes cannot be read just now."""
        return self.is_offline or self._read_error is not None

    @property
    def is_read_only(self) -> bool:
        return self.store is not None and self.store.is_read_only

    @property
    def unsaved_stock(self) -> HistoryChange:
        return self._batch.stock.then(self._stock_due) if self._batch else self._stock_due

    @property
    def unsaved_plans(self) -> list[Draft]:
        return [*self._due, *((*self._batch.drafts, *self._batch.deleted) if self._batch else ())]

    @property
    def has_plans_due(self) -> bool:
        """Whether `plans` is about to change."""
        return bool(self.unsaved_plans) and self.error is None and not self.is_offline

    def reachable_store(self) -> Store:
        """For a worker thread, which is spared the wait for a server that is known to be away."""
        assert self.store is not None
        if self._watcher and (offline := self._watcher.offline):
            raise offline
        return self.store

    def reset(self, contents: Contents) -> None:
        """Turns to another database, and gives up whatever is unsaved."""
        self.close()
        self.store, self.plans, self.version = contents.store, contents.plans, contents.version
        self.saved = self.wanted = contents.tables
        self.error = self._read_error = self.conflict = self._batch = self._seen = None
        self.is_offline = False
        self._due, self._stock_due, self._reads_wanted = {}, HistoryChange(), self._reads_done
        self._watcher = Watcher(contents.store)
        self._poller.start()

    def stop_watching(self, wait: bool = False) -> None:
        self._poller.stop()
        if self._watcher:
            self._watcher.stop(wait)
        self._watcher = None

    def close(self) -> None:
        self.stop_watching()
        self._worker.cancel()
        if self.store:
            self.store.close()

    def save_stock(self, change: HistoryChange) -> None:
        self._stock_due = self._stock_due.then(change)
        self._timer.start()

    def save(self, tables: Tables, *drafts: Draft) -> None:
        self.wanted = tables
        self._due.update(dict.fromkeys(drafts))
        self._timer.start()

    def rebase(self, update: Update, wanted: Tables) -> None:
        """`wanted` has our unsaved changes, made on the update's tables."""
        self.saved, self.wanted, self.plans = update.tables, wanted, update.plans

    def note_dispute(self) -> None:
        self._disputes += 1

    def give_up_plan(self, draft: Draft) -> None:
        self._due.pop(draft, None)

    def give_up_stock(self, kept: HistoryChange) -> None:
        self._stock_due = kept

    def after_saving(self, then: Callable[[], object] = ignore, catching_up: bool = False) -> None:
        """For what needs the database to be level with the screen. A failure is reported instead.

        With `catching_up`, the screen has everyone else's changes too.
        """

        def is_level() -> bool:
            return self.is_saved and self._reads_done >= reads

        def wait(task: BackgroundTask) -> None:
            while not (is_level() or self.error or self.is_offline or (catching_up and self._read_error)):
                task.tick(0.0)
                task.msleep(5)

        def waited(_: None) -> None:
            if self._disputes != disputes:  # the dispatcher is being asked, and that comes first
                return
            if is_level():
                then()
            elif self.is_offline and self.store:
                self._tasks.report_error(title if self.is_saved else "", Offline(self.store.location))
            elif self._read_error and not self.error:
                self._tasks.report_error(title, self._read_error)
            elif not self.error:  # there has been a further change
                self.after_saving(then, self._reads_done < reads)

        if self._tasks.is_busy:
            self._tasks.when_idle(lambda: self.after_saving(then, catching_up))
        elif self.is_saved and not (catching_up and self.store):
            then()
        else:
            reads, title = 0, tr("Looking for others' changes") if self.is_saved else tr("Saving")
            if catching_up:
                reads = self._reads_wanted = self._reads_wanted + 1
            self.error, self._read_error, self._retry_at, disputes = None, None, 0.0, self._disputes
            self._note_offline()
            self._write()
            self._read()
            self._tasks.run(title, wait, waited)

    def finish(self) -> bool:
        """Waits until all is written. False if it cannot be, which is for the caller to report."""
        self._is_finishing, self._retry_at = True, 0.0
        self._timer.stop()
        if not self._batch:  # a clash that reading found would go unseen
            self._worker.cancel()
        has_tried = False
        while not self.is_saved and not (self._watcher and self._watcher.offline):
            if task := self._worker.task:
                if task.done.wait(0.05):
                    self._worker.finish_task()
            elif has_tried:
                break
            else:
                has_tried = True
                self._write()
        self._is_finishing = False
        return self.is_saved

    def complete(self, fill: Callable[[Tables], Tables], version: int) -> Tables:
        """Adds what has been read since that version, which is no change to write. Returns the tables as wanted."""
        known = [self.saved, self.wanted, *([self._batch.result] if self._batch else [])]
        filled = {key: fill(tables) for key, tables in {id(each): each for each in known}.items()}
        self.saved, self.wanted = filled[id(self.saved)], filled[id(self.wanted)]
        if self._batch:
            self._batch.result = filled[id(self._batch.result)]
        if version != self.version:  # what came in meanwhile was read for the earlier days only
            self.version, self._reads_wanted = version, self._reads_wanted + 1
        return self.wanted

    def _poll(self) -> None:
        assert self._watcher is not None
        self._note_offline()
        if (version := self._watcher.version) not in (None, self._seen, self.version):
            self._seen, self._reads_wanted = version, self._reads_wanted + 1
        if not self._watcher.offline and time.monotonic() >= self._retry_at:
            self._read()
            if isinstance(self.error, Offline) or not (self.error or self._timer.isActive()):
                self._write()

    def _note_offline(self) -> None:
        errors = self.error, self._read_error, self._watcher and self._watcher.offline
        if self.is_offline != (is_offline := any(isinstance(error, Offline) for error in errors)):
            self.is_offline = is_offline
            self.changed.emit()

    def _read(self) -> None:
        """Not while a commit is in doubt: it would pass for someone else's."""
        store, version, known, reads = self.store, self.version, self.saved, self._reads_wanted
        if store is None or self._worker.is_running or self._batch or self._is_finishing or self._reads_done >= reads:
            return

        conflict, count, stock = self.conflict, self._refusals, self._stock_due

        def work(task: BackgroundTask) -> tuple[Update | None, Refusal | None]:
            return store.changes_since(version, known), Refusal.read(
                store, conflict, count, stock
            ) if conflict else None

        def read(found: tuple[Update | None, Refusal | None]) -> None:
            update, refusal = found
            if known is self.saved:  # or else more days have been read meanwhile
                self._read_error = None
                is_news = update and (update.writes or update.plans != self.plans)
                if update:
                    self.version = update.version
                    self.fetched.emit(update)
                if refusal:
                    self._settle(refusal)
                if update and update.writes:  # the next refusal would be for a new reason
                    self._refusals = 0
                self._reads_done = reads
                self._note_offline()
                if is_news or refusal or self.saved is not known:
                    self.changed.emit()
            self._go_on()

        self._worker.start(work, read, self._read_failed)

    def _read_failed(self, error: Exception) -> None:
        is_first, self._read_error, self._retry_at = self._read_error is None, error, time.monotonic() + RETRY_SECONDS
        conflict, self.conflict = self.conflict, None
        if conflict:
            self._failed(error)
        elif is_first and (isinstance(error, Damaged | PasswordNeeded) or not isinstance(error, UserError)):
            self._tasks.report_error(tr("Looking for others' changes"), error)
        self._note_offline()
        if not self.error:
            self._write()

    def _settle(self, refusal: Refusal) -> None:
        self.conflict = None
        if refusal.count < MOST_REFUSALS and self.settle(refusal):
            self.error = None
            self._refusals *= not self.is_saved
        else:
            self._refusals = 0
            self._failed(refusal.conflict)

    def _go_on(self) -> None:
        self._read()
        if not (self.error or self._timer.isActive()):
            self._write()

    def _write(self) -> None:
        store = self.store
        if store is None or self._worker.is_running or self.conflict:
            return
        if self.is_saved:
            if self.error:  # the change was undone, or someone else has made it
                self.error = None
                self._note_offline()
                self.changed.emit()
            return
        batch = self._batch = self._batch or self._take_due()
        removed = [stored for stored in batch.deleted.values() if stored.number is not None]
        plans, entries = list(batch.drafts.values()), self.plans

        def work(task: BackgroundTask) -> tuple[list[StoredPlan], list[PlanEntry]]:
            numbered = store.commit(batch.before, batch.after, plans, removed, stock=batch.stock, token=batch.token)
            with suppress(UserError):  # the changes are stored, and must not be written twice
                return numbered, store.plans() if plans or removed else entries
            return numbered, entries

        def written(result: tuple[list[StoredPlan], list[PlanEntry]]) -> None:
            numbered, self.plans = result
            for draft, stored in zip(batch.drafts, numbered, strict=True):
                draft.stored = replace(draft.stored, number=stored.number, version=stored.version)
            self.saved, self._batch, self.error, self._refusals = batch.result, None, None, 0
            self._note_offline()
            self.changed.emit()
            self._go_on()

        self._worker.start(work, written, self._write_failed)

    def _take_due(self) -> _PendingWrite:
        drafts, deleted = ({d: d.stored for d in self._due if d.is_deleted is gone} for gone in (False, True))
        batch = _PendingWrite(self.saved, self.wanted, self.wanted, drafts, deleted, self._stock_due)
        self._due, self._stock_due = {}, HistoryChange()
        return batch

    def _write_failed(self, error: Exception) -> None:
        batch = self._batch
        assert batch is not None
        batch.is_in_doubt = batch.is_in_doubt or isinstance(error, Offline)
        if isinstance(error, Conflict) or not batch.is_in_doubt:
            self._due, self._stock_due, self._batch = dict.fromkeys(self.unsaved_plans), self.unsaved_stock, None
        if isinstance(error, Conflict):
            self.conflict, self._reads_wanted, self._refusals = error, self._reads_wanted + 1, self._refusals + 1
            self._read()
        else:
            self._failed(error)

    def _failed(self, error: Exception) -> None:
        is_news = self.error is None or isinstance(self.error, Offline)
        self.error, self._retry_at = error, time.monotonic() + RETRY_SECONDS
        self._note_offline()
        self.changed.emit()
        if is_news and not (self._is_finishing or isinstance(error, Offline)):
            self._tasks.report_error("", error)
