"""Checks the rows of an import against each other and against what is stored, and merges the two."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from domain.distances import Distance, Distances
from domain.model import Place, Priority, Product
from domain.problem import Problem, Tables
from persistence.faults import Fault, Refusal, some
from persistence.files import Tick, no_tick
from persistence.tables.columns import DEPOTS, DISTANCES, LISTS, ORDERS, PRODUCTS, STATIONS, TABLES, TANKERS
from persistence.tables.table import Table
from persistence.workbook.doubts import doubts
from persistence.workbook.reader import read_sheets
from persistence.workbook.rows import Batch, Row, suggestion


@dataclass(frozen=True)
class Import:
    incoming: Tables  # the files' rows, with the settings as they now stand
    merged: Tables
    warnings: tuple[Fault, ...]


class OrdersOfOtherDays(Refusal):
    """The only faults are orders that are stored for other dates, which the user may mean to move."""


def read_import(paths: Sequence[Path], stored: Tables, move_orders: bool = False, tick: Tick = no_tick) -> Import:
    """A row replaces the stored row with the same code. Raises Refusal with every fault, in file order."""
    batch = Batch()
    for done, path in enumerate(paths):

        def file_tick(share: float, done: int = done) -> None:
            tick((done + share) / len(paths))

        try:
            batch.add(read_sheets(path, file_tick), file_tick)
        except Refusal as error:
            batch.faults += error.faults
            batch.unreadable.update(table.name for table in TABLES)
    review = _Review(batch, stored, tick)
    incoming = review.incoming()
    merged = _merge(stored, incoming)
    review.check_positions(incoming, merged)
    moved = [] if move_orders else review.orders_of_other_days()
    if batch.faults or moved:
        files, sheets = list(map(str, paths)), [table.name for table in TABLES]
        faults = sorted(
            batch.faults + moved,
            key=lambda f: (
                files.index(f.file),
                sheets.index(f.sheet) if f.sheet in sheets else -1,
                f.row or 0,
            ),
        )
        raise Refusal(faults) if batch.faults else OrdersOfOtherDays(faults)
    return Import(incoming, merged, (*batch.warnings, *doubts(batch, review.rows, stored, merged)))


def _merge(stored: Tables, incoming: Tables) -> Tables:
    lists: dict[str, Any] = {}
    for table in LISTS:
        rows = (*getattr(stored, table.field), *getattr(incoming, table.field))
        lists[table.field] = tuple({table.key_of(row): row for row in rows}.values())
    return replace(
        stored, settings=incoming.settings, distances=stored.distances.updated_by(incoming.distances), **lists
    )


class _Review:
    def __init__(self, batch: Batch, stored: Tables, tick: Tick) -> None:
        self.batch, self.stored, self.tick = batch, stored, tick
        self.rows = {table.name: self._by_key(table) for table in (*LISTS, DISTANCES)}
        self.codes = {
            table.name: {key[0] for key in (*self.rows[table.name], *map(table.key_of, getattr(stored, table.field)))}
            for table in (PRODUCTS, DEPOTS, STATIONS)
        }
        self._check_places()
        self._check_tankers()
        self._check_orders()

    def incoming(self) -> Tables:
        lists: dict[str, Any] = {
            table.field: tuple(table.row_type(**r.values) for r in self.rows[table.name].values() if not r.faulty)
            for table in LISTS
        }
        if not self.codes[PRODUCTS.name] and lists["orders"]:
            names = dict.fromkeys(order.product for order in lists["orders"])
            lists["products"] = tuple(map(Product, names))
            text = f"There is no Products sheet, so {', '.join(names)} will weigh {Product.density} kg a litre."
            self.batch.warnings.append(Fault(text, self.batch.rows[ORDERS.name][0].file))
        settings = replace(self.stored.settings, **self.batch.settings)
        return Tables(settings=settings, distances=self._distances(), **lists)

    def check_positions(self, incoming: Tables, merged: Tables) -> None:
        """Every place needs a position or distances, and every leg that the new orders may need must be known."""
        pairs = merged.distances.pairs
        pairs = pairs[pairs["origin"] != pairs["target"]]
        measured = {merged.distances.codes[n] for n in np.union1d(pairs["origin"], pairs["target"])}
        faulty = (row for row in self.batch.rows[DISTANCES.name] if row.faulty)
        measured.update(row.values.get(end, "") for row in faulty for end in DISTANCES.key)
        if DISTANCES.name in self.batch.unreadable:
            return
        for table in DEPOTS, STATIONS:
            for (code,), row in self.rows[table.name].items():
                if not (row.faulty or {"latitude", "longitude"} & row.values.keys() or code in measured):
                    text = f"{code} has neither a position nor distances. Give its Latitude and Longitude"
                    self._fault(row, f"{text}, or add it to Distances.")
        if self.batch.faults:
            return
        for place, others in Problem(replace(merged, orders=incoming.orders)).unknown_legs().items():
            rows = self.rows[DEPOTS.name].get((place.code,)) or self.rows[STATIONS.name].get((place.code,))
            ordering = (row for row in self.batch.rows[ORDERS.name] if row.values["station"] == place.code)
            if at := rows or next(ordering, None):
                self._fault(at, no_distance(place, others))

    def orders_of_other_days(self) -> list[Fault]:
        return [
            row.fault(
                f"Order {order.label} is already stored for {order.date}. If this is a new order, give it another "
                "number; if it has been moved, choose Move orders (--move-orders)."
            )
            for order in self.stored.orders
            if (row := self.rows[ORDERS.name].get(order.key)) and row.values.get("date", order.date) != order.date
        ]

    def _by_key(self, table: Table) -> dict[tuple[str, ...], Row]:
        """A later file replaces an earlier file's row, as a second import would."""
        rows: dict[tuple[str, ...], Row] = {}
        for row in self.batch.rows[table.name]:
            if row.number % 5000 == 0:
                self.tick(1.0)
            key = tuple(row.values.get(field, "") for field in table.key)
            earlier = rows.get(key)
            if earlier and earlier.file == row.file and not (table is DISTANCES and earlier.values == row.values):
                if (earlier.sheet, earlier.number) != (row.sheet, row.number):
                    self._fault(row, f"{' / '.join(key)} is also in row {earlier.number}. Delete or rename one.")
            elif all(key):
                rows[key] = row
        return rows

    def _check_places(self) -> None:
        for table, other in (DEPOTS, STATIONS), (STATIONS, DEPOTS):
            for (code,), row in self.rows[table.name].items():
                if code in self.codes[other.name] and (table is STATIONS or (code,) not in self.rows[other.name]):
                    self._fault(row, f"{code} is also a code under {other.name}. Give each place its own code.")
                if not row.faulty and ("latitude" in row.values) != ("longitude" in row.values):
                    self._fault(row, "Only one of Latitude and Longitude is given. Give both, or neither.")

    def _check_tankers(self) -> None:
        for row in self.batch.rows[TANKERS.name]:
            self._check_code(row, "depot", DEPOTS)
            least = row.values.get("min_trips", 0)
            if least > row.values.get("max_trips", least):
                self._fault(row, "Min trips is more than Max trips. Correct one of them.")

    def _check_orders(self) -> None:
        groups: dict[str, Row] = {}
        for row in self.batch.rows[ORDERS.name]:
            values = row.values
            self._check_code(row, "station", STATIONS)
            self._check_code(row, "depot", DEPOTS)
            if self.codes[PRODUCTS.name]:
                self._check_code(row, "product", PRODUCTS)
            if "litres" in values and values.get("min_litres", 0) > values["litres"]:
                self._fault(row, "Min litres is more than Litres. Correct one of them.")
            if "one_of" in values and not row.faulty:
                first = groups.setdefault(values["one_of"], row)
                if first.values.get("priority", Priority.NORMAL) != values.get("priority", Priority.NORMAL):
                    text = f"Its Priority differs from row {first.number}, which has the same One of."
                    self._fault(row, f"{text} Give the whole group one priority.")

    def _check_code(self, row: Row, field: str, table: Table) -> None:
        code, known = row.values.get(field), self.codes[table.name]
        if code is not None and code not in known and table.name not in self.batch.unreadable:
            hint = suggestion(code, sorted(known)) if len(self.batch.faults) < 200 else ""
            self._fault(row, f"{field.title()} “{code}” is unknown.{hint} Correct it, or add it to {table.name}.")

    def _distances(self) -> Distances:
        places = self.codes[DEPOTS.name] | self.codes[STATIONS.name]
        usable, strangers = [], dict[str, Row]()
        for key, row in self.rows[DISTANCES.name].items():
            if places.issuperset(key):
                usable += [] if row.faulty else [row]
            else:
                strangers.setdefault(key[0] if key[0] not in places else key[1], row)
        for code, row in strangers.items():
            self.batch.warnings.append(row.fault(f"“{code}” is no depot or station, so its distances were skipped."))
        return Distances.of(Distance(**row.values) for row in usable)

    def _fault(self, row: Row, text: str) -> None:
        self.batch.faults.append(row.fault(text))


def no_distance(place: Place, others: Collection[Place]) -> str:
    return (
        f"{place.code} has no position, and no distance to {some([other.code for other in others])}. "
        "Give its Latitude and Longitude, or add those rows to Distances."
    )
