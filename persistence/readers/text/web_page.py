"""Reads the web pages that business systems call .xls. Rows are numbered down the whole page."""

import email
import re
from typing import Any

from domain.errors import UserError
from domain.messages import msg
from persistence.readers.collector import Collector
from persistence.readers.sheet import Merged, Sheet
from persistence.readers.text.html_tables import HtmlTable, TableFinder

_CHUNK = 1 << 16
_NUMBER = re.compile(r"\d[\d\s.,:/-]*")
_ONLY_FRAMES = msg(
    "This file holds no data: it only points to a folder that Excel saved beside it. "
    "Open it in Excel where that folder is, and save it as an Excel Workbook (.xlsx)."
)


def unpacked_archive(data: bytes) -> bytes:
    """The pages of what Excel calls a single file web page."""
    parts = [part for part in email.message_from_bytes(data).walk() if part.get_content_type() == "text/html"]
    pages = [page for part in parts if isinstance(page := part.get_payload(decode=True), bytes)]
    return b"".join(page for page in pages if b"<frameset" not in page and b'target="frSheet"' not in page)


def read_web_page(collector: Collector, text: str) -> list[Sheet]:
    finder = TableFinder(collector)
    for at in range(0, len(text), _CHUNK):
        finder.feed(text[at : at + _CHUNK])
        collector.tick(at / len(text))
    is_cut_off = bool(finder.open_tables) and not re.search(r"</(?:table|body|html)>\s*$", text[-1000:], re.IGNORECASE)
    finder.close()
    if not any(len(table.rows) > 1 or any(map(_has_several, table.rows)) for table in finder.tables):
        if re.search("<frameset", text, re.IGNORECASE):
            raise UserError(_ONLY_FRAMES)
        raise UserError(msg("This is a web page without a table. Export the data again, as Excel or CSV."))
    groups = _grouped(finder.tables)
    sheets, above = [], 0
    for count, group in enumerate(groups, 1):
        sheets.append(sheet := collector.new_sheet(f"Table {count}" if len(groups) > 1 else ""))
        for table in group:
            _add(collector, sheet, table, above + 1)
            above += len(table.rows)
    if is_cut_off:
        note = msg("The file ends inside its table, so it may have been cut off. Check the last rows.")
        sheets[-1].notes.append(note)
    return sheets


def _has_several(row: list[Any]) -> bool:
    return len(row) - row.count(None) > 1


def _grouped(tables: list[HtmlTable]) -> list[list[HtmlTable]]:
    """A sheet for each table, with the titles above it and with its further pages."""
    groups: list[list[HtmlTable]] = []
    waiting: list[HtmlTable] = []
    header: list[Any] = []
    width = 0
    for table in tables:
        waiting.append(table)
        if sum(map(_has_several, table.rows)) < 2:  # a title, a footer, or a header in a table of its own
            continue
        rows = [row for part in waiting for row in part.rows if _has_several(row)]
        widest = max(rows[:5], key=len)
        lacks_header = any(isinstance(cell, str) and _NUMBER.fullmatch(cell) for cell in rows[0])
        if groups and (widest == header or (lacks_header and len(widest) <= width <= 2 * len(widest))):
            groups[-1] += waiting
        else:
            groups.append(waiting)
            header, width = widest, max(map(len, rows))
        waiting = []
    return [*groups[:-1], groups[-1] + waiting] if groups else [waiting]


def _add(collector: Collector, sheet: Sheet, table: HtmlTable, first: int) -> None:
    for number, row in enumerate(table.rows, first):
        collector.add_row(sheet, number, row)
    for (at, column), runs in table.struck.items():
        collector.strike(sheet, first + at, column, runs)
    last = len(table.rows) - 1
    sheet.merged += [Merged(first + top, left, first + min(low, last), right) for top, left, low, right in table.merged]
    sheet.hidden_rows.update(first + at for at in table.hidden_rows)
    sheet.hidden_columns |= table.hidden_columns
