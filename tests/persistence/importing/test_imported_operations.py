"""Supply, Crews, and the columns for terminals, product rules, top-ups and date ranges."""

import datetime as dt
from dataclasses import replace

import pytest

from domain.errors import UserError
from domain.model import CarryRule, Crew, Depot, Product, Supply, Tables, Tanker
from persistence.importing.importer import read_import
from persistence.importing.layouts.layout import NEW
from persistence.tables.cells import Carries
from tests.persistence.importing import test_row_shapes
from tests.persistence.importing.test_office_files import DAY, OFFICE, said
from tests.support.builders import days
from tests.support.workbooks import office, put, save

HAULIER = replace(
    OFFICE,
    products=(*OFFICE.products, Product("AdBlue", 1.09), Product("HVO, winter")),
    depots=(*OFFICE.depots, Depot("D2", "Terminal Łódź", "", 51.7, 19.5)),
    tankers=(Tanker("T1", "D1", (9000, 5000, 4000)), Tanker("T2", "D1", (20000,))),
)
DAY_AND_NIGHT = Crew("T1", "Driver 1", shift_start=300, shift_end=1020), Crew("T1", "Night 1", days(""), 1020, 300)
FRIDAY = dt.date(2027, 1, 15)


def read(text, stored=HAULIER, name="", **choices):
    return test_row_shapes.read(text, stored, name, **choices)


def refusal(*arguments, **options):
    with pytest.raises(UserError) as caught:
        read(*arguments, **options)
    return str(caught.value)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Crews", "Tanker|Driver|Shift start|Shift end\nT1|Driver 1|05:00|17:00\nT1|Night 1|17:00|05:00"),
        ("Załogi", "Cysterna|Kierowca|Godziny\nt1|Driver 1|05:00-17:00\nT1|Night 1|17-5"),
        ("Besatzungen", "Fahrzeug|Fahrer|Schicht|Von|Bis\nT1|Driver 1|Tag|5:00|17:00\n|Night 1|Nacht|17:00|5:00"),
        ("", "Truck|Driver|Shift|Phone\nT1|Driver 1|05:00-17:00|+48 600 000 001\nT1|Night 1|17:00-05:00|"),
    ],
)
def test_crews_are_read_as_offices_write_them(name, text):
    merged = read(text, name=name).merged
    assert (merged.crews, merged.tankers) == (DAY_AND_NIGHT, HAULIER.tankers)
    assert read(text, merged, name).merged.crews is merged.crews


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Supply", "Depot|Product|Price|Daily limit\nD1|Diesel|1.302|0\nD2|Diesel|1.31|400000\nD1|Diesel|1.302|0"),
        ("Ceny", "Baza|Paliwo|Cena netto [zł/m³]|Limit dzienny (m³)\nBaza Plock|ON|1 302,00|0\nD2|ON|1 310,00|400"),
        ("", "Ladestelle|Sorte|Preis €/100 l|Tageskontingent\nD1|DK|130,20|0 l\nTerminal Lodz|DK|131,00|400.000 l"),
        ("Terminal prices", "Terminal|Grade|Price|Allocation\nd1|derv|1,302 €/l|0\nd2|derv|1,31|400 m3"),
    ],
)
def test_supply_is_read_as_offices_write_it(name, text):
    result = read(text, name=name)
    assert result.merged.supply == (Supply("D1", "Diesel", 1.302, 0), Supply("D2", "Diesel", 1.31, 400_000))
    assert (result.merged.depots, result.merged.products) == (HAULIER.depots, HAULIER.products)
    assert result.litres.in_files == 0
    assert read(text.replace("400", "500"), result.merged, name).merged.supply[1].daily_limit == 500_000


@pytest.mark.parametrize(
    ("name", "text", "table"),
    [
        ("", "Tanker|Driver|Shift\nT1|Driver 1|5-17\nT2|Driver 2|5-17", "Crews"),
        ("Crew", "Tanker|Driver|Depot|Compartments\nT1|Driver 1|D1|9000+9000", "Tankers"),
        ("", "Tanker|Driver|Depot|Compartment|Capacity\nT1|Driver 1|D1|1|9000\nT1|Driver 1|D1|2|9000", "Tankers"),
        ("", "Product|Density|Price\nDiesel|0.83|1.3", "Products"),
        ("Products", "Product|Price|Depot\nDiesel|1.3|D1", "Products"),
        ("Supply", "Station|Depot|Product|Price|Litres|Date\n007|D1|ON|1.3|5000|@13", "Orders"),
        ("Terminals", "Depot|Product|Price|Latitude|Longitude\nD3|ON|1.3|52|19", "Depots"),
        ("", "Kod|Nazwa|Szerokość|Długość|Stanowiska\n9|Kutno|52|19|4", "Stations"),
        ("", "Depot|Product\nD2|ON", "Supply"),
        ("Tanker crews", "Tanker|Driver\nT1|Driver 1", "Crews"),
    ],
)
def test_tables_with_the_same_columns_are_told_apart(name, text, table):
    assert read(text, name=name).readings[0].layout.table == table


