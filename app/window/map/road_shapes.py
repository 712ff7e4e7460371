"""The lines that trips follow, kept so that they can be drawn with as few points as the scale needs."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from app.window.map.camera import FULL_CIRCLE, Camera, projected
from persistence.roads.router import LatLon
from resources.base_map import Points

Leg = tuple[LatLon, LatLon]
RoadShapes = Mapping[Leg, Points]
"""Rows of x, y and weight. A point's weight is how far the line would deviate without it; a place's is infinite."""

FINEST = 1.5e-5  # degrees: a metre or two
MOST_POINTS = 400
MOST_DEVIATION = 0.7  # pixels, unless that takes too many segments
MOST_BENDS = 8000  # in view


def weighted_shape(leg: Leg, shape: Points) -> Points:
    """From a shape's latitudes and longitudes. It runs from marker to marker, which may stand off the road."""
    degrees = np.vstack([leg[0], shape, leg[1]])[:, ::-1].copy()
    degrees[:, 0] = np.unwrap(degrees[:, 0], period=FULL_CIRCLE)
    points = projected(degrees)
    weights = _weights(points)
    kept = np.sort(np.argsort(-weights, kind="stable")[: min(MOST_POINTS, int(np.count_nonzero(weights)))])
    return np.column_stack([points[kept], weights[kept]])


def _weights(points: Points) -> Points:
    """The Douglas-Peucker algorithm, on all the stretches at once. Zero for a point that is never needed."""
    plane, weights = points[:, 0] + 1j * points[:, 1], np.zeros(len(points))
    weights[[0, -1]] = np.inf
    while len(kept := np.flatnonzero(weights)) < 4 * MOST_POINTS:
        stretch = np.repeat(np.arange(len(kept) - 1), np.diff(kept))
        first, last = kept[stretch], kept[stretch + 1]
        along, towards = plane[last] - plane[first], plane[:-1] - plane[first]
        shares = ((towards * along.conj()).real / np.maximum(np.abs(along) ** 2, 1e-20)).clip(0, 1)
        gaps = np.abs(towards - along * shares)
        widest = np.flatnonzero((gaps == np.maximum.reduceat(gaps, kept[:-1])[stretch]) & (gaps > FINEST))
        if not len(widest):
            break
        widest = widest[np.diff(stretch[widest], prepend=-1) > 0]
        weights[widest] = np.minimum(gaps[widest], np.minimum(weights[first[widest]], weights[last[widest]]))
    return weights


class Polyline:
    def __init__(self, rows: Points, is_on_roads: bool = False) -> None:
        """The rows are as in `Ways`."""
        self.rows, self.is_on_roads = rows, is_on_roads
        self._thinned = 0.0, rows
        self._box = (*rows[:, :2].min(axis=0).tolist(), *rows[:, :2].max(axis=0).tolist()) if is_on_roads else None

    def within(self, tolerance: float, view: Sequence[float]) -> Points:
        """No rows if it is wholly out of the view, which is left, top, right and bottom."""
        if (box := self._box) is None:
            return self.rows
        if box[0] > view[2] or box[1] > view[3] or box[2] < view[0] or box[3] < view[1]:
            return self.rows[:0]
        if self._thinned[0] != tolerance:
            self._thinned = tolerance, self.rows[self.rows[:, 2] >= tolerance]
        return self._thinned[1]


@dataclass(frozen=True)
class Segments:
    """Those that may be in view, in the order in which they are driven."""

    starts: Points  # in pixels
    ends: Points
    owners: NDArray[np.int64]  # which polyline each belongs to
    legs: NDArray[np.int64]  # the same for all the segments from one place to the next

    @classmethod
    def of(cls, polylines: Sequence[Polyline], camera: Camera) -> "Segments":
        tolerance = 2.0 ** math.floor(
            math.log2(MOST_DEVIATION / camera.scale)
        )  # in steps, so that a polyline's cache is hit
        across, down = (camera.size / 2 / camera.scale).tolist()
        view = camera.x - across, camera.y - down, camera.x + across, camera.y + down
        parts = [polyline.within(tolerance, view) for polyline in polylines]
        rows = np.concatenate([np.empty((0, 3)), *parts])
        owners = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
        bends = rows[camera.sees(rows) & np.isfinite(rows[:, 2]), 2]
        if len(bends) > MOST_BENDS:
            is_kept = rows[:, 2] > np.partition(bends, -MOST_BENDS)[-MOST_BENDS]
            rows, owners = rows[is_kept], owners[is_kept]
        x, y = rows[:, 0], rows[:, 1]
        is_seen = owners[:-1] == owners[1:]
        for is_out in x < view[0], y < view[1], x > view[2], y > view[3]:
            is_seen &= ~(is_out[:-1] & is_out[1:])
        seen, legs = np.flatnonzero(is_seen), np.cumsum(np.isinf(rows[:, 2]))
        return cls(camera.pixels(rows[seen, :2]), camera.pixels(rows[seen + 1, :2]), owners[seen], legs[seen])

    @property
    def firsts(self) -> NDArray[np.intp]:
        """Of each leg's segments."""
        return np.flatnonzero(np.diff(self.legs, prepend=-1))
