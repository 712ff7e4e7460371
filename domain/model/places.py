"""Depots, what is to be had at them, and stations."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from typing import Any

from domain.folding import folded
from domain.model.fleet import Tanker
from domain.model.hours import OpeningHours


@lru_cache(maxsize=16384)
def label_of(code: str, name: str) -> str:
    """The code and the name, or just one of them if it has the other in it."""
    if not name:
        return code
    # Further on in a name, a number may be a house's or a road's.
    if _has_words(name, code, at_start=code.isdecimal()):
        return name
    return code if _has_words(code, name) else f"{code} {name}"


def _has_words(text: str, part: str, at_start: bool = False) -> bool:
    whole, words = (" {} ".format(" ".join(re.findall(r"[^\W_]+", folded(each)))) for each in (text, part))
    return not words.isspace() and (whole.startswith(words) if at_start else words in whole)


class Exactness(StrEnum):
    """What a position marks, where the office did not give it. The values are stored, and the best come first."""

    PIN = "pin"  # set by hand on the map
    FUEL_STATION = "fuel station"
    HOUSE = "house"
    STREET = "street"
    POSTCODE = "postcode"
    TOWN = "town"

    @property
    def is_rough(self) -> bool:
        return self in (Exactness.STREET, Exactness.POSTCODE, Exactness.TOWN)


@dataclass(frozen=True)
class Place:
    code: str
    name: str = ""
    address: str = ""
    latitude: float | None = None
    longitude: float | None = None
    hours: OpeningHours = OpeningHours()
    exactness: Exactness | None = None

    @property
    def has_position(self) -> bool:
        return self.latitude is not None and self.longitude is not None

    @property
    def is_rough(self) -> bool:
        return self.has_position and self.exactness is not None and self.exactness.is_rough

    @property
    def label(self) -> str:
        return label_of(self.code, self.name)


@dataclass(frozen=True)
class Depot(Place):
    loading_minutes: float = 0.0
    bays: int | None = None

    @property
    def has_queue(self) -> bool:
        """Whether a tanker can have to wait for a bay."""
        return self.bays is not None and self.loading_minutes > 0


@dataclass(frozen=True)
class Supply:
    depot: str
    product: str
    price: float | None = None
    daily_limit: int | None = None


@dataclass(frozen=True)
class Station(Place):
    stop_minutes: float = 0.0
    allowed: tuple[str, ...] = ()
    notes: str = ""
    phone: str = ""

    def allows(self, tanker: Tanker) -> bool:
        return not self.allowed or tanker.code in self.allowed or tanker.type in self.allowed


def exactness_after(old: Place | None, values: Mapping[str, Any]) -> Exactness | None:
    """For a place's new values. A position that was typed over a found one is the office's own."""
    exactness: Exactness | None = values.get("exactness")
    position = values.get("latitude"), values.get("longitude")
    is_typed_over = old and exactness is old.exactness and position != (old.latitude, old.longitude)
    return None if is_typed_over or None in position else exactness
