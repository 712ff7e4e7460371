"""Tables and plans in and out of the database. Each method is one transaction."""

import datetime as dt
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, fields, replace
from enum import Enum, auto
from itertools import starmap
from typing import Any

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session
from sqlalchemy.orm.attributes import set_committed_value
from sqlalchemy.orm.exc import StaleDataError

from domain.errors import UserError
from domain.lifecycle.date_window import history_for
from domain.messages import msg, some
from domain.model import DateRange, Objective, Plan, Sample, Tables
from persistence.database import history, reading
from persistence.database.conflicts import broken_together, conflicts, has_broken_lists
from persistence.database.connection import open_database
from persistence.database.errors import Conflict, Damaged, InvalidStoredValue, parsed
from persistence.database.location import Location
from persistence.database.models import OrderRow, PlanDocumentRow, PlanRow, ReleaseRow
from persistence.database.plan_document import from_document, to_document
from persistence.database.writing import write_changes
from persistence.files import Tick, no_tick
from persistence.tables.columns import HISTORY, ORDERS, READINGS
from persistence.tables.history import ALL_DAYS, HistoryChange, with_rows_added
from persistence.tables.table import Table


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
    def __init__(self, location: Location, is_backed_up: bool = True) -> None:
        """Opens the database, and creates it if need be."""
        self.location = location
        self._database = open_database(location, is_backed_up)
        self.user = self._database.user  # the server's role, or for a file the system's user
        self.is_read_only = self._database.is_read_only

    def wait_for_change(self, seconds: float) -> None:
        """Returns sooner if there may be one, and never raises. Compare the version afterwards, in any case."""
        self._database.wait_for_change(seconds)

    def close(self) -> None:
        """From any thread. Whatever is waiting for a server then raises Offline, as does any later use."""
        self._database.close()

    def load(self, span: DateRange | None = None) -> Tables:
        """Without the readings and sales."""
        with self._database.session(writing=False) as session:
            return reading.load_tables(session, span)

    def load_all(self) -> Tables:
        stock = self.load_stock(ALL_DAYS)
        return replace(self.load(), readings=tuple(stock.readings), sales=tuple(stock.sales))

    def with_stock(self, tables: Tables, days: DateRange | None = None) -> Tables:
        """With the readings and sales that planning these days needs, or the days that follow the last reading.

        Rows that `tables` has, as from a file, stand. Commit `tables`, and not what this returns.
        """
        if days is None:
            known = filter(None, (self.last_day(READINGS), *(each.date for each in tables.readings)))
            days = max(known, default=dt.date.today()), dt.date.max
        return with_rows_added(tables, self.load_stock(history_for(days)))

    def load_stock(
        self, days: DateRange, only: Sequence[Table] = HISTORY, pairs: Collection[history.StationProduct] | None = None
    ) -> Tables:
        """Just the readings and sales of these days, and perhaps only of some stations' products."""
        with self._database.session(writing=False) as session:
            lists: dict[str, Any] = {table.field: history.load(session, table, days, pairs) for table in only}
            return Tables(**lists)

    def last_day(self, table: Table) -> dt.date | None:
        """That has readings, or sales."""
        with self._database.session(writing=False) as session:
            return history.last_day(session, table)

    def load_history(self) -> Tables:
        """Just the orders and what became of them, of all days."""
        with self._database.session(writing=False) as session:
            progress = reading.load_progress(session, None)
            return Tables(orders=reading.load_rows(session, ORDERS), progress=progress, deliveries=progress.deliveries)

    def calendar(self) -> tuple[dict[dt.date, int], set[dt.date]]:
        """The number of order lines on each day, and the days that have a released plan."""
        with self._database.session(writing=False) as session:
            counts = session.execute(select(OrderRow.date, func.count()).group_by(OrderRow.date))
            return dict(counts.all()), set(session.scalars(select(ReleaseRow.day)))

    def check(self, tick: Tick = no_tick) -> None:
        self._database.check(tick)

    def mark_damaged(self) -> Damaged:
        return self._database.mark_damaged()

    def is_changed_elsewhere(self) -> bool:
        return self._database.is_changed_elsewhere()

    def save(self, tables: Tables) -> None:
        """Adds the rows, each in place of a stored one with the same code, and sets the settings."""
        with self._database.session() as session:
            before = Tables(reading.load_settings(session), distances=reading.load_distances(session))
            write_changes(session, before, replace(tables, distances=before.distances.updated_by(tables.distances)))
            history.write(session, HistoryChange.between(before, tables))

    def commit(
        self,
        before: Tables,
        after: Tables,
        plans: Sequence[StoredPlan] = (),
        removed: Collection[StoredPlan] = (),
        overwrite: Overwrite = Overwrite.NOTHING,
        stock: HistoryChange | None = None,
    ) -> list[StoredPlan]:
        """Stores what differs in the tables, and these plans, which come back with their numbers.

        Raises Conflict if another program has changed any of the same things meanwhile. `stock` is for tables that are
        held without their readings and sales.
        """
        stock = stock or HistoryChange.between(before, after)
        with self._database.session() as session:
            stale = [plan.number for plan in (*plans, *removed) if not _advance_version(session, plan, overwrite)]
            if overwrite is Overwrite.NOTHING:
                found = [*(msg("plan {number}", number=n) for n in stale), *conflicts(session, before, after)]
                if found := [*found, *history.conflicts(session, stock)]:
                    raise Conflict(self.location, some(found))
            elif stale:
                what = msg("plan {numbers} (released, so it cannot be overwritten)", numbers=some(stale))
                raise Conflict(self.location, what)
            stored = [_write_plan(session, plan) for plan in plans]
            write_changes(session, before, after)
            history.write(session, stock)
            has_orphans = overwrite is Overwrite.NOTHING and history.has_orphans(session, before, after, stock)
            if has_orphans or has_broken_lists(session, before, after):
                raise Conflict(self.location, msg("rows that these changes refer to"))
            if overwrite is Overwrite.NOTHING and (found := list(broken_together(session, before, after))):
                raise Conflict(self.location, some(found))
            if removed:
                session.execute(delete(PlanRow).where(PlanRow.number.in_(plan.number for plan in removed)))
            return stored

    def plans(self) -> list[PlanEntry]:
        """The newest first."""
        # Not as objects: a year has over 1,000, and they are listed after each edit.
        query = select(*(getattr(PlanRow, each.name) for each in fields(PlanEntry))).order_by(PlanRow.number.desc())
        with self._database.session(writing=False) as session:
            rows: Sequence[Any] = session.connection().execute(query).all()
            entries = ((*row[:4], parsed(Objective, row[4]), *row[5:]) for row in rows)
            return list(starmap(PlanEntry, entries))

    def load_plan(self, number: int) -> StoredPlan:
        with self._database.session(writing=False) as session:
            if (row := session.get(PlanRow, number)) is None:
                raise UserError(msg("Plan {number} has been deleted. Choose another.", number=number), self.location)
            if row.document is None:
                raise InvalidStoredValue("a plan without its document")
            plan, samples = from_document(row.document.text)
            return StoredPlan(number, plan, samples, row.method, row.based_on, row.was_released, row.made, row.version)


