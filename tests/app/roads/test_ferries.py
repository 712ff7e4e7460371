"""A ferry across a bay that has a road round it, and another to an island."""

from dataclasses import replace

import pytest

from app.services.places import roads
from domain.distances.coverage import Redo, coverage
from domain.distances.stale_distances import with_stale_marked
from domain.model import Settings
from persistence.database.store import Store
from persistence.files import no_tick
from tests.support.road_maps import grid, town_tables, valhalla_server, write_map

FERRY = {"route": "ferry", "motor_vehicle": "yes", "duration": "00:05"}
COAST = [
    *grid(8),
    ([(8, 0), (10, 0), (12, 0)], FERRY),
    ([(8, 8), (8, 30), (13, 30), (13, 0), (12, 0)], {}),
    ([(0, 0), (-3, 0)], FERRY),
    ([(-3, 0), (-4, 0), (-5, 0)], {}),
]
SITES = {"QUAY": (8.1, 0), "ACROSS": (13, 0), "ISLAND": (-4, 0)}


@pytest.fixture(scope="module", params=["map", "server"])
def source(request, town_map, tmp_path_factory):
    folder = tmp_path_factory.getbasetemp() / "coast"
    if not (map_file := folder / "coast.osm.pbf").exists():
        folder.mkdir()
        write_map(map_file, COAST)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(roads, "cache_root", lambda: folder)
        built = roads.from_map(map_file, no_tick)
        if request.param == "map":
            yield built
        else:
            with valhalla_server(built.folder) as address:
                yield roads.RoadSource(server=address)


def routed(tables, source):
    batch = roads.joined(list(roads.route_missing(tables, source, Redo.MISSING, no_tick)))
    tables = roads.with_batch(tables, batch)
    km = tables.distances.among(["D", *SITES])[0][0, 1:].round().tolist()
    return tables, dict(zip(SITES, km, strict=True)), list(map(str, batch.warnings))


def test_a_ferry_is_taken_only_while_settings_allow_it(source):
    tables, km, warnings = routed(town_tables(SITES, settings=Settings(ferries=True)), source)
    assert (km, warnings) == ({"QUAY": 8, "ACROSS": 13, "ISLAND": 4}, [])

    tables = with_stale_marked(tables, replace(tables, settings=Settings()))
    assert coverage(tables).out_of_date == 12
    tables, km, (warning,) = routed(tables, source)
    assert (km["QUAY"], km["ACROSS"]) == (8, 73)
    assert warning.startswith("ISLAND can be reached only by ferry") and "Ferries in Settings" in warning
    assert "only by ferry" in roads.bad_places(tables)["ISLAND"]
    assert coverage(tables).lacking["ISLAND"] == 6  # its old pairs, by ferry, are no longer used


def test_the_setting_is_stored_both_ways(tmp_path):
    store = Store(tmp_path / "office.db")
    for ferries in True, False:
        store.save(town_tables(settings=Settings(ferries=ferries)))
        assert store.load().settings.ferries is ferries
