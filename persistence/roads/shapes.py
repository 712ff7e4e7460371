"""The way that a leg takes, for drawing."""

from collections.abc import Iterator

import numpy as np

from domain.model import Matrix
from persistence.roads.router import Json, LatLon, Router, ValhallaError, route

_PRECISION = 1e6


def shape_of(router: Router, vehicle: Json, origin: LatLon, target: LatLon) -> Matrix | None:
    """Rows of latitude and longitude, or None if there is no way."""
    try:
        encoded = route(router, vehicle, [origin, target])["legs"][0]["shape"]
        steps = np.array(list(_numbers(encoded)), float).reshape(-1, 2)
    except (ValhallaError, LookupError, OverflowError, TypeError, ValueError):
        return None
    points = np.cumsum(steps, axis=0) / _PRECISION
    return points if len(points) > 1 and (np.abs(points) <= (90, 180)).all() else None


def _numbers(polyline: str) -> Iterator[int]:
    """Each is written five bits to a letter, lowest first, with its sign in the last bit."""
    number = shift = 0
    for letter in polyline:
        bits = ord(letter) - 63
        number, shift = number | (bits & 31) << shift, shift + 5
        if bits < 32:
            yield ~(number >> 1) if number & 1 else number >> 1
            number = shift = 0
