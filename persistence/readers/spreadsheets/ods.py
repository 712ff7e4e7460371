"""Reads OpenDocument spreadsheets."""

import re
from datetime import datetime, timedelta
from typing import Any

from domain.errors import UserError
from domain.messages import msg
from persistence.readers import limits
from persistence.readers.collector import PASSWORD, Collector
from persistence.readers.sheet import ErrorCell, Formula, Merged, Sheet
from persistence.readers.spreadsheets.number_formats import converter_for, time_of_day
from persistence.readers.spreadsheets.ods_styles import OdsStyles
from persistence.readers.spreadsheets.xml_stream import LOCAL, Attributes, Package, is_true
from persistence.readers.values import calculated, plain_text, stored_number

_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_CELLS = ("table:table-cell", "table:covered-table-cell")
_IGNORED = ("office:annotation", "table:shapes", "table:dde-links", "table:tracked-changes", "draw:")
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}


def read_ods(collector: Collector, package: Package) -> None:
    manifest = package.elements("meta-inf/manifest.xml")
    if any(tag == "encryption-data" for tag, _ in manifest):
        raise UserError(PASSWORD)
    styles = OdsStyles()
    if "styles.xml" in package.parts:
        package.parse("styles.xml", styles.start, styles.end, styles.text)
    content = _ContentHandler(collector, styles)
    package.parse("content.xml", content.start, content.end, content.text)
    if not content.is_in_spreadsheet:
        raise UserError(msg("This is a document, not a spreadsheet. Copy the rows of its table and paste them."))


