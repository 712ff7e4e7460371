import random

import pytest

from domain.errors import UserError
from domain.model import Priority
from solver.published.monte_carlo import MonteCarloParameters, anneal, generate, temperatures
from tests.support.builders import by_method, case, order, tanker

FULL = {"metered": True, "full_loads": True, "min_trips": 1, "max_trips": 1}


def test_the_temperature_falls_as_one_over_the_step_from_1_to_a_thousandth():
    steps = list(temperatures(MonteCarloParameters()))
    assert (steps[:3], len(steps)) == ([1, 1 / 2, 1 / 3], 999)


def test_generate_reverses_one_run_of_at_least_two_and_never_the_last_stop():
    rng = random.Random(0)
    found = {"".join(generate(list("abcde"), rng)) for _ in range(200)}
    assert found == {"bacde", "cbade", "dcbae", "acbde", "adcbe", "abdce"}
    assert generate(list("abc"), rng) == list("abc")


def test_annealing_untangles_a_trip_but_keeps_it_valid():
    def length(trip):
        return sum(abs(a - b) for a, b in zip([0, *trip], trip, strict=False))

    assert anneal([3, 1, 4, 2, 5], length, lambda trip: True, random.Random(0), MonteCarloParameters()) == [
        1,
        2,
        3,
        4,
        5,
    ]
    assert anneal([3, 1, 4, 2, 5], length, lambda trip: trip[0] == 3, random.Random(0), MonteCarloParameters())[0] == 3


def test_must_orders_come_first_and_the_last_stop_takes_the_rest():
    may = {"priority": Priority.OPTIONAL, "min_litres": 1}
    orders = order("far", "C", 9000, **may), order("near", "A", 9000, **may), order("must", "B", 6000)
    outcome = by_method(case({"A": 5, "B": 10, "C": 90}, [tanker(10000, **FULL)], orders), "monte-carlo", tries=50)
    drops = [stop.drops[0] for stop in outcome.plan.shifts[0].trips[0].stops]
    assert ([(d.order.number, d.litres) for d in drops], outcome.iterations) == ([("must", 6000), ("near", 4000)], 50)


def test_it_ends_where_the_printed_construction_would_loop_for_ever():
    with pytest.raises(UserError, match="no valid plan"):
        by_method(
            case({"A": 5}, [tanker(10000, **FULL)], [order("1", "A", 6000), order("2", "A", 6000)]), "monte-carlo"
        )
