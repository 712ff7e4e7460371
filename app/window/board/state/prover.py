"""Proves a bound for each new plan in the background, while the dispatcher carries on."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from app.window.board.state.planner import Planner
from app.window.session.session import Desk
from app.window.session.tasks import Sideline, Task
from domain.messages import tr
from domain.model.plan import Plan
from domain.model.problem import Problem
from solver import methods

SECONDS = 10.0
HEAD_START = 0.3  # seconds, for the window to draw and save the plan


class Prover(QObject):
    """A better plan that the proof turns up is only offered, since the shown one may be printed already."""

    changed = Signal()

    def __init__(self, desk: Desk, planner: Planner) -> None:
        super().__init__(desk)
        self.desk = desk
        self.better: Plan | None = None
        self._proof = Sideline(self)
        self._proof.ended.connect(self._finished)
        self._subject: Plan | None = None
        planner.made.connect(self._start)
        desk.plan_changed.connect(self._drop_if_stale)
        desk.busy_changed.connect(self._drop_if_stale)

    @property
    def is_running(self) -> bool:
        return self._proof.is_running

    def close(self) -> None:
        self._drop()
        self._proof.close()

    def _drop(self) -> None:
        """Without waiting, which would hold up an edit."""
        self._subject = self.better = None
        self._proof.drop()

    def _start(self, problem: Problem) -> None:
        self._drop()
        assert self.desk.shown is not None
        subject = self.desk.shown.plan

        def work(task: Task) -> Plan:
            task.stop.wait(HEAD_START)
            return methods.prove(problem, subject, SECONDS, task.stop)

        self._subject = subject
        self._proof.start(tr("Proving"), work)
        self.changed.emit()

    def _drop_if_stale(self) -> None:
        shown = self.desk.shown
        if self._subject and (not shown or shown.plan is not self._subject or self.desk.is_searching):
            self._drop()
            self.changed.emit()

    def _finished(self, task: Task) -> None:
        self._drop()
        if task.error:
            self.desk.failed.emit(task.title, task.error)
        elif isinstance(best := task.result, Plan) and (draft := self.desk.shown):
            bounded = draft.plan.with_proof_of(best)
            self._subject, self.better = bounded, best if best.rank < bounded.rank else None
            if bounded is not draft.plan:
                draft.stored = replace(draft.stored, plan=bounded)
                self.desk.settle(self.desk.tables, [draft], draft)
        self.changed.emit()
