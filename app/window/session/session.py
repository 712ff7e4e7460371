"""What the window has open. Every change passes through here, so that it is saved and can be undone."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any
from weakref import WeakSet

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from app.services import databases, planning
from app.services.drafts import Draft
from app.services.opening import Contents, Snapshot
from app.window.session.saver import Saver
from app.window.session.task_queue import Runner
from app.window.session.tasks import Task
from app.window.session.undo import UNDO_STEPS, Step, expire_old_steps
from domain.distances.stale_distances import with_stale_marked
from domain.lifecycle.date_window import completed, covers
from domain.messages import tr
from domain.model.hours import DateRange
from domain.model.plan import Plan, Sample
from domain.model.problem import Problem
from domain.model.settings import Objective
from domain.model.tables import Tables
from persistence.database.store import PlanEntry, Store, StoredPlan
from persistence.tables.table import Table


class Desk(Runner):
    leaving = Signal()  # the last moment to change a database before another is opened
    opened = Signal()
    tables_changed = Signal()
    imported = Signal(object)
    plan_changed = Signal()
    saved_changed = Signal()  # also when the list of plans has changed
    import_wanted = Signal(str)  # for the rows on the clipboard, with the name of the table that they are meant for
    written = Signal(object)
    told = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.saver: Saver | None = None
        self.tables = Tables()
        self.shown: Draft | None = None
        self.is_behind = False  # someone else has changed the database since it was opened
        self.history = QUndoStack(self)
        self.history.setUndoLimit(UNDO_STEPS)
        self._notes: dict[str, str] = {}
        self._other_days: Tables | None = None
        self._drafts: WeakSet[Draft] = WeakSet()  # so that a plan in use is never loaded a second time

    @property
    def store(self) -> Store | None:
        return self.saver.store if self.saver else None

    @property
    def plans(self) -> list[PlanEntry]:
        return self.saver.plans if self.saver else []

    @property
    def is_demo(self) -> bool:
        return self.store is not None and self.store.path == databases.demo_database()

    def save_now(self) -> bool:
        return self.saver is None or self.saver.finish()

    def close(self) -> None:
        super().close()
        self.history.blockSignals(True)  # it would announce its own destruction

    def after_saving(self, then: Callable[[], object] = lambda: None) -> None:
        """For what needs the database to be level with the screen. A failure is reported instead."""
        saver = self.saver
        if saver is None or saver.is_saved:
            then()
            return
        saver.error = None
        saver.write()

        def wait(task: Task) -> None:
            while not (saver.is_saved or saver.error):
                task.tick(0.0)
                task.msleep(5)

        self.run(tr("Saving"), wait, lambda _: saver.is_saved and then())

    def open(self, database: Path, then: Callable[[], object] | None = None, abandoning: bool = False) -> None:
        """`abandoning` is for when what is unsaved has been kept elsewhere."""
        self._open(tr("Opening"), lambda: databases.existing_or_default(database), then, abandoning)

    def create(self, database: Path) -> None:
        news = tr("You are now working in {file}, which is empty.", file=database.name)
        self._open(tr("Creating the database"), lambda: database, lambda: self.told.emit(news))

    def open_demo(self) -> None:
        self._open(tr("Opening the demo"), databases.prepare_demo)

    def work(self) -> Snapshot:
        assert self.store is not None
        kept, removed = ([d.stored for d in self._drafts if d.is_deleted is gone] for gone in (False, True))
        return Snapshot(self.store.path, self.tables, kept, removed)

    def with_history(self, then: Callable[[], object] = lambda: None, days: DateRange | None = None) -> None:
        """For what needs the orders of all days, or of these. Anything that changes orders needs all."""
        saver = self.saver
        if saver is None or self.tables.span is None or (days and covers(self.tables, days)):
            then()
            return

        def read(history: Tables) -> None:
            self._other_days = history
            self.tables = saver.complete(lambda tables: completed(tables, history))
            self.tables_changed.emit()
            then()

        self.run(tr("Reading the other days' orders"), lambda task: saver.store.load_history(), read)

    def change(
        self, text: str, tables: Tables | None = None, drafts: Mapping[Draft, Draft] = {}, shown: Draft | None = None
    ) -> None:
        """One step that can be undone. Each of `drafts` takes on the state that it is paired with."""
        self._drafts.update(drafts)
        if tables and tables.distances is self.tables.distances:
            tables = with_stale_marked(self.tables, tables)
        self.history.push(Step(self, text, tables, drafts, shown))
        expire_old_steps(self.history)

    def add(self, text: str, stored: StoredPlan, tables: Tables | None = None) -> None:
        draft = Draft(stored, is_deleted=True)
        self.change(text, tables, {draft: Draft(stored)}, draft)

    def adopt(self, plan: Plan, samples: Sequence[Sample], method: str) -> None:
        self.add(tr("Adopt a plan"), StoredPlan(None, plan, tuple(samples), method))

    def edit(self, text: str, plan: Plan, samples: Sequence[Sample] | None = None) -> None:
        """Changes the shown plan. One that has been released stays as it is, and a new draft revises it."""
        draft = self.shown
        assert draft is not None
        old = draft.stored
        samples = old.samples if samples is None else tuple(samples)
        if old.was_released:
            self.add(text, StoredPlan(None, plan, samples, old.method, based_on=old.number))
        else:
            self.change(text, None, {draft: Draft(replace(old, plan=plan, samples=samples))}, draft)

    def note(self, notes: Mapping[str, str]) -> None:
        """Remembers what has happened outside the program, which Undo cannot take back."""
        self._notes |= notes
        self.settle(self.filled_in(self.tables), (), self.shown)

    def filled_in(self, tables: Tables) -> Tables:
        """With what has been read or noted since they were the desk's."""
        tables = completed(tables, self._other_days) if self._other_days else tables
        is_noted = self._notes.items() <= tables.remembered.items()
        return tables if is_noted else replace(tables, remembered={**tables.remembered, **self._notes})

    def settle(self, tables: Tables, changed: Sequence[Draft], shown: Draft | None) -> None:
        """Saves and announces a new state, without a step to undo."""
        assert self.saver is not None
        has_new_tables, has_new_plan = tables is not self.tables, shown is not self.shown or shown in changed
        self.tables, self.shown = tables, None if shown and shown.is_deleted else shown
        self.saver.keep(tables, *changed)
        if has_new_plan:
            self.plan_changed.emit()
        if has_new_tables:
            self.tables_changed.emit()

    def show(self, draft: Draft | None) -> None:
        self.shown = draft
        self.plan_changed.emit()

    def loader(self) -> Callable[[int], StoredPlan]:
        """For a job. Plans on the desk may be ahead of the database."""
        store, known = self.store, {draft.number: draft.stored for draft in self._drafts if not draft.is_deleted}
        assert store is not None
        return lambda number: known.get(number) or store.load_plan(number)

    def fetch(self, numbers: Sequence[int], then: Callable[[list[Draft]], object]) -> None:
        known = {draft.number: draft for draft in self._drafts if draft.number in numbers}

        def done(loaded: list[StoredPlan]) -> None:
            known.update({stored.number: Draft(stored) for stored in loaded})
            self._drafts.update(known.values())
            drafts = [known[number] for number in numbers]
            is_covered = all(covers(self.tables, draft.plan.span) for draft in drafts)
            then(drafts) if is_covered else self.with_history(lambda: then(drafts))

        if missing := [number for number in numbers if number not in known]:
            load = self.loader()
            self.run(tr("Opening the plan"), lambda task: list(map(load, missing)), done)
        else:
            done([])

    def show_plan(self, number: int) -> None:
        self.fetch([number], lambda drafts: self.show(drafts[0]))

    def search(
        self,
        title: str,
        days: DateRange,
        objective: Objective | None,
        work: Callable[[Task, Problem], object],
        heard: Callable[[Any], object],
        then: Callable[[Any], object] = lambda result: None,
    ) -> None:
        def when_ready(task: Task, tables: Tables) -> object:
            problem = planning.make_problem(tables, days, objective)
            self.await_engine(task)
            return work(task, problem)

        self.with_history(lambda: self.run_engine(title, partial(when_ready, tables=self.tables), heard, then), days)

    def write_tables(self, path: Path, tables: Tables, only: Table | None = None) -> None:
        self.write(path, lambda task: databases.export(path, tables, task.tick, only))

    def _open(
        self, title: str, find: Callable[[], Path], then: Callable[[], object] | None = None, abandoning: bool = False
    ) -> None:
        def opened(contents: Contents) -> None:
            if self.saver:
                self.saver.abandon()
            self.saver = Saver(self, contents.store, contents.tables, contents.plans)
            self.saver.changed.connect(self.saved_changed)
            self.saver.failed.connect(lambda error: self.failed.emit("", error))
            self.history.clear()
            self._notes, self._other_days = {}, None
            self.tables, self.shown, self._drafts = contents.tables, None, WeakSet()
            for signal in self.plan_changed, self.tables_changed, self.saved_changed:
                signal.emit()
            if then:
                then()
            self.opened.emit()

        if not abandoning:
            self.leaving.emit()
        begin = partial(self.run, title, lambda task: Contents.of(find()), opened)
        begin() if abandoning else self.after_saving(begin)

    def write(self, path: Path, work: Callable[[Task], None]) -> None:
        self.run(tr("Writing {file}", file=path.name), work, lambda _: self.written.emit(path))
