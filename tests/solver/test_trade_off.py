import pytest

from domain.model import Objective
from tests.support.builders import by_method, case, order, tanker

pytestmark = pytest.mark.usefixtures("engine")


@pytest.mark.parametrize(("objective", "own"), [(Objective.DISTANCE, (6, 960)), (Objective.TRIPS, (4, 1160))])
def test_the_front_has_a_point_for_each_number_of_trips(objective, own):
    """Any three orders fit two trips for 100 km more."""
    names = "ABCEFG"
    km = {a + b: 80 if "D" in a + b else 130 for a in names + "D" for b in names if a != b}
    problem = case(km, [tanker(3000, 3000, 3000)], [order(n, n, 6000, split=True) for n in names], objective=objective)
    outcome = by_method(problem, "default", iterations=20_000, front=True)
    assert [(p.totals.trips, p.totals.km) for p in outcome.alternatives] == [(4, 1160), (5, 1060), (6, 960)]
    assert (outcome.plan.totals.trips, outcome.plan.totals.km) == own
    assert all(not p.violations and not p.unserved and p.settings.objective is objective for p in outcome.alternatives)
