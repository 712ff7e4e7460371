"""Reads sheets as rows of our tables, and notes every cell that cannot be read."""

import difflib
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from persistence.faults import Fault
from persistence.files import Tick
from persistence.tables.cells import Compartments, Text
from persistence.tables.columns import SETTINGS, TABLES
from persistence.tables.table import Column, Table, plain
from persistence.workbook.reader import ErrorCell, Formula, Sheet


@dataclass(frozen=True, slots=True)
class Row:
    """The values that could be read. A faulty row is kept, so that its other faults are found too."""

    file: str
    sheet: str
    number: int
    values: dict[str, Any]
    faulty: bool

    def fault(self, text: str) -> Fault:
        return Fault(text, self.file, self.sheet, self.number)


@dataclass
class Batch:
    """All that the files of one import hold."""

    rows: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    settings: dict[str, Any] = field(default_factory=dict)
    fields: dict[tuple[str, str], set[str]] = field(default_factory=dict)  # that each file's sheet has columns for
    unreadable: set[str] = field(default_factory=set)  # tables whose codes are not known
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)

    def add(self, sheets: list[Sheet], tick: Tick) -> None:
        found = [(sheet, _table_named(sheet.name)) for sheet in sheets]
        names = ", ".join(table.name for table in TABLES)
        if not any(table for _, table in found):
            self.faults.append(Fault(f"No sheet has a name that we know. Use these: {names}.", sheets[0].file))
            return
        for sheet, table in found:
            if table is SETTINGS and sheet.rows:
                self._add_settings(sheet)
            elif table and sheet.rows:
                self._add_rows(sheet, table, tick)
            elif sheet.rows:
                self.warnings.append(Fault(f"Not read. The sheets that are read: {names}.", sheet.file, sheet.name))

    def _add_rows(self, sheet: Sheet, table: Table, tick: Tick) -> None:
        columns = self._columns(sheet, table)
        self.fields[sheet.file, sheet.name] = {column.field for column in columns.values()}
        missing = [c for c in table.columns if table.is_required(c) and c not in columns.values()]
        for column in missing:
            text = f"The column {column.header} is missing. Add it, with its name in this row."
            self.faults.append(Fault(text, sheet.file, sheet.name, next(iter(sheet.rows))))
            if column.field in table.key:
                self.unreadable.add(table.name)
        for number, cells in _body(sheet):
            if number % 1000 == 0:
                tick(1.0)
            contents = [(column, cells[at] if at < len(cells) else None) for at, column in columns.items()]
            if all(content is None for _, content in contents):
                continue
            values, problems = {}, []
            for column, content in contents:
                if content is not None:
                    try:
                        values[column.field] = _read(column, content)
                    except ValueError as error:
                        problems.append(str(error))
                elif table.is_required(column):
                    problems.append(f"{column.header} is empty. Fill it in, or delete the row.")
            row = Row(sheet.file, sheet.name, number, values, bool(problems or missing))
            self.rows[table.name].append(row)
            self.faults += map(row.fault, problems)

    def _add_settings(self, sheet: Sheet) -> None:
        first, header = next(iter(sheet.rows.items()))
        headers = [plain(_shown(cell)) for cell in header]
        if missing := [name for name in ("Setting", "Value") if plain(name) not in headers]:
            for name in missing:
                text = f"The column {name} is missing. Add it, with its name in this row."
                self.faults.append(Fault(text, sheet.file, sheet.name, first))
            return
        seen = set()
        for number, cells in _body(sheet):
            padded = cells + [None] * len(headers)
            name, content = _shown(padded[headers.index("setting")]), padded[headers.index("value")]
            where, column = (sheet.file, sheet.name, number), SETTINGS.column_named(name)
            if content is None:
                continue
            if column is None:
                known = [c.header for c in SETTINGS.columns]
                text = f"The setting “{name}” is not known, and was not read.{suggestion(name, known)}"
                self.warnings.append(Fault(text, *where))
                continue
            if column in seen:
                self.faults.append(Fault(f"{column.header} is set twice. Delete one of the rows.", *where))
            seen.add(column)
            try:
                self.settings[column.field] = _read(column, content)
            except ValueError as error:
                self.faults.append(Fault(str(error), *where))

    def _columns(self, sheet: Sheet, table: Table) -> dict[int, Column]:
        number, header = next(iter(sheet.rows.items()))
        where, columns = (sheet.file, sheet.name, number), dict[int, Column]()
        for at, name in enumerate(map(_shown, header)):
            column = table.column_named(name)
            if column and column in columns.values():
                self.faults.append(Fault(f"There are two columns for {column.header}. Delete one.", *where))
            elif column:
                columns[at] = column
            elif name:
                hint = suggestion(name, (c.header for c in table.columns))
                self.warnings.append(Fault(f"The column “{name}” is not known, and was not read.{hint}", *where))
        return columns


def suggestion(text: str, known: Iterable[str]) -> str:
    by_form = {plain(name).lstrip("0"): name for name in known}
    close = difflib.get_close_matches(plain(text).lstrip("0"), by_form, n=1, cutoff=0.8)
    return f" Did you mean “{by_form[close[0]]}”?" if close else ""


def _table_named(name: str) -> Table | None:
    """A table too long for one sheet goes on in “Distances 2”."""
    name = re.sub(r"^(distances)\d+$", r"\1", plain(name))
    return next((table for table in TABLES if plain(table.name) in (name, name + "s")), None)


def _body(sheet: Sheet) -> Iterator[tuple[int, list[Any]]]:
    rows = iter(sheet.rows.items())
    next(rows)
    return rows


def _shown(content: Any) -> str:
    content = content.value if isinstance(content, Formula) else content
    return "" if content is None else Text().read(getattr(content, "text", content))


def _read(column: Column, content: Any) -> Any:
    if isinstance(content, Formula):
        if isinstance(column.kind, Compartments) and re.fullmatch(r"=\+?[\d ]+(\+[\d ]+)+", content.text):
            raise ValueError(f"{column.header} is the sum {content.text}. Type it without the = sign.")
        if content.value is None:
            raise ValueError(
                f"{column.header} is a formula that was never calculated. Open the file in Excel and save it."
            )
        content = content.value
    if isinstance(content, ErrorCell):
        raise ValueError(f"{column.header} shows the error {content.text}. Mend the formula, or type the value.")
    try:
        return column.kind.read(content)
    except ValueError as error:
        raise ValueError(f"{column.header} “{_shown(content)[:60]}” {error}") from None
