"""Compiles the engine once, in a child process, and finds the result again.

Numba holds the GIL while it compiles and cannot be interrupted, which would freeze the window.
"""

import datetime as dt
import hashlib
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
import time
from functools import cache
from importlib.metadata import version
from pathlib import Path
from threading import Event

import numpy as np
import platformdirs

from domain.model.fleet import Tanker
from domain.model.orders import Order, Product
from domain.model.places import Depot, Station
from domain.model.problem import Problem
from domain.model.tables import Tables
from solver.child import ROOT, start_child

_ENTRIES = "anneal.run", "pareto_slots.anneal", "listing.grow"
_UNUSED_DAYS = 60
_OWN_IMPORT = re.compile(r"^from ((?:domain|solver)[\w.]*) import", re.MULTILINE)


class CompileError(Exception):
    pass


def cache_root() -> Path:
    return Path(os.environ.get("TANKROUTE_CACHE") or platformdirs.user_cache_dir("TankRoute", False))


def kernel_sources(root: Path) -> list[Path]:
    """The files that have kernels, and those that they import, whose constants are compiled in."""
    found = {root / "solver/engine/linking.py"}
    for source in root.glob("solver/**/*.py"):
        imported = _OWN_IMPORT.findall(source.read_text(encoding="utf-8"))
        if "solver.engine.jit" in imported:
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
        raise CompileError(
            f"The planning engine cannot be kept in {folder.parent}: {error.strerror}. "
            "Make that folder writable, or name another in the TANKROUTE_CACHE environment variable."
        ) from error
    return folder


def is_compiled() -> bool:
    return all(any(cache_folder().glob(f"{entry}-*.{kind}")) for entry in _ENTRIES for kind in ("nbi", "nbc"))


def compile_engine(stop: Event) -> bool:
    """Fills the cache. False if `stop` was set first."""
    with tempfile.TemporaryFile() as errors:
        child = start_child(__name__, "load_engine", stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=errors)
        try:
            while child.poll() is None:
                if stop.wait(0.05):
                    return False
        finally:
            child.kill()
            child.wait()
        if stop.is_set():
            return False
        if child.returncode or not is_compiled():
            errors.seek(0)
            detail = errors.read().decode(errors="replace").strip().splitlines()[-1:]
            raise CompileError(f"The planning engine could not be prepared. {''.join(detail)}")
    _remove_unused_caches()
    return True


@cache
def load_engine() -> None:
    """Runs the smallest problem, which loads the compiled engine, or compiles it if there is none."""
    from solver.engine.case import Case
    from solver.engine.chain import Chain
    from solver.exact.trips import all_trips
    from solver.published.pareto_slots import anneal

    tables = Tables(
        products=(Product("P"),),
        depots=(Depot("D", latitude=0, longitude=0),),
        stations=(Station("S", latitude=0, longitude=1),),
        tankers=(Tanker("T", "D", (1,)),),
        orders=(Order("O", "S", "P", 1, dt.date(2000, 1, 1)),),
    )
    chain = Chain(Case(Problem(tables)), 0, 0)
    chain.build(chain.unserved())
    all_trips(chain.case, lambda: True)
    slots, numbers = np.zeros((1, 1), np.int64), np.zeros(1, np.int64)
    anneal(slots, np.zeros((1, 1)), np.zeros((1, 1, 1), np.int16), np.zeros(1), numbers, np.zeros(0), numbers)


def _remove_unused_caches() -> None:
    for folder in cache_folder().parent.glob("engine-" + "[0-9a-f]" * 16):
        if time.time() - folder.stat().st_mtime > _UNUSED_DAYS * 86400 and folder != cache_folder():
            shutil.rmtree(folder, ignore_errors=True)
