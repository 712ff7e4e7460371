from dataclasses import replace

import pytest

from app.printing.handed_out import HandedOut, SheetStatus
from app.printing.plan_info import PlanInfo
from domain.lifecycle import releasing
from domain.model import Reading, Tank
from tests.support.builders import MONDAY, case, from_stock, order, tanker

pytestmark = pytest.mark.usefixtures("engine")


@pytest.fixture
def tables():
    """Two tanks of one product that must go, and a third with an ordinary order that leaves it some room."""
    tanks = tuple(Tank("A", "Diesel", 9000, name, 1000, 1000) for name in ("North", "South", "Yard"))
    readings = (Reading("A", "Diesel", MONDAY, 2100, tank.name) for tank in tanks)
    truck = tanker(9000, 7000, 6000, metered=True, shift_start=360)
    plain = case({"A": 50}, [truck], [order("1", "A", 5000, tank="Yard")]).tables
    return replace(plain, tanks=tanks, readings=tuple(readings))


def test_each_drop_stands_under_its_tank_and_the_room_expected(tables, written):
    plan = from_stock(tables, iterations=200)
    book, pages = written(plan, tables)
    rows = [" ".join(row.split()) for page in pages for row in page.splitlines() if row.strip()]
    assert len(plan.litres_by_order) == 4
    for each, litres in plan.litres_by_order.items():
        drop = next(at for at, row in enumerate(rows) if row.startswith("Comp.") and f"Diesel {each.number}" in row)
        at = max(at for at, row in enumerate(rows[:drop]) if row.startswith("Into tank"))
        assert rows[at].startswith(f"Into tank {each.tank}")
        if each.proposed and each.tank != "Yard":
            room = plan.proposals[each.key].room
            assert room >= litres
            assert f"Expect room for {room:,} L" in rows[at]
    assert [sum(words in row for row in rows) for words in ("Expect room", "other loads today")] == [2, 1]
    header, *listed = book["Deliveries"].values
    for name in "Ordered litres", "Planned litres":
        assert sum(row[header.index(name)] for row in listed) == plan.totals.litres
    assert f"Ordered {plan.totals.litres:,} L" in rows


def test_releasing_changes_nothing_that_the_driver_reads(tables):
    plan = from_stock(tables, iterations=200)
    notes = HandedOut(PlanInfo(plan, 1, tables)).notes(plan.shifts)
    released = replace(releasing.release(tables, plan, 1), remembered=notes)
    assert HandedOut(PlanInfo(plan, 1, released)).status(plan.shifts[0]) is SheetStatus.ONLY_AS_DRAFT
