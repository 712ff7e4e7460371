import datetime as dt
import threading

import pytest
from babel.messages import pofile

from domain.messages import msg, tr, tr_n
from resources import catalogues, languages
from resources.languages import PSEUDO, current_language, find_language, in_language, system_language, use_language

SOURCE = """
msg("Plan"), tr("verb|Plan")
# Translators: Of a tanker.
tr_n("{count} trip", "{count} trips", 2)
tr('Say "{litres:,} l"\\nwith --stock', litres=1)
"""
CZECH = {
    (None, "Plan"): "Plán",
    ("verb", "Plan"): "Plánovat",
    (None, "{count} trip"): ("jedna jízda", "{count} jízdy", "{count} jízd"),
    (None, 'Say "{litres:,} l"\nwith --stock'): 'Řekni "{litres:,} l"\ns --stock',
}


@pytest.fixture
def czech(tmp_path, monkeypatch):
    """Translates a small program's messages into a new language, and returns the check's faults."""

    def forget():
        languages.available.cache_clear()
        languages._catalogue.cache_clear()

    def translate(changes=(), fuzzy="", source=SOURCE):
        (tmp_path / "app/a.py").write_text(SOURCE, encoding="utf-8")
        catalogues.update(["cs"], catalogues.extract(tmp_path))
        catalogue = catalogues._read(path := languages.catalogue_file("cs"))
        for (context, english), text in (CZECH | dict(changes)).items():
            catalogue.get(english, context).string = text
            catalogue.get(english, context).flags = {"fuzzy"} if english == fuzzy else set()
        with path.open("wb") as file:
            pofile.write_po(file, catalogue, width=20)  # as editors do, it breaks long lines
        (tmp_path / "app/a.py").write_text(source, encoding="utf-8")
        forget()
        return list(catalogues.faults(["cs"], catalogues.extract(tmp_path)))

    (tmp_path / "app").mkdir()
    monkeypatch.setattr(languages, "LOCALE", tmp_path / "locale")
    monkeypatch.setattr(catalogues, "TEMPLATE", tmp_path / "locale/tankroute.pot")
    yield translate
    monkeypatch.undo()
    forget()


def trips(count):
    return tr_n("{count} trip", "{count} trips", count)


def test_a_further_language_needs_only_its_catalogue(czech, tmp_path):
    assert czech() == []
    catalogues.update(["cs"], catalogues.extract(tmp_path))
    assert "#. Of a tanker." in languages.catalogue_file("cs").read_text(encoding="utf-8")
    assert languages.available() == ("en", "cs")
    assert (tr("verb|Plan"), trips(1)) == ("Plan", "1 trip")
    use_language("cs")
    assert (tr("Plan"), tr("verb|Plan"), tr("noun|Other")) == ("Plán", "Plánovat", "Other")
    assert [trips(count) for count in (1, 3, 5)] == ["jedna jízda", "3 jízdy", "5 jízd"]
    assert tr('Say "{litres:,} l"\nwith --stock', litres=5) == 'Řekni "5 l"\ns --stock'


def test_an_unfinished_translation_is_a_fault_and_reads_as_english(czech):
    faults = czech({(None, "{count} trip"): ("jedna jízda", "", "{count} jízd")}, fuzzy="Plan")
    assert sorted(faults) == ["cs: fuzzy: 'Plan'", "cs: fuzzy: 'Plan'", "cs: missing: '{count} trip'"]
    use_language("cs")
    assert (tr("Plan"), trips(3), trips(5)) == ("Plan", "3 trips", "5 jízd")


@pytest.mark.parametrize("text", ["{litres} --stock", "{litry:,} --stock", "{litres:,} --sklad", "{litres:, --stock"])
def test_placeholders_must_be_the_same(czech, text):
    (fault,) = czech({(None, 'Say "{litres:,} l"\nwith --stock'): text})
    assert "placeholders differ" in fault or "braces" in fault


def test_a_reworded_message_is_missing_and_its_old_translation_stale(czech):
    faults = czech(source=SOURCE.replace('msg("Plan")', 'msg("Plans")'))
    assert faults == ["tankroute.pot: stale", "cs: missing: 'Plans'", "cs: stale: 'Plan'"]


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ("en", "12,345.6 0.5 2027 2027-01-11 2027-01-11 06:05"),
        ("pl", "12\u00a0345,6 0,5 2027 11.01.2027 11.01.2027 06:05"),
        ("de", "12.345,6 0,5 2027 11.01.2027 11.01.2027 06:05"),
    ],
)
def test_numbers_and_dates_are_the_languages(code, text):
    when = dt.datetime(2027, 1, 11, 6, 5)
    message = msg("{a:,.1f} {b} {c} {d} {e:%Y-%m-%d %H:%M}", a=12345.6, b=0.5, c=2027, d=when.date(), e=when)
    with in_language(code):
        assert str(message) == text


def test_another_language_holds_for_the_calling_thread_only():
    use_language("de")
    seen = []
    with in_language(PSEUDO):
        thread = threading.Thread(target=lambda: seen.append(current_language()))
        thread.start()
        thread.join()
        with in_language("en"):
            seen.append(current_language())
        with in_language(""):
            seen.append(current_language())
    assert [*seen, current_language()] == ["de", "en", PSEUDO, "de"]


@pytest.mark.parametrize(
    ("variables", "code"),
    [
        ({"LANG": "pl_PL.UTF-8"}, "pl"),
        ({"LANG": "pl_PL.UTF-8", "LC_ALL": "de_AT@euro"}, "de"),
        ({"LANG": "pl_PL.UTF-8", "LC_MESSAGES": "C"}, "en"),
        ({"LANG": "pl_PL.UTF-8", "LANGUAGE": "fr:de:en"}, "de"),
        ({"LANG": "fr_FR.UTF-8"}, "en"),
        ({}, "en"),
    ],
)
def test_the_language_follows_the_system(monkeypatch, variables, code):
    monkeypatch.setattr("sys.platform", "linux")
    for name in "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG":
        monkeypatch.setenv(name, variables.get(name, ""))
    assert system_language() == code


def test_a_language_is_found_by_code_locale_or_name():
    assert [find_language(text) for text in ("PL", "de-AT", " deutsch", "xx", "", "../pl")] == [
        "pl", "de", "de", None, None, None,
    ]  # fmt: skip
