"""Writes what differs between two states of the office's tables, within a session that the caller owns."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from sqlalchemy import Connection, bindparam, delete, insert, select, update
from sqlalchemy.orm import Session

from domain.model import Carried, Distances, Release, Tables
from persistence.database import models
from persistence.database.reading import key_conditions, load_rows
from persistence.tables.columns import CREWS, LISTS, SETTINGS
from persistence.tables.table import Table

_LINE = "number", "product", "date"


def write_changes(session: Session, before: Tables, after: Tables) -> None:
    def write(model: type[models.Base], names: Sequence[str], old: Any, new: Any, values: Callable[[Any], Any]) -> None:
        changes = {key: values(new[key]) if key in new else None for key in differing(old, new)}
        _write_rows(session, model, names, {key if len(names) > 1 else (key,): row for key, row in changes.items()})

    lists = [(table, models.model_of(table), *changed_rows(table, before, after)) for table in LISTS]
    # A row is added before those that refer to it, and deleted after them.
    for table, model, _, new in lists:
        _write_rows(session, model, table.key, {key: table.to_record(row) for key, row in new.items()})
    _write_drivers_whole(session, before, after)
    for table, model, old, new in reversed(lists):
        _write_rows(session, model, table.key, dict.fromkeys(old.keys() - new.keys()))
    settings = SETTINGS.to_record(before.settings), SETTINGS.to_record(after.settings)
    write(models.SettingRow, ["name"], *settings, _text_values)
    write(models.NoteRow, ["name"], before.remembered, after.remembered, _text_values)
    write(models.ReleaseRow, ["day"], before.progress.releases, after.progress.releases, _release_values)
    write(models.OutcomeRow, _LINE, before.progress.outcomes, after.progress.outcomes, lambda s: {"state": s.value})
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


def _release_values(release: Release) -> dict[str, object]:
    orders = [
        models.ReleasedOrderRow(number=number, product=product, date=date, litres=litres)
        for (number, product, date), litres in release.litres.items()
    ]
    return {"plan": release.plan, "orders": orders}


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
