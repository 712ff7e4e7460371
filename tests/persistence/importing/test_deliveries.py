"""Deliveries and absences, from our own files and from other people's."""

import datetime as dt
import random
from contextlib import suppress
from dataclasses import replace

import pytest

from app.printing import papers
from app.printing.plan_info import PlanInfo
from domain.errors import UserError
from domain.lifecycle import carrying
from domain.model import (
    Absence,
    Delivered,
    Depot,
    Order,
    PlannedStop,
    Product,
    Progress,
    Release,
    ShiftId,
    Station,
    Tables,
    Tanker,
)
from persistence.importing.importer import read_import
from persistence.importing.layouts.choices import Choices, NumberClash
from persistence.workbook.writer import write_tables
from tests.support.offices import office_tables, plan_of_day
from tests.support.workbooks import cells, office, put, save

DAY, NEXT = dt.date(2027, 3, 1), dt.date(2027, 3, 2)
OFFICE = Tables(
    products=(Product("Diesel"), Product("Petrol 95", 0.75)),
    depots=(Depot("D", latitude=52, longitude=19),),
    stations=(Station("S1", "Kutno", latitude=52.1, longitude=19), Station("S2", "Koło", latitude=52.2, longitude=19)),
    tankers=(Tanker("T1", "D", (6000, 4000), driver="Driver 1"), Tanker("T2", "D", (20000,), driver="Driver 2")),
    orders=(
        Order("A1", "S1", "Diesel", 8000, DAY),
        Order("B2", "S2", "Diesel", 8000, DAY, split=True),
        Order("007", "S2", "Petrol 95", 3000, DAY),
    ),
)
A, B, T1 = ("A1", "Diesel", DAY), ("B2", "Diesel", DAY), ShiftId("T1", DAY)
STOPS = {A: (PlannedStop(T1, 1, 400, 8000),), B: (PlannedStop(T1, 2, 600, 4000), PlannedStop(T1, 3, 800, 4000))}
RELEASED = replace(OFFICE, progress=Progress({DAY: Release(1, {A: 8000, B: 8000}, STOPS)}))
CLOSED = replace(
    RELEASED,
    deliveries=tuple(
        Delivered(*line[:2], stop.litres, DAY, DAY, stop.start, "T1", stop.trip)
        for line in STOPS
        for stop in STOPS[line]
    ),
)
HEAD = "Order;Product;Litres;Date;Time;Tanker\n"


@pytest.fixture
def read(tmp_path):
    def read(text, stored=OFFICE, name="file.csv", **choices):
        (tmp_path / name).write_text(text.replace("@", "2027-03-01"), encoding="utf-8")
        return read_import([tmp_path / name], stored, Choices(**choices))

    return read


def litres(result):
    return sorted((row.number, row.litres) for row in result.merged.deliveries)


def said(result):
    return "\n".join(map(str, result.warnings))


@pytest.mark.parametrize(
    "text",
    [
        HEAD + "A1;Diesel;7500;@;08:10;T1",
        "Timestamp,Truck,Order no,Product,Delivered (m³)\n@ 08:10:00,T1,A1,Diesel,7.5",
        "Ticket;Vehicle;Date/Time;Order;Site;Grade;Comp;Volume (l);Temp °C;Totaliser\n"
        "9001;T1;@ 08:10;A1;S1;Diesel;1;4500;8,5;1204500\n9002;T1;@ 08:24;A1;S1;Diesel;2;3000;8,4;1207500",
        "Data i godzina;Nr rej.;Nr zamówienia;Stacja;Paliwo;Komora;Ilość wydana [l]\n"
        "01.03.2027 08:10;T1;A1;Kutno;ON;1;3750\n01.03.2027 08:10;T1;A1;Kutno;ON;2;3750\nRazem;;;;;;7500",
        "Datum;Uhrzeit;Fahrzeug;Auftrag;Sorte;Sollmenge;Istmenge\n01.03.2027;08:10;T1;A1;DK;8.000;7.500",
        "Zeitstempel;Kennzeichen;Auftragsnr;Produkt;Bon;Menge bei 15 °C;Status\n"
        "@T08:10;T1;A1;Diesel;5;7500;OK\n@T08:10;T1;A1;Diesel;5;7500;OK\n@T08:15;T1;A1;Diesel;6;900;storniert",
    ],
)
def test_a_tankers_computer_is_understood_and_twice_is_once(read, text):
    result = read(text)
    assert result.merged.deliveries == (Delivered("A1", "Diesel", 7500, DAY, DAY, 490, "T1"),)
    assert result.merged.orders is OFFICE.orders
    assert (result.litres.in_files, result.delivered.stored, result.delivered.unsettled) == (0, 7500, 0)
    assert read(text, result.merged).merged.deliveries is result.merged.deliveries


