import pytest
from PySide6.QtCore import QLocale, QPoint, Qt, QTimer
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QFileDialog, QMessageBox

from app.window.importing.dialog import ImportDialog
from app.window.shell.main_window import MainWindow
from app.window.widgets.dialogs import FaultsDialog


def surface(view):
    return view.viewport() if isinstance(view, QAbstractScrollArea) else view


class Dispatcher:
    """Works the real widgets. Only the system's file choosers are stood in for."""

    def __init__(self, qtbot, monkeypatch):
        self.qtbot, self.monkeypatch = qtbot, monkeypatch
        self.window = None

    def start(self, *arguments, **options):
        self.window = MainWindow()
        self.qtbot.addWidget(self.window, before_close_func=MainWindow.hide)  # a hidden one asks no questions
        self.window.resize(1366, 768)
        self.window.show()
        self.activate()
        self.window.start(*arguments, **options)
        self.wait()
        if arguments:
            self.accept_import()
        return self.window

    def accept_import(self):
        for dialog in self.window.findChildren(ImportDialog):
            if dialog.isVisible() and dialog.ok_button.isEnabled():
                self.click(dialog.ok_button)

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=20_000)

    def wait(self):
        session = self.window.session
        self.until(lambda: not session.tasks.is_busy and (session.saver.is_saved or session.saver.error))
        QApplication.processEvents()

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
        return self.window.table_pages[name].page if name in self.window.table_pages else self.window.plan_page

    def start_planning(self):
        page = self.go_to("Plan")
        page.controls.time_box.setCurrentText("5 min")
        self.click(page.controls.plan_button, wait=False)
        self.until(lambda: len(page.views.plot.samples) > 3)
        return page

    def plan(self):
        page = self.start_planning()
        self.click(page.controls.stop_button)
        return page

    def dialog(self, kind=FaultsDialog):
        (dialog,) = (each for each in self.window.findChildren(kind) if each.isVisible())
        return dialog

    def activate(self):
        self.window.activateWindow()
        self.until(self.window.isActiveWindow)

    def press(self, keys):
        """A shortcut."""
        self.activate()
        self.qtbot.keySequence(self.window, keys)
        self.wait()

    def menu(self, title, text):
        (top,) = (each for each in self.window.menuBar().actions() if each.text().replace("&", "") == title)
        (item,) = (each for each in top.menu().actions() if each.text().replace("&", "").startswith(text))
        assert item.isEnabled()
        item.trigger()
        self.wait()

    def answer(self, text):
        """Presses a button of the question that is about to be asked. Returns a list that will hold the question."""
        asked = []

        def reply():
            box = QApplication.activeModalWidget()
            if not isinstance(box, QMessageBox):
                return QTimer.singleShot(10, self.window, reply)
            asked.append(box.text())
            next(each for each in box.buttons() if each.text().replace("&", "") == text).click()

        QTimer.singleShot(0, self.window, reply)
        return asked

    def point(self, view, ref, button=Qt.MouseButton.LeftButton):
        self.qtbot.mouseClick(surface(view), button, pos=view.point_of(ref))

    def drag(self, view, ref, onto, position, drop=True):
        """`position` is in the view that it is dragged onto. Returns what the badge said."""
        source, start = surface(view), view.point_of(ref)
        self.qtbot.mousePress(source, Qt.MouseButton.LeftButton, pos=start)
        end = source.mapFromGlobal(surface(onto).mapToGlobal(position() if callable(position) else position))
        for step in start + QPoint(15, 0), end:
            self.qtbot.mouseMove(source, step)
        badge = self.window.plan_page.views.dragging.badge
        said = badge.verdict.text(), badge.problems.text()
        if not drop:
            self.qtbot.keyClick(source, Qt.Key.Key_Escape)
        self.qtbot.mouseRelease(source, Qt.MouseButton.LeftButton, pos=end)
        self.wait()
        return said

    def news(self):
        QApplication.processEvents()
        return self.window.plan_page.views.toast.text()

    @staticmethod
    def read(model):
        return [[model.index(r, c).data() for c in range(model.columnCount())] for r in range(model.rowCount())]


@pytest.fixture
def dispatcher(qtbot, monkeypatch, engine):
    QLocale.setDefault(QLocale("en_GB"))
    return Dispatcher(qtbot, monkeypatch)
