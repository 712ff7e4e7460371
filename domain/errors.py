"""Errors that the user can put right. Any other exception is a fault of the program's."""

from collections.abc import Iterable
from dataclasses import dataclass

from domain.messages import Message, msg, verbatim

_SYSTEM_CAUSES = {
    cause.template: cause
    for cause in (
        *(msg("No such file or directory"), msg("Permission denied"), msg("No space left on device")),
        *(msg("Is a directory"), msg("Not a directory"), msg("File exists"), msg("Read-only file system")),
    )
}


def system_cause(error: OSError) -> Message:
    """What the system says, which is translated if it is one of the usual causes."""
    return _SYSTEM_CAUSES.get(str(error.strerror)) or verbatim(str(error.strerror))


@dataclass(frozen=True)
class Fault:
    """What is wrong, and where. The message gives the cause and the remedy."""

    message: Message
    file: str = ""
    sheet: str = ""
    row: int | None = None

    def __str__(self) -> str:
        where = (
            self.file,
            self.sheet and msg("sheet {sheet}", sheet=self.sheet),
            self.row and msg("row {row}", row=self.row),
        )
        prefix = ", ".join(map(str, filter(None, where)))
        return f"{prefix}: {self.message}" if prefix else str(self.message)


class UserError(Exception):
    """The job cannot be done as asked. Nothing has been changed."""

    def __init__(self, cause: Message | Iterable[Fault], file: object = "") -> None:
        self.faults = (Fault(cause, str(file)),) if isinstance(cause, Message) else tuple(cause)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class NotAllowed(UserError):
    """An edit of a plan that cannot be made."""
