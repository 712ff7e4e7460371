"""What the dispatcher has decided about one plan, beyond what the data says."""

import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from domain.model.hours import DAY
from domain.model.orders import OrderKey


@dataclass(frozen=True)
class Lock:
    """The times that a locked trip keeps, with its tanker, its stops and its compartments."""

    load_start: float
    starts: tuple[float, ...]
    is_begun: bool = False


@dataclass(frozen=True)
class Locks:
    not_before: dt.datetime | None = None  # only a locked trip may load earlier
    pins: Mapping[OrderKey, str] = field(default_factory=dict)  # the tanker that an order must go on
    locked_shifts: frozenset[tuple[str, dt.date]] = frozenset()  # their trips are locked, and they get no more
    out_of_service: frozenset[str] = frozenset()  # these tankers make only their locked trips
    back_at: Mapping[str, dt.datetime] = field(default_factory=dict)  # from a released shift of the day before

    def earliest(self, day: dt.date) -> float:
        """`not_before`, in minutes after 00:00 of the day."""
        return _minutes(day, self.not_before)

    def free_from(self, tanker: str, day: dt.date) -> float:
        """`back_at`, in minutes after 00:00 of the day."""
        return _minutes(day, self.back_at.get(tanker))

    def is_closed(self, tanker: str, day: dt.date) -> bool:
        is_out_all_day = self.free_from(tanker, day) > DAY - 1
        return is_out_all_day or tanker in self.out_of_service or (tanker, day) in self.locked_shifts


def _minutes(day: dt.date, moment: dt.datetime | None) -> float:
    return (moment - dt.datetime.combine(day, dt.time())).total_seconds() / 60 if moment else -math.inf


ShiftId = tuple[str, dt.date]
"""A tanker's code and a day: one shift, worked or not."""
