"""Runs the engine for the board: a new plan, or a better version of the shown one."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from app.services import planning
from app.window.session.session import Desk
from app.window.session.tasks import Task
from domain.messages import tr
from domain.model.hours import DateRange
from domain.model.plan import Plan, Sample
from domain.model.problem import Problem
from domain.model.settings import Objective
from persistence.database.store import StoredPlan
from solver.control import Effort, Outcome, Report
from solver.methods import Extras


class Planner(QObject):
    began = Signal(object, float)  # the objective, and the seconds that it may take
    sampled = Signal(object)
    sketched = Signal(object)
    ended = Signal()  # whether or not a plan came of it
    made = Signal(object)  # the Problem that the shown plan has just been made for, from nothing

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.desk = desk
        self.is_running = False
        desk.busy_changed.connect(self._busy_changed)

    def plan(self, days: DateRange, objective: Objective, seconds: float) -> None:
        desk, load = self.desk, self.desk.loader()
        tables = desk.tables

        def work(task: Task, problem: Problem) -> tuple[Outcome, Problem, Plan | None]:
            problem, kept = planning.with_released_locked(problem, tables, load)
            extras = Extras(watch=task.announced.emit)
            outcome = planning.solve(problem, Effort(seconds), task.stop, _reporter(task), extras=extras, kept=kept)
            return outcome, problem, kept

        def done(result: tuple[Outcome, Problem, Plan | None]) -> None:
            outcome, problem, kept = result
            based_on = max(tables.progress.plans_for(outcome.plan.span)) if kept else None
            settings = replace(tables.settings, objective=objective)
            stored = StoredPlan(None, outcome.plan, outcome.samples, based_on=based_on)
            self.is_running = False
            desk.add(tr("Plan"), stored, None if settings == tables.settings else replace(tables, settings=settings))
            if kept:
                text = tr("The trips of released plan {number} are locked, and the rest is planned round them.")
                desk.told.emit(text.format(number=based_on))
            elif problem.stands_alone:
                self.made.emit(problem)
            self.ended.emit()

        self._begin(objective, seconds)
        desk.search(tr("Planning"), days, objective, work, self._heard, done)

    def rework(
        self,
        prepare: Callable[[], tuple[Problem, Plan]],
        objective: Objective,
        is_gentle: bool,
        seconds: float,
        then: Callable[[Outcome], object],
    ) -> None:
        """`prepare` runs off the window's thread."""
        tables, load = self.desk.tables, self.desk.loader()

        def work(task: Task) -> Outcome:
            problem, plan = planning.after_previous_day(*prepare(), tables, load)
            self.desk.await_engine(task)
            effort, watch = Effort(seconds), task.announced.emit
            return planning.replan(
                planning.checked(problem), plan, is_gentle, effort, task.stop, _reporter(task), watch
            )

        def done(outcome: Outcome) -> None:
            self.is_running = False
            then(outcome)
            self.ended.emit()

        self._begin(objective, seconds)
        self.desk.run_engine(tr("Replanning") if is_gentle else tr("Improving"), work, self._heard, done)

    def _begin(self, objective: Objective, seconds: float) -> None:
        self.is_running = True
        self.began.emit(objective, seconds)

    def _heard(self, news: object) -> None:
        (self.sampled if isinstance(news, Sample) else self.sketched).emit(news)

    def _busy_changed(self) -> None:
        if self.is_running and not self.desk.task:
            self.is_running = False
            self.ended.emit()


def _reporter(task: Task) -> Report:
    def report(sample: Sample, share: float) -> None:
        task.announced.emit(sample)
        task.progressed.emit(share)

    return report
