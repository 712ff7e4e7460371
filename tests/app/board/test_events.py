"""Breakdowns, delays, short deliveries, absences and finding, through the real widgets."""

import datetime as dt
from dataclasses import replace

import pytest
from PySide6.QtCore import QDate, Qt, QTime

from app.window.board.editing.replan_dialog import ReplanDialog
from app.window.board.events.absence_dialogs import AbsenceDialog, ReturnDialog
from app.window.board.events.breakdown_dialog import BreakdownDialog
from app.window.board.events.carry_dialog import CarryDialog
from app.window.board.events.delay_dialog import DelayDialog
from app.window.board.events.litres_dialog import LitresDialog
from app.window.board.find_dialog import FindDialog
from app.window.board.lists.trip_rows import SIGN
from app.window.widgets.icons import Icon, icon
from domain.editing.plan_refs import PlanRef, Target
from domain.model import Absence, Depot, Locks, ShiftId, Station
from tests.support.builders import MONDAY, TUESDAY, case, order, route, tanker

T1, T2, T3 = (ShiftId(f"T{number}", MONDAY) for number in (1, 2, 3))


@pytest.fixture
def released(board, dispatcher):
    """T1 loads at 06:00, and stops at 06:50 and 07:20; it loads again at 08:20."""
    dispatcher.press("F9")
    return board


@pytest.fixture
def diesel(make_board, dispatcher):
    """One trip with two stops for the same product, the first from an unbaffled compartment."""
    fleet = [tanker(8000, 5000, driver="Driver 1", shift_start=360, shift_end=1080, unbaffled=True)]
    orders = [order("1", "A", 8000), order("2", "B", 3000, max_litres=4000), order("3", "B", 900, "Super")]
    places = [Depot("D", loading_minutes=20), Station("A", "Łódź Północ", stop_minutes=20)]
    problem = case({"A": 30, "B": 40}, fleet, orders, [*places, Station("B", stop_minutes=20)])
    board = make_board(problem, [route(problem, "1 2=3000")])
    dispatcher.press("F9")
    return board


def ask(board, ref, keys, kind):
    board.model.select(ref)
    board.dispatcher.press(keys)
    return board.dispatcher.dialog(kind)


def type_into(board, widget, text):
    widget.selectAll()
    board.dispatcher.qtbot.keyClicks(widget, text)


def says(board, dialog, text):
    board.dispatcher.until(lambda: text in dialog.effects.text() + dialog.problems.text())


def attention(board):
    return [(note.heading, note.figure) for note in board.views.attention.unserved.notes]


def account(board, number):
    tables = board.store.load()
    return tables.progress.account(next(each for each in tables.orders if each.number == number))


def shows(item, sign):
    return item.icon(SIGN).cacheKey() == icon(sign).cacheKey()


def totals(board):
    figures = board.page.summary.totals.figures
    return [figures[name].text() for name in ("ordered", "litres", "delivered") if figures[name].isVisible()]


def test_a_breakdown_takes_off_what_is_not_delivered_and_is_one_step(released, dispatcher):
    board, before = released, released.plan
    dialog = ask(board, PlanRef(T1), "Ctrl+Shift+B", BreakdownDialog)
    dialog.moment_edit.setTime(QTime(7, 15))
    assert dialog.trip_box.currentText() == "No, its last stop is A: 4,000 l on board"
    says(board, dialog, "2 order lines, 9,000 l, come off the plan: B, C.")
    dispatcher.click(dialog.ok_button)
    replan = dispatcher.dialog(ReplanDialog)
    assert replan.moment == dt.datetime(2027, 3, 1, 7, 15)
    dispatcher.click(replan.cancel_button)
    assert board.work["T1"] == "1" and {entry.order.number for entry in board.plan.unserved} == set("235")
    assert board.store.load().absences == (Absence(MONDAY, "T1", from_time=435, reason="Breakdown"),)
    assert not board.page.summary.warning.isVisible()
    dispatcher.press("Ctrl+Z")
    assert (board.plan, board.store.load().absences) == (before, ())

    dispatcher.press("Ctrl+Y")
    dispatcher.press("F7")
    dispatcher.click(dispatcher.dialog(ReplanDialog).ok_button)
    assert board.work["T1"] == "1" and not board.plan.unserved
    dispatcher.press("F9")
    assert board.page.summary.state.text() == "Released"


