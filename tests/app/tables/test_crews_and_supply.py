import datetime as dt
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt

from app.services.tables import usual_values
from app.services.tables.dependants import remove_rows
from app.services.tables.row_edits import put_rows
from app.window.widgets import qt_date
from domain.distances.coverage import Redo, places_of, to_route
from domain.errors import UserError
from domain.model import CarryRule, Crew, Depot, Product, Supply
from persistence.tables.columns import CREWS, DEPOTS, ORDERS, PRODUCTS, SUPPLY, TANKERS
from tests.support.builders import days
from tests.support.offices import changed


@pytest.fixture
def haulier(office):
    first, second = office.tankers
    return replace(
        office,
        products=(*office.products, Product("AdBlue", 1.09)),
        depots=(*office.depots, Depot("D2", "Koluszki", latitude=51.7, longitude=19.8)),
        tankers=(replace(first, loads_at=("D2",), carries=(CarryRule("AdBlue", (3,)),)), second),
        supply=(Supply("D2", "Diesel", 1.3), Supply("D2", "AdBlue")),
        crews=(Crew("T1", "Day", days("Mon-Fri"), 300, 1020), Crew("T1", "Day", days("Sat"), 420, 780)),
    )


def listed(clerk):
    navigation = clerk.dispatcher.window.navigation
    return {navigation.item(row).text() for row in range(navigation.count()) if not navigation.isRowHidden(row)}


@pytest.mark.parametrize(
    ("table", "at", "cells", "said"),
    [
        (CREWS, 1, {"days": "Fri-Sat"}, "Day has another row on T1 for Fri"),
        (CREWS, 1, {"days": "Mon-Fri"}, "another row"),
        (CREWS, 0, {"tanker": "T9"}, "is unknown"),
        (SUPPLY, 1, {"product": "ON"}, "D2 already has a row for Diesel"),
        (SUPPLY, 0, {"daily_limit": -1}, "impossible"),
        (TANKERS, 0, {"compartments": "9000+9000"}, "Carries names compartment 3"),
        (TANKERS, 0, {"loads_at": "D1, D9"}, "“D9” is unknown"),
        (PRODUCTS, 2, {"name": "AdBlue; bulk"}, "cannot be listed under Carries"),
        (DEPOTS, 0, {"bays": 0}, "impossible"),
        (ORDERS, 0, {"max_litres": 8000}, "Max litres is less"),
        (ORDERS, 0, {"last_date": "2027-02-01"}, "before Date"),
    ],
)
def test_a_contradiction_is_refused(haulier, table, at, cells, said):
    with pytest.raises(UserError, match=said):
        changed(haulier, table, at, **cells)


def test_lines_that_go_together_move_together(haulier):
    tables, lines = put_rows(haulier, ORDERS, [(order, {"together": "yes"}) for order in haulier.orders[:2]])
    with pytest.raises(UserError, match="another station"):
        changed(tables, ORDERS, 0, station="S10")
    assert put_rows(tables, ORDERS, [(line, {"station": "S10"}) for line in lines])[1][1].station == "S10"


def test_new_codes_follow_through(haulier):
    tables = changed(changed(changed(haulier, DEPOTS, 1, code="K"), PRODUCTS, 2, name="DEF"), TANKERS, 0, code="T7")
    assert (tables.tankers[0].loads_at, tables.tankers[0].carries) == (("K",), (CarryRule("DEF", (3,)),))
    assert tables.supply == (Supply("K", "Diesel", 1.3), Supply("K", "DEF"))
    assert {crew.tanker for crew in tables.crews} == {"T7"}
    assert changed(haulier, SUPPLY, 0, depot="D1").distances is haulier.distances


def test_deleting(haulier):
    def without(table, at):
        return remove_rows(haulier, table, np.array([at]))

    with pytest.raises(UserError, match=r"(?s)Under Supply.*in the Loads at of 1 tanker"):
        without(DEPOTS, 1)
    with pytest.raises(UserError, match="in the Carries of 1 tanker"):
        without(PRODUCTS, 2)
    assert not without(TANKERS, 0).tables.crews and "2 crews (Day)" in without(TANKERS, 0).consequences[0]
    assert without(CREWS, 0).tables.crews == haulier.crews[1:]
    assert without(SUPPLY, 1).consequences == ["With no row under Supply, AdBlue will be had at every depot."]


