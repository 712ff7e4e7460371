"""What the two comparisons share: a plot above a table of plans, of which one can be adopted."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QBoxLayout, QSplitter, QWidget

from app.services.plans import planning
from app.window.session import BackgroundTask, PlansModel, SearchRunner, TablesModel
from app.window.widgets import (
    LEFT,
    STRETCH,
    Field,
    RowModel,
    button,
    hbox,
    in_currency,
    label,
    number,
    panel,
    plain_table,
    restyle,
    vbox,
)
from app.window.widgets.charts import chart
from app.window.widgets.plan_controls import PlanControls, TimeBox
from domain.messages import tr
from domain.model import Objective, Plan, Problem, Tables


class ResultsTab(QWidget):
    """It works on the days that are chosen on the Plan screen."""

    adopted = Signal()

    def __init__(
        self, tables: TablesModel, plans: PlansModel, searches: SearchRunner, controls: PlanControls, start: str
    ) -> None:
        super().__init__()
        self.tables, self.plans, self.searches, self.controls = tables, plans, searches, controls
        self.tasks = searches.tasks
        self.plot, self.heading = chart(), label()
        self.model, self.table = RowModel(), plain_table()
        self.table.setModel(self.model)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.time_box = TimeBox("compare_seconds", 5)
        self.start_button, self.stop_button = button(start, primary=True), button(tr("Stop"))
        self.adopt_button = button(tr("Adopt this plan"))
        self.is_running = False
        self.choices = QWidget()

        self.start_button.clicked.connect(self._start)
        self.stop_button.clicked.connect(self.tasks.stop)
        self.adopt_button.clicked.connect(self._adopt_and_show)
        self.table.doubleClicked.connect(self.adopt_button.click)
        self.table.selectionModel().selectionChanged.connect(self._update_buttons)
        self.tasks.busy_changed.connect(self._busy_changed)
        self.tables.changed.connect(self._tables_changed)

    def lay_out(self, choices: QBoxLayout, time_caption: str) -> None:
        choices.setContentsMargins(0, 0, 0, 0)
        self.choices.setLayout(choices)
        running = label(time_caption, "muted"), self.time_box, self.start_button, self.stop_button
        actions = hbox(*running, STRETCH, self.adopt_button)
        splitter = QSplitter(Qt.Orientation.Vertical)
        splitter.addWidget(panel(vbox(self.heading, self.plot), "", (0, 0)))
        splitter.addWidget(self.table)
        splitter.setSizes([1400, 1000])
        vbox(self.choices, actions, (splitter, 1), on=self, spacing=10, margins=(12, 10, 12, 6))
        self.clear()

    def start(self) -> None:
        raise NotImplementedError

    def show_report(self, report: Any) -> None:
        raise NotImplementedError

    def clear(self) -> None:
        raise NotImplementedError

    def plan_of(self, row: Any) -> Plan | None:
        raise NotImplementedError

    def adopt(self, row: Any) -> None:
        raise NotImplementedError

    def search(self, title: str, objective: Objective | None, work: Callable[[BackgroundTask, Problem], None]) -> None:
        days = self.controls.days

        def begin(tables: Tables) -> None:
            self.searches.run(title, lambda: planning.make_problem(tables, days, objective), work, self.show_report)

        self.tables.load(begin, [days])

    def show_heading(self, text: str, has_plot: bool) -> None:
        """With no plot, the text stands in its place."""
        self.heading.setText(text)
        self.heading.setAlignment(LEFT if has_plot else Qt.AlignmentFlag.AlignCenter)
        restyle(self.heading, "" if has_plot else "muted")
        self.plot.setVisible(has_plot)

    def show_rows(self, rows: Any, before: list[Field], after: list[Field]) -> None:
        def figure(header: str, value: Callable[[Plan], float], decimals: int = 0) -> Field:
            return Field(header, lambda row: number(value(p), decimals) if (p := self.plan_of(row)) else "", True)

        figures = [
            figure(tr("Not served"), lambda plan: len(plan.unserved)),
            figure(tr("Km"), lambda plan: plan.totals.km, 1),
            figure(tr("Trips"), lambda plan: plan.totals.trips),
            figure(tr("Shifts") if self.tables.current.crews else tr("Tankers"), lambda plan: plan.totals.shifts),
            figure(tr("Fuel, l"), lambda plan: plan.totals.fuel_litres),
            figure(tr("CO₂, kg"), lambda plan: plan.totals.co2_kg),
            figure(in_currency(tr("Cost"), self.tables.current.settings.currency), lambda plan: plan.totals.cost),
        ]
        self.model.show(rows, [*before, *figures, *after])
        self.table.resizeColumnsToContents()
        self._update_buttons()

    def _selected(self) -> Any:
        rows = self.table.selectionModel().selectedRows()
        return self.model.rows[rows[0].row()] if rows else None

    def _tables_changed(self) -> None:
        """Its plans are for other data. Another's change ends no comparison: a plan adopted then shows as stale."""
        if not self.tables.is_arriving:
            self.clear()

    def _start(self) -> None:
        self.clear()
        self.is_running = True
        self.start()

    def _adopt_and_show(self) -> None:
        self.adopt(self._selected())
        self.adopted.emit()

    def _busy_changed(self) -> None:
        self.is_running = self.is_running and self.tasks.is_busy
        self._update_buttons()

    def _update_buttons(self) -> None:
        is_idle, row = not self.tasks.is_busy, self._selected()
        for widget in self.choices, self.time_box, self.start_button:
            widget.setEnabled(is_idle)
        self.stop_button.setEnabled(self.is_running)
        self.adopt_button.setEnabled(is_idle and row is not None and self.plan_of(row) is not None)
