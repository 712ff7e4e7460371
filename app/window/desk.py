"""What the window has open, and the jobs that change it. The screens only show this and call it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from app.jobs import data, planning
from app.jobs.planning import Days
from app.printing.excel import write_route_sheets
from app.window.task import Task
from domain.model import Objective
from domain.plan import Plan, Sample
from domain.problem import Problem, Tables
from persistence.database.store import PlanEntry, Store, StoredPlan
from persistence.tables.table import Table
from persistence.workbook.importing import Import
from persistence.workbook.writer import write_tables
from solver.control import Effort
from solver.methods import DEFAULT

_Stored = tuple[StoredPlan, list[PlanEntry]]


@dataclass(frozen=True)
class _Contents:
    store: Store
    tables: Tables
    plans: list[PlanEntry]
    latest: StoredPlan | None

    @classmethod
    def of(cls, database: Path) -> "_Contents":
        store = Store(database)
        plans = store.plans()
        return cls(store, store.load(), plans, store.load_plan(plans[0].number) if plans else None)


def _ignore(result: object) -> None:
    pass


def _store_plan(store: Store, found: StoredPlan, method: str) -> _Stored:
    return replace(found, number=store.add_plan(found.plan, found.samples, method)), store.plans()


class Desk(QObject):
    """One job runs at a time, beside the one-time preparation of the engine."""

    opened = Signal()
    tables_changed = Signal()
    imported = Signal(object)
    plan_changed = Signal()
    plan_made = Signal(object)  # the Problem that the shown plan has just been made for
    sampled = Signal(object)
    busy_changed = Signal()
    progressed = Signal(float)
    compiling_changed = Signal()
    written = Signal(object)
    failed = Signal(str, object)  # what was being done, and the exception

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.store: Store | None = None
        self.tables = Tables()
        self.plans: list[PlanEntry] = []
        self.shown: StoredPlan | None = None
        self.task: Task | None = None
        self.is_searching = self.is_compiling = False
        self.last_files: Sequence[Path] = ()
        self._then: Callable[[Any], object] = _ignore
        self._heard: Callable[[Any], object] = _ignore
        self._engine: Task | None = None
        self._closed = False

    @property
    def is_demo(self) -> bool:
        return self.store is not None and self.store.path == data.demo_database()

    def open(self, database: Path, then_import: Sequence[Path] = ()) -> None:
        def opened(contents: _Contents) -> None:
            self._take(contents)
            if then_import:
                self.import_files(then_import)

        self._run(self.tr("Opening"), lambda task: _Contents.of(database), opened)

    def open_demo(self) -> None:
        self._run(self.tr("Opening the demo"), lambda task: _Contents.of(data.prepare_demo()), self._take)

    def import_files(self, paths: Sequence[Path], move_orders: bool = False) -> None:
        """Never into the demo: real orders go to the user's own database, which is then shown."""
        database = data.default_database() if self.store is None or self.is_demo else self.store.path
        self.last_files = paths

        def work(task: Task) -> tuple[Import, _Contents]:
            return data.import_files(paths, database, move_orders, task.tick), _Contents.of(database)

        def done(result: tuple[Import, _Contents]) -> None:
            self._take(result[1])
            self.imported.emit(result[0])

        self._run(self.tr("Importing"), work, done)

    def remove(self, table: Table, rows: Sequence[Any]) -> None:
        store = self._open_store()

        def work(task: Task) -> Tables:
            store.remove(table, rows)
            return store.load()

        def done(tables: Tables) -> None:
            self.tables = tables
            self.tables_changed.emit()

        self._run(self.tr("Removing"), work, done)

    def plan(self, days: Days, objective: Objective, seconds: float) -> None:
        store = self._open_store()

        def work(task: Task, problem: Problem) -> tuple[_Stored, Problem]:
            def report(sample: Sample, share: float) -> None:
                task.announced.emit(sample)
                task.progressed.emit(share)

            outcome = planning.solve(problem, Effort(seconds), task.stop, report)
            found = StoredPlan(None, outcome.plan, outcome.samples)
            task.announced.emit(found)  # on screen at once, and still there if it cannot be stored
            task.msleep(100)  # storing would take the GIL from the window while it draws the plan
            store.save_objective(objective)
            return _store_plan(store, found, DEFAULT), problem

        def heard(news: StoredPlan | Sample) -> None:
            if isinstance(news, StoredPlan):
                self.show(news)
            else:
                self.sampled.emit(news)

        def done(result: tuple[_Stored, Problem]) -> None:
            self.tables = replace(self.tables, settings=replace(self.tables.settings, objective=objective))
            self._stored(result[0])
            self.plan_made.emit(result[1])

        self.search(self.tr("Planning"), days, objective, work, heard, done)

    def search(
        self,
        title: str,
        days: Days,
        objective: Objective | None,
        work: Callable[[Task, Problem], object],
        heard: Callable[[Any], object],
        then: Callable[[Any], object] = _ignore,
    ) -> None:
        """Work that needs the engine. Stop cuts it short, and it keeps what it has found."""
        tables, engine = self.tables, self.prepare_engine()

        def when_ready(task: Task) -> object:
            problem = planning.pose(tables, days, objective)
            while not engine.wait(20) or engine.stop.is_set():
                task.tick(0.0)
            if engine.error:
                raise engine.error
            return work(task, problem)

        self._run(title, when_ready, then, heard)

    def adopt(self, plan: Plan, samples: Sequence[Sample], method: str) -> None:
        store, found = self._open_store(), StoredPlan(None, plan, tuple(samples))
        self._run(self.tr("Storing the plan"), lambda task: _store_plan(store, found, method), self._stored)

    def show_plan(self, number: int) -> None:
        store = self._open_store()
        self._run(self.tr("Opening the plan"), lambda task: store.load_plan(number), self.show)

    def write_sheets(self, path: Path) -> None:
        shown = self.shown
        assert shown is not None
        self._write(path, lambda task: write_route_sheets(path, shown.plan, shown.number, task.tick))

    def write_tables(self, path: Path, tables: Tables) -> None:
        self._write(path, lambda task: write_tables(path, tables, task.tick))

    def stop(self) -> None:
        if self.task:
            self.task.stop.set()

    def prepare_engine(self) -> Task:
        """Starts loading or compiling it, unless that is under way or done. A failure shows on planning."""
        if self._engine is None or self._engine.error:
            self._engine = Task("", lambda t: planning.prepare_engine(t.stop, lambda: t.announced.emit(None)), self)
            self._engine.announced.connect(self._compiling_began)
            self._engine.finished.connect(self._compiling_ended)
            self._engine.start()
        return self._engine

    def close(self) -> None:
        """Ends all work and waits for it. A search that is cut short still stores its best plan."""
        self._closed = True
        tasks = [task for task in (self.task, self._engine) if task]
        for task in tasks:
            task.stop.set()
        for task in tasks:
            task.wait()

    def _open_store(self) -> Store:
        assert self.store is not None
        return self.store

    def _take(self, contents: _Contents) -> None:
        self.store, self.tables, self.plans = contents.store, contents.tables, contents.plans
        self.shown = contents.latest
        self.tables_changed.emit()
        self.plan_changed.emit()
        self.opened.emit()

    def show(self, stored: StoredPlan) -> None:
        self.shown = stored
        self.plan_changed.emit()

    def _write(self, path: Path, work: Callable[[Task], None]) -> None:
        self._run(self.tr("Writing {file}").format(file=path.name), work, lambda _: self.written.emit(path))

    def _stored(self, result: _Stored) -> None:
        stored, self.plans = result
        self.show(stored)

    def _run(
        self,
        title: str,
        work: Callable[[Task], object],
        then: Callable[[Any], object],
        heard: Callable[[Any], object] | None = None,
    ) -> None:
        if self.task or self._closed:
            return
        self.task, self.is_searching = Task(title, work, self), heard is not None
        self._then, self._heard = then, heard or _ignore
        self.task.progressed.connect(self.progressed)
        self.task.announced.connect(self._announced)
        self.task.finished.connect(self._finished)
        self.task.start()
        self.busy_changed.emit()

    def _announced(self, news: object) -> None:
        self._heard(news)

    def _finished(self) -> None:
        task, self.task, self.is_searching = self.task, None, False
        assert task is not None
        task.wait()
        task.deleteLater()
        if self._closed:
            return
        if not (task.error or task.cancelled):
            self._then(task.result)
        self.busy_changed.emit()
        if task.error:
            self.failed.emit(task.title, task.error)

    def _compiling_began(self) -> None:
        self.is_compiling = True
        self.compiling_changed.emit()

    def _compiling_ended(self) -> None:
        self.is_compiling = False
        self.compiling_changed.emit()
