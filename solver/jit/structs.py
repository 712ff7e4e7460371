"""Records for kernels. One class gives both the types that mypy checks and the NumPy dtype that Numba compiles for."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, Protocol, Self, TypeVar, cast, get_type_hints

import numpy as np
from numpy.typing import NDArray

R = TypeVar("R")
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Floats = NDArray[np.floating[Any]]


class StructArray(Protocol[R]):
    """A NumPy record array. An item is a view of one record, and an attribute is a whole column."""

    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[R]: ...
    def __getitem__(self, index: int) -> R: ...
    def __setitem__(self, index: int | slice | Ints, value: R | Self | tuple[float, ...]) -> None: ...
    def __getattr__(self, field: str) -> NDArray[Any]: ...
    def __setattr__(self, field: str, column: object) -> None: ...
    def take(self, indices: Ints) -> Self: ...
    def copy(self) -> Self: ...
    def tolist(self) -> list[tuple[Any, ...]]: ...


class Struct:
    """Never instantiated. A subclass's annotations, each int or float, are its fields, of 64 bits each."""

    @classmethod
    def array(cls, count: int) -> StructArray[Self]:
        return cast(StructArray[Self], np.zeros(count, _dtype(cast(Any, cls))).view(np.recarray))

    @classmethod
    def of(cls, rows: Sequence[tuple[float, ...]]) -> StructArray[Self]:
        table = cls.array(len(rows))
        np.asarray(table)[:] = rows
        return table


@cache
def _dtype(struct: type) -> np.dtype[Any]:
    return np.dtype([(name, {int: np.int64, float: np.float64}[kind]) for name, kind in get_type_hints(struct).items()])
