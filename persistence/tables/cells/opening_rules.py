"""Resolves opening hours whose later parts close or narrow a day, as OpenStreetMap's do, into parts that add up."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from domain.messages import Message, msg
from domain.model import Opening, TimeSpan
from domain.model.hours import DAY, EVERY_DAY
from persistence.tables.cells.kind import BadCell
from persistence.tables.cells.week_words import HOLIDAY, HOURS_HELP, Weekdays, WeekToken, lies_within, unwrapped

_WHOLE_DAY = 0.0, float(DAY)
_MOST_TOKENS = 150
# The shapes of a rule, in the letters of WeekToken, the likeliest first. True if it closes.
_DAYS, _TIMES, _BREAKS = "[DR](,?[DR])*", "[TW](,?[TW])*", "(T(,?T)*|W(,?W)*)"
_SHAPES = [
    (re.compile(shape), closes)
    for shape, closes in (
        (f"({_DAYS})?{_BREAKS}[CP]", True),  # Sat 12-13 off
        (f"({_DAYS},?)?(C?P|C|X){_BREAKS}|C[DR]{_BREAKS}", True),  # closed 12-13
        (f"{_DAYS}(,?X{_DAYS})?,?{_TIMES}", False),  # daily except Sun 6-22
        (f"{_DAYS},?C|[CX]{_DAYS}|^C", True),  # Sun closed
        (f"{_TIMES}R", False),  # 7-17 Mon-Fri
        (f"^{_TIMES}", False),
        (f"{_TIMES},?{_DAYS}|(?<=[,;]){_TIMES}", False),
    )
]
_NO_HOLIDAYS = msg("Public holidays are not known, so what {cells} says of them was not kept. Check orders for those.")
_REPLACED = msg("In {cells}, a day is named twice, and its later hours were taken. Check them.")
_SWALLOWED = msg(
    "In {cells}, the parts add up, so the later one changes nothing. To shorten a day, leave it out of the earlier one."
)


@dataclass(frozen=True)
class _OpeningRule:
    days: Weekdays | None  # None if it names none
    spans: tuple[TimeSpan, ...]
    closes: bool
    follows_semicolon: bool


class Week:
    """The openings that the tokens come to. In a note, `{cells}` stands for the texts that it is true of."""

    def __init__(self, tokens: Sequence[WeekToken], is_clean: bool, may_narrow: bool) -> None:
        """`is_clean` is said of text in the form that we write, whose parts add up unless `may_narrow`."""
        self.openings: list[Opening] = []
        self.notes: list[Message] = []
        self._is_clean, self._may_narrow = is_clean, may_narrow
        self._opened_by: dict[int, _OpeningRule] = {}
        rules = list(_clean_rules(tokens) if is_clean else _rules(tokens))
        if all(rule.closes for rule in rules):  # only "Sun closed"
            rules.append(_OpeningRule(None, (_WHOLE_DAY,), False, True))
        first = next(at for at, rule in enumerate(rules) if not rule.closes)
        last_days = EVERY_DAY
        for rule in rules[first:] + [replace(rule, follows_semicolon=True) for rule in rules[:first]]:
            if rule.days and HOLIDAY in rule.days and not rule.days > EVERY_DAY:
                self.notes.append(_NO_HOLIDAYS)
            days = EVERY_DAY if rule.days is None else rule.days - {HOLIDAY}
            if rule.closes:
                self._close(last_days if rule.days is None and not rule.follows_semicolon else days, rule.spans)
            else:
                self._open(days, rule)
                last_days = days

    def _open(self, days: Weekdays, rule: _OpeningRule) -> None:
        if rule.days is None and not self._is_clean:
            if any(earlier.days is not None for earlier in self._opened_by.values()):
                raise BadCell(msg("{cell} has times without days after times with days. Name the days for each."))
            if self._covers(0, rule.spans):
                raise BadCell(HOURS_HELP)
        self._remove(frozenset(day for day in days if self._replaces(rule, day)))
        self.openings += [Opening(*span, days) for span in rule.spans if days]
        self._opened_by |= dict.fromkeys(days, rule)

    def _replaces(self, rule: _OpeningRule, day: int) -> bool:
        earlier = self._opened_by.get(day)
        if earlier is None or rule.days is None:
            return False
        is_narrower, is_same_days = self._covers(day, rule.spans), earlier.days == rule.days
        overlaps = any(_overlap(span, other) for span in rule.spans for other in self._spans_on(day))
        if self._is_clean:
            replaces = self._may_narrow and overlaps and not is_same_days
            if is_narrower and not replaces:
                self.notes.append(_SWALLOWED)
        elif earlier.days is None:  # people mean the days that they do not name
            return True
        else:  # in OpenStreetMap, a rule after a comma adds; and nobody names the same days again to take them back
            replaces = overlaps or (rule.follows_semicolon and not is_same_days)
        if replaces and not is_narrower:
            self.notes.append(_REPLACED)
        return replaces

    def _close(self, days: Weekdays, spans: Sequence[TimeSpan]) -> None:
        if not spans:
            self._remove(days)
        for span in spans or [_WHOLE_DAY]:  # which also ends the night before at midnight
            self.openings = [part for opening in self.openings for part in _without(opening, days, span)]

    def _remove(self, days: Weekdays) -> None:
        self.openings = [replace(each, weekdays=left) for each in self.openings if (left := each.weekdays - days)]

    def _spans_on(self, day: int) -> list[TimeSpan]:
        return [(each.start, each.end) for each in self.openings if day in each.weekdays]

    def _covers(self, day: int, spans: Sequence[TimeSpan]) -> bool:
        return all(any(lies_within(span, other) for other in self._spans_on(day)) for span in spans)


def _clean_rules(tokens: Sequence[WeekToken]) -> Iterator[_OpeningRule]:
    for before, token in zip([WeekToken(";"), *tokens], tokens, strict=False):
        if token.span:
            yield _OpeningRule(before.days or None, (token.span,), False, True)


def _rules(tokens: Sequence[WeekToken]) -> Iterator[_OpeningRule]:
    letters = "".join(token.letter for token in tokens)
    found = _split(letters, 0) if len(letters) <= _MOST_TOKENS else None
    if not found:
        raise BadCell(HOURS_HELP)
    for start, end, closes in found:
        but = end if closes or "X" not in letters[start:end] else letters.index("X", start)
        named, excepted = ([token.days for token in part] for part in (tokens[start:but], tokens[but:end]))
        days = frozenset[int]().union(*named)
        spans = tuple(token.span for token in tokens[start:end] if token.span)
        follows_semicolon = letters[:start].rstrip(",").endswith(";")
        yield _OpeningRule(days.difference(*excepted) if days else None, spans, closes, follows_semicolon)
        if any(excepted):
            yield _OpeningRule(frozenset[int]().union(*excepted), (), True, follows_semicolon)


@lru_cache(maxsize=4096)
def _split(letters: str, start: int) -> tuple[tuple[int, int, bool], ...] | None:
    """Where each rule from `start` on begins and ends, and whether it closes. None if some token fits no rule."""
    start = len(letters) - len(letters[start:].lstrip(",;"))
    if start == len(letters):
        return ()
    for shape, closes in _SHAPES:
        for end in range((letters + ";").index(";", start), start, -1):
            if shape.fullmatch(letters, start, end) and (rest := _split(letters, end)) is not None:
                # In "6-22 closed Sun", the word belongs to what follows it.
                is_early = closes and re.match("[TW]C[DRTWP]", letters[max(end - 2, 0) :])
                if not is_early:
                    return (start, end, closes), *rest
    return None


def _overlap(first: TimeSpan, second: TimeSpan) -> bool:
    first, second = unwrapped(first), unwrapped(second)
    return first[0] < second[1] and second[0] < first[1]


def _without(opening: Opening, days: Weekdays, closed: TimeSpan) -> list[Opening]:
    left: dict[TimeSpan, set[int]] = {}
    for day in sorted(opening.weekdays):
        pieces = [unwrapped((opening.start, opening.end))]
        for shift in (shift for shift in (-1, 0, 1) if (day + shift) % 7 in days):
            first, last = (time + shift * DAY for time in unwrapped(closed))
            halves = (half for start, end in pieces for half in ((start, min(end, first)), (max(start, last), end)))
            pieces = [(start, end) for start, end in halves if start < end]
        for start, end in pieces:
            span = start % DAY, end - DAY if end > DAY else end
            left.setdefault(span, set()).add((day + (start >= DAY)) % 7)
    return [Opening(*span, frozenset(weekdays)) for span, weekdays in left.items()]
