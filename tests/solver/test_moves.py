"""The swaps, leaving orders out, and recombining, each by itself."""

import math
import random

import numpy as np
import pytest

from domain.rules.evaluator import evaluate
from solver.engine.checks.estimate import added_cost
from solver.engine.checks.measure import measure
from solver.engine.encoding.encoder import Encoding
from solver.engine.encoding.records import BEST, NONE, NOW, Conditions
from solver.engine.encoding.warm_start import WarmStart
from solver.engine.moves.crossing import cross_near
from solver.engine.search.commands import ANNEAL, BUILD
from solver.engine.search.recombination import cheaper_plan
from solver.engine.search.worker import Worker
from solver.engine.state.journal import begin, roll_back, save_shift
from solver.engine.state.links import swap_runs
from solver.engine.state.pool import remember
from tests.support.builders import case, order, route, tanker
from tests.support.random_cases import random_case

# Kernels that Python runs warn of the overflow that a hash relies on.
pytestmark = [pytest.mark.usefixtures("engine"), pytest.mark.filterwarnings("ignore:overflow")]


def worker_with(problem, text):
    routes = [route(problem, part, number) for number, part in enumerate(text.split(";"))]
    routes = [shift.route for shift in evaluate(problem, routes).shifts]
    encoding = Encoding(problem, warm_start=WarmStart(routes))
    worker = Worker(encoding, 0, 0)
    worker.load(encoding.start_positions())
    return worker


def fleet(count, *sizes, **fields):
    return [tanker(*sizes, code=f"T{n}", max_trips=1, **fields) for n in range(1, count + 1)]


def test_an_estimate_is_never_above_the_real_cost_of_a_swap():
    compared = 0
    for seed in range(60):
        worker = Worker(Encoding(random_case(seed, orders=25, tankers=4, most_days=1, splits=False)), seed, 0)
        worker.run(BUILD, worker.unserved())
        w, rng = worker.w, random.Random(seed)
        setup, used = w.setup[0], w.stop_of[w.stop_of != NONE].tolist()
        if setup.must_fill or setup.has_pieces or w.kinds.may_overlap.any() or not used:
            continue
        for a_last, b_last in ((rng.choice(used), rng.choice(used)) for _ in range(12)):
            a, b, one, other = w.stops[a_last].prev, w.stops[b_last].prev, w.stops[a_last].shift, w.stops[b_last].shift
            if one == other:
                continue
            estimate = added_cost(w, a, w.stops[a_last].next, b_last, b_last)
            before = w.shifts[one].value
            begin(w), save_shift(w, one), save_shift(w, other)
            swap_runs(w, a, a_last, b, b_last)
            if measure(w, one):
                assert estimate <= w.shifts[one].value - before + 1e-6, seed
                compared += 1
            roll_back(w)
    assert compared >= 30


def test_two_trips_that_cross_swap_their_tails():
    road = {"A": 10, "B": 20, "C": 30, "E": -10, "F": -20, "G": -30}
    problem = case(road, fleet(2, 3000, metered=True), [order(name, name, 1000) for name in road])
    w = worker_with(problem, "A F G; E B C").w
    for seed in list(range(len(road))) * 20:
        begin(w)
        if not cross_near(w, seed, -1e-6):
            roll_back(w)
    assert w.tally[NOW].value == pytest.approx(120, abs=1e-3)


def test_the_best_plan_stays_whole_while_orders_are_left_out():
    road = {name: 10 * (n + 1) for n, name in enumerate("ABCE")}
    worker = worker_with(case(road, fleet(4, 2000, metered=True), [order(n, n, 1000) for n in road]), "A; B; C; E")
    schedule, left_out = Conditions.array(5), 0
    schedule.temperature, schedule.markup = 1.0, 0.1
    for _ in range(40):
        worker.run(ANNEAL, schedule=schedule)
        left_out += worker.w.tally[NOW].unserved
        plan = evaluate(worker.encoding.problem, worker.encoding.routes(worker.best().positions))
        assert (plan.unserved, plan.violations) == ((), ())
        assert plan.totals.km == pytest.approx(worker.rank(BEST)[-1])
    assert left_out
    assert plan.totals.km < 200


def test_recombining_joins_the_good_halves_of_two_workers_plans():
    road = {"A": 10, "B": 11, "C": 50, "E": 51, "F": -10, "G": -11, "H": -50, "I": -51}
    problem = case(road, fleet(4, 2000, metered=True), [order(name, name, 1000) for name in road])
    workers = [worker_with(problem, text) for text in ("A B; C E; F H; G I", "A C; B E; F G; H I")]
    for worker in workers:
        for s in np.flatnonzero(worker.w.shifts.trips):
            remember(worker.w, s, worker.rank()[-1])
    positions = cheaper_plan([worker.w for worker in workers], 100, lambda: True, is_timed=False)
    plan = evaluate(problem, workers[0].encoding.routes(positions))
    assert (plan.totals.km, plan.unserved, plan.violations) == (248, (), ())
    workers[0].load(positions)
    assert cheaper_plan([worker.w for worker in workers], 100, lambda: True, is_timed=False) is None


def test_the_pool_keeps_the_cheapest_sequence_of_a_set_of_orders():
    road = {"A": 10, "B": 20, "C": 30}
    problem = case(road, fleet(1, 3000, metered=True), [order(name, name, 1000) for name in road])
    worker = worker_with(problem, "B A C")
    for text in "B A C", "A B C", "C A B":
        worker.load(worker_with(problem, text).best().positions)
        remember(worker.w, 0, math.inf)
    assert (worker.w.counts[0].n_pool, round(worker.w.pool[0].value)) == (1, 60)
    assert worker.w.pool_drops.order[:3].tolist() == [0, 1, 2]


def test_charges_that_begin_in_the_middle_of_a_round_do_not_empty_the_plan():
    road = {name: 10 * (n + 1) for n, name in enumerate("ABCEFG")}
    problem = case(road, fleet(3, 2000, metered=True), [order(name, name, 1000) for name in road])
    worker, schedule = worker_with(problem, "A B; C E; F G"), Conditions.array(60)
    schedule.temperature, schedule.markup[1:] = 1.0, 3.0
    worker.run(ANNEAL, schedule=schedule)
    assert worker.w.tally[NOW].unserved == 0
