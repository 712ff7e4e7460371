import datetime as dt
import zipfile

import pytest

from domain.errors import UserError
from domain.model import Objective, Tables
from persistence.importing.importer import read_import
from persistence.importing.layouts.choices import Choices, NumberClash
from tests.support.workbooks import DAY, office, put, save


@pytest.fixture
def read(tmp_path):
    return lambda sheets, stored=None, **more: read_import(
        [save(tmp_path / "in.xlsx", sheets)], stored or Tables(), **more
    )


def faults(read, sheets, *stored):
    with pytest.raises(UserError) as caught:
        read(sheets, *stored)
    assert all(fault.file.endswith("in.xlsx") for fault in caught.value.faults)
    return [(fault.sheet, fault.row, str(fault.message)) for fault in caught.value.faults]


def test_a_clean_workbook(read):
    result = read(office())
    assert [order.key for order in result.merged.orders] == [
        ("A", "Diesel"),
        ("A", "Petrol"),
        ("B", "Diesel"),
    ]
    assert result.merged.stations[0].label == "007 Łódź"
    assert (result.merged.settings.objective, result.warnings) == (Objective.DISTANCE, [])


@pytest.mark.parametrize(
    ("sheet", "row", "header", "value", "words"),
    [
        ("Orders", 4, "Station", "Kutn", "Station “Kutn” is unknown. Did you mean “012 Kutno”?"),
        ("Orders", 4, "Product", "Gas", "Product “Gas” is unknown"),
        ("Orders", 4, "Depot", "D9", "Depot “D9” is unknown"),
        ("Orders", 2, "Litres", -5, "Litres “-5” is impossible"),
        ("Orders", 2, "Date", None, "Date is empty"),
        ("Orders", 2, "Litres", "=4000+500", "never calculated"),
        ("Orders", 2, "To", "#N/A", "shows the error #N/A"),
        ("Orders", 2, "Min litres", 9001, "more than Litres"),
        ("Orders", 2, "Priority", "whenever", "urgent, normal, optional"),
        ("Orders", 4, "Order", "A", "A / Diesel is also in row 2"),
        ("Tankers", 2, "Depot", "007", "Depot “007” is unknown"),
        ("Tankers", 2, "Compartments", "=9000+5000", "without the = sign"),
        ("Tankers", 2, "Pump rate", 0, "impossible"),
        ("Stations", 3, "Latitude", 95, "from -90 to 90"),
        ("Stations", 3, "Latitude", None, "Only one of Latitude and Longitude"),
        ("Settings", 2, "Value", "speed", "Objective “speed” is not known"),
    ],
)
def test_one_fault_gives_one_message_with_its_place(read, sheet, row, header, value, words):
    ((*where, text),) = faults(read, put(office(), sheet, row, header, value))
    assert where == [sheet, row]
    assert words in text


def test_all_faults_come_at_once_in_order(read):
    sheets = put(put(office(), "Orders", 3, "Litres", "lots"), "Orders", 3, "Station", "X")
    put(put(sheets, "Stations", 2, "Latitude", None), "Stations", 2, "Longitude", None)
    sheets["Tankers"] = [row[:-1] for row in sheets["Tankers"]]
    found = faults(read, sheets)
    assert [fault[:2] for fault in found] == [("Stations", 2), ("Tankers", 1), ("Orders", 3), ("Orders", 3)]
    assert "neither a position nor distances" in found[0][2]
    assert "The column Compartments is missing" in found[1][2]


def test_a_missing_code_column_does_not_make_every_order_faulty(read):
    sheets = office()
    sheets["Stations"] = [row[1:] for row in sheets["Stations"]]
    assert [fault[:2] for fault in faults(read, sheets)] == [("Stations", 1)]


def test_a_place_with_no_position_needs_a_distance_to_every_other(read):
    sheets = put(put(office(), "Stations", 2, "Latitude", None), "Stations", 2, "Longitude", None)
    sheets["Distances"] = [["From", "To", "km"], ["D1", "007", 90]]
    ((sheet, row, text),) = faults(read, sheets)
    assert (sheet, row, text.partition(".")[0]) == (
        "Stations",
        2,
        "007 has no position, and no distance to 012",
    )
    sheets["Distances"].append(["012", "007", 60])
    assert len(read(sheets).merged.distances) == 2


