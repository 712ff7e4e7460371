"""Writes the tables in the clean form. With no rows, that is the blank template."""

import itertools
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.comments import Comment
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from domain.messages import tr
from domain.model import Age, Tables
from domain.model.accounts import line_of
from persistence.files import Tick, no_tick, replacing
from persistence.tables.cells import (
    Carries,
    Choice,
    Code,
    CodeList,
    Codes,
    Compartments,
    Date,
    Days,
    Hours,
    Text,
    YesNo,
)
from persistence.tables.columns import (
    DEPOTS,
    DISTANCES,
    HISTORY,
    LISTS,
    ORDERS,
    SALES_CHANGES,
    SETTINGS,
    STATIONS,
    TANKERS,
    TANKS,
)
from persistence.tables.order_facts import TITLES, facts, has_history
from persistence.tables.table import Column, Table
from persistence.workbook.safe_cells import put

SHEET_ROWS = 1_048_575  # Excel's limit, less the header
_REQUIRED = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="1F4E79")
_OTHER = Font(color="1F2933"), PatternFill("solid", fgColor="DDE6F0")
_RARE = Font(color="7B8794"), PatternFill("solid", fgColor="F2F2F2")
_NEEDED = DEPOTS.name, STATIONS.name, TANKERS.name, ORDERS.name  # for a first plan
_WIDE = (Carries, CodeList, Compartments, Hours, Text)


def write_tables(path: Path, tables: Tables, tick: Tick = no_tick, only: Table | None = None) -> None:
    """Every table, or `only` one."""
    book, pairs = Workbook(write_only=True), tables.distances.pairs
    # Plans pass over void pairs. In a sheet they would look sound, and be used once imported.
    tables = replace(tables, distances=replace(tables.distances, pairs=pairs[pairs["age"] != Age.VOID]))
    lines = set(map(line_of, tables.orders)) if only is None and tables.deliveries else None
    progress = tables.progress
    if lines is not None:  # a delivery whose order has gone would stop the whole file from being imported
        tables = replace(tables, deliveries=tuple(row for row in tables.deliveries if row.line in lines))
    if only is None:  # and so would a row whose tank has gone
        tanks = {key for tank in tables.tanks for key in (tank.key, (*tank.key[:2], ""))}
        readings = tuple(row for row in tables.readings if (row.station, row.product, row.tank) in tanks)
        sales = tuple(row for row in tables.sales if (row.station, row.product, row.tank) in tanks)
        tables = replace(tables, readings=readings, sales=sales)
    lists = [table for table in (*LISTS, *HISTORY, DISTANCES) if only in (None, table)]
    if only is None and not (tables.tanks or tables.sales_changes or tables.is_empty):
        lists = [table for table in lists if table not in (TANKS, SALES_CHANGES, *HISTORY)]
    if not (tables.tanks or tables.is_empty or any(order.tank or order.proposed for order in tables.orders)):
        plain = replace(ORDERS, columns=tuple(c for c in ORDERS.columns if c.field not in ("tank", "proposed")))
        lists = [plain if table is ORDERS else table for table in lists]
    is_template = only is None and tables.is_empty
    if is_template:
        lists = [replace(table, columns=tuple(sorted(table.columns, key=lambda c: c.is_rare))) for table in lists]
    total, done = sum(len(getattr(tables, table.field)) for table in lists), 0
    with replacing(path) as scratch:
        try:
            if only in (None, SETTINGS):
                _add_settings(book, tables)
            for table in lists:
                rows, has_facts = (
                    iter(getattr(tables, table.field)),
                    table.name == ORDERS.name and has_history(progress),
                )
                for part, _ in enumerate(range(0, len(getattr(tables, table.field)) or 1, SHEET_ROWS), 1):
                    sheet = _add_sheet(book, table.name if part == 1 else f"{table.name} {part}", table, has_facts)
                    for row in itertools.islice(rows, SHEET_ROWS):
                        cells = (
                            *(table.cell(row, c) for c in table.columns),
                            *(facts(progress, row) if has_facts else ()),
                        )
                        sheet.append([_cell(sheet, cell) for cell in cells])
                        if (done := done + 1) % 200 == 0:
                            tick(done / total)
            if is_template:
                _put_needed_first(book)
            book.save(scratch)
        except BaseException:
            for sheet in book.worksheets:  # each holds a temporary file open
                with suppress(Exception):
                    sheet.close()
            raise


def _put_needed_first(book: Workbook) -> None:
    """Only at the end, since a drop-down can refer only to a sheet that is there already."""
    for at, name in enumerate(_NEEDED):
        book.move_sheet(name, at - book.sheetnames.index(name))


