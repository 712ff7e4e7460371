"""Asks for the name and the position of an office's first depot."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QListWidget, QWidget

from app.services.places.first_depot import Town, TownFinder
from app.window.widgets import LEFT, add_to, label, number, restyle
from app.window.widgets.dialogs import Form
from domain.folding import folded
from domain.messages import msg, tr
from domain.model import Depot, Exactness, Tables
from persistence.tables.cells.kind import BadCell
from persistence.tables.cells.positions import Coordinates

FAR_KM = 500


class DepotDialog(Form):
    """No town is taken until the user picks it, or types the whole name of the only one."""

    added = Signal(object)

    def __init__(self, parent: QWidget, why: str, tables: Tables, name: str = "", needs_position: bool = True) -> None:
        """A `name` is the one that the tankers use, so it cannot be changed."""
        heading = tr("Add the depot {name}", name=name) if name else tr("Add your depot")
        super().__init__(parent, heading, tr("Add the depot"))
        self._finder, self._needs_position = TownFinder(tables), needs_position
        self._taken = {place.code for place in (*tables.depots, *tables.stations)}
        self._towns: list[Town] = []
        self.name_edit, self.town_edit, self.position_edit = QLineEdit(name), QLineEdit(), QLineEdit()
        self.town_list, self.remark = QListWidget(), label(wrap=True)
        self.town_edit.setPlaceholderText(tr("Type its town, and pick it from the list"))
        self.position_edit.setPlaceholderText(tr("Or paste it from a map, as 52.4064, 16.9252"))
        self.town_list.setFixedHeight(self.fontMetrics().height() * 6)
        self.remark.setMinimumHeight(self.fontMetrics().lineSpacing() * 2)
        self.remark.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.cancel_button.setText(tr("Not now"))
        form = QFormLayout()
        form.setLabelAlignment(LEFT)
        form.addRow(tr("Name"), self.name_edit)
        form.addRow(tr("Town"), self.town_edit)
        form.addRow("", self.town_list)
        form.addRow(tr("Position"), self.position_edit)
        form.addRow("", self.remark)
        form.setRowVisible(self.name_edit, not name)
        add_to(self.body, label(why, "muted", wrap=True), form)
        self.setMinimumWidth(560)

        self.town_edit.textChanged.connect(self._list_towns)
        self.town_list.itemSelectionChanged.connect(self._take_town)
        self.position_edit.textEdited.connect(self.town_list.clearSelection)
        self.position_edit.textChanged.connect(self._describe_position)
        self.town_edit.setText(name if self._finder.find(name) else "")
        (self.town_edit if name else self.name_edit).setFocus()

    def accept(self) -> None:
        code, text = " ".join(self.name_edit.text().split()), self.position_edit.text().strip()
        if not code:
            self._refuse(self.name_edit, tr("Give the depot a name."))
        elif code in self._taken:
            self._refuse(self.name_edit, tr("Another place is called {name}. Give the depot its own name.", name=code))
        elif not text and self._needs_position:
            self._refuse(self.position_edit, tr("Pick its town from the list, or give its position."))
        else:
            try:
                latitude, longitude = Coordinates().read(text) if text else (None, None)
            except BadCell as error:
                self._refuse(self.position_edit, str(error.about(msg("Position"), text)))
                return
            exactness = Exactness.TOWN if self.town_list.selectedIndexes() else None
            super().accept()
            self.added.emit(Depot(code, latitude=latitude, longitude=longitude, exactness=exactness))

    def _refuse(self, edit: QLineEdit, text: str) -> None:
        self._say(text, "alert")
        edit.setFocus()

    def _say(self, text: str, style: str = "muted") -> None:
        self.remark.setText(text)
        restyle(self.remark, style)

    def _list_towns(self, text: str) -> None:
        if self.town_list.selectedIndexes():  # the position was that town's
            self.position_edit.clear()
        self.town_list.clear()
        self._towns = self._finder.find(text)
        for town in self._towns:
            where = _position_text(town) if town.km is None else tr("{km} km from your stations", km=number(town.km, 0))
            self.town_list.addItem(tr("{town} · {where}", town=town.name, where=where))
        is_unknown = len(text.strip()) > 2 and not self._towns
        self._say(tr("The map has no such town. Try a larger one nearby, or paste the position.") * is_unknown)
        if [folded(town.name) for town in self._towns] == [folded(text)] and not self.position_edit.text():
            self.town_list.setCurrentRow(0)

    def _take_town(self) -> None:
        for index in self.town_list.selectedIndexes():
            town = self._towns[index.row()]
            self.position_edit.setText(_position_text(town))
            self._say(tr("This is the middle of {town}. Give the exact place later, under Depots.", town=town.name))

    def _describe_position(self, text: str) -> None:
        try:
            km = self._finder.km_from_stations(*Coordinates().read(text))
        except BadCell:
            km = None
        if km is not None and km > FAR_KM:
            self._say(tr("That is {km} km from your stations. Is the latitude first?", km=number(km, 0)), "alert")
        else:
            self._say("" if km is None else tr("That is {km} km from your stations.", km=number(km, 0)))


def _position_text(town: Town) -> str:
    return f"{town.latitude}, {town.longitude}"
