"""Opens a database for the window, and writes what the window holds to another."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from app.jobs import planning
from domain.history import span_round
from domain.problem import Tables
from persistence.database import files
from persistence.database.store import Overwrite, PlanEntry, Store, StoredPlan
from persistence.faults import Refusal, refusal
from persistence.files import Tick, replacing

CHECKED_AT_ONCE = 16 * 2**20  # bytes; a larger file is checked once the window shows it
READ_AT_ONCE = 3000  # order lines


@dataclass(frozen=True)
class Contents:
    store: Store
    tables: Tables
    plans: list[PlanEntry]

    @classmethod
    def of(cls, database: Path) -> "Contents":
        store = Store(database)
        if database.stat().st_size <= CHECKED_AT_ONCE:
            store.check()
        plans, (lines, released) = store.plans(), store.calendar()
        days = planning.likely_days(lines, released, plans)
        return cls(store, store.load(span_round(days) if sum(lines.values()) > READ_AT_ONCE else None), plans)


@dataclass(frozen=True)
class Work:
    """What the window holds, saved or not."""

    database: Path
    tables: Tables
    plans: Sequence[StoredPlan]
    removed: Sequence[StoredPlan]

    def save_as(self, target: Path, tick: Tick) -> bool:
        """With the rest of its database. False if that cannot be read, so that the work is all there is."""
        if target.exists():
            raise refusal("This file exists already, and a database never replaces one. Choose another name.", target)
        with replacing(target) as scratch:
            is_whole = self._copy_to(scratch, tick)
            try:
                store = Store(scratch, is_backed_up=False)
                known = {entry.number for entry in store.plans()} | {plan.number for plan in self.plans}
                releases = {day: each for day, each in self.tables.progress.releases.items() if each.plan in known}
                tables = replace(self.tables, progress=replace(self.tables.progress, releases=releases))
                plans = sorted(self.plans, key=lambda plan: plan.number is None)  # a new one takes no other's number
                store.commit(store.load(tables.span), tables, plans, self.removed, Overwrite.EVERYTHING)
            except Refusal as error:
                raise refusal(error.faults[0].text, target) from error
        return is_whole

    def _copy_to(self, scratch: Path, tick: Tick) -> bool:
        try:
            files.check(self.database, lambda share: tick(0.3 * share))
        except Refusal:
            return False
        if not files.is_marked_ours(self.database):
            return False
        files.copy(self.database, scratch, lambda share: tick(0.3 + 0.6 * share))
        try:
            copy = Store(scratch, is_backed_up=False)
            copy.load(self.tables.span)
            copy.plans()
        except Refusal:  # a value is damaged, or a newer version has upgraded it
            scratch.write_bytes(b"")
            return False
        return True
