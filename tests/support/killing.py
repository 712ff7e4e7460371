"""Does a job on copies of a database, each time in a process that is killed at another point.

python -m tests.support.killing JOB FOLDER, where FOLDER has start.db. The copy in FOLDER/whole is left to finish.
"""

import datetime as dt
import itertools
import os
import resource
import shutil
import signal
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import alembic.command  # noqa: F401 - loaded once, and not in each child

import app.commands.planning  # noqa: F401
from app.cli import main
from app.commands import storing
from domain.lifecycle import releasing
from domain.model import Stamp
from persistence.database import backups, connection, restoring, sqlite
from persistence.database.queries import write_log
from persistence.database.store import Store, StoredPlan
from tests.support.offices import plan_of_day, with_litres

KILLS = 12  # of each kind
MADE = dt.datetime(2027, 1, 1)


def importing(path):
    assert main(["import", str(path.parents[1] / "orders.csv"), "--db", str(path)]) == 0


def editing(path):
    store = Store(path)
    tables = store.load()
    tankers = tuple(replace(tanker, compartments=(7, 8, 9)) for tanker in tables.tankers)
    store.commit(tables, replace(with_litres(tables, "A0", 5), tankers=tankers, remembered={"note": "x" * 20_000}))


def saving(path):
    store = Store(path)
    tables = store.load()
    stored = StoredPlan(1, plan_of_day(tables), (), "x" * 20_000, was_released=True, made=MADE)
    store.commit(tables, releasing.release(tables, stored.plan, 1), [stored])


def migrating(path):
    Store(path)


def restoring_a_backup(path):
    restoring.restore(path, backups.Backup(path.parents[1] / "backup.db", backups.now(), backups.Occasion.DAILY))


def run(job, folder, statements=None, size=None):
    """Killed before so many statements have run, or when it writes past this size. Returns whether it was."""
    folder.mkdir()
    path = Path(shutil.copy(folder.parent / "start.db", folder / "office.db"))
    if child := os.fork():
        status = os.waitpid(child, 0)[1]
        assert os.WIFSIGNALED(status) or status == 0
        return status != 0
    count, real = itertools.count(1), connection.connect

    def step(statement):
        if next(count) == statements:
            os.kill(os.getpid(), signal.SIGKILL)
        if size and statement == "COMMIT":  # so that the journal is whole, and the database half written
            resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    def connect(file):
        made = real(file)
        made.execute("PRAGMA cache_size = 1")  # changes reach the file before the commit, as a large one's do
        made.set_trace_callback(step)
        return made

    connection.connect = connect
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    if size and job is restoring_a_backup:
        limit_last_copy(size)
    job(path)
    if not (statements or size):
        (folder / "statements").write_text(str(next(count) - 1))
    os._exit(0)


def limit_last_copy(size):
    def overwrite(*given, real=sqlite.overwrite):
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))
        real(*given)

    sqlite.overwrite = overwrite


if __name__ == "__main__":
    job, folder = globals()[sys.argv[1]], Path(sys.argv[2])
    # The clock stands still, so that every run which finishes stores the same.
    write_log.time, write_log.Stamp = SimpleNamespace(time_ns=lambda: 0), lambda who, _: Stamp(who, MADE)
    storing.uuid = SimpleNamespace(uuid4=lambda: SimpleNamespace(hex="token"))
    assert not run(job, folder / "whole")
    total, size = int((folder / "whole/statements").read_text()), (folder / "whole/office.db").stat().st_size
    for n in range(1, KILLS + 1):
        assert run(job, folder / f"statement-{n}", statements=max(1, total * n // KILLS))
        run(job, folder / f"size-{n}", size=size * n // KILLS - 100)