def test_usual_values_leave_yards_and_crews_hours_alone(haulier):
    def blanks(tables):
        return {blank.column.field: blank.codes for blank in usual_values.blank_columns(tables)}

    tables = replace(haulier, tankers=haulier.tankers[:1])
    assert blanks(tables)["loading_minutes"] == {"D2"} and not {"shift_end", "max_hours"} & blanks(tables).keys()
    endless = blanks(replace(tables, crews=(Crew("T1", "Day"),)))
    assert endless["max_hours"] == {"T1"} and "shift_end" not in endless


def test_the_way_from_a_yard_to_a_terminal_is_routed(haulier):
    assert to_route(haulier.distances, places_of(haulier), Redo.MISSING)[:2, :2].tolist() == [[0, 1], [1, 0]]


def test_the_screens_are_listed_on_request_and_filled_by_typing(clerk):
    assert not {"Crews", "Supply"} & listed(clerk)
    clerk.dispatcher.menu("View", "Always list")
    page = clerk.go_to("Crews")
    page.view.setFocus()
    clerk.paste("t1\tDay\t\t5\t17\nT1\tNight\tMon-Fri\t17\t5\n")
    clerk.point(1, "Days")
    clerk.type("Sat")
    assert clerk.stored().crews == (Crew("T1", "Day", days(""), 300, 1020), Crew("T1", "Night", days("Sat"), 1020, 300))
    clerk.press("Ctrl+Z")
    assert clerk.stored().crews[1].days == days("Mon-Fri")
    clerk.dispatcher.menu("View", "Always list")
    assert listed(clerk) & {"Crews", "Supply"} == {"Crews"}


def test_a_supply_row_is_duplicated_for_another_product(newcomer, haulier):
    page = newcomer.start(haulier).go_to("Supply")
    newcomer.point(0, "Price")
    newcomer.click(page.duplicate)
    newcomer.form().editors["product"].widget.setEditText("Pet")
    newcomer.dispatcher.click(newcomer.form().ok_button)
    assert newcomer.stored().supply[-1] == Supply("D2", "Petrol", 1.3)


def test_loads_at_and_carries_are_ticked_or_typed(newcomer, haulier):
    clerk = newcomer.start(haulier)
    page = clerk.go_to("Tankers")
    clerk.qtbot.mouseDClick(page.view.viewport(), Qt.MouseButton.LeftButton, pos=clerk.ref(0, "Carries"))
    grid = clerk.form().editors["carries"].widget
    assert [grid.boxes["Diesel", number].isVisible() for number in (3, 4)] == [True, False]
    grid.boxes["Diesel", 0].click()
    assert grid.outcome.text() == "It never carries Petrol."
    clerk.dispatcher.click(clerk.form().ok_button)
    clerk.qtbot.mouseDClick(page.view.viewport(), Qt.MouseButton.LeftButton, pos=clerk.ref(1, "Loads at"))
    clerk.form().editors["loads_at"].widget.boxes["D2"].click()
    clerk.dispatcher.click(clerk.form().ok_button)
    clerk.point(0, "Loads at")
    clerk.type("plock; kolu", Qt.Key.Key_Down)
    clerk.type("")
    first, second = clerk.stored().tankers
    assert (first.loads_at, second.loads_at) == (("D1", "D2"), ("D2",))
    assert first.carries == (CarryRule("Diesel"), CarryRule("AdBlue", (3,)))


def test_an_order_is_listed_on_each_of_its_days(newcomer, office):
    first, *others = office.orders
    page = newcomer.start(replace(office, orders=(replace(first, last_date=dt.date(2027, 3, 5)), *others))).go_to(
        "Orders"
    )
    page.days_box.setCurrentText("Between")
    page.first_day.setDate(qt_date(dt.date(2027, 3, 4)))
    assert newcomer.column("Order") == ["A"]
    newcomer.click(page.add)
    assert newcomer.form().editors["last_date"].cell() is None


def test_a_reservation_moves_with_its_compartment(newcomer, haulier):
    page = newcomer.start(haulier).go_to("Tankers")
    newcomer.qtbot.mouseDClick(page.view.viewport(), Qt.MouseButton.LeftButton, pos=newcomer.ref(0, "Compartments"))
    editor = newcomer.form().editors["compartments"].widget
    editor.remove_button.click()
    editor.back_button.click()
    editor.add_button.click()
    newcomer.dispatcher.click(newcomer.form().ok_button)
    tanker = newcomer.stored().tankers[0]
    assert (tanker.compartments, tanker.carries) == ((4000, 5000, 5000), (CarryRule("AdBlue", (1,)),))
