"""The compartment kernels, run as plain Python against the domain's load plan."""

import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from domain.rules.loading import assign
from solver.engine.checks.packing import spare_litres
from solver.engine.encoding.encoder import Encoding
from solver.engine.state.rng import hash64
from solver.engine.state.workspace import Workspace
from tests.support.builders import case, order, tanker


@given(st.lists(st.integers(1, 8), min_size=1, max_size=6), st.lists(st.integers(1, 12), min_size=1, max_size=4))
def test_spare_litres_is_the_largest_further_need_that_would_fit(sizes, amounts):
    w = Workspace(Encoding(case({"A": 1}, [tanker(*sizes)], [order("1", "A", 1)])))
    w.needs.most[: len(amounts)] = amounts
    with np.errstate(over="ignore"):
        spare = spare_litres(w, w.kinds[0], len(amounts))
    fitting = [more for more in range(1, sum(sizes)) if assign(tuple(sizes), (*amounts, more))]
    assert spare == max(fitting, default=0 if assign(tuple(sizes), tuple(amounts)) else -1)


def test_different_loads_have_different_cache_keys():
    with np.errstate(over="ignore"):
        hashes = [0, *(hash64(litres) >> 6 for litres in range(100, 30001, 100))]
    keys = [a + b for a, b in itertools.combinations_with_replacement(hashes, 2)]
    assert len(set(keys)) == len(keys)
