import errno
from dataclasses import replace

import openpyxl
import pytest

from domain.model import Objective, Settings
from domain.problem import Tables
from persistence.faults import Refusal
from persistence.files import replacing
from persistence.tables.columns import LISTS, TABLES
from persistence.workbook.importing import read_import
from persistence.workbook.writer import write_tables
from tests.support.random_cases import random_case
from tests.support.workbooks import cells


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
            assert table.to_record(row) == pytest.approx(table.to_record(original))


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
    assert all(sheets[table.name] == [[column.header for column in table.columns]] for table in TABLES[1:])


def test_a_failed_write_leaves_the_old_file_whole(tmp_path):
    target = tmp_path / "sheets.xlsx"
    target.write_text("old")
    with pytest.raises(Refusal, match="Free some disk space"), replacing(target) as scratch:
        scratch.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert (list(tmp_path.iterdir()), target.read_text()) == ([target], "old")


def test_the_template_leaves_stored_settings_alone(tmp_path):
    write_tables(tmp_path / "blank.xlsx", Tables())
    stored = Tables(Settings(Objective.TRIPS, fuel_price=1.5))
    assert read_import([tmp_path / "blank.xlsx"], stored).merged.settings == stored.settings
