"""Products, places, tankers and orders. `None` means no limit, or not given."""

import datetime as dt
import math
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

from domain.hours import DAY, OpeningHours, Span, WorkDays, minutes_between

MAX_COMPARTMENTS = 16  # the load plan is exact, and its work doubles with each one
KG_TOLERANCE = 1e-6

OrderKey = tuple[str, str]


def no_limit(value: float | None, factor: float = 1.0) -> float:
    return math.inf if value is None else value * factor


class Objective(StrEnum):
    COST = "cost"
    DISTANCE = "distance"
    FUEL = "fuel"
    TRIPS = "trips"
    TANKERS = "tankers"

    @property
    def is_counted(self) -> bool:
        """Whether a count of trips or shifts comes first, and km only after it."""
        return self in (Objective.TRIPS, Objective.TANKERS)


class Priority(StrEnum):
    URGENT = "urgent"
    NORMAL = "normal"
    OPTIONAL = "optional"


class Paper(StrEnum):
    A4 = "A4"
    LETTER = "Letter"


@dataclass(frozen=True)
class Settings:
    objective: Objective = Objective.COST
    fuel_price: float = 0.0
    detour_factor: float = 1.3
    average_speed: float = 60.0
    company: str = ""
    paper: Paper = Paper.A4
    vehicle_weight: float = 40.0
    axle_load: float = 11.5
    vehicle_length: float = 16.5
    vehicle_width: float = 2.55
    vehicle_height: float = 3.8
    top_speed: float = 80.0

    @property
    def vehicle(self) -> tuple[float, ...]:
        """All that road distances depend on."""
        sizes = self.vehicle_length, self.vehicle_width, self.vehicle_height
        return self.vehicle_weight, self.axle_load, *sizes, self.top_speed

    @property
    def for_planning(self) -> "Settings":
        """Without those that change no plan."""
        return Settings(self.objective, self.fuel_price, self.detour_factor, self.average_speed)


@dataclass(frozen=True)
class Product:
    name: str
    density: float = 0.84
    adr_line: str = ""


@dataclass(frozen=True)
class Place:
    code: str
    name: str = ""
    address: str = ""
    latitude: float | None = None
    longitude: float | None = None
    hours: OpeningHours = OpeningHours()

    @property
    def has_position(self) -> bool:
        return self.latitude is not None and self.longitude is not None

    @property
    def label(self) -> str:
        return f"{self.code} {self.name}" if self.name else self.code


@dataclass(frozen=True)
class Depot(Place):
    loading_minutes: float = 0.0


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

    def pumping_minutes(self, litres: float) -> float:
        return litres / no_limit(self.pump_rate)

    def most_litres(self, density: float) -> int:
        """The most of one product that it can carry, by volume and by weight."""
        return int(min(self.capacity, (no_limit(self.payload_kg) + KG_TOLERANCE) / density))

    def fuel_litres(self, km: float, litres: float, kg: float) -> float:
        share = litres / self.capacity if self.payload_kg is None else kg / self.payload_kg
        return km / 100 * (self.empty_rate + self.load_rate * share)


@dataclass(frozen=True)
class Station(Place):
    stop_minutes: float = 0.0
    allowed: tuple[str, ...] = ()
    notes: str = ""

    def allows(self, tanker: Tanker) -> bool:
        return not self.allowed or tanker.code in self.allowed or tanker.type in self.allowed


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

    def window(self, day: dt.date) -> Span:
        """When its stop may start, in minutes after 00:00 of the given day."""
        if not self.has_window:
            return -math.inf, math.inf
        start = self.window_from or 0.0
        end = DAY if self.window_to is None else self.window_to
        offset = minutes_between(day, self.date)
        return offset + start, offset + end + (DAY if end < start else 0)

    def ready(self, day: dt.date) -> float:
        """When it may be loaded, in minutes after 00:00 of the given day."""
        return -math.inf if self.load_after is None else minutes_between(day, self.date) + self.load_after
