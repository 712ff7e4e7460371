"""What can be wrong with a database, in the dispatcher's words."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from domain.errors import UserError
from domain.messages import Message, msg, sentences
from persistence.database.location import Location, ServerAddress
from persistence.merging.clash import Clash

REFERRED_TO = msg("rows that these changes refer to")  # of a `Conflict` that only a constraint has found
UNUSABLE = msg("The database cannot be used ({cause}). Nothing was changed.")
NOT_OURS = msg("This is not a TankRoute database. Choose another file.")
GONE = msg("The database is not there. If it is on a network share or a removable drive, connect that, and try again.")
NEWER = msg("A newer TankRoute made this database. Install the newer version to open it.")
READ_ONLY = msg("You may only read this database. Ask whoever looks after the server for the right to change it.")
OTHER_VERSION = msg("Another version of TankRoute has upgraded or replaced this database. Open it again.")

T = TypeVar("T")


class Damaged(UserError):
    def __init__(self, path: Location) -> None:
        text = msg("The database is damaged, and has been left as it is. Open it in the window to restore a backup.")
        if isinstance(path, ServerAddress):
            text = msg("The database has a value that TankRoute cannot have written. Have its backup restored.")
        super().__init__(text, path)
        self.path = path


class Conflict(UserError):
    """Another program has changed the same things since we read them."""

    def __init__(self, path: Location, what: Message, clashes: Sequence[Clash] = ()) -> None:
        """There are no `clashes` where only the database's own constraints have found it."""
        text = msg("Someone else has changed {what} meanwhile, so nothing was stored. Look at that, and try again.")
        if (reasons := [clash.reason for clash in clashes if clash.reason]) and len(reasons) == len(clashes):
            text = msg("Nothing was stored, because of {what}.")
        super().__init__(sentences(text.format(what=what), *reasons[:5]), path)
        self.what, self.clashes = what, tuple(clashes)


class Offline(UserError):
    """The server or the network is away. A commit may or may not have been stored: repeat it with the same token."""

    def __init__(self, address: Location, cause: Message | None = None) -> None:
        text = msg("The server does not answer. Check the network, the server's name and port, and that it is running.")
        super().__init__(cause or text, address)


class PasswordNeeded(UserError):
    """The server wants a password, or has refused the one that it got."""

    def __init__(self, address: ServerAddress, was_refused: bool = False) -> None:
        text = msg("The server wants a password. Give it in the Connect dialog, a password file or PGPASSWORD.")
        if was_refused:
            text = msg("The server has refused this user or password. Check both.")
        super().__init__(text, address)
        self.address, self.was_refused = address, was_refused


class InvalidStoredValue(Exception):
    """A value that we cannot have written. The transaction reports it as `Damaged`."""


def not_text(error: UnicodeEncodeError, location: Location) -> UserError:
    """For half of a surrogate pair, as from a file's name in another code page."""
    text = msg("“{text}” has a broken character, shown as ?, and cannot be stored. Retype or rename it.")
    return UserError(text.format(text=error.object.encode(errors="replace").decode()), location)


def parsed(parse: Callable[[Any], T], stored: object) -> T:
    """`parse` must be a library's function, so that its failure can only be the stored value's fault."""
    try:
        return parse(stored)
    except (TypeError, ValueError) as error:
        raise InvalidStoredValue(stored) from error
