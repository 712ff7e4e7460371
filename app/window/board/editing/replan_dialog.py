"""Asks for the time of day that a replan starts from."""

import datetime as dt

from PySide6.QtWidgets import QCheckBox, QWidget

from app.window.board.state import clock
from app.window.widgets import STRETCH, button, hbox, label, qt_date
from app.window.widgets.dialogs import Form
from app.window.widgets.time_fields import MomentEdit
from domain.messages import tr
from domain.model import Locks, Plan


class ReplanDialog(Form):
    def __init__(self, parent: QWidget, plan: Plan, moment: dt.datetime | None = None) -> None:
        """`moment` is that of the event that calls for it."""
        super().__init__(parent, tr("Replan, changing as little as possible"), tr("Replan"))
        self.plan, self.wants_search, earlier = plan, True, plan.locks.not_before
        self.begun_box = QCheckBox(tr("The day has begun. Replan from"))
        self.begun_box.setChecked(bool(moment or earlier) or clock.is_running(plan))
        self.moment_edit = MomentEdit(max(moment, earlier or moment) if moment else clock.likely_moment(plan))
        self.moment_edit.setDateRange(qt_date(plan.first_day), qt_date(plan.last_day).addDays(1))
        self.summary = label(wrap=True)
        self.body.addLayout(hbox(self.begun_box, self.moment_edit, STRETCH))
        self.add_card(self.summary, (12, 8))
        self.by_hand_button = button(tr("I will move things by hand"))
        self.by_hand_button.setToolTip(tr("Locks the trips that have begun, and starts no search"))
        self.buttons.insertWidget(0, self.by_hand_button)
        self.cancel_button.setText(tr("Not now") if moment else tr("Cancel"))
        self.setMinimumWidth(520)

        self.by_hand_button.clicked.connect(self._accept_without_search)
        self.moment_edit.dateTimeChanged.connect(lambda: self.begun_box.setChecked(True))
        self.moment_edit.lineEdit().textEdited.connect(lambda: self.begun_box.setChecked(True))
        for signal in self.begun_box.toggled, self.moment_edit.dateTimeChanged:
            signal.connect(self._summarise)
        self._summarise()

    @property
    def moment(self) -> dt.datetime | None:
        return self.moment_edit.moment if self.begun_box.isChecked() else None

    def _accept_without_search(self) -> None:
        self.wants_search = False
        self.accept()

    def _summarise(self) -> None:
        locks, plan = Locks(self.moment), self.plan
        staying = sum(trip.start < locks.earliest(shift.date) for shift in plan.shifts for trip in shift.trips)
        begun = tr("Trips that have begun loading, and stay as they are: {count}", count=staying)
        if any(trip.approach for trip in plan.trips):
            begun = tr("Trips that have set out or begun loading, and stay as they are: {count}", count=staying)
        broken = len({(each.shift_id, each.trip) for each in plan.violations if each.trip})
        lines = [begun, tr("Order lines to fit in: {count}", count=len(plan.unserved))]
        lines += [tr("Trips that break a rule: {count}", count=broken)] if broken else []
        self.summary.setText("\n".join(lines))
