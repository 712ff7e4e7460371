"""Checks the rows of an import against each other and against what is stored, and merges the two."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np

from domain.distances import stale_distances
from domain.distances.distance_edits import yet_to_place
from domain.lifecycle.carrying import without_orders
from domain.messages import Message, Value, msg, msg_n, sentences, some
from domain.model import Place, Priority, Problem, Product, Tables
from domain.model.places import exactness_after
from persistence.geocoding.address import Address
from persistence.importing.merge import combining, densities, histories
from persistence.importing.merge.absences import AbsenceRows
from persistence.importing.merge.crews import CrewRows
from persistence.importing.merge.deliveries import DeliveryRows
from persistence.importing.merge.numbering import Numbering
from persistence.importing.merge.removals import Removals
from persistence.importing.merge.stock import ReadStock, StockRows
from persistence.importing.records.rows import Reason, SheetReading, SheetRow
from persistence.importing.sheets import SheetReader
from persistence.tables.columns import (
    ABSENCES,
    CREWS,
    DELIVERIES,
    DEPOTS,
    KEYED,
    ORDERS,
    PRODUCTS,
    SETTINGS,
    STATIONS,
    SUPPLY,
    TANKERS,
    TANKS,
)
from persistence.tables.contradictions import contradictions, row_faults
from persistence.tables.table import Column, Table
from persistence.tables.tank_matching import TankFinder

Key = tuple[str, ...]
_CANCELLED_LATER = Reason(msg("withdrawn by a later file"), cancels=True)
_TWICE = {
    TANKS.name: msg("{key} is also in row {row}. Give each tank its own name under Tank, or delete one row."),
    SUPPLY.name: msg("{key} is also in row {row}, with other figures. Delete one of the rows."),
    CREWS.name: msg("{key} is also in row {row}. Give the two rows different Days, or delete one."),
}
_REPLACED = Reason(msg("given again in a later file"))


@dataclass(frozen=True)
class Change:
    """A row that is added (no `old`), changed, left alone (equal), or removed (no `new`)."""

    table: Table
    old: Any
    new: Any
    is_renumbered: bool = False  # removed only to be added under another number

    @property
    def differences(self) -> Message:
        def text(row: Any, column: Column) -> Value:
            return msg("blank") if (cell := self.table.cell(row, column)) is None else str(cell)

        changed = (c for c in self.table.columns if getattr(self.old, c.field) != getattr(self.new, c.field))
        each = msg("{column}: {old} → {new}")
        parts = (each.format(column=c.title, old=text(self.old, c), new=text(self.new, c)) for c in changed)
        return reduce(lambda first, second: msg("{first}; {second}", first=first, second=second), parts)


class Merger:
    def __init__(self, sheets: SheetReader, stored: Tables, read_stock: ReadStock | None = None) -> None:
        self.sheets, self.stored = sheets, stored
        self.old = {t.name: {t.key_of(row): row for row in getattr(stored, t.field)} for t in KEYED}
        self.lacks_values = False  # whether stored rows have values in columns that their sheet lacks
        self.cleared: dict[tuple[Message, SheetReading], list[str]] = {}  # by column, the codes that lose such a value
        new_products = densities.new_products(sheets)
        self._prepare_rows(new_products)
        numbering = Numbering(stored)
        numbering.number(self._all(ORDERS), sheets.clash)
        self._cancel_earlier_files()
        crews = CrewRows(sheets.of(CREWS.name), stored.crews, _REPLACED)
        for row, crew in crews.successors():
            self._keep_lacking(CREWS, row, crew)
        self.rows = {table.name: self._by_key(table) for table in KEYED}
        for table in KEYED:
            for key, row in self.rows[table.name].items():
                self._complete(table, row, self.old[table.name].get(key))
        self._check_order_tanks()
        self._check_codes()
        self._check_groups()
        claimed = {(number, product) for number, product in self.rows[ORDERS.name]}
        self.removals = Removals(sheets, stored, claimed | {order.key for order in numbering.replaced})

        lists: dict[str, Any] = {table.field: tuple(self._built(table)) for table in KEYED}
        lists["products"] += new_products
        self.incoming = Tables(replace(stored.settings, **self._settings()), **lists)
        self.changes = [Change(t, self.old[t.name].get(t.key_of(r)), r) for t in KEYED for r in lists[t.field]]
        self.changes += [Change(ORDERS, order, None, is_renumbered=True) for order in numbering.replaced]
        self.changes += [Change(ORDERS, order, None) for order in self.removals.removed]
        self.changes += [Change(CREWS, crew, None) for crew in crews.removed()]
        if self.incoming.settings != stored.settings:
            self.changes.insert(0, Change(SETTINGS, stored.settings, self.incoming.settings))
        self.merged = self._merged()
        for table in KEYED:
            for found in contradictions(self.merged, table, getattr(self.incoming, table.field)):
                self.rows[table.name][table.key_of(found.row)].fault(found.message, found.field)
        self.incoming = replace(self.incoming, distances=sheets.distances.result(self.merged))
        stored_distances = stale_distances.with_stale_marked(stored, self.merged).distances
        distances = stale_distances.with_imported(stored_distances, self.incoming.distances)
        self.merged = replace(self.merged, distances=distances)
        self._check_positions()
        self._add_records()
        stock = StockRows(sheets, self.merged, read_stock)
        self.incoming, self.merged = replace(self.incoming, **stock.incoming), replace(self.merged, **stock.merged)
        self.changes += [Change(*each) for each in stock.changes]
        if stock.stored.readings is not stored.readings or stock.stored.sales is not stored.sales:
            self.stored = replace(stored, readings=stock.stored.readings, sales=stock.stored.sales)

    def _add_records(self) -> None:
        """Deliveries and absences, which are checked against the other tables as they will be."""
        sheets, rows = self.sheets, self.rows[ORDERS.name]
        orders = [
            change for change in self.changes if change.table is ORDERS and change.new and change.old is not change.new
        ]
        changed = [(change.old, change.new) for change in orders if change.old]
        tables = histories.with_orders_followed(
            self.merged, changed, self.removals.removed, rows, sheets.choices.accepts
        )
        # An order whose own row is faulty would be reported again as unknown.
        are_sound = not any(reading.faults for reading in sheets.of(ORDERS.name))
        self.deliveries = DeliveryRows(sheets.of(DELIVERIES.name) * are_sound, tables, sheets.known, _REPLACED)
        absences = AbsenceRows(sheets.of(ABSENCES.name), self.deliveries.merged)
        added = [(rows[change.new.key], change.new) for change in orders if not change.old]
        self.merged = histories.with_decisions(absences.merged, added)
        delivered = tuple(delivery for _, delivery in self.deliveries.incoming)
        self.incoming = replace(self.incoming, deliveries=delivered, absences=absences.incoming)
        self.changes += [Change(DELIVERIES, *pair) for pair in self.deliveries.changes()]
        self.changes += [Change(ABSENCES, *pair) for pair in absences.changes()]

    def _prepare_rows(self, new_products: tuple[Product, ...]) -> None:
        """Until each row stands for one record, in our units."""
        for reading in self.sheets.of(PRODUCTS.name):
            densities.fill_densities(reading, self.stored)
        listed = (row.values for row in self._all(PRODUCTS) if "name" in row.values)
        incoming = (Product(values["name"], values.get("density", Product.density)) for values in listed)
        products = (*self.stored.products, *incoming, *new_products)
        for reading in self.sheets.of(TANKERS.name):
            combining.combine_tankers(reading)
        for row in (row for row in self._all(DELIVERIES) if row.weighed):
            row.fault(msg("It is given by weight. Give the litres that were delivered."), "litres")
        for reading in self.sheets.of(ORDERS.name):
            densities.convert_weights(reading, products)
            combining.combine_order_lines(reading)

    def _cancel_earlier_files(self) -> None:
        """As a second import would."""
        later: dict[tuple[object, ...], SheetRow] = {}

        def line(row: SheetRow) -> tuple[object, ...]:
            own = row.values["number"] if "number" in row.values and "number" in row.reading.given else row.litres
            return own, *map(row.values.get, ("date", "station", "product"))

        def reason_for(row: SheetRow) -> Reason | None:
            other = later.get(line(row))
            is_other_file = other and other.reading.sheet.file != row.reading.sheet.file
            return _CANCELLED_LATER if is_other_file and not row.is_faulty else None

        for reading in reversed(self.sheets.of(ORDERS.name)):
            own = {line(row): row for row in reading.left_out if row.reason and row.reason.cancels}
            if later:
                reading.leave_out(reason_for)
            later |= own

    def _all(self, table: Table) -> list[SheetRow]:
        return [row for reading in self.sheets.of(table.name) for row in reading.rows]

    def _by_key(self, table: Table) -> dict[Key, SheetRow]:
        """A later file replaces an earlier file's row, as a second import would."""
        rows: dict[Key, SheetRow] = {}
        replaced: set[int] = set()
        for row in self._all(table):
            key = table.key_in(row.values)
            earlier, sheet = rows.get(key), row.reading.sheet
            other = earlier.reading.sheet if earlier else sheet
            is_a_place = table in (DEPOTS, STATIONS) and not row.reading.layout.is_clean  # with a row for each fuel
            if earlier and other is sheet and (is_a_place or table is SUPPLY) and row.values == earlier.values:
                row.warn(msg("It repeats row {row}, and was passed over.", row=earlier.number))
            elif earlier and other.file == sheet.file and (other is sheet or other.name != sheet.name):
                text = _TWICE.get(table.name, msg("{key} is also in row {row}. Delete or rename one."))
                if other is not sheet:
                    text = msg("{key} is also in row {row} of sheet {name}. Delete or rename one.", name=other.name)
                row.fault(text.format(key=" / ".join(filter(None, key)), row=earlier.number), table.key[0])
            elif all(key[:2]):  # a crew's days may be blank
                rows[key] = row
                if earlier and not earlier.is_faulty:
                    replaced.add(id(earlier))
        for reading in self.sheets.of(table.name) if replaced else ():
            reading.leave_out(lambda row: _REPLACED if id(row) in replaced else None)
        return rows

    def _keep_lacking(self, table: Table, row: SheetRow, old: Any) -> None:
        keeps, given = self.sheets.choices.keeps_values, row.reading.given
        lacking = {f: getattr(old, f) for f in table.fields if f not in given and f not in row.values}
        lacking = {field: value for field, value in lacking.items() if value != table.defaults.get(field)}
        self.lacks_values |= bool(lacking)
        if not row.reading.layout.is_clean if keeps is None else keeps:
            row.values |= lacking
        else:
            for column in (column for column in table.columns if column.field in lacking):
                self.cleared.setdefault((column.title, row.reading), []).append(table.key_of(old)[0])

    def _complete(self, table: Table, row: SheetRow, old: Any) -> None:
        if isinstance(old, Place) and old.exactness and not row.is_faulty:
            _follow_found_position(row, old)
        if old is not None:
            self._keep_lacking(table, row, old)
        if table in (DEPOTS, STATIONS):
            row.values["exactness"] = exactness_after(old, row.values)
            row.values = {field: value for field, value in row.values.items() if value is not None}
        for column in table.columns if not row.is_faulty else ():
            if column.field not in row.values and table.is_required(column):
                row.fault(msg("This row is new, and needs {column}. Add that column.", column=column.title))
        for field, text in row_faults(row.values) if not row.is_faulty else ():
            is_stored = field in row.values and field not in row.reading.given
            kept = msg("The sheet has no column {column}, so the stored value holds.", column=table.column(field).title)
            row.fault(sentences(kept, text) if is_stored else text, field)

    def _built(self, table: Table) -> Iterator[Any]:
        for key, row in self.rows[table.name].items():
            if not row.is_faulty:
                new, old = table.row_type(**row.values), self.old[table.name].get(key)
                yield old if new == old else new

    def _settings(self) -> dict[str, Any]:
        settings: dict[str, Any] = {}
        for reading in self.sheets.of(SETTINGS.name):
            seen: set[str] = set()
            for row in reading.rows:
                for column in (column for column in SETTINGS.columns if column.field in seen & row.values.keys()):
                    row.fault(msg("{setting} is set twice. Delete one of the rows.", setting=column.title))
                seen |= row.values.keys()
                settings |= row.values
        return settings

    def _merged(self) -> Tables:
        lists: dict[str, Any] = {}
        for table in KEYED:
            if changes := [change for change in self.changes if change.table is table and change.old is not change.new]:
                rows = self.old[table.name] | {table.key_of(change.new or change.old): change.new for change in changes}
                lists[table.field] = tuple(filter(None, rows.values()))
        if self.removals.removed:
            lists["progress"] = without_orders(self.stored, self.removals.removed).progress
        return replace(self.stored, settings=self.incoming.settings, **lists)

    def _check_order_tanks(self) -> None:
        """A tank that is not known would leave the delivery out of the forecast."""
        finder = TankFinder((self.old[TANKS.name] | {tank.key: tank for tank in self._built(TANKS)}).values())
        for key, row in self.rows[ORDERS.name].items():
            values, old = row.values, self.old[ORDERS.name].get(key)
            if row.is_faulty or values.get("tank", "") in ("", old and old.tank):
                continue
            found = finder.for_order(values["station"], values["product"], values["tank"])
            if isinstance(found, str):
                values["tank"] = found if finder.at or row.reading.layout.is_clean else ""
            elif row.reading.layout.is_exported:
                row.warn(found)
            else:
                row.fault(found, "tank")

    def _check_codes(self) -> None:
        for table, other in (DEPOTS, STATIONS), (STATIONS, DEPOTS):
            for key, row in self.rows[table.name].items():
                if key in self.old[other.name] or (table is STATIONS and key in self.rows[other.name]):
                    text = msg("{code} is also a code under {table}. Give each place its own code.")
                    row.fault(text.format(code=key[0], table=other.title), "code")

    def _check_groups(self) -> None:
        groups: dict[str, SheetRow] = {}
        for row in self.rows[ORDERS.name].values():
            if "one_of" in row.values and not row.is_faulty:
                first = groups.setdefault(row.values["one_of"], row)
                if first.values.get("priority", Priority.NORMAL) != row.values.get("priority", Priority.NORMAL):
                    text = msg("Its Priority differs from row {row}, which has the same One of.", row=first.number)
                    row.fault(sentences(text, msg("Give the whole group one priority.")), "priority")

    def _check_positions(self) -> None:
        """Every place needs a position or distances, and every leg that the new orders may need must be known."""
        distances, readings = self.merged.distances, self.sheets.readings
        pairs = distances.pairs[distances.pairs["origin"] != distances.pairs["target"]]
        measured = {distances.codes[n] for n in np.union1d(pairs["origin"], pairs["target"])}
        if any(reading.faults for reading in self.sheets.of("Distances")):
            return
        places = {**self.rows[DEPOTS.name], **self.rows[STATIONS.name]}
        for (code,), row in places.items():
            if not (row.is_faulty or "latitude" in row.values or row.values.get("address") or code in measured):
                cause = msg("{code} has neither a position nor distances.", code=code)
                row.fault(sentences(cause, msg("Give its Latitude and Longitude, or add it to Distances.")), "latitude")
        are_all_located = all(place.has_position for place in (*self.merged.depots, *self.merged.stations))
        if are_all_located or any(reading.faults for reading in readings):
            return
        unplaced = {place.code for place in yet_to_place(self.merged)}
        for place, others in Problem(replace(self.merged, orders=self.incoming.orders)).unknown_legs().items():
            if place.code in unplaced or not (others := [other for other in others if other.code not in unplaced]):
                continue
            ordering = (row for row in self.rows[ORDERS.name].values() if row.values["station"] == place.code)
            codes = {other.code for other in others} | {place.code}
            tankers = self.rows[TANKERS.name].values()
            loading = (row for row in tankers if codes & set(row.values.get("loads_at", ())))
            if at := places.get((place.code,)) or next(ordering, None) or next(loading, None):
                at.fault(no_distance(place, others))


