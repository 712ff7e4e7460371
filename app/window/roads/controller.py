"""Asks where road distances come from, runs the routing, and reports how it went."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from app.services.places.roads import RoadSource
from app.window.roads import consent
from app.window.roads.dialog import RoadsDialog, can_route
from app.window.roads.run import RoutingResult, RoutingRun
from app.window.roads.summary_model import DistanceSummaryModel
from app.window.session import Notifier, OpenDatabase, TablesModel, TaskQueue
from app.window.widgets import pairs_text
from app.window.widgets.dialogs import FaultsDialog
from domain.distances.coverage import Redo
from domain.errors import Fault, UserError
from domain.messages import tr


class RoadsController(QObject):
    changed = Signal()  # a run has begun or ended, or a server has been agreed to
    progressed = Signal()

    def __init__(
        self, database: OpenDatabase, tables: TablesModel, tasks: TaskQueue, notifier: Notifier, window: QWidget
    ) -> None:
        super().__init__(window)
        self.tables, self.tasks, self.notifier, self.window = tables, tasks, notifier, window
        self.summaries = DistanceSummaryModel(tables, tasks)
        self.run: RoutingRun | None = None
        database.leaving.connect(self.finish)
        database.opened.connect(lambda: self.finish(is_stored=False))  # its blocks are for the last database
        self.tables.changed.connect(self._check_vehicle)
        self.progressed.connect(self._check_vehicle)

    @property
    def source(self) -> RoadSource:
        return RoadSource.of(self.tables.current)

    def ask(self, source: RoadSource | None = None) -> None:
        if not self.tables.may_change(tr("Getting road distances")):
            return
        if self.run is None:
            dialog = RoadsDialog(self.window, self.summaries, source or self.source)
            dialog.chosen.connect(self._chosen)
            dialog.open()
        else:
            self.notifier.notify(tr("Road distances are on their way."))

    def get_missing(self) -> None:
        """Without a question, if the remembered source can be used here."""
        if consent.may_use(self.source) and can_route(self.source) and not self.tables.is_read_only:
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
            self.run = RoutingRun(self.tables, self.tasks, source, redo)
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
        result, is_other_vehicle = self.run.result, self.run.vehicle != self.tables.current.settings.vehicle
        self.finish()
        if result.error:
            self._report(result, result.error)
        elif is_other_vehicle:
            self.notifier.notify(tr("Routing has stopped, because the vehicle was changed. Start it again."))
        else:
            self._notify(result)

    def _notify(self, result: RoutingResult) -> None:
        if not result.is_complete:
            text = tr("Routing was cancelled. {kept}", kept=self._stored_text(result))
        elif result.pairs:
            text = tr("Routed {pairs}.", pairs=pairs_text(result.pairs))
        else:
            text = tr("No pair could be routed.") if result.warnings else tr("No distance was missing.")
        self.notifier.notify(text)
        if result.warnings:
            heading = tr("{result} Some places need your attention.", result=text)
            FaultsDialog(self.window, heading, list(map(Fault, result.warnings))).open()

    def _report(self, result: RoutingResult, error: Exception) -> None:
        if not isinstance(error, UserError):
            self.tasks.report_error(tr("Getting road distances"), error)
            return
        heading = tr("Getting road distances has failed. {kept}", kept=self._stored_text(result))
        faults = [*error.faults, *map(Fault, result.warnings)]
        dialog = FaultsDialog(self.window, heading, faults, tr("Try again…"))
        dialog.accepted.connect(lambda: self.ask(result.source))
        dialog.open()

    def _stored_text(self, result: RoutingResult) -> str:
        if result.pairs:
            return tr("What was finished is kept: {pairs}.", pairs=pairs_text(result.pairs))
        return tr("No distance has changed.")
