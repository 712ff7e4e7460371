"""Asks how late a tanker is, or when a loading or a stop really began."""

from functools import partial

from PySide6.QtWidgets import QLineEdit, QSpinBox, QWidget

from app.window.board.events import results
from app.window.board.events.dialog import EventDialog, EventWork, choice_box
from app.window.board.state import clock
from app.window.board.state.board_model import BoardModel
from app.window.board.status import PlanStatus
from app.window.widgets import STRETCH, label
from app.window.widgets.time_fields import time_in_shift, time_of_day
from domain.editing import events
from domain.editing.plan_refs import PlanRef
from domain.errors import NotAllowed
from domain.messages import tr
from domain.model.hours import DAY


class DelayDialog(EventDialog):
    """The minutes and the time follow each other. Whichever was typed last counts."""

    def __init__(self, board: BoardModel, parent: QWidget) -> None:
        super().__init__(board, parent, tr("A tanker is running late"), tr("Move the times"))
        self.tanker_box, self.work_box, self.time_edit = self.shift_box(), choice_box(), QLineEdit()
        self.minutes_box = QSpinBox(minimum=-DAY // 2, maximum=DAY, value=30, singleStep=5)
        self.time_edit.setFixedWidth(80)
        self._is_real = False
        self.add_row(tr("For"), self.work_box)
        self.add_row(tr("Minutes late"), self.minutes_box, label(tr("or real time")), self.time_edit, STRETCH)
        self.tanker_box.currentIndexChanged.connect(self._list_work)
        self.work_box.activated.connect(self._minutes_changed)
        self.minutes_box.valueChanged.connect(self._minutes_changed)
        self.time_edit.textEdited.connect(self._time_typed)
        self.watch(self.work_box.currentIndexChanged, self.minutes_box.valueChanged, self.time_edit.textChanged)
        self._list_work()
        self.minutes_box.selectAll()
        (self.minutes_box if board.ref and board.ref.shift_id else self.tanker_box).setFocus()

    def work(self) -> EventWork:
        time = self._typed_time if self._is_real else self._planned + self.minutes_box.value()
        return partial(results.delayed, self.review, self.work_box.currentData(), time, self._is_real)

    @property
    def _planned(self) -> float:
        return events.time_at(self.plan, self.work_box.currentData())

    @property
    def _typed_time(self) -> float:
        return time_in_shift(self.time_edit.text(), self.shift_in(self.tanker_box), self._planned)

    def _list_work(self) -> None:
        shift, box, ref = self.shift_in(self.tanker_box), self.work_box, self.board.ref
        box.clear()
        for count, trip in enumerate(shift.trips, 1):
            places = tr("loading at {depot}", depot=trip.depot.label), *(stop.station.label for stop in trip.stops)
            for position, place in enumerate(places):
                at = PlanRef(shift.shift_id, count, position or None)
                time = events.time_at(self.plan, at)
                box.addItem(tr("{time:clock} · trip {trip} · {place}", time=time, trip=count, place=place), at)
        refs = [box.itemData(at) for at in range(box.count())]
        ref = ref if ref and ref.shift_id == shift.shift_id else PlanRef(shift.shift_id)
        chosen = refs.index(events.next_work(self.plan, ref, clock.now()))
        if not ref.stop:  # what is recorded is past, whatever the clock says
            done = [each.line for each in PlanStatus(self.plan, self.review.tables).at(ref) if each.visit]
            chosen = max([chosen, *(refs.index(PlanRef(e.shift_id, e.trip, e.stop)) + 1 for e in done)])
        box.setCurrentIndex(min(chosen, len(refs) - 1))
        self._minutes_changed()

    def _minutes_changed(self) -> None:
        self._is_real = False
        self.time_edit.setText(time_of_day(self._planned + self.minutes_box.value()))

    def _time_typed(self) -> None:
        self._is_real = True
        try:
            minutes = round(self._typed_time - self._planned)
        except NotAllowed:
            return
        self.minutes_box.blockSignals(True)
        self.minutes_box.setValue(minutes)
        self.minutes_box.blockSignals(False)
