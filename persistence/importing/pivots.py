"""Unfolds a pivot table in compact form, which has dates, stations and products under each other in one column."""

import datetime as dt
from dataclasses import replace
from typing import Any

from domain.messages import msg
from persistence.importing.layouts import grid
from persistence.importing.layouts.columns.column_sample import mentions
from persistence.readers.sheet import Sheet
from persistence.tables.cells.dates import date_readings
from persistence.tables.cells.kind import plain
from persistence.tables.name_matching import NameIndex, fuel_family
from persistence.tables.spellings import ROW_LABELS

_NOTE = msg("It is a pivot table, so its row labels were read as {columns:and}, without the subtotals.")


def unfolded(sheet: Sheet, known: NameIndex) -> Sheet:
    """The sheet with a column for each kind of label, or itself if it is no such table."""
    corners = ((row, at) for row in grid.top_rows(sheet) for at, cell in enumerate(sheet.rows[row][:5]) if _heads(cell))
    header, at = next(corners, (0, 0))
    below = grid.rows_below(sheet, header) if header else ()
    kinds = {row: kind for row, cells in below if (kind := _kind(grid.value_of(grid.cell_at(cells, at)), known))}
    levels = list(dict.fromkeys(kinds.values()))
    if not levels or levels == ["Station"]:
        return sheet
    following = dict(zip(kinds, list(kinds.values())[1:], strict=False))
    labels: list[Any] = [None] * len(levels)
    rows = {}
    for row, cells in sheet.rows.items():
        own = [grid.cell_at(cells, at)] + [None] * (len(levels) - 1)
        if row in kinds:
            level = levels.index(kinds[row])
            is_group = row in following and levels.index(following[row]) > level
            if not is_group and (kinds[row], levels[-1]) == ("Station", "Product"):
                level = len(levels) - 1  # a product that is not known
            labels[level:] = own[: len(levels) - level]
            if is_group:
                continue
            own = labels
        rows[row] = [*(cells + [None] * at)[:at], *(levels if row == header else own), *cells[at + 1 :]]
    return replace(
        sheet, rows=rows, merged=[], hidden_columns=set(), notes=[*sheet.notes, _NOTE.format(columns=levels)]
    )


def _heads(cell: Any) -> bool:
    return isinstance(cell, str) and plain(cell) in ROW_LABELS.split()


def _kind(label: Any, known: NameIndex) -> str:
    """The header of the column that a label belongs in; none for a total."""
    text = grid.shown(label)
    if label is None or known.stations.find(text):
        return "Station" if text else ""
    if mentions(text, "total"):
        return ""
    if isinstance(label, dt.date) or date_readings(text):
        return "Date"
    return "Product" if known.products.find(text) or (fuel_family(text) and not text.isdecimal()) else "Station"
