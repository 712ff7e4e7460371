"""Proves a bound for each new plan in the background, while the dispatcher carries on."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from app.window.desk import Desk
from app.window.task import Task
from domain.plan import Plan
from domain.problem import Problem
from persistence.database.store import StoredPlan
from solver import methods

SECONDS = 10.0


class Prover(QObject):
    """A better plan that the proof turns up is only offered, since the shown one may be printed already."""

    changed = Signal()

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.desk = desk
        self.better: Plan | None = None
        self._task: Task | None = None
        self._subject: StoredPlan | None = None
        desk.plan_made.connect(self._start)
        desk.plan_changed.connect(self._drop_if_stale)
        desk.busy_changed.connect(self._drop_if_stale)

    @property
    def is_running(self) -> bool:
        return self._task is not None

    def close(self) -> None:
        task, self._task, self._subject, self.better = self._task, None, None, None
        if task:
            task.stop.set()
            task.wait()
            task.deleteLater()

    def _start(self, problem: Problem) -> None:
        self.close()
        subject, store = self.desk.shown, self.desk.store
        assert subject is not None and store is not None

        def work(task: Task) -> tuple[StoredPlan, Plan]:
            best = methods.prove(problem, subject.plan, SECONDS, task.stop)
            bounded = replace(subject, plan=subject.plan.with_proof_of(best))
            if not task.stop.is_set():
                store.update_plan(bounded)
            return bounded, best

        self._subject, self._task = subject, Task(self.tr("Proving"), work, self)
        self._task.finished.connect(self._finished)
        self._task.start()
        self.changed.emit()

    def _drop_if_stale(self) -> None:
        if self._subject and (self.desk.shown is not self._subject or self.desk.is_searching):
            self.close()
            self.changed.emit()

    def _finished(self) -> None:
        task = self._task
        if task is None or self.sender() is not task:
            return
        self.close()
        if task.error:
            self.desk.failed.emit(task.title, task.error)
        elif isinstance(task.result, tuple):
            bounded, best = task.result
            self._subject, self.better = bounded, best if best.rank < bounded.plan.rank else None
            self.desk.show(bounded)
        self.changed.emit()
