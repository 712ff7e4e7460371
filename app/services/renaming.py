"""Updates everything that refers to a code when that code is changed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from domain.distances import distance_edits
from domain.model import Carried, LineId, Order, Progress, Release, Station, Tables
from domain.model.progress import line_of
from persistence.tables.columns import LISTS, ORDERS, PRODUCTS, TANKERS
from persistence.tables.table import Column, Table

RowChanges = Sequence[tuple[Any, Any]]
"""Rows as they were, and as they are now."""


def with_references_updated(tables: Tables, table: Table, changes: RowChanges) -> Tables:
    """`tables` already holds the changed rows."""
    if table is ORDERS:
        return following_orders(tables, changes)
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
        fields["progress"] = _moved(progress, lines, {lines.get(at, at): to for at, to in progress.carried.items()})
    else:
        fields["distances"] = distance_edits.renamed(tables.distances, codes)
    return replace(tables, **fields)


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


def following_orders(tables: Tables, changes: Sequence[tuple[Order, Order]]) -> Tables:
    """An order moved to another day leaves its plan behind; what was delivered, carried or dropped of it stays so."""
    lines = {line_of(old): line_of(new) for old, new in changes if line_of(old) != line_of(new)}
    if not lines:
        return tables
    carried, rows = {}, tables.deliveries
    for line, to in tables.progress.carried.items():
        number, _, date = lines.get(target := (to.number, line[1], to.date), target)
        carried[lines.get(line, line)] = replace(to, number=number, date=date)
    if not lines.keys().isdisjoint(tables.progress.recorded):
        rows = tuple(
            replace(row, number=at[0], product=at[1], order_date=at[2]) if (at := lines.get(row.line)) else row
            for row in rows
        )
    return replace(tables, deliveries=rows, progress=_moved(tables.progress, lines, carried))


def _moved(progress: Progress, lines: Mapping[LineId, LineId], carried: Mapping[LineId, Carried]) -> Progress:
    same_day = {old: new for old, new in lines.items() if old[2] == new[2]}
    releases = {
        day: release
        if same_day.keys().isdisjoint(release.litres)
        else Release(release.plan, _rekeyed(release.litres, same_day), _rekeyed(release.stops, same_day))
        for day, release in progress.releases.items()
    }
    return replace(progress, releases=releases, carried=carried, dropped=_rekeyed(progress.dropped, lines))


def _rekeyed(values: Mapping[LineId, Any], lines: Mapping[LineId, LineId]) -> dict[LineId, Any]:
    return {lines.get(line, line): value for line, value in values.items()}
