"""The demo's tanks."""

import datetime as dt

import pytest

from domain.stock.projection import stock_of
from domain.stock.warnings import stock_warnings
from resources.demo import demo_tables, plain_tables
from tests.support.builders import MONDAY, from_stock

CHRISTMAS = dt.date(2027, 12, 25)


@pytest.mark.parametrize("day", [*(MONDAY + dt.timedelta(days=n) for n in range(7)), CHRISTMAS])
def test_on_any_day_each_order_fits_and_one_reading_is_doubted(day):
    tables = demo_tables(day)
    stock = stock_of(tables, (day, day))
    assert (list(stock.doubts), len(stock.projections)) == ([("S20", "Petrol 98", "")], len(tables.tanks))
    assert [order.key for order in tables.orders] == [order.key for order in plain_tables(day).orders]
    assert all(tank.level(1440) > tank.tank.reserve for tank in stock.projections.values())
    for order in tables.orders:
        if tank := stock.projections.get((order.station, order.product, "")):
            assert tank.room(0) > order.most_litres
            assert tank.level(1440 + 180) > tank.tank.reserve


@pytest.mark.usefixtures("engine")
@pytest.mark.parametrize("day", [MONDAY, CHRISTMAS])
def test_from_stock_everything_is_served(day):
    plan = from_stock(tables := demo_tables(day), (day, day), iterations=600)
    assert (plan.unserved, plan.violations) == ((), ())
    assert stock_warnings(stock_of(tables, plan.span, True), plan, tables.progress) == []
    must_go = {proposal.tank.key for proposal in plan.proposals.values() if proposal.must_go}
    assert must_go == {*((code, "Petrol 95", "") for code in ("S05", "S08", "S14")), ("S19", "Petrol 95", "1")}
