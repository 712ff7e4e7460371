"""Reads the cells of one sheet as values, and notes each that cannot be read."""

import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from domain.messages import Message, msg, some
from persistence.files import Tick
from persistence.importing.layouts import grid
from persistence.importing.layouts.body import REMARK, DataRows, Fixes
from persistence.importing.layouts.day_columns import DAY_COLUMNS
from persistence.importing.layouts.headings import HEADER, OTHER_HEADER
from persistence.importing.layouts.layout import Layout
from persistence.importing.layouts.roles import Role
from persistence.importing.layouts.styles import SheetStyles
from persistence.importing.records.row_structure import RowStructure
from persistence.importing.records.rows import SKIPPED, SheetReading, SheetRow, rows_named
from persistence.readers.sheet import ErrorCell, Formula
from persistence.tables import cells
from persistence.tables.cells import Style, is_placeholder
from persistence.tables.cells.kind import BadCell, folded
from persistence.tables.cells.units import VOLUME, WEIGHT
from persistence.tables.cells.weeks import CLOSED
from persistence.tables.columns import table_named
from persistence.tables.name_matching import NameIndex

ROWS_PER_TICK = 500
EMPTY = msg("{column} is empty. Fill it in, or delete the row.")
FAULTY = object()
"""Stands for a cell that could not be read, and has been reported."""


class _Unreadable(NamedTuple):
    message: Message
    question: str = ""  # as in BadCell


