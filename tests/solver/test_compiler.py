import os
import shutil
import subprocess
import sys

import pytest

from domain.errors import UserError
from solver.child import ROOT
from solver.jit.cache import cache_folder, engine_name


@pytest.fixture
def copy(tmp_path):
    """Of the program, in another folder and with other dates."""
    folder = tmp_path / "Mój program"
    for package in "domain", "solver":
        ignored = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / package, folder / package, ignore=ignored, copy_function=shutil.copyfile)
    return folder


def test_a_copy_in_another_folder_loads_the_engine_without_compiling(engine, copy, tmp_path):
    code = """
import sys
sys.path.insert(0, sys.argv[1])
from numba.core.dispatcher import _FunctionCompiler
_FunctionCompiler.compile = lambda *_: sys.exit("It compiles.")
from solver import child, compiler
assert child.ROOT.samefile(sys.argv[1]) and compiler.is_compiled()
compiler.load_engine()
"""
    environment = os.environ | {"TANKROUTE_CACHE": str(cache_folder().parent)}
    done = subprocess.run([sys.executable, "-c", code, copy], cwd=tmp_path, env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()


@pytest.mark.parametrize(
    ("source", "matters"),
    [
        ("solver/engine/search/anneal.py", True),
        ("solver/engine/state/rng.py", True),
        ("solver/engine/encoding/records.py", True),
        ("solver/jit/kernels.py", True),
        ("solver/engine/encoding/fleet.py", True),
        ("solver/exact/listing.py", True),
        ("solver/published/pareto_slots.py", True),
        ("domain/model/hours.py", True),
        ("solver/engine/state/workspace.py", True),
        ("solver/engine/search/runner.py", False),
        ("solver/methods.py", False),
    ],
)
def test_only_a_source_that_is_compiled_in_renames_the_engine(copy, source, matters):
    with (copy / source).open("a") as file:
        file.write("CHANGED = 1\n")
    assert (engine_name(copy) != engine_name(ROOT)) is matters


@pytest.mark.parametrize(
    ("name", "other"),
    [
        ("sys.version", "3.99.0"),
        ("solver.jit.cache.version", lambda name: "0" if name == "numba" else __import__(name).__version__),
        ("solver.jit.cache.version", lambda name: "0" if name == "numpy" else __import__(name).__version__),
        ("llvmlite.binding.get_host_cpu_name", lambda: "another"),
    ],
    ids=["python", "numba", "numpy", "processor"],
)
def test_other_tools_or_another_processor_rename_the_engine(monkeypatch, name, other):
    before = engine_name(ROOT)
    monkeypatch.setattr(name, other)
    assert engine_name(ROOT) != before


def test_a_cache_folder_that_cannot_be_made_is_an_error_that_the_user_can_put_right(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("TANKROUTE_CACHE", str(tmp_path / "file"))
    with pytest.raises(UserError, match=r"cannot be kept in .*file: .*\. Make that folder writable"):
        cache_folder.__wrapped__()
