"""Random cases that mix all the rules."""

import random

import pytest

from domain.model import Delivery, Route
from domain.rules.checks.shift_limits import MIN_TRIPS
from domain.rules.evaluator import evaluate
from tests.support.brute_force import best_standing, standing
from tests.support.builders import solved
from tests.support.random_cases import random_case

pytestmark = pytest.mark.usefixtures("engine")


def is_valid(plan):
    return all(violation.breach == MIN_TRIPS for violation in plan.violations)  # which may be out of reach


@pytest.mark.parametrize("seed", range(200))
def test_plans_pass_the_evaluator_at_the_engines_own_cost(seed):
    problem = random_case(seed, orders=random.Random(seed).randint(2, 40), tankers=1 + seed % 6)
    outcome = solved(problem, 400, threads=1 + seed % 2)
    assert is_valid(outcome.plan), outcome.plan.violations
    assert outcome.value == pytest.approx(outcome.plan.rank[-1], abs=1e-2)
    assert outcome.samples[-1].unserved == len(outcome.plan.unserved)


@pytest.mark.parametrize("first", range(0, 120, 20))
def test_tiny_cases_match_brute_force(first):
    matched = 0
    for seed in range(first, first + 20):
        splits = seed % 3 == 0
        problem = random_case(seed, orders=2 if splits else 3, tankers=1 + seed % 2, most_days=2, splits=splits)
        if not splits and any(map(problem.may_split, problem.orders)):
            problem = random_case(seed, orders=2, tankers=1 + seed % 2, most_days=2)
        found, expected = standing(problem, solved(problem, 3000).plan), best_standing(problem)
        if any(map(problem.may_split, problem.orders)):  # the engine may cut pieces finer than the brute force
            assert found == pytest.approx(expected) or found < expected, seed
        else:
            assert found == pytest.approx(expected), seed
            matched += 1
    assert matched >= 10


def test_no_order_is_left_out_that_simply_fits_even_with_no_search():
    left_out = 0
    for seed in range(40):
        problem = random_case(seed, orders=14, tankers=2, splits=False)
        plan = solved(problem, iterations=0).plan
        for entry in (entry for entry in plan.unserved if entry.litres == entry.order.litres):
            assert not any(map(is_valid, _plans_with(problem, plan, Delivery(entry.order, entry.litres)))), seed
            left_out += 1
    assert left_out >= 40


def _plans_with(problem, plan, delivery):
    routes = {(shift.tanker, shift.date): _trips(shift) for shift in plan.shifts}
    for shift_id in ((tanker, day) for tanker in problem.tankers for day in problem.days):
        for trips in _with_call(routes.get(shift_id, ()), (delivery,)):
            yield evaluate(problem, [Route.of(*key, value) for key, value in (routes | {shift_id: trips}).items()])


def _trips(shift):
    def call(stop):
        orders = dict.fromkeys(drop.order for drop in stop.drops)
        return tuple(Delivery(o, sum(d.litres for d in stop.drops if d.order == o)) for o in orders)

    return tuple(tuple(map(call, trip.stops)) for trip in shift.trips)


def _with_call(trips, call):
    for at in range(len(trips) + 1):
        yield (*trips[:at], (call,), *trips[at:])
    for at, trip in enumerate(trips):
        changed = [(*trip[:n], call, *trip[n:]) for n in range(len(trip) + 1)]
        changed += [(*trip[:n], trip[n] + call, *trip[n + 1 :]) for n in range(len(trip))]
        yield from ((*trips[:at], each, *trips[at + 1 :]) for each in changed)


@pytest.mark.parametrize("seed", range(60))
def test_a_plan_divided_among_threads_joins_up_valid_and_repeats(seed, monkeypatch):
    monkeypatch.setattr("solver.engine.search.runner.ORDERS_A_PART", 5)
    problem = random_case(seed, orders=40, tankers=8)
    outcome = solved(problem, 500, threads=2 + seed % 2)
    assert is_valid(outcome.plan), outcome.plan.violations
    assert outcome.value == pytest.approx(outcome.plan.rank[-1], abs=1e-2)
    if seed < 10:
        assert solved(problem, 500, threads=2 + seed % 2).plan == outcome.plan
