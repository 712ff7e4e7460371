"""What is wrong with a file, said so that its owner can mend it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """The text gives the cause and the remedy."""

    text: str
    file: str = ""
    sheet: str = ""
    row: int | None = None

    @property
    def spoken(self) -> str:
        """For the window, where the commands' flags mean nothing."""
        return re.sub(r" \(--[a-z][^)]*\)| or with --\w+", "", self.text)

    def __str__(self) -> str:
        where = self.file, f"sheet {self.sheet}" if self.sheet else "", f"row {self.row}" if self.row else ""
        prefix = ", ".join(filter(None, where))
        return f"{prefix}: {self.text}" if prefix else self.text


class UserError(Exception):
    """The job cannot be done as asked. Nothing has been changed."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__("\n".join(map(str, self.faults)))


def user_error(text: str, file: object = "") -> UserError:
    return UserError([Fault(text, str(file))])


def some(names: Sequence[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")
