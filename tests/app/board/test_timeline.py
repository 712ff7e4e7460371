import datetime as dt
from dataclasses import replace

import pytest
from PySide6.QtCore import QLocale, QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

from app.window.board.timeline.view import Timeline
from app.window.widgets import apply_theme, colours
from app.window.widgets.icons import Icon, icon
from domain.editing.plan_refs import PlanRef, Target
from domain.model import Depot, Lock, Locks, ShiftId, Station
from domain.rules.evaluator import evaluate
from tests.support.builders import MONDAY, TUESDAY, at, case, days, hours, judged, order, route, tanker
from tests.support.tooltips import tip

T1, T2 = ShiftId("T1", MONDAY), ShiftId("T2", MONDAY)
LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
CTRL = Qt.KeyboardModifier.ControlModifier


def day_case(tankers=2):
    return case(
        {"A": 40, "B": 90, "C": 30},
        [
            tanker(5000, 5000, code=f"T{n}", shift_start=at("06:00"), shift_end=at("18:00"))
            for n in range(1, tankers + 1)
        ],
        [
            order("1", "A", 4000, window="06:00-07:30"),
            order("2", "B", 4000, window="10:00-12:00"),
            order("3", "C", 4000),
            order("4", "C", 4000, window="15:00-17:00"),
        ],
        [
            Depot("D", loading_minutes=30),
            Station("A", "<b>x</b>", stop_minutes=30),
            Station("B", stop_minutes=30, hours=hours("08:00-16:00")),
            Station("C", stop_minutes=30),
        ],
    )


@pytest.fixture
def plan():
    return judged(day_case(), "1 2 | 3")


@pytest.fixture
def timeline(qtbot, plan):
    QLocale.setDefault(QLocale("en_GB"))
    widget = Timeline()
    qtbot.addWidget(widget)
    widget.resize(800, 230)
    widget.show()
    widget.show_plan(plan)
    widget.emitted = []
    widget.picked.connect(widget.emitted.append)
    return widget


def picture(timeline):
    return timeline.viewport().grab().toImage()


def along(timeline, shift_id, read):
    """What is met along a row from left to right, each once."""
    y, met = timeline.point_of(PlanRef(shift_id)).y(), []
    for x in range(timeline.viewport().width()):
        if (found := read(QPoint(x, y))) not in met[-1:]:
            met.append(found)
    return met


def turn_wheel(timeline, point, notches):
    point, turn = QPointF(point), QPoint(0, 120 * notches)
    event = QWheelEvent(
        point, point, QPoint(), turn, Qt.MouseButton.NoButton, CTRL, Qt.ScrollPhase.NoScrollPhase, False
    )
    QApplication.sendEvent(timeline.viewport(), event)
    QApplication.processEvents()


@pytest.mark.parametrize("button", [LEFT, RIGHT])
def test_a_press_picks_the_shift_trip_or_stop(qtbot, timeline, button):
    refs = [PlanRef(T1), PlanRef(T1, 1), PlanRef(T1, 1, 2), PlanRef(T1, 2, 1), PlanRef(T2)]
    for ref in refs:
        qtbot.mouseClick(timeline.viewport(), button, pos=timeline.point_of(ref))
    qtbot.mouseClick(timeline.viewport(), button, pos=QPoint(400, 3))
    qtbot.mouseClick(timeline.viewport(), button, pos=QPoint(400, timeline.viewport().height() - 3))
    assert timeline.emitted == refs


def test_a_drag_and_a_selection_from_outside_pick_nothing(qtbot, timeline):
    timeline.select(PlanRef(T1, 2))
    qtbot.mousePress(timeline.viewport(), LEFT, pos=timeline.point_of(PlanRef(T1, 1, 1)))
    qtbot.mouseMove(timeline.viewport(), timeline.point_of(PlanRef(T2)))
    qtbot.mouseRelease(timeline.viewport(), LEFT, pos=timeline.point_of(PlanRef(T2)))
    assert timeline.emitted == [PlanRef(T1, 1, 1)]


