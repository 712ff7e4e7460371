import datetime as dt
import random
import shutil
from dataclasses import replace

import pytest

from domain.lifecycle import carrying, recording, releasing
from domain.model import Absence, Crew, Delivered, Priority, ShiftId
from domain.reports import figures as f
from domain.reports.figures import Dimension
from persistence.database.store import Store, StoredPlan
from persistence.reports.reading import read_report
from persistence.tables.columns import ORDERS
from persistence.tables.renaming import with_references_updated
from tests.app.reports.office import FLEET, Office, column
from tests.support.builders import MONDAY, TUESDAY, order, solved, tanker
from tests.support.databases import FIXTURES
from tests.support.random_cases import random_case

WEDNESDAY = TUESDAY + dt.timedelta(days=1)


@pytest.fixture
def office(tmp_path):
    return lambda *orders, **options: Office(tmp_path / "office.db", orders, **options)


def test_a_closed_days_figures(office):
    day = office(
        order("1", "A", 6000, window="06:00-07:00"),
        order("2", "A", 2000, "Petrol"),
        order("3", "B", 4000, window="06:00-09:00"),
        order("4", "B", 500),
    )
    day.close(day.plan("1+2 | 3"), litres={"2": 1500}, late={"3": 90})
    day.change(recording.with_odometers(day.tables, {ShiftId("T1", MONDAY): 170}))
    report = day.report()
    expected = {
        f.ORDERED: 12_500, f.PLANNED: 12_000, f.DELIVERED: 11_500, f.FAILED: 500, f.CARRIED: 0, f.DROPPED: 0,
        f.TRIPS: 2, f.STOPS: 2, f.KM: 160, f.COST: 260, f.UNIT_COST: 260 / 12, f.FILL: 0.6, f.MEAN_DROP: 6000,
        f.CO2: 40 * 2.68, f.HOURS: 160 / 60, f.AVAILABLE: 20, f.USE: 160 / 1200, f.UNRECORDED: 0, f.LITRES_OVER: -500,
        f.ODOMETER: 170, f.KM_OVER: 10, f.ON_TIME: 0.5, f.TIMED: 2, f.DELAY: 45,
    }  # fmt: skip
    assert {m.title: m.of(report.total) for m in f.METRICS} == pytest.approx({m.title: v for m, v in expected.items()})
    assert column(report, f.ORDERED, Dimension.TANKER) == {"T1": 12_000, "T2": 0, "": 500}
    assert column(report, f.ODOMETER, Dimension.DRIVER) == {"Driver 1": 170, "Driver 2": None, "": None}
    # The first trip has 60 of the 160 km, and a quarter of its litres are petrol.
    assert column(report, f.COST, Dimension.STATION) == pytest.approx({"A": 97.5, "B": 162.5})
    assert column(report, f.COST, Dimension.PRODUCT)["Petrol"] == pytest.approx(97.5 / 4)
    assert column(report, f.MEAN_DROP, Dimension.PRODUCT) == {"Diesel": 5000, "Petrol": 2000}


@pytest.mark.parametrize("days_later", [1, 40])
def test_a_failed_order_and_its_replacement_are_ordered_and_delivered_once(office, days_later):
    week, later = (
        office(first := order("1", "A", 6000), second := order("2", "B", 3000)),
        MONDAY + dt.timedelta(days_later),
    )
    week.close(week.plan("1 2"), litres={"1": 0, "2": 2000})
    week.change(carrying.drop(carrying.carry(week.tables, {first: 6000}, later, False), {second: 1000}))
    week.close(week.plan(("", 0, later)))
    metrics = f.ORDERED, f.PLANNED, f.DELIVERED, f.FAILED, f.CARRIED, f.DROPPED
    assert [m.of(week.report(MONDAY, later).total) for m in metrics] == [9000, 15_000, 8000, 7000, 6000, 1000]
    assert [m.of(week.report(later).total) for m in metrics] == [0, 6000, 6000, 0, 0, 0]


