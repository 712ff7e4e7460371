import datetime as dt
import errno
import random
from dataclasses import replace

import openpyxl
import pytest

from domain.errors import UserError
from domain.model import (
    CarryRule,
    Crew,
    Depot,
    Distance,
    Distances,
    Objective,
    Opening,
    OpeningHours,
    Order,
    Priority,
    Product,
    Settings,
    Station,
    Supply,
    Tables,
    Tanker,
    WorkDays,
)
from persistence.files import replacing
from persistence.importing.importer import read_import
from persistence.tables.columns import LISTS, ORDERS, TABLES
from persistence.workbook.writer import write_tables
from tests.support.random_cases import random_case
from tests.support.workbooks import cells

CODES = "007", "7", "1e3", "1.50", "=A1", "+48", "Żółć", "a b", "TRUE", "2027-03-01", "#N/A", "Total", "s1", "S1"
TEXTS = *CODES, "", "-", "n/a", "two\nlines", "a;b,c", 'the "old" one', "'quoted", "<b>北京</b>", "a  b", "12:30"


def awkward(seed):
    rng = random.Random(seed)
    pick, day = rng.choice, dt.date(2027, 3, 4)
    depot, *stations = rng.sample(CODES, 7)
    terminal, tankers = pick(("All", "D/1", "Port, north")), rng.sample(CODES, 4)
    products = rng.sample(("Diesel", "ON", "Pb95", "95", "=x", "diesel B7", "Pb95/E10", "ON, winter", "any"), 3)

    def time():
        return pick((None, 0.0, 1440.0, 390.0, 390.5))

    def place(code):
        opening = Opening(pick((0.0, 1140.0)), pick((420.0, 1440.0)), frozenset(rng.sample(range(7), 1)))
        hours = OpeningHours(pick(((), (opening,))))
        return code, pick(TEXTS), pick(TEXTS), rng.uniform(49, 54), rng.uniform(14, 24), hours

    def tanker(code):
        days = WorkDays(frozenset(rng.sample(range(7), pick((0, 3, 7)))), frozenset(pick(((), (day,)))))
        tanker = Tanker(code, depot, pick(((7000,), (1, 1250, 999))), pick(("", "7")), pick(TEXTS), pick((True, False)))
        costs = {"cost_per_km": pick((0.0, 1.0, 1.125)), "full_rate": pick((None, 0.0, 0.1 + 0.2))}
        carries = (
            CarryRule(pick(products)),
            CarryRule(pick(products), pick(((1,), tuple(range(1, len(tanker.compartments) + 1))))),
        )
        tanker = replace(
            tanker, loads_at=pick(((), (terminal,), (terminal, depot))), carries=carries[pick((0, 1, 2)) :]
        )
        return replace(
            tanker,
            unbaffled=pick((True, False)),
            days=days,
            shift_end=time(),
            max_trips=pick((None, 0, 3)),
            max_hours=0.75,
            **costs,
        )

    def order(number):
        order = Order(number, pick(stations), pick(products), pick((1, 12, 1250, 10**6)), day, time(), time())
        order = replace(
            order, max_litres=pick((None, 10**6)), together=pick((True, False)), last_date=pick((None, day))
        )
        return replace(order, priority=pick(list(Priority)), min_litres=pick((None, 0, 1)), notes=pick(TEXTS))

    return Tables(
        Settings(pick(list(Objective)), pick((0.0, 1.234)), 1.125, rng.uniform(30, 80)),
        tuple(Product(name, pick((0.84, 0.755)), pick(TEXTS)) for name in products),
        (Depot(*place(depot)), Depot(*place(terminal), bays=2)),
        tuple(Station(*place(code), allowed=pick(((), ("7", "007"))), notes=pick(TEXTS)) for code in stations),
        tuple(map(tanker, tankers)),
        tuple(map(order, rng.sample(CODES, 10))),
        Distances.of(Distance(depot, code, rng.uniform(0, 300), pick((None, 0.0, 1.5))) for code in stations),
        supply=tuple(
            Supply(code, products[0], pick((None, 0.0, 1.302)), pick((None, 0, 1500))) for code in (depot, terminal)
        ),
        crews=tuple(
            Crew(tankers[0], driver, WorkDays(frozenset({weekday})), time() or 0.0, time())
            for driver in rng.sample(CODES, 2)
            for weekday in (0, 5)
        ),
    )


def contents(tables):
    return tables.settings, list(tables.distances), *(getattr(tables, table.field) for table in LISTS)


def through_a_workbook(tmp_path, tables):
    write_tables(tmp_path / "out.xlsx", tables)
    return read_import([tmp_path / "out.xlsx"], Tables()).merged


