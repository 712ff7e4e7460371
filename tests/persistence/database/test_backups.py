import datetime as dt
import math
import shutil
from pathlib import Path

import pytest

from app.cli import main
from app.services.storage.opening import Contents, Snapshot
from domain.errors import UserError
from domain.model import Sample
from persistence.database import backups, restoring
from persistence.database.backups import Occasion, back_up, backups_of
from persistence.database.errors import Damaged
from persistence.database.store import Store, StoredPlan
from solver.control import Outcome
from tests.support.databases import add_plan
from tests.support.offices import damage, dump, execute, litres, office, plan_of_day, with_litres

OLD = Path(__file__).parents[1] / "fixtures" / "0001.db"


@pytest.fixture
def path(tmp_path):
    office(tmp_path / "Łódź 100%" / "office.db")
    return tmp_path / "Łódź 100%" / "office.db"


def change(path, amount):
    store = Store(path)
    tables = store.load()
    store.commit(tables, with_litres(tables, "A0", amount))


def test_a_week_of_days_and_a_month_of_weeks_are_kept(path, monkeypatch):
    (backups.folder_of(path)).mkdir()
    (backups.folder_of(path) / "my own copy.db").touch()
    back_up(path, Occasion.UPGRADE)
    for day in range(60):
        monkeypatch.setattr(backups, "now", lambda day=day: dt.datetime(2027, 1, 4, 6) + dt.timedelta(days=day))
        assert backups.is_due(path)
        back_up(path, Occasion.DAILY)
        assert not backups.is_due(path)
    days = [f"{each.made:%m-%d}" for each in backups_of(path) if each.occasion is Occasion.DAILY]
    assert days == ["03-04", "03-03", "03-02", "03-01", "02-28", "02-27", "02-26", "02-22", "02-15", "02-08", "02-01"]
    assert len(list(backups.folder_of(path).iterdir())) == len(days) + 2


def test_a_command_backs_up_once_a_day_before_it_changes_anything(path, tmp_path):
    for amount in 2000, 3000:
        (tmp_path / "o.csv").write_text(f"Order,Station,Product,Litres,Date\nA0,A,Diesel,{amount},2027-03-01")
        assert main(["import", str(tmp_path / "o.csv"), "--db", str(path)]) == 0
    (backup,) = backups_of(path)
    assert (litres(backup.path)["A0"], litres(path)["A0"]) == (1000, 3000)


def test_an_old_database_is_backed_up_as_it_was_and_until_then_is_only_read(tmp_path):
    path = Path(shutil.copy(OLD, tmp_path / "office.db"))
    backups.folder_of(path).write_text("in the way")
    store = Store(path)
    tables = store.load()
    with pytest.raises(UserError, match=r"backup \(before an upgrade\) cannot be made"):
        store.commit(tables, with_litres(tables, "B", 5))
    assert path.read_bytes() == OLD.read_bytes()
    backups.folder_of(path).unlink()
    store.commit(tables, with_litres(tables, "B", 5))
    assert litres(path)["B"] == 5
    (backup,) = backups_of(path)
    assert dump(backup.path) == dump(Path(shutil.copy(OLD, tmp_path)))
    restoring.restore(path, backup)
    assert litres(path)["B"] == 4800
    assert dump(backup.path) == dump(tmp_path / OLD.name)


def test_a_restore_can_be_taken_back_and_gives_no_plan_number_twice(path):
    backup, onlooker = back_up(path, Occasion.DAILY), Store(path)
    change(path, 5)
    assert add_plan(Store(path), plan_of_day(Store(path).load())) == 1
    seen = onlooker.version(), onlooker.load()
    restoring.restore(path, backup)
    assert (litres(path)["A0"], Store(path).plans()) == (1000, [])
    assert onlooker.changes_since(*seen).tables.orders[0].litres == 1000
    assert add_plan(Store(path), plan_of_day(Store(path).load())) == 2
    restoring.restore(path, backups_of(path)[0])
    assert litres(path)["A0"] == 5


SPOILERS = {
    "a page": damage,
    "a page that opening has no use for": lambda path: damage(path, "plan_documents"),
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:20_000]),
    "emptied": lambda path: path.write_bytes(b""),
    "its header": lambda path: path.write_bytes(bytes(512) + path.read_bytes()[512:]),
    "a value": lambda path: path.write_bytes(path.read_bytes().replace(b"normal", b"n0rmal")),
    "its mark": lambda path: path.write_bytes(path.read_bytes().replace(b"TNKR", b"TNKx")),
    "its revision": lambda path: execute(path, "UPDATE alembic_version SET version_num = '0#04'"),
    "its schema": lambda path: path.write_bytes(path.read_bytes().replace(b"TABLE orders", b"T\xffBLE orders")),
    "a reference": lambda path: execute(path, "UPDATE orders SET station = 'Z'"),
    "a plan": lambda path: execute(path, "UPDATE plan_documents SET document = substr(document, 1, 500)"),
    "a distance": lambda path: execute(path, f"INSERT INTO distances VALUES (99, 'Z', x'{'7f' * 26}')"),
}


