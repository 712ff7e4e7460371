import os
import sys
import threading

import pytest
from hypothesis import settings

from resources.languages import ENGLISH, use_language

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ["LANGUAGE"] = "en"
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each child process would compile the whole source again
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    """No test may touch the user's own database."""
    monkeypatch.setattr("persistence.database.connection.data_folder", lambda: tmp_path / "data")
    return tmp_path / "data"


@pytest.fixture(autouse=True)
def english_afterwards():
    yield
    use_language(ENGLISH)


@pytest.fixture(scope="session")
def engine():
    from app.services.plans.planning import prepare_engine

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
        patch.setattr("app.services.places.roads.cache_root", lambda: folder)
        yield write_map(folder / "town.osm.pbf", TOWN)


@pytest.fixture(scope="session")
def town_graph(town_map):
    from app.services.places import roads

    return roads.from_map(town_map, lambda share: None)


@pytest.fixture(scope="session")
def town_server(town_graph):
    from app.services.places import roads
    from tests.support.road_maps import valhalla_server

    with valhalla_server(town_graph.folder) as address:
        yield roads.RoadSource(server=address)


@pytest.fixture(autouse=True)
def no_own_servers(tmp_path, monkeypatch):
    """No test may use the user's own server settings or passwords."""
    for name in [name for name in os.environ if name.startswith("PG")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PGPASSFILE", str(tmp_path / "pgpass"))
    monkeypatch.setenv("PYTHON_KEYRING_BACKEND", "keyring.backends.fail.Keyring")


@pytest.fixture
def keyring():
    """The passwords in a keyring that is only in memory, by service and account."""
    library, kept = pytest.importorskip("keyring"), {}

    class InMemory(library.backend.KeyringBackend):
        priority = 1

        def get_password(self, service, username):
            return kept.get((service, username))

        def set_password(self, service, username, password):
            kept[service, username] = password

        def delete_password(self, service, username):
            del kept[service, username]

    usual = library.get_keyring()
    library.set_keyring(InMemory())
    yield kept
    library.set_keyring(usual)


@pytest.fixture(scope="session")
def postgresql():
    """A server of our own. A test that stops it must start it again."""
    from tests.support.postgresql import Cluster, what_is_missing

    if missing := what_is_missing():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{missing}, so the tests of servers cannot run")
    with Cluster() as cluster:
        yield cluster


@pytest.fixture
def server(postgresql):
    """The address of a database that is set up, and has no data."""
    with postgresql.lent_database() as address:
        yield address


@pytest.fixture(params=["sqlite", "postgresql"])
def location(request, tmp_path):
    """Of a database with no data. The test runs on both kinds."""
    return tmp_path / "zażółć #1%" / "office.db" if request.param == "sqlite" else request.getfixturevalue("server")


def pytest_terminal_summary(terminalreporter):
    reasons = [str(report.longrepr[-1]) for report in terminalreporter.stats.get("skipped", ())]
    if reasons := [reason for reason in reasons if "tests of servers" in reason]:
        terminalreporter.write_line(f"{reasons[0]} ({len(reasons)} of them).", yellow=True)
