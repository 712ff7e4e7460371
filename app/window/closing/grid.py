"""The keys of Close the day, which are a spreadsheet's: typing replaces, and Enter, Tab and the arrows move on."""

from PySide6.QtCore import QEvent, QModelIndex, QObject, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPen
from PySide6.QtWidgets import (
    QAbstractItemView,
    QLineEdit,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from app.window.closing.model import KM, LITRES, NOTES, STOP, TIME, ClosingModel
from app.window.widgets import Index, colours
from domain.messages import tr

_ENTER, _TABS = (Qt.Key.Key_Return, Qt.Key.Key_Enter), (Qt.Key.Key_Tab, Qt.Key.Key_Backtab)
_SIDEWAYS = Qt.Key.Key_Left, Qt.Key.Key_Right
_LETTERS = 30, 12, 13, 9, 9, 7, 11, 15, 13  # the width of each column but the last


class _ClosingDelegate(QStyledItemDelegate):
    def __init__(self, grid: "ClosingGrid") -> None:
        super().__init__(grid)
        self.grid = grid

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        """The style sheet would leave the background out. An outline marks the cursor, and hides no colour."""
        if colour := index.data(Qt.ItemDataRole.BackgroundRole):
            painter.fillRect(option.rect, colour)
        option.state &= ~(QStyle.StateFlag.State_Selected | QStyle.StateFlag.State_HasFocus)
        super().paint(painter, option, index)
        if index == self.grid.currentIndex():
            painter.save()
            painter.setPen(QPen(QColor(colours().accent), 2))
            painter.drawRect(option.rect.adjusted(1, 1, -1, -1))
            painter.restore()

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if isinstance(editor, QLineEdit) and isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            sideways = _SIDEWAYS if self.grid.is_replacing else ()
            if event.key() in (*_ENTER, *_TABS, Qt.Key.Key_Up, Qt.Key.Key_Down, *sideways):
                self.commitData.emit(editor)
                self.closeEditor.emit(editor)
                if not self.grid.cells.fault(self.grid.currentIndex()):
                    self.grid.keyPressEvent(event)
                return True
        return super().eventFilter(editor, event)


class ClosingGrid(QTableView):
    def __init__(self, model: ClosingModel) -> None:
        super().__init__()
        self.cells, self.is_replacing = model, False
        self.setModel(model)
        self.setItemDelegate(_ClosingDelegate(self))
        self.setAccessibleName(tr("Deliveries"))
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        triggers = QAbstractItemView.EditTrigger
        self.setEditTriggers(triggers.AnyKeyPressed | triggers.EditKeyPressed | triggers.DoubleClicked)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setStretchLastSection(True)
        for column, letters in enumerate(_LETTERS):
            least = self.horizontalHeader().sectionSizeHint(column)
            self.setColumnWidth(column, max(least, letters * self.fontMetrics().horizontalAdvance("0") + 6))
        model.edited.connect(self.viewport().update)
        self.doubleClicked.connect(lambda: setattr(self, "is_replacing", False))

    def go_to(self, row: int, column: int) -> None:
        self.setCurrentIndex(self.cells.index(row, column))
        self.setFocus()

    def finish_typing(self) -> None:
        if editor := self.indexWidget(self.currentIndex()):
            self.commitData(editor)
            self.closeEditor(editor, QStyledItemDelegate.EndEditHint.NoHint)

    def focusNextPrevChild(self, is_next: bool) -> bool:
        return self._step_across(1 if is_next else -1) or super(QAbstractItemView, self).focusNextPrevChild(is_next)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, here, modifiers = event.key(), self.currentIndex(), event.modifiers()
        if not here.isValid() or (key in _ENTER and modifiers & Qt.KeyboardModifier.ControlModifier):
            event.ignore()
        elif key in _ENTER:
            self._step_down(here, -1 if modifiers & Qt.KeyboardModifier.ShiftModifier else 1)
        elif key in _TABS:
            self._step_across(1 if key == Qt.Key.Key_Tab else -1)
        elif key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.cells.setData(here, "")
        elif key == Qt.Key.Key_Space:
            self.cells.setData(here.siblingAtColumn(STOP), None, Qt.ItemDataRole.CheckStateRole)
        else:
            self.is_replacing = key != Qt.Key.Key_F2
            super().keyPressEvent(event)

    def keyboardSearch(self, search: str) -> None:
        """A figure typed into a cell that takes none must not send the cursor elsewhere."""

    def _step_down(self, here: QModelIndex, step: int) -> None:
        """To the next cell of the column that takes anything."""
        column = here.column() if here.column() >= LITRES else LITRES
        for row in range(here.row() + step, self.cells.rowCount() if step > 0 else -1, step):
            if self.cells.entered(self.cells.index(row, column)):
                return self.go_to(row, column)

    def _step_across(self, step: int) -> bool:
        here, width = self.currentIndex(), self.cells.columnCount()
        for at in range(
            here.row() * width + here.column() + step, self.cells.rowCount() * width if step > 0 else -1, step
        ):
            if at % width in (LITRES, TIME, KM, NOTES) and self.cells.entered(self.cells.index(*divmod(at, width))):
                self.go_to(*divmod(at, width))
                return True
        return False
