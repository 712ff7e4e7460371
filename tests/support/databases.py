"""Writes the fixture of the database format that is not yet released: python -m tests.support.databases"""

import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from domain.model import Problem, Tables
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
    return replace(tables, stations=(replace(tables.stations[0], phone="+48 42 000 00 00"), *tables.stations[1:]))


def write_fixture(target):
    """The last released fixture, upgraded, with the new data and a plan in today's format that breaks a rule."""
    with tempfile.TemporaryDirectory() as folder:
        store = Store(Path(shutil.copy(FIXTURES / f"{LAST_RELEASED}.db", folder)), is_backed_up=False)
        before, first = store.load(), store.load_plan(1)
        after = with_new_data(before)
        tankers = tuple(replace(tanker, max_hours=1) for tanker in after.tankers)
        problem = Problem(replace(after, tankers=tankers, orders=first.plan.orders, progress=Tables().progress))
        plan = evaluate(problem, [replace(shift.route, tanker=tankers[0]) for shift in first.plan.shifts])
        store.commit(before, after, [StoredPlan(None, plan, first.samples, made=first.made)])
        return shutil.copy(store.path, target)


if __name__ == "__main__":
    assert migrations.HEAD != LAST_RELEASED, "a released fixture is never changed"
    print(write_fixture(FIXTURES / f"{migrations.HEAD}.db"))