def test_rows_pasted_under_crews_are_crews():
    assert read("Tanker|Driver\nT1|Driver 1", table="Crews").merged.crews == (Crew("T1", "Driver 1"),)


def test_side_sheets_are_read_only_if_they_have_the_columns(tmp_path):
    sheets = office() | {
        "Zmiany": [["Pojazd", "Kierowca", "Zmiana"], ["T1", "Driver 1", "5-17"]],
        "Drivers": [["Tanker", "Driver"], ["T1", "Driver 9"]],
        "Prices": [["Product", "Price"], ["Diesel", 1.3]],
        "Log": [["Date", "Tanker", "Driver", "Litres"], [DAY, "T1", "Driver 1", 900], [DAY, "T1", "Driver 2", 800]],
    }
    merged = read_import([save(tmp_path / "a.xlsx", sheets)], Tables()).merged
    assert (merged.crews, merged.supply) == (DAY_AND_NIGHT[:1], ())


@pytest.mark.parametrize(
    ("header", "cell", "loads_at"),
    [
        ("Loads at", "D1; D2", ("D1", "D2")),
        ("Bazy załadunku", "Terminal Lodz, Baza Płock", ("D2", "D1")),
        ("Ladestellen", "d1/d2", ("D1", "D2")),
        ("Terminals", "D2", ("D2",)),
        ("Terminal", "D2", ("D2",)),
        ("Loads at", "all", ("D1", "D2")),
        ("Terminals", "see contract", ()),
    ],
)
def test_loads_at(header, cell, loads_at):
    assert read(f"Tanker|Depot|Compartments|{header}\nT3|D1|9000|{cell}").merged.tankers[-1].loads_at == loads_at


@pytest.mark.parametrize(
    ("header", "cell", "written"),
    [
        ("Carries", "1-2: Diesel; 3: AdBlue", "1-2: Diesel; 3: AdBlue"),
        ("Przewozi", "1,3: ON", "1: Diesel; 3: Diesel"),
        ("Produkty", "ON, Pb95 / AdBlue", "Diesel; Petrol 95; AdBlue"),
        ("Erlaubte Produkte", "K1 bis K2: DK, Kammer 3: adblue", "1-2: Diesel; 3: AdBlue"),
        ("Carries", "1,2: ON, Pb95; 3: AdBlue", "1-2: Diesel; 1-2: Petrol 95; 3: AdBlue"),
        ("Carries", "Diesel / 3:AdBlue", "Diesel; 3: AdBlue"),
        ("Carries", "2: HVO, winter", "2: HVO, winter"),
        ("Carries", "wszystkie", ""),
        ("Products", "white products", ""),
        ("Fuel", "Diesel", ""),
    ],
)
def test_carries(header, cell, written):
    tanker = read(f"Tanker|Depot|Compartments|{header}\nT3|D1|3x6000|{cell}").merged.tankers[-1]
    assert Carries().write(tanker.carries) == written


@pytest.mark.parametrize(("header", "cell"), [("Unbaffled", "x"), ("Ohne Schwallwände", "ja"), ("Falochrony", "nie")])
def test_unbaffled(header, cell):
    assert read(f"Tanker|Depot|Compartments|{header}\nT3|D1|9000|{cell}").merged.tankers[-1].unbaffled


@pytest.mark.parametrize(
    "text",
    [
        "Order|Station|Product|Litres|Date|Max litres|Together|Last date\n1|007|ON|5000|@13|7000|yes|@15",
        "Nr zam.|Stacja|Paliwo|Ilość|Data od|Data do|Ilość maks.|Razem\n1|7|ON|5 m3|13.01.2027|15.01.2027|7 m³|tak",
        "Auftrag|Tankstelle|Sorte|Menge|Einheit|Lieferdatum|Spätestens|Höchstmenge|Zusammen\n1|7|DK|5|m3|@13|@15|7|ja",
        "Order|Site|Grade|Qty|Delivery date|Latest delivery date|Max qty|Deliver together\n1|7|ON|5000|@13|@15|7000|y",
    ],
)
def test_orders_with_room_to_choose(text):
    result = read(text)
    (order,) = result.merged.orders
    assert (order.litres, order.max_litres, order.together) == (5000, 7000, True)
    assert (order.date, order.last_date, result.litres.in_files) == (DAY, FRIDAY, 5000)


