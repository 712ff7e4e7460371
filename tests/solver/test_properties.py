"""Random cases that mix all the rules."""

import random

import pytest

from domain.model import Delivery, Route, RouteTrip
from domain.model.crews import shift_id_of
from domain.rules.checks.shift_limits import MIN_TRIPS
from domain.rules.evaluator import revise
from tests.support.brute_force import as_ranked, best_standing, is_exact_for, standing
from tests.support.builders import solved
from tests.support.random_cases import random_case

pytestmark = pytest.mark.usefixtures("engine")


def is_valid(plan):
    return all(violation.breach == MIN_TRIPS for violation in plan.violations)  # which may be out of reach


@pytest.mark.parametrize("seed", range(200))
def test_plans_pass_the_evaluator_at_the_engines_own_cost(seed):
    problem = random_case(seed, orders=random.Random(seed).randint(2, 40), tankers=1 + seed // 2 % 6)
    outcome = solved(problem, 400, threads=1 + seed // 2 % 2)
    assert is_valid(outcome.plan), outcome.plan.violations
    assert outcome.value == pytest.approx(outcome.plan.rank[-1], abs=1e-2)
    assert outcome.samples[-1].unserved == len(outcome.plan.unserved)


@pytest.mark.parametrize("first", range(0, 120, 20))
def test_tiny_cases_match_brute_force(first):
    matched = 0
    for seed in range(first, first + 20):
        splits = seed % 3 == 0
        problem = random_case(seed, orders=2 if splits else 3, tankers=1 + seed // 2 % 2, most_days=2, splits=splits)
        if not splits and any(map(problem.may_split, problem.orders)):
            problem = random_case(seed, orders=2, tankers=1 + seed // 2 % 2, most_days=2)
        problem = as_ranked(problem)
        found, expected = standing(problem, solved(problem, 3000).plan), best_standing(problem)
        if not is_exact_for(problem):
            assert found == pytest.approx(expected) or found < expected, seed
        else:
            assert found == pytest.approx(expected), seed
            matched += 1
    assert matched >= 8


def test_no_order_is_left_out_that_simply_fits_even_with_no_search():
    left_out = 0
    for seed in range(40):
        problem = as_ranked(random_case(seed, orders=14, tankers=2, splits=False))
        plan = solved(problem, iterations=0).plan
        for entry in (entry for entry in plan.unserved if entry.litres == entry.order.litres):
            assert not any(map(is_valid, _plans_with(problem, plan, Delivery(entry.order, entry.litres)))), seed
            left_out += 1
    assert left_out >= 40


def _plans_with(problem, plan, delivery):
    routes = {shift.shift_id: shift.route for shift in plan.shifts}
    for tanker, day in ((tanker, day) for tanker in problem.roster for day in problem.days if tanker.works_on(day)):
        route = routes.get(shift_id_of(tanker, day), Route(tanker, day, ()))
        for trips in _with_call(route.without_slots().trips, (delivery,), tanker.loading_depots):
            yield revise(problem, plan, [route.with_trips(trips)])


def _with_call(trips, call, depots):
    for at in range(len(trips) + 1):
        yield from ((*trips[:at], RouteTrip((call,), depot), *trips[at:]) for depot in depots)
    for at, (calls, depot, *_) in enumerate(trips):
        changed = [(*calls[:n], call, *calls[n:]) for n in range(len(calls) + 1)]
        changed += [(*calls[:n], calls[n] + call, *calls[n + 1 :]) for n in range(len(calls))]
        yield from ((*trips[:at], RouteTrip(each, depot), *trips[at + 1 :]) for each in changed)


@pytest.mark.parametrize("seed", range(60))
def test_a_plan_divided_among_threads_joins_up_valid_and_repeats(seed, monkeypatch):
    monkeypatch.setattr("solver.engine.search.runner.ORDERS_A_PART", 5)
    monkeypatch.setattr("solver.engine.search.runner.DEPOTS_A_PART", 1)
    problem = random_case(seed, orders=40, tankers=8)
    outcome = solved(problem, 500, threads=2 + seed // 2 % 2)
    assert is_valid(outcome.plan), outcome.plan.violations
    assert outcome.value == pytest.approx(outcome.plan.rank[-1], abs=1e-2)
    if seed < 10:
        assert solved(problem, 500, threads=2 + seed // 2 % 2).plan == outcome.plan
