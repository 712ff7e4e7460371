"""Asks what a station really took, and what is to become of the rest."""

import datetime as dt
from functools import partial
from typing import cast

from PySide6.QtWidgets import QCheckBox, QLineEdit, QRadioButton, QSpinBox, QWidget

from app.window.board.events import results
from app.window.board.events.dialog import EventDialog, EventWork, choice_box
from app.window.board.state.board_model import BoardModel
from app.window.board.status import LineStatus, PlanStatus
from app.window.widgets import FLUSH, STRETCH, day_edit, hbox, label, number, qt_date, vbox
from app.window.widgets.time_fields import time_in_shift, time_of_day
from domain.editing import events
from domain.editing.plan_refs import PlanRef
from domain.lifecycle.recording import Taken
from domain.messages import tr
from persistence.tables.cells import MAX_LITRES


class LitresDialog(EventDialog):
    def __init__(self, board: BoardModel, parent: QWidget) -> None:
        super().__init__(board, parent, tr("What the station took"), tr("Record"))
        self.status = PlanStatus(self.plan, self.review.tables)
        self.tanker_box, self.line_box, self.taker_box = self.shift_box(), choice_box(), choice_box()
        self.litres_box, self.offered_box = (QSpinBox(maximum=int(MAX_LITRES), singleStep=100) for _ in range(2))
        self.time_edit, self.notes_edit, self.planned = QLineEdit(), QLineEdit(maxLength=500), label(style="muted")
        self.time_edit.setFixedWidth(80)
        self.later, self.carry = QRadioButton(tr("Decide &later")), QRadioButton(tr("&Carry it to"))
        self.drop, self.offer = QRadioButton(tr("&Drop it")), QRadioButton(tr("&Offer"))
        self.day_edit, self.urgent_box = day_edit(), QCheckBox(tr("Urgent"))
        self.day_edit.setMinimumDate(qt_date(self.plan.first_day))
        self.day_edit.setDate(qt_date(self.plan.last_day + dt.timedelta(days=1)))
        self.later.setChecked(True)
        self._lay_out()

        self.tanker_box.currentIndexChanged.connect(self._list_lines)
        self.line_box.activated.connect(self._show_line)
        self.litres_box.valueChanged.connect(self._litres_changed)
        self.day_edit.dateChanged.connect(lambda: self.carry.setChecked(True))
        self.taker_box.activated.connect(lambda: self.offer.setChecked(True))
        self.watch(*(box.currentIndexChanged for box in (self.line_box, self.taker_box)), self.day_edit.dateChanged)
        self.watch(*(each.toggled for each in (self.later, self.carry, self.drop, self.offer, self.urgent_box)))
        self.watch(*(each.textChanged for each in (self.litres_box, self.offered_box, self.time_edit, self.notes_edit)))
        self._list_lines()
        (self.litres_box if board.ref and board.ref.shift_id else self.tanker_box).setFocus()

    def work(self) -> EventWork:
        line = self._chosen.line
        time = time_in_shift(self.time_edit.text(), self.shift_in(self.tanker_box), line.start)
        rest = results.Remainder(
            cast(dt.date, self.day_edit.date().toPython()) if self.carry.isChecked() else None,
            self.urgent_box.isChecked(),
            self.drop.isChecked(),
            self.taker_box.currentData() if self.offer.isChecked() else None,
            self.offered_box.value(),
        )
        entry = Taken(self.litres_box.value(), time, self.notes_edit.text().strip())
        return partial(results.taken, self.review, line, entry, rest)

    @property
    def _chosen(self) -> LineStatus:
        return cast(LineStatus, self.line_box.currentData())

    def _lay_out(self) -> None:
        self.rest = QWidget()
        carry = hbox(self.carry, self.day_edit, self.urgent_box, STRETCH)
        offer = hbox(self.offer, self.offered_box, label(tr("l to")), (self.taker_box, 1))
        vbox(self.later, carry, self.drop, offer, on=self.rest, margins=FLUSH)
        for choice in self.later, self.drop:
            choice.setMinimumHeight(self.day_edit.sizeHint().height() - 4)
        self.add_row(tr("Order"), self.line_box)
        self.add_row(tr("Litres taken"), self.litres_box, self.planned, STRETCH)
        self.add_row(tr("Time"), self.time_edit, STRETCH)
        self.add_row(tr("Notes"), self.notes_edit)
        self.add_row(tr("The rest"), self.rest)

    def _list_lines(self) -> None:
        lines, ref = self.status.at(PlanRef(self.shift_in(self.tanker_box).shift_id)), self.board.ref
        self.line_box.clear()
        for each in lines:
            words = time_of_day(each.time), each.line.station.label, each.line.order.label, each.words
            self.line_box.addItem(" · ".join(filter(None, words)), each)
        selected = (self.status.at(ref) if ref and ref.shift_id == lines[0].line.shift_id else []) or lines
        self.line_box.setCurrentIndex(lines.index(next((each for each in selected if not each.visit), selected[0])))
        self._show_line()

    def _show_line(self) -> None:
        line, visit = self._chosen.line, self._chosen.visit
        self.planned.setText(tr("of {litres} l planned; 0 is a failure", litres=number(line.litres)))
        self.time_edit.setText(time_of_day(self._chosen.time))
        self.notes_edit.setText("; ".join(row.notes for row in visit.rows if row.notes) if visit else "")
        self.litres_box.setValue(visit.delivered if visit else line.litres)
        self.litres_box.selectAll()
        self.taker_box.clear()
        for taker in events.takers(self.plan, line.ref):
            if not self.status.at(taker.ref)[0].visit:
                room = tr("room for {litres} l", litres=number(taker.room)) if taker.room else tr("ask first")
                self.taker_box.addItem(" · ".join((taker.station.label, time_of_day(taker.start), room)), taker)
        for widget in self.offer, self.offered_box, self.taker_box:
            widget.setEnabled(self.taker_box.count() > 0)
        if not self.taker_box.count():
            self.taker_box.addItem(tr("No later stop takes {product}", product=line.order.product))
        self.later.setChecked(True)
        self._litres_changed()
        trip = self.plan.by_shift_id[line.shift_id].trips[line.trip - 1]
        offers = [o for o in trip.offers if (o.left_at, o.left_of) == (line.stop, line.order.key)]
        for at in range(self.taker_box.count()) if offers and self.offer.isEnabled() else ():
            if (to := self.taker_box.itemData(at).ref) and (to.stop, to.order) == (offers[0].stop, offers[0].order):
                self.taker_box.setCurrentIndex(at)
                self.offered_box.setValue(sum(offer.litres for offer in offers))
                self.offer.setChecked(True)

    def _litres_changed(self) -> None:
        left = max(0, self._chosen.line.litres - self.litres_box.value())
        self.rest.setEnabled(left > 0)
        self.offered_box.setRange(min(1, left), left)
        self.offered_box.setValue(left)
