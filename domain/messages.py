"""Text for users. A `Message` is a template with its values, and is translated and worded only when it is shown.

    msg("Tanker {tanker} is back at {time:clock}.", tanker=code, time=minutes)    data, for any layer
    tr("Plan {number}", number=3)                                                 text, for a widget or a page

A placeholder takes Python's own formats, as `{litres:,}`, or one of `_FORMATS`. A sequence is joined with commas,
or as `:and` or `:spaced` say. `{name:option}` is a command's option in brackets, which the window leaves out.
Numbers and dates are written as the language does. Where one English text has two meanings, a context in front tells
them apart for translators, and is never shown: `tr("verb|Plan")`.
"""

import datetime as dt
import gettext
import math
import re
import string
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import lru_cache
from pathlib import PurePath
from typing import Any, NamedTuple, TypeAlias

Value: TypeAlias = "str | float | dt.date | PurePath | Message | Sequence[Value] | None"

CONTEXT = re.compile(r"^([a-z ]+)\|")

_catalogue = gettext.NullTranslations()
_own_catalogue: ContextVar[gettext.NullTranslations | None] = ContextVar("catalogue", default=None)


def use_catalogue(catalogue: gettext.NullTranslations) -> None:
    global _catalogue
    _catalogue = catalogue


@contextmanager
def with_catalogue(catalogue: gettext.NullTranslations) -> Iterator[None]:
    """For the calling thread only."""
    token = _own_catalogue.set(catalogue)
    try:
        yield
    finally:
        _own_catalogue.reset(token)


def current_catalogue() -> gettext.NullTranslations:
    return _own_catalogue.get() or _catalogue


@dataclass(frozen=True)
class Message:
    template: str  # in English, which is also its key in a catalogue
    values: tuple[tuple[str, Value], ...] = ()
    plural: str = ""  # if given, the value `count` chooses the form

    @property
    def english(self) -> str:
        """The template without its context, for the names that are never translated."""
        return CONTEXT.sub("", self.template)

    def format(self, **values: Value) -> "Message":
        """With further values."""
        frozen = ((name, tuple(value) if isinstance(value, list) else value) for name, value in values.items())
        return Message(self.template, (*self.values, *frozen), self.plural)

    def __str__(self) -> str:
        return _Formatter().word(self)

    def without_options(self) -> str:
        """For the window, where a command's options mean nothing."""
        return _Formatter(shows_options=False).word(self)


def msg(template: str, /, **values: Value) -> Message:
    return Message(template).format(**values)


def msg_n(singular: str, plural: str, count: int = 1, /, **values: Value) -> Message:
    return Message(singular, (), plural).format(count=count, **values)


def tr(template: str, /, **values: Value) -> str:
    return str(msg(template, **values))


def tr_n(singular: str, plural: str, count: int, /, **values: Value) -> str:
    return str(msg_n(singular, plural, count, **values))


def verbatim(text: str) -> Message:
    """For text that is not ours to translate: a user's, a library's, or that of a plan stored as English."""
    return Message("{text}", (("text", text),))


def sentences(*parts: Message | None) -> Message:
    """Whole sentences, one after another."""
    return Message("{parts:spaced}", (("parts", tuple(filter(None, parts))),))


def some(names: Iterable[Value], most: int = 5) -> Message:
    """The first few, and how many more there are."""
    every = tuple(names)
    if len(every) > most:
        return msg("{names} and {count} more", names=every[:most], count=len(every) - most)
    return Message("{names}", (("names", every),))


class Notation(NamedTuple):
    """How a language writes numbers and dates."""

    group_mark: str
    decimal_mark: str
    date_pattern: str  # of yyyy, MM and dd, as Qt takes it

    @property
    def date_format(self) -> str:
        """For `strftime`."""
        return self.date_pattern.replace("yyyy", "%Y").replace("MM", "%m").replace("dd", "%d")


def notation() -> Notation:
    return _notation_of(current_catalogue())


@lru_cache(maxsize=8)
def _notation_of(catalogue: gettext.NullTranslations) -> Notation:
    """Of the current one. Every number and date asks for it."""
    # Translators: Write this number with your language's marks between thousands and before decimals.
    sample = tr("1,234.5")
    # Translators: How a date is written. Keep the letters yyyy, MM and dd.
    return Notation(sample[1:-5], sample[-2], tr("yyyy-MM-dd"))


