"""Separates the rows of data from repeated headers, totals and page footers."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from domain.messages import Message, msg
from persistence.importing.layouts import grid
from persistence.importing.layouts.headings import HEADER, RepeatedHeaders, heading_day
from persistence.importing.layouts.layout import Layout
from persistence.importing.layouts.roles import PRODUCT_LITRES
from persistence.readers.sheet import Formula, Sheet
from persistence.tables.cells import is_placeholder
from persistence.tables.cells.kind import folded
from persistence.tables.cells.numbers import readings
from persistence.tables.name_matching import NameIndex

Fixes = Mapping[tuple[int, int], str]  # the cells that the user retyped, by row and column
TOTAL, REMARK, _BLANK = msg("a total"), msg("a footer or a remark"), Message("")
_TOTAL_WORD = (
    r"(?:grand |sub-? ?)?totals?|sum|razem|suma(?: koncowa| czesciowa)?|ogolem|lacznie|podsumowanie|"
    r"(?:gesamt|zwischen|end)?summe|gesamt(?:ergebnis|menge)?|insgesamt|ergebnis|ubertrag|count|liczba|anzahl"
)
_STARS = r"^\*{1,4}$"  # as SAP marks its totals
_has_total = lru_cache(4096)(re.compile(rf"^\W*(?:{_TOTAL_WORD})\b|\b(?:{_TOTAL_WORD})\W*$|{_STARS}").search)
_IS_TOTAL = re.compile(rf"\W*(?:{_TOTAL_WORD})\W*|{_STARS}")
_FOOTER = re.compile(
    r"^\W*(?:page|strona|str|seite|printed|generated|exported|created|wydruk\w*|wygenerowano|sporzadzil\w*|gedruckt|"
    r"erstellt|end of|koniec|ende de\w|signature|podpis|unterschrift|source|zrodlo|quelle)\b|^\d+ (?:rows|records)\b"
)
_OF_A_PLACE = "latitude", "longitude", "position", "address", "hours"
_NEEDED = {
    "Orders": ("station", "product", "date"),
    "Deliveries": ("number", "product"),
    "Absences": ("first_day", "day"),
    "Distances": ("origin", "target"),
    "Tankers": ("code", "depot"),
    "Supply": ("depot", "product"),
    "Crews": ("tanker", "driver"),
}


class DataRows:
    def __init__(self, sheet: Sheet, layout: Layout, known: NameIndex, fixes: Fixes) -> None:
        self.sheet, self.layout, self.known = sheet, layout, known
        self.passed_over: dict[int, Message] = {}  # the rows that hold no data, and what they are
        self.headings: list[int] = []  # the rows that give a date to those below
        self.days: dict[int, str] = {}  # that date, by row
        self._used = [at for at, role in enumerate(layout.roles) if role]
        self.amounts = [at for at in self._used if layout.roles[at].startswith(("litres", PRODUCT_LITRES))]
        self._labelled = [at for at in range(len(layout.roles)) if layout.roles[at] not in ("notes", "address")]
        self._needed = [at for at in self._used if layout.roles[at] in _NEEDED.get(layout.table, ("code",))]
        self._fixes: dict[int, dict[int, Any]] = defaultdict(dict)
        for (row, column), text in fixes.items():
            self._fixes[row][column] = text.strip() or None
        self._merged: dict[int, dict[int, Any]] = defaultdict(dict)
        for top, left, bottom, _ in sheet.merged:
            # Litres merged over two products would be ordered twice.
            if top > layout.header_row and left not in self.amounts and top in sheet.rows and left in self._used:
                for row in range(top + 1, min(bottom, next(reversed(sheet.rows))) + 1):
                    self._merged[row][left] = grid.cell_at(sheet.rows[top], left)
        self._header = sheet.rows.get(layout.header_row, [])
        self._is_exported = layout.is_exported
        self._repeats = RepeatedHeaders(sheet, layout)

    def cells(self, number: int) -> list[Any]:
        """With the user's corrections, and one for each column."""
        own = self.sheet.rows[number]
        cells = own + [None] * (len(self.layout.roles) - len(own))
        for at, fixed in self._fixes.get(number, {}).items():
            cells[at] = fixed
        return cells

    def rows(self) -> Iterator[tuple[int, list[Any]]]:
        """The rows of data, and the totals and days' headings between them, which are in `passed_over`."""
        day = ""
        for number, _ in grid.rows_below(self.sheet, self.layout.header_row):
            cells = self.cells(number)
            if "date" in self.layout.fixed and (heading := self._heading(cells)):
                day, self.passed_over[number] = heading, HEADER
                self.headings.append(number)
                yield number, cells
            elif filled := [at for at in self._used if cells[at] is not None]:
                what = self._classify(number, cells, filled)
                if what is None:
                    for at, merged in self._merged.get(number, {}).items():
                        cells[at] = merged if cells[at] is None else cells[at]
                    self.days |= {number: day} if day else {}
                elif what is not _BLANK:
                    self.passed_over[number] = what
                if what is None or what is TOTAL:
                    yield number, cells

    def amount(self, cells: list[Any]) -> float:
        """Of all its quantities, whatever their units."""
        values = (grid.value_of(cells[at]) for at in self.amounts)
        figures = (max(readings(v)[0].values(), default=0) if isinstance(v, str) else v for v in values)
        return float(sum(figure for figure in figures if isinstance(figure, int | float)))

    def _heading(self, cells: list[Any]) -> str:
        day = heading_day(cells, self.layout)
        is_order = day and any(self._is_a_name(grid.shown(cell)) for cell in cells if cell is not None)
        is_total = day and any(_has_total(folded(cell)) for cell in cells if isinstance(cell, str))
        return "" if is_order or is_total else day

    def _classify(self, number: int, cells: list[Any], filled: list[int]) -> Message | None:
        """None for data, and `_BLANK` for a row that only looks filled."""
        is_whole = all(cells[at] is not None or at in self._merged.get(number, ()) for at in self._needed)
        if self._is_exported and is_whole and cells[filled[0]] != grid.cell_at(self._header, filled[0]):
            return None
        texts = {at: folded(cell) for at in self._labelled if isinstance(cell := grid.value_of(cells[at]), str)}
        if len(texts) >= len(filled) - 1 and (repeat := self._repeats.of(cells)):
            return repeat
        if all(is_placeholder(cells[at]) or (len(self._needed) > 1 and grid.value_of(cells[at]) == 0) for at in filled):
            return _BLANK
        totals = [text for text in texts.values() if _has_total(text) and not self._is_a_name(text)]
        if totals and (is_whole or not self.amounts):  # then a star marks a footnote
            totals = [text for text in totals if text.strip("*")]
        is_bare = any(map(_IS_TOTAL.fullmatch, totals))
        if totals and self.layout.table in _NEEDED and (not is_whole or (is_bare and self._is_needed(texts))):
            return TOTAL
        if self.layout.table not in _NEEDED and totals and (is_bare or ":" in totals[0]):
            rest = {at: texts.get(at, "0") for at in filled if texts.get(at) not in totals}
            if self._may_be_sums(number, rest, cells):
                return TOTAL
        if set(filled) <= set(self.amounts):
            is_formula = any(isinstance(cells[at], Formula) and "SUM" in cells[at].text.upper() for at in filled)
            return TOTAL if is_formula else None
        is_short = len(filled) <= 3 and bool(self.amounts)
        is_empty_order = is_short and not self.amount(cells) and not any(map(self._is_a_name, texts.values()))
        if not is_whole or len(filled) == 1 or is_empty_order:
            if any(map(_FOOTER.search, texts.values())) and len(filled) <= 3:
                return REMARK
            if len(filled) == 1 and filled[0] in texts and self._is_a_remark(texts[filled[0]]):
                return REMARK
        return None

    def _may_be_sums(self, number: int, rest: Mapping[int, str], cells: list[Any]) -> bool:
        """`rest` is a row without its word "total". A station of that brand has a code before it, or a position."""
        roles, name = self.layout.roles, self.layout.column_of("name")
        codes = ("name",) if self.layout.table == "Products" else ("code",)
        has_code = any(roles[at] in codes and all(cell is None for cell in cells[:at]) for at in rest)
        is_last = number == next(reversed(self.sheet.rows)) and not self.layout.is_clean
        is_named = not is_last if name is None else cells[name] is not None
        is_place = is_named and any(roles[at] in _OF_A_PLACE for at in rest)
        return all(readings(text)[0] for text in rest.values()) and not (has_code or is_place)

    def _is_a_remark(self, text: str) -> bool:
        """A code alone may be a row that was begun and not finished, which the user must hear of."""
        if self.layout.table in ("Orders", "Deliveries"):
            return not (self._is_a_name(text) or self.known.products.find(text) or re.fullmatch(r"\S*\d\S*", text))
        is_prose = len(text.split()) >= 5 or ": " in text or text.startswith(("*", "#"))
        return is_prose and self.layout.table != "Settings"

    def _is_a_name(self, text: str) -> bool:
        """Total is also a brand of petrol."""
        return bool(self.known.places.find(text))

    def _is_needed(self, texts: Mapping[int, str]) -> bool:
        return any(_IS_TOTAL.fullmatch(texts.get(at, "")) for at in self._needed)