def test_the_menu_is_asked_for_at_the_pointer(qtbot, timeline):
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, QPoint(5, 40), QPoint(105, 140))
    with qtbot.waitSignal(timeline.menu_wanted) as signal:
        QApplication.sendEvent(timeline.viewport(), event)
    assert signal.args == [QPoint(105, 140)]


def test_arrow_keys_walk_the_plan_and_stop_at_its_ends(qtbot, timeline):
    key = Qt.Key
    for each in key.Key_Down, *[key.Key_Right] * 6, key.Key_Left, key.Key_Down, key.Key_Down, key.Key_Up:
        qtbot.keyClick(timeline, each)
    qtbot.keyClick(timeline, key.Key_Down, CTRL)
    trips = [PlanRef(T1, 1), PlanRef(T1, 1, 1), PlanRef(T1, 1, 2), PlanRef(T1, 2), PlanRef(T1, 2, 1)]
    assert timeline.emitted == [PlanRef(T1), *trips, PlanRef(T1, 2), PlanRef(T2), PlanRef(T1)]


@pytest.mark.parametrize("is_brief", [False, True])
def test_every_place_in_a_shift_can_be_dropped_on(timeline, is_brief):
    if is_brief:  # no minutes at the depot or the stations, and no distance between the first two stops
        orders = [order("1", "A", 10), order("2", "B", 10), order("3", "C", 10)]
        timeline.show_plan(judged(case({"A": 40, "B": 40, "C": 30}, [tanker(50, 50)], orders), "1 2 | 3"))
    places = [(3,), (1,), (1, 1), (1, 2), (1, 3), (2,), (2, 1), (2, 2), (3,)]
    assert along(timeline, T1, lambda point: timeline.target_at(point, False)) == [Target(T1, *p) for p in places]
    assert along(timeline, T1, lambda point: timeline.target_at(point, True)) == [Target(T1, n) for n in (3, 1, 2, 3)]
    for ref in PlanRef(T1, 1), PlanRef(T1, 1, 1), PlanRef(T1, 1, 2), PlanRef(T1, 2), PlanRef(T1, 2, 1):
        assert timeline.ref_at(timeline.point_of(ref)) == ref
        assert timeline.target_at(timeline.point_of(ref), False) == Target(T1, ref.trip, ref.stop or 1)


def test_an_idle_shift_takes_a_first_trip(timeline):
    assert along(timeline, T2, lambda point: timeline.target_at(point, False)) == [Target(T2, 1)]
    assert timeline.target_at(QPoint(-5, timeline.point_of(PlanRef(T2)).y()), False) is None


def test_each_target_has_its_own_mark_which_can_be_cleared(timeline):
    seen = [picture(timeline)]
    for target in Target(T1, 1), Target(T1, 1, 1), Target(T1, 1, 3), Target(T1, 2), Target(T1, 3), Target(T2):
        timeline.show_target(target)
        assert picture(timeline) not in seen
        seen.append(picture(timeline))
    timeline.show_target(None)
    assert picture(timeline) == seen[0]


def test_rows_follow_the_days_and_the_fleet(qtbot, timeline):
    fleet = [tanker(5000), tanker(5000, code="T2", days=days("Tue"))]
    problem = case({"A": 10}, fleet, [order("1", "A", 10), order("2", "A", 10, date=TUESDAY)])
    usual = [T1, ShiftId("T1", TUESDAY), ShiftId("T2", TUESDAY)]
    for who, shift_ids in (0, usual), (1, [T1, T2, *usual[1:]]), (0, usual):  # T2 is called in on its day off
        timeline.show_plan(evaluate(problem, [route(problem, "1", who)]))
        timeline.select(None)
        timeline.emitted.clear()
        for _ in range(6):
            qtbot.keyClick(timeline, Qt.Key.Key_Down)
        assert [ref.shift_id for ref in timeline.emitted] == shift_ids


def test_zoom_keeps_the_time_under_the_pointer(qtbot, timeline):
    stop, other = PlanRef(T1, 1, 2), PlanRef(T1, 1, 1)
    point, fitted = timeline.point_of(stop), timeline.point_of(other)
    turn_wheel(timeline, point, 3)
    assert abs(timeline.point_of(stop).x() - point.x()) <= 5
    assert timeline.point_of(other).x() < fitted.x() - 100
    for _ in range(3):
        qtbot.mouseClick(timeline.legend.zoom_out, LEFT)
    assert timeline.point_of(other) == fitted
    assert not timeline.legend.zoom_out.isEnabled()


