"""Adding, editing, duplicating, deleting and exporting rows."""

import datetime as dt
import itertools
import re
from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QModelIndex, QObject, Signal
from PySide6.QtWidgets import QWidget

from app.services.storage.databases import counted
from app.services.tables import dependants
from app.window.session import TablesModel
from app.window.tables.editable_rows import EditableRows
from app.window.tables.editors.row_form import RowForm
from app.window.tables.row_names import new_row, one_row
from app.window.widgets import dialogs
from domain.errors import UserError
from domain.messages import tr
from domain.model import Tables
from persistence.tables.columns import (
    CREWS,
    DELIVERIES,
    DISTANCES,
    HISTORY,
    ORDERS,
    SUPPLY,
    TANKERS,
    TANKS,
)
from persistence.tables.table import Column, Table

_NAMED = 5


def export(parent: QWidget, model: TablesModel, table: Table, tables: Tables) -> None:
    title = tr("Export {table}", table=str(table.title))
    if path := dialogs.choose_target(parent, title, f"{table.title!s}.xlsx"):
        model.export(path, tables, only=table)


class RowCommands(QObject):
    added = Signal()

    def __init__(self, page: EditableRows) -> None:
        super().__init__(page)
        self.page, self.table, self.tables = page, page.table, page.tables
        self._kept: dict[str, Any] = {}  # from one new row to the next

    def add(self) -> None:
        given = {field: day for field, day in self._kept.items() if day >= dt.date.today()}
        depots = self.page.current.depots
        if self.table is TANKERS and len(depots) == 1:
            given["depot"] = depots[0].code
        self._open(None, given | self.page.first_values())

    def edit(self) -> None:
        self._open(self._selected())

    def edit_at(self, index: QModelIndex) -> None:
        listing = self.page.model.rows
        if not (self.page.tasks.is_busy or self.tables.is_read_only):
            self._open(listing[index.row()], only=listing.fields[index.column()].column)

    def duplicate(self) -> None:
        values = {column.field: getattr(self._selected(), column.field) for column in self.table.columns}
        if self.table in (DISTANCES, SUPPLY, CREWS):
            del values[self.table.key[1]]
        elif self.table is TANKS or self.table in HISTORY:
            del values["name" if self.table is TANKS else "litres"]
        elif self.table is DELIVERIES:
            del values["order_date"]  # which follows from the order that is chosen
        elif not self.table.is_grouped:
            field = self.table.key[0]
            values[field] = _next_code(values[field], {getattr(row, field) for row in self.page.model.rows.stored})
        self._open(None, values)

    def delete(self) -> None:
        listing, rows, before = self.page.model.rows, self.page.view.selected_rows(), self.page.current
        names = ", ".join(dependants.name_of(self.table, listing[row]) for row in rows[:_NAMED])
        what = counted(self.table.field, len(rows)) if len(rows) > 1 else one_row(self.table, names)
        try:
            removal = dependants.remove_rows(before, self.table, listing.order[rows])
        except UserError as error:
            heading = tr("Cannot delete {what}: other data depends on it.", what=what)
            dialogs.FaultsDialog(self.page, heading, error.faults).open()
            return
        listed = [names + (", …" if len(rows) > _NAMED else "")] if len(rows) > 1 else []
        question = "\n\n".join([tr("Delete {what}?", what=what), *listed, *map(str, removal.consequences)])
        if dialogs.confirm(self.page, question, tr("Delete")):
            self.page.save(tr("Delete {what}", what=what), removal.tables, before)
            self.page.notifier.notify(tr("Deleted {what}. Ctrl+Z undoes this.", what=what))

    def _selected(self) -> Any:
        return self.page.model.rows[self.page.view.selected_rows().item(0)]

    def _open(self, row: Any, given: Mapping[str, Any] = {}, only: Column | None = None) -> None:
        ((row, given),), before = self.page.edits([(row, given)]), self.page.current

        def saved(tables: Tables, made: Any) -> None:
            if made is not row:
                what = one_row(self.table, dependants.name_of(self.table, made))
                step = tr("Add {what}", what=what) if row is None else tr("Change {what}", what=what)
                self.page.save(step, tables, before)
            if row is None:
                self._kept = {"date": made.date} if self.table is ORDERS else {}
                self.added.emit()
            self.page.view.setFocus()

        heading = new_row(self.table)
        if row is not None:
            heading = tr("Edit {what}", what=one_row(self.table, dependants.name_of(self.table, row)))
        form = RowForm(self.page, heading, before, self.table, row, given, only)
        form.saved.connect(saved)
        form.open()


def _next_code(code: str, taken: set[str]) -> str:
    """T07 is followed by T08. Any other code gets a number, since Petrol 96 is no copy of Petrol 95."""
    match = re.fullmatch(r"(\S*?)(\d{1,15})", code)
    stem, digits = match.groups() if match else (f"{code}-", "1")
    return next(new for n in itertools.count(int(digits) + 1) if (new := f"{stem}{n:0{len(digits)}}") not in taken)
