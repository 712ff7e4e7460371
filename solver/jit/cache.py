"""Where the machine code is kept. Numba misses changes in other files, so the folder is named by a hash of them all."""

import hashlib
import os
import platform
import re
import shutil
import sys
import tempfile
import time
from functools import cache
from importlib.metadata import version
from pathlib import Path

import platformdirs

from domain.errors import UserError
from domain.messages import msg, sentences
from solver.child import ROOT

_UNUSED_DAYS = 60  # after which another version's cache is removed
_OWN_IMPORT = re.compile(r"^from ((?:domain|solver)[\w.]*) import", re.MULTILINE)


class CompileError(UserError):
    """The engine could not be compiled, or kept."""


def cache_root() -> Path:
    return Path(os.environ.get("TANKROUTE_CACHE") or platformdirs.user_cache_dir("TankRoute", False))


def kernel_sources(root: Path) -> list[Path]:
    """The files that have kernels, and those that they import, whose constants are compiled in."""
    found = set[Path]()
    for source in root.glob("solver/**/*.py"):
        imported = _OWN_IMPORT.findall(source.read_text(encoding="utf-8"))
        if "solver.jit.kernels" in imported:
            found |= {source, *(root / f"{module.replace('.', '/')}.py" for module in imported)}
    return sorted(filter(Path.is_file, found))


def engine_name(root: Path) -> str:
    """From all that the machine code depends on. Where the sources lie, and their dates, play no part."""
    from llvmlite import binding

    sources = [(source.relative_to(root).as_posix(), source.read_bytes()) for source in kernel_sources(root)]
    tools = sys.version, *map(version, ("numba", "llvmlite", "numpy")), os.environ.get("NUMBA_BOUNDSCHECK")
    processor = platform.machine(), binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()
    return f"engine-{hashlib.sha256(repr((sources, tools, processor)).encode()).hexdigest()[:16]}"


@cache
def cache_folder() -> Path:
    folder = cache_root().absolute() / engine_name(ROOT)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.NamedTemporaryFile(dir=folder).close()  # named, so that the folder's date shows it to be in use
    except OSError as error:
        cause = msg("The planning engine cannot be kept in {folder}: {why}.", folder=folder.parent, why=error.strerror)
        remedy = msg("Make that folder writable, or name another in the TANKROUTE_CACHE environment variable.")
        raise CompileError(sentences(cause, remedy)) from error
    return folder


def remove_unused_caches() -> None:
    for folder in cache_folder().parent.glob("engine-" + "[0-9a-f]" * 16):
        if time.time() - folder.stat().st_mtime > _UNUSED_DAYS * 86400 and folder != cache_folder():
            shutil.rmtree(folder, ignore_errors=True)
