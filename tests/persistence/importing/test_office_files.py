"""Each table as offices really write it. A row of a test's text is a line, and its cells stand between bars."""

import datetime as dt
from dataclasses import replace

import openpyxl
import pytest

from domain.errors import UserError
from domain.model import Depot, Product, Station, Tables, Tanker
from persistence.importing.importer import read_import
from persistence.importing.layouts.choices import Choices, NumberClash
from tests.support.builders import days, hours
from tests.support.workbooks import save

DAY = dt.date(2027, 1, 13)
OFFICE = Tables(
    products=(Product("Diesel"), Product("Petrol 95", 0.75), Product("Premium diesel")),
    depots=(Depot("D1", "Baza Płock", "", 52.5, 19.7),),
    stations=(Station("007", "Łódź Północ", "", 51.8, 19.4), Station("012", "Total Müritz", "", 52.0, 20.4)),
)
ORDERS = [("007", "Diesel", 12500, DAY), ("007", "Petrol 95", 4000, DAY), ("012", "Diesel", 7500, DAY)]


@pytest.fixture
def read(tmp_path):
    def read(text, stored=OFFICE, name="list.csv", **choices):
        lines = [";".join(f'"{cell.strip()}"' for cell in line.split("|")) for line in text.strip().splitlines()]
        (tmp_path / name).write_text("\n".join(lines), encoding="utf-8")
        return read_import([tmp_path / name], stored, Choices(**choices))

    return read


def lines(result):
    return [(order.station, order.product, order.litres, order.date) for order in result.merged.orders]


def said(result):
    return "\n".join(map(str, result.warnings))


@pytest.mark.parametrize(
    "text",
    [
        """Auftragsnr.|Tankstelle|Kraftstoff|Menge in Liter|Bestelldatum|Lieferdatum|Preis
        1|Lodz Polnoc|DK|12.500|05.01.2027|13.01.2027|1,65
        1|lodz  polnoc|Super|4.000|05.01.2027|13.01.2027|1,75
        2|Total Mueritz|Diesel|7.500|05.01.2027|13.01.2027|1,65""",
        """Site|Grade|Volume (US gal)|Delivery Date
        7|diesel|3,302.15|1/13/2027
        7|Unleaded 95|1,056.69|1/13/2027
        12|DIESEL|1,981.29|1/13/2027""",
        """Zamówienia na 13.01.2027
        Stacja|Ilość w m3||Razem
        |ON|Pb 95|
        007 - Łódź Północ|12,5|4|16,5
        012|7,5|-|7,5
        Razem|20|4|24""",
        """Station|Date|Diesel (l)|Petrol 95 litres|Premium diesel|Total litres
        007|13 Jan 2027|12 500|4000|0|16500
        012|13 Jan 2027|7500||xxx|7500
        ||20000|4000||24000""",
        """Order|Station|Product|Quantity|Unit|Date
        1|007|Olej napędowy (ON)|12,5|m3|2027-01-13
        ||Pb95|4000|L|
        |007 Total||16500||
        Page 1 of 2
        Order|Station|Product|Quantity|Unit|Date
        2|Total Müritz|ON|75|hl|2027-01-13
        Printed 12.01.2027 by the night shift""",
        """Daily orders, page 1
        Order|Station||Product|Quantity|Delivery
        no.|code|name||(litres)|date
        1|007|Łódź Północ|Diesel|12500|13/01/2027
        1|007|Łódź Północ|Petrol 95|4000|13/01/2027
        Daily orders, page 2
        Order|Station||Product|Quantity|Delivery
        no.|code|name||(litres)|date
        2|012|a nickname|Diesel|7500|13/01/2027""",
        """Station|Product code|Product name|Qty (t)|Qty (l)|From|To
        007|100231|Diesel|10.5|12500|2027-01-13 22:00|2027-01-14 04:00
        007|100232|Petrol 95|3|4000|2027-01-13 22:00|2027-01-14 04:00
        012|100231|Diesel|6.3|7500|2027-01-13 06:00|2027-01-13 14:00""",
    ],
)
def test_orders_in_many_layouts_and_importing_again_changes_nothing(read, text):
    result = read(text)
    assert lines(result) == ORDERS
    again = read(text, result.with_saved_layouts)
    assert again.merged.orders == result.merged.orders
    assert all(change.old is change.new for change in again.changes)


