"""Reads no more of the office's tables than a report needs."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any, TypeVar

from sqlalchemy import Select, and_, func, or_, select
from sqlalchemy.orm import Session

from domain.lifecycle.date_window import window_around
from domain.model import (
    Carried,
    DateRange,
    Delivered,
    LineId,
    Order,
    PlannedStop,
    Priority,
    Progress,
    Release,
    ShiftId,
    Stamp,
    Tables,
)
from domain.reports.report import Signed
from persistence.database.models import (
    CarriedOrderRow,
    DeliveredRow,
    DroppedOrderRow,
    OdometerRow,
    OrderRow,
    ReleasedOrderRow,
    ReleasedStopRow,
    ReleaseRow,
)
from persistence.database.queries.reading import load_rows, load_settings
from persistence.tables.columns import ABSENCES, CREWS, DELIVERIES, DEPOTS, ORDERS, STATIONS, TANKERS

T = TypeVar("T")
_KEYS_IN_A_QUERY = 500


def read_tables(session: Session, days: DateRange) -> Tables:
    """With the orders that bear on the days and all that became of them, but with releases that have no lines."""
    span = _order_dates(session, days)
    carried, dropped = CarriedOrderRow, DroppedOrderRow
    to = carried.new_number, carried.new_date, carried.litres
    is_near = or_(carried.date.between(*span), carried.new_date.between(*span))
    odometers = select(OdometerRow.tanker, OdometerRow.date, OdometerRow.crew, OdometerRow.km)
    progress = Progress(
        {day: Release(plan, {}) for day, plan in session.execute(select(ReleaseRow.day, ReleaseRow.plan))},
        {line: Carried(*row) for line, row in _lines(session, carried, to, is_near)},
        {line: litres for line, (litres,) in _lines(session, dropped, [dropped.litres], dropped.date.between(*span))},
        {ShiftId(*row[:3]): row[3] for row in session.execute(odometers.where(OdometerRow.date.between(*days)))},
    )
    lists: dict[str, Any] = {t.field: load_rows(session, t) for t in (DEPOTS, STATIONS, TANKERS, CREWS, ABSENCES)}
    order, is_near = OrderRow, OrderRow.date.between(*span)
    is_special = or_(
        order.one_of != "",
        order.priority == Priority.OPTIONAL,
        order.min_litres.is_not(None),
        order.last_date.is_not(None),
    )
    plain = select(
        order.number, order.station, order.product, order.litres, order.date, order.window_from, order.window_to
    )
    usual = plain.add_columns(func.coalesce(order.depot, "").label("depot")).where(is_near, ~is_special)
    delivered = select(*(getattr(DeliveredRow, name) for name in DELIVERIES.fields if name != "notes"))
    return Tables(
        load_settings(session),
        orders=(*_in_bulk(session, Order, usual), *load_rows(session, ORDERS, is_near, is_special)),
        deliveries=tuple(_in_bulk(session, Delivered, delivered.where(DeliveredRow.order_date.between(*span)))),
        progress=progress,
        **lists,
    )


def read_signed(session: Session, days: DateRange) -> list[Signed]:
    release, row = ReleaseRow, DeliveredRow
    releases = select(release.day, release.released_by, release.released_at, release.plan)
    rows = select(row.date, row.recorded_by, func.max(row.recorded_at), func.count()).group_by(
        row.date, row.recorded_by
    )
    found = [
        Signed(day, Stamp(who or "", at), **{name: number})
        for name, query, date in (("plan", releases, release.day), ("deliveries", rows, row.date))
        for day, who, at, number in session.execute(query.where(date.between(*days)))
        if at
    ]
    return sorted(found, key=lambda each: (each.day, each.plan is None, each.stamp.when, each.stamp.who))


def _in_bulk(session: Session, kind: type[T], query: Select[Any]) -> Iterator[T]:
    """Other fields keep the class's defaults. A frozen dataclass's `__init__` would take three times as long."""
    found = session.connection().execute(query)
    names = tuple(found.keys())
    for row in found.all():
        made = object.__new__(kind)
        made.__dict__.update(zip(names, row, strict=True))
        yield made


def _order_dates(session: Session, days: DateRange) -> DateRange:
    """Of all that may have been planned or delivered on these days, however long ago it was ordered."""
    first, last = around = window_around(days)
    for date, bears_on_them in (
        (DeliveredRow.order_date, DeliveredRow.date.between(*around)),
        (OrderRow.date, (OrderRow.last_date >= days[0]) & (OrderRow.date <= days[1])),
    ):
        earliest, latest = session.execute(select(func.min(date), func.max(date)).where(bears_on_them)).one()
        first, last = min(first, earliest or first), max(last, latest or last)
    return first, last


def read_releases(session: Session, lines: Collection[LineId]) -> dict[dt.date, Release]:
    """With only these order lines, and perhaps a few others."""
    litres: dict[dt.date, dict[LineId, int]] = defaultdict(dict)
    stops: dict[dt.date, dict[LineId, tuple[PlannedStop, ...]]] = defaultdict(dict)
    plans = session.execute(select(ReleaseRow.day, ReleaseRow.plan)).all()
    order, stop = ReleasedOrderRow, ReleasedStopRow
    keys, about = sorted({(date, number) for number, _, date in lines if plans}), (stop.trip, stop.start, stop.litres)
    for condition in _conditions(order, keys):
        for line, (day, amount) in _lines(session, order, (order.day, order.litres), condition):
            litres[day][line] = amount
    for condition in _conditions(stop, keys):
        found: dict[tuple[dt.date, LineId], list[PlannedStop]] = defaultdict(list)
        for line, (tanker, day, crew, *rest) in _lines(
            session, stop, (stop.tanker, stop.day, stop.crew, *about), condition
        ):
            found[day, line].append(PlannedStop(ShiftId(tanker, day, crew), *rest))
        for (day, line), own in found.items():  # two queries may find the same line
            stops[day][line] = tuple(own)
    return {day: Release(plan, litres[day], stops[day]) for day, plan in plans}


def _conditions(model: Any, keys: Sequence[tuple[dt.date, str]]) -> Iterator[Any]:
    """One for each query. Together they match the rows with these dates and numbers, and perhaps others."""
    for first in range(0, len(keys), _KEYS_IN_A_QUERY):
        dates, numbers = map(set, zip(*keys[first : first + _KEYS_IN_A_QUERY], strict=True))
        yield and_(model.date.in_(dates), model.number.in_(numbers))


def _lines(session: Session, model: Any, columns: Sequence[Any], condition: Any) -> Iterator[tuple[LineId, Any]]:
    query = select(model.number, model.product, model.date, *columns).where(condition)
    rows: Sequence[Any] = session.connection().execute(query.order_by(*model.__table__.primary_key)).all()
    return ((row[:3], row[3:]) for row in rows)
