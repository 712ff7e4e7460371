"""The ways into an import: choosing files, dropping them on the window, and pasting rows."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication, QWidget

from app.window.databases.recent import own_database
from app.window.importing.dialog import ImportDialog, Opener
from app.window.session.session import Desk
from app.window.session.tasks import Task
from app.window.widgets import dialogs
from domain.errors import UserError
from domain.messages import tr
from persistence.importing.importer import Import, open_files, prepare
from persistence.importing.layouts.choices import Choices
from persistence.readers.file_formats import read_pasted
from persistence.readers.sheet import Sheet


class Importing(QObject):
    def __init__(self, desk: Desk, window: QWidget) -> None:
        super().__init__(window)
        self.desk, self.window = desk, window
        desk.import_wanted.connect(self.paste)

    def choose_files(self) -> None:
        if paths := dialogs.choose_workbooks(self.window):
            self.files(paths)

    def files(self, paths: Sequence[Path], may_skip_preview: bool = False) -> None:
        """Never into the demo: real orders go to the user's own database, which is then shown."""

        def begin() -> None:
            stored = self.desk.tables
            name = paths[0].name if len(paths) == 1 else tr("{count} files", count=len(paths))
            self._begin(name, lambda encoding, tick: open_files(paths, stored, encoding, tick), "", may_skip_preview)

        self._in_own_data(begin)

    def paste(self, table: str = "") -> None:
        """Rows that are meant for a table on screen go there, even in the demo."""
        text, name = QApplication.clipboard().text(), tr("the pasted rows")

        def opener(encoding: str, tick: object) -> list[Sheet]:
            if not text.strip():
                raise UserError(
                    "The clipboard holds no rows. Select them in Excel, with their headers, and press Ctrl+C."
                )
            return read_pasted(text, name)

        if table:
            self.desk.with_history(lambda: self._begin(name, opener, table, False))
        else:
            self._in_own_data(lambda: self._begin(name, opener, "", False))

    def _in_own_data(self, then: Callable[[], None]) -> None:
        if self.desk.store is None or self.desk.is_demo:
            self.desk.open(own_database(), lambda: self.desk.with_history(then))
        else:
            self.desk.with_history(then)

    def _begin(self, name: str, opener: Opener, table: str, may_skip_preview: bool) -> None:
        stored, choices = self.desk.tables, Choices(table=table)

        def work(task: Task) -> tuple[list[Sheet], Import]:
            sheets = opener("", lambda share: task.tick(0.6 * share))
            return sheets, prepare(sheets, stored, choices, lambda share: task.tick(0.6 + 0.4 * share))

        def done(found: tuple[list[Sheet], Import]) -> None:
            sheets, result = found
            is_plain = all(reading.layout.is_clean for reading in result.readings) and not result.warnings
            if may_skip_preview and stored.is_empty and is_plain and not result.faults:
                self._store(name, result)
                return
            dialog = ImportDialog(self.window, name, opener, sheets, stored, choices, result)
            dialog.accepted.connect(lambda: self._store(name, dialog.outcome))
            dialog.failed.connect(lambda error: self.desk.failed.emit(tr("Importing"), error))
            dialog.open()

        self.desk.run(tr("Reading {what}", what=name), work, done)

    def _store(self, name: str, result: Import) -> None:
        self.desk.change(tr("Import {what}", what=name), result.with_habits)
        self.desk.imported.emit(result)
