"""Merges imported readings, sales and sales changes. A row takes the place of the stored one for its tank and time."""

import statistics
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import Any

from domain.messages import msg
from domain.model import DateRange, SalesChange, Tables
from persistence.importing.layouts import grid
from persistence.importing.layouts.columns.column_sample import figure_of
from persistence.importing.layouts.columns.stock_columns import ULLAGE
from persistence.importing.records.history_rows import ask_for_unit
from persistence.importing.records.rows import SheetReading, SheetRow, rows_named
from persistence.importing.sheets import SheetReader
from persistence.tables.cells.kind import plain
from persistence.tables.columns import HISTORY, READINGS, SALES, SALES_CHANGES, TANKS
from persistence.tables.contradictions import row_faults
from persistence.tables.table import Table
from persistence.tables.tank_matching import TankFinder

ReadStock = Callable[[DateRange], Tables]
"""Gives the stored readings and sales of some days."""
_LIKE_GALLONS = 0.5  # of the capacity: Volume and Ullage make about all of it in litres, and a quarter in gallons


class StockRows:
    def __init__(self, sheets: SheetReader, tables: Tables, read_stock: ReadStock | None) -> None:
        self._sheets, self._tanks = sheets, TankFinder(tables.tanks)
        self._capacities = {tank.key: tank.capacity for tank in tables.tanks}
        # A tank whose own row is faulty would be reported again as unknown.
        are_sound = not any(reading.faults for reading in sheets.of(TANKS.name))
        new = [self._history(table) if are_sound else {} for table in HISTORY]
        days = {key[3] for rows in new for key in rows}
        self.stored = read_stock((min(days), max(days))) if days and read_stock else tables
        self.incoming: dict[str, Any] = {}
        self.merged: dict[str, Any] = {}
        self.changes: list[tuple[Table, Any, Any]] = []
        for table, rows in zip(HISTORY, new, strict=True):
            self._merge(table, getattr(self.stored, table.field), rows)
        self._merge(SALES_CHANGES, tables.sales_changes, self._sales_changes())

    def _merge(self, table: Table, stored: tuple[Any, ...], new: dict[Any, Any]) -> None:
        key_of: Callable[[Any], Any] = _period if table is SALES_CHANGES else table.key_of
        old = {key_of(row): row for row in stored} if new else {}
        if table is SALES:  # a stored row for all a station's tanks of a product is its only tank's, if it has just one
            find = cache(self._tanks.find)
            for key in [key for key in old if not key[2]]:
                if (own := (*find(*key[:3], True), key[3])) in new and own not in old:
                    old[own] = old.pop(key)
        new = {key: was if (was := old.get(key)) == row else row for key, row in new.items()}
        self.changes += [(table, old.get(key), row) for key, row in new.items()]
        self.incoming[table.field] = tuple(new.values())
        is_same = all(old.get(key) is row for key, row in new.items())
        self.merged[table.field] = stored if is_same else tuple((old | new).values())

    def _sales_changes(self) -> dict[Any, SalesChange]:
        found: dict[Any, tuple[SheetRow, SalesChange]] = {}
        for row in (row for reading in self._sheets.of(SALES_CHANGES.name) for row in reading.rows):
            for field, text in row_faults(row.values) if not row.is_faulty else ():
                row.fault(text, field)
            if not row.is_faulty:
                other, earlier = found.get(_period(change := SalesChange(**row.values)), (None, change))
                if other and other.reading is row.reading and earlier.per_cent != change.per_cent:
                    row.fault(msg("Row {row} gives another figure for the same days. Delete one.", row=other.number))
                found[_period(change)] = row, change
        return {key: change for key, (_, change) in found.items()}

    def _history(self, table: Table) -> dict[Any, Any]:
        """A later file replaces an earlier file's figures, as a second import would."""
        found: dict[Any, Any] = {}
        rows: dict[Any, SheetRow] = {}
        for reading in self._sheets.of(table.name):
            own = list(self._with_tanks(reading, table))
            for row, made in own:
                other = rows.get(key := table.key_of(made))
                if other and other.reading.sheet.file == reading.sheet.file:
                    if other.values.get("tank", "") != row.values.get("tank", "") and not made.tank:
                        text = msg(
                            "Row {row} is of another tank, but Tanks has only one for both. Add and name them there."
                        )
                        row.fault(text.format(row=other.number), "tank")
                    elif found[key] != made:
                        text = msg("Row {row} gives other litres for the same tank and time. Delete one of the rows.")
                        row.fault(text.format(row=other.number), "litres")
                rows[key], found[key] = row, made
            if table is READINGS:
                self._check_levels(reading, own)
        return found

    def _with_tanks(self, reading: SheetReading, table: Table) -> Iterator[tuple[SheetRow, Any]]:
        sheets, named, find = self._sheets, cache(self._tanks.named), cache(self._tanks.find)
        noted: set[tuple[str, str]] = set()
        matches, is_product = sheets.matches(reading), cache(sheets.known.products.find)
        for values in (row.values for row in reading.sound_rows()):
            text, tanks = values.get("product"), named(values["station"], values.get("tank", ""))
            if text and len(tanks) == 1 and ("Products", text) not in matches:  # a gauge has its own words for fuels
                like, note = is_product(text), (text, tanks[0].product)
                if not like and text != tanks[0].product and note not in noted:
                    noted.add(note)
                    said = msg("“{text}” was read as {product}, which its tank holds.", text=text, product=note[1])
                    reading.warn(said)
                if not like or tanks[0].product in like:
                    values["product"] = tanks[0].product
        sheets.references.resolve(reading, matches, "product")
        for row in reading.sound_rows():
            values = row.values
            key: Any = find(values["station"], values.get("product", ""), values.get("tank", ""), table is SALES)
            if len(key) == 2:
                row.fault(key[1], key[0])
            else:
                yield row, table.row_type(**values | {"product": key[1], "tank": key[2]})

    def _check_levels(self, reading: SheetReading, rows: list[tuple[SheetRow, Any]]) -> None:
        def capacity(made: Any) -> int:
            return self._capacities[made.station, made.product, made.tank]

        if over := [row.number for row, made in rows if made.litres > capacity(made)]:
            text = msg("{rows}: above the tank's Capacity, but stored. Check the figure, its unit and the Capacity.")
            reading.warn(text.format(rows=rows_named(over)))
        headers = reading.layout.headers(reading.sheet)
        at = next((at for at, header in enumerate(headers) if ULLAGE.search(plain(header))), None)
        if at is not None and not reading.has_unit:
            rooms = ((figure_of(grid.value_of(row.cells[at])), made) for row, made in islice(rows, 500))
            shares = [(made.litres + room) / capacity(made) for room, made in rooms if room is not None]
            if shares and statistics.median(shares) < _LIKE_GALLONS:
                cause = msg("It states no unit, and as litres its Volume and Ullage fall far short of the Capacity.")
                ask_for_unit(reading, cause)


def _period(change: SalesChange) -> object:
    return replace(change, per_cent=0, reason="")
