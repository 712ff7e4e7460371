"""A trip's line on the map, and the straight pieces that a view needs of many such lines."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from app.window.board.map.camera import Camera
from resources.base_map import Points

STRAYING = 0.7  # pixels, at most, unless that takes too many pieces
MOST_BENDS = 8000  # in view

Numbers = NDArray[np.int64]


class Course:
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
class Pieces:
    """Those that may be in view, in the order in which they are driven."""

    starts: Points  # in pixels
    ends: Points
    owners: Numbers  # which course each belongs to
    legs: Numbers  # the same for all the pieces from one place to the next

    @classmethod
    def of(cls, courses: Sequence[Course], camera: Camera) -> "Pieces":
        tolerance = 2.0 ** math.floor(math.log2(STRAYING / camera.scale))  # in steps, so that courses keep their last
        across, down = (camera.size / 2 / camera.scale).tolist()
        view = camera.x - across, camera.y - down, camera.x + across, camera.y + down
        parts = [course.within(tolerance, view) for course in courses]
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
        """Of each leg's pieces."""
        return np.flatnonzero(np.diff(self.legs, prepend=-1))