def _add_settings(book: Workbook, tables: Tables) -> None:
    sheet = book.create_sheet(SETTINGS.name)
    sheet.column_dimensions["A"].width = sheet.column_dimensions["B"].width = 24
    notes = {"Setting": tr("Each has a note of its own."), "Value": tr("Blank: it stays as it is in TankRoute.")}
    sheet.append([_header(sheet, name, note, _REQUIRED) for name, note in notes.items()])
    has_stock = tables.tanks or tables.is_empty
    columns = (
        c
        for c in SETTINGS.columns
        if has_stock or not c.is_rare or getattr(tables.settings, c.field) != SETTINGS.defaults[c.field]
    )
    for row, column in enumerate(columns, 2):
        _add_drop_down(book, sheet, column, f"B{row}")
        name = WriteOnlyCell(sheet, column.header)
        name.comment = _note(str(column.help))
        value = getattr(tables.settings, column.field)
        # A template that stated the defaults would overwrite the user's settings with them.
        is_blank = tables.is_empty and value == SETTINGS.defaults[column.field]
        sheet.append([name, None if is_blank or value is None else _cell(sheet, column.kind.write(value))])


def _add_sheet(book: Workbook, name: str, table: Table, has_facts: bool) -> Any:
    sheet = book.create_sheet(name)
    sheet.freeze_panes = "A2"
    if name in _NEEDED:
        sheet.sheet_properties.tabColor = _REQUIRED[1].fgColor
    for number, column in enumerate(table.columns, 1):
        letter = get_column_letter(number)
        _add_drop_down(book, sheet, column, f"{letter}2:{letter}{SHEET_ROWS + 1}")
        dimension = sheet.column_dimensions[letter]
        dimension.width = 34 if type(column.kind) in _WIDE else max(14, len(column.header) + 4)
        dimension.number_format = _number_format(column)
    headers = [_header(sheet, c.header, _help(table, c), _look(table, c)) for c in table.columns]
    for title, note in TITLES.items() if has_facts else ():
        headers.append(_header(sheet, title.english, str(note), _OTHER))
        sheet.column_dimensions[get_column_letter(len(headers))].width = 17
    sheet.append(headers)
    return sheet


def _add_drop_down(book: Workbook, sheet: Any, column: Column, cells: str) -> None:
    if isinstance(column.kind, Choice | YesNo):
        words = list(column.kind.options) if isinstance(column.kind, Choice) else ["yes", "no"]
        rule = DataValidation("list", formula1=f'"{",".join(words)}"', showErrorMessage=True, errorTitle=column.header)
        rule.error = tr("Choose one of: {choices}.", choices=words)
    elif isinstance(column.kind, Code) and column.refers_to and (source := column.refers_to[-1]) in book.sheetnames:
        # It grows with its sheet, and forbids nothing: a code may be stored in TankRoute and not be in this file.
        rule = DataValidation("list", formula1=f"OFFSET({source}!$A$2,0,0,MAX(1,COUNTA({source}!$A:$A)-1),1)")
    else:
        return
    rule.allow_blank = True
    rule.add(cells)
    sheet.data_validations.append(rule)


def _number_format(column: Column) -> str:
    """For rows typed in later: as text, Excel leaves 007 and 7000+5000 alone."""
    if isinstance(column.kind, Date):
        return "yyyy-mm-dd"
    return "@" if isinstance(column.kind, Code | CodeList | Codes | Compartments | Days | Hours) else "General"


def _header(sheet: Any, text: str, note: str, look: tuple[Font, PatternFill]) -> Any:
    cell = WriteOnlyCell(sheet, text)
    cell.font, cell.fill = look
    cell.comment = _note(note)
    return cell


def _look(table: Table, column: Column) -> tuple[Font, PatternFill]:
    return _REQUIRED if table.is_required(column) else _RARE if column.is_rare else _OTHER


def _help(table: Table, column: Column) -> str:
    return tr("Required. {help}", help=column.help) if table.is_required(column) else str(column.help)


def _note(text: str) -> Comment:
    return Comment(text, "TankRoute", height=90, width=260)


def _cell(sheet: Any, value: Any) -> Any:
    if isinstance(value, float) and float(f"{value:.16g}") != value:  # openpyxl would drop its last digit
        cell = WriteOnlyCell(sheet, repr(value))
        cell.data_type = "n"
        return cell
    if not isinstance(value, str):
        return value
    cell = put(WriteOnlyCell(sheet), value)
    if value.isdigit():
        cell.number_format = "@"  # or 007 would become 7 when someone edits the cell
    return cell
