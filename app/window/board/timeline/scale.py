"""Where rows and times fall in the viewport, for one size, zoom and scroll position."""

import math
from dataclasses import dataclass

from PySide6.QtCore import QRectF

from domain.model import TimeSpan
from domain.model.hours import DAY

_STEPS = (5, 10, 15, 30, 60, 120, 180, 240, 360, 720)


@dataclass(frozen=True)
class Scale:
    width: int
    height: int
    label_width: int
    ruler_height: int
    bar_height: int
    caption_height: int  # under the bars, for the depots at which they load
    hours: TimeSpan
    zoom: float
    scroll_x: int
    scroll_y: int

    @property
    def row_height(self) -> int:
        return self.bar_height + self.caption_height

    @property
    def track(self) -> QRectF:
        """The part that scrolls both ways."""
        return QRectF(self.label_width, self.ruler_height, self.track_width, self.height - self.ruler_height)

    @property
    def track_width(self) -> int:
        return max(1, self.width - self.label_width)

    @property
    def minute_width(self) -> float:
        return self.zoom * self.track_width / (self.hours[1] - self.hours[0])

    def x(self, minutes: float) -> float:
        """A time that is off the scale, even infinitely, comes out just past its end."""
        first, last = self.hours
        minutes = min(max(minutes, first - 60), last + 60)
        return self.label_width - self.scroll_x + (minutes - first) * self.minute_width

    def minutes(self, x: float) -> float:
        return self.hours[0] + (x - self.label_width + self.scroll_x) / self.minute_width

    def row_box(self, number: int) -> QRectF:
        return QRectF(0, self.ruler_height + number * self.row_height - self.scroll_y, self.width, self.row_height)

    def row_number(self, y: int) -> int:
        return (y - self.ruler_height + self.scroll_y) // self.row_height

    def visible_rows(self, count: int) -> range:
        return range(self.row_number(self.ruler_height), min(count, self.row_number(self.height - 1) + 1))

    def ticks(self, apart: float) -> range:
        """The round times in view, at least this many pixels apart."""
        least = apart / self.minute_width
        step = next((step for step in _STEPS if step >= least), DAY * math.ceil(least / DAY))
        first = step * math.ceil(self.minutes(self.label_width) / step)
        return range(first, math.floor(self.minutes(self.width)) + 1, step)
