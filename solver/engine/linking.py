"""Halves the one-time compile.

Numba optimises each function together with everything that it calls, and makes machine code for it, so deep
kernels are worked on dozens of times. Ours are only ever run as part of an entry, so this leaves all of that
to the entry. It leans on Numba's internals, which is why pyproject.toml allows one minor version.
"""

from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _LinkOnly(JITCodeLibrary):  # type: ignore[misc]
    def finalize(self) -> None:
        for library in dict.fromkeys(self._linking_libraries):
            self._final_module.link_in(library._get_module_for_linking(), preserve=True)
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        """Once finalised, it is asked only to put the function's environment beside machine code, and has none."""
        return SimpleNamespace(set_env=lambda name, environment: None) if self._finalized else self._codegen


class LinkOnlyCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _LinkOnly(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)
