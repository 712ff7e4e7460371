"""Which of a table's rows are on screen, and in what order."""

import copy
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLocale

from app.services.tables.row_edits import fold
from app.window.tables.editors.fields import GridField, sort_key
from persistence.tables.table import Table

Positions = NDArray[np.intp]


class Listing:
    """Searches and sorts each column's distinct values, which are far fewer than its rows."""

    def __init__(self, table: Table, stored: Any, fields: Sequence[GridField]) -> None:
        self.table, self.stored, self.fields = table, stored, fields
        self.order: Positions = np.arange(len(stored))  # for each row on screen, its position in `stored`
        self._distinct: dict[int, tuple[list[Any], Positions]] = {}
        self._searched: dict[int, list[str]] = {}
        self._ranks: dict[int, NDArray[np.float64]] = {}

    def __len__(self) -> int:
        return len(self.order)

    def __getitem__(self, row: int) -> Any:
        return self.stored[self.order.item(row)]

    def arranged(self, search: str, wanted: NDArray[np.bool_] | None, sort: int, is_descending: bool) -> "Listing":
        """A row must have every word of `search`. With `sort` at -1, rows stay in their stored order."""
        is_shown = np.ones(len(self.stored), bool) if wanted is None else wanted
        for word in fold(search).split():
            is_shown = is_shown & self.having(word)
        other = copy.copy(self)  # shares what is known about the columns
        other.order = np.flatnonzero(is_shown)
        if sort >= 0:
            ranks = self.ranks(sort)[other.order]
            other.order = other.order[np.argsort(-ranks if is_descending else ranks, kind="stable")]
        return other

    def distinct(self, at: int) -> tuple[list[Any], Positions]:
        """A column's values, and which of them each stored row has."""
        if at not in self._distinct:
            seen: dict[Any, int] = {}
            which = [seen.setdefault(value, len(seen)) for value in map(self.fields[at].value, self.stored)]
            self._distinct[at] = list(seen), np.array(which, np.intp)
        return self._distinct[at]

    def having(self, word: str) -> NDArray[np.bool_]:
        found, locale = np.zeros(len(self.stored), bool), QLocale()
        figure = word.replace(locale.groupSeparator(), "").replace(locale.decimalPoint(), ".") or word
        for at, field in enumerate(self.fields):
            if self.is_searched(field):
                values, which = self.distinct(at)
                if at not in self._searched:
                    self._searched[at] = list(map(field.searched, values))
                sought = figure if field.is_figure else word
                found |= np.array([sought in text for text in self._searched[at]], bool)[which]
        return found

    def is_searched(self, field: GridField) -> bool:
        return True

    def ranks(self, at: int) -> NDArray[np.float64]:
        """Blanks are NaN, and so come last in either direction."""
        if at not in self._ranks:
            values, which = self.distinct(at)
            cell = self.fields[at].cell
            keys = {n: sort_key(value) for n, value in enumerate(values) if cell(value) is not None}
            ranks = np.full(len(values), np.nan)
            ranks[sorted(keys, key=keys.__getitem__)] = np.arange(len(keys))
            self._ranks[at] = ranks[which]
        return self._ranks[at]

    def find(self, rows: Sequence[Any]) -> list[int]:
        """The stored positions of the rows with these keys; -1 for one that has gone."""
        identity = self.table.identity
        positions = {identity(row): at for at, row in enumerate(self.stored)}
        return [positions.get(identity(row), -1) for row in rows]

    def rows_of(self, positions: Sequence[int]) -> list[int]:
        """Where stored rows are on screen; -1 for one that is not."""
        rows = np.full(len(self.stored) + 1, -1)
        rows[self.order] = np.arange(len(self.order))
        return [rows.item(at) for at in positions]

    def follow(self, earlier: "Listing", positions: Sequence[int]) -> list[int]:
        """Where an earlier listing's rows are on screen. A renamed row has a new key, but its old position."""
        if not positions or earlier.stored is self.stored:
            return self.rows_of(positions)
        identity, rows = self.table.identity, [earlier.stored[at] for at in positions]
        if len(earlier.stored) != len(self.stored):
            return self.rows_of(self.find(rows))
        if all(identity(self.stored[at]) == identity(row) for at, row in zip(positions, rows, strict=True)):
            return self.rows_of(positions)
        known = set(map(identity, earlier.stored))
        pairs = zip(positions, self.find(rows), strict=True)
        return self.rows_of([at if now < 0 and identity(self.stored[at]) not in known else now for at, now in pairs])
