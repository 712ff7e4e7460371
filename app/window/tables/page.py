"""The screen for one of the stored tables."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from app.window.paperwork.adr_notice import AdrNotice
from app.window.roads.controller import RoadOffice
from app.window.roads.reminder import Reminder
from app.window.session.session import Desk
from app.window.tables.distances import DistancesPage
from app.window.tables.orders import OrdersPage
from app.window.tables.rows_page import RowsPage
from app.window.tables.settings import SettingsPage
from persistence.tables.columns import DEPOTS, DISTANCES, ORDERS, PRODUCTS, SETTINGS, STATIONS
from persistence.tables.table import Table

_SPECIAL = {ORDERS.name: OrdersPage, SETTINGS.name: SettingsPage}


class TablePage(QWidget):
    """The settings are a form, and so have no `model` or `view`."""

    def __init__(self, desk: Desk, table: Table, roads: RoadOffice) -> None:
        super().__init__()
        self.body: QWidget = (
            DistancesPage(roads, table) if table is DISTANCES else _SPECIAL.get(table.name, RowsPage)(desk, table)
        )
        if isinstance(self.body, RowsPage):
            self.model, self.view = self.body.model, self.body.view
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.body, 1)
        if table is PRODUCTS:
            self.adr = AdrNotice(desk)
            layout.addWidget(self.adr)
        self.reminder = Reminder(roads, self) if table in (DEPOTS, STATIONS, DISTANCES, SETTINGS) else None
        if self.reminder:
            layout.addWidget(self.reminder)

    def showEvent(self, event: QShowEvent) -> None:
        if self.reminder:
            self.reminder.refresh()
