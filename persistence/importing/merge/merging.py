"""Checks the rows of an import against each other and against what is stored, and merges the two."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np

from domain.distances import stale_distances
from domain.messages import Message, Value, msg, sentences, some
from domain.model import Place, Priority, Problem, Product, Tables
from persistence.importing.merge.numbering import Numbering
from persistence.importing.records.rows import Reading, SheetRow
from persistence.importing.sheets import SheetReader
from persistence.tables.columns import DEPOTS, LISTS, ORDERS, SETTINGS, STATIONS, row_faults
from persistence.tables.table import Column, Table

Key = tuple[str, ...]


@dataclass(frozen=True)
class Change:
    """A row that is added (no `old`), changed, left alone (equal), or removed (no `new`)."""

    table: Table
    old: Any
    new: Any

    @property
    def differences(self) -> Message:
        def text(row: Any, column: Column) -> Value:
            return msg("blank") if (cell := self.table.cell(row, column)) is None else str(cell)

        changed = (c for c in self.table.columns if getattr(self.old, c.field) != getattr(self.new, c.field))
        each = msg("{column}: {old} → {new}")
        parts = (each.format(column=c.title, old=text(self.old, c), new=text(self.new, c)) for c in changed)
        return reduce(lambda first, second: msg("{first}; {second}", first=first, second=second), parts)


class Merger:
    def __init__(self, sheets: SheetReader, stored: Tables) -> None:
        self.sheets, self.stored = sheets, stored
        self.old = {t.name: {t.key_of(row): row for row in getattr(stored, t.field)} for t in LISTS}
        self.lacks_values = False  # whether stored rows have values in columns that their sheet lacks
        self.cleared: dict[tuple[Message, Reading], list[str]] = {}  # by column, the codes that lose such a value
        numbering = Numbering(stored)
        numbering.number(self._all(ORDERS), sheets.clash)
        self.rows = {table.name: self._by_key(table) for table in LISTS}
        for table in LISTS:
            for key, row in self.rows[table.name].items():
                self._complete(table, row, self.old[table.name].get(key))
        self._check_codes()
        self._check_groups()

        lists: dict[str, Any] = {table.field: tuple(self._built(table)) for table in LISTS}
        lists["products"] += tuple(map(Product, sheets.references.new_products.values()))
        self.incoming = Tables(replace(stored.settings, **self._settings()), **lists)
        self.changes = [Change(t, self.old[t.name].get(t.key_of(r)), r) for t in LISTS for r in lists[t.field]]
        self.changes += [Change(ORDERS, order, None) for order in numbering.replaced]
        if self.incoming.settings != stored.settings:
            self.changes.insert(0, Change(SETTINGS, stored.settings, self.incoming.settings))
        self.merged = self._merged()
        self.incoming = replace(self.incoming, distances=sheets.distances.result(self.merged))
        stored_distances = stale_distances.with_stale_marked(stored, self.merged).distances
        distances = stale_distances.with_imported(stored_distances, self.incoming.distances)
        self.merged = replace(self.merged, distances=distances)
        self._check_positions()

    def _all(self, table: Table) -> list[SheetRow]:
        return [row for reading in self.sheets.of(table.name) for row in reading.rows]

    def _by_key(self, table: Table) -> dict[Key, SheetRow]:
        """A later file replaces an earlier file's row, as a second import would."""
        rows: dict[Key, SheetRow] = {}
        for row in self._all(table):
            key = tuple(row.values.get(field, "") for field in table.key)
            earlier, sheet = rows.get(key), row.reading.sheet
            if earlier and earlier.reading.sheet.file == sheet.file:
                other = earlier.reading.sheet
                if (other.name, earlier.number) != (sheet.name, row.number) or other is sheet:
                    text = msg("{key} is also in row {row}. Delete or rename one.")
                    if other is not sheet:
                        text = msg("{key} is also in row {row} of sheet {name}. Delete or rename one.", name=other.name)
                    row.fault(text.format(key=" / ".join(key), row=earlier.number), table.key[0])
            elif all(key):
                rows[key] = row
        return rows

    def _complete(self, table: Table, row: SheetRow, old: Any) -> None:
        if old is not None:
            keeps, given = self.sheets.choices.keeps_values, row.reading.given
            lacking = {f: getattr(old, f) for f in table.fields if f not in given and f not in row.values}
            lacking = {field: value for field, value in lacking.items() if value != table.defaults.get(field)}
            self.lacks_values |= bool(lacking)
            if not row.reading.layout.is_clean if keeps is None else keeps:
                row.values |= lacking
            else:
                for column in (column for column in table.columns if column.field in lacking):
                    self.cleared.setdefault((column.title, row.reading), []).append(table.key_of(old)[0])
        for column in table.columns if not row.is_faulty else ():
            if column.field not in row.values and table.is_required(column):
                row.fault(msg("This row is new, and needs {column}. Add that column.", column=column.title))
        for field, text in row_faults(row.values) if not row.is_faulty else ():
            row.fault(text, field)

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
        for table in LISTS:
            if changes := [change for change in self.changes if change.table is table and change.old is not change.new]:
                rows = self.old[table.name] | {table.key_of(change.new or change.old): change.new for change in changes}
                lists[table.field] = tuple(filter(None, rows.values()))
        return replace(self.stored, settings=self.incoming.settings, **lists)

    def _check_codes(self) -> None:
        for table, other in (DEPOTS, STATIONS), (STATIONS, DEPOTS):
            for key, row in self.rows[table.name].items():
                if key in self.old[other.name] or (table is STATIONS and key in self.rows[other.name]):
                    text = msg("{code} is also a code under {table}. Give each place its own code.")
                    row.fault(text.format(code=key[0], table=other.title), "code")
        if (names := self.sheets.references.new_products.values()) and (orders := self._all(ORDERS)):
            text = msg("{names} will weigh {density} kg a litre until you change that.")
            if not self.sheets.known.products.names:
                text = msg("There are no Products, so {names} will weigh {density} kg a litre until you change that.")
            orders[0].reading.warn(text.format(names=tuple(names), density=Product.density))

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
            if not (row.is_faulty or "latitude" in row.values or code in measured):
                cause = msg("{code} has neither a position nor distances.", code=code)
                row.fault(sentences(cause, msg("Give its Latitude and Longitude, or add it to Distances.")), "latitude")
        are_all_located = all(place.has_position for place in (*self.merged.depots, *self.merged.stations))
        if are_all_located or any(reading.faults for reading in readings):
            return
        for place, others in Problem(replace(self.merged, orders=self.incoming.orders)).unknown_legs().items():
            ordering = (row for row in self.rows[ORDERS.name].values() if row.values["station"] == place.code)
            if at := places.get((place.code,)) or next(ordering, None):
                at.fault(no_distance(place, others))


def no_distance(place: Place, others: Collection[Place]) -> Message:
    cause = msg("{code} has no position, and no distance to {others}.", code=place.code)
    remedy = msg("Give its Latitude and Longitude, or add those rows to Distances.")
    return sentences(cause.format(others=some(other.code for other in others)), remedy)
