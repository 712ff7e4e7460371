import sys
from dataclasses import replace

import pytest

from app.cli import main
from app.services.places import placing
from app.services.plans.planning import make_problem
from app.services.tables.row_edits import put_rows
from domain.errors import UserError
from domain.messages import tr
from domain.model import Depot, Exactness, Station, Tables
from domain.rules.cautions import cautions
from persistence.database.store import Store
from persistence.files import no_tick
from persistence.geocoding import building
from persistence.geocoding.towns import Point, km_between
from persistence.tables.columns import STATIONS
from resources.languages import in_language
from tests.support.address_maps import write_region
from tests.support.builders import case, judged, order, tanker
from tests.support.road_maps import place, position
from tests.support.workbooks import office, put, save


@pytest.fixture(scope="module")
def region(tmp_path_factory):
    folder = tmp_path_factory.mktemp("Mapy adresów")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(placing, "cache_root", lambda: folder)
        yield write_region(folder / "region.osm.pbf")


@pytest.fixture(scope="module")
def index(region):
    return placing.prepare_index(region, no_tick)


def find(index, address, name="", kind=Station, tables=None):
    return placing.find_all(tables or Tables(), [kind("S", name, address)], index, no_tick)["S"]


def is_at(candidate, point):
    return km_between(candidate, Point(*position(*point))) < 0.01


@pytest.mark.parametrize(
    ("address", "point"),
    [
        ("ul. Mickiewicza 12, 62-500 Żabin Wielkopolski", (0.2, 0)),
        ("A. MICKIEWICZA 12/3 ZABIN WLKP.", (0.2, 0)),
        ("Żabin, ul. Adama Mickiewicza 12 lok. 4, woj. wielkopolskie, Polska", (0.2, 0)),
        ("Mickiewicza, 22, 62500, Żabin", (0.4, 0)),
        ("Petra ul. 3-go Maja 5, Żabin", (0, 0.3)),
        ("al. Jana Pawla 2 2, Zabin", (0.3, 0.6)),
        ("Polna 1, 62-500 Żabin", (-0.3, 0)),
        ("Polna 1, Wólka", (4.2, 3)),
        ("Kowalewo 12, 62-500 Żabin", (-3, -3.1)),
        ("Kowalewo 12", (-3, -3.1)),
        ("MUENCHENER STR 7 A, 1067 GROSSSTAEDT", (40.2, 0)),
        ("Münchenerstr.7\nD-01067 Großstädt", (40.5, 0)),
        ("Bahnhof-Strasse 9, 01099", (44, 0.3)),
        ("4bis, av. St-Michel, Grossstadt", (40, -0.3)),
        ("Randweg 1, Jenseits", (160, 0)),
    ],
)
def test_an_address_is_found_however_it_is_typed(index, address, point):
    found = find(index, address)
    assert found.safe and found.safe.exactness is Exactness.HOUSE and is_at(found.safe, point), found


@pytest.mark.parametrize(
    ("address", "why"),
    [
        ("Polna 1, 62-500", "Several"),
        ("Polna 1", "Several"),
        ("Bahnhofstr. 3, Großstädt", "Several"),
        ("Neudorf", "Several"),
        ("Mickiewicze 12, Żabin", "similar name"),
        ("Leśna 8, Żabin", "similar name"),
        ("plac Mickiewicza 12, Żabin", "similar name"),
        ("Mickiewicza 12, Wólka", "another town"),
        ("Mickiewicza 12, Nieznanów", "another town"),
        ("Münchener Str. 7, 01099 Großstädt", "another town"),
        ("Szosa Długa 77, Żabin", "not this house"),
        ("Ogrodowa 1, Żabin", "not on the map"),
        ("Ogrodowa 1, Poznań", "not on this map"),
    ],
)
def test_a_doubtful_address_is_asked_about(index, address, why):
    found = find(index, address)
    assert found.candidates and not found.safe and why in str(found.doubt), found


@pytest.mark.parametrize(
    ("address", "near"), [("Polna 31, Żabin", (-0.3, 0)), ("Bahnhofstr. 3, 01099 Großstädt", (44, 0.3))]
)
def test_a_number_is_not_taken_from_a_street_of_the_same_name(index, address, near):
    best = find(index, address).candidates[0]
    assert best.exactness is Exactness.STREET and km_between(best, Point(*position(*near))) < 0.4


