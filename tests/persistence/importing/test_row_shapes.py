"""Rows that are not one order line each, and rows that are not to be delivered."""

from dataclasses import replace

import pytest

from domain.errors import UserError
from domain.model import Tables
from persistence.importing.causes import by_cause, told_once
from persistence.importing.importer import prepare
from persistence.importing.layouts.choices import Choices
from persistence.importing.records.statuses import STATUSES, status_named
from tests.persistence.importing.test_office_files import OFFICE, said
from tests.persistence.importing.test_office_layouts import sheet


def read(text, stored=OFFICE, name="", **choices):
    """A day may be written as @13."""
    result = prepare([sheet(text.replace("@", "2027-01-"), name)], stored, Choices(**choices))
    if result.faults:
        raise UserError(result.faults)
    return result


def orders(result):
    return " ".join(f"{o.date.day}/{o.station}/{o.product[:3]}/{o.litres}" for o in result.merged.orders)


THREE = "13/007/Die/5000 13/007/Pet/3000 13/012/Die/3000"


@pytest.mark.parametrize(
    "text",
    [
        "Date|Station|Product|Litres\n@13|007|ON|5000\n||Pb95|3000\n|007 Suma||8000\n|012|ON|3000\nSuma|||11000",
        "Order|Station|Product|Litres|Date\n1|007|ON|5000|@13\n1|007|Pb95|3000|@13\n*|||8000|\n2|012|ON|3000|@13",
        "Order|Station|Tank|Product|Litres|Date\n1|007|1|ON|2000|@13\n1|007|2|ON|3000|@13\n1|007|3|Pb95|3000|@13\n"
        "2|012|1|ON|3000|@13",
        "Station|Product|Quantity (t)|Shipment date\n007|ON|4,2|@13\n007|Pb95|2,25|@13\n012|ON|2,52|@13",
        "Date|Station|Product|Litres\n@13|||11000\n|007||8000\n||ON|5000\n||Pb95|3000\n|012||3000\n||ON|3000",
        "Date|Station|Diesel|Petrol 95\n@13|007|5000|3000\n|012|3000|\n||8000|3000",
        "Station|Product|Litres|Date\n007|ON|5000|@13\n007|Pb95|3000|@13\n007||8000|\n012|ON|3000|@13\n012||3000|\n||11000|",
        "Station|Product|Litres|Date\n007|ON|5000|@13\n007|Pb95|3000|@13\n012|ON|3000|@13\n|ON|8000|\n|Pb95|3000|",
        "Order|Station|Date|Product|Litres\n1|007|@13||\n|||ON|5000\n|||Pb95|3000\n2|012|@13||\n|||ON|3000",
        "Stacja|Komora|Paliwo|Ilość|Data\n007|1|ON|2500|@13\n|2|ON|2500|\n|3|Pb95|3000|\n012|4|ON|3000|@13",
        "Order|Item|Station|Product|Litres|Date\n1|10|007|ON|4000|@13\n1|20|007|Pb95|3000|@13\n1|30|007|ON|1000|@13\n"
        "2|10|012|ON|3000|@13",
        "Station|Product|Quantity|Unit|Date\n007|ON|4,2|t|@13\n007|Pb95|2250|KG|@13\n012|ON|3|m3|@13",
        "Station|Product|Litres|Date\n007|ON|5000|@13\n007|Pb95|3000|@13\n012|LPG|0,00|\n012|Pb95|-|@13\n012|ON|3000|@13",
    ],
)
def test_shapes_and_importing_them_again(text):
    first = read(text)
    assert orders(first) == orders(read(text, first.with_saved_layouts)) == THREE
    assert (first.litres.in_files, first.litres.stored, "not the sum" in said(first)) == (11000, 11000, False)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Order|Station|Compartment|Product|Litres|Date\n1|007|1|ON|5000|@13\n1|007|1|ON|5000|@13", "also in row 2"),
        ("Station|Product|Litres|Date\n007|ON|5000|@13\n|ON|5000|", "may be a subtotal"),
        ("Station|Product|Litres|Date\n007|ON|5000|@13\n007|Pb95|3000|@13\n007||8100|", "Product is empty"),
        ("Date|Station|Product|Litres\n@13|007|ON|5000\n@13||Pb95|3000", "Station is empty"),
        ("Station|Product|Litres|Date\n007|ON||@13\n012|ON||@13", "No row has a quantity"),
        ("Tanker|Compartment|Capacity\nA|1|9000\nA|3|7000", "numbered 1, 3"),
        ("Tanker|Driver|Compartment|Capacity\nA|X|1|9000\nA|Y|2|7000", "Driver differs"),
    ],
)
def test_shapes_that_leave_doubt_are_refused(text, words):
    with pytest.raises(UserError, match=words):
        read(text)


