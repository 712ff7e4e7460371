from dataclasses import replace

import pytest

from app.cli import main
from app.log import log_file
from persistence.database.store import Store
from solver.control import Outcome
from tests.support.builders import MONDAY
from tests.support.offices import litres, office, plan_of_day
from tests.support.postgresql import COMMIT, Relay, url


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    def run(*words, status=0):
        try:
            found = main(words)
        except SystemExit as stop:
            found = stop.code
        printed = "".join(capsys.readouterr())
        assert found == status, printed
        return printed

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("app.commands.storing.PAUSE_SECONDS", 0)
    outcome = Outcome(plan_of_day(office(tmp_path / "office.db").load()), (), 0, 0.0)
    monkeypatch.setattr("app.commands.planning._solve", lambda *_: outcome)
    return run


def test_a_url_works_wherever_a_path_does(run, postgresql, server, tmp_path):
    reader = url(postgresql.new_role(server))
    run("export", "all.xlsx", "--db", "office.db")
    printed = run("import", "all.xlsx", f"--db={url(server)}") + run("plan", "--db", url(server))
    printed += run("export", "again.xlsx", "--db", reader) + run("copy", "--db", reader, "--to", "backup.db")
    assert "planned 2,000 l" in run("report", "report.xlsx", "--db", reader, "--days", str(MONDAY))
    assert litres(tmp_path / "backup.db") == litres(tmp_path / "office.db")
    assert len(Store(tmp_path / "backup.db").plans()) == 1 and server.password not in printed
    assert "never replaces" in run("copy", "--db", "office.db", "--to", url(server), status=2)
    for words in ["plan"], ["import", "all.xlsx"], ["distances", "--map", "none.osm.pbf"]:
        assert "may only read" in run(*words, "--db", reader, status=2)


def test_a_plan_whose_answer_is_lost_is_stored_once(run, server):
    office(server)
    with Relay(server) as relay:
        relay.before_answer_to(COMMIT, relay.drop)
        assert "Trying again" in run("plan", "--db", url(relay.address))
    assert len(Store(server).plans()) == 1


def test_a_command_gives_up_on_a_server_that_stays_away(run, server, monkeypatch):
    office(server)
    monkeypatch.setattr("app.commands.storing.RETRY_SECONDS", 0)
    with Relay(server) as relay:
        relay.before(COMMIT, relay.cut)
        assert "either whole or not at all" in run("plan", "--db", url(relay.address), status=2)


def test_a_password_reaches_no_message_and_no_log(run, server, monkeypatch):
    wrong = url(replace(server, password="s3cret"))
    monkeypatch.setattr("app.commands.tables.copy_database", lambda *_: 1 / 0)
    printed = [
        run("export", "all.xlsx", "--db", wrong, status=2),
        run("export", "all.xlsx", "--db", wrong.replace("s3cret", "s3cret/"), status=2),
        run("export", wrong, "--db", "office.db", status=2),
        run("export", "all.xlsx", "--db", "office.db", f"--bd={wrong}", status=2),
        run("exprot", wrong, status=2),
        run("copy", "--db", wrong, "--to", "backup.db", status=1),
        log_file().read_text(),
    ]
    assert [text for text in printed if "s3cret" in text or "postgresql://" not in text] == []


def test_a_command_asks_for_the_password_only_on_a_terminal(run, server, monkeypatch):
    assert "wants a password" in run("copy", "--db", "office.db", "--to", str(server), status=2)
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr("getpass.getpass", lambda prompt: "mistyped")
    assert "refused this user or password" in run("copy", "--db", "office.db", "--to", str(server), status=2)
    monkeypatch.setattr("getpass.getpass", lambda prompt: server.password)
    run("copy", "--db", "office.db", "--to", str(server))
    assert litres(server) == {"A0": 1000, "B0": 1000}
