"""The day of orders that have no column of dates, as the sheet's title and name give it."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath

from domain.messages import Message, msg
from persistence.importing.layouts.headings import PRINTED, days_named
from persistence.readers.sheet import Sheet
from persistence.tables.cells.dates import WEEKDAY_NAMES, date_readings, likely_orders
from persistence.tables.cells.kind import folded

_WEEKDAYS = {name: day for day, names in enumerate(WEEKDAY_NAMES) for name in names.split()}
_IN_FIGURES = r"\d\d?[./_-]\d\d|\d\d?\.\d(?=\.)|\d\d?/\d"
_IN_WORDS = r"\d\d?(?:\.|st|nd|rd|th)?[ -]?[^\W\d]{3,}|[^\W\d]{3,} ?\d\d?"
_NO_YEAR = re.compile(rf"(?<![\w.:/-])(?=({_IN_FIGURES}|{_IN_WORDS})(?![\w:]|[./-]\d))")
_OF_A_WEEK = re.compile(r"\b(?:week|w/c|tydzien|tygodnia|woche|kw)\b")


@dataclass(frozen=True)
class SheetDay:
    options: tuple[str, ...] = ()  # several if the user must choose
    message: Message | None = None  # the note, or the question


def sheet_day(sheet: Sheet, title: str, order: str = "") -> SheetDay:
    """`order` is that of day and month, if it is known."""
    by_title = msg("There is no Date column, so the orders are for {value}, as the sheet's title says.")
    by_name = msg("There is no Date column, so the orders are for {value}, as the sheet's name says.")
    written = [days_named(text.splitlines()) for text in (title, sheet.name)]
    in_full = {day for text in written[0] | written[1] for day in _readings(text, order)}
    year = re.search(r"(?<!\d)20\d\d(?!\d)", f"{title} {PurePath(sheet.file).stem}")
    around = min(in_full, default=dt.date.today())
    titled, named = (
        {day for each in found for day in _readings(each, order)}
        or _without_year(text, order, around, int(year[0]) if year and not in_full else 0)
        for found, text in zip(written, (title, sheet.name), strict=True)
    )
    weekday = _weekday(sheet.name)
    if len(written[0]) > 1 or (named and _OF_A_WEEK.search(folded(title))):  # the title gives a period
        titled = set()
    if not named and weekday is not None and len(titled) == 1:
        first = min(titled)
        named = {first + dt.timedelta((weekday - first.weekday()) % 7)}
        titled = set() if _OF_A_WEEK.search(folded(title)) else titled
    elif weekday is not None and not written[1]:
        named = {day for day in named if day.weekday() == weekday} or named
    days = titled & named or titled | named
    options = tuple(map(str, sorted(days)))
    if titled and named and not titled & named:
        text = msg("The sheet's name says {name:day}, but its title says {title:day}.")
        return SheetDay(options, text.format(name=min(named), title=min(titled)))
    note, texts = (by_title, written[0]) if titled else (by_name, written[1])
    if len(days) > 1 and len(texts) == 1:  # its order is settled with the sheet's other dates
        return SheetDay((min(texts),), note.format(value=min(texts)))
    if len(days) > 1:
        return SheetDay(options, msg("The orders' date could be {days}.", days=options))
    return SheetDay(options, note.format(value=options[0])) if days else SheetDay()


def names_a_day(name: str) -> bool:
    return bool(days_named([name]) or _days_without_year(name)) or _weekday(name) is not None


def order_of_names(names: Sequence[str]) -> str:
    """A sheet named 13-01 shows that its neighbour 12-01 has the day first too."""
    found = [likely_orders(f"{text}/2028") for name in names for text in _days_without_year(name)]
    orders = {"dmy", "mdy"}.intersection(*filter(None, found))
    return orders.pop() if len(orders) == 1 else ""


def _readings(text: str, order: str) -> set[dt.date]:
    likely, found = likely_orders(text), date_readings(text)
    return {day for each in ({order} & likely or likely) if (day := found[each])}


def _days_without_year(text: str) -> list[str]:
    """As they are written, without the day of printing. They are tried in a leap year."""
    found = (
        (line[: m.start()], m[1].replace("_", "."))
        for line in map(folded, text.splitlines())
        for m in _NO_YEAR.finditer(line)
    )
    return [
        part for before, part in found if any(date_readings(f"{part}.2028").values()) and not PRINTED.search(before)
    ]


def _without_year(text: str, order: str, around: dt.date, year: int) -> set[dt.date]:
    """Each reading in that year, or else in the year that is nearest."""
    years = [year] if year else range(around.year - 1, around.year + 2)
    parts = _days_without_year(text)
    if len(parts) != 1:
        return set()
    days = sorted((d for each in years for d in _readings(f"{parts[0]}.{each}", order)), key=lambda d: abs(d - around))
    return set({(day.month, day.day): day for day in reversed(days)}.values())


def _weekday(name: str) -> int | None:
    """Only a name's first word counts, since “do” and “we” are words too."""
    words = re.findall(r"[^\W\d_]+", folded(name))
    return next((_WEEKDAYS[w] for w in words if w in _WEEKDAYS and (w == words[0] or len(w) > 4)), None)
