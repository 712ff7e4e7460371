"""The front of trips against km. A click on a point adopts that plan."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtWidgets import QComboBox

from app.services.plans import comparing, planning
from app.window.compare.results import ResultsTab
from app.window.session import BackgroundTask, PlansModel, SearchRunner, TablesModel
from app.window.widgets import Field, colours, hbox, label, method_name, number, value_range
from app.window.widgets.plan_controls import PlanControls
from domain.errors import UserError
from domain.messages import msg, tr
from domain.model import Plan, Problem
from solver.control import Effort, NoPlan, Outcome
from solver.methods import DEFAULT, Extras, Method


class TradeOffTab(ResultsTab):
    def __init__(self, tables: TablesModel, plans: PlansModel, searches: SearchRunner, controls: PlanControls) -> None:
        super().__init__(tables, plans, searches, controls, tr("Find the trade-off"))
        self.outcome: Outcome | None = None
        self._method = DEFAULT
        self.method_box = QComboBox()
        for name in DEFAULT, "pareto":
            self.method_box.addItem(method_name(name), name)
        accent = colours().accent
        self.line = self.plot.plot(pen=pg.mkPen(colours().muted, width=1))
        self.points = pg.ScatterPlotItem(size=15, pen=pg.mkPen(accent, width=2), hoverable=True, hoverSize=20, tip=None)
        self.plot.addItem(self.points)

        hint = label(tr("Fewer trips can mean more km. See the best plan for each number of trips."))
        self.lay_out(hbox((hint, 1), label(tr("Method"), "muted"), self.method_box), tr("duration|Time"))
        self.points.sigClicked.connect(self._clicked)
        for signal in self.plans.changed, self.tasks.busy_changed, self.plot.restyled:
            signal.connect(self._draw)

    def start(self) -> None:
        self._method = self.method_box.currentData()
        method, effort = Method(self._method), Effort(self.time_box.seconds)

        def work(task: BackgroundTask, problem: Problem) -> None:
            try:
                outcome = planning.solve(
                    problem, effort, task.stop, lambda _, s: task.progress(s), method, Extras(front=True)
                )
            except NoPlan as error:
                text = msg("{method}: {reason}", method=method_name(method.name), reason=comparing.refusal(error))
                raise UserError(text) from error
            task.report(outcome)

        self.search(tr("Finding the trade-off"), self.controls.objective, work)

    def clear(self) -> None:
        self.show_report(None)

    def plan_of(self, row: Plan) -> Plan:
        return row

    def adopt(self, row: Plan) -> None:
        assert self.outcome is not None
        self.plans.adopt(row, self.outcome.samples, self._method)

    def show_report(self, outcome: Outcome | None) -> None:
        self.outcome = outcome
        self._draw()

    def _is_adopted(self, plan: Plan) -> bool:
        return self.plans.shown is not None and self.plans.shown.plan is plan

    def _draw(self) -> None:
        front, c = self.outcome.alternatives if self.outcome else (), colours()
        text = tr("Km against trips. Click a point to adopt its plan.")
        if len(front) == 1:
            text = tr("No trade-off was found: the plan with the fewest trips also has the fewest km.")
        elif not front:
            text = tr("Searching…") if self.is_running else tr("Press Find the trade-off.")
        self.show_heading(text, bool(front))
        trips, km = [plan.totals.trips for plan in front], [plan.totals.km for plan in front]
        brushes = [pg.mkBrush(c.accent if self._is_adopted(plan) else c.card) for plan in front]
        self.line.setData(trips, km)
        self.points.setData(x=trips, y=km, brush=brushes or None)
        self.plot.getAxis("bottom").setTicks([[(count, number(count)) for count in trips]])
        across = min(trips, default=0) - 0.5, max(trips, default=0) + 0.5
        self.plot.setRange(xRange=across, yRange=value_range(km), padding=0)
        self.show_rows(front, [], [Field("", lambda plan: tr("Adopted") if self._is_adopted(plan) else "")])

    def _clicked(self, item: Any, points: Any, event: Any) -> None:
        if self.outcome and len(points) and not self._is_adopted(plan := self.outcome.alternatives[points[0].index()]):
            self.adopt(plan)