def number_text(value: float, spec: str = "") -> str:
    """As Python's `format`, with the language's marks."""
    group, decimal, _ = notation()
    return format(value, spec).translate({ord(","): group, ord("."): decimal})


def date_text(day: dt.date, spec: str = "") -> str:
    """As Python's `format`, with the language's own form in place of %Y-%m-%d."""
    spec = spec or ("%Y-%m-%d %H:%M:%S" if isinstance(day, dt.datetime) else "%Y-%m-%d")
    return format(day, spec.replace("%Y-%m-%d", notation().date_format).replace("%a", weekday_name(day.weekday())))


# Translators: Seven short names, with a space between them and none inside.
_WEEKDAYS = msg("Mon Tue Wed Thu Fri Sat Sun")


def weekday_name(weekday: int) -> str:
    """Short. Monday is 0."""
    return str(_WEEKDAYS).split()[weekday]


def with_weekday_names(text: str) -> str:
    """Days or opening hours in the clean form, as Mon-Fri 06:00-21:00, with the language's names for the days."""
    english = _WEEKDAYS.template.split()
    return re.sub(rf"\b({'|'.join(english)})\b", lambda found: weekday_name(english.index(found[0])), text)


def clock(minutes: float) -> str:
    """Minutes after 00:00 as 06:30, or as 02:00 (+1 day) past midnight."""
    days, rest = divmod(math.floor(minutes + 0.5), 24 * 60)
    time = f"{rest // 60:02d}:{rest % 60:02d}"
    if (days, rest) == (1, 0):
        return "24:00"
    return tr_n("{time} ({days:+d} day)", "{time} ({days:+d} days)", abs(days), time=time, days=days) if days else time


def length_of_time(minutes: float) -> str:
    hours, rest = divmod(math.floor(minutes + 0.5), 60)
    if not hours:
        return tr("{minutes} min", minutes=rest)
    return tr("{hours} h {minutes} min", hours=hours, minutes=rest) if rest else tr("{hours} h", hours=hours)


def day_name(day: dt.date) -> str:
    return date_text(day, "%a %Y-%m-%d")


# Translators: Twelve names, as they stand after the day's number, with a space between them and none inside.
_MONTHS = msg("January February March April May June July August September October November December")


def long_date(day: dt.date) -> str:
    """With the month's name, which nobody can take for the day."""
    return tr("{day} {month} {year}", day=day.day, month=str(_MONTHS).split()[day.month - 1], year=day.year)


def day_and_time(moment: dt.datetime) -> str:
    """As Tue 14:00, for a moment within the week."""
    return date_text(moment, "%a %H:%M")


_FORMATS: dict[str, Callable[[Any], str]] = {
    "clock": clock,
    "duration": length_of_time,
    "day": day_name,
    "long": long_date,
    "moment": day_and_time,
    "weekdays": with_weekday_names,
}


@dataclass
class _Formatter(string.Formatter):
    shows_options: bool = True

    def word(self, message: Message) -> str:
        values: dict[str, Any] = dict(message.values)
        if message.plural:
            text = current_catalogue().ngettext(message.template, message.plural, values["count"])
        else:
            text = message.template and current_catalogue().gettext(message.template)
        if "|" in text:
            text = CONTEXT.sub("", text)
        return self.vformat(text, (), values) if values else text

    def get_field(self, field_name: str, args: Any, kwargs: Any) -> tuple[Any, str]:
        return kwargs[field_name], field_name  # no attributes: a template can come from a catalogue or a database

    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec == "option":
            return f" ({value})" if value and self.shows_options else ""
        if format_spec in _FORMATS:
            return _FORMATS[format_spec](value)
        if isinstance(value, tuple):
            parts = [self.format_field(part, "") for part in value]
            if format_spec == "and" and len(parts) > 1:
                return tr("{others} and {last}", others=parts[:-1], last=parts[-1])
            return (" " if format_spec == "spaced" else ", ").join(parts)
        if isinstance(value, dt.date):
            return date_text(value, format_spec)
        if isinstance(value, float) or (isinstance(value, int) and format_spec):
            return number_text(value, format_spec)
        return self.word(value) if isinstance(value, Message) else format(value, format_spec)
