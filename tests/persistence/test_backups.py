import datetime as dt
import shutil
from pathlib import Path

import pytest

from app.cli import main
from app.jobs.opening import Contents
from persistence.database import backups, restoring
from persistence.database.backups import Occasion, back_up, backups_of
from persistence.database.store import Store
from persistence.database.troubles import Damaged
from persistence.faults import Refusal
from tests.support.offices import damage, dump, litres, office, plan_of_day, with_litres

OLD = Path(__file__).with_name("fixtures") / "0001.db"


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
    with pytest.raises(Refusal, match=r"backup \(before an upgrade\) cannot be made"):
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
    assert Store(path).add_plan(plan_of_day(Store(path).load()), (), "default") == 1
    restoring.restore(path, backup)
    assert (litres(path)["A0"], Store(path).plans()) == (1000, [])
    assert onlooker.is_changed_elsewhere()
    assert Store(path).add_plan(plan_of_day(Store(path).load()), (), "default") == 2
    restoring.restore(path, backups_of(path)[0])
    assert litres(path)["A0"] == 5


SPOILERS = {
    "a page": damage,
    "a page that opening has no use for": lambda path: damage(path, "plan_documents"),
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:20_000]),
    "emptied": lambda path: path.write_bytes(b""),
    "its header": lambda path: path.write_bytes(bytes(512) + path.read_bytes()[512:]),
    "a value": lambda path: path.write_bytes(path.read_bytes().replace(b"normal", b"n0rmal")),
}


@pytest.mark.parametrize("kind", SPOILERS)
def test_damage_is_noticed_and_the_file_is_kept_aside_as_it_was(path, kind):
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
    with pytest.raises(Refusal, match="not there"):
        store.commit(tables, with_litres(tables, "A0", 5))
    assert not path.exists()
