"""Which table a sheet is, and which of a list's columns are the code, the name and the position."""

import pytest

from tests.persistence.importing.test_columns_of_orders import imported, wrong
from tests.persistence.importing.test_office_files import OFFICE, said


@pytest.mark.parametrize(
    ("text", "code", "name", "address"),
    [
        (
            "Estrazione del 2027-01-10\nidImpianto|Gestore|Bandiera|Tipo Impianto|Nome Impianto|Indirizzo|Comune|"
            "Provincia|Latitudine|Longitudine\n59183|Ditta|Alfa|Stradale|Nord|Via Uno 1|Borgo|MI|48.125|9.375",
            *("59183", "Nord", "Via Uno 1, Borgo"),
        ),
        (
            "C.P.|Dirección|Latitud|Localidad|Longitud (WGS84)|Municipio|Precio Gasoleo A|Rótulo|IDMunicipio|IDEESS\n"
            "02250|Calle Una 1|48,125|VILLA|9,375|Villa|1,459|Alfa|52|4375",
            *("4375", "Alfa", "02250, Calle Una 1, VILLA"),
        ),
        (
            "id|latitude|longitude|Code postal|pop|Adresse|Ville|horaires|geom|Prix Gazole|Automate 24-24 (oui/non)\n"
            '1000001|4812500|937500|01000|R|1 rue Une|Bourg|{"jour": []}|48.125, 9.375|1.789|Oui',
            *("1000001", "", "01000, 1 rue Une, Bourg"),
        ),
        (
            "uuid|name|brand|street|house_number|post_code|city|latitude|longitude|first_active|openingtimes_json\n"
            "0e18d0d3-ed38|Nord|Alfa|Weg|9|25442|Dorf|48.125|9.375|1970-01-01 01:00:00+01|{}",
            *("0e18d0d3-ed38", "Nord", "Weg, 9, 25442, Dorf"),
        ),
        (
            "id|name|location.address|location.postalCode|location.latitude|location.longitude|contact.telephone\n"
            "1494440|Nord|Gasse 1|1010|48.125|9.375|431234567",
            *("1494440", "Nord", "Gasse 1, 1010"),
        ),
        (
            "forecourts.node_id|forecourts.trading_name|forecourts.temporary_closure|forecourts.location.address_line_1|"
            "forecourts.location.latitude|forecourts.location.longitude|forecourts.fuel_price.E10\n"
            "9f2c41|North|false|1 High St|48.125|9.375|149.9",
            *("9f2c41", "North", "1 High St"),
        ),
        (
            "site_id|brand|address|Date|latitude|longitude|E10|B7\n"
            "gcw2h1|Alfa|1 High St|2027-01-10|48.125|9.375|139.9|147.9",
            *("gcw2h1", "Alfa", "1 High St"),
        ),
        ("Azonosító|Name|Ville|Hosszúság|Szélesség\nH-17|Nord|Bourg|9.375|48.125", "H-17", "Nord", "Bourg"),
        (
            "Station|Objekt-Nr|Lat|Lon\nHarbour Road|7f3a-0001-aa52-9000|48.125|9.375",
            "7f3a-0001-aa52-9000",
            "Harbour Road",
            "",
        ),
        ("Lp|Nazwa|NIP|Lokalizacja\n1|Nord|5260250995|48.125, 9.375", "Nord", "Nord", ""),
    ],
)
def test_registers_of_stations(text, code, name, address):
    result = imported(text)
    found = [(s.code, s.name, s.address, s.latitude, s.longitude) for s in result.incoming.stations]
    assert (wrong(result), found) == ("", [(code, name, address, 48.125, 9.375)])


def test_two_lists_with_the_same_name_in_them_move_no_station():
    text = "guid|name|lat|lon\n{}|Motorway|{}|10"
    both = imported(text.format("b-2", 48.1), imported(text.format("a-1", 53.5)).with_saved_layouts).merged
    assert [(each.code, each.latitude) for each in both.stations[2:]] == [("a-1", 53.5), ("b-2", 48.1)]


def test_stations_that_are_stored_under_their_names_keep_them():
    stored = imported("name|lat|lon\nMotorway|53.5|10").merged
    assert imported("guid|name|lat|lon\na-1|Motorway|53.5|10", stored).merged.stations == stored.stations


@pytest.mark.parametrize("header", ["id_lokalizacji", "Standort-ID", "ID"])
def test_a_code_that_repeats_gives_way_to_an_id_that_does_not(header):
    result = imported(f"Station no|{header}|Lat|Lon\n12|501|52.1|21\n12|502|52.3|21.2")
    assert [each.code for each in result.incoming.stations] == ["501", "502"]
    assert f"“Station no” repeats, so “{header}” was read as the code" in said(result)


def test_row_numbers_do_not_hide_a_station_that_is_listed_twice():
    assert "also in row 2" in wrong(imported("No|Station|Lat|Lon\n1|A1|52.1|21\n2|A1|52.3|21.2"))


@pytest.mark.parametrize(
    "text",
    [
        "Order|Station|Product|Wieviel|Date|From|To\n1|007|Diesel|5000|2027-01-13|06:00|14:00",
        "Stacja|Co|Ile|Kiedy|Od|Do\n007|ON|5000|13.01.2027|6|14",
        "Station|Foo|Bar|From|To\n007|5000|3000|6|14",
        "Tankstelle|Adresse|Sorte|Wieviel|Datum\n007|Weg 1|DK|5000|13.01.2027",
        "Order|Station|Lat|Lon|Product|Wieviel\n1|007|50|20|Diesel|5000",
        "Truck|Driver|Station|Product|Wieviel|Date\nT1|Driver 1|007|Diesel|5000|2027-01-13",
        "Station|Product|Density|Wieviel|Date\n007|Diesel|0.83|5000|2027-01-13",
    ],
)
def test_an_order_list_with_an_unknown_header_changes_no_other_table(text):
    result = imported(text)
    assert result.faults
    assert result.readings[0].layout.table in ("", "Orders")


def test_a_list_of_opening_hours_is_still_one():
    assert imported("Station|From|To\n007|6|14").merged.stations[0].hours != OFFICE.stations[0].hours


@pytest.mark.parametrize(
    "text", ["Name|Value\nalpha|1", "Parameter|Wert\nFarbe|blau", "Station|Product|Litres|Date", "Code|Text\n7|x"]
)
def test_a_file_with_nothing_to_import_is_refused(text):
    assert len(imported(text).faults) == 1


def test_a_table_named_in_a_command_is_remembered():
    text = "Code|Lat|Lon\nX1|52.1|19.2"
    first = imported(text, tables={"": "depots"})
    second = imported(text.replace("X1", "X2"), first.with_saved_layouts)
    assert [depot.code for depot in second.merged.depots] == ["D1", "X1", "X2"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Tanker|Compartments|Active\nA|9000|yes\nB|9000|no", "not to be used"),
        ("Tanker|Pot 1|Pot 2|Trailer\nA|9000|5000|12000", "litres of a compartment"),
        ("From|To|Distance|Unit\nD1|007|60|miles", "has units"),
    ],
)
def test_unread_columns_of_other_tables(text, words):
    assert words in wrong(imported(text))
