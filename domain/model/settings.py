"""The office's settings."""

from dataclasses import dataclass
from enum import StrEnum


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
    ferries: bool = False  # whether a road distance may take one
    currency: str = ""  # only a label
    country: str = ""  # for its public holidays, as PL or DE-BY
    stock_safety: float = 90.0  # per cent: how sure a delivery is to come before the reserve

    @property
    def vehicle(self) -> tuple[float, ...]:
        """All that road distances depend on."""
        sizes = self.vehicle_length, self.vehicle_width, self.vehicle_height
        return self.vehicle_weight, self.axle_load, *sizes, self.top_speed, self.ferries

    @property
    def for_planning(self) -> "Settings":
        """Without those that change no plan."""
        return Settings(self.objective, self.fuel_price, self.detour_factor, self.average_speed)
