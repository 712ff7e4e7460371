"""The orders, with their stations' names and what has become of them, filtered by day, state and tanker."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox

from app.services.tables.order_states import OrderFacts, without_dropped
from app.window.session import Notifier, TablesModel, TaskQueue
from app.window.tables.dated_rows import DatedRowsPage
from app.window.tables.editors.fields import GridField, stored_field
from app.window.tables.grid.listing import Listing
from app.window.widgets import action, add_to, number
from domain.choice_names import choice_name
from domain.messages import tr, tr_n
from domain.model import DateRange, Order, Priority, State
from domain.model.accounts import line_of
from persistence.tables.order_facts import has_history
from persistence.tables.table import Column, Table

_COLOUR_NAMES = {
    State.PLANNED: "accent",
    State.DELIVERED: "good",
    State.PART_DELIVERED: "alert",
    State.FAILED: "alert",
    State.DROPPED: "muted",
}


class OrdersPage(DatedRowsPage):
    board_wanted = Signal(int, object)  # a plan's number, and the key of an order in it

    def __init__(self, table: Table, tables: TablesModel, tasks: TaskQueue, notifier: Notifier) -> None:
        super().__init__(table, tables, tasks, notifier)
        self._facts = OrderFacts(tables.current.progress)
        self.state_box, self.tanker_box = QComboBox(), QComboBox()
        self.state_box.addItems([tr("All states"), *(choice_name(state).capitalize() for state in State)])
        self.tanker_box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        add_to(self.filters, self.state_box, self.tanker_box)
        self.show_on_board = action(self, tr("Show on the board"), lambda: self._go_to_board(self._selected()[0]))
        self.take_back = action(self, tr("Take back the dropped litres"), self._take_back)
        self.state_box.currentIndexChanged.connect(self.rearrange)
        self.tanker_box.currentIndexChanged.connect(self.rearrange)
        self.view.entered_on = self._jump_from

    @property
    def facts(self) -> OrderFacts:
        if self._facts.progress is not self.tables.current.progress:
            self._facts = OrderFacts(self.tables.current.progress)
        return self._facts

    def fields(self, columns: list[Column]) -> list[GridField]:
        names, fields = {s.code: s.name for s in self.tables.current.stations}, []
        for column in columns:
            fields.append(stored_field(self.table, column, colour=lambda v: "alert" if v is Priority.URGENT else ""))
            if column.field == "station" and any(names.values()):
                name_help = tr("The station's name. Change it under Stations.")
                fields.append(GridField(tr("Name"), lambda o: names[o.station], lambda n: n or None, help=name_help))
            if column.field == "date":
                fields += self._fact_fields()
        self._list_tankers()
        return fields

    def days_of(self, row: Order) -> DateRange:
        return row.date, row.last_day

    def wanted(self, listing: Listing) -> NDArray[np.bool_]:
        is_wanted, facts = super().wanted(listing), self.facts
        state, tanker = [None, *State][self.state_box.currentIndex()], self.tanker_box.currentData()
        for at in np.flatnonzero(is_wanted).tolist() if state or tanker else ():
            order = listing.stored[at]
            is_wanted[at] = (not state or facts.state(order) is state) and (
                not tanker or tanker in facts.tankers(order)
            )
        return is_wanted

    def clear_filters(self) -> None:
        super().clear_filters()
        self.state_box.setCurrentIndex(0)
        self.tanker_box.setCurrentIndex(0)

    def summary(self) -> str:
        rows, totals = super().summary(), self.facts.totals(self.shown())
        litres = {name: number(figure) for name, figure in totals._asdict().items()}
        if not has_history(self.facts.progress):
            return tr_n(
                "{rows} · {litres} litre",
                "{rows} · {litres} litres",
                round(totals.ordered),
                rows=rows,
                litres=litres["ordered"],
            )
        if totals.carried_in:
            litres["ordered"] = tr("{ordered} (and {carried_in} carried on)", **litres)
        return tr("{rows} · Litres ordered {ordered} · planned {planned} · delivered {delivered}", rows=rows, **litres)

    def menu_groups(self) -> list[list[QAction]]:
        orders, progress, is_idle = self._selected(), self.facts.progress, not self.tasks.is_busy
        self.show_on_board.setEnabled(is_idle and len(orders) == 1 and progress.plan_of(orders[0]) is not None)
        self.take_back.setEnabled(is_idle)
        own = [self.show_on_board] * bool(progress.releases)
        own += [self.take_back] * any(line_of(order) in progress.dropped for order in orders)
        return [own] * bool(own) + super().menu_groups()

    def open_cell(self, index: QModelIndex) -> None:
        if not self._jump_from(index):
            super().open_cell(index)

    def _fact_fields(self) -> list[GridField]:
        facts, progress = self.facts, self.facts.progress
        longest = State.PART_DELIVERED if progress.deliveries else State.DELIVERED
        state = GridField(
            tr("State"),
            lambda order: (facts.state(order), progress.plan_of(order) or 0),
            self._state_text,
            help=tr("It follows from the released plans and the deliveries. Double-click to see it on the board."),
            colour=lambda value: _COLOUR_NAMES.get(value[0], ""),
            room_for=self._state_text((longest, max(progress.released_plans, default=0))),
        )
        tanker = GridField(tr("Tanker"), facts.tankers, lambda codes: ", ".join(codes) or None)
        arrival = GridField(tr("Arrives"), facts.arrivals, _clock_text)
        delivered = GridField(tr("Delivered"), facts.delivered, is_number=True)
        dropped = GridField(tr("Dropped"), lambda order: progress.dropped.get(line_of(order)), is_number=True)
        others = (
            (tanker, has_history(progress), tr("The one that came, or else the one in the released plan.")),
            (arrival, has_history(progress), tr("The real time, or else the one in the released plan.")),
            (delivered, progress.deliveries, tr("The litres recorded under Deliveries.")),
            (dropped, progress.dropped, tr("Litres that will not be delivered. Right-click to take them back.")),
        )
        return [state, *(replace(field, help=text) for field, is_used, text in others if is_used)]

    def _list_tankers(self) -> None:
        box, tables = self.tanker_box, self.tables.current
        chosen, codes = box.currentData(), [tanker.code for tanker in tables.tankers if has_history(tables.progress)]
        box.blockSignals(True)
        box.clear()
        for text, code in (tr("All tankers"), None), *zip(codes, codes, strict=True):
            box.addItem(text, code)
        box.setCurrentIndex(max(0, box.findData(chosen)))
        box.blockSignals(False)
        box.setVisible(bool(codes))

    def _state_text(self, value: tuple[State, int]) -> str:
        state, plan = choice_name(value[0]), value[1]
        return tr("{state} · plan {plan}", state=state, plan=plan) if plan else state

    def _selected(self) -> list[Order]:
        return [self.model.rows[row] for row in self.view.selected_rows().tolist()]

    def _jump_from(self, index: QModelIndex) -> bool:
        listing = self.model.rows
        return listing.fields[index.column()].column is None and self._go_to_board(listing[index.row()])

    def _go_to_board(self, order: Order) -> bool:
        if (plan := self.facts.progress.plan_of(order)) is not None:
            self.board_wanted.emit(plan, order.key)
        return plan is not None

    def _take_back(self) -> None:
        tables = self.tables.current
        after = without_dropped(tables, self._selected())
        litres = number(sum(tables.progress.dropped.values()) - sum(after.progress.dropped.values()))
        self.tables.change(tr("Take back the dropped litres"), after)
        self.notifier.notify(tr("{litres} l are no longer dropped, and may be planned or carried.", litres=litres))


def _clock_text(moments: tuple[tuple[object, str], ...]) -> str | None:
    return ", ".join(text for _, text in moments) or None