@pytest.mark.parametrize(
    ("warm", "cold"),
    [
        ("Litres ambient", "Litres at 15 °C"),
        ("Ilość rzeczywista", "Ilość w 15°C"),
        ("Menge", "Menge 15°C"),
        ("Delivered", "L15"),
    ],
)
def test_litres_at_15_degrees_beside_others_are_asked_about(read, warm, cold):
    text = f"Order;Product;Tanker;{warm};{cold}\nA1;Diesel;T1;7500;7542"
    with pytest.raises(UserError, match="two columns for Litres"):
        read(text)
    assert litres(read(text, columns={cold: "Litres"})) == [("A1", 7542)]
    assert litres(read(text, columns={cold: "ignore"})) == [("A1", 7500)]


@pytest.mark.parametrize(
    ("row", "stored", "words"),
    [
        ("Z9;Diesel;100;;;", OFFICE, "Order “Z9” is unknown"),
        ("A1;Petrol 95;100;;;", OFFICE, "no line for Petrol 95"),
        ("A1;Tar;100;;;", OFFICE, "Product “Tar” is unknown"),
        ("A1;Diesel;100;;;T9", OFFICE, "Tanker “T9” is unknown"),
        ("A1;Diesel;-100;;;", OFFICE, "impossible"),
        ("A1;Diesel;;;;T1", OFFICE, "Litres is empty"),
        ("A1;Diesel;10001;;;T1", OFFICE, "more than tanker T1 holds"),
        ("A1;Diesel;10001;;;", RELEASED, "more than tanker T1 holds"),
        ("A1;Diesel;20001;;;", OFFICE, "more than tanker T2 holds"),
        ("A1;Diesel;8000;;;", carrying.carry(OFFICE, {OFFICE.orders[0]: 8000}, NEXT, False), "deliver it twice"),
    ],
)
def test_a_fault_names_its_row(read, row, stored, words):
    with pytest.raises(UserError, match=f"file.csv, row 3: .*{words}"):
        read(HEAD + "B2;Diesel;4000;;;\n" + row, stored)


def test_far_more_than_was_ordered_is_a_warning(read):
    assert "is for 3,000 l, but 9,000 l are delivered" in said(read(HEAD + "7;Pb95;9000;;;"))


@pytest.mark.parametrize("stored", [OFFICE, RELEASED, CLOSED])
def test_two_equal_stops_both_count_and_a_corrected_file_replaces_them(read, stored):
    first = read(HEAD + "A1;Diesel;0;;;\nB2;Diesel;4000;;;\nB2;Diesel;4000;;;", stored)
    assert litres(first) == [("A1", 0), ("B2", 4000), ("B2", 4000)]
    again = read(HEAD + "B2;Diesel;4000;;;\nB2;Diesel;4000;;;", first.merged)
    assert again.merged.deliveries is first.merged.deliveries
    corrected = read(HEAD + "B2;Diesel;4000;;;\nB2;Diesel;3000;;;\nA1;Diesel;7900;;;", first.merged)
    assert litres(corrected) == [("A1", 7900), ("B2", 3000), ("B2", 4000)]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("A1;Diesel;7000;@;11:00;T1", [7000, 4000, 4000]),
        ("A1;Diesel;7000;2027-03-02;11:00;T2", [7000, 4000, 4000]),
        ("B2;Diesel;3500;@;13:40;T1", [8000, 4000, 3500]),
        ("B2;Diesel;3500;@;09:40;T1", [8000, 3500, 4000]),
        ("B2;Diesel;7700;;;", [8000, 7700, 0]),
    ],
)
def test_a_file_replaces_what_was_closed_by_hand_stop_by_stop(read, row, expected):
    tables = read(HEAD + row, CLOSED).merged
    assert [visit.delivered for line in (A, B) for visit in tables.progress.visits(line)] == expected
    assert read(HEAD + row, tables).merged.deliveries is tables.deliveries


@pytest.mark.parametrize("stored", [OFFICE, RELEASED])
def test_each_tanker_may_send_its_own_file(read, stored):
    one, other = HEAD + "B2;Diesel;4000;@;10:00;T1", HEAD + "B2;Diesel;4000;@;13:00;T2"
    result = read(other, read(one, stored).merged)
    assert litres(result) == litres(read(one, result.merged)) == [("B2", 4000), ("B2", 4000)]
    assert litres(read(one.replace("4000", "3900"), result.merged)) == [("B2", 3900), ("B2", 4000)]


