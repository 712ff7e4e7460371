"""Our changes, made on tables that someone else has changed."""

import datetime as dt
import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.services.tables.dependants import remove_rows
from app.services.tables.row_edits import put_rows
from domain.lifecycle import carrying, releasing
from domain.model import Distance, Distances, Problem, State, Tank
from domain.rules.evaluator import evaluate
from persistence.merging.rebasing import rebased
from persistence.tables.columns import ORDERS, STATIONS, TANKERS
from tests.support.builders import MONDAY, TUESDAY, order, route
from tests.support.offices import delivered, office_tables, plan_of_day, with_litres

BASE = office_tables(2)


def edited(table, at, tables=BASE, **cells):
    return put_rows(tables, table, [(getattr(tables, table.field)[at], cells)])[0]


def removed(table, at):
    return remove_rows(BASE, table, np.array([at])).tables


def with_order(*orders):
    return replace(BASE, orders=(*BASE.orders, *orders))


def told(clashes):
    return [(str(clash.what), [tuple(map(str, column)) for column in clash.columns]) for clash in clashes]


def test_changes_to_different_rows_are_joined_and_the_rest_stays_the_same_objects():
    ours, theirs = with_litres(BASE, "A0", 1), edited(STATIONS, 0, with_litres(BASE, "B0", 2), name="Hill")
    joined, clashes = rebased(BASE, ours, theirs)
    assert ([each.litres for each in joined.orders], clashes) == ([1, 2, 1000, 1000], [])
    assert joined.stations is theirs.stations and joined.orders[2] is BASE.orders[2]
    assert joined.distances is theirs.distances and joined.progress is theirs.progress


def test_on_a_clash_theirs_stands_unless_we_insist_and_our_other_changes_are_made():
    ours, theirs = with_litres(with_litres(BASE, "B1", 7), "A0", 1), edited(ORDERS, 0, litres=2, notes="Gate")
    joined, clashes = rebased(BASE, ours, theirs)
    assert [each.litres for each in joined.orders] == [2, 1000, 1000, 7]
    assert told(clashes) == [("order A0 Diesel", [("Litres", "1", "2"), ("Notes", "", "Gate")])]
    joined, clashes = rebased(BASE, ours, theirs, is_mine=True)
    assert (joined.orders, clashes) == (ours.orders, [])


def test_undoing_a_deletion_puts_the_row_back_in_its_place_and_keeps_their_work():
    done = removed(ORDERS, 1)
    undone, clashes = rebased(done, BASE, with_litres(done, "A1", 5))
    assert (undone.orders, clashes) == (with_litres(BASE, "A1", 5).orders, [])


def test_a_deleted_row_is_told_from_a_changed_one():
    ((_, columns),) = told(rebased(BASE, removed(ORDERS, 0), with_litres(BASE, "A0", 2))[1])
    assert {("Row", "deleted", ""), ("Litres", "", "2")} <= set(columns)


@pytest.mark.parametrize("is_mine", [False, True])
@pytest.mark.parametrize("ours", [removed(STATIONS, 0), edited(STATIONS, 0, code="Z")])
def test_a_station_that_their_order_names_stays_with_its_orders_and_distances(ours, is_mine):
    theirs = with_order(order("N", "A", 5))
    joined, (clash,) = rebased(BASE, ours, theirs, is_mine)
    assert joined == theirs and "order N Diesel names it" in str(clash.reason)
    joined, (clash,) = rebased(BASE, theirs, ours, is_mine)
    assert joined == ours and "no station A" in str(clash.reason)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (edited(ORDERS, 0, number="Z"), with_litres(BASE, "A0", 2)),
        (edited(TANKERS, 0, code="Z"), edited(TANKERS, 0, driver="Driver 1")),
        (edited(STATIONS, 0, code="Z"), with_litres(BASE, "A0", 2)),
    ],
)
def test_a_renaming_that_clashes_leaves_no_second_row(ours, theirs):
    joined, clashes = rebased(BASE, ours, theirs)
    assert joined == theirs and clashes


