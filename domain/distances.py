"""The distances that were given, and the legs that follow from them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from domain.model import Place, Settings

EARTH_RADIUS_KM = 6371.0
PAIR = np.dtype([("origin", "<i4"), ("target", "<i4"), ("km", "<f8"), ("minutes", "<f8")])

Matrix = NDArray[np.float64]


@dataclass(frozen=True)
class Distance:
    origin: str
    target: str
    km: float
    minutes: float | None = None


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
            )
            for d in distances
        )
        pairs = np.fromiter(rows, PAIR)
        return cls(tuple(index), pairs)

    def __len__(self) -> int:
        return len(self.pairs)

    def __getitem__(self, row: int) -> Distance:
        origin, target, km, minutes = self.pairs[row].item()
        return Distance(self.codes[origin], self.codes[target], km, None if minutes != minutes else minutes)

    def __iter__(self) -> Iterator[Distance]:
        return (self[row] for row in range(len(self)))

    def updated_by(self, newer: "Distances") -> "Distances":
        """Both sets of pairs; where a pair is in both, the newer figures stand."""
        if not len(newer) or not len(self):
            return newer if len(newer) else self
        codes = tuple(dict.fromkeys(self.codes + newer.codes))
        added = newer._renumbered(codes)

        def keys(pairs: NDArray[np.void]) -> NDArray[np.int64]:
            return np.asarray(pairs["origin"].astype(np.int64) * len(codes) + pairs["target"])

        kept = self.pairs[~np.isin(keys(self.pairs), keys(added))]
        return Distances(codes, np.concatenate([kept, added]))

    def among(self, codes: Sequence[str]) -> tuple[Matrix, Matrix]:
        """Km and minutes between these places. A missing pair takes the reverse direction, or is NaN."""
        pairs = self._renumbered(codes)
        pairs = pairs[(pairs["origin"] >= 0) & (pairs["target"] >= 0)]
        km, minutes = np.full((2, len(codes), len(codes)), np.nan)
        for rows, columns in (pairs["target"], pairs["origin"]), (pairs["origin"], pairs["target"]):
            km[rows, columns], minutes[rows, columns] = pairs["km"], pairs["minutes"]
        return km, minutes

    def _renumbered(self, codes: Sequence[str]) -> NDArray[np.void]:
        index = {code: number for number, code in enumerate(codes)}
        new_number = np.array([index.get(code, -1) for code in self.codes], np.int32)
        pairs = self.pairs.copy()
        pairs["origin"], pairs["target"] = new_number[pairs["origin"]], new_number[pairs["target"]]
        return pairs


class Legs:
    """Km and minutes between every two of some places; NaN where neither a distance nor positions tell."""

    def __init__(self, places: Sequence[Place], distances: Distances, settings: Settings) -> None:
        self.index = {place.code: number for number, place in enumerate(places)}
        self.km, self.minutes = distances.among(list(self.index))
        positions = np.radians(np.array([(p.latitude, p.longitude) for p in places], float).reshape(-1, 2))
        for row, (km, minutes) in enumerate(zip(self.km, self.minutes, strict=True)):
            estimate = _great_circle(positions[row], positions) * settings.detour_factor
            np.copyto(km, estimate, where=np.isnan(km))
            np.copyto(minutes, km * 60 / settings.average_speed, where=np.isnan(minutes))
            km[row] = minutes[row] = 0.0

    def between(self, origin: str, target: str) -> tuple[float, float]:
        at = self.index[origin], self.index[target]
        return self.km.item(at), self.minutes.item(at)


def _great_circle(origin: Matrix, targets: Matrix) -> Matrix:
    half = np.sin((targets - origin) / 2) ** 2
    chord = half[:, 0] + np.cos(origin[0]) * np.cos(targets[:, 0]) * half[:, 1]
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(chord, 1.0))))