class _ContentHandler:
    def __init__(self, collector: Collector, styles: OdsStyles) -> None:
        self.is_in_spreadsheet = False
        self._collector, self._styles = collector, styles
        self._is_1904 = self._is_in_paragraph = False
        self._ignored_depth = 0  # how deep inside a comment or a drawing, whose text is not the cell's
        self._sheet = Sheet("", "", {})
        self._column_styles: list[str] = []
        self._number = self._column = 0
        self._row: list[Any] = []
        self._row_attributes: Attributes = {}
        self._cell: Attributes = {}
        self._paragraphs: list[list[str]] = []
        self._has_struck_styles = False
        self._spans: list[str] = []  # the styles of those that are open
        self._runs: set[str] = set()  # the styles of the cell's pieces of text
        self._struck: dict[int, list[bool]] = {}  # by column

    def start(self, tag: str, attributes: Attributes) -> None:
        if not self.is_in_spreadsheet:
            self.is_in_spreadsheet = LOCAL[tag] == "spreadsheet"
            self._styles.start(tag, attributes)
        elif self._ignored_depth or tag.startswith(_IGNORED):
            self._ignored_depth += 1
        elif tag in _CELLS:
            self._cell, self._paragraphs, self._runs = attributes, [], set()
        elif tag == "text:span":
            self._spans.append(attributes.get("text:style-name", ""))
        elif tag == "text:p":
            self._paragraphs.append([])
            self._is_in_paragraph = True
        elif tag in _SPACES:
            self.text(_SPACES[tag] * min(int(attributes.get("text:c", 1)), 1000))
        elif tag == "table:table-row":
            self._row_attributes, self._row, self._column, self._struck = attributes, [], 0, {}
        elif tag == "table:table-column":
            first = len(self._column_styles)
            count = min(int(attributes.get("table:number-columns-repeated", 1)), limits.MAX_COLUMNS - first)
            self._column_styles += [attributes.get("table:default-cell-style-name", "")] * count
            if _is_hidden(attributes):
                self._sheet.hidden_columns.update(range(first, first + count))
        elif tag == "table:table":
            self._sheet = self._collector.new_sheet(attributes.get("table:name", ""))
            self._sheet.is_hidden = attributes.get("table:style-name") in self._styles.hidden_tables
            self._sheet.is_1904 = self._is_1904
            self._number, self._column_styles = 1, []
            self._has_struck_styles = any(self._styles.struck.values())
        elif tag == "table:null-date":
            self._is_1904 = attributes.get("table:date-value", "").startswith("1904")

    def text(self, text: str) -> None:
        if not self.is_in_spreadsheet:
            self._styles.text(text)
        elif self._is_in_paragraph and not self._ignored_depth:
            self._paragraphs[-1].append(text)
            if self._has_struck_styles and text.strip():
                self._runs.add(self._spans[-1] if self._spans else "")

    def end(self, tag: str) -> None:
        if not self.is_in_spreadsheet:
            self._styles.end(tag)
        elif self._ignored_depth:
            self._ignored_depth -= 1
        elif tag == "text:p":
            self._is_in_paragraph = False
        elif tag == "text:span":
            self._spans.pop()
        elif tag in _CELLS:
            self._end_cell()
        elif tag == "table:table-row":
            self._end_row()

    def _end_cell(self) -> None:
        cell, first = self._cell, self._column
        self._column += int(cell.get("table:number-columns-repeated", 1))
        rows, columns = int(cell.get("table:number-rows-spanned", 1)), int(cell.get("table:number-columns-spanned", 1))
        if rows > 1 or columns > 1:
            self._sheet.merged.append(Merged(self._number, first, self._number + rows - 1, first + columns - 1))
        if self._paragraphs or "office:value-type" in cell or "table:formula" in cell:
            self._collector.expect(columns=self._column)
            for column in range(first, self._column):  # each column may have its own format
                self._collector.put(self._row, column, self._content(column))
                if self._has_struck_styles:
                    is_struck = self._styles.is_struck(self._style(column))
                    self._struck[column] = [self._styles.is_struck(run, is_struck) for run in self._runs or [""]]

    def _end_row(self) -> None:
        first = self._number
        count = int(self._row_attributes.get("table:number-rows-repeated", 1))
        self._number += count
        if self._row:
            self._collector.expect(count, count * len(self._row))
            for number in range(first, self._number):
                self._collector.add_row(self._sheet, number, self._row.copy())
                for column, runs in self._struck.items():
                    self._collector.strike(self._sheet, number, column, runs)
            if _is_hidden(self._row_attributes):
                self._sheet.hidden_rows.update(range(first, self._number))

    def _content(self, column: int) -> Any:
        cell = self._cell
        shown = "\n".join(map("".join, self._paragraphs))
        if "error" in (cell.get("calcext:value-type"), cell.get("office:value-type")):
            return ErrorCell(shown or "#N/A")
        value = self._value(column, shown)
        if "table:formula" not in cell:
            return value
        formula = "=" + cell["table:formula"].split("=", 1)[-1]
        if isinstance(error := plain_text(shown), ErrorCell):
            return error
        if not self._paragraphs and "office:string-value" not in cell and not value:  # nothing, or a dummy 0
            return Formula(formula, None)
        return calculated(formula, value)

    def _value(self, column: int, shown: str) -> Any:
        cell = self._cell
        kind = cell.get("office:value-type")
        if kind in ("float", "percentage", "currency") and "office:value" in cell:
            return stored_number(cell["office:value"], converter_for(self._format(column), self._is_1904))
        if kind == "date":
            return _moment(cell["office:date-value"])
        if kind == "time" and (match := _DURATION.fullmatch(cell["office:time-value"])):
            days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
            span = timedelta(days, seconds, hours=hours, minutes=minutes) * (-1 if match[1] else 1)
            return span if self._format(column) == "[h]" or match[1] else time_of_day(span / timedelta(days=1))
        if kind == "boolean":
            return is_true(cell["office:boolean-value"])
        text = cell.get("office:string-value") or shown
        return text if text.strip() else None

    def _format(self, column: int) -> str:
        return self._styles.format_of(self._style(column))

    def _style(self, column: int) -> str:
        style = self._cell.get("table:style-name") or self._row_attributes.get("table:default-cell-style-name")
        if not style and column < len(self._column_styles):
            style = self._column_styles[column]
        return style or ""


def _moment(text: str) -> Any:
    moment = datetime.fromisoformat(text).replace(tzinfo=None)
    span = moment - datetime(1899, 12, 30)
    if span.days in (0, 1):  # a time, or 24:00, under a date format
        return span if span.days else moment.time()
    return moment if "T" in text else moment.date()


def _is_hidden(attributes: Attributes) -> bool:
    return attributes.get("table:visibility", "visible") != "visible"
