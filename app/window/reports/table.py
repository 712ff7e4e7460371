"""The table of a report. Any column sorts it, and the total stays at the top."""

import datetime as dt
from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont

from app.window.reports.formats import figure_text
from app.window.widgets import Field, Index, RowModel, day_text, tip
from domain.messages import tr
from domain.reports.figures import PLANNED, SHARING, Dimension, Metric
from domain.reports.report import DaysReport, ReportRow, in_natural_order


class ReportModel(RowModel):
    def __init__(self) -> None:
        super().__init__()
        self._metrics: Sequence[Metric] = ()
        self._natural: Sequence[ReportRow] = ()
        self._arrow = 0, ""
        self.sorted_by: Metric | None = None

    def show_report(self, report: DaysReport, dimension: Dimension, metrics: Sequence[Metric]) -> None:
        total = ReportRow("", "", report.total)

        def name(row: ReportRow) -> str:
            if row is total:
                return tr("Total")
            return day_text(row.key) if isinstance(row.key, dt.date) else row.label(dimension)

        def text(metric: Metric, row: ReportRow) -> str:
            return figure_text(metric, row.sums, dimension)

        sharing = "" if dimension in (Dimension.DAY, Dimension.TANKER, Dimension.DRIVER) else str(SHARING)
        fields = [Field(str(dimension.noun), name, help=sharing and tip(sharing))]
        fields += (Field(report.title(each), partial(text, each), True, tip(str(each.definition))) for each in metrics)
        if dimension is Dimension.DAY and PLANNED in metrics:
            fields.append(Field(tr("Plan"), lambda row: row.name))
        self._metrics, self._natural = metrics, report.rows[dimension]
        self.show([total, *self._natural], fields)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Blanks come last either way."""
        is_reversed, rows = order == Qt.SortOrder.DescendingOrder, list(self._natural)
        self.sorted_by = self._metrics[column - 1] if 0 < column <= len(self._metrics) else None
        if self.sorted_by:
            values = [(self.sorted_by.of(row.sums), row) for row in rows]
            values.sort(key=lambda each: (each[0] is None, (each[0] or 0) * (-1 if is_reversed else 1)))
            rows = [row for _, row in values]
        elif column > 0:
            rows.sort(key=lambda row: in_natural_order(row.name), reverse=is_reversed)
        elif is_reversed:
            rows.reverse()
        self._arrow = column, "▼" if is_reversed else "▲"
        self.show([*self.rows[:1], *rows], self.fields)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        value, (column, arrow) = super().headerData(section, orientation, role), self._arrow
        if value and role == Qt.ItemDataRole.DisplayRole and section == column:
            return f"{arrow} {value}" if self.fields[section].is_figure else f"{value} {arrow}"
        return value

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.FontRole and index.row() == 0:
            font = QFont()
            font.setBold(True)
            return font
        return super().data(index, role)
