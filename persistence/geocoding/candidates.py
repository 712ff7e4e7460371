"""What a search for an address gives."""

from dataclasses import dataclass

from domain.messages import Message
from domain.model import Exactness

MOST_OFFERED = 8


@dataclass(frozen=True)
class Candidate:
    latitude: float
    longitude: float
    exactness: Exactness
    label: str  # what the map calls it


@dataclass(frozen=True)
class Found:
    candidates: tuple[Candidate, ...] = ()  # the likeliest first
    doubt: Message | None = None  # why someone has to choose, or why there is nothing to choose from

    @property
    def safe(self) -> Candidate | None:
        """The one that may be taken unasked. It may still be rough."""
        return self.candidates[0] if self.candidates and not self.doubt else None
