"""A list in which each entry has a heading and a few words, and may point at a part of the plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QPoint, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QFont, QPainter, QPaintEvent
from PySide6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from app.window.widgets import Index, colours, tip
from app.window.widgets.icons import Icon, paint_icon
from domain.editing.plan_refs import PlanRef

_ROOT = QModelIndex()
_PAD = 6


@dataclass(frozen=True)
class Note:
    heading: str
    text: str
    ref: PlanRef | None
    figure: str = ""
    sign: Icon | None = None


class _NoteModel(QAbstractListModel):
    notes: Sequence[Note] = ()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.notes)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        note = self.notes[index.row()]
        if role == Qt.ItemDataRole.ToolTipRole:
            return tip(note.heading, note.text)
        return f"{note.heading}: {note.text}" if role == Qt.ItemDataRole.DisplayRole else None


class _NoteDelegate(QStyledItemDelegate):
    def __init__(self, view: "NoteList") -> None:
        super().__init__(view)
        self.view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(10, (1 + self.view.lines) * self.view.fontMetrics().height() + _PAD + 2)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        c, note, metrics = colours(), self.view.notes[index.row()], self.view.fontMetrics()
        box, line = QRectF(option.rect), metrics.height()
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(box, QColor(c.selection))
        painter.fillRect(QRectF(box.left(), box.bottom() - 1, box.width(), 1), QColor(c.line))
        box.adjust(_PAD, _PAD / 2, -_PAD, 0)
        heading = QRectF(box.left(), box.top(), box.width(), line)
        if note.sign:
            paint_icon(painter, note.sign, QRectF(box.left(), box.top() + 1, line - 2, line - 2))
            heading.setLeft(box.left() + line + 2)
        painter.setPen(QColor(c.muted))
        length = int(box.width() * (0.85 * self.view.lines + 0.1))
        text = metrics.elidedText(note.text, Qt.TextElideMode.ElideRight, length)
        painter.drawText(box.adjusted(0, line, 0, -_PAD / 2), Qt.TextFlag.TextWordWrap, text)
        painter.setPen(QColor(c.text))
        painter.drawText(heading, Qt.AlignmentFlag.AlignRight, note.figure)
        font = QFont(painter.font())
        font.setWeight(QFont.Weight.DemiBold)
        painter.setFont(font)
        room = int(heading.width()) - metrics.horizontalAdvance(note.figure + "  ")
        painter.drawText(heading, painter.fontMetrics().elidedText(note.heading, Qt.TextElideMode.ElideRight, room))
        painter.restore()


class NoteList(QListView):
    picked = Signal(object)
    menu_wanted = Signal(object)

    def __init__(self, lines: int) -> None:
        super().__init__()
        self._model, self.lines, self.when_empty = _NoteModel(self), lines, ""
        self._is_selecting = False
        self.setModel(self._model)
        self.setItemDelegate(_NoteDelegate(self))
        self.setUniformItemSizes(True)
        self.setVerticalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.selectionModel().currentChanged.connect(self._current_changed)

    @property
    def notes(self) -> Sequence[Note]:
        return self._model.notes

    def show_notes(self, notes: Sequence[Note], when_empty: str) -> None:
        self.when_empty = when_empty
        if notes != self.notes:
            scrolled = self.verticalScrollBar().value()
            self._model.beginResetModel()
            self._model.notes = notes
            self._model.endResetModel()
            self.verticalScrollBar().setValue(scrolled)
        self.viewport().update()

    def select(self, ref: PlanRef | None) -> bool:
        """True if it lists that part of the plan."""
        current = self.currentIndex()
        if not (current.isValid() and self.notes[current.row()].ref == ref):
            self._is_selecting = True
            self.setCurrentIndex(self._index(ref))
            self._is_selecting = False
        return self.currentIndex().isValid()

    def ref_at(self, position: QPoint) -> PlanRef | None:
        index = self.indexAt(position)
        return self.notes[index.row()].ref if index.isValid() else None

    def point_of(self, ref: PlanRef) -> QPoint:
        return self.visualRect(self._index(ref)).center()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.notes:
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(colours().muted))
                box = self.viewport().rect().adjusted(16, 0, -16, 0)
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.when_empty)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_wanted.emit(event.globalPos())

    def _index(self, ref: PlanRef | None) -> QModelIndex:
        return self._model.index(next((n for n, note in enumerate(self.notes) if ref and note.ref == ref), -1))

    def _current_changed(self, index: QModelIndex) -> None:
        if index.isValid() and not self._is_selecting and (ref := self.notes[index.row()].ref):
            self.picked.emit(ref)
