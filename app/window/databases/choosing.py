"""The File menu's ways to another database."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu, QWidget

from app.services import databases
from app.window.databases import recent
from app.window.databases.restore_dialog import RestoreDialog
from app.window.session.session import Desk
from app.window.widgets import dialogs
from app.window.widgets.controls import action
from domain.messages import tr
from persistence.database import backups, restoring
from persistence.database.backups import Backup


class Databases(QObject):
    def __init__(self, desk: Desk, window: QWidget) -> None:
        super().__init__(window)
        self.desk, self.window = desk, window
        self.recent_menu = QMenu(tr("Open r&ecent"), window)
        self._save_as = action(self, tr("Save &as…"), self.save_as)
        self._restore = action(self, tr("Restore a &backup…"), self._list_backups)
        self.actions = [
            action(self, tr("&New database…"), self._create),
            action(self, tr("&Open a database…"), self.choose, "Ctrl+O"),
            self.recent_menu.menuAction(),
            action(self, tr("Open the de&mo"), desk.open_demo),
            self._save_as,
            self._restore,
        ]
        desk.opened.connect(self._opened)
        desk.busy_changed.connect(self._update)
        self._list_recent()
        self._update()

    def resume(self) -> None:
        if dialogs.preferences().value("demo", False, bool) and databases.demo_database().exists():
            self.desk.open(databases.demo_database())
        else:
            self.open_own()

    def open_own(self) -> None:
        self.desk.open(recent.own_database())

    def choose(self) -> None:
        if path := dialogs.choose_database(self.window):
            self.desk.open(path.absolute())

    def save_as(self) -> None:
        path = dialogs.choose_new_database(self.window, tr("Save as"))
        if not path:
            return
        self.desk.finish()  # a failed save offers this even during a search
        work, title = self.desk.work(), tr("Saving {file}", file=path.name)

        def saved(is_whole: bool) -> None:
            text = tr("You are now working in {file}.")
            if not is_whole:
                text += " " + tr("The old database could not be read, so this one has only what was open.")
            self.desk.open(path, lambda: self.desk.told.emit(text.format(file=path.name)), abandoning=True)

        self.desk.run(title, lambda task: work.save_as(path, task.tick), saved)

    def _create(self) -> None:
        if path := dialogs.choose_new_database(self.window, tr("New database")):
            self.desk.create(path)

    def _list_backups(self) -> None:
        assert self.desk.store is not None
        database = self.desk.store.path

        def offer(found: list[Backup]) -> None:
            dialog = RestoreDialog(self.window, backups.folder_of(database), found)
            dialog.accepted.connect(lambda: self._restore_from(database, dialog.chosen))
            dialog.open()

        self.desk.run(tr("Looking for backups"), lambda task: backups.backups_of(database), offer)

    def _restore_from(self, database: Path, backup: Backup) -> None:
        desk, news = self.desk, tr("The backup is restored. What was there before is now a backup too.")

        def reopen(_: None) -> None:
            desk.open(database, lambda: desk.told.emit(news), abandoning=True)

        title = tr("Restoring the backup")
        desk.after_saving(lambda: desk.run(title, lambda task: restoring.restore(database, backup, task.tick), reopen))

    def _opened(self) -> None:
        assert self.desk.store is not None
        dialogs.dismiss_questions(self.window)
        dialogs.preferences().setValue("demo", self.desk.is_demo)
        if not self.desk.is_demo:
            recent.remember(self.desk.store.path)
        self._list_recent()

    def _list_recent(self) -> None:
        for old in self.recent_menu.actions():
            self.recent_menu.removeAction(old)
            old.deleteLater()
        # No file is looked at, since a share that is away can take half a minute to say so.
        for number, path in enumerate(dict.fromkeys((*recent.recent(), databases.default_database())), 1):
            name = tr("My own data") if path == databases.default_database() else str(path).replace("&", "&&")
            self.recent_menu.addAction(action(self, f"&{number}  {name}", partial(self.desk.open, path)))

    def _update(self) -> None:
        is_free, is_open = self.desk.task is None, self.desk.store is not None
        for each in self.actions:
            each.setEnabled(is_free)
        self._save_as.setEnabled(is_free and is_open)
        self._restore.setEnabled(is_free and is_open and not self.desk.is_demo)
