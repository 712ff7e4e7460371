"""What the window does with a write that was refused because someone else had changed the same things."""

from collections.abc import Collection
from dataclasses import dataclass

from domain.lifecycle.differences import changed_shifts
from domain.messages import msg
from domain.model import Tables
from persistence.database.errors import Conflict
from persistence.database.store import Store, StoredPlan
from persistence.merging.clash import Clash
from persistence.merging.parts import RELEASES
from persistence.tables.columns import HISTORY
from persistence.tables.history import HistoryChange

NOT_RELEASED = msg("Your release or withdrawal has not happened. Look at the plans as they are now, and try again.")


@dataclass(frozen=True)
class Refusal:
    """With the other side of what the tables do not hold."""

    conflict: Conflict
    count: int  # of refusals in a row
    plans: dict[int, StoredPlan | None]  # as they are now stored
    stock: HistoryChange  # of the readings and sales in dispute: from theirs to ours

    @classmethod
    def read(cls, store: Store, conflict: Conflict, count: int, ours: HistoryChange) -> "Refusal":
        disputed, parts = HistoryChange(), {clash.part for clash in conflict.clashes}
        numbers = [clash.plan for clash in conflict.clashes if clash.plan]
        for table in (table for table in HISTORY if table.field in parts):
            own = ours.rows[table.name]
            days = min(key[3] for key in own), max(key[3] for key in own)
            rows = getattr(store.load_stock(days, [table], {key[:2] for key in own}), table.field)
            stored = {table.key_of(row): row for row in rows}
            disputed.rows[table.name] = {
                key: (stored.get(key), pair[1]) for key, pair in own.items() if stored.get(key) not in pair
            }
        return cls(conflict, count, stored_plans(store, numbers), disputed)

    @property
    def stock_clashes(self) -> list[Clash]:
        return [clash for clash in self.conflict.clashes if any(clash.part == table.field for table in HISTORY)]

    def undisputed(self, ours: HistoryChange) -> HistoryChange:
        rows = {
            name: {k: v for k, v in own.items() if k not in self.stock.rows[name]} for name, own in ours.rows.items()
        }
        return HistoryChange(rows)


def stored_plans(store: Store, numbers: Collection[int]) -> dict[int, StoredPlan | None]:
    """None for one that has been deleted."""
    there = {entry.number for entry in store.plans()} if numbers else set()
    return {number: store.load_plan(number) if number in there else None for number in numbers}


def is_same_work(one: StoredPlan, other: StoredPlan) -> bool:
    """Whether they differ at most by what has been proved of them."""
    first, second = one.plan, other.plan
    if one.was_released != other.was_released or first is second:
        return one.was_released == other.was_released
    return (first.orders, first.locks) == (second.orders, second.locks) and not changed_shifts(first, second)


def lost_releases(base: Tables, ours: Tables, merged: Tables) -> list[Clash]:
    """Those of ours that `merged` lacks. None is ever forced through, since it was checked against other data."""
    days, now = RELEASES.changes(base, ours), merged.progress.releases
    lost = (day for day, release in days.items() if now.get(day) != release)
    return [Clash(RELEASES.what(day), reason=NOT_RELEASED, part=RELEASES.name, key=day) for day in lost]
