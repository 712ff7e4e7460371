"""The timeline's rows for crews, and its lanes for the depots' bays."""

import datetime as dt
from dataclasses import replace

import pytest
from PySide6.QtCore import QLocale, QPoint, Qt

from app.window.board.timeline.bay_lanes import BayLanes, LaneKind
from app.window.board.timeline.view import Timeline
from app.window.board.timeline.windows import window_of
from domain.editing.locking import lock_all
from domain.editing.plan_refs import PlanRef, Target
from domain.messages import clock
from domain.model import Depot, Locks
from domain.rules.evaluator import evaluate
from tests.app.board import operation
from tests.app.board.operation import DAY, NIGHT, T2, T3, WEDNESDAY
from tests.app.board.test_timeline import along, picture
from tests.support.builders import MONDAY, TUESDAY, at, case, hours, order, route, tanker
from tests.support.tooltips import tip

PROBLEM = operation.problem()
PLAN = evaluate(PROBLEM, operation.routes(PROBLEM))
KEY = Qt.Key


@pytest.fixture
def timeline(qtbot):
    QLocale.setDefault(QLocale("en_GB"))
    widget = Timeline()
    qtbot.addWidget(widget)
    widget.resize(1000, 340)
    widget.show()
    widget.show_plan(PLAN)
    widget.emitted = []
    widget.picked.connect(widget.emitted.append)
    widget.picked.connect(widget.select)  # as the board does
    return widget


def lanes(plan):
    (found,) = BayLanes(plan).lanes.values()
    return [(lane.kind, [(t.ref and t.ref.shift_id.label, clock(t.start)) for t in lane.turns]) for lane in found]


def test_a_lane_for_each_bay_and_one_for_the_queue():
    assert lanes(PLAN) == [
        (LaneKind.BAY, [("T2", "06:00"), ("T1 (Day 1)", "07:30"), ("T2", "08:30"), ("T1 (Night 1)", "23:00")]),
        (LaneKind.QUEUE, [("T2", "08:10")]),
    ]


def test_a_shift_that_starts_later_or_waits_for_something_else_does_not_queue():
    fleet = [tanker(5000, code=f"T{n}", shift_start=at("06:00")) for n in (1, 2, 3)]
    orders = [order("1", "A", 10, window="06:00-07:00"), order("2", "A", 10), order("3", "A", 10)]
    depot = Depot("D", loading_minutes=30, bays=2, hours=hours("06:00-07:00; 12:00-20:00"))
    problem = case({"A": 20}, fleet, [*orders, order("4", "A", 10)], [depot])
    plan = evaluate(problem, [route(problem, "1 | 4"), route(problem, "2", 1), route(problem, "3", 2)])
    assert lanes(plan) == [
        (LaneKind.BAY, [("T2", "06:00"), ("T3", "06:30"), ("T1", "12:00")]),
        (LaneKind.BAY, [("T1", "06:10")]),
    ]
    assert BayLanes(plan).late_starts == {"D": {PlanRef(T3, 1)}}


def test_another_days_slot_shows_and_a_clash_with_it_is_marked(timeline):
    slots = tuple(("D", dt.datetime.combine(MONDAY, time)) for time in (dt.time(12), dt.time(22, 30)))
    plan = evaluate(PROBLEM.with_locks(Locks(bays_taken=slots)), [shift.route for shift in lock_all(PLAN).shifts])
    assert lanes(plan)[0][1][3:] == [(None, "12:00"), (None, "22:30")]
    assert lanes(plan)[1] == (LaneKind.OVERBOOKED, [("T1 (Night 1)", "23:00")])
    timeline.show_plan(plan)
    point, bay = timeline.bay_point_of(PlanRef(NIGHT, 1)), timeline.bay_point_of(PlanRef(T2, 1))
    assert "Overbooked" in tip(timeline, point) and "every bay at D Dock is taken" in tip(timeline, point)
    assert "1 with no bay" in tip(timeline, QPoint(5, bay.y()))
    taken = QPoint(point.x() - 8, bay.y())
    assert "another day's released plan" in tip(timeline, taken) and timeline.ref_at(taken) is None


