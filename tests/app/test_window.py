import datetime as dt
import subprocess
import sys

import pytest
from PySide6.QtCore import QDate, QSize, Qt, QThread
from PySide6.QtGui import QScreen
from PySide6.QtWidgets import QApplication, QLabel

from app.services.storage import databases
from app.window.paperwork.dialog import PaperworkDialog
from app.window.shell.main_window import MainWindow
from app.window.shell.manual import Manual
from domain.errors import UserError
from domain.messages import msg
from domain.rules.evaluator import evaluate
from persistence.database.store import Store
from solver.control import Outcome
from tests.support.builders import route
from tests.support.workbooks import DAY, cells, office, put, save, timed_office


@pytest.fixture
def workbook(tmp_path):
    sheets = timed_office() | {"Distances": [["From", "To", "km"], ["D1", "007", 101.5]]}
    sheets["Orders"].append(["C", "007", "Diesel", 2000, DAY, None, "00:30"])
    return save(tmp_path / "office.xlsx", sheets)


def test_import_plan_stop_export_and_reopen(dispatcher, workbook, tmp_path):
    window = dispatcher.start()
    dispatcher.click(window.welcome.import_button, workbook)
    dispatcher.accept_import()
    assert dispatcher.read(dispatcher.go_to("Orders").model)[0][:6] == [
        "A",
        "007",
        "Łódź",
        "Diesel",
        "9,000",
        "Mon 1 Mar 2027",
    ]
    assert dispatcher.read(dispatcher.go_to("Distances").model) == [
        ["D1", "007", "101.5", "", "Imported", "Current", ""]
    ]
    assert [len(dispatcher.go_to(name).model.rows) for name in ("Stations", "Tankers")] == [2, 1]

    page = dispatcher.start_planning()
    assert not page.controls.plan_button.isEnabled()
    assert all(
        len(curve.getData()[0]) > 3
        for curve in (page.views.plot.best, page.views.plot.current, page.views.plot.unserved)
    )
    best = page.views.plot.samples[-1].best
    dispatcher.click(page.controls.stop_button)

    dispatcher.until(lambda: not page.prover.is_running)
    plan = window.session.plans.shown.plan
    page.views.tabs.setCurrentIndex(1)
    assert (page.proof_label.text.text(), page.views.plot.bound.value()) == (
        "Optimal: no plan is better",
        plan.totals.km,
    )
    assert plan.totals.km <= best + 1e-6
    assert page.summary.totals.figures["litres"].text() == "17,300"
    assert "The window closes at 00:30" in page.views.attention.unserved.notes[0].text

    dispatcher.click(page.controls.sheets_button)
    paperwork = dispatcher.dialog(PaperworkDialog)
    dispatcher.until(paperwork.excel_button.isEnabled)
    dispatcher.click(paperwork.excel_button, tmp_path / "sheets")
    assert list(cells(tmp_path / "sheets.xlsx")) == ["Summary", "T1", "Loading D1", "Deliveries", "Not served"]
    window.close()

    again = dispatcher.start()
    assert again.session.plans.shown.plan == plan
    assert again.plan_page.views.trips.topLevelItem(0).text(2) == "17,300"
    assert again.plan_page.views.plot.samples == page.views.plot.samples
    assert again.plan_page.controls.days == (DAY.date(), DAY.date())
    assert len(dispatcher.go_to("Orders").model.rows) == 4


def test_closing_in_a_run_ends_every_thread_and_keeps_the_plan(dispatcher):
    window = dispatcher.start(demo=True)
    dispatcher.start_planning()
    window.close()
    assert not [thread for thread in window.findChildren(QThread) if thread.isRunning()]
    assert dispatcher.start().session.plans.shown.plan.shifts


def test_the_demo_is_for_tomorrow_and_stays_apart_from_real_data(dispatcher, workbook):
    window = dispatcher.start()
    dispatcher.click(window.welcome.demo_button)
    assert window.plan_page.controls.days == (databases.tomorrow(), databases.tomorrow())
    assert len(window.session.tables.current.stations) == 60
    dispatcher.click(window.import_button, workbook)
    dispatcher.accept_import()
    assert (window.session.database.is_demo, len(window.session.tables.current.tankers)) == (False, 1)


def test_the_template_can_be_saved_on_a_first_start(dispatcher, tmp_path):
    dispatcher.click(dispatcher.start().welcome.template_button, tmp_path / "blank.xlsx")
    assert cells(tmp_path / "blank.xlsx")["Orders"][0][:2] == ["Order", "Station"]


def test_the_days_and_the_objective_are_the_dispatchers(dispatcher, tmp_path):
    window = dispatcher.start(save(tmp_path / "two.xlsx", put(office(), "Orders", 4, "Date", dt.datetime(2027, 3, 2))))
    controls = window.plan_page.controls
    controls.first_day.setDate(QDate(2027, 3, 2))
    controls.objective_box.setCurrentText("Fewest tankers")
    dispatcher.plan()
    plan = window.session.plans.shown.plan
    assert (plan.totals.litres, plan.settings.objective) == (4800, "tankers")

    controls.first_day.setDate(QDate(2027, 3, 9))
    dispatcher.click(controls.plan_button)
    assert "There are no orders for 2027-03-09" in str(dispatcher.dialog().faults[0].message)
    dispatcher.until(lambda: window.session.plans.shown is None)
    controls.first_day.setDate(QDate(2027, 3, 2))
    dispatcher.until(lambda: window.plan_page.summary.totals.figures["litres"].text() == "4,800")


