"""The bound by pricing, by itself: no other bound hides it, and no plan's value caps it."""

import datetime as dt
import itertools
import threading
from dataclasses import replace

import pytest

from domain.model import Objective, Problem
from resources.demo import demo_tables
from solver import methods
from solver.engine.encoding.encoder import Encoding
from solver.exact.partition import Limits
from solver.exact.pricing.rounds import bounds_by_pricing
from tests.support.brute_force import as_ranked, best_standing
from tests.support.builders import case, order, solved, tanker
from tests.support.random_cases import random_case

pytestmark = pytest.mark.usefixtures("engine")


def bounds(problem, rank=(0, 0, 0), rounds=30, threads=1):
    """Over the plans that rank as well."""
    counted = {Objective.TRIPS: "trips", Objective.TANKERS: "shifts"}.get(problem.settings.objective)
    limits = Limits(*rank[:2], **({counted: rank[2]} if counted else {}))
    found = bounds_by_pricing(Encoding(problem, is_relaxed=True), limits, lambda: True, threads)
    return list(itertools.islice(found, rounds))


@pytest.fixture(scope="module")
def morning():
    """Too many trips to list, with roaming tankers, prices and night crews."""
    tables = demo_tables(dt.date(2027, 3, 1))
    return Problem(replace(tables, orders=tables.orders[:70]))


@pytest.mark.parametrize("first", range(300, 380, 20))
def test_no_round_exceeds_the_brute_force_optimum(first):
    close = 0
    for seed in range(first, first + 20):
        problem = random_case(seed, orders=3, tankers=1 + seed // 2 % 2, most_days=2, splits=False)
        if seed % 3 == 0 or any(map(problem.may_split, problem.orders)):
            problem = random_case(seed, orders=2, tankers=1 + seed // 2 % 2, most_days=2)
        _, *rank = best_standing(problem := as_ranked(problem))
        bound = max(bounds(problem, rank), default=0)
        assert bound <= rank[-1] + 1e-4, seed
        close += bound > 0.8 * rank[-1] > 0
    assert close >= 4


@pytest.mark.parametrize("first", range(0, 40, 20))
def test_on_larger_cases_no_round_exceeds_a_good_plan(first):
    close = 0
    for seed in range(first, first + 20):
        problem = as_ranked(random_case(seed, orders=12, tankers=5, splits=seed % 3 == 0))
        plan = solved(problem, 3000).plan
        bound = max(bounds(problem, plan.rank), default=0)
        assert plan.violations or bound <= plan.rank[-1] + 1e-4, seed
        close += bound > 0.8 * plan.rank[-1] > 0
    assert close >= 4


def test_two_trips_that_do_not_fit_in_one_shift_pay_for_two():
    fleet = [tanker(1000, code=code, max_hours=6, fixed_cost=500) for code in ("T1", "T2")]
    problem = case({"A": 100, "B": -100}, fleet, [order(name, name, 1000) for name in "AB"], objective=Objective.COST)
    assert max(bounds(problem)) == pytest.approx(solved(problem).plan.totals.cost, rel=1e-3) == 2 * (500 + 200)


def test_work_for_a_shift_and_a_half_pays_for_two():
    fleet = [tanker(1000, code=code, max_hours=7, fixed_cost=500) for code in ("T1", "T2", "T3")]
    problem = case({"A": 100}, fleet, [order(name, "A", 1000) for name in "123"], objective=Objective.COST)
    assert max(bounds(problem, rounds=100)) == pytest.approx(2 * 500 + 3 * 200, rel=1e-3)


def test_a_budget_that_no_search_uses_up_does_not_grow_until_it_overflows(monkeypatch):
    monkeypatch.setattr("solver.exact.pricing.rounds.SETTLED", -1)  # every round's deficit then looks too large
    found = bounds(case({"A": 100}, [tanker(1000)], [order("1", "A", 1000)]), rounds=400)
    assert len(found) < 400 and max(found) == pytest.approx(200, rel=1e-3)


def test_three_orders_that_fit_in_pairs_need_two_trips():
    problem = case({"A": 100}, [tanker(1000, 1000)], [order(name, "A", 1000) for name in "123"])
    assert max(bounds(problem)) == pytest.approx(400, rel=1e-3)


def test_the_bound_rises_to_near_the_plan_and_is_shown_on_the_way(morning, monkeypatch):
    monkeypatch.setattr("solver.exact.proof.all_trips", lambda *_: None)
    plan, stop, shown = solved(morning, 20_000).plan, threading.Event(), []

    def show(proved):
        shown.append(proved.bound)
        if proved.bound > 0.88 * plan.rank[-1]:
            stop.set()

    proved = methods.prove(morning, plan, 600, stop, 1, show)
    assert shown == sorted(shown) and len(set(shown)) > 2
    assert 0.88 * plan.rank[-1] < shown[-1] == proved.bound < plan.rank[-1]


def test_the_threads_do_not_change_the_bounds(morning):
    assert bounds(morning, rounds=8) == bounds(morning, rounds=8, threads=3)
