"""Brings some things of the tables up to date. All that is still as it was stays the very same object."""

import datetime as dt
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

from sqlalchemy.orm import Session

from domain.model import DateRange, Progress, Release, Tables
from persistence.database import models
from persistence.database.queries import reading
from persistence.database.queries.write_log import Touched
from persistence.merging import distances
from persistence.merging.distances import DISTANCES
from persistence.merging.parts import (
    DELIVERY_ROWS,
    NOTES,
    ORDER_ROWS,
    PARTS,
    PROGRESS,
    ROWS,
    SETTING,
    ListPart,
    TablesPart,
)

DAYS = "days"
"""Among what is touched: the days of the changes to what has become of orders, which is read by days."""
EVERYTHING: Touched = dict.fromkeys((*(part.name for part in PARTS), DISTANCES, DAYS))


def refreshed(session: Session, known: Tables, touched: Touched) -> Tables:
    """The touched things are read whatever the tables' span."""
    tables = known
    for part in (part for part in ROWS.values() if part.name in touched and part is not DELIVERY_ROWS):
        tables = _with_rows(session, tables, part, touched[part.name])
    if SETTING.name in touched:
        tables = _levelled(tables, [SETTING], tables, Tables(reading.load_settings(session)))
    if NOTES.name in touched:
        tables = _levelled(tables, [NOTES], tables, Tables(remembered=reading.load_notes(session)))
    if DISTANCES in touched and not distances.is_same(known.distances, stored := reading.load_distances(session)):
        tables = replace(tables, distances=stored)
    if DAYS in touched:
        days = [dt.date.fromisoformat(day) for (day,) in touched[DAYS] or ()]
        tables = _with_progress(session, tables, (min(days), max(days)) if days else None)
    return tables


def refreshed_in_span(session: Session, known: Tables, touched: Touched) -> Tables:
    """As a load of the tables' span would give them. An order's change can bring others into that, or take them out."""
    of_span = {ORDER_ROWS.name, DAYS}
    if known.span is None or of_span.isdisjoint(touched):
        return refreshed(session, known, touched)
    tables = refreshed(session, known, {name: keys for name, keys in touched.items() if name not in of_span})
    return _levelled(tables, [ORDER_ROWS, *PROGRESS], tables, reading.load_orders(session, known.span))


def _levelled(tables: Tables, parts: Iterable[TablesPart], known: Tables, stored: Tables) -> Tables:
    """`known` is as much of the tables as `stored` is of the database."""
    for part in parts:
        new = part.changes(known, stored)
        old = part.things(tables, new) if part in PROGRESS else new.old  # `stored` may have more than was asked for
        if changes := {key: thing for key, thing in new.items() if not part.is_same(thing, old[key])}:
            tables = part.put(tables, changes, stored)
    if not stored.progress.stamps.items() <= (own := tables.progress.stamps).items():
        tables = replace(tables, progress=replace(tables.progress, stamps={**own, **stored.progress.stamps}))
    return tables


def _with_rows(session: Session, tables: Tables, part: ListPart, keys: Collection[Any] | None) -> Tables:
    """By the first field of each key, so that an order comes with its other lines and a tank with its neighbours."""
    if keys is None or part.is_grouped:
        return _levelled(tables, [part], tables, part.holding(Tables(), reading.load_rows(session, part.table)))
    first, codes = part.key[0], {key[0] for key in keys}
    conditions = reading.among(getattr(models.model_of(part.table), first), codes)
    rows = [row for each in conditions for row in reading.load_rows(session, part.table, each)]
    known = part.beginning(tables, codes)
    return _levelled(tables, [part], part.holding(Tables(), known), part.holding(Tables(), rows))


def _with_progress(session: Session, tables: Tables, days: DateRange | None) -> Tables:
    """The releases of these days, and all that has become of their orders."""
    own, read = tables.progress, reading.load_progress(session, days)
    if days is None:
        return _levelled(tables, PROGRESS, tables, Tables(progress=read, deliveries=read.deliveries))
    first, last = days

    def whole(day: dt.date, part: Release) -> Release:
        """Of another day's release, only the lines of these days were read."""
        if first <= day <= last or (known := own.releases.get(day)) is None:
            return part
        if not (part.litres or any(first <= line[2] <= last for line in known.litres)):
            return known if known.plan == part.plan else replace(known, plan=part.plan)
        litres, stops = (
            {line: value for line, value in old.items() if not first <= line[2] <= last}
            for old in (known.litres, known.stops)
        )
        return Release(part.plan, {**litres, **part.litres}, {**stops, **part.stops})  # type: ignore[dict-item]

    known = Progress(
        own.releases,
        {line: to for line, to in own.carried.items() if first <= line[2] <= last},
        {line: litres for line, litres in own.dropped.items() if first <= line[2] <= last},
        {shift: km for shift, km in own.odometers.items() if first <= shift.date <= last},
    )
    rows = tuple(row for row in tables.deliveries if first <= row.order_date <= last)
    read = replace(read, releases={day: whole(day, part) for day, part in read.releases.items()})
    stored = Tables(progress=read, deliveries=read.deliveries)
    return _levelled(tables, PROGRESS, Tables(progress=known, deliveries=rows), stored)
