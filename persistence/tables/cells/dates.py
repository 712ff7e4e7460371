"""Dates in any usual spelling. One that can be read two ways is never guessed."""

import datetime as dt
import re
from typing import Any

from domain.messages import Message, msg
from persistence.tables.cells.kind import PLAIN, Ambiguous, BadCell, Kind, Style, either, folded

DATE_ORDERS = "dmy", "mdy", "ymd"
_MONTHS = (
    "january jan januar janner styczen stycznia sty i",
    "february feb februar luty lutego lut ii",
    "march mar marz maerz mrz marzec marca iii",
    "april apr kwiecien kwietnia kwi iv",
    "may mai maj maja v",
    "june jun juni czerwiec czerwca cze vi",
    "july jul juli lipiec lipca lip vii",
    "august aug sierpien sierpnia sie viii",
    "september sep sept wrzesien wrzesnia wrz ix",
    "october oct oktober okt pazdziernik pazdziernika paz x",
    "november nov listopad listopada lis xi",
    "december dec dezember dez grudzien grudnia gru xii",
)
_MONTH_NAMED = {name: number for number, names in enumerate(_MONTHS, 1) for name in names.split()}
WEEKDAY_NAMES = (
    "monday mon mo montag poniedzialek poniedzialku pon pn",
    "tuesday tue tues tu dienstag di wtorek wtorku wt wto",
    "wednesday wed we mittwoch mi sroda srody sr sro",
    "thursday thu thur thurs th donnerstag do czwartek czwartku czw cz",
    "friday fri fr freitag piatek piatku pt pia piat",
    "saturday sat sa samstag sonnabend sobota soboty sob sb",
    "sunday sun su sonntag niedziela niedziele niedzieli niedz ndz nd nie",
)
_FILLERS = {"r", "roku", "st", "nd", "rd", "th", "of", "the", "den", "so", *" ".join(WEEKDAY_NAMES).split()}
_TIME_AFTER = re.compile(
    r"(.*\d.*?)(?:t|,? (?:at |um |godz\.? )?)(\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]\.?m\.?| uhr)?)"
    r" ?(?:z|utc|gmt|[-+]\d\d(?::?\d\d)?)?"
)
_NO_SUCH_DAY = {
    "": msg("{cell} is a day that does not exist. Correct it."),
    "dmy": msg("{cell} is a day that does not exist with the day first. Correct it."),
    "mdy": msg("{cell} is a day that does not exist with the month first. Correct it."),
    "ymd": msg("{cell} is a day that does not exist with the year first. Correct it."),
}
_YEARS_AROUND = 3  # within which a year of two digits is likely
_SERIALS = range(31_000, 110_000)  # Excel's numbers for the years that are accepted


def split_moment(text: str) -> tuple[str, str]:
    """The date's part and the time's, which may be empty."""
    match = _TIME_AFTER.fullmatch(folded(text))
    return (match[1], match[2]) if match and len(match[1]) >= 6 else (folded(text), "")


def date_readings(text: str) -> dict[str, dt.date | None]:
    """The date under each order that its shape allows; None where no such day exists."""
    text = split_moment(text)[0]
    if match := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)", text):
        text = "-".join(match.groups())
    words = [word for word in re.findall(r"\d+|[^\W\d]+", text) if word not in _FILLERS]
    if len(words) != 3 or re.search(r"[^\w\s.,/'()-]", text):
        return {}
    if not all(word.isdecimal() for word in words):
        return _with_month_name(words)
    first, _, last = map(len, words)
    if first == 4:
        return dict.fromkeys(DATE_ORDERS, _day(*words))
    orders = ["dmy", "mdy", *(["ymd"] if last == 2 == first else [])] if last in (2, 4) else []
    return {order: _day(*(words[order.index(part)] for part in "ymd")) for order in orders}


def likely_orders(text: str) -> set[str]:
    """Those under which it is a day that exists and, if its year is short, a day near today."""
    found = {order: day for order, day in date_readings(text).items() if day}
    near = {order for order, day in found.items() if abs(day.year - dt.date.today().year) <= _YEARS_AROUND}
    likely = near or found.keys()
    if "dmy" in likely and re.search(r"(?<!\d)\d\d?\. ?\d\d?\. ?\d", text):
        return {"dmy"}  # nobody who writes dots puts the month first
    return set(likely) - ({"ymd"} if "/" in text and len(likely) > 1 and len(set(found.values())) > 1 else set())


def _with_month_name(words: list[str]) -> dict[str, dt.date | None]:
    numbers = [word for word in words if word.isdecimal()]
    if len(numbers) != 2 or not (month := next((_MONTH_NAMED[w] for w in words if w in _MONTH_NAMED), None)):
        return {}
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return dict.fromkeys(DATE_ORDERS, _day(year, str(month), day)) if len(year) in (2, 4) else {}


def _day(year: str, month: str, day: str) -> dt.date | None:
    try:
        return dt.date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
    except (ValueError, OverflowError):
        return None


class Date(Kind):
    """A time of day after the date is dropped."""

    def read(self, cell: Any, style: Style = PLAIN) -> dt.date:
        if isinstance(cell, str) and re.fullmatch(r"\d{5}([.,]\d*)?", cell.strip()):
            cell = int(cell.strip()[:5])
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            first = dt.date(1904, 1, 1) if style.is_1904 else dt.date(1899, 12, 30)
            cell = first + dt.timedelta(days=int(cell)) if _SERIALS.start <= cell < _SERIALS.stop else f"{cell:.0f}"
        if isinstance(cell, str):
            cell = self._from_text(cell, style.date_order)
        if not isinstance(cell, dt.date):
            raise BadCell(msg("{cell} is not a date. Use a date cell, or write it with its year, as 2027-01-31."))
        if not 1990 <= cell.year <= 2200:
            raise BadCell(msg("{cell} is an impossible year. Correct it."))
        return cell.date() if isinstance(cell, dt.datetime) else cell

    def restore(self, stored: Any) -> dt.date:
        return dt.date.fromisoformat(stored) if isinstance(stored, str) else stored

    def _from_text(self, text: str, order: str) -> dt.date | None:
        readings = date_readings(text)
        if not readings:
            return None
        days = {readings[each] for each in ([order] if order in readings else likely_orders(text))}
        if len(days) > 1:
            both = either(Message("{date:long}", (("date", day),)) for day in sorted(filter(None, days)))
            question = msg("{cell} is ambiguous: it could be {dates}. Say which comes first{option:option}.")
            raise Ambiguous(question.format(dates=both, option=either(("--dates dmy", "mdy"))), "date_order")
        if not any(days):
            raise BadCell(_NO_SUCH_DAY[order if any(readings.values()) else ""])
        return days.pop()
