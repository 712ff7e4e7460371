import datetime as dt
import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from app.cli import main
from app.services.plans import planning
from persistence.database.store import Store
from tests.support.builders import MONDAY, TUESDAY
from tests.support.workbooks import cells, office, put, save, timed_office

pytestmark = pytest.mark.usefixtures("engine")
QUICK = "--iterations", "200"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save("office.xlsx", office())
    return lambda *words: (main(words), *capsys.readouterr())


def test_plan_writes_only_the_plan_to_standard_output_and_stores_nothing(run, tmp_path):
    status, out, err = run("plan", "office.xlsx", *QUICK, "--json", "-")
    plan = json.loads(out)
    assert (status, plan["format"], plan["objective"], plan["bound"], plan["unserved"]) == (
        0,
        1,
        "distance",
        None,
        [],
    )
    assert (plan["totals"]["litres"], plan["totals"]["trips"]) == (17300, 1)
    (shift,) = plan["shifts"]
    stop = next(stop for stop in shift["trips"][0]["stops"] if stop["station"] == "012")
    assert (shift["tanker"], shift["date"], shift["trips"][0]["depot"]) == ("T1", "2027-03-01", "D1")
    assert stop["drops"] == [{"order": "B", "product": "Diesel", "compartment": 2, "litres": 4800}]
    assert "No urgent or normal order is left" in err
    assert [path.name for path in tmp_path.iterdir()] == ["office.xlsx"]


def test_import_plan_and_export_through_a_database(run):
    assert run("import", "office.xlsx", "--db", "o.db")[:2] == (
        0,
        "Imported 3 order lines, 1 tanker, 2 stations, 1 depot, 2 products.\n"
        "Litres in the file: 17,300. Stored: 17,300. Passed over: 0.\n",
    )
    assert run("plan", "--db", "o.db", *QUICK, "--objective", "trips", "--sheets", "s.xlsx", "--json", "p.json")[0] == 0
    assert run("export", "out.xlsx", "--db", "o.db")[0] == 0
    assert [entry.objective for entry in Store(Path("o.db")).plans()] == ["trips"]
    assert list(cells("s.xlsx")) == ["Summary", "T1", "Loading D1", "Deliveries"]
    assert json.loads(Path("p.json").read_text())["objective"] == "trips"
    assert [row[:4] for row in cells("out.xlsx")["Orders"]] == [row[:4] for row in office()["Orders"]]


def test_with_a_database_only_the_inputs_days_are_planned(run):
    run("import", "office.xlsx", "--db", "o.db")
    save("next.xlsx", {"Orders": [office()["Orders"][0], ["C", "012", "Petrol", 700, dt.datetime(2027, 3, 2)]]})
    litres = [
        json.loads(run("plan", *words, "--db", "o.db", *QUICK, "--json", "-")[1])["totals"]["litres"]
        for words in (["next.xlsx"], [], ["--days", "2027-03-01"])
    ]
    assert litres == [700, 18000, 17300]


@pytest.mark.parametrize("command", ["import", "plan"])
def test_bad_input_is_refused_whole(run, command):
    save("bad.xlsx", put(put(office(), "Orders", 3, "Litres", -1), "Orders", 4, "Station", "X"))
    status, out, err = run(command, "office.xlsx", "bad.xlsx", "--db", "o.db")
    assert (status, out, Path("o.db").exists()) == (2, "", False)
    assert [line.partition(":")[0] for line in err.splitlines()] == [f"bad.xlsx, sheet Orders, row {n}" for n in (3, 4)]


@pytest.mark.parametrize("sheet", ["Orders", "Tankers"])
def test_an_empty_list_gets_a_plain_message(run, sheet):
    save("empty.xlsx", office() | {sheet: office()[sheet][:1]})
    status, _, err = run("plan", "empty.xlsx")
    assert (status, err.split(" to plan")[0]) == (2, f"There are no {sheet.lower()}")


def test_a_mistyped_year_is_named(run):
    save("far.xlsx", put(office(), "Orders", 4, "Date", dt.datetime(2072, 3, 1)))
    status, _, err = run("plan", "far.xlsx")
    assert status == 2
    assert "2072-03-01 (order B)" in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("export", "out.xlsx", "--db", "none.db"), "no such database"),
        (("plan", "office.xlsx", "--sheets", "office.xlsx"), "would be overwritten"),
        (("plan", "office.xlsx", "--sheets", "sheets.pdf"), "must end in .xlsx"),
        (("plan",), "Name a workbook"),
        (("plann",), "no such file or command"),
    ],
)
def test_slips_are_caught(run, words, message):
    status, _, err = run(*words)
    assert status == 2
    assert message in err


@pytest.mark.skipif(not sys.platform.startswith("linux"), reason="other systems always have a display")
def test_with_no_display_the_demo_is_planned_without_qt(tmp_path):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {k: v for k, v in os.environ.items() if k not in hidden} | {
        "PYTHONPATH": str(Path(__file__).parents[2])
    }
    code = "import sys; from app.cli import main; assert main(['--demo']) == 0; assert 'PySide6' not in sys.modules"
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "Preparing" not in done.stderr
    assert len(cells(tmp_path / "demo-route-sheets.xlsx")) > 8


def test_the_days_offered_are_those_not_yet_planned():
    friday = MONDAY + dt.timedelta(days=4)

    def offered(*planned):
        return planning.likely_days(
            {MONDAY, TUESDAY}, (), [SimpleNamespace(first_day=MONDAY, last_day=d) for d in planned]
        )

    assert (offered(), offered(MONDAY), offered(friday)) == ((MONDAY, TUESDAY), (TUESDAY, TUESDAY), (MONDAY, friday))


def test_a_plan_past_the_size_limit_is_refused(run, monkeypatch):
    monkeypatch.setattr("app.services.plans.planning.MAX_ORDERS", 2)
    status, _, err = run("plan", "office.xlsx")
    assert (status, err.partition(".")[0]) == (2, "One plan can have 2 order lines, and this has 3")


def test_prove_gives_the_bound_and_says_optimal(run, tmp_path):
    save(tmp_path / "timed.xlsx", timed_office())
    _, out, err = run("plan", "timed.xlsx", *QUICK, "--prove", "--json", "-")
    assert json.loads(out)["bound"] == json.loads(out)["totals"]["km"]
    assert "The plan is optimal." in err


def test_an_unexpected_error_is_logged_and_exits_1(run, monkeypatch, data_folder):
    monkeypatch.setattr(planning, "make_problem", lambda *_: 1 / 0)
    status, _, errors = run("plan", "office.xlsx")
    assert (status, "Something went wrong" in errors) == (1, True)
    assert "ZeroDivisionError" in (data_folder / "errors.log").read_text()