@pytest.mark.parametrize(
    ("columns", "cells", "hint"),
    [
        ("Date|Max", "@13|30000", "Max=Max litres"),
        ("Delivery date|Date to", "@13|@15", "Date to=Last date"),
        ("Latest delivery date|Razem", "@13|5000", ""),
        ("Order date|Latest delivery date", "@11|@13", ""),
        ("Date|Max qty", "@13|0", ""),
    ],
)
def test_vague_headers_set_no_limits(columns, cells, hint):
    result = read(f"Order|Station|Product|Litres|{columns}\n1|007|ON|5000|{cells}")
    (order,) = result.merged.orders
    assert (order.date, order.max_litres, order.together, order.last_date) == (DAY, None, False, None)
    assert hint in said(result)


TANKER, CREW, SUPPLY = "Tanker|Depot|Compartments|", "Tanker|Driver|Days\n", "Depot|Product|Price|Daily limit\n"
ORDER = "Order|Station|Product|Litres|Date|Max litres|Last date|Together|One of\n"


@pytest.mark.parametrize(
    ("name", "text", "row", "cause"),
    [
        ("Crews", CREW + "T9|Driver 1", 2, "“T9” is unknown"),
        ("Crews", CREW + "T1|Driver 1|Mon-Fri\nT1|driver 1|Fri-Sat", 3, "another row on T1 for Fri"),
        ("Crews", CREW + "T1|Driver 1\nT1|Driver 1|@13", 3, "another row on T1 for 2027-01-13"),
        ("Crews", CREW + "T1|Driver 1\nT1|Driver 1", 3, "also in row 2"),
        ("Crews", "Tanker|Shift\nT1|5-17", 1, "Driver is missing"),
        ("Orders", ORDER + "1|007|ON|5000|@13|4999", 2, "Max litres is less"),
        ("Orders", ORDER + "1|007|ON|5000|@13||@12", 2, "Last date is before"),
        ("Orders", ORDER + "1|007|ON|5000|@13|||x\n1|012|Pb95|900|@13|||x", 3, "another station"),
        ("Orders", ORDER + "1|007|ON|5000|@13||@14|x\n1|007|Pb95|900|@15|||x", 3, "no day in common"),
        ("Orders", ORDER + "1|007|ON|5000|@13|||x|G\n1|007|Pb95|900|@13|||x|G", 3, "One of"),
        ("Tankers", TANKER + "Carries\nT3|D1|2x5000|3: AdBlue", 2, "Compartments has only 2"),
        ("Tankers", TANKER + "Carries\nT3|D1|2x5000|0: AdBlue", 2, "compartment 0"),
        ("Tankers", TANKER + "Carries\nT3|D1|2x5000|2-1: AdBlue", 2, "backwards"),
        ("Tankers", TANKER + "Carries\nT3|D1|2x5000|2:", 2, "no product"),
        ("Tankers", TANKER + "Carries\nT3|D1|2x5000|Diesel; Adblu", 2, "Did you mean “AdBlue”"),
        ("Tankers", TANKER + "Carries\nT3|D1|2x5000|2: AdBlue, ON", 2, "“2: AdBlue; ON”"),
        ("Tankers", TANKER + "Carries\nT3|D1|2x5000|Pb95, 2: AdBlue, ON", 2, "semicolon"),
        ("Tankers", TANKER + "Loads at\nT3|D1|5000|D2, D7", 2, "“D7” is unknown"),
        ("Depots", "Depot|Latitude|Longitude|Bays\nD3|52|19|0", 2, "impossible"),
        ("Depots", "Depot|Latitude|Longitude|Bays\nD3|52|19|1.5", 2, "whole number"),
        ("Supply", SUPPLY + "D7|Diesel", 2, "“D7” is unknown"),
        ("Supply", SUPPLY + "D1|LPG", 2, "“LPG” is unknown"),
        ("Supply", SUPPLY + "D1|Diesel|-1.3", 2, "impossible"),
        ("Supply", SUPPLY + "D1|Diesel||-5", 2, "impossible"),
        ("Supply", SUPPLY + "D1|Diesel|1.3\nD1|ON|1.4", 3, "other figures"),
        ("Supply", "Depot|Product|Price (EUR/t)\nD1|Diesel|900", 1, "is in /t"),
        ("Supply", "Depot|Product|Quantity\nD1|Diesel|90000", 1, "Quantity=Daily limit"),
    ],
)
def test_a_contradiction_is_refused_at_its_row(name, text, row, cause):
    with pytest.raises(UserError) as caught:
        read(text, name=name)
    (fault,) = caught.value.faults
    assert (fault.sheet, fault.row) == (name, row) and cause in str(fault.message)


