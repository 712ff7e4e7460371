"""Builds a map's index of addresses, in a child process so that Cancel works at once."""

import importlib.util
import os
import subprocess
import time
from contextlib import suppress
from pathlib import Path

from domain.errors import UserError, system_cause
from domain.messages import msg
from persistence.files import Tick, open_to_read
from persistence.geocoding.index import FILE_NAME, FORMAT
from persistence.roads.map_cache import (
    DAMAGED_MAP,
    MAPS_KEPT,
    NO_WINDOW,
    command_for,
    fingerprint,
    full_disk,
    scratch_beside,
)

NOT_INSTALLED = msg(
    'Finding addresses in a map file needs the osmium package. Run: pip install "osmium>=4.3,<5". '
    "The installers have it built in."
)
_CHUNK = 2**16
_READING_SHARE = 0.9


def index_name(map_file: Path) -> str:
    return f"{fingerprint(map_file, f'addresses {FORMAT}')}.db"


def build_index(map_file: Path, index: Path, tick: Tick) -> None:
    """The file appears only when it is whole."""
    if not importlib.util.find_spec("osmium"):
        raise UserError(NOT_INSTALLED)
    try:
        with scratch_beside(index) as scratch:
            if _extract(map_file, scratch, tick):
                raise UserError(full_disk(scratch) or DAMAGED_MAP, map_file)
            with (scratch / FILE_NAME).open("rb+") as written:
                os.fsync(written.fileno())
            (scratch / FILE_NAME).replace(index)
    except OSError as error:
        cause = msg("The index of addresses cannot be written ({error}). Free some space.", error=system_cause(error))
        raise UserError(cause, index.parent) from error
    with suppress(OSError):
        for old in sorted(index.parent.glob("*.db"), key=lambda path: path.stat().st_mtime)[:-MAPS_KEPT]:
            old.unlink()


def _extract(map_file: Path, scratch: Path, tick: Tick) -> int:
    """Returns the exit status. The map goes through a pipe, which shows how far the child has read."""
    child = subprocess.Popen(
        command_for("persistence.geocoding.extraction"),
        cwd=scratch,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=NO_WINDOW,
    )
    assert child.stdin is not None
    try:
        # A pipe that breaks means that the child has failed, which its status says.
        with open_to_read(map_file) as source, suppress(OSError), child.stdin as pipe:
            size = max(1, map_file.stat().st_size)
            while chunk := source.read(_CHUNK):
                tick(_READING_SHARE * source.tell() / size)
                pipe.write(chunk)
        while child.poll() is None:
            tick(_READING_SHARE)
            time.sleep(0.05)
    finally:
        child.kill()
        child.wait()
    return child.returncode