def test_a_subtotal_that_is_wrong_is_named():
    text = "Station|Product|Litres|Date\n007|ON|5000|@13\n007 Total||5000|\n012|ON|3000|@13\n012 Total||3500|"
    assert [warning.row for warning in read(text).warnings if "not the sum" in str(warning)] == [5]


def test_a_row_for_each_compartment_makes_one_tanker():
    text = "Tanker|Depot|Driver|Compartment|Capacity\nA|D1|X|2|7000\n|||1|9000\nB|D1||1|4000\nB|||2|5000"
    found = [(tanker.code, tanker.driver, tanker.compartments) for tanker in read(text).merged.tankers]
    assert found == [("A", "X", (9000, 7000)), ("B", "", (4000, 5000))]


@pytest.mark.parametrize(
    ("status", "texts"),
    [
        ("open", "Open|10 - released|Not delivered|do realizacji|Niezrealizowane|Bestätigt|noch nicht geliefert"),
        ("cancelled", "Cancelled by customer|CANCELED 12.01.|Anulowane przez klienta|storniert (Kunde)"),
        ("blocked", "Credit block|On hold|wstrzymane|Liefersperre|open - blocked"),
        ("delivered", "Delivered|Zrealizowane|ausgeliefert"),
        ("rejected", "Rejected|odrzucone|abgelehnt"),
        (None, "Partly delivered|not confirmed|pending approval|block lifted|cancel?|Teilgeliefert|unblocked|C|3|yes"),
    ],
)
def test_a_status_is_known_only_if_it_is_certain(status, texts):
    assert {text: status_named(text) for text in texts.split("|")} == dict.fromkeys(texts.split("|"), status)


HEAD = "Order|Station|Product|Litres|Date|{}\n1|007|ON|5000|@13|{}\n2|012|ON|3000|@13|{}"


@pytest.mark.parametrize(
    ("cells", "why"),
    [
        (("Storniert", "", "X"), "cancelled"),
        (("Cancelled", "no", "12.01.2027"), "an unknown status"),
        (("Confirmed", "tak", "nie"), "not confirmed"),
        (("Confirmed", "x", ""), "an unknown status"),
        (("Status", "", "Kreditsperre"), "blocked"),
    ],
)
def test_only_open_orders_are_stored(cells, why):
    result = read(HEAD.format(*cells))
    assert orders(result) == "13/007/Die/5000"
    assert "Row 3: 3,000 l passed over" in said(result)
    assert why in said(result)


def test_an_order_that_is_not_wanted_may_have_faults_and_further_lines():
    assert orders(read(HEAD.format("Status", "", "void") + "\n||LPG|lots||")) == "13/007/Die/5000"


def test_struck_rows():
    grid = replace(sheet(HEAD.format("Notes", "", "").replace("@", "2027-01-")), struck_rows={3})
    result = prepare([grid], OFFICE)
    assert (orders(result), "struck through" in said(result)) == ("13/007/Die/5000", True)


