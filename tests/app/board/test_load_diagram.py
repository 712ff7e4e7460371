import pytest
from PySide6.QtCore import QLocale, QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

from app.window.board.load_diagram import LoadDiagram
from app.window.widgets import apply_theme, colours
from app.window.widgets.palette import product_colour
from domain.editing.plan_refs import PlanRef
from domain.model import ShiftId, Station
from tests.support.builders import MONDAY, case, judged, order, tanker
from tests.support.tooltips import tip

T1 = ShiftId("T1", MONDAY)
FIRST, SECOND = PlanRef(T1, 1, 1, ("1", "Diesel")), PlanRef(T1, 1, 2, ("2", "Petrol"))
HEADING = QPoint(20, 10)


def loaded(text="1 2 | 3", **fields):
    orders = [order("1", "A", 6000), order("2", "B", 1500, "Petrol"), order("3", "B", 2000, "Super")]
    fleet = [tanker(6000, 3000, **fields), tanker(4000, code="T2")]
    return judged(case({"A": 10, "B": 20}, fleet, orders, [Station("A", "<b>x</b>")]), text)


def many_drops(count, compartments, **fields):
    orders = [order(str(n), "A", 1000) for n in range(count)]
    return judged(case({"A": 10}, [tanker(*compartments, **fields)], orders), " ".join(o.number for o in orders))


@pytest.fixture
def diagram(qtbot):
    QLocale.setDefault(QLocale("en_GB"))
    widget = LoadDiagram()
    qtbot.addWidget(widget)
    widget.resize(320, 260)
    widget.show()
    widget.show_plan(loaded())
    widget.select(PlanRef(T1))
    widget.emitted = []
    widget.picked.connect(widget.emitted.append)
    return widget


def in_table(diagram):
    return {diagram.ref_at(QPoint(12, y)) for y in range(diagram.height())} - {None}


@pytest.mark.parametrize("button", [Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton])
def test_a_click_picks_the_order_in_a_compartment(qtbot, diagram, button):
    for point in diagram.point_of(SECOND), HEADING, diagram.point_of(PlanRef(T1, 1, 1)):
        qtbot.mouseClick(diagram, button, pos=point)
    assert diagram.emitted == [SECOND, FIRST]


def test_the_menu_is_asked_for_at_the_pointer(qtbot, diagram):
    with qtbot.waitSignal(diagram.menu_wanted) as signal:
        QApplication.sendEvent(diagram, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, HEADING, QPoint(70, 80)))
    assert signal.args == [QPoint(70, 80)]


def test_compartments_are_to_scale_and_filled_to_their_level(diagram):
    def extent(ref):
        point = diagram.point_of(ref)
        across = [x for x in range(320) if diagram.ref_at(QPoint(x, point.y())) == ref]
        top = bottom = point.y()
        while diagram.ref_at(QPoint(point.x(), top - 1)) == ref:
            top -= 1
        while diagram.ref_at(QPoint(point.x(), bottom)) == ref:
            bottom += 1
        return across[0], len(across), bottom - top

    (front, wide, full), (back, narrow, half) = extent(FIRST), extent(SECOND)
    assert front < back
    assert wide == pytest.approx(2 * narrow, abs=3)
    assert full == pytest.approx(2 * half, abs=2)
    assert diagram.grab().toImage().pixelColor(back + 5, diagram.point_of(SECOND).y()) == product_colour(1)


def test_it_shows_the_selected_trip_an_empty_tanker_or_nothing(diagram):
    assert "T1, trip 1 of 2\n7,500 of 9,000 l (83%)\nWeight 6,165 kg" in tip(diagram, HEADING)
    diagram.select(PlanRef(T1, 2))
    assert in_table(diagram) == {PlanRef(T1, 2, 1, ("3", "Super"))}
    diagram.select(PlanRef(ShiftId("T2", MONDAY)))
    assert "T2, no trips\n0 of 4,000 l" in tip(diagram, HEADING)
    diagram.select(PlanRef(order=("3", "Super")))
    assert in_table(diagram) == set()
    assert diagram.emitted == []


def test_the_selected_stop_is_emphasised(diagram):
    pictures = []
    for ref in PlanRef(T1, 1), PlanRef(T1, 1, 1), PlanRef(T1, 1, 2), SECOND:
        diagram.select(ref)
        pictures.append(diagram.grab().toImage())
    assert [pictures.index(each) for each in pictures] == [0, 1, 2, 2]


def test_trouble_is_put_in_words(diagram):
    plan = loaded("1 2 3", payload_kg=7000)
    diagram.show_plan(plan)
    assert "685 kg overweight: 7,685 of 7,000 kg" in tip(diagram, HEADING)
    homeless = next(drop for drop, _ in plan.trips[0].loading() if drop.compartment is None)
    assert "No compartment has room" in tip(diagram, diagram.point_of(PlanRef(order=homeless.order.key)))
    assert not diagram.grab().isNull()


def test_names_show_as_plain_text(diagram):
    assert "Stop 1: A <b>x</b>\nCompartment 1: 6,000 of 6,000 l" in tip(diagram, diagram.point_of(FIRST))


def test_eight_drops_in_six_compartments_fit_the_smallest_size(diagram):
    diagram.show_plan(many_drops(8, (2000, 2000, 1000, 1000, 1000, 1000), metered=True))
    assert len(in_table(diagram)) == 8


def test_a_long_table_scrolls_by_wheel_and_to_the_selection(diagram):
    diagram.show_plan(many_drops(16, [1000] * 16))
    at_top, point = in_table(diagram), QPointF(100, 200)
    assert len(at_top) < 16
    still = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(diagram, QWheelEvent(point, point, QPoint(), QPoint(0, -1200), *still))
    hidden = at_top - in_table(diagram)
    assert hidden
    ref = min(hidden, key=lambda ref: ref.stop)
    diagram.select(ref)
    assert ref in in_table(diagram)


def test_a_selection_may_outlive_its_trip_and_its_plan(diagram):
    diagram.select(PlanRef(T1, 2))
    diagram.show_plan(loaded("1"))
    assert in_table(diagram) == {FIRST}
    diagram.show_plan(None)
    assert in_table(diagram) == set()


def test_it_follows_the_theme(qapp, diagram):
    for name in "dark", "light":
        apply_theme(qapp, name)
        assert diagram.grab().toImage().pixelColor(1, 1).name() == colours().card
