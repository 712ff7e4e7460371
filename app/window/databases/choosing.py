"""The File menu's ways to another database."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu, QWidget

from app.services import databases
from app.window.databases import recent
from app.window.databases.restore_dialog import RestoreDialog
from app.window.session import BackgroundTask, Notifier, OpenDatabase, TaskQueue
from app.window.widgets import dialogs
from app.window.widgets.controls import action
from domain.messages import Message, msg, sentences, tr
from persistence.database import backups, restoring
from persistence.database.backups import Backup


class DatabaseActions(QObject):
    def __init__(self, database: OpenDatabase, tasks: TaskQueue, notifier: Notifier, window: QWidget) -> None:
        super().__init__(window)
        self.database, self.tasks, self.notifier, self.window = database, tasks, notifier, window
        self.recent_menu = QMenu(tr("Open r&ecent"), window)
        self._save_as = action(self, tr("Save &as…"), self.save_as)
        self._restore = action(self, tr("Restore a &backup…"), self._list_backups)
        self.actions = [
            action(self, tr("&New database…"), self._create),
            action(self, tr("&Open a database…"), self.choose, "Ctrl+O"),
            self.recent_menu.menuAction(),
            action(self, tr("Open the de&mo"), self.database.open_demo),
            self._save_as,
            self._restore,
        ]
        self.database.opened.connect(self._opened)
        self.tasks.busy_changed.connect(self._update)
        self._list_recent()
        self._update()

    def resume(self) -> None:
        if dialogs.preferences().value("demo", False, bool) and databases.demo_database().exists():
            self.database.open(databases.demo_database())
        else:
            self.open_own()

    def open_own(self) -> None:
        self.database.open(recent.own_database())

    def choose(self) -> None:
        if path := dialogs.choose_database(self.window):
            self.database.open(path.absolute())

    def save_as(self) -> None:
        path = dialogs.choose_new_database(self.window, tr("Save as"))
        if not path:
            return
        self.tasks.finish()  # a failed save offers this even during a search
        snapshot = self.database.snapshot()

        def saved(is_whole: bool) -> None:
            news = msg("You are now working in {file}.", file=path.name)
            caution = msg("The old database could not be read, so this one has only what was open.")
            self.reopen(path, news if is_whole else sentences(news, caution))

        self.tasks.run(tr("Saving {file}", file=path.name), lambda task: snapshot.save_as(path, task.tick), saved)

    def reopen(self, path: Path, news: Message, abandoning: bool = True) -> None:
        self.database.open(path, lambda: self.notifier.notify(str(news)), abandoning)

    def _create(self) -> None:
        if path := dialogs.choose_new_database(self.window, tr("New database")):
            news = tr("You are now working in {file}, which is empty.", file=path.name)
            self.database.create(path, lambda: self.notifier.notify(news))

    def _list_backups(self) -> None:
        database = self.database.path
        assert database is not None

        def offer(found: list[Backup]) -> None:
            dialog = RestoreDialog(self.window, backups.folder_of(database), found)
            dialog.accepted.connect(lambda: self._restore_from(database, dialog.chosen))
            dialog.open()

        self.tasks.run(tr("Looking for backups"), lambda task: backups.backups_of(database), offer)

    def _restore_from(self, database: Path, backup: Backup) -> None:
        def restore(task: BackgroundTask) -> None:
            restoring.restore(database, backup, task.tick)

        news = msg("The backup is restored. What was there before is now a backup too.")
        title = tr("Restoring the backup")
        self.database.saver.after_saving(lambda: self.tasks.run(title, restore, lambda _: self.reopen(database, news)))

    def _opened(self) -> None:
        dialogs.dismiss_questions(self.window)
        dialogs.preferences().setValue("demo", self.database.is_demo)
        if self.database.path and not self.database.is_demo:
            recent.remember(self.database.path)
        self._list_recent()

    def _list_recent(self) -> None:
        for old in self.recent_menu.actions():
            self.recent_menu.removeAction(old)
            old.deleteLater()
        # No file is looked at, since a share that is away can take half a minute to say so.
        for number, path in enumerate(dict.fromkeys((*recent.recent(), databases.default_database())), 1):
            name = tr("My own data") if path == databases.default_database() else str(path).replace("&", "&&")
            self.recent_menu.addAction(action(self, f"&{number}  {name}", partial(self.database.open, path)))

    def _update(self) -> None:
        is_idle, is_open = not self.tasks.is_busy, self.database.path is not None
        for each in self.actions:
            each.setEnabled(is_idle)
        self._save_as.setEnabled(is_idle and is_open)
        self._restore.setEnabled(is_idle and is_open and not self.database.is_demo)