@pytest.mark.parametrize("release", [True, False])
def test_one_order_of_a_group_counts_and_optional_ones_as_far_as_taken(office, release):
    next_week = MONDAY + dt.timedelta(days=8)
    week = office(
        order("a", "A", 3000, one_of="x"),
        order("b", "A", 5000, one_of="x", date=TUESDAY),
        order("c", "A", 4000, one_of="x", date=next_week),
        order("d", "A", 2500, one_of="x", date=next_week),
        order("e", "B", 4000, priority=Priority.OPTIONAL, split=True, date=TUESDAY),
        order("f", "B", 900, priority=Priority.OPTIONAL),
    )
    assert column(week.report(MONDAY, TUESDAY), f.ORDERED) == [3000, 0]
    week.plan(("b e=700", 0, TUESDAY), release=release)
    assert column(week.report(MONDAY, TUESDAY), f.ORDERED) == [0, 5700]
    assert column(week.report(MONDAY), f.ORDERED) == [0]
    assert column(week.report(next_week), f.ORDERED) == [2500]


def test_each_day_takes_its_release_or_else_its_newest_draft(office):
    days = MONDAY, TUESDAY, WEDNESDAY
    week = office(*(order(str(n), "A", 6000, date=day, split=True) for n, day in enumerate(days)))
    week.plan(("0=1000", 0, MONDAY), ("1=1100", 0, TUESDAY))
    week.plan(("0=2000", 0, MONDAY))
    week.plan(("2=1", 0, WEDNESDAY), release=False)
    week.plan(("0=3000", 0, MONDAY), ("2=3200", 0, WEDNESDAY), release=False)
    week.plan(("2=4000", 0, WEDNESDAY))
    week.change(releasing.withdraw(week.tables, 5))
    report = week.report(MONDAY, WEDNESDAY + dt.timedelta(days=1))
    assert column(report, f.PLANNED) == [2000, 1100, 3200, 0]
    assert [row.name for row in report.rows[Dimension.DAY]] == [
        "Plan 2, released",
        "Plan 1, released",
        "Plan 4, draft",
        "",
    ]
    assert list(map(str, report.notes)) == ["2027-03-03 has no released plan, and rests on its newest draft."]


def test_deliveries_count_without_a_plan_or_an_order_and_the_rest_is_blank(office):
    day = office(order("1", "A", 6000), order("2", "B", 800))
    long_ago = MONDAY - dt.timedelta(days=60)
    day.change(
        deliveries=(
            Delivered("1", "Diesel", 5000, MONDAY, MONDAY, tanker="T2"),
            Delivered("2", "Diesel", 0, MONDAY, MONDAY),
            Delivered("gone", "Petrol", 700, MONDAY, long_ago),
        )
    )
    report = day.report()
    assert column(report, f.DELIVERED, Dimension.DRIVER) == {"Driver 2": 5000, "": 700}
    assert column(report, f.DELIVERED, Dimension.STATION) == {"A": 5000, "B": 0, "": 700}
    assert f.FAILED.of(report.total) == 800
    assert [m.of(report.total) for m in (f.TRIPS, f.KM, f.COST, f.UNIT_COST, f.CO2, f.USE, f.ON_TIME)] == [None] * 7


def test_a_night_shifts_delivery_stays_on_its_day_when_its_order_is_gone(office):
    night = office(order("1", "B", 6000, window="23:00-02:00"), fleet=[tanker(6000, shift_start=1410)])
    night.close(night.plan("1"))
    assert night.tables.deliveries[0].date == TUESDAY
    night.change(orders=())
    report = night.report(MONDAY, TUESDAY)
    assert (column(report, f.DELIVERED), column(report, f.ON_TIME)) == ([6000, 0], [1, None])
    assert column(report, f.DELIVERED, Dimension.STATION) == {"B": 6000}
    assert f.CO2.of(report.total) is None


def test_litres_go_to_the_tanker_that_came(office):
    day = office(order("1", "A", 6000))
    day.plan("1")
    day.change(deliveries=(Delivered("1", "Diesel", 6000, MONDAY, MONDAY, tanker="T2"),))
    assert column(day.report(), f.DELIVERED, Dimension.DRIVER) == {"Driver 1": 0, "Driver 2": 6000}
    assert column(day.report(), f.LITRES_OVER, Dimension.TANKER) == {"T1": -6000, "T2": 6000}


def test_an_order_that_is_renumbered_after_its_release_is_still_recorded(office):
    day = office(old := order("1", "A", 6000))
    day.close(day.plan("1"), litres={"1": 5000})
    new = replace(old, number="1a")
    day.change(with_references_updated(replace(day.tables, orders=(new,)), ORDERS, [(old, new)]))
    assert [m.of(day.report().total) for m in (f.ORDERED, f.UNRECORDED, f.LITRES_OVER)] == [6000, 0, -1000]