def test_a_number_that_is_used_again_goes_by_its_date(read):
    text = "Order;Station;Product;Litres;Date\nA1;S1;Diesel;5000;2027-03-02"
    stored = read(text, clash=NumberClash.RENUMBER).merged
    result = read(HEAD + "A1;Diesel;4900;2027-03-02;;\nA1;Diesel;7900;@;;", stored)
    assert litres(result) == [("A1", 7900), ("A1/270302", 4900)]
    with pytest.raises(UserError, match="has deliveries recorded"):
        read(text, CLOSED, clash=NumberClash.MOVE)
    moved = read(text, CLOSED, clash=NumberClash.MOVE, accepts=True).merged
    assert moved.progress.account(moved.orders[0]).delivered == 5000


def test_orders_and_deliveries_are_never_taken_for_each_other(read):
    text = "Order;Station;Product;Litres;Date\nA1;S1;Diesel;5000;@"
    assert read(text.replace("A1", "N1"), name="dostawy.csv").merged.orders[-1].number == "N1"
    with pytest.raises(UserError, match="may be a list of orders, or of what was delivered"):
        read(text, name="deliveries.csv")
    assert litres(read(text, name="deliveries.csv", tables={"": "Deliveries"})) == [("A1", 5000)]
    assert read(text, name="deliveries.csv", tables={"": "Orders"}).merged.orders[0].litres == 5000
    with pytest.raises(UserError, match="Say which it holds"):
        read("Order;Station;Product;Ordered;Delivered;Date\nA1;S1;Diesel;8000;7500;@")
    with pytest.raises(UserError, match=r"Station is missing.*--table Deliveries"):
        read("Order;Product;Litres;Date\nA1;Diesel;5000;@")


def test_a_printed_list_gives_only_what_is_filled_in(read):
    head = (
        "Deliveries\nDate;Time;Tanker;Trip;Order;Station;Product;Ordered litres;Planned litres;Delivered litres;State\n"
    )
    text = head + "@;06:40;T1;1;A1;S1;Diesel;8000;8000;{};planned\n@;10:00;T1;2;B2;S2;Diesel;8000;4000;;planned"
    assert litres(read(text.format(7000), RELEASED)) == [("A1", 7000)]
    with pytest.raises(UserError, match="No row has delivered litres"):
        read(text.format(""), RELEASED)
    older = "Deliveries\nDate;Order;Station;Name;Product;Ordered;Litres;Arrives;Leaves;Tanker;Driver;Trip;Comp.;Plan\n"
    with pytest.raises(UserError, match="list of planned stops"):
        read(older + "@;A1;S1;Kutno;Diesel;8000;8000;@ 06:40;@ 07:00;T1;Driver 1;1;1, 2;1", RELEASED)


def test_they_may_come_with_their_orders(tmp_path):
    sheets = {"Deliveries": [["Order", "Product", "Litres"], ["A", "Diesel", 6000], ["B", "Diesel", 0]], **office()}
    result = read_import([save(tmp_path / "all.xlsx", sheets)], Tables())
    assert result.merged.deliveries == (Delivered("A", "Diesel", 6000, DAY, DAY), Delivered("B", "Diesel", 0, DAY, DAY))
    assert (result.litres.stored, result.delivered.stored) == (17300, 6000)


def test_an_export_says_what_became_of_each_order_and_imports_to_the_same(tmp_path):
    rows = replace(CLOSED.deliveries[0], litres=5000, notes="=full"), *CLOSED.deliveries[1:]
    tables = replace(CLOSED, deliveries=rows, absences=(Absence(DAY, driver="Driver 1", from_time=600),))
    tables = carrying.drop(carrying.carry(tables, {tables.orders[0]: 2000}, NEXT, False), {tables.orders[0]: 1000})
    write_tables(path := tmp_path / "out.xlsx", tables)
    assert [row[-6:] for row in cells(path)["Orders"][1:3]] == [
        ["part delivered", 8000, 5000, 2000, "A1 (2)", 1000],
        ["delivered", 8000, 8000, None, None, None],
    ]
    for stored in tables, Tables():
        result = read_import([path], stored)
        back = result.merged
        assert (back.orders, back.deliveries, back.absences) == (tables.orders, tables.deliveries, tables.absences)
        assert (back.progress.carried, back.progress.dropped) == (tables.progress.carried, tables.progress.dropped)
        assert not result.warnings


