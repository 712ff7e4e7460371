"""How a sheet writes its numbers, dates and times, judged by the cells that are not ambiguous."""

import datetime as dt
from collections.abc import Iterable, Sequence
from typing import Any

from domain.messages import Message, msg
from persistence.importing.layouts import grid
from persistence.importing.layouts.layout import Layout
from persistence.importing.layouts.roles import role_named
from persistence.readers.sheet import Sheet
from persistence.tables.cells import Compartments, Date, Days, Degrees, Number, Style, Time
from persistence.tables.cells.dates import DATE_ORDERS, date_readings, likely_orders
from persistence.tables.cells.numbers import decimal_mark_of
from persistence.tables.cells.times import is_day_fraction

CELLS_SAMPLED = 3000  # different ones in a column
_AS_LAST_TIME = {
    "dmy": msg("Dates were read with the day first, as in the last file with these headers."),
    "mdy": msg("Dates were read with the month first, as in the last file with these headers."),
    "ymd": msg("Dates were read with the year first, as in the last file with these headers."),
}


class SheetStyles:
    """What the user says counts first, then the column, the sheet, and how such a file was written last time."""

    def __init__(
        self, sheet: Sheet, layout: Layout, rows: Sequence[list[Any]], headings: Iterable[str], last_time: Layout | None
    ) -> None:
        self.sheet, self.layout, self.last_time = sheet, layout, last_time or Layout()
        self._kinds = {at: role_named(layout.table, role).kind for at, role in enumerate(layout.roles) if role}
        self._cells = {at: self._different(rows, at) for at in self._kinds}
        self._marks = {at: set(map(decimal_mark_of, self._cells[at])) - {""} for at in self._of(Number)}
        # Positions are pasted in from maps, so their marks say little about the rest.
        marks = {mark for at, own in self._marks.items() if at not in self._of(Degrees) for mark in own}
        self.decimal_mark = layout.decimal_mark or _only(marks)
        texts = [c for at in self._of(Date, Days, Time) for c in self._cells[at] if isinstance(c, str)]
        dates = [part for text in (*texts, *headings, layout.fixed.get("date", "")) for part in text.split(";")]
        self.date_order = layout.date_order or _date_order(dates)
        self.notes: list[Message] = []
        is_needed = any(len({date_readings(text)[order] for order in likely_orders(text)}) > 1 for text in dates)
        if is_needed and not self.date_order and self.last_time.date_order:
            self.date_order = self.last_time.date_order
            self.notes.append(_AS_LAST_TIME[self.date_order])
        for at in self._of(Date):
            real = [cell for cell in self._cells[at] if isinstance(cell, dt.date)]
            if real and any("/" in text for text in dates) and all(day.day <= 12 for day in real):
                note = msg("Some dates are date cells and some are text. Excel may have swapped day and month.")
                self.notes.append(note)
        for at, kind in self._kinds.items():
            self.notes += kind.notes((grid.value_of(cells[at]) for cells in rows), self.of_column(at))

    def of_column(self, at: int) -> Style:
        layout, kind = self.layout, self._kinds[at]
        mark = layout.decimal_mark or _only(self._marks.get(at, set()))
        # 12.500 litres is clear from its size, which is safer than another column's mark; 12.500 km is not.
        is_clear_by_size = isinstance(kind, Compartments) or (getattr(kind, "usual", None) or (0,))[0] > 0
        if not (mark or is_clear_by_size):
            mark = self.decimal_mark or self.last_time.decimal_mark
        fractions = any(is_day_fraction(cell) for each in self._of(Time) for cell in self._cells[each])
        return Style(layout.units[at], mark, self.date_order, fractions, self.sheet.is_1904)

    def of_sheet(self) -> Style:
        return Style("", self.decimal_mark, self.date_order, False, self.sheet.is_1904)

    def _of(self, *kinds: type) -> list[int]:
        return [at for at, kind in self._kinds.items() if isinstance(kind, kinds)]

    def _different(self, rows: Sequence[list[Any]], at: int) -> set[Any]:
        most = len(rows) if isinstance(self._kinds[at], Date) else CELLS_SAMPLED * 10 // len(self._kinds) + 30
        return {grid.value_of(cells[at]) for cells in rows[:most]} - {None}


def _only(found: set[str]) -> str:
    return next(iter(found)) if len(found) == 1 else ""


def _date_order(texts: Iterable[str]) -> str:
    """The one order that suits every date. Dates with dots, or with the year first, say nothing of the others."""
    orders = set(DATE_ORDERS)
    for text in texts:
        if (likely := likely_orders(text)) and text.count(".") < 2:
            orders &= likely
    return _only(orders)
