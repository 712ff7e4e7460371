"""A database as a whole file: recognising, checking and copying it."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from domain.errors import UserError
from persistence.database.errors import GONE, Conflict, Damaged, explained
from persistence.files import Tick, no_tick

APPLICATION_ID = 0x54_4E_4B_52  # "TNKR" in the file's header marks it as ours
WAIT_SECONDS = 10  # for another program's transaction
_PAGES_AT_A_TIME = 512  # others may write in between
_PAGES_CHECKED_WHOLE = 8192
# Python's JSON has two words that SQLite's lacks.
_IS_WHOLE = "SELECT json_valid(replace(replace(document, 'NaN', 0), 'Infinity', 0)) FROM plan_documents WHERE plan = ?"


def connect(path: Path) -> sqlite3.Connection:
    # The driver's own transactions would leave DDL and reads outside, so callers begin them themselves.
    # The journal stays SQLite's default, since WAL is unsafe on network shares.
    return sqlite3.connect(path, timeout=WAIT_SECONDS, isolation_level=None)


def is_database(path: Path) -> bool:
    """By its name too, since damage can take the header."""
    return path.suffix.lower() == ".db" or _header(path).startswith(b"SQLite format 3\0")


def is_marked_ours(path: Path) -> bool:
    return _header(path)[68:72] == APPLICATION_ID.to_bytes(4)


@contextmanager
def opened(path: Path) -> Iterator[sqlite3.Connection]:
    """One of ours that should exist."""
    if not path.is_file():
        raise UserError(GONE, path)
    try:
        with closing(connect(path)) as connection:
            yield connection
    except (sqlite3.Error, UnicodeDecodeError) as error:
        raise explained(error, path, was_ours=True) from error


def check(path: Path, tick: Tick = no_tick) -> None:
    """Reads it through, and raises Damaged if it is. A large one goes table by table, so that others can write."""
    with opened(path) as connection:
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
    with opened(source) as original, closing(connect(target)) as duplicate:
        _copy(original, duplicate, source, tick)


def overwrite(target: Path, source: Path, writes: int, tick: Tick = no_tick) -> None:
    """In one transaction, and only if the target's count of writes is still as given."""
    with opened(source) as original, opened(target) as duplicate:
        duplicate.execute("PRAGMA locking_mode = EXCLUSIVE")  # the lock then lasts from the look to the copy's end
        duplicate.execute("BEGIN EXCLUSIVE")
        if duplicate.execute("PRAGMA user_version").fetchall() != [(writes,)]:
            raise Conflict(target, "the database")
        duplicate.execute("COMMIT")
        _copy(original, duplicate, target, tick)


def _copy(original: sqlite3.Connection, duplicate: sqlite3.Connection, shared: Path, tick: Tick) -> None:
    def progress(status: int, left: int, pages: int) -> None:
        if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):  # the driver would try for ever
            raise UserError("Another program is using the database. Wait a moment, and try again.", shared)
        if left:
            tick(1 - left / pages)

    original.backup(duplicate, pages=_PAGES_AT_A_TIME, progress=progress)


def _header(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(100)
    except OSError:
        return b""