def test_windows_priorities_and_placeholders(read):
    result = read(
        """Nr zam.|Stacja|Produkt|Litry|Data|Okno czasowe|Pilne|Podział|Jedno z|Uwagi
        1|007|ON|1000|13.01.2027|od 6 do 14|TAK|nie|-|-
        2|012|ON|1000|13.01.2027|xxx|-|tak|-|Dzwonić"""
    )
    found = [(o.window_from, o.window_to, o.priority, o.split, o.one_of, o.notes) for o in result.merged.orders]
    assert found == [(360, 840, "urgent", False, "", ""), (None, None, "normal", True, "", "Dzwonić")]


HEAD = "Order|Station|Product|Litres|Date\n1|007|Diesel|5000|2027-01-13\n"


@pytest.mark.parametrize(
    ("text", "row", "words"),
    [
        (HEAD + "2|Lodz Polnoc II|Diesel|5000|2027-01-13", 3, "Did you mean “007 Łódź Północ”?"),
        (HEAD + "2|Total Kutno|Diesel|5000|2027-01-13", 3, "“Total Kutno” is unknown"),
        (HEAD + "2|Total Müritz|Diesel|5000|", 3, "Date is empty"),
        (HEAD + "2|012|ON+|5000|2027-01-13", 3, "“ON+” is unknown"),
        (HEAD + "2|012|Super E10|5000|2027-01-13", 3, "is unknown"),
        (HEAD + "2||Diesel|5000|2027-01-13", 3, "Station is empty"),
        (HEAD + "2|012|Diesel|#N/D|2027-01-13", 3, "shows the error"),
        (HEAD + "2|012|Diesel|5000|03/04/2027", 3, "3 April 2027"),
        (HEAD + "2|012|Diesel|5 t|2027-01-13", 3, "unit that is not known"),
        (HEAD + "|012||900|", 3, "Product is empty"),
        ("Station|Product|Quantity|Date\n007|Diesel|12|2027-01-13", 1, "too small for litres"),
        ("Station|Product|Quantity (km)|Date\n007|Diesel|1200|2027-01-13", 1, "is in km"),
        ("Station|Product|Litres|Litres|Date\n007|Diesel|1200|1300|2027-01-13", 1, "two columns for Litres"),
        ("Station|Product|Litres\n007|Diesel|1200", 1, "The column Date is missing"),
        ("Printed 12.01.2027\nStation|Product|Litres\n007|Diesel|1200", 2, "The column Date is missing"),
        ("Station|Date|Diesel|LPG\n007|2027-01-13|1000|2000", 2, "“LPG” is unknown"),
        ("Station|Station name|Product|Litres|Date\n012|Łódź Północ|ON|1000|2027-01-13", 2, "the name is that of 007"),
        ("From|To|km\nD1|007|1.234", 2, "thousands or decimals"),
        ("From|To|Minutes|Distance\nD1|007|1.6|98.5\nD1|012|1.2|80", 1, "may be hours"),
        ("Station|Latitude|Longitude|Service time\nA|52|19|1,04", 1, "hours or in minutes"),
        ("Tanker|Depot|Compartments|Capacity\nT1|D1|5|#N/A", 2, "error"),
    ],
)
def test_what_could_be_misread_is_refused(read, text, row, words):
    with pytest.raises(UserError) as caught:
        read(text)
    assert (caught.value.faults[0].row, words in str(caught.value)) == (row, True), caught.value


def test_one_clear_date_settles_the_others_and_a_flag_settles_all(read):
    text = "Station|Product|Litres|Date\n007|Diesel|1000|03/04/2027"
    assert lines(read(text + "\n012|Diesel|1000|03/14/2027"))[0][3] == dt.date(2027, 3, 4)
    first = read(text, date_order="dmy")
    assert lines(first)[0][3] == dt.date(2027, 4, 3)
    later = read(text.replace("03/", "05/"), first.with_saved_layouts)
    assert (lines(later)[1][3], "day first, as in the last file" in said(later)) == (dt.date(2027, 4, 5), True)


