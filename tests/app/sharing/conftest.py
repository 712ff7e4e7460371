from dataclasses import replace

import pytest
from PySide6.QtCore import QObject

from app.services.plans.drafts import Draft
from app.window.session import Session
from domain.lifecycle import releasing
from persistence.database.store import Store
from tests.support.databases import add_plan
from tests.support.offices import office_tables, plan_of_day, with_litres


class Desk:
    """A dispatcher's session, without its window."""

    def __init__(self, qtbot, location, user):
        self.qtbot, self._parent = qtbot, QObject()
        self.session = session = Session(self._parent)
        self.saver, self.plans, self.undo = session.saver, session.plans, session.undo
        self.news, self.disputes, self.errors = [], [], []
        session.notifier.notified.connect(self.news.append)
        session.notifier.disputed.connect(self.disputes.append)
        session.tasks.failed.connect(lambda doing, error: self.errors.append(error))
        session.database.open(location)
        self.until(lambda: self.saver.store)
        self.saver.store.user = user

    @property
    def tables(self):
        return self.session.tables.current

    @property
    def litres(self):
        return {order.number: order.litres for order in self.tables.orders}

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=20_000)

    def catch_up(self):
        done, disputes = [], len(self.disputes)
        self.saver.after_saving(lambda: done.append(True), catching_up=True)
        self.until(lambda: done or self.errors or (len(self.disputes) > disputes and self.saver.is_saved))
        assert not self.errors

    def save(self):
        """Without running the event loop, so that nobody else hears of it yet."""
        assert self.saver.finish()

    def edit(self, number, litres):
        self.session.tables.change("Edit", with_litres(self.tables, number, litres))

    def change(self, **parts):
        self.session.tables.change("Edit", replace(self.tables, **parts))

    def open(self, number):
        self.plans.open(number)
        self.until(lambda: self.plans.shown and self.plans.shown.number == number)

    def release(self):
        draft = self.plans.shown
        after = releasing.release(self.tables, draft.plan, draft.number)
        self.plans.change("Release", draft, Draft(replace(draft.stored, was_released=True)), after)

    def delete(self):
        self.plans.change("Delete", self.plans.shown, Draft(self.plans.shown.stored, is_deleted=True))


@pytest.fixture
def desk(qtbot, monkeypatch):
    """Opens a database as a named user."""
    monkeypatch.setattr("app.window.session.saver.POLL_MS", 10)
    monkeypatch.setattr("app.window.session.saver.PAUSE_MS", 10)
    monkeypatch.setattr("app.window.session.saver.RETRY_SECONDS", 0.05)
    monkeypatch.setattr("app.window.session.watcher.WAIT_SECONDS", 0.03)
    desks = []
    yield lambda location, user: desks.append(Desk(qtbot, location, user)) or desks[-1]
    for each in desks:
        each.session.close()


def filled(location):
    """Two days of two orders. Plans 1 and 2 are drafts for the first day."""
    store = Store(location)
    store.save(office_tables(days=2))
    for _ in range(2):
        add_plan(store, plan_of_day(store.load()))
    store.close()
    return location


@pytest.fixture
def path(tmp_path):
    return filled(tmp_path / "office.db")


@pytest.fixture
def address(server):
    return filled(server)


@pytest.fixture
def anna(desk, path):
    return desk(path, "Anna")


@pytest.fixture
def ben(desk, path):
    return desk(path, "Ben")
