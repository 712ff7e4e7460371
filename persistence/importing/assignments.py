"""Gives effect to what the user says that sheets and columns hold, as with --table and --column."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath

from domain.errors import Fault
from domain.messages import Message, msg, some
from persistence.importing.layouts import grid
from persistence.importing.layouts.assumptions import FEW_LITRES
from persistence.importing.layouts.columns.column_sample import ColumnSample
from persistence.importing.layouts.columns.product_columns import product_name
from persistence.importing.layouts.layout import Layout, header_key
from persistence.importing.layouts.roles import (
    CHOSEN,
    PRODUCT_LITRES,
    Match,
    match_header,
    role_named,
    roles_of,
    stated_unit,
)
from persistence.readers.sheet import Sheet
from persistence.tables.cells.kind import folded, plain, quoted
from persistence.tables.cells.units import VOLUME
from persistence.tables.columns import HISTORY_NAMES, TABLES
from persistence.tables.name_matching import NameIndex
from persistence.tables.spellings import TABLE_NAMES

_IGNORE = "", "ignore", "none", "skip"
_NEW_PRODUCT = "product:"
MOST_LISTED = 40


class Assignments:
    def __init__(self, sheets: Sequence[Sheet], tables: Mapping[str, str], columns: Mapping[str, str]) -> None:
        self._sheets, self._tables, self._columns = sheets, tables, columns
        self._fields = {header_key(header): field for header, field in columns.items()}
        self._found: dict[str, set[str]] = {header: set() for header in columns}  # the tables that have the header
        self._applied: set[str] = set()
        self._headers: dict[str, None] = {}

    def table_of(self, sheet: Sheet) -> str | None:
        """Empty for a sheet that is not to be read, and None if nothing was said."""
        own = (text for name, text in self._tables.items() if name and _is_called(sheet, name))
        text = next(own, None if sheet.is_hidden else self._tables.get(""))
        return None if text is None else _table_called(text)

    def match(self, known: NameIndex, table: str, header: str) -> Match | None:
        field = self._fields.get(header_key(header)) if self._fields else None
        return None if field is None else _field_called(known, table, field)

    def applied(self, sheet: Sheet, layout: Layout, known: NameIndex) -> Layout:
        if not (layout.table and layout.roles and self._columns):
            return layout
        headers, notes = layout.headers(sheet), layout.notes
        self._headers |= dict.fromkeys(filter(None, headers))
        for header, field in self._columns.items():
            for at in _columns_called(sheet, layout, header):
                self._found[header].add(layout.table)
                if match := _field_called(known, layout.table, field):
                    self._applied.add(header)
                    layout = layout.with_role(at, match.role, is_new=folded(field).startswith(_NEW_PRODUCT))
                    units = (*layout.units[:at], match.unit or layout.units[at], *layout.units[at + 1 :])
                    layout = replace(layout, units=units)
        return replace(layout, notes=notes)

    def table_faults(self) -> Iterator[Fault]:
        for name, text in self._tables.items():
            if name and not any(_is_called(sheet, name) for sheet in self._sheets):
                names = some((quoted(sheet.label) for sheet in self._sheets), MOST_LISTED)
                yield Fault(
                    msg("--table: no sheet is called “{name}”. The sheets are {names}.", name=name, names=names)
                )
            if _table_called(text) is None:
                fault = msg("--table: “{name}” is not a table. Use one of: {tables}, or ignore.")
                yield Fault(fault.format(name=text, tables=[table.name for table in TABLES]))

    def column_faults(self, known: NameIndex) -> Iterator[Message]:
        """Once every sheet has its layout."""
        for header, tables in self._found.items():
            if not tables and self._headers:
                text = msg("--column: no column is headed “{header}”. Use a column's letter, or one of: {headers}.")
                yield text.format(header=header, headers=some(map(quoted, self._headers), MOST_LISTED))
            elif tables and header not in self._applied:
                table = "Orders" if "Orders" in tables else min(tables)
                fields = [role.header for role in roles_of(table).values()]
                fields += [*known.products.names, f"{_NEW_PRODUCT}NAME"] if table == "Orders" else []
                text = msg("--column: {table} has no field “{field}”. Use one of: {fields}, or ignore.")
                yield text.format(table=table, field=self._columns[header], fields=fields)


def with_choices_completed(sheet: Sheet, layout: Layout, known: NameIndex) -> Layout:
    """What follows from giving a column a role, in the preview too: its unit, and which product's litres it holds."""
    if not layout.table or layout.table in HISTORY_NAMES:
        return layout
    at = layout.column_of("litres")
    if at is not None and layout.has_product_columns and "product" not in layout.roles:
        name = product_name(grid.headers(sheet, layout.header_row, 1)[at])
        role = PRODUCT_LITRES + (known.products.sole(name) or name) if name else "litres"
        layout = replace(layout.with_role(at, role, is_new=bool(name)), units=layout.units, notes=layout.notes)
    headers, units = layout.headers(sheet), list(layout.units)
    amounts = [at for at, role in enumerate(layout.roles) if role and role_named(layout.table, role).measure is VOLUME]
    for at in (at for at in amounts if not units[at] and "unit" not in layout.roles):
        figures = ColumnSample(sheet, layout.header_row, at, "").figures
        is_like_others = max(figures, default=0) <= FEW_LITRES and "m³" in (layout.units[each] for each in amounts)
        units[at] = stated_unit(headers[at], VOLUME) or ("m³" if is_like_others else "")
    return replace(layout, units=tuple(units))


