import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from app.services.tables.dependants import cautions, remove_rows
from app.services.tables.row_edits import put_rows
from domain.errors import UserError
from domain.model import Carried, Delivered, Progress, Release, State
from domain.model.progress import line_of
from persistence.tables.columns import DEPOTS, DISTANCES, ORDERS, PRODUCTS, STATIONS, TANKERS
from tests.support.offices import changed


@pytest.fixture
def under_way(office):
    """The first order has failed, and was carried on as the last."""
    first, _, last = office.orders
    line = line_of(first)
    carried = {line: Carried(last.number, last.date, 9000)}
    return replace(
        office,
        progress=Progress({first.date: Release(1, {line: 9000})}, carried),
        deliveries=(Delivered(*line[:2], 0, first.date, first.date),),
    )


@pytest.mark.parametrize(
    ("table", "at", "cells", "said"),
    [
        (ORDERS, 0, {"product": "Petrol"}, "already has a line for Petrol"),
        (ORDERS, 0, {"station": "Kutnno"}, "is unknown. Did you mean S10 Kutno"),
        (ORDERS, 0, {"station": "D1"}, "is unknown"),
        (ORDERS, 0, {"litres": " "}, "Litres cannot be empty"),
        (ORDERS, 0, {"min_litres": 9001}, "Min litres is more"),
        (DEPOTS, 0, {"code": "007"}, "already a code under Stations"),
        (TANKERS, 0, {"code": "T2"}, "Tanker T2 is already there"),
        (DISTANCES, 0, {"target": "S2"}, "already a distance from D1 to S2"),
        (DISTANCES, 1, {"target": "S10"}, "S2 would have neither"),
    ],
)
def test_a_faulty_change_is_refused(office, table, at, cells, said):
    with pytest.raises(UserError, match=said):
        changed(office, table, at, **cells)


def test_a_group_changes_its_priority_together(office):
    tables, group = put_rows(office, ORDERS, [(order, {"one_of": "G"}) for order in office.orders[1:]])
    with pytest.raises(UserError, match="one Priority"):
        changed(tables, ORDERS, 1, priority="urgent")
    assert put_rows(tables, ORDERS, [(order, {"priority": "urgent"}) for order in group])[1][0].priority == "urgent"


def test_a_placeholder_is_blank_except_in_free_text(office):
    order = changed(office, ORDERS, 0, window_to="-", one_of="n/a", notes="-").orders[0]
    assert (order.window_to, order.one_of, order.notes) == (None, "", "-")


@pytest.mark.parametrize(
    ("field", "typed", "code"),
    [
        ("station", "7", "007"),
        ("station", "lodz", "007"),
        ("station", "Mueller", "S10"),
        ("station", "s10 Müller", "S10"),
        ("product", "ON", "Diesel"),
        ("product", "Benzyna", "Petrol"),
    ],
)
def test_a_typed_name_is_matched_as_an_imported_one_is(office, field, typed, code):
    tables = changed(office, STATIONS, 1, name="Müller")
    line = {"number": "C", "station": "S2", "product": "Diesel", "litres": 5000, "date": "2027-01-12"}
    assert getattr(put_rows(tables, ORDERS, [(None, line | {field: typed})])[1][0], field) == code


def test_a_name_that_two_stations_share_is_refused(office):
    with pytest.raises(UserError, match="could be any of S10, S2"):
        changed(changed(office, STATIONS, 2, name="Kutno"), ORDERS, 0, station="kutno")


def test_another_grade_is_not_taken_for_a_stored_product(office):
    with pytest.raises(UserError, match="is unknown"):
        changed(office, ORDERS, 2, product="ON+")


def test_new_codes_reach_everything_that_refers_to_them(office):
    tables = changed(changed(office, ORDERS, 0, depot="D1"), DEPOTS, 0, code="P")
    assert {tables.orders[0].depot, tables.tankers[1].depot, tables.distances[0].origin} == {"P"}
    assert changed(office, TANKERS, 0, code="WX 1").stations[0].allowed == ("WX 1", "rigid")
    swap = [(office.stations[0], {"code": "S10"}), (office.stations[1], {"code": "007"})]
    assert [order.station for order in put_rows(office, STATIONS, swap)[0].orders] == ["S10", "S10", "007"]


def test_progress_follows_a_renamed_product_or_order(under_way):
    tables = changed(changed(changed(under_way, PRODUCTS, 0, name="ON"), ORDERS, 0, number="Y"), ORDERS, 2, number="Z")
    first = tables.orders[0]
    assert (first.key, tables.progress.state(first), tables.progress.plan_of(first)) == (("Y", "ON"), State.FAILED, 1)
    assert tables.progress.carried[line_of(first)].number == "Z"


def test_an_order_moved_to_another_day_leaves_its_plan(under_way):
    tables = changed(under_way, ORDERS, 0, date=dt.date(2027, 3, 9))
    assert (tables.progress.plan_of(tables.orders[0]), tables.progress.account(tables.orders[0]).carried) == (
        None,
        9000,
    )
    assert "plan 1" in cautions(under_way, tables)[0]


def test_deleting_a_carried_order_gives_its_litres_back(under_way):
    assert not remove_rows(under_way, STATIONS, np.array([1])).tables.progress.carried


def test_deleting_a_tanker_never_opens_a_station_to_all(office):
    assert remove_rows(office, TANKERS, np.array([0])).tables.stations[0].allowed == ("rigid",)
    assert "“rigid”" in remove_rows(office, TANKERS, np.array([1])).consequences[0]
    with pytest.raises(UserError, match="No other tanker is allowed"):
        remove_rows(changed(office, STATIONS, 0, allowed="T1"), TANKERS, np.array([0]))


@pytest.mark.parametrize(("table", "said"), [(PRODUCTS, "used by 1 order line"), (DISTANCES, "S2 would have neither")])
def test_what_is_needed_cannot_be_deleted(office, table, said):
    with pytest.raises(UserError, match=said):
        remove_rows(office, table, np.array([1]))
