"""Every column of an order list is read, harmless, or asked about. A test's cells stand between bars."""

import datetime as dt
import shlex
from dataclasses import replace

import pytest

from domain.errors import UserError
from persistence.importing.importer import prepare
from persistence.importing.layouts.choices import Choices
from tests.persistence.importing.test_office_files import DAY, OFFICE, lines, said
from tests.persistence.importing.test_office_layouts import DIESEL, PETROL, sheet

OTHER = "012", "Diesel", 4000, DAY
LONG = "Station|Product|Litres|Date", "007|Diesel|5000|2027-01-13", "012|Diesel|4000|2027-01-13"
WIDE = "Station|Date|Diesel|Petrol 95", "007|2027-01-13|5000|3000", "012|2027-01-13|4000|"


def imported(text, stored=OFFICE, **choices):
    return prepare([sheet(text)], stored, Choices(**choices))


def wrong(result):
    return "\n".join(map(str, result.faults))


def with_column(rows, column):
    return "\n".join(f"{row}|{cell}" for row, cell in zip(rows, column.split("|"), strict=True))


@pytest.mark.parametrize(
    ("rows", "column", "why"),
    [
        (WIDE, "Supreme|2000|", "quantities"),
        (WIDE, "Winter blend (l)||1500", "quantities"),
        (WIDE, "Arktyczny|5000|4000", "quantities"),
        (WIDE, "|2000|700", "quantities"),
        (WIDE, "Litres|8000|6500", "quantities"),
        (LONG, "Confirmed qty|5000|2500", "quantities"),
        (LONG, "Bestätigt|5000|2500", "quantities"),
        (LONG, "Delivered litres|0|4000", "quantities"),
        (LONG, "Extra|500|1 200", "quantities"),
        (LONG, "Go|yes|no", "yes or no"),
        (LONG, "Erledigt||X", "yes or no"),
        (LONG, "Not cancelled|1|0", "yes or no"),
        (LONG, "Faza|nowe|wstrzymane", "status"),
        (LONG, "Stat.|A|C", "status"),
        (LONG, "Reason for rejection||Too dear", "status"),
        (LONG, "Delivered on||2027-01-12", "status"),
        (LONG, "Info|ring first|STORNO", "status"),
        (LONG, "Vorgang|A-1001|A-1002", "order numbers"),
        (LONG, "ID|88213|88240", "order numbers"),
        (LONG, "Kiedy|2027-01-14|2027-01-15", "date of delivery"),
        (
            ("Station|Product|Litres|Date|Price", "007|ON|5000|13.01.2027|6", "012|ON|4000|13.01.2027|6"),
            "In|l|kg",
            "unit",
        ),
    ],
)
def test_a_column_that_could_matter_stops_the_import_until_it_is_dismissed_once(rows, column, why):
    text = with_column(rows, column)
    (fault,) = imported(text).faults
    assert why in fault.message.without_options()
    assert "--" not in fault.message.without_options()
    header, field = shlex.split(str(fault.message).rpartition("--column")[2].rstrip(")."))[0].split("=")
    dismissed = imported(text, columns={header: field})
    assert (field, wrong(dismissed), len(lines(dismissed)) > 1) == ("ignore", "", True)
    assert not imported(text, dismissed.with_saved_layouts).faults


@pytest.mark.parametrize("rows", [LONG, WIDE])
@pytest.mark.parametrize(
    "column",
    [
        "Price per litre|1.65|1.62",
        "Wartość netto|31000|24800",
        "Betrag|8250|6600",
        "Phone|601234567|602345678",
        "PLZ|10115|80331",
        "Kod pocztowy|90-001|00-950",
        "Lp.|1|2",
        "#|1|2",
        "No.|1|2",
        "Plant|1000|1100",
        "Weight (kg)|4200|3360",
        "Tank capacity|30000|20000",
        "Stan|1200|800",
        "State|Bayern|Hessen",
        "Driver|Driver 1|Driver 2",
        "Truck|WX 12345|WX 54321",
        "Created on|2027-01-10|2027-01-11",
        "Data zamówienia|2027-01-10|2027-01-11",
        "Payment due|2027-02-10|2027-02-11",
        "Paid|yes|no",
        "Customer no|40012|40013",
        "Info|ring before you come|gate 2 is blocked on Mondays",
        "Anything||",
    ],
)
def test_a_harmless_column_is_a_note(rows, column):
    result = imported(with_column(rows, column))
    assert (wrong(result), lines(result)) == ("", lines(imported("\n".join(rows))))


