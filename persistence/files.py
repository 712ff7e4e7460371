"""Writes files so that a failure leaves the old one whole, and reads them so that no database loses its lock."""

import errno
import os
import threading
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO
from weakref import WeakKeyDictionary

from domain.errors import UserError, system_cause
from domain.messages import msg, sentences

Tick = Callable[[float], None]
"""Told the share of a job that is done. It may raise, to cancel the job."""


def no_tick(share: float) -> None:
    pass


def part_of(tick: Tick, start: float, end: float) -> Tick:
    """For a step that takes the job from one share to another."""
    return lambda share: tick(start + (end - start) * share)


class _OpenDatabases:
    """Closing any handle on a file drops all of this process's POSIX locks on it, so such a handle has to wait."""

    def __init__(self) -> None:
        self._guard = threading.RLock()
        self._holders: WeakKeyDictionary[object, Path] = WeakKeyDictionary()
        self._waiting: list[BinaryIO] = []

    def add_holder(self, holder: object, path: Path) -> None:
        with self._guard:
            self._holders[holder] = path

    def remove_holder(self, holder: object) -> None:
        with self._guard:
            self._holders.pop(holder, None)
            self.close_when_safe()

    def close_when_safe(self, *files: BinaryIO) -> None:
        with self._guard:
            waiting, self._waiting = [*self._waiting, *files], []
            for file in waiting:
                if any(_is_same_file(file, path) for path in self._holders.values()):
                    self._waiting.append(file)
                else:
                    file.close()


def _is_same_file(file: BinaryIO, path: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(file.fileno()), path.stat())
    except OSError:
        return False


LOCKS = _OpenDatabases()


@contextmanager
def open_to_read(path: Path) -> Iterator[BinaryIO]:
    """In place of `open`, for any file that the user names: it may be a database that another thread is writing."""
    file = path.open("rb")
    try:
        yield file
    finally:
        LOCKS.close_when_safe(file)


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
        cause = msg("The file cannot be written ({cause}).", cause=system_cause(error))
        raise UserError(sentences(cause, remedy), path) from error
    finally:
        with suppress(OSError):
            scratch.unlink()
