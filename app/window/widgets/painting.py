"""QPainter helpers for the widgets that draw themselves."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QPaintDevice, QPainter, QPen

Colour = QColor | str
Outline = QPen | QColor | Qt.PenStyle
_NO_PEN, _CENTRE = Qt.PenStyle.NoPen, Qt.AlignmentFlag.AlignCenter


@contextmanager
def antialiased(device: QPaintDevice) -> Iterator[QPainter]:
    with QPainter(device) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        yield painter


def translucent(colour: Colour, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def round_pen(colour: Colour, width: float) -> QPen:
    return QPen(QColor(colour), width, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin)


def scaled_font(font: QFont, factor: float, weight: QFont.Weight = QFont.Weight.Normal, least: float = 0) -> QFont:
    """A font of fewer than `least` points is taken to have that many."""
    result = QFont(font)
    result.setWeight(weight)
    if (points := max(font.pointSizeF(), least)) > 0:  # one that is sized in pixels has none
        result.setPointSizeF(points * factor)
    return result


def draw_box(painter: QPainter, box: QRectF, radius: float, fill: Colour | None, pen: Outline = _NO_PEN) -> None:
    _prepared(painter, fill, pen).drawRoundedRect(box, radius, radius)


def draw_circle(painter: QPainter, x: float, y: float, radius: float, fill: Colour, pen: Outline = _NO_PEN) -> None:
    _prepared(painter, fill, pen).drawEllipse(QPointF(x, y), radius, radius)


def draw_polygon(painter: QPainter, points: Iterable[tuple[float, ...]], fill: Colour, pen: Outline = _NO_PEN) -> None:
    _prepared(painter, fill, pen).drawPolygon([QPointF(x, y) for x, y in points])


def hatch(painter: QPainter, box: QRectF, colour: Colour) -> None:
    painter.fillRect(box, QBrush(QColor(colour), Qt.BrushStyle.BDiagPattern))


def draw_text(painter: QPainter, box: QRect | QRectF, text: str, colour: Colour, flags: int = _CENTRE) -> None:
    painter.setPen(QColor(colour))
    painter.drawText(box, flags, text)


def draw_elided(painter: QPainter, box: QRectF, text: str, colour: Colour, align: int = _CENTRE) -> int:
    """One line, shortened to fit the box. Returns the width that it took."""
    metrics = painter.fontMetrics()
    text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, int(box.width()))
    draw_text(painter, box, text, colour, align | Qt.TextFlag.TextSingleLine)
    return metrics.horizontalAdvance(text)


def _prepared(painter: QPainter, fill: Colour | None, pen: Outline) -> QPainter:
    painter.setPen(pen)
    painter.setBrush(Qt.BrushStyle.NoBrush if fill is None else QColor(fill))
    return painter
