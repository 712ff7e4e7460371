"""Tables and plans in and out of the database. Each method is one transaction."""

import datetime as dt
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, fields, replace
from enum import Enum, auto
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, delete, func, insert, select, update

from domain.errors import UserError
from domain.messages import some
from domain.model.hours import DateRange
from domain.model.plan import Plan, Sample
from domain.model.settings import Objective
from domain.model.tables import Tables
from persistence.database import schema, stored_tables
from persistence.database.conflicts import clashes
from persistence.database.connection import Database
from persistence.database.errors import Clash, Damaged
from persistence.database.plan_document import from_document, to_document
from persistence.files import Tick, no_tick


@dataclass(frozen=True)
class PlanEntry:
    """Enough of a stored plan to pick it from a list, and to set it beside others."""

    number: int
    made: dt.datetime
    first_day: dt.date
    last_day: dt.date
    objective: Objective
    method: str
    km: float
    cost: float
    unserved: int
    trips: int
    tankers: int
    broken: int
    based_on: int | None
    was_released: bool

    def overlaps(self, days: DateRange) -> bool:
        return self.first_day <= days[1] and days[0] <= self.last_day


@dataclass(frozen=True)
class StoredPlan:
    number: int | None  # None while it is not in a database
    plan: Plan
    samples: tuple[Sample, ...]
    method: str = "default"
    based_on: int | None = None  # the released plan that it revises
    was_released: bool = False  # drivers may hold its sheets, so it is never changed again
    made: dt.datetime = field(default_factory=lambda: dt.datetime.now().replace(microsecond=0))
    version: int = 0


class Overwrite(Enum):
    """Of what another program has changed meanwhile."""

    NOTHING = auto()
    UNRELEASED = auto()  # all but released plans, whose sheets drivers may hold
    EVERYTHING = auto()


class Store:
    def __init__(self, path: Path, is_backed_up: bool = True) -> None:
        """Opens the database, and creates it if need be."""
        self.path = path
        self._database = Database(path, is_backed_up)

    def load(self, span: DateRange | None = None) -> Tables:
        with self._reading() as connection:
            return stored_tables.load_tables(connection, span)

    def load_history(self) -> Tables:
        """Just the orders and what became of them, of all days."""
        with self._reading() as connection:
            return stored_tables.load_history(connection)

    def calendar(self) -> tuple[dict[dt.date, int], set[dt.date]]:
        """The number of order lines on each day, and the days that have a released plan."""
        day = schema.orders.c.date
        with self._reading() as connection:
            counts = dict(connection.execute(select(day, func.count()).group_by(day)).all())
            return counts, set(connection.scalars(select(schema.releases.c.day)))

    def check(self, tick: Tick = no_tick) -> None:
        self._database.check(tick)

    def condemn(self) -> Damaged:
        return self._database.condemn()

    def is_changed_elsewhere(self) -> bool:
        return self._database.is_changed_elsewhere()

    def save(self, tables: Tables) -> None:
        """Adds the rows, each in place of a stored one with the same code, and sets the settings."""
        with self._database.transaction() as connection:
            stored_tables.add_tables(connection, tables)

    def commit(
        self,
        before: Tables,
        after: Tables,
        plans: Sequence[StoredPlan] = (),
        removed: Collection[StoredPlan] = (),
        overwrite: Overwrite = Overwrite.NOTHING,
    ) -> list[StoredPlan]:
        """Stores what differs in the tables, and these plans, which come back with their numbers.

        Raises Conflict if another program has changed any of the same things meanwhile.
        """
        with self._database.transaction() as connection:
            overtaken = _overtaken(connection, [*plans, *removed])
            if overwrite is Overwrite.NOTHING:
                found = [*(f"plan {number}" for number, _ in overtaken), *clashes(connection, before, after)]
                if found:
                    raise Clash(some(found))
            elif overwrite is Overwrite.UNRELEASED and (released := [str(n) for n, is_out in overtaken if is_out]):
                raise Clash(f"plan {some(released)} (released, so it cannot be overwritten)")
            stored = [_put_plan(connection, plan) for plan in plans]
            stored_tables.change_tables(connection, before, after)
            if removed:
                connection.execute(delete(schema.plans).where(schema.plans.c.id.in_(each.number for each in removed)))
            return stored

    def add_plan(self, plan: Plan, samples: Sequence[Sample], method: str, based_on: int | None = None) -> int:
        with self._database.transaction() as connection:
            return _put_plan(connection, StoredPlan(None, plan, tuple(samples), method, based_on)).number or 0

    def plans(self) -> list[PlanEntry]:
        """The newest first."""
        c = schema.plans.c
        query = select(c.id, *(c[each.name] for each in fields(PlanEntry)[1:])).order_by(c.id.desc())
        with self._reading() as connection:
            rows: Iterator[Any] = ((*row[:4], Objective(row[4]), *row[5:]) for row in connection.execute(query))
            return [PlanEntry(*row) for row in rows]

    def load_plan(self, number: int) -> StoredPlan:
        query = select(schema.plans.join(schema.plan_documents)).where(schema.plans.c.id == number)
        with self._reading() as connection:
            row = connection.execute(query).first()
            if row is None:
                raise UserError(f"Plan {number} has been deleted. Choose another.", self.path)
            about = row.method, row.based_on, row.was_released, row.made, row.version
            return StoredPlan(number, *from_document(row.document), *about)

    @contextmanager
    def _reading(self) -> Iterator[Connection]:
        try:
            with self._database.transaction(writing=False) as connection:
                yield connection
        except (ValueError, TypeError, LookupError) as error:  # SQLite cannot see damage inside a value
            raise self.condemn() from error


def _overtaken(connection: Connection, plans: Sequence[StoredPlan]) -> list[tuple[int, bool]]:
    """The numbers of those that have been stored anew since we read them, and whether as released."""
    versions, c = {plan.number: plan.version for plan in plans if plan.number is not None}, schema.plans.c
    rows = connection.execute(select(c.id, c.version, c.was_released).where(c.id.in_(versions)))
    return [(number, was_released) for number, version, was_released in rows if version != versions[number]]


def _put_plan(connection: Connection, stored: StoredPlan) -> StoredPlan:
    plan, plans, documents = stored.plan, schema.plans, schema.plan_documents
    version = 1 + max(
        stored.version, connection.scalar(select(plans.c.version).where(plans.c.id == stored.number)) or 0
    )
    record = {
        "made": stored.made,
        "first_day": plan.first_day,
        "last_day": plan.last_day,
        "objective": plan.settings.objective.value,
        "method": stored.method,
        "km": plan.totals.km,
        "cost": plan.totals.cost,
        "unserved": len(plan.unserved),
        "trips": plan.totals.trips,
        "tankers": plan.totals.tankers,
        "broken": len(plan.violations),
        "based_on": stored.based_on,
        "was_released": stored.was_released,
        "version": version,
    }
    number, document = stored.number, to_document(plan, stored.samples)
    if number is not None and connection.execute(update(plans).where(plans.c.id == number), record).rowcount:
        connection.execute(update(documents).where(documents.c.plan == number), {"document": document})
    else:  # new, or deleted and brought back
        record |= {} if number is None else {"id": number}
        number = connection.execute(insert(plans).returning(plans.c.id), record).scalar_one()
        connection.execute(insert(documents), {"plan": number, "document": document})
    return replace(stored, number=number, version=version)
