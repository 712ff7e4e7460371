"""Tables and plans in and out of the database. Each method is one transaction."""

import datetime as dt
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from domain.errors import UserError
from domain.lifecycle.date_window import history_for
from domain.messages import msg, some
from domain.model import DateRange, Plan, Tables
from persistence.database.connection import open_database
from persistence.database.errors import REFERRED_TO, Conflict, Damaged
from persistence.database.location import Location
from persistence.database.models import OrderRow, ReleaseRow
from persistence.database.queries import conflicts, history, reading, refreshing, stored_plans, write_log
from persistence.database.queries.stored_plans import PlanEntry, StoredPlan
from persistence.database.queries.writing import write_changes
from persistence.files import Tick, no_tick
from persistence.merging.clash import PLANS, Clash
from persistence.merging.parts import PartChanges, changes_between, with_changes
from persistence.merging.rebasing import rebased
from persistence.tables.columns import HISTORY, READINGS
from persistence.tables.history import ALL_DAYS, HistoryChange, with_rows_added
from persistence.tables.table import Table

__all__ = ["Clash", "PlanEntry", "Store", "StoredPlan", "Update", "rebased"]
_STOCK = tuple(table.field for table in HISTORY)


@dataclass(frozen=True)
class Update:
    """What has been written since some version. The last three leave out what this very `Store` wrote."""

    version: int
    tables: Tables  # as they are stored now
    plans: list[PlanEntry]
    changed_plans: frozenset[int]  # or added, or deleted
    has_stock: bool  # readings or sales have changed
    writes: tuple[write_log.Write, ...] = ()  # newest first

    def author_of_plan(self, number: int) -> str:
        """Who last changed, released or deleted it. Blank if that is not known."""
        return next((write.stamp.who for write in self.writes if write.touches(PLANS, number)), "")

    def attributed(self, clashes: Iterable[Clash]) -> list[Clash]:
        """Those that `rebased` has found in these tables, with who and when."""
        return write_log.attributed(clashes, self.writes)


class _Commit(NamedTuple):
    before: Tables
    after: Tables
    plans: Sequence[StoredPlan]
    removed: Collection[StoredPlan]
    stock: HistoryChange
    is_copy: bool


