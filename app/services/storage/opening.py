"""Opens a database for the window, and writes what the window holds to another."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from app.services.plans import planning
from domain.errors import UserError
from domain.lifecycle.date_window import completed, window_around
from domain.model import Tables
from persistence.database import sqlite
from persistence.database.copying import copy_database, fill_file, new_file
from persistence.database.location import Location
from persistence.database.store import PlanEntry, Store, StoredPlan
from persistence.files import Tick, part_of
from persistence.tables.columns import DEPOTS, PRODUCTS, STATIONS
from persistence.tables.history import HistoryChange

CHECKED_AT_ONCE = 16 * 2**20  # bytes; a larger file is checked once the window shows it
READ_AT_ONCE = 3000  # order lines


@dataclass(frozen=True)
class Contents:
    store: Store
    tables: Tables
    plans: list[PlanEntry]
    version: int

    @classmethod
    def of(cls, database: Location) -> "Contents":
        store = Store(database)
        if isinstance(database, Path) and database.stat().st_size <= CHECKED_AT_ONCE:
            store.check()
        version = store.version()  # first, so that no later write is missed
        plans, (lines, released) = store.plans(), store.calendar()
        days = planning.likely_days(lines, released, plans)
        span = window_around(days) if sum(lines.values()) > READ_AT_ONCE else None
        return cls(store, store.load(span), plans, version)


@dataclass(frozen=True)
class Snapshot:
    """What the window holds, saved or not."""

    database: Location
    tables: Tables
    plans: Sequence[StoredPlan]
    removed: Sequence[StoredPlan]
    stock: HistoryChange | None = None  # what is unsaved of the readings and sales

    def save_as(self, target: Location, tick: Tick) -> bool:
        """With the rest of its database. False if that cannot be read, so that the work is all there is."""
        if not isinstance(target, Path):
            with tempfile.TemporaryDirectory() as folder:  # so that the server gets all of it in one transaction
                is_whole = self.save_as(file := Path(folder, "copy.db"), part_of(tick, 0, 0.4))
                copy_database(file, target, part_of(tick, 0.4, 1))
            return is_whole
        with new_file(target) as scratch:
            stored = self._copy_to(scratch, tick)
            try:
                store = Store(scratch, is_backed_up=False)
                tables = _with_other_days(self.tables, stored) if stored else self.tables
                known = {entry.number for entry in store.plans()} | {plan.number for plan in self.plans}
                known -= {plan.number for plan in self.removed}
                releases = {day: each for day, each in tables.progress.releases.items() if each.plan in known}
                tables = replace(tables, progress=replace(tables.progress, releases=releases))
                plans = sorted(self.plans, key=lambda plan: plan.number is None)  # a new one takes no other's number
                store.commit(stored or Tables(), tables, plans, self.removed, self.stock, is_copy=True)
            except UserError as error:
                raise UserError(error.faults[0].message, target) from error
        return stored is not None

    def _copy_to(self, scratch: Path, tick: Tick) -> Tables | None:
        """Returns what the copy holds."""
        if isinstance(self.database, Path):
            try:
                sqlite.check(self.database, part_of(tick, 0, 0.3))
            except UserError:
                return None
            sqlite.copy(self.database, scratch, part_of(tick, 0.3, 0.7))
        try:
            if not isinstance(self.database, Path):
                fill_file(self.database, scratch, part_of(tick, 0, 0.7))
            copy = Store(scratch, is_backed_up=False)
            copy.plans()
            return copy.load()
        except UserError:  # a value is damaged, a newer version has upgraded it, or the server is away
            scratch.write_bytes(b"")
            return None


def _with_other_days(tables: Tables, stored: Tables) -> Tables:
    """And with what their orders name, which someone else may have added or renamed."""
    if tables.span is None:
        return tables
    others = [order for order in stored.orders if not tables.span[0] <= order.date <= tables.span[1]]
    for table, field in (STATIONS, "station"), (DEPOTS, "depot"), (PRODUCTS, "product"):
        own = getattr(tables, table.field)
        missing = {(getattr(order, field),) for order in others} - set(map(table.key_of, own))
        added = (row for row in getattr(stored, table.field) if table.key_of(row) in missing)
        tables = tables.with_rows(table.field, (*own, *added))
    return completed(tables, stored)
