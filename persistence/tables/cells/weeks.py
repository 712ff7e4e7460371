"""Opening hours and working days, as people type them in English, Polish and German."""

import datetime as dt
import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from domain.messages import msg
from domain.model.hours import DAY, EVERY_DAY, WEEKDAYS, Opening, OpeningHours, WorkDays
from persistence.tables.cells.dates import WEEKDAY_NAMES, Date
from persistence.tables.cells.kind import PLAIN, Ambiguous, BadCell, Kind, Style, folded
from persistence.tables.cells.times import ALL_DAY, CLOCK, DASH, IS_A_DATE, Time, read_span

Weekdays = frozenset[int]
_DAY_NAMED = {name: day for day, names in enumerate(WEEKDAY_NAMES) for name in names.split()}
_DAY_NAMED |= {name + "s": day for name, day in _DAY_NAMED.items() if name.endswith(("day", "tag", "woch"))}
_DAY_WORDS = [*_DAY_NAMED, "so"]
_DAY = rf"(?:{'|'.join(sorted(_DAY_WORDS, key=len, reverse=True))})(?![a-z])\.?"
_GROUPS = {
    r"daily|every ?day|all(?: week| days)?|7 days|codziennie|caly tydzien|taglich|tgl\.?|alle tage": EVERY_DAY,
    r"week ?days?|work(?:ing)? ?days?|(?:dni )?robocze|dni powszednie|wochentags": frozenset(range(5)),
    r"weekend[sy]?|wochenende": frozenset({5, 6}),
    r"(?:public |bank )?holidays?|ph|swieta|feiertage?n?|feiertags": frozenset(),  # they have no weekday
}
CLOSED = "closed|off|nieczynn[ea]|zamkniet[ea]|geschlossen|zu"
_TOKEN = re.compile(
    rf"(?P<span>({CLOCK}){DASH}({CLOCK}))|(?P<all_day>{ALL_DAY}|^24$)|(?P<group>(?:{'|'.join(_GROUPS)})(?![a-z]))"
    rf"|(?P<days>(?P<first>{_DAY})(?:{DASH}(?P<last>{_DAY}))?)|(?P<closed>{CLOSED})"
    r"|(?P<gap>[\s,:/&+|()-]|(?:and|i|oraz|und|u|w|od|von|from|open|czynne|geoffnet)\b\.?)"
)
_POLISH = re.compile(r"\b(pn|pon|wt|sr|czw?|pt|nd|ndz|nie\w*|od|i|godz|zamk\w+|pon\w+|pia\w*|swieta)\b")
_GERMAN = re.compile(r"\b(mo|di|mi|fr|sa|uhr|und|bis|geschlossen|feiertag\w*)\b")
_CLEAN = re.compile(r"(?:[A-Za-z]{3}(?:-[A-Za-z]{3})? )?\d\d:\d\d(?::\d\d)?-\d\d:\d\d(?::\d\d)?")
_HOURS_HELP = msg(
    "{cell} cannot be read as opening hours. Write them as 06:00-22:00, or Mon-Fri 06:00-21:00; Sat 07:00-13:00."
)

_Times = tuple[float, float] | None  # None is closed


class Hours(Kind):
    def read(self, cell: Any, style: Style = PLAIN) -> OpeningHours:
        if isinstance(cell, dt.date):
            raise BadCell(IS_A_DATE.format(span="6-22"))
        parts = [part.strip() for part in re.split(r"[;\n]", str(cell)) if part.strip()]
        is_clean = all(map(_CLEAN.fullmatch, parts))
        if not is_clean and len(parts) == 1 and re.fullmatch(rf"(?:open )?(?:{ALL_DAY}|24)", folded(parts[0])):
            return OpeningHours()
        entries = [entry for part in parts for entry in _entries(part, folded(str(cell)))]
        named = frozenset[int]().union(*(days for days, _ in entries if days is not None))
        if not is_clean and entries and entries[0][0] is not None and any(days is None for days, _ in entries):
            raise BadCell(msg("{cell} has times without days after times with days. Name the days for each."))
        if named and all(times is None for _, times in entries):
            entries.append((None, (0.0, DAY)))  # only "Sun closed"
        # In the clean form, times without days hold on every day. People mean the days that they do not name.
        rest = EVERY_DAY if is_clean else EVERY_DAY - named
        openings = [Opening(*times, rest if days is None else days) for days, times in entries if times]
        if any(opening.start == opening.end or opening.start - opening.end == DAY for opening in openings):
            raise BadCell(msg("{cell} opens and closes at the same time. For the whole day, write 00:00-24:00."))
        if entries and not any(opening.weekdays for opening in openings):
            raise BadCell(msg("{cell} is never open. Give its hours, or leave its orders out."))
        return OpeningHours(tuple(opening for opening in openings if opening.weekdays))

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
                    weekdays.update(*(days for _, days in _tokens(folded(part), folded(cell))))
                else:
                    dates.update(_dates(part, style))
        except Ambiguous:
            raise
        except (ValueError, TypeError):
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


def _entries(part: str, whole: str) -> Iterator[tuple[Weekdays | None, _Times]]:
    """The days may stand before their times or after them."""
    tokens = _tokens(folded(part), whole)
    runs = [(is_days, [value for _, value in run]) for is_days, run in groupby(tokens, lambda token: token[0])]
    if not runs or (runs[0][0] and runs[-1][0]):
        raise BadCell(_HOURS_HELP)
    if runs[-1][0]:
        runs = [run for at in range(0, len(runs), 2) for run in (runs[at + 1], runs[at])]
    days = None
    for is_days, values in runs:
        if is_days:
            days = frozenset[int]().union(*values)
        else:
            yield from ((days, times) for times in values)


def _tokens(text: str, whole: str) -> Iterator[tuple[bool, Any]]:
    """Weekdays (True) and times (False)."""
    at, was_range = 0, False
    while at < len(text):
        match = _TOKEN.match(text, at)
        if not match or (was_range and re.match(rf" ?- ?{_DAY}", text[at:])):
            raise BadCell(_HOURS_HELP)
        at, was_range = match.end(), bool(match["days"])
        if match["span"]:
            is_clean = _CLEAN.fullmatch(match["span"])
            yield False, (Time().read(match[2]), Time().read(match[3])) if is_clean else read_span(match[2], match[3])
        elif match["all_day"] or match["closed"]:
            yield False, (0.0, float(DAY)) if match["all_day"] else None
        elif match["group"]:
            yield True, next(days for words, days in _GROUPS.items() if re.fullmatch(words, match["group"]))
        elif match["days"]:
            first, last = (_weekday(name, whole) for name in (match["first"], match["last"] or match["first"]))
            yield True, frozenset((first + step) % 7 for step in range((last - first) % 7 + 1))


def _weekday(name: str, whole: str) -> int:
    name = name.rstrip(".")
    if name != "so":
        if name == "do" and _POLISH.search(whole):
            raise BadCell(_HOURS_HELP)
        return _DAY_NAMED[name]
    is_polish, is_german = bool(_POLISH.search(whole)), bool(_GERMAN.search(whole))
    if is_polish == is_german:
        raise BadCell(msg("{cell} has “So”, which is Saturday in Polish and Sunday in German. Write Sat or Sun."))
    return 5 if is_polish else 6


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