@pytest.mark.parametrize("address", ["", ",", "12", "ul.", "-/-", "0", "' OR 1; --", "東京 ١٢", "1 a " * 200])
def test_nonsense_finds_nothing(index, address):
    assert not find(index, address).safe


def test_a_mapped_fuel_station_is_preferred_but_not_for_a_depot(index):
    address = "Mickiewicza 40, Żabin"
    assert is_at(best := find(index, address).safe, (0.64, 0)) and best.exactness is Exactness.FUEL_STATION
    assert is_at(find(index, address, kind=Depot).safe, (0.6, 0))
    assert is_at(find(index, "Szosa Długa 77, Żabin", "Oktan Żabin").safe, (2.5, 0))


def test_a_cancelled_or_damaged_build_leaves_nothing(region, index, tmp_path):
    def cancel(share):
        raise KeyboardInterrupt

    assert placing.prepare_index(region, cancel) == index
    (cut := tmp_path / "cut.osm.pbf").write_bytes(region.read_bytes()[:-40])
    with pytest.raises(KeyboardInterrupt):
        placing.prepare_index(cut, cancel)
    with pytest.raises(UserError, match="damaged"):
        placing.prepare_index(cut, no_tick)
    assert list(index.parent.iterdir()) == [index]


def test_the_systems_reason_why_an_index_cannot_be_written_is_translated(region, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(UserError) as raised:
        building.build_index(region, tmp_path / "file" / "index.db", no_tick)
    with in_language("pl"):
        assert tr("Not a directory") in str(raised.value) and "directory" not in str(raised.value)


def test_a_damaged_index_is_deleted(tmp_path):
    (index := tmp_path / "index.db").write_text("not a database" * 20)
    with pytest.raises(UserError, match="built anew"):
        find(index, "Polna 1")
    assert not index.exists()


@pytest.mark.parametrize(
    ("address", "label"),
    [
        ("ul. Polna 5, 00-625 Warszawa", "Warsaw (PL)"),
        ("Polna, 5, Gorzów Wlkp.", "Gorzów Wielkopolski (PL)"),
        ("Hauptstr. 1 15230 Frankfurt/Oder", "Frankfurt (Oder) (DE)"),
        ("Berliner Str. 3, Muenchen", "Munich (DE)"),
        ("Hauptstr. 1, Frankfurt", None),
        ("Polna 5, Poznam", None),
        ("Konin 5, Nieznanów", None),
        ("Polna 5, Lisbon", None),
    ],
)
def test_with_no_map_the_towns_centre_is_offered(address, label):
    tables = Tables(depots=(Depot("D", latitude=51.3, longitude=14.5),))
    found = find(None, address, tables=tables)
    assert found.candidates and (found.safe and found.safe.label) == label
    assert found.candidates[0].exactness is Exactness.TOWN


@pytest.mark.parametrize(
    "text",
    [
        " 52,4064 16,9252 ",
        "https://www.google.com/maps/place/X/@52.1,16.1,17z/data=!3m1!4b1!8m2!3d52.4064!4d16.9252",
        "google.pl/maps/@52.4064,16.9252,15z",
        "https://www.google.com/maps/search/?api=1&query=52.4064%2C16.9252",
        "https://www.openstreetmap.org/?mlat=52.4064&mlon=16.9252#map=12/52.1/16.1",
        "https://www.openstreetmap.org/#map=17/52.4064/16.9252",
        "https://www.bing.com/maps?cp=52.4064~16.9252",
        "https://maps.apple.com/?ll=52.4064,16.9252",
        "https://waze.com/ul?ll=52.4064,16.9252",
        "https://mapy.com/pl/zakladni?x=16.9252&y=52.4064&z=17",
        "geo:0,0?q=52.4064,16.9252",
    ],
)
def test_a_position_is_read_from_what_is_pasted(text):
    assert placing.read_position(text) == placing.by_hand(52.4064, 16.9252)


@pytest.mark.parametrize("text", ["https://maps.app.goo.gl/abc", "geo:95,10", "Poznań", ""])
def test_a_paste_with_no_position_is_refused(text):
    with pytest.raises(UserError, match="position"):
        placing.read_position(text)


def test_a_found_position_outlives_imports_until_the_address_changes(tmp_path, capsys):
    store, sheets = Store(tmp_path / "office.db"), office()

    def imported(address):
        sheets["Stations"] = [["Station", "Address"], ["007", address], ["012", "Kutno"]]
        assert main(["import", str(save(tmp_path / "in.xlsx", sheets)), "--db", str(store.location)]) == 0
        return store.load()

    tables = imported("ul. Polna 5, Łódź")
    assert "not yet placed on the map: 007, 012" in capsys.readouterr().err
    with pytest.raises(UserError, match="Find positions"):
        make_problem(tables)
    found = placing.find_all(tables, placing.unplaced(tables), None, no_tick)
    store.save(tables := placing.with_positions(tables, placing.safe_ones(tables, found)))
    assert make_problem(tables) and len(placing.rough(tables)) == 2

    assert main(["export", "--db", str(store.location), str(tmp_path / "out.xlsx")]) == 0
    assert main(["import", str(tmp_path / "out.xlsx"), "--db", str(tmp_path / "other.db")]) == 0
    assert Store(tmp_path / "other.db").load().stations == tables.stations
    assert imported("Lodz, Polna 5").stations[0] == replace(tables.stations[0], address="Lodz, Polna 5")
    assert [station.code for station in placing.unplaced(imported("Polna 5, Konin"))] == ["007"]
    assert "address of 007 has changed" in capsys.readouterr().err

    sheets = put(office(), "Stations", 3, "Exactness", "town")
    assert main(["import", str(save(tmp_path / "in.xlsx", sheets)), "--db", str(store.location)]) == 0
    assert not placing.rough(store.load())


def test_a_position_that_is_typed_over_a_found_one_is_exact():
    station = Station("S", "", "Konin", 52.2, 18.2, exactness=Exactness.TOWN)
    _, (renamed,) = put_rows(Tables(stations=(station,)), STATIONS, [(station, {"name": "Konin"})])
    _, (moved,) = put_rows(Tables(stations=(station,)), STATIONS, [(station, {"latitude": 52.21})])
    assert renamed.is_rough and moved.exactness is None


def test_a_plan_says_which_of_its_positions_are_rough():
    stations = [Station(code, "", "", 52, 18, exactness=Exactness.TOWN) for code in "AB"]
    problem = case({"A": 5, "B": 6}, [tanker(500)], [order("1", "A", 100)], stations)
    assert any("position of A is only rough" in str(each) for each in cautions(judged(problem, "1"), problem.tables))


@pytest.mark.skipif(sys.version_info < (3, 12), reason="Valhalla needs Python 3.12")
def test_the_command_places_what_is_safe_and_names_the_rest(region, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("app.services.places.roads.cache_root", lambda: tmp_path)
    addresses = {"A": "Mickiewicza 12, Żabin", "B": "Polna 1", "C": "Wólka", "E": "3 Maja 7, Żabin"}
    stations = tuple(Station(code, address=address) for code, address in addresses.items())
    store = Store(tmp_path / "office.db")
    store.save(Tables(depots=(place(Depot, "D", (0.9, 0)),), stations=stations))
    assert main(["distances", "--db", str(store.location), "--map", str(region)]) == 0
    out, errors = capsys.readouterr()
    assert "Placed 2 of 4" in out and "Routed 6 pairs" in out
    assert "B (Polna 1) was not placed. Several" in errors and "E (3 Maja 7, Żabin) has only a rough" in errors
    tables = store.load()
    assert [station.code for station in placing.unplaced(tables)] == ["B", "C"]
    assert placing.map_file_of(tables) == region


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        (
            "Nr stacji;Nazwa;Ulica;Nr;Kod;Miejscowość",
            ["101;Petra;Polna;5;62-500;Konin", "102;Oktan;Długa;12a;99-300;Kutno"],
        ),
        ("Kd-Nr;Name;Straße;Nr.;PLZ;Ort", ["101;Petra;Hauptstr.;5;1067;Dresden", "102;Oktan;Am Ring;7;04109;Leipzig"]),
        (
            "Stacja;Nazwa;Kod pocztowy;Miasto;Ulica;Numer domu",
            ["101;A;62-500;Konin;Polna;5", "102;B;99-300;Kutno;Długa;7"],
        ),
    ],
)
def test_an_address_in_several_columns_is_imported_whole(tmp_path, header, rows):
    (path := tmp_path / "list.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    assert main(["import", str(path), "--db", str(tmp_path / "office.db")]) == 0
    stations = Store(tmp_path / "office.db").load().stations
    assert [(s.code, s.address.split(", ")) for s in stations] == [(row[:3], row.split(";")[2:]) for row in rows]
