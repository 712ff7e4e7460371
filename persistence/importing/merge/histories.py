"""Keeps what became of orders in step with an import that moves, removes or brings back those orders."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from domain.lifecycle.following import following_orders, without_deliveries
from domain.messages import Message, msg, sentences
from domain.model import Carried, Order, Tables
from domain.model.accounts import line_of
from persistence.importing.layouts import grid
from persistence.importing.layouts.columns.column_sample import figure_of
from persistence.importing.records.rows import SheetReading, SheetRow
from persistence.tables import order_facts
from persistence.tables.cells.kind import plain

_MOVED = msg(
    "Order {order} has deliveries recorded for {old}, which would count for {new}. "
    "If it is a new order with the same number, say so{option:option}."
).format(option="--renumber-orders")


def with_orders_followed(
    tables: Tables,
    changes: Sequence[tuple[Order, Order]],
    removed: Sequence[Order],
    rows: Mapping[tuple[str, ...], SheetRow],
    accepts: bool,
) -> Tables:
    """`changes` are orders as they were and as they are now. The removal of deliveries has been asked about."""
    for old, new in changes:
        if old.date != new.date and line_of(old) in tables.progress.recorded:
            row = rows[new.key]
            row.reading.ask(_MOVED.format(order=old.label, old=old.date, new=new.date), accepts, row.number)
    progress = tables.progress
    had = [(old, new) for old, new in changes if line_of(old) in progress.recorded or line_of(old) in progress.dropped]
    return following_orders(without_deliveries(tables, removed), had)


def with_decisions(tables: Tables, added: Sequence[tuple[SheetRow, Order]]) -> Tables:
    """What our own export says was carried or dropped of orders that are new here. Its other facts are for reading."""
    columns = {reading: _fact_columns(reading) for reading in {row.reading for row, _ in added}}
    if not any(columns.values()):
        return tables
    orders, progress = {order.key: order for order in tables.orders}, tables.progress
    carried, dropped, unknown = dict(progress.carried), dict(progress.dropped), []
    for row, order in (each for each in added if columns[each[0].reading]):
        texts = {title: grid.shown(row.cells[at]) for title, at in columns[row.reading].items()}
        litres = {title: max(0, round(figure_of(text) or 0)) for title, text in texts.items()}
        if amount := litres.get(order_facts.CARRIED):
            if to := orders.get((texts.get(order_facts.CARRIED_TO, ""), order.product)):
                carried[line_of(order)] = Carried(to.number, to.date, amount)
            else:
                text = msg("{litres:,} l were carried to an order that is not here, so they will be planned with this.")
                row.warn(text.format(litres=amount))
        if amount := litres.get(order_facts.DROPPED):
            dropped[line_of(order)] = min(amount, order.litres)
        if litres[order_facts.DELIVERED] and line_of(order) not in progress.recorded:
            unknown.append(row)
    for row in unknown:
        cause = msg("Its Delivered litres are only for reading, and no delivery is recorded, so it will be planned.")
        row.warn(sentences(cause, msg("Import the sheet Deliveries too.")))
    return replace(tables, progress=replace(progress, carried=carried, dropped=dropped))


def _fact_columns(reading: SheetReading) -> dict[Message, int]:
    headers = [plain(text) for text in grid.headers(reading.sheet, reading.layout.header_row, 1)]
    titles = order_facts.TITLES if order_facts.are_among(headers) else ()
    return {title: headers.index(plain(title.english)) for title in titles if plain(title.english) in headers}
