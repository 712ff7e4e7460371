"""A stored plan as JSON. It carries its own places, tankers and orders, so later edits cannot change it."""

import datetime as dt
import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import astuple
from typing import Any, TypeVar

from domain.plan import Break, Cause, Drop, Plan, Sample, Shift, Stop, Trip, Unserved
from domain.violations import Breach, Violation
from persistence.tables.columns import DEPOTS, LISTS, ORDERS, PRODUCTS, SETTINGS, STATIONS, TANKERS
from persistence.tables.table import Table

FORMAT = 1

T = TypeVar("T")
Record = dict[str, Any]


def to_document(plan: Plan, samples: Sequence[Sample]) -> str:
    trips, stops = plan.trips, plan.stops

    def records(table: Table, rows: Iterable[Any]) -> list[Record]:
        return [table.to_record(row) for row in {table.key_of(row): row for row in rows}.values()]

    document = {
        "format": FORMAT,
        "first_day": plan.first_day,
        "last_day": plan.last_day,
        "bound": plan.bound,
        "is_settled": plan.is_settled,
        "settings": SETTINGS.to_record(plan.settings),
        "products": records(PRODUCTS, plan.products),
        "depots": records(DEPOTS, (trip.depot for trip in trips)),
        "stations": records(STATIONS, [s.station for s in stops] + [u.station for u in plan.unserved]),
        "tankers": records(TANKERS, (shift.tanker for shift in plan.shifts)),
        "orders": records(ORDERS, [d.order for s in stops for d in s.drops] + [u.order for u in plan.unserved]),
        "shifts": [_shift_record(shift) for shift in plan.shifts],
        "unserved": [{**vars(u), "order": u.order.key, "station": u.station.code} for u in plan.unserved],
        "violations": [vars(violation) for violation in plan.violations],
        "samples": [astuple(sample) for sample in samples],
    }
    return json.dumps(document, default=dt.date.isoformat, separators=(",", ":"))


def _shift_record(shift: Shift) -> Record:
    def stop_record(stop: Stop) -> Record:
        drops = [{**vars(drop), "order": drop.order.key} for drop in stop.drops]
        return {**vars(stop), "station": stop.station.code, "drops": drops}

    trips = [{**vars(t), "depot": t.depot.code, "stops": list(map(stop_record, t.stops))} for t in shift.trips]
    return {
        **vars(shift),
        "tanker": shift.tanker.code,
        "trips": trips,
        "breaks": list(map(vars, shift.breaks)),
    }


def from_document(text: str) -> tuple[Plan, tuple[Sample, ...]]:
    document = json.loads(text)
    rows = {
        table.name: {table.key_of(row): row for row in map(table.from_record, document[table.field])} for table in LISTS
    }
    day = dt.date.fromisoformat

    def drop(record: Record) -> Drop:
        return _build(Drop, record, order=rows[ORDERS.name][tuple(record["order"])])

    def stop(record: Record) -> Stop:
        station = rows[STATIONS.name][record["station"],]
        return _build(Stop, record, station=station, drops=tuple(map(drop, record["drops"])))

    def trip(record: Record) -> Trip:
        return _build(Trip, record, depot=rows[DEPOTS.name][record["depot"],], stops=tuple(map(stop, record["stops"])))

    def shift(record: Record) -> Shift:
        tanker, breaks = rows[TANKERS.name][record["tanker"],], tuple(Break(**rest) for rest in record["breaks"])
        trips = tuple(map(trip, record["trips"]))
        return _build(Shift, record, tanker=tanker, date=day(record["date"]), trips=trips, breaks=breaks)

    def unserved(record: Record) -> Unserved:
        order, station = rows[ORDERS.name][tuple(record["order"])], rows[STATIONS.name][record["station"],]
        return _build(Unserved, record, order=order, station=station, cause=Cause(record["cause"]))

    def violation(record: Record) -> Violation:
        date, key = record["date"] and day(record["date"]), record["order"] and tuple(record["order"])
        return _build(Violation, record, breach=Breach(record["breach"]), date=date, order=key)

    plan = Plan(
        settings=SETTINGS.from_record(document["settings"]),
        products=tuple(rows[PRODUCTS.name].values()),
        first_day=day(document["first_day"]),
        last_day=day(document["last_day"]),
        shifts=tuple(map(shift, document["shifts"])),
        unserved=tuple(map(unserved, document["unserved"])),
        violations=tuple(map(violation, document["violations"])),
        bound=document["bound"],
        is_settled=document["is_settled"],
    )
    return plan, tuple(Sample(*sample) for sample in document["samples"])


def _build(kind: Callable[..., T], record: Record, **resolved: object) -> T:
    return kind(**record | resolved)
