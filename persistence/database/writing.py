"""Writes what differs between two states of the office's tables, within a session that the caller owns."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from sqlalchemy import Connection, bindparam, delete, insert, select, update
from sqlalchemy.orm import Session

from domain.model import Carried, Distances, LineId, Release, Tables
from persistence.database import models
from persistence.database.reading import key_conditions, load_rows
from persistence.tables.columns import CREWS, KEYED, LISTS, SETTINGS
from persistence.tables.table import Table

_LINE = "number", "product", "date"
_SHIFT = "tanker", "date", "crew"


def write_changes(session: Session, before: Tables, after: Tables) -> None:
    def write(model: type[models.Base], names: Sequence[str], old: Any, new: Any, values: Callable[[Any], Any]) -> None:
        changes = {key: values(new[key]) if key in new else None for key in differing(old, new)}
        _write_rows(session, model, names, {key if len(names) > 1 else (key,): row for key, row in changes.items()})

    lists = [(table, models.model_of(table), *changed_rows(table, before, after)) for table in KEYED]
    # A row is added before those that refer to it, and deleted after them.
    for table, model, _, new in lists:
        _write_rows(session, model, table.key, {key: table.to_record(row) for key, row in new.items()})
    _write_drivers_whole(session, before, after)
    for table in (table for table in LISTS if table.is_grouped):
        _write_groups(session.connection(), table, changed_groups(table, before, after)[1])
    for table, model, old, new in reversed(lists):
        _write_rows(session, model, table.key, dict.fromkeys(old.keys() - new.keys()))
    settings = SETTINGS.to_record(before.settings), SETTINGS.to_record(after.settings)
    write(models.SettingRow, ["name"], *settings, _text_values)
    write(models.NoteRow, ["name"], before.remembered, after.remembered, _text_values)
    write(models.ReleaseRow, ["day"], before.progress.releases, after.progress.releases, lambda r: {"plan": r.plan})
    for day in differing(before.progress.releases, after.progress.releases):
        _write_release(session.connection(), day, after.progress.releases.get(day))
    write(models.DroppedOrderRow, _LINE, before.progress.dropped, after.progress.dropped, lambda n: {"litres": n})
    write(models.OdometerRow, _SHIFT, before.progress.odometers, after.progress.odometers, lambda km: {"km": km})
    write(models.CarriedOrderRow, _LINE, before.progress.carried, after.progress.carried, _carried_values)
    if before.distances is not after.distances:
        _write_distances(session, after.distances)


def _write_drivers_whole(session: Session, before: Tables, after: Tables) -> None:
    """Where a driver's rows on a tanker change, none that another program wrote may stay beside them."""
    if changed := {key[:2] for rows in changed_rows(CREWS, before, after) for key in rows}:
        rows = dict.fromkeys(map(CREWS.key_of, load_rows(session, CREWS)))
        rows |= {CREWS.key_of(crew): CREWS.to_record(crew) for crew in after.crews}
        _write_rows(session, models.CrewRow, CREWS.key, {key: row for key, row in rows.items() if key[:2] in changed})


def differing(before: Mapping[Any, Any], after: Mapping[Any, Any]) -> list[Any]:
    keys = {} if before is after else {**before, **after}
    return [key for key in keys if before.get(key) is not after.get(key) and before.get(key) != after.get(key)]


def changed_rows(table: Table, before: Tables, after: Tables) -> tuple[dict[Any, Any], dict[Any, Any]]:
    """By key: those that are replaced or removed, and those that are new."""
    old, new = getattr(before, table.field), getattr(after, table.field)
    if old is new:
        return {}, {}
    same = set(map(id, old)) & set(map(id, new))
    gone, come = ({table.key_of(row): row for row in rows if id(row) not in same} for rows in (old, new))
    for key in [key for key in gone.keys() & come.keys() if gone[key] == come[key]]:
        del gone[key], come[key]
    return gone, come


def changed_groups(table: Table, before: Tables, after: Tables) -> tuple[dict[Any, list[Any]], dict[Any, list[Any]]]:
    """For a table whose rows share keys: all the old and all the new rows of each key under which any differ."""
    old, new = getattr(before, table.field), getattr(after, table.field)
    if old is new:
        return {}, {}
    same = set(map(id, old)) & set(map(id, new))
    keys = dict.fromkeys(table.key_of(row) for rows in (new, old) for row in rows if id(row) not in same)
    firsts, first = {key[0] for key in keys}, table.key[0]  # a key takes a while to make, and a year has 50,000
    was, now = (table.grouped(row for row in rows if getattr(row, first) in firsts) for rows in (old, new))
    changed = [key for key in keys if was[key] != now[key]]
    return {key: was[key] for key in changed}, {key: now[key] for key in changed}


