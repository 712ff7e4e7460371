"""Turns the stations, depots and products that rows name into our codes."""

from collections.abc import Iterable, Mapping

from domain.messages import some
from persistence.importing.layouts import grid
from persistence.importing.layouts.layout import NEW, SKIP
from persistence.importing.records.rows import Reading, Row
from persistence.tables.cells.kind import plain
from persistence.tables.columns import table_named
from persistence.tables.name_matching import Finder, Known, fuel_family
from persistence.tables.table import Column

MOST_SUGGESTIONS = 200


class References:
    def __init__(self, known: Known, unreadable: set[str]) -> None:
        """Codes of the `unreadable` tables are taken on trust, since their sheet has a fault of its own."""
        self.known, self.unreadable = known, unreadable
        self.new_products: dict[str, str] = {}  # by what all its spellings share
        self._faults: dict[tuple[str, str], str] = {}

    def resolve(self, reading: Reading, matches: Mapping[tuple[str, str], str]) -> None:
        for column in (c for c in table_named(reading.layout.table).columns if c.refers_to):
            finder, table = self.known.among(column.refers_to), column.refers_to[-1]
            rows = [row for row in reading.rows if column.field in row.values and table not in self.unreadable]
            texts = dict.fromkeys(row.values[column.field] for row in rows)
            codes = {text: self._code(finder, text, matches.get((table, text))) for text in texts}
            self._doubt_numbers(reading, column, finder, rows)
            for row in rows:
                text = row.values[column.field]
                if code := codes[text]:
                    row.values[column.field] = code
                else:
                    row.fault(self._why(finder, column, text), column.field, unknown=(table, text))
            reading.rows = [row for row in reading.rows if row.values.get(column.field) != SKIP]
        for row in reading.rows:
            self._check_name(row)

    def _code(self, finder: Finder, text: str, match: str | None) -> str | None:
        if text in finder.names:
            return text
        if match == SKIP or match in finder.names:
            return match
        if finder.are_products and (match == NEW or not finder.names):
            return self.new_products.setdefault(fuel_family(text) or plain(text.replace("+", "plus")), text)
        return finder.sole(text)

    def _why(self, finder: Finder, column: Column, text: str) -> str:
        if (column.field, text) not in self._faults:
            if found := finder.find(text):
                why = f"could be {' or '.join(map(finder.label, found[:4]))}. Give the exact one."
            else:
                like = finder.suggest(text) if len(self._faults) < MOST_SUGGESTIONS else None
                hint = f" Did you mean “{finder.label(like)}”?" if like else ""
                why = f"is unknown.{hint} Correct it, or add it to {column.refers_to[-1]}."
            self._faults[column.field, text] = f"{column.header} “{text}” {why}"
        return self._faults[column.field, text]

    def _doubt_numbers(self, reading: Reading, column: Column, finder: Finder, rows: Iterable[Row]) -> None:
        """Excel drops the zeros of 007, and there may be a 7 too."""
        at = reading.column_for(column.field)
        for row in rows if at is not None else ():
            code = row.values[column.field]
            twins = finder.padded_twins(code) if code.isdecimal() and code in finder.names else []
            if twins and not isinstance(grid.cell_at(reading.sheet.rows[row.number], at or 0), str):
                row.warn(f"The number {code} was read as {finder.label(code)}, and not as {some(twins)}.")

    def _check_name(self, row: Row) -> None:
        name, code, stations = row.values.pop("station_name", None), row.values.get("station", ""), self.known.stations
        if name and code in stations.names and (found := stations.find(name)) and code not in found:
            text = f"The code is that of {stations.label(code)}, but the name is that of {stations.label(found[0])}."
            row.fault(f"{text} Correct one of them.", "station")


def adopt_stored_codes(reading: Reading, stored: Finder) -> None:
    """A row of places or products whose code differs from a stored one only as Excel or a typist would change it."""
    key = table_named(reading.layout.table).key[0]
    own, at = {row.values.get(key) for row in reading.rows}, reading.column_for(key)
    for row in reading.rows:
        name = row.values.get("name", "")
        if at is None and name:  # a list of names alone
            row.values[key] = stored.sole(name) or name
        elif (code := row.values.get(key)) and code not in stored.names and at is not None:
            is_number = not isinstance(grid.cell_at(reading.sheet.rows[row.number], at), str)
            twins = [twin for twin in stored.padded_twins(code) if twin not in own]
            is_retyped = not (code.isdecimal() or reading.layout.is_clean)
            is_same = len(twins) == 1 and (
                is_number or is_retyped or plain(name) == plain(stored.names[twins[0]]) != ""
            )
            if is_same:
                row.values[key] = twins[0]
            elif (
                stored.are_products and not reading.layout.is_clean and (fuel := stored.sole(code)) not in own | {None}
            ):
                row.warn(f"“{code}” was read as the stored product {fuel}.")
                row.values[key] = fuel
                own.add(fuel)
