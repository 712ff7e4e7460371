"""The small pictures on the map. Each is drawn once, and cached as a pixmap."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache, partial

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPixmap

from app.window.widgets import Colours
from app.window.widgets.painting import (
    antialiased,
    draw_box,
    draw_circle,
    draw_polygon,
    draw_text,
    round_pen,
    scaled_font,
    translucent,
)

DEPOT_RADIUS = 9
BADGE_RADIUS = 10
map_font = partial(scaled_font, least=9)


def blank(width: float, height: float, ratio: float) -> QPixmap:
    picture = QPixmap(math.ceil(width * ratio), math.ceil(height * ratio))
    picture.setDevicePixelRatio(ratio)
    picture.fill(Qt.GlobalColor.transparent)
    return picture


def draw_centred(painter: QPainter, picture: QPixmap, x: float, y: float) -> None:
    twice = 2 * picture.devicePixelRatio()
    painter.drawPixmap(QPointF(x - picture.width() / twice, y - picture.height() / twice), picture)


@lru_cache(maxsize=256)
def dot(fill: str, rim: str, radius: float, ratio: float) -> QPixmap:
    with _centred(picture := blank(2 * radius + 2, 2 * radius + 2, ratio)) as painter:
        draw_circle(painter, 0, 0, radius, fill, QPen(QColor(rim), min(1.3, radius / 3)))
    return picture


@lru_cache(maxsize=16)
def warning(theme: Colours, radius: float, ratio: float) -> QPixmap:
    """An unserved station."""
    with _centred(picture := blank(2 * radius + 4, 2 * radius + 4, ratio)) as painter:
        painter.scale(radius / 8, radius / 8)
        draw_polygon(painter, ((0, -8.5), (8.5, 6.5), (-8.5, 6.5)), theme.alert, round_pen(theme.card, 1.3))
        painter.setPen(round_pen(theme.card, 1.7))
        painter.drawLine(QPointF(0, -2.8), QPointF(0, 0.8))
        painter.drawPoint(QPointF(0, 3.6))
    return picture


@lru_cache(maxsize=16)
def depot(theme: Colours, radius: float, ratio: float) -> QPixmap:
    with _centred(picture := blank(2 * radius + 2, 2 * radius + 2, ratio)) as painter:
        painter.scale(radius / 9, radius / 9)
        draw_box(painter, QRectF(-9, -9, 18, 18), 4, theme.text, QPen(QColor(theme.card), 1.5))
        house = (0, -5.5), (5, -1.5), (5, 5), (2, 5), (2, 1), (-2, 1), (-2, 5), (-5, 5), (-5, -1.5)
        draw_polygon(painter, house, theme.card)
    return picture


@lru_cache(maxsize=16)
def yard(theme: Colours, radius: float, ratio: float) -> QPixmap:
    """The sign for parking."""
    with _centred(picture := blank(2 * radius + 2, 2 * radius + 2, ratio)) as painter:
        painter.scale(radius / 9, radius / 9)
        draw_box(painter, QRectF(-7.8, -7.8, 15.6, 15.6), 3.5, theme.card, QPen(QColor(theme.text), 1.6))
        letter = QPainterPath(QPointF(-2.4, 4.4))
        letter.lineTo(-2.4, -4.2)
        letter.arcTo(QRectF(-1.8, -4.2, 5, 5), 90, -180)
        letter.lineTo(-2.4, 0.8)
        painter.strokePath(letter, round_pen(theme.text, 1.8))
    return picture


def paint_loading_ring(painter: QPainter, theme: Colours, colour: QColor, x: float, y: float) -> None:
    """Around the depot at which a selected trip loads."""
    half = DEPOT_RADIUS + 3
    draw_box(painter, QRectF(x - half, y - half, 2 * half, 2 * half), 6, theme.card, QPen(colour, 2.8))


def paint_badge(painter: QPainter, theme: Colours, colour: QColor, text: str, x: float, y: float) -> None:
    """A stop's number. It widens for several."""
    half = max(BADGE_RADIUS, painter.fontMetrics().horizontalAdvance(text) / 2 + 4) - 1
    box = QRectF(x - half, y - BADGE_RADIUS + 1, 2 * half, 2 * BADGE_RADIUS - 2)
    draw_box(painter, box, BADGE_RADIUS - 1, theme.card, QPen(colour, 2.2))
    draw_text(painter, box, text, theme.text)


def paint_ring(painter: QPainter, theme: Colours, x: float, y: float) -> None:
    """Around the selected place."""
    draw_circle(painter, x, y, BADGE_RADIUS + 5, translucent(theme.accent, 55 / 255), QPen(QColor(theme.accent), 1.6))


@contextmanager
def _centred(picture: QPixmap) -> Iterator[QPainter]:
    with antialiased(picture) as painter:
        size = picture.deviceIndependentSize()
        painter.translate(size.width() / 2, size.height() / 2)
        yield painter
