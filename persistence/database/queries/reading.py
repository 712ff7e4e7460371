"""Reads the office's tables, within a session that the caller owns."""

import datetime as dt
import itertools
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from operator import itemgetter
from typing import Any, cast

import numpy as np
from sqlalchemy import ColumnElement, Select, and_, literal_column, null, or_, select, tuple_, union_all
from sqlalchemy import cast as sql_cast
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
    Stamp,
    Tables,
)
from domain.model.distances import PAIR
from persistence.database import models
from persistence.database.errors import InvalidStoredValue, parsed
from persistence.tables.cells import Compartments, Date, Number
from persistence.tables.cells.kind import BadCell
from persistence.tables.columns import DELIVERIES, LISTS, ORDERS, SETTINGS, TANKERS
from persistence.tables.table import Column, Table

_VALUES_IN_A_QUERY = 10_000


def load_tables(session: Session, span: DateRange | None) -> Tables:
    lists: dict[str, Any] = {t.field: load_rows(session, t) for t in LISTS if t not in (ORDERS, DELIVERIES)}
    if not {code for tanker in lists["tankers"] for code in tanker.loads_at} <= {d.code for d in lists["depots"]}:
        raise InvalidStoredValue("an unknown depot in Loads at")
    return replace(
        load_orders(session, span),
        settings=load_settings(session),
        distances=load_distances(session),
        remembered=load_notes(session),
        **lists,
    )


def load_orders(session: Session, span: DateRange | None) -> Tables:
    """And what became of them."""
    reaching = _reaching(session, span) if span else []
    orders = load_rows(session, ORDERS, *([or_(models.OrderRow.date.between(*span), *reaching)] if span else []))
    progress = load_progress(session, span, reaching)
    return Tables(orders=orders, progress=progress, deliveries=progress.deliveries, span=span)


def load_notes(session: Session) -> dict[str, str]:
    return dict(sorted((row.name, row.value) for row in session.scalars(select(models.NoteRow))))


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
    if table is not TANKERS:
        return _rows_in(table, _columns(session, query))
    part = models.CompartmentRow
    query = query.add_columns(part.litres).outerjoin_from(model, part).order_by(part.number)
    records: dict[str, dict[str, Any]] = {}
    for row in session.connection().execute(query).mappings():
        sizes = records.setdefault(row["code"], {**row, "sizes": []})["sizes"]
        sizes += [] if row["litres"] is None else [row["litres"]]
    return from_records(
        table, [each | {"compartments": Compartments().store(each["sizes"])} for each in records.values()]
    )


def _columns(session: Session, query: Select[Any]) -> dict[str, Sequence[Any]]:
    """Not as objects: a year has 50,000 orders, which would take three times as long."""
    found = session.connection().execute(query)
    return dict(zip(found.keys(), zip(*found.all(), strict=True), strict=False))


def _rows_in(table: Table, columns: Mapping[str, Sequence[Any]]) -> tuple[Any, ...]:
    return _from_columns(table, columns) if columns else ()


def among(column: Any, values: Collection[Any]) -> Iterator[ColumnElement[bool]]:
    """One condition for each query, since a statement takes only so many values."""
    every = list(values)
    return (column.in_(every[at : at + _VALUES_IN_A_QUERY]) for at in range(0, len(every), _VALUES_IN_A_QUERY))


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


