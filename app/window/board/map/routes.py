"""Trips as lines in their tankers' colours, with arrows."""

from collections.abc import Sequence
from itertools import pairwise, starmap

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from app.window.board.map.base_layer import polygon
from app.window.board.map.camera import Camera
from app.window.board.map.plan_routes import Run, pieces
from app.window.board.map.polylines import Pieces
from app.window.widgets.palette import tanker_ink
from app.window.widgets.theme import colours
from resources.base_map import Points

_FEW_LEGS = 250  # with more in view, wide lines are slow, and they and their arrows hide the map
_ARROW_SHARE = 0.6  # off the middle, so that the arrows out and back along one line do not meet


def paint_routes(painter: QPainter, camera: Camera, runs: Sequence[Run]) -> None:
    seen = pieces(runs, camera)
    is_crowded = len(seen.firsts) > _FEW_LEGS
    width = 0 if is_crowded else 1.2 if min(camera.width, camera.height) < 400 else 1.6
    inks = _inks(runs)
    pens = {tanker: QPen(ink, width, c=Qt.PenCapStyle.FlatCap) for tanker, ink in inks.items()}
    lines = list(starmap(QLineF, np.hstack([seen.starts, seen.ends]).tolist()))
    for first, end in pairwise(np.flatnonzero(np.diff(seen.owners, prepend=-1, append=-1)).tolist()):
        painter.setPen(pens[runs[seen.owners[first]].tanker])
        painter.drawLines(lines[first:end])
    if not is_crowded:
        _paint_arrows(painter, seen, [inks[run.tanker] for run in runs], 2.6 * width)


def paint_selected_routes(painter: QPainter, camera: Camera, runs: Sequence[Run]) -> None:
    seen, inks = pieces(runs, camera), _inks(runs)
    lines = [(inks[runs[owner].tanker], polygon(points)) for owner, points in _unbroken(seen)]
    for width, is_halo in (5.5, True), (2.8, False):
        for ink, line in lines:
            colour = QColor(colours().card) if is_halo else ink
            painter.setPen(QPen(colour, width, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.BevelJoin))
            painter.drawPolyline(line)
    _paint_arrows(painter, seen, [inks[run.tanker] for run in runs], 6)


def _inks(runs: Sequence[Run]) -> dict[int, QColor]:
    return {tanker: tanker_ink(tanker) for tanker in {run.tanker for run in runs}}


def _unbroken(seen: Pieces) -> list[tuple[int, Points]]:
    """Each stretch of a leg that stays in view, with its owner."""
    is_first = np.diff(seen.legs, prepend=-1) > 0
    is_first[1:] |= (seen.starts[1:] != seen.ends[:-1]).any(axis=1)
    spans = pairwise([*np.flatnonzero(is_first).tolist(), len(is_first)])
    return [(seen.owners.item(first), np.vstack([seen.starts[first], seen.ends[first:end]])) for first, end in spans]


def _paint_arrows(painter: QPainter, seen: Pieces, inks: Sequence[QColor], size: float) -> None:
    """One for each leg. It points along the line's general way there, not round the nearest bend."""
    starts, ends = (points[:, 0] + 1j * points[:, 1] for points in (seen.starts, seen.ends))
    lengths = np.abs(ends - starts)
    reached = np.concatenate([[0.0], np.cumsum(lengths)])
    edges = reached[np.append(seen.firsts, len(lengths))]
    is_long = np.diff(edges) > 20 + 3 * size
    middles = (edges[:-1] + _ARROW_SHARE * np.diff(edges))[is_long]
    marks = middles[:, None] + np.array([-size, 0, size])
    at = np.searchsorted(reached, marks) - 1
    refs = starts[at] + (ends - starts)[at] * (marks - reached[at]) / lengths[at]
    painter.setPen(Qt.PenStyle.NoPen)
    for owner, (behind, middle, ahead) in zip(seen.owners[at[:, 1]].tolist(), refs.tolist(), strict=True):
        if abs(ahead - behind) > size / 2:
            forward = (ahead - behind) / abs(ahead - behind) * size
            corners = [middle + forward * corner for corner in (1.2, -1 + 0.9j, -0.5, -1 - 0.9j)]
            painter.setBrush(inks[owner])
            painter.drawPolygon([QPointF(corner.real, corner.imag) for corner in corners])
