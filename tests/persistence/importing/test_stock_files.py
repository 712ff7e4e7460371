"""Tanks, gauge reports and sales exports."""

import datetime as dt
from dataclasses import replace

import pytest

from domain.errors import UserError
from domain.model import Depot, Product, Reading, Sale, SalesChange, Settings, Station, Tables, Tank
from persistence.importing.importer import read_import
from persistence.importing.layouts.choices import Choices
from persistence.workbook.writer import write_tables

DAY = dt.date(2027, 1, 13)
OFFICE = Tables(
    products=(Product("Diesel"), Product("Petrol 95", 0.75)),
    depots=(Depot("D", latitude=52, longitude=19),),
    stations=(
        Station("S1", "North Road", latitude=52.1, longitude=19),
        Station("S2", "Łódź", latitude=52, longitude=20),
    ),
    tanks=(
        Tank("S1", "Diesel", 30_000, "1"),
        Tank("S1", "Diesel", 20_000, "2"),
        Tank("S1", "Petrol 95", 20_000, "3"),
        Tank("S2", "Diesel", 20_000),
    ),
)
GAUGE = """\x01
I20100
JAN 13, 2027  6:05 AM

NORTH ROAD
12 HIGH STREET

IN-TANK INVENTORY{unit}

TANK PRODUCT             VOLUME TC VOLUME   ULLAGE   HEIGHT    WATER     TEMP
  1  DIESEL                5000      5040    {room}    48.97     0.00    7.39
  3  PETROL 95             2000      2010    {room}    20.10             7.10

JAN 13, 2027  6:20 PM

{second}
4 MILL LANE

IN-TANK INVENTORY{unit}

TANK PRODUCT             VOLUME TC VOLUME   ULLAGE   HEIGHT    WATER     TEMP
  1  DIESEL                   0         0    {room}     0.00     0.00    7.00
\x03"""


@pytest.fixture
def read(tmp_path):
    def read(text, name="export.csv", stored=OFFICE, **choices):
        (tmp_path / name).write_text(text, "utf-8")
        return read_import([tmp_path / name], stored, Choices(**choices))

    return read


def gauge(unit="", room="18000", second="ŁÓDŹ"):
    return GAUGE.format(unit=unit, room=room, second=second)


def test_a_gauges_text_gives_each_sites_volumes_at_its_own_time(read):
    result = read(gauge(), "atg.txt")
    assert result.merged.readings == (
        Reading("S1", "Diesel", DAY, 5000, "1", 365),
        Reading("S1", "Petrol 95", DAY, 2000, "3", 365),
        Reading("S2", "Diesel", DAY, 0, "", 1100),
    )
    assert not (result.warnings or result.litres.in_files or result.merged.orders)


@pytest.mark.parametrize(("unit", "size"), [(" (US GALLONS)", 3.785411784), (" IMP GAL", 4.54609), (" LITERS", 1)])
def test_the_heading_gives_the_unit(read, unit, size):
    assert read(gauge(unit), "atg.txt").merged.readings[0].litres == pytest.approx(5000 * size)


@pytest.mark.parametrize(
    "text", [gauge(" GALLONS"), gauge(room=" 2000"), "Site,Tank,Date,Volume (gal),Ullage\nS1,1,2027-01-13,5000,2000"]
)
def test_an_unclear_unit_is_asked_about(read, text):
    with pytest.raises(UserError, match="Say which unit"):
        read(text, "atg.txt")
    answered = read(text, "atg.txt", columns={"C" if "TANK" in text else "D": "Litres UK gal"})
    assert answered.merged.readings[0].litres == pytest.approx(5000 * 4.54609)


def test_gallons_of_last_time_are_not_applied_to_a_report_in_litres(read):
    stored = read(gauge(" GALLONS"), "atg.txt", columns={"VOLUME": "Litres UK gal"}).with_saved_layouts
    assert read(gauge(" LITRES"), "atg.txt", stored).merged.readings[0].litres == 5000
    assert read(gauge(" GALLONS"), "atg.txt", stored).merged.readings == stored.readings


def test_an_unknown_site_never_takes_the_one_before(read):
    with pytest.raises(UserError, match="ELSEWHERE"):
        read(gauge(second="ELSEWHERE"), "atg.txt")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "S2_2027-01-13_0630.csv",
            "Tank,Product,Volume,TC Volume,Ullage,Height,Water,Temp\n4,Diesel,9000,9050,11000,900,0,7",
        ),
        ("a.csv", "Stacja: Łódź\n13.01.2027 06:30\nZbiornik;Paliwo;Objętość 15°C;Objętość;Woda\n1;ON;9050;9 000;0"),
        ("a.csv", "Tankstelle;Sorte;Datum;Uhrzeit;Bestand\nS2;Diesel;13.01.2027;06:30;9.000"),
        ("a.csv", "Site:,S2\nDate:,2027-01-13\nTime:,06:30\nUnits:,litres\nTank,Volume,Ullage\n1,9000,11000"),
        ("readings.csv", "Station,Product,Date,Litres\nS2,Diesel,2027-01-13 06:30,9000"),
    ],
)
def test_readings_as_offices_write_them(read, name, text):
    assert read(text, name).merged.readings == (Reading("S2", "Diesel", DAY, 9000, "", 390),)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "Site,TankNo,ProductID,Date,SalesUnits\nS1,02,7,2027-01-13,1200.5\nS1,2,7,2027-01-14,0"),
        ("sprzedaż.csv", "Stacja;Zbiornik;13.01.2027;14.01.2027;Razem\nS1;2;1200,5;0;1200,5\nRazem;;1200,5;0;1200,5"),
        ("a.csv", "Tankstelle;Tank;Datum;Absatz\nS1;T2;13.01.2027;1.200,5\nS1;T2;14.01.2027;0"),
    ],
)
def test_sales_as_offices_write_them(read, name, text):
    sales = Sale("S1", "Diesel", DAY, 1200.5, "2"), Sale("S1", "Diesel", DAY + dt.timedelta(1), 0, "2")
    assert read(text, name).merged.sales == sales


