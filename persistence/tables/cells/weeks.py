"""Opening hours and working days, as people type them in English, Polish and German."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from domain.messages import Message, msg, some
from domain.model import OpeningHours, WorkDays
from domain.model.hours import DAY, EVERY_DAY, WEEKDAYS
from persistence.tables.cells.dates import Date
from persistence.tables.cells.kind import PLAIN, Ambiguous, BadCell, Kind, Style, folded, quoted
from persistence.tables.cells.opening_rules import Week
from persistence.tables.cells.times import IS_A_DATE, Time
from persistence.tables.cells.week_words import CLOSED as CLOSED
from persistence.tables.cells.week_words import Weekdays, week_tokens

_NAME, _CLOCK = f"(?:{'|'.join(WEEKDAYS)})", r"\d\d:\d\d(?::\d\d)?"
_CLEAN = re.compile(rf"(?:{_NAME}(?:-{_NAME})? )?{_CLOCK}-{_CLOCK}", re.IGNORECASE)


class Hours(Kind):
    def read(self, cell: Any, style: Style = PLAIN) -> OpeningHours:
        if isinstance(cell, dt.date):
            raise BadCell(IS_A_DATE.format(span="6-22"))
        if not (text := str(cell).strip("; \n")):
            return OpeningHours()
        hours = OpeningHours(tuple(_week(text, style).openings))
        if not hours.openings:
            raise BadCell(msg("{cell} is never open. Give its hours, or leave its orders out."))
        if style.is_foreign or not _is_clean(text):  # lists that cannot write 24:00 end the day a minute early
            whole = (replace(o, end=DAY) if (o.start, o.end) == (0, DAY - 1) else o for o in hours.openings)
            hours = OpeningHours(tuple(whole))
        return OpeningHours() if hours.always_open and self.write(hours) != text else hours

    def notes(self, cells: Iterable[Any], style: Style) -> Iterator[Message]:
        texts = defaultdict(list)
        for text in dict.fromkeys(cell for cell in cells if isinstance(cell, str)):
            with suppress(BadCell):
                for note in dict.fromkeys(_week(text, style).notes):
                    texts[note].append(quoted(text))
        return (note.format(cells=some(found, 3)) for note, found in texts.items())

    def write(self, value: OpeningHours) -> str:
        return "; ".join(
            f"{days} {Time().write(opening.start)}-{Time().write(opening.end)}".strip()
            for opening in value.openings
            for days in ([""] if opening.weekdays == EVERY_DAY else _weekday_ranges(opening.weekdays))
        )


class Days(Kind):
    def read(self, cell: Any, style: Style = PLAIN) -> WorkDays:
        weekdays: set[int] = set()
        dates: set[dt.date] = set()
        parts = filter(str.strip, re.split(r"[;,\n]", cell)) if isinstance(cell, str) else [cell]
        try:
            for part in parts:
                if isinstance(part, str) and (not re.search(r"\d", part) or "days" in part):
                    weekdays.update(_weekdays(part, cell))
                else:
                    dates.update(_dates(part, style))
        except Ambiguous:
            raise
        except ValueError:
            raise BadCell(msg("{cell} cannot be read as days. Write Mon-Fri, or 2027-01-12; 2027-01-13.")) from None
        if not (weekdays or dates) and str(cell).strip():
            raise BadCell(msg("{cell} names no day. Write Mon-Fri, or 2027-01-12; 2027-01-13."))
        return WorkDays(frozenset(weekdays), frozenset(dates))

    def write(self, value: WorkDays) -> str:
        return "; ".join([*_weekday_ranges(value.weekdays), *map(str, sorted(value.dates))])


def _dates(cell: Any, style: Style) -> list[dt.date]:
    between = r" (?:-|to|do|bis) |\.\.|(?<=\d{4})-(?=\d\d?[./])"
    ends = re.split(between, folded(cell)) if isinstance(cell, str) else [cell]
    first, last = (Date().read(end, style).toordinal() for end in (ends[0], ends[-1]))
    if len(ends) > 2 or not 0 <= last - first <= 366:
        raise ValueError
    return list(map(dt.date.fromordinal, range(first, last + 1)))


def _is_clean(text: str) -> bool:
    return all(_CLEAN.fullmatch(part.strip()) for part in re.split(r"[;\n]", text) if part.strip())


def _week(text: str, style: Style) -> Week:
    # We never write Mon-Sun, so it marks another's text wherever it stands.
    return Week(week_tokens(text), _is_clean(text), may_narrow=style.is_foreign or "mon-sun" in text.lower())


def _weekdays(part: str, whole: str) -> Weekdays:
    tokens = week_tokens(part, whole)
    if not all(token.days or token.letter == "," for token in tokens):
        raise ValueError
    return EVERY_DAY & frozenset[int]().union(*(token.days for token in tokens))


def _weekday_ranges(weekdays: Weekdays) -> list[str]:
    if weekdays == EVERY_DAY:
        return ["Mon-Sun"]
    ranges = []
    for first in sorted(day for day in weekdays if (day - 1) % 7 not in weekdays):
        last = first
        while (last + 1) % 7 in weekdays:
            last = (last + 1) % 7
        ranges.append(WEEKDAYS[first] if first == last else f"{WEEKDAYS[first]}-{WEEKDAYS[last]}")
    return ranges