def test_a_selection_is_scrolled_to_and_an_edit_leaves_the_view_alone(timeline):
    problem, ref = day_case(tankers=60), PlanRef(ShiftId("T50", MONDAY), 2, 1)
    timeline.show_plan(evaluate(problem, [route(problem, "1 2 | 3", 49)]))
    turn_wheel(timeline, QPoint(200, 50), 5)
    assert timeline.ref_at(timeline.point_of(ref)) is None
    timeline.select(ref)
    point = timeline.point_of(ref)
    assert timeline.ref_at(point) == ref
    timeline.show_plan(evaluate(problem, [route(problem, "1 2 | 3", 49), route(problem, "4", 3)]))
    assert timeline.point_of(ref) == point


def test_an_unserved_orders_window_crosses_every_row(timeline):
    before = picture(timeline)
    timeline.select(PlanRef(order=("4", "Diesel")))
    after, tinted = picture(timeline), []
    for shift_id in T1, T2:
        y = timeline.point_of(PlanRef(shift_id)).y()
        tinted.append([x for x in range(after.width()) if before.pixel(x, y) != after.pixel(x, y)])
    assert tinted[0] == tinted[1]
    assert min(tinted[0]) > timeline.point_of(PlanRef(T1, 2, 1)).x()


def test_holds_and_changes_each_show(timeline, plan):
    (shift,) = plan.shifts
    locked = replace(shift, trips=(replace(shift.trips[0], lock=Lock(360, ())), shift.trips[1]))
    locks = [
        Locks(not_before=dt.datetime.combine(MONDAY, dt.time(9))),
        Locks(pins={("1", "Diesel"): "T1"}),
        Locks(locked_shifts=frozenset([T1])),
        Locks(out_of_service=frozenset(["T1"])),
    ]
    seen = [picture(timeline)]
    for shown in (plan, {T1}), (replace(plan, shifts=(locked,)),), *((replace(plan, locks=each),) for each in locks):
        timeline.show_plan(*shown)
        assert picture(timeline) not in seen
        seen.append(picture(timeline))


def test_tooltips_say_what_happens_in_plain_text(timeline):
    first, second = timeline.point_of(PlanRef(T1, 1, 1)), timeline.point_of(PlanRef(T1, 1, 2))
    assert "A <b>x</b>" in tip(timeline, first)
    assert "1 (Diesel): 4,000 l, window 06:00 – 07:30" in tip(timeline, first)
    assert "Driving to B" in tip(timeline, (3 * first + second) / 4)
    assert "Waiting at B" in tip(timeline, (first + 3 * second) / 4)
    assert "No trips" in tip(timeline, timeline.point_of(PlanRef(T2)))
    timeline.show_plan(judged(day_case(), "2 1"))
    assert "after the window closes" in tip(timeline, timeline.point_of(PlanRef(T1, 1, 2)))
    assert "after the window closes" not in tip(timeline, timeline.point_of(PlanRef(T1, 1, 1)))


def test_a_selection_may_outlive_its_trip_and_its_plan(timeline):
    timeline.select(PlanRef(T1, 2, 1))
    timeline.show_plan(judged(day_case(), "1"))
    point, shown = timeline.point_of(PlanRef(T1, 1, 1)), picture(timeline)
    assert timeline.ref_at(point) == PlanRef(T1, 1, 1)
    timeline.show_plan(None)
    assert timeline.ref_at(point) is None
    assert picture(timeline) != shown


def test_it_and_the_signs_follow_the_theme(qapp, timeline):
    signs = []
    for name in "dark", "light":
        apply_theme(qapp, name)
        assert picture(timeline).pixelColor(2, timeline.viewport().height() - 2).name() == colours().card
        signs += [icon(sign).pixmap(16).toImage() for sign in Icon]
    assert all(signs.count(each) == 1 for each in signs)
