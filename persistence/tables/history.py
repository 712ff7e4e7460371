"""Changes to the readings and sales, of which only some days are ever at hand."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from domain.model import Tables, TankKey
from persistence.tables.columns import HISTORY

ALL_DAYS = dt.date.min, dt.date.max


class Unchanged(tuple[Any, ...]):
    """Rows as the database gave them. Tables that are saved with these change no history."""


@dataclass(frozen=True)
class HistoryChange:
    """By table and key: the row as it was and as it is to be, or None. It says nothing of any other row."""

    rows: dict[str, dict[Any, tuple[Any, Any]]] = field(default_factory=lambda: {table.name: {} for table in HISTORY})

    @classmethod
    def between(cls, before: Tables, after: Tables) -> "HistoryChange":
        change = cls()
        for table in HISTORY:
            old, new = getattr(before, table.field), getattr(after, table.field)
            if old is not new and not isinstance(new, Unchanged):
                same = set(map(id, old)) & set(map(id, new))
                was, now = ({table.key_of(row): row for row in rows if id(row) not in same} for rows in (old, new))
                pairs = ((key, (was.get(key), now.get(key))) for key in was | now)
                change.rows[table.name] = {key: pair for key, pair in pairs if pair[0] != pair[1]}
        return change

    def __bool__(self) -> bool:
        return any(self.rows.values())

    def applied(self, tables: Tables) -> Tables:
        lists: dict[str, Any] = {}
        for table in (table for table in HISTORY if self.rows[table.name]):
            own = self.rows[table.name]
            kept = (row for row in getattr(tables, table.field) if table.key_of(row) not in own)
            lists[table.field] = Unchanged((*kept, *(new for _, new in own.values() if new)))
        return replace(tables, **lists)

    def undone(self) -> "HistoryChange":
        return HistoryChange({name: {key: pair[::-1] for key, pair in own.items()} for name, own in self.rows.items()})

    def then(self, later: "HistoryChange") -> "HistoryChange":
        if not (self and later):
            return self or later
        return HistoryChange(
            {
                name: own | {key: (own.get(key, pair)[0], pair[1]) for key, pair in later.rows[name].items()}
                for name, own in self.rows.items()
            }
        )


def without_history(tables: Tables) -> Tables:
    is_bare = all(type(rows) is tuple and not rows for rows in (tables.readings, tables.sales))
    return tables if is_bare else replace(tables, readings=(), sales=())


def with_rows_added(tables: Tables, stored: Tables) -> Tables:
    """With the stored readings and sales, where it has none of its own for the same tank and time."""
    lists: dict[str, Any] = {}
    for table in HISTORY:
        own, rows = getattr(tables, table.field), getattr(stored, table.field)
        keys = set(map(table.key_of, own))
        lists[table.field] = (*(row for row in rows if table.key_of(row) not in keys), *own) if own else rows
    return replace(tables, **lists)


def moved_tanks(before: Tables, after: Tables) -> dict[TankKey, TankKey | None]:
    """What an edit makes of the tanks that it renames or deletes. Edited rows keep their places."""
    if before.tanks is after.tanks:
        return {}
    keys, is_edit = {tank.key for tank in after.tanks}, len(after.tanks) >= len(before.tanks)
    moved: dict[TankKey, TankKey | None] = {}
    if is_edit:
        moved = {old.key: new.key for old, new in zip(before.tanks, after.tanks, strict=False) if old.key != new.key}
    else:
        moved = {tank.key: None for tank in before.tanks if tank.key not in keys}
    # Rows that name no tank are of all the station's tanks of the product, and go where the last of those goes.
    pairs, own = {key[:2] for key in keys}, {tank.key for tank in before.tanks}
    shared = {(*old[:2], ""): new and (*new[:2], "") for old, new in moved.items() if old[:2] not in pairs}
    return {key: to for key, to in shared.items() if key not in own} | moved


def with_tanks_followed(tables: Tables, moved: dict[TankKey, TankKey | None]) -> Tables:
    def followed(rows: Sequence[Any]) -> Any:
        for row in rows:
            if (key := (row.station, row.product, row.tank)) not in moved:
                yield row
            elif to := moved[key]:
                yield replace(row, station=to[0], product=to[1], tank=to[2])

    lists: dict[str, Any] = {t.field: tuple(followed(rows)) for t in HISTORY if (rows := getattr(tables, t.field))}
    return replace(tables, **lists) if moved and lists else tables
