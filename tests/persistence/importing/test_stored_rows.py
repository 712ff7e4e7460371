"""What an import may do to the rows that are stored, and what it asks first."""

from dataclasses import replace

import pytest

from domain.errors import UserError
from domain.model import Delivered, Progress, Release, State, Station, Tanker
from domain.model.progress import line_of
from tests.persistence.importing.test_office_files import DAY, OFFICE, said
from tests.persistence.importing.test_row_shapes import orders, read

HEAD = "Order|Station|Product|Litres|Date|Status\n"
FIRST, BOTH = "13/007/Die/5000 14/012/Die/900", "13/007/Die/5000 13/012/Die/3000 14/012/Die/900"


@pytest.fixture
def stored():
    return read(HEAD + "01|007|ON|5000|@13\n02|012|ON|3000|@13\n03|012|ON|900|@14").merged


def with_state(tables, state):
    line = line_of(tables.orders[1])
    rows = () if state is State.PLANNED else (Delivered(*line[:2], 3000 * (state is State.DELIVERED), DAY, DAY),)
    return replace(tables, progress=Progress({DAY: Release(1, {line: 3000})}), deliveries=rows)


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("02|012|ON|3000|@13|cancelled", FIRST),
        ("2|12||||anulowane\n01|007|ON|5000|@13", FIRST),
        ("|012|ON|3000|@13|on hold", FIRST),
        ("02|012|ON|3000|@13|delivered", FIRST),
        ("02|012|ON|0|@13", FIRST),
        ("02|012|ON||@13\n01|007|ON|5000|@13", BOTH),
        ("02|012|ON|3000|@13|see John", BOTH),
        ("02|012|ON|3000|@15|cancelled", BOTH),
        ("02|007|ON|3000|@13|cancelled", BOTH),
        ("02|012|ON|2500|@13|cancelled\n02|012|ON|3000|@13|open", BOTH),
        ("2.0|012|ON|3000|@13", BOTH),
    ],
)
def test_a_later_file_removes_only_the_order_that_it_cancels(stored, row, expected):
    assert orders(read(HEAD + row, stored)) == expected


def test_a_stored_order_of_an_unknown_status_is_named(stored):
    assert "02 (Diesel) stays as it was stored" in said(read(HEAD + "02|012|ON|3000|@13|see John", stored))


@pytest.mark.parametrize("state", [State.PLANNED, State.DELIVERED])
def test_a_released_order_is_not_cancelled_unasked(stored, state):
    stored, text = with_state(stored, state), HEAD + "02|012|ON|3000|@13|cancelled"
    with pytest.raises(UserError, match=r"row 2: Order 02 \(Diesel\) would be removed, but .* \(--accept\)"):
        read(text, stored)
    assert orders(read(text, stored, accepts=True)) == FIRST
    assert orders(read(text.replace("cancelled", "delivered"), stored)) == BOTH


def test_a_file_replaces_the_orders_of_its_own_days(stored):
    text = HEAD + "01|007|ON|5000|@13"
    assert (orders(read(text, stored)), orders(read(text, stored, replaces_orders=True))) == (BOTH, FIRST)
    assert orders(read(text, with_state(stored, State.DELIVERED), replaces_orders=True)) == BOTH
    assert orders(read(text + "\n02|012|ON|lots|@13", stored, replaces_orders=True, skipped={(0, 3)})) == BOTH
    with pytest.raises(UserError, match="in a released plan"):
        read(text, with_state(stored, State.PLANNED), replaces_orders=True)


MANY = replace(OFFICE, stations=tuple(Station(f"S{n}", "", "", 52, 20, stop_minutes=20) for n in range(12)))
DAYFUL = HEAD + "\n".join(f"{n}|007|ON|5000|@13" for n in range(12))


@pytest.mark.parametrize(
    ("stored", "text", "words"),
    [
        (OFFICE, "Station|Lat|Lon\n007|48.1|11.6", "007 Łódź Północ would move by"),
        (OFFICE, "Station|Name|Open\n007|Harbour Road|6-22", "may be another place"),
        (MANY, "Station|Lat|Lon|Stop minutes\n" + "\n".join(f"S{n}|52|20|5" for n in range(11)), "11 of the 12 rows"),
        (
            replace(OFFICE, tankers=(Tanker("07", "D1", (30000,)),)),
            "Tanker|Compartments\n7|9000",
            "07 would hold 9,000",
        ),
        (OFFICE, HEAD + "1|007|ON|12 m3|@13\n2|007|ON|8000 m3|@13", "row 3: Order 2 is for 8,000,000 l"),
    ],
)
def test_surprises_are_asked_about(stored, text, words):
    with pytest.raises(UserError, match=words):
        read(text, stored)
    accepted = read(text, stored, accepts=True)
    assert words in said(accepted)
    assert read(text, accepted.merged).merged == accepted.merged


def test_a_list_that_would_overwrite_or_remove_most_of_a_day_is_asked_about():
    stored = read(DAYFUL).merged
    with pytest.raises(UserError, match="12 stored order lines would go to other stations"):
        read(DAYFUL.replace("|007|", "|012|"), stored)
    with pytest.raises(UserError, match="11 of the 12 order lines"):
        read(HEAD + "1|007|ON|5000|@13", stored, replaces_orders=True)
    assert read(DAYFUL.replace("5000", "6000"), stored).litres.stored == 72000


def test_ordinary_corrections_ask_nothing():
    rows = "\n".join(f"S{n}|Renamed|52.2|20|5" for n in range(12))
    assert read("Station|Name|Latitude|Longitude|Stop minutes\n" + rows, MANY, "Stations").merged != MANY
    assert not read("Station|Name|Lat|Lon\n007|Another brand|51.8|19.4").warnings
    swapped = replace(OFFICE, stations=(*OFFICE.stations, Station("S", "", "", 19.5, 52.2)))
    assert read("Station|Lat|Lon\nS|52.2|19.5", swapped).merged.stations[2].latitude == 52.2


def test_codes_that_excel_has_changed_are_the_stored_ones():
    result = read("Station|Lat|Lon\n7|51.8|19.4\n12.0|52|20.4")
    assert (result.merged.stations, "7 was read as the stored 007" in said(result)) == (OFFICE.stations, True)
    assert orders(read(HEAD + "1|12.0|ON|5000|@13")) == "13/012/Die/5000"
    exact = read("Station|Latitude|Longitude\n7|52|19", name="Stations")
    assert (len(exact.merged.stations), "7 is added beside 007" in said(exact)) == (3, True)
