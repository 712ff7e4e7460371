"""Splits opening hours and working days into weekdays, times and the words between them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from domain.messages import msg
from domain.model import TimeSpan
from domain.model.hours import DAY, EVERY_DAY
from persistence.tables.cells.dates import WEEKDAY_NAMES
from persistence.tables.cells.kind import BadCell, folded
from persistence.tables.cells.times import ALL_DAY, CLOCK, DASH, Time, read_span

Weekdays = frozenset[int]
HOLIDAY = 7  # stands among the weekdays until the hours are resolved
CLOSED = "closed|off|nieczynn[eay]|zamkniet[eay]|geschlossen|ruhetage?|zu|ferme|cerrado|chiuso"
HOURS_HELP = msg(
    "{cell} cannot be read as opening hours. Write them as 06:00-22:00, or Mon-Fri 06:00-21:00; Sat 07:00-13:00."
)
_MORE_NAMES = (
    "poniedzialki poniedzialkow lundi lunes lunedi",
    "wtorki wtorkow mardi martes martedi",
    "srode srod mercredi miercoles mercoledi",
    "czwartki czwartkow jeudi jueves giovedi",
    "piatki piatkow vendredi viernes venerdi",
    "sobote sobot samedi sabado sabato",
    "niedziel sonn dimanche domingo domenica",  # as in Sonn- und Feiertage
)
_DAY_NAMED = {
    name: day for each in (WEEKDAY_NAMES, _MORE_NAMES) for day, names in enumerate(each) for name in names.split()
}
_DAY_NAMED |= {name + "s": day for name, day in _DAY_NAMED.items() if name.endswith(("day", "tag", "woch"))}
_DAY = rf"(?:{'|'.join(sorted([*_DAY_NAMED, 'so'], key=len, reverse=True))})(?![a-z])\.?"
_GROUPS = {
    r"daily|every ?day|all(?: week| days)?|7 days(?: a week)?|codziennie|caly tydzien|7 dni w tygodniu|taglich|tgl\.?|"
    r"alle tage|7j ?/ ?7": EVERY_DAY,
    r"week ?days?|work(?:ing)? ?days?|(?:dni )?robocze|dni powszednie|wochentags": frozenset(range(5)),
    r"weekend(?:s|y|ow)?|wochenende": frozenset({5, 6}),
    r"(?:public |bank )?holidays?|ph|swieta|swiat|feiertage?n?|feiertags": frozenset({HOLIDAY}),
}
_TOKEN = re.compile(
    rf"(?P<span>({CLOCK}){DASH}({CLOCK}))|(?P<all_day>{ALL_DAY}|^24$)|(?P<group>(?:{'|'.join(_GROUPS)})(?![a-z]))"
    rf"|(?P<days>(?P<first>{_DAY})(?:{DASH}(?P<last>{_DAY}))?)|(?P<closed>(?:{CLOSED})(?![a-z])(?: all day)?)"
    r"|(?P<pause>(?:(?:for )?lunch(?: break)?|break|przerwa(?: techniczna| obiadowa)?|(?:mittags)?pause)(?![a-z]))"
    r"|(?P<but>(?:except|excluding|not|oprocz|procz|poza|bez|z wyjatkiem|ausser|ausgenommen|nicht|sauf)\b)"
    r"|(?P<also>[/&+]|(?:and|i|oraz|und|u|et)\b\.?)|(?P<comma>[,|()])|(?P<semicolon>;)"
    r"|[\s:.-]|(?:w|on|an|am|od|von|from|open|czynne|otwarte|geoffnet)\b"
)
_LETTERS = {"closed": "C", "pause": "P", "but": "X", "comma": ",", "semicolon": ";"}
_POLISH = re.compile(r"\b(pn|pon|wt|sr|czw?|pt|nd|ndz|nie\w*|od|i|godz|zamk\w+|pon\w+|pia\w*|swieta|oprocz)\b")
_GERMAN = re.compile(r"\b(mo|di|mi|fr|sa|uhr|und|bis|geschlossen|feiertag\w*|ausser|ruhetag|taglich)\b")
_SPANISH_DAYS = dict(zip("lmxjvsd", ("mon", "tue", "wed", "thu", "fri", "sat", "sun"), strict=True))
_IN_FULL = re.compile(r"\d\d:\d\d(?::\d\d)?-\d\d:\d\d(?::\d\d)?")


class WeekToken(NamedTuple):
    """The letter is D for days, or R for a run of three or more; T for times, or W for times within those just before;
    C for closed, P for a pause, X for except; or a comma or a semicolon."""

    letter: str
    days: Weekdays = frozenset()
    span: TimeSpan | None = None


def week_tokens(text: str, whole: str = "") -> list[WeekToken]:
    """`whole` is the cell that the text is part of, which tells the language."""
    text = ";".join(map(folded, text.splitlines()))
    text = re.sub(r"\bwe (?=wtor)", "", text)  # Polish for "on", and not Wednesday
    if re.match(r"l(-[mxjvsd])?:", text):  # the Spanish register's L-V: 06:00-22:00; S: 24H
        text = re.sub(r"\b[lmxjvsd]\b", lambda match: _SPANISH_DAYS[match[0]], text)
    tokens: list[WeekToken] = []
    spans: list[TimeSpan] = []  # since days were last named
    is_joined = False
    for match in _matches(text):
        kind = match.lastgroup or ""
        if kind in ("span", "all_day"):
            span = _span(match)
            tokens.append(WeekToken("W" if any(lies_within(span, other) for other in spans) else "T", span=span))
            spans.append(span)
        elif kind in ("group", "days"):
            days, spans = _days(match, folded(whole) or text), []
            if is_joined and tokens and tokens[-1].days:
                days |= tokens.pop().days
            tokens.append(WeekToken("R" if len(days - {HOLIDAY}) > 2 else "D", days))
        elif kind in _LETTERS:
            tokens.append(WeekToken(_LETTERS[kind]))
        is_joined = kind == "also" or (is_joined and not kind)
    return tokens


def unwrapped(span: TimeSpan) -> TimeSpan:
    """With an end after midnight counted on from 24:00."""
    return span[0], span[1] + (DAY if span[1] < span[0] else 0)


def lies_within(inner: TimeSpan, outer: TimeSpan) -> bool:
    (start, end), (first, last) = unwrapped(inner), unwrapped(outer)
    return any(first <= start + shift and end + shift <= last for shift in (0, DAY))


def _matches(text: str) -> Iterator[re.Match[str]]:
    at, was_range = 0, False
    while at < len(text):
        match = _TOKEN.match(text, at)
        if not match or (was_range and re.match(rf" ?- ?{_DAY}", text[at:])):
            raise BadCell(HOURS_HELP)
        at, was_range = match.end(), bool(match["days"])
        yield match


def _span(match: re.Match[str]) -> TimeSpan:
    if match["all_day"]:
        return 0.0, float(DAY)
    first, last = match[2], match[3]
    span = (Time().read(first), Time().read(last)) if _IN_FULL.fullmatch(match[0]) else read_span(first, last)
    if span == (0, 0):
        return 0.0, float(DAY)
    if span[0] - span[1] in (0, DAY):
        raise BadCell(msg("{cell} opens and closes at the same time. For the whole day, write 00:00-24:00."))
    return span


def _days(match: re.Match[str], whole: str) -> Weekdays:
    if match["group"]:
        return next(days for words, days in _GROUPS.items() if re.fullmatch(words, match["group"]))
    first, last = (_weekday(name, whole) for name in (match["first"], match["last"] or match["first"]))
    return frozenset((first + step) % 7 for step in range((last - first) % 7 + 1))


def _weekday(name: str, whole: str) -> int:
    name = name.rstrip(".")
    if name != "so":
        if name == "do" and _POLISH.search(whole):
            raise BadCell(HOURS_HELP)
        return _DAY_NAMED[name]
    is_polish, is_german = bool(_POLISH.search(whole)), bool(_GERMAN.search(whole))
    if is_polish == is_german:
        raise BadCell(msg("{cell} has “So”, which is Saturday in Polish and Sunday in German. Write Sat or Sun."))
    return 5 if is_polish else 6
