import datetime as dt

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from app.services.storage import databases
from app.window.tables.editors.row_form import RowForm
from domain.model import Depot, Distance, Distances, Order, Product, Station, Tables, Tanker
from persistence.database.store import Store

DAY = dt.date(2027, 3, 1)


@pytest.fixture
def office():
    return Tables(
        products=(Product("Diesel"), Product("Petrol", 0.75)),
        depots=(Depot("D1", "Płock", latitude=52.5, longitude=19.7),),
        stations=(
            Station("007", "Łódź", latitude=51.8, longitude=19.45, allowed=("T1", "rigid")),
            Station("S10", "Kutno", latitude=52.23, longitude=19.36),
            Station("S2", "=1+1"),
        ),
        tankers=(Tanker("T1", "D1", (9000, 5000, 4000)), Tanker("T2", "D1", (20000,), "rigid")),
        orders=(
            Order("A", "007", "Diesel", 9000, DAY),
            Order("A", "007", "Petrol", 800, DAY),
            Order("B", "S10", "Diesel", 12000, DAY + dt.timedelta(days=1)),
        ),
        distances=Distances.of([Distance("D1", "007", 101.5), Distance("D1", "S2", 9, 12), Distance("007", "S10", 20)]),
    )


class Clerk:
    """Works the table screens with the mouse and the keyboard."""

    def __init__(self, dispatcher):
        self.dispatcher, self.qtbot = dispatcher, dispatcher.qtbot

    def start(self, tables):
        Store(databases.default_database()).save(tables)
        self.session = self.dispatcher.start().session
        return self

    @property
    def tables(self):
        return self.session.tables.current

    def stored(self):
        self.dispatcher.wait()
        return Store(databases.default_database()).load()

    def go_to(self, name):
        self.page = self.dispatcher.go_to(name).body
        return self.page

    @property
    def headers(self):
        return [field.header for field in self.page.model.rows.fields]

    def column(self, header):
        return [row[self.headers.index(header)] for row in self.dispatcher.read(self.page.model)]

    @property
    def cursor(self):
        index = self.page.view.currentIndex()
        return index.row(), self.headers[index.column()]

    def ref(self, row, header):
        index = self.page.model.index(row, self.headers.index(header))
        self.page.view.scrollTo(index)
        return self.page.view.visualRect(index).center()

    def point(self, row, header, modifier=Qt.KeyboardModifier.NoModifier):
        self.dispatcher.activate()
        self.qtbot.mouseClick(self.page.view.viewport(), Qt.MouseButton.LeftButton, modifier, self.ref(row, header))

    def sort(self, header):
        bar = self.page.view.horizontalHeader()
        ref = bar.rect().center()
        ref.setX(bar.sectionViewportPosition(self.headers.index(header)) + 15)
        self.qtbot.mouseClick(bar.viewport(), Qt.MouseButton.LeftButton, pos=ref)

    def type(self, text, key=Qt.Key.Key_Return, modifier=Qt.KeyboardModifier.NoModifier):
        for letter in text:
            self.qtbot.keyClicks(QApplication.activePopupWidget() or QApplication.focusWidget(), letter)
        self.qtbot.keyClick(QApplication.activePopupWidget() or QApplication.focusWidget(), key, modifier)
        QApplication.processEvents()
        self.dispatcher.wait()

    def press(self, keys):
        self.dispatcher.activate()
        self.qtbot.keySequence(QApplication.focusWidget(), keys)
        self.dispatcher.wait()

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.press("Ctrl+V")

    def click(self, action, file=None):
        self.dispatcher.click(self.page.buttons[action], file)

    def form(self):
        return self.dispatcher.dialog(RowForm)


@pytest.fixture
def newcomer(dispatcher):
    yield Clerk(dispatcher)
    QApplication.clipboard().clear()  # the offscreen platform would destroy our data after Python has gone


@pytest.fixture
def clerk(newcomer, office):
    return newcomer.start(office)
