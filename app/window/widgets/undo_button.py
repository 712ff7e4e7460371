"""Undo and Redo as curved arrows, which take half the room of the words."""

from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPaintEvent, QPen
from PySide6.QtWidgets import QPushButton

from app.window.widgets.theme import colours


class UndoButton(QPushButton):
    def __init__(self, is_redo: bool = False) -> None:
        super().__init__()
        self._is_redo = is_redo

    def sizeHint(self) -> QSize:
        side = super().sizeHint().height()
        return QSize(side, side)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        arrow = QPainterPath(QPointF(-6, -2.5))
        arrow.lineTo(2, -2.5)
        arrow.arcTo(-2.25, -2.5, 8.5, 8.5, 90, -180)
        arrow.lineTo(-2, 6)
        arrow.addPolygon([QPointF(-2.5, -6), QPointF(-6, -2.5), QPointF(-2.5, 1)])
        ink, scale = QColor(colours().text if self.isEnabled() else colours().edge), self.height() / 30
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(self.width() / 2, self.height() / 2)
            painter.scale(-scale if self._is_redo else scale, scale)
            painter.strokePath(arrow, QPen(ink, 1.6, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin))
