"""The Reports screen. It reads the database in the background, and again whenever something has been saved."""

import calendar
import datetime as dt
from typing import cast

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QDateEdit, QProgressBar, QWidget

from app.window.reports.views import ReportViews
from app.window.session import BackgroundTask, BackgroundWorker, Notifier, OpenDatabase, TaskQueue
from app.window.widgets import (
    FLUSH,
    button,
    day_edit,
    dialogs,
    hbox,
    label,
    panel,
    qt_date,
    vbox,
)
from domain.errors import UserError
from domain.messages import msg, tr
from domain.model import DateRange
from domain.reports.report import DaysReport
from persistence.database.errors import Damaged
from persistence.reports.reading import read_report

PAUSE_MS = 250  # typing a date passes through several others


def quick_ranges(today: dt.date) -> dict[str, DateRange]:
    monday, week = today - dt.timedelta(days=today.weekday()), dt.timedelta(days=7)
    sunday, first = monday + dt.timedelta(days=6), today.replace(day=1)
    before = first - dt.timedelta(days=1)
    return {
        tr("This week"): (monday, sunday),
        tr("Last week"): (monday - week, sunday - week),
        tr("This month"): (first, today.replace(day=calendar.monthrange(today.year, today.month)[1])),
        tr("Last month"): (before.replace(day=1), before),
        tr("This year"): (first.replace(month=1), today.replace(month=12, day=31)),
    }


class ReportsPage(QWidget):
    def __init__(self, database: OpenDatabase, tasks: TaskQueue, notifier: Notifier, day: dt.date) -> None:
        """It begins with the week of that day."""
        super().__init__()
        self.database, self.tasks, self.notifier = database, tasks, notifier
        self.report: DaysReport | None = None
        self._is_due = True
        self.worker = BackgroundWorker(tasks, self, tr("Making the report"))
        self._timer = QTimer(self, singleShot=True)
        self.range_buttons = {name: button(name) for name in quick_ranges(day)}
        self.first_day, self.last_day = day_edit(), day_edit()
        self.save_button = button(tr("Save as Excel…"), primary=True)
        self.bar, self.cancel_button, self.retry_button = QProgressBar(), button(tr("Cancel")), button(tr("Refresh"))
        self.status, self.views = label(style="muted", wrap=True), ReportViews()
        self._lay_out()
        self.choose(next(iter(quick_ranges(day).values())))

        for name, each in self.range_buttons.items():
            each.clicked.connect(lambda *_, name=name: self.choose(quick_ranges(dt.date.today())[name]))
        self.first_day.dateChanged.connect(lambda: self._days_changed(self.first_day, self.last_day))
        self.last_day.dateChanged.connect(lambda: self._days_changed(self.last_day, self.first_day))
        self._timer.timeout.connect(self._start)
        self.worker.progressed.connect(lambda share: self.bar.setValue(int(100 * share)))
        self.cancel_button.clicked.connect(self._cancel)
        self.retry_button.clicked.connect(self._start)
        self.save_button.clicked.connect(self._save)
        database.saver.changed.connect(self._saved)
        database.opened.connect(self._opened)
        tasks.busy_changed.connect(self._show_state)

    @property
    def days(self) -> DateRange:
        return cast(dt.date, self.first_day.date().toPython()), cast(dt.date, self.last_day.date().toPython())

    @property
    def is_working(self) -> bool:
        return self.worker.is_running or self._timer.isActive()

    def choose(self, days: DateRange) -> None:
        self.first_day.setDate(qt_date(days[0]))
        self.last_day.setDate(qt_date(days[1]))
        self.refresh(0)

    def refresh(self, pause: int = PAUSE_MS) -> None:
        """Now if it is on screen, or else when it next is."""
        self._is_due = True
        self.worker.cancel()
        if self.isVisible():
            self._timer.start(pause)
        self.bar.setValue(0)
        self._show_state()

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_due:
            self.refresh(0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_state()

    def hideEvent(self, event: QHideEvent) -> None:
        self._timer.stop()
        self.worker.cancel()

    def _lay_out(self) -> None:
        self.first_day.setAccessibleName(tr("The first day of the report"))
        self.last_day.setAccessibleName(tr("The last day of the report"))
        self.bar.setTextVisible(False)
        self.bar.setFixedWidth(180)
        policy = self.views.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.views.setSizePolicy(policy)
        dates = self.first_day, label("–", "muted"), self.last_day
        top = hbox(label(tr("Reports"), "title"), 12, *dates, 6, *self.range_buttons.values(), (None, 1), spacing=5)
        top.addWidget(self.save_button)
        self.state = panel(hbox((self.status, 1), self.bar, self.cancel_button, self.retry_button), margins=(12, 6))
        vbox(top, (self.views, 1), on=self, spacing=6, margins=FLUSH)
        self.state.setParent(self)  # over the headline figures, so that nothing jumps while it works

    def _place_state(self) -> None:
        self.state.setGeometry(
            0,
            self.views.y(),
            self.width(),
            max(self.state.sizeHint().height(), self.views.headlines.sizeHint().height()),
        )
        self.state.raise_()

    def _days_changed(self, changed: QDateEdit, other: QDateEdit) -> None:
        if self.first_day.date() > self.last_day.date():
            other.setDate(changed.date())
        self.refresh()

    def _saved(self) -> None:
        self.refresh()

    def _opened(self) -> None:
        self.report = None
        self.refresh()

    def _start(self) -> None:
        if location := self.database.location:
            days = self.days
            self.worker.start(lambda task: read_report(location, days, task.tick), self._made, self._failed)
        self._show_state()

    def _cancel(self) -> None:
        self._timer.stop()
        self.worker.cancel()
        self._show_state(tr("Cancelled. Choose other days, or press Refresh."))

    def _failed(self, error: Exception) -> None:
        self._show_state(str(error) if isinstance(error, UserError) else tr("The report could not be made."))
        if isinstance(error, Damaged) or not isinstance(error, UserError):
            self.tasks.report_error(self.worker.title, error)

    def _made(self, report: DaysReport) -> None:
        self.report, self._is_due = report, False
        unsaved = msg("Your latest changes are not saved, and so are not in this report.")
        self.views.show_report(report, [unsaved] if self.database.saver.error else [])
        self._show_state()

    def _show_state(self, reason: str = "") -> None:
        """Figures that are out of date stay on screen only while their own days are being read again."""
        is_working = self.is_working
        if reason or is_working:
            self.status.setText(reason or tr("Making the report…"))
        self.state.setVisible(self._is_due)
        for widget in self.bar, self.cancel_button:
            widget.setVisible(is_working)
        self.retry_button.setVisible(not is_working)
        is_same = self.report is not None and self.report.days == self.days
        self.views.setVisible(is_same and (is_working or not self._is_due))
        self.save_button.setEnabled(not (self._is_due or self.tasks.is_busy))
        self._place_state()

    def _save(self) -> None:
        report = self.report
        assert report is not None
        name = tr("Report {first} to {last}.xlsx", first=report.days[0], last=report.days[1])
        if path := dialogs.choose_target(self, tr("Save the report"), name):

            def work(task: BackgroundTask) -> None:
                from persistence.reports.workbook import write_report  # openpyxl is slow to import

                write_report(path, report, task.tick)

            self.tasks.run(tr("Writing {file}", file=path.name), work, lambda _: self.notifier.notify_written(path))