def test_a_number_from_another_day_never_overwrites_it(read):
    stored, tomorrow = read(HEAD).merged, HEAD.replace("-13", "-14")
    with pytest.raises(UserError, match="already stored for 2027-01-13"):
        read(tomorrow, stored)
    both = read(tomorrow, stored, clash=NumberClash.RENUMBER).merged
    assert [order.number for order in both.orders] == ["1", "1/270114"]
    assert read(tomorrow, both).merged.orders == both.orders == read(HEAD, both).merged.orders
    assert len(read(tomorrow.replace("007", "012"), stored).merged.orders) == 2
    assert [order.date.day for order in read(tomorrow, stored, clash=NumberClash.MOVE).merged.orders] == [14]


def test_the_same_orders_with_and_without_numbers_are_not_doubled(read):
    bare = "Station|Product|Litres|Date\n007|Diesel|5000|2027-01-13"
    assert [order.number for order in read(bare).merged.orders] == ["270113-007"]
    for first, second in (bare, HEAD), (HEAD, bare):
        assert [order.number for order in read(second, read(first).merged).merged.orders] == ["1"]
    corrected = read(bare.replace("5000", "6000"), read(bare).merged)
    assert (lines(corrected)[0][2], "replaces the 5,000 l" in said(corrected)) == (6000, True)
    twice = read(bare + "\n007|Diesel|5000|2027-01-13")
    assert (len(lines(twice)), "Both will be delivered" in said(twice)) == (2, True)


@pytest.mark.parametrize(
    "text",
    [
        "Kod stacji|Nazwa|Ulica|Miasto|Szer. geogr.|Dł. geogr.|Godziny otwarcia|Czas postoju [h]\n"
        "S1|Kutno|Długa 1|Kutno|52,25|19,5|6-22|0,5",
        "Nr.|Bezeichnung|Anschrift|Koordinaten|Öffnungszeiten|Standzeit|Diesel\n"
        "S1|Kutno|Długa 1, Kutno|52°15'N 19°30'E|6 bis 22 Uhr|0:30|30000",
        "Site ID|Site name|Address|Lat|Lng|Open from|Open to|Service time (min)|Depot\n"
        "S1|Kutno|Długa 1, Kutno|52.25|19.5|6am|10pm|30|D1\nTotal|||52.25|19.5|||30",
    ],
)
def test_stations(read, text):
    assert read(text).merged.stations[2:] == (
        Station("S1", "Kutno", "Długa 1, Kutno", 52.25, 19.5, hours("06:00-22:00"), stop_minutes=30),
    )


def test_a_column_for_each_weekday_and_a_file_that_updates_only_those(read):
    station = read("Station|Mon|Tue|Wed|Thu|Fri|Sat|Sun\n007|6-22|6-22|6-22|6-22|6-22|24h|closed").merged.stations[0]
    assert station.hours._week == hours("Mon-Fri 06:00-22:00; Sat 00:00-24:00")._week
    assert replace(station, hours=OFFICE.stations[0].hours) == OFFICE.stations[0]


def test_swapped_positions_get_a_warning(read):
    assert "look swapped for S1" in said(read("Station|Lat|Lon\nS1|19.5|52.25\nS2|52.1|19.2"))


@pytest.mark.parametrize(
    "text",
    [
        "Nr rej.|Kierowca|Baza|Liczba komór|Komora 1|Komora 2|Komora 3|Ładowność|Licznik|Dni pracy|Zmiana\n"
        "T1|Driver 1|baza plock|2|7 000|5 000||24,5|TAK|pn-pt|6-18",
        "Fahrzeug|Fahrer|Tanklager|Kammern (m³)|Nutzlast [t]|Messanlage|Arbeitstage|Schichtbeginn|Schichtende\n"
        "T1|Driver 1|d1|7/5|24,5|ja|Mo-Fr|6.00|18.00",
        "Tanker|Driver|Depot|Compartments|Payload kg|Metered|Days|Shift\n||||kg\n"
        "T1|Driver 1|D1|7000+5000|24500|x|Mo-Fr|6-18",
        "Truck|Driver|Terminal|Compartments|||Payload|Meter|Days|Shift|\n|||1|2|3||||start|end\n"
        "T1|Driver 1|D1|7000|5000|-|24,500|Y|weekdays|06:00|18:00",
    ],
)
def test_tankers(read, text):
    expected = Tanker("T1", "D1", (7000, 5000), "", "Driver 1", True, 24500, None, days("Mon-Fri"), 360, 1080)
    assert read(text).merged.tankers == (expected,)


