"""Against the real Valhalla: its executables, and its server on loopback."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from app.cli import main
from app.services.places import roads
from domain.distances.coverage import Redo, coverage
from domain.distances.stale_distances import with_stale_marked
from domain.errors import UserError
from domain.model import Age, Distance, Distances, Settings, Source, Station
from domain.model.distances import Legs
from persistence.database.store import Store
from persistence.files import no_tick
from persistence.roads import graph
from persistence.roads.local import LocalGraph
from persistence.roads.router import costing
from persistence.roads.server import Server
from persistence.roads.shapes import shape_of
from tests.support.road_maps import BAD_SITES, SITES, place, position, town_tables, valhalla_server, write_map

JUNCTIONS = {f"S{east}{north}": (east, north) for east in range(1, 9) for north in range(1, 8)}


class Cancelled(Exception):
    pass


@pytest.fixture(params=["town_graph", "town_server"])
def source(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def asked(monkeypatch):
    """The number of pairs in each matrix that was asked for."""
    sizes = []
    for kind in LocalGraph, Server:

        def ask(self, action, request, real=kind.ask):
            if action == "sources_to_targets":
                sizes.append(len(request["sources"]) * len(request["targets"]))
            return real(self, action, request)

        monkeypatch.setattr(kind, "ask", ask)
    return sizes


def routed(tables, source, redo=Redo.MISSING):
    warnings = []
    for batch in roads.route_missing(tables, source, redo, no_tick):
        tables, warnings = roads.with_batch(tables, batch), [*warnings, *map(str, batch.warnings)]
    return tables, warnings


def pairs(tables):
    return {(each.origin, each.target): each for each in tables.distances}


def km(tables, origin, target):
    return round(pairs(tables)[origin, target].km, 1)


def assert_blocks_apart(tables):
    at = {"D": (0, 0), **JUNCTIONS}
    assert len(tables.distances) == len(at) * (len(at) - 1)
    for each in tables.distances:
        assert each.km == pytest.approx(np.abs(np.subtract(at[each.origin], at[each.target])).sum(), abs=0.1)


def test_a_tanker_keeps_to_one_way_streets_and_goes_round_what_is_closed_to_it(source):
    tables, warnings = routed(town_tables(), source)
    assert (km(tables, "CORNER", "ONEWAY"), km(tables, "ONEWAY", "CORNER")) == (3, 9)
    assert km(tables, "D", "TUNNEL") == 10  # 4 km without dangerous goods
    assert km(tables, "D", "BRIDGE") == 8
    assert all(20 < 60 * each.km / each.minutes < 90 for each in tables.distances)
    assert (warnings, str(coverage(tables).summary())) == ([], "Of 20 pairs: 20 routed.")


def test_a_lower_vehicle_passes_under_the_bridge_once_its_pairs_are_routed_again(source):
    tables, _ = routed(town_tables(), source)
    lower = with_stale_marked(tables, replace(tables, settings=Settings(vehicle_height=2.8)))
    assert coverage(lower).out_of_date == 20
    assert km(routed(lower, source)[0], "D", "BRIDGE") == 2


def test_bad_places_are_named_and_keep_their_estimates_while_the_rest_are_routed(source):
    tables = town_tables(SITES | BAD_SITES)
    tables, warnings = routed(replace(tables, stations=(*tables.stations, Station("NOWHERE"))), source)
    said = {warning.split()[0]: warning for warning in warnings}
    assert said.keys() == {*BAD_SITES, "NOWHERE"}
    assert "off the map" in said["ABROAD"]
    assert "2.0 km from the nearest road" in said["FIELD"]
    assert "not joined" in said["ISLAND"] or "unreachable" in said["ISLAND"]
    assert "no position" in said["NOWHERE"]
    assert {code for pair in pairs(tables) for code in pair} == {"D", *SITES}
    assert coverage(tables).routed == 20
    assert roads.bad_places(tables).keys() == said.keys()
    assert roads.bad_places(replace(tables, settings=Settings(vehicle_height=2))) == {}


def test_a_place_that_can_be_left_but_not_reached_takes_the_blame_alone():
    left = np.zeros((4, 4), bool)
    left[[0, 1, 3], 2] = True
    assert [(number, out.any(), back.sum()) for number, out, back in roads._cut_off_places(left)] == [(2, False, 3)]


def test_the_wrong_region_is_said_once(town_graph):
    tables = town_tables({"A": (300, 300), "B": (310, 300)})
    _, warnings = routed(replace(tables, depots=()), town_graph)
    assert "your region's" in warnings[0]


def test_a_matrix_larger_than_one_block_is_put_together_rightly(source, asked, monkeypatch):
    monkeypatch.setattr(LocalGraph, "most_pairs", 2500)
    tables, warnings = routed(town_tables(JUNCTIONS), source)
    assert len(asked) > 1 and max(asked) <= 2500
    assert_blocks_apart(tables)
    assert warnings == []


def test_a_stricter_server_s_limits_are_learned(town_graph, asked):
    with valhalla_server(town_graph.folder, max_matrix_location_pairs=400, max_matrix_distance=9500) as address:
        tables, _ = routed(town_tables(JUNCTIONS), roads.RoadSource(server=address))
    assert_blocks_apart(tables)
    assert sum(size > 400 for size in asked) <= Server.workers


def test_a_new_station_costs_its_row_and_column_and_nothing_else(source, asked):
    tables, _ = routed(town_tables(JUNCTIONS), source)
    asked.clear()
    tables, _ = routed(replace(tables, stations=(*tables.stations, place(Station, "NEW", (0, 8)))), source)
    assert sum(asked) == 2 * 57
    assert (km(tables, "NEW", "D"), km(tables, "S11", "NEW")) == (8, 8)
    asked.clear()
    assert routed(tables, source)[0] is tables
    assert asked == []


def test_a_moved_station_is_routed_again_but_typed_and_imported_pairs_only_when_asked(town_graph):
    given = Distances.of([Distance("D", "CORNER", 77, source=Source.TYPED), Distance("D", "TUNNEL", 88)])
    tables, _ = routed(town_tables(distances=given), town_graph)
    moved = with_stale_marked(tables, replace(tables, stations=town_tables(SITES | {"CORNER": (7, 0)}).stations))
    assert coverage(moved).out_of_date == 8
    tables, _ = routed(moved, town_graph, Redo.ROUTED)
    assert (km(tables, "CORNER", "D"), km(tables, "D", "CORNER"), km(tables, "D", "TUNNEL")) == (7, 77, 88)
    assert pairs(tables)["D", "CORNER"].age is Age.OUT_OF_DATE
    tables, _ = routed(tables, town_graph, Redo.ALL)
    assert (km(tables, "D", "CORNER"), km(tables, "D", "TUNNEL"), coverage(tables).out_of_date) == (7, 10, 0)


def test_what_is_typed_or_moved_during_a_run_is_not_overwritten_by_it(town_graph):
    batches = list(roads.route_missing(town_tables(), town_graph, Redo.MISSING, no_tick))
    typed = Distances.of([Distance("D", "TUNNEL", 88, source=Source.TYPED)])
    tables = town_tables(SITES | {"CORNER": (7, 0)}, distances=typed)
    for batch in batches:
        tables = roads.with_batch(tables, batch)
    assert km(tables, "D", "TUNNEL") == 88
    assert coverage(tables).lacking["CORNER"] == 8


def test_a_leg_s_shape_follows_the_roads(source):
    router = source.router()
    try:
        shape = shape_of(router, costing(Settings()), position(0, 0), position(-4, 0))
        assert shape_of(router, costing(Settings()), position(0, 0), position(300, 300)) is None
    finally:
        router.close()
    assert np.abs(shape - position(-4, 3)).sum(axis=1).min() < 1e-4
    assert np.allclose(shape[[0, -1]], [position(0, 0), position(-4, 0)], atol=1e-4)


@pytest.mark.parametrize("shape", ["", "??", "???", "~" * 20 + "????", "~" * 400 + "????", 7])
def test_a_garbled_shape_is_no_shape(shape):
    router = SimpleNamespace(ask=lambda action, request: {"trip": {"legs": [{"shape": shape}]}})
    assert shape_of(router, {}, position(0, 0), position(1, 0)) is None


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda data: data[: len(data) // 2], "damaged"),
        (lambda data: data[:200] + bytes(100) + data[300:], "damaged"),
        (lambda data: b"<html>Not found</html>", "not an OpenStreetMap"),
        (lambda data: b"", "not an OpenStreetMap"),
    ],
)
def test_a_damaged_map_is_refused_and_leaves_no_graph(town_graph, town_map, tmp_path, spoil, words):
    (tmp_path / "bad.osm.pbf").write_bytes(spoil(town_map.read_bytes()))
    with pytest.raises(UserError, match=f"bad.osm.pbf: .*{words}"):
        roads.from_map(tmp_path / "bad.osm.pbf", no_tick)
    assert list(town_graph.folder.parent.iterdir()) == [town_graph.folder]


def test_a_graph_is_built_once_and_a_cancelled_build_leaves_nothing(town_graph, town_map, tmp_path):
    def cancel(share):
        raise Cancelled

    (tmp_path / "copy.pbf").write_bytes(town_map.read_bytes())
    assert roads.from_map(tmp_path / "copy.pbf", cancel).graph == town_graph.graph
    with pytest.raises(Cancelled):
        roads.from_map(write_map(tmp_path / "other.osm.pbf", [([(0, 0), (1, 0)], {})]), cancel)
    assert list(town_graph.folder.parent.iterdir()) == [town_graph.folder]


def test_the_command_stores_what_plans_then_use(town_map, tmp_path, capsys):
    store = Store(tmp_path / "office.db")
    store.save(town_tables(SITES | {"ABROAD": BAD_SITES["ABROAD"]}))
    assert main(["distances", "--db", str(store.location), "--map", str(town_map)]) == 0
    out, errors = capsys.readouterr()
    assert "Routed 20 pairs. Of 30 pairs: 20 routed, 10 estimated." in out
    assert "ABROAD is off the map" in errors
    tables = store.load()
    assert Legs((*tables.depots, *tables.stations), tables.distances, tables.settings).km[0, 3].round() == 10
    assert roads.RoadSource.of(tables).is_at_hand


def test_the_command_keeps_finished_blocks_when_interrupted_and_goes_on_from_there(
    town_server, tmp_path, monkeypatch, asked
):
    store, real = Store(tmp_path / "office.db"), roads.with_batch
    store.save(town_tables(JUNCTIONS))
    command = ["distances", "--db", str(store.location), "--server", town_server.server]

    def interrupting(tables, batch):
        if len(tables.distances):
            raise KeyboardInterrupt
        return real(tables, batch)

    with monkeypatch.context() as patch:
        patch.setattr(roads, "with_batch", interrupting)
        assert main(command) == 130
    kept = len(store.load().distances)
    assert 0 < kept < 57 * 56
    asked.clear()
    assert main(command) == 0
    assert sum(asked) <= 57 * 57 - kept
    assert_blocks_apart(store.load())
    assert roads.RoadSource.of(store.load()).server == ""


def test_without_the_extra_the_command_says_how_to_get_it(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(graph, "is_installed", lambda: False)
    Store(tmp_path / "office.db").save(town_tables())
    assert main(["distances", "--db", str(tmp_path / "office.db"), "--map", "any.osm.pbf"]) == 2
    assert 'pip install ".[roads]"' in capsys.readouterr().err
