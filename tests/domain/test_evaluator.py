from dataclasses import replace

import pytest

from domain.model import Break, Depot, Objective, Station
from domain.rules.checks.loads import COMPARTMENTS, MAX_STOPS, NOT_FULL, OVERWEIGHT, WRONG_STATION
from domain.rules.checks.orders import ONE_OF, WRONG_LITRES
from domain.rules.checks.places import DEPOT_CLOSED, LATE, NO_ACCESS, STATION_CLOSED, WRONG_DAY, WRONG_DEPOT
from domain.rules.checks.shift_limits import (
    DAY_OFF,
    MAX_DRIVING,
    MAX_HOURS,
    MAX_TRIPS,
    MIN_TRIPS,
    OUTSIDE_SHIFT,
    OVERLAP,
)
from domain.rules.evaluator import evaluate
from tests.support.builders import TUESDAY, at, case, days, hours, judged, order, route, tanker

ROAD = {"A": 30, "B": 50}
TWO = order("1", "A", 4000), order("2", "B", 5000)
BRIEF = hours("06:00-06:10")
LOADED_TOMORROW = order("1", "A", 4000, date=TUESDAY, window="08:00-", load_after=at("06:00"))


def test_times_cost_fuel_and_co2():
    truck = tanker(
        5000, 5000, shift_start=at("05:00"), pump_rate=500, fixed_cost=100, cost_per_km=0.5, cost_per_hour=30,
        empty_rate=20, full_rate=30,
    )  # fmt: skip
    places = Depot("D", loading_minutes=20), Station("A", stop_minutes=12)
    plan = judged(case(ROAD, [truck], TWO, places, Objective.COST, fuel_price=2), "1 2")
    (trip,) = plan.shifts[0].trips
    assert (trip.load_start, [(stop.start, stop.end) for stop in trip.stops], trip.back) == (
        300, [(350, 370), (390, 400)], 450,
    )  # fmt: skip
    fuel = 0.3 * 29 + 0.2 * 25 + 0.5 * 20  # nine tenths full, half full, empty
    assert plan.totals.fuel_litres == pytest.approx(fuel)
    assert plan.totals.co2_kg == pytest.approx(fuel * 2.68)
    assert plan.totals.cost == pytest.approx(100 + 50 + 75 + 2 * fuel)
    assert not plan.violations


def test_with_a_payload_the_share_of_load_is_by_weight():
    plan = judged(case(ROAD, [tanker(9000, payload_kg=8400, empty_rate=20, full_rate=30)], TWO[1:]), "2")
    assert plan.totals.fuel_litres == pytest.approx(0.5 * 25 + 0.5 * 20)


def test_the_start_floats_so_that_nobody_waits():
    plan = judged(case(ROAD, [tanker(5000)], [order("1", "A", 4000, window="15:00-16:00")]), "1")
    assert (plan.shifts[0].start, plan.shifts[0].end) == (at("14:30"), at("15:30"))


def test_a_break_falls_on_the_road_when_it_is_due():
    plan = judged(case({"A": 200}, [tanker(5000, break_after_hours=4.5, break_minutes=45)], TWO[:1]), "1")
    assert (plan.shifts[0].breaks, plan.shifts[0].end) == ((Break(270, 45),), 445)


def test_a_wait_serves_as_the_break():
    orders = order("1", "A", 1000, window="02:00-02:00"), order("2", "B", 1000, window="04:00-04:00")
    truck = tanker(5000, 5000, break_after_hours=4.5, break_minutes=45)
    (shift,) = judged(case({"A": 120, "B": 180}, [truck], orders), "1 2").shifts
    assert (shift.breaks, shift.end) == ((Break(180, 45),), 420)


def test_a_shift_makes_way_for_the_next_days():
    orders = order("1", "A", 1000, window="20:00-"), order("2", "B", 1000, date=TUESDAY)
    problem = case({"A": 300, "B": 10}, [tanker(5000)], orders)
    plan = evaluate(problem, [route(problem, "1"), route(problem, "2", date=TUESDAY)])
    assert [(shift.start, shift.end) for shift in plan.shifts] == [(900, 1500), (60, 80)]
    assert not plan.violations


