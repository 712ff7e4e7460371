"""What the commands on cells and rows need of the page that shows them."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from app.services.tables.row_edits import Edit
from app.window.session import Notifier, TablesModel, TaskQueue
from app.window.tables.grid.listing import Listing
from app.window.tables.grid.model import GridModel
from app.window.tables.grid.view import Grid
from app.window.widgets import label, number, panel, vbox
from domain.messages import tr_n
from domain.model import Tables
from persistence.tables.table import Table


def rows_text(count: int) -> str:
    return tr_n("{number} row", "{number} rows", count, number=number(count))


class EditableRows(QWidget):
    import_wanted = Signal(str)  # for the rows on the clipboard, with the name of the table that they are meant for
    view: Grid

    def __init__(self, table: Table, tables: TablesModel, tasks: TaskQueue, notifier: Notifier) -> None:
        super().__init__()
        self.table, self.tables, self.tasks, self.notifier = table, tables, tasks, notifier
        self.model, self.is_in_place = GridModel(Listing(table, (), ())), False
        self.was_typed_in = False  # since the rows were last sorted and filtered
        self.held: Tables | None = None  # those on screen, while someone else's change to the open cell waits
        self.warning = label(wrap=True)
        self._notice = panel(vbox(self.warning), "notice")

    @property
    def latest(self) -> Tables:
        return self.tables.current

    @property
    def current(self) -> Tables:
        """The tables that edits start from."""
        return self.held or self.latest

    def save(self, step: str, tables: Tables, before: Tables) -> None:
        self.tables.edit(step, tables, before)

    def first_values(self) -> dict[str, Any]:
        """For a new row."""
        return {}

    def edits(self, edits: Sequence[Edit]) -> Sequence[Edit]:
        """What edits of the rows on screen do to the stored ones."""
        return edits

    def warn(self, text: str) -> None:
        self.warning.setText(text)
        self._notice.show()

    def import_clipboard(self) -> None:
        self.import_wanted.emit(self.table.name)

    def change_in_place(self, step: str, tables: Tables, before: Tables) -> None:
        """As in a spreadsheet, rows stay where they are while they are typed in, whatever the sort or search."""
        if tables is not before:
            self.is_in_place, self.was_typed_in = before is self.latest, True
            self.save(step, tables, before)
