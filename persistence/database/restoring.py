"""Puts a backup in a database's place. What was there before is always kept."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from domain.errors import UserError
from domain.messages import msg
from persistence.database import backups, sqlite
from persistence.database.backups import Backup, Occasion
from persistence.database.connection import FileDatabase
from persistence.database.errors import Damaged
from persistence.database.queries import write_log
from persistence.database.store import Store
from persistence.files import Tick, no_tick, open_to_read, part_of, replacing


def restore(database: Path, backup: Backup, tick: Tick = no_tick) -> None:
    """In one transaction, so that it is safe while others have the database open."""
    with _upgraded_copy(backup, database, part_of(tick, 0, 0.4)) as ready:
        writes = sqlite.carry_counters(database, ready)
        backups.back_up(database, Occasion.RESTORE, part_of(tick, 0.4, 0.7))
        sqlite.overwrite(database, ready, writes, part_of(tick, 0.7, 1))


def replace_damaged(database: Path, backup: Backup | None, tick: Tick = no_tick) -> Path:
    """With no backup, by an empty database. Returns where the damaged file now is, byte for byte as it was."""
    aside = database.with_name(f"{database.stem} damaged {backups.now():{backups.MOMENT}}{database.suffix}")
    with _upgraded_copy(backup, database, tick) as ready, replacing(database) as scratch:
        with suppress(UserError):
            sqlite.carry_counters(database, ready)
        shutil.copyfile(ready, scratch)
        with suppress(OSError):  # so that those who share it may still write
            shutil.copymode(database, scratch)
        # A copy, so that the database's name is never vacant: the next start would make an empty one.
        with replacing(aside) as duplicate, open_to_read(database) as damaged, duplicate.open("wb") as kept:
            shutil.copyfileobj(damaged, kept)
        sqlite.move_journal(database, aside)
    return aside


def latest_sound(database: Path, tick: Tick = no_tick) -> Backup | None:
    for backup in backups.backups_of(database):
        if backup.occasion not in (Occasion.UNSAVED, Occasion.SALVAGED):
            with suppress(UserError):
                if is_sound(backup.path, tick, with_plans=False):  # one spoilt old plan must not rule them all out
                    return backup
    return None


def is_sound(database: Path, tick: Tick = no_tick, with_plans: bool = True) -> bool:
    """Whether all of it can be read, which is more than a check of the file shows."""
    try:
        sqlite.check(database, part_of(tick, 0, 0.3))
        store = Store(database)
        store.load()
        entries = store.plans()
        for done, entry in enumerate(entries if with_plans else ()):
            tick(0.4 + 0.6 * done / len(entries))
            store.load_plan(entry.number)
    except Damaged:
        return False
    return True


@contextmanager
def _upgraded_copy(backup: Backup | None, database: Path, tick: Tick) -> Iterator[Path]:
    """Checked, and upgraded to today's format."""
    with tempfile.TemporaryDirectory() as folder:
        ready = Path(folder, database.name)
        ready.touch()
        if backup:
            try:
                sqlite.check(backup.path, part_of(tick, 0, 0.5))
            except Damaged:
                raise UserError(msg("This backup is damaged. Choose an earlier one."), backup.path) from None
            sqlite.copy(backup.path, ready, part_of(tick, 0.5, 1))
        upgraded = FileDatabase(ready, is_backed_up=False)
        with upgraded.session() as session:
            write_log.start(session, upgraded.user)
        yield ready
