"""Clock times, opening hours and working days. A time is minutes after 00:00 of some day."""

import datetime as dt
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

DAY = 1440
WEEK = 7 * DAY
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
EVERY_DAY = frozenset(range(7))

TimeSpan = tuple[float, float]
DateRange = tuple[dt.date, dt.date]
"""The first and the last."""


def each_day(days: DateRange) -> tuple[dt.date, ...]:
    return tuple(map(dt.date.fromordinal, range(days[0].toordinal(), days[1].toordinal() + 1)))


def moment(day: dt.date, minutes: float = 0) -> dt.datetime:
    """So many minutes after 00:00 of the day."""
    return dt.datetime.combine(day, dt.time()) + dt.timedelta(minutes=minutes)


def minutes_between(first: dt.date, second: dt.date) -> int:
    return (second - first).days * DAY


@dataclass(frozen=True)
class Opening:
    """One span of a place's hours. If it ends before it starts, it ends the next day."""

    start: float
    end: float
    weekdays: frozenset[int] = EVERY_DAY


@dataclass(frozen=True)
class OpeningHours:
    """A weekly pattern. With no openings, the place never closes."""

    openings: tuple[Opening, ...] = ()

    @cached_property
    def _week(self) -> tuple[TimeSpan, ...]:
        """The merged spans that start within a week from Monday 00:00."""
        spans = sorted(
            (day * DAY + o.start, day * DAY + o.end + (DAY if o.end < o.start else 0))
            for o in self.openings
            for day in range(-7, 15)
            if day % 7 in o.weekdays
        )
        merged: list[TimeSpan] = []
        for start, end in spans:
            if merged and start <= merged[-1][1]:
                merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
            else:
                merged.append((start, end))
        return tuple(span for span in merged if 0 <= span[0] < WEEK)

    @property
    def always_open(self) -> bool:
        return not self._week

    def spans(self, day: dt.date, after: float, minutes: float = 0.0) -> Iterator[TimeSpan]:
        """The spans, in order and without end, in which work of this length can start from `after` on."""
        if self.always_open:
            yield -math.inf, math.inf
            return
        roomy = [(start, end) for start, end in self._week if end - start >= minutes]
        monday = -day.weekday() * DAY
        week = monday + (math.floor((after - monday) / WEEK) - 1) * WEEK
        while roomy:
            for start, end in roomy:
                if week + end - minutes >= after:
                    yield week + start, week + end
            week += WEEK


@dataclass(frozen=True)
class WorkDays:
    """The weekdays and dates on which a tanker works. With neither, it works every day."""

    weekdays: frozenset[int] = frozenset()
    dates: frozenset[dt.date] = frozenset()

    def __contains__(self, day: dt.date) -> bool:
        return not (self.weekdays or self.dates) or day.weekday() in self.weekdays or day in self.dates


def gaps(spans: Iterable[TimeSpan]) -> list[TimeSpan]:
    """What they leave of all time."""
    found, free = [], -math.inf
    for start, end in sorted(spans):
        found += [(free, start)] if start > free else []
        free = max(free, end)
    return found + [(free, math.inf)] * (free < math.inf)
