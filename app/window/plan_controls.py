"""The bar in which the dispatcher picks the days, the objective and the time, and presses Plan."""

import datetime as dt
from typing import cast

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QComboBox, QDateEdit, QHBoxLayout, QVBoxLayout, QWidget

from app.jobs.planning import Days
from app.window.dialogs import preferences
from app.window.parts import DAY_FORMAT, button, label, objective_name, qt_date
from domain.model import Objective

SECONDS = (2, 5, 10, 30, 60, 300)


class TimeBox(QComboBox):
    """A choice of how long to search, which is remembered under a key."""

    def __init__(self, key: str, usual: int) -> None:
        super().__init__()
        self._key = key
        for seconds in SECONDS:
            text = self.tr("{count} s") if seconds < 60 else self.tr("{count} min")
            self.addItem(text.format(count=seconds if seconds < 60 else seconds // 60), seconds)
        remembered = self.findData(preferences().value(key, usual, int))
        self.setCurrentIndex(remembered if remembered >= 0 else SECONDS.index(usual))
        self.currentIndexChanged.connect(self._remember)

    @property
    def seconds(self) -> float:
        return float(self.currentData())

    def _remember(self) -> None:
        preferences().setValue(self._key, self.currentData())


class PlanControls(QWidget):
    days_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.first_day, self.last_day = QDateEdit(), QDateEdit()
        for edit in self.first_day, self.last_day:
            edit.setCalendarPopup(True)
            edit.setDisplayFormat(DAY_FORMAT)
        self.objective_box = QComboBox()
        self.objective_box.addItems(list(map(objective_name, Objective)))
        self.time_box = TimeBox("seconds", 10)
        self.plan_button, self.stop_button = button(self.tr("Plan"), primary=True), button(self.tr("Stop"))
        self.plan_button.setShortcut(QKeySequence("F5"))
        self.plan_button.setToolTip(self.tr("Plan the orders of these days (F5)"))
        self.stop_button.setShortcut(QKeySequence("Esc"))
        self.stop_button.setToolTip(self.tr("Stop, and keep the best plan so far (Esc)"))
        self.plan_button.setMinimumWidth(96)
        self.sheets_button = button(self.tr("Export route sheets…"))

        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(10)
        self._choices = self.first_day, self.last_day, self.objective_box, self.time_box
        captions = self.tr("From"), self.tr("To"), self.tr("Objective"), self.tr("Time")
        for caption, choice in zip(captions, self._choices, strict=True):
            choice.setAccessibleName(caption)
            layout.addLayout(_column(caption, choice))
        layout.addLayout(_column("", self.plan_button))
        layout.addLayout(_column("", self.stop_button))
        layout.addStretch()
        layout.addLayout(_column("", self.sheets_button))

        self.first_day.dateChanged.connect(self._first_day_changed)
        self.last_day.dateChanged.connect(self._last_day_changed)

    @property
    def days(self) -> Days:
        return cast(dt.date, self.first_day.date().toPython()), cast(dt.date, self.last_day.date().toPython())

    @property
    def objective(self) -> Objective:
        return list(Objective)[self.objective_box.currentIndex()]

    @property
    def seconds(self) -> float:
        return self.time_box.seconds

    def choose(self, days: Days, objective: Objective) -> None:
        self.first_day.setDate(qt_date(days[0]))
        self.last_day.setDate(qt_date(days[1]))
        self.objective_box.setCurrentIndex(list(Objective).index(objective))

    def set_state(self, busy: bool, planning: bool, has_plan: bool) -> None:
        for widget in *self._choices, self.plan_button:
            widget.setEnabled(not busy)
        self.stop_button.setEnabled(planning)
        self.sheets_button.setEnabled(has_plan and not busy)

    def _first_day_changed(self) -> None:
        self.last_day.setDate(max(self.first_day.date(), self.last_day.date()))
        self.days_changed.emit()

    def _last_day_changed(self) -> None:
        self.first_day.setDate(min(self.first_day.date(), self.last_day.date()))
        self.days_changed.emit()


def _column(caption: str, widget: QWidget) -> QVBoxLayout:
    column = QVBoxLayout()
    column.setSpacing(2)
    column.addStretch()
    if caption:
        column.addWidget(label(caption, "muted"))
    column.addWidget(widget)
    return column