def test_an_unknown_status_is_settled_once():
    text = HEAD.format("Status", "B", "C")
    assert "Row 2: 5,000 l passed over, being of an unknown status (“B”)" in said(read(text))
    settled = read(text, matches={(STATUSES, "B"): "open", (STATUSES, "C"): "delivered"})
    later = read(text.replace("@13", "@14").replace("\n1", "\n7"), settled.with_saved_layouts)
    assert (orders(later), "unknown" in said(later)) == ("13/007/Die/5000 14/007/Die/5000", False)


def test_known_fuels_get_their_usual_density():
    def densities(result):
        return {product.name: round(product.density, 1) for product in result.incoming.products}

    bare = replace(OFFICE, products=())
    ordered = read("Station|Product|Litres|Date\n007|Autogas|5000|@13\n007|Brand X|5000|@13", bare)
    assert (densities(ordered), "usual density" in said(ordered)) == ({"Autogas": 0.5, "Brand X": 0.8}, True)
    listed = read("Paliwo|Gęstość\nLPG|\nAdBlue|\nPetrol 95|")
    assert (densities(listed)["AdBlue"], listed.merged.products[:3]) == (1.1, OFFICE.products)
    assert densities(read("Product|Density\nLPG|", Tables(), "Products")) == {"LPG": 0.8}


def test_one_cause_is_told_once():
    rows = (f"S{count}|north|{'east' if count < 5 else 21}" for count in range(200))
    faults = prepare([sheet("\n".join(["Station|Latitude|Longitude", *rows]))], OFFICE).faults
    assert [len(cause.faults) for cause in by_cause(faults)] == [200, 5]
    assert "200 rows: 2, 3, 4, 5, 6 and 195 more" in str(told_once(faults)[0])


def test_windows_in_words_are_told():
    result = read("Station|Product|Litres|Date|Window\n007|ON|5000|@13|am\n012|ON|3000|@13|asap")
    assert [(o.window_from, o.window_to) for o in result.merged.orders] == [(None, 720), (None, None)]
    assert "“am” as until 12:00" in said(result)


def test_midnight_to_midnight_is_no_window():
    (order,) = read("Station|Product|Litres|Date|From|To\n007|ON|5000|@13|00:00:00|00:00:00").merged.orders
    assert (order.window_from, order.window_to) == (None, None)


def test_a_note_may_cancel():
    result = read("Station|Product|Litres|Date|Notes\n007|ON|5000|@13|CANCELLED\n012|ON|3000|@13|for the cancelled one")
    assert orders(result) == "13/012/Die/3000"
    assert "5,000 l passed over, being cancelled" in said(result)
    assert "but it will be planned" in said(result)


@pytest.mark.parametrize("grade", ["Blue Max", "Euro Power", "Total Excellium", "Gold Net"])
def test_a_grade_with_a_harmless_word_in_its_name_is_asked_about(grade):
    with pytest.raises(UserError, match=f"“{grade}” looks like quantities"):
        read(f"Station|Date|Diesel|{grade}\n007|@13|5000|3000")


def test_a_code_on_some_rows_is_asked_about():
    with pytest.raises(UserError, match="“Rj” marks some rows"):
        read("Station|Product|Litres|Date|Rj\n007|ON|5000|@13|\n012|ON|3000|@13|Z1")


def test_a_register_with_a_row_for_each_fuel():
    result = read(
        "Id|Nome|Latitude|Longitude|Preco\n1|A|41.1|-8.6|1.59\n1|A|41.1|-8.6|1.71\n2|B|37.1|-7.9|1.58", Tables()
    )
    assert [station.code for station in result.merged.stations] == ["1", "2"]
    assert "repeats row 2" in said(result)


def test_too_many_rows_are_refused_before_they_are_read(monkeypatch):
    monkeypatch.setattr("persistence.readers.limits.MAX_TABLE_ROWS", 1)
    assert orders(read("Station|Product|Litres|Date\n007|ON|5000|@13")) == "13/007/Die/5000"
    with pytest.raises(UserError, match="There are 2 rows, and the limit is 1"):
        read("Station|Product|Litres|Date\n007|ON|5000|@13\n012|ON|3000|@13")
