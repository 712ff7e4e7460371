"""The window's language: which is chosen, and Qt's own words, numbers and dates in it."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator, Signal
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu, QWidget

from app.window.widgets import action, fill_menu
from app.window.widgets.dialogs import preferences
from app.window.widgets.formats import use_locale
from domain.messages import tr
from resources import languages
from resources.files import LOCALE
from resources.languages import ENGLISH

AS_THE_SYSTEM = ""


def chosen_language() -> str:
    code = str(preferences().value("language", AS_THE_SYSTEM))
    return code if code in languages.available() else AS_THE_SYSTEM


def remember_language(choice: str) -> None:
    preferences().setValue("language", choice)


def apply_language(choice: str) -> None:
    """For the widgets that are made from now on."""
    code, application = choice or languages.system_language(), QCoreApplication.instance()
    assert application is not None
    languages.use_language(code)
    use_locale(_locale_for(code))
    qts_own = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath), f"qtbase_{code}.qm")
    for name, file in ("additions", LOCALE / code / "qtbase.qm"), ("qtbase", qts_own):  # the last is asked first
        translator = application.findChild(QTranslator, name) or QTranslator(application)
        translator.setObjectName(name)
        application.removeTranslator(translator)
        if file.exists() and translator.load(str(file)):
            application.installTranslator(translator)


def _locale_for(code: str) -> QLocale | None:
    """None for the system's own formats, which stand in its own language, and where we lack that language."""
    own = QLocale("en_GB" if code == ENGLISH else code)
    # On Linux the system may name one language, and yet write dates and numbers in another.
    is_systems = own.dayName(1) == QLocale.system().dayName(1) or code == ENGLISH == languages.system_language()
    return None if is_systems else own


class LanguageMenu(QMenu):
    """Each language goes by its own name, so that it is found from any other."""

    chosen = Signal(str)

    def __init__(self, parent: QWidget, choice: str) -> None:
        super().__init__(tr("L&anguage"), parent)
        names = {code: languages.language_name(code) for code in languages.available()}
        names = {AS_THE_SYSTEM: tr("As the &system"), **names}
        self.choices = {code: action(self, name, partial(self._choose, code)) for code, name in names.items()}
        group = QActionGroup(self)
        for each in self.choices.values():
            group.addAction(each).setCheckable(True)
        fill_menu(self, (group.actions()[:1], group.actions()[1:]))
        self.tick(choice)

    def tick(self, choice: str) -> None:
        self._choice = choice
        for code, each in self.choices.items():
            each.setChecked(code == choice)

    def _choose(self, choice: str) -> None:
        self.tick(self._choice)  # the window may yet refuse to close
        self.chosen.emit(choice)
