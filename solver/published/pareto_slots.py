"""The compiled part of Rudy and Żelazny's method. A row of `slots` is a tour; 0 is an empty compartment."""

import math

from solver.engine.state.rng import hash_fraction
from solver.jit.kernels import entry, kernel
from solver.jit.structs import Floats, Ints


@kernel
def decode(tour: Ints, km: Floats, order: Ints) -> float:
    """Section 4.1: puts a tour's slots in `order` by nearest neighbour from the refinery, and gives its km."""
    for at in range(len(tour)):
        order[at] = tour[at]
    here, length = 0, 0.0
    for at in range(len(order)):
        nearest = at
        for other in range(at + 1, len(order)):
            if order[other] and (order[nearest] == 0 or km[here, order[other]] < km[here, order[nearest]]):
                nearest = other
        order[at], order[nearest] = order[nearest], order[at]
        if order[at]:
            length, here = length + km[here, order[at]], order[at]
    return float(length + km[here, 0])


@kernel
def chance(more_km: float, more_tours: int, temperature: float) -> float:
    """Section 4.2: a neighbour that dominates is taken; any other by the Euclidean length of the change."""
    if more_km <= 0 and more_tours <= 0:
        return 1.0
    return math.exp(-math.sqrt(more_km * more_km + more_tours * more_tours) / temperature)


@kernel
def is_used(tour: Ints) -> int:
    at = 0
    while at < len(tour) and tour[at] == 0:
        at += 1
    return int(at < len(tour))


@entry
def anneal(
    slots: Ints, km: Floats, archive: Ints, archive_km: Floats, rng: Ints, temperatures: Floats, order: Ints
) -> float:
    """One exchange of two slots for each temperature. `archive[n]` keeps the shortest solution that has n
    tours fewer than the start. Returns the current km."""
    rows, width = slots.shape
    length, saved = 0.0, rows
    for row in range(rows):
        length, saved = length + decode(slots[row], km, order), saved - is_used(slots[row])
    for step in range(len(temperatures)):
        rng[0] += 3
        a, i = divmod(int(hash_fraction(rng[0]) * rows * width), width)
        b, j = divmod(int(hash_fraction(rng[0] + 1) * rows * width), width)
        if a == b or slots[a, i] == slots[b, j]:
            continue
        more_km = -decode(slots[a], km, order) - decode(slots[b], km, order)
        more_tours = -is_used(slots[a]) - is_used(slots[b])
        slots[a, i], slots[b, j] = slots[b, j], slots[a, i]
        more_km += decode(slots[a], km, order) + decode(slots[b], km, order)
        more_tours += is_used(slots[a]) + is_used(slots[b])
        if hash_fraction(rng[0] + 2) >= chance(more_km, more_tours, temperatures[step]):
            slots[a, i], slots[b, j] = slots[b, j], slots[a, i]
            continue
        length, saved = length + more_km, saved - more_tours
        if length < archive_km[saved] - 1e-6:
            archive_km[saved] = length
            for row in range(rows):
                for at in range(width):
                    archive[saved, row, at] = slots[row, at]
    return length
