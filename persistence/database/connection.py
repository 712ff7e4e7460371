"""Opens a database, brings it up to today's schema, and gives transactions on it. A server's is in `server`."""

import getpass
import os
import re
import shutil
import tempfile
import threading
import weakref
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path
from typing import Any

import platformdirs
from sqlalchemy import Connection, Table, insert, inspect, text
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

from domain.errors import UserError, system_cause
from domain.messages import msg
from persistence.database import backups, migrations, sqlite
from persistence.database.errors import GONE, NEWER, NOT_OURS, OTHER_VERSION, Damaged, InvalidStoredValue, not_text
from persistence.database.location import Location
from persistence.database.server.database import ServerDatabase
from persistence.database.sqlite import connect
from persistence.files import Tick

POLL_SECONDS = 0.5
_A_BACKUP = msg("This is a backup, which is never changed. Restore it from its own database, or choose Save as.")
_NOT_UPGRADED = msg("The database could not be upgraded, and is unchanged. Keep a copy of it.")


def data_folder() -> Path:
    return platformdirs.user_data_path("TankRoute", appauthor=False)


class FileDatabase:
    """Holds no file open between transactions, so any thread may use it."""

    is_read_only = False  # a file's rights come and go with its share, so only a write tells

    def __init__(self, path: Path, is_backed_up: bool = True) -> None:
        self._closed = threading.Event()
        self.path, self._is_backed_up = path, is_backed_up
        self._engine = sqlite.engine(lambda: connect(path))
        self._upgraded_copy: FileDatabase | None = None  # to read from, while the file cannot be upgraded
        self._is_open = self._is_checked = self._is_damaged = False
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            is_blank = path.is_file() and not path.stat().st_size
        except OSError as error:
            cause = msg("Its folder cannot be used ({cause}). Choose another.", cause=system_cause(error))
            raise UserError(cause, path) from error
        if is_blank and backups.backups_of(path):
            raise Damaged(path)
        with self._transaction(writing=False) as connection:
            revision = self._revision(connection)
        self._is_open = True
        if revision not in (None, *migrations.REVISIONS):
            raise UserError(NEWER, path)
        if revision != migrations.HEAD:
            self._migrate_file_or_copy(is_new=revision is None)

    @property
    def user(self) -> str:
        try:
            return getpass.getuser().encode(errors="replace").decode()
        except (OSError, KeyError, ImportError):  # an account with no name
            return ""

    def wait_for_change(self, seconds: float) -> None:
        self._closed.wait(min(seconds, POLL_SECONDS))

    def close(self) -> None:
        self._closed.set()

    def check(self, tick: Tick) -> None:
        """Once."""
        try:
            if not self._is_checked:
                sqlite.check(self.path, tick)
                self._is_checked = True
        except Damaged:
            raise self.mark_damaged() from None

    def mark_damaged(self) -> Damaged:
        """Stops all further writing. Returns the error to raise."""
        self._is_damaged = True
        return Damaged(self.path)

    @contextmanager
    def session(self, writing: bool = True) -> Iterator[Session]:
        """One transaction, committed unless the block raises. Those that write run one at a time."""
        if self._upgraded_copy and writing:
            self._migrate(is_new=False)
            self._upgraded_copy = None
        with (self._upgraded_copy or self)._transaction(writing) as connection, Session(connection) as session:
            if self._revision(connection) != migrations.HEAD:
                raise UserError(OTHER_VERSION, self.path)
            try:
                yield session
            except InvalidStoredValue as error:
                raise self.mark_damaged() from error
            session.flush()

    def filling(self) -> AbstractContextManager[Connection]:
        """Of a new file."""
        return self._transaction()

    def add_rows(self, connection: Connection, table: Table, rows: Iterable[Sequence[Any]]) -> None:
        names = table.columns.keys()
        connection.execute(insert(table), [dict(zip(names, row, strict=True)) for row in rows])

    def last_plan_number(self, connection: Connection) -> int:
        """That was ever given."""
        return sqlite.last_plan_number(connection)

    def finish_filling(self, connection: Connection, last_plan: int) -> None:
        sqlite.set_last_plan_number(connection, last_plan)

    @contextmanager
    def _transaction(self, writing: bool = True, foreign_keys: bool = True) -> Iterator[Connection]:
        if writing:
            self._check_writable()
        try:
            if self._is_open and not self.path.exists():  # connecting would make an empty one
                raise UserError(GONE, self.path)
            with self._engine.connect() as connection:
                sqlite.begin(connection, writing, foreign_keys)
                yield connection
                if writing:
                    sqlite.count_write(connection)  # by which a restore knows that no one has written meanwhile
                    connection.commit()
        except (DBAPIError, UnicodeDecodeError) as error:
            is_ours = self._is_open or sqlite.is_marked_ours(self.path) or bool(backups.backups_of(self.path))
            explained = sqlite.user_error(getattr(error, "orig", error), self.path, is_ours)
            raise self.mark_damaged() if isinstance(explained, Damaged) else explained from error
        except UnicodeEncodeError as error:
            raise not_text(error, self.path) from error
        except OSError as error:
            raise UserError(GONE, self.path) from error

    def _check_writable(self) -> None:
        if self._is_damaged:
            raise Damaged(self.path)
        if backups.as_backup(self.path):
            raise UserError(_A_BACKUP, self.path)

    def _revision(self, connection: Connection) -> str | None:
        """None for a new database."""
        if (owner := sqlite.application_id(connection)) != sqlite.APPLICATION_ID:
            if self._is_open or (self.path.stat().st_size and backups.backups_of(self.path)):
                raise self.mark_damaged()
            if owner or inspect(connection).get_table_names():
                raise UserError(NOT_OURS, self.path)
            return None
        revision = connection.scalar(text("SELECT version_num FROM alembic_version"))
        if not (isinstance(revision, str) and re.fullmatch(r"[\w.-]+", revision, re.ASCII)):
            raise self.mark_damaged()
        return revision

    def _migrate_file_or_copy(self, is_new: bool) -> None:
        try:
            self._migrate(is_new)
        except UserError as error:
            if is_new or isinstance(error, Damaged) or not self._is_backed_up:
                raise
            scratch = Path(tempfile.mkdtemp(), self.path.name)
            weakref.finalize(self, shutil.rmtree, scratch.parent, ignore_errors=True)
            sqlite.copy(self.path, scratch)
            self._upgraded_copy = FileDatabase(scratch, is_backed_up=False)

    def _migrate(self, is_new: bool) -> None:
        self._check_writable()
        if self._is_backed_up and not is_new:
            backups.back_up(self.path, backups.Occasion.UPGRADE)
        # With foreign keys on, rebuilding a table would silently delete the rows that refer to it.
        with self._transaction(foreign_keys=False) as connection:
            sqlite.mark_ours(connection)
            migrations.upgrade(connection)
            if sqlite.has_broken_references(connection):
                raise UserError(_NOT_UPGRADED, self.path)


