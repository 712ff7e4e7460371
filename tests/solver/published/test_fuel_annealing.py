import pytest

from benchmarks.support import paper_cases
from domain.model import Objective, Problem
from domain.rules.evaluator import evaluate
from solver.published.fuel_annealing import FuelAnnealing, FuelParameters
from tests.support.builders import by_method, case, new_run, numbers, order, tanker

RATES = {"metered": True, "empty_rate": 20, "full_rate": 30}


def method(problem, **parameters):
    return FuelAnnealing(new_run(problem), FuelParameters(**parameters))


def test_the_defaults_are_the_papers():
    p = FuelParameters()
    assert (p.epochs, p.solutions, p.perturbations, p.temperature, p.cooling) == (15, 20, 2, 150, 0.9)


def test_its_fuel_formula_agrees_with_the_evaluator():
    problem = case({"A": 10, "B": 30}, [tanker(1000, **RATES)], [order("1", "A", 200), order("2", "B", 600)])
    annealing = method(problem)
    schedule = annealing.nearest_neighbour()
    assert annealing.fuel(schedule) == pytest.approx(0.1 * 28 + 0.2 * 26 + 0.3 * 20)
    assert annealing.fuel(schedule) == pytest.approx(
        evaluate(problem, annealing.data.routes(schedule)).totals.fuel_litres
    )


def test_the_nearest_node_is_by_fuel_not_by_km():
    problem = case(
        {"DA": 50, "DB": 52, "AB": 40}, [tanker(1000, **RATES)], [order("1", "A", 100), order("2", "B", 900)]
    )
    assert numbers(*method(problem).nearest_neighbour().values()) == [["2", "1"]]  # 52 km at 21 beats 50 km at 29


def test_a_route_closes_when_no_node_fits_by_load_or_time():
    orders = order("1", "A", 600, window="05:00-06:00"), order("2", "B", 300, window="-01:00"), order("3", "C", 600)
    fleet = [tanker(1000, code=f"T{n}", max_trips=1, **RATES) for n in range(3)]
    schedule = method(case({"A": 10, "B": 20, "C": 30}, fleet, orders)).nearest_neighbour()
    assert [numbers(trips) for trips in schedule.values()] == [[["1"]], [["2", "3"]]]


def test_the_second_annealing_keeps_each_node_in_its_route():
    annealing = method(Problem(paper_cases.city(5)), epochs=2, draws=1)
    start = annealing.nearest_neighbour()
    after = annealing.anneal(start, annealing.from_one_route, 1)
    assert [list(map(set, trips)) for trips in after.values()] == [list(map(set, trips)) for trips in start.values()]


def test_annealing_gains_on_the_start_in_e_times_s_solutions_twice():
    orders = [order(name, name, 500) for name in "ABCE"]
    problem = case({"A": 1, "B": -2, "C": 50, "E": -50}, [tanker(1000, **RATES)], orders, objective=Objective.FUEL)
    outcome = by_method(problem, "fuel-annealing", draws=1, perturbations=1)
    assert by_method(problem, "fuel-annealing", iterations=0).plan.totals.km == 206
    assert (outcome.plan.totals.km, outcome.iterations) == (200, 600)