def test_a_last_stop_is_never_before_a_recorded_one(released, dispatcher):
    board = released
    board.select(PlanRef(T1, 1, 1))
    dispatcher.press("Ctrl+Return")
    dialog = ask(board, PlanRef(T1), "Ctrl+Shift+B", BreakdownDialog)
    dialog.moment_edit.setTime(QTime(6, 30))
    assert [dialog.trip_box.itemData(at) for at in range(dialog.trip_box.count())] == [None, 1]
    dialog.moment_edit.setTime(QTime(5, 0))
    says(board, dialog, "A delivery is recorded on trip 1")
    assert not dialog.ok_button.isEnabled()


def test_a_tanker_that_finishes_its_trip_is_out_until_a_time_and_can_come_back(released, dispatcher):
    board = released
    dialog = ask(board, PlanRef(T1), "Ctrl+Shift+B", BreakdownDialog)
    dialog.moment_edit.setTime(QTime(7, 0))
    dialog.trip_box.setCurrentIndex(0)
    dialog.until.kind_box.setCurrentText("A time")
    dialog.until.moment_edit.setTime(QTime(6, 0))
    says(board, dialog, "would end before it begins")
    dialog.until.moment_edit.setDate(QDate(2027, 3, 2))
    dispatcher.click(dialog.ok_button)
    dispatcher.dialog(ReplanDialog).reject()
    assert board.work["T1"] == "1 2" and board.store.load().absences[0].span(TUESDAY)[1] == 360

    dialog = ask(board, PlanRef(T1), "Ctrl+Shift+S", ReturnDialog)
    dialog.moment_edit.setTime(QTime(11, 0))
    dispatcher.click(dialog.ok_button)
    dispatcher.dialog(ReplanDialog).reject()
    assert board.store.load().absences[0].span(MONDAY) == (420, 660)
    assert not board.model.preview(PlanRef(order=("3", "Diesel")), Target(T1, 2)).problems


def test_every_order_is_not_served_while_an_absent_tanker_is_counted_on(board, dispatcher):
    board.model.move(PlanRef(order=("5", "Super")), Target(T3))
    assert (attention(board), board.views.attention.unserved.when_empty) == ([], "Every order is served.")
    tables = board.session.tables
    tables.change("", replace(tables.current, absences=(Absence(MONDAY, "T1", from_time=420),)))
    assert attention(board) == [("Trip 1 of T1", "9,000 l"), ("Trip 2 of T1", "5,000 l")]


def test_a_replan_does_not_take_an_absent_tankers_trips_as_begun(released, dispatcher):
    tables = released.session.tables
    tables.change("", replace(tables.current, absences=(Absence(MONDAY, "T1", from_time=490),)))
    dialog = ask(released, None, "F7", ReplanDialog)
    dialog.moment_edit.setTime(QTime(9, 0))
    dispatcher.click(dialog.ok_button)
    assert (released.work["T1"], attention(released)) == ("1 2", [])


def test_an_older_plans_tanker_out_of_service_shows_and_can_be_cleared(board, dispatcher):
    assert not board.page.events.put_back.isVisible()
    board.session.plans.edit("", replace(board.plan, locks=Locks(out_of_service=frozenset(["T2"]))))
    assert ("Trip 1 of T2", "3,000 l") in attention(board)
    dispatcher.click(ask(board, None, "Ctrl+Shift+S", ReturnDialog).ok_button)
    assert not (board.plan.locks.out_of_service or board.plan.violations)


@pytest.mark.parametrize("who", ["Tanker T1", "Driver: Driver 1", "Depot: D"])
def test_an_absence_is_entered_ahead_and_shows_on_the_timeline(diesel, dispatcher, who):
    board = diesel
    before = board.views.timeline.grab().toImage()
    dialog = ask(board, None, "Ctrl+Shift+A", AbsenceDialog)
    dialog.who_box.setCurrentText(who)
    says(board, dialog, "must be replanned, because of trip 1 of T1")
    dispatcher.click(dialog.ok_button)
    dispatcher.dialog(ReplanDialog).reject()
    model = board.views.timeline._model
    assert [len(model.absences(row)) for row in model.rows] == ([0, 1] if "Depot" in who else [1])
    assert board.views.timeline.grab().toImage() != before
    assert attention(board)[0] == ("Trip 1 of T1", "12,000 l")
    assert board.store.load().absences[0].span(MONDAY) == (0, 1440)