def test_removing_an_order_marks_the_plan_as_stale(dispatcher, workbook):
    window = dispatcher.start(workbook)
    page = dispatcher.plan()
    assert not page.summary.warning.isVisible()
    orders = dispatcher.go_to("Orders")
    orders.view.selectRow(0)
    dispatcher.answer("Delete")
    dispatcher.click(orders.body.buttons[orders.body.delete])
    assert len(Store(window.session.database.location).load().orders) == 3
    dispatcher.until(dispatcher.go_to("Plan").summary.warning.isVisible)
    assert page.summary.warning.text() == "This plan is stale. Order A (Diesel) was removed."


def test_an_earlier_plan_can_be_shown_again(dispatcher, workbook):
    window = dispatcher.start(workbook)
    dispatcher.plan()
    page = dispatcher.plan()
    dispatcher.qtbot.keyClick(page.summary.history, Qt.Key.Key_Down)
    dispatcher.wait()
    assert (page.summary.history.count(), window.session.plans.shown.number) == (2, 1)


def test_a_plan_that_cannot_be_stored_stays_on_screen(dispatcher, workbook, monkeypatch):
    def full(*_, **__):
        raise UserError(msg("The disk is full."))

    dispatcher.start(workbook)
    with monkeypatch.context() as patch:
        patch.setattr(Store, "commit", full)
        page = dispatcher.plan()
    assert str(dispatcher.dialog().faults[0].message) == "The disk is full."
    assert page.controls.sheets_button.isEnabled()
    assert page.summary.history.currentText() == "New plan"
    dispatcher.dialog().close()
    dispatcher.click(dispatcher.window.status.retry_button)
    assert [entry.number for entry in Store(databases.default_database()).plans()] == [1]
    assert not dispatcher.window.status.unsaved.isVisible()


def test_the_one_time_compile_is_shown_and_a_plan_waiting_for_it_can_be_stopped(dispatcher, workbook, monkeypatch):
    monkeypatch.setattr("solver.compiler.is_compiled", lambda: False)
    monkeypatch.setattr("solver.compiler.compile_engine", lambda stop: not stop.wait())
    window = dispatcher.start(workbook)
    dispatcher.until(window.status.engine.isVisible)
    controls = window.plan_page.controls
    dispatcher.click(controls.plan_button, wait=False)
    assert "as soon as the planning engine is ready" in window.plan_page.views.hint.text()
    dispatcher.click(controls.stop_button)
    assert controls.plan_button.isEnabled()
    assert window.session.plans.shown is None


def test_no_label_reads_text_as_markup(dispatcher, workbook):
    window = dispatcher.start(workbook)
    assert {label.textFormat() for label in window.findChildren(QLabel)} == {Qt.TextFormat.PlainText}


def test_a_better_plan_from_the_proof_is_offered_and_not_imposed(dispatcher, tmp_path, monkeypatch):
    def two_trips(problem, *_, **__):
        return Outcome(evaluate(problem, [route(problem, "B | C")]), (), 0, 0.0)

    sheets = timed_office()
    sheets["Orders"][1:3] = [["C", "007", "Diesel", 2000, DAY]]
    window = dispatcher.start(save(tmp_path / "two.xlsx", sheets))
    monkeypatch.setattr("app.services.plans.planning.solve", two_trips)
    page = window.plan_page
    dispatcher.click(page.controls.plan_button)
    dispatcher.until(page.proof_label.better_button.isVisible)
    assert (window.session.plans.shown.plan.totals.trips, page.proof_label.better_button.text()) == (
        2,
        "Use the optimal plan",
    )
    dispatcher.click(page.proof_label.better_button)
    assert (window.session.plans.shown.number, window.session.plans.shown.plan.totals.trips) == (2, 1)
    assert page.proof_label.text.text().startswith("Optimal")


def test_a_new_plan_turns_to_what_is_not_served(dispatcher, workbook):
    attention = dispatcher.start(workbook).plan_page.views.attention
    attention.show_changes()
    dispatcher.plan()
    assert attention.unserved.isVisible()


def test_every_menu_entry_has_a_letter_of_its_own_and_no_shortcut_is_shared(dispatcher):
    keys = []
    for top in dispatcher.start().menuBar().actions():
        entries = [each for each in top.menu().actions() if not each.isSeparator()]
        letters = [each.text().partition("&")[2][:1].lower() for each in entries]
        assert all(letters) and len(set(letters)) == len(letters), top.text()
        keys += [key.toString() for each in entries for key in each.shortcuts()]
    assert len(set(keys)) == len(keys)


def test_the_first_window_and_the_manual_leave_room_for_a_title_bar(qtbot, monkeypatch):
    monkeypatch.setattr(QScreen, "availableSize", lambda _: QSize(1366, 728))
    qtbot.addWidget(window := MainWindow())
    assert max(window.height(), Manual(window).height()) <= 728 - 40


def test_the_side_bar_makes_room_for_wider_words(dispatcher):
    window = dispatcher.start(demo=True)
    leave = window.leave_demo_button
    leave.setText("Demonstrationsmodus verlassen")
    dispatcher.until(lambda: leave.width() >= leave.sizeHint().width())
    assert leave.parentWidget().width() < leave.sizeHint().width() + 30


def test_the_window_starts_without_the_slow_libraries():
    code = "import sys, app.cli, app.window.shell.start; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True, text=True).stdout.split()
    assert {"PySide6", "alembic", "highspy", "numba", "openpyxl", "pyqtgraph", "reportlab"} & set(loaded) == {"PySide6"}


def test_a_search_begun_straight_after_another_has_its_own_curve(dispatcher, workbook):
    page = dispatcher.start(workbook).plan_page
    dispatcher.start_planning()
    dispatcher.window.session.tasks.finish()
    page.plan_action.trigger()
    QApplication.processEvents()
    assert (
        page.planner.is_running
        and dispatcher.window.session.plans.shown.stored.samples[0] not in page.views.plot.samples
    )
