"""Draws a cell, and opens an editor in it."""

from collections.abc import Callable

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPen
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QComboBox,
    QLineEdit,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from app.window.tables.editors.cell_editors import Editor
from app.window.tables.grid.model import GridModel
from app.window.widgets import LEFT, RIGHT, Index, colours
from persistence.tables.table import Column

PADDING = 8
ENTER = Qt.Key.Key_Return, Qt.Key.Key_Enter
_LEAVING = *ENTER, Qt.Key.Key_Tab, Qt.Key.Key_Backtab


class CellDelegate(QStyledItemDelegate):
    typed = Signal(object, object, bool)  # the index, its new cell, and whether that is for every selected cell

    def __init__(self, view: QAbstractItemView, model: GridModel, editor_for: Callable[[Column], Editor]) -> None:
        super().__init__(view)
        self._view, self._model, self._editor_for = view, model, editor_for
        self._editor: Editor | None = None
        self._is_filled = self._is_for_all = False

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        c, box, metrics = colours(), option.rect, option.fontMetrics
        field, value = self._model.rows.fields[index.column()], self._model.value(index)
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(box, QColor(c.selection))
        painter.setPen(QColor(c.line if c.is_dark else c.window))
        painter.setOpacity(0.5 if c.is_dark else 1.0)
        painter.drawLine(box.topRight(), box.bottomRight())
        painter.setOpacity(1.0)
        room = box.adjusted(PADDING, 0, -PADDING, 0)
        own = getattr(c, field.colour(value) or ("text" if field.column else "muted"))
        for text, colour in (field.text(value).replace("\n", " "), own), (field.aside(value), c.muted):
            if text and room.width() > PADDING * 2:
                painter.setPen(QColor(colour))
                fitted = metrics.elidedText(text, Qt.TextElideMode.ElideRight, room.width())
                painter.drawText(room, RIGHT if field.is_figure else LEFT, fitted)
                room.setLeft(room.left() + metrics.horizontalAdvance(text) + PADDING)
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(QPen(QColor(c.accent), 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRect(QRectF(box).adjusted(1, 1, -1, -1))
        painter.restore()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        column = self._model.rows.fields[index.column()].column
        assert column is not None
        self._editor, self._is_filled, self._is_for_all = self._editor_for(column), False, False
        widget: QWidget = self._editor.widget
        widget.setParent(parent)
        if (
            isinstance(widget, QComboBox | QLineEdit)
            and (completer := widget.completer())
            and (popup := completer.popup())
        ):
            popup.installEventFilter(self)
        return widget

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        """A drop-down needs more room than a short code has."""
        box, room = QRect(option.rect), self._view.viewport().width()
        if isinstance(editor, QComboBox):
            longest = max((len(editor.itemText(at)) for at in range(min(editor.count(), 50))), default=0)
            box.setWidth(max(box.width(), min(longest, 36) * option.fontMetrics.averageCharWidth() + 56))
            box.moveRight(min(box.right(), room - 1))
        elif isinstance(editor, QLineEdit) and editor.completer():
            box.setWidth(max(box.width(), 36 * option.fontMetrics.averageCharWidth()))
            box.moveRight(min(box.right(), room - 1))
        editor.setGeometry(box)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """Only once: Qt asks again whenever the model changes, which would lose what has been typed."""
        if self._editor and not self._is_filled:
            self._is_filled = True
            self._editor.begin(self._model.value(index))
            if isinstance(editor, QComboBox) and (line := editor.lineEdit()):
                line.selectAll()

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if self._editor and (self._editor.is_changed or self._is_for_all):
            self.typed.emit(index, self._editor.cell(), self._is_for_all)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        is_key = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress
        if isinstance(watched, QAbstractItemView):
            # The list of suggestions would keep Enter and Tab for itself, so that each had to be pressed twice.
            if not (is_key and isinstance(event, QKeyEvent) and event.key() in _LEAVING and self._editor):
                return False
            if watched.selectionModel().hasSelection() and isinstance(self._editor.widget, QComboBox):
                self._editor.widget.setEditText(watched.currentIndex().data())
            watched.hide()
            QApplication.sendEvent(self._editor.widget, event)
            return True
        if is_key and isinstance(event, QKeyEvent):
            self._is_for_all = event.key() in ENTER and bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
        return super().eventFilter(watched, event)
