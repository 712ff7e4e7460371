"""Puts a backup in a database's place. What was there before is always kept."""

import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from domain.errors import UserError
from persistence.database import backups, files
from persistence.database.backups import Backup, Occasion
from persistence.database.connection import Database
from persistence.database.errors import Damaged
from persistence.database.store import Store
from persistence.files import Tick, no_tick, replacing


def restore(database: Path, backup: Backup, tick: Tick = no_tick) -> None:
    """In one transaction, so that it is safe while others have the database open."""
    with _ready_copy(backup, database, lambda share: tick(0.4 * share)) as ready:
        writes = _carry_counters(database, ready)
        backups.back_up(database, Occasion.RESTORE, lambda share: tick(0.4 + 0.3 * share))
        files.overwrite(database, ready, writes, lambda share: tick(0.7 + 0.3 * share))


def replace_damaged(database: Path, backup: Backup | None, tick: Tick = no_tick) -> Path:
    """With no backup, by an empty database. Returns where the damaged file now is, byte for byte as it was."""
    aside = database.with_name(f"{database.stem} damaged {backups.now():{backups.MOMENT}}{database.suffix}")
    with _ready_copy(backup, database, tick) as ready, replacing(database) as scratch:
        with suppress(UserError):
            _carry_counters(database, ready)
        shutil.copyfile(ready, scratch)
        with suppress(OSError):  # so that those who share it may still write
            shutil.copymode(database, scratch)
        # A copy, so that the database's name is never vacant: the next start would make an empty one.
        with replacing(aside) as duplicate:
            shutil.copyfile(database, duplicate)
        with suppress(FileNotFoundError):  # it would be played back into the sound file
            Path(f"{database}-journal").rename(f"{aside}-journal")
    return aside


def latest_sound(database: Path, tick: Tick = no_tick) -> Backup | None:
    for backup in backups.backups_of(database):
        if backup.occasion not in (Occasion.UNSAVED, Occasion.SALVAGED):
            with suppress(UserError):
                if is_sound(backup.path, tick, with_plans=False):  # one spoilt old plan must not rule them all out
                    return backup
    return None


def is_sound(database: Path, tick: Tick = no_tick, with_plans: bool = True) -> bool:
    """Whether all of it can be read, which is more than SQLite's own check shows."""
    try:
        files.check(database, lambda share: tick(0.3 * share))
        if not files.is_marked_ours(database):
            return False
        store = Store(database)
        store.load()
        entries = store.plans()
        for done, entry in enumerate(entries if with_plans else ()):
            tick(0.4 + 0.6 * done / len(entries))
            store.load_plan(entry.number)
    except Damaged:
        return False
    return True


def _check(backup: Backup, tick: Tick) -> None:
    files.check(backup.path, tick)
    if not files.is_marked_ours(backup.path):
        raise Damaged(backup.path)


@contextmanager
def _ready_copy(backup: Backup | None, database: Path, tick: Tick) -> Iterator[Path]:
    """Checked, and upgraded to today's format."""
    with tempfile.TemporaryDirectory() as folder:
        ready = Path(folder, database.name)
        ready.touch()
        if backup:
            try:
                _check(backup, lambda share: tick(share / 2))
            except Damaged:
                raise UserError("This backup is damaged. Choose an earlier one.", backup.path) from None
            files.copy(backup.path, ready, lambda share: tick(0.5 + share / 2))
        Database(ready, is_backed_up=False)
        yield ready


def _carry_counters(database: Path, ready: Path) -> int:
    """None may go back: a plan's number may be on a driver's sheet, and other programs must see what has changed.

    Returns the database's count of writes.
    """
    with files.opened(database) as old:
        (writes,), numbers = _one(old, "PRAGMA user_version"), _one(old, "SELECT max(seq) FROM sqlite_sequence")
        versions = dict(old.execute("SELECT id, version FROM plans").fetchall())
    with files.opened(ready) as new:
        new.execute("BEGIN")
        for number, version in new.execute("SELECT id, version FROM plans").fetchall():
            if version != versions.get(number):
                unused = 1 + max(version, versions.get(number, writes))
                new.execute("UPDATE plans SET version = ? WHERE id = ?", [unused, number])
        last = max(numbers[0] or 0, _one(new, "SELECT max(seq) FROM sqlite_sequence")[0] or 0)
        new.execute("DELETE FROM sqlite_sequence WHERE name = 'plans'")
        new.execute("INSERT INTO sqlite_sequence VALUES ('plans', ?)", [last])
        new.execute(f"PRAGMA user_version = {int(writes) + 1}")
        new.execute("COMMIT")
    return writes


def _one(connection: sqlite3.Connection, query: str) -> tuple[int]:
    return tuple(connection.execute(query).fetchone())
