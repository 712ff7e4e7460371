"""Choosing a database, and every trouble with one, through the window."""

import datetime as dt
import sys
import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtWidgets import QApplication, QFileDialog

from app.log import log_file
from app.services.storage import opening
from app.window.databases.restore_dialog import RestoreDialog
from app.window.session import database_monitor
from app.window.shell.error_reporting import ErrorDialog
from app.window.shell.start import catch_errors
from domain.model import State
from persistence.database import backups
from persistence.database.backups import Occasion
from persistence.database.store import Store
from tests.support.builders import MONDAY
from tests.support.offices import damage, dump, fill_the_disk, litres, office
from tests.support.sharing import answer, edit, on_screen
from tests.support.workbooks import cells


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(database_monitor, "INTERVAL_MS", 30)
    return office(tmp_path / "share" / "office.db").location


def choosing(dispatcher, file):
    for chooser in "getOpenFileName", "getSaveFileName":
        dispatcher.monkeypatch.setattr(QFileDialog, chooser, lambda *_: (str(file), ""))


def test_databases_are_created_opened_and_picked_from_the_recent_list(dispatcher, path, tmp_path):
    window = dispatcher.start()
    choosing(dispatcher, path)
    dispatcher.click(window.welcome.open_button)
    choosing(dispatcher, path)
    assert window.windowTitle() == "office.db – TankRoute"
    before = dump(path)
    dispatcher.menu("File", "New database")
    assert "never replaces" in str(dispatcher.dialog().faults[0].message) and dump(path) == before
    dispatcher.click(dispatcher.dialog().close_button)
    choosing(dispatcher, tmp_path / "Łódź & co")
    told = []
    window.session.notifier.notified.connect(told.append)
    dispatcher.menu("File", "New database")
    assert window.welcome.isVisible() and window.session.database.location == tmp_path / "Łódź & co.db"
    assert told == ["You are now working in Łódź & co.db, which is empty."]
    listed = window.databases.recent_menu.actions()
    assert [each.text() for each in listed] == [f"&1  {tmp_path / 'Łódź && co.db'}", f"&2  {path}", "&3  My own data"]
    listed[1].trigger()
    dispatcher.wait()
    window.close()
    assert dispatcher.start().session.database.location == path


def test_a_share_that_is_away_is_not_replaced_by_an_empty_database(dispatcher, path):
    dispatcher.start(path).close()
    path.parent.rename(path.parent.with_name("away"))
    window = dispatcher.start()
    assert "network share" in str(dispatcher.dialog().faults[0].message)
    assert window.welcome.isVisible() and not path.parent.exists()


def test_the_days_backup_is_made_unasked_and_restored_from_the_menu(dispatcher, path):
    dispatcher.start(path)
    dispatcher.until(lambda: backups.backups_of(path))
    edit(dispatcher, 5)
    dispatcher.menu("File", "Restore a backup")
    dialog = dispatcher.dialog(RestoreDialog)
    assert [row[1] for row in dispatcher.read(dialog.model)] == ["The day's backup"]
    dispatcher.click(dialog.ok_button)
    assert on_screen(dispatcher)["A0"] == litres(path)["A0"] == 1000
    assert litres(backups.backups_of(path)[0].path)["A0"] == 5


def test_a_backup_that_cannot_be_made_is_told(dispatcher, path):
    backups.folder_of(path).write_text("in the way")
    notice = dispatcher.start(path).status.no_backup
    dispatcher.until(notice.isVisible)
    assert "office.db backups" in notice.toolTip()


@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize("has_backup", [False, True])
def test_a_damaged_database_is_kept_aside_and_the_backup_offered(dispatcher, path, monkeypatch, is_large, has_backup):
    monkeypatch.setattr(opening, "CHECKED_AT_ONCE", 0 if is_large else 2**30)
    if has_backup:
        backups.back_up(path, Occasion.DAILY)
    damage(path, "plan_documents")
    spoiled = path.read_bytes()
    window = dispatcher.start(path)
    assert (
        answer(dispatcher, "Restore the backup" if has_backup else "Start afresh")
        == "The database office.db is damaged."
    )
    assert len(window.session.tables.current.orders) == 2 * has_backup and window.session.database.location == path
    assert [each.read_bytes() for each in path.parent.glob("office damaged *.db")] == [spoiled]


@pytest.mark.parametrize(("pragma", "words"), [("max_page_count = 1", "disk is full"), ("query_only = 1", "read-only")])
def test_work_that_cannot_be_saved_stays_on_screen_until_it_can(dispatcher, path, monkeypatch, pragma, words):
    status = dispatcher.start(path).status
    with monkeypatch.context() as patch:
        fill_the_disk(patch, pragma)
        edit(dispatcher, 5, remembered={"note": "x" * 50_000})
        assert words in str(dispatcher.dialog().faults[0].message)
        dispatcher.click(dispatcher.dialog().close_button)
        assert (on_screen(dispatcher)["A0"], litres(path)["A0"], status.unsaved.isVisible()) == (5, 1000, True)
    dispatcher.click(status.retry_button)
    assert (litres(path)["A0"], status.unsaved.isVisible()) == (5, False)


@pytest.mark.parametrize("is_gone", [False, True])
def test_work_that_cannot_be_saved_can_be_saved_elsewhere(dispatcher, path, tmp_path, monkeypatch, is_gone):
    session = dispatcher.start(path).session
    dispatcher.plan()
    fill_the_disk(monkeypatch, "query_only = 1")
    if is_gone:
        path.unlink()
    edit(dispatcher, 5)
    dispatcher.click(dispatcher.dialog().action_button, tmp_path / "mine.db")
    dispatcher.until(lambda: session.database.location.name == "mine.db" and session.plans.shown)
    assert litres(tmp_path / "mine.db") == {"A0": 5, "B0": 1000}


