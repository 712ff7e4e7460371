"""Moves by hand, and changes of the tables, under rules 13 to 20."""

from dataclasses import replace

import pytest

from domain.editing import locking, moves
from domain.editing.best_places import best_places
from domain.editing.plan_refs import OFF_THE_PLAN, PlanRef, Target
from domain.editing.top_ups import top_up
from domain.errors import NotAllowed
from domain.lifecycle import releasing, updating
from domain.lifecycle.differences import differences
from domain.lifecycle.staleness import why_stale
from domain.model import Crew, Depot, Objective, ShiftId, Supply
from domain.rules.evaluator import evaluate
from tests.support.builders import MONDAY, TUESDAY, case, judged, order, route, tanker

ROAD = {"A": 30, "E": 40, "B": 70}
T1, T2 = ShiftId("T1", MONDAY), ShiftId("T2", MONDAY)
ROAMING = tanker(9000, 9000, loads_at=("D", "E"))
DAY, NIGHT = Crew("T1", "Day", shift_start=300, shift_end=1020), Crew("T1", "Night", shift_start=1020, shift_end=300)


def updated(plan, tables):
    problem = updating.problem_of(plan, tables)
    return list(map(str, why_stale(plan, tables, problem))), updating.bring_up_to_date(problem, plan)


def test_a_trip_moves_to_the_depot_that_has_what_is_added():
    orders = [order("1", "A", 4000), order("2", "A", 4000, "Super")]
    problem = case(ROAD, [ROAMING], orders, [Depot("E")], supply=[Supply("E", "Super")])
    plan = moves.move(problem, judged(problem, "1"), PlanRef(order=orders[1].key), Target(T1, 1, 1))
    assert (plan.trips[0].depot.code, plan.violations) == ("E", ())


def test_a_new_trip_loads_where_the_litres_are_left():
    supply = [Supply("D", "Diesel", 1.0, 9000), Supply("E", "Diesel", 1.1)]
    problem = case(ROAD, [ROAMING], [order(n, "A", 6000) for n in "12"], [Depot("E")], Objective.COST, supply=supply)
    plan = moves.move(problem, judged(problem, "1"), PlanRef(order=("2", "Diesel")), Target(T1, 2))
    assert ([trip.depot.code for trip in plan.trips], plan.violations) == (["D", "E"], ())


def test_best_places_know_the_daily_limit():
    problem = case(
        ROAD, [ROAMING], [order(n, "A", 6000) for n in "12"], [Depot("E")], supply=[Supply("D", "Diesel", None, 9000)]
    )
    places = best_places(problem, judged(problem, "1"), PlanRef(order=("2", "Diesel")))
    assert {violation.breach for place in places for violation in place.broken} == {"daily-limit"}


def test_a_trip_is_given_another_depot_unless_it_is_locked():
    problem = case(ROAD, [ROAMING], [order("1", "A", 4000)], [Depot("E")])
    plan = moves.load_at(problem, judged(problem, "1"), PlanRef(T1, 1), "E")
    assert plan.totals.km == 80
    with pytest.raises(NotAllowed, match="is locked"):
        moves.load_at(problem, locking.lock(problem, plan, PlanRef(T1, 1)), PlanRef(T1, 1), "D")


def test_a_moved_trip_queues_behind_those_that_stay():
    fleet, depot = [tanker(9000), tanker(9000, code="T2")], Depot("D", loading_minutes=30, bays=1)
    problem = case(ROAD, fleet, [order(n, "A", 9000) for n in "12"], [depot])
    before = evaluate(problem, [route(problem, "1", 1)])
    after = moves.move(problem, before, PlanRef(order=("2", "Diesel")), Target(T1))
    assert (after.by_shift_id[T1].start, after.by_shift_id[T2]) == (30, before.by_shift_id[T2])


def test_lines_that_go_together_are_moved_together():
    lines = [order("1", "A", 4000, product, together=True) for product in ("Diesel", "Petrol")]
    problem = case(ROAD, [tanker(5000, 5000)], lines)
    plan = moves.move(problem, evaluate(problem, []), PlanRef(order=lines[1].key), Target(T1))
    assert (plan.totals.litres, plan.violations) == (8000, ())
    assert moves.move(problem, plan, PlanRef(T1, 1, 1, lines[0].key), OFF_THE_PLAN).shifts == ()


