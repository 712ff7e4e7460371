from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt

from app.services.places.roads import RoadSource
from app.window.map.camera import Camera, projected
from app.window.map.plan_routes import MapPlaces
from app.window.map.road_shapes import MOST_BENDS, MOST_POINTS, Polyline, Segments, weighted_shape
from app.window.roads import consent
from app.window.roads.dialog import RoadsDialog
from domain.editing.plan_refs import PlanRef
from domain.errors import UserError
from domain.messages import msg
from domain.model import Settings, ShiftId, Station
from persistence.roads.server import Server
from tests.support.builders import MONDAY
from tests.support.road_maps import BAD_SITES, SITES, position, town_tables

T1 = ShiftId("T1", MONDAY)


@pytest.fixture(autouse=True)
def brisk(monkeypatch):
    monkeypatch.setattr("app.window.map.road_shape_loader.POLL_MS", 20)
    monkeypatch.setattr("app.window.map.road_shape_loader.LINGER_SECONDS", 0.1)


def settled(clerk):
    clerk.dispatcher.until(lambda: clerk.plan_page.shape_loader.is_idle)
    return clerk.plan_page.views.map


def trip_at(clerk, east, north):
    """What a click on that point of the town selects."""
    view = settled(clerk)
    clerk.plan_page.board.select(None)
    (pixel,) = view.camera.pixels(projected(np.array([position(east, north)[::-1]])))
    clerk.qtbot.mouseClick(view, Qt.MouseButton.LeftButton, pos=QPointF(*pixel).toPoint())
    return clerk.plan_page.board.ref


def test_the_board_counts_its_estimates_and_goes_stale_when_they_are_routed(clerk, town_graph):
    clerk.start(town_tables(SITES | {"FIELD": BAD_SITES["FIELD"]}), plan="1 2 | 5")
    summary = clerk.plan_page.summary
    assert summary.estimates_link.text() == "All 5 legs are estimates"
    clerk.dispatcher.click(summary.estimates_link)
    clerk.dispatcher.dialog(RoadsDialog).reject()
    clerk.get(town_graph)
    clerk.dispatcher.dialog().reject()
    clerk.dispatcher.go_to("Plan")
    clerk.dispatcher.until(summary.warning.isVisible)
    assert summary.warning.text() == "This plan is stale. Distances have changed."
    clerk.dispatcher.click(summary.update_button)
    assert (summary.estimates_link.text(), summary.warning.isVisible()) == ("2 of 5 legs are estimates", False)


def test_a_stale_plan_is_not_called_optimal(clerk):
    clerk.start(plan="1").dispatcher.plan()
    verdict = clerk.plan_page.proof_label.text
    clerk.dispatcher.until(lambda: not clerk.plan_page.prover.is_running)
    assert verdict.text()
    clerk.session.tables.change("Change", replace(clerk.tables, settings=Settings(detour_factor=2)))
    clerk.dispatcher.until(lambda: clerk.plan_page.board.stale)
    assert verdict.text() == ""


@pytest.mark.parametrize("kind", ["town_graph", "town_server"])
def test_routes_follow_the_roads_for_the_vehicle_and_are_credited(clerk, kind, request):
    consent.give(source := request.getfixturevalue(kind))
    clerk.start(source=source, plan="4 | 1")
    assert (trip_at(clerk, 2, -2), trip_at(clerk, 0, -1)) == (PlanRef(T1, 1), None)
    assert settled(clerk).margins().road_credit == "© OpenStreetMap contributors"
    clerk.session.tables.change("Lower", replace(clerk.tables, settings=Settings(vehicle_height=2.8)))
    assert (trip_at(clerk, 2, -2), trip_at(clerk, 0, -1)) == (None, PlanRef(T1, 1))
    clerk.session.tables.remember(RoadSource().note)
    assert settled(clerk).margins().road_credit == ""


