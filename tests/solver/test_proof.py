import threading
from collections import Counter

import pytest

from benchmarks.support import paper_cases
from domain.model import Objective, Problem
from solver import methods
from solver.engine.encoding.encoder import Encoding
from solver.exact.shares import bound_by_shares
from tests.support.brute_force import as_ranked, best_standing, standing
from tests.support.builders import by_method, case, judged, order, solved, tanker
from tests.support.random_cases import random_case

pytestmark = pytest.mark.usefixtures("engine")
ROAD = {"A": 10, "B": 25, "C": -15, "E": -40}


def proved(problem, plan):
    return methods.prove(problem, plan, 600, threading.Event())


@pytest.mark.parametrize("first", range(200, 300, 25))
def test_the_bound_never_exceeds_the_brute_force_optimum(first):
    """It is proved from a rough plan too, so that capping it at the plan's own value cannot hide a fault."""
    checked = Counter()
    for seed in range(first, first + 25):
        problem = random_case(seed, orders=3, tankers=1 + seed // 2 % 2, most_days=2, splits=False)
        if seed % 5 == 0 or any(map(problem.may_split, problem.orders)):
            problem = random_case(seed, orders=2, tankers=1 + seed // 2 % 2, most_days=2)
        best = best_standing(problem := as_ranked(problem))
        for iterations in 0, 2000:
            plan = proved(problem, solved(problem, iterations).plan)
            if plan.is_settled:
                assert standing(problem, plan)[:-1] <= best[:-1], seed
                checked["settled"] += 1
            assert (plan.bound is None) == bool(plan.violations), seed
            if plan.bound and best[:-1] <= standing(problem, plan)[:-1]:
                assert plan.bound <= best[-1] + 1e-4, seed
                checked["bounded"] += 1
    assert checked["settled"] >= 25
    assert checked["bounded"] >= 20


@pytest.mark.parametrize("first", range(0, 60, 20))
def test_on_larger_cases_the_bound_of_a_rough_plan_is_below_a_good_plan(first):
    bounded = 0
    for seed in range(first, first + 20):
        problem = random_case(seed, orders=10, tankers=3, splits=seed % 3 == 0)
        rough, good = proved(problem, solved(problem, 0).plan), solved(problem, 4000).plan
        if rough.bound and not good.violations and good.rank[:-1] <= rough.rank[:-1]:
            assert rough.bound <= good.rank[-1] + 1e-4, seed
            bounded += 1
        assert not rough.violations or rough.bound is None, seed
    assert bounded >= 10


def test_the_models_trips_replace_a_poor_plan_and_prove_the_new_one():
    problem = case(ROAD, [tanker(1000, 1000)], [order(name, name, 1000) for name in ROAD])
    plan = proved(problem, judged(problem, "A C | B E"))
    assert (plan.totals.km, plan.bound, plan.is_optimal, plan.violations) == (130, 130, True, ())


def test_the_search_stops_once_the_plan_is_proved_optimal():
    problem = case(ROAD, [tanker(1000, 1000)], [order(name, name, 1000) for name in ROAD], objective=Objective.TRIPS)
    outcome = by_method(problem, "default", iterations=10_000, proof=True)
    assert (outcome.plan.is_optimal, outcome.iterations) == (True, 1000)


def test_split_orders_are_bounded_by_their_share_of_the_compartments():
    problem = case({"A": 100}, [tanker(5000, 5000)], [order("1", "A", 10001, split=True)])
    plan = solved(problem).plan
    assert (plan.totals.km, bound_by_shares(Encoding(problem), plan, lambda: True)) == (400, 300)
    assert proved(problem, plan).most_excess is None


def test_with_no_time_there_is_no_bound():
    problem = Problem(paper_cases.city(5))
    assert methods.prove(problem, solved(problem).plan, 0, threading.Event()).bound is None


def test_a_published_method_keeps_its_own_plan():
    problem = case(ROAD, [tanker(1000, 1000)], [order(name, name, 1000) for name in "ACBE"])
    plan = by_method(problem, "fuel-annealing", iterations=0, proof=True).plan
    assert (plan.totals.km, plan.bound) == (130, 130)


@pytest.mark.parametrize(("objective", "text"), [(Objective.DISTANCE, "A"), (Objective.TRIPS, "A | C")])
def test_a_short_plan_is_not_optimal_while_another_serves_more_or_takes_fewer_trips(objective, text):
    km = {"DA": 10, "DC": 10, "AC": 90}
    problem = case(km, [tanker(1000, 1000)], [order(name, name, 1000) for name in "AC"], objective=objective)
    plan = proved(problem, judged(problem, text))
    assert not plan.is_optimal or plan.rank[:-1] < judged(problem, text).rank[:-1]
