"""What was released and what was delivered, stop by stop, and so where each litre of an order stands."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from domain.model.hours import DAY, minutes_between
from domain.model.locks import ShiftId
from domain.model.orders import Order

LineId = tuple[str, str, dt.date]
"""An order's number, product and date. A number that comes again on another day is a new order."""


def line_of(order: Order) -> LineId:
    return order.number, order.product, order.date


class State(StrEnum):
    OPEN = "open"
    PLANNED = "planned"
    DELIVERED = "delivered"
    PART_DELIVERED = "part delivered"
    FAILED = "failed"
    CARRIED = "carried"
    DROPPED = "dropped"


@dataclass(frozen=True)
class Delivered:
    """A row of Deliveries: what a station really took of an order line at one stop. No litres is a failure."""

    number: str
    product: str
    litres: int
    date: dt.date
    order_date: dt.date
    time: float | None = None
    tanker: str = ""
    trip: int | None = None
    notes: str = ""

    @property
    def line(self) -> LineId:
        return self.number, self.product, self.order_date


@dataclass(frozen=True)
class PlannedStop:
    """An order line at one stop of a released plan. Without a tanker, it stands for all of that day's."""

    shift_id: ShiftId
    trip: int | None
    start: float | None  # minutes after 00:00 of the shift's date
    litres: int


@dataclass(frozen=True)
class Visit:
    """A planned stop with what is recorded of it, or a delivery that no released plan has."""

    planned: PlannedStop | None
    rows: tuple[Delivered, ...]

    @property
    def delivered(self) -> int:
        return sum(row.litres for row in self.rows)

    @property
    def short(self) -> int:
        return max(0, self.planned.litres - self.delivered) if self.planned and self.rows else 0

    @property
    def day(self) -> dt.date:
        """A night shift's deliveries belong to the day on which it began."""
        return self.planned.shift_id.date if self.planned else self.rows[0].date

    @property
    def time(self) -> float | None:
        """When it really began, in minutes after 00:00 of its `day`."""
        return min((minutes_between(self.day, r.date) + r.time for r in self.rows if r.time is not None), default=None)


def visits_of(stops: Sequence[PlannedStop], rows: Sequence[Delivered]) -> tuple[Visit, ...]:
    """Gives each stop the row that fits it best. Further rows join a stop of their tanker, or stand alone."""
    pairs = sorted((_misfit(stop, row), s, r) for s, stop in enumerate(stops) for r, row in enumerate(rows))
    stop_of: dict[int, int] = {}
    for (is_other_trip, *_), s, r in pairs:
        if r not in stop_of and s not in stop_of.values() and not (is_other_trip and len(stops) > 1):
            stop_of[r] = s
    for (_, is_other_tanker, is_other_day, _), s, r in pairs:
        if r not in stop_of and not (s in stop_of.values() and (is_other_tanker or is_other_day)):
            stop_of[r] = s
    planned = (Visit(s, tuple(r for at, r in enumerate(rows) if stop_of.get(at) == n)) for n, s in enumerate(stops))
    return *planned, *(Visit(None, (row,)) for at, row in enumerate(rows) if at not in stop_of)


def _misfit(stop: PlannedStop, row: Delivered) -> tuple[bool, bool, bool, float]:
    start = DAY / 2 if stop.start is None else stop.start
    apart = abs(minutes_between(stop.shift_id.date, row.date) + (start % DAY if row.time is None else row.time) - start)
    is_other_tanker = bool(row.tanker and stop.shift_id.tanker and row.tanker != stop.shift_id.tanker)
    is_other_trip = None not in (row.trip, stop.trip) and (row.trip != stop.trip or is_other_tanker)
    return is_other_trip, is_other_tanker, apart >= DAY, apart


@dataclass(frozen=True)
class Account:
    """The last six add up to the ordered litres."""

    is_recorded: bool
    extra: int  # delivered beyond the order
    delivered: int
    planned: int  # in a released plan, and not yet recorded
    carried: int  # to a new order
    dropped: int  # by the dispatcher, or cut to end a full load
    failed: int  # taken out but not delivered, and nothing is decided yet
    open: int

    @property
    def undecided(self) -> int:
        """What may be carried or dropped."""
        return self.failed + self.open

    @property
    def state(self) -> State:
        if self.planned and not self.delivered:
            return State.PLANNED
        if self.delivered:
            return State.PART_DELIVERED if self.planned or self.carried or self.undecided else State.DELIVERED
        if self.is_recorded:
            return State.FAILED
        return State.CARRIED if self.carried else State.DROPPED if self.dropped and not self.open else State.OPEN
