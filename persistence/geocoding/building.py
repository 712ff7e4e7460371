"""Builds a map's index of addresses, in a child process so that Cancel works at once."""

import importlib.util
import os
import shutil
import subprocess
import sys
import time
import uuid
from contextlib import suppress
from pathlib import Path

from domain.errors import UserError
from domain.messages import msg
from persistence.files import Tick, open_to_read
from persistence.geocoding.index import FILE_NAME, FORMAT
from persistence.roads.graph import GRAPHS_KEPT, NO_WINDOW, STALE_SECONDS, fingerprint

NOT_INSTALLED = msg(
    'Finding addresses in a map file needs the osmium package. Run: pip install "osmium>=4.3,<5". '
    "The installers have it built in."
)
_EXTRACT = "import sys; sys.path.insert(0, sys.argv[1]); from persistence.geocoding.extraction import main; main()"
_CHUNK = 2**16
_READING_SHARE = 0.9


def index_name(map_file: Path) -> str:
    return f"{fingerprint(map_file, f'addresses {FORMAT}')}.db"


def build_index(map_file: Path, index: Path, tick: Tick) -> None:
    """The file appears only when it is whole."""
    if not importlib.util.find_spec("osmium"):
        raise UserError(NOT_INSTALLED)
    scratch = index.with_name(f"building-{uuid.uuid4().hex[:8]}")
    try:
        scratch.mkdir(parents=True)
        if _extract(map_file, scratch, tick):
            if shutil.disk_usage(scratch).free < 2**26:
                cause = msg("The disk filled up under {folder}. Free some space, or use a smaller map.")
                raise UserError(cause.format(folder=index.parent), map_file)
            raise UserError(msg("The map file is damaged, or its download was cut short. Download it again."), map_file)
        with (scratch / FILE_NAME).open("rb+") as written:
            os.fsync(written.fileno())
        (scratch / FILE_NAME).replace(index)
    except OSError as error:
        cause = msg("The index of addresses cannot be written ({error}). Free some space.", error=error.strerror)
        raise UserError(cause, index.parent) from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    with suppress(OSError):
        _delete_old_indexes(index.parent)


def _extract(map_file: Path, scratch: Path, tick: Tick) -> int:
    """Returns the exit status. The map goes through a pipe, which shows how far the child has read."""
    child = subprocess.Popen(
        [sys.executable, "-P", "-c", _EXTRACT, str(Path(__file__).parents[2])],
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


def _delete_old_indexes(folder: Path) -> None:
    for index in sorted(folder.glob("*.db"), key=lambda path: path.stat().st_mtime)[:-GRAPHS_KEPT]:
        index.unlink()
    for scratch in folder.glob("building-*"):
        if time.time() - scratch.stat().st_mtime > STALE_SECONDS:
            shutil.rmtree(scratch)
