"""Layouts that could be misread without a word. A test's cells stand between bars."""

import datetime as dt
import random
from dataclasses import replace

import pytest

from domain.errors import UserError
from domain.model import Depot
from persistence.importing.importer import prepare
from persistence.importing.layouts.choices import Choices
from persistence.importing.layouts.roles import roles_of
from persistence.readers.sheet import ErrorCell, Formula, Merged, Sheet
from persistence.tables.cells import Hours
from persistence.tables.name_matching import Finder
from tests.persistence.importing.test_office_files import DAY, OFFICE, lines, said

NEXT_DAY = DAY + dt.timedelta(days=1)
DIESEL, PETROL = ("007", "Diesel", 5000, DAY), ("007", "Petrol 95", 3000, DAY)
TWO_DAYS = [DIESEL, ("007", "Diesel", 4000, NEXT_DAY)]
ORDER_LISTS = [
    ("Dostawy na 13.01.2027\nStacja|ON\n007|5000\nDostawy na 14.01.2027\nStacja|ON\n007|4000", TWO_DAYS),
    ("Stacja|Produkt|Ilość\nŚroda 13.01.2027\n007|ON|5000\nCzwartek 14.01.2027\n007|ON|4000", TWO_DAYS),
    ("Stacja|Produkt|13.01.2027|14.01.2027|15.01.2027|Razem\n007|ON|5000|4000|0|9000", TWO_DAYS),
    ("Wydruk z dnia 12.01.2027\nNa dzień 13.01.2027\nStacja|ON\n007|5000\nStrona 1|12.01.2027", [DIESEL]),
    ("Site|Grade|Qty|Date|Status\n007|ON|5000|2027-01-13|new\n012|ON|900|2027-01-13|Cancelled", [DIESEL]),
    ('Stacja|Produkt|Ilość|Data\n007|ON|5000|13.01.2027\n"|Pb95|3 tys.|j.w.', [DIESEL, PETROL]),
    ("Stacja|Data|Stan||Zamówienie|\n||ON|Pb95|ON|Pb95\n007|13.01.2027|1200|800|5000|3000", [DIESEL, PETROL]),
    ("Stacja|Data|Stan ON|Zamówienie ON\n007|13.01.2027|1200|5000", [DIESEL]),
    ("Warenempfänger|Material|Materialkurztext|Auftragsmenge|Wunschlieferdatum\n0007|1|DK|5.000|13.01.27", [DIESEL]),
]
REFUSED = [
    ("Stacja|Data|Pb95|ON\n007|13.01.2027|5000|\nStacja|Data|ON|Pb95\n012|13.01.2027|3000|", "row 3 differ"),
    ("Stacja|Data|Pb95\n007|13.01.2027|5000\nStacja|Data|Pb98\n012|13.01.2027|3000", "row 3 differ"),
    ("Site|Grade|Qty|Date\n007|ON|5000|13.01.2027\nSite|Grade|Qty m3|Date\n012|ON|3|13.01.2027", "row 3 differ"),
    ("Stacja|Data|ON|Verva ON\n007|13.01.2027|5000|2000", "“Verva ON” is unknown"),
    ("Station|Product|03/04/2027|04/04/2027\n007|Diesel|5000|4000", "is ambiguous"),
    ("Truck|Depot|Compartments|Capacity\nA|D1|4|32000", "4 compartments, but the litres of 1"),
    ("Cysterna|Baza|Komory\nA|D1|7+5+3", "too small for litres"),
    ("km|D1|007|012\nD1|0|90|50\n007|90|0|60\n012|50|60|0\n#N/A|1|2|3", "shows the error"),
]


def sheet(text, name=""):
    rows = ([ErrorCell(c) if c == "#N/A" else c or None for c in line.split("|")] for line in text.splitlines())
    return Sheet("list.xlsx", name, dict(enumerate(rows, 1)))


def read(text, stored=OFFICE, name=""):
    result = prepare([sheet(text, name)], stored)
    if result.faults:
        raise UserError(result.faults)
    return result


@pytest.mark.parametrize(("text", "expected"), ORDER_LISTS)
def test_orders_are_read_once(text, expected):
    first = read(text)
    assert lines(first) == lines(read(text, first.with_saved_layouts)) == expected


@pytest.mark.parametrize(("text", "words"), REFUSED)
def test_refusals(text, words):
    assert any(words in str(fault.message) for fault in prepare([sheet(text)], OFFICE).faults)


