"""The one description of what is on paper. Excel, PDF and the printer only lay it out."""

import datetime as dt
import math
from dataclasses import dataclass
from enum import Enum, auto

from domain.messages import day_name
from domain.model.hours import WEEKDAYS

LITRES = " L"  # in a dark cab, a small one reads as a 1


@dataclass(frozen=True)
class Moment:
    """A time in a shift. One on another day than the shift's shows its day."""

    day: dt.date
    minutes: float
    before: str = ""
    with_date: bool = False

    @property
    def when(self) -> dt.datetime:
        return dt.datetime.combine(self.day, dt.time()) + dt.timedelta(minutes=math.floor(self.minutes + 0.5))

    @property
    def is_another_day(self) -> bool:
        return self.when.date() != self.day

    def __str__(self) -> str:
        when = self.when
        day = f"{when:%Y-%m-%d} " if self.with_date else f"{WEEKDAYS[when.weekday()]} " * self.is_another_day
        return f"{self.before}{day}{when:%H:%M}"


@dataclass(frozen=True)
class Amount:
    """A number that stays a number in Excel, whatever words go with it."""

    value: float
    after: str = ""
    decimals: int = 0
    before: str = ""

    def __str__(self) -> str:
        return f"{self.before}{self.value + 1e-9:,.{self.decimals}f}{self.after}"  # a half rounds up, as in Excel


Value = str | dt.date | Moment | Amount | None


def text_of(value: Value) -> str:
    return "" if value is None else day_name(value) if isinstance(value, dt.date) else str(value)


class Look(Enum):
    """A size in points, and whether it is bold."""

    TITLE = 15, True
    HEADING = 11, True
    BOLD = 10, True
    PLAIN = 10, False
    LABEL = 8, True
    SMALL = 8.5, False
    TINY = 7.5, False
    CAPTION = 6.5, False

    @property
    def size(self) -> float:
        return float(self.value[0])

    @property
    def is_bold(self) -> bool:
        return bool(self.value[1])


@dataclass(frozen=True)
class Cell:
    value: Value = None
    look: Look = Look.PLAIN
    span: int = 1
    is_right: bool = False
    is_box: bool = False  # to write in; its value is the caption


class Ground(Enum):
    NONE = auto()
    SHADED = auto()
    BANNER = auto()  # a heavy rule above it
    FRAMED = auto()  # a warning that must stand out in black and white


@dataclass(frozen=True)
class Line:
    cells: tuple[Cell, ...] = ()
    ground: Ground = Ground.NONE
    is_ruled: bool = False  # above it


@dataclass(frozen=True)
class Block:
    """Lines that stay on one page."""

    lines: tuple[Line, ...]
    qr: str = ""  # stands in the last column, which the lines leave free
    resume: Line | None = None  # stands above it if it begins a page
    leads: bool = False  # stays with the next block, if all that lead one another fit on a page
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


def line(*cells: Cell | Value, ground: Ground = Ground.NONE, is_ruled: bool = False) -> Line:
    return Line(tuple(cell if isinstance(cell, Cell) else Cell(cell) for cell in cells), ground, is_ruled)


def figure(value: float, after: str = "", decimals: int = 0, look: Look = Look.PLAIN, span: int = 1) -> Cell:
    return Cell(Amount(value, after, decimals), look, span, is_right=True)


def box(caption: str, span: int = 1) -> Cell:
    return Cell(caption, Look.CAPTION, span, is_box=True)


def labels(*names: str) -> Line:
    """A table's headers. One that begins with > is set to the right, and each + at its end spans one more column."""
    cells = (Cell(name.strip(">+"), Look.LABEL, 1 + name.count("+"), name.startswith(">")) for name in names)
    return Line(tuple(cells), Ground.SHADED)


def joined(*parts: str) -> str:
    return "  ·  ".join(filter(None, parts))
