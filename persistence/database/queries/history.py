"""The tanks' readings and sales. A year has a million rows, so they are read by days, in bulk."""

import datetime as dt
from collections.abc import Collection, Iterator
from dataclasses import fields
from itertools import islice
from typing import Any

from sqlalchemy import bindparam, delete, func, insert, select
from sqlalchemy.orm import Session

from domain.messages import msg, number_text, tr
from domain.model import DateRange, Tables
from persistence.database.errors import InvalidStoredValue
from persistence.database.models import Base, TankRow
from persistence.merging.clash import Clash, ClashColumn
from persistence.tables.columns import HISTORY
from persistence.tables.history import HistoryChange, Unchanged
from persistence.tables.table import Table

StationProduct = tuple[str, str]
"""A station and a product."""
_AT_ONCE = 20_000
_TYPES: dict[str, Any] = {"date": dt.date, "time": int | float, "litres": int | float}
_LABELS = {"Readings": msg("the reading of {key:spaced}"), "Sales": msg("the sales of {key:spaced}")}


def load(
    session: Session, table: Table, days: DateRange, pairs: Collection[StationProduct] | None = None
) -> tuple[Any, ...]:
    names = [field.name for field in fields(table.row_type)]
    own = _stored(table).c
    query = select(*(own[name] for name in names)).where(own.date.between(*days))
    if pairs is not None:
        query = query.where(own.station.in_({station for station, _ in pairs}))
    is_server = session.connection().dialect.name == "postgresql"  # which would sort text by its own language
    order = (c.collate("C") if is_server and c.name not in _TYPES else c for c in _stored(table).primary_key)
    found = session.connection().execute(query.order_by(*order))
    rows: list[Any] = []
    shared: dict[str, dict[Any, Any]] = {name: {} for name in names}
    for part in found.partitions(_AT_ONCE):
        columns = []
        for name, stored in zip(names, zip(*part, strict=True), strict=True):
            known = shared[name]
            known |= {value: _checked(name, value) for value in set(stored).difference(known)}
            columns.append(map(known.__getitem__, stored))
        rows += map(table.row_type, *columns)
    return Unchanged(rows if pairs is None else (row for row in rows if (row.station, row.product) in pairs))


def _checked(name: str, value: Any) -> Any:
    if not isinstance(value, _TYPES.get(name, str)):
        raise InvalidStoredValue(value)
    return value


def _stored(table: Table) -> Any:
    return Base.metadata.tables[table.field]


def last_day(session: Session, table: Table) -> dt.date | None:
    day: dt.date | None = session.scalar(select(func.max(_stored(table).c.date)))
    return day


def write(session: Session, change: HistoryChange) -> None:
    """A new row's key is cleared too, since another program may have stored it meanwhile."""
    for table in (table for table in HISTORY if change.rows[table.name]):
        stored, rows = _stored(table), iter(change.rows[table.name].items())
        removal = delete(stored).where(*(stored.c[name] == bindparam(name) for name in table.key))
        while part := [(dict(zip(table.key, key, strict=True)), new) for key, (_, new) in islice(rows, _AT_ONCE)]:
            session.connection().execute(removal, [key for key, _ in part])
            if records := [key | {"litres": new.litres} for key, new in part if new]:
                session.connection().execute(insert(stored), records)


def touched(change: HistoryChange) -> dict[str, Any]:
    return {table.field: change.rows[table.name] for table in HISTORY if change.rows[table.name]}


def conflicts(session: Session, change: HistoryChange) -> Iterator[Clash]:
    for table in HISTORY:
        if rows := change.rows[table.name]:
            days = min(key[3] for key in rows), max(key[3] for key in rows)
            now = {table.key_of(row): row for row in load(session, table, days, {key[:2] for key in rows})}
            for key in (key for key, states in rows.items() if now.get(key) not in states):
                what = _LABELS[table.name].format(key=tuple(map(str, filter(None, key[:4]))))
                litres = (
                    number_text(row.litres, ".10g") if row else tr("deleted") for row in (rows[key][1], now.get(key))
                )
                yield Clash(what, (ClashColumn(msg("Litres"), *litres),), part=table.field, key=key)


def has_orphans(session: Session, before: Tables, after: Tables, change: HistoryChange) -> bool:
    """Once our changes are written: whether another program has rows for a tank that we remove, or the reverse."""
    gone = {tank.key for tank in before.tanks} - {tank.key for tank in after.tanks}
    written = {key[:3] for rows in change.rows.values() for key, (_, new) in rows.items() if new}
    if not (gone or written):
        return False
    run = session.connection().execute
    tanks = {tuple(row) for row in run(select(TankRow.station, TankRow.product, TankRow.name))}
    tanks |= {(*key[:2], "") for key in tanks}
    for table in HISTORY if gone - tanks else ():
        own = _stored(table).c
        query = select(own.station, own.product, own.tank).where(own.station.in_({key[0] for key in gone}))
        written |= gone & {tuple(row) for row in run(query.distinct())}
    return bool(written - tanks)
