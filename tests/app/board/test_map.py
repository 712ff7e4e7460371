from dataclasses import replace
from itertools import combinations

import pytest
from PySide6.QtCore import QLocale, QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QWheelEvent
from PySide6.QtWidgets import QApplication, QLabel

from app.window.map.base_layer import map_colours
from app.window.map.overlays import scale_bar
from app.window.map.plan_routes import MapPlaces, MapRoutes
from app.window.map.view import MapView
from app.window.widgets import apply_theme, colours
from app.window.widgets.palette import tanker_colour
from domain.editing.plan_refs import PlanRef
from domain.model import Depot, ShiftId, Station
from domain.rules.evaluator import evaluate
from tests.support.builders import MONDAY, case, order, route, tanker
from tests.support.tooltips import tip

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
T1, T2, T3 = (ShiftId("T1", MONDAY), ShiftId("T2", MONDAY), ShiftId("T3", MONDAY))
PLACES = (
    Depot("D", "Terminal", latitude=52.4, longitude=16.9),
    Station("A", "<b>x</b>", latitude=52.9, longitude=17.5),
    Station("B", latitude=52.4, longitude=18.2),
    Station("C", latitude=51.8, longitude=16.2),
    Station("E", latitude=52.8, longitude=15.8),
)
PROBLEM = case(
    {"A": 60, "B": 90, "C": 80, "E": 85},
    [tanker(5000, 5000, code=code) for code in ("T1", "T2", "T3")],
    [order(str(count), station, 4000) for count, station in enumerate("ABCAAE", 1)],
    PLACES,
)
PLAN = evaluate(PROBLEM, [route(PROBLEM, "1 2 | 4"), route(PROBLEM, "3", tanker=1)])


@pytest.fixture
def view(qtbot, qapp):
    QLocale.setDefault(QLocale("en_GB"))
    apply_theme(qapp, "light")
    view = MapView()
    qtbot.addWidget(view)
    view.resize(640, 420)
    view.show()
    view.show_places(PLACES)
    view.show_plan(PLAN)
    view.picks, view.menus = [], []
    view.picked.connect(view.picks.append)
    view.menu_wanted.connect(view.menus.append)
    yield view
    apply_theme(qapp, "light")


def pixel(view, first, second=None, share=0.3):
    """Of a place, or part of the way to another."""
    start, end = view.camera.pixels(view.places.points_of([first, second or first]))
    return QPointF(*(start + share * (end - start))).toPoint()


def shows(view, colour, point, reach=2):
    image, wanted = view.grab().toImage(), QColor(colour).getRgb()
    steps = range(-reach, reach + 1)
    found = (image.pixelColor((point + QPoint(x, y)) * image.devicePixelRatio()) for x in steps for y in steps)
    return any(max(abs(a - b) for a, b in zip(each.getRgb(), wanted, strict=True)) < 20 for each in found)


def roll(view, point, notches):
    still = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(view, QWheelEvent(point, point, QPoint(), QPoint(0, 120 * notches), *still))


def test_clicks_on_a_station_go_round_its_stops_and_unserved_orders(view, qtbot):
    for _ in range(4):
        qtbot.mouseClick(view, LEFT, pos=pixel(view, "A"))
    assert view.picks == [PlanRef(T1, 1, 1), PlanRef(T1, 2, 1), PlanRef(order=("5", "Diesel")), PlanRef(T1, 1, 1)]


def test_a_click_on_a_line_picks_its_trip_and_one_on_the_background_nothing(view, qtbot):
    qtbot.mouseClick(view, LEFT, pos=pixel(view, "D", "C"))
    qtbot.mouseClick(view, LEFT, pos=pixel(view, "D", "E", 0.5))
    qtbot.mouseClick(view, RIGHT, pos=pixel(view, "D", "E", 0.5))
    assert (view.picks, view.menus) == ([PlanRef(T2, 1)], [])


def test_a_right_click_keeps_the_selected_stop_and_asks_for_the_menu(view, qtbot):
    view.select(PlanRef(T1, 2, 1, ("4", "Diesel")))
    qtbot.mouseClick(view, RIGHT, pos=pixel(view, "A"))
    assert (view.picks, view.menus) == ([PlanRef(T1, 2, 1)], [view.mapToGlobal(pixel(view, "A"))])


def test_dragging_pans_and_picks_nothing(view, qtbot):
    start, step = pixel(view, "B"), QPoint(-50, 30)
    qtbot.mousePress(view, LEFT, pos=start)
    qtbot.mouseMove(view, start + step)
    qtbot.mouseRelease(view, LEFT, pos=start + step)
    assert (pixel(view, "B"), view.picks) == (start + step, [])


def test_the_wheel_zooms_at_the_pointer(view):
    start, scale = pixel(view, "C"), view.camera.scale
    roll(view, start, 3)
    assert view.camera.scale > 2 * scale
    assert (pixel(view, "C") - start).manhattanLength() <= 2


def test_buttons_and_keys_zoom_pan_and_fit(view, qtbot):
    fitted = view.camera
    qtbot.mouseClick(view.zoom_in_button, LEFT)
    assert view.camera.scale > fitted.scale
    qtbot.keyClick(view, Qt.Key.Key_Minus)
    qtbot.keyClick(view, Qt.Key.Key_Right)
    assert view.camera.scale == pytest.approx(fitted.scale) and view.camera.x > fitted.x
    qtbot.mouseClick(view.fit_button, LEFT)
    assert view.camera == fitted


