"""No two releases may deliver an order twice or use a tanker twice, whoever makes them and however they insist."""

import datetime as dt
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

import pytest

from domain.lifecycle import carrying, releasing
from domain.model import Problem, ShiftId
from domain.rules.evaluator import evaluate
from persistence.database.errors import Conflict
from persistence.database.store import Store, rebased
from tests.support.builders import MONDAY, TUESDAY, case, order, route, tanker
from tests.support.databases import add_plan
from tests.support.offices import delivered, insist

WEDNESDAY = TUESDAY + dt.timedelta(days=1)
ORDERS = (
    order("any", "A", 1000, last_date=WEDNESDAY, split=True),
    order("night", "B", 1000, window="23:00-23:30"),  # back at 04:00
    order("early", "A", 1000, date=TUESDAY),
    order("either", "A", 1000, one_of="G"),
    order("or", "A", 1000, date=WEDNESDAY, one_of="G"),
)


class Desk:
    """Has read the database once, at the start."""

    def __init__(self, location, name):
        self.store = Store(location)
        self.store.user, self.tables = name, self.store.load()

    def plan(self, *shifts):
        problem = Problem(self.tables, (shifts[0][1], shifts[-1][1]))
        return evaluate(problem, [route(problem, text, *rest, date=day) for text, day, *rest in shifts])

    def release(self, plan, commit=Store.commit):
        self.wanted = releasing.release(self.tables, plan, add_plan(self.store, plan))
        commit(self.store, self.tables, self.wanted)

    def catch_up(self):
        self.tables = self.store.load()


@pytest.fixture
def desks(location):
    Store(location).save(case({"A": 30, "B": 300}, [tanker(1000), tanker(1000, code="T2")], ORDERS).tables)
    return Desk(location, "early"), Desk(location, "late")


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ([("any", MONDAY)], [("any", WEDNESDAY)], "delivered twice"),
        ([("any", MONDAY), ("early", TUESDAY)], [("any", TUESDAY)], "delivered twice"),
        ([("any=600", MONDAY)], [("any=600", TUESDAY)], "delivered twice"),
        ([("either", MONDAY)], [("or", WEDNESDAY)], "delivered twice"),
        ([("night", MONDAY)], [("early", TUESDAY)], "T1 loads at .* not back"),
        ([("early", TUESDAY), ("or", WEDNESDAY)], [("night", MONDAY)], "T1 loads at .* not back"),
    ],
)
def test_the_second_release_is_refused_also_when_it_insists_or_has_seen_the_first(desks, first, second, words):
    one, other = desks
    one.release(one.plan(*first))
    plan, stored = other.plan(*second), one.store.load()
    with pytest.raises(Conflict):
        other.release(plan)
    with pytest.raises(Conflict, match=words) as raised:
        other.release(plan, insist)
    clashes = raised.value.clashes
    assert [(clash.who, clash.can_overwrite) for clash in clashes] == [("early", False)]
    assert rebased(other.tables, other.wanted, stored, is_mine=True, refused=clashes)[0].progress == stored.progress
    other.catch_up()
    assert releasing.obstacles(plan, other.tables, (), lambda number: other.store.load_plan(number).plan)
    with pytest.raises(Conflict, match=words):
        other.release(plan)
    assert one.store.load().progress == stored.progress


@pytest.mark.parametrize(
    ("first", "second", "commit"),
    [
        (("night", MONDAY), ("early", TUESDAY, 1), Store.commit),
        (("any=600", MONDAY), ("any=400", TUESDAY), insist),
        (("any", MONDAY), ("any", MONDAY, 1), insist),
    ],
)
def test_releases_that_fit_together_are_stored(desks, first, second, commit):
    one, other = desks
    one.release(one.plan(first))
    other.release(other.plan(second), commit)
    assert one.store.load().progress.releases[second[1]].plan == 2


def test_a_delay_may_be_released_although_it_runs_into_the_next_day_which_can_then_be_revised(desks):
    one, other = desks
    one.release(tuesday := one.plan(("early", TUESDAY)))
    plan = other.plan(("night", MONDAY))
    other.release(replace(plan, locks=replace(plan.locks, delayed={ShiftId("T1", MONDAY): 1000.0})))
    one.catch_up()
    one.release(tuesday)
    assert one.store.load().progress.released_plans == {2, 3}


def test_insisting_does_not_release_what_has_gone_out_nor_carry_what_is_released(desks):
    one, other = desks
    one.release(plan := one.plan(("any", MONDAY)))
    carried = carrying.carry(other.tables, {ORDERS[0]: 1000}, TUESDAY, as_urgent=False)
    with pytest.raises(Conflict, match="delivered twice"):
        insist(other.store, other.tables, carried)
    one.store.commit(one.wanted, delivered(one.wanted, plan))
    for shifts in [("either", MONDAY), ("any", TUESDAY)], [("any", MONDAY, 1)]:
        with pytest.raises(Conflict, match=r"delivered twice|already gone out"):
            other.release(other.plan(*shifts), insist)


def test_of_several_who_release_one_order_at_the_same_moment_one_succeeds(desks, location):
    def release(desk, day):
        with suppress(Conflict):
            desk.release(desk.plan(("any", day)), insist)

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(release, (*desks, Desk(location, "third")), (MONDAY, TUESDAY, WEDNESDAY)))
    assert len(desks[0].store.load().progress.releases) == 1
    assert [entry.number for entry in desks[0].store.plans()] == [3, 2, 1]


def test_an_order_is_not_both_released_and_moved_to_another_day(desks):
    one, other = desks
    read, plan = one.tables, one.plan(("early", TUESDAY))
    moved = replace(read, orders=tuple(replace(o, date=WEDNESDAY) if o.number == "early" else o for o in read.orders))
    one.release(plan)
    with pytest.raises(Conflict, match="moved or deleted"):
        insist(other.store, read, moved)
    one.store.commit(one.wanted, moved)
    for words in "moved or deleted", "moved to Wed":
        with pytest.raises(Conflict, match=words):
            other.release(plan, insist)
        other.catch_up()
    assert releasing.obstacles(plan, other.tables, ())
