"""The places that have estimated pairs, and why where that is known."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from app.services.places.distance_summary import DistanceSummary
from app.window.widgets import Field, RowModel, number, plain_table
from app.window.widgets.dialogs import Form
from domain.distances.coverage import places_of
from domain.messages import tr
from domain.model import Place


class LackingDialog(Form):
    chosen = Signal(str)  # a place's code

    def __init__(self, parent: QWidget, summary: DistanceSummary) -> None:
        super().__init__(parent, tr("Places that lack road distances"), tr("Show its estimates"))
        self.cancel_button.setText(tr("Close"))
        lacking, places = summary.coverage.lacking, places_of(summary.tables)
        self._places = sorted((place for place in places if place.code in lacking), key=lambda p: -lacking[p.code])

        def count(place: Place) -> str:
            return tr("{count} of {total}", count=number(lacking[place.code]), total=number(2 * len(places) - 2))

        def why(place: Place) -> str:
            if not place.has_position:
                return tr("It has no position.")
            reason = summary.bad_places.get(place.code)
            return tr("It {reason}.", reason=reason) if reason else ""

        self.model, self.view = RowModel(), plain_table()
        fields = [Field(tr("Place"), lambda place: place.label), Field(tr("Estimated pairs"), count)]
        self.model.show(self._places, [*fields, Field(tr("Remark"), why)])
        self.view.setModel(self.model)
        self.view.setSelectionMode(self.view.SelectionMode.SingleSelection)
        self.view.resizeColumnsToContents()
        self.view.setColumnWidth(0, min(self.view.columnWidth(0) + 14, 260))
        self.view.horizontalHeader().setStretchLastSection(True)
        self.view.selectRow(0)
        self.view.doubleClicked.connect(self.accept)
        self.add_card(self.view)
        self.resize(780, 440)

    def accept(self) -> None:
        code = self._places[max(0, self.view.currentIndex().row())].code
        super().accept()
        self.chosen.emit(code)
