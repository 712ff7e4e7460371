"""The arc-flow model, over a whole case and a few trucks at a time."""

import pytest

from benchmarks.support import paper_cases
from domain.errors import UserError
from domain.model import Objective, Priority, Problem
from solver.highs.process import Highs
from solver.published.local_mip import NEIGHBOURHOODS, LocalMip, LocalMipParameters, libraries, metropolis
from solver.published.problem_data import ProblemData
from tests.support.brute_force import best_standing
from tests.support.builders import TUESDAY, at, by_method, case, new_run, numbers, order, tanker

ROAD = {"A": 10, "B": 25, "C": -15, "E": -40}
PAIRS = [tanker(1000, 1000, code=f"T{n}", max_trips=3) for n in range(4)]
MAY = {"priority": Priority.OPTIONAL, "min_litres": 1}


@pytest.mark.parametrize(
    ("fleet", "orders", "objective"),
    [
        ([tanker(600, 400, 200)], [order("1", "A", 400), order("2", "B", 400), order("3", "B", 400)], "distance"),
        (
            [tanker(600, 400, metered=True)],
            [order("1", "A", 300), order("2", "B", 300), order("3", "A", 300, "Petrol")],
            "trips",
        ),
        (
            PAIRS[:2],
            [order("1", "A", 900, window="-00:20"), order("2", "C", 900, window="-00:20"), order("3", "B", 9)],
            "tankers",
        ),
        (PAIRS[:1], [order("1", "A", 900, window="-01:00"), order("2", "A", 900, load_after=at("02:00"))], "distance"),
        (
            PAIRS[:1],
            [
                order("1", "B", 9, date=TUESDAY),
                order("2", "A", 9, one_of="x"),
                order("3", "A", 9, date=TUESDAY, one_of="x"),
            ],
            "distance",
        ),
        (
            [tanker(1000, metered=True, full_loads=True)],
            [order("1", "B", 600), order("2", "A", 401, **MAY), order("3", "E", 400, **MAY)],
            "distance",
        ),
    ],
)
def test_the_model_finds_the_optimum(fleet, orders, objective, monkeypatch):
    monkeypatch.setattr("tests.support.brute_force.STEP", 399)
    problem = case(ROAD, fleet, orders, objective=Objective(objective))
    assert by_method(problem, "mip").plan.rank == pytest.approx(best_standing(problem)[1:])


def test_it_says_when_there_is_no_plan_or_the_model_is_too_large():
    with pytest.raises(UserError, match="no plan can"):
        by_method(case(ROAD, [tanker(1000, max_trips=1)], [order("1", "A", 900), order("2", "B", 900)]), "mip")
    with pytest.raises(UserError, match="arcs"):
        by_method(Problem(paper_cases.city(40)), "mip")


def test_the_two_libraries():
    windows = {"A": "01:00-01:10", "B": "-01:20", "C": "-01:25", "E": "-01:00"}
    data = ProblemData(case(ROAD, PAIRS, [order(name, name, 1000, window=window) for name, window in windows.items()]))
    assert numbers(libraries(data, data.shifts[0], data.jobs[0], data.jobs[1:])) == [["B", "C"], ["C"]]


def test_nine_ways_of_picking_two_to_four_trucks():
    assert [method.random_trucks + (method.shortest_route or method.one_station) for method in NEIGHBOURHOODS] == [
        2,
        3,
        4,
        2,
        3,
        2,
        3,
        2,
        3,
    ]


def test_metropolis():
    assert metropolis(-1, 0, 0.99)
    assert metropolis(10, 10, 0.36)  # exp(-1) is 0.368
    assert not metropolis(10, 10, 0.37)


def test_a_search_merges_routes_and_the_combination_is_then_tabu():
    problem = case(ROAD, PAIRS, [order(name, name, 1000) for name in ROAD], objective=Objective.TANKERS)
    with Highs() as highs:
        method = LocalMip(new_run(problem, iterations=9), LocalMipParameters(), highs)
        (one, two, *_), (a, b, c, e) = method.data.shifts, method.data.jobs
        start = {one: [[a, c]], two: [[b, e]]}
        (trips,) = method.step(start, NEIGHBOURHOODS[0]).values()
        assert sorted(map(sorted, numbers(trips))) == [["A", "B"], ["C", "E"]]
        assert method.step(start, NEIGHBOURHOODS[0]) is None
        moved = method.step(
            {one: [[a]], two: [[b], [c, e]]}, NEIGHBOURHOODS[5]
        )  # the shortest route's station is handed over
        assert list(moved) == [two]
