"""Rules 17 and 18 against a search of every way to fill small compartments."""

import itertools
import random
from dataclasses import replace

import pytest

from domain.editing.top_ups import top_up
from domain.model import CarryRule, Depot, Supply
from domain.rules.evaluator import evaluate
from domain.rules.surge import is_steady, steady_pours
from tests.support.builders import PRODUCTS, case, judged, order, route, tanker

ROAD = {"A": 30, "B": 70}


def steady_ways(size, stops):
    """What one compartment can give at each stop."""
    ways = itertools.product(range(size + 1), repeat=stops)
    return [w for w in ways if sum(w) <= size and all(is_steady(size, sum(w[leg:])) for leg in range(stops))]


@pytest.mark.parametrize("sizes", [(10,), (10, 5), (5, 11), (5, 6, 7)])
def test_pouring_finds_the_most_that_keeps_every_compartment_steady(sizes):
    rng, reachable = random.Random(1), {(0, 0, 0)}
    for size in sizes:
        reachable = {tuple(map(sum, zip(a, b, strict=True))) for a in reachable for b in steady_ways(size, 3)}
    for _ in range(300):
        least = [rng.randint(1, sum(sizes) // 2) for _ in range(3)]
        most = [litres + rng.choice((0, 0, 1, 4)) for litres in least]
        total = rng.randint(sum(least), sum(most))
        fitting = (way for way in reachable if all(a <= n <= b for a, n, b in zip(least, way, most, strict=True)))
        expected = max((sum(way) for way in fitting if sum(way) <= total), default=None)
        pours = steady_pours(dict(enumerate(sizes)), range(len(sizes)), least, most, total)
        assert (pours and sum(sum(stop.values()) for stop in pours)) == expected, (least, most, total)
        for at, size in enumerate(sizes if pours else ()):
            assert tuple(stop.get(at, 0) for stop in pours) in steady_ways(size, 3)


@pytest.mark.parametrize("seed", range(40))
def test_a_trip_is_topped_up_as_far_as_any_load_plan_allows(seed):
    rng = random.Random(seed)
    sizes = [1000 * rng.choice((2, 3, 5, 10)) for _ in range(rng.randint(3, 4))]
    rules = rng.choice(((), (), (CarryRule("Diesel", (1, 2)),)))
    truck = tanker(*sizes, metered=seed % 2 == 0, unbaffled=seed % 3 == 0, carries=rules)
    orders = [
        order(str(n), "AB"[n // 2], litres, rng.choice(PRODUCTS[:2]).name, max_litres=litres + 1000 * rng.randint(0, 4))
        for n, litres in enumerate(1000 * rng.randint(1, 4) for _ in range(3))
    ]
    problem = case(ROAD, [truck], orders)
    ranges = itertools.product(*(range(o.litres, o.max_litres + 1, 1000) for o in orders))
    valid = [sum(each) for each in ranges if not judged(problem, "0={}+1={} 2={}".format(*each)).violations]
    plan = top_up(problem, judged(problem, "0+1 2"))
    assert bool(plan.violations) == (not valid)
    assert not valid or plan.totals.litres >= max(valid)


def litres(plan):
    assert not plan.violations
    return [delivery.litres for stop in plan.stops for delivery in stop.call]


def test_the_payload_goes_to_the_lighter_product():
    orders = [order("1", "A", 5000, max_litres=9000), order("2", "A", 5000, "Petrol", max_litres=9000)]
    problem = case(ROAD, [tanker(9000, 9000, payload_kg=5000 * 0.84 + 7000 * 0.75)], orders)
    assert litres(top_up(problem, judged(problem, "1+2"))) == [5000, 7000]


def test_pumping_stops_in_time_for_the_next_window_and_goes_on_after_it():
    orders = [order("1", "A", 1000, max_litres=9000), order("2", "B", 1000, window="-01:40", max_litres=9000)]
    problem = case(ROAD, [tanker(9000, 9000, pump_rate=100)], orders)
    assert litres(top_up(problem, judged(problem, "1 2"))) == [3000, 9000]


def test_a_daily_limit_is_shared_by_all_trips():
    orders = [order(number, "A", 4000, max_litres=9000) for number in "12"]
    problem = case(ROAD, [tanker(9000)], orders, supply=[Supply("D", "Diesel", daily_limit=15000)])
    assert sum(litres(top_up(problem, judged(problem, "1 | 2")))) == 15000


def test_a_scarce_product_leaves_the_payload_to_one_that_is_not():
    orders = [order("1", "A", 1000, "Petrol", max_litres=9000), order("2", "A", 1000, "Super", max_litres=9000)]
    orders.append(order("3", "B", 1000, "Petrol", max_litres=3000))
    supply = [Supply("D", "Petrol", daily_limit=4000)]
    problem = case(ROAD, [tanker(9000, 9000, payload_kg=750 + 3000 * 0.76)], orders, supply=supply)
    assert litres(top_up(problem, judged(problem, "1+2 | 3"))) == [1000, 3000, 3000]


def test_a_top_up_takes_no_other_tankers_bay():
    truck = tanker(9000, pump_rate=100, shift_end=230)
    orders = [
        order("1", "A", 1000, max_litres=9000),
        order("2", "A", 1000),
        order("3", "A", 1000, window="03:20-03:20"),
    ]
    problem = case(
        ROAD, [truck, replace(truck, code="T2", shift_end=None)], orders, [Depot("D", loading_minutes=30, bays=1)]
    )
    plan = top_up(problem, evaluate(problem, [route(problem, "1 | 2"), route(problem, "3", 1)]))
    assert (litres(plan), [round(trip.load_start) for trip in plan.trips]) == ([2000, 1000, 1000], [0, 110, 140])