def test_a_leg_with_no_way_stays_straight_and_none_is_asked_for_twice(clerk, town_graph, asked):
    clerk.start(town_tables({"A": (8, 0), "FIELD": BAD_SITES["FIELD"]}), town_graph, plan="1 | 2")
    assert trip_at(clerk, 2, 5) == PlanRef(T1, 2)
    view = settled(clerk)
    assert asked == ["route"] * 4
    assert view.legs()[0] == (position(0, 0), position(*BAD_SITES["FIELD"]))  # the selected trip's


def test_only_so_many_ways_are_fetched_and_kept(clerk, town_graph, asked, monkeypatch):
    monkeypatch.setattr("app.window.map.road_shape_loader.MOST_SHAPES", 2)
    clerk.start(source=town_graph, plan="1 | 4")
    assert (trip_at(clerk, 2, -2), len(asked)) == (None, 2)
    clerk.plan_page.board.select(PlanRef(T1, 2))
    settled(clerk)
    assert len(asked) == 4 and len(clerk.plan_page.shape_loader._known) == 2


def test_nothing_is_fetched_during_a_search(clerk, town_graph, asked):
    clerk.start(plan="1").dispatcher.start_planning()
    clerk.session.tables.remember(town_graph.note)
    assert (settled(clerk).margins().road_credit, asked) == ("", [])
    clerk.dispatcher.click(clerk.plan_page.controls.stop_button)
    clerk.dispatcher.until(lambda: clerk.plan_page.views.map.margins().road_credit)


def test_a_dead_server_is_given_up_without_a_word(clerk, town_server, monkeypatch):
    tries = []

    def dead(self, action, request):
        tries.append(action)
        raise UserError(msg("The server did not answer."))

    monkeypatch.setattr(Server, "ask", dead)
    consent.give(town_server)
    clerk.start(source=town_server, plan="4 | 1")
    assert trip_at(clerk, 0, -1) == PlanRef(T1, 1)
    settled(clerk)
    assert (tries, clerk.dispatcher.window.isActiveWindow()) == (["route"], True)


def test_a_town_fills_the_map(clerk):
    view = clerk.start(town_tables({"A": (1, 1)}), plan="1").plan_page.views.map
    assert np.ptp(view.camera.pixels(view.places.points)[:, 1]) > view.height() / 2


def winding(seed, count=3000):
    shape = np.cumsum(np.random.default_rng(seed).normal(2e-4, 4e-4, (count, 2)), axis=0) + np.array([52, 17])
    return shape, weighted_shape((tuple(shape[0]), tuple(shape[-1])), shape)


def test_a_thinned_way_strays_no_further_than_a_pixel():
    shape, way = winding(1)
    camera = Camera(480, 300).fitted(way[:, :2])
    seen, points = Segments.of([Polyline(way, True)], camera), camera.pixels(projected(shape[:, ::-1]))
    along, towards = seen.ends - seen.starts, points[:, None] - seen.starts
    shares = ((along * towards).sum(axis=2) / (along * along).sum(axis=1)).clip(0, 1)
    assert np.linalg.norm(towards - along * shares[..., None], axis=2).min(axis=1).max() < 1
    assert len(way) <= MOST_POINTS and len(seen.starts) < MOST_POINTS / 2


def test_however_many_ways_there_are_the_pieces_are_few_and_reach_every_place():
    ways = [winding(seed, 600)[1] for seed in range(10)] * 30
    seen = Segments.of([Polyline(way, True) for way in ways], Camera(3000, 3000).fitted(np.vstack(ways)[:, :2]))
    assert MOST_BENDS / 2 < len(seen.starts) <= MOST_BENDS + len(ways) and len(seen.firsts) == len(ways)


def test_a_way_across_the_180th_meridian_stays_between_its_places():
    places = MapPlaces([Station("A", latitude=-17, longitude=179.9), Station("B", latitude=-17, longitude=-179.9)])
    shape = np.array([(-16.9, 179.95), (-16.9, -179.95)])
    there, back = places.legs("ABA")
    line = places.polyline("ABA", {there: weighted_shape(there, shape), back: weighted_shape(back, shape[::-1])})
    assert line.rows[:, 0] == pytest.approx([179.9, 179.95, 180.05, 180.1, 180.05, 179.95, 179.9])