def test_products_depots_and_settings(read):
    assert read("Paliwo|Gęstość\nLPG|540").merged.products[-1] == Product("LPG", 0.54)
    assert read("Terminal|GPS|Ladezeit\nD2|52.1, 19.2|45 min").merged.depots[-1] == Depot(
        "D2", "", "", 52.1, 19.2, loading_minutes=45
    )
    assert read("Code|Lat|Lon\nD2|52.1|19.2", name="Bazy paliw.csv").merged.depots[-1].code == "D2"
    settings = read("Cena paliwa|6,15 zł\nAverage speed (mph)|50\nZiel|Kosten", name="settings.csv").merged.settings
    assert (settings.fuel_price, settings.average_speed) == (6.15, pytest.approx(80.4672))


def pairs(result):
    return {(d.origin, d.target): (round(d.km, 1), d.minutes and round(d.minutes)) for d in result.merged.distances}


@pytest.mark.parametrize(
    "text",
    [
        "id_od|Id_do|km|czas\nD1|7|96,56|1,5\n999|7|5|0,1\n7|12|80,47|1,25",
        "Origin|Destination|Miles|Drive time\nD1|Lodz Polnoc|60|1:30\n007|012|50|1:15",
        "Von|Nach|Entfernung (m)|Fahrzeit\nD1|007|96560|5400\n007|012|80470|4500",
    ],
)
def test_distance_lists_reveal_their_units(read, text):
    assert pairs(read(text)) == {("D1", "007"): (96.6, 90), ("007", "012"): (80.5, 75)}


def test_matrices_of_km_and_of_times(tmp_path):
    sheets = {
        "Fahrzeit (h)": [[None, "D1", 7], ["D1", 0, 1.5], [7, 1.75, 0]],
        "Tabelle2": [
            ["Road km"],
            [],
            ["from/to", "D1", 7, 12, 99],
            ["D1", "-", 96, 0, 1],
            [7, 98, "x", None, 1],
            [12, 80, 70, 0, 1],
        ],
    }
    result = read_import([save(tmp_path / "in.xlsx", sheets)], OFFICE)
    expected = {
        ("D1", "007"): (96, 90),
        ("007", "D1"): (98, 105),
        ("012", "D1"): (80, None),
        ("012", "007"): (70, None),
    }
    assert (pairs(result), "“99” is no depot" in said(result)) == (expected, True)


def test_merged_and_hidden_rows_and_sheets_that_are_not_ours(tmp_path):
    rows = [["Order", "Station", "Product", "Litres", "Date"], ["A", 7, "ON", 12500, DAY], [None, None, "Pb95", 4000]]
    rows += [["B", 12, "ON", 7500, DAY], ["Total", None, None, "=SUM(D2:D4)"]]
    others = {
        "Pivot": [["Station", "Diesel", "Petrol 95"], [7, 12500, 4000]],
        "Old": [rows[0], ["Z", 7, "ON", 1000, DAY]],
    }
    book = openpyxl.load_workbook(
        save(tmp_path / "in.xlsx", {"Phones": [["Name", "Phone"], ["Rack", 1]], "Week 2": rows} | others)
    )
    for span in "A2:A3", "B2:B3", "E2:E3":
        book["Week 2"].merge_cells(span)
    book["Week 2"].row_dimensions[4].hidden, book["Old"].sheet_state = True, "hidden"
    book.save(tmp_path / "in.xlsx")
    result = read_import([tmp_path / "in.xlsx"], OFFICE)
    assert lines(result) == ORDERS
    assert all(words in said(result) for words in ("Row 4: hidden", "sheet Old: Not read", "sheet Pivot: Not read"))

    book["Week 2"].merge_cells("D2:D3")
    book.save(tmp_path / "in.xlsx")
    with pytest.raises(UserError, match="row 3: Litres is empty"):
        read_import([tmp_path / "in.xlsx"], OFFICE)


def test_a_total_that_disagrees_gets_a_warning(read):
    assert "not the sum" in said(read(HEAD + "Total|||9000|"))
    assert "not the sum" not in said(read(HEAD + "Total|||5000|"))
