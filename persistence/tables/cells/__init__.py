"""The kinds of value that a column can hold: how each is read from a cell, and written in the clean form.

`read` raises `BadCell`.
"""

from persistence.tables.cells.code_lists import Carries, CodeList
from persistence.tables.cells.dates import Date
from persistence.tables.cells.kind import Ambiguous, Kind, Style
from persistence.tables.cells.numbers import MAX_LITRES, Compartments, Duration, Number
from persistence.tables.cells.positions import Coordinates, Degrees
from persistence.tables.cells.times import Span, Time
from persistence.tables.cells.weeks import Days, Hours
from persistence.tables.cells.windows import Window
from persistence.tables.cells.words import Choice, Code, Codes, Text, YesNo, is_placeholder

__all__ = [
    "MAX_LITRES", "Ambiguous", "Carries", "Choice", "Code", "CodeList", "Codes", "Compartments", "Coordinates", "Date",
    "Days", "Degrees", "Duration", "Hours", "Kind", "Number", "Span", "Style", "Text", "Time", "Window", "YesNo",
    "is_placeholder",
]  # fmt: skip
