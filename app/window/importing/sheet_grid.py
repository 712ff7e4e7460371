"""The sheet as it is in the file, under what each column was taken for. Cells can be retyped, and rows skipped."""

import datetime as dt
from bisect import bisect_left
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPoint, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QFont, QPainter
from PySide6.QtWidgets import QMenu, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from app.window.widgets import LEFT, Index, colours, number, tip
from domain.messages import tr
from persistence.importing.layouts import grid
from persistence.importing.layouts.choices import Choices
from persistence.importing.layouts.columns.product_columns import product_name
from persistence.importing.layouts.layout import Layout
from persistence.importing.layouts.roles import PRODUCT_LITRES, role_named, roles_of
from persistence.importing.records.rows import SheetReading
from persistence.tables.name_matching import NameIndex

_ROOT = QModelIndex()
_DataRole = Qt.ItemDataRole
WIDEST, COLUMNS_MEASURED = 240, 40


class _SheetModel(QAbstractTableModel):
    fixed = Signal(int, int, str)

    def __init__(self, reading: SheetReading, choices: Choices) -> None:
        super().__init__()
        self.numbers, self._width = list(reading.sheet.rows), grid.width_of(reading.sheet)
        self.show(reading, choices)

    def show(self, reading: SheetReading, choices: Choices) -> None:
        self.reading, self.choices = reading, choices
        self._faults = {
            (fault.row, fault.column): fault.message.without_options() for fault in reversed(reading.faults)
        }
        self.asked = {f.column: f.message.without_options() for f in reading.faults if f.question == "column"}
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, max(0, self._width - 1))

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.numbers)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._width

    def is_skipped(self, row: int) -> bool:
        return (self.reading.source, row) in self.choices.skipped

    def role_at(self, column: int) -> str:
        return grid.cell_at(self.reading.layout.roles, column) or ""

    def flags(self, index: Index) -> Qt.ItemFlag:
        is_data = self.role_at(index.column()) and self.numbers[index.row()] > self.reading.layout.header_row
        return super().flags(index) | (Qt.ItemFlag.ItemIsEditable if is_data else Qt.ItemFlag.NoItemFlags)

    def data(self, index: Index, role: int = _DataRole.DisplayRole) -> Any:
        reading, row, column = self.reading, self.numbers[index.row()], index.column()
        fix = self.choices.fixes.get((reading.source, row, column))
        if role in (_DataRole.DisplayRole, _DataRole.EditRole):
            return _text(grid.cell_at(reading.sheet.rows[row], column)) if fix is None else fix
        fault = self._faults.get((row, column)) or self._faults.get((row, None))
        fault = fault or (self.asked.get(column) if row >= reading.layout.header_row else None)
        is_header = reading.layout.first_header_row <= row <= reading.layout.header_row
        if role == _DataRole.BackgroundRole and (fault or fix is not None):
            colour = QColor(colours().alert if fault else colours().good)
            colour.setAlpha(55)
            return colour
        if role == _DataRole.ForegroundRole and not is_header:
            is_used = self.role_at(column) or column in self.asked
            is_read = is_used and row > reading.layout.header_row and row not in reading.passed_over
            return None if is_read and not self.is_skipped(row) else QColor(colours().muted)
        if role == _DataRole.FontRole and (is_header or self.is_skipped(row) or row in reading.passed_over):
            font = QFont()
            font.setBold(is_header)
            font.setStrikeOut(not is_header)
            return font
        if role == _DataRole.ToolTipRole and (fault or row in reading.passed_over):
            return tip(fault or tr("Not read, being {what}.", what=reading.passed_over[row]))
        return None

    def setData(self, index: Index, value: Any, role: int = _DataRole.EditRole) -> bool:
        if value != self.data(index):
            self.fixed.emit(self.numbers[index.row()], index.column(), str(value))
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DataRole.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return str(self.numbers[section]) if role == _DataRole.DisplayRole else None
        layout, name = self.reading.layout, self.role_at(section)
        if role == _DataRole.DisplayRole:
            if section in self.asked:
                return tr("What is it? ▾")
            if not name:
                return tr("not read ▾") if layout.table else grid.column_letter(section)
            own = role_named(layout.table, name)
            unit = layout.units[section] or (getattr(own.kind, "unit", "l") if own.measure else "")
            is_said = unit in ("", "°", *(words := own.header.lower().split())) or (unit == "l" and "litres" in words)
            return f"{own.title}{'' if is_said else f' ({unit})'} ▾"
        if role == _DataRole.ToolTipRole:
            return tr("Click to say what this column holds")
        return LEFT if role == _DataRole.TextAlignmentRole else None


