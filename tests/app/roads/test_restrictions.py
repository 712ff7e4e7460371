"""Each kind of restriction, on a short road that has a way round, against the real Valhalla."""

from contextlib import closing
from dataclasses import replace

import pytest

from app.services.places import roads
from domain.model import Settings
from persistence.files import no_tick
from persistence.roads import graph
from persistence.roads.router import costing, locations, route
from tests.support.road_maps import position, write_map

SHORT, ROUND = 4, 8  # km
VAN = Settings(vehicle_weight=7, axle_load=4, vehicle_length=7, vehicle_width=2, vehicle_height=2.4)

LIMITS = [
    "maxweightrating=7.5",
    "maxweightrating:hgv=12 t",
    "maxweightrating=7500 kg",
    "maxweightrating=7,5",
    "maxgcweightrating=26",
    "maxweight=42 st",
    "maxweight=85000 lbs",
    "maxweight:hgv=7.5",
    "maxweight:goods=7.5",
    "maxweight=60 | maxweightrating=18",
    "maxweight=7.5 | maxweight:bus=none",
    "maxweight=7.5 | maxweight:conditional=none @ (delivery)",
    "maxweightrating=7.5 | maxweightrating:conditional=none @ destination",
    "maxweight:conditional=7.5 @ (22:00-06:00)",
    "maxweight=7.5 | maxweight:conditional=none @ (06:00-10:00)",
    "maxweightrating:hgv:conditional=12 @ (Mo-Fr 07:00-09:00; Sa 08:00-12:00)",
    "maxaxleload:hgv=8",
    "maxaxleload:forward=8",
    "maxlength:hgv=10",
    "maxheight=4.5 | maxheight:physical=3.5",
    "maxheight=default | maxheight:physical=11'6\"",
    "maxheight=below_default",
    "maxwidth=3 | maxwidth:physical=220 cm",
    "hgv_articulated=no",
    "hgv:conditional=no @ (weight>7.5)",
    "hgv:conditional=no @ weight >= 40 t",
    "hgv:conditional=destination @ (weightrating>12)",
    "hgv=no | hgv:conditional=yes @ (weight<7.5)",
    "access:conditional=no @ (length>12)",
    "access:conditional=no @ (height>4 OR weight>7.5)",
    "motor_vehicle:conditional=no @ (Sa,Su AND weight>7.5)",
    "hazmat:conditional=no @ (weight>7.5)",
    "point: barrier=height_restrictor | maxheight=2.5",
    "point: barrier=height_restrictor",
    "point: maxheight:physical=3.2 m",
    "point: barrier=entrance | maxwidth=2.2",
    "end: barrier=height_restrictor | maxheight=3",
]
BANS = [
    "goods=no",
    "goods=destination",
    "access:hgv=no",
    "hazmat=yes | hazmat:water=no",
    "hazmat=designated | hazmat:D=no",
    "hazmat:A=yes | hazmat:B=no",
    "hazmat:explosive=no",
    "hazmat=destination",
    "hazmat:conditional=no @ (06:00-22:00)",
    "hazmat:water:conditional=no @ wet",
    "hazmat=no | hazmat:conditional=yes @ (22:00-06:00)",
    "hgv:conditional=no @ (22:00-06:00)",
    "hgv:conditional=yes @ (weight<3.5); no @ (Su; PH)",
    "hgv:conditional=delivery @ (Mo-Fr 06:00-18:00)",
    "hgv=no | hgv:conditional=yes @ (06:00-10:00)",
    "hgv=no | hgv:conditional=yes @ delivery",
    "access:conditional=no @ (2020 Mar 01-2999 Jun 30)",
    "tunnel=yes | hazmat:adr_tunnel_cat=D",
    "tunnel=yes | hazmat:tunnel_cat=E",
    "tunnel=yes | tunnel:category=B",
    "tunnel=yes | hazmat:adr_tunnel_cat=A | hazmat:adr_tunnel_cat:conditional=E @ (06:00-23:00)",
    "highway=footway | access:conditional=destination @ (06:00-10:00)",
    "point: hazmat=no",
]
OPEN = [
    "maxweightrating:hgv=44",
    "maxweightrating=40",
    "maxweight=45 st",
    "maxweight=none | maxweight:signed=no",
    "maxweight:bus=7.5",
    "maxweight=7.5 | maxweight:hgv=none",
    "maxheight=default",
    "maxheight:physical=13'6\"",
    "maxspeed:conditional=30 @ (22:00-06:00)",
    "goods=no | hgv=yes",
    "motor_vehicle=no | hgv=designated | hazmat=designated",
    "hazmat=yes | hazmat:water=permissive",
    "hgv:lanes=no|yes",
    "hgv:conditional=no @ (weight>44)",
    "hgv=yes | motor_vehicle:conditional=no @ (07:00-09:00)",
    "bicycle:conditional=no @ (07:00-09:00)",
    "access:conditional=no @ (2019 Mar 01-2019 Jun 30)",
    "tunnel=yes | hazmat:adr_tunnel_cat=A",
    "point: barrier=height_restrictor | maxheight=4.5",
    "point: traffic_sign=maxheight | maxheight=3",
    "end: maxheight=4",
]
ONE_WAY = {
    "maxweightrating:forward=7.5": (ROUND, SHORT),
    "maxweightrating:hgv:backward=7.5": (SHORT, ROUND),
    "maxweight=7.5 | maxweight:forward=44": (SHORT, ROUND),
    "hgv:backward=no": (SHORT, ROUND),
    "hazmat=yes | hazmat:water:forward=no": (ROUND, SHORT),
    "hgv:forward:conditional=no @ (weight>12)": (ROUND, SHORT),
    "oneway=yes | maxweightrating=44": (SHORT, ROUND),
}
CASES = [*LIMITS, *BANS, *OPEN, *ONE_WAY]