def test_available_hours_follow_crews_limits_and_absences(office):
    crews = Crew("T1", "Day 1", shift_start=300, shift_end=1020), Crew("T1", "Night 1", shift_start=1020, shift_end=300)
    day = office(order("1", "A", 6000), fleet=[replace(FLEET[0], max_hours=11), FLEET[1]], crews=crews)
    day.plan(("1", 1, MONDAY))
    day.change(absences=(Absence(MONDAY, "T2", from_time=720), Absence(MONDAY, driver="Day 1", until_time=480)))
    report = day.report(MONDAY, TUESDAY)
    assert column(report, f.AVAILABLE, Dimension.DRIVER) == {"Day 1": 9, "Driver 2": 6, "Night 1": 11}
    assert column(report, f.USE, Dimension.DRIVER) == pytest.approx({"Day 1": 0, "Driver 2": 0, "Night 1": 1 / 11})
    assert column(report, f.AVAILABLE) == [26, None]


def check_sums(report, plan):
    totals = plan.totals
    found = [m.of(report.total) or 0 for m in (f.PLANNED, f.TRIPS, f.KM, f.COST, f.FILL, f.CO2, f.HOURS, f.STOPS)]
    hours = sum(shift.end - shift.start for shift in plan.shifts) / 60
    wanted = [totals.litres, totals.trips, totals.km, totals.cost, totals.fill, totals.co2_kg, hours, len(plan.stops)]
    assert found == pytest.approx(wanted)
    ratios = f.UNIT_COST, f.FILL, f.MEAN_DROP, f.USE, f.ON_TIME, f.DELAY
    for dimension, rows in report.rows.items():
        for metric in (each for each in f.METRICS if each.applies_to(dimension) and each not in ratios):
            total = sum(metric.of(row.sums) or 0 for row in rows)
            assert total == pytest.approx(metric.of(report.total) or 0, abs=1e-6), (dimension, metric.title)


@pytest.mark.parametrize("seed", range(8))
def test_every_table_adds_up_to_the_plans_totals_and_the_deliveries(engine, tmp_path, seed):
    problem, rng, store = random_case(seed, orders=20, tankers=3), random.Random(seed), Store(tmp_path / "office.db")
    plan = solved(problem, iterations=100).plan
    store.save(problem.tables)
    taken = {
        line: recording.Taken(rng.choice((0, line.litres // 2, line.litres)), line.start + rng.randint(0, 200))
        for line in recording.stop_lines(plan)
        if rng.random() < 0.8
    }
    closed = recording.record(releasing.release(problem.tables, plan, 1), plan, taken)
    closed = recording.with_odometers(closed, {shift.shift_id: 100 for shift in plan.shifts[::2]})
    store.commit(problem.tables, closed, [StoredPlan(None, plan, (), was_released=True)])
    report = read_report(store.location, plan.span)
    check_sums(report, plan)
    assert f.DELIVERED.of(report.total) == sum(each.litres for each in taken.values())
    assert f.UNRECORDED.of(report.total) == plan.totals.litres - sum(line.litres for line in taken)
    drivers = {shift.tanker.driver for shift in plan.shifts}
    assert {name for name, litres in column(report, f.PLANNED, Dimension.DRIVER).items() if litres} == drivers


@pytest.mark.parametrize("name", ["0001", "0004", "0005"])
def test_older_databases_are_reported_and_left_as_they_are(tmp_path, name):
    path = shutil.copy(FIXTURES / f"{name}.db", tmp_path / "old.db")
    report = read_report(path, (MONDAY, MONDAY))
    assert path.read_bytes() == (FIXTURES / f"{name}.db").read_bytes()
    assert list(tmp_path.glob("*old*")) == [path]
    store = Store(path)
    tables = store.load()
    number = tables.progress.releases[MONDAY].plan if tables.progress.releases else store.plans()[0].number
    plan = store.load_plan(number).plan
    check_sums(report, replace(plan, shifts=tuple(shift for shift in plan.shifts if shift.date == MONDAY)))
    assert f.DELIVERED.of(report.total) == sum(row.litres for row in tables.deliveries if row.date == MONDAY)
