"""Tables and plans in and out of the database. Each method is one transaction."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from sqlalchemy import Connection, and_, bindparam, delete, insert, select, update

from domain.distances import PAIR, Distances
from domain.model import Objective
from domain.plan import Plan, Sample
from domain.problem import Tables
from persistence.database import schema
from persistence.database.connection import Database
from persistence.database.plan_document import from_document, to_document
from persistence.tables.cells import Compartments
from persistence.tables.columns import LISTS, ORDERS, SETTINGS, TANKERS
from persistence.tables.table import Table


@dataclass(frozen=True)
class PlanEntry:
    """Enough of a stored plan to pick it from a list."""

    number: int
    made: dt.datetime
    first_day: dt.date
    last_day: dt.date
    objective: Objective
    method: str
    km: float
    cost: float
    unserved: int


@dataclass(frozen=True)
class StoredPlan:
    number: int | None  # None while it is not in a database
    plan: Plan
    samples: tuple[Sample, ...]


class Store:
    def __init__(self, path: Path) -> None:
        """Opens the database, and creates it if need be."""
        self.path = path
        self._database = Database(path)

    def load(self) -> Tables:
        with self._database.transaction(writing=False) as connection:
            named = {row.name: row.value for row in connection.execute(select(schema.settings))}
            values = {c.field: _setting(c.kind, named[c.field]) for c in SETTINGS.columns if c.field in named}
            lists: dict[str, Any] = {table.field: _load_rows(connection, table) for table in LISTS}
            return Tables(SETTINGS.from_record(values), distances=_load_distances(connection), **lists)

    def save(self, tables: Tables) -> None:
        """Adds the rows, each in place of a stored one with the same code, and sets the settings."""
        with self._database.transaction() as connection:
            _save_settings(connection, SETTINGS.to_record(tables.settings))
            for table in LISTS:
                _save_rows(connection, table, getattr(tables, table.field))
            if len(tables.distances):
                _save_distances(connection, _load_distances(connection).updated_by(tables.distances))

    def remove(self, table: Table, rows: Sequence[Any]) -> None:
        stored = schema.metadata.tables[table.field]
        with self._database.transaction() as connection:
            connection.execute(delete(stored).where(_matches_key(table)), [_key(table, row) for row in rows])

    def save_objective(self, objective: Objective) -> None:
        with self._database.transaction() as connection:
            _save_settings(connection, {"objective": objective.value})

    def add_plan(self, plan: Plan, samples: Sequence[Sample], method: str) -> int:
        record = {
            "made": dt.datetime.now().replace(microsecond=0),
            "first_day": plan.first_day,
            "last_day": plan.last_day,
            "objective": plan.settings.objective.value,
            "method": method,
            "km": plan.totals.km,
            "cost": plan.totals.cost,
            "unserved": len(plan.unserved),
            "document": to_document(plan, samples),
        }
        with self._database.transaction() as connection:
            return int(connection.execute(insert(schema.plans).returning(schema.plans.c.id), record).scalar_one())

    def update_plan(self, stored: StoredPlan) -> None:
        """For a plan that has gained a bound."""
        with self._database.transaction() as connection:
            document = to_document(stored.plan, stored.samples)
            connection.execute(update(schema.plans).where(schema.plans.c.id == stored.number), {"document": document})

    def plans(self) -> list[PlanEntry]:
        """The newest first."""
        c = schema.plans.c
        query = select(c.id, c.made, c.first_day, c.last_day, c.objective, c.method, c.km, c.cost, c.unserved)
        with self._database.transaction(writing=False) as connection:
            rows = connection.execute(query.order_by(c.id.desc()))
            return [PlanEntry(*row[:4], Objective(row.objective), *row[5:]) for row in rows]

    def load_plan(self, number: int) -> StoredPlan:
        with self._database.transaction(writing=False) as connection:
            query = select(schema.plans.c.document).where(schema.plans.c.id == number)
            return StoredPlan(number, *from_document(connection.execute(query).scalar_one()))


def _setting(kind: Any, text: str) -> Any:
    return text if kind.stored_as_written else float(text)


def _save_settings(connection: Connection, values: Mapping[str, Any]) -> None:
    connection.execute(delete(schema.settings).where(schema.settings.c.name.in_(values)))
    connection.execute(insert(schema.settings), [{"name": name, "value": str(v)} for name, v in values.items()])


def _load_rows(connection: Connection, table: Table) -> tuple[Any, ...]:
    stored = schema.metadata.tables[table.field]
    records = list(map(dict, connection.execute(select(stored).order_by(stored.c.id)).mappings()))
    if table is TANKERS:
        sizes = defaultdict(list)
        for row in connection.execute(select(schema.compartments).order_by(schema.compartments.c.number)):
            sizes[row.tanker].append(row.litres)
        for record in records:
            record["compartments"] = Compartments().store(sizes[record["code"]])
    return tuple(map(table.from_record, records))


def _save_rows(connection: Connection, table: Table, rows: Sequence[Any]) -> None:
    if not rows:
        return
    stored = schema.metadata.tables[table.field]
    known = set(map(tuple, connection.execute(select(*(stored.c[field] for field in table.key)))))
    added, changed = [], []
    for row in rows:
        record = {field: value for field, value in table.to_record(row).items() if field in stored.c}
        if table is ORDERS:
            record["depot"] = record["depot"] or None
        if table.key_of(row) in known:
            changed.append(record | _key(table, row))
        else:
            added.append(record)
    if added:
        connection.execute(insert(stored), added)
    if changed:
        connection.execute(update(stored).where(_matches_key(table)), changed)
    if table is TANKERS:
        parts = schema.compartments
        connection.execute(delete(parts).where(parts.c.tanker == bindparam("code")), [{"code": t.code} for t in rows])
        sizes = ((t.code, number, litres) for t in rows for number, litres in enumerate(t.compartments, 1))
        connection.execute(insert(parts), [{"tanker": t, "number": n, "litres": litres} for t, n, litres in sizes])


def _matches_key(table: Table) -> Any:
    stored = schema.metadata.tables[table.field]
    return and_(*(stored.c[field] == bindparam(f"key_{field}") for field in table.key))


def _key(table: Table, row: Any) -> dict[str, str]:
    return {f"key_{field}": getattr(row, field) for field in table.key}


def _load_distances(connection: Connection) -> Distances:
    rows = connection.execute(select(schema.distances).order_by(schema.distances.c.number)).all()
    return Distances(tuple(row.place for row in rows), np.frombuffer(b"".join(row.pairs for row in rows), PAIR))


def _save_distances(connection: Connection, distances: Distances) -> None:
    pairs = distances.pairs[np.argsort(distances.pairs["origin"], kind="stable")]
    edges = np.searchsorted(pairs["origin"], np.arange(len(distances.codes) + 1))
    records = [
        {"number": number, "place": code, "pairs": pairs[edges[number] : edges[number + 1]].tobytes()}
        for number, code in enumerate(distances.codes)
    ]
    connection.execute(delete(schema.distances))
    connection.execute(insert(schema.distances), records)