def _is_called(sheet: Sheet, name: str) -> bool:
    file = PurePath(sheet.file)
    return folded(name) in map(folded, (sheet.name, sheet.file, file.name, file.stem))


def _table_called(text: str) -> str | None:
    tables = (table for table, names in TABLE_NAMES.items() if plain(text) in names.split())
    return "" if folded(text) in _IGNORE else next(tables, None)


def _columns_called(sheet: Sheet, layout: Layout, name: str) -> list[int]:
    """By the whole header, by its lower line, or else by the column's letter."""
    width = len(layout.roles)
    whole, lower = layout.headers(sheet), grid.headers(sheet, layout.header_row, 1)
    for texts in whole, lower, map(grid.column_letter, range(width)):
        if found := [
            at for at, text in enumerate(texts) if at < width and text and header_key(text) == header_key(name)
        ]:
            return found
    return []


def _field_called(known: NameIndex, table: str, text: str) -> Match | None:
    """A role's name or header or a product, and perhaps a unit after it, as in “Litres m3” or “Diesel:hl”."""
    if folded(text) in _IGNORE:
        return Match("", CHOSEN)
    bare = text.rstrip(")] ")
    cuts = [(bare[:at], bare[at + 1 :]) for at, mark in enumerate(bare) if mark in " :,(["]
    for name, unit in *cuts, (text, ""):
        if role := _role_called(known, table, name.strip()):
            measure = role_named(table, role).measure
            if (named := measure.unit_named(unit.strip(" ([")) if measure and unit else "") or not unit:
                return Match(role, CHOSEN, named or "")
    return None


def _role_called(known: NameIndex, table: str, name: str) -> str:
    if table == "Orders" and folded(name).startswith(_NEW_PRODUCT):
        product = name[len(_NEW_PRODUCT) :].strip()
        return product and PRODUCT_LITRES + (known.products.sole(product) or product)
    roles = roles_of(table).values()
    called = {plain(role.name): role.name for role in roles} | {plain(role.header): role.name for role in roles}
    if found := called.get(plain(name)):
        return found
    if table == "Orders" and (product := known.products.sole(name) or ""):
        return PRODUCT_LITRES + product
    match = match_header(table, name)
    return match.role if match and not match.unit else ""
