"""Readings and sales are read by days, and no edit touches the days that were not read."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from app.services.storage import databases
from app.services.tables import dependants, row_edits
from domain.model import Reading, Sale, Tables, Tank
from persistence.database.errors import Conflict
from persistence.database.store import Store
from persistence.files import no_tick
from persistence.importing.importer import read_import
from persistence.tables.columns import TANKS

TANK_KEYS = ("007", "Petrol", ""), ("S10", "Diesel", "1")
DAYS = [dt.date(2027, 3, 1) - dt.timedelta(n) for n in reversed(range(120))]


@pytest.fixture
def office(office):
    return replace(
        office,
        tanks=(Tank("S10", "Diesel", 20_000, "1"), Tank("007", "Petrol", 9000)),
        readings=tuple(Reading("S10", "Diesel", day, 5000, "1") for day in DAYS),
        sales=tuple(Sale(*key[:2], day, 700, key[2]) for day in DAYS for key in TANK_KEYS),
    )


def stored(clerk):
    clerk.dispatcher.wait()
    clerk.dispatcher.wait()
    return Store(databases.default_database()).load_all()


def test_planning_gets_its_days_and_saving_them_changes_nothing(clerk, office):
    handed = []
    clerk.session.tables.load_stock(handed.append)
    clerk.dispatcher.until(lambda: handed)
    assert (len(handed[0].readings), clerk.tables.readings) == (92, ())
    clerk.session.tables.change("Rename", replace(handed[0], settings=replace(office.settings, company="X")))
    clerk.session.undo.undo()
    assert stored(clerk).readings == office.readings


def test_a_reading_is_changed_deleted_and_brought_back(clerk, office):
    page = clerk.go_to("Readings")
    clerk.dispatcher.wait()
    assert len(page.model.rows) == 7
    clerk.point(0, "Litres")
    clerk.type("4200")
    assert stored(clerk).readings == (*office.readings[:-1], replace(office.readings[-1], litres=4200))
    clerk.point(1, "Date")
    clerk.type(str(DAYS[0]))
    clerk.dispatcher.wait()
    assert "already has a row" in page.warning.text()
    clerk.point(1, "Litres")
    clerk.dispatcher.answer("Delete")
    clerk.click(page.delete)
    assert len(stored(clerk).readings) == 119
    clerk.session.undo.undo()
    clerk.session.undo.undo()
    assert stored(clerk).readings == office.readings


def test_history_follows_a_renamed_or_deleted_station(clerk, office):
    page = clerk.go_to("Stations")
    clerk.point(1, "Station")
    clerk.type("K1")
    after = stored(clerk)
    assert [row.station for row in after.readings] == ["K1"] * 120
    assert {row.station for row in after.sales} == {"007", "K1"}
    clerk.point(1, "Station")
    asked = clerk.dispatcher.answer("Delete")
    clerk.click(page.delete)
    assert (stored(clerk).readings, len(stored(clerk).sales)) == ((), 120)
    assert "readings and sales" in asked[0]
    clerk.session.undo.undo()
    clerk.session.undo.undo()
    assert (stored(clerk).readings, stored(clerk).sales) == (office.readings, office.sales)


def test_an_import_corrects_its_days_only_and_is_undone(clerk, office, tmp_path):
    (tmp_path / "a.csv").write_text(f"Site,ProductID,Date,SalesUnits\n007,Petrol,{DAYS[0]},650")
    clerk.dispatcher.click(clerk.dispatcher.window.import_button, tmp_path / "a.csv")
    clerk.dispatcher.accept_import()
    assert stored(clerk).sales == (replace(office.sales[0], litres=650), *office.sales[1:])
    clerk.session.undo.undo()
    assert stored(clerk).sales == office.sales


def test_orders_follow_their_tanks_name(office):
    office = replace(office, orders=(replace(office.orders[2], tank="1"),))
    after, _ = row_edits.put_rows(office, TANKS, [(office.tanks[0], {"name": "A"})])
    assert {after.orders[0].tank, *(row.tank for row in after.readings)} == {"A"}
    after = dependants.remove_rows(after, TANKS, np.array([0])).tables
    assert (after.orders[0].tank, after.readings) == ("", ())


def test_two_programs_conflict_over_a_figure_or_a_tank(office, tmp_path):
    store = Store(tmp_path / "a.db")
    store.save(office)
    before = store.load_all()
    store.commit(before, replace(before, sales=(replace(before.sales[0], litres=1), *before.sales[1:])))
    with pytest.raises(Conflict, match="the sales of"):
        store.commit(before, replace(before, sales=before.sales[1:]))
    with pytest.raises(Conflict):
        store.commit(store.load(), replace(store.load(), tanks=()))


def test_export_and_save_as_hold_every_day(clerk, office, tmp_path):
    clerk.session.tables.export_all(tmp_path / "all.xlsx")
    clerk.dispatcher.until((tmp_path / "all.xlsx").exists)
    assert read_import([tmp_path / "all.xlsx"], Tables()).merged.sales == office.sales
    added = Sale("007", "Petrol", DAYS[-1] + dt.timedelta(1), 5)
    clerk.session.tables.change("Add", replace(clerk.tables, sales=(added,)))
    assert clerk.session.database.snapshot().save_as(tmp_path / "copy.db", no_tick)  # before it has been saved
    assert Store(tmp_path / "copy.db").load_all().sales == (*office.sales, added)
