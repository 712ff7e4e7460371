"""Reads Excel's binary workbooks.

pyxlsb knows no number formats, so no dates; python-calamine reads errors as blanks; neither sees hidden rows or fonts.
"""

import struct
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from xlrd import error_text_from_code

from persistence.readers import limits
from persistence.readers.collector import Collector
from persistence.readers.sheet import ErrorCell, Merged, Sheet
from persistence.readers.spreadsheets.number_formats import BUILT_IN, Converter, converter_for
from persistence.readers.spreadsheets.xls import struck_runs, sum_formula
from persistence.readers.spreadsheets.xlsx import links_of
from persistence.readers.spreadsheets.xml_stream import Package
from persistence.readers.values import calculated, stored_number

# The types of record, as [MS-XLSB] numbers them.
_ROW, _BLANK, _PACKED, _ERROR, _BOOLEAN, _REAL, _TEXT, _SHARED = range(8)
_TEXT_FORMULA, _REAL_FORMULA, _BOOLEAN_FORMULA, _ERROR_FORMULA = range(8, 12)
_SHORT_CELLS = range(12, 19)  # as _BLANK to _SHARED, in the next column
_STRING, _FONT, _FORMAT, _STYLE, _COLUMNS, _RICH_TEXT, _END_OF_SHEET = 19, 43, 44, 47, 60, 62, 130
_PROPERTIES, _SHEET, _MERGED, _CELL_STYLES = 153, 156, 176, 617
_IS_STRUCK, _IS_ROW_HIDDEN = 0x08, 0x10
_CELL = struct.Struct("<II")


class _RichText(NamedTuple):
    text: str
    runs: tuple[tuple[int, int], ...] = ()  # where each begins, and its font


class _Book:
    def __init__(self, collector: Collector, package: Package, parts: dict[str, str], is_1904: bool) -> None:
        self.struck_fonts: set[int] = set()
        self.styles: list[tuple[Converter | None, int]] = []  # with the font
        codes, fonts = dict(BUILT_IN), 0
        for kind, data in _records(package, parts.get("styles", "")):
            if kind == _FONT:
                self.struck_fonts |= {fonts} if data[2] & _IS_STRUCK else set()
                fonts += 1
            elif kind == _FORMAT:
                codes[int.from_bytes(data[:2], "little")] = _text(data, 2)[0]
            elif kind == _CELL_STYLES:  # those so far were named styles
                self.styles.clear()
            elif kind == _STYLE:
                number, font = struct.unpack_from("<HH", data, 2)
                self.styles.append((converter_for(codes.get(number, ""), is_1904), font))
        self.strings: list[_RichText] = []
        for kind, data in _records(package, parts.get("sharedStrings", "")):
            if kind == _STRING:
                self.strings.append(_rich_text(data, 0))
                collector.expect(cells=len(self.strings))


def read_xlsb(collector: Collector, package: Package, main: str) -> None:
    records, links = list(_records(package, main)), links_of(package, main)
    is_1904 = any(kind == _PROPERTIES and data[0] & 1 for kind, data in records)
    book = _Book(collector, package, dict(links.values()), is_1904)
    for data in (data for kind, data in records if kind == _SHEET):
        link, after = _text(data, 8)
        if link and links[link][0] == "worksheet":
            sheet = collector.new_sheet(_text(data, after)[0])
            sheet.is_hidden, sheet.is_1904 = data[0] != 0, is_1904
            _read_sheet(collector, sheet, book, _records(package, links[link][1]))


