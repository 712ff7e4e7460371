"""The server, the network or a client fails, at the worst moments."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from sqlalchemy import func, select

from installer.bootstrap import ROOT
from persistence.database.connection import open_database
from persistence.database.errors import Offline
from persistence.database.models import OrderRow
from persistence.database.store import Store, StoredPlan
from tests.support.offices import dump, litres, office, plan_of_day, with_litres
from tests.support.postgresql import COMMIT, Relay, sql, url

FOR_EVER = 600
CLIENT = """
import sys
from persistence.database.location import location_of
from persistence.database.store import Store, StoredPlan
from tests.support.offices import plan_of_day, with_litres
store = Store(location_of(sys.argv[1]))
tables = store.load()
store.commit(tables, with_litres(tables, "A0", 5), [StoredPlan(None, plan_of_day(tables), ())])
"""


@pytest.fixture
def relay(server):
    office(server)
    with Relay(server) as relay:
        yield relay


def saving(store):
    """A new plan and an edit. Each call is a try of the same commit."""
    tables = store.load()
    plans = [StoredPlan(None, plan_of_day(tables), ())]
    return lambda: store.commit(tables, with_litres(tables, "A0", 5), plans, token="the only one")


@pytest.mark.parametrize("fault", ["server", "network"])
@pytest.mark.parametrize("moment", ["in the middle", "before the commit", "before its answer"])
def test_a_write_that_is_cut_short_is_stored_once_when_it_is_tried_again(postgresql, server, relay, fault, moment):
    store, before = Store(relay.address), dump(server)
    save = saving(store)

    def fail():
        if fault == "server":
            postgresql.kill()
        relay.cut()

    trap = relay.before_answer_to if moment == "before its answer" else relay.before
    trap(b"INSERT INTO writes" if moment == "in the middle" else COMMIT, fail)
    for _ in range(2):
        with pytest.raises(Offline):
            save()
    postgresql.start()
    relay.mend()
    assert (dump(server) != before) == (moment == "before its answer")
    (stored,) = save()
    assert [entry.number for entry in store.plans()] == [stored.number]
    assert (store.load_plan(stored.number), litres(server)["A0"]) == (stored, 5)


def test_a_client_that_is_killed_in_a_write_leaves_nothing_and_holds_nobody_up(server, relay):
    before = dump(server)
    relay.before_answer_to(b"INSERT INTO writes", lambda: (client.kill(), client.wait()))
    client = subprocess.Popen([sys.executable, "-c", CLIENT, url(relay.address)], cwd=ROOT)
    assert client.wait() and relay.has_acted
    assert dump(server) == before
    saving(Store(server))()
    assert litres(server)["A0"] == 5


def test_a_set_up_that_is_cut_short_leaves_the_database_empty(postgresql):
    address = postgresql.new_database()
    with Relay(address) as relay, pytest.raises(Offline):
        relay.before(b"CREATE TABLE deliveries", relay.cut)
        Store(relay.address)
    assert sql(address, "SELECT * FROM pg_tables WHERE schemaname = 'public'") == []
    assert Store(address).load().is_empty


def test_connections_that_were_lost_while_idle_are_replaced_unnoticed(server, relay):
    save = saving(Store(relay.address))
    relay.drop()
    save()
    assert litres(server)["A0"] == 5


def test_a_network_that_falls_silent_is_given_up_and_the_server_frees_the_lock(server, relay, monkeypatch):
    from persistence.database.server import database, driver

    monkeypatch.setattr(database, "_WRITE", database._WRITE.replace(f"{database.ABANDONED_SECONDS}s", "1s"))
    store = Store(relay.address)
    save = saving(store)
    with monkeypatch.context() as patch, pytest.raises(Offline):
        patch.setattr(driver, "WORK_SECONDS", 0.5)
        relay.before(COMMIT, relay.silence)
        save()
    monkeypatch.setattr(database, "_WRITE", database._WRITE.replace("1s", "20s"))
    saving(Store(server))()  # the server still has the first one's connection
    relay.mend()
    save()
    assert len(store.plans()) == 1


def test_closing_ends_whatever_waits_for_a_silent_server(relay, monkeypatch):
    monkeypatch.setattr("persistence.database.server.driver.WORK_SECONDS", FOR_EVER)
    store, is_silent = Store(relay.address), threading.Event()
    store.wait_for_change(0)
    relay.before(COMMIT, lambda: (relay.silence(), is_silent.set()))
    with ThreadPoolExecutor() as pool:
        listening, writing = pool.submit(store.wait_for_change, FOR_EVER), pool.submit(saving(store))
        is_silent.wait()
        store.close()
    assert listening.result() is None and isinstance(writing.exception(), Offline)


def test_a_writer_that_is_kept_waiting_may_try_again(server, relay, monkeypatch):
    from persistence.database.server import driver

    monkeypatch.setattr(driver, "_SETTINGS", f"{driver._SETTINGS}; SET lock_timeout = 50")
    save = saving(Store(server))
    with open_database(server).session(), pytest.raises(Offline, match="holding up"):
        save()
    save()
    assert litres(server)["A0"] == 5


def test_a_listener_is_woken_by_a_write_and_by_coming_back(server, relay):
    store = Store(relay.address)
    store.wait_for_change(FOR_EVER)  # it has only begun to listen, so anything may have happened
    seen = store.version()
    saving(Store(server))()
    store.wait_for_change(FOR_EVER)
    assert seen != (seen := store.version())
    relay.cut()
    store.wait_for_change(0.05)
    Store(server).commit(tables := Store(server).load(), with_litres(tables, "B0", 7))
    relay.mend()
    store.wait_for_change(FOR_EVER)
    assert seen != store.version()


def test_a_reader_sees_one_moment_and_holds_no_writer_up(server):
    store, count = office(server), select(func.count(OrderRow.id))
    with open_database(server).session(writing=False) as session:
        store.commit(tables := store.load(), replace(tables, orders=()))
        assert (session.scalar(count), litres(server)) == (2, {})


def test_an_edit_takes_few_round_trips(relay):
    store = Store(relay.address)
    tables, before = store.load(), relay.round_trips
    store.commit(tables, with_litres(tables, "A0", 5))
    assert relay.round_trips - before <= 8
