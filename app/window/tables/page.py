"""The screen for one of the stored tables."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from app.window.paperwork.adr_notice import AdrNotice
from app.window.roads.controller import RoadsController
from app.window.roads.reminder import RoadsReminder
from app.window.session import Notifier, TablesModel, TaskQueue
from app.window.tables.dated_rows import AbsencesPage, DeliveriesPage
from app.window.tables.distances import DistancesPage
from app.window.tables.history import HistoryPage, TankRowsPage
from app.window.tables.orders import OrdersPage
from app.window.tables.places import PlacesPage
from app.window.tables.rows_page import RowsPage
from app.window.tables.settings import SettingsPage
from app.window.tables.supply import SupplyPage
from app.window.widgets import FLUSH, label, vbox
from domain.messages import msg
from persistence.tables.columns import (
    ABSENCES,
    CREWS,
    DELIVERIES,
    DEPOTS,
    DISTANCES,
    ORDERS,
    PRODUCTS,
    READINGS,
    SALES,
    SALES_CHANGES,
    SETTINGS,
    STATIONS,
    SUPPLY,
    TANKERS,
    TANKS,
)
from persistence.tables.table import Table

_NAMED_IN_ORDERS = ORDERS, DELIVERIES, STATIONS, TANKERS, DEPOTS, PRODUCTS, TANKS
_SPECIAL = {
    TANKS.name: TankRowsPage,
    SALES_CHANGES.name: TankRowsPage,
    READINGS.name: HistoryPage,
    SALES.name: HistoryPage,
    ORDERS.name: OrdersPage,
    DELIVERIES.name: DeliveriesPage,
    ABSENCES.name: AbsencesPage,
    SUPPLY.name: SupplyPage,
    STATIONS.name: PlacesPage,
    DEPOTS.name: PlacesPage,
    SETTINGS.name: SettingsPage,
}
_ABOUT = {
    TANKS.name: msg(
        "The stations' tanks that you keep filled. With readings and sales, plans can propose their orders."
    ),
    READINGS.name: msg("What each tank held, by its gauge or a dip. Type it here, or import the gauge's report."),
    SALES.name: msg("The litres sold each day, from which the forecast is made. Type them here, or import them."),
    SALES_CHANGES.name: msg("Days on which you expect other sales than the forecast does, as with road works."),
    DELIVERIES.name: msg("What each station really took. Record it on the board, type it here, or import it."),
    ABSENCES.name: msg("When a tanker, a driver or a depot is not to be had. Plans keep clear of these times."),
    SUPPLY.name: msg("A product with rows here is had only at those depots. One with none is had at every depot."),
    CREWS.name: msg("A tanker with rows here may work a shift for each, in place of its own Driver and hours."),
}


class TablePage(QWidget):
    """The settings are a form, and so have no `model` or `view`."""

    import_wanted = Signal(str)
    board_wanted = Signal(int, object)  # a plan's number, and the key of an order in it
    loading_cancelled = Signal()  # so the screen cannot be used

    def __init__(
        self, table: Table, tables: TablesModel, tasks: TaskQueue, notifier: Notifier, roads: RoadsController
    ) -> None:
        super().__init__()
        self.table, self.tables, self.tasks, self._has_asked = table, tables, tasks, False
        kind = _SPECIAL.get(table.name, RowsPage)
        self.body: QWidget = DistancesPage(roads, table) if table is DISTANCES else kind(table, tables, tasks, notifier)
        if isinstance(self.body, RowsPage):
            self.model, self.view = self.body.model, self.body.view
            self.body.import_wanted.connect(self.import_wanted)
        if isinstance(self.body, OrdersPage):
            self.body.board_wanted.connect(self.board_wanted)
        tasks.busy_changed.connect(self._load_all_days)
        layout = vbox((self.body, 1), on=self, margins=FLUSH)
        if isinstance(self.body, RowsPage) and (about := _ABOUT.get(table.name)):
            self.body.column.insertWidget(1, label(str(about), "muted", wrap=True))
        if table is PRODUCTS:
            self.adr = AdrNotice(tables, tasks)
            layout.addWidget(self.adr)
            self.adr.refresh()
        self.reminder = RoadsReminder(roads, self) if table in (DEPOTS, STATIONS, DISTANCES, SETTINGS) else None
        if self.reminder:
            layout.addWidget(self.reminder)

    def showEvent(self, event: QShowEvent) -> None:
        if self.reminder:
            self.reminder.refresh()
        self._has_asked = False
        self._load_all_days()

    def _load_all_days(self) -> None:
        """What orders and deliveries name is edited only with every day's orders at hand."""
        if not (self.tables.current.span and self.table in _NAMED_IN_ORDERS and self.isVisible()):
            self._has_asked = False
        elif not self.tasks.is_busy:
            has_asked, self._has_asked = self._has_asked, True
            self.loading_cancelled.emit() if has_asked else self.tables.load()
