"""Gives each incoming order its number, so that importing again doubles nothing and overwrites no other day."""

import datetime as dt
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from domain.messages import msg, some
from domain.model import Order, OrderKey, State, Tables
from persistence.importing.layouts.choices import NumberClash
from persistence.importing.records.rows import SheetRow
from persistence.tables.deliveries import bare_number, dated_number

_STORED = msg(
    "Order {order} ({product}) is already stored for {date}. Say whether it has moved{move:option}, "
    "or is a new order with the same number{renumber:option}."
).format(move="--move-orders", renumber="--renumber-orders")


def generated_number(date: dt.date, station: str, count: int = 1) -> str:
    return f"{date:%y%m%d}-{station}" + (f"-{count}" if count > 1 else "")


def is_generated(order: Order) -> bool:
    return re.fullmatch(re.escape(generated_number(order.date, order.station)) + r"(-\d+)?", order.number) is not None


class Numbering:
    def __init__(self, stored: Tables) -> None:
        self.stored = stored
        self.replaced: list[Order] = []  # stored under a generated number, and now come with their own
        self._by_key = {order.key: order for order in stored.orders}
        self._alike: dict[tuple[object, ...], list[Order]] = defaultdict(list)
        for order in stored.orders:
            self._alike[order.date, order.station, order.product, order.litres].append(order)

    def number(self, rows: Sequence[SheetRow], clash_of: Callable[[int], NumberClash]) -> None:
        """`clash_of` gives each sheet's choice."""
        rows = [row for row in rows if {"date", "station", "product"} <= row.values.keys()]
        numbered = [row for row in rows if "number" in row.values]
        self._adopt_stored_numbers(numbered)
        self._keep_days_apart(numbered, clash_of)
        taken = {(row.values["number"], row.values["product"]) for row in numbered}
        for row in numbered:
            if (row.values["number"], row.values["product"]) not in self._by_key:
                self._replace_generated(row, taken)
        self._generate([row for row in rows if "number" not in row.values], taken)

    def _adopt_stored_numbers(self, rows: Sequence[SheetRow]) -> None:
        """Saving a list from Excel turns order 0042 into 42, which must not be delivered as well."""
        own, days = {row.values["number"] for row in rows}, {row.values["date"] for row in rows}
        others = (order for order in self.stored.orders if order.date in days and order.number not in own)
        stored = {(bare_number(order.number), order.date, order.station): order.number for order in others}
        for values in (row.values for row in rows if stored and not row.reading.layout.is_clean):
            if (values["number"], values["product"]) not in self._by_key:
                key = bare_number(values["number"]), values["date"], values["station"]
                values["number"] = stored.get(key, values["number"])

    def _keep_days_apart(self, rows: Sequence[SheetRow], clash_of: Callable[[int], NumberClash]) -> None:
        first: dict[OrderKey, tuple[dt.date, str]] = {key: (o.date, o.station) for key, o in self._by_key.items()}
        apart: dict[tuple[str, dt.date], SheetRow] = {}
        for row in rows:
            number, product, date, station = (row.values[f] for f in ("number", "product", "date", "station"))
            other_date, other_station = first.setdefault((number, product), (date, station))
            clash = clash_of(row.reading.source)
            if (dated_number(number, date), product) in self._by_key:
                apart.setdefault((number, date), row)
            elif other_date == date or (clash is NumberClash.MOVE and (number, product) in self._by_key):
                continue
            elif clash is NumberClash.RENUMBER or other_station != station or (number, product) not in self._by_key:
                apart.setdefault((number, date), row)
            else:
                row.fault(_STORED.format(order=number, product=product, date=other_date), "number", question="clash")
        for row in rows:  # all the lines of an order keep one number
            number, date, product = (row.values[field] for field in ("number", "date", "product"))
            is_stored_so = (old := self._by_key.get((number, product))) is not None and old.date == date
            if (number, date) in apart and not is_stored_so:
                row.values["number"] = dated_number(number, date)
        if new := [row for row in apart.values() if (row.values["number"], row.values["product"]) not in self._by_key]:
            text = msg("Some numbers belong to another day's orders too, so they have their date added: {numbers}.")
            new[0].warn(text.format(numbers=some(row.values["number"] for row in new)))

    def _replace_generated(self, row: SheetRow, taken: set[OrderKey]) -> None:
        for order in self._stored_alike(row):
            if is_generated(order) and order.key not in taken:
                taken.add(order.key)
                if self.stored.progress.state(order) is not State.OPEN:  # its records have that number
                    row.values["number"] = order.number
                else:
                    self.replaced.append(order)
                return

    def _generate(self, rows: Sequence[SheetRow], taken: set[OrderKey]) -> None:
        seen: Counter[tuple[object, ...]] = Counter()
        adopted: dict[str, set[OrderKey]] = defaultdict(taken.copy)  # each file by itself, as if imported in turn
        rest = []
        for row in rows:
            own = adopted[row.reading.sheet.file]
            if order := next((order for order in self._stored_alike(row) if order.key not in own), None):
                own.add(order.key)
                row.values["number"] = order.number
            else:
                rest.append(row)
        for row in rest:
            date, station, product = line = tuple(row.values[field] for field in ("date", "station", "product"))
            own = adopted[file := row.reading.sheet.file]
            while (key := (generated_number(date, station, seen[file, line] + 1), product)) in own:
                seen[file, line] += 1
            own.add(key)
            row.values["number"] = key[0]
            if seen[file, line]:
                text = msg("{station} has another order for {product} on {date}. Both will be delivered.")
                row.warn(text.format(station=station, product=product, date=date))
            elif old := self._by_key.get(key):
                text = msg("It has no number, so it replaces the {litres:,} l of {product} stored for {station}.")
                row.warn(text.format(litres=old.litres, product=product, station=station))

    def _stored_alike(self, row: SheetRow) -> list[Order]:
        return self._alike.get(tuple(map(row.values.get, ("date", "station", "product", "litres"))), [])
