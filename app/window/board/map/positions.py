"""Where the depots and stations lie, and the way from one to another."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from app.window.board.map.camera import TURN, Camera, projected
from app.window.board.map.polylines import Course
from app.window.board.map.road_shapes import Leg, Ways
from domain.model.places import Depot, Place
from resources.base_map import Points


class Sites:
    def __init__(self, places: Sequence[Place] = ()) -> None:
        self.places = [place for place in places if place.has_position]
        self.not_shown = len(places) - len(self.places)
        self.positions = {(place.longitude, place.latitude) for place in self.places}
        degrees = np.array([(place.longitude, place.latitude) for place in self.places], dtype=np.float64)
        self.points = _gathered(projected(degrees.reshape(-1, 2)))
        self.are_depots = np.array([isinstance(place, Depot) for place in self.places], dtype=np.bool_)
        self._at = {place.code: (x, y) for place, (x, y) in zip(self.places, self.points.tolist(), strict=True)}
        self._positions = {p.code: (p.latitude or 0.0, p.longitude or 0.0) for p in self.places}

    def __contains__(self, code: str) -> bool:
        return code in self._at

    def points_of(self, codes: Sequence[str]) -> Points:
        return np.array([self._at[code] for code in codes if code in self]).reshape(-1, 2)

    def legs(self, codes: Sequence[str]) -> list[Leg]:
        """A trip passes by places that have no position."""
        return list(pairwise(self._positions[code] for code in codes if code in self))

    def course(self, codes: Sequence[str], ways: Ways) -> Course:
        """Straight, wherever the way is not known."""
        places = np.array([(*self._at[code], np.inf) for code in codes if code in self]).reshape(-1, 3)
        found = [ways.get(leg) for leg in self.legs(codes)] if ways else []
        if all(way is None for way in found):
            return Course(places)
        parts = []
        for at, way in enumerate(found):
            parts.append(places[at : at + 1])
            if way is not None:
                parts.append(way[1:-1] + np.array([places[at, 0] - way[0, 0], 0, 0]))  # it may lie a turn away
        return Course(np.concatenate([*parts, places[-1:]]), is_on_roads=True)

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
