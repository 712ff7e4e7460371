import subprocess
import threading
from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication, QFileDialog

from app.services.places import roads
from app.services.storage import databases
from app.window.roads.dialog import RoadsDialog
from domain.distances.coverage import coverage
from domain.model import Problem
from domain.rules.evaluator import evaluate
from persistence.database.store import Store
from persistence.roads.local import LocalGraph
from persistence.roads.server import Server
from tests.app.tables.conftest import Clerk
from tests.support.builders import PRODUCTS, order, route, tanker
from tests.support.databases import add_plan
from tests.support.road_maps import town_tables


class RoadClerk(Clerk):
    """In the town of `road_maps`."""

    def start(self, tables=None, source=None, plan=""):
        """A `plan` is in the words of `builders.route`. The orders are numbered as the stations stand."""
        tables = tables or town_tables()
        if plan:
            orders = tuple(order(str(n), station.code, 1000) for n, station in enumerate(tables.stations, 1))
            tables = replace(tables, products=PRODUCTS, tankers=(tanker(1000, 1000),), orders=orders)
        store = Store(databases.default_database())
        store.commit(store.load(), tables.with_notes(source.note) if source else tables)
        if plan:
            add_plan(store, evaluate(Problem(tables), [route(Problem(tables), plan)]))
        self.window = self.dispatcher.start()
        self.session, self.roads, self.plan_page = self.window.session, self.window.roads, self.window.plan_page
        self.dispatcher.until(lambda: self.plan_page.board.plan or not plan)
        return self

    def ask(self):
        self.dispatcher.click(self.go_to("Distances").card.get_button)
        return self.dispatcher.dialog(RoadsDialog)

    def get(self, source, redo=None, wait=True):
        dialog = self.ask()
        if source.server:
            dialog.from_server.click()
            dialog.server_edit.setText(source.server)
        else:
            dialog.from_map.click()
            self.dispatcher.monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (source.map_file, ""))
            self.dispatcher.click(dialog.browse_button)
        if redo:
            dialog.scopes[redo].click()
        self.dispatcher.click(dialog.ok_button)
        if wait:
            self.finish()

    def finish(self):
        self.dispatcher.until(lambda: self.roads.run is None)
        self.dispatcher.wait()

    def rows(self):
        return {(row[0], row[1]): row[2:] for row in self.dispatcher.read(self.page.model)}

    def counted(self):
        return str(coverage(self.stored()).summary())

    @property
    def status_text(self):
        return self.window.status.message.text()


@pytest.fixture
def clerk(dispatcher, monkeypatch):
    children = []

    class Child(subprocess.Popen):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            children.append(self)

    monkeypatch.setattr(subprocess, "Popen", Child)
    made = RoadClerk(dispatcher)
    yield made
    made.window.close()
    QApplication.clipboard().clear()
    assert [child.args for child in children if "-c" in child.args and child.poll() is None] == []


@pytest.fixture
def asked(monkeypatch):
    """Every action that Valhalla was asked for."""
    actions = []
    for kind in LocalGraph, Server:

        def ask(self, action, request, real=kind.ask):
            actions.append(action)
            return real(self, action, request)

        monkeypatch.setattr(kind, "ask", ask)
    return actions


class Gate:
    """Holds a run up after each finished block, until it is let on."""

    def __init__(self):
        self.blocks, self.passes, self.error = 0, threading.Semaphore(0), None

    def open(self):
        self.passes.release(1000)


@pytest.fixture
def gate(monkeypatch):
    made, real = Gate(), roads.route_missing

    def held(tables, source, redo, tick):
        for batch in real(tables, source, redo, tick):
            yield batch
            made.blocks += bool(len(batch.distances))
            while len(batch.distances) and not made.passes.acquire(timeout=0.01):
                tick(0.5)
                if made.error:
                    raise made.error

    monkeypatch.setattr(LocalGraph, "most_pairs", 9)
    monkeypatch.setattr(roads, "route_missing", held)
    return made