def _follow_found_position(row: SheetRow, old: Place) -> None:
    """The office's own list does not have the positions that were found here, and importing it again keeps them."""
    if row.values.keys() & {"latitude", "longitude"}:
        if (row.values.get("latitude"), row.values.get("longitude")) == (old.latitude, old.longitude):
            row.values.setdefault("exactness", old.exactness)
    elif not {"latitude", "exactness"} <= set(row.reading.given):  # else it was cleared in an export
        address = row.values.get("address", old.address)
        if Address.read(address).is_same(Address.read(old.address)) or not old.address:
            row.values |= {"latitude": old.latitude, "longitude": old.longitude, "exactness": old.exactness}
        else:
            row.values |= dict.fromkeys(("latitude", "longitude", "exactness"))
            row.warn(msg("The address of {code} has changed, so its position must be found again.", code=old.code))


def no_distance(place: Place, others: Collection[Place]) -> Message:
    cause = msg("{code} has no position, and no distance to {others}.", code=place.code)
    remedy = msg("Give its Latitude and Longitude, or add those rows to Distances.")
    return sentences(cause.format(others=some(other.code for other in others)), remedy)


def not_yet_placed(codes: Collection[str]) -> Message:
    cause = msg_n(
        "{codes} has an address, but is not yet placed on the map.",
        "{count:,} places have an address, but are not yet placed on the map: {codes}.",
        len(codes),
        codes=some(codes),
    )
    return sentences(
        cause,
        msg("Before planning, use Find positions under Stations{option:option}.", option="tankroute distances --map"),
    )
