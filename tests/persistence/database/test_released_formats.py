"""Databases as released versions wrote them. Never change these files or what is expected of them."""

import datetime as dt
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from pypdf import PdfReader

from app.printing import papers
from app.printing.handed_out import HandedOut
from app.printing.plan_info import PlanInfo
from app.services.places.roads import RoadSource
from domain.model import CarryRule, Delivered, PlannedStop, Reading, Sale, SalesChange, ShiftId, Supply, Tank
from domain.model.crews import without_languages
from persistence.database import migrations, models
from persistence.database.store import Store
from persistence.importing.layouts.layout import SavedLayout
from persistence.readers.file_formats import read_pasted
from tests.support.databases import FIXTURES, write_fixture
from tests.support.offices import execute
from tests.support.workbooks import cells

SINCE_0005 = pytest.mark.parametrize("name", ["0005", "0006"])


def opened(name, folder):
    return Store(Path(shutil.copy(FIXTURES / f"{name}.db", folder)))


def test_format_0001_opens_whole(tmp_path):
    store = opened("0001", tmp_path)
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
    papers.write({tmp_path / "sheets.xlsx": papers.Selection(plan.shifts)}, PlanInfo(plan, entry.number), is_pdf=False)
    assert list(cells(tmp_path / "sheets.xlsx"))[:2] == ["Summary", "T1"]


@pytest.mark.parametrize("name", ["0004", "0005", "0006"])
def test_all_that_format_0004_can_hold_opens_whole(tmp_path, name):
    store, monday = opened(name, tmp_path), dt.date(2027, 3, 1)
    store.check()
    tables = store.load()

    def has(row, **values):
        return {name: getattr(row, name) for name in values} == values

    assert has(tables.settings, objective="fuel", fuel_price=1.5, detour_factor=1.25, average_speed=55, paper="Letter")
    assert has(tables.settings, company="Paliwa Łódź", vehicle_weight=32, axle_load=10, top_speed=70)
    assert has(tables.settings, vehicle_length=12, vehicle_width=2.5, vehicle_height=3.5)
    assert has(tables.products[0], name="Diesel", density=0.84, adr_line="UN 1202 DIESEL FUEL, 3, III, (D/E)")
    assert has(tables.depots[0], code="D", name="Baza", address="Polna 1", latitude=51.7, loading_minutes=30)
    assert has(tables.stations[0], code="007", longitude=19.5, stop_minutes=10, allowed=("rigid",), notes="Ring first")
    assert [station.name for station in tables.stations] == ["Łódź", "=1+1", "北京"]
    assert tables.stations[0].hours.openings[0].end == 1320
    rigid, other = tables.tankers
    assert has(rigid, compartments=(9000, 5000, 4000), type="rigid", driver="Driver 1", metered=True, payload_kg=15000)
    assert has(rigid, pump_rate=600, shift_start=300, shift_end=1200, max_hours=13, max_driving_hours=9, max_stops=5)
    assert has(rigid, break_after_hours=1, break_minutes=45, min_trips=1, max_trips=4, empty_rate=25, full_rate=35)
    assert has(rigid, fixed_cost=100, cost_per_km=1.2, cost_per_hour=30) and other.full_loads
    assert rigid.days != other.days

    orders = {order.number: order for order in tables.orders}
    assert has(
        orders["1"], station="007", litres=8000, window_from=360, window_to=720, priority="urgent", notes="Gate 2"
    )
    assert has(orders["2"], date=monday, split=True, min_litres=4000, depot="D", load_after=360)
    assert (orders["3"].one_of, orders["5"].priority, orders["1a"].product) == ("week", "optional", "Petrol")
    states = {number: tables.progress.state(order) for number, order in orders.items() if order.date.day < 12}
    assert states == dict.fromkeys(("4", "5", "6", "2 (2)"), "open") | {
        "1": "delivered",
        "2": "failed",
        "1a": "planned",
        "3": "planned",
    }
    assert [(to.number, to.date.day, to.litres) for to in tables.progress.carried.values()] == [("2 (2)", 2, 5000)]
    assert (tables.progress.releases[monday].plan, sum(tables.progress.releases[monday].litres.values())) == (1, 20000)
    assert [(d.origin, d.target, d.km, d.minutes, d.source.name, d.age.name) for d in tables.distances] == [
        ("D", "007", 17.5, 21, "TYPED", "CURRENT"),
        ("D", "B", 22.25, 25, "ROUTED", "OUT_OF_DATE"),  # by earlier rules
        ("D", "C", 3, 4, "ROUTED", "VOID"),
        ("007", "D", 18, None, "IMPORTED", "CURRENT"),
        ("B", "D", 23, 26, "ROUTED", "OUT_OF_DATE"),
    ]
    assert RoadSource.of(tables).map_file == "region.osm.pbf"
    (sheet,) = read_pasted("Nr zamówienia\tStacja\tProdukt\tIlość\tData\n7\tB\tON\t900\t03.03.2027", "pasted")
    assert SavedLayout.recalled(sheet, tables.remembered).layout.table == "Orders"

    released, revision = store.load_plan(1), store.load_plan(2)
    assert has(released, was_released=True, made=dt.datetime(2027, 2, 28, 16, 30)) and released.samples
    assert has(revision, was_released=False, based_on=1, method="mip")
    plan, locks = released.plan, revision.plan.locks
    drops = [(drop.order.number, drop.compartment, drop.litres) for stop in plan.stops for drop in stop.drops]
    assert drops == [("1", 1, 8000), ("1a", 3, 3000), ("2", 1, 5000), ("3", 1, 4000)]
    assert (round(plan.totals.cost, 2), plan.estimated_legs, len(plan.shifts[0].breaks)) == (509.47, (2, 5), 2)
    assert (plan.unserved[0].order.number, plan.unserved[0].cause) == ("4", "fleet")
    assert str(plan.unserved[0].reason).startswith("It would fit tanker T1 by itself, but no room")
    assert has(locks, not_before=dt.datetime(2027, 3, 1, 5, 50), pins={("2", "Diesel"): "T1"}, out_of_service={"T2"})
    assert has(revision.plan.trips[0].lock, starts=(360,), is_begun=True)
    stamp = PlanInfo(plan, 1, tables, was_released=True)
    assert not HandedOut(stamp).is_empty
    papers.write({tmp_path / "sheets.pdf": papers.Selection(plan.shifts)}, stamp, is_pdf=True)
    assert "Ring first" in "".join(page.extract_text() for page in PdfReader(tmp_path / "sheets.pdf").pages)