@pytest.mark.parametrize(
    "text",
    [
        "Tanker;First day;From;Last day;Until;Reason\nT1;@;10:00;2027-03-02;12:00;x y",
        "Pojazd;Od;Do;Powód\nT1;01.03.2027 10:00;02.03.2027 12:00;x y",
        "Fahrzeug;Datum von;Uhrzeit von;Datum bis;Uhrzeit bis;Grund\nT1;01.03.2027;10:00;02.03.2027;12:00;x y",
    ],
)
def test_absences_are_read_in_three_languages(read, text):
    tables = read(text).merged
    assert tables.absences == (Absence(DAY, "T1", "", "", 600, NEXT, 720, "x y"),)
    assert read(text.replace("12:00", "13:00"), tables).merged.absences == (
        replace(tables.absences[0], until_time=780),
    )


def test_an_absence_with_one_date_is_for_that_day(read):
    assert read("Driver;Date\ndriver 1;@", name="absences.csv").merged.absences == (
        Absence(DAY, driver="Driver 1", last_day=DAY),
    )


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("T1;Driver 1;@;;;", "more than one"),
        (";;@;;;", "who is absent"),
        (";Driver 9;@;;;", "Driver “Driver 9” is unknown"),
        ("T9;;@;;;", "Tanker “T9” is unknown"),
        ("T1;;@;;2027-02-28;", "Last day is before First day"),
        ("T1;;@;10:00;;09:00", "Until is not after From"),
    ],
)
def test_a_contradictory_absence_is_refused(read, row, words):
    with pytest.raises(UserError, match=f"row 2: .*{words}"):
        read("Tanker;Driver;First day;From;Last day;Until\n" + row)


def test_the_workbook_that_we_print_is_filled_in_and_imported(tmp_path):
    tables = office_tables()
    plan, path = plan_of_day(tables), tmp_path / "sheets.xlsx"
    papers.write({path: papers.Selection(plan.shifts)}, PlanInfo(plan, 1, tables), is_pdf=False)
    with pytest.raises(UserError, match=r"sheet Deliveries.*delivered litres"):
        read_import([path], tables)
    sheets = cells(path)
    result = read_import([save(path, put(sheets, "Deliveries", 2, "Delivered litres", 900))], tables)
    assert [(row.number, row.litres, row.tanker, row.trip) for row in result.merged.deliveries] == [
        ("A0", 900, "T1", 1)
    ]
    assert result.merged.orders is tables.orders


def test_an_answer_is_remembered_only_for_a_file_with_a_like_name(read):
    text = "Order;Station;Product;Litres;Date\nA1;S1;Diesel;5000;@"
    stored = read(text, name="orders 1.csv").with_saved_layouts
    with pytest.raises(UserError, match="Say which it holds"):
        read(text, stored, "deliveries 1.csv")
    stored = read(text, stored, "deliveries 1.csv", tables={"": "Deliveries"}).with_saved_layouts
    assert litres(read(text.replace("5000", "4000"), stored, "deliveries 2.csv")) == [("A1", 4000)]
    assert read(text.replace("5000", "4000"), stored, "orders 2.csv").merged.orders[0].litres == 4000
    with pytest.raises(UserError, match="Say which it holds"):
        read(text, stored, "monday.csv")
    stored = read(text.replace("A1", "N1"), name="dostawy.csv").with_saved_layouts
    assert read(text.replace("A1", "N1"), stored, "dostawy.csv").merged.orders == stored.orders


@pytest.mark.parametrize("seed", range(40))
def test_any_file_twice_is_the_same_as_once(read, seed):
    rng = random.Random(seed)
    stops = tuple(PlannedStop(ShiftId(rng.choice(("T1", "T2")), DAY), n, 300 * n, 2000) for n in range(1, 5))
    released = Progress({DAY: Release(1, {B: 8000}, {B: stops[: rng.randint(1, 4)]})})
    tables = replace(OFFICE, progress=rng.choice((Progress(), released, released)))
    for _ in range(3):
        options = ("0", "2000", "2000", "6000"), ("@", "@", "2027-03-02"), ("05:00", "10:00", "15:00"), ("T1", "T2")
        columns = [own if at == 0 or rng.random() < 0.6 else ("",) for at, own in enumerate(options)]
        text = HEAD + "\n".join(";".join(("B2", "Diesel", *map(rng.choice, columns))) for _ in range(rng.randint(1, 3)))
        with suppress(UserError):  # two rows of one stop may overfill the tanker
            tables = read(text, tables).merged
            assert read(text, tables).merged.deliveries is tables.deliveries
