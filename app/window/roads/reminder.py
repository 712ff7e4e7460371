"""Offers to route what is missing, once there is a map or a server to ask."""

from PySide6.QtWidgets import QFrame, QWidget

from app.services.places.distance_summary import DistanceSummary
from app.window.roads.controller import RoadsController
from app.window.widgets import button, hbox, label, pairs_text
from domain.distances.coverage import places_of
from domain.messages import some, tr

NAMED = 5


class RoadsReminder(QFrame):
    """Places that were tried in vain are left out, or it would never go away. Its page calls `refresh` when shown."""

    def __init__(self, roads: RoadsController, page: QWidget) -> None:
        super().__init__()
        self.roads, self._page = roads, page
        self.setObjectName("notice")
        self.text, self.button = label(wrap=True), button(tr("Get the missing distances"))
        hbox((self.text, 1), self.button, on=self, margins=(12, 4, 6, 4))
        self.button.clicked.connect(roads.get_missing)
        for signal in roads.changed, roads.summaries.ready, roads.tables.changed:
            signal.connect(self.refresh)
        self.hide()

    def refresh(self) -> None:
        if not self._page.isVisible():
            return
        if self.roads.run or not self.roads.source.is_set:
            self.hide()
        elif summary := self.roads.summaries.current():
            self.text.setText(self._words(summary) if summary.due else "")
            self.setVisible(bool(summary.due))

    def _words(self, summary: DistanceSummary) -> str:
        pairs, most = sum(summary.due.values()) // 2, max(summary.due.values())
        worst = [place.label for place in places_of(summary.tables) if summary.due.get(place.code, 0) > most / 2]
        what = some(worst) if len(worst) <= NAMED and len(worst) < len(summary.due) else pairs_text(pairs)
        return tr("Road distances are missing or out of date for {what}.", what=what)