def test_the_view_is_kept_until_positions_change(view):
    roll(view, pixel(view, "C"), 2)
    zoomed = view.camera
    view.show_plan(None)
    view.show_places([replace(place, name="New") for place in reversed(PLACES)])
    assert view.camera == zoomed
    view.show_places([*PLACES, Station("F", latitude=54, longitude=21)])
    assert view.camera.sees(view.places.points).all()


def test_selecting_pans_only_to_what_is_out_of_view(view):
    roll(view, pixel(view, "C"), 4)
    zoomed = view.camera
    view.select(PlanRef(T2, 1, 1))
    assert view.camera == zoomed
    for ref, code in (PlanRef(T1, 1, 2), "B"), (PlanRef(order=("6", "Diesel")), "E"), (PlanRef(T3), "D"):
        assert not view.rect().contains(pixel(view, code))
        view.select(ref)
        assert view.rect().contains(pixel(view, code))
    assert (view.camera.scale, view.picks) == (zoomed.scale, [])


def test_routes_have_their_tankers_colours_and_fade_beside_a_selection(view):
    first, second = pixel(view, "A", "B"), pixel(view, "D", "C")
    assert shows(view, tanker_colour(0), first) and shows(view, tanker_colour(1), second)
    view.select(PlanRef(T1))
    assert shows(view, tanker_colour(0), first) and not shows(view, tanker_colour(1), second)
    view.select(PlanRef(ShiftId("Gone", MONDAY), 9, 9))
    assert shows(view, tanker_colour(1), second)


def test_a_selected_trips_stops_are_numbered_and_share_a_badge_when_close(view):
    selection = MapRoutes(MapPlaces(PLACES), PLAN).selection(PlanRef(T1, 1))
    assert view.scene().badges(selection) == {"A": "1", "B": "2"}
    roll(view, view.rect().center(), -12)
    assert view.scene().badges(selection) == {"A": "1–2"}


def test_a_sketch_replaces_the_plan_until_the_next_plan(view, qtbot):
    assert shows(view, colours().alert, pixel(view, "E"), 4)
    view.show_search_routes([(2, "DED")])
    assert shows(view, tanker_colour(2), pixel(view, "E")) and shows(view, colours().alert, pixel(view, "C"), 4)
    qtbot.mouseClick(view, LEFT, pos=pixel(view, "E"))
    assert view.picks == []
    view.show_plan(PLAN)
    assert shows(view, tanker_colour(1), pixel(view, "C"))


def test_tooltips_tell_of_stops_and_trips_and_show_markup_as_text(view):
    name, first, _, unserved = tip(view, pixel(view, "A")).splitlines()
    assert name == "A <b>x</b>"
    assert first == "T1, trip 1  ·  01:00  ·  4,000 l"
    assert unserved == "Not served: 5 (Diesel)  ·  4,000 l"
    assert tip(view, pixel(view, "D", "C")) == "T2, trip 1  ·  00:00–02:40  ·  4,000 l  ·  160 km"


def test_names_cover_neither_each_other_nor_markers(view):
    labels = view.scene().labels
    assert {"D Terminal", "A <b>x</b>", "Gniezno"} <= {label.text for label in labels}
    assert not any(one.box.intersects(other.box) for one, other in combinations(labels, 2))
    assert not any(label.box.contains(pixel(view, place.code)) for label in labels for place in PLACES)


def test_many_stations_are_named_only_from_close_by(view):
    view.show_places([Station(f"S{n}", latitude=52 + n // 10 / 10, longitude=17 + n % 10 / 6) for n in range(100)])
    assert "S55" not in {label.text for label in view.scene().labels}
    roll(view, pixel(view, "S55"), 6)
    assert "S55" in {label.text for label in view.scene().labels}


@pytest.mark.parametrize(("latitude", "west", "east"), [(60, 10, 11), (-60, -71, -70), (-60, 179.5, -179.5)])
def test_proportions_and_the_scale_bar_are_true_anywhere(view, latitude, west, east):
    """At 60°, a degree of longitude is as long as half a degree of latitude: 55.6 km."""
    corners = {"D": (latitude, west), "A": (latitude, east), "B": (latitude + 0.5, west)}
    view.show_places([Station(code, latitude=north, longitude=x) for code, (north, x) in corners.items()])
    across, up = pixel(view, "A").x() - pixel(view, "D").x(), pixel(view, "D").y() - pixel(view, "B").y()
    length, text = scale_bar(view.camera)
    assert across == pytest.approx(up, rel=0.02)
    assert across / length * float(text.removesuffix(" km")) == pytest.approx(55.6, rel=0.02)


def test_a_single_place_is_shown_with_its_coast_and_towns(view):
    view.show_places([Depot("D", latitude=-33.05, longitude=-71.6)])
    assert pixel(view, "D") == QPoint(320, 210)
    assert shows(view, map_colours().sea, QPoint(100, 210)) and shows(view, map_colours().land, QPoint(540, 210))
    assert "Quillota" in {label.text for label in view.scene().labels}


def test_it_says_when_positions_are_missing(view):
    def advice():
        return " ".join(label.text() for label in view.findChildren(QLabel) if label.isVisible())

    view.show_places([PLACES[0], Station("A"), *PLACES[2:4], Station("E")])
    assert (view.notice, advice()) == ("2 places have no position and are not shown", "")
    assert shows(view, tanker_colour(0), pixel(view, "B"))
    view.show_places([Depot("D"), Station("A")])
    assert "Under Stations, Map…" in advice() and not view.fit_button.isVisible()


def test_it_follows_the_theme(view, qapp):
    corner = QPoint(3, 3)
    light = view.grab().toImage().pixelColor(corner)
    apply_theme(qapp, "dark")
    assert view.grab().toImage().pixelColor(corner).lightness() < 80 < light.lightness()
