import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from persistence.database import backups
from persistence.database.store import Store
from tests.support.offices import dump, office

ROOT = Path(__file__).parents[3]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="each kill is of a forked process")
@pytest.mark.parametrize("job", ["importing", "editing", "saving", "migrating", "restoring_a_backup"])
def test_a_killed_process_leaves_the_state_before_or_after(tmp_path, job):
    if job == "migrating":
        shutil.copy(ROOT / "tests/persistence/fixtures/0001.db", tmp_path / "start.db")
    else:
        office(tmp_path / "start.db")
    office(tmp_path / "backup.db", days=30, worked=30)
    rows = (f"N{n},A,Diesel,1000,2027-03-02\n" for n in range(300))
    (tmp_path / "orders.csv").write_text("Order,Station,Product,Litres,Date\n" + "".join(rows))
    command = [sys.executable, "-m", "tests.support.killing", job, tmp_path]
    subprocess.run(command, cwd=ROOT, check=True, capture_output=True, timeout=240)

    before, after = dump(tmp_path / "start.db"), dump(tmp_path / "whole/office.db")
    killed = [*tmp_path.glob("statement-*/office.db"), *tmp_path.glob("size-*/office.db")]
    start = (tmp_path / "start.db").read_bytes()
    assert before != after
    assert any(Path(f"{path}-journal").exists() and path.read_bytes() != start for path in killed), "none half written"
    for path in killed:
        shutil.copytree(path.parent, twin := path.parent.with_suffix(".twin"))
        assert dump(path) in (before, after), path
        assert Store(twin / path.name).load().orders  # the program itself recovers it too
        assert all(dump(backup.path) == before for backup in backups.backups_of(path))