@pytest.mark.parametrize("kind", SPOILERS)
def test_damage_is_noticed_and_the_file_is_kept_aside_as_it_was(path, kind):
    add_plan(Store(path), plan_of_day(Store(path).load()), [Sample(0, math.nan, math.inf, 0, 0)])
    sound = back_up(path, Occasion.DAILY)
    damage(back_up(path, Occasion.DAILY).path)
    SPOILERS[kind](path)
    spoiled = path.read_bytes()
    with pytest.raises(Damaged):
        Contents.of(path)
    assert main(["export", str(path.with_suffix(".xlsx")), "--db", str(path)]) == 2
    assert restoring.latest_sound(path) == sound
    assert restoring.replace_damaged(path, sound).read_bytes() == spoiled
    assert litres(path) == {"A0": 1000, "B0": 1000}


def test_a_damaged_database_is_neither_backed_up_nor_written_to(path):
    store = Store(path)
    tables = store.load()
    damage(path)
    spoiled = path.read_bytes()
    for job in (
        lambda: back_up(path, Occasion.DAILY),
        store.check,
        lambda: store.commit(tables, with_litres(tables, "A0", 5)),
    ):
        with pytest.raises(Damaged):
            job()
    assert (list(backups.folder_of(path).iterdir()), path.read_bytes()) == ([], spoiled)


def test_a_database_that_has_gone_is_not_made_again_empty(path):
    store = Store(path)
    tables = store.load()
    path.unlink()
    with pytest.raises(UserError, match="not there"):
        store.commit(tables, with_litres(tables, "A0", 5))
    assert not path.exists()


def test_a_backup_that_would_not_open_is_not_offered(path):
    sound = back_up(path, Occasion.DAILY)
    SPOILERS["a value"](back_up(path, Occasion.DAILY).path)
    assert restoring.latest_sound(path) == sound


def test_damage_that_is_met_in_reading_stops_all_writing(path):
    store = Store(path)
    tables = store.load()
    SPOILERS["a value"](path)
    for job in store.load, lambda: store.commit(tables, tables, [StoredPlan(None, plan_of_day(tables), ())]):
        with pytest.raises(Damaged):
            job()


def test_a_database_that_a_newer_version_upgrades_meanwhile_is_left_alone(path):
    store = Store(path)
    tables = store.load()
    execute(path, "UPDATE alembic_version SET version_num = '9999'")
    upgraded = dump(path)
    with pytest.raises(UserError, match="Another version"):
        store.commit(tables, with_litres(tables, "A0", 5))
    assert dump(path) == upgraded


@pytest.mark.parametrize("statement", ["UPDATE alembic_version SET version_num = 9999", "UPDATE orders SET date = 1"])
def test_work_can_be_saved_elsewhere_whatever_has_become_of_its_database(path, tmp_path, statement):
    work = Snapshot(path, with_litres(Store(path).load(), "A0", 5), (), ())
    execute(path, statement)
    assert not work.save_as(tmp_path / "mine.db", lambda share: None)
    assert litres(tmp_path / "mine.db") == {"A0": 5, "B0": 1000}


def test_a_backup_can_be_read_but_not_worked_in_since_it_will_be_deleted(path):
    backup = back_up(path, Occasion.DAILY).path
    with pytest.raises(UserError, match="This is a backup"):
        change(backup, 5)
    assert litres(backup)["A0"] == 1000 and not backups.is_due(backup)


def test_no_command_writes_its_output_over_a_database(path):
    stored = path.read_bytes()
    assert main(["plan", "--db", str(shutil.copy(path, path.with_name("other.db"))), "--json", str(path)]) == 2
    assert path.read_bytes() == stored


def test_a_database_that_goes_away_during_a_search_is_not_made_again(path, monkeypatch):
    outcome = Outcome(plan_of_day(Store(path).load()), (), 0, 0.0)
    monkeypatch.setattr("app.commands.planning._solve", lambda *_: path.unlink() or outcome)
    assert main(["plan", "--db", str(path)]) == 2
    assert not path.exists()
