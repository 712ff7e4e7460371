import random

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication

from app.window.board.editing.best_place_dialog import BestPlaceDialog
from app.window.widgets import apply_theme, colours
from domain.editing.plan_refs import PlanRef
from domain.model import ShiftId
from tests.support.builders import MONDAY
from tests.support.random_edits import locked_work, some_ref, some_target

T1, T2, T3 = (ShiftId(f"T{number}", MONDAY) for number in (1, 2, 3))
FIVE = PlanRef(order=("5", "Super"))
AT_FIRST = {"T1": "1 2 | 3", "T2": "4"}


def test_what_is_selected_in_one_view_is_selected_in_all(board, dispatcher, monkeypatch):
    views, shown = board.views, {}
    for name in "map", "timeline", "load":
        view = getattr(views, name)
        monkeypatch.setattr(view, "select", lambda s, n=name, real=view.select: (shown.update({n: s}), real(s)))
    dispatcher.point(views.timeline, PlanRef(T1, 1, 2))
    assert views.trips.currentItem().text(0) == "B"
    assert shown == dict.fromkeys(("map", "timeline", "load"), PlanRef(T1, 1, 2))
    dispatcher.point(views.load, PlanRef(T1, 1, 1, ("1", "Diesel")))
    assert [views.trips.currentItem().text(n) for n in range(3)] == ["Diesel · 1", "06:00–07:00", "5,000"]
    board.select(FIVE)
    assert (shown["map"], views.trips.currentItem()) == (FIVE, None)
    dispatcher.press("Esc")
    assert shown["timeline"] is None and not views.attention.unserved.currentIndex().isValid()


def test_the_totals(board):
    figures = {name: label.text() for name, label in board.page.summary.totals.figures.items()}
    assert figures.items() >= {"cost": "320", "km": "300", "tankers": "2", "fill": "57%", "unserved": "1"}.items()


def test_dragging_shows_the_cost_and_then_moves_and_saves(board, dispatcher):
    timeline = board.views.timeline
    said = dispatcher.drag(timeline, PlanRef(T1, 2, 1), timeline, timeline.point_of(PlanRef(T2, 1, 1)) - QPoint(3, 0))
    assert said == ("Fits: cost −100, −100 km", "")
    assert (board.work, board.model.ref) == ({"T1": "1 2", "T2": "3 4"}, PlanRef(T2, 1, 1))
    assert [stop.start for stop in board.plan.shifts[1].trips[0].stops] == [430, 460]
    assert board.store.load_plan(1).plan == board.plan


def test_a_move_that_breaks_rules_is_made_and_marked_in_words(board, dispatcher):
    views = board.views
    verdict, why = dispatcher.drag(
        views.attention.unserved, FIVE, views.timeline, views.timeline.point_of(PlanRef(T1, 1, 1)) - QPoint(3, 0)
    )
    assert verdict.startswith("Breaks a rule")
    assert why.splitlines() == ["No compartment is left for Super", "Arrives 50 min after the window closes"]
    assert board.work["T1"] == "5 1 2 | 3"
    assert [note.text for note in views.attention.broken.notes] == why.splitlines()
    assert views.trips.findItems("Arrives 50 min after the window closes", Qt.MatchFlag.MatchRecursive)


def test_dragging_in_the_list_to_a_trip_a_tanker_and_off_the_plan(board, dispatcher):
    views, trips = board.views, board.views.trips
    dispatcher.drag(views.attention.unserved, FIVE, trips, lambda: trips.point_of(PlanRef(T1, 2)))
    assert board.work["T1"] == "1 2 | 3+5"
    dispatcher.drag(trips, PlanRef(T1, 2), views.timeline, views.timeline.point_of(PlanRef(T3)))
    assert board.work == {"T1": "1 2", "T2": "4", "T3": "3+5"}
    dispatcher.drag(trips, PlanRef(T3, 1, 1, ("3", "Diesel")), views.attention, QPoint(50, 80))
    assert board.work["T3"] == "5"
    assert "taken off the plan by hand" in views.attention.unserved.notes[0].text


def test_escape_gives_a_drag_up(board, dispatcher):
    timeline = board.views.timeline
    dispatcher.drag(timeline, PlanRef(T1, 2), timeline, timeline.point_of(PlanRef(T3)), drop=False)
    assert (board.work, board.session.undo.count(), QApplication.overrideCursor()) == (AT_FIRST, 0, None)


