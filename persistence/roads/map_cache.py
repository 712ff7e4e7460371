"""What building a road graph and an index of addresses from a map file have in common."""

import hashlib
import os
import shutil
import subprocess
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from domain.errors import UserError, system_cause
from domain.messages import Message, msg
from persistence.files import open_to_read

MAPS_KEPT = 3
NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)
DAMAGED_MAP = msg("The map file is damaged, or its download was cut short. Download it again.")
_ABANDONED_SECONDS = 2 * 86400


def fingerprint(map_file: Path, method: str) -> str:
    """Names what is built from a map by its content, so that a moved file is not built again and a newer one is."""
    try:
        with open_to_read(map_file) as file:
            head, size = file.read(2**20), file.seek(0, os.SEEK_END)
            file.seek(max(0, size - 2**20))
            content = head + file.read()
    except OSError as error:
        cause = msg("The map file cannot be opened ({error}). Check its name.", error=system_cause(error))
        raise UserError(cause, map_file) from error
    if b"OSMHeader" not in head[:64]:
        cause = msg("This is not an OpenStreetMap .osm.pbf file, or it is damaged. Download one again.")
        raise UserError(cause, map_file)
    return hashlib.sha256(content + f"{size} {method}".encode()).hexdigest()[:16]


@contextmanager
def scratch_beside(target: Path) -> Iterator[Path]:
    """A folder to build in. It is deleted afterwards, with any that a killed program has left."""
    scratch = target.with_name(f"building-{uuid.uuid4().hex[:8]}")
    try:
        scratch.mkdir(parents=True)
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    with suppress(OSError):
        for other in target.parent.glob("building-*"):
            if time.time() - other.stat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(other, ignore_errors=True)


def command_for(module: str) -> list[str]:
    """That runs the `main` of one of our modules in a child process."""
    script = f"import sys; sys.path.insert(0, sys.argv[1]); from {module} import main; main()"
    return [sys.executable, "-P", "-c", script, str(Path(__file__).parents[2])]


def full_disk(scratch: Path, log: str = "") -> Message | None:
    """If that is why a build has failed."""
    if shutil.disk_usage(scratch).free < 2**26 or "No space" in log:
        return msg("The disk filled up under {folder}. Free some space, or use a smaller map.", folder=scratch.parent)
    return None
