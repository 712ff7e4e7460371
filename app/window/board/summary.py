"""Above the views: which plan this is, its totals, and whether it is stale."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QSizePolicy, QWidget

from app.window.board.state.board_model import BoardModel
from app.window.board.totals_bar import TotalsBar
from app.window.widgets import (
    FLUSH,
    STRETCH,
    button,
    day_text,
    hbox,
    label,
    link,
    number,
    panel,
    plan_text,
    restyle,
    tip,
    vbox,
)
from domain.messages import tr, tr_n
from domain.model import DateRange

REASONS_SHOWN = 3
NAME_WIDTH = 90


class Summary(QWidget):
    def __init__(self, board: BoardModel) -> None:
        super().__init__()
        self.board, self.tables, self.plans, self.tasks = board, board.tables, board.plans, board.tasks
        self.history, self.state, self.totals = QComboBox(), label(), TotalsBar()
        self.history.setAccessibleName(tr("Plans for these days"))
        self.history.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.history.setMinimumWidth(120)  # a long list of days must not widen the window
        self.all_button = button(tr("All plans…"))
        self.estimates_link, self._estimates = link(), ""
        self.estimates_link.setObjectName("quiet_link")
        self.estimates_link.setMinimumWidth(1)  # it gives way in a narrow window
        self.warning, self.update_button = label(wrap=True), button(tr("Update the plan"))
        self.warning.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.update_button.setToolTip(tr("Keeps the trips, and takes in the data as it is now"))

        self.identity = QWidget()
        hbox(self.history, self.state, self.all_button, on=self.identity, margins=FLUSH)
        line = panel(hbox(self.identity, self.estimates_link, STRETCH, self.totals), margins=(10, 3))
        self._notice = panel(hbox((self.warning, 1), self.update_button), "notice", (12, 4))
        self.days_note = label(wrap=True)
        self._days_notice = panel(hbox(self.days_note), "notice", (12, 6))
        self._days_notice.hide()
        vbox(self._days_notice, line, self._notice, on=self, spacing=6, margins=FLUSH)

        self.tables.stamped.connect(self._show_state)
        self.history.activated.connect(self._history_chosen)
        self.update_button.clicked.connect(board.update_plan)
        for signal in board.changed, self.plans.entries_changed, self.tasks.busy_changed:
            signal.connect(self.refresh)
        for signal in board.reviewed, self.tasks.busy_changed:
            signal.connect(self._show_staleness)
        self._show_staleness()

    def refresh(self) -> None:
        shown, progress = self.plans.shown, self.tables.current.progress
        self.history.setEnabled(not self.tasks.is_busy)
        self._show_estimates()
        if self.tasks.is_searching:
            return
        self.totals.show_plan(self.board.plan, self.tables.current)
        self.history.clear()
        if shown and not self.plans.entry(shown.number):
            self.history.addItem(tr("New plan"))
        for entry in (entry for entry in self.plans.entries if shown and entry.overlaps(shown.plan.span)):
            is_like = shown is not None and (entry.first_day, entry.last_day) == shown.plan.span
            about = plan_text.made_at(entry.made) if is_like else day_text(entry.first_day, entry.last_day)
            text = tr("Plan {number} · {about}", number=entry.number, about=about)
            is_released = entry.number in progress.released_plans and shown and shown.number != entry.number
            self.history.addItem(tr("{plan} · released", plan=text) if is_released else text, entry.number)
        self.history.setCurrentIndex(max(0, self.history.findData(shown.number)) if shown and shown.number else 0)
        for widget in self.history, self.state:
            widget.setVisible(shown is not None)
        self._show_state()

    def _show_state(self) -> None:
        shown, progress = self.plans.shown, self.tables.current.progress
        if shown:
            stored = shown.stored
            state = plan_text.state(stored.number, stored.was_released, stored.based_on, progress)
            stamp, about = progress.released_by(stored.number), ""
            if stamp:
                about = tr("Released by {who} on {day:day} at {when:%H:%M}", day=stamp.when.date(), **stamp._asdict())
                if stamp.who != self.tables.user:
                    name = self.fontMetrics().elidedText(stamp.who, Qt.TextElideMode.ElideRight, NAME_WIDTH)
                    state = tr("Released by {who}", who=name)
            self.state.setText(state)
            self.state.setToolTip(tip(about) if about else "")
            restyle(self.state, "released" if stored.number in progress.released_plans else "chip")
        self._fit()

    def resizeEvent(self, event: object) -> None:
        self._fit()

    def _fit(self) -> None:
        """The note on estimates is cut to a word before any figure gives way."""
        link, short = self.estimates_link, tr("Estimates")
        whole, least = (
            0 if link.isHidden() else link.fontMetrics().horizontalAdvance(text) + 30
            for text in (self._estimates, short)
        )
        left = self.totals.fit(self.width() - self.identity.sizeHint().width() - least - 26)
        link.setText(self._estimates if whole - least <= left else short)

    def show_chosen_days(self, days: DateRange) -> None:
        """Says so if they are not those of the plan and its totals."""
        plan = None if self.tasks.is_searching else self.board.plan
        self._days_notice.setVisible(plan is not None and plan.span != days)
        if plan and plan.span != days:
            text = tr(
                "This plan and its totals are for {own}, not for {chosen}. Reports adds up any days.",
                own=day_text(*plan.span),
                chosen=day_text(*days),
            )
            self.days_note.setText(text)

    def _show_estimates(self) -> None:
        plan = None if self.tasks.is_searching else self.board.plan
        count, legs = plan.estimated_legs if plan else (0, 0)
        figures = {"some": number(count), "legs": number(legs)}
        text = tr_n("{some} of {legs} legs is an estimate", "{some} of {legs} legs are estimates", count, **figures)
        if 1 != count == legs:
            text = tr_n("The {legs} leg is an estimate", "All {legs} legs are estimates", legs, legs=number(legs))
        self._estimates = text
        advice = tr("Their km and times come from straight lines. Click to get road distances.")
        self.estimates_link.setToolTip(tip(self._estimates, advice))
        self.estimates_link.setVisible(count > 0)

    def _show_staleness(self) -> None:
        stale = [] if self.tasks.is_searching else list(map(str, self.board.stale))
        more = [tr("And more.")] if len(stale) > REASONS_SHOWN else []
        self.warning.setText(tr("This plan is stale. {why:spaced}", why=stale[:REASONS_SHOWN] + more))
        self.warning.setToolTip(tip(*stale[:30]))
        self.update_button.setEnabled(self.board.is_editable)
        self._notice.setVisible(bool(stale))

    def _history_chosen(self) -> None:
        if chosen := self.history.currentData():
            self.plans.open(chosen)
