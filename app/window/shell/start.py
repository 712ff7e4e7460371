"""Runs the window until it is closed."""

import signal
import sys
import threading
import traceback
from collections.abc import Callable
from types import TracebackType

from PySide6.QtWidgets import QApplication

from app.window.shell.main_window import MainWindow
from app.window.shell.menus import chosen_theme
from app.window.widgets import apply_theme
from persistence.database.location import Location


def run_window(file: Location | None, demo: bool) -> int:
    application = QApplication(["TankRoute"])
    apply_theme(application, chosen_theme())
    application.styleHints().colorSchemeChanged.connect(lambda: apply_theme(application, chosen_theme()))
    window = MainWindow()
    catch_errors(window.reporter.catch)
    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, lambda *_: window.close())
    window.show()
    window.start(file, demo)
    status = application.exec()
    window.close()  # the session can end without a close event, and no thread may outlive the window
    return status


def catch_errors(report: Callable[[BaseException], object]) -> None:
    def caught(kind: object, error: BaseException, trace: TracebackType | None) -> None:
        traceback.clear_frames(trace)  # a painter that outlived its paint event would crash the program
        report(error)

    sys.excepthook = caught
    threading.excepthook = lambda failure: failure.exc_value and report(failure.exc_value)
