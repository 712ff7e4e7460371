"""Writes the fixture of the database format that is not yet released: python -m tests.support.databases"""

import datetime as dt
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from domain.lifecycle.recording import with_odometers
from domain.lifecycle.releasing import release
from domain.model import (
    Absence,
    CarryRule,
    Crew,
    Delivery,
    Exactness,
    Order,
    Problem,
    Reading,
    Route,
    Sale,
    SalesChange,
    ShiftId,
    Supply,
    Tables,
    Tank,
    WorkDays,
)
from domain.model.accounts import line_of
from domain.rules.evaluator import evaluate
from persistence.database import migrations
from persistence.database.store import Store, StoredPlan

FIXTURES = Path(__file__).parents[1] / "persistence" / "fixtures"
LAST_RELEASED = "0004"  # raise it with each release that has a new format


def add_plan(store, plan, samples=()):
    """Returns its number."""
    tables = Tables()
    return store.commit(tables, tables, [StoredPlan(None, plan, tuple(samples))])[0].number


def with_new_data(tables):
    """Fill each new table and column here, and expect it in test_released_formats.py."""
    (depot,), (first, second), (*orders, last) = tables.depots, tables.tankers, tables.orders
    carries = CarryRule("Diesel"), CarryRule("Petrol", (1,))
    station, day = tables.stations[0].code, dt.date(2027, 3, 1)
    return replace(
        tables,
        tanks=(Tank(station, "Diesel", 30_000, "1", 3000, 2500.5, 4000), Tank(station, "Diesel", 20_000, "2")),
        readings=(Reading(station, "Diesel", day, 12_000.5, "1", 360),),
        sales=(Sale(station, "Diesel", day, 4100), Sale(station, "Diesel", day.replace(day=2), 900, "2")),
        sales_changes=(
            SalesChange(day, dt.date(2027, 3, 5), 50, station, reason="Road works"),
            SalesChange(day, day, 120, product="Petrol"),
        ),
        depots=(replace(depot, bays=2), replace(depot, code="D2", name="Terminal", exactness=Exactness.PIN)),
        supply=(Supply("D", "Diesel", 1.31, 90_000), Supply("D2", "Diesel")),
        stations=(
            replace(tables.stations[0], phone="+48 42 000 00 00", exactness=Exactness.STREET),
            *tables.stations[1:],
        ),
        tankers=(first, replace(second, loads_at=("D", "D2"), carries=carries, unbaffled=True, language="de")),
        crews=(
            Crew("T1", "Driver 1", WorkDays(frozenset(range(5))), 300, 1020),
            Crew("T1", "Night 1", shift_start=1020, language="pl"),
        ),
        settings=replace(tables.settings, currency="zł", country="DE-BY", stock_safety=95),
        absences=(
            Absence(dt.date(2027, 3, 4), tanker="T2", from_time=600, last_day=dt.date(2027, 3, 5), until_time=720),
            Absence(dt.date(2027, 3, 8), driver="Night 1", reason="Holiday"),
            Absence(dt.date(2027, 3, 9), depot="D2", until_time=360),
        ),
        deliveries=(replace(tables.deliveries[0], time=365, notes="Gate 2"), *tables.deliveries[1:]),
        progress=replace(
            tables.progress, dropped={line_of(last): 100}, odometers={ShiftId("T1", dt.date(2027, 3, 1)): 131.5}
        ),
        orders=(
            *orders,
            replace(last, max_litres=20_000, together=True, last_date=dt.date(2027, 3, 9), tank="1", proposed=True),
        ),
    )


def write_fixture(target):
    """The last released fixture, upgraded, with the new data, a plan that breaks a rule, and a release."""
    with tempfile.TemporaryDirectory() as folder:
        store = Store(Path(shutil.copy(FIXTURES / f"{LAST_RELEASED}.db", folder)), is_backed_up=False)
        store.user = "dispatcher"
        before, first = store.load(), store.load_plan(1)
        after = with_new_data(before)
        tankers = tuple(replace(tanker, max_hours=1) for tanker in after.tankers)
        problem = Problem(
            replace(after, tankers=tankers, orders=first.plan.orders, progress=Tables().progress, deliveries=())
        )
        crewed = problem.roster.crews_of("T1")[0]
        plan = evaluate(problem, [replace(shift.route, tanker=crewed) for shift in first.plan.shifts])
        store.commit(before, after, [StoredPlan(None, plan, first.samples, made=first.made)])
        _release_a_crews_shift(store)
        return shutil.copy(store.location, target)


def _release_a_crews_shift(store):
    before, day = store.load(), dt.date(2027, 3, 12)
    order = Order("7", before.stations[0].code, "Diesel", 6000, day)
    after = replace(before, orders=(*before.orders, order))
    problem = Problem(after.for_days(day, day))
    plan = evaluate(problem, [Route.of(problem.roster.crews_of("T1")[0], day, [[(Delivery(order, 6000),)]])])
    after = with_odometers(release(after, plan, 4), {plan.shifts[0].shift_id: 36.0})
    store.commit(
        before, after, [StoredPlan(4, plan, (), was_released=True, made=dt.datetime(2027, 3, 11, 16))], token="fixture"
    )


if __name__ == "__main__":
    assert migrations.HEAD != LAST_RELEASED, "a released fixture is never changed"
    print(write_fixture(FIXTURES / f"{migrations.HEAD}.db"))
