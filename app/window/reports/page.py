"""The Reports screen. It reads the database in the background, and again whenever something has been saved."""

import calendar
import datetime as dt
from collections.abc import Sequence
from typing import cast

from PySide6.QtCore import QLocale, Qt, QTimer
from PySide6.QtGui import QHideEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QDateEdit, QGridLayout, QProgressBar, QTabBar, QWidget

from app.window.reports.bars import MOST_NAMED, BarCard
from app.window.reports.formats import figure_text
from app.window.reports.table import ReportModel
from app.window.session import BackgroundTask, BackgroundWorker, Notifier, OpenDatabase, TaskQueue
from app.window.widgets import (
    FLUSH,
    STRETCH,
    button,
    day_edit,
    dialogs,
    hbox,
    label,
    panel,
    plain_table,
    qt_date,
    tip,
    vbox,
)
from domain.errors import UserError
from domain.messages import msg, sentences, tr, tr_n
from domain.model import DateRange
from domain.reports import figures
from domain.reports.figures import DELIVERED, METRICS, ORDERED, PLANNED, TOPICS, Dimension, Metric, Precision, Sums
from domain.reports.report import DaysReport
from persistence.database.errors import Damaged
from persistence.reports.reading import read_report

PAUSE_MS = 250  # typing a date passes through several others
MOST_PERIODS = 31
_LITRES = ORDERED, PLANNED, DELIVERED
_HEADLINES = (
    *_LITRES, figures.FAILED, figures.TRIPS, figures.KM, figures.COST, figures.UNIT_COST, figures.FILL, figures.ON_TIME,
)  # fmt: skip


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
        self.status, self.notes = label(style="muted", wrap=True), label(wrap=True)
        self.figures = {metric: label("", "strong") for metric in _HEADLINES}
        self.captions = {metric: label("", "muted") for metric in _HEADLINES}
        self.tabs, self.topics, self.metric_box = QTabBar(), QTabBar(), QComboBox()
        self.litres_chart, self.other_chart = BarCard(legend=_LITRES), BarCard(self.metric_box)
        self.model, self.table = ReportModel(), plain_table()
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
        self.tabs.currentChanged.connect(self._show_table)
        self.topics.currentChanged.connect(self._show_table)
        self.metric_box.activated.connect(self._show_charts)
        database.saver.changed.connect(self._saved)
        database.opened.connect(self._opened)
        tasks.busy_changed.connect(self._show_state)

    @property
    def days(self) -> DateRange:
        return cast(dt.date, self.first_day.date().toPython()), cast(dt.date, self.last_day.date().toPython())

    @property
    def dimension(self) -> Dimension:
        return list(Dimension)[self.tabs.currentIndex()]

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

    def hideEvent(self, event: QHideEvent) -> None:
        self._timer.stop()
        self.worker.cancel()

    def _lay_out(self) -> None:
        self.first_day.setAccessibleName(tr("The first day of the report"))
        self.last_day.setAccessibleName(tr("The last day of the report"))
        self.metric_box.setAccessibleName(tr("The figure in this chart"))
        self.metric_box.setMaxVisibleItems(len(METRICS))
        self.metric_box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.bar.setTextVisible(False)
        self.bar.setFixedWidth(180)
        by = tr("By day"), tr("By tanker"), tr("By driver"), tr("By station"), tr("By product"), tr("By depot")
        for tabs, names in (self.tabs, by), (self.topics, map(str, TOPICS)):
            tabs.setDrawBase(False)
            tabs.setExpanding(False)
            for name in names:
                tabs.addTab(name)
        self.table.setModel(self.model)
        self.table.horizontalHeader().setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        self.table.setSortingEnabled(True)
        grid = QGridLayout()
        grid.setVerticalSpacing(0)
        for column, metric in enumerate(_HEADLINES):
            for row, widget in enumerate((self.captions[metric], self.figures[metric])):
                widget.setToolTip(tip(str(metric.definition)))
                widget.setMinimumWidth(1)  # long figures must not widen the window
                grid.addWidget(widget, row, column)
        self.notice = panel(hbox(self.notes), "notice", (12, 5))
        charts, table = hbox((self.litres_chart, 1), (self.other_chart, 1)), vbox(self.topics, self.table, spacing=0)
        working = hbox(self.tabs, STRETCH)
        self.body = panel(
            vbox(panel(hbox(grid)), self.notice, working, (charts, 4), (panel(table, margins=(4, 4)), 5), spacing=6),
            "",
            (0, 0),
        )
        policy = self.body.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.body.setSizePolicy(policy)
        dates = self.first_day, label("–", "muted"), self.last_day
        top = hbox(label(tr("Reports"), "title"), 12, *dates, 6, *self.range_buttons.values(), (None, 1), spacing=5)
        top.addWidget(self.save_button)
        self.state = panel(hbox((self.status, 1), self.bar, self.cancel_button, self.retry_button), margins=(12, 6))
        vbox(top, (self.body, 1), on=self, spacing=6, margins=FLUSH)
        self.state.setParent(self)  # over the headline figures, so that nothing jumps while it works

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_state()

    def _place_state(self) -> None:
        self.state.setGeometry(0, self.body.y(), self.width(), max(self.state.sizeHint().height(), 58))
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
        if path := self.database.path:
            days = self.days
            self.worker.start(lambda task: read_report(path, days, task.tick), self._made, self._failed)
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
        for metric, figure in self.figures.items():
            self.captions[metric].setText(report.title(metric))
            figure.setText(figure_text(metric, report.total) or "–")
        if timed := round(report.total["timed"]):
            self.captions[figures.ON_TIME].setText(
                tr_n("On time, of {count:,} stop", "On time, of {count:,} stops", timed)
            )
        notes = list(report.notes)
        if report.is_empty:
            notes.append(msg("Nothing was ordered, planned or delivered on these days."))
        if self.database.saver.error:
            notes.append(msg("Your latest changes are not saved, and so are not in this report."))
        self.notes.setText(str(sentences(*notes)))
        self.notice.setVisible(bool(notes))
        self._show_table()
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
        self.body.setVisible(is_same and (is_working or not self._is_due))
        self.save_button.setEnabled(not (self._is_due or self.tasks.is_busy))
        self._place_state()

    def _show_table(self) -> None:
        if self.report is None:
            return
        dimension, header = self.dimension, self.table.horizontalHeader()
        shown = [each for each in list(TOPICS.values())[self.topics.currentIndex()] if each.applies_to(dimension)]
        column, order = self.model.sorted_by, header.sortIndicatorOrder()
        chosen = METRICS[self.metric_box.currentData()] if self.metric_box.count() else figures.UNIT_COST
        self.metric_box.clear()
        for at, metric in enumerate(METRICS):
            if metric.applies_to(dimension) and metric not in _LITRES:
                self.metric_box.addItem(self.report.title(metric) + ", %" * (metric.precision is Precision.SHARE), at)
        chosen = chosen if chosen.applies_to(dimension) else figures.UNIT_COST
        self.metric_box.setCurrentIndex(self.metric_box.findData(METRICS.index(chosen)))
        self.model.show_report(self.report, dimension, shown)
        if column in shown:
            self.table.sortByColumn(1 + shown.index(column), order)
        else:
            self.table.sortByColumn(0, order if column is None else Qt.SortOrder.AscendingOrder)
        self.table.resizeColumnsToContents()
        for at in range(header.count()):
            header.resizeSection(at, max(header.sectionSize(at) + 10, 190 if at == 0 else 100))
        self._show_charts()

    def _show_charts(self) -> None:
        if self.report is None or not self.metric_box.count():
            return
        for card, metrics in (
            (self.litres_chart, _LITRES),
            (self.other_chart, [METRICS[self.metric_box.currentData()]]),
        ):
            card.show_rows(*self._charted(self.report, metrics), metrics)

    def _charted(self, report: DaysReport, metrics: Sequence[Metric]) -> tuple[str, list[tuple[str, Sums]]]:
        """Of many tankers, drivers or stations, those with the highest figures."""
        if (dimension := self.dimension) is Dimension.DAY:
            unit, rows = report.periods(MOST_PERIODS)
            pattern = {
                "day": "ddd d" if len(rows) <= 7 else "d MMM",
                "week": "d MMM",
                "month": "MMM yy",
                "year": "yyyy",
            }
            names = (QLocale().toString(qt_date(cast(dt.date, row.key)), pattern[unit.template]) for row in rows)
            return tr("By {period}", period=unit), [(name, row.sums) for name, row in zip(names, rows, strict=True)]
        rows, caption = report.rows[dimension], ""
        if len(rows) > MOST_NAMED:
            caption = tr("The highest {count} of {all:,}", count=MOST_NAMED, all=len(rows))
            rows = sorted(rows, key=lambda row: -max(each.of(row.sums) or 0 for each in metrics))[:MOST_NAMED]
        return caption, [(row.label(dimension), row.sums) for row in rows]

    def _save(self) -> None:
        report = self.report
        assert report is not None
        name = tr("Report {first} to {last}.xlsx", first=report.days[0], last=report.days[1])
        if path := dialogs.choose_target(self, tr("Save the report"), name):

            def work(task: BackgroundTask) -> None:
                from persistence.reports.workbook import write_report  # openpyxl is slow to import

                write_report(path, report, task.tick)

            self.tasks.run(tr("Writing {file}", file=path.name), work, lambda _: self.notifier.notify_written(path))