@SINCE_0005
def test_format_0005_holds_phones_and_messages_as_data(tmp_path, name):
    store = opened(name, tmp_path)
    assert [station.phone for station in store.load().stations][:2] == ["+48 42 000 00 00", ""]
    plan = store.load_plan(3).plan
    for message in plan.violations[0].message, plan.unserved[0].reason:
        assert message.template != "{text}" and "{" not in str(message)
    assert plan.violations[0].message.values


@SINCE_0005
def test_format_0005_holds_supply_crews_and_their_columns(tmp_path, name):
    store = opened(name, tmp_path)
    tables, plan = store.load(), store.load_plan(3).plan
    assert [depot.bays for depot in tables.depots] == [2, None]
    assert tables.supply == (Supply("D", "Diesel", 1.31, 90_000), Supply("D2", "Diesel"))
    assert [(crew.driver, len(crew.days.weekdays), crew.shift_end) for crew in tables.crews] == [
        ("Driver 1", 5, 1020),
        ("Night 1", 0, None),
    ]
    tanker, order = tables.tankers[1], tables.orders[7]
    assert (tanker.loads_at, tanker.unbaffled) == (("D", "D2"), True)
    assert tanker.carries == (CarryRule("Diesel"), CarryRule("Petrol", (1,)))
    assert (order.max_litres, order.together, order.last_date) == (20_000, True, dt.date(2027, 3, 9))
    assert (plan.shifts[0].shift_id.crew, plan.shifts[0].tanker.shift_end) == ("Driver 1", 1020)
    assert (plan.crews, plan.supply) == (without_languages(tables.crews), tables.supply)


def test_todays_format_has_a_fixture_with_a_value_in_every_column(tmp_path):
    """If the format is not yet released, `python -m tests.support.databases` writes its fixture again."""
    with closing(sqlite3.connect(shutil.copy(FIXTURES / f"{migrations.HEAD}.db", tmp_path))) as connection:
        for name, table in models.Base.metadata.tables.items():
            found = connection.execute(f"SELECT * FROM {name}")
            names = [column[0] for column in found.description]
            filled = {column for row in found for column, value in zip(names, row, strict=True) if value}
            assert set(names) == filled == set(table.columns.keys()), name