def test_a_top_up_gives_way_to_an_order_and_comes_back():
    problem = case(ROAD, [tanker(5000, 5000)], [order("1", "A", 4000, max_litres=9000), order("2", "B", 4000)])
    alone = top_up(problem, judged(problem, "1"))
    both = moves.move(problem, alone, PlanRef(order=("2", "Diesel")), Target(T1, 1, 2))
    assert ([stop.litres for stop in (*alone.stops, *both.stops)], both.violations) == ([9000, 5000, 4000], ())
    assert moves.move(problem, both, PlanRef(T1, 1, 2), OFF_THE_PLAN).totals.litres == 9000


def test_locking_one_crews_shift_leaves_the_other_open():
    problem = case(ROAD, [tanker(9000)], [order(n, "A", 9000) for n in "12"], crews=[DAY, NIGHT])
    plan = locking.lock(problem, judged(problem, "1"), PlanRef(ShiftId("T1", MONDAY, "Day")))
    (place,) = best_places(problem.with_locks(plan.locks), plan, PlanRef(order=("2", "Diesel")))
    assert place.target.shift_id.crew == "Night"


def test_a_new_driver_takes_over_the_shift():
    problem = case(ROAD, [tanker(9000)], [order("1", "A", 9000)], crews=[DAY, NIGHT])
    plan = evaluate(problem, [route(problem, "1", 1)])
    why, fresh = updated(plan, replace(problem.tables, crews=(DAY, replace(NIGHT, driver="Relief"))))
    assert (why, [shift.tanker.driver for shift in fresh.shifts]) == (["The crews of T1 have changed."], ["Relief"])


def test_a_locked_trip_keeps_a_depot_that_the_tanker_has_lost():
    problem = case(ROAD, [tanker(9000, loads_at=("E",))], [order("1", "A", 9000), order("2", "A", 9000)], [Depot("E")])
    plan = locking.lock(problem, judged(problem, "1 | 2"), PlanRef(T1, 1))
    fresh = updated(plan, replace(problem.tables, tankers=(tanker(9000),)))[1]
    assert [trip.depot.code for trip in fresh.trips] == ["E", "D"]
    assert [str(violation.message) for violation in fresh.violations] == ["may not load at E"]


def test_a_new_price_makes_the_plan_stale():
    problem = case(ROAD, [ROAMING], [order("1", "A", 9000)], [Depot("E")])
    why, fresh = updated(judged(problem, "1"), replace(problem.tables, supply=(Supply("E", "Diesel", 1.3),)))
    assert (why, fresh.trips[0].depot.code) == (["The supply of Diesel has changed."], "E")


@pytest.mark.parametrize(("text", "left"), [("1=9000 2", []), ("2", ["1"])])
def test_the_next_day_has_an_order_that_waited_but_not_one_taken_early(text, left):
    orders = [order("1", "A", 4000, max_litres=9000, last_date=TUESDAY), order("2", "B", 4000)]
    problem = case(ROAD, [tanker(9000, 9000)], orders, days=(MONDAY, MONDAY))
    plan = judged(problem, text)
    assert releasing.obstacles(plan, problem.tables, []) == []
    tuesday = updating.open_problem(releasing.release(problem.tables, plan, 1), (TUESDAY, TUESDAY))
    assert [each.number for each in tuesday.orders] == left


def test_another_shifts_top_up_gives_way_to_a_daily_limit():
    orders = [order("1", "A", 4000, max_litres=9000), order("2", "A", 4000)]
    problem = case(ROAD, [tanker(9000), tanker(9000, code="T2")], orders, supply=[Supply("D", "Diesel", None, 10000)])
    plan, ref = top_up(problem, judged(problem, "1")), PlanRef(order=orders[1].key)
    assert best_places(problem, plan, ref, "T2")[0].broken == ()
    plan = moves.move(problem, plan, ref, Target(T2))
    assert ([shift.litres for shift in plan.shifts], plan.violations) == ([6000, 4000], ())


def test_a_change_of_depot_is_listed():
    problem = case({"A": 20, "E": 40}, [ROAMING], [order("1", "A", 4000, window="10:00-10:00")], [Depot("E")])
    before = judged(problem, "1")
    after = moves.load_at(problem, before, PlanRef(T1, 1), "E")
    assert [str(each.how) for each in differences(before, after, {T1})] == ["loaded at E, not D"]


def test_a_product_that_the_depot_lacks_stops_a_release_unless_the_trip_has_gone_out():
    problem = case(ROAD, [tanker(9000)], [order("1", "A", 4000)], [Depot("E")], supply=[Supply("E", "Diesel")])
    plan = judged(problem, "1")
    assert "D has no Diesel" in str(releasing.obstacles(plan, problem.tables, [])[0])
    assert releasing.obstacles(locking.lock_done_trips(plan, {T1: 1}), problem.tables, []) == []
