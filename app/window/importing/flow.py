"""The ways into an import: choosing files, dropping them on the window, and pasting rows."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QWidget

from app.window.databases.recent import own_database
from app.window.importing.dialog import ImportDialog, Opener
from app.window.session import BackgroundTask, OpenDatabase, TablesModel, TaskQueue
from app.window.widgets import dialogs
from domain.errors import UserError
from domain.messages import msg, tr, tr_n
from domain.model import Tables
from persistence.importing.importer import Import, open_files, prepare
from persistence.importing.layouts.choices import Choices
from persistence.readers.file_formats import read_pasted
from persistence.readers.sheet import Sheet


class ImportFlow(QObject):
    imported = Signal(object)

    def __init__(self, database: OpenDatabase, tables: TablesModel, tasks: TaskQueue, window: QWidget) -> None:
        super().__init__(window)
        self.database, self.tables, self.tasks, self.window = database, tables, tasks, window

    def choose_files(self) -> None:
        if paths := dialogs.choose_workbooks(self.window):
            self.files(paths)

    def files(self, paths: Sequence[Path], may_skip_preview: bool = False) -> None:
        """Never into the demo: real orders go to the user's own database, which is then shown."""

        def begin(stored: Tables) -> None:
            name = paths[0].name if len(paths) == 1 else tr_n("{count} file", "{count} files", len(paths))
            self._begin(name, lambda encoding, tick: open_files(paths, stored, encoding, tick), "", may_skip_preview)

        self._in_own_data(begin)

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
            self._in_own_data(lambda _: self._begin(name, opener, "", False))

    def _in_own_data(self, then: Callable[[Tables], None]) -> None:
        if self.database.path is None or self.database.is_demo:
            self.database.open(own_database(), lambda: self.tables.load(then))
        else:
            self.tables.load(then)

    def _begin(self, name: str, opener: Opener, table: str, may_skip_preview: bool) -> None:
        stored, choices = self.tables.current, Choices(table=table)

        def work(task: BackgroundTask) -> tuple[list[Sheet], Import]:
            sheets = opener("", lambda share: task.tick(0.6 * share))
            return sheets, prepare(sheets, stored, choices, lambda share: task.tick(0.6 + 0.4 * share))

        def done(found: tuple[list[Sheet], Import]) -> None:
            sheets, result = found
            is_plain = all(reading.layout.is_clean for reading in result.readings) and not result.warnings
            if may_skip_preview and stored.is_empty and is_plain and not result.faults:
                self._store(name, result)
                return
            dialog = ImportDialog(self.window, self.tasks, name, opener, sheets, stored, choices, result)
            dialog.accepted.connect(lambda: self._store(name, dialog.outcome))
            dialog.open()

        self.tasks.run(tr("Reading {what}", what=name), work, done)

    def _store(self, name: str, result: Import) -> None:
        self.tables.change(tr("Import {what}", what=name), result.with_habits)
        self.imported.emit(result)
