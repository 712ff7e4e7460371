"""Databases as released versions wrote them. Never change these files or what is expected of them."""

import datetime as dt
import shutil
from pathlib import Path

import pytest

from app.printing import papers
from app.printing.stamp import Stamp
from persistence.database.store import Store
from tests.support.workbooks import cells

FIXTURES = Path(__file__).with_name("fixtures")


def test_format_0001_opens_whole(tmp_path):
    store = Store(Path(shutil.copy(FIXTURES / "0001.db", tmp_path)))
    tables = store.load()
    assert (tables.settings.objective, tables.settings.fuel_price) == ("cost", 1.5)
    assert [len(rows) for rows in (tables.products, tables.depots, tables.stations, tables.orders)] == [2, 1, 2, 4]
    (truck,), (distance,) = tables.tankers, tables.distances
    assert (truck.compartments, truck.payload_kg, truck.break_after_hours) == ((9000, 5000, 4000), 15000, 2)
    assert (distance.origin, distance.target, distance.km, distance.minutes) == ("D1", "007", 101.5, 90)
    assert (tables.stations[0].name, tables.stations[0].hours.openings[0].end) == ("Łódź", 1320)
    assert (tables.orders[0].date, tables.orders[0].window_to) == (dt.date(2027, 3, 1), 720)

    (entry,) = store.plans()
    stored = store.load_plan(entry.number)
    plan = stored.plan
    assert (entry.method, plan.totals.litres, plan.unserved[0].cause) == ("default", 17300, "time")
    assert plan.totals.km == pytest.approx(entry.km)
    assert plan.shifts[0].breaks and stored.samples and plan.bound
    papers.write({tmp_path / "sheets.xlsx": papers.Selection(plan.shifts)}, Stamp(plan, entry.number), is_pdf=False)
    assert list(cells(tmp_path / "sheets.xlsx"))[:2] == ["Summary", "T1"]