@pytest.mark.parametrize("seed", range(15))
def test_an_export_imports_back_unchanged(tmp_path, seed):
    tables = random_case(seed, orders=20, tankers=5).tables
    back = through_a_workbook(tmp_path, tables)
    assert (back.settings, list(back.distances)) == (tables.settings, list(tables.distances))
    for table in LISTS:
        for row, original in zip(getattr(back, table.field), getattr(tables, table.field), strict=True):
            assert [table.cell(row, c) for c in table.columns] == [
                _about(table.cell(original, c)) for c in table.columns
            ]


def _about(cell):
    return pytest.approx(cell) if isinstance(cell, float) else cell


@pytest.mark.parametrize("seed", range(20))
def test_awkward_values_import_back_unchanged(tmp_path, seed):
    assert contents(through_a_workbook(tmp_path, awkward(seed))) == contents(awkward(seed))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("table", TABLES, ids=lambda table: table.name)
def test_one_table_imports_back_unchanged(tmp_path, table, seed):
    tables, path = awkward(seed), tmp_path / "one.xlsx"
    write_tables(path, tables, only=table)
    others = replace(tables, **{table.field: getattr(Tables(), table.field)})
    assert list(cells(path)) == [table.name]
    assert contents(read_import([path], others).merged) == contents(tables)


def test_the_template_has_notes_and_drop_downs(tmp_path):
    write_tables(tmp_path / "blank.xlsx", Tables())
    book = openpyxl.load_workbook(tmp_path / "blank.xlsx")
    assert all(cell.comment.text for sheet in book for cell in sheet[1])
    sheet = book[ORDERS.name]
    rules = {sheet[f"{str(rule.sqref)[0]}1"].value: rule for rule in sheet.data_validations.dataValidation}
    assert (rules["Priority"].formula1, rules["Split"].formula1) == ('"urgent,normal,optional"', '"yes,no"')
    for header in "Station", "Product", "Depot":
        assert f"{header}s!" in rules[header].formula1 and not rules[header].showErrorMessage
    assert "distance" in book["Settings"].data_validations.dataValidation[0].formula1


@pytest.mark.parametrize("text", ["=1+1", "#N/A", "+48 600", "<b>Żółć 北京</b>"])
def test_text_stays_text(tmp_path, text):
    tables = random_case(0, orders=2, tankers=1).tables
    tables = replace(tables, stations=tuple(replace(station, name=text) for station in tables.stations))
    assert through_a_workbook(tmp_path, tables).stations[0].name == text
    assert openpyxl.load_workbook(tmp_path / "out.xlsx")["Stations"]["B2"].data_type == "s"


def test_a_table_too_long_for_a_sheet_continues_on_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr("persistence.workbook.writer.SHEET_ROWS", 25)
    tables = next(t for seed in range(50) if len((t := random_case(seed, 20, 2).tables).distances) > 50)
    assert list(through_a_workbook(tmp_path, tables).distances) == list(tables.distances)
    assert "Distances 3" in cells(tmp_path / "out.xlsx")


def test_the_template_has_every_column_and_imports_as_nothing(tmp_path):
    assert through_a_workbook(tmp_path, Tables()).is_empty
    sheets = cells(tmp_path / "out.xlsx")
    for table in TABLES[1:]:
        (headers,) = sheets[table.name]
        assert sorted(headers) == sorted(column.header for column in table.columns)


def test_the_template_begins_with_what_a_small_office_needs(tmp_path):
    write_tables(tmp_path / "blank.xlsx", Tables())
    book = openpyxl.load_workbook(tmp_path / "blank.xlsx")
    coloured = [sheet.title for sheet in book if sheet.sheet_properties.tabColor]
    assert book.sheetnames[:4] == coloured == ["Depots", "Stations", "Tankers", "Orders"]
    assert [cell.value for cell in book["Orders"][1]][7:10] == ["Priority", "Notes", "Split"]


def test_a_failed_write_leaves_the_old_file_whole(tmp_path):
    target = tmp_path / "sheets.xlsx"
    target.write_text("old")
    with pytest.raises(UserError, match="Free some disk space"), replacing(target) as scratch:
        scratch.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert (list(tmp_path.iterdir()), target.read_text()) == ([target], "old")


def test_the_template_leaves_stored_settings_alone(tmp_path):
    write_tables(tmp_path / "blank.xlsx", Tables())
    stored = Tables(Settings(Objective.TRIPS, fuel_price=1.5))
    assert read_import([tmp_path / "blank.xlsx"], stored).merged.settings == stored.settings
