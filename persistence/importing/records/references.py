"""Turns the stations, depots and products that rows name into our codes."""

from collections.abc import Iterable, Mapping

from domain.messages import Message, msg, sentences, some
from persistence.importing.layouts import grid
from persistence.importing.layouts.layout import NEW, SKIP
from persistence.importing.records.rows import SKIPPED, SheetReading, SheetRow
from persistence.importing.records.statuses import StatusReader, why_not_delivered
from persistence.tables.cells import CodeList
from persistence.tables.cells.kind import BadCell, either, plain
from persistence.tables.columns import table_named
from persistence.tables.deliveries import without_decimals
from persistence.tables.name_matching import UNKNOWN, Finder, NameIndex, fuel_family
from persistence.tables.table import Column

MOST_SUGGESTIONS = 200
_MATCH = "--match NAME=CODE"


class References:
    def __init__(self, known: NameIndex, unreadable: set[str]) -> None:
        """Codes of the `unreadable` tables are not checked, since their sheet has a fault of its own."""
        self.known, self.unreadable = known, unreadable
        self.new_products: dict[str, str] = {}  # by what all its spellings share
        self._faults: dict[tuple[str, str], Message] = {}

    def resolve(self, reading: SheetReading, matches: Mapping[tuple[str, str], str], only: str = "") -> None:
        """Leaves out the rows that are not wanted first, since their names need not be known."""
        if reading.layout.table == "Orders":
            reading.leave_out(StatusReader(reading, matches).reason)
        elif reading.layout.table == "Deliveries":
            reading.leave_out(why_not_delivered)
        brought = set(self.new_products.values())
        for column in (c for c in table_named(reading.layout.table).columns if c.refers_to and only in ("", c.field)):
            self._resolve_column(reading, column, matches)
        new = [name for name in self.new_products.values() if name not in brought]
        if new and reading.layout.table != "Orders":
            text = msg("Added to Products, though no order names them: {names}. Check the spelling.", names=some(new))
            reading.warn(text)
        for row in reading.rows:
            self._check_name(row)

    def _resolve_column(self, reading: SheetReading, column: Column, matches: Mapping[tuple[str, str], str]) -> None:
        finder, table, field = self.known.among(column.refers_to), column.refers_to[-1], column.field
        if table in self.unreadable:
            return
        if isinstance(column.kind, CodeList):
            self._resolve_lists(reading, column, matches)
            return
        texts = dict.fromkeys(row.values[field] for row in reading.rows if field in row.values)
        codes = {text: self._code(finder, text, matches.get((table, text))) for text in texts}
        for values in (row.values for row in reading.left_out if field in row.values):
            text, match = values[field], matches.get((table, values[field]))
            found = codes.get(text) or _stored_code(finder, text, match)
            values[field] = found if found and found != SKIP else text
        reading.leave_out(lambda row: SKIPPED if codes.get(row.values.get(field)) == SKIP else None)
        rows = [row for row in reading.rows if field in row.values]
        self._warn_of_lost_zeros(reading, column, finder, rows)
        for row in rows:
            if code := codes[text := row.values[field]]:
                row.values[field] = code
            else:
                row.fault(self._why(finder, column, text), field, unknown=(table, text))

    def _resolve_lists(self, reading: SheetReading, column: Column, matches: Mapping[tuple[str, str], str]) -> None:
        finder, table, field, kind = self.known.among(column.refers_to), column.refers_to[-1], column.field, column.kind
        skipped = set()

        def is_known(text: str) -> bool:
            return finder.has_whole(text) or (table, text) in matches or text in self.new_products.values()

        for row in (row for row in reading.rows if field in row.values):
            try:
                value = kind.separated(row.values[field], is_known, finder.names)
            except BadCell as error:
                row.fault(error.about(column.title, kind.write(row.values[field])), field)
                continue
            codes = {text: self._code(finder, text, matches.get((table, text)), True) for text in kind.codes(value)}
            for text in (text for text, code in codes.items() if not code):
                row.fault(self._why(finder, column, text), field, unknown=(table, text))
            if SKIP in codes.values():
                skipped.add(row.number)
            row.values[field] = kind.recoded(value, {text: code for text, code in codes.items() if code})
        reading.leave_out(lambda row: SKIPPED if row.number in skipped else None)

    def _code(self, finder: Finder, text: str, match: str | None, is_listed: bool = False) -> str | None:
        if text in finder.names:
            return text
        if match == SKIP:
            return match
        if not finder.are_products:
            return _stored_code(finder, text, match)
        shared = fuel_family(text) or plain(text.replace("+", "plus"))
        if match == NEW or not (finder.names or (is_listed and ":" in text)):  # that is a slip in Carries's numbers
            return self.new_products.setdefault(shared, text)
        return _stored_code(finder, text, match) or (None if finder.find(text) else self.new_products.get(shared))

    def _why(self, finder: Finder, column: Column, text: str) -> Message:
        if (column.field, text) not in self._faults:
            if found := finder.find(text):
                options = either(finder.label(code) for code in found[:4])
                cause = msg("{column} “{text}” could be {options}.", options=options)
                remedy = msg("Give the exact one, or say which it means{option:option}.", option=_MATCH)
            else:
                cause, hint = UNKNOWN, finder.hint(text) if len(self._faults) < MOST_SUGGESTIONS else None
                table = table_named(column.refers_to[-1]).title
                remedy = msg("Correct it, add it to {table}, or say what it means{option:option}.")
                remedy = sentences(hint, remedy.format(table=table, option=_MATCH))
            self._faults[column.field, text] = sentences(cause.format(column=column.title, text=text), remedy)
        return self._faults[column.field, text]

    def _warn_of_lost_zeros(
        self, reading: SheetReading, column: Column, finder: Finder, rows: Iterable[SheetRow]
    ) -> None:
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


