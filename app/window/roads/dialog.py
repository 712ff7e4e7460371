"""Asks where road distances come from, and which pairs to route."""

from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt, Signal
from PySide6.QtWidgets import QFileDialog, QGridLayout, QLineEdit, QRadioButton, QWidget

from app.services.places.roads import RoadSource
from app.window.roads import consent
from app.window.roads.summary_model import DistanceSummaryModel
from app.window.widgets import RIGHT, STRETCH, add_to, button, hbox, label, number, pairs_text, panel, restyle, vbox
from app.window.widgets.dialogs import Form, confirm
from domain.distances.coverage import Redo
from domain.errors import UserError
from domain.messages import msg, tr
from persistence.roads import graph
from persistence.roads.server import checked_address

_WIDTH, _INDENT = 640, 22


def can_route(source: RoadSource) -> bool:
    return source.is_at_hand or (graph.is_installed() and _is_file(source.map_file))


class RoadsDialog(Form):
    chosen = Signal(object, object)  # a RoadSource, and a Redo

    def __init__(self, parent: QWidget, summaries: DistanceSummaryModel, source: RoadSource) -> None:
        super().__init__(parent, tr("Get road distances"), "")
        self.summaries, self._earlier = summaries, source
        self.from_map = QRadioButton(tr("From a &map file on this computer"))
        self.from_server = QRadioButton(tr("From the office's Valhalla &server"))
        self.from_nowhere = QRadioButton(tr("&Neither: forget the map or server, and keep the stored distances"))
        self.map_edit = QLineEdit(source.map_file, placeholderText=tr("A file that ends in .osm.pbf"))
        self.server_edit = QLineEdit(source.server, placeholderText="http://routing:8002")
        self.map_edit.setAccessibleName(tr("Map file"))
        self.server_edit.setAccessibleName(tr("Server's address"))
        self.browse_button = button(tr("Browse…"))
        self.browse_button.setAutoDefault(False)
        self.map_help, self.server_help = label(style="muted", wrap=True), label(style="muted", wrap=True)
        self.scopes = {
            Redo.MISSING: QRadioButton(tr("&Only what is missing or out of date")),
            Redo.ROUTED: QRadioButton(tr("&Also what was routed before, as for a newer map")),
            Redo.ALL: QRadioButton(tr("&Everything, replacing typed and imported distances too")),
        }
        self.counts = {redo: label(style="muted") for redo in Redo}
        self.vehicle, self.fault = label(self._vehicle(), "muted", wrap=True), label(style="alert", wrap=True)
        self._explain()
        self._lay_out()

        is_for_server = source.server or not graph.is_installed()
        (self.from_server if is_for_server else self.from_map).setChecked(True)
        self.scopes[Redo.MISSING].setChecked(True)
        self.from_map.setEnabled(graph.is_installed())
        self.from_nowhere.setVisible(RoadSource.of(summaries.tables.current).is_set)
        for choice in self.from_map, self.from_server, self.from_nowhere:
            choice.toggled.connect(self._update)
        self.browse_button.clicked.connect(self._browse)
        summaries.ready.connect(self._show_counts)
        self._show_counts()
        self._update()
        (self.server_edit if is_for_server else self.map_edit).setFocus()

    def accept(self) -> None:
        try:
            source = self._source()
        except UserError as error:
            self.fault.setText(str(error.faults[0].message))
            self.fault.show()
            self._fit()
            return
        redo = next(redo for redo, choice in self.scopes.items() if choice.isChecked())
        if not source.is_set or redo is not Redo.ALL or self._may_replace():
            super().accept()
            self.chosen.emit(source, redo)

    def _source(self) -> RoadSource:
        address, name = self.server_edit.text().strip(), self.map_edit.text().strip().strip('"')
        if self.from_nowhere.isChecked():
            return RoadSource()
        if self.from_server.isChecked():
            if not address:
                raise UserError(msg("Type the server's address. Whoever runs it can tell you."))
            return RoadSource(server=checked_address(address))
        if _is_file(name):
            return RoadSource(map_file=name)
        if name and name == self._earlier.map_file and self._earlier.is_at_hand:  # its graph does without it
            return self._earlier
        missing = msg("There is no such file on this computer. Press Browse to find it.")
        raise UserError(missing if name else msg("Press Browse, and choose a map file."))

    def _may_replace(self) -> bool:
        summary = self.summaries.current()
        given = summary.to_route[Redo.ALL] - summary.to_route[Redo.ROUTED] if summary else None
        question = tr("Replace your typed and imported distances with routed ones?")
        if given:
            question = tr(
                "Replace your typed and imported distances ({count} in all) with routed ones?", count=number(given)
            )
        return given == 0 or confirm(self, question, tr("Replace"))

    def _explain(self) -> None:
        self.map_help.setText(
            tr(
                "OpenStreetMap's files are free. Download your region's, for example from download.geofabrik.de. "
                "It is prepared once, in the background; a whole country takes a long while."
            )
        )
        self.server_help.setText(tr("The positions of your depots and stations are sent to it, and nowhere else."))
        if not graph.is_installed():
            self.map_help.setText(str(graph.NOT_INSTALLED))
            self.map_help.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        if not consent.may_use(self._earlier):
            text = tr(
                "This address came with the database, and has not been used on this computer. "
                "Go on only if you know it: the positions of your depots and stations are sent there."
            )
            self.server_help.setText(text)
            restyle(self.server_help, "alert")

    def _vehicle(self) -> str:
        names = "weight", "axle", "length", "width", "height", "speed"
        *figures, ferries = self.summaries.tables.current.settings.vehicle
        return tr(
            "For a tanker with dangerous goods: {weight} t, {axle} t on an axle, {length} m long, {width} m wide, "
            "{height} m high, at up to {speed} km/h, {ferries}. Change it under Settings.",
            ferries=tr("with ferries") if ferries else tr("without ferries"),
            **{name: number(value, None) for name, value in zip(names, figures, strict=True)},
        )

    def _lay_out(self) -> None:
        indented, grid = (_INDENT, 0, 0, 6), QGridLayout()
        file = vbox(hbox((self.map_edit, 1), self.browse_button), self.map_help, margins=indented)
        server = vbox(self.server_edit, self.server_help, margins=indented)
        sources = vbox(self.from_map, file, self.from_server, server, self.from_nowhere)
        for row, (redo, choice) in enumerate(self.scopes.items()):
            grid.addWidget(choice, row, 0)
            grid.addWidget(self.counts[redo], row, 1, RIGHT)
        self._scope_card = panel(vbox(grid, self.vehicle), margins=(14, 12))
        add_to(self.body, panel(sources, margins=(14, 12)), self._scope_card, self.fault, STRETCH)

    def _show_counts(self) -> None:
        summary = self.summaries.current()
        for redo, text in self.counts.items():
            text.setText(pairs_text(summary.to_route[redo]) if summary else tr("Counting…"))

    def _update(self) -> None:
        for widget in self.map_edit, self.browse_button:
            widget.setEnabled(self.from_map.isChecked())
        self.server_edit.setEnabled(self.from_server.isChecked())
        self._scope_card.setEnabled(not self.from_nowhere.isChecked())
        self.ok_button.setText(tr("Forget it") if self.from_nowhere.isChecked() else tr("Get distances"))
        self.fault.hide()
        self._fit()

    def _fit(self) -> None:
        if layout := self.layout():
            layout.activate()
            self.setFixedSize(_WIDTH, layout.totalHeightForWidth(_WIDTH))

    def _browse(self) -> None:
        downloads = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DownloadLocation)
        kinds = tr("OpenStreetMap (*.pbf);;All files (*)")
        if name := QFileDialog.getOpenFileName(self, tr("Map file"), self.map_edit.text() or downloads, kinds)[0]:
            self.map_edit.setText(str(Path(name)))
            self._update()


def _is_file(name: str) -> bool:
    try:
        return Path(name).is_file()
    except OSError:  # too long a name, or a folder that is closed to this user
        return False
