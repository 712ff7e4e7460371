"""Deliveries, absences, dropped litres and odometers: by date window, and between two programs."""

import datetime as dt
from dataclasses import replace

import pytest

from domain.lifecycle.date_window import completed
from domain.lifecycle.recording import with_odometers
from domain.model import Absence, Carried, Progress, ShiftId, Tables
from persistence.database.errors import Conflict
from persistence.database.store import Store
from tests.support.builders import MONDAY
from tests.support.offices import office

LATER = MONDAY + dt.timedelta(days=3)


def with_litres(litres, at=0):
    def change(tables):
        rows = tables.deliveries
        return replace(tables, deliveries=(*rows[:at], replace(rows[at], litres=litres), *rows[at + 1 :]))

    return change


def with_dropped(litres, at=0):
    return lambda t: replace(t, progress=replace(t.progress, dropped={t.deliveries[at].line: litres}))


def with_km(km, day=MONDAY):
    return lambda tables: with_odometers(tables, {ShiftId("T1", day): km})


def with_absence(until):
    return lambda tables: replace(tables, absences=(Absence(MONDAY, "T1", until_time=until),))


def test_only_the_days_of_the_span_are_read_and_the_rest_completes_them(location):
    store = office(location, days=4, worked=4)
    before = store.load()
    store.commit(before, with_km(80, LATER)(with_km(70)(with_dropped(5, -1)(before))))
    part, whole = store.load((MONDAY, MONDAY)), store.load()
    assert [row.number for row in part.deliveries] == ["A0", "B0"]
    assert (part.progress.dropped, [*part.progress.odometers.values()]) == ({}, [70])
    assert [bool(release.stops) for release in part.progress.releases.values()] == [True, False, False, False]
    after = completed(part, store.load_history())
    assert (after.deliveries, after.progress) == (whole.deliveries, whole.progress)


def test_equal_rows_are_both_kept_and_a_changed_row_keeps_its_place(location):
    store = office(location, days=2, worked=2)
    before = store.load()
    after = with_litres(7, 1)(replace(before, deliveries=(*before.deliveries, replace(before.deliveries[0]))))
    store.commit(before, after)
    assert store.load().deliveries == after.deliveries


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        (with_litres(1), with_litres(2), "the state of order A0"),
        (with_litres(1), with_dropped(2), "the state of order A0"),
        (with_km(1), with_km(2), "the km of T1"),
        (with_absence(60), with_absence(90), "the absence of T1"),
    ],
)
def test_another_change_to_the_same_record_is_refused_and_the_same_change_is_not(location, first, second, words):
    store = office(location, worked=1)
    read = store.load()
    store.commit(read, first(read))
    store.commit(read, first(read))
    assert (len(store.load().deliveries), len(store.load().absences)) == (2, len(first(read).absences))
    with pytest.raises(Conflict, match=words):
        store.commit(read, second(read))


def test_two_programs_may_record_different_orders(location):
    store = office(location, worked=1)
    read = store.load()
    for at in 0, 1:
        store.commit(read, with_litres(at, at)(read))
    assert [row.litres for row in store.load().deliveries] == [0, 1]


def test_an_order_is_known_as_a_replacement_when_only_its_new_day_is_read(location):
    store, day = Store(location), MONDAY + dt.timedelta(days=20)
    store.save(Tables(progress=Progress(carried={("A", "Diesel", MONDAY): Carried("A/2", day, 500)})))
    assert store.load((day, day)).progress.replacements == {("A/2", "Diesel", day)}