def test_the_fixture_of_todays_format_can_be_written_again(tmp_path):
    written = write_fixture(tmp_path / "new.db")
    assert len(Store(written).plans()) == 4


def upgraded(tmp_path, *statements):
    path = Path(shutil.copy(FIXTURES / "0004.db", tmp_path))
    for statement in statements:
        execute(path, statement)
    return Store(path).load()


def test_marks_become_deliveries_and_releases_get_their_stops(tmp_path):
    tables, monday = upgraded(tmp_path), dt.date(2027, 3, 1)
    assert tables.deliveries == (
        Delivered("1", "Diesel", 8000, monday, monday, None, "T1", 1),
        Delivered("2", "Diesel", 0, monday, monday, None, "T1", 2),
    )
    assert tables.progress.releases[monday].stops["1a", "Petrol", monday] == (
        PlannedStop(ShiftId("T1", monday), 1, 360, 3000),
    )


def test_a_failed_order_that_was_partly_carried_keeps_each_litre_once(tmp_path):
    tables = upgraded(tmp_path, "UPDATE carried_orders SET litres = 3000")
    account = tables.progress.account(next(order for order in tables.orders if order.number == "2"))
    assert (account.delivered, account.carried, account.failed, account.open) == (0, 3000, 2000, 0)


@pytest.mark.parametrize("document", ["'[]'", "replace(document, 'drops', 'dr0ps')"])
def test_a_release_with_an_unreadable_plan_is_upgraded_without_stops(tmp_path, document):
    tables = upgraded(tmp_path, f"UPDATE plan_documents SET document = {document}")
    assert not any(release.stops for release in tables.progress.releases.values())
    assert [(row.number, row.litres) for row in tables.deliveries] == [("1", 8000), ("2", 0)]
    assert tables.progress.state(tables.orders[0]) == "delivered"


@SINCE_0005
def test_format_0005_holds_absences_and_the_records_of_the_day(tmp_path, name):
    tables = opened(name, tmp_path).load()
    assert [(each.tanker, each.driver, each.depot, each.until_time) for each in tables.absences] == [
        ("T2", "", "", 720),
        ("", "Night 1", "", None),
        ("", "", "D2", 360),
    ]
    assert (tables.settings.currency, tables.deliveries[0].time, tables.deliveries[0].notes) == ("zł", 365, "Gate 2")
    assert [*tables.progress.dropped.values(), *tables.progress.odometers.values()][:2] == [100, 131.5]


@SINCE_0005
def test_format_0005_holds_tanks_and_their_history(tmp_path, name):
    tables, day = opened(name, tmp_path).load_all(), dt.date(2027, 3, 1)
    assert tables.tanks[0] == Tank("007", "Diesel", 30_000, "1", 3000, 2500.5, 4000)
    assert tables.readings == (Reading("007", "Diesel", day, 12_000.5, "1", 360),)
    assert tables.sales[0] == Sale("007", "Diesel", day, 4100)
    assert tables.sales_changes[0] == SalesChange(day, dt.date(2027, 3, 5), 50, "007", reason="Road works")
    assert (tables.settings.country, tables.settings.stock_safety) == ("DE-BY", 95)
    assert (tables.orders[7].tank, tables.orders[7].proposed) == ("1", True)


def test_format_0006_holds_who_recorded_and_the_log_of_writes(tmp_path):
    store = opened("0006", tmp_path)
    progress = store.load().progress
    new, old = map(progress.recorded_by, progress.deliveries)
    assert (new.who, old, progress.released_by(1)) == ("dispatcher", None, None)
    assert {write.stamp.who for write in store.changes_since(0, store.load()).writes} == {"dispatcher"}


def test_format_0006_holds_a_crews_release_exactness_and_languages(tmp_path):
    store, day = opened("0006", tmp_path), dt.date(2027, 3, 12)
    tables, shift = store.load_all(), ShiftId("T1", day, "Driver 1")
    (stop,) = tables.progress.releases[day].stops["7", "Diesel", day]
    assert (stop.shift_id, stop.litres, tables.progress.odometers[shift]) == (shift, 6000, 36)
    assert (tables.progress.released_by(4).who, store.load_plan(4).plan.shifts[0].shift_id) == ("dispatcher", shift)
    assert (tables.stations[0].exactness, tables.depots[1].exactness) == ("street", "pin")
    assert (tables.tankers[1].language, tables.crews[1].language) == ("de", "pl")
    assert (tables.sales[1].tank, tables.sales_changes[1].product) == ("2", "Petrol")
