"""No English shows through on any screen, and nothing is cut off in a language with longer words."""

import getpass
import re
import sys

import pytest
from PySide6.QtCore import QEvent, QLibraryInfo, QLocale, QPoint, QTranslator
from PySide6.QtGui import QHelpEvent, QPainter
from PySide6.QtWidgets import QApplication, QToolTip

from app.window.shell.languages import apply_language
from app.window.widgets import apply_theme
from app.window.widgets.formats import use_locale
from resources import languages
from tests.app.languages import reading
from tests.app.languages.tour import PASTED, Tour, stored_office

NAMES = "TankRoute Ctrl Shift Del Enter Return PDF Excel Valhalla OpenStreetMap OK Letter http routing"
DATA = "Yard Dock Farm Diesel Petrol Super Day Night RUSH"


@pytest.fixture
def drawn(monkeypatch):
    """The text that is painted, or shown as a tooltip. Not the map's towns, or the paper, which has its own test."""
    found, draw = set(), QPainter.drawText

    def noting(painter, *arguments):
        if not sys._getframe(1).f_globals["__name__"].endswith(("map.labels", "paperwork.painting")):
            found.update(each for each in arguments if isinstance(each, str))
        return draw(painter, *arguments)

    monkeypatch.setattr(QPainter, "drawText", noting)
    monkeypatch.setattr(QToolTip, "showText", lambda _, text, *rest: found.add(reading.plain(text)))
    return found


def hover(view):
    for x in range(0, view.width(), 24):
        for y in range(0, view.height(), 16):
            QApplication.sendEvent(view, QHelpEvent(QEvent.Type.ToolTip, QPoint(x, y), QPoint(x, y)))


def test_no_english_shows_through_the_pseudo_language(dispatcher, drawn, qapp, tmp_path, monkeypatch):
    monkeypatch.setattr(getpass, "getuser", lambda: "1")
    stored_office()
    languages.use_language(languages.PSEUDO)
    use_locale(QLocale("uk"))  # Qt's own words and dates are then in another alphabet
    translator = QTranslator()
    assert translator.load("qtbase_uk", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath))
    qapp.installTranslator(translator)
    known = {*NAMES.split(), *DATA.split(), *map(languages.language_name, languages.available())}
    english, seen = {}, set()
    try:
        dispatcher.start()
        for name, window in Tour(dispatcher):
            window.grab()
            if name in ("draft", "released"):
                hover(window.plan_page.views.timeline.viewport())
            theirs = set(PASTED.split()) if name.startswith("ImportDialog") else set()
            for text in reading.texts(window) | drawn:
                without_paths = re.sub(rf"{re.escape(str(tmp_path))}\S*", "", text)
                if set(re.findall(r"\b[A-Za-z]{2,}\b", without_paths)) - known - theirs:
                    english.setdefault(text, name)
            seen.add(name)
            drawn.clear()
    finally:
        qapp.removeTranslator(translator)
    assert not english, "\n".join(f"{name}: {text}" for text, name in english.items())
    assert {"RowForm", "ClosingDialog", "BreakdownDialog", "ImportDialog", "PaperworkDialog", "welcome"} <= seen
    assert {"ClashDialog", "Form"} <= seen


def test_nothing_is_cut_off_in_german(dispatcher, qapp):
    stored_office()
    apply_language("de")
    apply_theme(qapp, "light")
    dispatcher.start()
    cut = {text: name for name, window in Tour(dispatcher) for text in reading.cut_off(window)}
    assert not cut, "\n".join(f"{name}: {text}" for text, name in cut.items())
