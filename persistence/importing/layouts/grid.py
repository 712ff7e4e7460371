"""Access to a sheet's cells, rows and headers as a spreadsheet program shows them."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from persistence.readers.sheet import ErrorCell, Formula, Sheet
from persistence.tables.cells import Text
from persistence.tables.cells.kind import plain

ROWS_SEARCHED = 60  # for the headers


def value_of(cell: Any) -> Any:
    return cell.value if isinstance(cell, Formula) else cell


def shown(cell: Any) -> str:
    if isinstance(cell, Formula) and cell.value is None:
        return cell.text
    value = value_of(cell)
    return "" if value is None else value.text if isinstance(value, ErrorCell) else Text().read(value)


def cell_at(cells: Sequence[Any], column: int) -> Any:
    return cells[column] if column < len(cells) else None


def width_of(sheet: Sheet) -> int:
    return max(map(len, sheet.rows.values()), default=0)


def top_rows(sheet: Sheet) -> list[int]:
    return list(islice(sheet.rows, ROWS_SEARCHED))


def rows_below(sheet: Sheet, row: int) -> Iterator[tuple[int, list[Any]]]:
    return ((number, cells) for number, cells in sheet.rows.items() if number > row)


def sample(sheet: Sheet, row: int, column: int, most: int = 300) -> list[Any]:
    """The first filled cells under a header."""
    cells = (value_of(cell_at(cells, column)) for _, cells in islice(rows_below(sheet, row), 4 * most))
    return list(islice((cell for cell in cells if cell is not None), most))


def line(sheet: Sheet, row: int) -> list[str]:
    return [" ".join(shown(cell).split()) for cell in sheet.rows.get(row, ())]


def two_lines(sheet: Sheet, row: int) -> list[tuple[str, str]]:
    """The upper and lower header of each column. An upper one runs on over the blanks to its right."""
    upper, lower = line(sheet, row - 1), line(sheet, row)
    width = max(len(upper), len(lower))
    upper, lower = (texts + [""] * (width - len(texts)) for texts in (upper, lower))
    ends = {m.left: m.right for m in sheet.merged if m.top == row - 1}
    pairs, running, until = [], "", -1
    for column, (top, bottom) in enumerate(zip(upper, lower, strict=True)):
        if top:
            running, until = top, ends.get(column, column if ends else width)
        elif not bottom or column > until:
            running = ""
        pairs.append((running, bottom))
    return pairs


def headers(sheet: Sheet, row: int, lines: int) -> list[str]:
    texts = [" ".join(filter(None, pair)) for pair in two_lines(sheet, row)] if lines == 2 else line(sheet, row)
    return texts + [""] * (width_of(sheet) - len(texts))


def titles(sheet: Sheet, first_header: int) -> str:
    """What stands above the headers."""
    return "\n".join(" ".join(filter(None, line(sheet, row))) for row in top_rows(sheet) if row < first_header)


def signature(sheet: Sheet, row: int, lines: int) -> str:
    """The same for each day's file from one sender."""
    texts = [top + bottom for top, bottom in two_lines(sheet, row)] if lines == 2 else line(sheet, row)
    return re.sub(r"\|+$", "", "|".join(map(plain, texts)))


def column_letter(column: int) -> str:
    return (column_letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
