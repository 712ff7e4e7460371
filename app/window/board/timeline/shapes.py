"""How each kind of time looks, in the rows and in the legend. Each has a shape of its own, not just a colour."""

import math

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from app.window.widgets import colours
from app.window.widgets.painting import draw_box, draw_polygon, hatch, translucent

SMALL_TEXT = 0.88  # of the widget's font size


def loading(painter: QPainter, box: QRectF, colour: QColor) -> None:
    """Solid, and pointed to the right: a trip starts here."""
    left, top, right, bottom = box.left() + 0.5, box.top(), box.right(), box.bottom()
    neck = right - min(box.height() / 4, box.width() / 2)
    corners = (left, top), (neck, top), (right, box.center().y()), (neck, bottom), (left, bottom)
    draw_polygon(painter, corners, colour if colours().is_dark else colour.darker(115))


def unloading(painter: QPainter, box: QRectF, colour: QColor) -> None:
    card, share = QColor(colours().card), 0.3 if colours().is_dark else 0.18
    channels = (card.redF(), colour.redF()), (card.greenF(), colour.greenF()), (card.blueF(), colour.blueF())
    tint = QColor.fromRgbF(*(pale + share * (full - pale) for pale, full in channels))
    draw_box(painter, box.adjusted(0.5, 0.5, -0.5, -0.5), 3, tint, colour)


def driving(painter: QPainter, box: QRectF, colour: QColor) -> None:
    painter.fillRect(QRectF(box.left(), box.center().y() - 2, box.width(), 4), colour)


def waiting(painter: QPainter, box: QRectF, colour: QColor) -> None:
    painter.setPen(QPen(colour, 2, Qt.PenStyle.DotLine, Qt.PenCapStyle.FlatCap))
    painter.drawLine(QLineF(box.left(), box.center().y(), box.right(), box.center().y()))


def driver_break(painter: QPainter, box: QRectF, colour: QColor) -> None:
    """A low capsule with a pause sign."""
    middle, half = box.center(), round(box.height() * 0.3) + 0.5
    draw_box(painter, QRectF(box.left(), middle.y() - half, box.width(), 2 * half), half, colours().card, colour)
    if box.width() > 10:
        for left in -3, 1:
            painter.fillRect(QRectF(math.floor(middle.x()) + left, middle.y() - half / 2, 2, half), colour)


def off_shift(painter: QPainter, box: QRectF, colour: QColor) -> None:
    painter.fillRect(box, translucent("black", 0.28) if colours().is_dark else translucent(colour, 0.13))


def absent(painter: QPainter, box: QRectF, colour: QColor) -> None:
    hatch(painter, box, translucent(colour, 0.4))
    for left in box.left(), box.right() - 2:
        painter.fillRect(QRectF(left, box.top(), 2, box.height()), colour)


def real_time(painter: QPainter, box: QRectF, colour: QColor) -> None:
    """A pointer from above."""
    x, top = box.center().x(), box.top()
    draw_polygon(painter, ((x - 4.5, top), (x + 4.5, top), (x, top + 7)), colour)


def window(painter: QPainter, box: QRectF, colour: QColor) -> None:
    painter.fillRect(box, translucent(colour, 0.13))
    for left in box.left() - 1, box.right() - 1:
        painter.fillRect(QRectF(left, box.top(), 2, box.height()), colour)


def opening(painter: QPainter, box: QRectF, colour: QColor) -> None:
    """A line along the bottom, turned up at each end."""
    painter.fillRect(QRectF(box.left(), box.bottom() - 2, box.width(), 2), colour)
    for left in box.left(), box.right() - 2:
        painter.fillRect(QRectF(left, box.bottom() - 7, 2, 7), colour)


def in_bay(painter: QPainter, box: QRectF, colour: QColor) -> None:
    draw_box(painter, box.adjusted(0.5, 0, -0.5, 0), 3, colour if colours().is_dark else colour.darker(115))


def queueing(painter: QPainter, box: QRectF, colour: QColor) -> None:
    """Hatched."""
    hatch(painter, box, translucent(colour, 0.6))
    draw_box(painter, box.adjusted(0.5, 0.5, -0.5, -0.5), 2, None, colour)


def taken(painter: QPainter, box: QRectF, colour: QColor) -> None:
    """By another day's plan."""
    edge = QPen(colour, 1, Qt.PenStyle.DashLine)
    draw_box(painter, box.adjusted(0.5, 0.5, -0.5, -0.5), 3, translucent(colour, 0.25), edge)
