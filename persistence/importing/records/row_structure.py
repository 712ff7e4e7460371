"""Rows that depend on their neighbours: labels left blank or dittoed, and subtotals that have no word "total"."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import Any

from persistence.importing.layouts import grid
from persistence.importing.layouts.body import TOTAL, DataRows

NumberedRow = tuple[int, list[Any]]  # a row's number and its cells
_DITTO = re.compile(r"""[- ]*(?:["„”“〃]|''|,,|\|\||//)[- ]*|j\.? ?w\.?|dto\.?|ditt?o""", re.IGNORECASE)
_OF_AN_ORDER = "number", "station", "station_name", "date"
_OF_AN_ORDER_TOO = (
    *("window", "window_from", "window_to", "priority", "urgent", "depot", "together", "last_date"),
    *("status", "cancelled", "confirmed", "time", "tanker", "trip", "order_date"),
)
_MOST_SUMMED = 50  # rows in a summary under the orders


class RowStructure:
    def __init__(self, body: DataRows) -> None:
        self.lines: list[NumberedRow] = []  # the rows of data, filled in
        self.continued: list[int] = []  # the rows that take labels from the row above
        self.doubtful: list[int] = []  # the rows that may be a subtotal of one row, or a second one like it
        self.wrong_totals: list[int] = []
        self._body, self._roles = body, body.layout.roles
        self._used = [at for at, role in enumerate(self._roles) if role]
        self._keys = self._columns(*_OF_AN_ORDER, "product")
        needed = self._columns("station", "station_name"), self._columns("product"), self._columns("date")
        if body.layout.table == "Deliveries":
            self._needed = list(filter(None, (self._columns("number"), self._columns("product"))))
        else:
            self._needed = list(filter(None, needed))
        self._labels = [
            at for at, role in enumerate(self._roles) if role not in ("", "unit") and at not in body.amounts
        ]
        self._is_pivot = bool(self._keys and body.amounts) and self._keys[-1] < body.amounts[0]
        self._amounts: list[float] = []  # of each line
        self._breaks = {0}  # the lines that follow a total or a heading
        if body.amounts:
            self._read_orders(list(body.rows()))
        else:
            self.lines = [line for line in body.rows() if line[0] not in body.passed_over]
            if body.layout.table == "Tankers" and "compartment" in self._roles:
                self._continue_rows(self._columns("code"), self._columns("code", "depot"))
            elif body.layout.table in ("Supply", "Crews") and not body.layout.is_clean:
                self._continue_rows(self._columns("depot", "tanker"), self._columns("depot", "tanker"))

    def _columns(self, *roles: str) -> list[int]:
        return [at for at, role in enumerate(self._roles) if role in roles]

    def _read_orders(self, rows: Sequence[NumberedRow]) -> None:
        body, last, is_summary = self._body, None, False
        stated: dict[int, tuple[int, float]] = {}  # each worded total's place among the lines, and its amount
        repeats: dict[int, tuple[int, ...]] = {}
        proven: set[tuple[int, ...]] = set()  # the columns that this sheet's subtotals fill
        for place, (number, cells) in enumerate(rows):
            if number in body.passed_over:
                self._breaks.add(len(self.lines))
                if body.passed_over[number] is TOTAL:
                    stated[number] = len(self.lines), body.amount(cells)
                else:
                    last = None
                continue
            if self._is_partial(cells) and body.amount(cells):
                is_summary = is_summary or (len(rows) - place <= _MOST_SUMMED and self._is_summary(rows[place:]))
                count, labels = self._rows_summed(cells), self._filled(cells, self._labels)
                is_heading = not count and self._sums_rows_below(rows, place)
                if count > 1:
                    proven.add(labels)
                elif count and not is_summary and self._filled(cells, self._columns("product")):
                    repeats[number] = labels
                if count or is_summary or is_heading:
                    body.passed_over[number] = TOTAL
                    self._breaks.add(len(self.lines))
                    if is_heading:
                        self._fill(cells, last)
                        last = cells
                    continue
            if self._fill(cells, last):
                self.continued.append(number)
            self.lines.append((number, last := cells))
            self._amounts.append(body.amount(cells))
        self.doubtful = [number for number, labels in repeats.items() if labels not in proven]
        self._check_totals(stated)

    def _is_partial(self, cells: list[Any]) -> bool:
        return None in cells and any(all(cells[at] is None for at in columns) for columns in self._needed)

    def _filled(self, cells: list[Any], columns: Iterable[int]) -> tuple[int, ...]:
        return tuple(at for at in columns if cells[at] is not None)

    def _rows_summed(self, cells: list[Any]) -> int:
        """How many of the rows just above have its labels and add up to it, or 0."""
        amount, labels, total = self._body.amount(cells), self._filled(cells, self._labels), 0.0

        def is_alike(place: int) -> bool:
            return place >= 0 and all(grid.shown(self.lines[place][1][at]) == grid.shown(cells[at]) for at in labels)

        place = len(self.lines) - 1
        while is_alike(place) and (total < amount or _is_near(total, amount)):
            total += self._amounts[place]
            if _is_near(total, amount) and (place in self._breaks or not is_alike(place - 1)):
                return len(self.lines) - place
            place -= 1
        return 0

    def _sums_rows_below(self, rows: Sequence[NumberedRow], place: int) -> bool:
        """A pivot table in outline form has each subtotal above its rows, which begin further to the right."""
        own, total = self._filled(rows[place][1], self._keys), 0.0
        for number, cells in map(rows.__getitem__, range(place + 1, len(rows))) if self._is_pivot and own else ():
            filled = self._filled(cells, self._keys)
            if number in self._body.passed_over or not filled or filled[0] <= own[-1]:
                break
            total += self._body.amount(cells) * (filled[-1] == self._keys[-1])
        return _is_near(total, self._body.amount(rows[place][1]))

    def _is_summary(self, rest: Sequence[NumberedRow]) -> bool:
        """Whether the sheet ends with a sum for each product, or each station."""
        rows = [cells for number, cells in rest if number not in self._body.passed_over]
        shapes = {self._filled(cells, self._labels) for cells in rows} - {()}
        if len(shapes) != 1 or len(labels := shapes.pop()) != 1:
            return False
        rows = [cells for cells in rows if cells[labels[0]] is not None]
        amounts = [self._body.amount(cells) for cells in rows]
        if len(rows) >= len(self.lines) or not _is_near(sum(amounts), sum(self._amounts)):
            return False
        sums = self._sums_by(labels[0])
        return all(_is_near(sums[grid.shown(row[labels[0]])], each) for row, each in zip(rows, amounts, strict=True))

    def _sums_by(self, at: int) -> dict[str, float]:
        sums: dict[str, float] = defaultdict(float)
        for (_, cells), amount in zip(self.lines, self._amounts, strict=True):
            sums[grid.shown(cells[at])] += amount
        return sums

    def _check_totals(self, stated: dict[int, tuple[int, float]]) -> None:
        """A total adds up the rows just above or below it, or all those of one product, station or day."""
        running = list(accumulate(self._amounts, initial=0.0))
        unmatched = {
            number: amount
            for number, (place, amount) in stated.items()
            if not any(_has_near(running, running[place] + step) for step in (-amount, amount))
        }
        groups = sorted(each for at in self._keys for each in self._sums_by(at).values()) if unmatched else []
        self.wrong_totals = [number for number, amount in unmatched.items() if not _has_near(groups, amount)]

    def _fill(self, cells: list[Any], last: list[Any] | None) -> bool:
        """Whether it took anything from the row above."""
        if last is None:
            return False
        taken = [at for at in self._used if isinstance(cells[at], str) and _is_ditto(cells[at])]
        if self._body.layout.is_clean or not taken:
            taken = self._blanks_to_fill(cells, last) if self._is_partial(cells) else []
        for at in taken:
            cells[at] = last[at]
        return bool(taken)

    def _blanks_to_fill(self, cells: list[Any], last: list[Any]) -> list[int]:
        """Merged cells become blanks when a sheet is saved as text, and a pivot table gives a label only once."""
        own, filled = self._columns(*_OF_AN_ORDER), self._filled(cells, self._keys)
        if len(own) > 1 and "product" in self._roles and not self._filled(cells, own):
            taken = own
        elif self._is_pivot and filled and cells[filled[0]] != last[filled[0]]:
            taken = [at for at in self._keys if at < filled[0]]
        else:
            return []
        if self._filled(cells, self._columns("station", "station_name")):  # so it is another order
            return [at for at in taken if self._roles[at] != "number"]
        return taken and [at for at in (*taken, *self._columns(*_OF_AN_ORDER_TOO)) if cells[at] is None]

    def _continue_rows(self, codes: Sequence[int], shared: Sequence[int]) -> None:
        """With a row for each compartment, crew or product, only the first may name the tanker or the depot."""
        for (_, last), (number, cells) in zip(self.lines, self.lines[1:], strict=False):
            blanks = [at for at in shared if cells[at] is None and last[at] is not None]
            if blanks and all(cells[at] in (None, last[at]) for at in codes):
                self.continued.append(number)
                for at in blanks:
                    cells[at] = last[at]


@lru_cache(maxsize=4096)
def _is_ditto(text: str) -> bool:
    return _DITTO.fullmatch(text.strip()) is not None


def _is_near(one: float, other: float) -> bool:
    return abs(one - other) <= 1e-9 * max(one, other) + 0.01


def _has_near(rising: Sequence[float], value: float) -> bool:
    place = bisect_left(rising, value)
    return any(_is_near(each, value) for each in rising[max(0, place - 1) : place + 1])
