from dataclasses import replace

from PySide6.QtCore import QDate, Qt, QTime

from app.cli import main
from app.window.board.editing.replan_dialog import ReplanDialog
from app.window.board.events.carry_dialog import CarryDialog
from app.window.board.releasing.drafts_dialog import DraftsDialog
from app.window.tables.editors.row_form import RowForm
from domain.editing.plan_refs import OFF_THE_PLAN, PlanRef, Target
from domain.model import ShiftId
from tests.support.builders import MONDAY, TUESDAY, order

T1, T2, T3 = (ShiftId(f"T{number}", MONDAY) for number in (1, 2, 3))
FIVE = PlanRef(order=("5", "Super"))


def states(board):
    tables = board.store.load()
    return {each.number: tables.progress.state(each) for each in tables.orders}


def test_improve_starts_from_the_plan_and_keeps_locks_and_pins(board, dispatcher):
    board.select(PlanRef(T2))
    dispatcher.press("Ctrl+L")
    board.model.move(FIVE, Target(T3))
    dispatcher.press("Ctrl+K")
    locked = board.plan.by_shift_id[T2]
    dispatcher.click(board.page.controls.improve_button)
    assert board.work == {"T2": "4", "T3": "1 2 | 3+5"}
    assert board.plan.by_shift_id[T2] == locked
    changes = board.views.attention.changes
    dispatcher.until(lambda: changes.isVisible() and changes.notes)
    assert ("3 (Diesel) for C", "Moved from T1 to T3, at 09:30") in [(n.heading, n.text) for n in changes.notes]
    dispatcher.press("Ctrl+Z")
    assert board.work["T1"] == "1 2 | 3"


def test_the_map_follows_the_search(board, dispatcher, monkeypatch):
    sketches = []
    board.page.planner.sketched.connect(sketches.append)
    dispatcher.click(board.page.controls.plan_button)
    assert {code for _, codes in sketches[-1] for code in codes} == set("DABCE")


def test_a_rush_order_is_fitted_in_round_the_trips_that_have_begun(board, dispatcher):
    before = board.plan
    dispatcher.click(board.page.controls.rush_button)
    form = dispatcher.dialog(RowForm)
    for field, text in ("station", "X"), ("product", "Diesel"), ("litres", "4,000"):
        dispatcher.qtbot.keyClicks(form.editors[field].widget, text)
    dispatcher.click(form.ok_button)
    assert "Station “X” is unknown" in form.fault.text()
    form.editors["station"].widget.setCurrentText("E")
    dispatcher.click(form.ok_button)
    replan = dispatcher.dialog(ReplanDialog)
    replan.moment_edit.setTime(QTime(7, 0))
    assert "stay as they are: 2" in replan.summary.text()
    dispatcher.click(replan.ok_button)

    assert not board.plan.unserved and not board.plan.violations
    for old in before.shifts:
        assert replace(board.plan.by_shift_id[old.shift_id].trips[0], lock=None) == old.trips[0]
    assert sorted(trip.load_start for trip in board.plan.trips)[2] >= 420
    assert board.work["T1"].startswith("1 2 | ") and "3" in board.work["T1"]  # it may share a trip with either


def test_drafts_are_kept_side_by_side_and_compared(board, dispatcher):
    dispatcher.menu("Plan", "Copy as a new draft")
    board.model.move(PlanRef(T1, 2), Target(T2, 1, 1))
    dispatcher.click(board.page.summary.all_button)
    dialog = dispatcher.dialog(DraftsDialog)
    assert [(row[0], row[6]) for row in dispatcher.read(dialog.model)] == [("2 (open)", "220"), ("1", "320 (+100)")]
    dispatcher.click(dialog.compare_button)
    dispatcher.until(lambda: board.views.attention.changes.notes)
    assert board.views.attention.summary.text() == "Since plan 1: cost −100, −100 km. Shifts changed: 2."
    dispatcher.menu("Plan", "Delete this draft")
    assert (board.session.plans.shown.number, len(board.store.plans())) == (1, 1)
    dispatcher.press("Ctrl+Z")
    assert (board.session.plans.shown.number, board.store.load_plan(2).plan.totals.km) == (2, 200)