@pytest.mark.parametrize("header", ["Total", "Litres", "Razem litrów", "Gesamtmenge", ""])
def test_a_total_of_the_product_columns_is_harmless(header):
    assert wrong(imported(with_column(WIDE, f"{header}|8000|4000"))) == ""


def test_a_column_that_was_empty_last_time_is_asked_about_once_it_is_filled():
    stored = imported(with_column(WIDE, "Winter||")).with_saved_layouts
    assert "looks like quantities" in wrong(imported(with_column(WIDE, "Winter||900"), stored))


def test_a_lone_mark_far_down_is_seen():
    rows = [f"{number}|007|Diesel|5000|2027-01-13|" for number in range(1500)]
    assert "yes or no" in wrong(imported("\n".join(["Order|Station|Product|Litres|Date|Skip", *rows]) + "x"))


@pytest.mark.parametrize(
    ("field", "product", "litres"),
    [
        ("product:Winter mix", "Winter mix", 200),
        ("Litres", "Winter", 200),
        ("premium DIESEL", "Premium diesel", 200),
        ("Premium diesel (hl)", "Premium diesel", 20000),
        ("product:Mix:hl", "Mix", 20000),
    ],
)
def test_a_column_can_be_given_to_a_product(field, product, litres):
    text = with_column(WIDE, "Winter (l)||200")
    result = imported(text, columns={"winter (L)": field})
    assert (wrong(result), lines(result)) == ("", [DIESEL, PETROL, OTHER, ("012", product, litres, DAY)])
    assert product in [each.name for each in result.merged.products]
    assert lines(imported(text, replace(result.with_saved_layouts, orders=()))) == lines(result)


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        (
            "List 4\nKde|Co|Kolik|Kdy\n007|ON|5|2027-01-13",
            {"Kde": "station", "Co": "PRODUCT", "Kolik": "Litres m3", "Kdy": "Date"},
        ),
        ("Station|Date|Foo\n007|2027-01-13|5000", {"Foo": "Diesel"}),
        ("Station|Product|Litres|Litres|Date\n007|ON|5000|900|2027-01-13", {"D": "skip"}),
        ("Station|Product|Litres|Agreed|Date\n007|ON|900|5000|2027-01-13", {"Agreed": "Litres"}),
        ("Station|Product|Litres|Date\n007|ON|5|2027-01-13", {"Litres": "litres:m³"}),
    ],
)
def test_columns_named_in_a_command(text, choices):
    assert imported(text).faults or lines(imported(text)) != [DIESEL]
    result = imported(text, columns=choices)
    assert (wrong(result), lines(result)) == ("", [DIESEL])
    assert lines(imported(text, replace(result.with_saved_layouts, orders=()))) == [DIESEL]


def test_a_file_without_headers_by_its_table_and_letters():
    result = imported("5000|007|ON|2027-01-13", tables={"": "orders"}, columns={"A": "Litres"})
    assert (wrong(result), lines(result)) == ("", [DIESEL])


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"columns": {"Litrs": "Litres"}}, "one of: “Station”, “Product”, “Litres”, “Date”"),
        ({"columns": {"Litres": "Gallons of joy"}}, "Premium diesel, product:NAME, or ignore"),
        ({"tables": {"": "Lorries"}}, "Stations, Tankers, Crews, Orders"),
        ({"tables": {"Monday": "Orders"}}, "The sheets are “list.xlsx”"),
    ],
)
def test_a_flag_that_matches_nothing_lists_what_is_possible(choices, words):
    with pytest.raises(UserError) as caught:
        imported("\n".join(LONG), **choices)
    assert words in str(caught.value)


def test_a_product_column_beside_a_column_of_products_is_refused():
    assert "beside a column for each product" in wrong(imported(with_column(LONG, "X|900|"), columns={"X": "Pb95"}))


