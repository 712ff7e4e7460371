"""Rows added or changed by hand, checked as strictly as an import."""

import difflib
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from app.services import renaming
from domain.distances import distance_edits
from domain.errors import Fault, UserError
from domain.messages import some
from domain.model.orders import Order
from domain.model.tables import Tables
from persistence.tables.cells import Code, Text, is_placeholder
from persistence.tables.cells.kind import folded
from persistence.tables.checks import row_faults
from persistence.tables.columns import DEPOTS, DISTANCES, ORDERS, SETTINGS, STATIONS, table_named
from persistence.tables.table import Column, Table

Cells = Mapping[str, Any]
Edit = tuple[Any, Cells]
"""A stored row, or None for a new one, and the cells to put in it, by field."""

_SUGGESTIONS = 20  # each one searches every code


@dataclass(frozen=True, kw_only=True)
class CellFault(Fault):
    edit: int  # its place among the edits
    field: str


def fold(text: str) -> str:
    """Without case or accents. Most text has no accents, and a search folds all of it."""
    return text.lower() if text.isascii() else folded(text)


def is_free_text(column: Column) -> bool:
    return isinstance(column.kind, Text) and not isinstance(column.kind, Code)


def names_for(column: Column, tables: Tables) -> dict[str, str]:
    """The codes that a column may hold, each with its place's name if it has one."""
    return {
        other.key_of(row)[0]: "" if other.key == ("name",) else row.name
        for other in map(table_named, column.refers_to)
        for row in getattr(tables, other.field)
    }


def put_rows(tables: Tables, table: Table, edits: Sequence[Edit]) -> tuple[Tables, list[Any]]:
    """The new tables, and the rows as they now stand. All or nothing: raises Refusal with every CellFault."""
    reader = _Reader(tables, table)
    made = [reader.row(at, old, cells) for at, (old, cells) in enumerate(edits)]
    _refuse(reader.faults)
    changes = [(old, new) for (old, _), new in zip(edits, made, strict=True)]
    if all(old is new for old, new in changes):
        return tables, made
    if table is SETTINGS:
        return replace(tables, settings=made[0]), made
    if table is DISTANCES:
        after = replace(tables, distances=distance_edits.changed(tables.distances, changes))
    else:
        replaced = {table.key_of(old): new for old, new in changes if old}
        kept = (replaced.get(table.key_of(row), row) for row in getattr(tables, table.field))
        lists: dict[str, Any] = {table.field: (*kept, *(new for old, new in changes if not old))}
        after = replace(tables, **lists)
    _refuse(list(_clashes(after, table, changes)))
    after = renaming.carried_over(after, table, [(old, new) for old, new in changes if old])
    _refuse([*_lost_places(tables, after, table, changes), *_split_groups(after, table, changes)])
    return after, made


def _refuse(faults: Sequence[CellFault]) -> None:
    if faults:
        raise UserError(faults)


class _Known:
    """Finds a row by its code, or else by a spelling of its code or name that fits no other."""

    def __init__(self, column: Column, tables: Tables) -> None:
        self.names = names_for(column, tables)

    @cached_property
    def spellings(self) -> dict[str, set[str]]:
        codes = defaultdict(set)
        for code, name in self.names.items():
            as_number = code.lstrip("0") if code.isdigit() else ""  # Excel turns 007 into 7
            for text in filter(None, (code, as_number, name, f"{code} {name}".strip())):
                codes[fold(text)].add(code)
        return dict(codes)

    def matches(self, text: str) -> list[str]:
        return [text] if text in self.names else sorted(self.spellings.get(fold(text), ()))

    def hint(self, text: str) -> str:
        near = difflib.get_close_matches(fold(text), self.spellings, 1, 0.7)
        code = min(self.spellings[near[0]]) if near else None
        return "" if code is None else f" Did you mean {f'{code} {self.names[code]}'.strip()}?"