def _write_groups(connection: Connection, table: Table, groups: Mapping[Any, Sequence[Any]]) -> None:
    """Each key gets these rows in place of its stored ones, whose places they take."""
    model, ids = models.model_of(table), defaultdict(set)
    query = select(model.id, *(getattr(model, name) for name in table.key))
    for condition in group_conditions(table, groups):
        for found in connection.execute(query.where(condition)):
            ids[tuple(value or "" for value in found[1:])].add(found.id)
    records = []
    for key, rows in groups.items():
        free = iter(sorted(ids[key]))
        records += [table.to_record(row) | {"id": next(free, None)} for row in rows]
    if gone := [{"row": each} for key in groups for each in ids[key]]:
        connection.execute(delete(model).where(model.id == bindparam("row")), gone)
    if kept := [record for record in records if record["id"]]:
        connection.execute(insert(model), kept)
    if added := [{name: record[name] for name in table.fields} for record in records if not record["id"]]:
        connection.execute(insert(model), added)


def group_conditions(table: Table, keys: Collection[Any]) -> Iterator[Any]:
    """By the date that ends each key, since its other parts may be blank."""
    return key_conditions(models.model_of(table), table.key[-1:], sorted({key[-1:] for key in keys}))


def _write_rows(session: Session, model: type[models.Base], names: Sequence[str], changes: Mapping[Any, Any]) -> None:
    """Gives the row with each key these values, or for None deletes it. `names` are the key's attributes."""
    if model.is_bulk:
        return _write_in_bulk(session.connection(), model, names, changes)
    queries = (select(model).where(condition) for condition in key_conditions(model, names, changes))
    rows = {tuple(getattr(row, name) for name in names): row for query in queries for row in session.scalars(query)}
    for key, values in changes.items():
        if key in rows and values:
            for name, value in values.items():
                setattr(rows[key], name, value)
        elif key in rows:
            session.delete(rows[key])
        elif values:
            session.add(model(**dict(zip(names, key, strict=True)) | values))
    session.flush()


def _write_in_bulk(connection: Connection, model: Any, names: Sequence[str], changes: Mapping[Any, Any]) -> None:
    query = select(model.id, *(getattr(model, name) for name in names))
    ids = {
        row[1:]: row.id
        for each in key_conditions(model, names, changes)
        for row in connection.execute(query.where(each))
    }
    if added := [values for key, values in changes.items() if values and key not in ids]:
        connection.execute(insert(model), added)
    if changed := [values | {"row": ids[key]} for key, values in changes.items() if values and key in ids]:
        connection.execute(update(model).where(model.id == bindparam("row")), changed)
    if deleted := [{"row": ids[key]} for key, values in changes.items() if not values and key in ids]:
        connection.execute(delete(model).where(model.id == bindparam("row")), deleted)


def _text_values(value: object) -> dict[str, object]:
    return {"value": str(value)}


def _write_release(connection: Connection, day: dt.date, release: Release | None) -> None:
    def record(line: LineId, **values: object) -> dict[str, object]:
        return {"day": day, **dict(zip(_LINE, line, strict=True)), **values}

    orders = [record(line, litres=litres) for line, litres in release.litres.items()] if release else []
    stops = [
        record(line, tanker=s.shift_id.tanker, crew=s.shift_id.crew, trip=s.trip, start=s.start, litres=s.litres)
        for line, own in (release.stops.items() if release else ())
        for s in own
    ]
    model: Any
    for model, records in (models.ReleasedOrderRow, orders), (models.ReleasedStopRow, stops):
        connection.execute(delete(model).where(model.day == day))
        if records:
            connection.execute(insert(model), records)


def _carried_values(to: Carried) -> dict[str, object]:
    return {"new_number": to.number, "new_date": to.date, "litres": to.litres}


def _write_distances(session: Session, distances: Distances) -> None:
    pairs = distances.pairs[np.argsort(distances.pairs["origin"], kind="stable")]
    edges = np.searchsorted(pairs["origin"], np.arange(len(distances.codes) + 1))
    records = [
        {"number": number, "place": code, "pairs": pairs[edges[number] : edges[number + 1]].tobytes()}
        for number, code in enumerate(distances.codes)
    ]
    session.execute(delete(models.DistanceRow))
    if records:
        session.connection().execute(insert(models.DistanceRow), records)
