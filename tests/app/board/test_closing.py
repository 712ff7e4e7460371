"""Close the day, by keyboard."""

import datetime as dt

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from app.window.board.events.carry_dialog import CarryDialog
from app.window.closing.dialog import ClosingDialog
from app.window.closing.model import KM, LITRES, TIME
from app.window.widgets import dialogs
from domain.editing.plan_refs import PlanRef
from domain.model import ShiftId
from tests.support.builders import MONDAY, TUESDAY, case, order, route, tanker

T1 = ShiftId("T1", MONDAY)
KEYS = {
    "\n": Qt.Key.Key_Return,
    "\t": Qt.Key.Key_Tab,
    "↑": Qt.Key.Key_Up,
    "→": Qt.Key.Key_Right,
    "⌫": Qt.Key.Key_Delete,
}


def close_the_day(dispatcher, keys=""):
    dispatcher.press("F8")
    dialog = dispatcher.dialog(ClosingDialog)
    type_on(dispatcher, dialog, keys)
    return dialog


def type_on(dispatcher, dialog, keys):
    for key in keys:
        dispatcher.qtbot.keyClick(dialog.focusWidget(), KEYS.get(key, key))
        QApplication.processEvents()


def rows(board):
    return {row.number: (row.litres, row.time, row.notes) for row in board.store.load().deliveries}


@pytest.fixture
def released(board, dispatcher):
    dispatcher.press("F9")
    return board


def test_only_differences_are_typed_and_the_rest_is_carried(released, dispatcher):
    dialog = close_the_day(dispatcher, "\n3,500\t930\tTank full\t\n0\n↑↑↑↑↑→→81200-81412\n")
    assert dialog.totals.text() == "Ordered 17,000 l · planned 17,000 l · delivered 13,500 l (−3,500)"
    assert [bool(dialog.model.index(row, LITRES).data(Qt.ItemDataRole.FontRole)) for row in (1, 2)] == [False, True]
    dispatcher.click(dialog.ok_button)
    recorded = {"1": (5000, 410, ""), "2": (3500, 570, "Tank full"), "3": (5000, 570, ""), "4": (0, 440, "")}
    assert (rows(released), released.store.load().progress.odometers) == (recorded, {T1: 212})
    carry = dispatcher.dialog(CarryDialog)
    assert {each.number: litres for each, litres in carry.litres.items()} == {"2": 500, "4": 3000, "5": 2000}
    carry.orders.topLevelItem(0).setCheckState(0, Qt.CheckState.Unchecked)
    dispatcher.click(carry.ok_button)
    dispatcher.click(dispatcher.dialog(CarryDialog).drop_button)
    assert list(released.store.load().progress.dropped.values()) == [500]
    for _ in range(3):
        dispatcher.press("Ctrl+Z")
    assert (rows(released), released.store.load().progress.odometers) == ({}, {})


@pytest.mark.parametrize(
    ("column", "text", "why"),
    [(LITRES, "50000", "more than tanker T1 holds"), (LITRES, "4.5", "whole number"), (TIME, "2590", "not a time"),
     (KM, "81412", "both readings")],
)  # fmt: skip
def test_a_wrong_figure_is_refused_at_its_cell_and_stays(released, dispatcher, column, text, why):
    dialog = close_the_day(dispatcher)
    dialog.grid.go_to(row := int(column != KM), column)
    type_on(dispatcher, dialog, text + "\n")
    assert why in dialog.note.text() and dialog.grid.currentIndex().data() == text
    dialog.grid.go_to(3, LITRES)
    dispatcher.click(dialog.ok_button)
    assert (dialog.grid.currentIndex().row(), rows(released)) == (row, {})
    type_on(dispatcher, dialog, "⌫")
    dispatcher.click(dialog.ok_button)
    assert len(rows(released)) == 4


def test_nothing_typed_is_lost_to_esc_or_to_a_reload(released, dispatcher, qtbot):
    dialog = close_the_day(dispatcher, "4200\n")
    asked = dispatcher.answer("Cancel")
    qtbot.keyClick(dialog.grid, Qt.Key.Key_Escape)
    assert "Discard it?" in asked[0] and dialog.isVisible()
    dialogs.dismiss_questions(released.window)
    dialog = close_the_day(dispatcher)
    assert dialog.model.index(1, LITRES).data() == "4,200"
    dispatcher.answer("Discard")
    dispatcher.click(dialog.cancel_button)
    assert close_the_day(dispatcher).model.index(1, LITRES).data() == "5,000"


def test_what_is_recorded_is_filled_in_and_a_carried_order_is_not_delivered_too(released, dispatcher):
    released.select(PlanRef(T1, 1, 2))
    dispatcher.menu("Plan", "Mark failed")
    dispatcher.menu("Plan", "Carry or drop")
    dispatcher.click(dispatcher.dialog(CarryDialog).ok_button)
    dialog = close_the_day(dispatcher)
    assert dialog.model.index(2, LITRES).data() == "0"
    type_on(dispatcher, dialog, "4900\n4000\n")
    dispatcher.click(dialog.ok_button)
    assert "deliver it twice" in dialog.note.text() and dialog.grid.currentIndex().row() == 2
    type_on(dispatcher, dialog, "0")  # still in the editor
    dispatcher.click(dialog.ok_button)
    assert [rows(released)[number][0] for number in "12"] == [4900, 0]


def test_one_time_is_typed_for_a_stop(make_board, dispatcher):
    problem = case({"A": 40}, [tanker(5000, 5000)], [order("1", "A", 5000), order("2", "A", 5000, "Petrol")])
    board = make_board(problem, [route(problem, "1+2")])
    dispatcher.answer("Release all the same")  # the depot has no loading time
    dispatcher.press("F9")
    dispatcher.click(close_the_day(dispatcher, "\t115\n").ok_button)
    assert [time for _, time, _ in rows(board).values()] == [75, 75]


def test_a_night_shift_is_recorded_later_and_passes_midnight(make_board, dispatcher, monkeypatch):
    fleet = [tanker(5000, shift_start=360, shift_end=1080), tanker(5000, code="T2", shift_start=1380, shift_end=300)]
    problem = case({"A": 40}, fleet, [order("1", "A", 5000), order("2", "A", 5000)])
    board = make_board(problem, [route(problem, "1"), route(problem, "2", 1)])
    dispatcher.answer("Release all the same")  # the depot has no loading time
    dispatcher.press("F9")
    monkeypatch.setattr("app.window.board.state.clock.now", lambda: dt.datetime(2027, 3, 1, 18))
    dialog = close_the_day(dispatcher)
    assert dialog.ok_button.text() == "Record 1 of 2 shifts"
    dispatcher.click(dialog.ok_button)
    assert list(rows(board)) == ["1"]
    dialog = close_the_day(dispatcher, "\n\t0:20\n")
    assert dialog.model.index(3, TIME).data() == "00:20 (+1 day)"
    dispatcher.click(dialog.ok_button)
    assert [(row.date, row.time) for row in board.store.load().deliveries] == [(MONDAY, 400), (TUESDAY, 20)]
