import re
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from domain.errors import UserError
from domain.model import Distance, Distances, Sample, Station, Tables
from persistence.database import migrations, models
from persistence.database.connection import open_database
from persistence.database.errors import Damaged
from persistence.database.store import Store, StoredPlan
from persistence.tables.columns import LISTS
from tests.support import postgresql
from tests.support.builders import case, judged, order, tanker
from tests.support.databases import add_plan
from tests.support.offices import office, plan_of_day, with_litres
from tests.support.random_cases import random_case


@pytest.fixture
def path(tmp_path):
    return tmp_path / "zażółć #1%" / "office.db"


def contents(tables):
    return tables.settings, [getattr(tables, table.field) for table in LISTS], set(tables.distances)


def sql(path, statement):
    if not isinstance(path, Path):
        return postgresql.sql(path, statement)
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


@pytest.mark.parametrize("seed", range(10))
def test_tables_come_back_as_saved_and_saving_twice_changes_nothing(location, seed):
    tables = random_case(seed, orders=20, tankers=5).tables
    Store(location).save(tables)
    Store(location).save(tables)
    assert contents(Store(location).load()) == contents(tables)


def test_a_row_replaces_its_namesake_and_leaves_the_rest(location):
    store = Store(location)
    store.save(case({"A": 5, "B": 9}, [tanker(1, 2, 3), tanker(7, code="T2")], []).tables)
    store.save(Tables(tankers=(tanker(4, 5),), distances=Distances.of([Distance("A", "B", 77)])))
    tables = store.load()
    assert [truck.compartments for truck in tables.tankers] == [(4, 5), (7,)]
    assert sorted(distance.km for distance in tables.distances) == [5, 9, 77]


def test_a_save_that_fails_halfway_stores_nothing(location):
    with pytest.raises(UserError):
        Store(location).save(case({"A": 5}, [tanker(1000)], [order("1", "nowhere", 10)]).tables)
    assert Store(location).load().is_empty


def test_a_plan_reopens_whole_after_its_orders_and_tankers_are_gone(location):
    orders = (
        order("1", "A", 4000, window="-01:00", notes="Ring"),
        order("2", "B", 9000, "Petrol"),
        order("3", "B", 1),
    )
    problem = case({"A": 200, "B": 9}, [tanker(5000, break_after_hours=4.5, break_minutes=45)], orders)
    plan, samples, store = judged(problem, "1 3"), (Sample(0.1, 5.0, 6.0, 1, 0),), Store(location)
    assert plan.violations and plan.unserved and plan.shifts[0].breaks
    store.save(problem.tables)
    number = add_plan(store, plan, samples)
    tables = store.load()
    store.commit(tables, replace(tables, orders=(), tankers=()))
    assert contents(store.load()) == contents(replace(problem.tables, orders=(), tankers=()))
    stored = Store(location).load_plan(number)
    assert (stored.plan, stored.samples) == (plan, samples)
    assert [(entry.number, entry.km, entry.unserved) for entry in store.plans()] == [(number, plan.totals.km, 1)]


def test_the_migrations_build_todays_schema(location):
    with open_database(location).session() as session:
        assert compare_metadata(MigrationContext.configure(session.connection()), models.Base.metadata) == []


def test_each_migration_is_named_after_its_revision():
    scripts = ScriptDirectory(migrations.FOLDER).walk_revisions()
    assert [script.revision for script in scripts] == migrations.REVISIONS[::-1]


@pytest.mark.parametrize("kind", ["newer", "foreign", "text"])
def test_a_file_that_is_not_for_this_version_is_refused_unchanged(path, kind):
    path.parent.mkdir()
    if kind == "newer":
        Store(path)
        sql(path, "UPDATE alembic_version SET version_num = '9999'")
    elif kind == "foreign":
        sql(path, "CREATE TABLE customers (name)")
    else:
        path.write_text("Dear all, " * 50)
    before = path.read_bytes()
    with pytest.raises(UserError, match="newer TankRoute" if kind == "newer" else "not a TankRoute database"):
        Store(path)
    assert path.read_bytes() == before


def read_everything(store):
    return store.load(), store.load_history(), store.calendar(), store.plans(), store.load_plan(1)


@pytest.mark.parametrize("error", [KeyError, IndexError, TypeError, ValueError])
@pytest.mark.parametrize(
    "ours",
    [
        "domain.model.orders.Order.__init__",
        "domain.model.plan.Trip.__init__",
        "domain.model.progress.Release.__init__",
        "persistence.database.store.PlanEntry.__init__",
        "persistence.tables.cells.Choice.restore",
    ],
)
def test_an_error_of_ours_is_not_taken_for_damage(location, monkeypatch, ours, error):
    def fail(*_, **__):
        raise error("ours")

    store = office(location, worked=1)
    with monkeypatch.context() as patch, pytest.raises(error, match="ours"):
        patch.setattr(ours, fail)
        read_everything(store)
    tables = store.load()
    store.commit(tables, with_litres(tables, "A0", 5))
    assert store.load().orders[0].litres == 5


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE orders SET date = 1",
        "UPDATE orders SET priority = 'n0rmal'",
        "UPDATE stations SET hours = 'Mxn'",
        "UPDATE stations SET allowed = x'41'",
        "UPDATE compartments SET litres = 'x'",
        "DELETE FROM compartments",
        "INSERT OR REPLACE INTO settings VALUES ('fuel_price', '1,x')",
        "UPDATE deliveries SET order_date = 'then'",
        "UPDATE released_orders SET date = '2027-13-01'",
        "UPDATE distances SET pairs = x'00'",
        "UPDATE distances SET pairs = 'text'",
        "UPDATE plans SET made = 'then'",
        "UPDATE plans SET objective = 'c0st'",
        "UPDATE plan_documents SET document = replace(document, 'shifts', 'sh1fts')",
        "DELETE FROM plan_documents",
    ],
)
def test_a_value_that_we_cannot_have_written_is_damage(path, statement):
    store = office(path, worked=1)
    sql(path, statement)
    with pytest.raises(Damaged):
        read_everything(store)


def test_a_deleted_plan_comes_back_with_its_number_and_a_later_version(location):
    store = office(location)
    tables = store.load()
    plans = store.commit(tables, tables, [StoredPlan(None, plan_of_day(tables), ())])
    store.commit(tables, tables, removed=plans)
    assert sql(location, "SELECT * FROM plan_documents") == store.plans() == []
    assert store.commit(tables, tables, plans) == [store.load_plan(1)] == [replace(plans[0], version=2)]


def test_only_one_module_speaks_sqlites_own_language():
    sources = Path(models.__file__).parent.glob("*.py")
    own = re.compile(r"sqlite3|sqlite_|PRAGMA|exec_driver_sql|sqlalchemy\.dialects")
    assert [source.name for source in sources if own.search(source.read_text("utf-8"))] == ["sqlite.py"]


def test_odd_characters_are_stored_or_clearly_refused(tmp_path):
    store, stations = Store(tmp_path / "odd.db"), (Station("A\uffff", "a\ufffe\0\x1fb"),)
    store.save(Tables(stations=stations))
    with pytest.raises(UserError, match=r"“a\?b” has a broken character"):
        store.save(Tables(stations=(Station("B", "a\ud83db"),)))
    assert store.load().stations == stations
