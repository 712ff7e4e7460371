"""Which part of the world is in view.

The world is drawn in Mercator's projection, which keeps shapes and angles true. Its x is degrees east, and may run
past 180. Its y grows southwards, as on a screen.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from resources.base_map import Points

FULL_CIRCLE = 360.0
_KM_PER_DEGREE = 111.2
_FURTHEST_LATITUDE = 85.05  # where the projected world is square
_CLOSEST = 120_000.0  # pixels a degree: under a metre each
_CLEARANCE = np.array([40, 20])  # pixels at the sides and the ends, for the buttons and the scale bar
_LEAST_SPAN = 0.005
_LONE_SPAN = 1.0  # a single place is shown with the towns around it


def projected(degrees: Points) -> Points:
    points = degrees.copy(order="F")  # coordinates are mostly read a column at a time
    latitudes = np.radians(degrees[:, 1].clip(-_FURTHEST_LATITUDE, _FURTHEST_LATITUDE))
    points[:, 1] = -np.degrees(np.log(np.tan(math.pi / 4 + latitudes / 2)))
    return points


@dataclass(frozen=True)
class Camera:
    width: int
    height: int
    x: float = 0.0  # of the centre
    y: float = 0.0
    scale: float = 1.0  # pixels a degree of longitude

    @property
    def size(self) -> Points:
        return np.array([self.width, self.height], dtype=np.float64)

    @property
    def km_per_pixel(self) -> float:
        """At the centre."""
        return _KM_PER_DEGREE / math.cosh(math.radians(self.y)) / self.scale

    def pixels(self, points: Points) -> Points:
        return np.asarray((points - (self.x, self.y)) * self.scale + self.size / 2)

    def sees(self, points: Points, margin: float = 0) -> NDArray[np.bool_]:
        """Whether each point is at least `margin` pixels inside the view."""
        across, down = (self.size / 2 - margin) / self.scale
        return np.asarray((np.abs(points[:, 0] - self.x) <= across) & (np.abs(points[:, 1] - self.y) <= down))

    def copies(self) -> list["Camera"]:
        """The same view 360° to either side, for what lies beyond 180°."""
        nearest = round(self.x / FULL_CIRCLE)
        return [replace(self, x=self.x - FULL_CIRCLE * turns) for turns in (nearest - 1, nearest, nearest + 1)]

    def fitted(self, points: Points) -> "Camera":
        span = np.ptp(points, axis=0)
        room = self.size - 2 * (0.03 * self.size + _CLEARANCE)
        scale = (room / np.maximum(span, _LEAST_SPAN if span.any() else _LONE_SPAN)).min()
        return replace(self, scale=self._allowed(scale)).centred(points)

    def centred(self, points: Points) -> "Camera":
        x, y = (points.min(axis=0) + points.max(axis=0)) / 2
        return replace(self, x=float(x), y=float(y))

    def panned(self, right: float, down: float) -> "Camera":
        y = min(max(self.y - down / self.scale, -FULL_CIRCLE / 2), FULL_CIRCLE / 2)
        return replace(self, x=self.x - right / self.scale, y=y)

    def zoomed(self, factor: float, x: float, y: float) -> "Camera":
        """What is at the given pixel stays there."""
        right, down = x - self.width / 2, y - self.height / 2
        return replace(self.panned(-right, -down), scale=self._allowed(self.scale * factor)).panned(right, down)

    def showing(self, points: Points) -> "Camera":
        """Pans to points that are out of view. Where they cannot all be seen at once, one will do."""
        seen = self.sees(points, margin=8)
        if seen.all():
            return self
        if (centred := self.centred(points)).sees(points, margin=8).all():
            return centred
        return self if seen.any() else self.centred(points[:1])

    def _allowed(self, scale: float) -> float:
        return float(min(max(scale, max(self.width, 1) / FULL_CIRCLE / 1.25), _CLOSEST))