def _stored_code(finder: Finder, text: str, match: str | None) -> str | None:
    matched = finder.sole(match) if match and match not in (NEW, SKIP) else None
    return matched or finder.sole(text) or finder.sole(without_decimals(text))


def adopt_stored_codes(reading: SheetReading, stored: Finder) -> None:
    """A row whose code differs from a stored one only as Excel or a typist would change it stands for that one."""
    key = table_named(reading.layout.table).key[0]
    own, at = {row.values.get(key) for row in reading.rows}, reading.column_for(key)
    for row in reading.rows:
        name = row.values.get("name", "")
        if at is None and name:  # a list of names alone
            row.values[key] = stored.sole(name) or name
        elif (code := row.values.get(key)) and code not in stored.names and at is not None:
            is_number = not isinstance(grid.cell_at(reading.sheet.rows[row.number], at), str)
            whole = without_decimals(code)
            alike = [whole] if whole in stored.names else stored.code_variants(whole)
            variants = [variant for variant in alike if variant not in own]
            is_same_name = len(variants) == 1 and plain(name) == plain(stored.names[variants[0]]) != ""
            is_exact = reading.layout.is_clean and not (is_number or is_same_name or whole != code)
            may_be_fuel = stored.are_products and not reading.layout.is_clean
            if variants and is_exact:
                text = msg("{code} is added beside {others}. If they are the same, write the code as it is stored.")
                row.warn(text.format(code=code, others=some(variants)))
            elif len(variants) > 1:
                text = msg("{code} could be the stored {others}. Give the exact one.", code=code)
                row.fault(text.format(others=either(variants)), key)
            elif variants:
                row.values[key] = variants[0]
                if whole.isdecimal() and not is_number:
                    row.warn(msg("{code} was read as the stored {name}.", code=code, name=stored.label(variants[0])))
            elif may_be_fuel and (fuel := stored.sole(code)) not in own | {None}:
                row.warn(msg("“{text}” was read as the stored product {product}.", text=code, product=fuel))
                row.values[key] = fuel
                own.add(fuel)