class _BackgroundDelegate(QStyledItemDelegate):
    """The style sheet would leave a cell's own background out."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        if tint := index.data(_DataRole.BackgroundRole):
            painter.fillRect(option.rect, tint)


class SheetGrid(QTableView):
    layout_chosen = Signal(object)
    fixed = Signal(int, int, str)
    skip_chosen = Signal(list, bool)

    def __init__(self) -> None:
        super().__init__()
        self.cells: _SheetModel | None = None
        self._known: NameIndex | None = None
        self.setWordWrap(False)
        self.setItemDelegate(_BackgroundDelegate(self))
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.verticalHeader().setResizeContentsPrecision(1)
        header = self.horizontalHeader()
        header.setObjectName("roles")
        header.setHighlightSections(False)
        header.setResizeContentsPrecision(30)
        header.sectionPressed.disconnect()
        header.sectionClicked.connect(self._offer_roles)

    def show_reading(self, reading: SheetReading, known: NameIndex, choices: Choices) -> None:
        self._known = known
        if self.cells and self.cells.reading.sheet is reading.sheet:
            self.cells.show(reading, choices)
            self.viewport().update()
        else:
            self.cells = _SheetModel(reading, choices)
            self.cells.fixed.connect(self.fixed)
            self.setModel(self.cells)
        for column in range(min(self.cells.columnCount(), COLUMNS_MEASURED)):
            self.resizeColumnToContents(column)
            self.setColumnWidth(column, min(self.columnWidth(column) + 10, WIDEST))

    def go_to(self, row: int | None, column: int | None) -> None:
        if self.cells and row:
            self.setCurrentIndex(self.cells.index(bisect_left(self.cells.numbers, row), column or 0))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        cells = self.cells
        if cells and (rows := sorted({cells.numbers[index.row()] for index in self.selectedIndexes()})):
            are_skipped = all(map(cells.is_skipped, rows))
            menu = self._menu()
            text = tr("Read these rows again") if are_skipped else tr("Skip these rows")
            menu.addAction(text, lambda: self.skip_chosen.emit(rows, not are_skipped))
            menu.popup(event.globalPos())

    def _menu(self) -> QMenu:
        menu = QMenu(self)
        menu.aboutToHide.connect(menu.deleteLater)
        return menu

    def _offer_roles(self, column: int) -> None:
        if not (self.cells and self._known and self.cells.reading.layout.table):
            return
        layout, menu, name = self.cells.reading.layout, self._menu(), self.cells.role_at(column)

        def add(to: QMenu, text: str, is_current: bool, chosen: Layout) -> None:
            entry = to.addAction(text.replace("&", "&&"), lambda: self.layout_chosen.emit(chosen))
            entry.setCheckable(True)
            entry.setChecked(is_current)

        def add_role(to: QMenu, text: str, role: str) -> None:
            add(to, text, role == name, layout.with_role(column, role))

        measure = role_named(layout.table, name).measure if name else None
        for unit in measure.units if measure else ():
            add(menu, tr("In {unit}", unit=unit), unit == layout.units[column], layout.with_unit(column, unit))
        menu.addSeparator()
        add(menu, tr("Do not read"), not (name or column in self.cells.asked), layout.with_role(column, ""))
        if layout.table == "Orders" and "product" not in layout.roles:
            new = product_name(grid.headers(self.cells.reading.sheet, layout.header_row, 1)[column])
            if new and not self._known.products.find(new) and (not name or measure):
                chosen = layout.with_role(column, PRODUCT_LITRES + new, is_new=True)
                add(menu, tr("Litres of a new product, “{name}”", name=new), column in layout.new_products, chosen)
            if self._known.products.names:
                products = menu.addMenu(tr("Litres of one product"))
                for product in self._known.products.names:
                    add_role(products, product, PRODUCT_LITRES + product)
        menu.addSeparator()
        for role in roles_of(layout.table).values():
            add_role(menu, str(role.title), role.name)
        header = self.horizontalHeader()
        menu.popup(header.mapToGlobal(QPoint(header.sectionViewportPosition(column), header.height())))


def _text(cell: Any) -> str:
    value = grid.value_of(cell)
    if isinstance(value, dt.timedelta):
        return "{:02.0f}:{:02.0f}".format(*divmod(value.total_seconds() // 60, 60))
    if isinstance(value, dt.time):
        return f"{value:%H:%M}"
    if isinstance(value, float) and not value.is_integer():
        return number(value, None)
    return " ".join(grid.shown(cell).split())
