"""Asks what a replan starts from: the time of day, and the tankers that are out of service."""

import datetime as dt
from typing import cast

from PySide6.QtCore import QDate, QDateTime, QEvent, QObject, Qt, QTime
from PySide6.QtWidgets import QCheckBox, QDateTimeEdit, QListWidget, QListWidgetItem, QWidget

from app.window.board.state import clock
from app.window.widgets import DAY_FORMAT, STRETCH, button, hbox, label, plan_text, qt_date
from app.window.widgets.dialogs import Form
from app.window.widgets.layouts import resize_within_screen
from domain.messages import tr
from domain.model import Locks, Plan


class _MomentEdit(QDateTimeEdit):
    """A click selects the hour or the minute. Qt would put a cursor into a full field, and ignore the typing."""

    def __init__(self, moment: QDateTime) -> None:
        super().__init__(moment)
        self.lineEdit().installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseButtonRelease:
            self.setSelectedSection(self.currentSection())
        return False


class ReplanDialog(Form):
    def __init__(self, parent: QWidget, plan: Plan, broken_down: str = "") -> None:
        super().__init__(parent, tr("Replan, changing as little as possible"), tr("Replan"))
        self.plan, self.wants_search = plan, True
        now, earlier = clock.now(), plan.locks.not_before
        is_running = plan.first_day <= now.date() <= plan.last_day + dt.timedelta(days=1) and any(
            shift.end > Locks(now).earliest(shift.date) for shift in plan.shifts
        )
        moment = max(now, earlier or now) if is_running else earlier or dt.datetime.combine(plan.first_day, dt.time(10))
        self.begun_box = QCheckBox(tr("The day has begun. Replan from"))
        self.begun_box.setChecked(is_running or earlier is not None)
        self.moment_edit = _MomentEdit(QDateTime(qt_date(moment), QTime(moment.hour, moment.minute)))
        self.moment_edit.setDateRange(qt_date(plan.first_day), QDate(qt_date(plan.last_day)).addDays(1))
        self.moment_edit.setDisplayFormat(f"HH:mm,  {DAY_FORMAT}")

        self.tankers = QListWidget()
        self.tankers.ensurePolished()  # or the rows are placed without the theme's padding, and move at the first click
        self.tankers.setAccessibleName(tr("Out of service"))
        for tanker in plan.fleet:
            item = QListWidgetItem(plan_text.tanker(tanker, plan.roster), self.tankers)
            is_out = tanker.code == broken_down or tanker.code in plan.locks.out_of_service
            item.setCheckState(Qt.CheckState.Checked if is_out else Qt.CheckState.Unchecked)
            if tanker.code == broken_down:
                self.tankers.setCurrentItem(item)
        self.summary = label(wrap=True)
        self.body.addLayout(hbox(self.begun_box, self.moment_edit, STRETCH))
        question = tr("Tick the tankers that are out of service from then on:")
        if plan.crews:
            question = tr("Tick the tankers that are out of service from then on, with all their crews:")
        self.body.addWidget(label(question, wrap=True))
        self.add_card(self.tankers)
        self.body.addWidget(self.summary)
        self.by_hand_button = button(tr("I will move things by hand"))
        self.by_hand_button.setToolTip(tr("Locks the trips that have begun, and starts no search"))
        self.buttons.insertWidget(0, self.by_hand_button)
        resize_within_screen(self, 520, 560 if len(plan.fleet) > 12 else 460)

        self.by_hand_button.clicked.connect(self._accept_without_search)
        self.moment_edit.dateTimeChanged.connect(lambda: self.begun_box.setChecked(True))
        self.moment_edit.lineEdit().textEdited.connect(lambda: self.begun_box.setChecked(True))
        for signal in self.begun_box.toggled, self.moment_edit.dateTimeChanged, self.tankers.itemChanged:
            signal.connect(self._summarise)
        self._summarise()

    @property
    def moment(self) -> dt.datetime | None:
        return cast(dt.datetime, self.moment_edit.dateTime().toPython()) if self.begun_box.isChecked() else None

    @property
    def out_of_service(self) -> set[str]:
        is_out = (self.tankers.item(at).checkState() == Qt.CheckState.Checked for at in range(self.tankers.count()))
        return {tanker.code for tanker, out in zip(self.plan.fleet, is_out, strict=True) if out}

    def _accept_without_search(self) -> None:
        self.wants_search = False
        self.accept()

    def _summarise(self) -> None:
        locks, out = Locks(self.moment), self.out_of_service
        trips = [(s.tanker.code, t, t.start < locks.earliest(s.date)) for s in self.plan.shifts for t in s.trips]
        staying, moving = sum(begun for *_, begun in trips), sum(code in out and not begun for code, _, begun in trips)
        begun = tr("Trips that have begun loading, and stay as they are: {count}", count=staying)
        if any(trip.approach for _, trip, _ in trips):
            begun = tr("Trips that have set out or begun loading, and stay as they are: {count}", count=staying)
        lines = (
            begun,
            tr("Trips to hand to other tankers: {count}", count=moving),
            tr("Order lines to fit in: {count}", count=len(self.plan.unserved)),
        )
        self.summary.setText("\n".join(lines))
