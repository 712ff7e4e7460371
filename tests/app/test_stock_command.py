"""tankroute plan --stock."""

import datetime as dt
import json
from pathlib import Path

import pytest

from app.cli import main
from persistence.database.store import Store
from solver.methods import DEFAULT, NAMES
from tests.support.workbooks import DAY, cells, put, save, timed_office

pytestmark = pytest.mark.usefixtures("engine")


def with_tanks(lodz=2100, kutno=11500, orders=False):
    sheets = timed_office()
    sheets["Orders"][1:] = [["B", "012", "Petrol", 3000, DAY + dt.timedelta(days=1)]] * orders
    return sheets | {
        "Tanks": [
            ["Station", "Product", "Tank", "Capacity", "Reserve", "Daily sales"],
            ["007", "Diesel", "North", 12000, 1000, 1000],
            ["012", "Diesel", None, 12000, 1000, 100],
        ],
        "Readings": [
            ["Station", "Product", "Tank", "Date", "Litres"],
            ["007", "Diesel", "North", DAY, lodz],
            ["012", "Diesel", None, DAY, kutno],
        ],
    }


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    def plan(sheets, *words):
        """The status, the plan file, and all that was printed."""
        inputs = [save("in.xlsx", sheets)] if sheets else []
        status = main(["plan", *inputs, "--iterations", "200", "--threads", "1", "--json", "-", *words])
        out, err = capsys.readouterr()
        return status, json.loads(out or "null"), err

    monkeypatch.chdir(tmp_path)
    return plan


def test_the_plan_file_has_the_proposals_in_the_litres_planned(run):
    status, plan, printed = run(with_tanks(), "--stock")
    (order,) = plan["orders"]
    assert (status, plan["days"], plan["unserved"]) == (0, ["2027-03-01"] * 2, [])
    names = "station", "product", "tank", "date", "must_go", "litres"
    assert [order[name] for name in names] == ["007", "Diesel", "North", "2027-03-01", True, plan["totals"]["litres"]]
    assert order["reaches_reserve"].startswith("2027-03-02T")
    assert f"007 (Diesel, North), {order['litres']:,} l on Mon 2027-03-01: reaches its reserve Tue" in printed


def test_with_nothing_to_deliver_the_plan_is_empty(run):
    status, plan, printed = run(with_tanks(lodz=11500), "--stock", "--sheets", "s.xlsx", "--pdf", "s.pdf")
    assert (status, plan["orders"], plan["shifts"], plan["unserved"]) == (0, [], [], [])
    assert "Nothing is proposed for Mon 2027-03-01" in printed
    assert list(cells("s.xlsx")) == ["Summary"]


def test_ordinary_orders_set_the_days_and_are_not_listed_as_proposed(run):
    _, plan, _ = run(with_tanks(orders=True), "--stock")
    assert (plan["days"], [order["station"] for order in plan["orders"]]) == (["2027-03-02"] * 2, ["007"])
    assert plan["totals"]["litres"] == 3000 + plan["orders"][0]["litres"]
    assert run(with_tanks(orders=True), "--stock", "--days", "2027-03-01:2027-03-02")[1]["days"][0] == "2027-03-01"
    assert "orders" not in run(with_tanks(orders=True))[1]


def test_an_order_from_before_the_readings_is_not_passed_over_in_silence(run):
    status, _, printed = run(put(with_tanks(orders=True), "Orders", 2, "Date", DAY - dt.timedelta(days=1)), "--stock")
    assert status == 0
    assert "Orders from before Mon 2027-03-01 are not planned: B (Petrol)." in printed


def test_a_tank_that_cannot_be_served_is_named_with_its_run_out_time(run):
    sheets = put(with_tanks(lodz=1500), "Tankers", 2, "Days", "Fri")
    status, plan, printed = run(sheets, "--stock", "--sheets", "s.xlsx")
    (entry,) = plan["unserved"]
    assert (status, plan["orders"], entry["station"], entry["runs_dry"][:10]) == (0, [], "007", "2027-03-02")
    when = f"runs dry on Tue 2027-03-02 at {entry['runs_dry'][11:]}"
    assert all(words in printed for words in ("1 tank cannot be served", when, "Warning: 007 (Diesel, North) reaches"))
    assert when in str(cells("s.xlsx")["Not served"])


def test_doubted_readings_and_tanks_with_no_forecast_are_warnings(run):
    status, _, printed = run(with_tanks(kutno=115000), "--stock")
    assert status == 0
    assert "Warning: 012 (Diesel): The reading of 2027-03-01 00:00, 115,000 l, is more than the tank holds." in printed
    assert "Warning: 012 (Diesel): It has no reading" in printed


def test_a_database_gets_a_draft_and_no_orders(run):
    _, first, _ = run(with_tanks(), "--stock", "--db", "o.db")
    _, again, _ = run(None, "--stock", "--db", "o.db")
    store = Store(Path("o.db"))
    assert first["orders"] == again["orders"] != []
    assert (store.load().orders, len(store.plans()), len(store.load_plan(1).plan.proposals)) == ((), 2, 1)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--stock", "--prove"], "--stock cannot be used with --prove"),
        (["--stock", "--alternatives"], "--stock cannot be used with --alternatives"),
        (["--stock", "--method", next(name for name in NAMES if name != DEFAULT)], "cannot be used with --method"),
        (["--stock", "--days", "2027-03-02:2027-03-01"], "The last day is before the first"),
        (["--stock", "--days", "2027-06-01"], "No tank has both a recent reading"),
        ([], "Add --stock"),
    ],
)
def test_what_cannot_be_planned_is_refused_and_stores_nothing(run, words, message):
    status, plan, printed = run(with_tanks(), "--db", "o.db", *words)
    assert (status, plan, Path("o.db").exists()) == (2, None, False)
    assert message in printed