def test_rules_between_rows(read):
    sheets = put(put(office(), "Orders", 2, "One of", "x"), "Orders", 4, "One of", "x")
    put(
        put(put(sheets, "Orders", 4, "Priority", "urgent"), "Tankers", 2, "Min trips", 3),
        "Tankers",
        2,
        "Max trips",
        2,
    )
    sheets["Stations"].append(["D1", "Twin", 52, 19])
    assert [fault[:2] for fault in faults(read, sheets)] == [("Stations", 4), ("Tankers", 2), ("Orders", 4)]


def test_what_is_not_read_is_said(read):
    sheets = put(put(office(), "Tankers", 2, "Paylod kg", 9000), "Stations", 2, "Allowed", "rigid")
    sheets |= {"Prices": [["Diesel", 6.1]], "Distances": [["From", "To", "km"], ["D1", "999", 5]]}
    text = "\n".join(map(str, read(sheets).warnings))
    for words in (
        "Did you mean “Payload kg”?",
        "Allowed names “rigid”",
        "sheet Prices: Not read",
        "“999” is no depot",
    ):
        assert words in text


def test_later_files_build_on_what_is_stored(read):
    stored = read(office()).merged
    header, first, *_ = office()["Orders"]
    result = read({"orders ": [header, [*first[:3], 7000, DAY], ["C", "012", "Petrol", 100, DAY]]}, stored)
    assert [order.litres for order in result.merged.orders] == [7000, 3500, 4800, 100]
    assert result.merged.settings == stored.settings
    assert "A (Petrol), B (Diesel)" in str(result.warnings[0])


def test_an_order_number_from_another_day_is_not_overwritten_unasked(read):
    stored, moved = read(office()).merged, put(office(), "Orders", 4, "Date", dt.datetime(2027, 3, 2))
    with pytest.raises(UserError, match=r"row 4: Order B \(Diesel\) is already stored for 2027-03-01"):
        read(moved, stored)
    assert read(moved, stored, choices=Choices(clash=NumberClash.MOVE)).merged.orders[2].date.day == 2


def test_with_no_products_the_density_is_assumed_aloud(read):
    sheets = office()
    del sheets["Products"]
    result = read(sheets)
    assert [product.density for product in result.merged.products] == [0.84, 0.84]
    assert "0.84 kg a litre" in str(result.warnings[0])


def rewrite(path, old, new):
    with zipfile.ZipFile(path) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    assert any(old in part for part in parts.values())
    with zipfile.ZipFile(path, "w") as target:
        for name, part in parts.items():
            target.writestr(name, part.replace(old, new))
    return path


def test_a_calculated_formula_gives_its_result(tmp_path):
    path = save(tmp_path / "in.xlsx", put(office(), "Orders", 2, "Litres", "=4000*2"))
    rewrite(path, b"4000*2</f><v />", b"4000*2</f><v>8000</v>")
    assert read_import([path], Tables()).merged.orders[0].litres == 8000


def test_rows_outside_a_wrongly_stated_range_are_read(tmp_path):
    path = rewrite(save(tmp_path / "in.xlsx", office()), b'ref="A1:G4"', b'ref="A1:B2"')
    assert len(read_import([path], Tables()).merged.orders) == 3


@pytest.mark.parametrize(
    ("content", "words"), [(None, "no such file"), (b"a;b", "No table was recognised"), (b"PK\x03\x04junk", "damaged")]
)
def test_files_that_are_no_workbooks(tmp_path, content, words):
    if content:
        (tmp_path / "in.xlsx").write_bytes(content)
    with pytest.raises(UserError, match=words):
        read_import([tmp_path / "in.xlsx"], Tables())


def test_what_an_import_clears_or_changes_is_said(read):
    stored = read(put(office(), "Tankers", 2, "Payload kg", 9000)).merged
    warnings = [str(fault.message) for fault in read(put(office(), "Settings", 2, "Value", "fuel"), stored).warnings]
    assert warnings[0].startswith("There is no column Payload kg, so it is now blank for T1.")
    assert warnings[1:] == ["The settings have changed. Objective: distance → fuel."]


def test_likely_slips_get_a_warning(read):
    sheets = put(put(office(), "Orders", 2, "One of", "x"), "Orders", 3, "One of", "x")
    put(put(sheets, "Orders", 4, "To", "00:00"), "Stations", 2, "Allowed", "T1, T2")
    warnings = "\n".join(map(str, read(sheets).warnings))
    assert all(words in warnings for words in ("Allowed names “T2”", "only one will be delivered", "write 24:00"))
