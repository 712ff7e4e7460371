"""A leg's way along the roads, kept so that it can be drawn with as few points as the scale needs."""

from collections.abc import Mapping

import numpy as np

from app.window.board.map.camera import TURN, projected
from persistence.roads.router import Position
from resources.base_map import Points

Leg = tuple[Position, Position]
Ways = Mapping[Leg, Points]
"""Rows of x, y and weight. A point's weight is how far the line would stray without it; a place's is infinite."""

FINEST = 1.5e-5  # degrees: a metre or two
MOST_POINTS = 400


def way_of(leg: Leg, shape: Points) -> Points:
    """From a shape's latitudes and longitudes. It runs from marker to marker, which may stand off the road."""
    degrees = np.vstack([leg[0], shape, leg[1]])[:, ::-1].copy()
    degrees[:, 0] = np.unwrap(degrees[:, 0], period=TURN)
    points = projected(degrees)
    weights = _weights(points)
    kept = np.sort(np.argsort(-weights, kind="stable")[: min(MOST_POINTS, int(np.count_nonzero(weights)))])
    return np.column_stack([points[kept], weights[kept]])


def _weights(points: Points) -> Points:
    """Douglas and Peucker's halving, of all the stretches at once. Zero for a point that is never needed."""
    refs, weights = points[:, 0] + 1j * points[:, 1], np.zeros(len(points))
    weights[[0, -1]] = np.inf
    while len(kept := np.flatnonzero(weights)) < 4 * MOST_POINTS:
        stretch = np.repeat(np.arange(len(kept) - 1), np.diff(kept))
        first, last = kept[stretch], kept[stretch + 1]
        along, towards = refs[last] - refs[first], refs[:-1] - refs[first]
        shares = ((towards * along.conj()).real / np.maximum(np.abs(along) ** 2, 1e-20)).clip(0, 1)
        gaps = np.abs(towards - along * shares)
        widest = np.flatnonzero((gaps == np.maximum.reduceat(gaps, kept[:-1])[stretch]) & (gaps > FINEST))
        if not len(widest):
            break
        widest = widest[np.diff(stretch[widest], prepend=-1) > 0]
        weights[widest] = np.minimum(gaps[widest], np.minimum(weights[first[widest]], weights[last[widest]]))
    return weights
