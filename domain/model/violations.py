"""A broken rule, as data. The checks in `domain.rules.checks` make these."""

import datetime as dt
from dataclasses import dataclass, replace
from typing import NewType

from domain.messages import Message, msg
from domain.model.locks import ShiftId
from domain.model.orders import OrderKey

Breach = NewType("Breach", str)
"""Which rule is broken. Each is named beside its check; stored plans hold the name, so it never changes."""


@dataclass(frozen=True)
class Violation:
    """Trips and stops count from 1."""

    breach: Breach
    message: Message
    tanker: str = ""
    date: dt.date | None = None
    trip: int | None = None
    stop: int | None = None
    order: OrderKey | None = None
    crew: str = ""

    @property
    def shift_id(self) -> ShiftId | None:
        return ShiftId(self.tanker, self.date, self.crew) if self.tanker and self.date else None

    def on(self, shift_id: ShiftId) -> "Violation":
        return replace(self, tanker=shift_id.tanker, date=shift_id.date, crew=shift_id.crew)

    @property
    def in_full(self) -> Message:
        """With where it is broken."""
        where = (
            self.tanker and msg("Tanker {tanker} on {date}", tanker=self.tanker, date=self.date),
            self.tanker and self.crew and msg("driver {driver}", driver=self.crew),
            self.trip and msg("trip {trip}", trip=self.trip),
            self.stop and msg("stop {stop}", stop=self.stop),
        )
        prefix = tuple(part for part in where if part)
        return msg("{where}: {what}", where=prefix, what=self.message) if prefix else self.message

    def __str__(self) -> str:
        return str(self.in_full)
