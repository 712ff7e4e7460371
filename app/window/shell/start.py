"""Runs the window until it is closed."""

import signal
import sys
import threading
import traceback
from collections.abc import Callable
from types import TracebackType

from PySide6.QtWidgets import QApplication

from app.window.shell.languages import apply_language, chosen_language, remember_language
from app.window.shell.main_window import MainWindow
from app.window.shell.menus import chosen_theme
from app.window.widgets import apply_theme
from persistence.database.location import Location
from resources.languages import current_language, system_language


def run_window(file: Location | None, demo: bool, language: str | None = None) -> int:
    """`language` is for this run only."""
    application = QApplication(["TankRoute"])
    apply_theme(application, chosen_theme())
    application.styleHints().colorSchemeChanged.connect(lambda: apply_theme(application, chosen_theme()))
    shown = ShownWindow(language or chosen_language())
    catch_errors(lambda error: shown.window.reporter.catch(error))
    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, lambda *_: shown.window.close())
    shown.window.start(file, demo)
    status = application.exec()
    shown.window.close()  # the session can end without a close event, and no thread may outlive the window
    return status


class ShownWindow:
    """Widgets are worded when they are made, so another language takes a new window, opened at the same place."""

    def __init__(self, language: str) -> None:
        self._show(language)

    def _show(self, language: str) -> None:
        apply_language(language)
        self.window = MainWindow(language)
        self.window.language_menu.chosen.connect(self._change_language)
        self.window.show()

    def _change_language(self, language: str) -> None:
        old = self.window
        if (language or system_language()) == current_language():
            remember_language(language)
            old.language_menu.tick(language)
            return
        QApplication.setQuitOnLastWindowClosed(False)
        try:
            if old.close():
                remember_language(language)
                self._show(language)
                self.window.continue_from(old)
                old.deleteLater()
        finally:
            QApplication.setQuitOnLastWindowClosed(True)


def catch_errors(report: Callable[[BaseException], object]) -> None:
    def caught(kind: object, error: BaseException, trace: TracebackType | None) -> None:
        traceback.clear_frames(trace)  # a painter that outlived its paint event would crash the program
        report(error)

    sys.excepthook = caught
    threading.excepthook = lambda failure: failure.exc_value and report(failure.exc_value)