Database = FileDatabase | ServerDatabase


def open_database(location: Location, is_backed_up: bool = True) -> Database:
    """Creates or upgrades it if need be."""
    return FileDatabase(location, is_backed_up) if isinstance(location, Path) else ServerDatabase(location)


@contextmanager
def unchanged(location: Location, copied: bool = False) -> Iterator[Database]:
    """To read. Opening would fill an empty file and upgrade an older one, so that is done to a copy.

    `copied` is for one long transaction, which on the file itself would keep all writers waiting.
    """
    if not isinstance(location, Path):
        with closing(ServerDatabase(location, migrating=False)) as database:
            database.require_todays_format()
            yield database
        return
    if not os.path.isfile(location):  # noqa: PTH113 - it never raises
        raise UserError(msg("There is no such database. Check its name."), location)
    if not sqlite.is_marked_ours(location):
        raise Damaged(location) if backups.backups_of(location) else UserError(NOT_OURS, location)
    if not copied and sqlite.revisions(location) == [migrations.HEAD]:
        yield FileDatabase(location, is_backed_up=False)
        return
    with tempfile.TemporaryDirectory() as folder:
        sqlite.copy(location, copy := Path(folder, "copy.db"))
        try:
            yield FileDatabase(copy, is_backed_up=False)
        except UserError as error:
            if error.faults[0].file != str(copy):
                raise
            raise UserError(error.faults[0].message, location) from error
