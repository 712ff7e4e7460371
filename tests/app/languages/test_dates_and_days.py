"""Days and dates mean the same, whichever language they are typed or shown in."""

from itertools import combinations

import pytest
from PySide6.QtCore import QDate, QLocale

from app.window.shell.languages import apply_language
from app.window.tables.editors.fields import clean_weekdays, own_weekdays
from app.window.widgets import day_edit, number
from domain.model import WorkDays
from persistence.tables.cells import Date
from persistence.tables.cells.kind import BadCell
from persistence.tables.columns import STATIONS, TANKERS

DAYS, HOURS = TANKERS.column("days"), STATIONS.column("hours")


def typed(column, text):
    """In the clean form, or None if it is refused."""
    try:
        return column.kind.write(column.kind.read(clean_weekdays(column, text)))
    except BadCell:
        return None


@pytest.mark.parametrize("language", ["en", "pl", "de"])
def test_so_is_read_by_the_words_beside_it_or_else_refused_unless_the_window_is_german(language):
    apply_language(language)
    for text, days in ("Pn-So", "Mon-Sat"), ("So, Nd", "Sat-Sun"), ("Mo-So", "Mon-Sun"), ("Sa, So", "Sat-Sun"):
        assert typed(DAYS, text) == days
    assert typed(HOURS, "Pn-Pt 6-22; So 8-14") == "Mon-Fri 06:00-22:00; Sat 08:00-14:00"
    assert typed(HOURS, "Mo-Fr 6-22; So 8-14") == "Mon-Fri 06:00-22:00; Sun 08:00-14:00"
    assert typed(DAYS, "So") == ("Sun" if language == "de" else None)
    assert typed(HOURS, "So 8-14") == ("Sun 08:00-14:00" if language == "de" else None)
    assert typed(DAYS, "Mon-So") is None and typed(DAYS, "Pn, Fr, So") is None


@pytest.mark.parametrize(("shown_in", "typed_in"), [("pl", "pl"), ("de", "de"), ("pl", "de"), ("de", "pl")])
def test_no_days_as_shown_are_read_as_others(shown_in, typed_in):
    every = [DAYS.kind.write(WorkDays(frozenset(days))) for n in range(1, 8) for days in combinations(range(7), n)]
    apply_language(shown_in)
    shown = {days: own_weekdays(DAYS, days) for days in every}
    apply_language(typed_in)
    for days, text in shown.items():
        assert typed(DAYS, text) in ((days,) if shown_in == typed_in else (days, None)), text


@pytest.mark.parametrize(("language", "words"), [("en", "3 April 2027"), ("pl", "3 kwietnia"), ("de", "4. März 2027")])
def test_the_question_about_a_date_names_its_months_in_the_language(language, words):
    apply_language(language)
    with pytest.raises(BadCell) as refusal:
        Date().read("03/04/2027")
    assert words in str(refusal.value.about(TANKERS.title, "03/04/2027"))


def test_a_system_that_names_polish_but_writes_in_english_gets_polish_formats(monkeypatch):
    system = QLocale("en_US")
    system.language = lambda: QLocale.Language.Polish
    monkeypatch.setattr(QLocale, "system", lambda: system)
    apply_language("pl")
    assert number(36000) == "36\N{NO-BREAK SPACE}000"


def test_a_date_box_has_room_for_the_longest_weekday(qtbot):
    apply_language("pl")
    qtbot.addWidget(edit := day_edit())
    edit.setDate(QDate(2026, 12, 27))
    edit.show()
    assert edit.text().startswith("niedz.")
    assert edit.fontMetrics().horizontalAdvance(edit.text()) < edit.lineEdit().width()
