"""Small signs, drawn as shapes so that they are sharp at any scale and need no font."""

from enum import Enum, auto
from functools import cache

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap

from app.window.widgets.painting import draw_box, draw_circle, draw_polygon, round_pen
from app.window.widgets.theme import Colours, colours

_GRID = 16  # every sign is drawn on a square of this side
_ICON_SIDES = (16, 20, 24, 32, 48, 64)


class Icon(Enum):
    LOCK = auto()
    PIN = auto()
    WARNING = auto()
    CHANGED = auto()
    OUT_OF_SERVICE = auto()
    DELIVERED = auto()
    UNDER_WAY = auto()
    PART_DELIVERED = auto()
    FAILED = auto()
    LATE = auto()
    EARLY = auto()
    MUST_GO = auto()
    COULD_GO = auto()
    FINE = auto()
    UNKNOWN = auto()


def icon(sign: Icon) -> QIcon:
    """In the colours of the theme in force, so ask again when that changes."""
    return _icon(sign, colours())


@cache
def _icon(sign: Icon, theme: Colours) -> QIcon:
    """`theme` is only the cache's key."""
    result = QIcon()
    for side in _ICON_SIDES:
        pixmap = QPixmap(side, side)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            paint_icon(painter, sign, QRectF(pixmap.rect()))
        for mode in QIcon.Mode.Normal, QIcon.Mode.Selected:  # or Qt would tint it in a selected row
            result.addPixmap(pixmap, mode)
    return result


def paint_icon(painter: QPainter, sign: Icon, box: QRectF) -> None:
    def stroke(colour: str, width: float, *lines: tuple[float, float, float, float]) -> None:
        painter.setPen(round_pen(colour, width))
        painter.drawLines([QLineF(*line) for line in lines])

    def fill(colour: str, *corners: tuple[float, float]) -> None:
        draw_polygon(painter, corners, colour, round_pen(colour, 1.6))

    theme = colours()
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(box.topLeft())
    painter.scale(box.width() / _GRID, box.height() / _GRID)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    match sign:
        case Icon.LOCK:
            draw_box(painter, QRectF(5, 2, 6, 9), 3, None, round_pen(theme.text, 1.7))
            fill(theme.text, (3.6, 7.6), (12.4, 7.6), (12.4, 13.8), (3.6, 13.8))
            stroke(theme.card, 1.6, (8, 9.8, 8, 11.6))
        case Icon.PIN:
            fill(theme.accent, (5.2, 2), (10.8, 2), (9.8, 3), (9.8, 6.6), (12, 9.2), (4, 9.2), (6.2, 6.6), (6.2, 3))
            stroke(theme.accent, 1.5, (8, 10, 8, 14.6))
        case Icon.WARNING:
            fill(theme.alert, (8, 2), (14.6, 13.6), (1.4, 13.6))
            stroke(theme.card, 1.7, (8, 6, 8, 9.2), (8, 11.9, 8, 12))
        case Icon.CHANGED:
            fill(theme.accent, (2.4, 13.6), (3, 11), (8.6, 5.4), (10.6, 7.4), (5, 13))
            fill(theme.accent, (10.6, 3.4), (11.8, 2.2), (13.8, 4.2), (12.6, 5.4))
        case Icon.OUT_OF_SERVICE:
            stroke(theme.alert, 1.8, (4, 4, 12, 12))
            painter.drawEllipse(QPointF(8, 8), 6, 6)
        case Icon.DELIVERED:
            draw_circle(painter, 8, 8, 7, theme.good)
            stroke(theme.card, 1.8, (4.8, 8.2, 7, 10.5), (7, 10.5, 11.2, 5.8))
        case Icon.UNDER_WAY:  # a bare tick
            stroke(theme.good, 1.8, (3.5, 8.4, 6.6, 11.6), (6.6, 11.6, 12.5, 4.6))
        case Icon.PART_DELIVERED:  # half full
            draw_circle(painter, 8, 8, 6.2, theme.card, round_pen(theme.warm, 1.6))
            painter.setBrush(QColor(theme.warm))
            painter.drawChord(QRectF(1.8, 1.8, 12.4, 12.4), 180 * 16, 180 * 16)
        case Icon.LATE:  # an hourglass
            fill(theme.alert, (3.8, 2), (12.2, 2), (8, 8))
            fill(theme.alert, (8, 8), (12.2, 14), (3.8, 14))
        case Icon.FAILED:
            fill(theme.alert, (2.4, 2.4), (13.6, 2.4), (13.6, 13.6), (2.4, 13.6))
            stroke(theme.card, 1.8, (5.3, 5.3, 10.7, 10.7), (10.7, 5.3, 5.3, 10.7))
        case Icon.EARLY:  # a clock
            stroke(theme.good, 1.6, (8, 4.8, 8, 8), (8, 8, 5.4, 9.4))
            painter.drawEllipse(QPointF(8, 8), 6, 6)
        case Icon.MUST_GO:
            fill(theme.alert, (2.4, 3.4), (13.6, 3.4), (8, 13.4))
        case Icon.COULD_GO:
            fill(theme.warm, (8, 2.4), (13.6, 8), (8, 13.6), (2.4, 8))
        case Icon.FINE:
            draw_circle(painter, 8, 8, 5.5, theme.good)
        case Icon.UNKNOWN:
            draw_box(painter, QRectF(3.2, 3.2, 9.6, 9.6), 1, None, round_pen(theme.muted, 1.6))
    painter.restore()
