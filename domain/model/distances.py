"""The distances that were given, and the legs that follow from them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from domain.model.places import Place
from domain.model.settings import Settings

EARTH_RADIUS_KM = 6371.0
_ROWS_AT_A_TIME = 64  # single rows would keep taking the GIL from the window, and all at once takes much memory
PAIR = np.dtype(
    [("origin", "<i4"), ("target", "<i4"), ("km", "<f8"), ("minutes", "<f8"), ("source", "u1"), ("age", "u1")]
)

Matrix = NDArray[np.float64]


class Source(IntEnum):
    IMPORTED = 0
    TYPED = 1
    ROUTED = 2
    ESTIMATED = 3  # never stored, so that an estimate follows the positions and the settings


class Age(IntEnum):
    CURRENT = 0
    OUT_OF_DATE = 1  # a place has moved, or the vehicle has changed; plans still use it
    VOID = 2  # it was routed, and a place has since moved so far that an estimate is better


@dataclass(frozen=True)
class Distance:
    origin: str
    target: str
    km: float
    minutes: float | None = None
    source: Source = field(default=Source.IMPORTED, compare=False)
    age: Age = field(default=Age.CURRENT, compare=False)


@dataclass(frozen=True, eq=False)
class Distances:
    """Directed pairs, held in one array because there can be millions. Missing minutes are NaN."""

    codes: tuple[str, ...] = ()
    pairs: NDArray[np.void] = field(default_factory=lambda: np.empty(0, PAIR))

    @classmethod
    def of(cls, distances: Iterable[Distance]) -> "Distances":
        index: dict[str, int] = {}
        rows = (
            (
                index.setdefault(d.origin, len(index)),
                index.setdefault(d.target, len(index)),
                d.km,
                np.nan if d.minutes is None else d.minutes,
                d.source,
                d.age,
            )
            for d in distances
        )
        pairs = np.fromiter(rows, PAIR)
        return cls(tuple(index), pairs)

    def __len__(self) -> int:
        return len(self.pairs)

    def __getitem__(self, row: int) -> Distance:
        origin, target, km, minutes, source, age = self.pairs[row].item()
        figures = km, None if minutes != minutes else minutes
        return Distance(self.codes[origin], self.codes[target], *figures, Source(source), Age(age))

    def __iter__(self) -> Iterator[Distance]:
        return (self[row] for row in range(len(self)))

    def updated_by(self, newer: "Distances") -> "Distances":
        """Both sets of pairs; where a pair is in both, the newer figures stand."""
        if not len(newer) or not len(self):
            return newer if len(newer) else self
        codes = tuple(dict.fromkeys(self.codes + newer.codes))
        added = newer.renumbered(codes)
        kept = self.pairs[~np.isin(pair_keys(self.pairs), pair_keys(added))]
        return Distances(codes, np.concatenate([kept, added]))

    def rows_of(self, other: "Distances") -> NDArray[np.intp]:
        """Where each of the other's pairs stands here, or -1."""
        if not len(self):
            return np.full(len(other), -1)
        own, wanted = pair_keys(self.pairs), pair_keys(other.renumbered(self.codes))
        order = np.argsort(own)
        found = order[np.minimum(np.searchsorted(own, wanted, sorter=order), len(own) - 1)]
        return np.where(own[found] == wanted, found, -1)

    def among(self, codes: Sequence[str]) -> tuple[Matrix, Matrix]:
        """Km and minutes between these places. A missing pair takes the reverse direction, or is NaN."""
        pairs = self.renumbered(codes)
        pairs = pairs[(pairs["origin"] >= 0) & (pairs["target"] >= 0) & (pairs["age"] != Age.VOID)]
        km, minutes = np.full((2, len(codes), len(codes)), np.nan)
        for rows, columns in (pairs["target"], pairs["origin"]), (pairs["origin"], pairs["target"]):
            km[rows, columns], minutes[rows, columns] = pairs["km"], pairs["minutes"]
        return km, minutes

    def renumbered(self, codes: Sequence[str]) -> NDArray[np.void]:
        """A copy of the pairs, with the places numbered as in `codes`; -1 for one that is not there."""
        index = {code: number for number, code in enumerate(codes)}
        new_number = np.array([index.get(code, -1) for code in self.codes], np.int32)
        pairs = self.pairs.copy()
        pairs["origin"], pairs["target"] = new_number[pairs["origin"]], new_number[pairs["target"]]
        return pairs


def pair_keys(pairs: NDArray[np.void]) -> NDArray[np.int64]:
    return np.asarray(pairs["origin"].astype(np.int64) << 32 | pairs["target"])


class Legs:
    """Km and minutes between every two of some places; NaN where neither a distance nor positions tell."""

    def __init__(self, places: Sequence[Place], distances: Distances, settings: Settings) -> None:
        self.index = {place.code: number for number, place in enumerate(places)}
        self.km, self.minutes = distances.among(list(self.index))
        self._is_estimate, positions = np.isnan(self.km), positions_of(places)
        for first in range(0, len(places), _ROWS_AT_A_TIME):
            rows = slice(first, first + _ROWS_AT_A_TIME)
            km, minutes = self.km[rows], self.minutes[rows]
            estimate = great_circle(positions[rows, None], positions) * settings.detour_factor
            np.copyto(km, estimate, where=np.isnan(km))
            np.copyto(minutes, km * 60 / settings.average_speed, where=np.isnan(minutes))
        np.fill_diagonal(self.km, 0.0)
        np.fill_diagonal(self.minutes, 0.0)

    def between(self, origin: str, target: str) -> tuple[float, float]:
        at = self.index[origin], self.index[target]
        return self.km.item(at), self.minutes.item(at)

    def is_estimate(self, origin: str, target: str) -> bool:
        return origin != target and bool(self._is_estimate[self.index[origin], self.index[target]])


def positions_of(places: Sequence[Place]) -> Matrix:
    """Rows of latitude and longitude; NaN for a place that has none."""
    return np.array([(place.latitude, place.longitude) for place in places], float).reshape(-1, 2)


def middle_of(places: Sequence[Place]) -> tuple[float, float] | None:
    """The median latitude and longitude of those that have a position."""
    located = positions_of([place for place in places if place.has_position])
    return (float(np.median(located[:, 0])), float(np.median(located[:, 1]))) if len(located) else None


def great_circle(origins: Matrix, targets: Matrix) -> Matrix:
    """Km between positions, whose last axis is latitude and longitude."""
    origins, targets = np.radians(origins), np.radians(targets)
    half = np.sin((targets - origins) / 2) ** 2
    chord = half[..., 0] + np.cos(origins[..., 0]) * np.cos(targets[..., 0]) * half[..., 1]
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(chord, 1.0))))
