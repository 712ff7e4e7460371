"""Where the depots and stations lie, and the way from one to another."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from app.window.board.map.camera import TURN, Camera, projected
from domain.model import Depot, Place
from resources.base_map import Points

Point = tuple[float, float]


class Sites:
    def __init__(self, places: Sequence[Place] = ()) -> None:
        self.places = [place for place in places if place.has_position]
        self.not_shown = len(places) - len(self.places)
        self.positions = {(place.longitude, place.latitude) for place in self.places}
        degrees = np.array([(place.longitude, place.latitude) for place in self.places], dtype=np.float64)
        self.points = _gathered(projected(degrees.reshape(-1, 2)))
        self.are_depots = np.array([isinstance(place, Depot) for place in self.places], dtype=np.bool_)
        self._at = {place.code: (x, y) for place, (x, y) in zip(self.places, self.points.tolist(), strict=True)}

    def __contains__(self, code: str) -> bool:
        return code in self._at

    def points_of(self, codes: Sequence[str]) -> Points:
        return np.array([self._at[code] for code in codes if code in self]).reshape(-1, 2)

    def leg(self, origin: str, target: str) -> list[Point]:
        """The points that a tanker passes, both ends included."""
        return [self._at[origin], self._at[target]]

    def course(self, codes: Sequence[str]) -> Points:
        """A trip's straight pieces, as rows of x1, y1, x2, y2. It passes by places that have no position."""
        legs = (self.leg(*ends) for ends in pairwise(code for code in codes if code in self))
        return np.array([(*start, *end) for leg in legs for start, end in pairwise(leg)]).reshape(-1, 4)

    def under(self, camera: Camera, x: float, y: float, reach: float) -> list[Place]:
        """The place nearest to a pixel, with any that share its marker."""
        gaps = np.hypot(*(camera.pixels(self.points) - (x, y)).T)
        nearest = gaps.min(initial=np.inf)
        if nearest > reach:
            return []
        return [self.places[index] for index in np.argsort(gaps, kind="stable") if gaps[index] <= nearest + 1]


def _gathered(points: Points) -> Points:
    """Cuts the globe at the widest gap between places, so that those on both sides of 180° stay neighbours."""
    if len(points):
        eastings = np.sort(points[:, 0])
        westmost = eastings[np.diff(eastings, prepend=eastings[-1] - TURN).argmax()]
        points[points[:, 0] < westmost, 0] += TURN
    return points