@pytest.mark.parametrize(
    "text",
    [
        "Station|Product|Ltrs req|Date|From|To\n007|Diesel|5000|2027-01-13|06:00|14:00",
        "Stacja|Co|Ile litrów|Na dzień dostawy\n007|ON|5000|13.01.2027",
        "Shop|Kind|Wunschmenge|Date\n007|ON|5000|13.01.2027",
        "Station|Product|Litres (000s)|Date\n007|Diesel|5|2027-01-13",
        "Station|Product|Volume '000 l|Date\n007|Diesel|5|2027-01-13",
        "Station|Product|Litres x1000|Date\n007|Diesel|5|2027-01-13",
        "Station|Product|Qty (thousands of litres)|Date\n007|Diesel|5|2027-01-13",
        "Station|Product|Litres (x100)|Date\n007|Diesel|50|2027-01-13",
        "Stacja|Produkt|Ilość [tys. litrów]|Data\n007|ON|5,0|13.01.2027",
        "Tankstelle|Sorte|Menge in 1.000 Liter|Datum\n007|DK|5|13.01.2027",
        "Station|Date|Diesel (000s)\n007|2027-01-13|5",
        "All figures in thousands of litres\nStation|Date|Diesel\n007|2027-01-13|5",
        "Station|Product|Quantity|VME|Date\n007|Diesel|5|M3|2027-01-13",
        "Station|Product|Litres|Date|Delivery date\n007|Diesel|5000|2027-01-11|2027-01-13",
        "Station|Product|Litres|Date|Needed by\n007|Diesel|5000|2027-01-11|2027-01-13",
        "Stacja|Produkt|Ilość|Data|Planowana data dostawy\n007|ON|5000|11.01.2027|13.01.2027",
        "Tankstelle|Sorte|Menge|Lieferung am|Datum|Belegdatum\n007|DK|5000|13.01.2027|11.01.2027|10.01.2027",
        "Date|Station|Product|Sum of Litres\n2027-01-13|007|Diesel|5000",
        "Datum|Tankstelle|Sorte|Summe von Menge (m³)\n13.01.2027|007|DK|5",
        "Sum of Litres\nDate|Station|Product|Total\n2027-01-13|007|Diesel|5000",
        "Data|13.01.2027\nProdukt|ON\nEtykiety wierszy|Suma z Ilość\n007|5000\nSuma końcowa|5000",
        "Date|2027-01-13\nSum of m3|Column Labels\nRow Labels|Diesel|Grand Total\n007|5|5\nGrand Total|5|5",
        "Date|2027-01-13\nRow Labels|Sum of Diesel\n007|5000",
    ],
)
def test_headers_that_no_list_of_spellings_has(text):
    result = imported(text)
    assert (wrong(result), lines(result)) == ("", [DIESEL])


def test_a_multiplier_of_another_unit_is_refused():
    assert "is in 1000 gal" in wrong(imported("Station|Product|Qty (000 gal)|Date\n007|Diesel|5|2027-01-13"))


@pytest.mark.parametrize(
    "text",
    [
        "Orders for 13.01.2027\nStation|Litres||Delivery window|\n|Diesel|Petrol 95|from|to\n007|5000|3000|6:00|14:00",
        "Stacja|Data|Ilość [l]||Godziny|\n||ON|Pb 95|od|do\n007|13.01.2027|5000|3000|6|14",
        "||Menge (m³)||Zeitfenster|\nTankstelle|Liefertag|Diesel|Super|von|bis\n007|13.01.2027|5|3|6|14",
        "Station|Date|Diesel|Petrol 95|Window|\n||litres|litres|from|to\n007|2027-01-13|5000|3000|6|14",
        "Station|Date|Diesel||Petrol 95||From|To\n||Stock|Order|Stock|Order||\n007|2027-01-13|900|5000|800|3000|6|14",
    ],
)
def test_headers_in_two_rows(text):
    result = imported(text)
    assert (wrong(result), lines(result)) == ("", [DIESEL, PETROL])
    assert {(order.window_from, order.window_to) for order in result.merged.orders} == {(360, 840)}


@pytest.mark.parametrize(
    "text",
    [
        "Sales Doc.|Item|Sold-to|Ship-to|Material|Description|Order Quantity|SU|Net value|Doc. Date|Req.dlv.dt|Plant\n"
        "4500011|10|0000000012|0000000007|100001|Diesel|5000|L|8250.00|11.01.2027|13.01.2027|1000",
        "Verkaufsbeleg|Pos.|Warenempf.|Material|Bezeichnung|Auftragsmenge|VME|Angelegt am|Lieferdatum\n"
        "4500011|10|7|100001|Dieselkraftstoff|5.000,000|L|11.01.2027|13.01.2027",
        "Dokument ZK|Poz.|Odbiorca|Indeks|Nazwa|Ilość|J.m.|Data wystawienia|Termin dostawy\n"
        "4500011|1|007|100001|Olej napędowy|5 000,00|l|2027-01-11|2027-01-13",
        "DocNum|LineNum|ShipToCode|ItemCode|Dscription|Quantity|DocDate|DocDueDate\n"
        "4500011|0|007|F-001|Diesel|5000|2027-01-11|2027-01-13",
    ],
)
def test_lists_from_erp_systems(text):
    result = imported(text)
    assert (wrong(result), lines(result), result.merged.orders[0].number) == ("", [DIESEL], "4500011")


