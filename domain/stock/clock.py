"""Stock is followed in minutes after 00:00 of one day, the first that is planned or shown."""

import datetime as dt
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from domain.model import OpeningHours
from domain.model.hours import DAY

Series = NDArray[np.float64]

AHEAD_DAYS = 35  # that the forecast looks on past the last planned day
# A forecourt's trade by the hour: quiet at night, and busiest as people go to work and come home.
_HOURS = np.array([1, 1, 1, 1, 2, 3, 5, 7, 7, 6, 6, 6, 6, 6, 7, 8, 8, 8, 7, 5, 4, 3, 2, 1], float)


@lru_cache(maxsize=1024)
def daily_curves(hours: OpeningHours) -> Series:
    """For each weekday from Monday, the share of the day's sales in each hour.

    The hours are those for deliveries, so a day with none may still sell, and takes the whole curve.
    """
    is_open, monday = np.zeros(7 * 24), dt.date(2024, 1, 1)
    for start, end in hours.spans(monday, 0):
        if start >= 7 * DAY:
            break
        edges = np.arange(7 * 24) * 60.0
        is_open += np.clip(np.minimum(edges + 60, end) - np.maximum(edges, start), 0, 60) / 60
    curves = is_open.reshape(7, 24) * _HOURS
    curves[curves.sum(axis=1) == 0] = _HOURS
    return np.asarray(curves / curves.sum(axis=1, keepdims=True))
