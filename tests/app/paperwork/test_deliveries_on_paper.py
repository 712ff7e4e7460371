import datetime as dt
from dataclasses import replace

import pytest

from app.cli import main
from app.printing.handed_out import HandedOut, SheetStatus
from app.printing.plan_info import PlanInfo
from domain.editing import events
from domain.editing.plan_refs import PlanRef
from domain.lifecycle import carrying
from domain.model import Absence, Delivered, Problem, ShiftId
from tests.app.reports.office import FLEET, Office
from tests.support.builders import MONDAY, TUESDAY, order, tanker

LITRES = "Order", "Ordered litres", "Planned litres", "Delivered litres", "State"


@pytest.fixture
def office(tmp_path):
    return lambda *orders, **options: Office(tmp_path / "office.db", orders, **options)


def listed(book, *names):
    header, *rows = book["Deliveries"].values
    return [tuple(row[header.index(name)] for name in names) for row in rows]


def flat(page):
    return " ".join(page.split())


def test_a_failed_order_and_its_replacement_count_once(office, written):
    week = office(first := order("1", "A", 6000), order("2", "B", 7000, split=True))
    monday = week.plan("1 2=4000 | 2=3000")
    assert listed(written(monday, week.tables, 1)[0], *LITRES) == [
        ("1", 6000, 6000, None, "planned"), ("2", 7000, 4000, None, "planned"), ("2", None, 3000, None, "planned"),
    ]  # fmt: skip
    week.close(monday, litres={"1": 0}, late={"1": 5})
    week.change(carrying.carry(week.tables, {first: 6000}, TUESDAY, False))
    tuesday = week.plan(("", 0, TUESDAY))
    week.close(tuesday)

    book, pages = written(monday, week.tables, 1)
    assert listed(book, "Date", "Time", "Tanker", "Trip", *LITRES, "Follow-up")[0] == (
        dt.datetime(2027, 3, 1), dt.time(6, 35), "T1", 1, "1", 6000, 6000, 0, "failed", "6,000 L carried to 1 (2)",
    )  # fmt: skip
    assert "ordered 13,000 L, planned 13,000 L, delivered 7,000 L" in flat(pages[-1])
    assert all(words in flat(pages[0]) for words in ("Ordered 13,000 L", "Delivered 7,000 L", "Failed 6,000 L"))
    book, pages = written(tuesday, week.tables, 2)
    assert listed(book, *LITRES, "Follow-up") == [("1 (2)", None, 6000, 6000, "delivered", "Replaces 1")]
    assert all(words in flat(pages[0]) for words in ("Ordered 0 L", "carried here 6,000 L", "Delivered 6,000 L"))


def test_the_list_has_a_night_stops_own_date_and_deliveries_outside_the_plan(office, written):
    night = office(order("1", "B", 6000), order("2", "A", 500), fleet=[tanker(6000, shift_start=1410)])
    plan = night.plan("1")
    night.change(deliveries=(Delivered("2", "Diesel", 450, MONDAY, MONDAY),))
    monday, tuesday = dt.datetime(2027, 3, 1), dt.datetime(2027, 3, 2)
    assert listed(written(plan, night.tables, 1)[0], "Date", "Time", "Order date", *LITRES[:4]) == [
        (tuesday, dt.time(0, 20), monday, "1", 6000, 6000, None),
        (monday, None, monday, "2", 500, None, 450),
    ]


def test_the_list_is_filled_in_and_imported(office, written, tmp_path):
    night = office(order("1", "B", 6000), order("2", "A", 900), fleet=[tanker(6000, 1000, shift_start=1400)])
    book = written(night.plan("2 1"), night.tables, 1)[0]
    book["Deliveries"]["K2"], book["Deliveries"]["K3"] = 5800, 0
    book.save(tmp_path / "filled.xlsx")
    for _ in range(2):
        assert main(["import", str(tmp_path / "filled.xlsx"), "--db", str(night.path)]) == 0
        assert night.store.load().deliveries == (
            Delivered("1", "Diesel", 5800, TUESDAY, MONDAY, 10, "T1", 1),
            Delivered("2", "Diesel", 0, MONDAY, MONDAY, 1430, "T1", 1),
        )


def test_recording_changes_no_sheet(office):
    day = office(first := order("1", "A", 5000, max_litres=6000), order("2", "B", 3000, max_litres=4000))
    plan = day.plan("1 2=3500")
    day.change(remembered=HandedOut(PlanInfo(plan, 1, day.tables)).notes(plan.shifts))
    day.close(plan, litres={"1": 1000})
    day.change(carrying.carry(day.tables, {first: 4000}, TUESDAY, False))
    day.change(deliveries=(*day.tables.deliveries, Delivered("2", "Diesel", 400, TUESDAY, MONDAY, tanker="T2")))
    assert HandedOut(PlanInfo(plan, 1, day.tables)).status(plan.shifts[0]) is SheetStatus.SAME


def test_offered_litres_are_on_the_sheet_and_planned_once(office, written):
    fleet = [tanker(10_000, 4000, unbaffled=True)]
    day = office(order("1", "A", 10_000), order("2", "B", 4000), fleet=fleet)
    plan, shift = day.plan("1 2"), ShiftId("T1", MONDAY)
    refs = PlanRef(shift, 1, 1, ("1", "Diesel")), PlanRef(shift, 1, 2, ("2", "Diesel"))
    offered = events.offer(Problem(day.tables), plan, refs[0], 1500, refs[1])
    book, pages = written(offered, day.tables)
    expected = [
        "Stop 1", "1,500 L stay in comp. 1, and go to stop 2.", "Remains", "1,500 L in comp. 1 (15% full)", "Stop 2",
        "Comp. 1 1,500 L", "2: left at stop 1", "deliver 5,500 L in all",
    ]  # fmt: skip
    places = ["".join(pages[1].split()).index(words.replace(" ", "")) for words in expected]
    assert places == sorted(places)
    assert listed(book, "Planned litres") == [(10_000,), (4000,)]


def test_a_breakdown_is_on_the_sheet_and_absences_in_the_summary(office, written):
    day = office(order("1", "A", 6000), order("2", "B", 4000), fleet=FLEET, currency="zł")
    plan, broken = day.plan("1 2"), Absence(MONDAY, "T1", from_time=400, reason="gearbox")
    others = (
        Absence(MONDAY, driver="Driver 2", last_day=TUESDAY),
        Absence(MONDAY, depot="D", from_time=720, until_time=780),
        Absence(TUESDAY, "T2"),
    )
    tables = replace(day.tables, absences=(broken, *others))
    book, pages = written(events.break_down(Problem(tables), plan, broken, 1, {}), tables)
    assert "cut short by a breakdown" in flat(pages[1]) and "empty" not in pages[1]
    assert [row[0] for row in book["Summary"].values if " is " in str(row[0]) and "Mon" in row[0]] == [
        "Tanker T1 is away from Mon 2027-03-01 06:40, until further notice (gearbox).",
        "Driver 2 is away from Mon 2027-03-01 to Tue 2027-03-02.",
        "Depot D is closed from Mon 2027-03-01 12:00 to 13:00.",
    ]
    assert "T2" not in pages[0] and any("Cost, zł" in row for row in book["Summary"].values)
