"""All that is SQLite's own: connections, pragmas, error codes, and checking and copying a database as a file."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from sqlalchemy import Connection, Engine, NullPool, create_engine

from domain.errors import UserError
from domain.messages import msg
from persistence.database.errors import GONE, NOT_OURS, REFERRED_TO, UNUSABLE, Conflict, Damaged
from persistence.files import LOCKS, Tick, no_tick, open_to_read

APPLICATION_ID = 0x54_4E_4B_52  # "TNKR" in the file's header marks it as ours
WAIT_SECONDS = 10  # for another program's transaction
_PAGES_AT_A_TIME = 512  # others may write in between
_PAGES_CHECKED_WHOLE = 8192
# Python's JSON has two words that SQLite's lacks.
_IS_WHOLE = "SELECT json_valid(replace(replace(document, 'NaN', 0), 'Infinity', 0)) FROM plan_documents WHERE plan = ?"
_LAST_PLAN = "SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = 'plans'"
_SIGNS_OF_DAMAGE = "no such table", "no such column", "not decode", "can't decode", "file format", "key mismatch"
_REMEDIES = {
    "BUSY": msg("Another program is using the database. Wait a moment, and try again."),
    "FULL": msg("The disk is full. Free some space, and try again."),
    "READONLY": msg(
        "The database or its folder is read-only. Ask for the right to change them, or work on a copy elsewhere."
    ),
    "CANTOPEN": msg("The database cannot be opened. Check its name, and that you may write to its folder."),
    "IOERR": msg("The disk is full, or the drive has stopped answering. Check it, and try again."),
}


class _FileConnection(sqlite3.Connection):
    def close(self) -> None:
        super().close()
        LOCKS.remove_holder(self)


def connect(path: Path) -> sqlite3.Connection:
    # The driver's own transactions would leave DDL and reads outside, so callers begin them themselves.
    # The journal stays SQLite's default, since WAL is unsafe on network shares.
    connection = sqlite3.connect(path, timeout=WAIT_SECONDS, isolation_level=None, factory=_FileConnection)
    LOCKS.add_holder(connection, path)
    return connection


def engine(creator: Callable[[], sqlite3.Connection]) -> Engine:
    return create_engine("sqlite://", creator=creator, poolclass=NullPool)


def begin(connection: Connection, writing: bool, foreign_keys: bool) -> None:
    connection.exec_driver_sql(f"PRAGMA foreign_keys = {int(foreign_keys)}")
    connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")


def count_write(connection: Connection) -> None:
    count = connection.exec_driver_sql("PRAGMA user_version").scalar_one()
    connection.exec_driver_sql(f"PRAGMA user_version = {count + 1}")


def last_plan_number(connection: Connection) -> int:
    return int(connection.exec_driver_sql(_LAST_PLAN).scalar_one())


def set_last_plan_number(connection: Connection, last: int) -> None:
    connection.exec_driver_sql("DELETE FROM sqlite_sequence WHERE name = 'plans'")
    connection.exec_driver_sql("INSERT INTO sqlite_sequence VALUES ('plans', ?)", (last,))


def application_id(connection: Connection) -> int:
    return int(connection.exec_driver_sql("PRAGMA application_id").scalar_one())


def mark_ours(connection: Connection) -> None:
    connection.exec_driver_sql(f"PRAGMA application_id = {APPLICATION_ID}")


def has_broken_references(connection: Connection) -> bool:
    return connection.exec_driver_sql("PRAGMA foreign_key_check").first() is not None


def user_error(error: BaseException, path: Path, was_ours: bool) -> UserError:
    """For an error of SQLite's, or one in decoding its message, which may quote the damage."""
    name = getattr(error, "sqlite_errorname", "").removeprefix("SQLITE_").partition("_")[0]
    if name in ("CORRUPT", "NOTADB") or any(sign in str(error) for sign in _SIGNS_OF_DAMAGE):
        return Damaged(path) if was_ours else UserError(NOT_OURS, path)
    if name == "CONSTRAINT":
        return Conflict(path, REFERRED_TO)
    return UserError(_REMEDIES.get(name, UNUSABLE.format(cause=str(error))), path)


def is_database(path: Path) -> bool:
    """By its name too, since damage can take the header."""
    return path.suffix.lower() == ".db" or _header(path).startswith(b"SQLite format 3\0")


def is_marked_ours(path: Path) -> bool:
    return _header(path)[68:72] == APPLICATION_ID.to_bytes(4)