def test_the_same_by_keyboard_and_each_step_is_undone_and_redone(board, dispatcher):
    plans = [board.plan]
    for ref, keys, work in (
        (PlanRef(T1, 1, 1), "Ctrl+Down", {"T1": "2 1 | 3", "T2": "4"}),
        (PlanRef(T1, 2), "Ctrl+Up", {"T1": "3 | 2 1", "T2": "4"}),
        (PlanRef(T2, 1), "Del", {"T1": "3 | 2 1"}),
    ):
        board.select(ref)
        dispatcher.press(keys)
        assert board.work == work
        plans.append(board.plan)
    board.select(FIVE)
    dispatcher.press("Ctrl+X")
    board.select(PlanRef(T1, 1, 1))
    dispatcher.press("Ctrl+V")
    assert board.work == {"T1": "3+5 | 2 1"}
    for plan in reversed(plans):
        dispatcher.press("Ctrl+Z")
        assert board.plan == plan == board.store.load_plan(1).plan
    dispatcher.click(board.page.controls.redo_button)
    board.reopen()
    assert board.plan == plans[1]


def test_the_context_menu_offers_the_best_places(board, dispatcher):
    unserved = board.views.attention.unserved
    board.select(FIVE)
    QApplication.sendEvent(unserved.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, QPoint(), QPoint()))
    menu = QApplication.activePopupWidget()
    (best,) = (each for each in menu.actions() if each.text() == "&Best place…")
    dispatcher.qtbot.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(best).center())
    dialog = dispatcher.dialog(BestPlaceDialog)
    dispatcher.until(lambda: not dialog.worker.is_running)
    rows = dispatcher.read(dialog.model)
    assert [(row[0], row[3], row[-1]) for row in rows[:3]] == [
        ("T1", "±0", "Yes"),
        ("T2", "±0", "Yes"),
        ("T1", "+100", "Yes"),
    ]
    assert rows[-1][-1] == "No. No compartment is left for Super"
    dialog.tanker_box.setCurrentIndex(3)
    dispatcher.until(lambda: not dialog.worker.is_running)
    assert dispatcher.read(dialog.model) == [["T3", "A new shift", "07:10", "+110", "+100", "+2,000", "Yes"]]
    dispatcher.click(dialog.ok_button)
    assert board.work == AT_FIRST | {"T3": "5"}


def test_a_locked_trip_can_be_neither_changed_nor_delayed(board, dispatcher):
    timeline = board.views.timeline
    board.select(PlanRef(T1, 2))
    dispatcher.press("Ctrl+L")
    dispatcher.press("Del")
    assert dispatcher.news() == "Trip 2 of tanker T1 is locked. Unlock it to change it."
    verdict, why = dispatcher.drag(timeline, PlanRef(T2, 1, 1), timeline, timeline.point_of(PlanRef(T1, 1, 2)))
    assert (verdict, board.work) == ("Not possible", AT_FIRST)
    assert "would delay a locked trip" in why
    board.select(PlanRef(T1, 2))
    dispatcher.menu("Edit", "Unlock the trip")
    dispatcher.press("Del")
    assert board.work["T1"] == "1 2"


@pytest.mark.parametrize("seed", range(4))
def test_undo_restores_each_plan_exactly_and_locked_work_never_changes(board, dispatcher, seed):
    rng, history, moves = random.Random(seed), board.session.undo, board.page.moves
    plans = {0: board.plan}
    for _ in range(40):
        before, choice = board.plan, rng.random()
        board.model.select(ref := some_ref(rng, before))
        if choice < 0.5:
            board.model.move(ref, some_target(rng, before))
            assert locked_work(board.plan) == locked_work(before)
        elif choice < 0.55:
            dispatcher.press("F6")
            assert locked_work(board.plan) == locked_work(before)
        else:
            rng.choice(
                (moves.lock, moves.pin, board.window.undo_actions.undo, board.window.undo_actions.redo)
            ).trigger()
        if history.index() in plans and history.index() < history.count():
            assert board.plan == plans[history.index()]
        plans[history.index()] = board.plan
    for index in range(history.index() - 1, -1, -1):
        board.window.undo_actions.undo.trigger()
        assert board.plan == plans[index]
    dispatcher.wait()
    assert board.store.load_plan(1).plan == plans[0]


def test_the_theme_can_be_chosen(board, dispatcher, qapp):
    try:
        dispatcher.menu("View", "Dark")
        assert colours().is_dark
        assert board.views.timeline.grab().toImage().pixelColor(400, 150).lightness() < 80
    finally:
        apply_theme(qapp, "light")
        qapp.setStyleSheet("")
