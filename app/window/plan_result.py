"""A plan in full: its shifts, the chosen shift's trips, and the orders left out."""

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QAbstractItemView, QHBoxLayout, QHeaderView, QSplitter, QTabWidget, QWidget

from app.window.parts import day_text, number, plain_table
from app.window.row_model import Field, RowModel
from app.window.shift_view import ShiftView
from domain.hours import clock
from domain.plan import Plan

ROWS_MEASURED, REASONS_WRAPPED = 20, 40  # measuring more would hold the window up


class PlanResult(QTabWidget):
    def __init__(self) -> None:
        super().__init__()
        self.shifts, self.shift_list, self.shift_view = RowModel(), plain_table(), ShiftView()
        self.shift_list.setModel(self.shifts)
        self.shift_list.horizontalHeader().setResizeContentsPrecision(ROWS_MEASURED)
        self.shift_list.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.shift_list.selectionModel().currentRowChanged.connect(self._shift_chosen)
        self._splitter = QSplitter()
        self._splitter.setHandleWidth(10)
        self._splitter.setChildrenCollapsible(False)
        self._splitter.addWidget(self.shift_list)
        self._splitter.addWidget(self.shift_view)
        self._splitter.setStretchFactor(1, 1)
        self.addTab(_padded(self._splitter), "")

        self.unserved, self.unserved_list = RowModel(), plain_table()
        self.unserved_list.setModel(self.unserved)
        self.unserved_list.setWordWrap(True)
        self.unserved_list.horizontalHeader().setStretchLastSection(True)
        rows = self.unserved_list.verticalHeader()
        rows.setDefaultSectionSize(2 * self.fontMetrics().height() + 10)
        rows.setMinimumSectionSize(rows.defaultSectionSize())
        self.addTab(_padded(self.unserved_list), "")
        self.currentChanged.connect(self._tab_chosen)

    def show_plan(self, plan: Plan | None) -> None:
        shifts, unserved = (plan.shifts, plan.unserved) if plan else ((), ())
        self.setTabText(0, self.tr("Shifts ({count})").format(count=len(shifts)))
        self.setTabText(1, self.tr("Not served ({count})").format(count=len(unserved)))
        several_days = plan is not None and plan.first_day != plan.last_day
        self.shift_view.show_shift(None)
        self.shifts.show(shifts, self._shift_fields(several_days, any(s.tanker.driver for s in shifts)))
        self.shift_list.resizeColumnsToContents()
        width = self.shift_list.horizontalHeader().length() + 22
        self._splitter.setSizes([width, max(self._splitter.width() - width, width)])
        self.shift_list.selectRow(0)

        self.unserved_list.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.unserved.show(unserved, self._unserved_fields(several_days))
        self.setCurrentIndex(0)
        self.setCurrentIndex(1 if unserved and not shifts else 0)

    def _tab_chosen(self, index: int) -> None:
        view = self.unserved_list
        for at in range(self.unserved.columnCount() - 1 if index else 0):
            view.resizeColumnToContents(at)
            view.setColumnWidth(at, min(view.columnWidth(at) + 12, 240))
        if index and len(self.unserved.rows) <= REASONS_WRAPPED:
            view.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)

    def _shift_fields(self, several_days: bool, has_drivers: bool) -> list[Field]:
        return [
            *([Field(self.tr("Day"), lambda shift: day_text(shift.date))] if several_days else []),
            Field(self.tr("Tanker"), lambda shift: shift.tanker.code),
            *([Field(self.tr("Driver"), lambda shift: shift.tanker.driver)] if has_drivers else []),
            Field(self.tr("Hours"), lambda shift: f"{clock(shift.start)}–{clock(shift.end)}"),
            Field(self.tr("Trips"), lambda shift: number(len(shift.trips)), is_figure=True),
            Field(self.tr("Km"), lambda shift: number(shift.km), is_figure=True),
            Field(self.tr("Cost"), lambda shift: number(shift.cost), is_figure=True),
        ]

    def _unserved_fields(self, several_days: bool) -> list[Field]:
        return [
            *([Field(self.tr("Day"), lambda entry: day_text(entry.order.date))] if several_days else []),
            Field(self.tr("Order"), lambda entry: entry.order.number),
            Field(self.tr("Station"), lambda entry: entry.station.label),
            Field(self.tr("Product"), lambda entry: entry.order.product),
            Field(self.tr("Litres left"), lambda entry: number(entry.litres), is_figure=True),
            Field(self.tr("Priority"), lambda entry: self.tr(entry.order.priority.value)),
            Field(self.tr("Why, and what to do"), lambda entry: entry.reason),
        ]

    def _shift_chosen(self, index: QModelIndex) -> None:
        self.shift_view.show_shift(self.shifts.rows[index.row()] if index.isValid() else None)


def _padded(widget: QWidget) -> QWidget:
    page = QWidget()
    layout = QHBoxLayout(page)
    layout.setContentsMargins(6, 4, 6, 4)
    layout.addWidget(widget)
    return page
