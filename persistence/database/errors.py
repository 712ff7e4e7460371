"""What can be wrong with a database, in the dispatcher's words."""

from pathlib import Path

from domain.errors import Fault, UserError

NOT_OURS = "This is not a TankRoute database. Choose another file."
GONE = "The database is not there. If it is on a network share or a removable drive, connect that, and try again."
A_BACKUP = "This is a backup, which is never changed. Restore it from its own database, or choose Save as."
OTHER_VERSION = "Another version of TankRoute has upgraded or replaced this database. Open it again."
_READ_ONLY = "The database or its folder is read-only. Ask for the right to change them, or work on a copy elsewhere."
_REMEDIES = {
    "SQLITE_NOTADB": NOT_OURS,
    "SQLITE_BUSY": "Another program is using the database. Wait a moment, and try again.",
    "SQLITE_FULL": "The disk is full. Free some space, and try again.",
    "SQLITE_READONLY": _READ_ONLY,
    "SQLITE_CANTOPEN": "The database cannot be opened. Check its name, and that you may write to its folder.",
    "SQLITE_IOERR": "The disk is full, or the drive has stopped answering. Check it, and try again.",
}
_SIGNS_OF_DAMAGE = "no such table", "no such column", "not decode", "can't decode", "file format", "key mismatch"


class Damaged(UserError):
    def __init__(self, path: Path) -> None:
        text = "The database is damaged, and has been left as it is. Open it in the window to restore a backup."
        super().__init__([Fault(text, str(path))])
        self.path = path


class Conflict(UserError):
    """Another program has changed the same things since we read them."""

    def __init__(self, path: Path, what: str) -> None:
        text = f"Someone else has changed {what} meanwhile, so nothing was stored. Look at that, and try again."
        super().__init__([Fault(text, str(path))])
        self.what = what


class Clash(Exception):
    """A Conflict, raised where the file's name is not known."""


def explained(error: BaseException, path: Path, was_ours: bool) -> UserError:
    """For an error of SQLite's, or one in decoding its message, which may quote the damage."""
    name = "_".join(getattr(error, "sqlite_errorname", "").split("_")[:2])
    is_damaged = name in ("SQLITE_CORRUPT", "SQLITE_NOTADB") or any(sign in str(error) for sign in _SIGNS_OF_DAMAGE)
    if is_damaged:
        return Damaged(path) if was_ours else UserError(NOT_OURS, path)
    if name == "SQLITE_CONSTRAINT":
        return Conflict(path, "rows that these changes refer to")
    return UserError(_REMEDIES.get(name, f"The database cannot be used ({error}). Nothing was changed."), path)
