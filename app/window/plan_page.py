"""The screen on which plans are made and read."""

import datetime as dt

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSplitter, QStackedWidget, QVBoxLayout, QWidget

from app.jobs import planning
from app.window import dialogs
from app.window.convergence import ConvergencePlot
from app.window.desk import Desk
from app.window.parts import day_text, label, number, objective_name, panel, qt_date
from app.window.plan_controls import PlanControls
from app.window.plan_result import PlanResult
from app.window.prover import Prover
from app.window.totals_bar import TotalsBar
from app.window.verdict import Verdict
from domain.cautions import cautions
from domain.changes import is_outdated
from domain.model import Objective, Priority
from domain.plan import Plan, Sample
from domain.problem import Problem
from persistence.database.store import PlanEntry
from persistence.workbook.importing import Import
from solver.methods import DEFAULT

CAUTIONS_SHOWN = 3


class PlanPage(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.controls, self.totals = PlanControls(), TotalsBar()
        self.plot, self.result = ConvergencePlot(), PlanResult()
        self.prover = Prover(desk)
        self.verdict = Verdict(self.prover)
        self.result.setCornerWidget(self.verdict)
        self.status, self.warning = label(style="muted"), label(wrap=True)
        self.history = QComboBox()
        self.history.setAccessibleName(self.tr("Stored plans"))
        self.history.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._on_show: Plan | None = None
        self._is_searching = False
        self._lay_out()

        self.controls.plan_button.clicked.connect(self._plan)
        self.controls.stop_button.clicked.connect(desk.stop)
        self.controls.sheets_button.clicked.connect(self.export_sheets)
        self.controls.days_changed.connect(self._describe_orders)
        self.history.activated.connect(self._history_chosen)
        desk.opened.connect(self._opened)
        desk.imported.connect(self._imported)
        desk.tables_changed.connect(self._tables_changed)
        desk.plan_changed.connect(self._show_plan)
        desk.sampled.connect(self._sampled)
        desk.busy_changed.connect(self._busy_changed)
        desk.compiling_changed.connect(self._update_hint)
        self._show_plan()

    def _lay_out(self) -> None:
        line = QHBoxLayout()
        line.addWidget(self.status, 1)
        line.addWidget(self.history)
        notice, plot, hint = QVBoxLayout(), QVBoxLayout(), QVBoxLayout()
        notice.addWidget(self.warning)
        self._notice = panel(notice, "notice", (12, 6))
        plot.addWidget(self.plot)
        self.hint = label(style="muted", wrap=True)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        hint.addWidget(self.hint)
        self._lower = QStackedWidget()
        self._lower.addWidget(panel(hint))
        self._lower.addWidget(self.result)
        self._upper = panel(plot)
        splitter = QSplitter(Qt.Orientation.Vertical)
        splitter.setHandleWidth(8)
        splitter.addWidget(self._upper)
        splitter.addWidget(self._lower)
        splitter.setCollapsible(1, False)
        splitter.setSizes([1000, 2100])

        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(8)
        layout.addWidget(self.controls)
        layout.addLayout(line)
        layout.addWidget(self._notice)
        layout.addWidget(self.totals)
        layout.addWidget(splitter, 1)

    def export_sheets(self) -> None:
        if self.desk.shown:
            name = self.tr("Route sheets {day}.xlsx").format(day=self.desk.shown.plan.first_day)
            if path := dialogs.choose_target(self, self.tr("Export route sheets"), name):
                self.desk.write_sheets(path)

    def _plan(self) -> None:
        controls = self.controls
        self._is_searching = True
        self._show(None)
        self.history.hide()
        self.plot.show_run(controls.objective, (), controls.seconds)
        self.desk.plan(controls.days, controls.objective, controls.seconds)

    def _opened(self) -> None:
        shown, tables = self.desk.shown, self.desk.tables
        planned = (shown.plan.first_day, shown.plan.last_day) if shown else None
        self.controls.choose(planning.likely_days(tables, planned), tables.settings.objective)
        self._describe_orders()

    def _imported(self, result: Import) -> None:
        self.controls.choose(planning.days_of(result.incoming) or self.controls.days, result.merged.settings.objective)

    def _tables_changed(self) -> None:
        self._describe_orders()
        self._update_warning()

    def _busy_changed(self) -> None:
        desk = self.desk
        if self._is_searching and not desk.is_searching:  # refused or cancelled: the last plan comes back
            self._show_plan()
        self.controls.set_state(bool(desk.task) or not desk.store, desk.is_searching, bool(desk.shown))
        self.history.setEnabled(not desk.task)

    def _show_plan(self) -> None:
        shown = self.desk.shown
        self._is_searching = False
        # A plan that has only gained a bound stays as it is on screen, with its selection.
        if not (shown and self._on_show and shown.plan.shifts is self._on_show.shifts and shown.plan.shifts):
            self._show(shown.plan if shown else None)
        if shown:
            self.plot.show_run(
                shown.plan.settings.objective,
                shown.samples,
                bound=None if shown.plan.most_excess is None else shown.plan.bound,
            )
        self.history.clear()
        if shown and shown.number is None:
            self.history.addItem(self.tr("Not stored"))
        for entry in self.desk.plans:
            self.history.addItem(self._entry_text(entry), entry.number)
        self.history.setCurrentIndex(max(0, self.history.findData(shown.number)) if shown and shown.number else 0)
        self.history.setVisible(bool(shown))
        self._describe_orders()

    def _show(self, plan: Plan | None) -> None:
        self._on_show = plan
        self.totals.show_plan(plan)
        self._lower.setCurrentIndex(1 if plan else 0)
        self.result.show_plan(plan)
        for widget in self._upper, self.totals:
            widget.setVisible(plan is not None or self._is_searching)
        self._lower.show()
        self._update_hint()
        self._update_warning()

    def _update_hint(self) -> None:
        if not self._is_searching:
            self.hint.setText(self.tr("No plan yet. Choose the days, and press Plan."))
        elif self.desk.is_compiling:
            self.hint.setText(self.tr("The search begins as soon as the planning engine is ready."))
        else:
            self.hint.setText(self.tr("Starting the search…"))

    def _update_warning(self) -> None:
        plan, lines = self._on_show, []
        if plan and is_outdated(plan, self.desk.tables):
            lines.append(self.tr("The orders, places or tankers have changed since this plan was made. Plan again."))
        notes = cautions(plan) if plan else []
        lines += notes[:CAUTIONS_SHOWN]
        if len(notes) > CAUTIONS_SHOWN:
            lines.append(self.tr("The summary of the route sheets lists the rest."))
        self.warning.setText("\n".join(lines))
        self._notice.setVisible(bool(lines))

    def _describe_orders(self) -> None:
        problem = Problem(self.desk.tables.for_days(*self.controls.days))
        orders = problem.orders
        due = (demand for demand in problem.demands if demand[0].priority is not Priority.OPTIONAL)
        text = self.tr("Order lines: {lines}  ·  Stations: {stations}  ·  Litres due: {litres}").format(
            lines=number(len(orders)),
            stations=number(len({order.station for order in orders})),
            litres=number(sum(min(order.litres for order in demand) for demand in due)),
        )
        self.status.setText(text if orders else self.tr("There are no orders on these days."))

    def _sampled(self, sample: Sample) -> None:
        self._lower.hide()
        self.plot.add(sample)
        objective = self.controls.objective
        self.totals.show_sample(objective, sample)
        value = {Objective.COST: self.tr("cost {value}"), Objective.FUEL: self.tr("{value} l")}
        best = value.get(objective, self.tr("{value} km")).format(value=number(sample.best, 1))
        self.status.setText(self.tr("Best after {seconds} s: {best}").format(seconds=number(sample.seconds), best=best))

    def _entry_text(self, entry: PlanEntry) -> str:
        is_today = entry.made.date() == dt.date.today()
        made = f"{entry.made:%H:%M}" if is_today else QLocale().toString(qt_date(entry.made), "d MMM")
        return self.tr("Plan {number}  ·  {days}  ·  {objective}  ·  {km} km  ·  made {made}").format(
            number=entry.number,
            days=day_text(entry.first_day, entry.last_day),
            objective=objective_name(entry.objective) if entry.method == DEFAULT else entry.method,
            km=number(entry.km),
            made=made,
        )

    def _history_chosen(self) -> None:
        if chosen := self.history.currentData():
            self.desk.show_plan(chosen)
