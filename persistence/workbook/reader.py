"""Takes the cells out of an xlsx file, without judging them."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.workbook import Workbook

from persistence.faults import refusal
from persistence.files import Tick

_BYTES_A_ROW = 22  # packed; only the progress bar depends on it


@dataclass(frozen=True)
class Formula:
    """`value` is what Excel last worked out, or None if it never did."""

    text: str
    value: Any


@dataclass(frozen=True)
class ErrorCell:
    text: str


@dataclass
class Sheet:
    file: str
    name: str
    rows: dict[int, list[Any]]  # by row number, without the empty ones


def read_sheets(path: Path, tick: Tick) -> list[Sheet]:
    sheets, formulas, seen = [], set(), 0
    with _opened(path, values=False) as book:
        expected = max(path.stat().st_size / _BYTES_A_ROW, 1)
        for worksheet in book.worksheets:
            sheet = Sheet(str(path), worksheet.title, {})
            sheets.append(sheet)
            for number, cells in _rows(path, worksheet):
                row = [_content(cell) for cell in cells]
                if any(value is not None for value in row):
                    sheet.rows[number] = row
                if any(cell.data_type == "f" for cell in cells):
                    formulas.add(sheet.name)
                if (seen := seen + 1) % 200 == 0:
                    tick(min(seen / expected, 1.0))
    if not sheets:
        raise refusal("No sheet can be read. In Excel, save it as an ordinary Excel Workbook (.xlsx).", path)
    if formulas:  # openpyxl gives a formula or its result, never both at once
        with _opened(path, values=True) as book:
            for sheet in (sheet for sheet in sheets if sheet.name in formulas):
                for number, cells in _rows(path, book[sheet.name]):
                    _add_results(sheet.rows.get(number, []), cells)
                    tick(1.0)
    return sheets


def _content(cell: Any) -> Any:
    if cell.data_type == "f":
        return Formula(str(getattr(cell.value, "text", cell.value)), None)
    if cell.data_type == "e":
        return ErrorCell(str(cell.value))
    return None if isinstance(cell.value, str) and not cell.value.strip() else cell.value


def _add_results(row: list[Any], cells: tuple[Any, ...]) -> None:
    for at, (content, cell) in enumerate(zip(row, cells, strict=False)):
        if isinstance(content, Formula):
            result = _content(cell)
            is_empty_text = result is None and cell.data_type in ("s", "str")
            row[at] = None if is_empty_text else Formula(content.text, result)


def _rows(path: Path, worksheet: Any) -> Iterator[tuple[int, tuple[Any, ...]]]:
    worksheet.reset_dimensions()  # some programs state too small a range, and rows would be lost
    with _damage_reported(path):
        yield from enumerate(worksheet.iter_rows(), 1)


@contextmanager
def _opened(path: Path, values: bool) -> Iterator[Workbook]:
    try:
        file = path.open("rb")
    except FileNotFoundError:
        raise refusal("There is no such file. Check its name and folder.", path) from None
    except OSError as error:
        raise refusal(f"The file cannot be opened ({error.strerror}). Check that you may read it.", path) from None
    with file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about formatting that it would drop on saving
        if file.read(2) != b"PK":
            raise refusal(
                "This is not an .xlsx workbook, or it has a password. "
                "Open it in Excel and save it as an Excel Workbook (.xlsx) without one.",
                path,
            )
        with _damage_reported(path):
            book = openpyxl.load_workbook(file, read_only=True, data_only=values)
        yield book


@contextmanager
def _damage_reported(path: Path) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # a damaged file fails in zip, XML or openpyxl, in any way
        raise refusal(
            "The file is damaged, or is not an Excel workbook. Open it in Excel and save it again as .xlsx.",
            path,
        ) from error