def two_days():
    problem = Problem(BASE)
    return evaluate(problem, [route(problem, "A0 B0"), route(problem, "A1 B1", date=TUESDAY)])


@pytest.mark.parametrize(
    "other",
    [
        carrying.carry(BASE, {BASE.orders[2]: 1000}, TUESDAY + dt.timedelta(days=1), as_urgent=False),
        releasing.release(BASE, plan_of_day(BASE, 1), 2),
        edited(ORDERS, 2, date="2027-03-05"),
        removed(ORDERS, 2),
    ],
)
def test_a_release_and_another_fate_of_its_order_are_never_half_joined(other):
    released = releasing.release(BASE, two_days(), 1)
    for ours, theirs in (released, other), (other, released):
        joined, clashes = rebased(BASE, ours, theirs)
        assert joined == theirs and clashes


def test_undoing_a_release_does_not_take_it_from_under_their_delivery():
    released = releasing.release(BASE, plan_of_day(BASE), 1)
    theirs = delivered(released, plan_of_day(BASE), BASE.orders[:1])
    joined, clashes = rebased(released, BASE, theirs)
    assert [joined.progress.state(each) for each in BASE.orders[:2]] == [State.DELIVERED, State.PLANNED]
    assert ("Delivered", "", "1,000 l on Mon 2027-03-01") in told(clashes)[0][1]


def test_two_tanks_that_cannot_be_told_apart_are_not_both_added():
    ours, theirs = (replace(BASE, tanks=(Tank("A", "Diesel", 9000, name),)) for name in ("", "1"))
    joined, (clash,) = rebased(BASE, ours, theirs)
    assert joined.tanks == theirs.tanks and not clash.can_overwrite


def test_a_number_that_both_have_given_gets_its_date_only_if_the_orders_are_plainly_two():
    ours = with_order(order("7", "A", 1), order("7", "A", 2, "Petrol"))
    joined, clashes = rebased(BASE, ours, with_order(order("7", "B", 3, date=TUESDAY)))
    assert ([(o.number, o.litres) for o in joined.orders[4:]], clashes) == (
        [("7", 3), ("7/270301", 1), ("7/270301", 2)],
        [],
    )
    for perhaps_the_same in order("7", "A", 3, date=TUESDAY), order("7", "B", 3, date=MONDAY):
        assert told(rebased(BASE, ours, with_order(perhaps_the_same))[1])[0][0] == "order 7 Diesel"


def test_notes_are_joined_entry_by_entry_and_never_clash():
    def noting(sheets, words):
        return replace(BASE, remembered={"sheets": json.dumps(sheets), "seen": words})

    base = noting({"T1": 1, "T2": 1}, "a")
    joined, clashes = rebased(base, noting({"T1": 2}, "a b"), noting({"T1": 3, "T2": 1, "T3": 1}, "c"))
    assert (joined.remembered, clashes) == (noting({"T1": 2, "T3": 1}, "c b").remembered, [])


PAIRS = st.dictionaries(st.tuples(*[st.sampled_from("ABD")] * 2), st.sampled_from([(1, None), (1, 5), (2, 5)]))


@given(PAIRS, PAIRS, PAIRS, st.booleans())
def test_distances_are_joined_pair_by_pair(base, ours, theirs, is_mine):
    given = (Distances.of(Distance(*pair, *figures) for pair, figures in each.items()) for each in (base, ours, theirs))
    joined, clashes = rebased(*(replace(BASE, distances=each) for each in given), is_mine)
    changed = {pair for pair in base | ours if base.get(pair) != ours.get(pair)}
    clashing = {pair for pair in changed if theirs.get(pair) not in (base.get(pair), ours.get(pair)) and not is_mine}
    expected = theirs | {pair: ours.get(pair) for pair in changed - clashing}
    assert {(d.origin, d.target): (d.km, d.minutes) for d in joined.distances} == {
        k: v for k, v in expected.items() if v
    }
    assert sum(len(clash.columns) for clash in clashes) == len(clashing)
