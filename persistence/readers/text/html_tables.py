"""Finds the tables of a web page, as leniently as a browser does."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser
from typing import Any

from persistence.readers import limits
from persistence.readers.collector import Collector
from persistence.readers.sheet import Merged
from persistence.readers.values import plain_text

_SPACES = re.compile(r"[ \t\r\n\f]+")
_HIDDEN = re.compile(r"display\s*:\s*none|visibility\s*:\s*collapse", re.IGNORECASE)
_STRUCK = re.compile(r"text-decoration[\w-]*\s*:[^;]*line-through|text-line-through\s*:\s*single", re.IGNORECASE)
_STRIKING = {"s", "strike", "del"}
_INLINE = {*_STRIKING, "span", "font", "a", "b", "i", "p", "div"}
_BREAK = "\0"  # stands for a line break until the white space has been collapsed
_BLOCKS = {"br", "p", "div", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6"}
_INVISIBLE = {"script", "style", "title", "xml", "comment"}
_GROUPS = {"thead", "tbody", "tfoot"}


@dataclass
class HtmlTable:
    """Its rows count from 0. A line of text outside any table is a table of one cell."""

    rows: list[list[Any]] = field(default_factory=list)
    merged: list[Merged] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: dict[tuple[int, int], set[bool]] = field(default_factory=dict)  # by row and column, as Collector.strike
    covered_until: dict[int, int] = field(default_factory=dict)  # by column, the last row of a cell from above
    described_columns: int = 0
    is_in_row: bool = False
    column: int = 0
    width: int = 1  # of the open cell
    pieces: list[str] | None = None  # of the open cell
    is_row_struck: bool = False
    runs: set[bool] = field(default_factory=set)  # of the open cell
    open_tags: list[tuple[str, bool]] = field(default_factory=list)  # the cell and those in it, and if they are struck


class TableFinder(HTMLParser):
    def __init__(self, collector: Collector) -> None:
        super().__init__()
        self.tables: list[HtmlTable] = []
        self.open_tables: list[HtmlTable] = []
        self._collector = collector
        self._loose: list[str] = []
        self._invisible_tag = ""
        self._hidden_classes: set[str] = set()
        self._struck_classes: set[str] = set()
        self._rows = self._cells = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _INLINE and self.open_tables and (tags := self.open_tables[-1].open_tags):
            is_struck = tag in _STRIKING or self._is_struck({name: value or "" for name, value in attrs})
            tags.append((tag, is_struck or tags[-1][1]))
        if tag in _INVISIBLE:
            self._invisible_tag = tag
        elif tag == "table":
            self._invisible_tag = ""
            if self.open_tables and self.open_tables[-1].pieces is None:  # not in a cell, so the last was left open
                self._end_table()
            self._end_loose()
            self.tables.append(HtmlTable())
            self.open_tables.append(self.tables[-1])
        elif tag in _BLOCKS:
            self.handle_data(_BREAK)
        elif self.open_tables:
            self._start_part(self.open_tables[-1], tag, {name: value or "" for name, value in attrs})

    def handle_endtag(self, tag: str) -> None:
        if tag in _INLINE and self.open_tables:
            tags = self.open_tables[-1].open_tags
            del tags[next((at for at in reversed(range(len(tags))) if tags[at][0] == tag), len(tags)) :]
        if tag == self._invisible_tag:
            self._invisible_tag = ""
        elif tag in _BLOCKS:
            self.handle_data(_BREAK)
        elif tag == "table" and self.open_tables:
            self._end_table()
        elif self.open_tables and (tag in ("td", "th", "tr") or tag in _GROUPS):
            table = self.open_tables[-1]
            self._end_cell(table)
            table.is_in_row &= tag in ("td", "th")

    def handle_data(self, data: str) -> None:
        if self._invisible_tag == "style":
            for rule in data.split("}"):
                selectors, _, body = rule.rpartition("{")
                for pattern, classes in (_HIDDEN, self._hidden_classes), (_STRUCK, self._struck_classes):
                    if pattern.search(body):
                        classes.update(re.findall(r"\.([\w-]+)(?:[\s>]+t[dr])?\s*(?:,|$)", selectors))
        elif not self._invisible_tag:
            pieces = self.open_tables[-1].pieces if self.open_tables else None
            if pieces is not None:
                pieces.append(data)
                if data != _BREAK and not data.isspace():
                    self.open_tables[-1].runs.add(self.open_tables[-1].open_tags[-1][1])
            elif not data.isspace() or self._loose:
                self._loose.append(data)

    def close(self) -> None:
        super().close()
        while self.open_tables:
            self._end_table()
        self._end_loose()

    def _start_part(self, table: HtmlTable, tag: str, attributes: dict[str, str]) -> None:
        if tag == "col":
            first = table.described_columns
            table.described_columns = min(first + _span(attributes, "span"), limits.MAX_COLUMNS)
            if self._is_hidden(attributes):
                table.hidden_columns.update(range(first, table.described_columns))
        elif tag == "tr":
            self._start_row(table)
            table.is_row_struck = self._is_struck(attributes)
            if self._is_hidden(attributes):
                table.hidden_rows.add(len(table.rows) - 1)
        elif tag in ("td", "th"):
            self._end_cell(table)
            if not table.is_in_row:
                self._start_row(table)
            self._start_cell(table, attributes)

    def _start_row(self, table: HtmlTable) -> None:
        self._end_cell(table)
        if self._loose and len(self.open_tables) == 1:  # a caption, which belongs above the table
            self._end_loose(before=table)
        self._rows += 1
        self._cells += table.column
        self._collector.expect(self._rows, self._cells)
        table.rows.append([])
        table.column, table.is_in_row, table.is_row_struck = 0, True, False

    def _start_cell(self, table: HtmlTable, attributes: dict[str, str]) -> None:
        at = len(table.rows) - 1
        while table.covered_until.get(table.column, -1) >= at:
            table.column += 1
        table.pieces, table.width, table.runs = [], 1, set()
        table.open_tags = [("td", table.is_row_struck or self._is_struck(attributes))]
        if not attributes:
            return
        height, table.width = _span(attributes, "rowspan"), min(_span(attributes, "colspan"), 1000)
        columns = range(table.column, table.column + table.width)
        self._collector.expect(columns=table.column)
        if height > 1:
            table.covered_until.update(dict.fromkeys(columns, at + height - 1))
        # Excel spans a cell also where its text merely runs over empty neighbours.
        if (height > 1 or table.width > 1) and "mso-ignore:colspan" not in attributes.get("style", ""):
            table.merged.append(Merged(at, columns[0], at + height - 1, columns[-1]))
        if table.width == 1 and self._is_hidden(attributes):
            table.hidden_columns.add(table.column)

    def _end_cell(self, table: HtmlTable) -> None:
        if table.pieces is not None:
            self._collector.put(table.rows[-1], table.column, plain_text("\n".join(_lines(table.pieces))))
            if True in table.runs:
                table.struck[len(table.rows) - 1, table.column] = table.runs
            table.column, table.pieces, table.open_tags = table.column + table.width, None, []

    def _end_table(self) -> None:
        table = self.open_tables.pop()
        self._end_cell(table)
        outer = self.open_tables[-1].pieces if self.open_tables else None
        if outer is not None and sum(map(len, table.rows)) <= 1:  # a frame round one cell's text
            outer += [_BREAK + getattr(cell, "text", cell) for row in table.rows for cell in row]
            self.open_tables[-1].runs |= table.runs
            table.rows, table.merged, table.struck = [], [], {}

    def _end_loose(self, before: HtmlTable | None = None) -> None:
        lines = [HtmlTable([[plain_text(line)]]) for line in _lines(self._loose)]
        self._loose = []
        at = len(self.tables) - (before is self.tables[-1] if self.tables else 0)
        self.tables[at:at] = lines

    def _is_struck(self, attributes: dict[str, str]) -> bool:
        return bool(attributes) and (
            bool(_STRUCK.search(attributes.get("style", "")))
            or not self._struck_classes.isdisjoint(attributes.get("class", "").split())
        )

    def _is_hidden(self, attributes: dict[str, str]) -> bool:
        return (
            "hidden" in attributes
            or bool(_HIDDEN.search(attributes.get("style", "")))
            or not self._hidden_classes.isdisjoint(attributes.get("class", "").split())
        )


def _span(attributes: dict[str, str], name: str) -> int:
    digits = re.match(r"\s*(\d{1,6})", attributes[name]) if name in attributes else None
    return max(int(digits[1]), 1) if digits else 1


def _lines(pieces: list[str]) -> list[str]:
    return [line.strip(" ") for line in _SPACES.sub(" ", "".join(pieces)).split(_BREAK) if line.strip()]
