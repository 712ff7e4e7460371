import os
import sys
import threading

import pytest
from hypothesis import settings

os.environ["QT_QPA_PLATFORM"] = "offscreen"
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    """No test may touch the user's own database."""
    monkeypatch.setattr("persistence.database.connection.data_folder", lambda: tmp_path / "data")
    return tmp_path / "data"


@pytest.fixture(scope="session")
def engine():
    from app.services.planning import prepare_engine

    assert prepare_engine(threading.Event(), lambda: None)


@pytest.fixture(autouse=True)
def no_leaked_threads():
    before = set(threading.enumerate())
    yield
    assert [thread for thread in threading.enumerate() if thread not in before and not thread.daemon] == []


@pytest.fixture(scope="session")
def town_map(tmp_path_factory):
    """The map file. Graphs are built beside it, not in the user's cache."""
    from tests.support.road_maps import TOWN, write_map

    if sys.version_info < (3, 12):
        pytest.skip("Valhalla needs Python 3.12")
    folder = tmp_path_factory.mktemp("Mapy dróg")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("app.services.roads.cache_root", lambda: folder)
        yield write_map(folder / "town.osm.pbf", TOWN)


@pytest.fixture(scope="session")
def town_graph(town_map):
    from app.services import roads

    return roads.from_map(town_map, lambda share: None)


@pytest.fixture(scope="session")
def town_server(town_graph):
    from app.services import roads
    from tests.support.road_maps import valhalla_server

    with valhalla_server(town_graph.folder) as address:
        yield roads.RoadSource(server=address)
