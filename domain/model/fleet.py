"""Tankers. `None` means no limit, or not given."""

import datetime as dt
import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from domain.model.hours import DAY, WorkDays
from domain.model.orders import Order, Product

MAX_COMPARTMENTS = 16  # the load plan is exact, and its work doubles with each one
KG_TOLERANCE = 1e-6
SURGE_LITRES = 7500  # a larger compartment with no baffles may not travel part full (ADR 4.3.2.2.4)


def no_limit(value: float | None, factor: float = 1.0) -> float:
    return math.inf if value is None else value * factor


@dataclass(frozen=True)
class CarryRule:
    """One part of `Carries`: a product, and the compartments that are reserved for it, counted from 1."""

    product: str
    compartments: tuple[int, ...] = ()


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
    loads_at: tuple[str, ...] = ()
    carries: tuple[CarryRule, ...] = ()
    unbaffled: bool = False
    language: str = ""  # of its paperwork; no problem or plan has it

    @property
    def crew(self) -> str:
        """The driver's name if this is a `CrewedTanker`; else blank."""
        return ""

    @property
    def uncrewed(self) -> "Tanker":
        """As the Tankers table has it."""
        return self

    @property
    def loading_depots(self) -> tuple[str, ...]:
        return self.loads_at or (self.depot,)

    @cached_property
    def surging(self) -> tuple[int, ...]:
        """The compartments, counted from 0, that may not travel part full."""
        return tuple(at for at, size in enumerate(self.compartments) if self.unbaffled and size > SURGE_LITRES)

    @cached_property
    def is_packed_by_size(self) -> bool:
        """Whether only their sizes tell its compartments apart."""
        return not self.surging and not any(rule.compartments for rule in self.carries)

    @cached_property
    def capacity(self) -> int:
        return sum(self.compartments)

    @cached_property
    def nameless(self) -> "Tanker":
        """Equal for tankers that can do the same work at the same cost, where both may go."""
        return replace(self, code="", type="", driver="", language="", days=WorkDays())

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
        return self.is_due_on(day) and self.max_trips != 0

    def is_due_on(self, day: dt.date) -> bool:
        return day in self.days

    def compartments_for(self, product: str) -> tuple[int, ...]:
        """Those, counted from 0, that may take it (rule 17)."""
        return _compartments_for(self.carries, len(self.compartments), product)

    def is_on_shift_for(self, order: Order, day: dt.date) -> bool:
        """Whether that day's shift is on one of the order's days, or can be on the road during its window (rule 9)."""
        if order.is_for(day) or not order.has_window:
            return order.is_for(day)
        opens, closes = order.window(day)
        last = min(self.latest_end, self.latest_start + no_limit(self.max_hours, 60))
        return opens <= last and self.shift_start <= closes

    def pumping_minutes(self, litres: float) -> float:
        return litres / no_limit(self.pump_rate)

    def room_for(self, product: str) -> int:
        return sum(self.compartments[at] for at in self.compartments_for(product)) if self.carries else self.capacity

    def most_litres(self, product: Product) -> int:
        """The most of one product that it can carry, by volume and by weight."""
        return int(min(self.room_for(product.name), (no_limit(self.payload_kg) + KG_TOLERANCE) / product.density))

    def fuel_litres(self, km: float, litres: float, kg: float) -> float:
        share = litres / self.capacity if self.payload_kg is None else kg / self.payload_kg
        return km / 100 * (self.empty_rate + self.load_rate * share)


@lru_cache(maxsize=4096)
def _compartments_for(rules: tuple[CarryRule, ...], count: int, product: str) -> tuple[int, ...]:
    reserved = {number for rule in rules for number in rule.compartments}
    own = {number for rule in rules if rule.product == product for number in rule.compartments}
    unnumbered = {rule.product for rule in rules if not rule.compartments}
    takes_the_rest = product in unnumbered if unnumbered else not own
    return tuple(n - 1 for n in range(1, count + 1) if n in own or (takes_the_rest and n not in reserved))
