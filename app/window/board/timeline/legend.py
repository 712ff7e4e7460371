"""The strip under the rows: what the shapes mean, and the zoom buttons."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QHBoxLayout, QWidget

from app.window.board.timeline import shapes
from app.window.widgets.controls import LEFT
from app.window.widgets.theme import colours
from domain.messages import tr


class ZoomButton(QAbstractButton):
    def __init__(self, name: str, is_plus: bool) -> None:
        super().__init__()
        self._is_plus = is_plus
        self.setToolTip(name)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)

    def sizeHint(self) -> QSize:
        side = 2 * (self.fontMetrics().height() // 2 + 1)
        return QSize(side + 4, side)

    def paintEvent(self, event: QPaintEvent) -> None:
        c, box = colours(), QRectF(self.rect())
        ink, x, y = QColor(c.text if self.isEnabled() else c.line), box.center().x(), box.center().y()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(c.accent if self.underMouse() and self.isEnabled() else c.line))
            painter.setBrush(QColor(c.selection if self.isDown() else c.card))
            painter.drawRoundedRect(box.adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)
            painter.fillRect(QRectF(x - 4, y - 0.75, 8, 1.5), ink)
            if self._is_plus:
                painter.fillRect(QRectF(x - 0.75, y - 4, 1.5, 8), ink)


class Legend(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.zoom_out = ZoomButton(tr("Zoom out (Ctrl+wheel)"), is_plus=False)
        self.zoom_in = ZoomButton(tr("Zoom in (Ctrl+wheel)"), is_plus=True)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 3, 6, 2)
        layout.setSpacing(3)
        layout.addStretch()
        layout.addWidget(self.zoom_out)
        layout.addWidget(self.zoom_in)

    def paintEvent(self, event: QPaintEvent) -> None:
        c = colours()
        entries = (
            (shapes.loading, c.muted, tr("Loading")),
            (shapes.driving, c.muted, tr("Driving")),
            (shapes.unloading, c.muted, tr("Unloading")),
            (shapes.waiting, c.muted, tr("Waiting")),
            (shapes.resting, c.muted, tr("Break")),
            (shapes.off_shift, c.muted, tr("Off shift")),
            (shapes.window, c.good, tr("Window")),
            (shapes.opening, c.muted, tr("Station open")),
        )
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(c.card))
            painter.fillRect(0, 0, self.width(), 1, QColor(c.line))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(shapes.small_font(self.font()))
            metrics, left = painter.fontMetrics(), 8
            side = 2 * (metrics.height() // 2 - 1)
            for shape, ink, name in entries:
                sample = QRectF(left, (self.height() - side) // 2 + 1, side + 6, side)
                words = QRectF(sample.right() + 5, 1, metrics.horizontalAdvance(name) + 2, self.height() - 1)
                if words.right() > self.zoom_out.x():
                    break
                shape(painter, sample, QColor(ink))
                painter.setPen(QColor(c.muted))
                painter.drawText(words, LEFT, name)
                left = round(words.right()) + side
