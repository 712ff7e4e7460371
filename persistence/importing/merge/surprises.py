"""Asks about impossible quantities, and about changes to stored rows that suggest the wrong file or column."""

import statistics
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

import numpy as np

from domain.messages import Message, msg, msg_n, sentences, some
from domain.model import Place
from domain.model.distances import great_circle, middle_of, positions_of
from persistence.importing.layouts.assumptions import FEW_LITRES
from persistence.importing.merge.merging import Change, Merger
from persistence.importing.merge.removals import MANY
from persistence.importing.records.rows import SheetReading, SheetRow
from persistence.tables.cells.kind import plain
from persistence.tables.columns import CREWS, ORDERS, PRODUCTS, SUPPLY, TANKERS

USUAL_LOAD = 36_000  # litres, of a large road tanker
MANY_LOADS, TOO_MANY_LOADS = 5, 20
SAME_SPOT, MOVED, MOVED_FAR, ASTRAY = 1, 10, 100, 500  # km


def check_surprises(merger: Merger) -> None:
    """The clean form says exactly what it means, so less is asked of it."""
    accepts = merger.sheets.choices.accepts
    changes: dict[SheetReading, list[tuple[SheetRow, Change]]] = {}
    for change in merger.changes:
        is_new = change.new and change.old is not change.new and change.table.name in merger.rows
        if is_new and (row := merger.rows[change.table.name].get(change.table.key_of(change.new))):
            changes.setdefault(row.reading, []).append((row, change))
    for reading, own in changes.items():
        table = own[0][1].table
        if table in (SUPPLY, CREWS):  # prices and rosters change all the time
            continue
        check = {ORDERS.name: _of_orders, TANKERS.name: _of_tankers}.get(table.name, _of_places)
        for row, field, text, is_asked in check(merger, own) if table is not PRODUCTS else ():
            reading.ask(text, accepts or not is_asked, row.number, reading.column_for(field))
        if not reading.layout.is_clean and (text_of_all := _of_many(merger, [change for _, change in own])):
            reading.ask(text_of_all, accepts)


_Changes = Sequence[tuple[SheetRow, Change]]
_Surprises = Iterator[tuple[SheetRow, str, Message, bool]]  # the field, and whether it stops the import


def _of_orders(merger: Merger, changes: _Changes) -> _Surprises:
    load = max([USUAL_LOAD, *(tanker.capacity for tanker in merger.merged.tankers)])
    is_clean = changes[0][0].reading.layout.is_clean
    are_thousands = statistics.median(order.litres for order in merger.incoming.orders) >= 1000
    for row, change in changes:
        order = change.new
        if change.old and change.old.litres == order.litres:
            continue
        if order.litres > load * (TOO_MANY_LOADS if is_clean else MANY_LOADS):
            text = msg_n(
                "Order {order} is for {litres:,} l, or {count:,} tanker load. Check the figure and its unit.",
                "Order {order} is for {litres:,} l, or {count:,} tanker loads. Check the figure and its unit.",
            )
            text = text.format(order=order.number, litres=order.litres, count=round(order.litres / load))
            yield row, "litres", text, not is_clean and order.litres > load * TOO_MANY_LOADS
        elif order.litres <= FEW_LITRES and (are_thousands or not is_clean):
            text = msg_n("Order {order} is for only {count} litre.", "Order {order} is for only {count} litres.")
            text = text.format(order=order.number, count=order.litres)
            yield row, "litres", sentences(text, msg("If m³ or thousands are meant, type the unit too.")), False


def _of_tankers(merger: Merger, changes: _Changes) -> _Surprises:
    for row, change in (each for each in changes if not each[0].reading.layout.is_clean):
        old, new = change.old and change.old.capacity, change.new.capacity
        if new != old and new > MANY_LOADS * USUAL_LOAD:
            text = msg("Tanker {code} would hold {new:,} l. Check the figures and their unit.")
            yield row, "compartments", text.format(code=change.new.code, new=new), True
        elif old and max(old, new) > 2 * min(old, new):
            text = msg("Tanker {code} would hold {new:,} l instead of {old:,} l.")
            yield row, "compartments", text.format(code=change.new.code, new=new, old=old), True


def _of_places(merger: Merger, changes: _Changes) -> _Surprises:
    if not (stored := [(row, change.old, change.new) for row, change in changes if change.old]):
        return
    before, after = positions_of([old for _, old, _ in stored]), positions_of([new for _, _, new in stored])
    middle = np.array(middle_of((*merger.stored.depots, *merger.stored.stations)) or (0.0, 0.0))
    was_off, is_off = great_circle(before, middle), great_circle(after, middle)
    corrections = (was_off > ASTRAY) & (is_off < was_off / 3)  # such as swapping latitude and longitude back
    for (row, old, new), km, is_correction in zip(stored, great_circle(before, after), corrections, strict=True):
        is_clean = row.reading.layout.is_clean
        is_at_same_spot = "latitude" in row.reading.given and km < SAME_SPOT
        if km > MOVED and not old.is_rough:
            text = msg("{place} would move by {km:,.0f} km.", place=old.label, km=float(km))
            yield row, "latitude", text, not is_correction and (km > MOVED_FAR or not is_clean)
        elif not (is_clean or is_at_same_spot) and _is_another(old, new, "address" in row.reading.given):
            text = msg("{code} is stored as “{old}”, and would become “{new}”. It may be another place.")
            yield row, "name", text.format(code=old.code, old=_described(old), new=_described(new)), True


def _is_another(old: Place, new: Place, has_address: bool) -> bool:
    """A new name at the same address is only a new name."""
    if has_address and old.address and new.address:
        return _differs(old.address, new.address) and (_differs(old.name, new.name) or not old.name)
    return _differs(old.name, new.name)


def _differs(old: str, new: str) -> bool:
    one, other = plain(old), plain(new)
    return one not in other and other not in one and SequenceMatcher(None, one, other).ratio() < 0.5


def _described(place: Place) -> str:
    return ", ".join(filter(None, (place.name, place.address)))


def _of_many(merger: Merger, changes: Sequence[Change]) -> Message | None:
    """Filling in blanks is no surprise, and neither is correcting the quantities of a day's orders."""
    table, changed = changes[0].table, [change for change in changes if change.old]
    if table is ORDERS:
        moved = [change.old.label for change in changed if change.old.station != change.new.station]
        text = msg("{count:,} stored order lines would go to other stations: {orders}. The numbers may be used twice.")
        return text.format(count=len(moved), orders=some(moved)) if len(moved) > 2 else None
    overwritten = [
        [c for c in table.columns if getattr(old, c.field) not in (getattr(new, c.field), table.defaults.get(c.field))]
        for old, new in ((change.old, change.new) for change in changed)
    ]
    count, stored = sum(map(bool, overwritten)), len(merger.old[table.name])
    if count < MANY or 2 * count <= stored:
        return None
    text = msg("{count:,} of the {stored:,} rows under {table} would have other values for {columns}.")
    columns = dict.fromkeys(column.title for columns in overwritten for column in columns)
    return text.format(count=count, stored=stored, table=table.title, columns=some(columns))
