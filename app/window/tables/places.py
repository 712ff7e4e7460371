"""The Depots and Stations screens: their rows, the way to the map, and a word on those not yet placed."""

from app.services.places import placing
from app.window.placing.dialog import PositionsDialog
from app.window.session import Notifier, TablesModel, TaskQueue
from app.window.tables.rows_page import RowsPage
from app.window.widgets import button, hbox, label, panel
from domain.messages import some, tr
from persistence.tables.table import Table


class PlacesPage(RowsPage):
    def __init__(self, table: Table, tables: TablesModel, tasks: TaskQueue, notifier: Notifier) -> None:
        super().__init__(table, tables, tasks, notifier)
        self.map_button, self.find_button = button(tr("Map…")), button(tr("Find positions"), primary=True)
        self.unplaced = label(wrap=True)
        self._reminder = panel(hbox((self.unplaced, 1), self.find_button), "notice", margins=(12, 4))
        self.filters.addWidget(self.map_button)
        self.column.insertWidget(1, self._reminder)
        self._reminder.hide()
        self.map_button.clicked.connect(self._open_map)
        self.find_button.clicked.connect(lambda: self._open_map().find_positions())
        for signal in tables.changed, tasks.busy_changed:
            signal.connect(self._remind)

    def showEvent(self, event: object) -> None:
        super().showEvent(event)
        self._remind()

    def _remind(self) -> None:
        if not self.isVisible():
            return
        labels = [place.label for place in placing.unplaced(self.latest) if place.address]
        self.unplaced.setText(tr("Not yet placed: {places}.", places=some(labels, 4)) if labels else "")
        self._reminder.setVisible(bool(labels))
        self.map_button.setEnabled(not self.tasks.is_busy)
        self.find_button.setEnabled(not (self.tasks.is_busy or self.tables.is_read_only))

    def _open_map(self) -> PositionsDialog:
        listing, row = self.model.rows, self.view.currentIndex().row()
        dialog = PositionsDialog(
            self, self.tables, self.tasks, listing[listing.order.item(row)].code if row >= 0 else ""
        )
        dialog.open()
        return dialog
