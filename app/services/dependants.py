"""What depends on a row: what goes with it, what forbids deleting it, and what to ask before changing it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from domain.distances import distance_edits
from domain.errors import Fault, UserError
from domain.lifecycle.releasing import without_orders
from domain.messages import some
from domain.model.tables import Tables
from persistence.tables.columns import DEPOTS, DISTANCES, LISTS, ORDERS, STATIONS, TANKERS
from persistence.tables.table import Table


@dataclass(frozen=True)
class Removal:
    tables: Tables
    consequences: tuple[str, ...] = ()


def name_of(table: Table, row: Any) -> str:
    return f"{row.origin} → {row.target}" if table is DISTANCES else getattr(row, "label", table.key_of(row)[0])


def remove_rows(tables: Tables, table: Table, positions: NDArray[np.intp]) -> Removal:
    """Raises Refusal if something that would have to stay depends on the rows."""
    if table is DISTANCES:
        return _without_distances(tables, positions)
    stored = getattr(tables, table.field)
    rows = [stored[at] for at in positions]
    if table is ORDERS:
        after = without_orders(tables, rows)
        return Removal(after, tuple(_about_released_orders(tables, after)))
    codes = {table.key_of(row)[0] for row in rows}
    lists: dict[str, Any] = {table.field: tuple(row for row in stored if table.key_of(row)[0] not in codes)}
    after, said = replace(tables, **lists), []
    if table is TANKERS:
        return _without_admissions(tables, after, codes)
    if table is not STATIONS:
        _refuse_if_used(tables, table, codes)
    elif orders := [order for order in tables.orders if order.station in codes]:
        after = without_orders(after, orders)
        said += [f"{_listed(ORDERS, orders, 'order line')} will be deleted too."]
        said += _about_released_orders(tables, after)
    if table in (DEPOTS, STATIONS) and (gone := distance_edits.touching(tables.distances, codes)).any():
        after = replace(after, distances=distance_edits.without(tables.distances, gone))
        said += [f"{_counted(int(gone.sum()), 'distance')} will be deleted too."]
    return Removal(after, tuple(said))


def cautions(before: Tables, after: Tables) -> list[str]:
    """What the user should agree to before a change is made."""
    return [*_about_released_orders(before, after), *_about_allowed(before, after)]


def _refuse_if_used(tables: Tables, table: Table, codes: set[str]) -> None:
    faults = []
    for other in LISTS:
        for column in (column for column in other.columns if table.name in column.refers_to):
            if users := [row for row in getattr(tables, other.field) if getattr(row, column.field) in codes]:
                used = some(sorted({getattr(row, column.field) for row in users}))
                noun = "order line" if other is ORDERS else other.columns[0].header.lower()
                text = f"{column.header} {used} is used by {_listed(other, users, noun)}."
                faults.append(Fault(f"{text} Under {other.name}, choose another {column.header} or delete those rows."))
    if faults:
        raise UserError(faults)


def _without_distances(tables: Tables, positions: NDArray[np.intp]) -> Removal:
    after = replace(tables, distances=distance_edits.without(tables.distances, positions))
    if lost := sorted(set(distance_edits.lost_places(after)) - set(distance_edits.lost_places(tables))):
        raise UserError(f"{some(lost)} would have neither a position nor distances. Give Latitude and Longitude first.")
    return Removal(after)


def _without_admissions(before: Tables, after: Tables, codes: set[str]) -> Removal:
    """An Allowed list must not become empty, since that would admit every tanker."""
    gone = codes - {tanker.type for tanker in after.tankers}
    naming = [station for station in after.stations if not gone.isdisjoint(station.allowed)]
    if shut := [station for station in naming if gone.issuperset(station.allowed)]:
        raise UserError(
            f"No other tanker is allowed at {_listed(STATIONS, shut, 'station')}. Under Stations, change Allowed first."
        )
    said = [f"Allowed will be shortened at {_listed(STATIONS, naming, 'station')}."] if naming else []
    if naming:
        shorter = {s.code: replace(s, allowed=tuple(name for name in s.allowed if name not in gone)) for s in naming}
        after = replace(after, stations=tuple(shorter.get(station.code, station) for station in after.stations))
    return Removal(after, (*said, *_about_allowed(before, after)))


def _about_released_orders(before: Tables, after: Tables) -> Iterator[str]:
    if before.orders is after.orders or not before.progress.releases:
        return
    kept, plan_of = set(map(id, after.orders)), before.progress.plan_of
    if held := [order for order in before.orders if id(order) not in kept and plan_of(order) is not None]:
        plans = some([f"plan {number}" for number in sorted({plan_of(order) or 0 for order in held})])
        yield (
            f"Already released in {plans}: {_listed(ORDERS, held, 'order line')}. "
            "The drivers' route sheets stay as they are until you update the plan and release it again."
        )


def _about_allowed(before: Tables, after: Tables) -> Iterator[str]:
    def unknown(tables: Tables) -> set[tuple[str, str]]:
        names = {name for tanker in tables.tankers for name in (tanker.code, tanker.type)}
        return {(name, station.code) for station in tables.stations for name in station.allowed if name not in names}

    if after.tankers and (new := sorted(unknown(after) - unknown(before))):
        names, stations = some(sorted({f"“{name}”" for name, _ in new})), some(sorted({code for _, code in new}))
        yield f"Allowed at {stations} names {names}, but no tanker will have that code or type."


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _listed(table: Table, rows: Sequence[Any], noun: str) -> str:
    return f"{_counted(len(rows), noun)} ({some([name_of(table, row) for row in rows])})"
