"""Leads an office whose lists are not complete to its first plan."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from app.window.widgets import STRETCH, button, hbox, label, link, panel, vbox
from domain.messages import msg, tr
from domain.model import Tables
from persistence.tables.columns import DEPOTS, ORDERS, STATIONS, TANKERS
from persistence.tables.table import Table

_STEPS = (
    (DEPOTS, msg("Add the depot…")),
    (STATIONS, msg("Add a station…")),
    (TANKERS, msg("Add a tanker…")),
    (ORDERS, msg("Add an order…")),
)


def lacking(tables: Tables) -> list[Table]:
    """Orders may also lie outside the days that have been read, or be proposed from stock."""
    needed = (table for table, _ in _STEPS if not (table is ORDERS and (tables.span or tables.tanks)))
    return [table for table in needed if not getattr(tables, table.field)]


class FirstSteps(QWidget):
    """It appears when a list is lacking, and stays until the Plan screen is reached with none lacking."""

    table_wanted = Signal(object, bool)  # the table, and whether to add a row to it
    plan_wanted = Signal()
    completed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._lacking: list[Table] = []
        self.links = {table.name: link() for table, _ in _STEPS}
        self.next_button = button("")
        for table, _ in _STEPS:
            self.links[table.name].clicked.connect(partial(self._open, table))
        self.next_button.clicked.connect(self._go_on)
        steps = hbox(
            label(tr("For a first plan:"), "muted"), *self.links.values(), STRETCH, self.next_button, spacing=18
        )
        vbox(panel(steps, margins=(12, 4)), on=self, margins=(10, 8, 10, 0))
        self.hide()

    def refresh(self, tables: Tables, is_wanted: bool, is_on_board: bool) -> None:
        lacked, self._lacking = self._lacking, lacking(tables) if is_wanted else []
        for number, (table, _) in enumerate(_STEPS, 1):
            self.links[table.name].setText(f"{f'{number}.' if table in self._lacking else '✓'} {table.title}")
        self.next_button.setText(
            next((str(text) for table, text in _STEPS if table in self._lacking), tr("Go to Plan"))
        )
        self.setVisible(is_wanted and bool(self._lacking or not (self.isHidden() or is_on_board)))
        if is_wanted and lacked and not self._lacking:
            self.completed.emit()

    def _open(self, table: Table) -> None:
        self.table_wanted.emit(table, False)

    def _go_on(self) -> None:
        if self._lacking:
            self.table_wanted.emit(self._lacking[0], True)
        else:
            self.plan_wanted.emit()
