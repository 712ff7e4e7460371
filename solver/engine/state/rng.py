"""Random numbers. Each worker owns its generator, so a run repeats whichever thread takes it."""

import numpy as np

from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel

# SplitMix64's constants.
_STEP, _FIRST, _SECOND = map(np.uint64, (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB))


@kernel
def hash64(number: int) -> int:
    """SplitMix64's mixing function, as a non-negative number."""
    # Without the added term, twice a number can give twice the result, and sums of results collide.
    bits = np.uint64(number) * _STEP + _SECOND
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND
    return int(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(1)))


@kernel
def hash_fraction(number: int) -> float:
    """A value in [0, 1) that looks random but is always the same for one number."""
    return (hash64(number) >> 10) * 2.0**-53


@kernel
def uniform(w: Workspace) -> float:
    w.rng[0] += 1
    return hash_fraction(w.rng[0])


@kernel
def random_below(w: Workspace, count: int) -> int:
    return int(uniform(w) * count)
