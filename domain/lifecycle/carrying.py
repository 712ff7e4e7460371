"""What is done about litres that were not delivered: they are carried to another day, or dropped."""

import datetime as dt
import itertools
import re
from collections.abc import Collection, Mapping
from dataclasses import replace

from domain.errors import NotAllowed
from domain.messages import msg, tr
from domain.model import Carried, Order, Plan, Priority, Tables
from domain.model.progress import line_of


def to_carry(plan: Plan, tables: Tables) -> dict[Order, int]:
    """The plan's orders that are unserved or were not taken in full, and the litres that may be carried or dropped."""
    stored, progress = {line_of(order): order for order in tables.orders}, tables.progress
    unserved = {entry.order: entry.litres for entry in plan.unserved}
    litres = {}
    for order in (*(order for order in plan.litres_by_order if line_of(order) in progress.recorded), *unserved):
        if line_of(order) in stored:
            account = progress.account(stored[line_of(order)])
            litres[order] = account.failed + min(account.open, unserved.get(order, 0))
    return {order: amount for order, amount in litres.items() if amount}


def _stored(tables: Tables, litres: Mapping[Order, int]) -> dict[Order, int]:
    """A plan's copy of an order may name a station that has a new code now."""
    stored = {line_of(order): order for order in tables.orders}
    for order, amount in litres.items():
        if line_of(order) not in stored or not 0 < amount <= tables.progress.account(stored[line_of(order)]).undecided:
            message = msg("Order {order} is neither unserved nor short of so much, or has been carried already.")
            raise NotAllowed(message.format(order=order.label))
    return {stored[line_of(order)]: amount for order, amount in litres.items()}


def drop(tables: Tables, litres: Mapping[Order, int]) -> Tables:
    dropped = dict(tables.progress.dropped)
    for order, amount in _stored(tables, litres).items():
        dropped[line_of(order)] = dropped.get(line_of(order), 0) + amount
    return replace(tables, progress=replace(tables.progress, dropped=dropped))


def carry(tables: Tables, litres: Mapping[Order, int], day: dt.date, as_urgent: bool) -> Tables:
    """Each becomes a new order, so that the old day's record stays true and its file can be imported again."""
    taken = {order.number for order in tables.orders}
    numbers: dict[str, str] = {}
    carried, orders = dict(tables.progress.carried), {order.key: order for order in tables.orders}
    for order, amount in _stored(tables, litres).items():
        if earlier := carried.get(line_of(order)):
            new = _increased(tables, order, earlier, amount, day)
            carried[line_of(order)], orders[new.key] = replace(earlier, litres=earlier.litres + amount), new
            continue
        if order.number not in numbers:
            stem = re.sub(r" \(\d+\)$", "", order.number)
            numbers[order.number] = next(n for count in itertools.count(2) if (n := f"{stem} ({count})") not in taken)
            taken.add(numbers[order.number])
        carried[line_of(order)] = Carried(numbers[order.number], day, amount)
        orders[numbers[order.number], order.product] = replace(
            order,
            number=numbers[order.number],
            date=day,
            litres=amount,
            priority=Priority.URGENT if as_urgent else order.priority,
            min_litres=None if order.min_litres is None else min(order.min_litres, amount),
            max_litres=order.max_litres if amount == order.litres else None,
            last_date=order.last_date if order.last_day > day else None,
            one_of="",
            proposed=False,
            window_from=None if order.proposed else order.window_from,  # a proposal's follow from its own day's stock
            window_to=None if order.proposed else order.window_to,
            load_after=None,
            notes="; ".join(filter(None, (order.notes, tr("Carried from {day:day}", day=order.date)))),
        )
    return replace(tables, orders=tuple(orders.values()), progress=replace(tables.progress, carried=carried))


def _increased(tables: Tables, order: Order, earlier: Carried, litres: int, day: dt.date) -> Order:
    """An order is carried to one new order, however many of its stops fall short."""
    new = next((each for each in tables.orders if each.key == (earlier.number, order.product)), None)
    if new is None or new.date != day or tables.progress.account(new).open < new.litres:
        message = msg(
            "Part of {order} is carried already, as {number} for {day:day}. Carry the rest to that day before it is "
            "released, or drop it and enter a new order."
        )
        raise NotAllowed(message.format(order=order.label, number=earlier.number, day=earlier.date))
    return replace(new, litres=new.litres + litres, max_litres=None)


def without_orders(tables: Tables, orders: Collection[Order]) -> Tables:
    """Removing an order that was carried here gives the litres back to the one that it came from."""
    keys = {order.key for order in orders}
    carried = {line: to for line, to in tables.progress.carried.items() if (to.number, line[1]) not in keys}
    progress = tables.progress if carried == tables.progress.carried else replace(tables.progress, carried=carried)
    return replace(tables, orders=tuple(order for order in tables.orders if order.key not in keys), progress=progress)
