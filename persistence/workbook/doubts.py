"""Warnings about an import that is valid, but may not say what its author meant."""

from collections import Counter
from collections.abc import Iterator, Mapping

from domain.problem import Tables
from persistence.faults import Fault, some
from persistence.tables.columns import LISTS, ORDERS, SETTINGS, STATIONS, TANKERS
from persistence.workbook.rows import Batch, Row, suggestion

Rows = Mapping[str, Mapping[tuple[str, ...], Row]]
"""Each table's incoming rows, by key."""


def doubts(batch: Batch, rows: Rows, stored: Tables, merged: Tables) -> Iterator[Fault]:
    yield from _about_rows(rows, merged)
    yield from _about_cleared_values(batch, rows, stored)
    for column in SETTINGS.columns if not stored.is_empty else ():
        old, new = (column.kind.write(getattr(tables.settings, column.field)) for tables in (stored, merged))
        if old != new:
            yield Fault(f"The setting {column.header} has changed from {old} to {new}.")
    orders = rows[ORDERS.name]
    days = {row.values.get("date") for row in orders.values()}
    if kept := [order.label for order in stored.orders if order.date in days and order.key not in orders]:
        text = f"Order lines stored earlier for the same days were kept: {some(kept)}."
        yield Fault(f"{text} If they are cancelled, remove them under Orders.")


def _about_rows(rows: Rows, merged: Tables) -> Iterator[Fault]:
    names = {name for tanker in merged.tankers for name in (tanker.code, tanker.type)}
    for row in rows[STATIONS.name].values() if merged.tankers else ():
        for name in (name for name in row.values.get("allowed", ()) if name not in names):
            hint = " Put ; between names." if "," in name else suggestion(name, sorted(names))
            yield row.fault(f"Allowed names “{name}”, but no tanker has that code or type.{hint}")
    for row in rows[TANKERS.name].values():
        if ("break_after_hours" in row.values) != bool(row.values.get("break_minutes")):
            yield row.fault("No time is set aside for breaks. Give both Break after hours and Break minutes.")
    lines: Counter[tuple[object, ...]] = Counter()
    for (number, _), row in rows[ORDERS.name].items():
        if row.values.get("window_to") == 0 and not row.values.get("window_from"):
            yield row.fault("The window closes at 00:00, as the day begins. For the end of the day, write 24:00.")
        lines[group := (number, row.values.get("date"), row.values.get("one_of"))] += 1
        if group[-1] and lines[group] == 2:
            yield row.fault(f"Several products of order {number} share a One of label, so only one will be delivered.")


def _about_cleared_values(batch: Batch, rows: Rows, stored: Tables) -> Iterator[Fault]:
    """A row replaces the stored one whole, which is easy to overlook when its sheet lacks a column."""
    for table in LISTS:
        cleared: dict[tuple[str, str, str], list[str]] = {}
        for old in getattr(stored, table.field):
            row = rows[table.name].get(table.key_of(old))
            for column in table.columns if row else ():
                assert row is not None
                was_set = getattr(old, column.field) != table.defaults.get(column.field)
                if was_set and column.field not in batch.fields[row.file, row.sheet]:
                    cleared.setdefault((column.header, row.file, row.sheet), []).append(table.key_of(old)[0])
        for (header, *where), codes in cleared.items():
            text = f"There is no column {header}, so it is now blank for {some(codes)}."
            yield Fault(f"{text} If that is wrong, add the column and import again.", *where)  # type: ignore[arg-type]
