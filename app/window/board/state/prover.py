"""Proves a bound for each new plan in the background, while the dispatcher carries on."""

from PySide6.QtCore import QObject, Signal

from app.services.plans.planning import POLISHING_SECONDS
from app.window.board.state.planner import Planner
from app.window.session import BackgroundTask, BackgroundWorker, PlansModel, TaskQueue
from domain.editing.polishing import polish
from domain.messages import tr
from domain.model import Plan, Problem
from solver import methods
from solver.control import available_cores

LEAST_SECONDS, MOST_SECONDS, LINES_A_SECOND = 20.0, 120.0, 25  # by size; a longer search gets as long a proof
HEAD_START = 0.3  # seconds, for the window to draw and save the plan
ROUNDING = 1e-7  # the share by which equal plans' values may differ


class Prover(QObject):
    """A better plan that the proof turns up is only offered, since the shown one may be printed already."""

    changed = Signal()
    rose = Signal(object)  # the bound, while the proof runs

    def __init__(self, plans: PlansModel, tasks: TaskQueue, planner: Planner) -> None:
        super().__init__(plans)
        self.plans, self.tasks = plans, tasks
        self.better: Plan | None = None
        self.so_far: Plan | None = None  # the shown plan, once the running proof has a useful bound for it
        self._worker = BackgroundWorker(tasks, self, tr("Proving"))
        self._worker.ended.connect(self.changed)
        self._worker.reported.connect(self._reported)
        self._subject: Plan | None = None
        planner.made.connect(self._start)
        self.plans.changed.connect(self._drop_if_stale)
        self.tasks.busy_changed.connect(self._drop_if_stale)

    @property
    def is_running(self) -> bool:
        return self._worker.is_running

    def _start(self, problem: Problem) -> None:
        assert self.plans.shown is not None
        subject, samples = self.plans.shown.plan, self.plans.shown.stored.samples
        by_size = min(max(LEAST_SECONDS, len(problem.orders) / LINES_A_SECOND), MOST_SECONDS)
        seconds = max(by_size, samples[-1].seconds if samples else 0.0)
        threads = max(1, available_cores() - 1)  # one is left for the dispatcher

        def work(task: BackgroundTask) -> tuple[Plan, Plan | None]:
            task.stop.wait(HEAD_START)
            best = methods.prove(problem, subject, seconds, task.stop, threads, task.report)
            # Its gain may lie only in a tiny part of a split, which polishing takes away again.
            polished = polish(problem, best, seconds=POLISHING_SECONDS) if _is_better(best, subject) else subject
            return best, polished if _is_better(polished, subject) else None

        self._subject, self.better, self.so_far = subject, None, None
        self._worker.start(work, self._proved)
        self.changed.emit()

    def _drop_if_stale(self) -> None:
        shown = self.plans.shown
        if self._subject and (not shown or shown.plan is not self._subject or self.tasks.is_searching):
            self._subject = self.better = self.so_far = None
            self._worker.cancel()
            self.changed.emit()

    def _reported(self, proved: Plan) -> None:
        plan = self._subject and self._subject.with_proof_of(proved)
        if plan and plan.most_excess is not None and not (self.so_far and self.so_far.bound == plan.bound):
            self.so_far = plan
            self.rose.emit(plan.bound)
            self.changed.emit()

    def _proved(self, found: tuple[Plan, Plan | None]) -> None:
        best, better = found
        if draft := self.plans.shown:
            bounded = draft.plan.with_proof_of(best)
            self._subject, self.better = bounded, better
            if bounded is not draft.plan:
                self.plans.amend(draft, bounded)


def _is_better(plan: Plan, than: Plan) -> bool:
    return plan.rank < (*than.rank[:-1], than.rank[-1] * (1 - ROUNDING))
