"""The one description of what is on paper. Excel, PDF and the printer only lay it out."""

import datetime as dt
import math
from dataclasses import dataclass
from enum import Enum, auto

from domain.messages import date_text, day_name, number_text
from domain.model import Shift
from domain.model.hours import moment

SLOT = "\0"
"""Marks where a number or a time goes in translated text, as in `tr("Stop {number}", number=SLOT)`."""


@dataclass(frozen=True)
class Moment:
    """A time in a shift. One on another day than the shift's shows its day."""

    day: dt.date
    minutes: float
    wording: str = SLOT
    with_date: bool = False

    @property
    def when(self) -> dt.datetime:
        return moment(self.day, math.floor(self.minutes + 0.5))

    @property
    def is_another_day(self) -> bool:
        return self.when.date() != self.day

    def __str__(self) -> str:
        day = "%Y-%m-%d " if self.with_date else "%a " if self.is_another_day else ""
        return self.wording.replace(SLOT, date_text(self.when, f"{day}%H:%M"))


@dataclass(frozen=True)
class Amount:
    """A number that stays a number in Excel, whatever words go with it."""

    value: float
    wording: str = SLOT

    def __str__(self) -> str:
        return self.wording.replace(SLOT, number_text(self.value + 1e-9, ",.0f"))  # a half rounds up, as in Excel


CellValue = str | dt.date | dt.time | Moment | Amount | None


def text_of(value: CellValue) -> str:
    if isinstance(value, dt.time):
        return f"{value:%H:%M}"
    return "" if value is None else day_name(value) if isinstance(value, dt.date) else str(value)


class TextStyle(Enum):
    """A size in points, and whether it is bold."""

    TITLE = 15, True
    HEADING = 11, True
    BOLD = 10, True
    PLAIN = 10, False
    LABEL = 8, True
    SMALL = 8.5, False
    TINY = 7.5, False
    CAPTION = 6.5, False

    def __init__(self, size: float, is_bold: bool) -> None:
        self.size, self.is_bold = float(size), is_bold


@dataclass(frozen=True)
class Cell:
    value: CellValue = None
    style: TextStyle = TextStyle.PLAIN
    span: int = 1
    is_right: bool = False
    is_box: bool = False  # to write in; its value is the caption


class Decor(Enum):
    NONE = auto()
    SHADED = auto()
    BANNER = auto()  # a heavy rule above it
    FRAMED = auto()  # a warning that must stand out in black and white


@dataclass(frozen=True)
class Line:
    cells: tuple[Cell, ...] = ()
    decor: Decor = Decor.NONE
    is_ruled: bool = False  # above it


@dataclass(frozen=True)
class Block:
    """Lines that stay on one page."""

    lines: tuple[Line, ...]
    qr: str = ""  # drawn in the last column, which the lines leave free
    continued: Line | None = None  # printed above it if it begins a page
    keep_with_next: bool = False  # stays with the next block, if all that are kept together fit on a page
    gap: float = 0  # points above it


@dataclass(frozen=True)
class Part:
    """A sheet of the workbook, and a run of pages with their own numbers."""

    name: str
    widths: tuple[float, ...]  # of the columns, as shares of the page
    heading: tuple[Line, ...]  # repeated on each page
    blocks: tuple[Block, ...]
    footer: str  # has none of the user's text
    mark: str = ""  # for a list, which in Excel has no room for it among its rows
    is_wide: bool = False
    is_list: bool = False  # for other programs: in Excel, its last heading line is row 1, and the rest is left out
    shift: Shift | None = None  # of a route sheet
    unprinted: int = 0  # how many of the last columns are only in Excel, beyond the page's edge
    language: str = ""  # that its numbers, dates and pages are worded in, if not the office's

    @property
    def printed(self) -> int:
        return len(self.widths) - self.unprinted
