import datetime as dt
from dataclasses import replace

import pytest

from domain.editing import locking
from domain.editing.best_places import best_places
from domain.editing.moves import move
from domain.editing.plan_refs import OFF_THE_PLAN, PlanRef, Target
from domain.errors import NotAllowed
from domain.model import ShiftId
from domain.rules.evaluator import evaluate
from tests.support.builders import MONDAY, TUESDAY, case, judged, order, route, tanker

T1, T2 = ShiftId("T1", MONDAY), ShiftId("T2", MONDAY)
ROAD = {"A": 10, "B": 20, "C": 30}


def loads(plan):
    return [[[(d.order.number, d.litres) for d in call] for call in trip.calls] for trip in plan.trips]


def test_a_split_order_gives_what_fits_and_its_pieces_join():
    problem = case(ROAD, [tanker(4000, 3000)], [order("1", "A", 2500), order("2", "B", 9000, split=True)])
    two = PlanRef(order=("2", "Diesel"))
    plan = move(problem, judged(problem, "1"), two, Target(T1, 1, 2))
    assert (loads(plan), plan.unserved[0].litres) == ([[[("1", 2500)], [("2", 4000)]]], 5000)
    plan = move(problem, plan, two, Target(T1, 2))
    assert not plan.unserved and not plan.violations
    plan = move(problem, plan, PlanRef(T1, 1, 2), Target(T1, 2, 1))
    assert loads(plan) == [[[("1", 2500)]], [[("2", 9000)]]]
    assert [v.breach for v in plan.violations] == ["compartments"]


def test_the_last_stop_of_a_full_load_is_cut_and_gets_its_litres_back_elsewhere():
    fleet = [tanker(4000, 3000, full_loads=True), tanker(9000, code="T2")]
    problem = case(ROAD, fleet, [order("1", "A", 4000), order("2", "B", 5000, min_litres=2000)])
    plan = move(problem, judged(problem, "1"), PlanRef(order=("2", "Diesel")), Target(T1, 1, 2))
    assert (loads(plan), plan.violations, plan.unserved) == ([[[("1", 4000)], [("2", 3000)]]], (), ())
    assert loads(move(problem, plan, PlanRef(T1, 1, 2), Target(T2)))[1] == [[("2", 5000)]]


def test_stops_at_one_station_stay_apart_if_their_windows_do_not_meet():
    orders = [order("1", "A", 1, window="06:00-07:00"), order("2", "A", 1, window="09:00-10:00")]
    problem = case(ROAD, [tanker(1, 1)], orders)
    plan = move(problem, judged(problem, "1 | 2"), PlanRef(T1, 2), Target(T1, 1, 2))
    assert (loads(plan), plan.violations) == ([[[("1", 1)], [("2", 1)]]], ())


def test_the_best_place_for_a_group_may_be_its_other_day():
    orders = [
        order("1", "A", 10, one_of="g"),
        order("2", "A", 20, date=TUESDAY, one_of="g"),
        order("3", "B", 5, date=TUESDAY),
    ]
    problem = case(ROAD, [tanker(30, 30)], orders)
    plan = evaluate(problem, [route(problem, "3", date=TUESDAY)])
    best = best_places(problem, plan, PlanRef(order=("1", "Diesel")))[0]
    assert (best.ref.order, best.target, best.km) == (("2", "Diesel"), Target(ShiftId("T1", TUESDAY), 1, 1), 0)


def test_a_locked_trip_keeps_its_times_when_the_trip_before_it_goes():
    problem = case(ROAD, [tanker(1)], [order("1", "A", 1), order("2", "B", 1)])
    plan = locking.lock(problem, judged(problem, "1 | 2"), PlanRef(T1, 2))
    plan = move(problem, plan, PlanRef(T1, 1), OFF_THE_PLAN)
    assert plan.trips[0].load_start == 20
    assert locking.unlock(problem, plan, PlanRef(T1, 1)).trips[0].load_start == 0


def test_nothing_goes_before_now_or_before_a_begun_trip():
    problem = case(ROAD, [tanker(1), tanker(1, code="T2")], [order("1", "A", 1), order("2", "B", 1, window="-00:25")])
    now = dt.datetime.combine(MONDAY, dt.time(0, 10))
    plan = locking.as_of(problem, judged(problem, "1"), now, (), {})
    problem, two = problem.with_locks(plan.locks), PlanRef(order=("2", "Diesel"))
    assert "Nothing more can load before 00:10" in str(plan.unserved[0].reason)
    with pytest.raises(NotAllowed, match="already begun"):
        move(problem, plan, two, Target(T1, 1))
    assert [str(v.message) for v in move(problem, plan, two, Target(T2)).violations] == [
        "arrives 5 min after the window closes"
    ]


def test_a_pin_marks_the_order_until_it_is_moved():
    problem = case(ROAD, [tanker(1), tanker(1, code="T2")], [order("1", "A", 1)])
    plan = locking.pin(problem, judged(problem, "1"), [("1", "Diesel")], "T2")
    assert [str(v.message) for v in plan.violations] == ["1 (Diesel) is pinned to T2"]
    assert not move(problem.with_locks(plan.locks), plan, PlanRef(T1), Target(T2)).violations


def test_a_locked_load_is_checked_against_a_changed_tanker():
    problem = case(ROAD, [tanker(5, 9)], [order("1", "A", 9)])
    locked = locking.lock(problem, judged(problem, "1"), PlanRef(T1)).shifts[0].route
    changed = case(ROAD, [tanker(9, 5)], problem.orders)
    plan = evaluate(changed, [replace(locked, tanker=changed.tankers[0])])
    assert [v.breach for v in plan.violations] == ["compartments"]


def test_an_unserved_order_that_has_since_been_removed_cannot_be_placed():
    problem = case(ROAD, [tanker(9)], [order("1", "A", 9), order("2", "B", 9)])
    now = case(ROAD, [tanker(9)], problem.orders[:1])
    with pytest.raises(NotAllowed, match="Update the plan"):
        move(now, judged(problem, "1"), PlanRef(order=("2", "Diesel")), Target(T1))