def test_a_product_in_the_sheets_name_is_not_remembered():
    text = "Stacja|Ilość|Data\n007|5000|13.01.2027"
    first = read(text, name="ON")
    assert lines(first) == [DIESEL]
    with pytest.raises(UserError, match="Product is missing"):
        read(text, first.with_saved_layouts)


def test_the_only_depot_is_assumed_while_it_is_the_only_one():
    text = "Fahrzeug|Kammern (m³)||\n|1|2|3\nB-X 1|7,5|5|3"
    first = read(text)
    assert [(tanker.depot, tanker.compartments) for tanker in first.merged.tankers] == [("D1", (7500, 5000, 3000))]
    with pytest.raises(UserError, match="Depot is missing"):
        read(text, replace(first.with_saved_layouts, depots=(*OFFICE.depots, Depot("D2", "", "", 52, 19))))


def test_a_few_litres_among_thousands_get_a_note():
    assert "only 3 litres" in said(read("Site|Grade|Qty|Date\n007|ON|5000|2027-01-13\n012|ON|3|2027-01-13"))


@pytest.mark.parametrize(
    ("headers", "cells", "expected"),
    [
        ("Mo-Fr|Sa|So", "6-22|8-14|geschlossen", "Mon-Fri 06:00-22:00; Sat 08:00-14:00"),
        ("Pn-Pt|So|Nd", "6-22|8-14|-", "Mon-Fri 06:00-22:00; Sat 08:00-14:00"),
        ("Mo|Di|Mi|Do|Fr|Sa|So", "|||6-20|||8-12", "Thu 06:00-20:00; Sun 08:00-12:00"),
        ("Godziny otwarcia|Niedziela", "6-22|8-12", "Mon-Sat 06:00-22:00; Sun 08:00-12:00"),
        ("Open|Open Sunday", "6-22|closed", "Mon-Sat 06:00-22:00"),
        ("Open|Sunday", "6-22|", "06:00-22:00"),
    ],
)
def test_hours_by_weekday(headers, cells, expected):
    (station,) = read(f"Station|Lat|Lon|{headers}\nA|52.1|17.1|{cells}").incoming.stations
    assert Hours().write(station.hours) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Nr stacji|Nazwa|Szer.|Dł.\n21|Total|52,1|17,2", ("21", "Total")),
        ("Nazwa|Szer.|Dł.\nTotal|52,1|17,2", ("Total", "Total")),
        ("Station|Lat|Lon\nA|52.1|17.2\nTotal|52.1|17.2", ("A", "")),
        ("Lp|Kod|Stacja|Y|X\n1|A|Koło|52,1|17,2", ("A", "Koło")),
    ],
)
def test_codes_and_names_of_stations(text, expected):
    assert [(each.code, each.name) for each in read(text).incoming.stations] == [expected]


def test_a_usual_name_for_a_stored_product_adds_no_twin():
    products = read("Nazwa paliwa|Gęstość w 15°C\nON|0,835").merged.products
    assert (len(products), products[0].density) == (len(OFFICE.products), 0.835)


def test_a_routers_metres_and_seconds():
    pairs = read("origin|destination|distance|duration\nD1|007|100500|5400").incoming.distances.pairs
    assert pairs[["km", "minutes"]].tolist() == [(100.5, 90)]


def test_a_settings_unit_in_its_own_column():
    settings = read("Setting|Value|Unit\nAverage speed|40|mph").merged.settings
    assert settings.average_speed == pytest.approx(64.37, abs=0.01)


def test_a_short_code_is_not_suggested_for_a_long_name():
    assert Finder({"074": "Kutno"}).suggest("Orlen 574") is None


@pytest.mark.parametrize("seed", range(4))
def test_no_grid_and_no_choice_ends_in_a_crash(seed):
    chance = random.Random(seed)
    texts = [text for text, _ in ORDER_LISTS + REFUSED]
    odd = [None, 0, -1, 1e308, True, DAY, dt.time(6), ErrorCell("#REF!"), Formula("=A1", None), "Razem", "So"]
    for _ in range(60):
        grid = sheet(chance.choice(texts))
        for _ in range(chance.randrange(4)):
            cells = chance.choice(list(grid.rows.values()))
            cells[chance.randrange(len(cells))] = chance.choice(odd)
        grid.merged.append(Merged(chance.randint(1, 3), left := chance.randrange(7), 4, left + 1))
        layout = prepare([grid], OFFICE).readings[0].layout
        if layout.table and layout.roles:
            role = chance.choice(list(roles_of(layout.table)))
            prepare([grid], OFFICE, Choices({0: layout.with_role(chance.randrange(len(layout.roles)), role)}))