def _read_sheet(collector: Collector, sheet: Sheet, book: _Book, records: Iterator[tuple[int, bytes]]) -> None:
    row: list[Any] = []
    number, column = 0, -1
    for kind, data in records:
        if kind in _SHORT_CELLS:
            kind, data = kind - _SHORT_CELLS.start + _BLANK, struct.pack("<I", column + 1) + data
        if kind in _VALUES:
            column, style = _CELL.unpack_from(data)
            convert, font = book.styles[style & 0xFFFFFF] if book.styles else (None, 0)
            value = book.strings[_CELL.unpack_from(data, 4)[1]] if kind == _SHARED else _VALUES[kind](data, convert)
            if book.struck_fonts:
                text, runs = value if isinstance(value, _RichText) else _RichText("?")
                collector.strike(sheet, number, column, struck_runs(text, runs, font, book.struck_fonts))
            if isinstance(value, _RichText):
                value = value.text if value.text.strip() else None
            collector.put(row, column, value)
        elif kind == _ROW and data:  # some programs pad a sheet with zeros
            collector.add_row(sheet, number, row)
            number, column, row = _CELL.unpack_from(data)[0] + 1, -1, []
            if data[11] & _IS_ROW_HIDDEN:
                sheet.hidden_rows.add(number)
        elif kind == _COLUMNS:
            first, last, width, _, flags = struct.unpack_from("<IIIIH", data)
            if flags & 1 or not width:
                sheet.hidden_columns.update(range(first, min(last + 1, limits.MAX_COLUMNS)))
        elif kind == _MERGED:
            top, bottom, left, right = struct.unpack_from("<IIII", data)
            sheet.merged.append(Merged(top + 1, left, bottom + 1, right))
        elif kind == _END_OF_SHEET:
            return collector.add_row(sheet, number, row)
    raise EOFError


def _records(package: Package, part: str) -> Iterator[tuple[int, bytes]]:
    data, at = b"", 0
    for chunk in package.chunks(part) if part else ():
        data, at = data[at:] + chunk, 0
        while True:
            try:
                kind, start = _varint(data, at)
                size, start = _varint(data, start)
            except IndexError:
                break
            if start + size > len(data):
                break
            at = start + size
            yield kind, data[start:at]
    if at < len(data):
        raise EOFError


def _varint(data: bytes, at: int) -> tuple[int, int]:
    """The number, of seven bits in each byte, and where it ends."""
    if data[at] < 0x80:
        return data[at], at + 1
    higher, end = _varint(data, at + 1)
    return data[at] & 0x7F | higher << 7, end


def _text(data: bytes, at: int) -> tuple[str, int]:
    """The text, and where it ends."""
    end = at + 4 + 2 * max(struct.unpack_from("<i", data, at)[0], 0)
    return data[at + 4 : end].decode("utf-16-le", "replace"), end


def _rich_text(data: bytes, at: int) -> _RichText:
    text, end = _text(data, at + 1)
    count = struct.unpack_from("<I", data, end)[0] if data[at] & 1 else 0
    return _RichText(text, tuple(struct.iter_unpack("<HH", data[end + 4 : end + 4 + 4 * count])))


def _packed(data: bytes, convert: Converter | None) -> Any:
    """A whole number or the upper half of a real one, perhaps in hundredths."""
    (bits,) = struct.unpack_from("<i", data, 8)
    number = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<4xi", bits & ~3))[0]
    return stored_number(number / 100 if bits & 1 else number, convert)


def _real(data: bytes, convert: Converter | None) -> Any:
    return stored_number(struct.unpack_from("<d", data, 8)[0], convert)


def _real_formula(data: bytes, convert: Converter | None) -> Any:
    (size,) = struct.unpack_from("<I", data, 18)
    return calculated(sum_formula(data[22 : 22 + size]), _real(data, convert))


_VALUES: dict[int, Callable[[bytes, Converter | None], Any]] = {
    _PACKED: _packed,
    _REAL: _real,
    _REAL_FORMULA: _real_formula,
    _RICH_TEXT: lambda data, _: _rich_text(data, 8),
    **dict.fromkeys((_BLANK, _SHARED), lambda *_: None),
    **dict.fromkeys((_TEXT, _TEXT_FORMULA), lambda data, _: _RichText(_text(data, 8)[0])),
    **dict.fromkeys((_BOOLEAN, _BOOLEAN_FORMULA), lambda data, _: bool(data[8])),
    **dict.fromkeys((_ERROR, _ERROR_FORMULA), lambda data, _: ErrorCell(error_text_from_code.get(data[8], "#N/A"))),
}