def test_an_unexpected_error_is_logged_and_shown_once_and_work_goes_on(dispatcher, path, monkeypatch):
    window = dispatcher.start(path)
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(threading, "excepthook", threading.excepthook)
    catch_errors(window.reporter.catch)
    window.session.tasks.run("Counting", lambda task: 1 / 0)
    dispatcher.wait()
    window.session.tasks.run("Counting", lambda task: None, lambda result: {}["<b>x</b>"])
    QTimer.singleShot(0, lambda: int("in a slot"))
    (thread := threading.Thread(target=lambda: float("in a thread"))).start()
    thread.join()
    dispatcher.wait()
    dialog = dispatcher.dialog(ErrorDialog)
    dispatcher.click(dialog.copy_button)
    for words in "ZeroDivisionError", "<b>x</b>", "in a slot", "in a thread":
        assert words in QApplication.clipboard().text() and words in log_file().read_text(encoding="utf-8")
    dispatcher.click(dialog.ok_button)
    assert dispatcher.plan().board.plan.totals.litres == 2000


def test_an_error_in_drawing_leaves_no_painter_at_work(qapp, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(threading, "excepthook", threading.excepthook)
    errors, image = [], QPixmap(8, 8)
    catch_errors(errors.append)

    def draw():
        painter = QPainter(image)
        painter.drawPoint(1, 1 // 0)

    QTimer.singleShot(0, draw)
    qapp.processEvents()
    assert (len(errors), image.paintingActive()) == (1, False)


class TestALongHistory:
    @pytest.fixture
    def window(self, dispatcher, tmp_path, monkeypatch):
        monkeypatch.setattr(opening, "READ_AT_ONCE", 0)
        window = dispatcher.start(office(tmp_path / "office.db", days=60, worked=60).location)
        assert window.session.plans.shown.number == 60 and len(window.session.tables.current.orders) == 20
        return window

    def test_reading_the_rest_changes_nothing_and_undo_loses_none_of_it(self, dispatcher, window):
        session = window.session
        stored = session.saver.store.load()
        dispatcher.menu("Plan", "Copy as a new draft")
        session.tables.change("Edit", replace(session.tables.current, settings=replace(stored.settings, fuel_price=3)))
        page = dispatcher.go_to("Orders")
        dispatcher.wait()
        assert page.model.rowCount() == 120 and session.saver.store.load().settings.fuel_price == 3
        dispatcher.press("Ctrl+Z")
        for tables in session.tables.current, session.saver.store.load():
            assert (tables.orders, tables.progress, tables.settings) == (
                stored.orders,
                stored.progress,
                stored.settings,
            )

    def test_an_old_day_opens_as_it_was(self, dispatcher, window):
        window.plan_page.controls.choose((MONDAY, MONDAY), window.session.tables.current.settings.objective)
        window.plan_page.show_days()
        dispatcher.until(lambda: window.session.plans.shown.number == 1)
        assert window.plan_page.board.review.stale == []
        assert (
            window.session.tables.current.progress.state(window.session.plans.shown.plan.orders[0]) is State.DELIVERED
        )

    def test_an_old_plan_is_not_taken_for_stale(self, dispatcher, window):
        window.session.plans.open(2)
        dispatcher.wait()
        assert (window.session.plans.shown.number, window.plan_page.board.review.stale) == (2, [])

    def test_an_import_knows_the_old_numbers(self, dispatcher, window, tmp_path):
        (tmp_path / "o.csv").write_text(
            f"Order,Station,Product,Litres,Date\nA0,A,Diesel,500,{MONDAY + dt.timedelta(60)}"
        )
        dispatcher.click(window.import_button, tmp_path / "o.csv")
        dispatcher.accept_import()
        assert [o.date for o in window.session.saver.store.load().orders if o.number == "A0"] == [MONDAY]
        assert window.session.saver.error is None and window.session.tables.current.span is None

    def test_an_export_has_every_day(self, dispatcher, window, tmp_path):
        choosing(dispatcher, tmp_path / "all.xlsx")
        dispatcher.menu("File", "Export all data")
        assert len(cells(tmp_path / "all.xlsx")["Orders"]) == 121

    def test_a_copy_has_every_day(self, dispatcher, window, tmp_path):
        stored = window.session.saver.store.load()
        choosing(dispatcher, tmp_path / "copy.db")
        dispatcher.menu("File", "Save as")
        copy = Store(tmp_path / "copy.db").load()
        assert (copy.orders, copy.progress) == (stored.orders, stored.progress)


def test_f1_opens_the_guide_and_its_links_lead_on(dispatcher):
    window = dispatcher.start()
    dispatcher.press("F1")
    page = window.manual.page
    assert page.isVisible() and page.toPlainText().startswith("Dispatcher's guide")
    page.anchorClicked.emit("board.md#locking-and-replanning")
    assert window.manual.contents.currentItem().text() == "The dispatch board"
    assert page.verticalScrollBar().value() > 0


def test_undo_lets_go_of_old_plans_and_stops_there(dispatcher, path, monkeypatch):
    monkeypatch.setattr("app.window.session.undo.UNDO_PLANS", 2)
    window = dispatcher.start(path)
    dispatcher.plan()
    for _ in range(3):
        dispatcher.menu("Plan", "Copy as a new draft")
    for _ in range(4):
        dispatcher.press("Ctrl+Z")
    assert [entry.number for entry in window.session.plans.entries] == [2, 1]
    assert not window.undo_actions.undo.isEnabled()
