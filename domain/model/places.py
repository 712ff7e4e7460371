"""Depots and stations."""

from dataclasses import dataclass

from domain.model.fleet import Tanker
from domain.model.hours import OpeningHours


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
class Station(Place):
    stop_minutes: float = 0.0
    allowed: tuple[str, ...] = ()
    notes: str = ""
    phone: str = ""

    def allows(self, tanker: Tanker) -> bool:
        return not self.allowed or tanker.code in self.allowed or tanker.type in self.allowed
