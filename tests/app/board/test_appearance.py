import re

import pytest
from PySide6.QtCore import QDate, QPoint, Qt, QTime

from app.window.board.editing.replan_dialog import ReplanDialog
from app.window.board.lists.trip_rows import ref_of
from domain.editing.plan_refs import PlanRef


def test_a_search_never_widens_the_window(board, dispatcher):
    window = board.window
    dispatcher.wait()  # until the buttons that come with a plan are laid out
    window.resize(window.minimumSizeHint())
    dispatcher.wait()
    width = window.width()
    dispatcher.click(board.page.controls.improve_button)
    assert window.width() == width <= 1280


def test_lesser_totals_give_way_in_a_narrow_window(board):
    totals = board.page.summary.totals
    assert totals.figures["fill"].isVisible()
    totals.fit(totals.sizeHint().width() - 10)
    assert not totals.figures["fill"].isVisible() and "Fill" in totals.toolTip()
    assert totals.figures["ordered"].isVisible()


def test_taking_work_off_the_plan_is_not_called_a_fit(board, dispatcher):
    said = dispatcher.drag(board.views.trips, PlanRef(board.shift_id(2)), board.views.attention, QPoint(60, 80))
    assert said[0] == "Leaves 3,000 l unserved: cost −130, −120 km"


def test_the_time_of_a_replan_can_be_typed_after_a_click(board, dispatcher, qtbot):
    dispatcher.press("F7")
    dialog = dispatcher.dialog(ReplanDialog)
    qtbot.mouseClick(dialog.moment_edit.lineEdit(), Qt.MouseButton.LeftButton, pos=QPoint(8, 8))
    qtbot.keyClicks(dialog.moment_edit, "1130")
    assert (dialog.moment_edit.time(), dialog.begun_box.isChecked()) == (QTime(11, 30), True)


@pytest.mark.parametrize("drop", [True, False])
def test_what_was_dragged_stays_highlighted(board, dispatcher, drop):
    trips, ref = board.views.trips, PlanRef(board.shift_id(1), 1, 2)
    board.select(ref)
    dispatcher.drag(trips, ref, trips, trips.point_of(PlanRef(board.shift_id(1), 2)), drop)
    assert list(map(ref_of, trips.selectedItems())) == [board.model.ref]


def test_no_menu_gives_one_letter_to_two_entries(board):
    page = board.page
    right_click = (*page.moves.groups, *page.events.groups)
    bar = [top.menu().actions() for top in board.window.menuBar().actions()]
    for entries in *bar, [each for group in right_click for each in group]:
        letters = [letter.lower() for each in entries for letter in re.findall(r"&(\w)", each.text())]
        assert sorted(letters) == sorted(set(letters))


def test_one_day_stays_one_day_until_the_last_day_is_set(board):
    controls = board.page.controls
    for edit, day, wanted in (
        (controls.first_day, 9, (9, 9)),
        (controls.first_day, 8, (8, 8)),
        (controls.last_day, 10, (8, 10)),
        (controls.first_day, 7, (7, 10)),
        (controls.last_day, 5, (5, 5)),
        (controls.first_day, 4, (4, 4)),
    ):
        edit.setDate(QDate(2027, 3, day))
        assert tuple(each.day for each in controls.days) == wanted
