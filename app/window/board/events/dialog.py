"""What the events' dialogs share: a few fields, and under them what accepting would do."""

import datetime as dt
from collections.abc import Callable
from typing import cast

from PySide6.QtCore import QTimer, Signal, SignalInstance
from PySide6.QtWidgets import QComboBox, QFormLayout, QWidget

from app.window.board.events.results import EventResult
from app.window.board.state.board_model import BoardModel
from app.window.session import BackgroundWorker
from app.window.widgets import STRETCH, day_edit, hbox, label, panel, plan_text, qt_date, vbox
from app.window.widgets.dialogs import Form
from app.window.widgets.layouts import BoxItem
from app.window.widgets.time_fields import MomentEdit
from domain.errors import NotAllowed
from domain.messages import tr
from domain.model import Shift

EventWork = Callable[[], EventResult]


class EventDialog(Form):
    happened = Signal(object)  # the EventResult

    def __init__(self, board: BoardModel, parent: QWidget, heading: str, action: str) -> None:
        """Raises NotAllowed if the plan must be updated first."""
        review, plan = board.review, board.review.for_editing()[1]
        super().__init__(parent, heading, action)
        self.board, self.review, self.plan = board, review, plan
        self.fields, self.effects, self.problems = QFormLayout(), label(wrap=True), label(style="bad", wrap=True)
        self.fields.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.fields.setHorizontalSpacing(12)
        self.fields.setVerticalSpacing(8)
        card = panel(vbox(self.effects, self.problems, STRETCH))
        card.setMinimumHeight(7 * self.fontMetrics().height())
        self.body.addLayout(self.fields)
        self.body.addWidget(card, 1)
        self.setMinimumWidth(680)
        self._worker = BackgroundWorker(board.tasks, self, tr("Checking the plan"))
        self._result: EventResult | None = None
        self._later = QTimer(self, singleShot=True, interval=80)
        self._later.timeout.connect(lambda: self._worker.start(self._attempt(), self._show))
        self._later.start()

    def work(self) -> EventWork:
        """Reads the fields. What it returns runs on a worker thread. Either may raise NotAllowed."""
        raise NotImplementedError

    def watch(self, *signals: SignalInstance) -> None:
        for signal in signals:
            signal.connect(self._changed)

    def add_row(self, caption: str, *items: BoxItem) -> None:
        name = label(caption)
        name.setFixedHeight(self.ok_button.sizeHint().height())  # level with the field's text
        self.fields.addRow(name, hbox(*items, spacing=8))

    def shift_box(self) -> QComboBox:
        box, ref = choice_box(), self.board.ref
        for at, shift in enumerate(self.plan.shifts):
            box.addItem(plan_text.shift_and_driver(self.plan, shift))
            if ref and ref.shift_id == shift.shift_id:
                box.setCurrentIndex(at)
        self.add_row(tr("Tanker"), box)
        return box

    def shift_in(self, box: QComboBox) -> Shift:
        return self.plan.shifts[box.currentIndex()]

    def accept(self) -> None:
        self._later.stop()
        self._worker.cancel(wait=True)
        self._show(self._result or self._attempt()(None))
        if result := self._result:
            super().accept()
            self.happened.emit(result)

    def done(self, result: int) -> None:
        self._later.stop()
        self._worker.cancel(wait=True)
        super().done(result)

    def _changed(self) -> None:
        self._result = None
        self._worker.cancel()
        self.ok_button.setEnabled(True)
        self._later.start()

    def _attempt(self) -> Callable[[object], EventResult | str]:
        """A refusal comes back as its text."""
        try:
            work = self.work()
        except NotAllowed as refusal:
            text = str(refusal)
            return lambda task: text

        def attempt(task: object) -> EventResult | str:
            try:
                return work()
            except NotAllowed as refusal:
                return str(refusal)

        return attempt

    def _show(self, result: EventResult | str) -> None:
        self._result = None if isinstance(result, str) else result
        texts = ([], [result]) if isinstance(result, str) else (result.effects, result.problems)
        for widget, lines in zip((self.effects, self.problems), texts, strict=True):
            widget.setText("\n".join(lines))
            widget.setVisible(bool(lines))
        self.ok_button.setEnabled(self._result is not None)
        self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))


def choice_box() -> QComboBox:
    """Long names do not widen the dialog."""
    box = QComboBox(minimumContentsLength=20, maxVisibleItems=16)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    return box


class UntilField(QWidget):
    """The end of an absence."""

    changed = Signal()

    def __init__(self, start: MomentEdit, kind: int) -> None:
        super().__init__()
        self.kind_box, self.day_edit, self.moment_edit = QComboBox(), day_edit(), MomentEdit(start.moment)
        self.kind_box.addItems([tr("Further notice"), tr("The end of a day"), tr("A time")])
        self.kind_box.setCurrentIndex(kind)
        self._start = start
        hbox(self.kind_box, self.day_edit, self.moment_edit, STRETCH, on=self, spacing=8, margins=(0, 0, 0, 0))
        for signal in start.dateTimeChanged, self.kind_box.currentIndexChanged:
            signal.connect(self._follow)
        for signal in self.kind_box.currentIndexChanged, self.day_edit.dateChanged, self.moment_edit.dateTimeChanged:
            signal.connect(lambda: self.changed.emit())
        self.day_edit.setDate(qt_date(start.moment))
        self._follow()

    @property
    def end(self) -> tuple[dt.date | None, float | None]:
        """As an absence's last day and time."""
        time, day = self.moment_edit.moment, cast(dt.date, self.day_edit.date().toPython())
        return ((None, None), (day, None), (time.date(), time.hour * 60.0 + time.minute))[self.kind_box.currentIndex()]

    def _follow(self) -> None:
        kind, start = self.kind_box.currentIndex(), self._start.moment
        if self.moment_edit.isHidden() or self.moment_edit.moment <= start:
            self.moment_edit.set_moment(start + dt.timedelta(hours=2))
        self.day_edit.setDate(max(self.day_edit.date(), qt_date(start)))
        self.day_edit.setVisible(kind == 1)
        self.moment_edit.setVisible(kind == 2)
