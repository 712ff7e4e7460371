"""The small pictures on the map. Each is drawn once, and then stamped wherever it is wanted."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QPixmap, QPolygonF

from app.window.widgets.theme import Colours

DEPOT_RADIUS = 9
BADGE_RADIUS = 10


@contextmanager
def painting(picture: QPixmap) -> Iterator[QPainter]:
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        yield painter


def blank(width: float, height: float, ratio: float) -> QPixmap:
    picture = QPixmap(math.ceil(width * ratio), math.ceil(height * ratio))
    picture.setDevicePixelRatio(ratio)
    picture.fill(Qt.GlobalColor.transparent)
    return picture


def stamp(painter: QPainter, picture: QPixmap, x: float, y: float) -> None:
    """Centred on the pixel."""
    twice = 2 * picture.devicePixelRatio()
    painter.drawPixmap(QPointF(x - picture.width() / twice, y - picture.height() / twice), picture)


def resized(font: QFont, factor: float, weight: QFont.Weight = QFont.Weight.Normal) -> QFont:
    font = QFont(font)
    font.setPointSizeF(max(font.pointSizeF(), 9) * factor)
    font.setWeight(weight)
    return font


@lru_cache(maxsize=256)
def dot(fill: str, rim: str, radius: float, ratio: float) -> QPixmap:
    with _centred(picture := blank(2 * radius + 2, 2 * radius + 2, ratio)) as painter:
        painter.setPen(QPen(QColor(rim), min(1.3, radius / 3)))
        painter.setBrush(QColor(fill))
        painter.drawEllipse(QPointF(), radius, radius)
    return picture


@lru_cache(maxsize=16)
def warning(theme: Colours, radius: float, ratio: float) -> QPixmap:
    """An unserved station."""
    with _centred(picture := blank(2 * radius + 4, 2 * radius + 4, ratio)) as painter:
        painter.scale(radius / 8, radius / 8)
        painter.setPen(QPen(QColor(theme.card), 1.3, j=Qt.PenJoinStyle.RoundJoin))
        painter.setBrush(QColor(theme.alert))
        painter.drawPolygon(_shape((0, -8.5), (8.5, 6.5), (-8.5, 6.5)))
        painter.setPen(QPen(QColor(theme.card), 1.7, c=Qt.PenCapStyle.RoundCap))
        painter.drawLine(QPointF(0, -2.8), QPointF(0, 0.8))
        painter.drawPoint(QPointF(0, 3.6))
    return picture


@lru_cache(maxsize=16)
def depot(theme: Colours, radius: float, ratio: float) -> QPixmap:
    with _centred(picture := blank(2 * radius + 2, 2 * radius + 2, ratio)) as painter:
        painter.scale(radius / 9, radius / 9)
        painter.setPen(QPen(QColor(theme.card), 1.5))
        painter.setBrush(QColor(theme.text))
        painter.drawRoundedRect(QRectF(-9, -9, 18, 18), 4, 4)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(theme.card))
        painter.drawPolygon(_shape((0, -5.5), (5, -1.5), (5, 5), (2, 5), (2, 1), (-2, 1), (-2, 5), (-5, 5), (-5, -1.5)))
    return picture


def paint_badge(painter: QPainter, theme: Colours, ink: QColor, text: str, x: float, y: float) -> None:
    """A stop's number. It widens for several."""
    half = max(BADGE_RADIUS, painter.fontMetrics().horizontalAdvance(text) / 2 + 4) - 1
    box = QRectF(x - half, y - BADGE_RADIUS + 1, 2 * half, 2 * BADGE_RADIUS - 2)
    painter.setPen(QPen(ink, 2.2))
    painter.setBrush(QColor(theme.card))
    painter.drawRoundedRect(box, BADGE_RADIUS - 1, BADGE_RADIUS - 1)
    painter.setPen(QColor(theme.text))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def paint_ring(painter: QPainter, theme: Colours, x: float, y: float) -> None:
    """Around the selected place."""
    glow = QColor(theme.accent)
    glow.setAlpha(55)
    painter.setPen(QPen(QColor(theme.accent), 1.6))
    painter.setBrush(glow)
    painter.drawEllipse(QPointF(x, y), BADGE_RADIUS + 5, BADGE_RADIUS + 5)


@contextmanager
def _centred(picture: QPixmap) -> Iterator[QPainter]:
    with painting(picture) as painter:
        size = picture.deviceIndependentSize()
        painter.translate(size.width() / 2, size.height() / 2)
        yield painter


def _shape(*corners: tuple[float, float]) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in corners])
