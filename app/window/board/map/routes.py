"""Trips as lines in their tankers' colours, with arrows."""

from collections.abc import Sequence
from itertools import starmap

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from app.window.board.inks import tanker_ink
from app.window.board.map.camera import Camera
from app.window.board.map.traffic import Run, pieces
from app.window.theme import colours
from resources.base_map import Points

_FEW_PIECES = 250  # with more in view, wide lines are slow, and they and their arrows hide the map
_ARROW_SHARE = 0.6  # off the middle, so that the arrows out and back along one line do not meet


def paint_routes(painter: QPainter, camera: Camera, runs: Sequence[Run]) -> None:
    starts, ends, owners = pieces(runs, camera)
    tankers = np.array([run.tanker for run in runs], dtype=np.int64)[owners]
    is_crowded = len(starts) > _FEW_PIECES
    width = 0 if is_crowded else 1.2 if min(camera.width, camera.height) < 400 else 1.6
    lines = _lines(starts, ends)
    inks = {tanker: tanker_ink(tanker) for tanker in set(tankers.tolist())}
    pens = {tanker: QPen(ink, width, c=Qt.PenCapStyle.FlatCap) for tanker, ink in inks.items()}
    for tanker, line in zip(tankers.tolist(), lines, strict=True):
        painter.setPen(pens[tanker])
        painter.drawLine(line)
    if not is_crowded:
        _paint_arrows(painter, starts, ends, [inks[tanker] for tanker in tankers.tolist()], 2.6 * width)


def paint_selected_routes(painter: QPainter, camera: Camera, runs: Sequence[Run]) -> None:
    starts, ends, owners = pieces(runs, camera)
    inks = [tanker_ink(runs[owner].tanker) for owner in owners]
    lines = _lines(starts, ends)
    painter.setPen(QPen(QColor(colours().card), 5.5, c=Qt.PenCapStyle.FlatCap))
    painter.drawLines(lines)
    for ink, line in zip(inks, lines, strict=True):
        painter.setPen(QPen(ink, 2.8, c=Qt.PenCapStyle.FlatCap))
        painter.drawLine(line)
    _paint_arrows(painter, starts, ends, inks, 6)


def _lines(starts: Points, ends: Points) -> list[QLineF]:
    return list(starmap(QLineF, np.hstack([starts, ends]).tolist()))


def _paint_arrows(painter: QPainter, starts: Points, ends: Points, inks: list[QColor], size: float) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    for start, end, ink in zip(starts.tolist(), ends.tolist(), inks, strict=True):
        origin = complex(*start)
        along = complex(*end) - origin
        if abs(along) > 20 + 3 * size:
            middle, forward = origin + along * _ARROW_SHARE, along / abs(along) * size
            corners = [middle + forward * corner for corner in (1.2, -1 + 0.9j, -0.5, -1 - 0.9j)]
            painter.setBrush(ink)
            painter.drawPolygon([QPointF(corner.real, corner.imag) for corner in corners])
