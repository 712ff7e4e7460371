"""Copies of a database, kept in a folder beside it. Each is a database that opens like any other."""

import datetime as dt
import re
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from domain.errors import UserError, system_cause
from domain.messages import msg
from persistence.database import sqlite
from persistence.database.errors import Damaged
from persistence.files import Tick, no_tick, part_of, replacing

DAYS_KEPT, WEEKS_KEPT, OTHERS_KEPT = 7, 4, 3
MOMENT = "%Y-%m-%d %H.%M.%S"
_UNWRITABLE = msg(
    "The backup ({occasion}) cannot be made: {cause}. Check that this folder can be written to, and has room."
)


class Occasion(StrEnum):
    """As written in a backup's file name."""

    DAILY = "daily"
    UPGRADE = "before an upgrade"
    RESTORE = "before a restore"
    OVERWRITE = "before overwriting"
    UNSAVED = "with unsaved changes"
    SALVAGED = "salvaged from the screen"


@dataclass(frozen=True)
class Backup:
    path: Path
    made: dt.datetime
    occasion: Occasion


def folder_of(database: Path) -> Path:
    return database.with_name(f"{database.name} backups")


def as_backup(path: Path) -> Backup | None:
    """If it has a backup's name and place, so that rotation will delete it."""
    with suppress(ValueError):
        if path.parent.name.endswith(" backups") and (named := re.fullmatch(r"(\S+ \S+) (.+)\.db", path.name)):
            return Backup(path, dt.datetime.strptime(named[1], MOMENT), Occasion(named[2]))
    return None


def backups_of(database: Path) -> list[Backup]:
    """The newest first."""
    found = []
    with suppress(OSError):
        found = list(filter(None, map(as_backup, folder_of(database).iterdir())))
    return sorted(found, key=lambda backup: backup.made, reverse=True)


def is_due(database: Path) -> bool:
    if as_backup(database):
        return False
    return all(b.occasion is not Occasion.DAILY or b.made.date() != now().date() for b in backups_of(database))


def next_backup(database: Path, occasion: Occasion) -> Backup:
    """One that is yet to be written."""
    made, taken = now(), {backup.made for backup in backups_of(database)}
    while made in taken:
        made += dt.timedelta(seconds=1)
    return Backup(folder_of(database) / f"{made:{MOMENT}} {occasion}.db", made, occasion)


def back_up(database: Path, occasion: Occasion, tick: Tick = no_tick) -> Backup:
    """Raises Damaged rather than let a damaged copy push a sound one out."""
    backup = next_backup(database, occasion)
    try:
        with replacing(backup.path) as scratch:
            sqlite.copy(database, scratch, part_of(tick, 0, 0.7))
            sqlite.check(scratch, part_of(tick, 0.7, 1))
    except Damaged:
        raise Damaged(database) from None
    except UserError as error:
        text = msg("The backup ({occasion}) cannot be made. {cause}", cause=error.faults[0].message)
        if isinstance(error.__cause__, OSError):
            text = _UNWRITABLE.format(cause=system_cause(error.__cause__))
        raise UserError(text.format(occasion=occasion), folder_of(database)) from error
    for path in _surplus(database, backup):
        with suppress(OSError):
            path.unlink()
    return backup


def now() -> dt.datetime:
    return dt.datetime.now().replace(microsecond=0)


def _surplus(database: Path, newest: Backup) -> Iterator[Path]:
    """By number and not by age, so that a holiday or a wrong clock costs no backups."""
    others = [each for each in backups_of(database) if each != newest]
    for occasion in Occasion:
        backups = [each for each in (newest, *others) if each.occasion is occasion]
        kept = backups[: DAYS_KEPT if occasion is Occasion.DAILY else OTHERS_KEPT]
        if occasion is Occasion.DAILY:
            first_of_week = {each.made.isocalendar()[:2]: each for each in backups[DAYS_KEPT:]}
            kept += list(first_of_week.values())[:WEEKS_KEPT]
        yield from (each.path for each in backups if each not in kept)
    with suppress(OSError):  # left by a program that was killed
        yield from (path for path in folder_of(database).glob(".*.tmp*") if time.time() - path.stat().st_mtime > 86400)
