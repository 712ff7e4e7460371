"""Buttons that draw their own sign, since not every font has one for it."""

from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainterPath, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QPushButton, QWidget

from app.window.widgets.painting import antialiased, draw_box, round_pen
from app.window.widgets.theme import colours

PLUS = (QLineF(-1, 0, 1, 0), QLineF(0, -1, 0, 1))
MINUS = PLUS[:1]
CORNERS = tuple(QLineF(x, y, a * x, b * y) for x in (-1, 1) for y in (-1, 1) for a, b in ((0.4, 1), (1, 0.4)))


class ZoomButton(QAbstractButton):
    def __init__(self, parent: QWidget, sign: tuple[QLineF, ...], name: str, size: QSize) -> None:
        super().__init__(parent)
        half = min(5, size.height() / 5)
        self._lines = [QLineF(line.p1() * half, line.p2() * half) for line in sign]
        self.setToolTip(name)
        self.setAccessibleName(name)
        self.setFixedSize(size)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)

    def paintEvent(self, event: QPaintEvent) -> None:
        c, box = colours(), QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5)
        border = QColor(c.accent if self.underMouse() and self.isEnabled() else c.line)
        with antialiased(self) as painter:
            draw_box(painter, box, 5, c.selection if self.isDown() else c.card, border)
            painter.translate(box.center())
            painter.setPen(round_pen(c.text if self.isEnabled() else c.line, 1.5))
            painter.drawLines(self._lines)


class UndoButton(QPushButton):
    """A curved arrow, which takes half the room of the word."""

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
        colour, scale = colours().text if self.isEnabled() else colours().edge, self.height() / 30
        with antialiased(self) as painter:
            painter.translate(self.width() / 2, self.height() / 2)
            painter.scale(-scale if self._is_redo else scale, scale)
            painter.strokePath(arrow, round_pen(colour, 1.6))
