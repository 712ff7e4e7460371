"""Opens a database file, brings it up to today's schema, and gives transactions on it."""

import re
import shutil
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import platformdirs
from sqlalchemy import Connection, Engine, NullPool, create_engine, inspect
from sqlalchemy.exc import DBAPIError

from domain.errors import UserError
from persistence.database import backups
from persistence.database.errors import A_BACKUP, GONE, NOT_OURS, OTHER_VERSION, Clash, Conflict, Damaged, explained
from persistence.database.files import APPLICATION_ID, check, connect, copy, is_marked_ours
from persistence.database.schema import REVISION
from persistence.files import Tick

if TYPE_CHECKING:
    from alembic.config import Config


def data_folder() -> Path:
    return platformdirs.user_data_path("TankRoute", appauthor=False)


class Database:
    """Holds no file open between transactions, so any thread may use it."""

    def __init__(self, path: Path, is_backed_up: bool = True) -> None:
        self.path, self._is_backed_up = path, is_backed_up
        self._engine: Engine = create_engine("sqlite://", creator=lambda: connect(path), poolclass=NullPool)
        self._stand_in: Database | None = None  # an upgraded copy to read, while the file cannot be upgraded
        self._is_open = self._is_checked = self._is_damaged = False
        # Each write raises the file's user_version, which shows whether anyone else has written.
        self._writes = self._writes_begun = 0
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            is_blank = path.is_file() and not path.stat().st_size
        except OSError as error:
            raise UserError(f"Its folder cannot be used ({error.strerror}). Choose another.", path) from error
        if is_blank and backups.backups_of(path):
            raise Damaged(path)
        with self._transaction(writing=False) as connection:
            revision = self._revision(connection)
            self._writes = self._writes_begun = _writes(connection)
        self._is_open = True
        if revision != REVISION:
            self._migrate_or_stand_in(revision)

    def is_changed_elsewhere(self) -> bool:
        """Since it was opened."""
        least = self._writes  # no lock against our own writer, which may itself be waiting for this reader
        with self._transaction(writing=False) as connection:
            return not least <= _writes(connection) <= self._writes_begun

    def check(self, tick: Tick) -> None:
        """Once."""
        try:
            if not self._is_checked:
                check(self.path, tick)
                self._is_checked = True
        except Damaged:
            raise self.condemn() from None

    def condemn(self) -> Damaged:
        """However the damage was found, it is not written to again."""
        self._is_damaged = True
        return Damaged(self.path)

    @contextmanager
    def transaction(self, writing: bool = True) -> Iterator[Connection]:
        if self._stand_in and writing:
            self._migrate(is_new=False)
            self._stand_in = None
        with (self._stand_in or self)._transaction(writing) as connection:
            if self._revision(connection) != REVISION:
                raise UserError(OTHER_VERSION, self.path)
            yield connection

    @contextmanager
    def _transaction(self, writing: bool = True, foreign_keys: bool = True) -> Iterator[Connection]:
        if writing:
            self._refuse_if_kept_as_it_is()
        try:
            if self._is_open and not self.path.exists():  # SQLite would make an empty one
                raise UserError(GONE, self.path)
            with self._engine.connect() as connection:
                connection.exec_driver_sql(f"PRAGMA foreign_keys = {int(foreign_keys)}")
                connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")
                yield connection
                if writing:
                    self._commit(connection)
        except (DBAPIError, UnicodeDecodeError) as error:
            is_ours = self._is_open or is_marked_ours(self.path) or bool(backups.backups_of(self.path))
            trouble = explained(getattr(error, "orig", error), self.path, is_ours)
            raise self.condemn() if isinstance(trouble, Damaged) else trouble from error
        except Clash as clash:
            raise Conflict(self.path, str(clash)) from None
        except OSError as error:
            raise UserError(GONE, self.path) from error

    def _refuse_if_kept_as_it_is(self) -> None:
        if self._is_damaged:
            raise Damaged(self.path)
        if backups.as_backup(self.path):
            raise UserError(A_BACKUP, self.path)

    def _commit(self, connection: Connection) -> None:
        connection.exec_driver_sql(f"PRAGMA user_version = {_writes(connection) + 1}")
        self._writes_begun += 1
        try:
            connection.commit()
        except BaseException:
            self._writes_begun -= 1
            raise
        self._writes += 1

    def _revision(self, connection: Connection) -> str | None:
        mark = connection.exec_driver_sql("PRAGMA application_id").scalar()
        if mark != APPLICATION_ID:
            if self._is_open or (self.path.stat().st_size and backups.backups_of(self.path)):
                raise self.condemn()
            if mark or inspect(connection).get_table_names():
                raise UserError(NOT_OURS, self.path)
            return None
        revision = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
        if not (isinstance(revision, str) and re.fullmatch(r"[\w.-]+", revision, re.ASCII)):
            raise self.condemn()
        return str(revision)

    def _migrate_or_stand_in(self, revision: str | None) -> None:
        from alembic.script import ScriptDirectory  # slow to import, and seldom needed

        known = {script.revision for script in ScriptDirectory.from_config(alembic_config()).walk_revisions()}
        if revision is not None and revision not in known:
            raise UserError("A newer TankRoute made this database. Install the newer version to open it.", self.path)
        try:
            self._migrate(is_new=revision is None)
        except UserError as error:
            if revision is None or isinstance(error, Damaged) or not self._is_backed_up:
                raise
            scratch = Path(tempfile.mkdtemp(), self.path.name)
            weakref.finalize(self, shutil.rmtree, scratch.parent, ignore_errors=True)
            copy(self.path, scratch)
            self._stand_in = Database(scratch, is_backed_up=False)

    def _migrate(self, is_new: bool) -> None:
        from alembic import command

        self._refuse_if_kept_as_it_is()
        config = alembic_config()
        if self._is_backed_up and not is_new:
            backups.back_up(self.path, backups.Occasion.UPGRADE)
        # With foreign keys on, rebuilding a table would silently delete the rows that refer to it.
        with self._transaction(foreign_keys=False) as connection:
            connection.exec_driver_sql(f"PRAGMA application_id = {APPLICATION_ID}")
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
            if connection.exec_driver_sql("PRAGMA foreign_key_check").first():
                raise UserError("The database could not be upgraded, and is unchanged. Keep a copy of it.", self.path)


def _writes(connection: Connection) -> int:
    return int(connection.exec_driver_sql("PRAGMA user_version").scalar_one())


def alembic_config() -> "Config":
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
    return config
