import shutil
from dataclasses import replace

import pytest

from app.services.storage.opening import Snapshot
from domain.errors import UserError
from domain.model import Station, Tables
from persistence.database.copying import copy_database
from persistence.database.errors import Offline
from persistence.database.store import Store, StoredPlan
from persistence.files import no_tick
from tests.support.builders import order
from tests.support.databases import FIXTURES, LAST_RELEASED, add_plan
from tests.support.offices import dump, litres, office, plan_of_day, with_litres
from tests.support.postgresql import Relay, sql


def rows(path):
    return sorted(line for line in dump(path) if line.startswith("INSERT") and 'INTO "writes"' not in line)


@pytest.mark.parametrize("revision", [LAST_RELEASED, max(FIXTURES.glob("0*.db")).stem])
def test_every_row_goes_to_a_server_and_comes_back_and_the_source_is_unchanged(postgresql, server, tmp_path, revision):
    source, back = tmp_path / "office.db", tmp_path / "back.db"
    shutil.copy(FIXTURES / f"{revision}.db", source)
    watcher = Store(server)
    version, nothing = watcher.version(), watcher.load()
    copy_database(source, server)
    assert watcher.changes_since(version, nothing).tables.orders
    copy_database(postgresql.new_role(server), back)
    assert source.read_bytes() == (FIXTURES / f"{revision}.db").read_bytes()
    original, copy = Store(source), Store(server)
    assert copy.plans() == original.plans()
    assert all(copy.load_plan(each.number) == original.load_plan(each.number) for each in copy.plans())
    ours, theirs = original.load_all(), copy.load_all()
    assert replace(theirs, distances=list(theirs.distances)) == replace(ours, distances=list(ours.distances))
    assert theirs.progress.stamps == ours.progress.stamps
    assert rows(back) == rows(source)


def test_work_goes_on_in_a_copy_and_no_plan_number_is_given_twice(postgresql, tmp_path):
    store, target = office(tmp_path / "office.db", worked=1), postgresql.new_database()
    tables = store.load()
    plan = plan_of_day(tables)
    store.commit(tables, tables, removed=[store.load_plan(add_plan(store, plan))])
    copy_database(store.location, target)
    copy_database(target, tmp_path / "back.db")
    for copy in Store(target), Store(tmp_path / "back.db"):
        assert add_plan(copy, plan) == 3
        copy.commit(tables, replace(tables, orders=(*tables.orders, order("N", "A", 1))))
        assert [each.number for each in copy.load().orders] == ["A0", "B0", "N"]


def test_a_copy_never_goes_over_existing_data(location, tmp_path):
    source = office(tmp_path / "source.db").location
    Store(location).save(Tables(stations=(Station("Z"),)))
    before = dump(location)
    for original in source, location:
        with pytest.raises(UserError, match="never replaces"):
            copy_database(original, location)
    assert dump(location) == before


def test_a_copy_that_fails_leaves_nothing(postgresql, tmp_path):
    store, target = office(tmp_path / "office.db", worked=1), postgresql.new_database()
    with Relay(target) as relay, pytest.raises(Offline):
        relay.before(b'COPY "orders"', relay.cut)
        copy_database(store.location, relay.address)
    store.save(Tables(stations=(Station("Z", "a\0b"),)))
    with pytest.raises(UserError, match=r"“a\?b” has a hidden character"):
        copy_database(store.location, target)
    with pytest.raises(UserError, match="is empty"):
        copy_database(target, tmp_path / "back.db")
    assert sql(target, "SELECT * FROM pg_tables WHERE schemaname = 'public'") == []
    assert not (tmp_path / "back.db").exists()


def test_a_backup_is_of_one_moment_and_is_whole_or_absent(server, tmp_path):
    store = office(server)
    tables = store.load()
    copy_database(server, tmp_path / "a.db", lambda share: share > 0.1 and store.save(with_litres(tables, "A0", 5)))
    assert (litres(tmp_path / "a.db")["A0"], litres(server)["A0"]) == (1000, 5)
    with Relay(server) as relay, pytest.raises(Offline):
        copy_database(relay.address, tmp_path / "b.db", lambda share: share > 0.5 and relay.cut())
    assert [file.name for file in tmp_path.iterdir()] == ["a.db"]


def test_unsaved_work_is_saved_to_a_server_and_from_it_even_while_it_is_away(server, tmp_path):
    tables = office(tmp_path / "office.db", days=2, worked=1).load()
    drafts = [StoredPlan(None, plan_of_day(tables, 1), ())]
    assert Snapshot(tmp_path / "office.db", with_litres(tables, "A1", 5), drafts, ()).save_as(server, no_tick)
    assert (litres(server)["A1"], len(Store(server).plans())) == (5, 2)
    with Relay(server) as relay:
        work = Snapshot(relay.address, with_litres(tables, "A1", 7), (), ())
        assert work.save_as(tmp_path / "whole.db", no_tick) and len(Store(tmp_path / "whole.db").plans()) == 2
        relay.cut()
        assert not work.save_as(tmp_path / "open.db", no_tick)
    assert litres(tmp_path / "whole.db") == litres(tmp_path / "open.db") == litres(server) | {"A1": 7}
