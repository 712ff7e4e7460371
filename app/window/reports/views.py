"""Shows one report: its headline figures and notes, two charts, and a table."""

import datetime as dt
from collections.abc import Sequence
from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QComboBox, QSplitter, QTabBar, QWidget

from app.window.reports.bars import BarCard, BarGroup
from app.window.reports.formats import figure_text
from app.window.reports.table import ReportModel
from app.window.widgets import FLUSH, add_to, hbox, label, panel, plain_table, tip, vbox
from app.window.widgets.formats import date_text
from domain.messages import Message, msg, sentences, tr, tr_n
from domain.reports import figures
from domain.reports.figures import LITRES, METRICS, TOPICS, Dimension, Precision
from domain.reports.report import DaysReport

MOST_PERIODS = 31
_HEADLINES = (
    *LITRES, figures.FAILED, figures.TRIPS, figures.KM, figures.COST, figures.UNIT_COST, figures.FILL, figures.ON_TIME,
)  # fmt: skip


class ReportViews(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.report: DaysReport | None = None
        self.figures = {metric: label("0", "strong") for metric in _HEADLINES}
        self.captions = {metric: label(str(metric.title), "muted") for metric in _HEADLINES}
        self.notes = label(wrap=True)
        self.tabs, self.topics, self.metric_box = QTabBar(), QTabBar(), QComboBox()
        self.litres_chart, self.other_chart = BarCard(legend=LITRES), BarCard(self.metric_box)
        self.model, self.table = ReportModel(), plain_table()
        self._lay_out()
        self.tabs.currentChanged.connect(self._show_dimension)
        self.topics.currentChanged.connect(self._show_table)
        self.metric_box.activated.connect(self._show_charts)

    @property
    def dimension(self) -> Dimension:
        return list(Dimension)[self.tabs.currentIndex()]

    def show_report(self, report: DaysReport, more_notes: Sequence[Message]) -> None:
        self.report = report
        for metric, figure in self.figures.items():
            self.captions[metric].setText(report.title(metric))
            figure.setText(figure_text(metric, report.total) or "–")
        if timed := round(report.total["timed"]):
            caption = tr_n("On time, of {count:,} stop", "On time, of {count:,} stops", timed)
            self.captions[figures.ON_TIME].setText(caption)
        notes = [*report.notes, *more_notes]
        if report.is_empty:
            notes.append(msg("Nothing was ordered, planned or delivered on these days."))
        self.notes.setText(str(sentences(*notes)))
        self._notice.setVisible(bool(notes))
        self._show_dimension()

    def _lay_out(self) -> None:
        self.metric_box.setAccessibleName(tr("The figure in this chart"))
        self.metric_box.setMaxVisibleItems(len(METRICS))
        self.metric_box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        by = tr("By day"), tr("By tanker"), tr("By driver"), tr("By station"), tr("By product"), tr("By depot")
        for tabs, names in (self.tabs, by), (self.topics, map(str, TOPICS)):
            tabs.setDrawBase(False)
            tabs.setExpanding(False)
            for name in names:
                tabs.addTab(name)
        self.table.setModel(self.model)
        self.table.horizontalHeader().setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        self.table.setSortingEnabled(True)
        self.table.horizontalHeader().setSortIndicatorShown(False)  # it would cover the end of a figure's title
        row = hbox(spacing=4)
        for metric in _HEADLINES:
            pair = self.captions[metric], self.figures[metric]
            for widget in pair:
                widget.setToolTip(tip(str(metric.definition)))
            add_to(row, *[(None, 1)] * bool(row.count()), vbox(*pair, spacing=0))
        self.headlines, self._notice = panel(row), panel(hbox(self.notes), "notice", (12, 5))
        self.headlines.setMinimumWidth(1)  # long figures must not widen the window
        parts = QSplitter(Qt.Orientation.Vertical)
        parts.addWidget(panel(hbox((self.litres_chart, 1), (self.other_chart, 1)), "", (0, 0)))
        parts.addWidget(panel(vbox(self.topics, self.table, spacing=0), margins=(4, 4)))
        parts.setCollapsible(1, False)
        parts.setHandleWidth(6)
        parts.setSizes([4000, 5300])
        vbox(self.headlines, self._notice, self.tabs, (parts, 1), on=self, spacing=6, margins=FLUSH)

    def _show_dimension(self) -> None:
        if self.report is None:
            return
        chosen = METRICS[self.metric_box.currentData()] if self.metric_box.count() else figures.UNIT_COST
        self.metric_box.clear()
        for at, metric in enumerate(METRICS):
            if metric.applies_to(self.dimension) and metric not in LITRES:
                self.metric_box.addItem(self.report.title(metric) + ", %" * (metric.precision is Precision.SHARE), at)
        chosen = chosen if chosen.applies_to(self.dimension) else figures.UNIT_COST
        self.metric_box.setCurrentIndex(self.metric_box.findData(METRICS.index(chosen)))
        self._show_table()
        self._show_charts()

    def _show_table(self) -> None:
        """It stays sorted by the same figure, for as long as that is shown."""
        if self.report is None:
            return
        header, model = self.table.horizontalHeader(), self.model
        shown = [each for each in list(TOPICS.values())[self.topics.currentIndex()] if each.applies_to(self.dimension)]
        metric, order = model.sorted_by, header.sortIndicatorOrder()
        model.show_report(self.report, self.dimension, shown)
        if metric and metric in shown:
            self.table.sortByColumn(1 + shown.index(metric), order)
        else:
            self.table.sortByColumn(0, Qt.SortOrder.AscendingOrder if metric else order)
        font = self.table.font()
        font.setBold(True)
        width = QFontMetrics(font).horizontalAdvance
        for at, field in enumerate(model.fields):
            texts = f"▼ {field.header}", *map(field.text, model.rows[:400])
            header.resizeSection(at, min(300, max(map(width, texts)) + 20))

    def _show_charts(self) -> None:
        if self.report is None:
            return
        dimension, period = self.dimension, ""
        if dimension is Dimension.DAY:
            unit, rows = self.report.periods(MOST_PERIODS)
            first, last = self.report.days
            period, pattern = {
                "day": (tr("By day"), "ddd d" if len(rows) <= 7 else "d MMM"),
                "week": (tr("By week"), "d MMM"),
                "month": (tr("By month"), "MMM" if first.year == last.year else "MMM yyyy"),
                "year": (tr("By year"), "yyyy"),
            }[unit.template]
            names = (date_text(cast(dt.date, row.key), pattern) for row in rows)
            groups = [BarGroup(name, name, row.sums) for name, row in zip(names, rows, strict=True)]
        else:
            rows = self.report.rows[dimension]
            groups = [BarGroup(str(row.key or tr("none")), row.label(dimension), row.sums) for row in rows]
        self.litres_chart.show_groups(groups, LITRES, period)
        self.other_chart.show_groups(groups, [METRICS[self.metric_box.currentData()]], period)
