"""Compiles the engine once, in child processes.

Numba holds the GIL while it compiles and cannot be interrupted, which would freeze the window.
"""

import datetime as dt
import subprocess
import tempfile
from functools import cache
from threading import Event
from typing import TYPE_CHECKING

import numpy as np

from domain.messages import msg
from domain.model import Depot, Order, Problem, Product, Station, Tables, Tanker
from solver.child import start_child
from solver.jit.cache import CompileError, cache_folder, cache_root, remove_unused_caches

if TYPE_CHECKING:
    from solver.engine.encoding.encoder import Encoding

__all__ = ["CompileError", "cache_root", "compile_engine", "is_compiled", "load_engine"]
_ENTRIES = "commands.run_command", "pareto_slots.anneal", "listing.grow", "trip_search.search_trips", "descent.descend"


def is_compiled() -> bool:
    return all(any(cache_folder().glob(f"{entry}-*.{kind}")) for entry in _ENTRIES for kind in ("nbi", "nbc"))


def compile_engine(stop: Event) -> bool:
    """Fills the cache, in two children at once. False if `stop` was set first."""
    with tempfile.TemporaryFile() as errors:
        streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": errors}
        children = [start_child(__name__, part, **streams) for part in ("load_search", "load_others")]
        try:
            while any(child.poll() is None for child in children):
                if stop.wait(0.05):
                    return False
        finally:
            for child in children:
                child.kill()
                child.wait()
        if stop.is_set():
            return False
        if any(child.returncode for child in children) or not is_compiled():
            errors.seek(0)
            detail = errors.read().decode(errors="replace").strip().splitlines()[-1:]
            raise CompileError(msg("The planning engine could not be prepared. {detail}", detail="".join(detail)))
    remove_unused_caches()
    return True


@cache
def load_engine() -> None:
    """Runs the smallest problem, which loads the compiled engine, or compiles it if there is none."""
    load_search()
    load_others()


def load_search() -> None:
    from solver.engine.search.worker import Worker

    Worker(_smallest(), 0, 0).current()


def load_others() -> None:
    from solver.exact.partition import Limits
    from solver.exact.pricing.rounds import bounds_by_pricing
    from solver.exact.trips import all_trips
    from solver.published.pareto_slots import anneal

    all_trips(_smallest(), lambda: True)
    list(bounds_by_pricing(_smallest(), Limits(0, 0), lambda: True, most_steps=1))
    slots, numbers = np.zeros((1, 1), np.int64), np.zeros(1, np.int64)
    anneal(slots, np.zeros((1, 1)), np.zeros((1, 1, 1), np.int16), np.zeros(1), numbers, np.zeros(0), numbers)


def _smallest() -> "Encoding":
    from solver.engine.encoding.encoder import Encoding

    tables = Tables(
        products=(Product("P"),),
        depots=(Depot("D", latitude=0, longitude=0),),
        stations=(Station("S", latitude=0, longitude=1),),
        tankers=(Tanker("T", "D", (1,)),),
        orders=(Order("O", "S", "P", 1, dt.date(2000, 1, 1)),),
    )
    return Encoding(Problem(tables))
