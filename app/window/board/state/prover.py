"""Proves a bound for each new plan in the background, while the dispatcher carries on."""

from PySide6.QtCore import QObject, Signal

from app.window.board.state.planner import Planner
from app.window.session import BackgroundTask, BackgroundWorker, PlansModel, TaskQueue
from domain.messages import tr
from domain.model.plan import Plan
from domain.model.problem import Problem
from solver import methods

SECONDS = 10.0
HEAD_START = 0.3  # seconds, for the window to draw and save the plan


class Prover(QObject):
    """A better plan that the proof turns up is only offered, since the shown one may be printed already."""

    changed = Signal()

    def __init__(self, plans: PlansModel, tasks: TaskQueue, planner: Planner) -> None:
        super().__init__(plans)
        self.plans, self.tasks = plans, tasks
        self.better: Plan | None = None
        self._worker = BackgroundWorker(tasks, self, tr("Proving"))
        self._worker.ended.connect(self.changed)
        self._subject: Plan | None = None
        planner.made.connect(self._start)
        self.plans.changed.connect(self._drop_if_stale)
        self.tasks.busy_changed.connect(self._drop_if_stale)

    @property
    def is_running(self) -> bool:
        return self._worker.is_running

    def _start(self, problem: Problem) -> None:
        assert self.plans.shown is not None
        subject = self.plans.shown.plan

        def work(task: BackgroundTask) -> Plan:
            task.stop.wait(HEAD_START)
            return methods.prove(problem, subject, SECONDS, task.stop)

        self._subject, self.better = subject, None
        self._worker.start(work, self._proved)
        self.changed.emit()

    def _drop_if_stale(self) -> None:
        shown = self.plans.shown
        if self._subject and (not shown or shown.plan is not self._subject or self.tasks.is_searching):
            self._subject = self.better = None
            self._worker.cancel()
            self.changed.emit()

    def _proved(self, best: Plan) -> None:
        if draft := self.plans.shown:
            bounded = draft.plan.with_proof_of(best)
            self._subject, self.better = bounded, best if best.rank < bounded.rank else None
            if bounded is not draft.plan:
                self.plans.amend(draft, bounded)
