"""Runs the engine for the board: a new plan, or a better version of the shown one."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from app.services.plans import planning, stock_planning
from app.window.session import BackgroundTask, Notifier, PlansModel, SearchRunner, TablesModel
from domain.messages import tr
from domain.model import DateRange, Objective, Plan, Problem, Sample, Tables
from domain.stock.projection import Stock
from persistence.database.store import StoredPlan
from solver.control import Effort, Outcome, Report
from solver.methods import Extras


class Planner(QObject):
    began = Signal(object, float)  # the objective, and the seconds that it may take
    sampled = Signal(object)
    sketched = Signal(object)
    ended = Signal()  # whether or not a plan came of it
    made = Signal(object)  # the Problem that the shown plan has just been made for, from nothing

    def __init__(self, tables: TablesModel, plans: PlansModel, searches: SearchRunner, notifier: Notifier) -> None:
        super().__init__(plans)
        self.tables, self.plans, self.searches, self.notifier = tables, plans, searches, notifier
        self.is_running = False
        searches.tasks.busy_changed.connect(self._busy_changed)

    def plan(self, days: DateRange, objective: Objective, seconds: float) -> None:
        self.tables.load(partial(self._plan, days, objective, seconds), [days])

    def _plan(self, days: DateRange, objective: Objective, seconds: float, tables: Tables) -> None:
        load = self.plans.loader()

        def work(task: BackgroundTask, problem: Problem) -> tuple[Outcome, Problem, Plan | None]:
            problem, kept = planning.with_released_locked(problem, tables, load)
            extras = Extras(watch=task.report)
            outcome = planning.solve(problem, Effort(seconds), task.stop, _reporter(task), extras=extras, kept=kept)
            return outcome, problem, kept

        def done(result: tuple[Outcome, Problem, Plan | None]) -> None:
            outcome, problem, kept = result
            self._add(outcome, kept)
            if not kept and problem.stands_alone:
                self.made.emit(problem)
            self.ended.emit()

        self._begin(objective, seconds)
        prepare = partial(planning.make_problem, tables, days, objective)
        self.searches.run(tr("Planning"), prepare, work, self._reported, done)

    def plan_from_stock(self, days: DateRange, objective: Objective, seconds: float) -> None:
        self.tables.load_stock(partial(self._from_stock, days, objective, seconds), days)

    def _from_stock(self, days: DateRange, objective: Objective, seconds: float, tables: Tables) -> None:
        def work(task: BackgroundTask, prepared: tuple[Problem, Stock, Plan | None]) -> tuple[Outcome, Plan | None]:
            outcome = stock_planning.solve(*prepared, Effort(seconds), task.stop, _reporter(task), task.report)
            return outcome, prepared[2]

        def done(result: tuple[Outcome, Plan | None]) -> None:
            outcome, kept = result
            if kept and not outcome.plan.unserved and outcome.plan.litres_by_order == kept.litres_by_order:
                self.is_running = False
                self.notifier.notify(tr("No tank needs more than is released already, so there is no new draft."))
            else:
                self._add(outcome, kept)
            self.ended.emit()

        self._begin(objective, seconds)
        prepare = partial(stock_planning.prepare, tables, days, objective, self.plans.loader())
        self.searches.run(tr("Planning from stock"), prepare, work, self._reported, done)

    def _add(self, outcome: Outcome, kept: Plan | None) -> None:
        tables = self.tables.current
        based_on = max(tables.progress.plans_for(outcome.plan.span)) if kept else None
        settings = replace(tables.settings, objective=outcome.plan.settings.objective)
        changed = None if settings == tables.settings else replace(tables, settings=settings)
        self.is_running = False
        self.plans.add(tr("Plan"), StoredPlan(None, outcome.plan, outcome.samples, based_on=based_on), changed)
        if kept:
            text = tr(
                "The trips of released plan {number} are locked, and the rest is planned round them.", number=based_on
            )
            self.notifier.notify(text)
        elif not outcome.plan.orders:
            self.notifier.notify(tr("Nothing needs delivering: the tanks can wait for a later day."))

    def rework(
        self,
        prepare: Callable[[], tuple[Problem, Plan]],
        objective: Objective,
        is_gentle: bool,
        seconds: float,
        then: Callable[[Outcome], object],
    ) -> None:
        """`prepare` runs off the window's thread."""
        tables, load = self.tables.current, self.plans.loader()

        def work(task: BackgroundTask, prepared: tuple[Problem, Plan]) -> Outcome:
            problem, plan = planning.after_previous_day(*prepared, tables, load)
            effort, watch = Effort(seconds), task.report
            return planning.replan(
                planning.checked(problem), plan, is_gentle, effort, task.stop, _reporter(task), watch
            )

        def done(outcome: Outcome) -> None:
            self.is_running = False
            then(outcome)
            self.ended.emit()

        self._begin(objective, seconds)
        self.searches.run(tr("Replanning") if is_gentle else tr("Improving"), prepare, work, self._reported, done)

    def _begin(self, objective: Objective, seconds: float) -> None:
        self.is_running = True
        self.began.emit(objective, seconds)

    def _reported(self, value: object) -> None:
        self.sampled.emit(value) if isinstance(value, Sample) else self.sketched.emit(value)

    def _busy_changed(self) -> None:
        if self.is_running and not self.searches.tasks.is_searching:
            self.is_running = False
            self.ended.emit()


def _reporter(task: BackgroundTask) -> Report:
    def report(sample: Sample, share: float) -> None:
        task.report(sample)
        task.progress(share)

    return report