def test_released_orders_are_not_planned_twice(board, dispatcher, capsys):
    released = board.plan
    dispatcher.click(board.page.controls.release_button)
    assert board.page.summary.state.text() == "Released"
    assert states(board) == dict.fromkeys("1234", "planned") | {"5": "open"}
    dispatcher.click(board.page.controls.plan_button)
    assert board.page.summary.state.text() == "Draft, revising plan 1"
    assert [replace(trip, lock=None) for trip in board.plan.trips if trip.lock] == released.trips
    assert board.plan.totals.litres == 19000
    dispatcher.click(board.page.controls.release_button)
    dispatcher.click(board.page.controls.plan_button)
    assert "Every order of these days is in released plan 2" in str(dispatcher.dialog().faults[0].message)
    assert main(["plan", "--db", str(board.store.location), "--iterations", "10"]) == 2
    assert "released plan 2" in capsys.readouterr().err


def test_a_released_plan_stays_as_it_was_and_an_edit_makes_a_new_draft(board, dispatcher):
    released = board.plan
    dispatcher.press("F9")
    board.model.move(PlanRef(T2), Target(T3))
    dispatcher.wait()
    assert (board.session.plans.shown.number, board.model.changed_shifts) == (2, {T2, T3})
    assert board.store.load_plan(1).plan == released
    dispatcher.press("Ctrl+Z")
    assert (board.session.plans.shown.number, len(board.store.plans())) == (1, 1)
    dispatcher.press("Ctrl+Z")
    assert (board.page.summary.state.text(), set(states(board).values())) == ("Draft", {"open"})


def test_broken_rules_need_a_yes_and_an_impossible_load_cannot_be_released(board, dispatcher):
    board.model.move(FIVE, Target(T1, 1, 3))
    dispatcher.click(board.page.controls.release_button)
    assert "no compartment is left for Super" in str(dispatcher.dialog().faults[0].message)
    dispatcher.dialog().close()
    dispatcher.press("Ctrl+Z")
    board.model.move(PlanRef(T1, 2), Target(T1, 1))
    for reply, state in ("Cancel", "Draft"), ("Release all the same", "Released"):
        asked = dispatcher.answer(reply)
        dispatcher.click(board.page.controls.release_button)
        assert "arrives 2 h 10 min after the window closes" in asked[0]
        assert board.page.summary.state.text() == state


def test_orders_are_marked_and_carried_to_another_day(board, dispatcher):
    dispatcher.press("F9")
    board.select(PlanRef(T1, 1, 2))
    dispatcher.menu("Plan", "Mark failed")
    board.select(PlanRef(T1, 1))
    dispatcher.menu("Plan", "Mark delivered")
    dispatcher.press("Esc")
    dispatcher.menu("Plan", "Carry or drop")
    dialog = dispatcher.dialog(CarryDialog)
    dialog.orders.itemWidget(dialog.orders.findItems("2", Qt.MatchFlag.MatchExactly)[0], 4).setValue(3000)
    dispatcher.click(dialog.ok_button)
    assert states(board) == {
        "1": "delivered", "2": "failed", "3": "planned", "4": "planned", "5": "carried",
        "2 (2)": "open", "5 (2)": "open",
    }  # fmt: skip
    assert not board.page.summary.warning.isVisible()
    undecided, carried = board.views.attention.unserved.notes
    assert (undecided.figure, "Carried to Tue 2 Mar 2027 as 5 (2)" in carried.text) == ("1,000 l", True)
    board.model.move(PlanRef(T1, 1), OFF_THE_PLAN)
    assert "has already begun" in dispatcher.news()

    board.page.controls.first_day.setDate(QDate(2027, 3, 2))
    dispatcher.click(board.page.controls.plan_button)
    assert (board.plan.first_day, board.plan.totals.litres) == (TUESDAY, 5000)


def test_a_stale_plan_says_why_reopens_as_it_was_and_can_be_updated(board, dispatcher):
    before, tables = board.plan, board.session.tables.current
    orders = (replace(tables.orders[0], litres=4500), *tables.orders[1:], order("6", "A", 100))
    board.session.tables.change("", replace(tables, orders=orders, tankers=tables.tankers[::2]))
    board.reopen()
    dispatcher.until(board.page.summary.warning.isVisible)
    assert board.page.summary.warning.text() == (
        "This plan is stale. New order: 6 (Diesel). Order 1 (Diesel) has changed (5,000 l to 4,500 l). "
        "Tanker T2 was removed."
    )
    assert board.plan == before
    board.model.move(FIVE, Target(T3))
    assert "Update the plan first" in dispatcher.news()
    dispatcher.click(board.page.summary.update_button)
    assert not board.page.summary.warning.isVisible()
    assert (board.plan.totals.litres, [entry.order.number for entry in board.plan.unserved]) == (13500, list("456"))
