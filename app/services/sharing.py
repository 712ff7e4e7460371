"""What the window does with a write that was refused because someone else had changed the same things."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from domain.lifecycle.differences import changed_shifts
from domain.model import Tables
from persistence.database.errors import Conflict
from persistence.database.store import Store, StoredPlan
from persistence.tables.columns import HISTORY
from persistence.tables.history import HistoryChange


@dataclass(frozen=True)
class Refusal:
    """With the other side of what the tables do not hold."""

    conflict: Conflict
    count: int  # of refusals in a row
    plans: dict[int, StoredPlan | None]  # as they are now stored
    stock: HistoryChange  # of the readings and sales in dispute: from theirs to ours

    @classmethod
    def read(
        cls, store: Store, conflict: Conflict, count: int, numbers: Collection[int], ours: HistoryChange
    ) -> "Refusal":
        disputed = HistoryChange()
        for table in (table for table in HISTORY if ours.rows[table.name]):
            own = ours.rows[table.name]
            days = min(key[3] for key in own), max(key[3] for key in own)
            rows = getattr(store.load_stock(days, [table], {key[:2] for key in own}), table.field)
            stored = {table.key_of(row): row for row in rows}
            disputed.rows[table.name] = {
                key: (stored.get(key), pair[1]) for key, pair in own.items() if stored.get(key) not in pair
            }
        return cls(conflict, count, stored_plans(store, numbers), disputed)

    def undisputed(self, ours: HistoryChange) -> HistoryChange:
        rows = {name: {k: v for k, v in own.items() if k not in self.stock.rows[name]} for name, own in ours.rows.items()}
        return HistoryChange(rows)


def stored_plans(store: Store, numbers: Collection[int]) -> dict[int, StoredPlan | None]:
    """None for one that has been deleted."""
    there = {entry.number for entry in store.plans()} if numbers else set()
    return {number: store.load_plan(number) if number in there else None for number in numbers}


def is_same_work(one: StoredPlan, other: StoredPlan) -> bool:
    """Whether they differ at most by what has been proved of them."""
    first, second = one.plan, other.plan
    if one.was_released != other.was_released:
        return False
    is_alike = first is second or (first.orders, first.locks) == (second.orders, second.locks)
    return first is second or (is_alike and not changed_shifts(first, second))


def without_release(ours: Tables, base: Tables) -> Tables:
    """Our other changes to `base`. The proposed orders that came or went with a release go back with it."""
    keys, old = {order.key for order in ours.orders}, {order.key for order in base.orders}
    kept = (order for order in ours.orders if order.key in old or not order.proposed)
    orders = *kept, *(order for order in base.orders if order.proposed and order.key not in keys)
    progress = replace(ours.progress, releases=base.progress.releases)
    return replace(ours, orders=ours.orders if orders == ours.orders else orders, progress=progress)
