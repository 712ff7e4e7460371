"""Delays, breakdowns, absences and litres left on board."""

import datetime as dt
from dataclasses import replace

import pytest

from domain.editing import events
from domain.editing.plan_refs import PlanRef
from domain.errors import NotAllowed
from domain.lifecycle import recording, releasing, updating
from domain.model import Absence, ShiftId, Station
from domain.rules.evaluator import evaluate
from tests.support.builders import MONDAY, TUESDAY, at, broken, case, hours, judged, order, solved, tanker
from tests.support.random_edits import replanned

ROAD = {"A": 30, "B": 70}
T1 = ShiftId("T1", MONDAY)
TRUCK = tanker(5000, 5000, shift_start=360, shift_end=1080, driver="Driver 1")


def day(*trucks, places=(), **more):
    """Loading at 06:00, A at 06:30 and B at 07:10; loading at 08:20, and A at 08:50."""
    orders = [order("1", "A", 5000), order("2", "B", 5000, window="-08:00"), order("3", "A", 5000, window="-10:00")]
    problem = case(ROAD, [TRUCK, *trucks], orders, places, **more)
    return problem, judged(problem, "1 2 | 3")


def times(plan):
    return [[round(time) for time in (trip.load_start, *(stop.start for stop in trip.stops))] for trip in plan.trips]


def moment(text):
    return dt.datetime.combine(MONDAY, dt.time.fromisoformat(text))


def test_a_delay_moves_all_that_follows_and_marks_the_missed_windows():
    problem, plan = day()
    ref = events.next_work(plan, PlanRef(T1), moment("06:10"))
    late = events.delay(problem, plan, ref, 90)
    assert (ref, times(late)) == (PlanRef(T1, 1, 1), [[360, 480, 520], [590, 620]])
    assert broken(late) == ["arrives 40 min after the window closes", "arrives 20 min after the window closes"]
    assert events.delay(problem, late, ref, -90).violations == ()


def test_a_replan_hands_on_what_the_late_tanker_has_not_loaded(engine):
    problem, plan = day(replace(TRUCK, code="T2", driver=""))
    repaired = replanned(problem, events.delay(problem, plan, PlanRef(T1, 1, 1), 90))
    assert (broken(repaired), repaired.unserved) == (["arrives 40 min after the window closes"], ())
    assert times(repaired)[0] == [360, 480, 520]


def test_a_tanker_that_is_late_to_start_has_not_begun(engine):
    problem, plan = day(replace(TRUCK, code="T2", driver=""))
    late = events.delay(problem, plan, PlanRef(T1, 1), 90)
    assert (times(late)[0], late.trips[0].lock) == ([450, 480, 520], None)
    repaired = replanned(problem, late)
    assert (repaired.violations, repaired.unserved) == ((), ())


def test_a_tanker_may_be_earlier_than_the_tables_allow_and_keeps_its_work(engine):
    problem, plan = day()
    early = events.set_time(problem, plan, PlanRef(T1, 1, 1), at("06:20"))
    assert (times(early), early.violations) == ([[360, 380, 420], [490, 520]], ())
    assert times(replanned(problem, early)) == times(early)
    with pytest.raises(NotAllowed, match="before it is at 06:20"):
        events.set_time(problem, early, PlanRef(T1, 1, 2), at("06:10"))


@pytest.mark.parametrize(("opening", "start", "count"), [("00:00-07:15; 07:50-24:00", 470, 0), ("05:00-07:15", 450, 1)])
def test_a_late_tanker_waits_for_a_station_only_if_it_opens_soon(opening, start, count):
    problem, plan = day(places=[Station("B", hours=hours(opening))])
    late = events.delay(problem, plan, PlanRef(T1, 1, 1), 20)
    assert (times(late)[0][2], broken(late)) == (start, ["unloads while B is closed"] * count)


def broken_down(problem, plan, now, until, stops):
    absence = events.breakdown("T1", moment(now), until and moment(until))
    tables = replace(problem.tables, absences=(absence,))
    problem = updating.problem_of(plan, tables)
    return problem, events.break_down(problem, plan, absence, stops, {})