class _Reader:
    def __init__(self, tables: Tables, table: Table) -> None:
        self.table = table
        self.faults: list[CellFault] = []
        self._known = {column.field: _Known(column, tables) for column in table.columns if column.refers_to}

    def row(self, at: int, old: Any, cells: Cells) -> Any:
        """The old row itself if nothing changes, and None if the cells are faulty."""
        values, faults = {}, []
        for column in self.table.columns:
            try:
                if column.field in cells or not old:
                    values[column.field] = self._value(column, cells.get(column.field))
                else:
                    values[column.field] = getattr(old, column.field)
            except ValueError as error:
                faults.append((column.field, f"{column.header} {error}"))
        faults = faults or list(row_faults(values))
        self.faults += [CellFault(text, edit=at, field=field) for field, text in faults]
        if faults:
            return None
        new = replace(old, **values) if old else self.table.row_type(**values)
        return old if new == old else new

    def _value(self, column: Column, cell: Any) -> Any:
        is_required = self.table.is_required(column)
        if (
            cell is None
            or not str(cell).strip()
            or (not (is_required or is_free_text(column)) and is_placeholder(cell))
        ):
            if is_required:
                raise ValueError("cannot be empty. Fill it in.")
            return self.table.defaults[column.field]
        try:
            value = column.kind.read(cell)
            return self._code(column, value) if column.refers_to else value
        except ValueError as error:
            raise ValueError(f"“{Text().read(cell)}” {error}") from None

    def _code(self, column: Column, text: str) -> str:
        known = self._known[column.field]
        codes = known.matches(text)
        if len(codes) > 1:
            raise ValueError(f"could be any of {some(codes)}. Give the code.")
        if not codes:
            hint = known.hint(text) if len(self.faults) < _SUGGESTIONS else ""
            raise ValueError(f"is unknown.{hint} Pick one from the list, or add it under {column.refers_to[-1]}.")
        return codes[0]


def _clashes(after: Tables, table: Table, changes: renaming.Changes) -> Iterator[CellFault]:
    keys = {
        at: table.key_of(new)
        for at, (old, new) in enumerate(changes)
        if not old or table.key_of(old) != table.key_of(new)
    }
    if not keys:
        return
    if table is DISTANCES:
        repeated = distance_edits.repeated(after.distances)
    else:
        repeated = {key for key, count in Counter(map(table.key_of, getattr(after, table.field))).items() if count > 1}
    other = {DEPOTS.name: STATIONS, STATIONS.name: DEPOTS}.get(table.name)
    taken = set(map(other.key_of, getattr(after, other.field))) if other else set()
    for at, key in keys.items():
        if other and key in taken:
            text = f"{key[0]} is already a code under {other.name}. Give each place its own code."
        elif key not in repeated:
            continue
        elif table is DISTANCES:
            text = f"There is already a distance from {key[0]} to {key[1]}. Change that row instead."
        elif table is ORDERS:
            text = f"Order {key[0]} already has a line for {key[1]}. Give this one another number or product."
        else:
            text = f"{table.columns[0].header} {key[0]} is already there. Call this one something else."
        yield CellFault(text, edit=at, field=table.key[0])


def _lost_places(before: Tables, after: Tables, table: Table, changes: renaming.Changes) -> Iterator[CellFault]:
    if table is DISTANCES:
        moved = {at: table.key_of(old) for at, (old, new) in enumerate(changes) if old}
        lost = set(distance_edits.lost_places(after)) - set(distance_edits.lost_places(before))
        for at, code in ((at, code) for at, key in moved.items() for code in lost.intersection(key)):
            text = f"{code} would have neither a position nor distances. Give its Latitude and Longitude first."
            yield CellFault(text, edit=at, field="origin")
    elif table in (DEPOTS, STATIONS) and not all(new.has_position for _, new in changes):
        lost = set(distance_edits.lost_places(after))
        for at, code in ((at, new.code) for at, (_, new) in enumerate(changes) if new.code in lost):
            text = f"{code} has neither a position nor distances. Give its Latitude and Longitude"
            yield CellFault(f"{text}, or import it together with its distances.", edit=at, field="latitude")


def _split_groups(after: Tables, table: Table, changes: renaming.Changes) -> Iterator[CellFault]:
    if table is not ORDERS or not any(new.one_of for _, new in changes):
        return
    groups: dict[str, list[Order]] = defaultdict(list)
    for order in after.orders:
        groups[order.one_of].append(order)
    for at, (old, new) in enumerate(changes):
        is_regrouped = new.one_of and not (old and (old.one_of, old.priority) == (new.one_of, new.priority))
        if is_regrouped and (rival := next((o for o in groups[new.one_of] if o.priority != new.priority), None)):
            text = (
                f"Order {rival.label} is also One of “{new.one_of}”, and is {rival.priority.value}. A group has one "
                "Priority: to change it, select the Priority of all its orders, type the new one and press Ctrl+Enter."
            )
            yield CellFault(text, edit=at, field="priority")
