"""The ways out when a database is damaged, or two people have changed the same thing."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from app.window.databases.choosing import DatabaseActions
from app.window.databases.restore_dialog import when
from app.window.session import BackgroundTask, DatabaseMonitor
from app.window.widgets import dialogs
from domain.messages import Message, msg, sentences, tr
from persistence.database import backups, connection, restoring
from persistence.database.backups import Backup, Occasion
from persistence.database.errors import Conflict
from persistence.database.location import Location, ServerAddress


class DatabaseRecovery(QObject):
    def __init__(self, databases: DatabaseActions, monitor: DatabaseMonitor) -> None:
        super().__init__(databases)
        self.databases, self.monitor, self.window = databases, monitor, databases.window
        self.database, self.tasks = databases.database, databases.tasks

    def from_damage(self, database: Location) -> None:
        if not isinstance(database, Path):
            self._tell_of_server(database)
            return
        title, offer = tr("Looking for a backup"), partial(self._offer, database)
        self.tasks.run(title, lambda task: restoring.latest_sound(database, task.tick), offer)

    def from_conflict(self, conflict: Conflict) -> None:
        """For one that the session could not settle row by row."""
        heading = tr("Your latest changes cannot be joined with someone else's to {what}.", what=conflict.what)
        text = tr("They are on screen, but not saved. If you take theirs, yours are kept in a backup.")
        ways = {tr("Take theirs"): self._take_theirs, tr("Save mine as…"): self.databases.save_as}
        self.tasks.when_idle(lambda: dialogs.offer(self.window, heading, text, ways))

    def _tell_of_server(self, database: ServerAddress) -> None:
        heading = tr("The database {file} is damaged.", file=database.name)
        text = tr("It holds a value that cannot be read, and is left as it is. Tell whoever looks after the server.")
        is_open = self.database.location == database
        dialogs.offer(
            self.window, heading, text, {tr("Save what is open as…"): self.databases.save_as} if is_open else {}
        )

    def _offer(self, database: Path, backup: Backup | None) -> None:
        heading = tr("The database {file} is damaged.", file=database.name)
        if backup:
            text = tr(
                "The latest sound backup is from {when}. What was done after that is not in it.", when=when(backup)
            )
            way = tr("Restore the backup")
        else:
            text = tr("There is no sound backup. You can start with an empty database, and import your data again.")
            way = tr("Start afresh")
        text += "\n\n" + tr("The damaged file will be kept aside as it is, in {folder}.", folder=database.parent)
        ways: dict[str, Callable[[], object]] = {way: lambda: self._replace(database, backup)}
        if self.database.location == database:
            ways[tr("Save what is open as…")] = self.databases.save_as
        dialogs.offer(self.window, heading, text, ways)

    def _replace(self, database: Path, backup: Backup | None) -> None:
        is_open = self.database.location == database
        # The day's work is in no backup, whether or not it was saved to the damaged file.
        snapshot = self.database.snapshot() if is_open and self.database.was_edited else None
        if is_open:
            self.monitor.stop()

        def replace(task: BackgroundTask) -> Path | None:
            if snapshot:
                snapshot.save_as(backups.next_backup(database, Occasion.SALVAGED).path, task.tick)
            if restoring.is_sound(database, task.tick):  # all who share it are asked, and one may have answered
                return None
            return restoring.replace_damaged(database, backup, task.tick)

        def reopen(aside: Path | None) -> None:
            news = msg("The database has been mended meanwhile, and is left as it is.")
            if aside:
                news = msg("The damaged file is kept as {file}.", file=aside.name)
            news = sentences(news, msg("What was on screen is now a backup.") if snapshot else None)
            self.databases.reopen(database, news, abandoning=is_open)

        self.tasks.run(tr("Replacing the database"), replace, reopen)

    def _take_theirs(self) -> None:
        snapshot = self.database.snapshot()
        beside = snapshot.database if isinstance(snapshot.database, Path) else connection.data_folder() / "server.db"

        def set_aside(task: BackgroundTask) -> Message:
            snapshot.save_as(path := backups.next_backup(beside, Occasion.UNSAVED).path, task.tick)
            return msg("Your changes are kept in {file}", file=str(path))

        self.tasks.run(tr("Setting your changes aside"), set_aside, partial(self.databases.reopen, snapshot.database))
