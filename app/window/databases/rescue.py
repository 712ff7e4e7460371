"""The ways out when a database is damaged, or two people have changed the same thing."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QWidget

from app.window.databases.choosing import Databases
from app.window.databases.restore_dialog import when
from app.window.session.database_monitor import Watch
from app.window.session.session import Desk
from app.window.session.tasks import Task
from app.window.widgets import dialogs
from domain.messages import tr
from persistence.database import backups, restoring
from persistence.database.backups import Backup, Occasion
from persistence.database.errors import Conflict


class Rescue(QObject):
    def __init__(self, desk: Desk, databases: Databases, watch: Watch, window: QWidget) -> None:
        super().__init__(window)
        self.desk, self.databases, self.watch, self.window = desk, databases, watch, window

    def from_damage(self, database: Path) -> None:
        def look() -> None:
            title = tr("Looking for a backup")
            self.desk.run(
                title, lambda task: restoring.latest_sound(database, task.tick), lambda b: self._offer(database, b)
            )

        self._when_free(look)

    def from_conflict(self, conflict: Conflict) -> None:
        heading = tr("Someone else has changed {what} since you opened this database.", what=conflict.what)
        text = tr(
            "Your latest changes are on screen, but not saved. "
            "Whichever side gives way is kept as a backup, under File."
        )
        ways = {
            tr("Take theirs"): self._take_theirs,
            tr("Overwrite with mine"): self._overwrite,
            tr("Save mine as…"): self.databases.save_as,
        }
        self._when_free(lambda: dialogs.offer(self.window, heading, text, ways))

    def _when_free(self, then: Callable[[], None]) -> None:
        if self.desk.task:
            QTimer.singleShot(100, self, lambda: self._when_free(then))
        else:
            then()

    def _offer(self, database: Path, backup: Backup | None) -> None:
        heading = tr("The database {file} is damaged.", file=database.name)
        if backup:
            text = tr("The latest sound backup is from {when}. What was done after that is not in it.")
            text, way = text.format(when=when(backup)), tr("Restore the backup")
        else:
            text = tr("There is no sound backup. You can start with an empty database, and import your data again.")
            way = tr("Start afresh")
        text += "\n\n" + tr("The damaged file will be kept aside as it is, in {folder}.", folder=database.parent)
        ways: dict[str, Callable[[], object]] = {way: lambda: self._replace(database, backup)}
        if self.desk.store and self.desk.store.path == database:
            ways[tr("Save what is open as…")] = self.databases.save_as
        dialogs.offer(self.window, heading, text, ways)

    def _replace(self, database: Path, backup: Backup | None) -> None:
        desk = self.desk
        is_open = desk.store is not None and desk.store.path == database
        # The day's work is in no backup, whether or not it was saved to the damaged file.
        has_work = is_open and desk.saver is not None and (desk.history.count() or not desk.saver.is_saved)
        work = desk.work() if has_work else None
        if is_open:
            self.watch.stop()

        def replace(task: Task) -> Path | None:
            if work:
                work.save_as(backups.next_backup(database, Occasion.SALVAGED).path, task.tick)
            if restoring.is_sound(database, task.tick):  # all who share it are asked, and one may have answered
                return None
            return restoring.replace_damaged(database, backup, task.tick)

        def reopen(aside: Path | None) -> None:
            news = tr("The database has been mended meanwhile, and is left as it is.")
            if aside:
                news = tr("The damaged file is kept as {file}.", file=aside.name)
            if work:
                news += " " + tr("What was on screen is now a backup.")
            desk.open(database, lambda: desk.told.emit(news), abandoning=is_open)

        desk.run(tr("Replacing the database"), replace, reopen)

    def _take_theirs(self) -> None:
        desk, work = self.desk, self.desk.work()
        desk.run(
            tr("Setting your changes aside"),
            lambda task: work.save_as(backups.next_backup(work.database, Occasion.UNSAVED).path, task.tick),
            lambda is_whole: desk.open(work.database, abandoning=True),
        )

    def _overwrite(self) -> None:
        desk, database = self.desk, self.desk.work().database

        def write(backup: Backup) -> None:
            assert desk.saver is not None
            desk.saver.is_overwriting = True
            desk.open(database)

        title = tr("Setting their changes aside")
        desk.run(title, lambda task: backups.back_up(database, Occasion.OVERWRITE, task.tick), write)
