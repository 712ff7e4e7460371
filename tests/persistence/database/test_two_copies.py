"""Two programs that have read the same database."""

import datetime as dt
import threading
from dataclasses import replace

import pytest

from app.services.storage.opening import Snapshot
from app.services.tables import row_edits
from domain.lifecycle import carrying, releasing
from domain.model import Age, Distance, Distances, State
from persistence.database import backups, restoring, sqlite
from persistence.database.connection import open_database
from persistence.database.errors import Conflict
from persistence.database.store import Store, StoredPlan
from persistence.tables.columns import STATIONS
from tests.support import offices
from tests.support.builders import MONDAY, order
from tests.support.databases import add_plan
from tests.support.offices import dump, litres, office, plan_of_day, with_litres
from tests.support.random_cases import random_case


@pytest.fixture
def path(location):
    return office(location, days=2, worked=1).location


on_a_file = pytest.mark.parametrize("location", ["sqlite"], indirect=True)


def fuel_price(price):
    return lambda tables: replace(tables, settings=replace(tables.settings, fuel_price=price))


def amount(litres, number="A1"):
    return lambda tables: with_litres(tables, number, litres)


def new_order(litres, station="A"):
    return lambda tables: replace(tables, orders=(*tables.orders, order("N", station, litres)))


def without(code):
    def change(tables):
        stations = tuple(station for station in tables.stations if station.code != code)
        return replace(tables, stations=stations, orders=tuple(o for o in tables.orders if o.station != code))

    return change


def km(length):
    return lambda t: replace(t, distances=t.distances.updated_by(Distances.of([Distance("A", "B", length)])))


def compartments(*sizes):
    return lambda tables: replace(tables, tankers=(replace(tables.tankers[0], compartments=sizes),))


def marked(state):
    return lambda tables: offices.delivered(
        tables, plan_of_day(tables), tables.orders[:1], 0 if state is State.FAILED else None
    )


def change(store, how, **options):
    tables = store.load()
    return lambda: store.commit(tables, how(tables), **options)


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        (amount(1), amount(2), "order A1 Diesel"),
        (new_order(1), new_order(2), "order N Diesel"),
        (amount(1), without("A"), "order A1 Diesel"),
        (without("A"), amount(1), "order A1 Diesel"),
        (without("B"), new_order(1, "B"), "refer to"),
        (new_order(1, "B"), without("B"), "refer to"),
        (fuel_price(1), fuel_price(2), "the setting Fuel price"),
        (km(1), km(2), "the distances"),
        (compartments(1, 2), compartments(3), "tanker T1"),
        (marked(State.FAILED), marked(None), "the state of order A0"),
    ],
)
def test_the_second_change_to_the_same_thing_is_refused_whole(path, first, second, words):
    one, other = change(Store(path), first), change(Store(path), lambda tables: fuel_price(2)(second(tables)))
    one()
    stored = dump(path)
    with pytest.raises(Conflict, match=words):
        other()
    assert dump(path) == stored


def test_changes_to_different_things_are_both_kept_and_each_program_is_told(path):
    one, other = Store(path), Store(path)
    first, second = (
        change(one, lambda t: fuel_price(2)(amount(1)(t))),
        change(other, lambda t: fuel_price(2)(amount(2, "B1")(t))),
    )
    read = one.version(), one.load()
    first()
    assert [len(store.changes_since(*read).writes) for store in (one, other)] == [0, 1]
    second()
    assert [len(store.changes_since(*read).writes) for store in (one, other)] == [1, 1]
    assert litres(path) == {"A0": 1000, "B0": 1000, "A1": 1, "B1": 2}


def test_one_day_cannot_get_two_released_plans(path):
    store = Store(path)
    tables = store.load()
    plan = plan_of_day(tables, 1)
    first, second = (add_plan(store, plan) for _ in range(2))
    store.commit(tables, releasing.release(tables, plan, first))
    with pytest.raises(Conflict, match="the release for 2027-03-02"):
        store.commit(tables, releasing.release(tables, plan, second))


def test_a_plan_is_overwritten_only_by_one_who_has_seen_it_and_a_released_one_is_not_offered(path):
    store = Store(path)
    tables = store.load()
    (read,) = store.commit(tables, tables, [StoredPlan(None, plan_of_day(tables, 1), ())])
    store.commit(tables, tables, [replace(read, method="theirs")])
    for plans, removed in ([read], []), ([], [read]):
        with pytest.raises(Conflict, match="plan 2"):
            store.commit(tables, tables, plans, removed)
    (mine,) = store.commit(tables, tables, [replace(read, method="mine", version=2)])
    assert (store.load_plan(2).method, mine.version) == ("mine", 3)
    store.commit(tables, tables, [replace(mine, was_released=True)])
    with pytest.raises(Conflict, match="released") as raised:
        store.commit(tables, tables, [mine])
    assert not raised.value.clashes[0].can_overwrite


def test_a_conflict_names_every_plan_and_row(path):
    store = Store(path)
    tables = store.load()
    read = store.commit(tables, tables, [StoredPlan(None, plan_of_day(tables, 1), ())] * 2)
    store.commit(tables, amount(1)(tables), read)
    with pytest.raises(Conflict, match="plan 2, plan 3, order A1 Diesel"):
        store.commit(tables, amount(2)(tables), read[:1], read[1:])


