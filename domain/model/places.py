"""Depots, what is to be had at them, and stations."""

import re
from dataclasses import dataclass
from functools import lru_cache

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
