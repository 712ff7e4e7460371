"""Land, sea and borders."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np
from PySide6.QtCore import QByteArray, QDataStream
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from app.window.map.camera import Camera, projected
from app.window.widgets import colours
from app.window.widgets.painting import translucent
from resources import base_map
from resources.base_map import Outlines, Points

_FADING = 0.02, 0.05  # km a pixel, between which the outlines fade: closer in, they would put streets in the sea


@dataclass(frozen=True)
class MapColours:
    land: str
    sea: str
    coast: str
    border: str


_LIGHT = MapColours(land="#f7f7f3", sea="#d3e3f0", coast="#b4cadc", border="#b3b0bd")
_DARK = MapColours(land="#272e38", sea="#151d28", coast="#364455", border="#5c6675")


def map_colours() -> MapColours:
    return _DARK if colours().is_dark else _LIGHT


def paint_base_layer(painter: QPainter, camera: Camera) -> None:
    cover = translucent(map_colours().land, float(np.interp(camera.km_per_pixel, _FADING, (1, 0))))
    if cover.alpha() < 255:
        _paint_outlines(painter, camera)
    painter.fillRect(0, 0, camera.width + 1, camera.height + 1, cover)


def _paint_outlines(painter: QPainter, camera: Camera) -> None:
    level = base_map.level_for(1.5 / camera.scale)
    land = QPainterPath()
    for ring in _layer("coasts", level).visible_in(camera):
        land.addPolygon(ring)
    painter.fillRect(0, 0, camera.width + 1, camera.height + 1, QColor(map_colours().sea))
    # Hairlines are many times quicker than wider pens. The coast's also smooths the edge of the land.
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.fillPath(land, QColor(map_colours().land))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.strokePath(land, QPen(QColor(map_colours().coast), 0))
    painter.setPen(QPen(QColor(map_colours().border), 0))
    for line in _layer("borders", level).visible_in(camera):
        painter.drawPolyline(line)


class _Layer:
    def __init__(self, outlines: Outlines) -> None:
        self.degrees, self.starts = outlines.points, outlines.starts
        lows, highs = (projected(way.reduceat(self.degrees, self.starts[:-1])) for way in (np.minimum, np.maximum))
        self.middles, self.halves = (lows + highs) / 2, np.abs(highs - lows) / 2

    def visible_in(self, camera: Camera) -> Iterator[QPolygonF]:
        for copy in camera.copies():
            gaps = (np.abs(self.middles - (copy.x, copy.y)) - self.halves) * copy.scale
            is_seen = (gaps < copy.size / 2).all(axis=1) & (self.halves.max(axis=1) * copy.scale > 0.5)
            for index in np.flatnonzero(is_seen):
                line = copy.pixels(projected(self.degrees[self.starts[index] : self.starts[index + 1]]))
                yield polygon(_trimmed(line, copy) if len(line) > 100 else line)


@cache
def _layer(kind: Literal["coasts", "borders"], level: int) -> _Layer:
    return _Layer(base_map.outlines(kind, level))


def _trimmed(line: Points, camera: Camera) -> Points:
    """Keeps only the ends of each stretch that stays off one side of the view. What is in view is unchanged."""
    x, y = line.T
    sides = np.packbits([x < -2, x > camera.width + 2, y < -2, y > camera.height + 2], axis=0)[0]
    is_kept = sides == 0
    changes = np.flatnonzero(np.diff(sides))
    is_kept[changes] = is_kept[changes + 1] = is_kept[[0, -1]] = True
    return line[np.flatnonzero(is_kept)]


def polygon(points: Points) -> QPolygonF:
    """Read from a stream, which spares making a QPointF of each point."""
    made = QPolygonF()
    QDataStream(QByteArray(len(points).to_bytes(4) + points.astype(">f8").tobytes())) >> made
    return made