class Store:
    def __init__(self, location: Location, is_backed_up: bool = True) -> None:
        """Opens the database, and creates it if need be."""
        self.location = location
        self._database = open_database(location, is_backed_up)
        self.user = self._database.user  # the server's role, or for a file the system's user
        self.is_read_only = self._database.is_read_only
        self._own_versions: set[int] = set()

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
            return reading.load_orders(session, None)

    def calendar(self) -> tuple[dict[dt.date, int], set[dt.date]]:
        """The number of order lines on each day, and the days that have a released plan."""
        with self._database.session(writing=False) as session:
            counts = session.execute(select(OrderRow.date, func.count()).group_by(OrderRow.date))
            return dict(counts.all()), set(session.scalars(select(ReleaseRow.day)))

    def check(self, tick: Tick = no_tick) -> None:
        self._database.check(tick)

    def mark_damaged(self) -> Damaged:
        return self._database.mark_damaged()

    def version(self) -> int:
        """Every write makes it another, though not the next number, and a restored backup has an earlier one.

        Ask before loading: `changes_since` then misses nothing, and what it reads twice does no harm.
        """
        with self._database.session(writing=False) as session:
            return write_log.version(session)

    def changes_since(self, version: int, known: Tables) -> Update | None:
        """None if nothing has been written. `known` is as the tables were stored at that version, or at a later one."""
        with self._database.session(writing=False) as session:
            writes = write_log.latest(session, since=version)
            if (now := writes[0].version if writes else write_log.version(session)) == version:
                return None
            entries, is_logged = stored_plans.entries(session), bool(writes) and writes[-1].version == version
            writes = [write for write in writes if write.version != version and write.touched]
            others = [write for write in writes if write.version not in self._own_versions]
            touched = write_log.touched_by(writes) if is_logged else refreshing.EVERYTHING
            by_others = write_log.touched_by(others) if is_logged else dict.fromkeys((PLANS, *_STOCK))
            numbers = by_others.get(PLANS, ())
            return Update(
                now,
                refreshing.refreshed_in_span(session, known, touched),
                entries,
                frozenset((e.number for e in entries) if numbers is None else (int(n) for (n,) in numbers)),
                any(name in by_others for name in _STOCK),
                tuple(others),
            )

    def save(self, tables: Tables) -> None:
        """Adds the rows, each in place of a stored one with the same code, and sets the settings."""
        with self._database.session() as session:
            entry, blank = write_log.LogEntry(session, self.user), Tables(reading.load_settings(session))
            changes, stock = changes_between(blank, tables), HistoryChange.between(blank, tables)
            stored = conflicts.as_stored(session, blank, tables, changes)
            wanted = with_changes(stored, changes, tables)
            wanted = replace(wanted, distances=stored.distances.updated_by(tables.distances))
            changes = changes_between(stored, wanted)
            write_changes(session, stored, wanted, changes, lambda key: tables.progress.stamps.get(key, entry.stamp))
            history.write(session, stock)
            entry.add(conflicts.touched(stored, wanted, changes) | history.touched(stock), [])
        self._own_versions.add(entry.version)

    def commit(
        self,
        before: Tables,
        after: Tables,
        plans: Sequence[StoredPlan] = (),
        removed: Collection[StoredPlan] = (),
        stock: HistoryChange | None = None,
        token: str | None = None,
        is_copy: bool = False,
    ) -> list[StoredPlan]:
        """Stores what differs in the tables, and these plans, which come back with their numbers.

        Raises Conflict if another program has changed any of the same things meanwhile. `stock` is for tables that are
        held without their readings and sales. A commit that repeats a `token` writes nothing, and returns the same.
        A database that `is_copy` has no other users, so whatever it holds is overwritten.
        """
        if not (len(before.distances) or len(after.distances)) and after.distances is not before.distances:
            after = replace(after, distances=before.distances)
        commit = _Commit(before, after, plans, removed, stock or HistoryChange.between(before, after), is_copy)
        changes = changes_between(before, after)  # while no one waits for our lock
        with self._database.session() as session:
            entry = write_log.LogEntry(session, self.user, token)
            numbers = self._write(session, entry, commit, changes) if entry.result is None else entry.result
        self._own_versions.add(entry.version)
        return [replace(plan, number=n, version=version) for plan, (n, version) in zip(plans, numbers, strict=True)]

    def _write(self, session: Session, entry: write_log.LogEntry, commit: _Commit, changes: PartChanges) -> list[Any]:
        """Returns each plan's number and version."""
        before, after, plans, removed, stock, is_copy = commit

        def refuse(clashes: Iterable[Clash]) -> None:
            if found := list(clashes):
                found = write_log.attributed(found, write_log.latest(session))
                raise Conflict(self.location, some(dict.fromkeys(clash.what for clash in found)), found)

        def load(number: int) -> Plan:
            return (next((each for each in plans if each.number == number), None) or self._plan(session, number)).plan

        stored = conflicts.as_stored(session, before, after, changes)
        wanted, clashes = rebased(before, after, stored, is_mine=is_copy)
        rows = stored_plans.rows_of(session, [*plans, *removed])
        of_plans = () if is_copy else stored_plans.clashes(rows, plans, removed)
        refuse([*of_plans, *clashes, *(() if is_copy else history.conflicts(session, stock))])
        if stored is not before:
            changes = changes_between(stored, wanted)
        numbers = [stored_plans.write(session, plan, rows) for plan in plans]
        if not (is_copy and stored is before):  # a copy takes the work as it is
            refuse(conflicts.doubled(stored, wanted, changes, cache(load)))
        stamps = after.progress.stamps if is_copy else {}
        write_changes(session, stored, wanted, changes, lambda key: stamps.get(key, entry.stamp))
        history.write(session, stock)
        if not is_copy and history.has_orphans(session, before, after, stock):
            raise Conflict(self.location, REFERRED_TO)
        stored_plans.remove(session, removed)
        touched = conflicts.touched(stored, wanted, changes) | history.touched(stock)
        if own := {*(number for number, _ in numbers), *(plan.number for plan in removed if plan.number)}:
            touched[PLANS] = own
        entry.add(touched, numbers)
        return numbers

    def plans(self) -> list[PlanEntry]:
        """The newest first."""
        with self._database.session(writing=False) as session:
            return stored_plans.entries(session)

    def load_plan(self, number: int) -> StoredPlan:
        with self._database.session(writing=False) as session:
            return self._plan(session, number)

    def _plan(self, session: Session, number: int) -> StoredPlan:
        if (found := stored_plans.load(session, number)) is None:
            raise UserError(msg("Plan {number} has been deleted. Choose another.", number=number), self.location)
        return found
