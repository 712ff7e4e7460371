"""Titles and headers that come again among the rows, and the day that they give to the orders under them."""

import datetime as dt
import re
from collections.abc import Iterable
from typing import Any

from domain.messages import Message, msg
from persistence.importing.layouts import grid
from persistence.importing.layouts.layout import Layout
from persistence.readers.sheet import Sheet
from persistence.tables.cells.dates import date_readings
from persistence.tables.cells.kind import folded, plain

HEADER, OTHER_HEADER = msg("a repeated header or title"), msg("other headers")
_A_DATE = re.compile(
    r"\d{1,4}[./-]\d\d?[./-]\d{2,4}|\d\d?(?:\.|st|nd|rd|th)? [^\W\d]{3,} \d{4}|[^\W\d]{3,} \d\d?,? \d{4}"
)
PRINTED = re.compile(r"print|generated|created|export|druk|wygenerow|sporzadz|druck|erstellt|\bstand\b|\bstan na\b")
_PAGE = re.compile(r"\b(?:page|strona|str|seite)\b\W*\d")


class RepeatedHeaders:
    def __init__(self, sheet: Sheet, layout: Layout) -> None:
        above = [row for row in grid.top_rows(sheet) if row <= layout.header_row]
        first = layout.first_header_row
        self._starts = {_start(sheet.rows[row]) for row in above}
        self._titles = {_without_figures("".join(_words(sheet.rows[row]))) for row in above if row < first}
        self._headers = [_words(sheet.rows[row]) for row in above if row >= first]
        self._starts |= {_without_figures(word) for words in self._headers for word in words}

    def of(self, cells: list[Any]) -> Message | None:
        """A repeated title may have another page number, but Pb98 is not the header Pb95."""
        if _start(cells) not in self._starts:
            return None
        words = _words(cells)
        if words in self._headers or _without_figures("".join(words)) in self._titles:
            return HEADER
        shared = max((len(set(words) & set(header)) for header in self._headers), default=0)
        return OTHER_HEADER if shared > 1 and not any(word.isdecimal() for word in words) else None


_MONTH = "(?:jan|feb|mar|apr|ma[yij]|jun|jul|aug|sep|o[ck]t|nov|de[cz]|sty|lut|kwi|cze|lip|sie|wrz|paz|lis|gru)[a-z]*"
REPORT_DATE = re.compile(
    rf"(?<!\d)(?:20\d\d[-_./]\d\d?[-_./]\d\d?|\d\d?[-./]\d\d?[-./](?:20)?\d\d|20\d\d[01]\d[0-3]\d"
    rf"|\b{_MONTH}\.? +\d\d?,? +20\d\d|\d\d?\.?[ -]{_MONTH}\.?[ -]20\d\d)(?!\d)"
)
"""In a gauge's heading or a file's name, where the day of printing is the day that counts."""


def days_named(lines: Iterable[str]) -> set[str]:
    """As they are written, without the day of printing."""
    days = set()
    for line in map(folded, lines):
        start = 0
        for match in _A_DATE.finditer(line):
            if date_readings(match[0]) and not PRINTED.search(line, start, match.start()):
                days.add(match[0])
            start = match.end()
    return days


def heading_day(cells: list[Any], layout: Layout) -> str:
    """For a row such as "Wednesday 13.01.2027" among orders that have no column of dates."""
    values = [grid.value_of(cell) for cell in cells if cell is not None]
    if layout.table != "Orders" or "date" in layout.roles or len(values) > 2:
        return ""
    text = " ".join(map(grid.shown, values))
    if not all(isinstance(value, str | dt.date) for value in values) or _PAGE.search(folded(text)):
        return ""
    days = days_named([text])
    return days.pop() if len(days) == 1 else ""


def first_heading_day(sheet: Sheet, layout: Layout) -> str:
    return heading_day(next((cells for _, cells in grid.rows_below(sheet, layout.header_row)), []), layout)


def _words(cells: list[Any]) -> list[str]:
    return [word for cell in cells if (word := plain(grid.shown(cell)))]


def _start(cells: list[Any]) -> object:
    """Quick to work out, and enough to tell most rows from a heading."""
    first = next((cell for cell in cells if cell is not None), "")
    return _without_figures(plain(first)) if isinstance(first, str) else first


def _without_figures(text: str) -> str:
    return re.sub(r"\d+", "", text)