@pytest.mark.parametrize(
    ("truck", "orders", "places", "text", "breach", "words"),
    [
        (tanker(9000), TWO, (), "1 2", COMPARTMENTS, "no compartment is left for Diesel"),
        (tanker(5000, 5000, payload_kg=7500), TWO, (), "1 2", OVERWEIGHT, "60 kg over"),
        (tanker(5000), TWO, (), "1=3000", WRONG_LITRES, "whole on one trip"),
        (tanker(5000), TWO, (), "1=2000 | 1=2000", WRONG_LITRES, "whole on one trip"),
        (tanker(5000), TWO, (), "1=4500", WRONG_LITRES, "only 4,000 l were ordered"),
        (tanker(5000, 5000), TWO, (), "1+2", WRONG_STATION, "is for B"),
        (tanker(5000), [replace(o, one_of="x") for o in TWO], (), "1 | 2", ONE_OF, "alternatives"),
        (tanker(5000, full_loads=True), TWO, (), "1", NOT_FULL, "1,000 l short"),
        (tanker(5000), TWO, [Station("A", allowed=("rigid",))], "1", NO_ACCESS, "may not enter A"),
        (tanker(5000), [replace(TWO[0], depot="E")], (), "1", WRONG_DEPOT, "must load at E"),
        (tanker(5000), TWO, [Depot("D", hours=BRIEF, loading_minutes=20)], "1", DEPOT_CLOSED, "closed"),
        (tanker(5000, pump_rate=50), TWO, [Station("A", hours=BRIEF)], "1", STATION_CLOSED, "closed"),
        (tanker(5000), [order("1", "A", 1, window="-00:05")], (), "1", LATE, "25 min after the window closes"),
        (tanker(5000), [order("1", "A", 1, window="-08:00", load_after=480)], (), "1", LATE, "30 min after"),
        (tanker(5000), [TWO[0], replace(TWO[1], date=TUESDAY)], (), "2", WRONG_DAY, f"is for {TUESDAY}"),
        (tanker(5000, shift_end=50), TWO, (), "1", OUTSIDE_SHIFT, "back at 01:00"),
        (tanker(5000), [LOADED_TOMORROW, TWO[1]], (), "1", OUTSIDE_SHIFT, "cannot load until"),
        (tanker(5000, max_hours=1.5), TWO, (), "2", MAX_HOURS, "works 1 h 40 min"),
        (tanker(5000, max_driving_hours=2), TWO, (), "1 | 2", MAX_DRIVING, "drives 2 h 40 min"),
        (tanker(5000, days=days("Tue")), TWO, (), "1", DAY_OFF, "does not work"),
        (tanker(5000, min_trips=2), TWO, (), "1", MIN_TRIPS, "1 of its 2"),
        (tanker(5000, max_trips=1), TWO, (), "1 | 2", MAX_TRIPS, "2 trips"),
        (tanker(5000, 5000, max_stops=1), TWO, (), "1 2", MAX_STOPS, "2 stops"),
    ],
)  # fmt: skip
def test_each_broken_rule_is_named_and_the_plan_still_has_times(truck, orders, places, text, breach, words):
    plan = judged(case(ROAD, [truck], orders, places), text)
    assert [violation.breach for violation in plan.violations] == [breach]
    assert words in str(plan.violations[0])
    assert plan.shifts[0].end > plan.shifts[0].start


def test_shifts_that_must_overlap_are_named():
    orders = order("1", "A", 1000, window="22:00-"), order("2", "B", 1000, date=TUESDAY, window="-01:00")
    problem = case({"A": 300, "B": 10}, [tanker(5000)], orders)
    plan = evaluate(problem, [route(problem, "1"), route(problem, "2", date=TUESDAY)])
    assert OVERLAP in {violation.breach for violation in plan.violations}


def test_only_the_last_stop_of_a_full_load_may_be_cut():
    problem = case(ROAD, [tanker(7000, metered=True, full_loads=True)], [replace(o, min_litres=1000) for o in TWO])
    last, first = judged(problem, "1 2=3000"), judged(problem, "1=2000 2")
    assert (last.violations, last.unserved) == ((), ())
    assert [violation.breach for violation in first.violations] == [WRONG_LITRES]
