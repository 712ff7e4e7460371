"""Products and orders."""

import datetime as dt
import math
from dataclasses import dataclass
from enum import StrEnum

from domain.model.hours import DAY, DateRange, TimeSpan, minutes_between

OrderKey = tuple[str, str]


class Priority(StrEnum):
    URGENT = "urgent"
    NORMAL = "normal"
    OPTIONAL = "optional"


@dataclass(frozen=True)
class Product:
    name: str
    density: float = 0.84
    adr_line: str = ""


@dataclass(frozen=True)
class Order:
    """One order line: one product for one station."""

    number: str
    station: str
    product: str
    litres: int
    date: dt.date
    window_from: float | None = None
    window_to: float | None = None
    priority: Priority = Priority.NORMAL
    split: bool = False
    min_litres: int | None = None
    one_of: str = ""
    depot: str = ""
    load_after: float | None = None
    notes: str = ""
    max_litres: int | None = None
    together: bool = False
    last_date: dt.date | None = None
    tank: str = ""
    proposed: bool = False  # from the tank's stock

    def __hash__(self) -> int:
        return hash((self.number, self.product))  # hashing every field is slow, and plans are full of orders

    @property
    def key(self) -> OrderKey:
        return self.number, self.product

    @property
    def label(self) -> str:
        return f"{self.number} ({self.product})"

    @property
    def has_window(self) -> bool:
        return self.window_from is not None or self.window_to is not None

    @property
    def least_litres(self) -> int:
        """How far it may be cut at the last stop of a full load."""
        return self.litres if self.min_litres is None else max(1, self.min_litres)

    @property
    def most_litres(self) -> int:
        """How far it may be topped up."""
        return max(self.litres, self.max_litres or 0)

    @property
    def last_day(self) -> dt.date:
        return self.last_date or self.date

    def is_for(self, day: dt.date) -> bool:
        return self.date <= day <= self.last_day

    def is_within(self, days: DateRange) -> bool:
        """Whether any of its days is among these."""
        return self.date <= days[1] and days[0] <= self.last_day

    def may_wait(self, last_planned: dt.date) -> bool:
        return self.last_date is not None and self.last_date > last_planned

    def window(self, day: dt.date) -> TimeSpan:
        """When a shift of the given day may start its stop, in minutes after 00:00 of that day."""
        if not self.has_window:
            return -math.inf, math.inf
        start = self.window_from or 0.0
        end = DAY if self.window_to is None else self.window_to
        offset = minutes_between(day, min(max(day, self.date), self.last_day))
        return offset + start, offset + end + (DAY if end < start else 0)

    def ready(self, day: dt.date) -> float:
        """When it may be loaded, in minutes after 00:00 of the given day."""
        return -math.inf if self.load_after is None else minutes_between(day, self.date) + self.load_after
