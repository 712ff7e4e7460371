"""The File menu's ways to another database."""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu, QWidget

from app.services.storage import databases
from app.window.databases import recent
from app.window.databases.restore_dialog import RestoreDialog
from app.window.databases.server_dialog import ConnectDialog, SaveOnServerDialog
from app.window.session import BackgroundTask, Notifier, OpenDatabase, TaskQueue
from app.window.session.tasks import ignore
from app.window.widgets import action, dialogs
from domain.errors import UserError
from domain.messages import Message, msg, sentences, tr
from persistence.database import backups, restoring
from persistence.database.backups import Backup
from persistence.database.copying import copy_database
from persistence.database.errors import PasswordNeeded
from persistence.database.location import Location, ServerAddress
from persistence.database.store import Store


class DatabaseActions(QObject):
    def __init__(self, database: OpenDatabase, tasks: TaskQueue, notifier: Notifier, window: QWidget) -> None:
        super().__init__(window)
        self.database, self.tasks, self.notifier, self.window = database, tasks, notifier, window
        self.recent_menu = QMenu(tr("Open r&ecent"), window)
        self._save_as = action(self, tr("Save &as…"), self.save_as)
        self._save_on_server = action(self, tr("Save on a ser&ver…"), self.save_on_server)
        self._back_up = action(self, tr("Back &up to a file…"), self._back_up_server)
        self._restore = action(self, tr("Restore a &backup…"), self._list_backups)
        self._opening: ServerAddress | None = None
        self._sequel: tuple[Location | None, Callable[[], object]] = None, ignore  # of opening that database
        self.actions = [
            action(self, tr("&New database…"), self._create),
            action(self, tr("&Open a database…"), self.choose, "Ctrl+O"),
            action(self, tr("Connect to a &server…"), self.connect_to_server),
            self.recent_menu.menuAction(),
            action(self, tr("Open the de&mo"), self.database.open_demo),
            self._save_as,
            self._save_on_server,
            self._back_up,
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

    def open_own(self, then: Callable[[], object] = ignore) -> None:
        self.open(recent.own_database(), then)

    def open(self, location: Location, then: Callable[[], object] = ignore) -> None:
        self._opening = location if isinstance(location, ServerAddress) else None
        self._sequel = (location, then)
        self.database.open(location, then)

    def choose(self) -> None:
        if path := dialogs.choose_database(self.window):
            self.database.open(path.absolute())

    def connect_to_server(
        self, address: ServerAddress | None = None, error: UserError | None = None, then: Callable[[], object] = ignore
    ) -> None:
        def connected(news: Message) -> None:
            self.notifier.notify(str(news))
            then()

        def connect(chosen: ServerAddress, warning: Message | None) -> None:
            news = sentences(msg("You are connected to {server}.", server=chosen.name), warning)
            go_on = partial(self.open, chosen, partial(connected, news))
            if chosen == self.database.location and not self.database.saver.is_saved:
                self.tasks.run(tr("Connecting"), lambda task: Store(chosen), partial(save_through, go_on))
            else:
                go_on()

        def save_through(then: Callable[[], object], store: Store) -> None:
            """The password has been changed, so what is unsaved needs the new connection."""
            self.database.saver.store = store
            then()

        dialog = ConnectDialog(self.window, self.tasks, address or recent.last_server())
        dialog.chosen.connect(connect)
        dialog.open()
        if error:
            dialog.show_error(error)

    def offer_to_connect(self, error: UserError) -> bool:
        """Where a server could not be opened, the Connect dialog says why, and is the way to try again."""
        address = error.address if isinstance(error, PasswordNeeded) else self._opening
        if address is None or error.faults[0].file != str(address):
            return False
        if not any(each.isVisible() for each in self.window.findChildren(ConnectDialog)):
            (location, then), self._sequel = self._sequel, (None, ignore)
            self.connect_to_server(address, error, then if str(location) == str(address) else ignore)
        return True

    def save_as(self) -> None:
        if path := dialogs.choose_new_database(self.window, tr("Save as")):
            self._save_to(path)

    def save_on_server(self) -> None:
        dialog = SaveOnServerDialog(self.window, self.tasks, replace(recent.last_server(), database=""))
        dialog.chosen.connect(self._save_to)
        dialog.open()

    def _save_to(self, target: Location, warning: Message | None = None) -> None:
        self.tasks.finish()  # a failed save offers this even during a search
        snapshot = self.database.snapshot()

        def saved(is_whole: bool) -> None:
            news = msg("You are now working in {file}.", file=target.name)
            caution = msg("The old database could not be read, so this one has only what was open.")
            self.reopen(target, sentences(news, None if is_whole else caution, warning))

        self.tasks.run(tr("Saving {file}", file=target.name), lambda task: snapshot.save_as(target, task.tick), saved)

    def reopen(self, location: Location, news: Message, abandoning: bool = True) -> None:
        self.database.open(location, lambda: self.notifier.notify(str(news)), abandoning)

    def _create(self) -> None:
        if path := dialogs.choose_new_database(self.window, tr("New database")):
            news = tr("You are now working in {file}, which is empty.", file=path.name)
            self.database.create(path, lambda: self.notifier.notify(news))

    def _list_backups(self) -> None:
        database = self.database.location
        if not isinstance(database, Path):
            self._explain_restoring()
            return

        def offer(found: list[Backup]) -> None:
            dialog = RestoreDialog(self.window, backups.folder_of(database), found)
            dialog.accepted.connect(lambda: self._restore_from(database, dialog.chosen))
            dialog.open()

        self.tasks.run(tr("Looking for backups"), lambda task: backups.backups_of(database), offer)

    def _explain_restoring(self) -> None:
        text = tr(
            "Others may be working in it. To go back to a backup, have an empty database made on the server. Open the "
            "backup's file, choose Save on a server, and have everyone connect to the new database."
        )
        heading = tr("A database on a server is never replaced from here.")
        dialogs.offer(self.window, heading, text, {tr("Open a backup…"): self.choose})

    def _back_up_server(self) -> None:
        source = self.database.location
        assert isinstance(source, ServerAddress)
        name = re.sub(r"[^\w -]", "_", f"{source.database or 'TankRoute'} {dt.datetime.now():%Y-%m-%d %H%M}")
        if path := dialogs.choose_new_database(self.window, tr("Back up to a file"), name):
            title, news = tr("Backing up to {file}", file=path.name), tr("The backup is in {file}", file=path)

            def copy(task: BackgroundTask) -> None:
                copy_database(source, path, task.tick)

            self.database.saver.after_saving(lambda: self.tasks.run(title, copy, lambda _: self.notifier.notify(news)))

    def _restore_from(self, database: Path, backup: Backup) -> None:
        def restore(task: BackgroundTask) -> None:
            restoring.restore(database, backup, task.tick)

        news = msg("The backup is restored. What was there before is now a backup too.")
        title = tr("Restoring the backup")
        self.database.saver.after_saving(lambda: self.tasks.run(title, restore, lambda _: self.reopen(database, news)))

    def _opened(self) -> None:
        self._sequel = None, ignore
        dialogs.dismiss_questions(self.window)
        dialogs.preferences().setValue("demo", self.database.is_demo)
        if self.database.location and not self.database.is_demo:
            recent.remember(self.database.location)
        self._list_recent()

    def _list_recent(self) -> None:
        for old in self.recent_menu.actions():
            self.recent_menu.removeAction(old)
            old.deleteLater()
        # No file is looked at, since a share that is away can take half a minute to say so.
        for number, each in enumerate(dict.fromkeys((*recent.recent(), databases.default_database())), 1):
            name = tr("My own data") if each == databases.default_database() else recent.listed_name(each)
            self.recent_menu.addAction(action(self, f"&{number}  {name.replace('&', '&&')}", partial(self.open, each)))

    def _update(self) -> None:
        location, is_idle = self.database.location, not self.tasks.is_busy
        if is_idle:
            self._opening = None
        for each in self.actions:
            each.setEnabled(is_idle)
        for each in self._save_as, self._save_on_server:
            each.setEnabled(is_idle and location is not None)
        self._back_up.setVisible(isinstance(location, ServerAddress))  # a file is backed up each day
        may_restore = location is not None and not (self.database.is_demo or self.database.is_read_only)
        self._restore.setEnabled(is_idle and may_restore)
