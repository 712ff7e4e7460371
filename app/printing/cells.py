"""Short ways to write the lines and cells of a paper."""

import datetime as dt
from collections.abc import Iterable

from app.printing.content import SLOT, Amount, Block, Cell, CellValue, Decor, Line, TextStyle
from domain.messages import tr


def line(*cells: Cell | CellValue, decor: Decor = Decor.NONE, is_ruled: bool = False) -> Line:
    return Line(tuple(cell if isinstance(cell, Cell) else Cell(cell) for cell in cells), decor, is_ruled)


def bold(value: CellValue, span: int = 1) -> Cell:
    return Cell(value, TextStyle.BOLD, span)


def cells(style: TextStyle, *values: CellValue) -> list[Cell]:
    return [Cell(value, style) for value in values]


def small(value: CellValue, span: int = 1) -> Cell:
    return Cell(value, TextStyle.SMALL, span)


def figure(value: float, style: TextStyle = TextStyle.PLAIN, wording: str = SLOT, span: int = 1) -> Cell:
    return Cell(Amount(value, wording), style, span, is_right=True)


def litres_wording() -> str:
    return tr("{litres} L", litres=SLOT)  # in a dark cab, a small l reads as a 1


def box(caption: str, span: int = 1) -> Cell:
    return Cell(caption, TextStyle.CAPTION, span, is_box=True)


def labels(*names: str, span: int = 1, is_right: bool = False) -> tuple[Cell, ...]:
    """A table's headers."""
    return tuple(Cell(name, TextStyle.LABEL, span, is_right) for name in names)


def table(names: tuple[Cell, ...], groups: Iterable[tuple[Line, ...]], gap: float = 8) -> list[Block]:
    """Each group of lines stays on one page, and each page has the headers."""
    header = Line(names, Decor.SHADED)
    return [Block((header,), keep_with_next=True, gap=gap), *(Block(lines, continued=header) for lines in groups)]


def days(first: dt.date, last: dt.date) -> CellValue:
    return first if first == last else tr("{first} to {last}", first=first, last=last)


def joined(*parts: str) -> str:
    return "  ·  ".join(filter(None, parts))
