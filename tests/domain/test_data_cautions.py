from dataclasses import replace

import pytest

from domain.model import Depot, Distance, Distances, Station
from domain.rules.cautions import cautions
from domain.rules.data_cautions import Caution, impossible_figures, missing_figures, with_dismissed
from domain.rules.evaluator import evaluate
from tests.support.builders import case, judged, order, tanker


def planned(loading=30, stop=15, **fields):
    places = Depot("D", loading_minutes=loading), Station("A", stop_minutes=stop)
    fleet = tanker(5000, **fields), tanker(5000, code="Idle")
    problem = case({"A": 10, "B": 20}, fleet, [order("1", "A", 5000)], places)
    return judged(problem, "1"), problem.tables


@pytest.mark.parametrize(
    ("figures", "kinds"),
    [
        ({"shift_end": 1080}, []),
        ({"max_hours": 10, "stop": 0, "pump_rate": 600}, []),
        ({"max_hours": 10, "stop": 0}, [Caution.UNLOADING]),
        ({"max_hours": 10, "loading": 0}, [Caution.LOADING]),
        ({"shift_start": 360}, [Caution.SHIFT_END]),
    ],
)
def test_only_blanks_that_change_the_plan_s_times_are_missing(figures, kinds):
    plan, tables = planned(**figures)
    assert list(missing_figures(plan.shifts, tables)) == kinds


def test_the_caution_names_the_rows_and_columns_until_each_kind_is_dismissed():
    plan, tables = planned(loading=0, stop=0)
    (text,) = map(str, cautions(plan, tables))
    assert "D (no Loading minutes)" in text and "A (no Stop minutes or Pump rate)" in text
    assert "T1 (no Shift end or Max hours)" in text
    tables = with_dismissed(with_dismissed(tables, [Caution.LOADING]), [Caution.UNLOADING])
    assert list(missing_figures(plan.shifts, tables)) == [Caution.SHIFT_END]


@pytest.mark.parametrize(
    ("size", "litres", "said"),
    [
        (30_000, [8000, 5000, 8_000_000], "An order is for 267 tanker loads: 2 (Diesel) for 8,000,000 l."),
        (30_000, [720_000], "An order is for 24 tanker loads"),
        (30_000, [5_000_000, 8_000_000], "2 orders are for up to 267 tanker loads"),
        (30_000, [8000, 5000, 12], "An order is for only a few litres: 2 (Diesel) for 12 l."),
        (30_000, [8, 5, 12], "3 orders are for only a few litres"),
        (30_000, [8000, 200, 150_000], None),
        (30_000, [400_000, 500_000, 600_000], None),
        (1000, [2, 16, 40], None),
    ],
)
def test_an_order_is_absurd_only_beside_the_fleet_and_the_other_orders(size, litres, said):
    problem = case({"A": 10}, [tanker(size)], [order(str(n), "A", each) for n, each in enumerate(litres)])
    found = impossible_figures(evaluate(problem, ()), problem.tables)
    assert [str(text)[: len(said)] for text in found] == ([said] if said else [])


def test_an_impossible_leg_counts_if_the_plan_could_use_it():
    places = [Depot("D", latitude=52, longitude=17)]
    places += [Station(code, latitude=52 + n, longitude=17) for n, code in enumerate("ABC", 1)]
    problem = case({"A": 130, "B": 260, "C": 390}, [tanker(5000)], [order(c, c, 5000) for c in "AB"], places)
    plan = judged(problem, "A | B")

    def with_zero(*ends):
        distances = problem.tables.distances.updated_by(Distances.of([Distance(*ends, 0)]))
        return [str(text) for text in impossible_figures(plan, replace(problem.tables, distances=distances))]

    (text,) = with_zero("A", "B")
    assert text.startswith("A to B")
    assert with_zero("A", "C") == []
    assert impossible_figures(plan, replace(problem.tables, stations=())) == []
