"""The ways in which a plan can break the rules."""

import datetime as dt
from dataclasses import dataclass
from enum import StrEnum

from domain.model.orders import OrderKey


class Breach(StrEnum):
    COMPARTMENTS = "compartments"
    OVERWEIGHT = "overweight"
    WRONG_LITRES = "wrong-litres"
    WRONG_STATION = "wrong-station"
    ONE_OF = "one-of"
    NOT_FULL = "not-full"
    NO_ACCESS = "no-access"
    WRONG_DEPOT = "wrong-depot"
    DEPOT_CLOSED = "depot-closed"
    STATION_CLOSED = "station-closed"
    LATE = "late"
    WRONG_DAY = "wrong-day"
    OUTSIDE_SHIFT = "outside-shift"
    MAX_HOURS = "max-hours"
    OVERLAP = "overlap"
    MAX_DRIVING = "max-driving"
    DAY_OFF = "day-off"
    MIN_TRIPS = "min-trips"
    MAX_TRIPS = "max-trips"
    MAX_STOPS = "max-stops"
    PINNED = "pinned"
    OUT_OF_SERVICE = "out-of-service"
    LOCKED_TIME = "locked-time"

    @property
    def is_impossible_load(self) -> bool:
        """No phone call can put these right: the fuel does not go in, or goes to the wrong tank."""
        return self in (Breach.COMPARTMENTS, Breach.OVERWEIGHT, Breach.WRONG_STATION)


@dataclass(frozen=True)
class Violation:
    """A broken rule and where it is broken. Trips and stops count from 1."""

    breach: Breach
    message: str
    tanker: str = ""
    date: dt.date | None = None
    trip: int | None = None
    stop: int | None = None
    order: OrderKey | None = None

    def __str__(self) -> str:
        where = [
            f"Tanker {self.tanker} on {self.date}" if self.tanker else "",
            f"trip {self.trip}" if self.trip else "",
            f"stop {self.stop}" if self.stop else "",
        ]
        prefix = ", ".join(filter(None, where))
        return f"{prefix}: {self.message}" if prefix else self.message
