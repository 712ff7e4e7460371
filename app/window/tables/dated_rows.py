"""Rows that are filtered by day, and the screens for deliveries and absences."""

import datetime as dt
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtWidgets import QComboBox

from app.window.session import Notifier, TablesModel, TaskQueue
from app.window.tables.editors.fields import GridField, stored_field
from app.window.tables.grid.listing import Listing
from app.window.tables.rows_page import RowsPage
from app.window.widgets import add_to, day_edit, label, number, plan_text, qt_date
from domain.messages import tr, tr_n
from domain.model import DateRange, Tables
from domain.model.accounts import line_of
from persistence.tables.columns import ORDERS
from persistence.tables.table import Column, Table

_ALL, _BETWEEN = 0, 4


class DatedRowsPage(RowsPage):
    def __init__(self, table: Table, tables: TablesModel, tasks: TaskQueue, notifier: Notifier) -> None:
        super().__init__(table, tables, tasks, notifier)
        self.days_box, self.first_day, self.last_day = QComboBox(), day_edit(), day_edit()
        self.days_box.addItems([tr("All days"), *self.named_days(dt.date.today()), tr("Between")])
        self._range = self.first_day, label("–"), self.last_day
        add_to(self.filters, self.days_box, *self._range)
        for widget in self._range:
            widget.hide()
        for edit in self.first_day, self.last_day:
            edit.setDate(qt_date(dt.date.today()))
            edit.setMinimumWidth(self.fontMetrics().averageCharWidth() * 16 + 36)
        self.days_box.currentIndexChanged.connect(self._days_chosen)
        self.first_day.dateChanged.connect(lambda day: self.last_day.setDate(max(day, self.last_day.date())))
        self.last_day.dateChanged.connect(lambda day: self.first_day.setDate(min(day, self.first_day.date())))
        self.first_day.dateChanged.connect(self.rearrange)
        self.last_day.dateChanged.connect(self.rearrange)

    def named_days(self, today: dt.date) -> dict[str, DateRange]:
        """The three choices between all days and a range."""
        tomorrow = today + dt.timedelta(days=1)
        return {
            tr("Today"): (today, today),
            tr("Tomorrow"): (tomorrow, tomorrow),
            tr("From today"): (today, dt.date.max),
        }

    def days_of(self, row: Any) -> DateRange:
        return row.date, row.date

    def wanted(self, listing: Listing) -> NDArray[np.bool_]:
        if not (days := self._days()):
            return np.ones(len(listing.stored), bool)
        return np.array(
            [first <= days[1] and days[0] <= last for first, last in map(self.days_of, listing.stored)], bool
        )

    def first_values(self) -> dict[str, Any]:
        return {"date": days[0]} if (days := self._days()) and (days[0] == days[1] or self.table is ORDERS) else {}

    def exported(self) -> Tables:
        return self.tables.current.with_rows(self.table.field, self.shown())

    def clear_filters(self) -> None:
        super().clear_filters()
        self.days_box.setCurrentIndex(_ALL)

    def update_texts(self) -> None:
        super().update_texts()
        is_filtered = len(self.model.rows) < len(self.model.rows.stored)
        self.buttons[self.export].setText(tr("Export shown…") if is_filtered else self.export.text())

    def shown(self) -> tuple[Any, ...]:
        return tuple(map(self.model.rows.stored.__getitem__, self.model.rows.order.tolist()))

    def _days(self) -> DateRange | None:
        first, last = (dt.date(*edit.date().getDate()) for edit in (self.first_day, self.last_day))
        return [None, *self.named_days(dt.date.today()).values(), (first, last)][self.days_box.currentIndex()]

    def _days_chosen(self, choice: int) -> None:
        if choice == _BETWEEN and (dates := [day for row in self.shown() for day in self.days_of(row)]):
            self.first_day.setDate(qt_date(min(dates)))
            self.last_day.setDate(qt_date(max(dates)))
        for widget in self._range:
            widget.setVisible(choice == _BETWEEN)
        self.rearrange()


class AbsencesPage(RowsPage):
    def first_values(self) -> dict[str, Any]:
        return {"first_day": dt.date.today() + dt.timedelta(days=1)}


class DeliveriesPage(DatedRowsPage):
    def __init__(self, table: Table, tables: TablesModel, tasks: TaskQueue, notifier: Notifier) -> None:
        super().__init__(table, tables, tasks, notifier)
        self.all_columns.show()
        tables.stamped.connect(self.view.viewport().update)

    def named_days(self, today: dt.date) -> dict[str, DateRange]:
        yesterday, week_ago = today - dt.timedelta(days=1), today - dt.timedelta(days=6)
        return {
            tr("Today"): (today, today),
            tr("Yesterday"): (yesterday, yesterday),
            tr("Last 7 days"): (week_ago, today),
        }

    def fields(self, columns: list[Column]) -> list[GridField]:
        tables = self.tables.current
        labels = {station.code: station.label for station in tables.stations}
        stations = {line_of(order): labels[order.station] for order in tables.orders}
        fields = [
            stored_field(self.table, column, colour=lambda value: "alert" if value == 0 and type(value) is int else "")
            for column in sorted(columns, key=lambda column: column.field == "notes")
        ]
        station = GridField(tr("Station"), lambda row: stations.get(row.line), help=tr("It follows from the order."))
        recorded = GridField(
            tr("Recorded by"),
            tables.progress.recorded_by,
            lambda stamp: stamp and tr("{who}, {when}", who=stamp.who, when=plan_text.made_at(stamp.when)),
            help=tr("Who stored the row, and when."),
        )
        # An office of one is spared the column, unless it asks for all.
        is_shared = any(stamp.who != self.tables.user for stamp in tables.progress.stamps.values())
        return [
            fields[0],
            station,
            *fields[1:-1],
            *[recorded] * (is_shared or self.all_columns.isChecked()),
            fields[-1],
        ]

    def summary(self) -> str:
        litres = sum(row.litres for row in self.shown())
        return tr_n(
            "{rows} · {litres} litre delivered",
            "{rows} · {litres} litres delivered",
            litres,
            rows=super().summary(),
            litres=number(litres),
        )
