"""Servers' passwords in the system's keyring. Each call may wait for the user to unlock it."""

from contextlib import suppress
from dataclasses import replace

from domain.errors import UserError
from domain.messages import msg
from persistence.database.location import ServerAddress

SERVICE = "TankRoute"
_NOT_KEPT = msg(
    "The password cannot be remembered, since this computer's keyring is missing or locked. Type it each time, or put "
    "it in PostgreSQL's password file."
)

# A keyring's backends raise whatever their system does, so every exception is caught.


def remember(address: ServerAddress, password: str) -> None:
    try:
        import keyring

        keyring.set_password(SERVICE, _account(address), password)
    except Exception:
        raise UserError(_NOT_KEPT, address) from None


def recall(address: ServerAddress) -> str:
    """Blank if there is none."""
    with suppress(Exception):
        import keyring

        return keyring.get_password(SERVICE, _account(address)) or ""
    return ""


def forget(address: ServerAddress) -> None:
    with suppress(Exception):
        import keyring

        keyring.delete_password(SERVICE, _account(address))


def _account(address: ServerAddress) -> str:
    """With all that chooses the server, so that no other is ever sent the password."""
    options = tuple(pair for pair in address.options if pair[0] in ("hostaddr", "service"))
    return str(replace(address, port=address.port or 5432, database="", options=options))
