"""Warnings about an import that is valid, but may not say what its author meant."""

import math
import statistics
from collections import Counter
from collections.abc import Iterator, Sequence

from domain.errors import Fault
from domain.messages import some
from domain.model.places import Place
from domain.model.progress import State
from persistence.importing.layouts.assumptions import FEW_LITRES
from persistence.importing.merge.merging import Merging
from persistence.tables.columns import DEPOTS, LISTS, ORDERS, SETTINGS, STATIONS, TANKERS
from persistence.tables.name_matching import Finder

FAR = 5  # degrees


def doubts(merging: Merging) -> Iterator[Fault]:
    """Those about a row or a sheet go to its reading. The rest are yielded."""
    stored, orders = merging.stored, merging.rows[ORDERS.name]
    _about_rows(merging)
    _about_positions(merging)
    _about_cleared_values(merging)
    for change in merging.changes:
        old, new = change.old, change.new
        if change.table is SETTINGS and not stored.is_empty:
            yield Fault(f"The settings have changed. {'; '.join(change.differences)}.")
        elif change.table is ORDERS and old and new and old is not new:
            if stored.progress.state(old) is not State.OPEN:
                orders[new.key].warn(f"Order {old.label} is already {stored.progress.state(old)}, and has changed.")
            elif old.station != new.station:
                orders[new.key].warn(f"Order {old.label} was for {old.station}, and is now for {new.station}.")
    days = {row.values.get("date") for row in orders.values()}
    known = {order.key for order in merging.merged.orders} - orders.keys()
    if kept := [order.label for order in stored.orders if order.date in days and order.key in known]:
        text = f"Order lines stored earlier for the same days were kept: {some(kept)}."
        yield Fault(f"{text} If they are cancelled, remove them under Orders.")


def _about_rows(merging: Merging) -> None:
    rows, tankers = merging.rows, merging.merged.tankers
    names = Finder({name: "" for tanker in tankers for name in (tanker.code, tanker.type) if name})
    for row in rows[STATIONS.name].values() if tankers else ():
        for name in (name for name in row.values.get("allowed", ()) if name not in names.names):
            hint = f" Did you mean “{like}”?" if (like := names.suggest(name)) else ""
            row.warn(f"Allowed names “{name}”, but no tanker has that code or type.{hint}")
    for row in rows[TANKERS.name].values():
        if ("break_after_hours" in row.values) != bool(row.values.get("break_minutes")):
            row.warn("No time is set aside for breaks. Give both Break after hours and Break minutes.")
    lines: Counter[tuple[object, ...]] = Counter()
    for (number, _), row in rows[ORDERS.name].items():
        if row.values.get("window_to") == 0 and not row.values.get("window_from"):
            row.warn("The window closes at 00:00, as the day begins. For the end of the day, write 24:00.")
        if row.values.get("litres", math.inf) <= FEW_LITRES and not row.reading.layout.is_clean:
            row.warn(f"Order {number} is for only {row.values['litres']} litres. If m³ are meant, type the unit too.")
        lines[group := (number, row.values.get("date"), row.values.get("one_of"))] += 1
        if group[-1] and lines[group] == 2:
            row.warn(f"Several products of order {number} share a One of label, so only one will be delivered.")


def _about_positions(merging: Merging) -> None:
    """A place looks swapped if it is far from the others, and would be among them the other way round."""
    merged = merging.merged
    for table, others in (STATIONS, merged.depots or merged.stations), (DEPOTS, merged.stations):
        middle = _middle(others)
        rows = [row for row in merging.rows[table.name].values() if {"latitude", "longitude"} <= row.values.keys()]
        here = [(row.values["latitude"], row.values["longitude"]) for row in rows]
        swapped = [
            row
            for row, (north, east) in zip(rows, here, strict=True)
            if middle and math.dist((north, east), middle) > FAR + 2 * math.dist((east, north), middle)
        ]
        if swapped and (
            table is STATIONS
            or not any("swapped" in str(w.message) for r in merging.sheets.readings for w in r.warnings)
        ):
            codes = some([row.values["code"] for row in swapped])
            swapped[0].warn(
                f"Latitude and Longitude look swapped for {codes}: the other way round is near your other places."
            )
        elif rows and all(_is_europe_swapped(*position) for position in here):
            rows[0].warn("Latitude and Longitude look swapped: as they stand, these places are not in Europe.")
        for row in (row for row, position in zip(rows, here, strict=True) if position == (0, 0) and len(rows) > 1):
            if middle and math.dist((0, 0), middle) > FAR:
                row.warn("Its position is 0, 0, which is at sea. Give the real one, or leave both blank.")


def _is_europe_swapped(north: float, east: float) -> bool:
    """Central Europe, swapped, lies in the Arabian Sea and the desert beside it."""
    return 47 <= east <= 55.5 and 5 <= north <= 24


def _middle(places: Sequence[Place]) -> tuple[float, float] | None:
    points = [(p.latitude, p.longitude) for p in places if p.latitude is not None and p.longitude is not None]
    return (statistics.median(p[0] for p in points), statistics.median(p[1] for p in points)) if points else None


def _about_cleared_values(merging: Merging) -> None:
    """A row of a clean sheet replaces the stored one whole, which is easy to overlook when it lacks a column."""
    for table in LISTS if merging.lacks_values else ():
        cleared: dict[tuple[str, int], list[str]] = {}
        for key, row in merging.rows[table.name].items():
            old = merging.old[table.name].get(key)
            for column in table.columns if old else ():
                was_set = getattr(old, column.field) != table.defaults.get(column.field)
                if was_set and column.field not in row.reading.given and column.field not in row.values:
                    cleared.setdefault((column.header, row.reading.source), []).append(key[0])
        for (header, source), codes in cleared.items():
            text = f"There is no column {header}, so it is now blank for {some(codes)}."
            merging.sheets.readings[source].warn(f"{text} If that is wrong, add the column and import again.")
