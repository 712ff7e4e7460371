"""As much of a plan as a report needs. A year of whole plans takes too long to read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from domain.model import LineId, Order, Roster, ShiftId


class StopOutline(NamedTuple):
    station: str
    start: float
    litres: Mapping[LineId, int]


class TripOutline(NamedTuple):
    depot: str
    km: float
    fuel_litres: float
    surcharge: float
    has_offers: bool
    stops: Sequence[StopOutline]


class ShiftOutline(NamedTuple):
    shift_id: ShiftId
    driver: str
    capacity: int
    minutes: float
    cost: float
    trips: Sequence[TripOutline]


@dataclass(frozen=True)
class DayOutline:
    """One day of the plan that counts for it."""

    number: int
    is_draft: bool
    roster: Roster
    shifts: Sequence[ShiftOutline]
    former_orders: Sequence[Order]  # the plan's copies of those that the Orders table no longer has
