"""Enters the absence of a tanker, a driver or a depot, and ends one."""

import datetime as dt
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QLineEdit, QWidget

from app.window.board.events import results
from app.window.board.events.dialog import EventDialog, EventWork, UntilField, choice_box
from app.window.board.state import clock
from app.window.board.state.board_model import BoardModel
from app.window.board.status import absence_text
from app.window.widgets import STRETCH
from app.window.widgets.time_fields import MomentEdit
from domain.editing import events
from domain.errors import NotAllowed
from domain.messages import msg, tr
from domain.model import Absence, Plan, Roster, Tables
from domain.model.hours import moment


class AbsenceDialog(EventDialog):
    def __init__(self, board: BoardModel, parent: QWidget) -> None:
        super().__init__(board, parent, tr("A tanker or a driver is away, or a depot is shut"), tr("Add the absence"))
        tables, ref, day = self.review.tables, board.ref, self.plan.first_day
        self.who_box, self.reason = choice_box(), QLineEdit(placeholderText=tr("Workshop, leave…"), maxLength=200)
        for tanker in tables.tankers:
            self.who_box.addItem(tr("Tanker {code}", code=tanker.code), Absence(day, tanker=tanker.code))
            if ref and ref.shift_id and ref.shift_id.tanker == tanker.code:
                self.who_box.setCurrentIndex(self.who_box.count() - 1)
        for driver in sorted({each.driver for each in Roster(tables.tankers, tables.crews)} - {""}):
            self.who_box.addItem(tr("Driver: {name}", name=driver), Absence(day, driver=driver))
        for depot in tables.depots:
            self.who_box.addItem(tr("Depot: {name}", name=depot.label), Absence(day, depot=depot.code))
        first = max(day, clock.now().date() + dt.timedelta(days=1))
        self.moment_edit = MomentEdit(moment(first))
        self.moment_edit.setCalendarPopup(True)
        self.until = UntilField(self.moment_edit, 1)
        self.add_row(tr("Who"), self.who_box)
        self.add_row(tr("From"), self.moment_edit, STRETCH)
        self.add_row(tr("Until"), self.until)
        self.add_row(tr("Reason"), self.reason)
        self.watch(self.who_box.currentIndexChanged, self.moment_edit.dateTimeChanged)
        self.watch(self.until.changed, self.reason.textChanged)
        self.who_box.setFocus()

    def work(self) -> EventWork:
        start, (last_day, until) = events.breakdown("", self.moment_edit.moment, None), self.until.end
        absence = replace(self.who_box.currentData(), first_day=start.first_day, from_time=start.from_time)
        absence = replace(absence, last_day=last_day, until_time=until, reason=self.reason.text().strip())
        return partial(results.absent, self.review, absence)


def absences_to_end(plan: Plan, tables: Tables) -> list[Absence | str]:
    """Those that are not over before the plan begins, and the codes of tankers that the plan itself has as out."""
    out = plan.locks.out_of_service & {tanker.code for tanker in tables.tankers}
    return [*sorted(out), *(absence for absence in tables.absences if absence.span(plan.first_day)[1] > 0)]


class ReturnDialog(EventDialog):
    def __init__(self, board: BoardModel, parent: QWidget) -> None:
        super().__init__(board, parent, tr("Back in service"), tr("End the absence"))
        self.absence_box, self.moment_edit = choice_box(), MomentEdit(clock.likely_moment(self.plan))
        selected = board.ref.shift_id.tanker if board.ref and board.ref.shift_id else None
        found = absences_to_end(self.plan, self.review.tables)
        for each in sorted(found, key=lambda each: (each if isinstance(each, str) else each.tanker) != selected):
            if isinstance(each, str):
                self.absence_box.addItem(tr("{tanker} is out of service in this plan", tanker=each), each)
            else:
                self.absence_box.addItem(absence_text(each, self.plan.first_day), each)
        self.add_row(tr("Absence"), self.absence_box)
        self.add_row(tr("Back from"), self.moment_edit, STRETCH)
        self.absence_box.currentIndexChanged.connect(self._chosen)
        self.watch(self.absence_box.currentIndexChanged, self.moment_edit.dateTimeChanged)
        self._chosen()
        self.moment_edit.setFocus()

    def work(self) -> EventWork:
        absence, now = self.absence_box.currentData(), self.moment_edit.moment
        if isinstance(absence, Absence) and absence.span(now.date())[1] <= now.hour * 60 + now.minute:
            raise NotAllowed(msg("It is over by then. Give an earlier time, or add another absence."))
        return partial(results.back_in_service, self.review, absence, now)

    def _chosen(self) -> None:
        self.moment_edit.setEnabled(isinstance(self.absence_box.currentData(), Absence))
