"""What the other distances say of one, for places that have no positions."""

import numpy as np
from numpy.typing import NDArray

from domain.model import Distances, Matrix

_HUBS = 8  # the places that ways are tried through
_LONGEST_KM = 6000.0
_TIMES_THE_MEDIAN = 20


def is_far_longer(km: Matrix, than: Matrix) -> NDArray[np.bool_]:
    """More than a way round a bay or a closed bridge explains."""
    return km > 5 * than + 100


def bounds(distances: Distances, pairs: NDArray[np.void]) -> tuple[Matrix, Matrix]:
    """For each pair, the least km that the triangles with other places allow, and the km by way of one of them.

    The least is NaN where there is no triangle. The other is then the median, if the pair is out of all proportion.
    """
    every = distances.pairs[distances.pairs["km"] > 0]
    median = float(np.median(every["km"])) if len(every) else 0.0
    absurd = min(max(_TIMES_THE_MEDIAN * median, 1000), _LONGEST_KM)
    every = every[every["km"] <= absurd]
    ends = every["origin"], every["target"]
    links = np.bincount(np.concatenate(ends), minlength=len(distances.codes))
    least, most = np.full((2, _HUBS, len(pairs)), np.nan, np.float32)
    for at, hub in enumerate(np.argsort(-links, kind="stable")[:_HUBS]):
        to_hub = np.full(len(links), np.nan)
        for here, there in ends, ends[::-1]:
            to_hub[there[here == hub]] = every["km"][here == hub]
        to_hub[hub] = np.nan
        first, second = to_hub[pairs["origin"]], to_hub[pairs["target"]]
        least[at], most[at] = np.abs(first - second), first + second
    by_way = _second_smallest(most)
    return -_second_smallest(-least), np.where(np.isnan(by_way) & (pairs["km"] > absurd), min(median, 1000), by_way)


def _second_smallest(figures: NDArray[np.float32]) -> Matrix:
    """So that one wrong row does not accuse the right ones. The smallest, if it is the only one."""
    smallest, second = np.sort(figures, axis=0)[:2]
    return np.asarray(np.where(np.isnan(second), smallest, second), np.float64)
