"""One thing that two people have changed in different ways."""

import datetime as dt
from dataclasses import dataclass
from typing import Any, NamedTuple

from domain.messages import Message

PLANS = "plans"


class ClashColumn(NamedTuple):
    title: Message
    mine: str
    theirs: str


@dataclass(frozen=True)
class Clash:
    what: Message  # as "order 104 Diesel"
    columns: tuple[ClashColumn, ...] = ()  # those that differ
    who: str = ""  # made the other change; blank if that is not known
    when: dt.datetime | None = None
    reason: Message | None = None  # if given, why mine cannot take the place of theirs
    part: str = ""  # with the key, where our change is
    key: Any = None
    causes: tuple[tuple[str, Any], ...] = ()  # where theirs may be, if that is elsewhere

    @property
    def can_overwrite(self) -> bool:
        return self.reason is None

    @property
    def plan(self) -> int | None:
        """Its number, if the thing is a plan."""
        return self.key if self.part == PLANS else None