@contextmanager
def _opened(path: Path) -> Iterator[sqlite3.Connection]:
    """One of ours that should exist."""
    if not path.is_file():
        raise UserError(GONE, path)
    try:
        with closing(connect(path)) as connection:
            yield connection
    except (sqlite3.Error, UnicodeDecodeError) as error:
        raise user_error(error, path, was_ours=True) from error


def revisions(path: Path) -> list[str]:
    with _opened(path) as connection:
        return [revision for (revision,) in connection.execute("SELECT version_num FROM alembic_version")]


def check(path: Path, tick: Tick = no_tick) -> None:
    """Reads it through, and raises Damaged if it is. A large one goes table by table, so that others can write."""
    with _opened(path) as connection:
        if connection.execute("PRAGMA application_id").fetchone() != (APPLICATION_ID,):
            raise Damaged(path)
        names = [name for (name,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        is_small = connection.execute("PRAGMA page_count").fetchone()[0] <= _PAGES_CHECKED_WHOLE
        parts = [""] if is_small else ['("{}")'.format(name.replace('"', '""')) for name in names]
        for done, part in enumerate(parts):
            tick(0.6 * done / len(parts))
            if connection.execute(f"PRAGMA integrity_check{part}").fetchall() != [("ok",)]:
                raise Damaged(path)
            if connection.execute(f"PRAGMA foreign_key_check{part}").fetchall():
                raise Damaged(path)
        if "plan_documents" in names:  # most of the file, and to the checks above any bytes will do
            numbers = connection.execute("SELECT id FROM plans").fetchall()
            for done, number in enumerate(numbers):
                tick(0.6 + 0.4 * done / len(numbers))
                if connection.execute(_IS_WHOLE, number).fetchall() != [(1,)]:
                    raise Damaged(path)


def copy(source: Path, target: Path, tick: Tick = no_tick) -> None:
    """One committed state of the source."""
    with _opened(source) as original, closing(connect(target)) as duplicate:
        _copy(original, duplicate, source, tick)


def overwrite(target: Path, source: Path, writes: int, tick: Tick = no_tick) -> None:
    """In one transaction, and only if the target's count of writes is still as given."""
    with _opened(source) as original, _opened(target) as duplicate:
        duplicate.execute("PRAGMA locking_mode = EXCLUSIVE")  # the lock then lasts until the copy ends
        duplicate.execute("BEGIN EXCLUSIVE")
        if duplicate.execute("PRAGMA user_version").fetchall() != [(writes,)]:
            raise Conflict(target, msg("the database"))
        duplicate.execute("COMMIT")
        _copy(original, duplicate, target, tick)


def move_journal(source: Path, target: Path) -> None:
    """Or it would be played back into the file that replaces the source."""
    with suppress(FileNotFoundError):
        Path(f"{source}-journal").rename(f"{target}-journal")


def carry_counters(source: Path, target: Path) -> int:
    """None may go back: a plan's number may be on a driver's sheet, and other programs must see what has changed.

    Returns the source's count of writes.
    """
    with _opened(source) as old:
        (writes,), (last,) = old.execute("PRAGMA user_version").fetchone(), old.execute(_LAST_PLAN).fetchone()
        versions = dict(old.execute("SELECT id, version FROM plans").fetchall())
    with _opened(target) as new:
        new.execute("BEGIN")
        for number, version in new.execute("SELECT id, version FROM plans").fetchall():
            if version != versions.get(number):
                unused = 1 + max(version, versions.get(number, writes))
                new.execute("UPDATE plans SET version = ? WHERE id = ?", [unused, number])
        last = max(last, *new.execute(_LAST_PLAN).fetchone())
        new.execute("DELETE FROM sqlite_sequence WHERE name = 'plans'")
        new.execute("INSERT INTO sqlite_sequence VALUES ('plans', ?)", [last])
        new.execute(f"PRAGMA user_version = {writes + 1}")
        new.execute("COMMIT")
    return int(writes)


def _copy(original: sqlite3.Connection, duplicate: sqlite3.Connection, shared: Path, tick: Tick) -> None:
    def progress(status: int, left: int, pages: int) -> None:
        if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):  # the driver would try for ever
            raise UserError(_REMEDIES["BUSY"], shared)
        if left:
            tick(1 - left / pages)

    original.backup(duplicate, pages=_PAGES_AT_A_TIME, progress=progress)


def _header(path: Path) -> bytes:
    try:
        with open_to_read(path) as file:
            return file.read(100)
    except OSError:
        return b""