def load_progress(session: Session, span: DateRange | None, reaching: Sequence[ColumnElement[bool]] = ()) -> Progress:
    """Of the span's days, and all that became of its orders and those that reach it. Other releases have no litres."""
    order = models.OrderRow

    def within(day: Any, line: tuple[Any, Any, Any], *others: Any) -> list[ColumnElement[bool]]:
        if span is None:
            return []
        if reaching:
            others += (select(order.date, order.number, order.product).where(or_(*reaching)),)
        return [or_(day.between(*span), line[0].between(*span), *(tuple_(*line).in_(each) for each in others))]

    def lines(model: Any, day: Any, *columns: Any, also: Sequence[Any] = ()) -> Select[Any]:
        line = model.date, model.number, model.product
        return select(*line, *columns).where(*(or_(each, *also) for each in within(day, line)))

    release, released, stop = models.ReleaseRow, models.ReleasedOrderRow, models.ReleasedStopRow
    carry, drop, odometer, row = models.CarriedOrderRow, models.DroppedOrderRow, models.OdometerRow, models.DeliveredRow
    carried_here = within(carry.new_date, (carry.new_date, carry.new_number, carry.product))
    of_days = [odometer.date.between(*span)] if span else []
    of_row = row.order_date, row.number, row.product
    late = [select(*of_row).where(row.date.between(*span)).correlate(None)] if span else []  # a line's rows are one
    own = row.id, row.recorded_by, row.recorded_at, *(getattr(row, name) for name in DELIVERIES.fields)
    queries = (
        select(release.day, release.plan, release.released_by, release.released_at),
        lines(released, released.day, released.day, released.litres),
        lines(stop, stop.day, stop.id, stop.tanker, stop.day, stop.crew, stop.trip, stop.start, stop.litres),
        lines(carry, carry.date, carry.new_number, carry.new_date, carry.litres, also=carried_here),
        lines(drop, drop.date, drop.litres),
        select(odometer.tanker, odometer.date, odometer.crew, odometer.km).where(*of_days),
        select(*own).where(*within(row.order_date, of_row, *late)),
    )
    found = _all_of(session, *queries) if span else [_all_of(session, query)[0] for query in queries]  # narrower rows
    releases, of_orders, of_stops, carried, dropped, odometers, delivered = found
    litres: dict[dt.date, dict[LineId, int]] = defaultdict(dict)
    for date, number, product, day, amount in of_orders:
        litres[day][number, product, date] = amount
    stops: dict[dt.date, dict[LineId, tuple[PlannedStop, ...]]] = defaultdict(dict)
    shift_id = cache(ShiftId)
    for date, number, product, _, tanker, day, crew, *rest in of_stops:
        line = number, product, date
        stops[day][line] = (*stops[day].get(line, ()), PlannedStop(shift_id(tanker, day, crew), *rest))
    columns = dict(zip((each.key for each in own), zip(*delivered, strict=True), strict=False))
    rows = _rows_in(DELIVERIES, columns)
    stamped = zip(rows, columns.get("recorded_by", ()), columns.get("recorded_at", ()), strict=True)
    stamp = cache(Stamp)
    return Progress(
        {day: Release(plan, litres[day], stops[day]) for day, plan, *_ in releases},
        {(number, product, date): Carried(*to) for date, number, product, *to in carried},
        {(number, product, date): amount for date, number, product, amount in dropped},
        {ShiftId(*shift): km for *shift, km in odometers},
        rows,
        {key: stamp(who, at) for key, who, at in (*((r[:2], *r[2:]) for r in releases), *stamped) if at},
    )


def _all_of(session: Session, *queries: Any) -> list[list[Any]]:
    """The sorted rows of each query, in one round trip. Their columns of one type share places."""
    places: dict[tuple[type, int], Any] = {}
    owned = []
    for query in queries:
        counts: dict[type, Iterator[int]] = defaultdict(itertools.count)
        owned.append({(type(c.type), next(counts[type(c.type)])): c for c in query.selected_columns})
        places |= {place: column.type for place, column in owned[-1].items()}
    padded = (
        query.with_only_columns(literal_column(str(n)), *(own.get(p, sql_cast(null(), t)) for p, t in places.items()))
        for n, (query, own) in enumerate(zip(queries, owned, strict=True))
    )
    getters = [itemgetter(*(1 + list(places).index(place) for place in own)) for own in owned]
    found: list[list[Any]] = [[] for _ in queries]
    for row in session.connection().execute(union_all(*padded)).all():
        found[row[0]].append(getters[row[0]](row))
    return [parsed(sorted, rows) for rows in found]
