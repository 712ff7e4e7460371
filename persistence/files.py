"""Writes files so that a failure leaves the old one whole."""

import errno
import os
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from domain.errors import UserError
from domain.messages import msg, sentences

Tick = Callable[[float], None]
"""Told the share of a job that is done. It may raise, to cancel the job."""


def no_tick(share: float) -> None:
    pass


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file to write, which then takes the place of `path`."""
    scratch = path.parent / f".{uuid.uuid4().hex[:12]}.tmp"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and not path.is_file() and not path.is_dir():
            yield path  # a pipe or a device is written to, never replaced
            return
        scratch.touch()
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    except OSError as error:
        remedy = msg("Choose another name or folder.")
        if error.errno == errno.ENOSPC:
            remedy = msg("Free some disk space, and try again.")
        elif isinstance(error, PermissionError):
            remedy = msg("If it is open in Excel, close it; otherwise choose another folder.")
        cause = msg("The file cannot be written ({cause}).", cause=error.strerror)
        raise UserError(sentences(cause, remedy), path) from error
    finally:
        with suppress(OSError):
            scratch.unlink()
