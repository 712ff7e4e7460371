import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest

from app.cli import main
from app.commands import console
from persistence.database.store import Store
from tests.persistence.importing.test_office_files import OFFICE


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Store(Path("o.db")).save(OFFICE)

    def run(rows, *flags):
        Path("in.csv").write_text("Order,Station,Product,Litres,Date,Status\n" + rows.replace("@", "2027-01-13"))
        return main(["import", "in.csv", "--db", "o.db", *flags]), *capsys.readouterr()

    return run


def stored():
    return [(order.number, order.station, order.product) for order in Store(Path("o.db")).load().orders]


def test_names_and_statuses_are_matched_and_remembered(run):
    rows = "1,Lake,ON,5000,@,B\n2,007,LPG,900,@,\n3,Closed one,ON,700,@,"
    status, _, err = run(rows, "--match", "B=open", "--match", "Lake=nowhere")
    assert (status, err.count("--match")) == (2, 3)
    flags = [word for each in ("Lake=12", "B=open", "LPG=new", "Closed one=skip") for word in ("--match", each)]
    status, out, err = run(rows, *flags)
    assert (status, out.splitlines()[1]) == (0, "Litres in the file: 6,600. Stored: 5,900. Passed over: 700.")
    assert "Row 4: 700 l passed over, being skipped" in err
    assert run("4,Lake,ON,4000,@,B", "--replace-orders")[1].startswith("Imported 1 order line. 1 added. 2 removed.")
    assert stored() == [("4", "012", "Diesel")]


def test_rows_are_skipped_by_number_or_for_their_faults(run):
    rows = "1,007,ON,5000,@,\n2,007,ON,4000,@,\n3,007,ON,3000,@,\n4,999,ON,800,@,"
    assert run(rows, "--skip-rows", "Other=2")[0] == run(rows, "--skip-rows", "3-4")[0] == 2
    status, out, err = run(rows, "--skip-rows", "in.csv=3-4", "--skip-rows", "faulty")
    assert (status, stored()) == (0, [("1", "007", "Diesel")])
    assert ("Passed over: 7,800." in out, "“999” is unknown" in err) == (True, True)


def test_one_cause_takes_one_line_and_a_short_import_shows_no_progress(run):
    status, _, err = run("".join(f"{n},X{n % 2},ON,5000,@,\n" for n in range(300)))
    assert (status, err.count("\n"), "300 rows" in err, "“X0”, “X1”" in err) == (2, 1, True, True)
    status, _, err = run("".join(f"{n},007,ON,12,@,\n" for n in range(300)) + "A,007,ON,9000000,@,", "--accept")
    assert (status, err.count("\n")) == (0, 2)


def test_a_long_step_writes_plain_lines_where_there_is_no_terminal(monkeypatch):
    has_written = threading.Event()
    stream = SimpleNamespace(isatty=bool, write=lambda text: "Checking: 40%, after" in text and has_written.set())
    monkeypatch.setattr(console, "SECONDS_BETWEEN_LINES", 0.01)
    monkeypatch.setattr(sys, "stderr", stream)
    with console.progress("Checking") as tick:
        tick(0.4)
        assert has_written.wait(60)
