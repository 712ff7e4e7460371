"""When a tanker, a driver or a depot is not to be had."""

import datetime as dt
import math
from collections.abc import Iterable
from dataclasses import dataclass

from domain.model.hours import DAY, DateRange, TimeSpan, minutes_between


@dataclass(frozen=True)
class Absence:
    """It names one of a tanker, a driver and a depot.

    With no `last_day`, it ends on the first at its `until_time` or, with none of that either, when it is removed.
    """

    first_day: dt.date
    tanker: str = ""
    driver: str = ""
    depot: str = ""
    from_time: float = 0.0
    last_day: dt.date | None = None
    until_time: float | None = None
    reason: str = ""

    def span(self, day: dt.date) -> TimeSpan:
        """In minutes after 00:00 of the day."""
        start = minutes_between(day, self.first_day) + self.from_time
        if self.last_day is None and self.until_time is None:
            return start, math.inf
        until = DAY if self.until_time is None else self.until_time
        return start, minutes_between(day, self.last_day or self.first_day) + until

    def touches(self, days: DateRange) -> bool:
        """The shifts of the last day may run into the next."""
        start, end = self.span(days[0])
        return end > 0 and start < minutes_between(days[0], days[1]) + 2 * DAY


def gaps(spans: Iterable[TimeSpan]) -> list[TimeSpan]:
    """What they leave of all time."""
    found, free = [], -math.inf
    for start, end in sorted(spans):
        found += [(free, start)] if start > free else []
        free = max(free, end)
    return found + [(free, math.inf)] * (free < math.inf)