def test_what_is_stored_can_be_contradicted_too():
    stored = read(TANKER + "Carries\nT1|D1|3x6000|3: AdBlue").merged
    assert "stored value holds. Carries names compartment 3" in refusal(
        "Truck|Depot|Compartments\nT1|D1|2x9000", stored
    )
    stored = read(ORDER + "1|007|ON|5000|@13|||x\n1|007|Pb95|900|@13|||x").merged
    assert "another station" in refusal("Order|Site|Product|Litres|Date\n1|012|ON|5000|@13", stored)


def test_a_depot_to_load_at_needs_a_way_there():
    stored = read("From|To|km\nD3|007|50", replace(HAULIER, depots=(*HAULIER.depots, Depot("D3")))).merged
    assert "no distance to D1" in refusal(TANKER + "Loads at\nT1|D1|9000|D3", stored)
    assert (
        read(TANKER + "Loads at\nT1|D1|9000|D3", read("From|To|km\nD1|D3|40", stored).merged).merged.tankers[0].loads_at
    )


def test_a_drivers_rows_replace_the_stored_ones():
    def rows(tables):
        return sorted((crew.driver, len(crew.days.weekdays), crew.shift_start / 60) for crew in tables.crews)

    head = "Tanker|Driver|Days|Shift\n"
    stored = read(head + "T1|Day|Mon-Fri|5-17\nT1|Day|Sat|7-13\nT1|Night|Mon-Fri|17-5", name="Crews").merged
    assert rows(stored) == [("Day", 1, 7), ("Day", 5, 5), ("Night", 5, 17)]
    result = read(head + "T1|day|Mon-Sat|6-17", stored, "Crews")
    assert rows(result.merged) == [("Day", 6, 6), ("Night", 5, 17)] and "kept: T1 (Night)" in said(result)
    hours = read("Tanker|Driver|Shift\nT1|Night|18-5", result.merged, "Crews").merged
    assert rows(hours) == [("Day", 6, 6), ("Night", 5, 18)]
    assert rows(read("Truck|Driver|Days\nT1|Night|Sun", hours, "Crews").merged) == [("Day", 6, 6), ("Night", 1, 18)]


def test_a_later_file_replaces_a_drivers_rows(tmp_path):
    crews = ({"Crews": [["Tanker", "Driver", "Days"], ["T1", "Day", each]]} for each in ("Mon-Fri", "Mon-Sat"))
    paths = [save(tmp_path / f"{n}.xlsx", sheets) for n, sheets in enumerate(crews)]
    assert read_import(paths, HAULIER).merged.crews == (Crew("T1", "Day", days("Mon-Sat")),)


def test_products_may_come_with_the_same_import(tmp_path):
    sheets = put(office(), "Tankers", 2, "Carries", "ON; 3: AdBlue")
    del sheets["Products"]
    result = read_import([save(tmp_path / "a.xlsx", sheets)], Tables())
    assert [product.name for product in result.merged.products] == ["Diesel", "Petrol", "AdBlue"]
    assert result.merged.tankers[0].carries == (CarryRule("Diesel"), CarryRule("AdBlue", (3,)))
    assert "no order names them: AdBlue" in said(result)
    added = read(SUPPLY + "D1|LPG", name="Supply", matches={("Products", "LPG"): NEW}).merged
    assert added.products[-1] == Product("LPG", 0.54)


@pytest.mark.parametrize(
    ("name", "text", "note"),
    [
        ("Supply", SUPPLY + "D2|Diesel", "No tanker loads at a depot that has Diesel"),
        ("", "Baza|Paliwo|Cena\nD1|ON|4850", "read as for one litre"),
        ("", ORDER + "1|007|ON|5000|@13|||x\n1|007|Pb95|900|@13", "only line of order 1"),
        ("", TANKER + "Driver\nT1|D1|3x6000|Driver 3", "T1 has crews"),
    ],
)
def test_what_may_not_be_meant_gets_a_note(name, text, note):
    assert note in said(read(text, replace(HAULIER, crews=DAY_AND_NIGHT), name))
