"""What solver/jit/kernels.py needs of Numba that Numba does not promise to keep."""

import inspect
import pkgutil
import re

import numpy as np
import pytest

from solver.child import ROOT

MOVED = "Numba's internals have changed, and solver/jit/kernels.py must follow"


@pytest.mark.parametrize(
    "name",
    [
        "numba:config.CACHE_LOCATOR_CLASSES",
        "numba.core.caching:InTreeCacheLocator.get_cache_path",
        "numba.core.cgutils:alloca_once_value",
        "numba.core.cgutils:gep_inbounds",
        "numba.core.codegen:JITCodeLibrary._ensure_finalized",
        "numba.core.codegen:JITCodeLibrary._get_module_for_linking",
        "numba.core.codegen:JITCodeLibrary.codegen",
        "numba.core.codegen:JITCodeLibrary.finalize",
        "numba.core.codegen:JITCodeLibrary.get_pointer_to_function",
        "numba.core.codegen:JITCPUCodegen.set_env",
        "numba.core.compiler:Compiler.compile_extra",
        "numba.core.cpu:CPUTargetOptions._nrt",
        "numba.core.typing.templates:AttributeTemplate",
        "numba.cpython.slicing:fix_index",
    ],
)
def test_a_name_is_still_there(name):
    try:
        pkgutil.resolve_name(name)
    except (ImportError, AttributeError) as error:
        pytest.fail(f"{MOVED}: {error}")


@pytest.mark.parametrize("name", ["_codegen", "_final_module", "_finalized", "_linking_libraries"])
def test_a_code_library_still_has_an_attribute(name):
    assert f"self.{name} =" in inspect.getsource(pkgutil.resolve_name("numba.core.codegen")), MOVED


def test_an_entry_passes_arrays_by_reference_to_a_kernel_and_is_cached_where_we_say(tmp_path, monkeypatch):
    from solver.jit.kernels import as_tuple, by_reference, entry, kernel

    class Sums:
        def __init__(self):
            self.terms, self.total = np.arange(4), np.zeros(1, np.int64)

    @kernel
    def add_up(sums):
        for index in range(len(sums.terms)):
            sums.total[0] += sums.terms[index]

    monkeypatch.setattr("solver.jit.kernels.cache_folder", lambda: tmp_path)

    @entry
    def run(sums):
        add_up(by_reference(sums))

    sums = Sums()
    run(as_tuple(sums))
    assert sums.total[0] == 6, MOVED
    assert any(tmp_path.glob("*.nbc")), MOVED


def test_no_other_module_imports_numba():
    users = [path for path in ROOT.glob("solver/**/*.py") if re.search(r"(from|import) numba", path.read_text("utf-8"))]
    assert users == [ROOT / "solver/jit/kernels.py"]
