"""How each column's values are shown, typed, searched and sorted."""

import datetime as dt
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import partial
from operator import attrgetter
from typing import Any

from PySide6.QtCore import QLocale

from app.services.tables.row_edits import fold
from app.window.widgets import day_text, number
from domain.choice_names import choice_name
from domain.messages import tr, weekday_name
from domain.model import CarryRule, OpeningHours, WorkDays
from domain.model.hours import WEEKDAYS
from persistence.tables.cells import Choice, CodeList, Compartments, Days, Degrees, Hours, Number, YesNo
from persistence.tables.table import Column, Table

_WORD = re.compile(r"[^\W\d_]+\.?")


@dataclass(frozen=True)
class GridField:
    """A column on screen. One with no `column` is worked out, and cannot be edited."""

    header: str
    value: Callable[[Any], Any]  # of a row
    cell: Callable[[Any], Any] = lambda value: value  # a value's clean form; None for a blank
    column: Column | None = None
    help: str = ""
    names: Mapping[str, str] = field(default_factory=dict)  # to show beside codes
    colour: Callable[[Any], str] = lambda value: ""  # the name of a value's colour in the theme
    decimals: int | None = None
    room_for: str = ""  # text that must fit, even if few rows have it
    takes_rest: bool = False  # of the width, if it is the last
    is_number: bool = False  # though it has no column

    @property
    def is_figure(self) -> bool:
        return self.is_number or (self.column is not None and isinstance(self.column.kind, Number))

    @property
    def is_compartments(self) -> bool:
        return self.column is not None and isinstance(self.column.kind, Compartments)

    @property
    def has_form(self) -> bool:
        """Whether it is more easily edited in a form than in its cell."""
        return self.column is None or isinstance(self.column.kind, Compartments | CodeList)

    def text(self, value: Any) -> str:
        cell = self.cell(value)
        if isinstance(cell, dt.date):
            return day_text(cell)
        if isinstance(cell, int | float):
            return number(cell, self.decimals)
        if cell and self.column and isinstance(self.column.kind, Choice | YesNo):
            return choice_name(cell)
        return own_weekdays(self.column, cell) or ""

    def aside(self, value: Any) -> str:
        if self.is_compartments:
            return tr("= {litres} l", litres=number(sum(value)))
        name = self.names.get(value, "")
        return "" if name and fold(name) == fold(value) else name

    def searched(self, value: Any) -> str:
        cell = self.cell(value)
        if isinstance(cell, int | float):
            return str(cell)
        return fold(f"{self.text(value)} {cell if isinstance(cell, dt.date) else self.names.get(value, '')}")


def stored_field(table: Table, column: Column, **options: Any) -> GridField:
    cell = partial(clean_cell, table, column)
    return GridField(str(column.title), attrgetter(column.field), cell, column, str(column.help), **options)


def clean_cell(table: Table, column: Column, value: Any) -> Any:
    """As `Table.cell`, for a value without its row."""
    if value is None or (not value and value == table.defaults.get(column.field)):
        return None
    written = column.kind.write(value)
    return None if written == "" else written


def typed_text(cell: Any, locale: QLocale | None = None) -> str:
    """As one would type it, with nothing rounded."""
    text = "" if cell is None else str(cell)
    return text.replace(".", (locale or QLocale()).decimalPoint()) if isinstance(cell, float) else text


def typed_cell(column: Column, text: str, locale: QLocale | None = None) -> Any:
    """A number is read in the user's own locale, in which 1,250 has only one meaning."""
    text = text.strip()
    is_fraction = isinstance(column.kind, Degrees) or text.startswith(
        ("0.", "0,")
    )  # 0.845 and 52.406 have no thousands
    if isinstance(column.kind, Number) and is_fraction and re.fullmatch(r"-?\d+[.,]\d+", text):
        return float(text.replace(",", "."))
    if isinstance(column.kind, Number):
        value, is_number = (locale or QLocale()).toDouble(text)
        if is_number:
            return value
    return text or None


def own_weekdays(column: Column | None, cell: Any) -> Any:
    """Opening hours and working days with the language's names of days."""
    if not (column and isinstance(column.kind, Hours | Days) and isinstance(cell, str)):
        return cell
    return _WORD.sub(lambda word: weekday_name(WEEKDAYS.index(word[0])) if word[0] in WEEKDAYS else word[0], cell)


def clean_weekdays(column: Column, cell: Any) -> Any:
    """The reverse. Text with other words is left whole, since they tell its reader whether So is Saturday or Sunday."""
    if not (isinstance(column.kind, Hours | Days) and isinstance(cell, str)):
        return cell
    names = {fold(weekday_name(at)).rstrip("."): name for at, name in enumerate(WEEKDAYS)}
    if any(fold(word).rstrip(".") not in names for word in _WORD.findall(cell)):
        return cell
    return _WORD.sub(lambda word: names[fold(word[0]).rstrip(".")], cell)


def sort_key(value: Any) -> Any:
    """S2 comes before S10, urgent before normal, and a small tanker before a large one."""
    if isinstance(value, StrEnum):
        return list(type(value)).index(value)
    if isinstance(value, str):
        return re.sub(r"\d+", lambda digits: digits[0].zfill(20), fold(value))
    if isinstance(value, OpeningHours):
        return [(opening.start, opening.end) for opening in value.openings]
    if isinstance(value, CarryRule):
        return sort_key(value.product), value.compartments
    if isinstance(value, WorkDays):
        return sorted(value.weekdays), sorted(value.dates)
    if isinstance(value, tuple):
        return sum(value) if all(type(part) is int for part in value) else list(map(sort_key, value))
    return value
