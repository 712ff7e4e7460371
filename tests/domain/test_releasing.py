import datetime as dt
from dataclasses import replace

import pytest

from domain.editing import locking
from domain.editing.plan_refs import PlanRef
from domain.errors import NotAllowed
from domain.lifecycle import carrying, releasing, updating
from domain.lifecycle.staleness import why_stale
from domain.model import Distance, Distances, ShiftId
from domain.rules.evaluator import evaluate
from tests.support.builders import MONDAY, TUESDAY, as_planned, case, judged, order, route, tanker

ROAD = {"A": 10, "B": 20}
TWO = order("1", "A", 1000), order("2", "B", 2000)


def open_on(tables, day):
    problem = updating.open_problem(tables, (day, day))
    return [each.number for each in problem.orders], dict(problem.elsewhere)


def stale(plan, tables):
    return list(map(str, why_stale(plan, tables, updating.problem_of(plan, tables))))


def test_what_last_nights_shift_takes_is_not_planned_again():
    night = {"date": TUESDAY, "window": "01:00-03:00"}
    orders = [order("0", "A", 1), order("1", "A", 4000, **night), order("2", "B", 9000, split=True, **night)]
    problem = case(ROAD, [tanker(4000, 4000, 1, shift_start=1320, shift_end=360)], orders)
    plan = replace(evaluate(problem, [route(problem, "0+1 2=4000")]), last_day=MONDAY)
    assert open_on(releasing.release(problem.tables, plan, 1), TUESDAY) == (["2"], {("2", "Diesel"): 4000})


def test_a_released_alternative_rules_out_the_others_of_that_week_only():
    orders = [order(str(n), "A", 1, date=MONDAY + dt.timedelta(days=n), one_of="A") for n in (0, 1, 7)]
    tables = case(ROAD, [tanker(1)], orders).tables
    monday = updating.open_problem(tables, (MONDAY, MONDAY))
    tables = releasing.release(tables, judged(monday, "0"), 1)
    assert [open_on(tables, each.date)[0] for each in orders] == [["0"], [], ["7"]]


def test_an_order_number_that_comes_again_on_another_day_is_a_new_order():
    problem = case(ROAD, [tanker(1000, 2000)], TWO)
    tables = releasing.release(problem.tables, judged(problem, "1 2"), 1)
    assert open_on(replace(tables, orders=(replace(TWO[0], date=TUESDAY),)), TUESDAY) == (["1"], {})


def test_a_rival_draft_cannot_take_back_what_is_delivered():
    problem = case(ROAD, [tanker(1000, 2000), tanker(1000, 2000, code="T2")], TWO)
    released, rival = judged(problem, "1 2"), evaluate(problem, [route(problem, "1 2", 1)])
    tables = releasing.release(problem.tables, released, 1)
    assert releasing.obstacles(rival, tables, [released]) == []
    tables = as_planned(tables, released, PlanRef(ShiftId("T1", MONDAY), 1, 1))
    assert "1 (Diesel) has already gone out on tanker T1" in str(releasing.obstacles(rival, tables, [released])[0])
    with pytest.raises(NotAllowed):
        releasing.withdraw(tables, 1)


def test_a_carried_order_is_carried_once_and_comes_back_if_its_copy_is_removed():
    problem = case(ROAD, [tanker(1000, 2000)], TWO)
    plan, full = judged(problem, "1"), judged(problem, "1 2")
    tables = carrying.carry(problem.tables, carrying.to_carry(plan, problem.tables), TUESDAY, as_urgent=True)
    assert (open_on(tables, MONDAY)[0], open_on(tables, TUESDAY)[0]) == (["1"], ["2 (2)"])
    assert (carrying.to_carry(plan, tables), tables.orders[-1].priority, stale(plan, tables)) == ({}, "urgent", [])
    assert stale(full, tables) == ["Order 2 (Diesel) was carried to Tue 2027-03-02."]
    assert "delivered twice" in str(releasing.obstacles(full, tables, [])[0])
    assert open_on(carrying.without_orders(tables, tables.orders[-1:]), MONDAY)[0] == ["1", "2"]


@pytest.mark.parametrize(
    ("change", "why"),
    [
        ({"orders": (*TWO, order("3", "A", 1, date=TUESDAY))}, []),
        ({"orders": (TWO[0], replace(TWO[1], window_to=600))}, ["Order 2 (Diesel) has changed (window)."]),
        ({"orders": ()}, ["Orders 1 (Diesel), 2 (Diesel) were removed."]),
        ({"tankers": (tanker(4000),)}, ["Tanker T1 has changed (compartments)."]),
        ({"tankers": (tanker(1000, 2000), tanker(1, code="T9"))}, ["New in the fleet: T9."]),
        ({"distances": Distances.of(Distance(*pair, 5) for pair in ("DA", "DB", "AB"))}, ["Distances have changed."]),
    ],
)
def test_a_plan_says_why_it_is_stale_until_it_is_updated(change, why):
    problem = case(ROAD, [tanker(1000, 2000)], TWO)
    plan, tables = judged(problem, "1 2"), replace(problem.tables, **change)
    assert stale(plan, tables) == why
    assert stale(updating.bring_up_to_date(updating.problem_of(plan, tables), plan), tables) == []


def test_a_locked_trip_outlives_its_orders_and_its_tanker():
    problem = case(ROAD, [tanker(1000, 2000)], TWO)
    plan = locking.lock(problem, judged(problem, "1 2"), PlanRef(ShiftId("T1", MONDAY), 1))
    tables = replace(problem.tables, orders=(), tankers=(), stations=())
    updated = updating.bring_up_to_date(updating.problem_of(plan, tables), plan)
    assert (updated.shifts, updated.locks.out_of_service) == (plan.shifts, {"T1"})
