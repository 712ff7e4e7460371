"""Lays the summary and the route sheets out as a workbook that is ready to print."""

import datetime as dt
import re
import textwrap
from functools import cache
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from app.printing.content import Amount, Line, Moment, Page, Style, Value, pages
from domain.plan import Plan
from persistence.files import Tick, no_tick, replacing
from persistence.workbook.safe_cells import put

_POINTS_A_LINE = 15
_WHOLE_WIDTH = (Style.TITLE, Style.TEXT, Style.WARNING, Style.SECTION, Style.REMARK)
_FONTS = {
    Style.TITLE: Font(name="Calibri", size=16, bold=True),
    Style.SECTION: Font(name="Calibri", size=13, bold=True),
    Style.REMARK: Font(name="Calibri", size=10, italic=True),
    **dict.fromkeys((Style.WARNING, Style.HEADER, Style.TOTAL), Font(name="Calibri", size=11, bold=True)),
}
_HEIGHTS = {Style.TITLE: 1.6, Style.SECTION: 1.3}
_RULED = {Style.FIRST: Border(top=Side("thin", color="A0A0A0")), Style.TOTAL: Border(top=Side("thin"))}
_SHADE = PatternFill("solid", fgColor="E4E4E4")


def write_route_sheets(path: Path, plan: Plan, number: int | None, tick: Tick = no_tick) -> None:
    book = Workbook()
    book.remove(book.worksheets[0])
    taken = {"history"}  # Excel keeps that name for itself
    for done, page in enumerate(pages(plan, number)):
        tick(done / (len(plan.shifts) + 1))
        _write_page(book.create_sheet(_sheet_name(page.name, taken)), page)
    with replacing(path) as scratch:
        book.save(scratch)


def _sheet_name(wanted: str, taken: set[str]) -> str:
    stem = re.sub(r"[\\/*?:\[\]'\x00-\x1f]", "-", wanted)
    name, count = stem[:31], 1
    while name.casefold() in taken:
        count += 1
        name = f"{stem[:25]} ({count})"
    taken.add(name.casefold())
    return name


def _write_page(sheet: Worksheet, page: Page) -> None:
    for number, width in enumerate(page.widths, 1):
        sheet.column_dimensions[get_column_letter(number)].width = width
    for row, line in enumerate(page.heading + page.lines, 1):
        _write_line(sheet, page, row, line)
    sheet.sheet_view.showGridLines = False
    sheet.print_title_rows = f"1:{len(page.heading)}"
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.paperSize, sheet.page_setup.fitToHeight = 9, 0  # A4, one page wide
    sheet.page_margins.left = sheet.page_margins.right = 0.5
    sheet.page_margins.top = 0.6


def _write_line(sheet: Worksheet, page: Page, row: int, line: Line) -> None:
    style, last, text_lines = line.style, len(line.values) - 1, 1
    for at in range(len(page.widths) if style in _RULED or style is Style.HEADER else len(line.values)):
        cell: Any = sheet.cell(row, at + 1)
        value = line.values[at] if at <= last else None
        if style in _RULED:
            cell.border = _RULED[style]
        elif style is Style.HEADER:
            cell.fill = _SHADE
        if value is None or value == "":
            continue
        runs_on = style in _WHOLE_WIDTH and at == last
        put(cell, _cell_value(value))
        cell.number_format = _number_format(value)
        cell.alignment = _alignment(at in page.figures and not runs_on)
        if style in _FONTS:
            cell.font = _FONTS[style]
        if runs_on:
            sheet.merge_cells(start_row=row, end_row=row, start_column=at + 1, end_column=len(page.widths))
        if isinstance(value, str):
            width = int((sum(page.widths[at:]) if runs_on else page.widths[at]) / _HEIGHTS.get(style, 1))
            text_lines = max(text_lines, sum(len(textwrap.wrap(part, width)) or 1 for part in value.splitlines()))
    if style in _WHOLE_WIDTH:  # Excel does not fit a row to a merged cell
        sheet.row_dimensions[row].height = min(409, text_lines * _POINTS_A_LINE * _HEIGHTS.get(style, 1))


@cache
def _alignment(is_figure: bool) -> Alignment:
    return Alignment(horizontal="right" if is_figure else "left", vertical="top", wrap_text=True)


def _cell_value(value: Value) -> Any:
    if isinstance(value, Moment):
        return value.when
    return round(value.value, 3) if isinstance(value, Amount) else value


def _number_format(value: Value) -> str:
    if isinstance(value, Moment):
        return "hh:mm" if value.when.date() == value.day else "ddd hh:mm"
    if isinstance(value, Amount):
        return "#,##0" + ("." + "0" * value.decimals if value.decimals else "")
    if isinstance(value, dt.date):
        return "yyyy-mm-dd"
    return "#,##0" if isinstance(value, int) else "General"
