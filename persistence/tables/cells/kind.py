"""What all kinds of value have in common."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

from domain.folding import folded as folded
from domain.messages import Message, Value, msg


def plain(name: object) -> str:
    """A name without case, accents, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", folded(str(name)))


@dataclass(frozen=True)
class Style:
    """What is known of how a column's cells are written. A blank is not known."""

    unit: str = ""
    decimal_mark: str = ""
    date_order: str = ""  # dmy, mdy or ymd
    has_day_fractions: bool = False  # its times are bare numbers, as Excel stores them
    is_1904: bool = False
    is_foreign: bool = False  # the sheet is not in our clean form


PLAIN = Style()


def quoted(text: str) -> Message:
    return msg("“{text}”", text=text)


def either(options: Iterable[Value]) -> Value:
    return reduce(lambda first, second: msg("{first} or {second}", first=first, second=second), options)


class BadCell(ValueError):
    """A cell cannot be read. In the message, `{cell}` stands for its column and text, which the caller knows."""

    def __init__(self, message: Message, question: str = "") -> None:
        self.message = message
        self.question = question  # if it can be read in two ways, the field of `Style` that would settle it

    def about(self, column: Message, text: str) -> Message:
        return self.message.format(cell=msg("{column} “{text}”", column=column, text=text))

    def __str__(self) -> str:
        return str(self.message.format(cell=msg("The value")))


class Ambiguous(BadCell):
    """It has a `question`."""


class Kind:
    stored_as_written = True

    def read(self, cell: Any, style: Style = PLAIN) -> Any:
        raise NotImplementedError

    def notes(self, cells: Iterable[Any], style: Style) -> Iterable[Message]:
        """What the user should know of how a column's cells are read."""
        return ()

    def write(self, value: Any) -> Any:
        return value

    def store(self, value: Any) -> Any:
        return self.write(value) if self.stored_as_written else value

    def restore(self, stored: Any) -> Any:
        return self.read(stored) if self.stored_as_written else stored

    # The rest is for columns that refer to another table.

    def separated(self, value: Any, is_known: Callable[[str], bool], every: Collection[str]) -> Any:
        """A value that was read, with each name by itself. Raises BadCell."""
        return value

    def codes(self, value: Any) -> tuple[str, ...]:
        return (value,) if value else ()

    def recoded(self, value: Any, codes: Mapping[str, str]) -> Any:
        return codes.get(value, value)
