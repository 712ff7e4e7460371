"""How far a run is, for the foot of the window."""

from PySide6.QtWidgets import QProgressBar, QWidget

from app.window.roads.controller import RoadsController
from app.window.session.idle import is_user_idle
from app.window.widgets import FLUSH, button, hbox, label
from domain.messages import tr


class RoadProgress(QWidget):
    def __init__(self, roads: RoadsController) -> None:
        super().__init__()
        self.roads = roads
        self.text, self.bar, self.cancel_button = label(), QProgressBar(), button(tr("Cancel"))
        self.bar.setTextVisible(False)
        self.bar.setFixedWidth(140)
        self.cancel_button.setToolTip(tr("Stops getting road distances. Those that are finished are kept."))
        hbox(self.text, self.bar, self.cancel_button, on=self, margins=FLUSH)
        self.cancel_button.clicked.connect(roads.cancel)
        roads.changed.connect(self._update)
        roads.progressed.connect(self._update)
        self.hide()

    def _update(self) -> None:
        run = self.roads.run
        self.setVisible(run is not None)
        if run is None:
            return
        percent = int(100 * run.share)
        if not run.is_routing:
            waiting = tr("Road distances will be stored as soon as you are free")
            text = tr("Storing road distances…") if is_user_idle(self.roads.tasks) else waiting
        else:
            text = tr("Preparing the map") if run.is_building else tr("Getting road distances")
            text = tr("{doing}: {percent}%", doing=text, percent=percent) if percent else tr("{doing}…", doing=text)
        self.text.setText(text)
        self.bar.setRange(0, 100 if percent else 0)
        self.bar.setValue(percent)
        for widget in self.bar, self.cancel_button:
            widget.setVisible(run.is_routing)
