"""Where an order's litres stand, as deliveries are recorded, carried and dropped."""

from dataclasses import replace

import pytest

from domain.errors import NotAllowed
from domain.lifecycle import carrying, recording, releasing, updating
from domain.lifecycle.recording import Taken
from domain.lifecycle.staleness import why_stale
from domain.model import Delivered, ShiftId
from tests.support.builders import MONDAY, TUESDAY, case, judged, order, tanker

ROAD = {"A": 30, "B": 70}
WANTED = order("1", "A", 8000)


def released(text="1", wanted=WANTED, truck=None):
    problem = case(ROAD, [truck or tanker(9000)], [wanted])
    plan = judged(problem, text)
    return releasing.release(problem.tables, plan, 1), plan


def took(tables, plan, *litres):
    pairs = zip(recording.stop_lines(plan), litres, strict=False)
    return recording.record(tables, plan, {line: None if n is None else Taken(n, line.start) for line, n in pairs})


def standing(tables, at=0):
    account = tables.progress.account(tables.orders[at])
    return str(account.state), {name: litres for name, litres in vars(account).items() if litres and litres is not True}


def left_to_plan(tables, day):
    problem = updating.open_problem(tables, (day, day))
    return {each.number: each.litres - problem.elsewhere.get(each.key, 0) for each in problem.orders}


@pytest.mark.parametrize(
    ("litres", "expected"),
    [
        (None, ("planned", {"planned": 8000})),
        (8000, ("delivered", {"delivered": 8000})),
        (8200, ("delivered", {"delivered": 8000, "extra": 200})),
        (6000, ("part delivered", {"delivered": 6000, "failed": 2000})),
        (0, ("failed", {"failed": 8000})),
    ],
)
def test_what_a_stop_took(litres, expected):
    assert standing(took(*released(), litres)) == expected


def test_the_rest_is_carried_or_dropped_and_planned_once():
    tables, plan = released()
    tables = took(tables, plan, 5000)
    assert carrying.to_carry(plan, tables) == {WANTED: 3000}
    tables = carrying.drop(carrying.carry(tables, {WANTED: 2000}, TUESDAY, False), {WANTED: 1000})
    assert standing(tables) == ("part delivered", {"delivered": 5000, "carried": 2000, "dropped": 1000})
    assert (carrying.to_carry(plan, tables), left_to_plan(tables, TUESDAY)) == ({}, {"1 (2)": 2000})
    assert why_stale(plan, tables, updating.problem_of(plan, tables)) == []


def test_a_correction_takes_back_what_was_dropped_but_not_what_was_carried():
    tables, plan = released()
    short = took(tables, plan, 5000)
    assert took(carrying.drop(short, {WANTED: 3000}), plan, 8000).progress.dropped == {}
    with pytest.raises(NotAllowed, match="would deliver it twice"):
        took(carrying.carry(short, {WANTED: 3000}, TUESDAY, False), plan, 6000)


def test_each_stop_of_a_split_order_is_recorded_by_itself_however_late():
    tables, plan = released("1=5000 | 1=3000", replace(WANTED, split=True))
    first, second = recording.stop_lines(plan)
    tables = recording.record(tables, plan, {first: Taken(0, second.start)})
    assert standing(tables) == ("planned", {"planned": 3000, "failed": 5000})
    assert recording.done_trips(plan, tables.progress) == {ShiftId("T1", MONDAY): 1}
    tables = carrying.carry(tables, {WANTED: 5000}, TUESDAY, False)
    tables = carrying.carry(recording.record(tables, plan, {second: Taken(2000, 900)}), {WANTED: 1000}, TUESDAY, False)
    assert (standing(tables)[1], tables.orders[1].litres) == ({"delivered": 2000, "carried": 6000}, 6000)


def test_an_order_cut_to_end_a_full_load_is_not_short():
    tables, plan = released("1=7000", replace(WANTED, min_litres=1), tanker(7000, full_loads=True))
    assert standing(took(tables, plan, 7000)) == ("delivered", {"delivered": 7000, "dropped": 1000})


def test_a_delivery_after_midnight_belongs_to_its_shift():
    tables, plan = released(truck=tanker(9000, shift_start=1430, shift_end=400))
    tables = took(tables, plan, 8000)
    (visit,) = tables.progress.visits(tables.deliveries[0].line)
    assert (tables.deliveries[0].date, tables.deliveries[0].time, visit.day, visit.time) == (TUESDAY, 20, MONDAY, 1460)


@pytest.mark.parametrize(("litres", "left"), [(8000, {}), (6000, {"1": 2000}), (0, {"1": 8000})])
def test_with_no_released_plan_only_the_rest_is_planned(litres, left):
    problem = case(ROAD, [tanker(9000)], [WANTED])
    tables = replace(problem.tables, deliveries=(Delivered("1", "Diesel", litres, MONDAY, MONDAY),))
    assert left_to_plan(tables, MONDAY) == left
    assert bool(releasing.obstacles(judged(problem, "1"), tables, [])) == bool(litres)


def test_more_than_the_tanker_holds_and_a_plan_that_is_not_released_are_refused():
    tables, plan = released()
    with pytest.raises(NotAllowed, match="80,000 l are more than tanker T1 holds"):
        took(tables, plan, 80000)
    with pytest.raises(NotAllowed, match="Release the plan first"):
        took(releasing.withdraw(tables, 1), plan, 8000)
