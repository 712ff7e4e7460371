"""SQLite's lock must outlast whatever else this process does with the file."""

import subprocess
import sys
from contextlib import closing, suppress

import pytest

from app.commands.console import check_targets
from app.services.storage.opening import Snapshot
from domain.errors import UserError
from persistence.database import backups, restoring, sqlite
from persistence.database.store import Store
from persistence.files import no_tick, open_to_read
from persistence.readers.file_formats import read_file
from persistence.roads.graph import graph_name
from persistence.vrplib_file import instance_format
from tests.support.offices import office_tables

_WRITER = "import sqlite3, sys; sqlite3.connect(sys.argv[1], timeout=0).execute('BEGIN IMMEDIATE')"
_USES = {
    "is_database": sqlite.is_database,
    "is_marked_ours": sqlite.is_marked_ours,
    "check_targets": lambda path: check_targets([], None, path),
    "open": lambda path: Store(path).check(),
    "save_as": lambda path: Snapshot(path, Store(path).load(), (), ()).save_as(path.with_name("new.db"), no_tick),
    "back_up": lambda path: backups.back_up(path, backups.Occasion.DAILY),
    "is_sound": restoring.is_sound,
    "import": read_file,
    "plan_as_an_instance": instance_format,
    "choose_as_a_map": graph_name,
}


def is_locked(path):
    other = subprocess.run([sys.executable, "-I", "-S", "-c", _WRITER, path], capture_output=True, text=True)
    return "database is locked" in other.stderr


@pytest.fixture
def path(tmp_path):
    Store(tmp_path / "office").save(office_tables())
    return tmp_path / "office"


@pytest.mark.parametrize("use", _USES)
def test_another_program_stays_locked_out(path, use):
    with closing(sqlite.connect(path)) as writer:
        writer.execute("BEGIN IMMEDIATE")
        with suppress(UserError):
            _USES[use](path)
        assert is_locked(path)
    assert not is_locked(path)


@pytest.mark.skipif(sys.platform == "win32", reason="an open file cannot be replaced")
def test_keeping_a_damaged_file_aside_keeps_its_lock(path):
    (link := path.with_name("link")).hardlink_to(path)
    with closing(sqlite.connect(path)) as writer:
        writer.execute("BEGIN IMMEDIATE")
        restoring.replace_damaged(path, None)
        assert is_locked(link)


def test_a_file_is_closed_once_no_connection_has_it_open(path):
    (link := path.with_name("link")).hardlink_to(path)
    (other := path.with_name("orders.csv")).touch()
    with open_to_read(link) as file:
        first = sqlite.connect(path)
    with closing(sqlite.connect(path)), open_to_read(other) as unrelated:
        first.close()
        assert not file.closed
    assert file.closed and unrelated.closed
