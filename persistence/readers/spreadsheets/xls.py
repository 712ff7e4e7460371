"""Reads the workbooks of Excel 97-2003 and earlier."""

import io
import struct
from collections.abc import Collection, Iterator, Sequence
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from domain.errors import UserError
from domain.messages import msg
from persistence.readers.collector import PASSWORD, Collector
from persistence.readers.sheet import ErrorCell, Formula, Merged, Sheet
from persistence.readers.spreadsheets.number_formats import BUILT_IN, Converter, converter_for
from persistence.readers.values import calculated, stored_number

_BEGIN, _END, _FORMULA = 0x0809, 0x000A, 0x0006
_ADD, _BRACKETS, _ATTRIBUTE, _INTEGER, _REAL = 0x03, 0x15, 0x19, 0x1E, 0x1F
_CALCULATE_ON_LOAD = 2
_UNKNOWN = "=…"  # a formula is stored compiled, and only sums of plain numbers are spelled out again


def read_xls(collector: Collector, data: bytes) -> None:
    if data.startswith(xlrd.compdoc.SIGNATURE):
        _check_kind({entry.name for entry in CompDoc(data, logfile=io.StringIO()).dirlist})
    book = _opened(data)
    styles = [converter_for(_format(book, style.format_key), bool(book.datemode)) for style in book.xf_list]
    for index in range(book.nsheets):
        source = book.sheet_by_index(index)
        sheet = collector.new_sheet(source.name)
        sheet.is_hidden, sheet.is_1904 = bool(source.visibility), bool(book.datemode)
        sheet.merged = [Merged(top + 1, left, below, after - 1) for top, below, left, after in source.merged_cells]
        sheet.hidden_rows = {at + 1 for at, row in source.rowinfo_map.items() if row.hidden}
        sheet.hidden_columns = {at for at, column in source.colinfo_map.items() if column.hidden or not column.width}
        for at in range(source.nrows):
            collector.add_row(sheet, at + 1, [_value(cell, styles) for cell in source.row(at)])
            if at % 1000 == 0:
                collector.tick((index + at / source.nrows) / book.nsheets)
        _mark_struck(collector, sheet, book, source)
        if book.biff_version >= 50 and book.mem is not None:
            _mark_formulas(collector, sheet, book, index)


def struck_runs(text: str, runs: Sequence[tuple[int, int]], font: int, struck_fonts: Collection[int]) -> list[bool]:
    """Whether each part of a text is struck through. `font` holds until the first run, which is an index and a font."""
    ends = [*(start for start, _ in runs), len(text)]
    parts = zip([(0, font), *runs], ends, strict=True)
    return [own in struck_fonts for (start, own), end in parts if text[start:end].strip()]


def _mark_struck(collector: Collector, sheet: Sheet, book: Any, source: Any) -> None:
    fonts = {at for at, font in enumerate(book.font_list) if font.struck_out}
    for at in range(source.nrows if fonts else 0):
        for column, cell in enumerate(source.row(at)):
            if cell.value != "" and cell.xf_index < len(book.xf_list):
                runs, font = source.rich_text_runlist_map.get((at, column), ()), book.xf_list[cell.xf_index].font_index
                collector.strike(sheet, at + 1, column, struck_runs(str(cell.value), runs, font, fonts))


def _check_kind(streams: set[str]) -> None:
    if "EncryptedPackage" in streams:
        raise UserError(PASSWORD)
    if "__properties_version1.0" in streams:
        raise UserError(msg("This is an Outlook message. Save its attachment, and choose that."))
    if "WordDocument" in streams and not streams & {"Workbook", "Book"}:
        raise UserError(msg("This is a Word document, not a spreadsheet. Copy the rows of its table and paste them."))


def _opened(data: bytes) -> Any:
    try:
        return xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise UserError(PASSWORD) from None
        raise


def _format(book: Any, key: int) -> str:
    stated = book.format_map.get(key)
    return str((stated and stated.format_str) or BUILT_IN.get(key, ""))


def _value(cell: Any, styles: list[Converter | None]) -> Any:
    if cell.ctype == xlrd.XL_CELL_TEXT:
        return cell.value if cell.value.strip() else None
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return stored_number(cell.value, styles[cell.xf_index] if cell.xf_index < len(styles) else None)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return ErrorCell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else None


def _mark_formulas(collector: Collector, sheet: Sheet, book: Any, index: int) -> None:
    """xlrd gives a formula's stored result as a value, even if the writing program never calculated it."""
    formulas = list(_formulas(book.mem, book._sh_abs_posn[index]))
    # LibreOffice signs as Calc. It asks for calculation on load too, but its results are true.
    are_dummies = book.user_name.strip() != "Calc" and all(
        result == bytes(8) and flags & _CALCULATE_ON_LOAD for _, _, result, flags, _ in formulas
    )
    for at, column, result, _, code in formulas:
        text = sum_formula(code) or _UNKNOWN
        # xlwt stores empty text as the result of every formula.
        is_blank_dummy = result == b"\x03\0\0\0\0\0\xff\xff" and _is_numeric(code)
        row = sheet.rows.get(at + 1, [])
        if are_dummies or is_blank_dummy:
            collector.add_row(sheet, at + 1, [None] * column + [Formula(text, None)])
        elif column < len(row):
            row[column] = calculated(text, row[column])


def _formulas(stream: bytes, position: int) -> Iterator[tuple[int, int, bytes, int, bytes]]:
    """Row, column, result, flags and code."""
    depth = 0  # a chart is a sheet within the sheet
    while True:
        kind, size = struct.unpack_from("<HH", stream, position)
        if kind == _FORMULA:
            row, column, result, flags, length = struct.unpack_from("<HH2x8sH4xH", stream, position + 4)
            yield row, column, result, flags, stream[position + 26 : position + 26 + length]
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        position += 4 + size


def _is_numeric(code: bytes) -> bool:
    """Whether the last step is arithmetic or SUM, which never give text."""
    is_sum = code[-4:-2] == b"\x19\x10" or (code[-4:-3] in (b"\x22", b"\x42") and code[-2:] == b"\x04\0")
    return is_sum or code.rstrip(bytes([_BRACKETS]))[-1:] in (b"\x03", b"\x04", b"\x05", b"\x06", b"\x07")


def sum_formula(code: bytes) -> str:
    """Empty unless the code adds plain numbers."""
    terms, at = [], 0
    while at < len(code):
        if code[at] in (_INTEGER, _REAL):
            layout = "<H" if code[at] == _INTEGER else "<d"
            terms.append(f"{struct.unpack_from(layout, code, at + 1)[0]:.15g}")
            at += 1 + struct.calcsize(layout)
        elif code[at] in (_ADD, _BRACKETS):
            at += 1
        elif code[at : at + 2] == bytes([_ATTRIBUTE, 0x40]):  # a space that was typed
            at += 4
        else:
            return ""
    return "=" + "+".join(terms)
