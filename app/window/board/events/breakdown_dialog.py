"""Asks when a tanker broke down, how far it gets, and until when it is out."""

import datetime as dt
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QLineEdit, QWidget

from app.window.board.events import results
from app.window.board.events.dialog import EventDialog, EventWork, UntilField, choice_box
from app.window.board.state import clock
from app.window.board.state.board_model import BoardModel
from app.window.board.status import PlanStatus
from app.window.widgets import STRETCH, number, plan_text, qt_date
from app.window.widgets.time_fields import MomentEdit
from domain.editing import events
from domain.editing.selection import trips_at
from domain.messages import tr


class BreakdownDialog(EventDialog):
    def __init__(self, board: BoardModel, parent: QWidget) -> None:
        super().__init__(board, parent, tr("A tanker has broken down"), tr("Take it out of service"))
        plan, ref = self.plan, board.ref
        self.tanker_box, self.trip_box = choice_box(), choice_box()
        for tanker in plan.fleet:
            self.tanker_box.addItem(plan_text.tanker(tanker, plan.roster), tanker.code)
        if ref and ref.shift_id:
            self.tanker_box.setCurrentIndex(self.tanker_box.findData(ref.shift_id.tanker))
        self.moment_edit = MomentEdit(clock.likely_moment(plan, ref))
        self.moment_edit.setDateRange(qt_date(plan.first_day), qt_date(plan.last_day + dt.timedelta(days=1)))
        self.until, self.reason = UntilField(self.moment_edit, 0), QLineEdit(tr("Breakdown"), maxLength=200)
        self.add_row(tr("Tanker"), self.tanker_box)
        self.add_row(tr("When"), self.moment_edit, STRETCH)
        self.add_row(tr("Can it finish its trip?"), self.trip_box)
        self.add_row(tr("Out until"), self.until)
        self.add_row(tr("Reason"), self.reason)
        self._under_way: object = ()
        for signal in self.tanker_box.currentIndexChanged, self.moment_edit.dateTimeChanged:
            signal.connect(self._list_stops)
            self.watch(signal)
        self.watch(self.trip_box.currentIndexChanged, self.until.changed, self.reason.textChanged)
        self._list_stops()
        (self.moment_edit if ref and ref.shift_id else self.tanker_box).setFocus()

    def work(self) -> EventWork:
        absence = events.breakdown(self.tanker_box.currentData(), self.moment_edit.moment, None, self.reason.text())
        absence = replace(absence, last_day=self.until.end[0], until_time=self.until.end[1])
        return partial(results.broken_down, self.review, absence, self.trip_box.currentData())

    def _list_stops(self) -> None:
        """The answer that is offered counts on no stop that has not begun."""
        box, found = (
            self.trip_box,
            events.trip_under_way(self.plan, self.tanker_box.currentData(), self.moment_edit.moment),
        )
        if found == self._under_way:
            return
        self._under_way = found
        box.clear()
        box.setEnabled(found is not None)
        if found is None:
            box.addItem(tr("It is on no trip at that time"))
            return
        (ref, begun), stops = found, trips_at(self.plan, found[0])[0].stops
        lines = PlanStatus(self.plan, self.review.tables).at(ref)
        recorded = max((each.line.stop for each in lines if each.visit), default=0)
        box.addItem(tr("Yes, it makes every stop of trip {trip}", trip=ref.trip))
        for made in range(recorded, len(stops)):
            left = number(sum(stop.litres for stop in stops[made:]))
            text = tr("No, it made no stop: {litres} l on board", litres=left)
            if made:
                station = stops[made - 1].station.label
                text = tr("No, its last stop is {station}: {litres} l on board", station=station, litres=left)
            box.addItem(text, made)
        box.setCurrentIndex(max(0, box.findData(max(recorded, begun))))
