"""Opens a database file, and brings it up to today's schema."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import platformdirs
from sqlalchemy import Connection, Engine, NullPool, create_engine, inspect
from sqlalchemy.exc import DBAPIError

from persistence.database.schema import REVISION
from persistence.faults import refusal

if TYPE_CHECKING:
    from alembic.config import Config

APPLICATION_ID = 0x54_4E_4B_52  # "TNKR" in the file's header marks it as ours
_REMEDIES = {
    "SQLITE_NOTADB": "This is not a TankRoute database. Choose another file.",
    "SQLITE_CORRUPT": "The database is damaged. Use a copy of it, or import your workbook into a new one.",
    "SQLITE_BUSY": "Another program is using the database. Wait a moment, and try again.",
    "SQLITE_FULL": "The disk is full, so nothing was stored. Free some space, and try again.",
    "SQLITE_READONLY": "The database is read-only, so nothing was stored. Copy it to a folder of your own.",
    "SQLITE_CANTOPEN": "The database cannot be opened. Check its name, and that you may write to its folder.",
    "SQLITE_CONSTRAINT": "Another program has changed the database, so nothing was stored. Try again.",
}


def data_folder() -> Path:
    return platformdirs.user_data_path("TankRoute", appauthor=False)


def is_database(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(16) == b"SQLite format 3\0"
    except OSError:
        return False


class Database:
    """Holds no file open between transactions, so any thread may use it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        # The driver's own transactions would leave DDL and reads outside, so `transaction` begins them itself.
        # The journal stays SQLite's default, since WAL is unsafe on network shares.
        self._engine: Engine = create_engine(
            "sqlite://",
            creator=lambda: sqlite3.connect(path, timeout=10, isolation_level=None),
            poolclass=NullPool,
        )
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise refusal(f"Its folder cannot be made ({error.strerror}). Choose another.", path) from error
        with self.transaction(writing=False) as connection:
            revision = self._revision(connection)
        if revision != REVISION:
            self._migrate(revision)

    @contextmanager
    def transaction(self, writing: bool = True, foreign_keys: bool = True) -> Iterator[Connection]:
        try:
            with self._engine.connect() as connection:
                connection.exec_driver_sql(f"PRAGMA foreign_keys = {int(foreign_keys)}")
                connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")
                yield connection
                connection.commit()
        except DBAPIError as error:
            name = "_".join(getattr(error.orig, "sqlite_errorname", "").split("_")[:2])
            text = _REMEDIES.get(name, f"The database cannot be used ({error.orig}). Nothing was changed.")
            raise refusal(text, self.path) from error

    def _revision(self, connection: Connection) -> str | None:
        if not inspect(connection).get_table_names():
            return None
        if connection.exec_driver_sql("PRAGMA application_id").scalar() != APPLICATION_ID:
            raise refusal(_REMEDIES["SQLITE_NOTADB"], self.path)
        return str(connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar())

    def _migrate(self, revision: str | None) -> None:
        from alembic import command  # slow to import, and seldom needed
        from alembic.script import ScriptDirectory

        config = alembic_config()
        known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
        if revision is not None and revision not in known:
            raise refusal("A newer TankRoute made this database. Install the newer version to open it.", self.path)
        # With foreign keys on, rebuilding a table would silently delete the rows that refer to it.
        with self.transaction(foreign_keys=False) as connection:
            connection.exec_driver_sql(f"PRAGMA application_id = {APPLICATION_ID}")
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
            if connection.exec_driver_sql("PRAGMA foreign_key_check").first():
                raise refusal("The database could not be upgraded, and is unchanged. Keep a copy of it.", self.path)


def alembic_config() -> "Config":
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
    return config
