"""How kernels are compiled. No other module imports Numba.

This one leans on Numba's internals, which is why pyproject.toml allows one minor version.
"""

from collections import namedtuple
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, cgutils, types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.typing.templates import AttributeTemplate
from numba.cpython import slicing
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_jitable, register_model

from solver.jit.cache import cache_folder

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")

# Without Numba's runtime a kernel cannot allocate, and counts no references in its loops.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compiled into whichever kernel calls it. Python can still call it, slowly, which the tests use."""
    return cast(F, register_jitable(pipeline_class=_LinkOnlyCompiler, **_OPTIONS)(function))


def inlined(function: F) -> F:
    """A small kernel in an inner loop, where a call would cost as much as its work."""
    return cast(F, register_jitable(pipeline_class=_LinkOnlyCompiler, forceinline=True, **_OPTIONS)(function))


def entry(function: F) -> F:
    """A kernel that Python calls. It runs without the GIL, and is kept on disk."""
    usual, numba.config.CACHE_LOCATOR_CLASSES = numba.config.CACHE_LOCATOR_CLASSES, f"{__name__}.{_Locator.__name__}"
    try:
        return cast(F, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = usual


def as_tuple(arrays: T) -> T:
    """An object's attributes as a named tuple, which an entry can take. Numba's cache finds its class here by name."""
    name = f"{type(arrays).__name__}Tuple"
    kind = globals().get(name) or globals().setdefault(name, namedtuple(name, vars(arrays)))
    return cast(T, kind(**vars(arrays)))


class _LinkOnly(JITCodeLibrary):  # type: ignore[misc]
    """Halves the compile. Numba optimises each function with all that it calls, so deep kernels are worked on dozens
    of times. Ours only ever run as part of an entry, so this leaves optimising and machine code to the entry."""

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


class _LinkOnlyCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _LinkOnly(self.state.targetctx.codegen(), function.__qualname__)
        # No kernel counts from an array's end, and testing each index for that takes a tenth of the time.
        usual, slicing.fix_index = slicing.fix_index, lambda builder, index, size: index
        try:
            return super().compile_extra(function)
        finally:
            slicing.fix_index = usual


class _Locator(caching.InTreeCacheLocator):  # type: ignore[misc]
    """Numba's own locators go by the source's folder, so a program that had been moved would compile again."""

    def get_cache_path(self) -> str:
        return str(cache_folder())


class _Reference(types.Type):
    """The address of a named tuple. Numba would otherwise copy some 200 words for each call that takes it."""

    def __init__(self, members: Any) -> None:
        self.members = members
        super().__init__(f"ref_{members.instance_class.__name__}")

    @property
    def key(self) -> Any:
        return self.members


class _ReferenceModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.members).get_value_type().as_pointer())


class _ReferenceMembers(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return reference.members[reference.members.fields.index(name)]


def _load_member(context: Any, builder: Any, reference: _Reference, address: Any, name: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, address, 0, reference.members.fields.index(name)))


def _by_reference(typing_context: Any, members: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(members)(members), generate


register_model(_Reference)(_ReferenceModel)
infer_getattr(_ReferenceMembers)
lower_getattr_generic(_Reference)(_load_member)
by_reference = intrinsic(_by_reference)
