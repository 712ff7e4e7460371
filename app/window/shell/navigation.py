"""The side bar's list of screens. It leaves out those that the office does not use."""

from app.window.session import TablesModel
from app.window.widgets import SideList, action, dialogs
from domain.messages import tr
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

_OF_STOCK = TANKS, READINGS, SALES, SALES_CHANGES  # listed once there are tanks, or on request
TABLES = (
    ORDERS,
    DELIVERIES,
    STATIONS,
    *_OF_STOCK,
    TANKERS,
    CREWS,
    ABSENCES,
    DEPOTS,
    SUPPLY,
    PRODUCTS,
    DISTANCES,
    SETTINGS,
)
_RARE = CREWS, SUPPLY  # listed once they have rows, or on request
_STOCK_ROW = 1  # of the side bar, between Plan and the tables


class Navigation(SideList):
    def __init__(self, tables: TablesModel) -> None:
        titles = (str(table.title) for table in TABLES)
        super().__init__([tr("Plan"), tr("Stock"), *titles, tr("Reports"), tr("Compare")], least_letters=14)
        self._tables = tables
        self.rare_action = action(self, tr("Always list &Crews, Supply and Tanks"), self._rare_chosen)
        self.rare_action.setCheckable(True)
        self.rare_action.setChecked(bool(dialogs.preferences().value("rare tables", False, bool)))
        self.currentRowChanged.connect(self.refresh)

    def go_to_plan(self) -> None:
        self.setCurrentRow(0)

    def go_to_stock(self) -> None:
        self.setCurrentRow(_STOCK_ROW)

    def go_to_table(self, table: Table) -> None:
        self.setCurrentRow(_row_of(table))

    def refresh(self) -> None:
        tables = self._tables.current
        self.setRowHidden(_STOCK_ROW, not tables.tanks)
        if not tables.tanks and self.currentRow() == _STOCK_ROW:
            self.go_to_plan()
        for table in *_RARE, *_OF_STOCK:
            is_wanted = self.rare_action.isChecked() or _row_of(table) == self.currentRow()
            is_used = getattr(tables, table.field) or (table in _OF_STOCK and tables.tanks)
            self.setRowHidden(_row_of(table), not (is_wanted or is_used))

    def _rare_chosen(self) -> None:
        dialogs.preferences().setValue("rare tables", self.rare_action.isChecked())
        self.refresh()


def _row_of(table: Table) -> int:
    return _STOCK_ROW + 1 + TABLES.index(table)
