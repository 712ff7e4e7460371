"""How each kind of time looks, in the rows and in the legend. Each has a shape of its own, not just a colour."""

import math

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen

from app.window.widgets.theme import colours


def small_font(font: QFont) -> QFont:
    small = QFont(font)
    if font.pointSizeF() > 0:
        small.setPointSizeF(font.pointSizeF() * 0.88)
    return small


def faint(colour: QColor | str, strength: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(strength)
    return result


def outline(painter: QPainter, box: QRectF, pen: QPen, radius: float = 3) -> None:
    painter.setPen(pen)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRoundedRect(box, radius, radius)


def loading(painter: QPainter, box: QRectF, ink: QColor) -> None:
    """Solid, and pointed like a signpost: a trip sets out from here."""
    left, top, right, bottom = box.left() + 0.5, box.top(), box.right(), box.bottom()
    neck = right - min(box.height() / 4, box.width() / 2)
    corners = (left, top), (neck, top), (right, box.center().y()), (neck, bottom), (left, bottom)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(ink if colours().is_dark else ink.darker(115))
    painter.drawPolygon([QPointF(*corner) for corner in corners])


def unloading(painter: QPainter, box: QRectF, ink: QColor) -> None:
    card, share = QColor(colours().card), 0.3 if colours().is_dark else 0.18
    painter.setPen(QPen(ink, 1))
    painter.setBrush(
        QColor.fromRgbF(
            card.redF() + share * (ink.redF() - card.redF()),
            card.greenF() + share * (ink.greenF() - card.greenF()),
            card.blueF() + share * (ink.blueF() - card.blueF()),
        )
    )
    painter.drawRoundedRect(box.adjusted(0.5, 0.5, -0.5, -0.5), 3, 3)


def driving(painter: QPainter, box: QRectF, ink: QColor) -> None:
    painter.fillRect(QRectF(box.left(), box.center().y() - 2, box.width(), 4), ink)


def waiting(painter: QPainter, box: QRectF, ink: QColor) -> None:
    painter.setPen(QPen(ink, 2, Qt.PenStyle.DotLine, Qt.PenCapStyle.FlatCap))
    painter.drawLine(QLineF(box.left(), box.center().y(), box.right(), box.center().y()))


def resting(painter: QPainter, box: QRectF, ink: QColor) -> None:
    """A low capsule with a pause sign."""
    middle, half = box.center(), round(box.height() * 0.3) + 0.5
    painter.setPen(QPen(ink, 1))
    painter.setBrush(QColor(colours().card))
    painter.drawRoundedRect(QRectF(box.left(), middle.y() - half, box.width(), 2 * half), half, half)
    if box.width() > 10:
        for left in -3, 1:
            painter.fillRect(QRectF(math.floor(middle.x()) + left, middle.y() - half / 2, 2, half), ink)


def off_shift(painter: QPainter, box: QRectF, ink: QColor) -> None:
    painter.fillRect(box, faint("black", 0.28) if colours().is_dark else faint(ink, 0.13))


def window(painter: QPainter, box: QRectF, ink: QColor) -> None:
    painter.fillRect(box, faint(ink, 0.13))
    for left in box.left() - 1, box.right() - 1:
        painter.fillRect(QRectF(left, box.top(), 2, box.height()), ink)


def opening(painter: QPainter, box: QRectF, ink: QColor) -> None:
    """A rule along the foot, turned up at each end."""
    painter.fillRect(QRectF(box.left(), box.bottom() - 2, box.width(), 2), ink)
    for left in box.left(), box.right() - 2:
        painter.fillRect(QRectF(left, box.bottom() - 7, 2, 7), ink)
