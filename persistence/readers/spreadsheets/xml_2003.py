"""Reads Excel 2003 XML, which business systems write and call .xls."""

import io
import re
from datetime import datetime, timedelta
from typing import Any

from persistence.readers import limits
from persistence.readers.collector import Collector
from persistence.readers.sheet import ErrorCell, Formula, Merged, Sheet
from persistence.readers.spreadsheets.number_formats import converter_for, time_of_day
from persistence.readers.spreadsheets.xml_stream import LOCAL, Attributes, is_true, local_names, parse
from persistence.readers.values import calculated, stored_number, stored_text

_NAMED_FORMATS = {
    "General Date": "yyyy-mm-dd h:mm",
    **dict.fromkeys(("Long Date", "Medium Date", "Short Date"), "yyyy-mm-dd"),
    **dict.fromkeys(("Long Time", "Medium Time", "Short Time"), "h:mm"),
    **dict.fromkeys(("General Number", "Currency", "Euro Currency", "Fixed", "Standard", "Percent", "Scientific"), ""),
    **dict.fromkeys(("Yes/No", "True/False", "On/Off"), ""),
}
_BARE_AMPERSAND = re.compile(r"(<!\[CDATA\[.*?(?:\]\]>|\Z))|&(?!#?\w+;)", re.DOTALL)


def read_xml_2003(collector: Collector, text: str) -> None:
    if "&" in text:  # these files are often pieced together from strings, and "A & B" is left unescaped
        text = _BARE_AMPERSAND.sub(lambda match: match[1] or "&amp;", text)
    data = text.strip().encode()
    stream, book = io.BytesIO(data), _WorkbookHandler(collector)
    parse(stream, lambda _: collector.tick(stream.tell() / len(data)), book.start, book.end, book.text, "utf-8")


class _WorkbookHandler:
    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._formats: dict[str, str] = {}
        self._style = self._row_style = ""
        self._is_1904 = self._is_in_comment = False
        self._sheet = Sheet("", "", {})
        self._column_styles: dict[int, str] = {}
        self._number = self._column = self._row_span = 0
        self._row: list[Any] = []
        self._cell: Attributes = {}
        self._kind = ""
        self._pieces: list[str] = []
        self._data: str | None = None
        self._struck_styles: dict[str, bool] = {}
        self._struck_from = self._struck_letters = 0  # the piece at which an S began, and the letters in all of them

    def start(self, tag: str, attributes: Attributes) -> None:
        tag, attributes = LOCAL[tag], local_names(attributes)
        if tag == "Cell":
            self._cell, self._data, self._struck_letters = attributes, None, 0
            self._column = int(attributes.get("Index", self._column + 1))
        elif tag == "Data" and not self._is_in_comment:
            self._kind, self._pieces = attributes.get("Type", "String"), []
        elif tag == "Row":
            self._number = int(attributes.get("Index", self._number + 1))
            self._row, self._column, self._row_style = [], 0, attributes.get("StyleID", "")
            self._row_span = int(attributes.get("Span", 0))
            if is_true(attributes.get("Hidden")):
                self._sheet.hidden_rows.add(self._number)
        elif tag == "Column":
            first = int(attributes.get("Index", self._column + 1))
            self._column = min(first + int(attributes.get("Span", 0)), limits.MAX_COLUMNS)
            columns = range(max(first - 1, 0), self._column)
            self._column_styles.update(dict.fromkeys(columns, attributes.get("StyleID", "")))
            if is_true(attributes.get("Hidden")):
                self._sheet.hidden_columns.update(columns)
        elif tag == "Worksheet":
            self._sheet = self._collector.new_sheet(attributes.get("Name", ""))
            self._sheet.is_1904 = self._is_1904
            self._number, self._column, self._column_styles = 0, 0, {}
        elif tag == "Style":
            self._style = attributes.get("ID", "")
            self._formats[self._style] = self._formats.get(attributes.get("Parent", ""), "")
            self._struck_styles[self._style] = self._struck_styles.get(attributes.get("Parent", ""), False)
        elif tag == "Font" and not self._sheet.file:  # within a sheet, it is rich text
            self._struck_styles[self._style] = is_true(attributes.get("StrikeThrough"))
        elif tag == "S":
            self._struck_from = len(self._pieces)
        elif tag == "NumberFormat":
            code = attributes.get("Format", "")
            self._formats[self._style] = _NAMED_FORMATS.get(code, code)
        elif tag == "Date1904":
            self._is_1904 = True
        elif tag == "Comment":
            self._is_in_comment = True
        elif tag == "Visible":
            self._pieces = []

    def text(self, text: str) -> None:
        self._pieces.append(text)

    def end(self, tag: str) -> None:
        tag = LOCAL[tag]
        if tag == "Data" and not self._is_in_comment:
            self._data = "".join(self._pieces)
        elif tag == "S" and not self._is_in_comment:
            self._struck_letters += _letters("".join(self._pieces[self._struck_from :]))
        elif tag == "Cell":
            self._end_cell()
        elif tag == "Row":
            self._collector.add_row(self._sheet, self._number, self._row)
            self._number += self._row_span
        elif tag == "Comment":
            self._is_in_comment = False
        elif tag == "Visible":
            self._sheet.is_hidden = "Hidden" in "".join(self._pieces)

    def _end_cell(self) -> None:
        value, column = self._value(self._data or ""), self._column - 1
        if formula := self._cell.get("Formula"):
            is_missing = self._data is None or (not self._data and self._kind != "String")
            value = Formula(formula, None) if is_missing else calculated(formula, value)
        self._collector.put(self._row, column, value)
        if self._struck_letters or self._struck_styles.get(self._cell_style()):
            is_whole = self._struck_letters in (0, _letters(self._data or ""))
            self._collector.strike(self._sheet, self._number, column, [True, is_whole])
        across, down = int(self._cell.get("MergeAcross", 0)), int(self._cell.get("MergeDown", 0))
        if across or down:
            self._sheet.merged.append(Merged(self._number, column, self._number + down, column + across))
        self._column += across

    def _cell_style(self) -> str:
        return self._cell.get("StyleID") or self._row_style or self._column_styles.get(self._column - 1, "")

    def _value(self, text: str) -> Any:
        if not text.strip():
            return None
        if self._kind == "Error":
            return ErrorCell(text)
        if self._kind == "Boolean":
            return is_true(text.strip().lower())
        convert = converter_for(self._formats.get(self._cell_style(), ""), self._is_1904)
        try:
            if self._kind == "Number":
                return stored_number(text, convert)
            if self._kind == "DateTime":
                moment = datetime.fromisoformat(text.strip()).replace(tzinfo=None)
                # A time or a duration is spelled as a moment in the first days of the calendar.
                span = moment - (datetime(1904, 1, 1) if moment.year == 1904 else datetime(1899, 12, 31))
                if span.days < 366:
                    days = span / timedelta(days=1) + (span.days == -1)
                    return convert(days) if convert else time_of_day(days)
                return moment if moment.time() != datetime.min.time() else moment.date()
        except ValueError:  # the type is wrong, as in a Number of 12,5
            pass
        return stored_text(text)


def _letters(text: str) -> int:
    return len("".join(text.split()))
