"""Warnings about an import that is valid, but may not say what its author meant."""

import math
from collections import Counter
from collections.abc import Iterator

from domain.distances.distance_edits import yet_to_place
from domain.errors import Fault
from domain.messages import msg, sentences, some
from domain.model import State
from domain.model.distances import middle_of
from persistence.importing.merge.merging import Merger, not_yet_placed
from persistence.tables.columns import DEPOTS, ORDERS, SETTINGS, STATIONS, SUPPLY, TANKERS
from persistence.tables.name_matching import Finder

FAR = 5  # degrees
DEAR = 50  # for a litre, in most currencies
_CHANGED_WHEN = {
    State.PLANNED: msg("Order {order} is already planned, and has changed."),
    State.DELIVERED: msg("Order {order} is already delivered, and has changed."),
    State.PART_DELIVERED: msg("Order {order} is already partly delivered, and has changed."),
    State.DROPPED: msg("Order {order} is already dropped, and has changed."),
    State.FAILED: msg("Order {order} is already failed, and has changed."),
    State.CARRIED: msg("Order {order} is already carried, and has changed."),
}
_SWAPPED = msg("Latitude and Longitude look swapped for {codes}: the other way round is near your other places.")


def find_warnings(merger: Merger) -> Iterator[Fault]:
    """Those about a row or a sheet go to its reading. The rest are yielded."""
    stored, orders = merger.stored, merger.rows[ORDERS.name]
    _about_rows(merger)
    _about_supply(merger)
    _about_positions(merger)
    for (column, reading), codes in merger.cleared.items():  # easy to overlook, when a clean sheet lacks a column
        text = msg(
            "There is no column {column}, so it is now blank for {codes}.",
            column=column,
            codes=some(dict.fromkeys(codes)),
        )
        reading.warn(sentences(text, msg("If that is wrong, add the column and import again.")))
    for change in merger.changes:
        old, new = change.old, change.new
        if change.table is SETTINGS and not stored.is_empty:
            yield Fault(msg("The settings have changed. {differences}.", differences=change.differences))
        elif change.table is ORDERS and old and new and old is not new:
            if (state := stored.progress.state(old)) is not State.OPEN:
                orders[new.key].warn(_CHANGED_WHEN[state].format(order=old.label))
            elif old.station != new.station:
                text = msg("Order {order} was for {old}, and is now for {new}.")
                orders[new.key].warn(text.format(order=old.label, old=old.station, new=new.station))
    named = {code for table in (DEPOTS, STATIONS) for (code,) in merger.rows[table.name]}
    if unplaced := [place.code for place in yet_to_place(merger.merged) if place.code in named]:
        yield Fault(not_yet_placed(unplaced))
    if kept := [order.label for order in merger.removals.kept]:
        text = msg("Order lines stored earlier for the same days were kept: {orders}.", orders=some(kept))
        remedy = msg("If they are cancelled, let the file replace them{option:option}.", option="--replace-orders")
        yield Fault(sentences(text, None if merger.sheets.choices.replaces_orders else remedy))


def _about_rows(merger: Merger) -> None:
    rows, tankers = merger.rows, merger.merged.tankers
    names = Finder({name: "" for tanker in tankers for name in (tanker.code, tanker.type) if name})
    for row in rows[STATIONS.name].values() if tankers else ():
        for name in (name for name in row.values.get("allowed", ()) if name not in names.names):
            text = msg("Allowed names “{name}”, but no tanker has that code or type.", name=name)
            row.warn(sentences(text, names.hint(name)))
    for row in rows[TANKERS.name].values():
        if ("break_after_hours" in row.values) != bool(row.values.get("break_minutes")):
            row.warn(msg("No time is set aside for breaks. Give both Break after hours and Break minutes."))
    crewed = {crew.tanker for crew in merger.merged.crews}
    for change in (change for change in merger.changes if change.table is TANKERS and change.old):
        old, new = ((each.driver, each.shift_start, each.shift_end) for each in (change.old, change.new))
        if change.new.code in crewed and new not in (old, ("", 0, None)):
            text = msg("{code} has crews, so its own Driver and hours are not used. Change them under Crews.")
            rows[TANKERS.name][(change.new.code,)].warn(text.format(code=change.new.code))
    marked = Counter(order.number for order in merger.merged.orders if order.together)
    unmarked = {order.number for order in merger.merged.orders if not order.together} if marked else set()
    lines: Counter[tuple[object, ...]] = Counter()
    for (number, _), row in rows[ORDERS.name].items():
        if row.values.get("window_to") == 0 and not row.values.get("window_from"):
            row.warn(msg("The window closes at 00:00, as the day begins. For the end of the day, write 24:00."))
        if row.values.get("together") and marked[number] == 1 and number in unmarked:
            text = msg("It is the only line of order {order} marked Together. Mark each line that must go with it.")
            row.warn(text.format(order=number))
        lines[group := (number, row.values.get("date"), row.values.get("one_of"))] += 1
        if group[-1] and lines[group] == 2:
            text = msg("Several products of order {order} share a One of label, so only one will be delivered.")
            row.warn(text.format(order=number))


def _about_supply(merger: Merger) -> None:
    merged = merger.merged
    loaded_at = {code for tanker in merged.tankers for code in tanker.loading_depots}
    had = {row.product for row in merged.supply if row.depot in loaded_at}
    for reading in merger.sheets.of(SUPPLY.name):
        rows = [row.values for row in reading.sound_rows()]
        if merged.tankers and (lost := dict.fromkeys(row["product"] for row in rows if row["product"] not in had)):
            text = msg("No tanker loads at a depot that has {products}. Add one to a tanker's Loads at.")
            reading.warn(text.format(products=some(lost)))
        prices = [row["price"] for row in rows if "price" in row]
        if prices and min(prices) > DEAR and not reading.layout.is_clean:
            reading.warn(
                msg("The prices were read as for one litre. If they are not, write /m³ or /100 l in the header.")
            )


def _about_positions(merger: Merger) -> None:
    """A place looks swapped if it is far from the others, and would be among them the other way round."""
    merged, has_warned = merger.merged, False
    for table, others in (STATIONS, merged.depots or merged.stations), (DEPOTS, merged.stations):
        middle = middle_of(others)
        rows = [row for row in merger.rows[table.name].values() if {"latitude", "longitude"} <= row.values.keys()]
        here = [(row.values["latitude"], row.values["longitude"]) for row in rows]
        swapped = [
            row
            for row, (north, east) in zip(rows, here, strict=True)
            if middle and math.dist((north, east), middle) > FAR + 2 * math.dist((east, north), middle)
        ]
        if swapped and not has_warned:
            swapped[0].warn(_SWAPPED.format(codes=some(row.values["code"] for row in swapped)))
            has_warned = True
        elif rows and all(_is_europe_swapped(*position) for position in here):
            rows[0].warn(msg("Latitude and Longitude look swapped: as they stand, these places are not in Europe."))
            has_warned = True
        for row in (row for row, position in zip(rows, here, strict=True) if position == (0, 0) and len(rows) > 1):
            if middle and math.dist((0, 0), middle) > FAR:
                row.warn(msg("Its position is 0, 0, which is at sea. Give the real one, or leave both blank."))


def _is_europe_swapped(north: float, east: float) -> bool:
    """Central Europe, swapped, lies in the Arabian Sea and the desert beside it."""
    return 47 <= east <= 55.5 and 5 <= north <= 24
