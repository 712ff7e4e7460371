"""Turns the stations, depots and products that rows name into our codes."""

from collections.abc import Iterable, Mapping

from domain.messages import Message, msg, sentences, some, verbatim
from persistence.importing.layouts import grid
from persistence.importing.layouts.layout import NEW, SKIP
from persistence.importing.records.rows import Reading, SheetRow
from persistence.tables.cells.kind import either, plain
from persistence.tables.columns import table_named
from persistence.tables.name_matching import UNKNOWN, Finder, NameIndex, fuel_family
from persistence.tables.table import Column

MOST_SUGGESTIONS = 200


class References:
    def __init__(self, known: NameIndex, unreadable: set[str]) -> None:
        """Codes of the `unreadable` tables are not checked, since their sheet has a fault of its own."""
        self.known, self.unreadable = known, unreadable
        self.new_products: dict[str, str] = {}  # by what all its spellings share
        self._faults: dict[tuple[str, str], Message] = {}

    def resolve(self, reading: Reading, matches: Mapping[tuple[str, str], str]) -> None:
        for column in (c for c in table_named(reading.layout.table).columns if c.refers_to):
            finder, table = self.known.among(column.refers_to), column.refers_to[-1]
            rows = [row for row in reading.rows if column.field in row.values and table not in self.unreadable]
            texts = dict.fromkeys(row.values[column.field] for row in rows)
            codes = {text: self._code(finder, text, matches.get((table, text))) for text in texts}
            self._warn_of_lost_zeros(reading, column, finder, rows)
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

    def _why(self, finder: Finder, column: Column, text: str) -> Message:
        if (column.field, text) not in self._faults:
            if found := finder.find(text):
                options = either(verbatim(finder.label(code)) for code in found[:4])
                cause = msg("{column} “{text}” could be {options}.", options=options)
                remedy = msg("Give the exact one.")
            else:
                cause, hint = UNKNOWN, finder.hint(text) if len(self._faults) < MOST_SUGGESTIONS else None
                table = table_named(column.refers_to[-1]).title
                remedy = sentences(hint, msg("Correct it, or add it to {table}.", table=table))
            self._faults[column.field, text] = sentences(cause.format(column=column.title, text=text), remedy)
        return self._faults[column.field, text]

    def _warn_of_lost_zeros(self, reading: Reading, column: Column, finder: Finder, rows: Iterable[SheetRow]) -> None:
        """Excel drops the zeros of 007, and there may be a 7 too."""
        at = reading.column_for(column.field)
        for row in rows if at is not None else ():
            code = row.values[column.field]
            variants = finder.code_variants(code) if code.isdecimal() and code in finder.names else []
            if variants and not isinstance(grid.cell_at(reading.sheet.rows[row.number], at or 0), str):
                text = msg("The number {code} was read as {name}, and not as {others}.")
                row.warn(text.format(code=code, name=finder.label(code), others=some(variants)))

    def _check_name(self, row: SheetRow) -> None:
        name, code, stations = row.values.pop("station_name", None), row.values.get("station", ""), self.known.stations
        if name and code in stations.names and (found := stations.find(name)) and code not in found:
            text = msg("The code is that of {one}, but the name is that of {other}. Correct one of them.")
            row.fault(text.format(one=stations.label(code), other=stations.label(found[0])), "station")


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
            variants = [variant for variant in stored.code_variants(code) if variant not in own]
            is_retyped = not (code.isdecimal() or reading.layout.is_clean)
            is_same_name = len(variants) == 1 and plain(name) == plain(stored.names[variants[0]]) != ""
            may_be_fuel = stored.are_products and not reading.layout.is_clean
            if len(variants) == 1 and (is_number or is_retyped or is_same_name):
                row.values[key] = variants[0]
            elif may_be_fuel and (fuel := stored.sole(code)) not in own | {None}:
                row.warn(msg("“{text}” was read as the stored product {product}.", text=code, product=fuel))
                row.values[key] = fuel
                own.add(fuel)
