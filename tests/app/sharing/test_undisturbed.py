"""A window in use, while Anna works on the same database."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

from app.window.closing.dialog import ClosingDialog
from app.window.databases.clash_dialog import ClashDialog
from app.window.importing.dialog import ImportDialog
from app.window.tables.editors.row_form import RowForm
from domain.editing.plan_refs import PlanRef
from domain.model import Reading, ShiftId, Tank
from persistence.database.store import Store
from tests.support.builders import MONDAY, order
from tests.support.offices import delivered, litres

T1 = ShiftId("T1", MONDAY)


@pytest.fixture
def window(dispatcher, path, anna):
    window = dispatcher.start(path)
    window.session.plans.open(1)
    dispatcher.wait()
    return window


def arrive(dispatcher, anna):
    anna.catch_up()
    dispatcher.until(lambda: dispatcher.window.session.saver.version == anna.saver.store.version())


def open_cell(dispatcher, page, row, text):
    column = [field.header for field in page.model.rows.fields].index("Litres")
    dispatcher.activate()
    page.view.setFocus()
    page.view.setCurrentIndex(page.model.index(row, column))
    for letter in text:
        dispatcher.qtbot.keyClicks(QApplication.focusWidget(), letter)
    return QApplication.focusWidget()


def enter(dispatcher, editor):
    dispatcher.qtbot.keyClick(editor, Qt.Key.Key_Return)
    QApplication.processEvents()
    dispatcher.wait()


def test_the_selection_and_the_scroll_stay_with_their_rows(dispatcher, window, anna):
    anna.change(orders=(*anna.tables.orders, *(order(f"N{n:02}", "A", 100 + n) for n in range(80))))
    page = dispatcher.go_to("Orders")
    arrive(dispatcher, anna)
    page.view.selectRow(40)
    page.view.verticalScrollBar().setValue(30)

    def place():
        rows = page.model.rows
        return rows[page.view.rowAt(0)].number, [rows[at].number for at in page.view.selected_rows()]

    before = place()
    anna.change(orders=(*anna.tables.orders[:5], *anna.tables.orders[6:], order("Z", "A", 5)))
    arrive(dispatcher, anna)
    assert place() == before and page.model.rows[83].number == "Z"


def test_an_open_cell_stays_open_while_rows_come_and_go(dispatcher, window, anna, path):
    page = dispatcher.go_to("Orders")
    editor = open_cell(dispatcher, page, 2, "77")
    _, second, third, _ = anna.tables.orders
    anna.change(orders=(replace(second, litres=5), replace(third, notes="Gate 2"), order("N", "A", 6)))
    anna.open(2)
    arrive(dispatcher, anna)
    assert [(row.number, row.litres) for row in page.body.shown()] == [("B0", 5), ("A1", 1000), ("N", 6)]
    assert QApplication.focusWidget() is editor and editor.text() == "77"
    enter(dispatcher, editor)
    assert litres(path) == {"B0": 5, "A1": 77, "N": 6} and Store(path).load().orders[1].notes == "Gate 2"


@pytest.mark.parametrize(("button", "kept"), [("mine_button", 77), ("cancel_button", 5)])
def test_typing_over_what_another_changes_meanwhile_is_a_clash(dispatcher, window, anna, path, button, kept):
    page = dispatcher.go_to("Orders")
    editor = open_cell(dispatcher, page, 0, "77")
    anna.edit("A0", 5)
    anna.edit("B0", 6)
    arrive(dispatcher, anna)
    enter(dispatcher, editor)
    dialog = dispatcher.dialog(ClashDialog)
    assert dispatcher.read(dialog.model)[0][1:4] == ["Litres", "77", "5"] and "Anna" in dialog.heading.text()
    dispatcher.qtbot.keyClick(dialog, Qt.Key.Key_Return)  # meant for the next cell
    dispatcher.click(getattr(dialog, button))
    assert [row.litres for row in page.body.shown()[:2]] == [litres(path)["A0"], litres(path)["B0"]] == [kept, 6]


def test_a_setting_that_is_being_typed_is_left_alone(dispatcher, window, anna):
    editor = dispatcher.go_to("Settings").body.editors["fuel_price"].widget
    editor.setText("9")
    anna.change(settings=replace(anna.tables.settings, fuel_price=3))
    arrive(dispatcher, anna)
    enter(dispatcher, editor)
    assert dispatcher.read(dispatcher.dialog(ClashDialog).model)[0][2:4] == ["9", "3"]


def test_a_form_and_an_import_revert_nothing_that_came_in_behind_them(dispatcher, window, anna, path, tmp_path):
    page = dispatcher.go_to("Orders")
    page.view.selectRow(0)
    page.body.edit.trigger()
    form = dispatcher.dialog(RowForm)
    form.editors["litres"].widget.setText("77")
    anna.edit("B0", 5)
    arrive(dispatcher, anna)
    assert page.model.rows[1].litres == 5
    dispatcher.click(form.ok_button)
    (tmp_path / "o.csv").write_text(f"Order,Station,Product,Litres,Date\nN,A,Diesel,500,{MONDAY.replace(day=20)}")
    dispatcher.click(window.import_button, tmp_path / "o.csv")
    assert dispatcher.dialog(ImportDialog)
    anna.edit("B1", 6)
    arrive(dispatcher, anna)
    dispatcher.accept_import()
    assert litres(path) == {"A0": 77, "B0": 5, "A1": 1000, "B1": 6, "N": 500}


def test_closing_the_day_overwrites_nothing_recorded_meanwhile(dispatcher, window, anna, path):
    anna.open(1)
    anna.release()
    dispatcher.until(lambda: window.session.plans.shown.stored.was_released)
    assert "Anna" in window.plan_page.summary.state.toolTip() + window.plan_page.summary.state.text()
    dispatcher.press("F8")
    plan = anna.plans.shown.plan
    anna.session.tables.change("Record", delivered(anna.tables, plan, plan.orders[:1], share=0))
    arrive(dispatcher, anna)
    dispatcher.click(dispatcher.dialog(ClosingDialog).ok_button)
    assert dispatcher.dialog(ClashDialog)
    assert sorted(row.litres for row in Store(path).load().deliveries) == [0, 1000]


def test_a_drag_goes_on(dispatcher, window, anna):
    views, ref = window.plan_page.views, PlanRef(T1, 1, 1)
    start, surface = views.trips.point_of(ref), views.trips.viewport()
    dispatcher.qtbot.mousePress(surface, Qt.MouseButton.LeftButton, pos=start)
    dispatcher.qtbot.mouseMove(surface, start + QPoint(20, 0))
    anna.edit("A1", 5)
    arrive(dispatcher, anna)
    assert views.dragging.badge.isVisible() and window.plan_page.board.ref == ref
    dispatcher.qtbot.mouseRelease(surface, Qt.MouseButton.LeftButton, pos=start)


def test_a_search_goes_on_and_its_plan_is_seen_to_be_stale(dispatcher, window, anna, path):
    page = dispatcher.start_planning()
    anna.edit("A0", 5)
    arrive(dispatcher, anna)
    assert window.session.tasks.is_searching and window.session.tables.current.orders[0].litres == 5
    dispatcher.click(page.controls.stop_button)
    dispatcher.until(lambda: page.board.stale)
    assert litres(path)["A0"] == 5


def test_a_release_is_checked_against_what_has_not_come_in_yet(dispatcher, window, anna, path):
    window.session.saver.stop_watching()
    anna.edit("A0", 5)
    anna.save()
    asked = dispatcher.answer("Cancel")
    dispatcher.menu("Plan", "Release")
    assert "stale" in asked[0] and not Store(path).load().progress.releases


def test_a_plan_that_has_just_been_changed_is_not_released_unseen(dispatcher, window, anna, path):
    window.session.saver.stop_watching()
    anna.open(1)
    anna.plans.edit("Clear", replace(anna.plans.shown.plan, shifts=()))
    anna.save()
    dispatcher.menu("Plan", "Release")
    assert "just changed" in dispatcher.news() and not Store(path).load().progress.releases


def test_the_board_goes_on_from_a_plan_that_is_deleted(dispatcher, window, anna):
    anna.open(1)
    anna.delete()
    dispatcher.until(lambda: (shown := window.session.plans.shown) and shown.number == 2)
    assert dispatcher.news() == "Anna has deleted plan 1."


def test_readings_come_in_without_making_the_window_busy(dispatcher, window, anna):
    anna.change(
        tanks=(Tank("A", "Diesel", capacity=9000),),
        readings=(Reading("A", "Diesel", date=MONDAY, time=360, litres=500),),
    )
    arrive(dispatcher, anna)
    page = dispatcher.go_to("Readings")
    dispatcher.until(lambda: len(page.model.rows) == 1 and not window.session.tasks.is_busy)
    editor, jobs = open_cell(dispatcher, page, 0, "77"), []
    window.session.tasks.busy_changed.connect(lambda: jobs.append(window.session.tasks.title))
    anna.change(readings=(Reading("A", "Diesel", date=MONDAY, time=420, litres=400),))
    dispatcher.until(lambda: len(page.model.rows) == 2)
    assert not jobs
    enter(dispatcher, editor)
    assert sorted(row.litres for row in anna.saver.store.load_all().readings) == [77, 400]
