"""Reads the office's tables, within a session that the caller owns."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any, cast

import numpy as np
from sqlalchemy import ColumnElement, and_, or_, select, tuple_
from sqlalchemy.orm import Session

from domain.model import (
    Carried,
    DateRange,
    Distances,
    LineId,
    PlannedStop,
    Progress,
    Release,
    Settings,
    ShiftId,
    Tables,
)
from domain.model.distances import PAIR
from persistence.database import models
from persistence.database.errors import InvalidStoredValue, parsed
from persistence.tables.cells import Date, Number
from persistence.tables.cells.kind import BadCell
from persistence.tables.columns import DELIVERIES, LISTS, ORDERS, SETTINGS
from persistence.tables.table import Column, Table

_KEYS_IN_A_QUERY = 500


def load_tables(session: Session, span: DateRange | None) -> Tables:
    conditions = {ORDERS.name: [or_(models.OrderRow.date.between(*span), *_reaching(session, span))]} if span else {}
    progress = load_progress(session, span)
    lists: dict[str, Any] = {
        table.field: progress.deliveries
        if table is DELIVERIES
        else load_rows(session, table, *conditions.get(table.name, ()))
        for table in LISTS
    }
    if not {code for tanker in lists["tankers"] for code in tanker.loads_at} <= {d.code for d in lists["depots"]}:
        raise InvalidStoredValue("an unknown depot in Loads at")
    return Tables(
        load_settings(session),
        distances=load_distances(session),
        progress=progress,
        remembered={row.name: row.value for row in session.scalars(select(models.NoteRow))},
        span=span,
        **lists,
    )


def _reaching(session: Session, span: DateRange) -> list[ColumnElement[bool]]:
    """Any of these holds for an order that may be delivered in the span by its Last date, or that is tied to one."""
    order = models.OrderRow
    reaches = and_(order.last_date >= span[0], order.date <= span[1])
    found = session.execute(select(order.together, order.one_of != "").where(reaches).distinct()).all()
    conditions = [reaches] if found else []
    if any(is_together for is_together, _ in found):
        conditions.append(order.number.in_(select(order.number).where(reaches, order.together).correlate(None)))
    if any(is_grouped for _, is_grouped in found):
        conditions.append(order.one_of.in_(select(order.one_of).where(reaches, order.one_of != "").correlate(None)))
    return conditions


def load_settings(session: Session) -> Settings:
    numbers = {column.field for column in SETTINGS.columns if isinstance(column.kind, Number)}
    rows = session.scalars(select(models.SettingRow))
    record = {row.name: parsed(float, row.value) if row.name in numbers else row.value for row in rows}
    record["ferries"] = record.get("ferries") == "True"
    return cast(Settings, from_records(SETTINGS, [record])[0])


def load_rows(session: Session, table: Table, *conditions: ColumnElement[bool]) -> tuple[Any, ...]:
    model = models.model_of(table)
    query = select(model).where(*conditions).order_by(model.id)
    if not model.is_bulk:
        rows = session.scalars(query).all()
        return _from_columns(table, {field: [getattr(row, field) for row in rows] for field in table.fields})
    found = session.connection().execute(query)
    columns = dict(zip(found.keys(), zip(*found.all(), strict=True), strict=False))
    return _from_columns(table, columns) if columns else ()


def key_conditions(model: type[models.Base], names: Sequence[str], keys: Collection[Any]) -> Iterator[Any]:
    """One for each query. Together they match the rows with these keys, and perhaps others."""
    every = list(keys)
    for first in range(0, len(every), _KEYS_IN_A_QUERY):
        parts = zip(names, zip(*every[first : first + _KEYS_IN_A_QUERY], strict=True), strict=True)
        yield and_(*(getattr(model, name).in_(set(values)) for name, values in parts))


def from_records(table: Table, records: Sequence[Mapping[str, Any]]) -> tuple[Any, ...]:
    """A field that a record lacks takes its default, so that older records stay readable."""
    return _from_columns(table, {field: [record.get(field) for record in records] for field in table.fields})


def _from_columns(table: Table, columns: Mapping[str, Sequence[Any]]) -> tuple[Any, ...]:
    try:
        return table.from_columns(columns)
    except Exception:  # it is ours, unless a value is found that its column cannot hold
        for column in table.columns:
            for value in columns[column.field]:
                _validate(table, column, value)
        raise


def _validate(table: Table, column: Column, value: object) -> None:
    if isinstance(value, bytes | list | dict) or (value is None and table.is_required(column)):
        raise InvalidStoredValue(value)
    if isinstance(column.kind, Date) and isinstance(value, str):
        parsed(dt.date.fromisoformat, value)
    try:
        if value is not None:
            column.kind.restore(value)
    except BadCell as error:
        raise InvalidStoredValue(value) from error


def load_distances(session: Session) -> Distances:
    rows = session.connection().execute(select(models.DistanceRow).order_by(models.DistanceRow.number)).all()
    pairs: Any = parsed(partial(np.frombuffer, dtype=PAIR), parsed(b"".join, [row.pairs for row in rows]))
    if len(pairs) and not all(pairs[end].min() >= 0 and pairs[end].max() < len(rows) for end in ("origin", "target")):
        raise InvalidStoredValue("a distance between unknown places")
    return Distances(tuple(row.place for row in rows), pairs)


def load_progress(session: Session, span: DateRange | None) -> Progress:
    """Of the span's days, and all that became of the orders that are read with them. Other releases have no litres."""
    order, reaching = models.OrderRow, _reaching(session, span) if span else []

    def within(day: Any, line: tuple[Any, Any, Any], *others: Any) -> list[ColumnElement[bool]]:
        if span is None:
            return []
        if reaching:
            others += (select(order.date, order.number, order.product).where(or_(*reaching)),)
        return [or_(day.between(*span), line[0].between(*span), *(tuple_(*line).in_(each) for each in others))]

    def lines(model: Any, day: Any, *columns: Any, also: Sequence[Any] = ()) -> Iterator[tuple[LineId, Sequence[Any]]]:
        query = select(model.number, model.product, model.date, *columns)  # not objects: a year has 100,000
        query = query.where(*(or_(each, *also) for each in within(day, (model.date, model.number, model.product))))
        rows: Sequence[Any] = session.connection().execute(query.order_by(*model.__table__.primary_key)).all()
        return ((row[:3], row[3:]) for row in rows)

    released, stop, odometer = models.ReleasedOrderRow, models.ReleasedStopRow, models.OdometerRow
    litres: dict[dt.date, dict[LineId, int]] = defaultdict(dict)
    for line, (day, amount) in lines(released, released.day, released.day, released.litres):
        litres[day][line] = amount
    stops: dict[dt.date, dict[LineId, tuple[PlannedStop, ...]]] = defaultdict(dict)
    shift_id, about_stop = cache(ShiftId), (stop.tanker, stop.day, stop.crew, stop.trip, stop.start, stop.litres)
    for line, (tanker, day, crew, *rest) in lines(stop, stop.day, *about_stop):
        stops[day][line] = (*stops[day].get(line, ()), PlannedStop(shift_id(tanker, day, crew), *rest))
    carried, dropped, row = models.CarriedOrderRow, models.DroppedOrderRow, models.DeliveredRow
    new_order, of_row = (
        (carried.new_number, carried.new_date, carried.litres),
        (row.order_date, row.number, row.product),
    )
    late = [select(*of_row).where(row.date.between(*span)).correlate(None)] if span else []  # a line's rows are one
    carried_here = within(carried.new_date, (carried.new_date, carried.new_number, carried.product))
    readings = select(odometer).where(*([odometer.date.between(*span)] if span else []))
    releases = session.scalars(select(models.ReleaseRow))
    return Progress(
        {each.day: Release(each.plan, litres[each.day], stops[each.day]) for each in releases},
        {line: Carried(*to) for line, to in lines(carried, carried.date, *new_order, also=carried_here)},
        {line: amount for line, (amount,) in lines(dropped, dropped.date, dropped.litres)},
        {ShiftId(each.tanker, each.date, each.crew): each.km for each in session.connection().execute(readings)},
        load_rows(session, DELIVERIES, *within(row.order_date, of_row, *late)),
    )