class CellReader:
    """The sheet's rows of data, each as its cells' values by column."""

    def __init__(
        self, reading: SheetReading, known: NameIndex, fixes: Fixes, skipped: set[int], last_time: Layout | None
    ) -> None:
        self.reading, self.roles, self._skipped = reading, reading.roles, skipped
        self._body = DataRows(reading.sheet, reading.layout, known, fixes)
        self._structure = RowStructure(self._body)
        self.lines, self.days, self.amounts = self._structure.lines, self._body.days, self._body.amounts
        rows = [cells for _, cells in self.lines]
        headers = grid.headers(reading.sheet, reading.layout.header_row, 1)
        self.column_days = {at: headers[at] for at, role in self.roles.items() if role.name == "litres_on"}
        days = {*self.days.values(), *self.column_days.values()}
        styles = SheetStyles(reading.sheet, reading.layout, rows, days, last_time)
        self.styles = {at: styles.of_column(at) for at in self.roles}
        self._volumes = [at for at, role in self.roles.items() if role.measure is VOLUME]
        alike: dict[tuple[str, Style], dict[object, Any]] = {}  # a matrix's columns share what was read
        self._known = {at: alike.setdefault((role.name, self.styles[at]), {}) for at, role in self.roles.items()}
        reading.passed_over, reading.style = self._body.passed_over, styles.of_sheet()
        for note in styles.notes:
            reading.warn(note)
        self._report_rows()
        self._count_litres()

    def each(self, tick: Tick) -> Iterator[tuple[SheetRow, dict[int, Any], list[Any]]]:
        """Blanks are left out. The cells as they stand come last."""
        layout = self.reading.layout
        unit_column = layout.column_of("unit")
        for count, (number, line) in enumerate(self.lines):
            if count % ROWS_PER_TICK == 0:
                tick(count / len(self.lines))
            row, values = SheetRow(self.reading, number, {}, cells=line), {}
            if number in self._skipped:
                if not self.amounts:
                    continue
                row.reason = SKIPPED  # read all the same, to tell which stored order it stands for
            unit = self._unit(row, line[unit_column]) if unit_column is not None else ""
            if weighed := [at for at in self._volumes if (unit or layout.units[at]) in WEIGHT.units]:
                row.weighed = frozenset(self.roles[at].fields[-1] for at in weighed)
            for at in self.roles:
                if (cell := line[at]) is not None and (value := self._value(row, at, cell, unit)) is not None:
                    values[at] = value
            yield row, values, line

    def read(self, row: SheetRow, role: Role, cell: Any, style: Style, at: int | None) -> Any:
        """None for a blank, and FAULTY after reporting it."""
        value = self._attempt(role, cell, style)
        return self._reported(row, at, value) if isinstance(value, _Unreadable) else value

    def _value(self, row: SheetRow, at: int, cell: Any, unit: str) -> Any:
        value = self._cached(at, cell, unit)
        return self._reported(row, at, value) if isinstance(value, _Unreadable) else value

    def _cached(self, at: int, cell: Any, unit: str) -> Any:
        """`unit` is the row's own."""
        known = self._known[at]
        if (key := (type(cell), cell, unit)) not in known:
            role, style = self.roles[at], self.styles[at]
            if unit and role.measure is VOLUME:
                style = replace(style, unit=unit)
            known[key] = self._attempt(role, cell, style)
        return known[key]

    def _reported(self, row: SheetRow, at: int | None, error: _Unreadable) -> object:
        row.is_faulty = True
        self.reading.fault(error.message, row.number, at, question=error.question)
        return FAULTY

    def _unit(self, row: SheetRow, cell: Any) -> str:
        unit = _unit_named(grid.shown(cell))
        if cell is not None and not unit and not is_placeholder(cell):
            text = msg("The unit “{unit}” is not one of volume or weight. Use {units}.", unit=grid.shown(cell))
            text = text.format(units=[*VOLUME.units, *WEIGHT.units])
            self._reported(row, self.reading.layout.column_of("unit"), _Unreadable(text))
        return unit

    def _count_litres(self) -> None:
        """Straight from the sheet, so that the count holds whatever becomes of a row."""
        reading, body, lines = self.reading, self._body, dict(self.lines) if self.amounts else {}
        unit_column = reading.layout.column_of("unit")
        for number, _ in grid.rows_below(reading.sheet, reading.layout.header_row) if self.amounts else ():
            if body.passed_over.get(number, REMARK) is REMARK:  # not a total, nor headers
                line = lines.get(number) or body.cells(number)
                unit = "" if unit_column is None else _unit_named(grid.shown(line[unit_column]))
                values = (self._cached(at, line[at], unit) for at in self.amounts if line[at] is not None)
                reading.litres[number] = sum(value for value in values if isinstance(value, int))

    def _attempt(self, role: Role, cell: Any, style: Style) -> Any:
        if isinstance(cell, Formula):
            if role.name == "compartments" and re.fullmatch(r"=\+?[\d ]+(\+[\d ]+)+", cell.text):
                text = msg("{column} is the sum {formula}. Type it without the = sign.", formula=cell.text)
                return _Unreadable(text.format(column=role.title))
            if cell.value is None:
                text = msg("{column} is a formula that was never calculated. Open the file in Excel and save it.")
                return _Unreadable(text.format(column=role.title))
            cell = cell.value
        if isinstance(cell, ErrorCell):
            text = msg("{column} shows the error {error}. Mend the formula, or type the value.", error=cell.text)
            return _Unreadable(text.format(column=role.title))
        if self._is_blank(role, cell):
            return None
        kind = role.kind
        if isinstance(kind, cells.Number) and kind.measure is VOLUME and style.unit in WEIGHT.units:
            kind = replace(kind, measure=WEIGHT, unit="kg")
        try:
            return cell if role.name == "value" else kind.read(cell, style)
        except BadCell as error:
            return _Unreadable(error.about(role.title, grid.shown(cell)[:60]), error.question)

    def _is_blank(self, role: Role, cell: Any) -> bool:
        if ("litres" in role.fields or (role.may_repeat and role.measure is VOLUME)) and is_zero(cell):
            return self.reading.layout.table != "Deliveries"  # where it is a failure
        if role.name == "max_litres" and is_zero(cell) and not self.reading.layout.is_clean:
            return True  # business systems write a blank so
        if role.name.endswith("_to") and role.may_repeat and str(cell).strip().lower() == "x":
            return True
        if role.name in DAY_COLUMNS and re.fullmatch(CLOSED, folded(str(cell))):
            return True
        if not is_placeholder(cell) or (role.name in ("value", "country") and cell.upper() == "XX"):
            return False
        layout = self.reading.layout
        is_key = role.name in table_named(layout.table).key and role.name not in ("number", "days")
        is_limit = isinstance(role.kind, cells.Days) or role.name == "baffled"
        if is_limit and cell.strip()[:1].lower() in "bkn" and "/" not in cell:
            return False  # "none" is not "every day", nor is a tanker with none baffled
        return not (layout.is_clean and (type(role.kind) is cells.Text or is_key or role.name == "station"))

    def _report_rows(self) -> None:
        reading, body, structure, sheet = self.reading, self._body, self._structure, self.reading.sheet

        def warn_of(numbers: list[int], text: Message) -> None:
            if numbers:
                reading.warn(text.format(rows=rows_named(numbers)))

        for number in (number for number, what in body.passed_over.items() if what is OTHER_HEADER):
            text = msg("The headers in row {row} differ from these. Put the rows below it on a sheet of their own.")
            reading.fault(text.format(row=number), reading.layout.header_row)
        for what in dict.fromkeys(what for what in body.passed_over.values() if what not in (HEADER, OTHER_HEADER)):
            numbers = sorted(number for number, other in body.passed_over.items() if other is what)
            first = " ".join(filter(None, grid.line(sheet, numbers[0])))[:50]
            warn_of(numbers, msg("{rows}: not read, being {what} (“{first}”).", what=what, first=first))
        hidden = [number for number, _ in self.lines if number in sheet.hidden_rows]
        warn_of(hidden, msg("{rows}: hidden or filtered out, but read all the same. Delete rows that are void."))
        struck = [number for number, _ in self.lines if number in sheet.struck_rows and not self.amounts]
        warn_of(struck, msg("{rows}: struck through, but read all the same. Delete rows that are void."))
        if letters := [grid.column_letter(at) for at in self.roles if at in sheet.hidden_columns]:
            reading.warn(msg("Hidden, but read all the same: column {columns}.", columns=some(letters)))
        warn_of(structure.continued, msg("{rows}: blanks or ditto marks, so taken to go on from the row above."))
        warn_of(body.headings, msg("{rows}: taken as the date of the orders below."))
        for number in structure.wrong_totals:
            reading.warn(msg("The total is not the sum of the rows above it. Check that none is missing."), number)
        for number in (number for number in structure.doubtful if number not in self._skipped):
            reading.fault(
                msg("This may be a subtotal of the row above, or more of it. Delete it, or fill it in."), number
            )
        if (at := reading.layout.column_of("date")) is not None and reading.layout.table == "Orders":
            timed = [number for number, line in self.lines if has_time(grid.value_of(line[at]))]
            warn_of(timed, msg("{rows}: the time of day in the date was not read. A window goes under From and To."))


def is_zero(cell: Any) -> bool:
    return cell == 0 or (isinstance(cell, str) and re.fullmatch(r"0+([.,]0*)?\D*", cell.strip()) is not None)


@lru_cache(maxsize=256)
def _unit_named(text: str) -> str:
    return VOLUME.unit_named(text) or WEIGHT.unit_named(text) or ""


def has_time(cell: Any) -> bool:
    if isinstance(cell, str):
        return ":" in cell and not re.search(r"\D(0?0:00(:00(\.0*)?)?|12:00(:00)? ?AM)Z?$", cell)
    return isinstance(cell, dt.datetime) and cell.time() != dt.time()
