"""Collects the sheets that a reader finds, checks the size limits and reports progress."""

import re
from collections import defaultdict
from collections.abc import Collection
from typing import Any

from domain.errors import UserError
from domain.messages import Message, msg, msg_n, some
from persistence.files import Tick
from persistence.readers import limits
from persistence.readers.sheet import Formula, Merged, Sheet

PASSWORD = msg("The file is protected by a password. Open it in Excel or LibreOffice and save a copy without one.")
_TOO_LARGE = msg("The file is too large: the limit is {limit}. Copy the rows that you need to a new file, or split it.")
_PARTLY_STRUCK = msg_n(
    "Row {rows}: some text is struck through, but was read all the same. Delete what is void.",
    "Rows {rows}: some text is struck through, but was read all the same. Delete what is void.",
)
_QUANTITY = re.compile(r"(?:[1-9]\d{0,2}(?:[\s.,']?\d{3})?(?:[.,]\d+)?|0[.,]\d+)\s*(?:[^\W\d]+3?\.?)?")


def too_large(limit: Message) -> UserError:
    return UserError(_TOO_LARGE.format(limit=limit))


class Collector:
    def __init__(self, file: str, tick: Tick) -> None:
        self.file = file
        self.cancellation: Exception | None = None  # kept so that it is never taken for damage
        self._tick = tick
        self._share = 0.0
        self._sheets: list[Sheet] = []
        self._rows = self._cells = 0
        self._struck: dict[Sheet, dict[int, dict[int, bool]]] = defaultdict(lambda: defaultdict(dict))

    def tick(self, share: float = 0.0) -> None:
        self._share = min(max(share, self._share), 1.0)
        try:
            self._tick(self._share)
        except Exception as error:
            self.cancellation = error
            raise

    def expect(self, rows: int = 0, cells: int = 0, columns: int = 0) -> None:
        """Refuses if this much more would pass a limit."""
        if self._rows + rows > limits.MAX_ROWS:
            raise too_large(msg("{count:,} rows", count=limits.MAX_ROWS))
        if self._cells + cells > limits.MAX_CELLS:
            raise too_large(msg("{count:,} cells", count=limits.MAX_CELLS))
        if columns > limits.MAX_COLUMNS:
            raise too_large(msg("{count:,} columns", count=limits.MAX_COLUMNS))

    def new_sheet(self, name: str) -> Sheet:
        self._sheets.append(Sheet(self.file, name, {}))
        return self._sheets[-1]

    def put(self, row: list[Any], column: int, value: Any) -> None:
        if value is None:
            return
        if column < len(row):
            row[column] = value
        else:
            self.expect(columns=column + 1)
            row.extend([None] * (column - len(row)))
            row.append(value)

    def add_row(self, sheet: Sheet, number: int, row: list[Any]) -> None:
        if not _trimmed(row):
            return
        self.expect(1, len(row), len(row))
        self._rows += 1
        self._cells += len(row)
        if (earlier := sheet.rows.setdefault(number, row)) is not row:  # some programs write a row in pieces
            for column, value in enumerate(row):
                self.put(earlier, column, value)
        if self._rows % 1000 == 0:
            self.tick()

    def strike(self, sheet: Sheet, number: int, column: int, runs: Collection[bool]) -> None:
        """`runs` says of each part of a cell's text whether it is struck through."""
        if any(runs):
            self._struck[sheet][number][column] = all(runs)

    def finished(self) -> list[Sheet]:
        for sheet in self._sheets:
            if (numbers := sorted(sheet.rows)) != list(sheet.rows):
                sheet.rows = {number: sheet.rows[number] for number in numbers}
            if sheet.merged:
                self._trim_merged(sheet)
            sheet.hidden_rows = {number for number in sheet.hidden_rows if number in sheet.rows}
            _mark_struck_rows(sheet, self._struck[sheet])
        self.tick(1.0)
        return self._sheets

    def _trim_merged(self, sheet: Sheet) -> None:
        """Cuts the ranges to the rows in use, and drops the values that they cover, which nobody can see."""
        last = max(sheet.rows, default=0)
        sheet.merged = [
            Merged(top, left, min(bottom, last), min(right, limits.MAX_COLUMNS - 1))
            for top, left, bottom, right in sheet.merged
            if top <= last
        ]
        for count, (top, left, bottom, right) in enumerate(sheet.merged):
            if count % 1000 == 0 or bottom - top > 1000:
                self.tick()
            for number in range(top, bottom + 1):
                if row := sheet.rows.get(number):
                    for column in range(left + (number == top), min(right + 1, len(row))):
                        row[column] = None
                    if not _trimmed(row):
                        del sheet.rows[number]


def _mark_struck_rows(sheet: Sheet, struck: dict[int, dict[int, bool]]) -> None:
    """A row is struck if a quantity or most of its cells are. `struck` tells whether each cell's whole text is."""
    partly = []
    for number, columns in sorted(struck.items()):
        filled = {at: cell for at, cell in enumerate(sheet.rows.get(number, ())) if cell is not None}
        whole = [cell for at, cell in filled.items() if columns.get(at)]
        if 2 * len(whole) > len(filled) or any(map(_looks_like_quantity, whole)):
            sheet.struck_rows.add(number)
        elif filled.keys() & columns.keys():
            partly.append(str(number))
    if partly:
        sheet.notes.append(_PARTLY_STRUCK.format(count=len(partly), rows=some(partly)))


def _looks_like_quantity(cell: Any) -> bool:
    return _QUANTITY.fullmatch(str(cell.value if isinstance(cell, Formula) else cell).strip()) is not None


def _trimmed(row: list[Any]) -> list[Any]:
    while row and row[-1] is None:
        row.pop()
    return row
