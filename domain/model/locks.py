"""What the dispatcher has decided about one plan, beyond what the data says."""

import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from domain.model.hours import DAY
from domain.model.orders import OrderKey


class ShiftId(NamedTuple):
    """One shift, worked or not."""

    tanker: str
    date: dt.date
    crew: str = ""  # the driver, if the tanker has rows in Crews

    @property
    def label(self) -> str:
        return f"{self.tanker} ({self.crew})" if self.crew else self.tanker


@dataclass(frozen=True)
class Offer:
    """Litres that one stop left on board, and that a later one is to take besides its own. Stops count from 1."""

    left_at: int
    left_of: OrderKey
    stop: int
    order: OrderKey
    compartment: int
    litres: int


@dataclass(frozen=True)
class Lock:
    """The times that a locked trip keeps, with its tanker, its stops and its compartments."""

    load_start: float
    starts: tuple[float, ...]
    is_begun: bool = False
    known: int = 0  # how many of those times, from the loading on, are past and hold whatever the roads say
    offers: tuple[Offer, ...] = ()
    is_cut_short: bool = False  # by a breakdown

    @property
    def is_reported(self) -> bool:
        return bool(self.known or self.offers or self.is_cut_short)


@dataclass(frozen=True)
class Locks:
    not_before: dt.datetime | None = None  # only a locked trip may load earlier
    pins: Mapping[OrderKey, str] = field(default_factory=dict)  # the tanker that an order must go on
    locked_shifts: frozenset[ShiftId] = frozenset()  # their trips are locked, and they get no more
    out_of_service: frozenset[str] = frozenset()  # these tankers make only their locked trips
    back_at: Mapping[str, dt.datetime] = field(default_factory=dict)  # from a released shift of the day before
    bays_taken: tuple[tuple[str, dt.datetime], ...] = ()  # the depot and start of other days' released loadings
    delayed: Mapping[ShiftId, float] = field(default_factory=dict)  # no unlocked trip of the shift starts earlier

    def earliest(self, day: dt.date) -> float:
        """`not_before`, in minutes after 00:00 of the day."""
        return _minutes(day, self.not_before)

    def free_from(self, tanker: str, day: dt.date) -> float:
        """`back_at`, in minutes after 00:00 of the day."""
        return _minutes(day, self.back_at.get(tanker))

    def taken_slots(self, day: dt.date) -> list[tuple[str, float]]:
        """`bays_taken`, in minutes after 00:00 of the day."""
        return [(depot, _minutes(day, start)) for depot, start in self.bays_taken]

    def is_closed(self, shift_id: ShiftId) -> bool:
        is_out_all_day = self.free_from(shift_id.tanker, shift_id.date) > DAY - 1
        return is_out_all_day or shift_id.tanker in self.out_of_service or shift_id in self.locked_shifts


def _minutes(day: dt.date, moment: dt.datetime | None) -> float:
    return (moment - dt.datetime.combine(day, dt.time())).total_seconds() / 60 if moment else -math.inf
