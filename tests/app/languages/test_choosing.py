"""View > Language, and what follows from it."""

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtGui import QKeySequence
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QAbstractButton, QDialogButtonBox, QFileDialog, QLabel

from app.services.places.first_depot import TownFinder
from app.window.shell import manual
from app.window.shell.languages import apply_language, chosen_language
from app.window.shell.start import ShownWindow
from app.window.tables.cell_commands import _pasted_cell
from app.window.tables.editors.cell_editors import editor_for
from app.window.tables.editors.fields import stored_field, typed_cell
from app.window.widgets import day_text, number
from domain.messages import tr
from domain.model import Tables
from persistence.tables.columns import STATIONS, TANKERS
from resources.languages import current_language
from tests.app.languages.tour import stored_office
from tests.support.builders import MONDAY


def column(table, field):
    return next(each for each in table.columns if each.field == field)


def test_another_language_opens_at_the_same_place_and_is_remembered(dispatcher):
    stored_office()
    shown = ShownWindow(chosen_language())
    dispatcher.window = first = shown.window
    first.start()
    dispatcher.until(lambda: first.plan_page.board.plan)
    dispatcher.go_to("Stations")
    row, plan = first.navigation.currentRow(), first.session.plans.shown.number

    first.language_menu.choices["en"].trigger()
    assert shown.window is first and chosen_language() == "en" and first.language_menu.choices["en"].isChecked()

    first.language_menu.choices["de"].trigger()
    dispatcher.window = second = shown.window
    dispatcher.qtbot.addWidget(second)
    dispatcher.until(lambda: second.navigation.currentRow() == row and second.session.plans.shown)
    dispatcher.wait()
    assert second is not first and second.session.plans.shown.number == plan
    assert chosen_language() == current_language() == "de" and second.language_menu.choices["de"].isChecked()
    assert second.menuBar().actions()[0].text() == tr("&File")
    assert second.plan_page.moves.take_off.shortcut() == QKeySequence(QKeySequence.StandardKey.Delete)


def test_a_window_that_may_not_close_keeps_its_language(dispatcher, monkeypatch):
    shown = ShownWindow("")
    dispatcher.qtbot.addWidget(window := shown.window, before_close_func=lambda each: each.hide())
    monkeypatch.setattr(window.session.saver, "finish", lambda: False)
    monkeypatch.setattr("app.window.widgets.dialogs.confirm", lambda *_: False)
    window.language_menu.choices["pl"].trigger()
    assert shown.window is window and window.language_menu.choices[""].isChecked()
    assert (chosen_language(), current_language()) == ("", "en")


@pytest.mark.parametrize(
    ("code", "figure", "day", "cancel"),
    [("de", "12.500,5", "Mo. 1. März 2027", "Abbrechen"), ("pl", "12\xa0500,5", "pon. 1 mar 2027", "Anuluj")],
)
def test_numbers_dates_and_qts_own_words_follow(code, figure, day, cancel):
    apply_language(code)
    assert (number(12500.5, 1), day_text(MONDAY)) == (figure, day)
    assert typed_cell(column(TANKERS, "fixed_cost"), figure) == 12500.5
    assert typed_cell(column(STATIONS, "latitude"), "52.406") == 52.406
    box = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
    assert box.buttons()[0].text().replace("&", "") == cancel


def test_pasted_numbers_are_read_as_the_systems_spreadsheet_writes_them(monkeypatch):
    monkeypatch.setattr(QLocale, "system", lambda: QLocale("en_GB"))
    apply_language("de")
    cost = column(TANKERS, "fixed_cost")
    assert (_pasted_cell(cost, "12,000"), typed_cell(cost, "12,000")) == (12000, 12)


@pytest.mark.parametrize(
    ("names", "shown"),
    [
        ("Mo Di Mi Do Fr Sa So", "Mo-Fr 06:00-21:00; Sa 07:00-13:00"),
        ("pn wt śr cz pt so nd", "pn-pt 06:00-21:00; so 07:00-13:00"),
    ],
)
def test_weekdays_are_shown_and_typed_in_the_language(qtbot, monkeypatch, names, shown):
    monkeypatch.setattr("app.window.tables.editors.fields.weekday_name", names.split().__getitem__)
    hours, clean = column(STATIONS, "hours"), "Mon-Fri 06:00-21:00; Sat 07:00-13:00"
    value, editor = hours.kind.read(clean), editor_for(hours, STATIONS, Tables())
    qtbot.addWidget(editor.widget)
    editor.begin(value)
    assert stored_field(STATIONS, hours).text(value) == editor.widget.currentText() == shown
    assert editor.cell() == clean
    editor.widget.setEditText("pon-pt 6-21; so 7-13")
    assert hours.kind.read(editor.cell()) == value


def test_the_manual_prefers_a_translated_page(qtbot, tmp_path, monkeypatch):
    (tmp_path / "de").mkdir()
    for name, text in {"guide.md": "# Guide", "board.md": "# Board", "de/guide.md": "# Anleitung"}.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    monkeypatch.setattr(manual, "MANUAL", tmp_path)
    apply_language("de")
    qtbot.addWidget(window := manual.Manual(None))
    for link, text in ("../board.md", "Board"), ("guide.md", "Anleitung"):
        window.page.anchorClicked.emit(manual.QUrl(link))
        assert window.page.toPlainText() == text


def test_qts_file_chooser_and_print_dialog_keep_no_english(qtbot):
    def words(code):
        apply_language(code)
        qtbot.addWidget(chooser := QFileDialog(options=QFileDialog.Option.DontUseNativeDialog))
        qtbot.addWidget(printing := QPrintDialog(QPrinter()))
        parts = (
            w for dialog in (chooser, printing) for kind in (QLabel, QAbstractButton) for w in dialog.findChildren(kind)
        )
        return {part.text() for part in parts if any(map(str.isalpha, part.text()))}

    english = words("en")
    assert len(english) > 5 and english & words("pl") == set() and english & words("de") <= {"&Name:"}


@pytest.mark.parametrize(("code", "name"), [("en", "Warsaw"), ("pl", "Warszawa"), ("de", "Warschau")])
def test_a_capital_is_named_and_found_in_the_language(code, name):
    apply_language(code)
    town = TownFinder(Tables()).find(name)[0]
    assert (town.name, round(town.latitude), round(town.longitude)) == (name, 52, 21)
