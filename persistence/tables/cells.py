"""The kinds of value that a column can hold: how each is read from a cell, and written in the clean form.

`read` raises ValueError with the rest of a sentence that begins with the column and the cell's content.
"""

import datetime as dt
import math
import re
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from domain.hours import DAY, EVERY_DAY, WEEKDAYS, Opening, OpeningHours, WorkDays
from domain.model import MAX_COMPARTMENTS

MAX_LITRES = 10_000_000
_FULL_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DASH = r"\s*[-–—]\s*"
_CLOCK = r"\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?"


class Kind:
    stored_as_written = True

    def read(self, cell: Any) -> Any:
        raise NotImplementedError

    def write(self, value: Any) -> Any:
        return value

    def store(self, value: Any) -> Any:
        return self.write(value) if self.stored_as_written else value

    def restore(self, stored: Any) -> Any:
        return self.read(stored) if self.stored_as_written else stored


class Text(Kind):
    stored_as_written = False

    def read(self, cell: Any) -> str:
        if isinstance(cell, float) and cell.is_integer():
            cell = int(cell)
        if isinstance(cell, dt.datetime) and cell.time() == dt.time():
            cell = cell.date()
        return str(cell).strip()


class Code(Text):
    def read(self, cell: Any) -> str:
        if isinstance(cell, bool | dt.date | dt.time | dt.timedelta):
            raise ValueError("is not text; Excel may have changed it. Format the column as Text and retype it.")
        return super().read(cell)


class Codes(Kind):
    def read(self, cell: Any) -> tuple[str, ...]:
        return tuple(_parts(Code().read(cell)))

    def write(self, value: tuple[str, ...]) -> str:
        return "; ".join(value)


@dataclass(frozen=True)
class Number(Kind):
    most: float
    least: float = 0
    positive: bool = False
    whole: bool = False
    stored_as_written = False

    def read(self, cell: Any) -> float:
        value = self._from_text(cell) if isinstance(cell, str) else cell
        if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
            raise ValueError("is not a number. Type the number alone, with no unit.")
        if value > self.most or value < self.least or (self.positive and value <= 0):
            low = "above 0 and at most" if self.positive else f"from {self.least:,.10g} to"
            raise ValueError(f"is impossible. Give a number {low} {self.most:,.10g}.")
        if self.whole and (abs(value - round(value)) > 1e-6 or (self.positive and round(value) == 0)):
            raise ValueError("is not a whole number. Round it.")
        return round(value) if self.whole else float(value)

    def write(self, value: float) -> float:
        return int(value) if value == int(value) else value

    def _from_text(self, text: str) -> float | None:
        text = text.strip()
        if not re.fullmatch(r"[-+]?(\d+[.,]?\d*|\.\d+)", text):
            return None
        if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text) and int(re.sub("[.,]", "", text)) <= self.most:
            raise ValueError("is text that could mean thousands or decimals. Retype it as a number.")
        return float(text.replace(",", "."))


class Duration(Number):
    """In hours, as 4.5 or as 4:30."""

    def read(self, cell: Any) -> float:
        is_clock = isinstance(cell, dt.time | dt.timedelta) or (isinstance(cell, str) and ":" in cell)
        return super().read(Time().read(cell) / 60 if is_clock else cell)


class YesNo(Kind):
    stored_as_written = False

    def read(self, cell: Any) -> bool:
        word = Text().read(cell).lower()
        if word not in ("yes", "y", "true", "1", "no", "n", "false", "0"):
            raise ValueError("is neither yes nor no. Type one of the two.")
        return word in ("yes", "y", "true", "1")

    def write(self, value: bool) -> str:
        return "yes" if value else "no"


@dataclass(frozen=True)
class Choice(Kind):
    options: type[StrEnum]

    def read(self, cell: Any) -> StrEnum:
        try:
            return self.options(str(cell).strip().lower())
        except ValueError:
            raise ValueError(f"is not known. Use one of: {', '.join(self.options)}.") from None

    def write(self, value: StrEnum) -> str:
        return value.value


class Date(Kind):
    def read(self, cell: Any) -> dt.date:
        if isinstance(cell, str) and re.fullmatch(r"\d{4}-\d\d-\d\d([ T]00:00(:00)?)?", cell.strip()):
            try:
                cell = dt.date.fromisoformat(cell.strip()[:10])
            except ValueError:
                raise ValueError("is a day that does not exist. Correct it.") from None
        if isinstance(cell, dt.datetime):
            if cell.time() != dt.time():
                raise ValueError("has a time of day. Give the date alone, and the time under From or To.")
            cell = cell.date()
        if not isinstance(cell, dt.date):
            raise ValueError("is not a date. Use a date cell, or write it as 2027-01-31.")
        if not 1990 <= cell.year <= 2200:
            raise ValueError("is an impossible year. Correct it.")
        return cell


