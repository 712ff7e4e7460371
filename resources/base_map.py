"""The world's coasts, borders and towns, from Natural Earth (public domain) and GeoNames (CC BY 4.0).

Points are rows of longitude and latitude. Each part is read when it is first wanted.
"""

from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from domain.messages import msg
from resources.files import BASE_MAP

Points = NDArray[np.float64]

GRID = 0.003  # degrees: the file holds whole steps of this from each point to the next
TOLERANCES = (0.005, 0.03, 0.15)  # degrees that an outline may deviate, at each level of detail
SIZES_PER_DECADE = 10  # a town's population is kept as a rounded logarithm
_LEAST_CITY = 300_000  # people; smaller towns of these names are elsewhere
# GeoNames has these cities only under their English names.
_ENGLISH_NAMES = {
    name.english: name
    for name in (
        msg("town|Warsaw"), msg("town|Munich"), msg("town|Nuremberg"), msg("town|Vienna"), msg("town|Prague"),
        msg("town|Brussels"), msg("town|The Hague"), msg("town|Copenhagen"), msg("town|Rome"), msg("town|Milan"),
    )
}  # fmt: skip


@dataclass(frozen=True)
class Outlines:
    """Many lines, end to end. One that crosses 180° runs on past it, so that it has no jump."""

    points: Points
    starts: NDArray[np.int64]  # with one more for the end of the last


@dataclass(frozen=True)
class Towns:
    points: Points
    populations: NDArray[np.float64]
    encoded_names: list[bytes]

    def name(self, index: int) -> str:
        return self.encoded_names[index].decode()

    def label(self, index: int) -> str:
        """In the reader's language."""
        name = self.name(index)
        return str(_ENGLISH_NAMES.get(name, name)) if self.populations[index] > _LEAST_CITY else name


def level_for(degrees: float) -> int:
    """The least detail that deviates no more than this, or else the most there is."""
    return max((level for level, tolerance in enumerate(TOLERANCES) if tolerance <= degrees), default=0)


def outlines(kind: Literal["coasts", "borders"], level: int) -> Outlines:
    """Coasts are closed rings. Land is what lies inside an odd number of them."""
    return Outlines(_points(f"{kind}{level}"), _read(f"{kind}{level}_starts"))


@cache
def towns() -> Towns:
    populations = 10 ** (_read("town_sizes") / SIZES_PER_DECADE)
    return Towns(_points("towns"), populations, _read("town_names").tobytes().split(b"\n"))


def town_details() -> tuple[list[str], list[list[str]]]:
    """For each of `towns`, its country's two letters, and its other names, as Warszawa for Warsaw."""
    lines = [line.split("|") for line in _read("town_details").tobytes().decode().split("\n")]
    return [line[0] for line in lines], [line[1:] for line in lines]


def _points(name: str) -> Points:
    # The few steps that are too long for a byte are kept apart, which makes the file small and quick to read.
    short = _read(name)
    steps = short.astype(np.float64)
    steps[short == np.iinfo(np.int8).min] = _read(f"{name}_long")
    steps *= GRID
    return steps.cumsum(axis=1, out=steps).T


def _read(name: str) -> NDArray[np.int64]:
    with np.load(BASE_MAP) as file:
        return np.asarray(file[name])
