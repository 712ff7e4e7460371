"""Cell ranges to and from a spreadsheet."""

import csv
import html
import io
import re
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QMimeData
from PySide6.QtWidgets import QApplication

from app.window.tables.editors.fields import typed_text
from app.window.widgets.formats import clipboard_locale
from persistence.importing.layouts.roles import match_header
from persistence.tables.table import Table

# An apostrophe keeps a spreadsheet from taking text for a formula. Text that has one already gets another.
_FORMULA = re.compile(r"'*[=+\-@]")
_AS_TEXT = r""" style='mso-number-format:"\@"' sdnum="1033;0;@" """.rstrip()  # for Excel, and for LibreOffice
_QUOTED = r'"((?:[^"]|"")*)"(?=\t|\r?\n|\Z)'
_CELL = re.compile(rf"(?:{_QUOTED}|([^\t\r\n]*))(\t|\r\n?|\n|\Z)")


def copy(rows: Sequence[Sequence[Any]]) -> None:
    """Also as HTML, which spreadsheets prefer, and in which 007 can be marked as text."""
    text, data = io.StringIO(), QMimeData()
    csv.writer(text, "excel-tab", lineterminator="\n").writerows(map(_plain, row) for row in rows)
    data.setText(text.getvalue())
    lines = "".join(f"<tr>{''.join(map(_marked_up, row))}</tr>" for row in rows)
    data.setHtml(f'<html><head><meta charset="utf-8"></head><body><table>{lines}</table></body></html>')
    QApplication.clipboard().setMimeData(data)


def pasted() -> list[list[str]]:
    """Not with the csv module, for which a name that only begins with a quotation mark swallows the next rows."""
    text = QApplication.clipboard().text()
    if not text:
        return []
    rows: list[list[str]] = [[]]
    for match in _CELL.finditer(text.removesuffix("\n").removesuffix("\r")):
        quoted, bare, end = match.groups()
        cell = bare if quoted is None else quoted.replace('""', '"')
        rows[-1].append(cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell)
        if not end:
            break
        if end != "\t":
            rows.append([])
    return rows


def has_headers(rows: Sequence[Sequence[str]], table: Table) -> bool:
    """One word alone is a value: a place may well be called Depot."""
    first = [cell for cell in rows[0] if cell.strip()]
    known = {match.role for cell in first if (match := match_header(table.name, cell))}
    return len(known) >= max(2, len(first) / 3)


def _plain(cell: Any) -> str:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else typed_text(cell, clipboard_locale())


def _marked_up(cell: Any) -> str:
    text = html.escape(typed_text(cell, clipboard_locale())).replace("\n", '<br style="mso-data-placement:same-cell">')
    return f"<td{_AS_TEXT if isinstance(cell, str) else ''}>{text}</td>"
