"""A stored plan as JSON. It carries its own places, tankers and orders, so later edits cannot change it."""

import datetime as dt
import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields
from functools import lru_cache
from typing import Any, TypeVar

from domain.messages import Message, verbatim
from domain.model.locks import Lock, Locks
from domain.model.plan import Break, Cause, Drop, Plan, Sample, Shift, Stop, Trip, Unserved
from domain.model.violations import Breach, Violation
from persistence.tables.columns import DEPOTS, LISTS, ORDERS, PRODUCTS, SETTINGS, STATIONS, TANKERS, table_named
from persistence.tables.table import Table

FORMAT = 3  # 1 had no locks, idle tankers or unused orders

T = TypeVar("T")
Record = dict[str, Any]


def to_document(plan: Plan, samples: Sequence[Sample]) -> str:
    trips, stops = plan.trips, plan.stops
    stations = [stop.station for stop in stops] + [entry.station for entry in plan.unserved]
    on_board = [drop.order for stop in stops for drop in stop.drops]

    def records(table: Table, rows: Iterable[Any]) -> list[Record]:
        return _records(table.name, tuple({id(row): row for row in rows}.values()))

    document = {
        "format": FORMAT,
        "first_day": plan.first_day,
        "last_day": plan.last_day,
        "bound": plan.bound,
        "is_settled": plan.is_settled,
        "settings": SETTINGS.to_record(plan.settings),
        "products": records(PRODUCTS, plan.products),
        "depots": records(DEPOTS, (trip.depot for trip in trips)),
        "stations": records(STATIONS, sorted(stations, key=lambda station: station.code)),
        "tankers": records(TANKERS, [*plan.fleet, *(shift.tanker for shift in plan.shifts)]),
        "orders": records(ORDERS, [*plan.orders, *on_board, *(u.order for u in plan.unserved)]),
        "is_complete": bool(plan.fleet),
        "holds": _locks_record(plan.locks),
        "shifts": [_shift_record(shift) for shift in plan.shifts],
        "unserved": [{**vars(u), "order": u.order.key, "station": u.station.code} for u in plan.unserved],
        "violations": [vars(violation) for violation in plan.violations],
        "samples": [tuple(vars(sample).values()) for sample in samples],
    }
    return json.dumps(document, default=_encoded, separators=(",", ":"))


@lru_cache(maxsize=8)  # a plan is written after each edit, and an edit seldom changes these
def _records(name: str, rows: tuple[Any, ...]) -> list[Record]:
    table = table_named(name)
    return [table.to_record(row) for row in {table.key_of(row): row for row in rows}.values()]


def _encoded(value: dt.date | Message) -> object:
    if not isinstance(value, Message):
        return value.isoformat()
    values = [[name, {"date": each} if isinstance(each, dt.date) else each] for name, each in value.values]
    return {**vars(value), "values": values}


def _message(record: Record | str) -> Message:
    """Formats 1 and 2 hold finished English."""

    def value(stored: Any) -> Any:
        if isinstance(stored, dict):
            return dt.date.fromisoformat(stored["date"]) if "date" in stored else _message(stored)
        return tuple(map(value, stored)) if isinstance(stored, list) else stored

    return (
        verbatim(record)
        if isinstance(record, str)
        else Message(record["template"], value(record["values"]), record["plural"])
    )


def _fields(part: Stop | Trip) -> Record:
    return {field.name: getattr(part, field.name) for field in fields(part)}  # `vars` has cached figures too


def _locks_record(locks: Locks) -> Record:
    return {
        "not_before": locks.not_before,
        "pins": [[*order, tanker] for order, tanker in locks.pins.items()],
        "locked_shifts": sorted(locks.locked_shifts),
        "out_of_service": sorted(locks.out_of_service),
        "back_at": dict(locks.back_at),
    }


def _locks(record: Record) -> Locks:
    return Locks(
        record["not_before"] and dt.datetime.fromisoformat(record["not_before"]),
        {(number, product): tanker for number, product, tanker in record["pins"]},
        frozenset((tanker, dt.date.fromisoformat(day)) for tanker, day in record["locked_shifts"]),
        frozenset(record["out_of_service"]),
        {tanker: dt.datetime.fromisoformat(moment) for tanker, moment in record.get("back_at", {}).items()},
    )


def _shift_record(shift: Shift) -> Record:
    def stop_record(stop: Stop) -> Record:
        drops = [{**vars(drop), "order": drop.order.key} for drop in stop.drops]
        return {**_fields(stop), "station": stop.station.code, "drops": drops}

    def trip_record(trip: Trip) -> Record:
        stops = list(map(stop_record, trip.stops))
        return {**_fields(trip), "depot": trip.depot.code, "stops": stops, "lock": trip.lock and vars(trip.lock)}

    return {
        **vars(shift),
        "tanker": shift.tanker.code,
        "trips": list(map(trip_record, shift.trips)),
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
        depot, lock = rows[DEPOTS.name][record["depot"],], record.get("lock")
        lock = lock and _build(Lock, lock, starts=tuple(lock["starts"]))
        return _build(Trip, record, depot=depot, stops=tuple(map(stop, record["stops"])), lock=lock)

    def shift(record: Record) -> Shift:
        tanker, breaks = rows[TANKERS.name][record["tanker"],], tuple(Break(**rest) for rest in record["breaks"])
        trips = tuple(map(trip, record["trips"]))
        return _build(Shift, record, tanker=tanker, date=day(record["date"]), trips=trips, breaks=breaks)

    def unserved(record: Record) -> Unserved:
        order, station = rows[ORDERS.name][tuple(record["order"])], rows[STATIONS.name][record["station"],]
        return _build(
            Unserved,
            record,
            order=order,
            station=station,
            cause=Cause(record["cause"]),
            reason=_message(record["reason"]),
        )

    def violation(record: Record) -> Violation:
        date, key = record["date"] and day(record["date"]), record["order"] and tuple(record["order"])
        return _build(
            Violation,
            record,
            breach=Breach(record["breach"]),
            date=date,
            order=key,
            message=_message(record["message"]),
        )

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
        locks=_locks(document["holds"]) if "holds" in document else Locks(),
        fleet=tuple(rows[TANKERS.name].values()) if document.get("is_complete") else (),
        orders=tuple(rows[ORDERS.name].values()) if document.get("is_complete") else (),
    )
    return plan, tuple(Sample(*sample) for sample in document["samples"])


def _build(kind: Callable[..., T], record: Record, **resolved: object) -> T:
    return kind(**record | resolved)
