"""The stored orders that an import takes away: those that it calls cancelled, and those that it replaces."""

from collections import defaultdict

from domain.messages import Message, msg, msg_n, sentences, some
from domain.model import Order, OrderKey, State, Tables
from domain.model.accounts import line_of
from persistence.importing.layouts.choices import NumberClash
from persistence.importing.merge.numbering import is_generated
from persistence.importing.records.rows import SKIPPED, SheetReading, SheetRow
from persistence.importing.sheets import SheetReader
from persistence.tables.columns import ORDERS
from persistence.tables.deliveries import bare_number

MANY = 10
_CANCELLED = msg_n(
    "{count:,} stored order line is removed, since it is no longer to be delivered: {orders}.",
    "{count:,} stored order lines are removed, since they are no longer to be delivered: {orders}.",
)
_REPLACED = msg_n(
    "{count:,} stored order line is removed, since the file no longer has it: {orders}.",
    "{count:,} stored order lines are removed, since the file no longer has them: {orders}.",
)
_NOT_OPEN = {
    State.PLANNED: msg("Order {order} would be removed, but it is in a released plan."),
    State.DELIVERED: msg("Order {order} would be removed, but it is already delivered. That record would go too."),
    State.PART_DELIVERED: msg("Order {order} would be removed, but it is partly delivered. That record would go too."),
    State.DROPPED: msg("Order {order} would be removed, but it has been dropped."),
    State.FAILED: msg("Order {order} would be removed, but its delivery has already failed. That record would go too."),
    State.CARRIED: msg("Order {order} would be removed, but it has been carried to another day."),
}


class Removals:
    def __init__(self, sheets: SheetReader, stored: Tables, claimed: set[OrderKey]) -> None:
        """`claimed` are the keys that the rows to be stored account for."""
        self.removed: list[Order] = []
        self.absent: list[Order] = []  # stored for the files' days, and not in them
        self.kept: list[Order] = []  # those of them that stay
        self._sheets, self._stored, self._claimed = sheets, stored, set(claimed)
        readings = sheets.of(ORDERS.name)
        self._by_number: dict[str, list[Order]] = defaultdict(list)
        self._by_day: dict[object, list[Order]] = defaultdict(list)
        for order in stored.orders if any(reading.left_out for reading in readings) else ():
            self._by_number[bare_number(order.number, order.date)].append(order)
            self._by_day[order.date, order.station].append(order)
        for reading in readings if stored.orders else ():
            self._cancel(reading)
        rows = (row for reading in readings for row in (*reading.rows, *reading.left_out))
        days = {row.values.get("date") for row in rows if row.reason is not SKIPPED}
        of_days = [order for order in stored.orders if order.date in days]
        self.kept = self.absent = [order for order in of_days if order.key not in self._claimed]
        # A faulty row may be one of the absent orders.
        is_sound = all(fault.question == "accept" for reading in readings for fault in reading.faults)
        if sheets.choices.replaces_orders and self.absent and is_sound:
            self._replace(readings[0], len(of_days))

    def _cancel(self, reading: SheetReading) -> None:
        gone, progress = [], self._stored.progress
        for row in reading.left_out:
            for order in self._meant_by(row):
                self._claimed.add(order.key)
                state = progress.state(order)
                if not (row.reason and row.reason.cancels):
                    if state is State.OPEN and row.reason is not SKIPPED:
                        row.warn(msg("Order {order} stays as it was stored, and will be planned.", order=order.label))
                elif state is State.OPEN or not row.reason.is_delivered:
                    gone.append(order)
                    if state is not State.OPEN:
                        reading.ask(
                            _NOT_OPEN[state].format(order=order.label), self._sheets.choices.accepts, row.number
                        )
        self._remove(reading, gone, _CANCELLED)

    def _meant_by(self, row: SheetRow) -> list[Order]:
        """A row that is passed over need not be complete, but all that it gives must agree."""
        values = row.values

        def agrees(order: Order, *fields: str) -> bool:
            return order.key not in self._claimed and all(values.get(f) in (None, getattr(order, f)) for f in fields)

        if "number" in values:
            numbered = self._by_number.get(bare_number(values["number"]), ())
            found = [order for order in numbered if agrees(order, "station", "product")]
            if "date" in values and (same_day := [order for order in found if order.date == values["date"]]):
                return same_day
            has_moved = "date" not in values or self._sheets.clash(row.reading.source) is NumberClash.MOVE
            if has_moved and len({order.date for order in found}) == 1:
                return found
            for order in (order for order in found[:1] if row.reason and row.reason.cancels):
                if self._stored.progress.state(order) is State.OPEN:
                    text = msg("Order {order} is stored for {date}, and stays. If it is this one, remove it.")
                    row.warn(text.format(order=order.label, date=order.date))
        of_day = self._by_day.get((values.get("date"), values.get("station")), ())
        alike = (order for order in of_day if agrees(order, "product") and order.litres == row.litres)
        return [order for order in alike if "number" not in values or is_generated(order)][:1]

    def _replace(self, reading: SheetReading, of_days: int) -> None:
        """What has been delivered is history, and what was carried here was never in a file."""
        progress = self._stored.progress
        carried = {(to.number, line[1]) for line, to in progress.carried.items()}
        pending = State.OPEN, State.PLANNED
        gone = [order for order in self.absent if progress.state(order) in pending and order.key not in carried]
        gone = [order for order in gone if line_of(order) not in progress.recorded]  # one of its stops has failed
        keys = {order.key for order in gone}
        self.kept = [order for order in self.absent if order.key not in keys]
        if released := [order.label for order in gone if progress.state(order) is State.PLANNED]:
            reading.ask(_NOT_OPEN[State.PLANNED].format(order=some(released)), self._sheets.choices.accepts)
        if len(gone) >= MANY and 2 * len(gone) > of_days:
            text = msg("{count:,} of the {all:,} order lines stored for these days would be removed.")
            text = sentences(text.format(count=len(gone), all=of_days), msg("The file may be only a part of them."))
            reading.ask(text, self._sheets.choices.accepts)
        self._remove(reading, gone, _REPLACED)

    def _remove(self, reading: SheetReading, orders: list[Order], text: Message) -> None:
        if orders:
            self.removed += orders
            reading.warn(text.format(count=len(orders), orders=some(order.label for order in orders)))
