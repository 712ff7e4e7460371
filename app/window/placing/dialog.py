"""Finds positions from addresses, asks about the doubtful ones, and lets any be set by hand."""

from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QFileDialog, QHeaderView, QLineEdit, QListWidget, QProgressBar, QWidget

from app.services.places import placing
from app.window.placing.pin_map import PinMap
from app.window.session import BackgroundTask, BackgroundWorker, TablesModel, TaskQueue
from app.window.widgets import Field, RowModel, button, hbox, label, panel, plain_table, restyle, vbox
from app.window.widgets.dialogs import Form
from app.window.widgets.layouts import resize_within_screen
from domain.distances.coverage import places_of
from domain.errors import UserError
from domain.messages import tr
from domain.model import Place
from persistence.files import part_of
from persistence.geocoding.candidates import Candidate, Found


class PositionsDialog(Form):
    """Nothing is stored until Save, which is one step to undo."""

    def __init__(self, parent: QWidget, tables: TablesModel, tasks: TaskQueue, code: str = "") -> None:
        super().__init__(parent, tr("Positions of the depots and stations"), tr("Save"))
        self.tables, self.map_file = tables, placing.map_file_of(tables.current)
        self.chosen: dict[str, Candidate] = {}
        self.found: dict[str, Found] = {}
        self._is_file_new = False
        self.worker = BackgroundWorker(tasks, self, tr("Finding positions"))
        self.model, self.view, self.map = RowModel(), plain_table(), PinMap()
        self.view.setModel(self.model)
        self.view.setSelectionMode(self.view.SelectionMode.SingleSelection)
        self.source, self.note, self.count = label(style="muted", wrap=True), label(wrap=True), label(style="muted")
        self.find_button, self.file_button = button(tr("Find positions")), button(tr("Map file…"))
        self.stop_button, self.progress = button(tr("Stop")), QProgressBar(textVisible=False)
        self.candidates, self.use_button = QListWidget(), button(tr("Use this one"))
        self.pasted = QLineEdit(placeholderText=tr("Paste coordinates or a map's link"))
        self.set_button = button(tr("Set"))
        self._lay_out()

        self.view.selectionModel().currentRowChanged.connect(self._show_place)
        self.find_button.clicked.connect(self.find_positions)
        self.file_button.clicked.connect(self._choose_file)
        self.stop_button.clicked.connect(self.worker.stop)
        self.worker.progressed.connect(lambda share: self.progress.setValue(round(100 * share)))
        self.worker.ended.connect(self._show_source)
        self.candidates.currentRowChanged.connect(self._show_pin)
        self.use_button.clicked.connect(self._use_candidate)
        self.set_button.clicked.connect(self._use_pasted)
        self.pasted.textChanged.connect(self._mark_next_step)
        self.map.moved.connect(lambda latitude, longitude: self._choose(placing.by_hand(latitude, longitude)))
        self.accepted.connect(self._save)
        self.finished.connect(lambda: self.worker.cancel())
        self._list(code)
        self._show_source()

    @property
    def place(self) -> Place | None:
        row = self.view.currentIndex().row()
        return self.model.rows[row] if row >= 0 else None

    def find_positions(self) -> None:
        tables, map_file = placing.with_positions(self.tables.current, self.chosen), self.map_file
        places = [place for place in places_of(tables) if place.is_rough or not place.has_position]

        def work(task: BackgroundTask) -> dict[str, Found]:
            index = map_file and placing.prepare_index(map_file, part_of(task.tick, 0, 0.9))
            found = placing.find_all(tables, places, index, part_of(task.tick, 0.9, 1))
            if any(place.has_position for place in places_of(tables)):
                return found
            # The first that are found tell where the office is, and so which Liverpool is meant.
            placed = placing.with_positions(tables, placing.safe_ones(tables, found))
            doubtful = [place for place in places if found[place.code].doubt]
            return found | placing.find_all(placed, doubtful, index, lambda share: task.tick(1))

        def done(found: dict[str, Found]) -> None:
            self.chosen |= placing.safe_ones(placing.with_positions(self.tables.current, self.chosen), found)
            self.found = found
            self._list()

        self.progress.setValue(0)
        self.worker.start(work, done)
        self._show_source()

    def _lay_out(self) -> None:
        top = hbox((self.source, 1), self.progress, self.stop_button, self.file_button, self.find_button)
        right = vbox((panel(vbox(self.map), margins=(1, 1)), 1), self.note, spacing=8)
        right.addLayout(hbox((self.candidates, 1), self.use_button))
        right.addLayout(hbox((self.pasted, 1), self.set_button))
        self.progress.setMaximumWidth(160)
        self.candidates.setMaximumHeight(92)
        self.body.addLayout(top)
        self.body.addLayout(hbox((panel(vbox(self.view), margins=(4, 4)), 6), (right, 5), spacing=12), 1)
        self.buttons.insertWidget(0, self.count)
        self.map.may_move = may_edit = not self.tables.is_read_only
        for widget in self.ok_button, self.file_button, self.pasted, self.set_button:
            widget.setEnabled(may_edit)
        resize_within_screen(self, 1240, 660)

    def _list(self, code: str = "", keeps_order: bool = False) -> None:
        """Those that need attention come first."""
        places = list(places_of(placing.with_positions(self.tables.current, self.chosen)))
        rows = {place.code: row for row, place in enumerate(self.model.rows)} if keeps_order else {}
        places.sort(key=lambda place: (rows.get(place.code, 0), place.has_position, not place.is_rough))
        fields = [
            Field(tr("Place"), lambda place: place.label),
            Field(tr("Address"), lambda place: place.address),
            Field(tr("Position"), self._state),
        ]
        top = self.view.verticalScrollBar().value() if keeps_order else 0
        self.model.show(places, fields)
        header = self.view.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Interactive)
        header.resizeSection(0, min(self.view.sizeHintForColumn(0) + 16, 230))
        header.setSectionHidden(1, not any(place.address for place in places))
        header.setStretchLastSection(header.isSectionHidden(1))
        header.setSectionResizeMode(2, QHeaderView.ResizeMode.ResizeToContents)
        self.view.verticalScrollBar().setValue(top)
        self.view.selectRow(next((row for row, place in enumerate(places) if place.code == code), 0))
        missing, rough = sum(not place.has_position for place in places), sum(place.is_rough for place in places)
        self.count.setText(tr("Not yet placed: {missing:,}. Rough: {rough:,}.", missing=missing, rough=rough))
        self._show_place()

    def _state(self, place: Place) -> str:
        return tr("Choose one") if self._offered(place) else str(placing.how_exact(place))

    def _offered(self, place: Place | None) -> tuple[Candidate, ...]:
        found = self.found.get(place.code) if place else None
        return found.candidates if found and found.doubt else ()

    def _show_source(self) -> None:
        if self.map_file:
            self.source.setText(tr("Addresses are looked up in {file}, on this computer.", file=self.map_file.name))
        else:
            self.source.setText(tr("Without an OpenStreetMap file, only towns' centres can be found."))
        is_running = self.worker.is_running
        self.progress.setVisible(is_running)
        self.stop_button.setVisible(is_running)
        self.file_button.setVisible(not is_running)
        self.find_button.setEnabled(not (is_running or self.tables.is_read_only))

    def _show_place(self) -> None:
        place, offered = self.place, self._offered(self.place)
        self.candidates.clear()
        self.candidates.addItems([f"{each.label} · {placing.how_exact(each)}" for each in offered])
        self.candidates.setVisible(bool(offered))
        self.use_button.setVisible(bool(offered))
        self.candidates.setCurrentRow(0)
        doubt = self.found.get(place.code, Found()).doubt if place else None
        hint = tr("Drag the pin, or double-click where it belongs. The wheel zooms.")
        if place and (chosen := self.chosen.get(place.code)) and chosen.label:
            hint = " ".join((tr("Found: {place}.", place=chosen.label), hint))
        self._say(str(doubt) if doubt else hint, "" if doubt else "muted")
        self._mark_next_step()
        self._show_pin()

    def _mark_next_step(self) -> None:
        """The pin stands on a candidate that is only looked at, so Save must not seem to take it."""
        step = self.use_button if self._offered(self.place) else self.ok_button
        step = self.set_button if self.pasted.text() else step
        step.setDefault(True)
        for each in self.use_button, self.set_button, self.ok_button:
            restyle(each, "primary" if each is step else "")

    def _show_pin(self) -> None:
        """At the candidate that is being looked at, if there is one."""
        code, row, offered = (
            self.place.code if self.place else "",
            self.candidates.currentRow(),
            self._offered(self.place),
        )
        chosen = self.chosen | ({code: offered[row]} if 0 <= row < len(offered) else {})
        self.map.show_pin(places_of(placing.with_positions(self.tables.current, chosen)), code)

    def _say(self, text: str, style: str) -> None:
        self.note.setText(text)
        restyle(self.note, style)

    def _use_candidate(self) -> None:
        self._choose(self._offered(self.place)[max(0, self.candidates.currentRow())])
        if rows := [row for row, place in enumerate(self.model.rows) if self._offered(place)]:
            self.view.selectRow(rows[0])

    def _use_pasted(self) -> None:
        try:
            self._choose(placing.read_position(self.pasted.text()))
            self.pasted.clear()
        except UserError as error:
            self._say(str(error), "alert")

    def _choose(self, candidate: Candidate) -> None:
        if place := self.place:
            self.chosen[place.code] = candidate
            self.found.pop(place.code, None)
            self._list(place.code, keeps_order=True)

    def _choose_file(self) -> None:
        start = self.map_file or QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DownloadLocation)
        kinds = tr("OpenStreetMap (*.pbf);;All files (*)")
        if name := QFileDialog.getOpenFileName(self, tr("Map file"), str(start), kinds)[0]:
            self.map_file, self._is_file_new = Path(name), True
            self.find_positions()

    def _save(self) -> None:
        tables = placing.with_positions(self.tables.current, self.chosen)
        if self.map_file and self._is_file_new:
            tables = placing.with_map_file(tables, self.map_file)
        if tables is not self.tables.current:
            self.tables.edit(tr("Set positions"), tables)
