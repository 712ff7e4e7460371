"""Asks where road distances come from, runs the routing, and reports how it went."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from app.services.roads import RoadSource
from app.window.roads import consent
from app.window.roads.dialog import RoadsDialog, can_route
from app.window.roads.run import Outcome, Run
from app.window.roads.summary_model import Surveyor
from app.window.session import (
    Notifier,
    OpenDatabase,
    TablesModel,
    TaskQueue,
)
from app.window.widgets.dialogs import FaultsDialog
from app.window.widgets.formats import pairs_text
from domain.distances.coverage import Redo
from domain.errors import Fault, UserError
from domain.messages import tr


class RoadOffice(QObject):
    changed = Signal()  # a run has begun or ended, or a server has been agreed to
    progressed = Signal()

    def __init__(
        self, database: OpenDatabase, tables: TablesModel, tasks: TaskQueue, notifier: Notifier, window: QWidget
    ) -> None:
        super().__init__(window)
        self.tables, self.tasks, self.notifier, self.window = tables, tasks, notifier, window
        self.surveyor = Surveyor(tables, tasks)
        self.run: Run | None = None
        database.leaving.connect(self.finish)
        database.opened.connect(lambda: self.finish(is_stored=False))  # its blocks are for the last database
        self.tables.changed.connect(self._check_vehicle)
        self.progressed.connect(self._check_vehicle)

    @property
    def source(self) -> RoadSource:
        return RoadSource.of(self.tables.current)

    def ask(self, source: RoadSource | None = None) -> None:
        if self.run is None:
            dialog = RoadsDialog(self.window, self.surveyor, source or self.source)
            dialog.chosen.connect(self._chosen)
            dialog.open()
        else:
            self.notifier.notify(tr("Road distances are on their way."))

    def get_missing(self) -> None:
        """Without a question, if the remembered source can be used here."""
        if consent.may_use(self.source) and can_route(self.source):
            self._start(self.source, Redo.MISSING)
        else:
            self.ask()

    def cancel(self) -> None:
        if self.run:
            self.run.cancel()

    def finish(self, is_stored: bool = True) -> None:
        """Stops a run, and keeps its finished blocks."""
        run, self.run = self.run, None
        if run:
            run.finish(is_stored)
            run.deleteLater()
            self.changed.emit()

    def _chosen(self, source: RoadSource, redo: Redo) -> None:
        if source.is_set:
            consent.give(source)
            self._start(source, redo)
        else:
            self.tables.remember(source.note)
            self.notifier.notify(tr("No map or server is set now. The stored distances stay."))

    def _start(self, source: RoadSource, redo: Redo) -> None:
        if self.run is None:
            self.run = Run(self.tables, self.tasks, source, redo)
            self.run.progressed.connect(self.progressed)
            self.run.ended.connect(self._ended)
            self.changed.emit()

    def _check_vehicle(self) -> None:
        """What is routed for another vehicle would be thrown away. A graph is good for any, so it is finished."""
        run = self.run
        if run and run.is_routing and not run.is_building and run.vehicle != self.tables.current.settings.vehicle:
            run.cancel()

    def _ended(self) -> None:
        assert self.run is not None
        outcome, is_other_vehicle = self.run.outcome, self.run.vehicle != self.tables.current.settings.vehicle
        self.finish()
        if outcome.error:
            self._report(outcome, outcome.error)
        elif is_other_vehicle:
            self.notifier.notify(tr("Routing has stopped, because the vehicle was changed. Start it again."))
        else:
            self._tell(outcome)

    def _tell(self, outcome: Outcome) -> None:
        if not outcome.is_complete:
            text = tr("Routing was cancelled. {kept}", kept=self._kept(outcome))
        elif outcome.pairs:
            text = tr("Routed {pairs}.", pairs=pairs_text(outcome.pairs))
        else:
            text = tr("No pair could be routed.") if outcome.warnings else tr("No distance was missing.")
        self.notifier.notify(text)
        if outcome.warnings:
            heading = tr("{outcome} Some places need your attention.", outcome=text)
            FaultsDialog(self.window, heading, list(map(Fault, outcome.warnings))).open()

    def _report(self, outcome: Outcome, error: Exception) -> None:
        if not isinstance(error, UserError):
            self.tasks.report_error(tr("Getting road distances"), error)
            return
        heading = tr("Getting road distances has failed. {kept}", kept=self._kept(outcome))
        faults = [*error.faults, *map(Fault, outcome.warnings)]
        dialog = FaultsDialog(self.window, heading, faults, tr("Try again…"))
        dialog.accepted.connect(lambda: self.ask(outcome.source))
        dialog.open()

    def _kept(self, outcome: Outcome) -> str:
        if outcome.pairs:
            return tr("What was finished is kept: {pairs}.", pairs=pairs_text(outcome.pairs))
        return tr("No distance has changed.")