def _advance_version(session: Session, plan: StoredPlan, overwrite: Overwrite) -> bool:
    """False if another program has stored the plan since we read it, and that may not be overwritten."""
    if plan.number is None or (row := session.get(PlanRow, plan.number)) is None:
        return True
    try:
        with session.begin_nested():  # so that the session can go on to find the other conflicts
            version = 1 + max(row.version, plan.version)
            if overwrite is Overwrite.NOTHING or (overwrite is Overwrite.UNRELEASED and row.was_released):
                set_committed_value(row, "version", plan.version)  # the UPDATE must find the version that we read
            row.version = version
    except StaleDataError:
        return False
    return True


def _write_plan(session: Session, stored: StoredPlan) -> StoredPlan:
    plan = stored.plan
    wanted = PlanRow(
        number=stored.number,
        made=stored.made,
        first_day=plan.first_day,
        last_day=plan.last_day,
        objective=plan.settings.objective.value,
        method=stored.method,
        km=plan.totals.km,
        cost=plan.totals.cost,
        unserved=len(plan.unserved),
        trips=plan.totals.trips,
        tankers=plan.totals.tankers,
        broken=len(plan.violations),
        based_on=stored.based_on,
        was_released=stored.was_released,
        document=PlanDocumentRow(plan=stored.number, text=to_document(plan, stored.samples)),
    )
    row = session.merge(wanted)
    if row in session.new:  # or deleted and brought back
        row.version = stored.version + 1
    session.flush()
    return replace(stored, number=row.number, version=row.version)
