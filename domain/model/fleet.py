"""Tankers. `None` means no limit, or not given."""

import datetime as dt
import math
from dataclasses import dataclass, replace
from functools import cached_property

from domain.model.hours import DAY, WorkDays
from domain.model.orders import Order

MAX_COMPARTMENTS = 16  # the load plan is exact, and its work doubles with each one
KG_TOLERANCE = 1e-6


def no_limit(value: float | None, factor: float = 1.0) -> float:
    return math.inf if value is None else value * factor


@dataclass(frozen=True)
class Tanker:
    code: str
    depot: str
    compartments: tuple[int, ...]
    type: str = ""
    driver: str = ""
    metered: bool = False
    payload_kg: float | None = None
    pump_rate: float | None = None
    days: WorkDays = WorkDays()
    shift_start: float = 0.0
    shift_end: float | None = None
    max_hours: float | None = None
    max_driving_hours: float | None = None
    break_after_hours: float | None = None
    break_minutes: float = 0.0
    min_trips: int = 0
    max_trips: int | None = None
    max_stops: int | None = None
    full_loads: bool = False
    fixed_cost: float = 0.0
    cost_per_km: float = 1.0
    cost_per_hour: float = 0.0
    empty_rate: float = 0.0
    full_rate: float | None = None

    @cached_property
    def capacity(self) -> int:
        return sum(self.compartments)

    @cached_property
    def nameless(self) -> "Tanker":
        """Equal for tankers that can do the same work at the same cost, where both may go."""
        return replace(self, code="", type="", driver="", days=WorkDays())

    @property
    def latest_end(self) -> float:
        if self.shift_end is None:
            return math.inf
        return self.shift_end + (DAY if self.shift_end <= self.shift_start else 0)

    @property
    def latest_start(self) -> float:
        """A shift with no set end still has to begin on its own date."""
        return max(DAY - 1, self.shift_start) if self.shift_end is None else self.latest_end

    @property
    def load_rate(self) -> float:
        """The l/100 km that a full load adds to the empty rate."""
        return 0.0 if self.full_rate is None else self.full_rate - self.empty_rate

    def works_on(self, day: dt.date) -> bool:
        return day in self.days and self.max_trips != 0

    def is_on_shift_for(self, order: Order, day: dt.date) -> bool:
        """Whether that day's shift is on the order's date, or can be on the road during its window (rule 9)."""
        if day == order.date or not order.has_window:
            return day == order.date
        opens, closes = order.window(day)
        last = min(self.latest_end, self.latest_start + no_limit(self.max_hours, 60))
        return opens <= last and self.shift_start <= closes

    def pumping_minutes(self, litres: float) -> float:
        return litres / no_limit(self.pump_rate)

    def most_litres(self, density: float) -> int:
        """The most of one product that it can carry, by volume and by weight."""
        return int(min(self.capacity, (no_limit(self.payload_kg) + KG_TOLERANCE) / density))

    def fuel_litres(self, km: float, litres: float, kg: float) -> float:
        share = litres / self.capacity if self.payload_kg is None else kg / self.payload_kg
        return km / 100 * (self.empty_rate + self.load_rate * share)
