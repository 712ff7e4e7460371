import datetime as dt
import json
from dataclasses import replace

import pytest

from app.services.plans.planning import make_problem
from domain.model import Crew
from persistence.plan_file import plan_json
from tests.support.builders import MONDAY, TUESDAY, at, case, order, solved, tanker

NIGHT = tanker(9000, shift_start=at("20:00"), shift_end=at("06:00"))
TABLES = case({"A": 90}, [NIGHT], [order("1", "A", 9000, date=TUESDAY, window="01:00-04:00")]).tables


def test_a_day_without_orders_is_planned_so_its_night_shift_can_serve_the_next(engine):
    plan = solved(make_problem(TABLES, (MONDAY, TUESDAY))).plan
    assert (plan.unserved, [shift.date for shift in plan.shifts]) == ((), [MONDAY])
    assert json.loads(plan_json(plan))["days"] == [str(MONDAY), str(TUESDAY)]


@pytest.mark.parametrize(
    ("days", "planned"),
    [(None, [2]), ((MONDAY, dt.date(2027, 3, 4)), [1, 2, 3, 4]), ((dt.date.min, dt.date.max), [1, 2, 3])],
)
def test_more_days_than_a_plan_can_have_are_cut_to_those_beside_the_orders(days, planned):
    assert [day.day for day in make_problem(TABLES, days).days] == planned


@pytest.mark.parametrize(("drivers", "planned"), [((), [1, 2, 3, 4, 5, 6]), (("Day", "Night"), [1, 2, 3])])
def test_each_crew_counts_towards_the_most_shifts_of_a_plan(monkeypatch, drivers, planned):
    monkeypatch.setattr("app.services.plans.planning.MAX_SHIFTS", 6)
    tables = replace(TABLES, crews=tuple(Crew(NIGHT.code, driver) for driver in drivers))
    days = MONDAY, dt.date(2027, 3, 6)
    assert [day.day for day in make_problem(tables, days).days] == planned
    patient = replace(tables, orders=(order("1", "A", 9000, last_date=dt.date(2027, 3, 31)),))
    assert [day.day for day in make_problem(patient).days] == planned
