"""The office's tables in and out of the database, within a transaction that the caller owns."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, cast

import numpy as np
from sqlalchemy import Connection, and_, bindparam, delete, insert, select, update

from domain.model.distances import PAIR, Distances
from domain.model.hours import DateRange
from domain.model.settings import Settings
from domain.model.tables import Tables
from persistence.database import schema
from persistence.database.stored_progress import change_progress, load_progress
from persistence.tables.cells import Compartments, Number
from persistence.tables.columns import LISTS, ORDERS, SETTINGS, TANKERS
from persistence.tables.table import Table

_AT_A_TIME = 500  # names in one query

Rows = dict[tuple[str, ...], Any]


def load_tables(connection: Connection, span: DateRange | None) -> Tables:
    lists: dict[str, Any] = {
        table.field: _load_rows(
            connection, table, *[schema.orders.c.date.between(*span)] if span and table is ORDERS else ()
        )
        for table in LISTS
    }
    return Tables(
        load_settings(connection),
        distances=load_distances(connection),
        progress=load_progress(connection, span),
        remembered={row.name: row.value for row in connection.execute(select(schema.remembered))},
        span=span,
        **lists,
    )


def load_history(connection: Connection) -> Tables:
    return Tables(orders=_load_rows(connection, ORDERS), progress=load_progress(connection, None))


def load_settings(connection: Connection) -> Settings:
    named = {row.name: row.value for row in connection.execute(select(schema.settings))}
    values = {c.field: _setting(c.kind, named[c.field]) for c in SETTINGS.columns if c.field in named}
    return cast(Settings, SETTINGS.from_record(values))


def load_named(connection: Connection, table: Table, keys: Collection[tuple[str, ...]]) -> Iterator[Any]:
    """The rows with these keys, and any that share the first part of one."""
    names, column = sorted({key[0] for key in keys}), schema.metadata.tables[table.field].c[table.key[0]]
    for first in range(0, len(names), _AT_A_TIME):
        yield from _load_rows(connection, table, column.in_(names[first : first + _AT_A_TIME]))


def changed_rows(table: Table, before: Tables, after: Tables) -> tuple[Rows, Rows]:
    """By key: those that are replaced or removed, and those that are new."""
    old, new = getattr(before, table.field), getattr(after, table.field)
    if old is new:
        return {}, {}
    same = set(map(id, old)) & set(map(id, new))
    gone, come = ({table.key_of(row): row for row in rows if id(row) not in same} for rows in (old, new))
    equal = {key for key in gone.keys() & come.keys() if gone[key] == come[key]}
    gone, come = ({key: row for key, row in rows.items() if key not in equal} for rows in (gone, come))
    return gone, come


def add_tables(connection: Connection, tables: Tables) -> None:
    _save_settings(connection, SETTINGS.to_record(tables.settings))
    for table in LISTS:
        _save_rows(connection, table, getattr(tables, table.field))
    if len(tables.distances):
        _save_distances(connection, load_distances(connection).updated_by(tables.distances))


def change_tables(connection: Connection, before: Tables, after: Tables) -> None:
    """Writes only what differs."""
    connection.exec_driver_sql("PRAGMA defer_foreign_keys = ON")
    old_settings, settings = map(SETTINGS.to_record, (before.settings, after.settings))
    if changed := {name: value for name, value in settings.items() if value != old_settings[name]}:
        _save_settings(connection, changed)
    for table in LISTS:
        old, new = changed_rows(table, before, after)
        if gone := [_key(table, row) for key, row in old.items() if key not in new]:
            connection.execute(delete(schema.metadata.tables[table.field]).where(_matches_key(table)), gone)
        _save_rows(connection, table, list(new.values()))
    if before.distances is not after.distances:
        _save_distances(connection, after.distances)
    for name in {name for name, _ in before.remembered.items() ^ after.remembered.items()}:
        connection.execute(delete(schema.remembered).where(schema.remembered.c.name == name))
        if name in after.remembered:
            connection.execute(insert(schema.remembered), {"name": name, "value": after.remembered[name]})
    change_progress(connection, before.progress, after.progress)


def _setting(kind: Any, text: str) -> Any:
    return float(text) if isinstance(kind, Number) else text


def _save_settings(connection: Connection, values: Mapping[str, Any]) -> None:
    connection.execute(delete(schema.settings).where(schema.settings.c.name.in_(values)))
    connection.execute(insert(schema.settings), [{"name": name, "value": str(v)} for name, v in values.items()])


def _load_rows(connection: Connection, table: Table, *conditions: Any) -> tuple[Any, ...]:
    stored = schema.metadata.tables[table.field]
    found = connection.execute(select(stored).where(*conditions).order_by(stored.c.id))
    columns = dict(zip(found.keys(), zip(*found.all(), strict=True), strict=False))
    if columns and table is TANKERS:
        sizes = defaultdict(list)
        for row in connection.execute(select(schema.compartments).order_by(schema.compartments.c.number)):
            sizes[row.tanker].append(row.litres)
        columns["compartments"] = tuple(Compartments().store(sizes[code]) for code in columns["code"])
    return table.from_columns(columns) if columns else ()


def _save_rows(connection: Connection, table: Table, rows: Sequence[Any]) -> None:
    if not rows:
        return
    stored = schema.metadata.tables[table.field]
    known = set(map(table.key_of, load_named(connection, table, list(map(table.key_of, rows)))))
    added, changed = [], []
    for row in rows:
        record = {field: value for field, value in table.to_record(row).items() if field in stored.c}
        if table is ORDERS:
            record["depot"] = record["depot"] or None
        if table.key_of(row) in known:
            changed.append(record | _key(table, row))
        else:
            added.append(record)
    if added:
        connection.execute(insert(stored), added)
    if changed:
        connection.execute(update(stored).where(_matches_key(table)), changed)
    if table is TANKERS:
        parts = schema.compartments
        connection.execute(delete(parts).where(parts.c.tanker == bindparam("code")), [{"code": t.code} for t in rows])
        sizes = ((t.code, number, litres) for t in rows for number, litres in enumerate(t.compartments, 1))
        connection.execute(insert(parts), [{"tanker": t, "number": n, "litres": litres} for t, n, litres in sizes])


def _matches_key(table: Table) -> Any:
    stored = schema.metadata.tables[table.field]
    return and_(*(stored.c[field] == bindparam(f"key_{field}") for field in table.key))


def _key(table: Table, row: Any) -> dict[str, str]:
    return {f"key_{field}": getattr(row, field) for field in table.key}


def load_distances(connection: Connection) -> Distances:
    rows = connection.execute(select(schema.distances).order_by(schema.distances.c.number)).all()
    pairs = np.frombuffer(b"".join(row.pairs for row in rows), PAIR)
    if len(pairs) and not all(pairs[end].min() >= 0 and pairs[end].max() < len(rows) for end in ("origin", "target")):
        raise ValueError("a distance is between places that there are not")
    return Distances(tuple(row.place for row in rows), pairs)


def _save_distances(connection: Connection, distances: Distances) -> None:
    pairs = distances.pairs[np.argsort(distances.pairs["origin"], kind="stable")]
    edges = np.searchsorted(pairs["origin"], np.arange(len(distances.codes) + 1))
    records = [
        {"number": number, "place": code, "pairs": pairs[edges[number] : edges[number + 1]].tobytes()}
        for number, code in enumerate(distances.codes)
    ]
    connection.execute(delete(schema.distances))
    if records:
        connection.execute(insert(schema.distances), records)
