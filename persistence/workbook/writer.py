"""Writes every table in the clean form. With no rows, that is the blank template."""

import itertools
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.comments import Comment
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from domain.problem import Tables
from persistence.files import Tick, no_tick, replacing
from persistence.tables.cells import Code, Codes, Compartments, Date, Days, Hours, Text
from persistence.tables.columns import DISTANCES, LISTS, SETTINGS
from persistence.tables.table import Column, Table
from persistence.workbook.safe_cells import put

SHEET_ROWS = 1_048_575  # Excel's limit, less the header
_REQUIRED = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="1F4E79")
_OTHER = Font(color="1F2933"), PatternFill("solid", fgColor="DDE6F0")
_WIDE = (Compartments, Hours, Text)


def write_tables(path: Path, tables: Tables, tick: Tick = no_tick) -> None:
    book = Workbook(write_only=True)
    total, done = sum(len(getattr(tables, table.field)) for table in (*LISTS, DISTANCES)), 0
    with replacing(path) as scratch:
        try:
            _add_settings(book, tables)
            for table in (*LISTS, DISTANCES):
                rows = iter(getattr(tables, table.field))
                for part, _ in enumerate(range(0, len(getattr(tables, table.field)) or 1, SHEET_ROWS), 1):
                    sheet = _add_sheet(book, table.name if part == 1 else f"{table.name} {part}", table)
                    for row in itertools.islice(rows, SHEET_ROWS):
                        _append(sheet, (table.cell(row, column) for column in table.columns))
                        if (done := done + 1) % 200 == 0:
                            tick(done / total)
            book.save(scratch)
        except BaseException:
            for sheet in book.worksheets:  # each holds a temporary file open
                with suppress(Exception):
                    sheet.close()
            raise


def _add_settings(book: Workbook, tables: Tables) -> None:
    sheet = book.create_sheet(SETTINGS.name)
    sheet.column_dimensions["A"].width = sheet.column_dimensions["B"].width = 18
    sheet.append([_header(sheet, name, "", required=True) for name in ("Setting", "Value")])
    for column in SETTINGS.columns:
        name = WriteOnlyCell(sheet, column.header)
        name.comment = _note(column.help)
        value = getattr(tables.settings, column.field)
        # A template that stated the defaults would overwrite the user's settings with them.
        is_blank = tables.is_empty and value == SETTINGS.defaults[column.field]
        sheet.append([name, None if is_blank else column.kind.write(value)])


def _add_sheet(book: Workbook, name: str, table: Table) -> Any:
    sheet = book.create_sheet(name)
    sheet.freeze_panes = "A2"
    for number, column in enumerate(table.columns, 1):
        dimension = sheet.column_dimensions[get_column_letter(number)]
        dimension.width = 34 if type(column.kind) in _WIDE else max(14, len(column.header) + 4)
        dimension.number_format = _number_format(column)
    sheet.append([_header(sheet, c.header, c.help, table.is_required(c)) for c in table.columns])
    return sheet


def _number_format(column: Column) -> str:
    """For rows typed in later: as text, Excel leaves 007 and 7000+5000 alone."""
    if isinstance(column.kind, Date):
        return "yyyy-mm-dd"
    return "@" if isinstance(column.kind, Code | Codes | Compartments | Days | Hours) else "General"


def _header(sheet: Any, text: str, note: str, required: bool) -> Any:
    cell = WriteOnlyCell(sheet, text)
    cell.font, cell.fill = _REQUIRED if required else _OTHER
    if note:
        cell.comment = _note(note)
    return cell


def _note(text: str) -> Comment:
    return Comment(text, "TankRoute", height=70, width=260)


def _append(sheet: Any, values: Iterable[Any]) -> None:
    cells: Sequence[Any] = [put(WriteOnlyCell(sheet), v) if isinstance(v, str) else v for v in values]
    sheet.append(cells)
