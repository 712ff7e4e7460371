"""Two programs that have read the same database."""

from dataclasses import replace

import pytest

from domain import releasing
from domain.distances import Distance, Distances
from domain.progress import State
from persistence.database.store import Overwrite, Store, StoredPlan
from persistence.database.troubles import Conflict
from tests.support.builders import order
from tests.support.offices import dump, litres, office, plan_of_day, with_litres
from tests.support.random_cases import random_case


@pytest.fixture
def path(tmp_path):
    return office(tmp_path / "office.db", days=2, worked=1).path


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
    return lambda tables: releasing.mark(tables, tables.orders[:1], state)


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
    first()
    assert (one.is_changed_elsewhere(), other.is_changed_elsewhere()) == (False, True)
    second()
    assert one.is_changed_elsewhere() and other.is_changed_elsewhere()
    assert litres(path) == {"A0": 1000, "B0": 1000, "A1": 1, "B1": 2}


def test_one_day_cannot_get_two_released_plans(path):
    store = Store(path)
    tables = store.load()
    plan = plan_of_day(tables, 1)
    first, second = (store.add_plan(plan, (), "default") for _ in range(2))
    store.commit(tables, releasing.release(tables, plan, first))
    with pytest.raises(Conflict, match="the release for 2027-03-02"):
        store.commit(tables, releasing.release(tables, plan, second))


def test_a_plan_is_overwritten_only_when_asked_and_never_once_released(path):
    store = Store(path)
    tables = store.load()
    (read,) = store.commit(tables, tables, [StoredPlan(None, plan_of_day(tables, 1), ())])
    store.commit(tables, tables, [replace(read, method="theirs")])
    for plans, removed in ([read], []), ([], [read]):
        with pytest.raises(Conflict, match="plan 2"):
            store.commit(tables, tables, plans, removed)
    (mine,) = store.commit(tables, tables, [replace(read, method="mine")], overwrite=Overwrite.UNRELEASED)
    assert (store.load_plan(2).method, mine.version) == ("mine", 3)
    store.commit(tables, tables, [replace(mine, was_released=True)])
    with pytest.raises(Conflict, match="released"):
        store.commit(tables, tables, [mine], overwrite=Overwrite.UNRELEASED)


def test_one_program_alone_never_conflicts_with_itself(tmp_path):
    store = Store(tmp_path / "office.db")
    before = store.load()
    for seed in range(15):
        after = random_case(seed, orders=12, tankers=4).tables
        store.commit(before, after)
        before = after
    assert set(store.load().orders) == set(after.orders)
    assert not store.is_changed_elsewhere()
