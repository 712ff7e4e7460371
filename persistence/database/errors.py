"""What can be wrong with a database, in the dispatcher's words."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from domain.errors import UserError
from domain.messages import Message, msg

NOT_OURS = msg("This is not a TankRoute database. Choose another file.")
GONE = msg("The database is not there. If it is on a network share or a removable drive, connect that, and try again.")

T = TypeVar("T")


class Damaged(UserError):
    def __init__(self, path: Path) -> None:
        text = msg("The database is damaged, and has been left as it is. Open it in the window to restore a backup.")
        super().__init__(text, path)
        self.path = path


class Conflict(UserError):
    """Another program has changed the same things since we read them."""

    def __init__(self, path: Path, what: Message) -> None:
        text = msg("Someone else has changed {what} meanwhile, so nothing was stored. Look at that, and try again.")
        super().__init__(text.format(what=what), path)
        self.what = what


class InvalidStoredValue(Exception):
    """A value that we cannot have written. The transaction reports it as `Damaged`."""


def parsed(parse: Callable[[Any], T], stored: object) -> T:
    """`parse` must be a library's function, so that its failure can only be the stored value's fault."""
    try:
        return parse(stored)
    except (TypeError, ValueError) as error:
        raise InvalidStoredValue(stored) from error
