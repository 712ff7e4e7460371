import os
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
    from app.jobs.planning import prepare_engine

    assert prepare_engine(threading.Event(), lambda: None)


@pytest.fixture(autouse=True)
def no_leaked_threads():
    before = set(threading.enumerate())
    yield
    assert [thread for thread in threading.enumerate() if thread not in before and not thread.daemon] == []
