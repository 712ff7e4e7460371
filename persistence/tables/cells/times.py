"""Times of day, and spans of them."""

import datetime as dt
import math
import re
from typing import Any

from domain.messages import msg
from domain.model.hours import DAY
from persistence.tables.cells.dates import date_readings, split_moment
from persistence.tables.cells.kind import PLAIN, BadCell, Kind, Style, folded, plain

OpenSpan = tuple[float | None, float | None]
CLOCK = (
    r"(?:(?:godz\.?|g\.) ?)?(?:noon|midnight|\d{3,4}(?![\d:.])|\d\d?(?:[:.h]\d\d(?::\d\d(?:[.,]\d+)?)?)?(?!\d))"
    r"(?: ?(?:[ap]\.?m\b\.?|uhr\b|hrs?\b|h\b))?"
)
DASH = r" ?(?:-+|~|\.\.+|÷|\bto\b|\btill\b|\buntil\b|\bdo\b|\bbis\b) ?"
ALL_DAY = (
    r"24 ?(?:h(?:ours?|rs?)? ?)?[/x] ?(?:7|24h?|dobe)\b|automate-24-24|h ?24\b|non.?stop|"
    r"24[ -]?(?:h(?:ours?|rs?|oras)?\b(?: a day)?|godz(?:iny|\.)?(?: na dobe)?|std\.?|stunden|ore\b|uur\b)|"
    r"calodobow[oaey]|cala dobe|caly dzien|all day|always(?: open)?|around the clock|durchgehend(?: geoffnet)?|"
    r"rund um die uhr|ganztags|ganztagig|immer|zawsze"
)
_PARTS = re.compile(
    r"(?:(?:godz\.?|g\.) ?)?(\d\d??)(?:[:.,h]?(\d\d)(?::(\d\d(?:[.,]\d+)?))?)?(?: ?([ap])\.?m\.?| ?[a-z]+)?"
)
_ANY_TIME = {
    "any",
    "anytime",
    "dowolnie",
    "dowolna",
    "dowolne",
    "obojetnie",
    "bezograniczen",
    "jederzeit",
    "egal",
    "beliebig",
}
_AFTER = (
    "from|after(?!noon)|not before|earliest|od|po|nie wczesniej niz|najwczesniej(?: o)?|ab|von|nach|nicht vor|"
    "fruhestens(?: um| ab)?|>=?"
)
_BEFORE = (
    "to|by|before|until|till|not after|not? later than|latest|do|przed|nie pozniej niz|najpozniej(?: o| do)?|bis|vor|"
    "(?:bis )?spatestens(?: um| bis)?|<=?|-"
)
_EXCEL_MIDNIGHTS = dt.datetime(1900, 1, 1), dt.datetime(1904, 1, 2)  # how 24:00 comes back
IS_A_DATE = msg("{cell} is a date; Excel may have changed {span} into it. Format the column as Text and retype it.")
NO_SPAN = msg("{cell} cannot be read as one span of time. Write it as 06:00-14:00, from 06:00, or until 14:00.")


def is_day_fraction(cell: Any) -> bool:
    """Text counts only if it cannot be hours and minutes, as 0.25 can."""
    if isinstance(cell, str):
        return re.fullmatch(r"0[.,](\d|[6-9]\d|\d{3,})", cell.strip()) is not None
    return isinstance(cell, float) and 0 < cell < 1


class Time(Kind):
    stored_as_written = False

    def read(self, cell: Any, style: Style = PLAIN) -> float:
        minutes = math.nan
        if isinstance(cell, dt.timedelta):
            minutes = cell.total_seconds() / 60
        elif isinstance(cell, dt.datetime) and cell in _EXCEL_MIDNIGHTS:
            minutes = DAY
        elif isinstance(cell, dt.time) or (isinstance(cell, dt.datetime) and cell.date() != dt.date(1900, 1, 1)):
            minutes = cell.hour * 60 + cell.minute + cell.second / 60 + cell.microsecond / 6e7
        elif isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell):
            minutes = self._from_number(cell, style)
        elif isinstance(cell, str):
            minutes = self._from_text(cell, style)
        if not 0 <= minutes <= DAY + 1e-3:
            raise BadCell(msg("{cell} is not a time of day. Write it as 06:30, from 00:00 to 24:00."))
        return round(minutes * 60) / 60

    def write(self, value: float) -> str:
        minutes, seconds = divmod(round(value * 60), 60)
        return f"{minutes // 60:02d}:{minutes % 60:02d}" + (f":{seconds:02d}" if seconds else "")

    def _from_number(self, number: float, style: Style) -> float:
        if 0 < number < 1 or (number == 1 and style.has_day_fractions):
            return number * DAY
        if number % 1 and 1 < number < 24:
            raise BadCell(msg("{cell} could be hours and minutes, or decimal hours. Write it as 06:30."))
        return self._from_text(f"{number:.0f}", PLAIN) if number % 1 == 0 else math.nan

    def _from_text(self, text: str, style: Style) -> float:
        day, clock = split_moment(text)
        text = clock if clock and date_readings(day) else folded(text)
        if is_day_fraction(text) or (style.has_day_fractions and re.fullmatch(r"0[.,]\d+|1", text)):
            return float(text.replace(",", ".")) * DAY
        if text in ("noon", "midnight"):
            return DAY / 2 if text == "noon" else DAY
        match = _PARTS.fullmatch(text) if re.fullmatch(CLOCK, re.sub(r"^(\d\d?),", r"\1.", text)) else None
        if not match:
            return math.nan
        hour, minute, second = (float((part or "0").replace(",", ".")) for part in match.groups()[:3])
        if match[4]:
            hour = hour % 12 + 12 * (match[4] == "p") if 1 <= hour <= 12 else math.nan
        return hour * 60 + minute + second / 60 if max(minute, second) < 60 else math.nan


def read_span(first: str, last: str) -> tuple[float, float]:
    """Of two folded clock texts."""
    start, end = Time().read(first), Time().read(last)
    is_marked = [bool(re.search(r"[ap]\.?m|noon|midnight", text)) for text in (first, last)]
    if is_marked == [False, True] and start < DAY / 2 < start + DAY / 2 < end and start < 5 * 60:
        start += DAY / 2  # 1-5pm
    if not is_marked[1] and end < start <= DAY / 2 and re.match(r"[1-9]", last) and (end >= 180 or start >= 480):
        raise BadCell(msg("{cell} could end in the afternoon or in the night. Write the end as 17:00 or as 05:00."))
    return start, DAY if end == 0 < start else end


class Span(Kind):
    """A window or a shift in one cell. Either end may be missing."""

    def read(self, cell: Any, style: Style = PLAIN) -> OpenSpan:
        if isinstance(cell, dt.date):
            raise BadCell(IS_A_DATE.format(span="6-14"))
        text = folded(str(cell)).strip("()[]")
        if re.fullmatch(ALL_DAY, text) or plain(text) in _ANY_TIME:
            return None, None
        after, before = f"(?:{_AFTER}):? ?", f"(?:{_BEFORE}):? ?"
        between = re.sub(r"^(?:between|miedzy|zwischen) (.+) (?:and|a|i|und) ", r"\1-", text)
        if match := re.fullmatch(rf"(?:{after})?({CLOCK})(?:{DASH}| ?/ ?)({CLOCK})", between):
            return read_span(match[1], match[2])
        if match := re.fullmatch(rf"{after}({CLOCK})|({CLOCK}) ?-", text):
            return Time().read(match[1] or match[2]), None
        if match := re.fullmatch(rf"{before}({CLOCK})", text):
            return None, Time().read(match[1])
        raise BadCell(NO_SPAN)
