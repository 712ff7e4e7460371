"""The screen for one of the stored tables."""

import datetime as dt
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from app.window import dialogs
from app.window.desk import Desk
from app.window.parts import button, day_text, label, number, objective_name, panel, plain_table
from app.window.row_model import Field, RowModel
from domain.progress import Progress
from domain.releasing import without_orders
from persistence.tables.cells import Number
from persistence.tables.columns import DISTANCES, ORDERS, SETTINGS, TANKERS
from persistence.tables.table import Column, Table

WIDEST_COLUMN = 320


class TablePage(QWidget):
    def __init__(self, desk: Desk, table: Table) -> None:
        super().__init__()
        self.desk, self.table = desk, table
        self.model, self.view = RowModel(), plain_table()
        self.view.setModel(self.model)
        self.note = label(style="muted", wrap=True)
        self.remove_button = button(self.tr("Remove selected…"))
        self._is_stale = True

        top = QHBoxLayout()
        top.addWidget(label(self.tr(table.name), "title"), 1)
        top.addWidget(self.remove_button)
        if table not in (ORDERS, TANKERS):  # other rows refer to the rest
            self.remove_button.hide()
        card = QVBoxLayout()
        card.addWidget(self.view)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(top)
        layout.addWidget(self.note)
        layout.addWidget(panel(card, margins=(6, 4)), 1)

        desk.tables_changed.connect(self._tables_changed)
        desk.plan_changed.connect(self._tables_changed if table is SETTINGS else self._update_button)
        desk.busy_changed.connect(self._update_button)
        self.view.selectionModel().selectionChanged.connect(self._update_button)
        self.remove_button.clicked.connect(self._remove)

    def showEvent(self, event: object) -> None:
        if self._is_stale:
            self._fill()

    def _tables_changed(self) -> None:
        self._is_stale = True
        if self.isVisible():
            self._fill()

    def _fill(self) -> None:
        self._is_stale = False
        tables = self.desk.tables
        rows = [tables.settings] if self.table is SETTINGS else getattr(tables, self.table.field)
        fields = []
        for column in self.table.columns:
            # A column that no row uses would only push the others off the screen.
            shown = self.table is DISTANCES or self.table.is_required(column) or not rows
            if shown or any(self.table.cell(row, column) is not None for row in rows):
                text = partial(self._text, column)
                fields.append(Field(self.tr(column.header), text, isinstance(column.kind, Number), column.help))
            if self.table is ORDERS and column.field == "station":
                names = {station.code: station.name for station in tables.stations}
                fields += [Field(self.tr("Name"), partial(_name, names))] if any(names.values()) else []
        if self.table is ORDERS and tables.progress != Progress():
            fields.insert(0, Field(self.tr("State"), lambda order: self.tr(tables.progress.state(order).value)))
        self.model.show(rows, fields)
        self.view.resizeColumnsToContents()
        for at in range(len(fields)):
            self.view.setColumnWidth(at, min(self.view.columnWidth(at) + 4, WIDEST_COLUMN))
        self.note.setText(self._note(len(rows)))
        self._update_button()

    def _text(self, column: Column, row: Any) -> str:
        cell = self.table.cell(row, column)
        if column.field == "objective":
            return objective_name(row.objective)
        if isinstance(cell, dt.date):
            return day_text(cell)
        if isinstance(cell, int | float):
            return number(cell, 1 if self.table is DISTANCES else None)
        return cell or ""

    def _note(self, count: int) -> str:
        how = self.tr("To add or change rows, import a workbook.")
        if self.table is SETTINGS:
            return self.tr("To change these, import a workbook with a Settings sheet.")
        if self.table is DISTANCES:
            settings = self.desk.tables.settings
            how = self.tr("Where there is none, a plan takes the straight line × {factor}, at {speed} km/h.").format(
                factor=number(settings.detour_factor, None), speed=number(settings.average_speed, None)
            )
        return (self.tr("Rows: {count}.").format(count=number(count)) if count else self.tr("None yet.")) + " " + how

    def _update_button(self) -> None:
        self.remove_button.setEnabled(self.view.selectionModel().hasSelection() and not self.desk.task)

    def _remove(self) -> None:
        rows = [self.model.rows[index.row()] for index in self.view.selectionModel().selectedRows()]
        names = ", ".join(" ".join(self.table.key_of(row)) for row in rows[:8]) + (", …" if len(rows) > 8 else "")
        question = self.tr("Remove the selected rows ({count})?\n\n{names}\n\nPlans already made keep them.")
        if dialogs.confirm(self, question.format(count=len(rows), names=names), self.tr("Remove")):
            tables = self.desk.tables
            fleet = replace(tables, tankers=tuple(tanker for tanker in tables.tankers if tanker not in rows))
            self.desk.change(self.tr("Remove rows"), without_orders(tables, rows) if self.table is ORDERS else fleet)


def _name(names: dict[str, str], order: Any) -> str:
    return names[order.station]
