import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QFileDialog

from app.window.dialogs import FaultsDialog
from app.window.main_window import MainWindow


class Dispatcher:
    """Works the real widgets. Only the system's file choosers are stood in for."""

    def __init__(self, qtbot, monkeypatch):
        self.qtbot, self.monkeypatch = qtbot, monkeypatch
        self.window = None

    def start(self, *arguments, **options):
        self.window = MainWindow()
        self.qtbot.addWidget(self.window)
        self.window.show()
        self.window.start(*arguments, **options)
        self.wait()
        return self.window

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=120_000)

    def wait(self):
        self.until(lambda: self.window.desk.task is None)

    def click(self, button, file=None, wait=True):
        self.monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(file)], ""))
        self.monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(file), ""))
        assert button.isVisible() and button.isEnabled()
        self.qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
        if wait:
            self.wait()

    def go_to(self, name):
        navigation = self.window.navigation
        (item,) = navigation.findItems(name, Qt.MatchFlag.MatchExactly)
        self.qtbot.mouseClick(
            navigation.viewport(), Qt.MouseButton.LeftButton, pos=navigation.visualItemRect(item).center()
        )
        return self.window.table_pages.get(name, self.window.plan_page)

    def start_planning(self):
        page = self.go_to("Plan")
        page.controls.time_box.setCurrentText("5 min")
        self.click(page.controls.plan_button, wait=False)
        self.until(lambda: len(page.plot.samples) > 3)
        return page

    def plan(self):
        page = self.start_planning()
        self.click(page.controls.stop_button)
        return page

    def dialog(self):
        (dialog,) = (each for each in self.window.findChildren(FaultsDialog) if each.isVisible())
        return dialog

    @staticmethod
    def read(model):
        return [[model.index(r, c).data() for c in range(model.columnCount())] for r in range(model.rowCount())]


@pytest.fixture
def dispatcher(qtbot, monkeypatch, engine):
    QLocale.setDefault(QLocale("en_GB"))
    return Dispatcher(qtbot, monkeypatch)
