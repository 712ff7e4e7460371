"""The ways into an import: choosing files, dropping them on the window, and pasting rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QWidget

from app.services.places import first_depot
from app.window.databases.choosing import DatabaseActions
from app.window.importing.depot_dialog import DepotDialog
from app.window.importing.dialog import ImportDialog, Opener
from app.window.session import BackgroundTask, OpenDatabase, TablesModel, TaskQueue
from app.window.widgets import dialogs
from domain.errors import UserError
from domain.messages import msg, tr, tr_n
from domain.model import Depot, Tables
from persistence.files import Tick, part_of
from persistence.importing.importer import Import, open_files, prepare
from persistence.importing.layouts.choices import Choices
from persistence.importing.merge.stock import ReadStock
from persistence.readers.file_formats import read_pasted
from persistence.readers.sheet import Sheet
from persistence.tables.columns import DISTANCES


@dataclass(frozen=True)
class _PendingImport:
    """An import on its way to the preview."""

    name: str
    opener: Opener
    sheets: list[Sheet]
    stored: Tables
    choices: Choices
    result: Import
    depots: tuple[Depot, ...] = ()  # that the user has added to it


class ImportFlow(QObject):
    imported = Signal(object)

    def __init__(
        self, database: OpenDatabase, tables: TablesModel, tasks: TaskQueue, databases: DatabaseActions, window: QWidget
    ) -> None:
        super().__init__(window)
        self.database, self.tables, self.tasks, self.window = database, tables, tasks, window
        self.databases = databases
        self._read_stock: ReadStock | None = None

    def choose_files(self) -> None:
        if paths := dialogs.choose_workbooks(self.window):
            self.files(paths)

    def files(self, paths: Sequence[Path], may_skip_preview: bool = False) -> None:
        """Never into the demo: real orders go to the user's own database, which is then shown."""

        def begin(stored: Tables) -> None:
            name = paths[0].name if len(paths) == 1 else tr_n("{count} file", "{count} files", len(paths))
            self._begin(name, lambda encoding, tick: open_files(paths, stored, encoding, tick), "", may_skip_preview)

        self.in_own_data(begin)

    def paste(self, table: str = "") -> None:
        """Rows that are meant for a table on screen go there, even in the demo."""
        text, name = QApplication.clipboard().text(), tr("the pasted rows")

        def opener(encoding: str, tick: object) -> list[Sheet]:
            if not text.strip():
                raise UserError(
                    msg("The clipboard holds no rows. Select them in Excel, with their headers, and press Ctrl+C.")
                )
            return read_pasted(text, name)

        if table:
            self.tables.load(lambda _: self._begin(name, opener, table, False))
        else:
            self.in_own_data(lambda _: self._begin(name, opener, "", False))

    def in_own_data(self, then: Callable[[Tables], None]) -> None:
        if self.database.location is None or self.database.is_demo:
            self.databases.open_own(lambda: self.tables.load(then))
        else:
            self.tables.load(then)

    def _begin(self, name: str, opener: Opener, table: str, may_skip_preview: bool) -> None:
        if not self.tables.may_change(tr("Importing")):
            return
        stored, choices = self.tables.current, Choices(table=table)
        self._read_stock = read_stock = self.tables.stock_reader()

        def work(task: BackgroundTask) -> tuple[list[Sheet], Import]:
            sheets = opener("", part_of(task.tick, 0, 0.6))
            return sheets, prepare(sheets, stored, choices, part_of(task.tick, 0.6, 1), read_stock)

        def done(found: tuple[list[Sheet], Import]) -> None:
            sheets, result = found
            is_plain = all(reading.layout.is_clean for reading in result.readings) and not result.warnings
            pending = _PendingImport(name, opener, sheets, stored, choices, result)
            if may_skip_preview and stored.is_empty and is_plain and not result.faults:
                self._store(name, result)
            elif first_depot.lacks_depot(result):
                self._ask_for_depot(pending)
            else:
                self._preview(pending)

        self.tasks.run(tr("Reading {what}", what=name), work, done)

    def _ask_for_depot(self, pending: _PendingImport) -> None:
        """For the next one that the tankers name, or for the only one if they name none."""
        result = pending.result
        name = next(iter(first_depot.unknown_depots(result)), "")
        why = tr("The tankers need a depot to load, start and end at, and there is none yet.")
        if name:
            why = tr("The file names this depot, but does not say where it is.")
        has_distances = any(reading.layout.table == DISTANCES.name for reading in result.readings)
        dialog = DepotDialog(self.window, why, result.merged, name, needs_position=not has_distances)
        dialog.added.connect(lambda depot: self._add_depot(pending, depot))
        dialog.cancel_button.clicked.connect(lambda: self._preview(pending))  # Esc gives up the import
        dialog.open()

    def _add_depot(self, pending: _PendingImport, depot: Depot) -> None:
        depots = (*pending.depots, depot)
        sheets = [*pending.sheets, first_depot.as_sheet(depots)]
        choices = first_depot.based_at(depot, pending.result, pending.choices)

        def done(result: Import) -> None:
            step = self._ask_for_depot if first_depot.unknown_depots(result) else self._preview
            step(replace(pending, choices=choices, result=result, depots=depots))

        title = tr("Reading {what}", what=pending.name)
        self.tasks.run(title, lambda task: prepare(sheets, pending.stored, choices, task.tick, self._read_stock), done)

    def _preview(self, pending: _PendingImport) -> None:
        added = [first_depot.as_sheet(pending.depots)] if pending.depots else []

        def opener(encoding: str, tick: Tick) -> list[Sheet]:
            return pending.opener(encoding, tick) + added

        found = pending.sheets + added, pending.stored, pending.choices, pending.result
        dialog = ImportDialog(self.window, self.tasks, pending.name, opener, *found)
        dialog.read_stock = self._read_stock
        dialog.accepted.connect(lambda: self._store(pending.name, dialog.outcome))
        dialog.open()

    def _store(self, name: str, result: Import) -> None:
        self.tables.change(tr("Import {what}", what=name), result.with_saved_layouts, based_on=result.stored)
        self.imported.emit(result)
