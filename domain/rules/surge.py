"""Pours one product into some compartments so that none of the large, unbaffled ones travels part full (rule 17).

Such a compartment either stays within its bottom fifth, or starts four fifths full or more and falls to the bottom
fifth at one stop. Its top fifth can then serve the stops up to that one, and its bottom fifth those from that one on.
"""

import itertools
from collections.abc import Callable, Mapping, Sequence

Pours = list[dict[int, int]]
"""For each stop, the litres from each compartment."""


def is_steady(size: int, level: int) -> bool:
    return 5 * level <= size or 5 * level >= 4 * size


def largest(fits: Callable[[int], bool], low: int, high: int) -> int:
    """The largest number up to `high` that fits, given that `low` does, and all between it and any that does."""
    if low >= high or fits(high):
        return max(low, high)
    middle = low + 1  # most often there is no room at all
    while low + 1 < high:
        low, high = (middle, high) if fits(middle) else (low, middle)
        middle = (low + high) // 2
    return low


def steady_pours(
    sizes: Mapping[int, int], surging: Sequence[int], least: Sequence[int], most: Sequence[int], total: int
) -> Pours | None:
    """The most litres up to `total`, with each stop's between its least and its most. None if there is no way."""
    best, best_litres = None, 0
    stops = [[*(n for n, litres in enumerate(most) if litres >= _middle(sizes[at])), None] for at in surging]
    for choice in itertools.product(*stops):
        falls = dict(zip(surging, choice, strict=True))
        pours = _fewest(sizes, falls, least, most)
        if pours is None or sum(amounts := [sum(each.values()) for each in pours]) > total:
            continue
        if sum(amounts) < total:
            amounts = _raised(sizes, falls, amounts, most, total)
            pours = _fewest(sizes, falls, amounts, amounts)
        if sum(amounts) > best_litres:
            best, best_litres = pours, sum(amounts)
        if best_litres == total:
            break
    return best


def _middle(size: int) -> int:
    return size - 2 * (size // 5)


def _raised(
    sizes: Mapping[int, int], falls: Mapping[int, int | None], amounts: list[int], most: Sequence[int], total: int
) -> list[int]:
    room = min(total, sum(size // 5 if falls.get(at, 0) is None else size for at, size in sizes.items()))
    for stop in range(len(amounts)):

        def fits(litres: int, stop: int = stop) -> bool:
            tried = [*amounts[:stop], litres, *amounts[stop + 1 :]]
            return _fewest(sizes, falls, tried, tried) is not None

        amounts[stop] = largest(fits, amounts[stop], min(most[stop], amounts[stop] + room - sum(amounts)))
    return amounts


def _fewest(
    sizes: Mapping[int, int], falls: Mapping[int, int | None], least: Sequence[int], most: Sequence[int]
) -> Pours | None:
    """`falls` has the stop at which each large compartment falls, or None if it stays low.

    From the last stop to the first. Bottom fifths go first, since they must be used, and earlier stops cannot.
    """
    pours: Pours = [{} for _ in least]
    free = {at: size // 5 if at in falls else size for at, size in sizes.items() if falls.get(at) is None}
    falling = sorted(((stop, at) for at, stop in falls.items() if stop is not None), reverse=True)
    bottoms = {at: sizes[at] // 5 for _, at in falling}

    def pour(stop: int, source: dict[int, int], at: int, up_to: int) -> None:
        if (litres := min(source[at], up_to - sum(pours[stop].values()))) > 0:
            source[at] -= litres
            pours[stop][at] = pours[stop].get(at, 0) + litres

    for stop in reversed(range(len(least))):
        own = [at for when, at in falling if when == stop]
        pours[stop] = {at: _middle(sizes[at]) for at in own}
        free |= {at: sizes[at] // 5 for at in own}
        for at in bottoms:
            pour(stop, bottoms, at, least[stop])
        for at, later in itertools.product(own, range(stop, len(least))):
            pour(later, bottoms, at, most[later])
        for at in free:
            pour(stop, free, at, least[stop])
        if any(bottoms[at] for at in own) or not least[stop] <= sum(pours[stop].values()) <= most[stop]:
            return None
    return pours
