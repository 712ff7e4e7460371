"""The questions that stand between a doubtful plan and the drivers."""

import datetime as dt
from dataclasses import replace

import pytest

from app.window.paperwork.dialog import PaperworkDialog
from domain.editing.plan_refs import PlanRef, Target
from domain.lifecycle import updating
from domain.model import ShiftId
from domain.rules.evaluator import evaluate
from tests.support.builders import MONDAY, order, route

T1, T2, T3 = (ShiftId(f"T{number}", MONDAY) for number in (1, 2, 3))


def overload(board, dispatcher):
    board.model.move(PlanRef(order=("5", "Super")), Target(T1, 1, 3))


def revise(board, dispatcher):
    dispatcher.press("F9")
    board.model.move(PlanRef(T2), Target(T3))


def cancel_an_order(board, dispatcher):
    board.session.tables.change(
        "", replace(board.session.tables.current, orders=board.session.tables.current.orders[1:])
    )


@pytest.mark.parametrize(
    ("mishap", "doubt"),
    [(overload, "cannot be loaded"), (revise, "another plan is in force"), (cancel_an_order, "1 (Diesel) was removed")],
)
def test_sheets_from_a_doubtful_plan_need_a_yes(board, dispatcher, mishap, doubt):
    mishap(board, dispatcher)
    dispatcher.wait()
    for reply, is_offered in ("Cancel", False), ("Write all the same", True):
        asked = dispatcher.answer(reply)
        dispatcher.click(board.page.controls.sheets_button)
        assert doubt in asked[0]
        assert bool(board.page.findChildren(PaperworkDialog)) == is_offered


def test_changing_a_trip_that_has_left_needs_a_yes(board, dispatcher, monkeypatch):
    revise(board, dispatcher)
    dispatcher.wait()
    monkeypatch.setattr("app.window.board.state.clock.now", lambda: dt.datetime.combine(MONDAY, dt.time(10, 30)))
    asked = dispatcher.answer("Cancel")
    dispatcher.press("F9")
    assert "Tanker T2, loading at 06:00" in asked[0] and "Tanker T1" not in asked[0]


def test_a_clash_with_last_nights_shift_cannot_be_released(board, dispatcher):
    monday, tables, sunday = board.session.plans.shown, board.session.tables.current, MONDAY - dt.timedelta(days=1)
    late = order("0", "E", 1000, date=sunday, window="23:00-23:30")
    tables = replace(tables, orders=(*tables.orders, late))
    problem = updating.open_problem(tables, (sunday, sunday))
    night = evaluate(problem, [route(problem, "0", date=sunday)])
    shift = replace(night.shifts[0], trips=(replace(night.trips[0], back=1440 + 420),))
    board.session.plans.adopt(replace(night, shifts=(shift,)), (), "default")
    board.session.tables.change("", tables)
    dispatcher.wait()
    dispatcher.answer("Release all the same")
    dispatcher.press("F9")
    board.session.plans.show(monday)
    dispatcher.press("F9")
    (fault,) = dispatcher.dialog().faults
    assert "T1" in str(fault) and not monday.stored.was_released


def test_a_shift_of_several_days_needs_a_yes(board, dispatcher):
    plan = board.plan
    endless = replace(plan.shifts[1], trips=(replace(plan.shifts[1].trips[0], back=360 + 2 * 1440),))
    board.session.plans.adopt(replace(plan, shifts=(plan.shifts[0], endless)), (), "default")
    dispatcher.wait()
    asked = dispatcher.answer("Cancel")
    dispatcher.press("F9")
    assert "Tanker T2 works 48 h in one shift" in asked[0] and board.page.summary.state.text() == "Draft"
