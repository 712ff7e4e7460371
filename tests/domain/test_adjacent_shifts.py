import threading
from dataclasses import replace

import pytest

from app.services.plans import planning
from domain.editing import locking
from domain.lifecycle import adjacent_shifts, releasing
from domain.rules.evaluator import evaluate
from persistence.database.store import StoredPlan
from solver.control import Effort
from tests.support.builders import MONDAY, TUESDAY, case, order, route, tanker


class Week:
    """Monday's released shift keeps T1 out until 04:00 on Tuesday."""

    def __init__(self, *fleet, window=None):
        orders = [order("1", "B", 1000, window="23:00-23:30"), order("2", "A", 1000, date=TUESDAY, window=window)]
        tables = case({"A": 30, "B": 300}, [tanker(1000), *fleet], orders).tables
        monday = planning.make_problem(tables, (MONDAY, MONDAY))
        self.monday = evaluate(monday, [route(monday, "1")])
        self.tables = releasing.release(tables, self.monday, 1)
        self.problem = planning.make_problem(self.tables, (TUESDAY, TUESDAY))

    def load(self, number):
        return StoredPlan(number, self.monday, ())

    def planned(self):
        problem, kept = planning.with_released_locked(self.problem, self.tables, self.load)
        return planning.solve(problem, Effort(iterations=100), threading.Event(), lambda *_: None, kept=kept).plan


def test_a_tanker_loads_only_once_it_is_back_from_the_day_before(engine):
    week = Week()
    plan = week.planned()
    assert plan.shifts[0].start == pytest.approx(week.monday.shifts[0].end - 1440)
    assert not plan.violations and not list(adjacent_shifts.overlaps(plan, week.monday.shifts))


def test_its_twin_takes_an_early_order(engine):
    plan = Week(tanker(1000, code="T2"), window="01:00-02:00").planned()
    assert ([shift.tanker.code for shift in plan.shifts], plan.violations) == (["T2"], ())


def test_the_reason_names_the_shift_before(engine):
    (entry,) = Week(window="01:00-02:00").planned().unserved
    assert "T1 is on the day before's shift until 04:" in str(entry.reason)


def test_a_tanker_that_is_out_all_day_gets_no_shift(engine):
    week = Week()
    late = replace(week.monday.trips[0], back=3000)
    week.monday = replace(week.monday, shifts=(replace(week.monday.shifts[0], trips=(late,)),))
    assert not week.planned().shifts


def test_an_earlier_draft_gives_way_unless_it_is_locked_and_a_clash_shows_from_both_days():
    week = Week()
    draft = evaluate(week.problem, [route(week.problem, "2", date=TUESDAY)])
    (clash,) = adjacent_shifts.overlaps(draft, week.monday.shifts)
    assert list(adjacent_shifts.overlaps(week.monday, draft.shifts)) == [clash]
    later = planning.after_previous_day(week.problem, draft, week.tables, week.load)[1]
    assert not list(adjacent_shifts.overlaps(later, week.monday.shifts))
    locked = locking.lock_all(draft)
    assert planning.after_previous_day(week.problem, locked, week.tables, week.load)[1] == locked