def test_twice_is_once_and_a_correction_replaces(read):
    text = "Site,ProductID,Date,SalesUnits\nS1,Diesel,2027-01-13,{}"
    first = read(text.format(700)).with_saved_layouts
    assert read(text.format(700), stored=first).merged.sales is first.sales
    assert read(text.format(900), stored=first).merged.sales == (Sale("S1", "Diesel", DAY, 900),)


def test_orders_and_sales_with_the_same_headers_are_kept_apart(read):
    text = "Station,Product,Date,Quantity\nS2,Diesel,2027-01-13,9000"
    stored = read(text, "monday.csv").with_saved_layouts
    assert (len(stored.orders), stored.sales) == (1, ())
    stored = read(text, "sales 13.csv", replace(stored, orders=())).with_saved_layouts
    assert (stored.orders, len(stored.sales)) == ((), 1)
    for name in "monday.csv", "sales orders.csv":
        assert len(read(text, name, stored).merged.orders) == 1
    assert read("Station,Product,Date,Stock,Quantity\nS2,Diesel,2027-01-13,500,9000").merged.orders[0].litres == 9000


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("readings", "Station,Product,Date,Litres\nS9,Diesel,2027-01-13,5", "S9"),
        ("readings", "Station,Product,Date,Litres\nS2,Milk,2027-01-13,5", "Milk"),
        ("readings", "Station,Product,Date,Litres\nS1,Diesel,2027-01-13,5", "could be any of"),
        ("readings", "Station,Product,Tank,Date,Litres\nS1,Diesel,9,2027-01-13,5", "no tank “9”"),
        ("readings", "Station,Product,Tank,Date,Litres\nS1,Diesel,3,2027-01-13,5", "holds Petrol 95"),
        ("readings", "Station,Tank,Date,Litres\nS2,1,2027-01-13,5\nS2,2,2027-01-13,5", "only one for both"),
        ("sales", "Station,Product,Date,Litres\nS2,Diesel,2027-01-13,-5", "impossible"),
        ("sales", "Station,Product,Date,Litres\nS2,Diesel,2027-01-13,5\nS2,Diesel,2027-01-13,6", "other litres"),
        ("tanks", "Station,Product,Capacity\nS1,Diesel,9000", "told apart"),
        ("tanks", "Station,Product,Capacity,Reserve\nS2,Diesel,9000,9000", "Reserve is not below"),
        ("tanks", "Station,Product,Capacity,Min drop\nS2,Diesel,9000,9500", "Min drop is not below"),
        ("settings", "Setting,Value\nCountry,XX", "not a known country"),
        ("a", "Station,First day,Last day,Per cent\nS1,2027-01-13,2027-01-12,50", "before First day"),
        ("a", "Station,Product,Tank,Date,Litres\nS1,Diesel,1,2027-01-13,5000", "Readings or Sales or Orders"),
        ("a", "Site,Date,Tank,TC Volume,Ullage,Water\nS1,2027-01-13,1,1010,5000,0", "Litres is missing"),
        ("deliveries", "Site,Date,Tank,Volume,Water\nS1,2027-01-13,1,1010,0", "Readings or Deliveries"),
    ],
)
def test_faults(read, name, text, cause):
    with pytest.raises(UserError, match=cause) as error:
        read(text, f"{name}.csv")
    assert error.value.faults[0].row


def test_a_reading_above_capacity_is_stored_with_a_warning(read):
    result = read("Station,Product,Date,Stock\nS2,Diesel,2027-01-13,25000")
    assert result.merged.readings[0].litres == 25_000
    assert "above the tank's Capacity" in str(result.warnings[0].message)


def test_the_export_imports_again(tmp_path):
    tables = replace(
        OFFICE,
        settings=Settings(country="DE-BY", stock_safety=97.5),
        readings=(Reading("S1", "Diesel", DAY, 0, "2", 61), Reading("S2", "Diesel", DAY, 10.25)),
        sales=(Sale("S1", "Diesel", DAY, 0),),
        sales_changes=(SalesChange(DAY, DAY, 0, reason="Closed"), SalesChange(DAY, DAY, 50, "S1", "Diesel")),
    )
    write_tables(tmp_path / "all.xlsx", tables)
    again = read_import([tmp_path / "all.xlsx"], Tables()).merged
    assert replace(again, distances=tables.distances) == tables


def test_an_orders_tank_is_one_of_its_stations(read):
    text = "Order,Station,Product,Tank,Litres,Date\nA,S1,Diesel,{},5000,2027-01-13\nB,S2,Diesel,4,5000,2027-01-13"
    assert [order.tank for order in read(text.format("T2")).merged.orders] == ["2", ""]
    with pytest.raises(UserError, match="no tank “9”"):
        read(text.format(9))


def test_a_town_in_the_address_does_not_outweigh_the_sites_name(read):
    assert read(gauge().replace("12 HIGH STREET", "ŁÓDŹ"), "atg.txt").merged.readings[0].station == "S1"


def test_a_correction_replaces_a_stored_sale_that_did_not_name_the_only_tank(read):
    stored = replace(OFFICE, sales=(Sale("S1", "Petrol 95", DAY, 700),))
    result = read("Site,ProductID,Date,SalesUnits\nS1,Petrol 95,2027-01-13,900", stored=stored)
    assert result.merged.sales == (Sale("S1", "Petrol 95", DAY, 900, "3"),)
