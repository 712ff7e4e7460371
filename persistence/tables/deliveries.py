"""Ties a row of Deliveries to its order, and checks its litres. Imports and edits are checked alike."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from domain.lifecycle.recording import too_much
from domain.messages import Message, date_text, msg, sentences, some
from domain.model import Delivered, Order, PlannedStop, Tables
from domain.model.accounts import LineId, visits_of
from persistence.tables.name_matching import loose_code

FAR_MORE = 1.25  # times what was ordered
_UNKNOWN = msg("Order “{order}” is unknown. Correct the number, or import the order first.")


def planned_stops(tables: Tables, line: LineId) -> list[PlannedStop]:
    return [visit.planned for visit in tables.progress.visits(line) if visit.planned]


def without_decimals(code: str) -> str:
    """A program that took the code 104 for a number may write it as 104.0."""
    return re.sub(r"^(\d+)[.,]00?$", r"\1", code)


def dated_number(number: str, date: dt.date) -> str:
    """For an order whose number another day's has too."""
    return f"{number}/{date:%y%m%d}"


def bare_number(number: str, date: dt.date | None = None) -> str:
    """What the ways of writing one number share. With its date, also the number that had the date added."""
    return loose_code(without_decimals(number.removesuffix(dated_number("", date)) if date else number))


class DeliveryChecker:
    def __init__(self, tables: Tables) -> None:
        self._tables, self._tankers = tables, {tanker.code: tanker for tanker in tables.tankers}

    @cached_property
    def _numbered(self) -> dict[str, list[Order]]:
        orders = defaultdict(list)
        for order in self._tables.orders:
            for number in {bare_number(order.number), bare_number(order.number, order.date)}:
                orders[number].append(order)
        return orders

    def order_of(self, values: Mapping[str, Any]) -> Order | tuple[str, Message]:
        """Or else the field to change, and why."""
        number, product, of_day = values["number"], values["product"], values.get("order_date")
        alike = self._numbered.get(bare_number(number), [])
        lines = [o for o in alike if number in (o.number, o.number.removesuffix(dated_number("", o.date)))] or alike
        if not lines:
            return "number", _UNKNOWN.format(order=number)
        if not (found := [order for order in lines if order.product == product]):
            text = msg("Order {order} has no line for {product}, only for {others}. Correct the order or the product.")
            return "product", text.format(order=number, product=product, others=some({o.product: 0 for o in lines}))
        if of_day and not (found := [order for order in found if order.date == of_day]):
            text = msg("Order {order} is not stored for {day}. Correct Order date, or leave it blank.")
            return "order_date", text.format(order=number, day=of_day)
        if len(found) > 1 and (day := values.get("date")):
            nearest = min(days_apart(order, day) for order in found)
            found = [order for order in found if days_apart(order, day) == nearest]
        if len(found) > 1:
            text = msg("Order {order} could be any of {orders}. Give the exact number, or its Order date.")
            return "number", text.format(order=number, orders=some(f"{o.number} ({date_text(o.date)})" for o in found))
        return found[0]

    def overload(self, row: Delivered) -> Message | None:
        """By the tanker that it names, or else the planned one, or else the largest."""
        stops = [] if row.tanker else planned_stops(self._tables, row.line)
        planned = (v.planned.shift_id.tanker for v in visits_of(stops, [row]) if v.planned and v.rows)
        if tanker := self._tankers.get(row.tanker or next(planned, "")):
            return too_much(tanker, row.litres)
        largest = max(self._tankers.values(), key=lambda each: each.capacity, default=None)
        fault = largest and too_much(largest, row.litres)
        return sentences(fault, msg("No tanker is larger, so give each stop its own row.")) if fault else None


def days_apart(order: Order, day: dt.date) -> int:
    return max((order.date - day).days, (day - order.last_day).days, 0)


def delivery_of(order: Order, values: Mapping[str, Any]) -> Delivered:
    implied = {"number": order.number, "order_date": order.date, "date": values.get("date") or order.date}
    return Delivered(**{**values, **implied})


def excess(order: Order, rows: Iterable[Delivered]) -> Message | None:
    if (litres := sum(row.litres for row in rows)) <= FAR_MORE * order.most_litres:
        return None
    text = msg("Order {order} is for {ordered:,} l, but {litres:,} l are delivered. Check the figures.")
    return text.format(order=order.label, ordered=order.litres, litres=litres)