@pytest.mark.parametrize(
    "rows",
    [
        "2027-01-13|12000\n007|8000\nDiesel|5000\nPetrol 95|3000\n012|4000\nDiesel|4000\nGrand Total|12000",
        "Diesel|9000\n2027-01-13|9000\n007|5000\n012|4000\nPetrol 95|3000\n2027-01-13|3000\n007|3000",
        "007\n13.01.2027\nON|5000\nPb95|3000\n007 Total|8000\nTotal Müritz\n13.01.2027\nON|4000",
    ],
)
def test_a_compact_pivot_table(rows):
    result = imported(f"Row Labels|Sum of Litres\n{rows}")
    assert (wrong(result), sorted(lines(result))) == ("", [DIESEL, PETROL, OTHER])


def test_an_unknown_label_in_a_pivot_table_is_not_taken_for_a_subtotal():
    text = "Row Labels|Sum of Litres\n2027-01-13|9000\n007|7000\nDiesel|5000\nWinter|2000\n012|2000\nDiesel|2000"
    assert "Product “Winter” is unknown" in wrong(imported(text))


def days_of(names, title="", **choices):
    sheets = [sheet(f"{title}\nStation|Diesel\n007|{1000 + at}".strip(), name) for at, name in enumerate(names)]
    result = prepare(sheets, OFFICE, Choices(**choices))
    return wrong(result) or [line[3] for line in lines(result)]


@pytest.mark.parametrize("form", ["%d.%m", "%a %d.%m.", "%d %b", "%A %d %B", "%b %d", "Orders %d-%m", "%m-%d"])
def test_a_sheet_for_each_day_takes_the_nearest_year(form):
    month = dt.date.today() + dt.timedelta(days=40)
    days = [month.replace(day=12), month.replace(day=13)]
    assert days_of([day.strftime(form) for day in days]) == days


@pytest.mark.parametrize(
    ("names", "title"),
    [
        (["Wt 12.01", "Śr 13.01"], "Zamówienia, styczeń 2027"),
        (["Dienstag", "Mittwoch"], "Woche ab 11.01.2027"),
        (["12.01", "13.01"], "Orders 11.01.2027 - 17.01.2027"),
        (["12.01", "13.01"], "Printed 08.01.2027"),
    ],
)
def test_a_title_gives_the_year_or_the_week(names, title):
    assert days_of(names, title) == [DAY.replace(day=12), DAY]


@pytest.mark.parametrize("name", ["14.01.2027", "14.01", "Thursday"])
def test_a_name_and_a_title_that_disagree_are_asked_about(name):
    title = "Orders for 13.01.2027"
    assert "name says Thu 2027-01-14, but its title says Wed 2027-01-13" in days_of([name], title)
    assert days_of(["13.01", name], title, date="2027-01-14") == [DAY, DAY.replace(day=14)]


def test_what_is_said_of_one_days_sheet_holds_for_the_others():
    sheets = [sheet("Station|Diesel|Winter\n007|5000|900", name) for name in ("13.01.2027", "14.01.2027")]
    first = prepare(sheets, OFFICE)
    result = prepare(sheets, OFFICE, Choices({0: first.readings[0].layout.with_role(2, "")}))
    assert (len(first.faults), wrong(result), [line[3].day for line in lines(result)]) == (2, "", [13, 14])


def test_orders_that_lack_a_column_are_not_passed_over_as_a_summary():
    sheets = [sheet("\n".join(LONG), "A"), sheet("Station|Product|Wieviel|Date\n007|ON|900|2027-01-14", "B")]
    assert "sheet B, row 1: The column Litres is missing" in wrong(prepare(sheets, OFFICE))
    assert said(prepare(sheets, OFFICE, Choices(tables={"b": "ignore"}))) == ""
