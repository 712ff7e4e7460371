"""Crews, Supply and orders with a Last date, in a database that is shared or is read in part."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from app.services.tables.dependants import remove_rows
from app.services.tables.row_edits import put_rows
from domain.lifecycle import releasing
from domain.lifecycle.date_window import completed, window_around
from domain.lifecycle.updating import open_problem
from domain.model import Crew, Delivered, Depot, State, Supply
from domain.rules.evaluator import evaluate
from persistence.database.errors import Conflict
from persistence.database.store import Store, StoredPlan
from persistence.tables.columns import CREWS, DEPOTS, ORDERS, PRODUCTS, SUPPLY, TANKERS
from tests.support.builders import MONDAY, case, days, order, route, tanker
from tests.support.offices import insist


def day(n):
    return MONDAY + dt.timedelta(days=n)


def stored(location, *orders, **lists):
    store = Store(location)
    tables = case({"A": 5, "B": 9, "E": 3, "F": 4}, [tanker(1000, 1000)], orders, [Depot("E"), Depot("F")]).tables
    store.save(replace(tables, **lists))
    return store


def read(store, n):
    return store.load(window_around((day(n), day(n))))


def due(store, n):
    return [each.label for each in open_problem(read(store, n), (day(n), day(n))).orders]


def release(store, before, n, text):
    problem = open_problem(before, (day(n), day(n)))
    plan = StoredPlan(n + 1, evaluate(problem, [route(problem, text, date=day(n))]), (), was_released=True)
    store.commit(before, releasing.release(before, plan.plan, plan.number), [plan])


def test_an_order_that_waits_is_read_on_each_of_its_days(location):
    store = stored(location, order("1", "A", 900, last_date=day(90)), order("2", "B", 900))
    assert [len(read(store, n).orders) for n in (-30, 0, 45, 90, 120)] == [0, 2, 1, 1, 0]
    assert [len(due(store, n)) for n in (45, 90, 91)] == [1, 1, 0]


@pytest.mark.parametrize("delivered", [0, 30, 90])
def test_once_released_it_is_due_on_no_other_day(location, delivered):
    store = stored(location, order("1", "A", 900, last_date=day(90)))
    release(store, read(store, delivered), delivered, "1")
    assert [n for n in (0, 30, 60, 90) if due(store, n)] == [delivered]


def test_the_orders_that_it_is_tied_to_are_read_with_it(location):
    store = stored(
        location,
        order("1", "A", 900, last_date=day(60), together=True),
        order("1", "A", 900, "Petrol", together=True),
        order("2", "B", 900, last_date=day(60), one_of="G"),
        order("3", "B", 800, one_of="G"),
    )
    release(store, read(store, 0), 0, "3")
    assert due(store, 50) == []


def test_its_delivery_is_kept_and_cleared_far_from_its_date(location):
    store = stored(location, order("1", "A", 900, last_date=day(90)))
    release(store, read(store, 60), 60, "1")
    before = read(store, 60)
    store.commit(before, replace(before, deliveries=(Delivered("1", "Diesel", 900, day(60), day(0)),)))
    marked = read(store, 60)
    assert marked.progress.state(marked.orders[0]) is State.DELIVERED
    assert completed(marked, store.load_history()).progress == store.load().progress
    cleared = completed(replace(marked, deliveries=()), store.load_history())
    assert list(map(cleared.progress.state, cleared.orders)) == [State.PLANNED]


def test_two_dispatchers_cannot_release_it_on_days_far_apart(location):
    store = stored(location, order("1", "A", 900, last_date=day(90)))
    mine = read(store, 80)
    release(store, read(store, 30), 30, "1")
    with pytest.raises(Conflict, match="order 1 Diesel"):
        release(store, mine, 80, "1")


def edit(table, at, **cells):
    return lambda t: put_rows(t, table, [(None if at is None else getattr(t, table.field)[at], cells)])[0]


def delete(table, at):
    return lambda tables: remove_rows(tables, table, np.array([at])).tables


@pytest.fixture
def shared(location):
    lines = order("1", "A", 900), order("1", "A", 900, "Petrol", together=True)
    return stored(location, *lines, crews=(Crew("T1", "Day", days("Mon-Fri")),), supply=(Supply("E", "Diesel"),))


def both(store, theirs, mine, commit=Store.commit):
    before = store.load()
    Store(store.location).commit(before, theirs(before))
    commit(store, before, mine(before))
    return store.load()


@pytest.mark.parametrize(
    ("theirs", "mine"),
    [
        (edit(SUPPLY, 0, price=1.3), edit(SUPPLY, 0, price=1.4)),
        (edit(CREWS, 0, days="Mon-Sat"), edit(CREWS, 0, days="Mon-Thu")),
        (edit(CREWS, 0, days="Mon-Sat"), edit(CREWS, None, tanker="T1", driver="Day", days="Sat")),
        (delete(TANKERS, 0), edit(CREWS, None, tanker="T1", driver="Night")),
        (delete(DEPOTS, 2), edit(TANKERS, 0, loads_at="F")),
        (edit(TANKERS, 0, carries="Super"), edit(PRODUCTS, 2, name="Super 98")),
        (edit(ORDERS, 1, station="B"), edit(ORDERS, 0, together=True)),
    ],
)
def test_changes_that_contradict_each_other_conflict(shared, theirs, mine):
    expected = theirs(shared.load())
    with pytest.raises(Conflict):
        both(shared, theirs, mine)
    now = shared.load()
    assert (now.crews, now.supply, now.tankers) == (expected.crews, expected.supply, expected.tankers)


def test_changes_to_different_drivers_are_both_kept(shared):
    now = both(shared, edit(CREWS, None, tanker="T1", driver="Night"), edit(CREWS, 0, days="Sat"))
    assert set(now.crews) == {Crew("T1", "Night"), Crew("T1", "Day", days("Sat"))}


def test_overwriting_leaves_only_my_rows_of_a_driver(shared):
    now = both(shared, edit(CREWS, 0, days="Mon-Sat"), edit(CREWS, 0, days="Tue"), insist)
    assert now.crews == (Crew("T1", "Day", days("Tue")),)
