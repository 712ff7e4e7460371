"""The orders, with their stations' names and their states, filtered by day and state."""

import datetime as dt
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtWidgets import QComboBox

from app.window.session import Notifier, TablesModel, TaskQueue
from app.window.tables.editors.fields import GridField, stored_field
from app.window.tables.grid.listing import Listing
from app.window.tables.rows_page import RowsPage
from app.window.widgets import add_to, day_edit, label, number, qt_date
from domain.choice_names import choice_name
from domain.messages import tr
from domain.model import DateRange, Order, Priority, State, Tables
from persistence.tables.table import Column, Table

_COLOUR_NAMES = {State.PLANNED: "accent", State.DELIVERED: "good", State.FAILED: "alert"}
_ALL, _TODAY, _TOMORROW, _COMING, _BETWEEN = range(5)


class OrdersPage(RowsPage):
    def __init__(self, table: Table, tables: TablesModel, tasks: TaskQueue, notifier: Notifier) -> None:
        super().__init__(table, tables, tasks, notifier)
        self.days_box, self.state_box = QComboBox(), QComboBox()
        self.first_day, self.last_day = day_edit(), day_edit()
        self.days_box.addItems([tr("All days"), tr("Today"), tr("Tomorrow"), tr("From today"), tr("Between")])
        self.state_box.addItems([tr("All states"), *(choice_name(state).capitalize() for state in State)])
        self._range = self.first_day, label("–"), self.last_day
        add_to(self.filters, self.days_box, *self._range, self.state_box)
        for widget in self._range:
            widget.hide()
        for edit in self.first_day, self.last_day:
            edit.setDate(qt_date(dt.date.today()))
            edit.setMinimumWidth(self.fontMetrics().averageCharWidth() * 16 + 36)
        self.days_box.currentIndexChanged.connect(self._days_chosen)
        self.state_box.currentIndexChanged.connect(self.rearrange)
        self.first_day.dateChanged.connect(lambda day: self.last_day.setDate(max(day, self.last_day.date())))
        self.last_day.dateChanged.connect(lambda day: self.first_day.setDate(min(day, self.first_day.date())))
        self.first_day.dateChanged.connect(self.rearrange)
        self.last_day.dateChanged.connect(self.rearrange)

    def fields(self, columns: list[Column]) -> list[GridField]:
        names, progress = {s.code: s.name for s in self.tables.current.stations}, self.tables.current.progress

        def state(order: Order) -> tuple[State, int]:
            return progress.state(order), progress.plan_of(order) or 0

        fields = []
        for column in columns:
            fields.append(stored_field(self.table, column, colour=lambda v: "alert" if v is Priority.URGENT else ""))
            if column.field == "station" and any(names.values()):
                name_help = tr("The station's name. Change it under Stations.")
                fields.append(GridField(tr("Name"), lambda o: names[o.station], lambda n: n or None, help=name_help))
            if column.field == "date":
                state_help = tr("It follows from the released plans, and from what is marked on them.")
                longest = self._state_text((State.DELIVERED, max(progress.released_plans, default=0)))
                field = GridField(tr("State"), state, self._state_text, help=state_help, room_for=longest)
                fields.append(replace(field, colour=lambda value: _COLOUR_NAMES.get(value[0], "")))
        return fields

    def wanted(self, listing: Listing) -> NDArray[np.bool_] | None:
        is_wanted = np.ones(len(listing.stored), bool)
        if days := self._days():
            is_wanted &= np.array([order.is_within(days) for order in listing.stored], bool)
        if at := self.state_box.currentIndex():
            state, state_of = list(State)[at - 1], self.tables.current.progress.state
            is_wanted &= np.array([state_of(order) is state for order in listing.stored], bool)
        return is_wanted

    def first_values(self) -> dict[str, Any]:
        return {"date": days[0]} if (days := self._days()) else {}

    def exported(self) -> Tables:
        return replace(self.tables.current, orders=self._shown())

    def clear_filters(self) -> None:
        super().clear_filters()
        self.days_box.setCurrentIndex(_ALL)
        self.state_box.setCurrentIndex(0)

    def summary(self) -> str:
        litres = number(sum(order.litres for order in self._shown()))
        return tr("{rows} · {litres} litres", rows=super().summary(), litres=litres)

    def update_texts(self) -> None:
        super().update_texts()
        is_filtered = len(self.model.rows) < len(self.model.rows.stored)
        self.buttons[self.export].setText(tr("Export shown…") if is_filtered else self.export.text())

    def _shown(self) -> tuple[Order, ...]:
        return tuple(map(self.model.rows.stored.__getitem__, self.model.rows.order.tolist()))

    def _state_text(self, value: tuple[State, int]) -> str:
        state, plan = choice_name(value[0]), value[1]
        return tr("{state} · plan {plan}", state=state, plan=plan) if plan else state

    def _days(self) -> DateRange | None:
        today = dt.date.today()
        tomorrow = today + dt.timedelta(days=1)
        first, last = (dt.date(*edit.date().getDate()) for edit in (self.first_day, self.last_day))
        ranges = {_TODAY: (today, today), _TOMORROW: (tomorrow, tomorrow), _COMING: (today, dt.date.max)}
        return (ranges | {_BETWEEN: (first, last)}).get(self.days_box.currentIndex())

    def _days_chosen(self, choice: int) -> None:
        if choice == _BETWEEN and (dates := [day for order in self._shown() for day in (order.date, order.last_day)]):
            self.first_day.setDate(qt_date(min(dates)))
            self.last_day.setDate(qt_date(max(dates)))
        for widget in self._range:
            widget.setVisible(choice == _BETWEEN)
        self.rearrange()