@pytest.mark.parametrize("ref", [PlanRef(T1, 1), PlanRef(T1, 1, 1)])
def test_a_delay_moves_later_times_marks_the_window_and_can_be_taken_back(released, dispatcher, ref):
    board, before = released, released.plan
    dialog = ask(board, ref, "Ctrl+Shift+D", DelayDialog)
    type_into(board, dialog.minutes_box, "90")
    says(board, dialog, "B: 08:50, not 07:20")
    assert "A: arrives 1 h 20 min after the window closes" in dialog.problems.text()
    dispatcher.click(dialog.ok_button)
    dispatcher.dialog(ReplanDialog).reject()
    assert [stop.start for stop in board.plan.stops][:3] == [stop.start + 90 for stop in before.stops][:3]
    assert shows(board.views.trips.topLevelItem(0), Icon.LATE)
    dispatcher.menu("Plan", "Remove the delay")
    assert (board.plan.shifts, board.plan.violations) == (before.shifts, ())
    assert not board.page.events.take_back.isVisible()


def test_an_absence_tomorrow_leaves_todays_released_plan_alone(released, dispatcher):
    dialog = ask(released, PlanRef(T1), "Ctrl+Shift+A", AbsenceDialog)
    dialog.moment_edit.setDate(QDate(2027, 3, 2))
    dispatcher.click(dialog.ok_button)
    assert released.store.load().absences == (Absence(TUESDAY, "T1", last_day=TUESDAY),)
    assert (released.page.summary.state.text(), released.model.review.stale) == ("Released", [])


def test_a_real_time_is_typed_and_looks_different(released, dispatcher):
    board = released
    dialog = ask(board, PlanRef(T1, 1, 2), "Ctrl+Shift+D", DelayDialog)
    for text, answer in ("7x", "not a time of day"), ("630", "Enter the real time of that one first"):
        type_into(board, dialog.time_edit, text)
        says(board, dialog, answer)
        assert not dialog.ok_button.isEnabled()
    type_into(board, dialog.time_edit, "745")
    assert dialog.minutes_box.value() == 25
    dispatcher.click(dialog.ok_button)
    row = board.views.trips.currentItem()
    assert (row.text(1), row.font(1).bold(), board.plan.trips[1].load_start) == ("07:45", True, 525)


def took(board, litres, choice=None):
    dialog = ask(board, PlanRef(T1, 1, 1), "Ctrl+Shift+L", LitresDialog)
    type_into(board, dialog.litres_box, litres)
    if choice:
        getattr(dialog, choice).click()
    return dialog


def test_undecided_litres_stay_in_view_until_they_are_dropped(diesel, dispatcher):
    board = diesel
    assert totals(board) == ["11,900", "12,000"]
    dialog = took(board, "99999")
    says(board, dialog, "more than tanker T1 holds")
    type_into(board, dialog.litres_box, "6000")
    says(board, dialog, "Compartment 1 has no baffles")
    dispatcher.click(dialog.ok_button)
    assert attention(board)[0] == ("A Łódź Północ · Diesel", "2,000 l")
    assert shows(board.views.trips.topLevelItem(0), Icon.PART_DELIVERED)
    assert totals(board) == ["11,900", "12,000", "6,000"]
    dispatcher.menu("Plan", "Carry or drop")
    dispatcher.click(dispatcher.dialog(CarryDialog).drop_button)
    assert (account(board, "1").dropped, len(attention(board))) == (2000, 1)


@pytest.mark.parametrize("day", [1, 2])
def test_a_failure_is_carried_in_the_same_step_and_is_ordered_once(diesel, dispatcher, day):
    board = diesel
    dialog = took(board, "0", "carry")
    dialog.day_edit.setDate(QDate(2027, 3, day))
    dispatcher.click(dialog.ok_button)
    assert (account(board, "1").carried, account(board, "1 (2)").open) == (8000, 8000)
    if day == 1:
        dispatcher.click(dispatcher.dialog(ReplanDialog).ok_button)
        assert "1 (2)" in board.work["T1"] and not board.plan.unserved
        dispatcher.press("Ctrl+Z")
    assert totals(board) == ["11,900", "12,000", "0"]
    assert shows(board.views.trips.topLevelItem(0), Icon.FAILED)
    dispatcher.press("Ctrl+Z")
    assert (len(board.store.load().orders), board.store.load().deliveries) == (3, ())


