"""The bar in which the dispatcher picks the days, the objective and the time, and presses Plan."""

import datetime as dt
from typing import cast

from PySide6.QtCore import QEvent, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QWidget

from app.window.widgets.controls import button, day_edit, label
from app.window.widgets.dialogs import preferences
from app.window.widgets.formats import date_pattern, date_text, day_text, objective_name, qt_date
from app.window.widgets.icon_buttons import UndoButton
from domain.messages import length_of_time, notation, tr
from domain.model import DateRange, Objective

SECONDS = (2, 5, 10, 30, 60, 300)


class TimeBox(QComboBox):
    """A choice of how long to search, which is remembered under a key."""

    def __init__(self, key: str, default: int) -> None:
        super().__init__()
        for seconds in SECONDS:
            text = tr("{seconds} s", seconds=seconds) if seconds < 60 else length_of_time(seconds / 60)
            self.addItem(text, seconds)
        remembered = self.findData(preferences().value(key, default, int))
        self.setCurrentIndex(remembered if remembered >= 0 else SECONDS.index(default))
        self.currentIndexChanged.connect(lambda: preferences().setValue(key, self.currentData()))

    @property
    def seconds(self) -> float:
        return float(self.currentData())


class PlanControls(QWidget):
    days_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("controls")
        self.first_day, self.last_day = day_edit(), day_edit()
        self._is_one_day = True
        self.objective_box = QComboBox()
        self.objective_box.addItems(list(map(objective_name, Objective)))
        self.time_box = TimeBox("seconds", 10)
        self.stock_box = QCheckBox(tr("From stock"))
        self._offered_for: object = None
        self.plan_button, self.stop_button = button(tr("verb|Plan"), primary=True), button(tr("Stop"), True)
        self.improve_button, self.replan_button = button(tr("Improve")), button(tr("Replan…"))
        self.rush_button, self.release_button = button(tr("Rush order…")), button(tr("Release"))
        self.sheets_button = button(tr("Route sheets…"))
        self.undo_button, self.redo_button = UndoButton(), UndoButton(is_redo=True)
        self._choices = self.first_day, self.last_day, self.objective_box, self.time_box, self.stock_box
        self._on_a_plan = self.improve_button, self.replan_button, self.rush_button
        tips = {
            self.first_day: tr("The first day to plan"),
            self.last_day: tr("The last day to plan"),
            self.objective_box: tr("What the plan keeps low"),
            self.time_box: tr("How long to search"),
            self.stock_box: tr("Propose orders for the tanks that need fuel, and plan them with the other orders"),
            self.plan_button: tr("Make a new draft for these days (F5)"),
            self.stop_button: tr("Stop, and keep the best plan so far (Esc)"),
            self.improve_button: tr("Search on from this plan; only what is locked or pinned stays (F6)"),
            self.replan_button: tr("Fit in what is not served, and change little else (F7)"),
            self.rush_button: tr("Add an order to this plan's day (Ctrl+R)"),
            self.undo_button: tr("Undo (Ctrl+Z)"),
            self.redo_button: tr("Redo (Ctrl+Y)"),
            self.release_button: tr("Put this plan in force, and mark its orders as planned (F9)"),
            self.sheets_button: tr("Print or save the drivers' sheets and the office's lists (Ctrl+P)"),
        }
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(5)
        for widget, text in tips.items():
            widget.setToolTip(text)
            widget.setAccessibleName(text)
            if widget is self.last_day:
                layout.addWidget(label("–", "muted"))
            elif widget is self.undo_button:
                layout.addStretch()
            layout.addWidget(widget)
        self.objective_box.setMinimumWidth(90)  # the last to give way on a narrow screen
        self.set_state(False, False, False)
        self.stock_box.hide()

        self.stock_box.clicked.connect(lambda is_on: preferences().setValue("from stock", is_on))
        self.first_day.dateChanged.connect(self._first_day_changed)
        self.last_day.dateChanged.connect(self._last_day_changed)

    @property
    def days(self) -> DateRange:
        return cast(dt.date, self.first_day.date().toPython()), cast(dt.date, self.last_day.date().toPython())

    @property
    def objective(self) -> Objective:
        return list(Objective)[self.objective_box.currentIndex()]

    @property
    def seconds(self) -> float:
        return self.time_box.seconds

    @property
    def from_stock(self) -> bool:
        return self.stock_box.isChecked() and not self.stock_box.isHidden()

    def offer_stock(self, has_tanks: bool, has_orders: bool) -> None:
        """It is on for days with no orders, and otherwise as it was last set by hand."""
        self.stock_box.setVisible(has_tanks)
        if self._offered_for != (state := (self.days, has_tanks, has_orders)):
            self._offered_for = state
            self.stock_box.setChecked(not has_orders or bool(preferences().value("from stock", False, bool)))

    def choose(self, days: DateRange, objective: Objective) -> None:
        self.first_day.setDate(qt_date(days[0]))
        self.last_day.setDate(qt_date(days[1]))
        self.objective_box.setCurrentIndex(list(Objective).index(objective))

    def set_state(self, is_free: bool, is_searching: bool, has_plan: bool) -> None:
        for choice in self._choices:
            choice.setEnabled(is_free)
        wanted = dict.fromkeys(
            (*self._on_a_plan, self.release_button, self.sheets_button), has_plan and not is_searching
        )
        wanted[self.stop_button] = is_searching
        # Hiding comes first, or the window widens to hold every button at once, and stays so.
        for widget in sorted(wanted, key=wanted.__getitem__):
            widget.setVisible(wanted[widget])

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            self._fit()
        return super().event(event)

    def _fit(self) -> None:
        """Where room is short, as with longer words, dates go as figures; then Undo and Redo are left to the menu."""
        layout, text_width = cast(QHBoxLayout, self.layout()), self.fontMetrics().horizontalAdvance
        days, undoing = (self.first_day, self.last_day), (self.undo_button, self.redo_button)
        if self.first_day.displayFormat() == date_pattern():
            self._day_width = self.first_day.sizeHint().width()
        figures, sample = notation().date_pattern, dt.date(2027, 3, 31)
        saved = text_width(day_text(sample)) - text_width(date_text(sample, figures))
        undo_width = sum(each.sizeHint().width() + layout.spacing() for each in undoing)
        others = (each for each in self.children() if isinstance(each, QWidget) and each not in (*days, *undoing))
        wanted = sum(each.sizeHint().width() + layout.spacing() for each in others if not each.isHidden())
        wanted += 2 * self._day_width + layout.spacing() + undo_width
        is_short = wanted > self.width()
        for day in days:
            day.setFixedWidth(self._day_width - saved * is_short)
            if day.displayFormat() != (pattern := figures if is_short else date_pattern()):
                day.setDisplayFormat(pattern)
        for each in undoing:
            each.setHidden(wanted - 2 * saved > self.width())
        yielding = self.objective_box.sizeHint().width() - self.objective_box.minimumWidth()
        self.setMinimumWidth(wanted - 2 * saved - undo_width - yielding)

    def _first_day_changed(self) -> None:
        # Going back to yesterday must not make a plan of two days.
        first = self.first_day.date()
        self.last_day.setDate(first if self._is_one_day else max(first, self.last_day.date()))
        self._is_one_day = first == self.last_day.date()
        self.days_changed.emit()

    def _last_day_changed(self) -> None:
        self._is_one_day = self.last_day.date() <= self.first_day.date()
        self.first_day.setDate(min(self.first_day.date(), self.last_day.date()))
        self.days_changed.emit()
