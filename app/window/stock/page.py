"""The Stock screen. It forecasts in the background, and only while it is shown."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QDoubleSpinBox, QSizePolicy, QSplitter, QWidget

from app.services.plans import stock_planning
from app.window.board.state import clock
from app.window.board.state.board_model import BoardModel
from app.window.board.state.stock_history import StockHistory
from app.window.session import BackgroundWorker, Notifier
from app.window.stock.plot import DraftLevels, TankPlot
from app.window.stock.rows import TankState, minutes, tank_rows
from app.window.stock.tank_list import TankList
from app.window.tables.editors.row_form import RowForm
from app.window.widgets import (
    FLUSH,
    STRETCH,
    button,
    day_edit,
    hbox,
    label,
    link,
    number,
    panel,
    qt_date,
    short_day_text,
    tip,
    vbox,
)
from domain.messages import tr
from domain.model import Tables, Tank
from domain.model.hours import minutes_between, moment
from domain.stock.history import Level
from domain.stock.warnings import planned_deliveries
from persistence.tables.columns import READINGS, SALES_CHANGES, SETTINGS
from persistence.tables.history import ALL_DAYS
from persistence.tables.table import Table

PAUSE_MS = 250  # typing a date passes through several others
CLOCK_MS = 5 * 60_000


class StockPage(QWidget):
    plan_wanted = Signal(object)  # the day

    def __init__(self, board: BoardModel, notifier: Notifier) -> None:
        super().__init__()
        self.board, self.tables, self.tasks, self.notifier = board, board.tables, board.tasks, notifier
        self.worker = BackgroundWorker(self.tasks, self, tr("Forecasting the stock"))
        self._day: dt.date | None = None  # if it does not follow the clock
        self._asked: tuple[Tables | None, dt.datetime | None] = None, None
        self._history = StockHistory(self.tables, self.tasks)
        self._timer, self._ticker = QTimer(self, singleShot=True), QTimer(self, interval=CLOCK_MS)
        self.day_box, self.time, self.now_button = day_edit(), label(style="muted"), link(tr("Back to now"))
        self.day_box.setAccessibleName(tr("The day for which the stock is shown"))
        self.safety_box = QDoubleSpinBox(minimum=50, maximum=99.9, decimals=1, suffix=" %")
        self.safety_box.setKeyboardTracking(False)
        self.plan_button, self.list, self.plot = button("", primary=True), TankList(), TankPlot()
        self.heading, self.about, self.flags = label(style="strong"), label(style="muted"), label("", "alert", True)
        self.change_button, self.reading_button = button(tr("Change the forecast…")), button(tr("Enter a reading…"))
        self.change_button.setToolTip(tr("For days on which you know better: road works, an offer, a closure"))
        self.notice, self.notice_button = (
            label(tr("No tank has both a recent reading and sales to forecast from, for this day."), wrap=True),
            link(tr("Go to the latest readings")),
        )
        self._lay_out()

        self._timer.timeout.connect(self._load)
        for signal in self.tables.changed, self._ticker.timeout:
            signal.connect(self._refresh)
        self.tables.replaced.connect(self._forget)
        self.tasks.busy_changed.connect(self._show_controls)
        self.worker.ended.connect(self.list.status.clear)
        for signal in self.list.picked, board.changed, board.stock.changed:
            signal.connect(self._show_tank)
        self.day_box.dateChanged.connect(lambda date: self.show_day(date.toPython()))
        self.now_button.clicked.connect(lambda: self.show_day(None))
        self.notice_button.clicked.connect(lambda: self.tables.load_stock(self._show_latest))
        self.safety_box.valueChanged.connect(self._save_safety)
        self.plan_button.clicked.connect(lambda: self.plan_wanted.emit(self._day_to_plan()))
        self.change_button.clicked.connect(self._change_forecast)
        self.reading_button.clicked.connect(self._enter_reading)

    @property
    def now(self) -> dt.datetime:
        if self._day:
            return moment(self._day)
        return clock.now().replace(second=0, microsecond=0)

    def show_day(self, day: dt.date | None) -> None:
        self._day = None if day == clock.now().date() else day
        self._refresh(PAUSE_MS)

    def showEvent(self, event: object) -> None:
        self._ticker.start()
        self._refresh()
        self._show_tank()

    def hideEvent(self, event: object) -> None:
        self._ticker.stop()

    def _lay_out(self) -> None:
        safety = SETTINGS.column("stock_safety")
        self.safety_box.setToolTip(str(safety.help))
        self.safety_box.setAccessibleName(str(safety.title))
        when = label(tr("Stock"), "title"), 10, self.day_box, self.time, self.now_button
        top = hbox(*when, STRETCH, label(str(safety.title)), self.safety_box, 10, self.plan_button, spacing=8)
        self._notice = panel(hbox((self.notice, 1), self.notice_button), "notice", (12, 2))
        self._notice.hide()
        self.about.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        names = hbox(self.heading, 8, (self.about, 1), self.reading_button, self.change_button)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=8)
        splitter.addWidget(self.list)
        splitter.addWidget(panel(vbox(names, self.flags, (self.plot, 1), STRETCH, spacing=4)))
        splitter.setSizes([5600, 4400])
        vbox(top, self._notice, (splitter, 1), on=self, spacing=8, margins=FLUSH)

    def _forget(self) -> None:
        self.list.show_rows(())
        self.show_day(None)

    def _refresh(self, pause: int = 0) -> None:
        if self.isVisible():
            self._show_controls()
            self._timer.start(pause)

    def _show_controls(self) -> None:
        now, is_idle = self.now, not (self.tasks.is_busy or self.tables.is_read_only)
        for box in self.day_box, self.safety_box:
            box.blockSignals(True)
        if self.day_box.date() != qt_date(now):
            self.day_box.setDate(qt_date(now))
        if (safety := self.tables.current.settings.stock_safety) != self.safety_box.value():  # or typing would be lost
            self.safety_box.setValue(safety)
        for box in self.day_box, self.safety_box:
            box.blockSignals(False)
        self.time.setText(tr("as the day begins") if self._day else tr("now, {time:%H:%M}", time=now))
        self.now_button.setVisible(self._day is not None)
        self.plan_button.setText(tr("Plan {day} from stock", day=short_day_text(self._day_to_plan())))
        for widget in self.plan_button, self.safety_box:
            widget.setEnabled(is_idle)
        for widget in self.change_button, self.reading_button:
            widget.setEnabled(is_idle and self.list.selected is not None)

    def _day_to_plan(self) -> dt.date:
        """The chosen day. By the clock it is today, until that is released or half gone."""
        now = self.now
        is_over = not self._day and (now.hour >= 12 or now.date() in self.tables.current.progress.releases)
        return now.date() + dt.timedelta(days=is_over)

    def _load(self) -> None:
        now, day, tables = self.now, self._day_to_plan(), self.tables.current
        if self.isVisible() and tables.tanks and (self._asked[0] is not tables or self._asked[1] != now):
            self._asked = tables, now
            self.list.status.setText(tr("Forecasting…"))

            def forecast(read: Tables) -> None:
                self.worker.start(lambda task: tank_rows(read, now, day), self._found)

            self._history.load((day, day), forecast, may_wait=True)

    def _found(self, rows: list[TankState]) -> None:
        self._notice.setVisible(not any(row.projection for row in rows))
        self.list.show_rows(rows)

    def _show_latest(self, tables: Tables) -> None:
        if tables.readings:
            self.show_day(stock_planning.likely_days(tables)[0])
        else:
            self.notifier.notify(tr("There are no readings yet. Import them, or press Enter a reading."))

    def _show_tank(self) -> None:
        if not self.isVisible():
            return
        row = self.list.selected
        self.heading.setText(f"{row.station} · {row.name}" if row else tr("No tank is selected"))
        self.about.setText(" · ".join(self._about(row)) if row else "")
        self.about.setToolTip(tip(*self._about(row)) if row else "")
        self.flags.setText(" ".join(map(str, row.flags)) if row else "")
        self.flags.setVisible(bool(row and row.flags))
        self.plot.setVisible(bool(row and row.projection))
        self.plot.show_tank(row, self._draft_levels(row) if row else None)
        self._show_controls()

    def _about(self, row: TankState) -> list[str]:
        words, tank, today = [], row.tank, row.now.date()
        if row.projection:
            time, litres = row.projection.history.readings[-1]
            read = moment(row.day, round(time))
            words.append(
                tr(
                    "Read {day} {time:%H:%M}: {litres} l",
                    day=short_day_text(read.date()),
                    time=read,
                    litres=number(litres),
                )
            )
        for change in self.tables.current.sales_changes:
            if (
                change.station in ("", tank.station)
                and change.product in ("", tank.product)
                and change.last_day >= today
            ):
                days = " – ".join(dict.fromkeys(map(short_day_text, (change.first_day, change.last_day))))
                text = tr("{share}% of usual sales, {days}", share=number(change.per_cent, None), days=days)
                words.append(f"{text} ({change.reason})" if change.reason else text)
        return words

    def _draft_levels(self, row: TankState) -> DraftLevels | None:
        check, draft, key = self.board.stock.check, self.board.plans.shown, row.tank.key
        if not (check and draft and row.projection and key in check.stock.projections) or draft.stored.was_released:
            return None
        planned = [
            level for _, level in planned_deliveries(check.stock, check.plan, check.tables.progress).get(key, ())
        ]
        projection = check.stock.projections[key].with_deliveries(planned)
        offset = minutes_between(row.day, check.stock.day)
        deliveries = [Level(time + offset, litres) for time, litres in planned]
        return DraftLevels(projection.times + offset, projection.expected, deliveries) if planned else None

    def _save_safety(self, per_cent: float) -> None:
        tables = self.tables.current
        self.tables.change(
            tr("Change the stock safety"), replace(tables, settings=replace(tables.settings, stock_safety=per_cent))
        )

    def _change_forecast(self) -> None:
        days = {"first_day": self.now.date(), "last_day": self.now.date() + dt.timedelta(days=6)}
        self._add(tr("Change the forecast"), SALES_CHANGES, self._tank, days, Tables())

    def _enter_reading(self) -> None:
        tank, now = self._tank, self.now
        given = {"tank": tank.name, "date": now.date(), "time": minutes(now.date(), now)}
        self.tables.read_stock(  # so that a second reading of the same moment is noticed
            lambda store: store.load_stock(ALL_DAYS, pairs={tank.key[:2]}),
            partial(self._add, tr("Enter a reading"), READINGS, tank, given),
        )

    @property
    def _tank(self) -> Tank:
        assert self.list.selected is not None
        return self.list.selected.tank

    def _add(self, text: str, table: Table, tank: Tank, given: Mapping[str, Any], history: Tables) -> None:
        self.list.keep_selected()
        before = replace(self.tables.current, readings=history.readings)

        def saved(tables: Tables, added: object) -> None:
            self.tables.change(text, tables, based_on=before)
            self.notifier.notify(tr("It is saved under {table}.", table=str(table.title)))

        form = RowForm(self, text, before, table, None, {"station": tank.station, "product": tank.product, **given})
        form.saved.connect(saved)
        form.editors["litres" if table is READINGS else "per_cent"].widget.setFocus()
        form.open()
