import datetime as dt
import json
from dataclasses import dataclass, replace
from pathlib import Path

import pytest

from domain.messages import msg, msg_n, some
from domain.model import Locks, Plan, Sample, ShiftId, Violation
from persistence.database.errors import InvalidStoredValue
from persistence.database.queries import plan_document
from persistence.database.queries.plan_document import from_document, to_document
from persistence.tables.columns import LISTS, PRODUCTS
from tests.support.builders import MONDAY, case, judged, order, tanker

NOON = dt.datetime.combine(MONDAY, dt.time(12))


@pytest.fixture
def plan():
    return judged(case({"A": 5, "B": 9}, [tanker(5000)], [order("1", "A", 6000), order("2", "B", 9000)]), "1")


@pytest.mark.parametrize(
    "value",
    [
        MONDAY,
        NOON,
        None,
        float("inf"),
        "2027-03-01",
        Path("a", "b.xlsx"),
        (MONDAY, (NOON, 1.5, ()), msg("on {day:day}", day=MONDAY)),
        some([MONDAY] * 7),
        msg_n("{count} day", "{count} days", 2),
    ],
    ids=repr,
)
def test_any_value_of_a_message_comes_back(plan, value):
    message = msg("Here is {date}.", date=value)
    plan = replace(
        plan, violations=(Violation("rule", message),), unserved=(replace(plan.unserved[0], reason=message),)
    )
    assert from_document(to_document(plan, ()))[0] == plan


def test_locks_and_samples_come_back(plan):
    locks = Locks(
        NOON, {("1", "Diesel"): "T1"}, frozenset({ShiftId("T1", MONDAY)}), frozenset({"T2", "T3"}), {"T1": NOON}
    )
    stored = replace(plan, locks=locks), (Sample(0.5, 3.0, 4.0, 1, 0),)
    assert from_document(to_document(*stored)) == stored


@dataclass(frozen=True)
class Additive:
    name: str
    density: float = 1.0
    adr_line: str = ""


@dataclass(frozen=True)
class LaterPlan(Plan):
    additives: tuple[Additive, ...] = ()
    approved: dt.date | None = None


def test_a_later_release_with_another_table_and_more_fields_opens_old_plans_and_its_own(plan, monkeypatch):
    old = to_document(plan, ())
    table = replace(PRODUCTS, title=msg("Additives"), row_type=Additive)
    monkeypatch.setattr(plan_document, "KEYED", (*plan_document.KEYED, table))
    monkeypatch.setattr("persistence.tables.columns.TABLES", (*LISTS, table))
    monkeypatch.setattr(plan_document, "Plan", LaterPlan)
    later = from_document(old)[0]
    assert (later.shifts, later.orders, later.additives, later.approved) == (plan.shifts, plan.orders, (), None)
    later = replace(later, additives=(Additive("Dye"),), approved=MONDAY)
    assert from_document(to_document(later, ()))[0] == later


def test_a_column_or_setting_that_a_document_lacks_takes_its_default(plan):
    document = json.loads(to_document(plan, ()))
    del document["tables"]["tankers"][0]["max_stops"], document["plan"]["settings"]["paper"]
    assert from_document(json.dumps(document))[0] == plan


@pytest.mark.parametrize(
    ("sound", "spoilt"),
    [
        ('"shifts"', '"sh1fts"'),
        ('"tables"', '"tab1es"'),
        ('"plan"', '"p1an"'),
        ('"samples"', '"samp1es"'),
        ('"template"', '"temp1ate"'),
        ('"station":["A"]', '"station":["Z"]'),
        ('"first_day":"2027', '"first_day":"2o27'),
        ('"litres":6000,"date":"2027', '"litres":6000,"date":"2o27'),
        ('"cause":"', '"cause":"x'),
        ('"priority":"normal"', '"priority":"n0rmal"'),
        ('"compartments"', '"c0mpartments"'),
        ('"breaks":[]', '"breaks":17'),
        ("{", "["),
    ],
)
def test_a_damaged_document_is_refused(plan, sound, spoilt):
    document = to_document(plan, ())
    assert sound in document
    with pytest.raises(InvalidStoredValue):
        from_document(document.replace(sound, spoilt))