def test_one_program_alone_never_conflicts_with_itself(location):
    store = Store(location)
    before = store.load()
    for seed in range(15):
        after = random_case(seed, orders=12, tankers=4).tables
        store.commit(before, after)
        before = after
    assert set(store.load().orders) == set(after.orders)


def carried(tables):
    return carrying.carry(tables, {tables.orders[2]: 1000}, MONDAY + dt.timedelta(days=5), as_urgent=False)


def released(tables):
    return releasing.release(tables, plan_of_day(tables, 1), 2)


def withdrawn(tables):
    return releasing.withdraw(tables, 2)


def delivered(tables):
    return offices.delivered(tables, plan_of_day(tables, 1), tables.orders[2:3])


@pytest.mark.parametrize(
    ("first", "second"), [(carried, released), (released, carried), (delivered, withdrawn), (withdrawn, delivered)]
)
def test_two_programs_cannot_send_one_order_different_ways(path, first, second):
    store = Store(path)
    add_plan(store, plan_of_day(store.load(), 1))
    if delivered in (first, second):
        change(store, released)()
    one, other = change(store, first), change(store, second)
    one()
    with pytest.raises(Conflict, match="the state of order A1"):
        other()


def test_one_can_mark_today_while_another_releases_tomorrow(path):
    store = Store(path)
    add_plan(store, plan_of_day(store.load(), 1))
    for commit in change(store, marked(State.FAILED)), change(store, released):
        commit()
    tables = store.load()
    assert [tables.progress.state(each) for each in tables.orders[::2]] == [State.FAILED, State.PLANNED]


def test_distances_clash_over_their_age_but_not_when_both_want_the_same(path):
    store = Store(path)
    for commit in change(store, km(1)), change(store, km(1)):
        commit()
    old = Distances.of([Distance("A", "B", 1, age=Age.OUT_OF_DATE)])
    one, other = change(store, lambda t: replace(t, distances=t.distances.updated_by(old))), change(store, km(2))
    one()
    with pytest.raises(Conflict, match="the distances"):
        other()


@on_a_file
def test_a_change_made_while_a_backup_is_being_restored_is_not_lost(path, monkeypatch):
    backup, back_up = backups.back_up(path, backups.Occasion.DAILY), backups.back_up
    monkeypatch.setattr(backups, "back_up", lambda *given: (back_up(*given), change(Store(path), amount(7))()))
    with pytest.raises(Conflict):
        restoring.restore(path, backup)
    assert litres(path)["A1"] == 7


@on_a_file
def test_a_plan_that_was_restored_and_changed_is_not_taken_for_the_one_that_we_hold(path):
    store = Store(path)
    tables = store.load()
    read = store.commit(tables, tables, [StoredPlan(None, plan_of_day(tables, 1), ())])
    backup = backups.back_up(path, backups.Occasion.DAILY)
    held = store.commit(tables, tables, read)
    restoring.restore(path, backup)
    store.commit(tables, tables, [replace(store.load_plan(2), was_released=True)])
    with pytest.raises(Conflict, match="plan 2"):
        store.commit(tables, tables, held)


@on_a_file
def test_looking_for_others_changes_does_not_hold_up_a_large_write(path, monkeypatch):
    database, answers, is_looking = open_database(path), [], threading.Event()
    store = Store(path)
    looker = threading.Thread(target=lambda: answers.append(store.version()))
    with database.session() as session:
        # More than SQLite's cache holds, so that readers are locked out before the commit.
        session.connection().exec_driver_sql("INSERT INTO remembered VALUES ('large', hex(zeroblob(3000000)))")
        monkeypatch.setattr("persistence.database.connection.connect", lambda p: is_looking.set() or sqlite.connect(p))
        looker.start()
        is_looking.wait()
    looker.join()
    assert answers == [store.version()]


def recoded(tables):
    return row_edits.put_rows(tables, STATIONS, [(tables.stations[0], {"code": "Z"})])[0]


def test_an_order_is_carried_as_it_is_stored_and_not_as_its_plan_remembers_it(path):
    store = Store(path)
    for how in marked(State.FAILED), recoded, amount(400, "A0"):
        change(store, how)()
    plan = store.load_plan(1).plan
    change(store, lambda t: carrying.carry(t, carrying.to_carry(plan, t), MONDAY + dt.timedelta(days=5), False))()
    new = store.load().orders[-1]
    assert (new.number, new.station, new.litres) == ("A0 (2)", "Z", 400)


def test_some_days_work_can_be_set_aside_after_another_has_recoded_a_station(path, tmp_path):
    store, tuesday = Store(path), MONDAY + dt.timedelta(days=1)
    work = Snapshot(path, with_litres(store.load((tuesday, tuesday)), "A1", 5), (), ())
    change(store, recoded)()
    assert work.save_as(tmp_path / "mine.db", lambda share: None)
    mine = Store(tmp_path / "mine.db").load()
    assert [(o.number, o.station, o.litres) for o in mine.orders[::2]] == [("A0", "Z", 1000), ("A1", "A", 5)]
    assert mine.progress == store.load().progress
