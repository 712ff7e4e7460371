import math

import numpy as np
import pytest

from solver.published.pareto import extended, set_aside, slots_needed
from solver.published.pareto_slots import chance, decode
from tests.support.builders import by_method, case, order, tanker


def test_the_papers_worked_example():
    """Formulas (4) to (10). They fit compartments of 1,000 l, not the 5,000 l that the text states."""
    demands = {1: (4000, 2200), 2: (1500, 3800), 3: (2100, 4700)}
    needs = {station: slots_needed(litres, 1000) for station, litres in demands.items()}
    assert needs == {1: 7, 2: 6, 3: 8}
    tours = extended(needs, 4)
    assert "|".join("".join(map(str, tour)) for tour in tours) == "1111|1110|2222|2200|3333|3333"
    full, rest = set_aside(tours)
    assert (len(full), rest) == (4, [[1, 1, 1, 0], [2, 2, 0, 0]])


@pytest.mark.parametrize(
    ("tour", "visits", "length"),
    [([1, 2, 3, 3], [2, 3, 3, 1], 6), ([5, 6, 7, 0], [6, 7, 5, 0], 12), ([0] * 4, [0] * 4, 0)],
)
def test_the_papers_decoding_example(tour, visits, length):
    """Formulas (11) to (13), with the stations along one road."""
    along = np.array([0, 3, 1, 2, 9, 6, 4, 5], float)
    visited = [0] * 4
    assert decode(tour, abs(along[:, None] - along), visited) == length
    assert visited == visits


def test_a_move_that_does_not_dominate_is_judged_by_its_euclidean_length():
    assert chance(-3, 0, 10) == chance(0, -1, 10) == 1
    assert chance(4, -3, 10) == chance(-4, 3, 10) == chance(4, 3, 10) == pytest.approx(math.exp(-0.5))


@pytest.mark.usefixtures("engine")
def test_the_archive_keeps_the_front():
    km = {"DA": 80, "DB": 80, "DC": 80, "AB": 130, "AC": 130, "BC": 130}
    problem = case(km, [tanker(3000, 3000, 3000)], [order(name, name, 5500, split=True) for name in "ABC"])
    outcome = by_method(problem, "pareto", front=True, start_temperature=5)
    assert [(plan.totals.trips, plan.totals.km) for plan in outcome.alternatives] == [(2, 580), (3, 480)]
    assert outcome.plan.totals.km == 480
