"""What depends on a row: what goes with it, what forbids deleting it, and what to ask before changing it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from domain.distances import distance_edits
from domain.errors import Fault, UserError
from domain.lifecycle.carrying import without_orders
from domain.lifecycle.following import without_deliveries
from domain.lifecycle.recording import with_deliveries
from domain.messages import Message, date_text, msg, msg_n, sentences, some, tr
from domain.model import Absence, Delivered, Tables
from domain.model.accounts import line_of
from persistence.tables.cells import CodeList
from persistence.tables.cells.kind import quoted
from persistence.tables.columns import (
    ABSENCES,
    CREWS,
    DELIVERIES,
    DEPOTS,
    DISTANCES,
    HISTORY,
    LISTS,
    ORDERS,
    SALES_CHANGES,
    STATIONS,
    SUPPLY,
    TANKERS,
    TANKS,
)
from persistence.tables.contradictions import drivers_of
from persistence.tables.deliveries import excess
from persistence.tables.history import moved_tanks, with_tanks_followed
from persistence.tables.renaming import with_order_tanks
from persistence.tables.table import Table

_IN_USE = msg("{column} {codes} is used by {rows}. Under {table}, choose another {column} or delete those rows.")
_LISTED = msg("{codes} is in the {column} of {rows}. Under {table}, take it out there first.")
_DELIVERIES_GO = msg_n(
    "{count} recorded delivery ({litres:,} l) will be deleted too, and leave the reports.",
    "{count} recorded deliveries ({litres:,} l) will be deleted too, and leave the reports.",
)
_DELIVERIES_STAY = msg_n(
    "{count} recorded delivery stays, with the tanker's code moved to its Notes.",
    "{count} recorded deliveries stay, with the tanker's code moved to their Notes.",
)
_ABSENCES_GO = msg_n(
    "{count} absence ({names}) will be deleted too.", "{count} absences ({names}) will be deleted too."
)
_COUNTED = {
    TANKS.name: msg_n("{count} tank ({names})", "{count} tanks ({names})"),
    STATIONS.name: msg_n("{count} station ({names})", "{count} stations ({names})"),
    TANKERS.name: msg_n("{count} tanker ({names})", "{count} tankers ({names})"),
    ORDERS.name: msg_n("{count} order line ({names})", "{count} order lines ({names})"),
}


@dataclass(frozen=True)
class Removal:
    tables: Tables
    notes: tuple[Message, ...] = ()  # what else changes

    @property
    def consequences(self) -> list[str]:
        return list(map(str, self.notes))


def name_of(table: Table, row: Any) -> str:
    if table is DELIVERIES:
        return f"{row.number} ({row.product})"
    if table is ABSENCES:
        return f"{row.tanker or row.driver or row.depot} ({date_text(row.first_day)})"
    if table in HISTORY:
        return f"{row.station} ({', '.join(filter(None, (row.product, row.tank)))}) {date_text(row.date)}"
    if table is SALES_CHANGES:
        return f"{row.station or row.product or row.reason} ({date_text(row.first_day)})".strip()
    if table in (SUPPLY, CREWS):
        return "{} ({})".format(*table.key_of(row))
    return f"{row.origin} → {row.target}" if table is DISTANCES else getattr(row, "label", table.key_of(row)[0])


def remove_rows(tables: Tables, table: Table, positions: NDArray[np.intp]) -> Removal:
    """Raises UserError if something that would have to stay depends on the rows."""
    if table.is_grouped:
        return Removal(_without_records(tables, table, set(positions.tolist())))
    removal = _removed(tables, table, positions)
    after, notes = removal.tables, list(removal.notes)
    if after.orders is not tables.orders:
        kept = set(map(id, after.orders))
        after = without_deliveries(after, [order for order in tables.orders if id(order) not in kept])
        if count := len(tables.deliveries) - len(after.deliveries):
            litres = sum(row.litres for row in tables.deliveries) - sum(row.litres for row in after.deliveries)
            notes.append(_DELIVERIES_GO.format(count=count, litres=litres))
    codes = {tanker.code for tanker in tables.tankers} - {tanker.code for tanker in after.tankers}
    if codes and (count := sum(row.tanker in codes for row in after.deliveries)):
        after = after.with_rows("deliveries", (_noting_tanker(r) if r.tanker in codes else r for r in after.deliveries))
        notes.append(_DELIVERIES_STAY.format(count=count))
    if gone := [absence for absence in after.absences if _is_known(tables, absence) and not _is_known(after, absence)]:
        after = replace(after, absences=tuple(absence for absence in after.absences if absence not in gone))
        notes.append(_ABSENCES_GO.format(count=len(gone), names=some(name_of(ABSENCES, each) for each in gone)))
    if moved := moved_tanks(tables, after):
        after = with_tanks_followed(after, moved)
        notes.append(msg("The readings and sales of the deleted tanks will be deleted too."))
    if table is TANKS and (cleared := with_order_tanks(after, dict.fromkeys(moved, ""))) is not after:
        after = cleared
        notes.append(msg("Their orders stay, with no Tank."))
    return Removal(after, tuple(notes))


def _without_stock_at(tables: Tables, stations: set[str]) -> Removal:
    notes = []
    if tanks := [tank.label for tank in tables.tanks if tank.station in stations]:
        text = msg_n("{count} tank ({names}) will be deleted too.", "{count} tanks ({names}) will be deleted too.")
        notes.append(text.format(count=len(tanks), names=some(tanks)))
        tables = replace(tables, tanks=tuple(tank for tank in tables.tanks if tank.station not in stations))
    if count := sum(change.station in stations for change in tables.sales_changes):
        text = msg_n("{count} sales change will be deleted too.", "{count} sales changes will be deleted too.")
        notes.append(text.format(count=count))
        tables = replace(tables, sales_changes=tuple(c for c in tables.sales_changes if c.station not in stations))
    return Removal(tables, tuple(notes))


def _without_records(tables: Tables, table: Table, positions: set[int]) -> Tables:
    stored = getattr(tables, table.field)
    rows = tuple(row for at, row in enumerate(stored) if at not in positions)
    if table is not DELIVERIES:
        return tables.with_rows(table.field, rows)
    lines = {stored[at].line for at in positions}
    return with_deliveries(tables, rows, (order for order in tables.orders if line_of(order) in lines))


def _noting_tanker(row: Delivered) -> Delivered:
    return replace(row, tanker="", notes="; ".join(filter(None, (row.notes, tr("Tanker {code}", code=row.tanker)))))


def _is_known(tables: Tables, absence: Absence) -> bool:
    if absence.driver:
        return absence.driver in drivers_of(tables)
    rows = tables.tankers if absence.tanker else tables.depots
    return any(row.code == (absence.tanker or absence.depot) for row in rows)


def _removed(tables: Tables, table: Table, positions: NDArray[np.intp]) -> Removal:
    if table is DISTANCES:
        return _without_distances(tables, positions)
    stored = getattr(tables, table.field)
    rows = [stored[at] for at in positions]
    if table is ORDERS:
        after = without_orders(tables, rows)
        return Removal(after, tuple(_about_released_orders(tables, after)))
    keys = set(map(table.key_of, rows))
    after = tables.with_rows(table.field, (row for row in stored if table.key_of(row) not in keys))
    codes, notes = {key[0] for key in keys}, []
    if table in (SUPPLY, CREWS, TANKS, *HISTORY):
        return Removal(after, tuple(_about_last_rows(tables, after)))
    if table is TANKERS:
        return _without_crews(_without_allowed(tables, after, codes), codes)
    if table is not STATIONS:
        _refuse_if_used(tables, table, codes)
    elif orders := [order for order in tables.orders if order.station in codes]:
        after = without_orders(after, orders)
        text = msg_n(
            "{count} order line ({names}) will be deleted too.", "{count} order lines ({names}) will be deleted too."
        )
        notes += [text.format(count=len(orders), names=some(order.label for order in orders))]
        notes += _about_released_orders(tables, after)
    if table is STATIONS:
        stock = _without_stock_at(after, codes)
        after, notes = stock.tables, [*notes, *stock.notes]
    if table in (DEPOTS, STATIONS) and (gone := distance_edits.touching(tables.distances, codes)).any():
        after = replace(after, distances=distance_edits.without(tables.distances, gone))
        text = msg_n("{count} distance will be deleted too.", "{count} distances will be deleted too.")
        notes += [text.format(count=int(gone.sum()))]
    return Removal(after, tuple(notes))


def cautions(before: Tables, after: Tables) -> list[str]:
    """What the user should agree to before a change is made, worded for the question."""
    checks = _about_released_orders, _about_records, _about_allowed
    return [str(caution) for check in checks for caution in check(before, after)]


def _about_records(before: Tables, after: Tables) -> Iterator[Message]:
    if before.deliveries is not after.deliveries and before.orders is after.orders:
        old = set(map(id, before.deliveries))
        lines = {row.line for row in after.deliveries if id(row) not in old} if before.tankers is after.tankers else ()
        orders = (order for order in after.orders if line_of(order) in lines)
        yield from islice(filter(None, (excess(o, after.progress.recorded[line_of(o)]) for o in orders)), 3)
    elif before.orders is not after.orders and before.deliveries and len(before.orders) == len(after.orders):
        pairs = ((old, new) for old, new in zip(before.orders, after.orders, strict=True) if old is not new)
        is_recoded = before.stations is not after.stations or before.products is not after.products
        moved = [
            old for old, new in pairs if (old.station, old.product, old.date) != (new.station, new.product, new.date)
        ]
        if not is_recoded and (moved := [order for order in moved if line_of(order) in before.progress.recorded]):
            yield msg(
                "Deliveries are recorded for {orders}, and will go with the change.", orders=_listed(ORDERS, moved)
            )


def _refuse_if_used(tables: Tables, table: Table, codes: set[str]) -> None:
    faults = []
    for other in (other for other in LISTS if other is not ABSENCES):
        for column in (column for column in other.columns if table.name in column.refers_to):
            if users := [row for row in getattr(tables, other.field) if codes.intersection(column.codes_in(row))]:
                used = some(sorted(codes & {code for row in users for code in column.codes_in(row)}))
                text = _LISTED if isinstance(column.kind, CodeList) else _IN_USE
                text = text.format(column=column.title, codes=used, rows=_listed(other, users), table=other.title)
                faults.append(Fault(text))
    if faults:
        raise UserError(faults)


def _without_distances(tables: Tables, positions: NDArray[np.intp]) -> Removal:
    after = replace(tables, distances=distance_edits.without(tables.distances, positions))
    if lost := sorted(set(distance_edits.lost_places(after)) - set(distance_edits.lost_places(tables))):
        text = msg("{codes} would have neither a position nor distances. Give Latitude and Longitude first.")
        raise UserError(text.format(codes=some(lost)))
    return Removal(after)


def _without_allowed(before: Tables, after: Tables, codes: set[str]) -> Removal:
    """An Allowed list must not become empty, since that would admit every tanker."""
    gone = codes - {tanker.type for tanker in after.tankers}
    naming = [station for station in after.stations if not gone.isdisjoint(station.allowed)]
    if unreachable := [station for station in naming if gone.issuperset(station.allowed)]:
        text = msg("No other tanker is allowed at {stations}. Under Stations, change Allowed first.")
        raise UserError(text.format(stations=_listed(STATIONS, unreachable)))
    notes = [msg("Allowed will be shortened at {stations}.", stations=_listed(STATIONS, naming))] if naming else []
    if naming:
        shorter = {s.code: replace(s, allowed=tuple(name for name in s.allowed if name not in gone)) for s in naming}
        after = replace(after, stations=tuple(shorter.get(station.code, station) for station in after.stations))
    return Removal(after, (*notes, *_about_allowed(before, after)))


def _without_crews(removal: Removal, tankers: set[str]) -> Removal:
    if not (gone := [crew for crew in removal.tables.crews if crew.tanker in tankers]):
        return removal
    note = msg_n("{count} crew ({names}) will be deleted too.", "{count} crews ({names}) will be deleted too.")
    note = note.format(count=len(gone), names=some(dict.fromkeys(crew.driver for crew in gone)))
    crews = tuple(crew for crew in removal.tables.crews if crew.tanker not in tankers)
    return Removal(replace(removal.tables, crews=crews), (note, *removal.notes))


def _about_last_rows(before: Tables, after: Tables) -> Iterator[Message]:
    """With its last row, a limit goes altogether."""
    if products := sorted({row.product for row in before.supply} - {row.product for row in after.supply}):
        yield msg("With no row under Supply, {products} will be had at every depot.", products=some(products))
    if tankers := sorted({crew.tanker for crew in before.crews} - {crew.tanker for crew in after.crews}):
        yield msg("With no crew, {codes} will work the hours given under Tankers.", codes=some(tankers))


def _about_released_orders(before: Tables, after: Tables) -> Iterator[Message]:
    if before.orders is after.orders or not before.progress.releases:
        return
    kept, plan_of = set(map(id, after.orders)), before.progress.plan_of
    if held := [order for order in before.orders if id(order) not in kept and plan_of(order) is not None]:
        plans = some(msg("plan {number}", number=number) for number in sorted({plan_of(order) or 0 for order in held}))
        text = msg("Already released in {plans}: {orders}.", plans=plans, orders=_listed(ORDERS, held))
        effect = msg("The drivers' route sheets stay as they are until you update the plan and release it again.")
        yield sentences(text, effect)


def _about_allowed(before: Tables, after: Tables) -> Iterator[Message]:
    def unknown(tables: Tables) -> set[tuple[str, str]]:
        names = {name for tanker in tables.tankers for name in (tanker.code, tanker.type)}
        return {(name, station.code) for station in tables.stations for name in station.allowed if name not in names}

    if after.tankers and (new := sorted(unknown(after) - unknown(before))):
        names, stations = map(quoted, sorted({name for name, _ in new})), sorted({code for _, code in new})
        text = msg("Allowed at {stations} names {names}, but no tanker will have that code or type.")
        yield text.format(stations=some(stations), names=some(names))


def _listed(table: Table, rows: Sequence[Any]) -> Message:
    counted = _COUNTED.get(table.name, msg_n("{count} row ({names})", "{count} rows ({names})"))
    return counted.format(count=len(rows), names=some(name_of(table, row) for row in rows))
