"""Crews and absences, and the shifts that the fleet may work with them (rules 16 and 21)."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import TypeVar

from domain.model.fleet import Tanker
from domain.model.hours import DAY, DateRange, TimeSpan, WorkDays, minutes_between
from domain.model.locks import ShiftId


@dataclass(frozen=True)
class Crew:
    """One driver may have several rows on a tanker, for different days."""

    tanker: str
    driver: str
    days: WorkDays = WorkDays()
    shift_start: float = 0.0
    shift_end: float | None = None
    language: str = ""


_Driven = TypeVar("_Driven", Tanker, Crew)


def without_languages(rows: tuple[_Driven, ...]) -> tuple[_Driven, ...]:
    """A driver's language is no rule: it must not tell tankers apart, or make a plan stale."""
    return tuple(replace(row, language="") for row in rows) if any(row.language for row in rows) else rows


@dataclass(frozen=True)
class CrewedTanker(Tanker):
    """A tanker with one crew's driver and hours in place of its own."""

    own: Tanker = field(kw_only=True, compare=False)
    row: Crew = field(kw_only=True)

    @classmethod
    def of(cls, tanker: Tanker, crew: Crew) -> "CrewedTanker":
        values = {each.name: getattr(tanker, each.name) for each in fields(Tanker)}
        values |= {"driver": crew.driver, "shift_start": crew.shift_start, "shift_end": crew.shift_end}
        return cls(**values, own=tanker, row=crew)

    @property
    def crew(self) -> str:
        return self.driver

    @property
    def uncrewed(self) -> Tanker:
        return self.own

    @cached_property
    def nameless(self) -> Tanker:
        return replace(self.own.nameless, shift_start=self.shift_start, shift_end=self.shift_end)

    def is_due_on(self, day: dt.date) -> bool:
        return day in self.days and day in self.row.days


@dataclass(frozen=True)
class Absence:
    """It names one of a tanker, a driver and a depot.

    With no `last_day`, it ends on the first at its `until_time` or, with none of that either, when it is removed.
    """

    first_day: dt.date
    tanker: str = ""
    driver: str = ""
    depot: str = ""
    from_time: float = 0.0
    last_day: dt.date | None = None
    until_time: float | None = None
    reason: str = ""

    def span(self, day: dt.date) -> TimeSpan:
        """In minutes after 00:00 of the day."""
        start = minutes_between(day, self.first_day) + self.from_time
        if self.last_day is None and self.until_time is None:
            return start, math.inf
        until = DAY if self.until_time is None else self.until_time
        return start, minutes_between(day, self.last_day or self.first_day) + until

    def is_of(self, tanker: Tanker) -> bool:
        """Or of its driver."""
        return self.tanker == tanker.code or (self.driver != "" and self.driver == tanker.driver)

    def touches(self, days: DateRange) -> bool:
        """The shifts of the last day may run into the next."""
        start, end = self.span(days[0])
        return end > 0 and start < minutes_between(days[0], days[1]) + 2 * DAY


def shift_id_of(tanker: Tanker, day: dt.date) -> ShiftId:
    return ShiftId(tanker.code, day, tanker.crew)


def turn(tanker: Tanker, day: dt.date) -> tuple[float, float, str]:
    """Sorts one tanker's shifts into the order in which they are worked: by the middle of their hours."""
    middle = (tanker.shift_start + min(tanker.latest_end, tanker.shift_start + DAY)) / 2
    return day.toordinal() * DAY + middle, tanker.shift_start, tanker.crew


class Roster:
    """Each tanker as its crews have it. One with no crews stands for itself."""

    def __init__(self, tankers: Iterable[Tanker], crews: Iterable[Crew]) -> None:
        rows = defaultdict(list)
        for crew in crews:
            rows[crew.tanker].append(crew)
        self._crewed: dict[str, list[Tanker]] = {}
        for tanker in tankers:
            crewed = (CrewedTanker.of(tanker, crew) for crew in rows[tanker.code])
            self._crewed[tanker.code] = sorted(crewed, key=lambda each: turn(each, dt.date.min)) or [tanker]

    def __iter__(self) -> Iterator[Tanker]:
        return (each for crewed in self._crewed.values() for each in crewed)

    def crews_of(self, code: str) -> list[Tanker]:
        """Whatever the day."""
        return self._crewed.get(code, [])

    def on(self, code: str, day: dt.date) -> list[Tanker]:
        """One for each shift that is due that day, the earliest first."""
        return [each for each in self.crews_of(code) if each.is_due_on(day)]

    def of(self, shift_id: ShiftId) -> Tanker | None:
        """Even on a day off. None if the fleet has no such tanker or crew."""
        named = [each for each in self.crews_of(shift_id.tanker) if each.crew == shift_id.crew]
        return max(named, key=lambda each: each.is_due_on(shift_id.date), default=None)