class Time(Kind):
    stored_as_written = False

    def read(self, cell: Any) -> float:
        minutes = math.nan
        if isinstance(cell, dt.timedelta):
            minutes = cell.total_seconds() / 60
        elif isinstance(cell, dt.datetime):  # 24:00 comes back as the first day of Excel's calendar
            minutes = DAY if cell in (dt.datetime(1900, 1, 1), dt.datetime(1904, 1, 2)) else math.nan
        elif isinstance(cell, dt.time):
            minutes = cell.hour * 60 + cell.minute + cell.second / 60
        elif isinstance(cell, str) and re.fullmatch(_CLOCK, cell.strip()):
            hours, minute, second = [*map(float, cell.split(":")), 0.0][:3]
            minutes = hours * 60 + minute + second / 60 if max(minute, second) < 60 else math.nan
        if not 0 <= minutes <= DAY:
            raise ValueError("is not a time of day. Write it as 06:30, from 00:00 to 24:00.")
        return float(minutes)

    def write(self, value: float) -> str:
        minutes, seconds = divmod(round(value * 60), 60)
        return f"{minutes // 60:02d}:{minutes % 60:02d}" + (f":{seconds:02d}" if seconds else "")


class Hours(Kind):
    def read(self, cell: Any) -> OpeningHours:
        openings = []
        for part in _parts(str(cell)):
            match = re.fullmatch(rf"(?:(\D+?)\s+)?({_CLOCK}){_DASH}({_CLOCK})", part)
            named = [_weekdays(days) for days in match[1].split(",")] if match and match[1] else [EVERY_DAY]
            weekdays = frozenset[int]().union(*named)
            try:
                if not match or not all(named):
                    raise ValueError
                opening = Opening(Time().read(match[2]), Time().read(match[3]), weekdays)
            except ValueError:
                example = "06:00-22:00, or Mon-Fri 06:00-21:00; Sat 07:00-13:00"
                raise ValueError(f"cannot be read as opening hours. Write them as {example}.") from None
            if opening.start == opening.end or (opening.start, opening.end) == (DAY, 0):
                raise ValueError("opens and closes at the same time. For the whole day, write 00:00-24:00.")
            openings.append(opening)
        return OpeningHours(tuple(openings))

    def write(self, value: OpeningHours) -> str:
        return "; ".join(
            f"{days} {Time().write(opening.start)}-{Time().write(opening.end)}".strip()
            for opening in value.openings
            for days in ([""] if opening.weekdays == EVERY_DAY else _weekday_ranges(opening.weekdays))
        )


class Days(Kind):
    def read(self, cell: Any) -> WorkDays:
        weekdays: set[int] = set()
        dates = set()
        try:
            for part in _parts(cell.replace(",", ";")) if isinstance(cell, str) else [cell]:
                named = _weekdays(part) if isinstance(part, str) else None
                if named:
                    weekdays |= named
                else:
                    dates.add(Date().read(part))
        except ValueError:
            raise ValueError("cannot be read as days. Write Mon-Fri, or 2027-01-12; 2027-01-13.") from None
        return WorkDays(frozenset(weekdays), frozenset(dates))

    def write(self, value: WorkDays) -> str:
        return "; ".join([*_weekday_ranges(value.weekdays), *map(str, sorted(value.dates))])


class Compartments(Kind):
    def read(self, cell: Any) -> tuple[int, ...]:
        parts = cell.split("+") if isinstance(cell, str) else [cell]
        try:
            sizes = tuple(int(Number(MAX_LITRES, positive=True, whole=True).read(part)) for part in parts)
        except ValueError:
            raise ValueError("cannot be read. Give whole litres above 0, as 7000+5000+3000.") from None
        if len(sizes) > MAX_COMPARTMENTS:
            raise ValueError(f"has {len(sizes)} compartments. A tanker may have up to {MAX_COMPARTMENTS}.")
        return sizes

    def write(self, value: tuple[int, ...]) -> str:
        return "+".join(map(str, value))


def _parts(text: str) -> list[str]:
    return [part.strip() for part in text.split(";") if part.strip()]


def _weekdays(text: str) -> frozenset[int]:
    """A weekday or a range of them, which may wrap past Sunday; empty if it is neither."""
    names = re.split(_DASH, text.strip().lower())
    ends = [n for name in names for n, full in enumerate(_FULL_WEEKDAYS) if name in (full, full[:3])]
    if len(ends) != len(names) or len(ends) > 2:
        return frozenset()
    return frozenset((ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1))


def _weekday_ranges(weekdays: frozenset[int]) -> list[str]:
    if weekdays == EVERY_DAY:
        return ["Mon-Sun"]
    ranges = []
    for first in sorted(day for day in weekdays if (day - 1) % 7 not in weekdays):
        last = first
        while (last + 1) % 7 in weekdays:
            last = (last + 1) % 7
        ranges.append(WEEKDAYS[first] if first == last else f"{WEEKDAYS[first]}-{WEEKDAYS[last]}")
    return ranges
