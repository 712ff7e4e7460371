import pytest

from domain.editing import locking
from domain.editing.plan_refs import PlanRef
from domain.editing.polishing import polish
from domain.model import Objective, Priority, ShiftId
from domain.rules.evaluator import evaluate
from tests.support.builders import MONDAY, case, judged, order, route, solved, tanker

ROAD = {"A": 50, "B": 60, "C": 70}
TRIANGLE = {"DA": 10, "AB": 10, "BD": 10, "DB": 11, "BA": 11, "AD": 11}


def urgent(number, station, litres=9000, **fields):
    return order(number, station, litres, priority=Priority.URGENT, **fields)


def sequence(plan):
    trips = ([" ".join(d.order.number for call in t.calls for d in call) for t in s.trips] for s in plan.shifts)
    return [" | ".join(shift) for shift in trips]


def parts(plan):
    return [stop.litres for stop in plan.stops]


@pytest.mark.parametrize(("before", "after"), [("1 2 3", "3 2 1"), ("1 | 2 | 3", "3 | 1 | 2"), ("1 | 2 3", "3 2 | 1")])
def test_an_urgent_order_goes_first_at_equal_cost(before, after):
    problem = case(ROAD, [tanker(9000, 9000, 9000)], [order("1", "A", 9000), order("2", "B", 9000), urgent("3", "C")])
    plan = judged(problem, before)
    polished = polish(problem, plan)
    assert (sequence(polished), polished.rank) == ([after], plan.rank)


@pytest.mark.parametrize(("road", "window"), [(TRIANGLE, None), (ROAD, "-00:55")])
def test_it_waits_if_going_first_costs_more_or_breaks_a_rule(road, window):
    problem = case(road, [tanker(9000, 9000)], [order("1", "A", 9000, window=window), urgent("2", "B")])
    assert sequence(polish(problem, judged(problem, "1 2"))) == ["1 2"]


def test_like_tankers_each_take_an_urgent_order_first():
    orders = urgent("1", "A"), urgent("2", "B"), order("3", "B", 9000), order("4", "C", 9000)
    problem = case(ROAD, [tanker(9000), tanker(9000, code="T2")], orders)
    plan = polish(problem, evaluate(problem, [route(problem, "1 | 2"), route(problem, "3 | 4", 1)]))
    assert sequence(plan) == ["1 | 3", "2 | 4"]


def test_locked_trips_and_shifts_not_named_stay():
    problem = case(ROAD, [tanker(9000)], [order("1", "A", 9000), urgent("2", "B")])
    plan = judged(problem, "1 | 2")
    assert polish(problem, plan, ()) is plan
    locked = locking.lock(problem, plan, PlanRef(ShiftId("T1", MONDAY), 1))
    assert polish(problem.with_locks(locked.locks), locked) is locked


@pytest.mark.parametrize(("litres", "trips"), [(30_050, 2), (60_001, 3), (31_000, 2)])
def test_the_engine_never_sends_a_tanker_out_with_a_trickle(engine, litres, trips):
    plan = solved(case(ROAD, [tanker(30_000)], [order("1", "A", litres)])).plan
    assert (len(parts(plan)), sum(parts(plan)), plan.violations) == (trips, litres, ())
    assert min(parts(plan)) >= 15_000


def test_a_small_part_grows_only_as_far_as_its_trip_has_room():
    problem = case(ROAD, [tanker(26_000, 4000)], [order("1", "A", 30_050), order("2", "B", 20_000)])
    assert parts(polish(problem, judged(problem, "1=30000 | 1=50 2"))) == [26_350, 3700, 20_000]


def test_a_part_that_burns_more_fuel_is_raised_only_to_the_least_worth_dropping():
    fleet = tanker(30_000, empty_rate=20, full_rate=30), tanker(30_000, code="T2", empty_rate=20, full_rate=31)
    problem = case(ROAD, fleet, [order("1", "A", 30_050)], objective=Objective.FUEL)
    plan = evaluate(problem, [route(problem, "1=30000"), route(problem, "1=50", 1)])
    assert parts(polish(problem, plan)) == [29_149, 901]
