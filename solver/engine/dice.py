"""Random numbers. Each chain owns its generator, so a run repeats whichever thread takes it."""

import numpy as np

from solver.engine.jit import kernel
from solver.engine.records import Workspace

_STEP, _FIRST, _SECOND = map(np.uint64, (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB))


@kernel
def scramble(number: int) -> int:
    """SplitMix64's mixing function, as a non-negative number."""
    # Without the added term, twice a number can give twice the result, and sums of results collide.
    bits = np.uint64(number) * _STEP + _SECOND
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND
    return int(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(1)))


@kernel
def fraction_of(number: int) -> float:
    """A value in [0, 1) that looks random but is always the same for one number."""
    return (scramble(number) >> 10) * 2.0**-53


@kernel
def uniform(w: Workspace) -> float:
    w.dice[0] += 1
    return fraction_of(w.dice[0])


@kernel
def below(w: Workspace, count: int) -> int:
    return int(uniform(w) * count)