def test_what_is_left_is_offered_to_a_later_stop(diesel, dispatcher):
    board = diesel
    dialog = took(board, "6000", "offer")
    says(board, dialog, "2,000 l more than its order allows")
    dispatcher.click(dialog.ok_button)
    assert account(board, "1").dropped == 2000
    assert board.views.trips.findItems("Plus 2,000 l left by", Qt.MatchFlag.MatchContains | Qt.MatchFlag.MatchRecursive)
    assert [offer.litres for offer in board.views.load._load.offers] == [2000]
    dispatcher.press("F9")
    board.select(PlanRef(T1))
    dispatcher.press("Ctrl+Return")
    assert totals(board)[2] == "12,000" and account(board, "2").extra == 3000


def test_an_offer_goes_when_its_mark_is_cleared(diesel, dispatcher):
    dispatcher.click(took(diesel, "6000", "offer").ok_button)
    dispatcher.menu("Plan", "Clear the mark")
    assert (diesel.plan.trips[0].lock.offers, account(diesel, "1").planned) == ((), 8000)


def test_nothing_is_recorded_before_a_release(board, dispatcher):
    for keys in "Ctrl+Shift+L", "F8":
        dispatcher.press(keys)
        assert "Release it first" in dispatcher.news()
    assert not board.page.day_bar.isVisible()


@pytest.mark.parametrize(
    ("typed", "hit", "ref"),
    [
        ("LODZ pol", ["T1 · Driver 1", "06:50", "Planned"], PlanRef(T1, 1, 1, ("1", "Diesel"))),
        ("3", ["", "", "Not served"], PlanRef(order=("3", "Super"))),
        ("driver 1", ["T1 · Driver 1", "06:00–08:20", ""], PlanRef(T1)),
    ],
)
def test_find_says_where_a_delivery_is_and_selects_it(diesel, dispatcher, qtbot, typed, hit, ref):
    dialog = ask(diesel, None, "Ctrl+F", FindDialog)
    qtbot.keyClicks(dialog.search, typed)
    assert dispatcher.read(dialog.model)[0][3:] == hit
    qtbot.keyClick(dialog.search, Qt.Key.Key_Return)
    assert diesel.model.ref == ref


def test_costs_have_the_currency_as_it_is_now(board, dispatcher):
    tables = board.session.tables
    tables.change("", replace(tables.current, settings=replace(tables.current.settings, currency="zł")))
    assert board.page.summary.totals._captions["cost"].text() == "Cost, zł"
    assert "130\xa0zł" in board.views.trips.topLevelItem(1).toolTip(0)
    assert "\xa0zł" in board.model.preview(PlanRef(T2), Target(T3)).figures


def test_one_days_totals_never_pass_for_the_weeks(board, dispatcher):
    controls, summary, tables = board.page.controls, board.page.summary, board.session.tables
    controls.last_day.setDate(QDate(2027, 3, 7))
    dispatcher.until(summary.days_note.isVisible)
    assert "are for Mon 1 Mar 2027, not for Mon 1 Mar 2027 – Sun 7 Mar 2027" in summary.days_note.text()
    tables.change("", replace(tables.current, orders=(*tables.current.orders, order("9", "A", 100, date=TUESDAY))))
    board.session.plans.adopt(replace(board.plan, first_day=TUESDAY, last_day=TUESDAY, shifts=()), (), "mip")
    dispatcher.wait()
    controls.choose((MONDAY, dt.date(2027, 3, 6)), controls.objective)
    dispatcher.until(lambda: board.model.plan is None)
    assert "in 2 plans" in board.views.hint.text() and summary.totals.figures["cost"].text() == "–"
    board.session.plans.open(1)
    dispatcher.until(lambda: controls.days == (MONDAY, MONDAY))
    assert not summary.days_note.isVisible()
