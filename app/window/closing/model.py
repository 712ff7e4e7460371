"""How the rows of Close the day look. Cells are formatted only when they are seen."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont

from app.window.closing.sheet import ClosingRow, ClosingSheet, Entered
from app.window.widgets import LEFT, RIGHT, Index, colours, number, plan_text, tip
from app.window.widgets.icons import Icon, icon
from app.window.widgets.time_fields import time_of_day
from domain.messages import clock, number_text, tr
from domain.model import ShiftId

STOP, ORDER, PRODUCT, ORDERED, PLANNED, DUE, LITRES, TIME, KM, NOTES = range(10)
ENTERED = {LITRES: Entered.LITRES, TIME: Entered.TIME, KM: Entered.KM, NOTES: Entered.NOTES}
_ROOT, _Role = QModelIndex(), Qt.ItemDataRole


class ClosingModel(QAbstractTableModel):
    edited = Signal()

    def __init__(self, sheet: ClosingSheet) -> None:
        super().__init__()
        self.sheet, self._bold = sheet, QFont()
        self._bold.setBold(True)
        self._headers = (
            *(tr("Shift, trip and stop"), tr("Order"), tr("Product"), tr("Ordered"), tr("Planned"), tr("Due")),
            *(tr("Delivered"), tr("Time"), tr("Odometer km"), tr("Notes")),
        )

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.sheet.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._headers)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal and role in (_Role.DisplayRole, _Role.TextAlignmentRole):
            return self._headers[section] if role == _Role.DisplayRole else _alignment(section)
        return None

    def entered(self, index: Index) -> Entered | None:
        """What is typed in that cell, if anything is."""
        what = ENTERED.get(index.column())
        return what if what in self.sheet.rows[index.row()].planned else None

    def fault(self, index: Index) -> str:
        what = self.entered(index) if index.isValid() else None
        return self.sheet.rows[index.row()].faults.get(what, "") if what else ""

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        if index.column() == STOP and not self.sheet.rows[index.row()].line:
            return flags | Qt.ItemFlag.ItemIsUserCheckable
        return flags | Qt.ItemFlag.ItemIsEditable if self.entered(index) else flags

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        row, column, what, c = self.sheet.rows[index.row()], index.column(), self.entered(index), colours()
        is_wrong, differs = what in row.faults, bool(what and row.differs(what))
        match role:
            case _Role.DisplayRole | _Role.EditRole:
                return self._entry(row, what, role == _Role.EditRole) if what else self._text(row, column)
            case _Role.TextAlignmentRole:
                return _alignment(column)
            case _Role.CheckStateRole if column == STOP and not row.line:
                return Qt.CheckState.Checked if row.shift.shift_id in self.sheet.chosen else Qt.CheckState.Unchecked
            case _Role.FontRole if differs or is_wrong or (column == STOP and not row.line):
                return self._bold
            case _Role.BackgroundRole if differs or is_wrong or not (row.line or what):
                return QColor(c.notice if what else c.window)
            case _Role.ForegroundRole:
                is_chosen = row.shift.shift_id in self.sheet.chosen
                is_muted = not is_chosen or column in (ORDERED, PLANNED, DUE) or (column == NOTES and not row.line)
                return QColor(c.alert if is_wrong else c.muted if is_muted else c.text)
            case _Role.DecorationRole if sign := (Icon.WARNING if is_wrong else _sign(row, what)):
                return icon(sign)
            case _Role.ToolTipRole if text := self.fault(index) or (column in (STOP, ORDER, NOTES) and index.data()):
                return tip(text)
        return None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        row = self.sheet.rows[index.row()]
        if role == _Role.CheckStateRole:
            self.choose(self.sheet.chosen ^ {row.shift.shift_id})
        elif (what := self.entered(index)) and value != self.data(index, _Role.EditRole):
            self.sheet.enter(row, what, value)
            self.choose(self.sheet.chosen)
        return True

    def choose(self, shifts: set[ShiftId]) -> None:
        self.sheet.chosen = shifts
        self.edited.emit()

    def _entry(self, row: ClosingRow, what: Entered, to_edit: bool) -> str:
        value = row.values[what]
        if what in row.faults:
            return self.sheet.typed[row.key, what]
        if value is None or isinstance(value, str):
            return value or ""
        if what is Entered.TIME:
            return time_of_day(value) if to_edit else clock(value)
        return number_text(value, "g") if to_edit else number(value, None)

    def _text(self, row: ClosingRow, column: int) -> str:
        shift, line = row.shift, row.line
        if line is None:
            out = [tr("still out")] * (shift.shift_id in self.sheet.still_out)
            return {
                STOP: plan_text.shift_and_driver(self.sheet.plan, shift),
                NOTES: ", ".join((tr("{km} km planned", km=number(shift.km)), *out)),
            }.get(column, "")
        return {
            STOP: f"     {line.trip}.{line.stop}  {line.station.label}",
            ORDER: line.order.number,
            PRODUCT: line.order.product,
            ORDERED: number(row.ordered) if row.ordered else "",
            PLANNED: number(line.litres),
            DUE: time_of_day(line.start),
        }.get(column, "")


def _alignment(column: int) -> Qt.AlignmentFlag:
    return RIGHT if ORDERED <= column <= KM else LEFT


def _sign(row: ClosingRow, what: Entered | None) -> Icon | None:
    if row.line and what is Entered.LITRES:
        if row.litres < min(row.line.litres, row.line.order.litres):
            return Icon.PART_DELIVERED if row.litres else Icon.FAILED
        return Icon.DELIVERED if row.stored else None
    if row.line and what is Entered.TIME and row.litres:
        return Icon.LATE if float(row.values[what] or 0) > row.line.order.window(row.shift.date)[1] + 0.5 else None
    return None
