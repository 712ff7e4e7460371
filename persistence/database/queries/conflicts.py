"""What a write must read to find its clashes, and what it may never store, whoever insists."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from domain.lifecycle import releasing
from domain.lifecycle.adjacent_shifts import days_beside
from domain.lifecycle.date_window import window_around
from domain.messages import msg
from domain.model import Plan, Tables
from domain.model.accounts import line_of
from persistence.database.models import OrderRow
from persistence.database.queries.refreshing import DAYS, refreshed
from persistence.database.queries.write_log import Touched, plain
from persistence.merging import lines
from persistence.merging.clash import Clash
from persistence.merging.distances import DISTANCES
from persistence.merging.parts import (
    CARRIED,
    DELIVERY_ROWS,
    ODOMETERS,
    ORDER_ROWS,
    RELEASES,
    ROWS,
    Changed,
    PartChanges,
)
from persistence.tables.cells import CodeList
from persistence.tables.deliveries import dated_number

_TANKERS = ROWS["Tankers"]
_LISTED = {column: ROWS[column.refers_to[0]] for column in _TANKERS.table.columns if isinstance(column.kind, CodeList)}


def touched(before: Tables, after: Tables, changes: PartChanges) -> dict[str, Any]:
    found: dict[str, Any] = {part.name: set(things) for part, things in changes.items() if things}
    days = {*changes[RELEASES], *(shift.date for shift in changes[ODOMETERS])}
    if days := days | {line[2] for line in lines.changed_lines(changes)}:
        found[DAYS] = set(map(plain, days))
    return found if before.distances is after.distances else found | {DISTANCES: None}


def as_stored(session: Session, before: Tables, after: Tables, changes: PartChanges) -> Tables:
    """`before`, with all that bears on these changes as it is stored now."""
    wanted = touched(before, after, changes)
    decided = lines.changed_lines(changes | {DELIVERY_ROWS: Changed({}, {})})  # a delivery is a fact in any case
    orders = {line[:2] for line in decided} | set(changes[ORDER_ROWS])
    new = (rows[0] for key, rows in changes[ORDER_ROWS].items() if rows)
    orders.update((dated_number(order.number, order.date), order.product) for order in new)
    if days := [day for day, release in changes[RELEASES].items() if release]:
        # A release also depends on those beside it, and on its orders' alternatives.
        dates = [*days, *(line[2] for day in days for line in after.progress.releases[day].litres)]
        reach = window_around((min(dates), max(dates)))
        query = select(OrderRow.number, OrderRow.product).where(OrderRow.one_of != "", OrderRow.date.between(*reach))
        orders.update(map(tuple, session.execute(query)))
        wanted[DAYS] |= set(map(plain, reach))
    if orders:
        wanted[ORDER_ROWS.name] = orders
    return refreshed(session, before, {**wanted, **_for_lists(changes)})


def _for_lists(changes: PartChanges) -> Touched:
    """No foreign key holds the depots and products that a tanker lists."""
    wanted: dict[str, None] = {}
    old = [rows[0] for rows in changes[_TANKERS].old.values() if rows]
    for column, part in _LISTED.items():
        if None in changes[part].values():
            wanted[_TANKERS.name] = None
        listed = {
            (rows[0].code, code) for rows in changes[_TANKERS].values() if rows for code in column.codes_in(rows[0])
        }
        if listed - {(tanker.code, code) for tanker in old for code in column.codes_in(tanker)}:
            wanted[part.name] = None
    return wanted


def doubled(stored: Tables, wanted: Tables, changes: PartChanges, load: Callable[[int], Plan]) -> Iterator[Clash]:
    """The changes by which an order would be delivered twice, or a tanker be in two places at once."""
    old, new = stored.progress.releases, wanted.progress.releases
    days = [day for day, each in changes[RELEASES].items() if each and (day not in old or old[day].plan != each.plan)]
    for number in sorted({new[day].plan for day in days}):
        own = sorted(day for day in days if new[day].plan == number)
        found = list(releasing.ordered_twice(wanted, own, stored.progress))
        if any(near in new and near not in own for day in own for near in days_beside((day, day))):
            found += releasing.used_twice(load(number), own, stored.progress, wanted.progress, load)
        for reason, others in found:
            causes = tuple((RELEASES.name, day) for day in others)
            yield Clash(RELEASES.what(own[0]), (), "", None, reason, RELEASES.name, own[0], causes)
    carried = lines.changed_lines(changes) & wanted.progress.carried.keys()
    for order in ORDER_ROWS.rows(wanted, {line[:2] for line in carried}):
        if (line := line_of(order)) in carried and _excess(wanted, order) > max(0, _excess(stored, order)):
            reason = msg("Order {order} would be delivered twice, since it is carried on as {carried}.")
            reason = reason.format(order=order.label, carried=wanted.progress.carried[line].number)
            clash = Clash(CARRIED.what(line), reason=reason, part=lines.LINES, key=line)
            yield replace(clash, causes=((CARRIED.name, line),))


def _excess(tables: Tables, order: Any) -> int:
    """The carried litres that are also delivered, or released."""
    to = tables.progress.carried.get(line_of(order))
    return to.litres - tables.progress.account(order).carried if to else 0
