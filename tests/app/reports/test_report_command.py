import datetime as dt
import sqlite3
from contextlib import closing
from dataclasses import replace

import openpyxl
import pytest

from app.cli import main
from persistence.database.store import Store
from tests.app.reports.office import FLEET, Office
from tests.support.builders import MONDAY, TUESDAY, order

WEEK = "2027-02-28:2027-03-06"


@pytest.fixture
def office(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fleet = [replace(FLEET[0], driver="=1+1"), FLEET[1]]
    orders = order("1", "A", 6000), order("2", "B", 3000, "Petrol"), order("3", "B", 1000, date=TUESDAY)
    made = Office(tmp_path / "office.db", orders, fleet, currency="zł")
    made.close(made.plan("1 2"), litres={"2": 2500})
    made.plan(("3", 1, TUESDAY), release=False)
    return made


def test_the_workbook(office, capsys):
    before = office.path.read_bytes()
    assert main(["report", "out.xlsx", "--db", "office.db", "--days", WEEK]) == 0
    said = capsys.readouterr()
    assert said.out == "Ordered 10,000 l, planned 10,000 l, delivered 8,500 l. Cost 400.00 zł.\n"
    assert "2027-03-02 has no released plan" in said.err and office.path.read_bytes() == before

    book = openpyxl.load_workbook("out.xlsx")
    assert book.sheetnames[:-1] == ["Days", "Summary", "Charts", "Tankers", "Drivers", "Stations", "Products", "Depots"]
    header, *rows = book["Days"].values
    days = [dict(zip(header, row, strict=True)) for row in rows]
    assert header[:4] == ("Date", "Ordered litres", "Planned litres", "Delivered litres")
    assert [row[0] for row in rows] == [dt.datetime(2027, 2, 28) + dt.timedelta(days=n) for n in range(7)]
    assert [row[1:4] for row in rows[:3]] == [(0, 0, 0), (9000, 9000, 8500), (1000, 1000, 0)]
    assert [(day["Cost, zł"], day["Fill"], day["Odometer km"]) for day in days[:2]] == [
        (0, None, None),
        (200, 0.9, None),
    ]
    assert days[2]["Plan"] == "Plan 2, draft"
    assert (book["Days"]["B3"].number_format, book["Days"].freeze_panes) == ("#,##0", "B2")
    for name in book.sheetnames[3:-1]:
        header, *rows, _, total = book[name].values
        at = header.index("Delivered litres")
        assert (total[0], total[at], sum(row[at] for row in rows)) == ("Total", 8500, 8500)
    (_, *released, _), (day, *recorded, when) = list(book["Who and when"].values)[1:]
    user = Store(office.path).user
    assert (released, recorded) == (["Released plan 1", user], ["Recorded 2 deliveries", user])
    assert (day.date(), when) == (MONDAY, max(each.when for each in Store(office.path).load().progress.stamps.values()))
    assert book["Drivers"]["A2"].value == "=1+1"
    assert not [cell for sheet in book for row in sheet.rows for cell in row if cell.data_type == "f"]
    assert [series.val.numRef.f for series in book["Charts"]._charts[0].series][2] == "'Days'!$D$2:$D$8"


@pytest.mark.parametrize("days", ["0001-01-01", "9999-12-30:9999-12-31"])
def test_days_with_nothing_on_them(office, days):
    assert main(["report", "out.xlsx", "--db", "office.db", "--days", days]) == 0
    assert [row[1:4] for row in openpyxl.load_workbook("out.xlsx")["Days"].values][-1] == (0, 0, 0)


@pytest.mark.parametrize(
    ("out", "database", "days", "words"),
    [
        ("out.xlsx", "new/none.db", WEEK, "no such database"),
        ("out.xlsx", "empty.db", WEEK, "not a TankRoute database"),
        ("out.xlsx", "text.db", WEEK, "not a TankRoute database"),
        ("out.xlsx", "office.db", "2027-03-02:2027-03-01", "before the first"),
        ("out.xlsx", "office.db", "0027-03-01:2027-03-01", "over 100 years"),
        ("text.db/out.xlsx", "office.db", WEEK, "cannot be written"),
        ("office.db", "office.db", WEEK, "must end in .xlsx"),
        ("named.xlsx", "named.xlsx", WEEK, "would be overwritten"),
    ],
)
def test_bad_input_changes_nothing(office, tmp_path, capsys, out, database, days, words):
    for name, content in ("empty.db", b""), ("text.db", b"text"), ("named.xlsx", office.path.read_bytes()):
        (tmp_path / name).write_bytes(content)
    before = {path: path.is_file() and path.read_bytes() for path in tmp_path.iterdir()}
    assert main(["report", out, "--db", database, "--days", days]) == 2
    assert words in capsys.readouterr().err
    assert {path: path.is_file() and path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("document", ["'{'", "'[]'", """replace(document, '"km_back":', '"km":')"""])
def test_a_damaged_plan_is_told(office, capsys, document):
    with closing(sqlite3.connect(office.path)) as connection, connection:
        connection.execute(f"UPDATE plan_documents SET document = {document}")
    assert main(["report", "out.xlsx", "--db", "office.db", "--days", WEEK]) == 2
    assert "damaged" in capsys.readouterr().err