@pytest.fixture(scope="module")
def built(town_map, tmp_path_factory):
    """Opens a router on a map. Its graph is kept apart from the town's."""
    folder = tmp_path_factory.mktemp("restrictions")

    def build(*content):
        map_file = write_map(tmp_path_factory.mktemp("map") / "map.osm.pbf", *content)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(roads, "cache_root", lambda: folder)
            return closing(roads.from_map(map_file, no_tick).router(1))

    return build


@pytest.fixture(scope="module")
def ladder(built):
    """A rung for each case, with the tags on its middle road, or on a point within that or at its end."""
    ways, points = [], {}
    for number, case in enumerate(CASES):
        y, (where, _, text) = 3 * number, case.rpartition(": ")
        tags = dict(tag.split("=", 1) for tag in text.split(" | "))
        points[2 if where == "point" else 3, y] = tags if where else {}
        ways += [([(0, y), (1, y)], {}), ([(1, y), (2, y), (3, y)], {} if where else tags), ([(3, y), (4, y)], {})]
        ways += [([(0, y), (0, y + 2), (4, y + 2), (4, y)], {}), ([(0, y + 2), (0, y + 3)], {})]
    with built(ways, points) as router:
        yield router


USUAL = Settings()


def km(router, origin, target, settings=USUAL):
    """By a matrix, as distances are found. None if there is no way."""
    ends = {"sources": locations([position(*origin)]), "targets": locations([position(*target)])}
    found = router.ask("sources_to_targets", costing(settings) | ends | {"verbose": False})
    distance = found["sources_to_targets"]["distances"][0][0]
    return distance and round(distance)


def both_ways(ladder, case, settings=USUAL):
    y = 3 * CASES.index(case)
    return km(ladder, (0, y), (4, y), settings), km(ladder, (4, y), (0, y), settings)


@pytest.mark.parametrize("case", LIMITS)
def test_a_limit_stops_the_tanker_and_not_a_smaller_vehicle(ladder, case):
    assert (both_ways(ladder, case), both_ways(ladder, case, VAN)) == ((ROUND, ROUND), (SHORT, SHORT))


@pytest.mark.parametrize("case", BANS)
def test_a_ban_stops_any_vehicle(ladder, case):
    assert both_ways(ladder, case) == both_ways(ladder, case, VAN) == (ROUND, ROUND)


@pytest.mark.parametrize("case", OPEN)
def test_an_open_road_stays_open(ladder, case):
    assert both_ways(ladder, case) == (SHORT, SHORT)


@pytest.mark.parametrize("case", ONE_WAY)
def test_a_restriction_in_one_direction_leaves_the_other_open(ladder, case):
    assert both_ways(ladder, case) == ONE_WAY[case]


def test_a_barrier_closes_only_its_own_point_and_costs_no_time(ladder):
    y = 3 * CASES.index("point: barrier=height_restrictor | maxheight=2.5")
    assert (km(ladder, (0, y), (1.8, y)), km(ladder, (1.5, y), (2.5, y))) == (2, 11)
    plain = 3 * CASES.index("maxheight=default")
    seconds = [route(ladder, costing(VAN), [position(0, y), position(4, y)])["summary"]["time"] for y in (y, plain)]
    assert seconds[0] == pytest.approx(seconds[1], abs=5)


def test_an_exception_for_deliveries_lets_the_tanker_in_and_a_barrier_keeps_turn_restrictions(built):
    spared = {"maxweightrating": "7.5", "maxweightrating:conditional": "none @ delivery"}
    approach, turn = ([(0, 0), (1, 0), (2, 0)], {}), ([(2, 0), (2, 1)], {})
    ways = [approach, turn, ([(2, 0), (3, 0), (3, 1), (2, 1)], {}), ([(2, 1), (2, 2)], {})]
    for x, tags in (0, spared), (3, {"maxweightrating": "7.5"}):
        ways += [([(x, 0), (x, -1)], {}), ([(x, -1), (x, -2)], tags), ([(x, -2), (x, -3)], {})]
    with built(ways, {(1, 0): {"maxheight": "4"}}, [("no_left_turn", approach, (2, 0), turn)]) as router:
        assert km(router, (0, 0), (2, 2)) == 6
        assert (km(router, (2, 0), (0, -3)), km(router, (2, 0), (3, -3))) == (5, None)


@pytest.mark.parametrize(("order", "side"), [(1, "right"), (-1, "left"), (0, "right")])
def test_the_driving_side_is_that_of_the_roundabouts(built, order, side):
    ring = [(2, 0), (2.1, -0.1), (2.2, 0), (2.1, 0.1), (2, 0)]
    roundabouts = [(ring[::order], {"junction": "roundabout"})] if order else []
    with built([([(0, 0), (1, 0), (2, 0)], {}), *roundabouts]) as router:
        request = costing(Settings()) | {"locations": locations([position(0, 0), position(1, 0)]), "format": "osrm"}
        assert router.ask("route", request)["routes"][0]["legs"][0]["steps"][0]["driving_side"] == side


def test_a_graph_of_earlier_rules_is_built_again_and_deleted(town_map, tmp_path, monkeypatch):
    monkeypatch.setattr(roads, "cache_root", lambda: tmp_path)
    old = roads.RoadSource(map_file=str(town_map), graph="0123456789abcdef")
    old.folder.mkdir(parents=True)
    (old.folder / graph.CONFIG).write_text("{}")
    new = roads.prepared(old, no_tick)
    assert new.is_at_hand and replace(new, graph=old.graph) == old
    assert list(new.folder.parent.iterdir()) == [new.folder] != [old.folder]
