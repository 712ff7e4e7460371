"""Several methods or objectives on the same orders: their curves on one plot, and their plans in a table."""

import math

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLabel

from app.services.plans.comparing import Contender, Result, compare
from app.window.compare.parameters import ChangedParameters, ParametersDialog
from app.window.compare.results import ResultsTab
from app.window.session import BackgroundTask, PlansModel, SearchRunner, TablesModel
from app.window.widgets import (
    STRETCH,
    Field,
    button,
    hbox,
    label,
    measure_name,
    method_name,
    number,
    objective_name,
    value_range,
)
from app.window.widgets.plan_controls import PlanControls
from domain.messages import tr
from domain.model import Objective, Plan, Problem, Sample
from solver.methods import DEFAULT, NAMES, Method

# Okabe and Ito's colours, which stay distinct with colour blindness. A curve also carries its number.
_COLOURS = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"
_NAMES = 3  # columns before the figures
_DASHES = Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotLine


class MethodsTab(ResultsTab):
    def __init__(self, tables: TablesModel, plans: PlansModel, searches: SearchRunner, controls: PlanControls) -> None:
        super().__init__(tables, plans, searches, controls, tr("verb|Compare"))
        self.method_boxes = {name: QCheckBox(method_name(name)) for name in NAMES}
        self.objective_boxes = {objective: QCheckBox(objective_name(objective)) for objective in Objective}
        self.method_boxes[DEFAULT].setChecked(True)
        self.parameters_button = button(tr("Parameters…"))
        self.changes: ChangedParameters = {}
        self.contenders: list[Contender] = []
        self.results: list[Result] = []
        self.curves: list[list[Sample]] = []
        self.refusals: dict[int, QLabel] = {}  # by row

        grid = QGridLayout()
        grid.setHorizontalSpacing(16)
        rows = (tr("Methods"), self.method_boxes.values()), (tr("Objectives"), self.objective_boxes.values())
        for row, (caption, boxes) in enumerate(rows):
            grid.addWidget(label(caption, "muted"), row, 0)
            for column, box in enumerate(boxes, 1):
                grid.addWidget(box, row, column)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.horizontalHeader().sectionResized.connect(self._fit_refusals)
        grid.addWidget(self.parameters_button, 1, len(self.objective_boxes) + 1)
        self.lay_out(hbox(grid, STRETCH), tr("Time for each"))
        self.parameters_button.clicked.connect(self._edit_parameters)

    def showEvent(self, event: object) -> None:
        self._tick_defaults()

    def start(self) -> None:
        self._tick_defaults()
        methods = [
            Method(name, self.changes.get(name, {})) for name, box in self.method_boxes.items() if box.isChecked()
        ]
        objectives = [objective for objective, box in self.objective_boxes.items() if box.isChecked()]
        contenders = self.contenders = [Contender(method, objective) for objective in objectives for method in methods]
        self.curves, seconds = [[] for _ in contenders], self.time_box.seconds

        def work(task: BackgroundTask, problem: Problem) -> None:
            def report(turn: int, sample: Sample, share: float) -> None:
                task.report((turn, sample))
                task.progress((turn + share) / len(contenders))

            for result in compare(problem, contenders, seconds, task.stop, report):
                task.report(result)

        self.search(tr("Comparing"), None, work)

    def clear(self) -> None:
        self.contenders, self.results, self.curves = [], [], []
        self._draw()
        self._list()

    def plan_of(self, row: Result) -> Plan | None:
        return row.outcome.plan if row.outcome else None

    def adopt(self, row: Result) -> None:
        assert row.outcome is not None
        self.plans.adopt(row.outcome.plan, row.outcome.samples, row.contender.method.name)

    def _tick_defaults(self) -> None:
        if not any(box.isChecked() for box in self.objective_boxes.values()):
            self.objective_boxes[self.controls.objective].setChecked(True)
        if not any(box.isChecked() for box in self.method_boxes.values()):
            self.method_boxes[DEFAULT].setChecked(True)

    def show_report(self, report: Result | tuple[int, Sample]) -> None:
        if isinstance(report, Result):
            self.results = [*self.results, report]
            self._list()
        elif not math.isnan(report[1].best):
            self.curves[report[0]].append(report[1])
            self._draw()

    def _draw(self) -> None:
        """Cost, km and fuel have no common scale, so a mix of them is shown as each curve's way to its own end."""
        currency = self.tables.current.settings.currency
        measures = {measure_name(contender.objective, currency) for contender in self.contenders}
        what = measures.pop() if len(measures) == 1 else tr("Per cent above each run's latest plan")
        heading = tr("{what} against seconds of search", what=what)
        hint = tr("Tick what to compare, and press Compare.")
        self.show_heading(heading if self.contenders else hint, bool(self.contenders))
        self.plot.clear()
        settled: list[float] = []
        for turn, samples in enumerate(self.curves):
            samples = samples[:: 1 + len(samples) // 300] + samples[-1:]
            values = [(s.best / (samples[-1].best or 1) - 1) * 100 if len(measures) > 1 else s.best for s in samples]
            seconds, colour = [sample.seconds for sample in samples], _COLOURS[turn % len(_COLOURS)]
            pen = pg.mkPen(colour, width=2, style=_DASHES[turn // len(_COLOURS) % len(_DASHES)])
            self.plot.plot(seconds, values, pen=pen, antialias=True)
            if samples:
                self._mark_end(seconds[-1], values[-1], turn)
            settled += values[min(len(values) // 10, 3) :]
        self.plot.setRange(xRange=(0, self.time_box.seconds * 1.06), yRange=value_range(settled), padding=0)

    def _mark_end(self, seconds: float, value: float, turn: int) -> None:
        colour = _COLOURS[turn % len(_COLOURS)]
        self.plot.plot([seconds], [value], symbol="o", symbolSize=7, symbolBrush=colour, symbolPen=None)
        text = pg.TextItem(str(turn + 1), colour, anchor=(-0.1, (0.5, 1.1, -0.1)[turn % 3]))
        text.setPos(seconds, value)
        self.plot.addItem(text)

    def _list(self) -> None:
        def turn(result: Result) -> int:
            return next(at for at, each in enumerate(self.results) if each is result)

        before = [
            Field("", lambda r: str(turn(r) + 1), colour=lambda r: _COLOURS[turn(r) % len(_COLOURS)]),
            Field(tr("Method"), lambda r: method_name(r.contender.method.name)),
            Field(tr("Objective"), lambda r: objective_name(r.contender.objective)),
        ]
        after = [Field(tr("Seconds"), lambda r: number(r.seconds, 1), True), Field("", lambda r: "")]
        self.refusals = {}
        self.table.clearSpans()
        self.show_rows(self.results, before, after)
        for row, result in enumerate(self.results):
            if result.refusal:  # in place of the figures, since it may name a dozen rules
                self.refusals[row] = label(str(result.refusal), "muted", wrap=True)
                self.refusals[row].setContentsMargins(12, 4, 4, 4)
                self.table.setSpan(row, _NAMES, 1, self.model.columnCount() - _NAMES)
                self.table.setIndexWidget(self.model.index(row, _NAMES), self.refusals[row])
        self._fit_refusals()

    def _fit_refusals(self) -> None:
        for row, text in self.refusals.items():
            width = sum(map(self.table.columnWidth, range(_NAMES, self.model.columnCount())))
            least = self.table.verticalHeader().defaultSectionSize()
            self.table.setRowHeight(row, max(least, text.heightForWidth(width - 8)))

    def _edit_parameters(self) -> None:
        dialog = ParametersDialog(self, self.changes)
        if dialog.exec():
            self.changes = dialog.changes()
        dialog.deleteLater()