def test_a_loading_after_midnight_is_in_the_next_days_lane_too(timeline):
    fleet = [tanker(5000, shift_start=at("05:00"), shift_end=at("05:00"))]
    problem = case({"A": 20}, fleet, [order("1", "A", 10, last_date=TUESDAY)], [Depot("D", loading_minutes=60, bays=1)])
    late = route(problem, "1")
    plan = evaluate(problem, [late.with_trips([late.trips[0]._replace(depot="D", slot=27 * 60)])])
    timeline.show_plan(replace(plan, fleet=(*plan.fleet, tanker(5000, code="T2", shift_end=at("12:00")))))
    view = timeline.viewport()
    points = (QPoint(x, y) for y in range(0, view.height(), 8) for x in range(0, view.width(), 8))
    said = {tip(timeline, p).splitlines()[0] for p in points if timeline.ref_at(p) and not timeline.target_at(p, True)}
    assert said == {"Bay 1: loading 03:00 (+1 day) – 04:00 (+1 day)", "Bay 1: loading 03:00 – 04:00"}


def test_tooltips_tell_of_the_empty_drives_and_the_wait_for_a_bay(timeline):
    def said(shift_id):
        return [text for text in along(timeline, shift_id, lambda point: tip(timeline, point).split("\n")[0]) if text]

    assert {"Driving empty to D Dock, 07:10 – 07:30 (20 min)", "Driving back to Y Yard, 11:00 – 11:40 (40 min)"} <= set(
        said(DAY)
    )
    assert "Driving empty to F Farm, 09:30 – 09:40 (10 min)" in said(DAY)
    assert "Waiting for a bay at D Dock, 08:10 – 08:30 (20 min)" in said(T2)
    about = tip(timeline, timeline.bay_point_of(PlanRef(NIGHT, 1)))
    assert about.splitlines()[:2] == ["Bay 1: loading 23:00 – 24:00", "T1 · Night 1"]


def test_a_bay_picks_its_trip_and_takes_no_drop(qtbot, timeline):
    before, point = picture(timeline), timeline.bay_point_of(PlanRef(T2, 2))
    qtbot.mouseClick(timeline.viewport(), Qt.MouseButton.LeftButton, pos=point)
    assert timeline.emitted == [PlanRef(T2, 2)] and timeline.target_at(point, True) is None
    assert picture(timeline) != before
    assert timeline.target_at(timeline.point_of(PlanRef(NIGHT)), True) == Target(NIGHT, 2)


def test_arrow_keys_walk_the_crews_and_then_the_lanes(qtbot, timeline):
    for key in *[KEY.Key_Down] * 5, KEY.Key_Right, KEY.Key_Down, KEY.Key_Down, KEY.Key_Up, KEY.Key_Right, KEY.Key_Up:
        qtbot.keyClick(timeline, key)
    in_lanes = [PlanRef(T2, 1), PlanRef(DAY, 1), PlanRef(T2, 2), PlanRef(T2, 2), PlanRef(NIGHT, 1)]
    assert timeline.emitted == [*map(PlanRef, (DAY, NIGHT, T2, T3)), *in_lanes, PlanRef(T3)]


def test_the_link_leads_to_the_bays_and_the_view_stays_there(qtbot, timeline):
    idle = tuple(tanker(5000, code=f"X{n}") for n in range(40))
    plan, ref = replace(PLAN, fleet=PLAN.fleet + idle), PlanRef(T2, 2)
    timeline.show_plan(plan)
    timeline.select(PlanRef(DAY, 1))
    assert timeline.ref_at(timeline.bay_point_of(ref)) is None
    qtbot.mouseClick(timeline.legend.jump, Qt.MouseButton.LeftButton)
    point = timeline.bay_point_of(ref)
    qtbot.mouseClick(timeline.viewport(), Qt.MouseButton.LeftButton, pos=point)
    timeline.show_plan(replace(plan))
    timeline.select(ref)
    assert timeline.ref_at(point) == ref and timeline.legend.jump.text() == "Shifts"
    qtbot.keyClick(timeline, KEY.Key_B)
    assert timeline.ref_at(timeline.point_of(ref)) == ref and timeline.legend.jump.text() == "Bays"


def test_an_order_with_a_last_date_has_its_window_on_each_of_its_days():
    windows = [window_of(PLAN, PlanRef(order=("6", "Diesel"))), window_of(PLAN, PlanRef(T2, 2, 1))]
    for day in MONDAY, TUESDAY, WEDNESDAY:
        assert windows[0].span(day) == (at("10:00"), at("14:00")) and windows[1].span(day)
    thursday = WEDNESDAY + dt.timedelta(days=1)
    assert windows[0].span(thursday)[1] < 0 and windows[1].span(thursday) is None