@pytest.mark.parametrize(("stops", "lost"), [(None, ["3"]), (1, ["2", "3"]), (0, ["1", "2", "3"])])
def test_what_a_broken_tanker_cannot_deliver_is_unserved(stops, lost):
    problem, plan = day()
    assert events.trip_under_way(plan, "T1", moment("06:45")) == (PlanRef(T1, 1), 1)
    problem, after = broken_down(problem, plan, "06:45", None, stops)
    assert ([entry.order.number for entry in after.unserved], after.violations) == (lost, ())
    assert "(T1) is absent" in str(after.unserved[0].reason)
    assert releasing.changed_too_late(after, plan.shifts, moment("07:00")) == []


def test_a_repaired_tanker_works_again_and_one_that_is_not_stays_out_the_next_day(engine):
    problem, after = broken_down(*day(), "06:45", "09:00", 1)
    assert times(replanned(problem, after)) == [[360, 390], [540, 570]]
    problem, after = broken_down(*day(), "06:45", None, 1)
    tomorrow = replace(problem.tables, orders=(order("4", "A", 1000, date=TUESDAY),))
    assert solved(updating.open_problem(tomorrow, (TUESDAY, TUESDAY))).plan.shifts == ()


@pytest.mark.parametrize(
    ("absence", "start", "words"),
    [
        (Absence(MONDAY, "T1", until_time=600), 600, None),
        (Absence(MONDAY, driver="Driver 1", from_time=400, until_time=500), 500, None),
        (Absence(MONDAY, "T1", from_time=900), 360, None),
        (Absence(MONDAY, depot="D", until_time=700), 700, None),
        (Absence(TUESDAY, "T1"), 360, None),
        (Absence(MONDAY, "T1", last_day=MONDAY), 360, "runs while the tanker is out of service until 24:00"),
        (Absence(MONDAY, driver="Driver 1", from_time=400), 360, "runs while Driver 1 is off from 06:40"),
        (Absence(MONDAY, depot="D"), 360, "loads while D is shut until further notice"),
    ],
)
def test_a_shift_keeps_clear_of_an_absence_or_is_marked(engine, absence, start, words):
    problem = case(ROAD, [replace(TRUCK, min_trips=1)], [order("1", "A", 5000)], absences=[absence])
    plan = judged(problem, "1")
    assert (plan.shifts[0].start, broken(plan)) == (start, [words] * bool(words))
    assert times(solved(problem).plan) == ([] if words else times(plan))
    assert absence.depot or absence.first_day == TUESDAY or evaluate(problem, []).violations == ()


def test_what_is_left_on_board_goes_to_a_later_stop():
    orders = [order("1", "A", 8000), order("2", "B", 3000, max_litres=6000), order("3", "B", 1000, "Petrol")]
    problem = case(ROAD, [tanker(7000, 1000, 6000, 1000)], orders)
    plan, ref = judged(problem, "1 2+3"), PlanRef(T1, 1, 1, ("1", "Diesel"))
    (taker,) = events.takers(plan, ref)
    assert (taker.order.number, taker.room, events.left_on_board(plan, ref, 2000)) == ("2", 3000, {1: 1000, 2: 1000})
    offered = events.offer(problem, plan, ref, 2000, taker.ref)
    assert [(line.litres, line.offered) for line in recording.stop_lines(offered)] == [
        (8000, 0),
        (5000, 2000),
        (1000, 0),
    ]
    assert (offered.violations, times(offered)) == ((), times(plan))


def test_litres_left_in_an_unbaffled_compartment():
    problem = case(ROAD, [tanker(10000, unbaffled=True)], [order("1", "A", 9000)])
    plan, ref = judged(problem, "1"), PlanRef(T1, 1, 1, ("1", "Diesel"))
    assert [events.surging_after(plan, ref, litres) for litres in (2000, 3000, 9000)] == [[], [1], []]
