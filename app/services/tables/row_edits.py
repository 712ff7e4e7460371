"""Rows added or changed by hand, checked as strictly as an import."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from domain.choice_names import choice_message
from domain.distances import distance_edits
from domain.errors import Fault, NotAllowed, UserError
from domain.lifecycle.recording import with_deliveries
from domain.messages import Message, msg, sentences, some
from domain.model import Delivered, Order, Tables
from domain.model.accounts import line_of
from domain.model.places import exactness_after
from persistence.tables import renaming
from persistence.tables.cells import Code, Text, is_placeholder
from persistence.tables.cells.kind import BadCell, folded
from persistence.tables.columns import (
    ABSENCES,
    CREWS,
    DELIVERIES,
    DEPOTS,
    DISTANCES,
    HISTORY,
    ORDERS,
    SALES,
    SETTINGS,
    STATIONS,
    SUPPLY,
    TANKERS,
    TANKS,
    table_named,
)
from persistence.tables.contradictions import contradictions, drivers_of, row_faults, unknown_driver
from persistence.tables.deliveries import DeliveryChecker, delivery_of
from persistence.tables.history import moved_tanks, with_tanks_followed
from persistence.tables.name_matching import UNKNOWN, Finder, NameIndex
from persistence.tables.table import Column, Table
from persistence.tables.tank_matching import TankFinder

Edit = tuple[Any, Mapping[str, Any]]
"""A stored row, or None for a new one, and the cells to put in it, by field."""

_SUGGESTIONS = 20  # each one searches every code
_MIXED_GROUP = msg(
    "Order {order} is also One of “{group}”, and is {priority}. A group has one Priority: to change it, "
    "select the Priority of all its orders, type the new one and press Ctrl+Enter."
)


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
    return dict(NameIndex.of(tables).among(column.refers_to).names) if column.refers_to else {}


def put_rows(tables: Tables, table: Table, edits: Sequence[Edit]) -> tuple[Tables, list[Any]]:
    """The new tables, and the rows as they now stand. All or nothing: raises UserError with every CellFault."""
    reader = _RowReader(tables, table)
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
        replaced = {table.identity(old): new for old, new in changes if old}
        kept = (replaced.get(table.identity(row), row) for row in getattr(tables, table.field))
        after = tables.with_rows(table.field, (*kept, *(new for old, new in changes if not old)))
    if table.is_grouped:
        return (_with_checked_deliveries(tables, after, changes) if table is DELIVERIES else after), made
    _refuse(list(_clashes(after, table, changes)))
    after = renaming.with_references_updated(after, table, [(old, new) for old, new in changes if old])
    _refuse([*_unlocated_places(tables, after, table, changes), *_mixed_groups(after, table, changes)])
    _refuse(list(_contradictions(after, table, changes)))
    return with_tanks_followed(after, moved_tanks(tables, after)), made


def _with_checked_deliveries(before: Tables, after: Tables, changes: renaming.RowChanges) -> Tables:
    lines = {row.line for pair in changes for row in pair if row}
    try:
        return with_deliveries(before, after.deliveries, (o for o in before.orders if line_of(o) in lines))
    except NotAllowed as refusal:
        raise UserError([CellFault(refusal.faults[0].message, edit=0, field="litres")]) from None


def _refuse(faults: Sequence[CellFault]) -> None:
    if faults:
        raise UserError(faults)


class _RowReader:
    def __init__(self, tables: Tables, table: Table) -> None:
        self.table, self._known = table, NameIndex.of(tables)
        self._deliveries, self._drivers = DeliveryChecker(tables), Finder(dict.fromkeys(drivers_of(tables), ""))
        self._tanks = TankFinder(tables.tanks if table in (ORDERS, *HISTORY) else ())
        self.faults: list[CellFault] = []

    def row(self, at: int, old: Any, cells: Mapping[str, Any]) -> Any:
        """The old row itself if nothing changes, and None if the cells are faulty."""
        values = {
            c.field: self._value(c, cells.get(c.field)) if c.field in cells or not old else getattr(old, c.field)
            for c in self.table.columns
        }
        faults = [(field, v) for field, v in values.items() if isinstance(v, Message)] or list(row_faults(values))
        if not faults and self.table in (DEPOTS, STATIONS):
            values["exactness"] = exactness_after(old, values)
        elif not faults and self.table is DELIVERIES:
            faults = list(self._complete_delivery(values, old))
        elif not faults and self.table is ABSENCES and cells.get("driver"):
            faults = list(self._complete_absence(values))
        elif not faults and self.table in HISTORY:
            faults = list(self._complete_history(values))
        elif not faults and self.table is ORDERS and values["tank"] and cells.keys() & {"station", "product", "tank"}:
            values["tank"] = self._tanks.for_order(values["station"], values["product"], values["tank"])
            faults = [("tank", values["tank"])] if isinstance(values["tank"], Message) else []
        self.faults += [CellFault(text, edit=at, field=field) for field, text in faults]
        if faults:
            return None
        new = replace(old, **values) if old else self.table.row_type(**values)
        return old if new == old else new

    def _complete_delivery(self, values: dict[str, Any], old: Any) -> Iterator[tuple[str, Message]]:
        if not old or (values["number"], values["product"], values["order_date"]) != old.line:
            if old and values["order_date"] == old.order_date:  # that was the other order's
                values["order_date"] = None
            if not isinstance(order := self._deliveries.order_of(values), Order):
                yield order
                return
            values |= vars(delivery_of(order, values))
        values["date"] = values["date"] or values["order_date"]
        is_new_load = not old or (values["litres"], values["tanker"]) != (old.litres, old.tanker)
        if is_new_load and (fault := self._deliveries.overload(Delivered(**values))):
            yield "litres", fault

    def _complete_history(self, values: dict[str, Any]) -> Iterator[tuple[str, Message]]:
        found: Any = self._tanks.find(values["station"], values["product"], values["tank"], self.table is SALES)
        if len(found) == 2:
            yield found
        else:
            values["tank"] = found[2]

    def _complete_absence(self, values: dict[str, Any]) -> Iterator[tuple[str, Message]]:
        if driver := self._drivers.sole(values["driver"]):
            values["driver"] = driver
        elif values["driver"]:
            yield "driver", unknown_driver(values["driver"], self._drivers.names)

    def _value(self, column: Column, cell: Any) -> Any:
        """The value, or a Message that says why there is none."""
        is_required, is_blank = self.table.is_required(column), cell is None or not str(cell).strip()
        if is_blank and is_required:
            return msg("{column} cannot be empty. Fill it in.", column=column.title)
        if is_blank or (is_placeholder(cell) and not (is_required or is_free_text(column))):
            return self.table.defaults[column.field]
        try:
            value = column.kind.read(cell)
            if column.refers_to:
                finder = self._known.among(column.refers_to)
                value = column.kind.separated(value, finder.has_whole, finder.names)
        except BadCell as error:
            return error.about(column.title, Text().read(cell))
        if not column.refers_to:
            return value
        codes = {text: self._code(column, text) for text in column.kind.codes(value)}
        known = {text: code for text, code in codes.items() if isinstance(code, str)}
        return next((code for code in codes.values() if isinstance(code, Message)), column.kind.recoded(value, known))

    def _code(self, column: Column, text: str) -> str | Message:
        finder = self._known.among(column.refers_to)
        if len(codes := finder.find(text)) == 1:
            return codes[0]
        if codes:
            unclear = msg("{column} “{text}” could be any of {codes}. Give the code.")
            return unclear.format(column=column.title, text=text, codes=some(sorted(codes)))
        like = finder.suggest(text) if len(self.faults) < _SUGGESTIONS else None
        hint = msg("Did you mean {name}?", name=finder.label(like)) if like else None
        remedy = msg("Pick one from the list, or add it under {table}.", table=table_named(column.refers_to[-1]).title)
        return sentences(UNKNOWN.format(column=column.title, text=text), hint, remedy)


def _clashes(after: Tables, table: Table, changes: renaming.RowChanges) -> Iterator[CellFault]:
    key_of = table.key_of
    keys = {at: key_of(new) for at, (old, new) in enumerate(changes) if not old or key_of(old) != key_of(new)}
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
            text = msg("{key} is already a code under {table}. Give each place its own code.", table=other.title)
        elif key not in repeated:
            continue
        elif table is DISTANCES:
            text = msg("There is already a distance from {key} to {target}. Change that row instead.", target=key[1])
        elif table is SUPPLY:
            text = msg("{key} already has a row for {product}. Change that row instead.", product=key[1])
        elif table in (CREWS, TANKS):  # which is a contradiction, and is told as one
            continue
        elif table in HISTORY:
            text = msg("That tank at {key} already has a row for that day and time. Change that row instead.")
        elif table is ORDERS:
            text = msg("Order {key} already has a line for {product}. Give this one another number or product.")
            text = text.format(product=key[1])
        else:
            text = msg("{column} {key} is already there. Call this one something else.", column=table.columns[0].title)
        yield CellFault(text.format(key=key[0]), edit=at, field=table.key[0])


def _contradictions(after: Tables, table: Table, changes: renaming.RowChanges) -> Iterator[CellFault]:
    edits = {id(new): at for at, (old, new) in enumerate(changes) if old is not new}
    for found in contradictions(after, table, [new for old, new in changes if old is not new]):
        yield CellFault(found.message, edit=edits[id(found.row)], field=found.field)
    if table is not TANKERS and any(table.name in column.refers_to for column in TANKERS.columns):
        for found in islice(contradictions(after, TANKERS, after.tankers), 1):  # by a code that has changed
            yield CellFault(found.message, edit=0, field=table.key[0])


def _unlocated_places(before: Tables, after: Tables, table: Table, changes: renaming.RowChanges) -> Iterator[CellFault]:
    if table is DISTANCES:
        moved = {at: table.key_of(old) for at, (old, new) in enumerate(changes) if old}
        lost = set(distance_edits.lost_places(after)) - set(distance_edits.lost_places(before))
        for at, code in ((at, code) for at, key in moved.items() for code in lost.intersection(key)):
            text = msg("{code} would have neither a position nor distances. Give its Latitude and Longitude first.")
            yield CellFault(text.format(code=code), edit=at, field="origin")
    elif table in (DEPOTS, STATIONS) and not all(new.has_position for _, new in changes):
        lost = set(distance_edits.lost_places(after))
        for at, code in ((at, new.code) for at, (_, new) in enumerate(changes) if new.code in lost and not new.address):
            cause = msg("{code} has neither a position nor distances.", code=code)
            remedy = msg("Give its Latitude and Longitude, or import it together with its distances.")
            yield CellFault(sentences(cause, remedy), edit=at, field="latitude")


def _mixed_groups(after: Tables, table: Table, changes: renaming.RowChanges) -> Iterator[CellFault]:
    if table is not ORDERS or not any(new.one_of for _, new in changes):
        return
    groups: dict[str, list[Order]] = defaultdict(list)
    for order in after.orders:
        groups[order.one_of].append(order)
    for at, (old, new) in enumerate(changes):
        is_regrouped = new.one_of and not (old and (old.one_of, old.priority) == (new.one_of, new.priority))
        if is_regrouped and (other := next((o for o in groups[new.one_of] if o.priority != new.priority), None)):
            text = _MIXED_GROUP.format(order=other.label, group=new.one_of, priority=choice_message(other.priority))
            yield CellFault(text, edit=at, field="priority")
