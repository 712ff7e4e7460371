"""Offers to route what is missing, once there is a map or a server to ask."""

from PySide6.QtWidgets import QFrame, QWidget

from app.services.distance_summary import DistanceSummary
from app.window.roads.controller import RoadOffice
from app.window.widgets.controls import button, label
from app.window.widgets.formats import pairs_text
from app.window.widgets.layouts import hbox
from domain.distances.coverage import places_of
from domain.messages import some, tr

NAMED = 5


class Reminder(QFrame):
    """Places that were tried in vain are left out, or it would never go away. Its page calls `refresh` when shown."""

    def __init__(self, office: RoadOffice, page: QWidget) -> None:
        super().__init__()
        self.office, self._page = office, page
        self.setObjectName("notice")
        self.text, self.button = label(wrap=True), button(tr("Get the missing distances"))
        hbox((self.text, 1), self.button, on=self, margins=(12, 4, 6, 4))
        self.button.clicked.connect(office.get_missing)
        for signal in office.changed, office.surveyor.surveyed, office.tables.changed:
            signal.connect(self.refresh)
        self.hide()

    def refresh(self) -> None:
        if not self._page.isVisible():
            return
        if self.office.run or not self.office.source.is_set:
            self.hide()
        elif survey := self.office.surveyor.current():
            self.text.setText(self._words(survey) if survey.due else "")
            self.setVisible(bool(survey.due))

    def _words(self, survey: DistanceSummary) -> str:
        pairs, most = sum(survey.due.values()) // 2, max(survey.due.values())
        worst = [place.label for place in places_of(survey.tables) if survey.due.get(place.code, 0) > most / 2]
        what = some(worst) if len(worst) <= NAMED and len(worst) < len(survey.due) else pairs_text(pairs)
        return tr("Road distances are missing or out of date for {what}.", what=what)
