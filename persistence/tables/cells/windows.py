"""An order's window in one cell, which may be in words."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from domain.messages import Message, msg, some
from domain.model.hours import DAY
from persistence.tables.cells.kind import PLAIN, BadCell, Style, folded, quoted
from persistence.tables.cells.times import NO_SPAN, OpenSpan, Span, Time

_NOON = DAY / 2
_SOON = (
    r"asap|a\.s\.a\.p\.?|as soon as possible|urgent(?:ly)?|immediately|piln[ea]|pilnie|natychmiast|jak najszybciej|"
    r"na cito|cito|sofort|schnellstmoglich|baldmoglichst|so schnell wie moglich|dringend|eilig"
)
_WORDS: dict[str, OpenSpan] = {
    _SOON: (None, None),
    r"a\.?m\.?": (None, _NOON),
    r"p\.?m\.?": (_NOON, None),
    r"early(?: morning)?|first thing|wczesnie rano|z samego rana|fruh(?: ?morgens)?": (6 * 60, 9 * 60),
    r"mornings?|forenoon|rano|z rana|przed ?poludni(?:em|e)|vormittags?|vorm\.?|morgens": (6 * 60, _NOON),
    r"afternoons?|po ?poludni[ue]|nachmittags?|nachm\.?": (_NOON, 18 * 60),
    r"evenings?|wieczor(?:em)?|abends?": (18 * 60, 22 * 60),
    r"nights?|overnight|noca?|nocy|nachts?": (22 * 60, 6 * 60),
}
_WORD = "|".join(f"({words})" for words in _WORDS)
_FILLER = r"(?:(?:in the|at|only|w|tylko|am|nur|in der) )?"
_WORD_FIRST = re.compile(rf"{_FILLER}(?:{_WORD})(?![a-z])(?: only)?[ ,:!(]*(?P<times>.*)")
_WORD_LAST = re.compile(rf"(?P<times>.*?)[ ,(]+{_FILLER}(?:{_WORD})")
_NOON_WORDS = re.compile(r"\b(?:midday|lunch(?:time)?|poludnia|mittag)\b")


class Window(Span):
    def read(self, cell: Any, style: Style = PLAIN) -> OpenSpan:
        try:
            span = super().read(cell, style)
        except BadCell as error:
            if error.message is not NO_SPAN:
                raise
            span = self._from_words(_NOON_WORDS.sub("noon", folded(str(cell)).strip("()[]!")))
        return (None, None) if span == (0, 0) else span  # business systems write a blank so

    def notes(self, cells: Iterable[Any], style: Style) -> Iterator[Message]:
        texts = dict.fromkeys(cell for cell in cells if isinstance(cell, str))
        readings = []
        for text in texts:
            with suppress(BadCell):
                span = self.read(text, style)
                if None in span or not re.search(r"\d\D+\d", text):
                    readings.append(msg("“{text}” as {window}", text=text.strip(), window=_described(*span)))
        if readings:
            yield msg("Windows were read like this: {readings}.", readings=some(readings, 12))
        if soon := [quoted(text.strip()) for text in texts if re.search(rf"\b(?:{_SOON})(?!\w)", folded(text))]:
            yield msg("{words} in a window does not make an order urgent. Set its Priority.", words=some(soon))

    def _from_words(self, text: str) -> OpenSpan:
        match = _WORD_FIRST.fullmatch(text) or _WORD_LAST.fullmatch(text)
        if not match:
            return super().read(text)
        word = next(span for words, span in _WORDS.items() if any(re.fullmatch(words, g or "") for g in match.groups()))
        if not match["times"]:
            return word
        # "Morning, before 10" narrows the word, but "evening after 7" does not mean 07:00.
        start, end = super().read(match["times"])
        first, last = word[0] or 0, word[1] or DAY
        if not all(first <= time <= last for time in (start, end) if time is not None):
            raise BadCell(NO_SPAN)
        return word[0] if start is None else start, word[1] if end is None else end


def _described(start: float | None, end: float | None) -> Message:
    if start is None:
        return msg("any time") if end is None else msg("until {time}", time=Time().write(end))
    if end is None:
        return msg("from {time}", time=Time().write(start))
    return msg("{start} to {end}", start=Time().write(start), end=Time().write(end))
