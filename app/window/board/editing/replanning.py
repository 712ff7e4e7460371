"""Improving the shown plan, replanning it during the day, and rush orders."""

import datetime as dt
import itertools
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from app.window.board.editing.replan_dialog import ReplanDialog
from app.window.board.state import clock
from app.window.board.state.board_model import Baseline, BoardModel
from app.window.board.state.planner import Planner
from app.window.tables.editors.row_form import RowForm
from app.window.widgets import action, plan_text
from app.window.widgets.plan_controls import PlanControls
from domain.editing import locking
from domain.editing.plan_refs import PlanRef
from domain.editing.selection import stop_at
from domain.lifecycle.differences import changed_shifts
from domain.messages import tr, tr_n
from domain.model import Order, Plan, Priority, Problem, Tables
from persistence.tables.columns import ORDERS
from solver.control import Outcome


class ReplanActions(QObject):
    finished = Signal()  # and there are changes to look at

    def __init__(self, board: BoardModel, planner: Planner, controls: PlanControls, page: QWidget) -> None:
        super().__init__(page)
        self.board, self.planner, self.controls, self.page = board, planner, controls, page
        self.tables, self.plans, self.tasks = board.tables, board.plans, board.tasks
        self.improve = action(self, tr("&Improve"), self._improve, "F6")
        self.replan = action(self, tr("&Replan…"), self.ask, "F7")
        self.rush_order = action(self, tr("R&ush order…"), lambda: self.tables.load(self._add_rush_order), "Ctrl+R")
        board.changed.connect(self.update)
        self.tasks.busy_changed.connect(self.update)
        self.update()

    def update(self) -> None:
        is_on = self.board.is_editable and self.page.isVisible()
        for each in self.improve, self.replan, self.rush_order:
            each.setEnabled(is_on)

    def _improve(self) -> None:
        review, objective = self.board.review, self.controls.objective

        def prepare() -> tuple[Problem, Plan]:
            problem = review.problem.with_objective(objective)
            return problem, replace(review.current, settings=problem.settings)

        self._run(tr("Improve"), prepare, is_gentle=False)

    def ask(self, moment: dt.datetime | None = None) -> None:
        with self.board.showing_refusals():
            dialog = ReplanDialog(self.page, self.board.review.current, moment)
            dialog.accepted.connect(lambda: self._replan(dialog.moment, dialog.wants_search))
            dialog.open()

    def _replan(self, now: dt.datetime | None, wants_search: bool) -> None:
        review = self.board.review

        def prepare() -> tuple[Problem, Plan]:
            plan = locking.as_of(review.problem, review.current, now, review.current.locks.out_of_service, review.done)
            return review.problem.with_locks(plan.locks), plan

        if not wants_search:
            self.plans.edit(tr("Keep the trips that have begun"), prepare()[1])
        else:
            self._run(tr("Replan from {time}", time=f"{now:%H:%M}") if now else tr("Replan"), prepare)

    def _run(self, text: str, prepare: Callable[[], tuple[Problem, Plan]], is_gentle: bool = True) -> None:
        review = self.board.review

        def done(outcome: Outcome) -> None:
            before, after = review.plan, outcome.plan
            self.plans.edit(text, after, outcome.samples or None)
            if not (self.plans.shown and self.plans.shown.stored.based_on and self.board.baseline):
                self.board.compare_with(Baseline(tr("the last search began"), before))
            self._report(before, after)

        objective = review.plan.settings.objective if is_gentle else self.controls.objective
        self.planner.rework(prepare, objective, is_gentle, self.controls.seconds, done)

    def _report(self, before: Plan, after: Plan) -> None:
        is_baseline = self.board.baseline is not None and self.board.baseline.plan is before
        changed = self.board.changed_shifts if is_baseline else changed_shifts(before, after)
        codes = sorted({shift_id.tanker for shift_id in changed})
        if codes:
            change = plan_text.change(before, after, self.board.currency)
            many = tr_n("{count} tanker", "{count} tankers", len(codes))
            names = codes if len(codes) <= 6 else many
            text = tr("Changed the work of {tankers}: {change}.", tankers=names, change=change)
            self.finished.emit()
        else:
            text = tr("No trip was changed: nothing better was found.")
        if after.unserved:
            text += " " + tr("Order lines still not served: {count}.", count=len(after.unserved))
        self.board.notify(text, len(after.unserved) > len(before.unserved))

    def _add_rush_order(self, tables: Tables) -> None:
        plan = self.board.plan
        assert plan is not None
        taken = {order.number for order in tables.orders}
        stop = stop_at(plan, self.board.ref) if self.board.ref else None
        given = {
            "number": next(name for count in itertools.count(1) if (name := f"RUSH-{count}") not in taken),
            "date": min(max(clock.now().date(), plan.first_day), plan.last_day),
            "priority": Priority.URGENT,
            **({"station": stop.station.code} if stop else {}),
        }

        def added(after: Tables, order: Order) -> None:
            self.tables.change(tr("Add order {order}", order=order.label), after, based_on=tables)
            if order.is_within(plan.span) and order in self.tables.current.orders:
                self.board.update_plan()
                self.board.select(PlanRef(order=order.key))
                self.ask()

        form = RowForm(self.page, tr("Rush order"), tables, ORDERS, None, given)
        form.saved.connect(added)
        form.open()
