"""Writes changes to the office's tables, within a session that the caller owns.

Each statement is a round trip to a server, so rows are written by their keys, without being read first.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import astuple
from typing import Any

import numpy as np
from sqlalchemy import Connection, bindparam, delete, insert, select, text
from sqlalchemy.orm import Session

from domain.model import Distances, LineId, Stamp, Tables
from persistence.database import models
from persistence.database.queries.reading import among
from persistence.merging.parts import (
    CARRIED,
    DELIVERY_ROWS,
    DROPPED,
    NOTES,
    ODOMETERS,
    RELEASES,
    ROWS,
    SETTING,
    ListPart,
    PartChanges,
    TablesPart,
    Things,
)
from persistence.tables.columns import CREWS, SETTINGS

_LINE = "number", "product", "date"
_CARRIED = "new_number", "new_date", "litres"
_SHIFT = "tanker", "date", "crew"
_TANKERS = ROWS["Tankers"]
_Stamper = Callable[[Any], Stamp]
"""For a key of `Progress.stamps`."""


def write_changes(session: Session, stored: Tables, wanted: Tables, changes: PartChanges, stamp_of: _Stamper) -> None:
    """`stored` is as the database has it, wherever there is a change."""
    connection = session.connection()

    def write(part: TablesPart, model: Any, names: Sequence[str], values: Callable[[Any], dict[str, Any]]) -> None:
        things = {key if len(names) > 1 else (key,): thing for key, thing in changes[part].items()}
        new = (dict(zip(names, k, strict=True)) | values(thing) for k, thing in things.items() if thing is not None)
        put(connection, model, names, list(new))
        remove(connection, model, names, [key for key, thing in things.items() if thing is None])

    # A row is added before those that refer to it, and deleted after them.
    for part in (part for part in ROWS.values() if changes[part]):
        if part.is_grouped:
            _write_groups(connection, part, part.rows(wanted, changes[part]), changes[part].old, stamp_of)
        else:
            records = [part.table.to_record(rows[0]) for rows in changes[part].values() if rows]
            put(connection, models.model_of(part.table), part.key, records)
    _write_compartments(connection, changes[_TANKERS].old, changes[_TANKERS])
    for part in (part for part in reversed(ROWS.values()) if not part.is_grouped):
        remove(connection, models.model_of(part.table), part.key, [k for k, rows in changes[part].items() if not rows])
    settings = SETTINGS.to_record(wanted.settings)
    put(connection, models.SettingRow, ["name"], [{"name": k, "value": str(settings[k])} for k in changes[SETTING]])
    write(NOTES, models.NoteRow, ["name"], lambda note: {"value": note})
    _write_releases(connection, changes[RELEASES].old, changes[RELEASES], stamp_of)
    write(DROPPED, models.DroppedOrderRow, _LINE, lambda litres: {"litres": litres})
    write(ODOMETERS, models.OdometerRow, _SHIFT, lambda km: {"km": km})
    write(CARRIED, models.CarriedOrderRow, _LINE, lambda to: dict(zip(_CARRIED, astuple(to), strict=True)))
    if stored.distances is not wanted.distances:
        _write_distances(connection, stored.distances, wanted.distances)


def put(connection: Connection, model: Any, key: Sequence[str], records: Sequence[Mapping[str, Any]]) -> None:
    """Each takes the place of a stored row with its key. Both databases word that alike, though SQLAlchemy does not."""
    if records:
        columns = [column for column in model.__table__.columns if column.name in records[0]]
        names = [f'"{column.name}"' for column in columns]
        statement = text(
            f"INSERT INTO {model.__tablename__} ({', '.join(names)}) "
            f"VALUES ({', '.join(f':{column.name}' for column in columns)}) ON CONFLICT ({', '.join(key)}) "
            f"DO UPDATE SET {', '.join(f'{n} = excluded.{n}' for n in names if n[1:-1] not in key)}"
        )
        connection.execute(statement.bindparams(*(bindparam(c.name, type_=c.type) for c in columns)), records)


def remove(connection: Connection, model: Any, key: Sequence[str], values: Sequence[Sequence[Any]]) -> None:
    if values:
        statement = delete(model).where(*(model.__table__.c[name] == bindparam(name) for name in key))
        connection.execute(statement, [dict(zip(key, each, strict=True)) for each in values])


def _add(connection: Connection, model: Any, records: Sequence[Mapping[str, Any]]) -> None:
    if records:
        connection.execute(insert(model), records)


def _write_compartments(connection: Connection, old: Things, new: Things) -> None:
    sizes = {key: rows[0].compartments for key, rows in new.items() if rows}
    sizes = {key: own for key, own in sizes.items() if not old[key] or old[key][0].compartments != own}
    remove(connection, models.CompartmentRow, ["tanker"], [key for key in sizes if old[key]])
    records = [{"tanker": k[0], "number": n, "litres": size} for k in sizes for n, size in enumerate(sizes[k], 1)]
    _add(connection, models.CompartmentRow, records)


def _write_groups(
    connection: Connection, part: ListPart, rows: Sequence[Any], stored: Things, stamp_of: _Stamper
) -> None:
    """The rows take the places of the stored ones."""
    model: Any = models.model_of(part.table)
    # By the field that ends each key, since the others may be blank.
    conditions = among(getattr(model, part.key[-1]), {key[-1] for key, own in stored.items() if own})
    old = defaultdict(list)
    for found in (row for each in conditions for row in connection.execute(select(model).where(each))):
        if (key := tuple(getattr(found, name) or "" for name in part.key)) in stored:
            old[key].append(found)
    records = list(map(part.table.to_record, rows))
    if part is DELIVERY_ROWS:
        _stamp_deliveries(records, [row for own in old.values() for row in own], map(stamp_of, rows))
    free = {key: sorted(row.id for row in own) for key, own in old.items()}
    if part.table is CREWS:  # whose rows may exchange their days, which must differ at every moment
        remove(connection, model, ["id"], [(each,) for own in free.values() for each in own])
    for row, record in zip(rows, records, strict=True):
        if own := free.get(part.key_of(row)):
            record["id"] = own.pop(0)
    remove(connection, model, ["id"], [(each,) for own in free.values() for each in own])
    put(connection, model, ["id"], [record for record in records if "id" in record])
    _add(connection, model, [record for record in records if "id" not in record])


def _stamp_deliveries(records: Sequence[dict[str, Any]], old: Sequence[Any], stamps: Iterable[Stamp]) -> None:
    """A row keeps its stamp if it is as it was, or if only one of the codes in it is new."""

    def facts(row: Mapping[str, Any], but: str) -> tuple[Any, ...]:
        return but, *(row[name] for name in DELIVERY_ROWS.table.fields if name != but)

    codes = "", "number", "product", "tanker"
    known = {facts(row._mapping, but): (row.recorded_by, row.recorded_at) for row in old for but in codes}
    for record, stamp in zip(records, stamps, strict=True):
        found = (known[each] for but in codes if (each := facts(record, but)) in known)
        record["recorded_by"], record["recorded_at"] = next(found, stamp)


def _write_releases(connection: Connection, old: Things, new: Things, stamp_of: _Stamper) -> None:
    def record(day: Any, line: LineId, **values: object) -> dict[str, object]:
        return {"day": day, **dict(zip(_LINE, line, strict=True)), **values}

    releases = {day: release for day, release in new.items() if release}
    renamed = [day for day in releases if old[day] and old[day].plan == releases[day].plan]  # they keep their stamps
    for model in models.ReleasedOrderRow, models.ReleasedStopRow:
        remove(connection, model, ["day"], [(day,) for day in renamed])
    remove(connection, models.ReleaseRow, ["day"], [(day,) for day in new if old[day] and day not in renamed])
    added = ((day, release.plan) for day, release in releases.items() if day not in renamed)
    names = "day", "plan", "released_by", "released_at"
    _add(connection, models.ReleaseRow, [dict(zip(names, (*key, *stamp_of(key)), strict=True)) for key in added])
    orders = [record(day, line, litres=n) for day, release in releases.items() for line, n in release.litres.items()]
    _add(connection, models.ReleasedOrderRow, orders)
    stops = [
        record(day, line, tanker=s.shift_id.tanker, crew=s.shift_id.crew, trip=s.trip, start=s.start, litres=s.litres)
        for day, release in releases.items()
        for line, own in release.stops.items()
        for s in own
    ]
    _add(connection, models.ReleasedStopRow, stops)


def _write_distances(connection: Connection, stored: Distances, wanted: Distances) -> None:
    """Only the places whose pairs change, unless they are numbered afresh."""

    def packed(distances: Distances) -> list[dict[str, Any]]:
        pairs = distances.pairs[np.argsort(distances.pairs["origin"], kind="stable")]
        edges = np.searchsorted(pairs["origin"], np.arange(len(distances.codes) + 1))
        return [
            {"number": number, "place": code, "pairs": pairs[edges[number] : edges[number + 1]].tobytes()}
            for number, code in enumerate(distances.codes)
        ]

    is_extended = bool(stored.codes) and wanted.codes[: len(stored.codes)] == stored.codes
    if not is_extended:
        connection.execute(delete(models.DistanceRow))
    old = dict(enumerate(packed(stored))) if is_extended else {}
    put(connection, models.DistanceRow, ["number"], [new for n, new in enumerate(packed(wanted)) if new != old.get(n)])
