"""Updates everything that refers to a code when that code is changed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from domain.distances import distance_edits
from domain.lifecycle.following import following_orders, with_lines_moved
from domain.model import Station, Tables, TankKey
from persistence.tables.columns import CREWS, LISTS, ORDERS, PRODUCTS, TANKERS, TANKS
from persistence.tables.contradictions import drivers_of
from persistence.tables.table import Column, Table

RowChanges = Sequence[tuple[Any, Any]]
"""Rows as they were, and as they are now."""


def with_references_updated(tables: Tables, table: Table, changes: RowChanges) -> Tables:
    """`tables` already holds the changed rows."""
    if table is ORDERS:
        return following_orders(tables, changes)
    if table is TANKS:
        return with_order_tanks(tables, {old.key: new.name for old, new in changes if old.key[:2] == new.key[:2]})
    if table in (TANKERS, CREWS):
        tables = _following_drivers(tables, changes)
    codes = {was: now for old, new in changes if (was := table.key_of(old)[0]) != (now := table.key_of(new)[0])}
    if len(table.key) > 1 or not codes:  # nothing refers to those
        return tables
    fields: dict[str, Any] = {}
    for other in LISTS:
        for column in (column for column in other.columns if table.name in column.refers_to):
            rows = fields.get(other.field, getattr(tables, other.field))
            fields[other.field] = tuple(_recoded(row, column, codes) for row in rows)
    if table is TANKERS:
        types = {tanker.type for tanker in tables.tankers}
        fields["stations"] = tuple(_allowing(station, codes, types) for station in tables.stations)
    elif table is PRODUCTS:
        progress = tables.progress
        released = (line for release in progress.releases.values() for line in release.litres)
        every = *progress.dropped, *progress.carried, *released
        lines = {line: (line[0], codes[line[1]], line[2]) for line in every if line[1] in codes}
        fields["progress"] = with_lines_moved(
            progress, lines, {lines.get(at, at): to for at, to in progress.carried.items()}
        )
    else:
        fields["distances"] = distance_edits.renamed(tables.distances, codes)
    return replace(tables, **fields)


def with_order_tanks(tables: Tables, names: Mapping[TankKey, str]) -> Tables:
    """The orders that name one of these tanks get the other name."""
    names = {key: name for key, name in names.items() if key[2] not in ("", name)}
    if not any((o.station, o.product, o.tank) in names for o in (tables.orders if names else ())):
        return tables
    orders = (
        replace(o, tank=names[key]) if (key := (o.station, o.product, o.tank)) in names else o for o in tables.orders
    )
    return replace(tables, orders=tuple(orders))


def _recoded(row: Any, column: Column, codes: Mapping[str, str]) -> Any:
    if codes.keys().isdisjoint(column.codes_in(row)):
        return row
    return replace(row, **{column.field: column.kind.recoded(getattr(row, column.field), codes)})


def _allowing(station: Station, codes: Mapping[str, str], types: set[str]) -> Station:
    """A code that is also a type goes on admitting that type."""
    if codes.keys().isdisjoint(station.allowed):
        return station
    names = (*(codes.get(name, name) for name in station.allowed), *(name for name in station.allowed if name in types))
    return replace(station, allowed=tuple(dict.fromkeys(names)))


def _following_drivers(tables: Tables, changes: RowChanges) -> Tables:
    """A name that is replaced by a new one wherever it stood has been respelt."""
    drivers, changed = drivers_of(tables), {id(new) for _, new in changes}
    others = {row.driver for rows in (tables.tankers, tables.crews) for row in rows if id(row) not in changed}
    names = {old.driver: new.driver for old, new in changes if old.driver not in drivers and new.driver not in others}
    names = {old: new for old, new in names.items() if old and new}
    if not any(absence.driver in names for absence in tables.absences):
        return tables
    return replace(tables, absences=tuple(replace(a, driver=names.get(a.driver, a.driver)) for a in tables.absences))
