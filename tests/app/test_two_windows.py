"""One window, while someone else works on the same database."""

import datetime as dt
import threading

import pytest

from app.window.importing.dialog import ImportDialog
from app.window.session import database_monitor
from app.window.widgets.dialogs import Form
from persistence.database import backups, restoring
from persistence.database.backups import Occasion
from tests.support.builders import MONDAY
from tests.support.databases import add_plan
from tests.support.offices import damage, fill_the_disk, litres, office, plan_of_day
from tests.support.sharing import answer, edit, edit_elsewhere, on_screen


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(database_monitor, "INTERVAL_MS", 30)
    store = office(tmp_path / "share" / "office.db", days=2)
    for day in 0, 1:
        add_plan(store, plan_of_day(store.load(), day))
    backups.back_up(store.location, Occasion.DAILY)
    return store.location


def test_a_dialog_from_before_a_reload_cannot_put_the_old_tables_back(dispatcher, path, tmp_path):
    window = dispatcher.start(path)
    (tmp_path / "o.csv").write_text(f"Order,Station,Product,Litres,Date\nN,A,Diesel,500,{MONDAY + dt.timedelta(3)}")
    dispatcher.click(window.import_button, tmp_path / "o.csv")
    assert dispatcher.dialog(ImportDialog)
    edit_elsewhere(path, 7)
    window.session.database.open(path)  # as Take theirs does, whose question can come up over any dialog
    dispatcher.wait()
    dispatcher.accept_import()
    assert litres(path)["A0"] == 7


def test_one_databases_comparison_is_not_offered_in_another(dispatcher, path, tmp_path):
    window = dispatcher.start(path)
    methods, days = window.compare.page.methods, window.plan_page.controls.days
    methods.start()
    dispatcher.until(lambda: methods.curves[0])
    window.session.tasks.finish()
    other = office(tmp_path / "other.db", days=2)
    add_plan(other, plan_of_day(other.load(), 1))
    window.session.database.open(other.location)
    dispatcher.wait()
    assert (window.plan_page.controls.days, methods.contenders) == (days, [])


def test_work_can_be_saved_elsewhere_during_a_search(dispatcher, path, tmp_path, monkeypatch):
    session = dispatcher.start(path).session
    fill_the_disk(monkeypatch, "query_only = 1")
    edit(dispatcher, 5)
    dispatcher.start_planning()
    dispatcher.click(dispatcher.dialog().action_button, tmp_path / "mine.db")
    dispatcher.until(lambda: session.database.location.name == "mine.db")
    assert (litres(tmp_path / "mine.db")["A0"], len(session.plans.entries)) == (5, 3)


def test_a_database_that_does_not_answer_can_be_left(dispatcher, path, tmp_path, monkeypatch):
    session = dispatcher.start(path).session
    is_stuck, may_go_on, has_gone_on = threading.Event(), threading.Event(), []
    monkeypatch.setattr(
        session.saver.store, "check", lambda tick: is_stuck.set() or has_gone_on.append(may_go_on.wait(10))
    )
    dispatcher.until(is_stuck.is_set)
    session.database.open(office(tmp_path / "other.db").location)
    dispatcher.wait()
    assert (session.database.location.name, has_gone_on) == ("other.db", [])
    may_go_on.set()


class TestDamageDuringTheDay:
    @pytest.fixture(autouse=True)
    def window(self, dispatcher, path):
        window = dispatcher.start(path)
        edit(dispatcher, 5)
        damage(path, "plan_documents")
        window.session.plans.open(1)
        dispatcher.until(lambda: window.findChildren(Form))

    def test_the_work_on_screen_outlives_the_restore(self, dispatcher, path):
        answer(dispatcher, "Restore the backup")
        assert on_screen(dispatcher)["A0"] == 1000
        assert [litres(b.path)["A0"] for b in backups.backups_of(path) if b.occasion is Occasion.SALVAGED] == [5]

    def test_the_second_to_answer_does_not_restore_over_the_firsts_work(self, dispatcher, path):
        restoring.replace_damaged(path, restoring.latest_sound(path))
        edit_elsewhere(path, 7)
        answer(dispatcher, "Restore the backup")
        assert on_screen(dispatcher)["A0"] == litres(path)["A0"] == 7
