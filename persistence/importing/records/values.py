"""Reads the cells of one sheet as values, and notes each that cannot be read."""

import datetime as dt
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from domain.messages import some
from persistence.files import Tick
from persistence.importing.layouts import grid
from persistence.importing.layouts.body import Body
from persistence.importing.layouts.day_columns import DAY_COLUMNS
from persistence.importing.layouts.headings import HEADER, OTHER_HEADER
from persistence.importing.layouts.layout import Layout
from persistence.importing.layouts.roles import Role
from persistence.importing.layouts.styles import Styles
from persistence.importing.records.rows import Reading, Row
from persistence.readers.sheet import ErrorCell, Formula
from persistence.tables import cells
from persistence.tables.cells import Ambiguous, Style, is_placeholder
from persistence.tables.cells.kind import folded
from persistence.tables.cells.units import VOLUME
from persistence.tables.cells.weeks import CLOSED
from persistence.tables.columns import table_named
from persistence.tables.name_matching import Known

ROWS_A_TICK = 500
FAULTY = object()
"""Stands for a cell that could not be read, and has been reported."""


class Cells:
    """The sheet's rows of data, each as its cells' values by column."""

    def __init__(
        self, reading: Reading, known: Known, fixes: Mapping[tuple[int, int], str], last_time: Layout | None
    ) -> None:
        self.reading, self.roles = reading, reading.roles
        self._body = Body(reading.sheet, reading.layout, known, fixes)
        self.lines = list(self._body.rows())
        self.days = self._body.days
        rows = [cells for _, cells in self.lines]
        headers = grid.headers(reading.sheet, reading.layout.header_row, 1)
        self.column_days = {at: headers[at] for at, role in self.roles.items() if role.name == "litres_on"}
        days = {*self.days.values(), *self.column_days.values()}
        styles = Styles(reading.sheet, reading.layout, rows, days, last_time)
        self.styles = {at: styles.of_column(at) for at in self.roles}
        self._asked: set[str] = set()
        alike: dict[tuple[str, Style], dict[tuple[type, Any], Any]] = {}  # a matrix's columns share what was read
        self._known = {at: alike.setdefault((role.name, self.styles[at]), {}) for at, role in self.roles.items()}
        reading.passed, reading.style = self._body.passed, styles.of_sheet()
        for note in styles.notes:
            reading.warn(note)
        self._tell_of_rows()

    def each(self, skipped: Callable[[int], bool], tick: Tick) -> Iterator[tuple[Row, dict[int, Any], list[Any]]]:
        """Blanks are left out. The cells as they stand come last."""
        layout = self.reading.layout
        unit_column = layout.column_of("unit")
        for count, (number, line) in enumerate(self.lines):
            if count % ROWS_A_TICK == 0:
                tick(count / len(self.lines))
            if skipped(number):
                continue
            row, values = Row(self.reading, number, {}), {}
            unit = self._unit(row, line[unit_column]) if unit_column is not None else ""
            for at in self.roles:
                if (cell := line[at]) is not None and (value := self._value(row, at, cell, unit)) is not None:
                    values[at] = value
            yield row, values, line

    def read(self, row: Row, role: Role, cell: Any, style: Style, at: int | None) -> Any:
        """None for a blank, and FAULTY after reporting it."""
        value = self._attempt(role, cell, style)
        return self._reported(row, at, value) if isinstance(value, ValueError) else value

    def _value(self, row: Row, at: int, cell: Any, unit: str) -> Any:
        role, known, style = self.roles[at], self._known[at], self.styles[at]
        if unit and role.measure is VOLUME:
            return self.read(row, role, cell, replace(style, unit=unit), at)
        if (key := (type(cell), cell)) not in known:
            known[key] = self._attempt(role, cell, style)
        return self._reported(row, at, value) if isinstance(value := known[key], ValueError) else value

    def _reported(self, row: Row, at: int | None, error: ValueError) -> object:
        row.is_faulty = True
        question = error.question if isinstance(error, Ambiguous) else ""
        if question not in self._asked:  # one answer settles the whole sheet
            self.reading.fault(str(error), row.number, at, question=question)
        self._asked |= {question} - {""}
        return FAULTY

    def _unit(self, row: Row, cell: Any) -> str:
        unit = VOLUME.unit_named(grid.shown(cell))
        if cell is not None and not unit and not is_placeholder(cell):
            row.is_faulty = True
            text = f"The unit “{grid.shown(cell)}” is not one of volume. Use {', '.join(VOLUME.units)}."
            self.reading.fault(text, row.number, self.reading.layout.column_of("unit"))
        return unit or ""

    def _attempt(self, role: Role, cell: Any, style: Style) -> Any:
        title, kind = role.title, role.kind
        if isinstance(cell, Formula):
            if role.name == "compartments" and re.fullmatch(r"=\+?[\d ]+(\+[\d ]+)+", cell.text):
                return ValueError(f"{title} is the sum {cell.text}. Type it without the = sign.")
            if cell.value is None:
                return ValueError(
                    f"{title} is a formula that was never calculated. Open the file in Excel and save it."
                )
            cell = cell.value
        if isinstance(cell, ErrorCell):
            return ValueError(f"{title} shows the error {cell.text}. Mend the formula, or type the value.")
        if self._is_blank(role, cell):
            return None
        try:
            return cell if role.name == "value" else kind.read(cell, style)
        except ValueError as error:
            text = f"{title} “{grid.shown(cell)[:60]}” {error}"
            return Ambiguous(text, error.question) if isinstance(error, Ambiguous) else ValueError(text)

    def _is_blank(self, role: Role, cell: Any) -> bool:
        if role.may_repeat or "product" in role.fields[:1]:
            is_amount = role.measure is VOLUME
            if is_amount and (cell == 0 or (isinstance(cell, str) and re.fullmatch(r"0+([.,]0*)?\D*", cell.strip()))):
                return True
            if role.name.endswith("_to") and str(cell).strip().lower() == "x":
                return True
        if role.name in DAY_COLUMNS and re.fullmatch(CLOSED, folded(str(cell))):
            return True
        if not is_placeholder(cell):
            return False
        layout = self.reading.layout
        is_key = role.name in table_named(layout.table).key and role.name != "number"
        if isinstance(role.kind, cells.Days) and cell.strip()[:1].lower() in "bkn" and "/" not in cell:
            return False  # "none" is not "every day"
        return not (layout.is_clean and (type(role.kind) is cells.Text or is_key or role.name == "station"))

    def _tell_of_rows(self) -> None:
        reading, body, sheet = self.reading, self._body, self.reading.sheet

        def listed(numbers: list[int]) -> str:
            return f"{'Rows' if len(numbers) > 1 else 'Row'} {some(list(map(str, numbers)))}"

        for number in (number for number, what in body.passed.items() if what == OTHER_HEADER):
            text = f"The headers in row {number} differ from these. Put the rows below it on a sheet of their own."
            reading.fault(text, reading.layout.header_row)
        for what in dict.fromkeys(what for what in body.passed.values() if what not in (HEADER, OTHER_HEADER)):
            numbers = [number for number, other in body.passed.items() if other == what]
            first = " ".join(filter(None, grid.line(sheet, numbers[0])))[:50]
            reading.warn(f"{listed(numbers)}: not read, being {what} (“{first}”).")
        if hidden := [number for number, _ in self.lines if number in sheet.hidden_rows]:
            reading.warn(f"{listed(hidden)}: hidden or filtered out, but read all the same. Delete rows that are void.")
        if hidden := [at for at in self.roles if at in sheet.hidden_columns]:
            reading.warn(f"Hidden, but read all the same: column {some(list(map(grid.column_letter, hidden)))}.")
        if body.continued:
            reading.warn(f"{listed(body.continued)}: blanks or ditto marks, so taken to go on from the row above.")
        if body.headings:
            reading.warn(f"{listed(body.headings)}: taken as the date of the orders below.")
        if body.grand_total and body.grand_total[1]:
            reading.warn(
                "The total is not the sum of the rows above it. Check that none is missing.", body.grand_total[0]
            )
        for at in (at for at, role in self.roles.items() if role.name == "date"):
            timed = [n for n, line in self.lines if _has_time(grid.value_of(line[at]))]
            if timed:
                reading.warn(
                    f"{listed(timed)}: the time of day in the date was not read. A window goes under From and To."
                )


def _has_time(cell: Any) -> bool:
    if isinstance(cell, str):
        return ":" in cell and not re.search(r"\D(0?0:00(:00(\.0*)?)?|12:00(:00)? ?AM)Z?$", cell)
    return isinstance(cell, dt.datetime) and cell.time() != dt.time()
