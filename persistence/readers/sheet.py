"""A grid of cells, whatever file it came from."""

from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any, NamedTuple

from domain.messages import Message


@dataclass(frozen=True)
class Formula:
    """`value` is what the spreadsheet last worked out, or None if it never did."""

    text: str
    value: Any


@dataclass(frozen=True)
class ErrorCell:
    text: str


class Merged(NamedTuple):
    """Rows count from 1 and columns from 0. Both ends are included. Only the first cell holds the value."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(eq=False)
class Sheet:
    """A cell is None, a str that is not blank, an int, float, bool, date, datetime, time or timedelta, or one of
    the classes above."""

    file: str
    name: str  # empty for a file that has no sheets, such as CSV
    rows: dict[int, list[Any]]  # by the row number that the user sees, rising, without the empty ones
    merged: list[Merged] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    struck_rows: set[int] = field(default_factory=set)  # whose text is struck through
    hidden_columns: set[int] = field(default_factory=set)
    is_hidden: bool = False
    is_1904: bool = False  # for dates that are stored as bare numbers
    encoding: str = ""  # of a text file
    notes: list[Message] = field(default_factory=list)  # what had to be guessed, for the user to check

    @property
    def label(self) -> str:
        return self.name or PurePath(self.file).name
