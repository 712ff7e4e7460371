"""The screens for tanks. Those for readings and sales read only the days that they show."""

import datetime as dt
from dataclasses import replace
from operator import attrgetter
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QComboBox

from app.window.session import BackgroundWorker, Notifier, TablesModel, TaskQueue
from app.window.tables.editors.fields import GridField, stored_field
from app.window.tables.rows_page import RowsPage
from app.window.widgets import add_to, day_edit, day_text, label, qt_date
from domain.messages import tr
from domain.model import DateRange, Tables
from persistence.database.store import Store
from persistence.tables.history import HistoryChange
from persistence.tables.table import Column, Table

_LENGTHS = 7, 1, 31  # in days, of the choices before Between
_PAUSE_MS = 500  # while a date is typed


class TankRowsPage(RowsPage):
    """With the stations' names beside their codes."""

    def fields(self, columns: list[Column]) -> list[GridField]:
        names = {station.code: station.name for station in self.tables.current.stations}
        return [
            stored_field(self.table, c, names=names) if c.field == "station" else stored_field(self.table, c)
            for c in columns
        ]


class HistoryPage(TankRowsPage):
    def __init__(self, table: Table, tables: TablesModel, tasks: TaskQueue, notifier: Notifier) -> None:
        super().__init__(table, tables, tasks, notifier)
        self._rows: tuple[Any, ...] = ()
        self._days: DateRange | None = None  # that were read
        self._asked: tuple[object, ...] = ()
        self._read_at = -1  # the version of the history that `_rows` belong to
        self._current = self._made_from = Tables()
        self._is_behind = False  # the last edit was made in rows that lack others' changes
        self._worker = BackgroundWorker(tasks, self)  # reads again what others have changed
        self.days_box, self.first_day, self.last_day = QComboBox(), day_edit(), day_edit()
        self.days_box.addItems([tr("Latest 7 days"), tr("Latest day"), tr("Latest 31 days"), tr("Between")])
        self._range = self.first_day, label("–"), self.last_day
        add_to(self.filters, self.days_box, *self._range)
        self._typing = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        for widget in self._range:
            widget.hide()
        for edit in self.first_day, self.last_day:
            edit.setDate(qt_date(dt.date.today()))
            edit.setMinimumWidth(self.fontMetrics().averageCharWidth() * 16 + 36)
            edit.dateChanged.connect(lambda: self._typing.start())
        self.buttons[self.export].setText(tr("Export these days…"))
        self._typing.timeout.connect(self._read)
        self.days_box.currentIndexChanged.connect(self._days_chosen)
        self.tables.changed.connect(self._read)

    @property
    def latest(self) -> Tables:
        if self._made_from is not self.tables.current or getattr(self._current, self.table.field) is not self._rows:
            self._made_from = self.tables.current
            self._current = self._made_from.with_rows(self.table.field, self._rows)
        return self._current

    def first_values(self) -> dict[str, Any]:
        return {"date": dt.date.today() - dt.timedelta(days="time" not in self.table.fields)}

    def summary(self) -> str:
        if not self._days:
            return ""
        return tr("{rows} · {days}", rows=super().summary(), days=day_text(*self._days))

    def update_texts(self) -> None:
        super().update_texts()
        if not self._rows:
            self.view.empty_text = tr("Nothing for these days. Choose others, add a row, or import a file.")

    def showEvent(self, event: object) -> None:
        super().showEvent(event)
        if self._read_at != self.tables.stock_version:
            self._asked = ()  # that was cancelled
        self._read()

    def save(self, step: str, tables: Tables, before: Tables) -> None:
        """A row that is put on a day which is not shown must not take the place of one that is stored there."""
        first, last = self._days or (dt.date.max, dt.date.min)
        changed = HistoryChange.between(before, tables).rows[self.table.name]
        unseen = {key for key, (old, _) in changed.items() if not (old or first <= key[3] <= last)}

        def checked(stored: Tables) -> None:
            if taken := unseen.intersection(map(self.table.key_of, getattr(stored, self.table.field))):
                self.is_in_place = False
                text = tr(
                    "Not saved: that tank already has a row for {day:day}. Change that row instead.", day=min(taken)[3]
                )
                self.warn(text)
                return
            self._is_behind = self._worker.is_running or getattr(before, self.table.field) is not self._rows
            self._rows = getattr(tables, self.table.field)
            if not self._is_behind:
                self._read_at = self.tables.stock_version + bool(changed)
                self._asked = self._choice(), self._read_at
            self.tables.change(step, tables, based_on=before)

        if unseen:
            days = min(key[3] for key in unseen), max(key[3] for key in unseen)
            self.tables.read_stock(
                lambda store: store.load_stock(days, [self.table], {key[:2] for key in unseen}), checked
            )
        else:
            checked(Tables())

    def _choice(self) -> int | DateRange:
        if self.days_box.currentIndex() < len(_LENGTHS):
            return _LENGTHS[self.days_box.currentIndex()]
        one, other = (dt.date(*edit.date().getDate()) for edit in (self.first_day, self.last_day))
        return min(one, other), max(one, other)

    def _days_chosen(self, choice: int) -> None:
        for edit, day in zip((self.first_day, self.last_day), self._days or (), strict=False):
            edit.setDate(qt_date(day))
        for widget in self._range:
            widget.setVisible(choice == len(_LENGTHS))
        self._read()

    def _read(self) -> None:
        choice, version = self._choice(), self.tables.stock_version
        if not self.isVisible() or self._asked == (choice, version):
            return
        is_quiet = self._days and self._asked[:1] == (choice,) and (self.tables.is_arriving or self._is_behind)
        self._asked, self._is_behind = (choice, version), False
        self._worker.cancel()
        if (
            self._read_at != version and not is_quiet
        ):  # rows that are out of date must not be edited, even if reading is cancelled
            self._rows, self._days = (), None
            self.refill()

        def read(store: Store) -> Tables:
            days = choice
            if isinstance(days, int):
                last = store.last_day(self.table) or dt.date.today()
                days = last - dt.timedelta(days=days - 1), last
            return replace(store.load_stock(days, [self.table]), span=days)

        def done(found: Tables) -> None:
            if self._asked == (choice, version):
                self._days, self._read_at = found.span, version
                self._rows = tuple(sorted(getattr(found, self.table.field), key=attrgetter("date"), reverse=True))
                self.follow_others() if is_quiet else self.refill()

        self.tables.reread_stock(self._worker, read, done) if is_quiet else self.tables.read_stock(read, done)
