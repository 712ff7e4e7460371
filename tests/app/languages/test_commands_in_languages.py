import json
import re
from pathlib import Path

import pytest

from app.cli import main
from domain.messages import tr
from persistence.database.store import Store
from resources.languages import PSEUDO, available, in_language
from tests.support.languages import english_in
from tests.support.workbooks import cells, office, put, save

COMMANDS = "plan", "import", "export", "distances", "copy", "report"
QUICK = "--iterations", "20"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save("office.xlsx", office())

    def run(*words):
        try:
            status = main(words)
        except SystemExit as exit:
            status = exit.code
        return status, "\n".join(capsys.readouterr())

    return run


def without_syntax(text):
    """What has to be typed as it stands: options, their choices, and the capitals that stand for their values."""
    return re.sub(r"tankroute( [a-z]+\b)?|--[a-z-]+|\{.*?\}|\b[A-Z]{2,}[.\w]*", "", text)


@pytest.mark.parametrize("command", [(), *((name,) for name in COMMANDS)])
def test_no_english_shows_in_help_or_in_a_usage_error(run, command):
    (status, text), (refusal, error) = (run(*command, last, "--language", PSEUDO) for last in ("--help", "--language"))
    assert (status, refusal) == (0, 2)
    assert english_in(without_syntax(text + error)) == set()


def test_no_english_shows_in_a_days_commands(run, engine):
    faulty = put(put(office(), "Orders", 2, "Litres", "?!"), "Orders", 3, "Station", "999")
    save("faulty.xlsx", put(put(faulty, "Tankers", 2, "Language", "xx"), "Orders", 4, "Date", "31.02"))
    save("large.xlsx", put(office(), "Orders", 4, "Litres", 25_000))
    steps = {
        ("import", "faulty.xlsx", "--db", "o.db"): 2,
        ("import", "office.xlsx", "--db", "o.db"): 0,
        ("plan", "large.xlsx", "--db", "o.db", "--accept", *QUICK, "--pdf", "out.pdf"): 0,
        ("plan", "--db", "o.db", "--days", "2020-01-01"): 2,
        ("export", "out.xlsx", "--db", "o.db"): 0,
        ("report", "out.xlsx", "--db", "o.db", "--days", "2027-03-01"): 0,
        ("distances", "--db", "o.db", "--map", "o.pbf"): 2,
        ("copy", "--db", "o.db", "--to", "p.db"): 0,
        ("copy", "--db", "o.db", "--to", "o.db"): 2,
    }
    for words, wanted in steps.items():
        status, text = run(*words, "--language", PSEUDO)
        assert (status, english_in(without_syntax(text), words[1:], faulty, available())) == (wanted, set()), text


def test_the_option_stands_anywhere_and_overrules_the_system(run, monkeypatch):
    monkeypatch.setenv("LANGUAGE", "de")
    for code, words in ("de", ["copy"]), ("pl", ["--language=pl", "copy"]), ("en", ["copy", "--language", "EN"]):
        with in_language(code):
            usage = tr("usage: ")
        assert f"{usage}tankroute copy [-h]" in run(*words)[1]
    status, text = run("copy", "--db", "a", "--to", "b", "--language", "xx")
    assert status == 2 and "'xx'" in text and "pl" in text


@pytest.mark.parametrize("code", available()[1:])
def test_the_workbook_and_the_plan_files_keys_are_the_same_in_every_language(run, engine, tmp_path, code):
    save("office.xlsx", put(put(office(), "Tankers", 2, "Sprache", "Polnisch"), "Orders", 2, "Priority", "urgent"))
    assert run("import", "office.xlsx", "--db", "o.db", "--language", code)[0] == 0
    assert Store(tmp_path / "o.db").load().tankers[0].language == "pl"
    for each in code, "en":
        assert run("export", f"{each}.xlsx", "--db", "o.db", "--language", each)[0] == 0
        assert run("plan", f"{each}.xlsx", *QUICK, "--json", f"{each}.json", "--language", each)[0] == 0
    assert cells(f"{code}.xlsx") == cells("en.xlsx")
    assert json.loads((tmp_path / f"{code}.json").read_bytes()) == json.loads((tmp_path / "en.json").read_bytes())


@pytest.mark.parametrize(("column", "value", "hint"), [("Date", "03/04/2027", "mdy"), ("Status", "Q7", "=cancelled")])
def test_the_word_between_two_hinted_options_is_translated(run, column, value, hint):
    assert run("import", "office.xlsx", "--db", "o.db")[0] == 0
    order = {"Order": "N1", "Station": "007", "Product": "Diesel", "Litres": "4000", "Date": "2027-03-01"} | {
        column: value
    }
    Path("orders.csv").write_text(f"{','.join(order)}\n{','.join(order.values())}\n")
    text = run("import", "orders.csv", "--db", "o.db", "--language", "de")[1]
    assert hint in text and " oder " in text and " or " not in text
