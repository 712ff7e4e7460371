"""Layouts that are recognised by their cells: matrices of distances, and rows that come without headers."""

import re
from collections.abc import Callable, Sequence
from itertools import islice
from pathlib import PurePath
from typing import Any

from domain.messages import msg
from domain.model.fleet import MAX_COMPARTMENTS
from persistence.importing.layouts import grid
from persistence.importing.layouts.layout import Layout
from persistence.importing.layouts.product_columns import grade_column
from persistence.importing.layouts.roles import DOUBTFUL, PRODUCT_LITRES, STRONG, Match, match_header, roles_of
from persistence.readers.sheet import Sheet
from persistence.tables.cells.kind import BadCell, folded
from persistence.tables.cells.numbers import readings
from persistence.tables.cells.units import LENGTH, TIME
from persistence.tables.columns import table_named
from persistence.tables.name_matching import NameIndex, loose_code

_TIMES = re.compile(r"times?|durations?|czas[yu]?|czasow|(fahrt?)?zeit(en)?|dauer")
_NO_UNITS = {"m", "g", "s", "mi", "mil"}  # too likely to be something else in a title


def matrix_layout(sheet: Sheet, known: NameIndex, rows: Sequence[int]) -> Layout | None:
    """A row of places over a column of places. Each row has the distances from its place."""
    for row in rows[:12]:
        texts = grid.line(sheet, row)
        for column in range(min(3, len(texts) - 2)):
            across = [text for text in texts[column + 1 :] if text]
            down = [grid.shown(cell) for cell in grid.sample(sheet, row, column, 2000)]
            shared = set(map(loose_code, across)) & set(map(loose_code, down))
            is_square = len(shared) >= max(2, 0.6 * len(across), 0.6 * len(down))
            are_known = all(
                sum(known.places.sole(text) is not None for text in each) > len(each) / 2 for each in (across, down)
            )
            if len(across) > 1 and len(set(down)) >= 0.9 * len(down) and (is_square or are_known):
                return _matrix(sheet, row, column, texts)
    return None


def _matrix(sheet: Sheet, row: int, column: int, texts: Sequence[str]) -> Layout:
    role, unit = "km_to", ""
    for said in " ".join(texts[: column + 1]), sheet.name, grid.titles(sheet, row), PurePath(sheet.file).stem:
        words = [word for word in re.findall(r"[^\W\d_]+", folded(said)) if word not in _NO_UNITS]
        words += re.findall(r"[(\[](\w+)[)\]]", folded(said))
        time, length = (next(filter(None, map(measure.unit_named, words)), "") for measure in (TIME, LENGTH))
        if time or length or any(map(_TIMES.fullmatch, words)):
            role, unit = ("km_to", length) if length and not time else ("minutes_to", time)
            if unit:
                break
    roles = ["origin" if at == column else role if at > column and text else "" for at, text in enumerate(texts)]
    roles += [""] * (grid.width_of(sheet) - len(roles))
    note = msg("It was read as a matrix of km, from the place at the left to the place at the top.")
    if role == "minutes_to":
        note = msg("It was read as a matrix of times, from the place at the left to the place at the top.")
    return Layout("Distances", row, 1, tuple(roles), tuple(unit * (r == role) for r in roles), notes=(note,))


def refined(
    sheet: Sheet, known: NameIndex, table: str, row: int, headers: Sequence[str], matches: Sequence[Match | None]
) -> list[Match | None]:
    """The cells may show a column to be a count, a product's litres, or the name beside a code."""
    result = list(matches)
    found = {at: match for at, match in enumerate(matches) if match}

    def texts(at: int) -> list[str]:
        return list(map(grid.shown, grid.sample(sheet, row, at, 50)))

    if any(match.role.startswith(PRODUCT_LITRES) for match in found.values()):
        for at in (at for at, match in enumerate(matches) if match is None):
            if any(values and not words for values, words in map(readings, texts(at))):
                result[at] = grade_column(headers[at])
    sizes = [at for at, match in found.items() if match.role in ("compartments", "compartment_size")]
    for at in (at for at in sizes if len(sizes) > 1 and found[at] == Match("compartments", STRONG)):
        if texts(at) and all(re.fullmatch(r"\d\d?", text) and int(text) <= MAX_COMPARTMENTS for text in texts(at)):
            result[at] = Match("count", STRONG)
    code = next((at for at, match in found.items() if match.role == "code"), None)
    for at in (at for at, match in enumerate(result) if match and match.role in ("count", "compartment")):
        tankers = texts(code) if code is not None else []
        if len(set(tankers)) < len(tankers) == len(set(zip(tankers, texts(at), strict=False))):
            result[at] = Match("compartment", STRONG)
    for at in (at for at, match in found.items() if match.role == "compartment" and table == "Tankers"):
        if not all(re.fullmatch(r"\D*\d\d?\D*|\w", text) for text in texts(at)):
            result[at] = Match("compartments", STRONG)
    products = [at for at, match in found.items() if match.role == "product"]
    for at in (at for at in products if len(products) > 1 and folded(headers[at]) == "item"):
        if all(text.isdecimal() and not known.products.find(text) for text in texts(at)):
            result[at] = Match("line", STRONG)
    codes = sorted((at for at, match in found.items() if match.role == "code"), key=lambda at: -found[at].strength)
    if table in ("Stations", "Depots") and len(codes) > 1 and all(match.role != "name" for match in found.values()):
        names, others = texts(codes[0]), texts(codes[1])
        are_words = all(re.search(r"[^\W\d]{3}", name) and name not in known.places.names for name in names)
        if are_words and len(set(others)) == len(names) and sum(map(len, others)) < sum(map(len, names)):
            result[codes[0]] = Match("name", DOUBTFUL)
    return result


def by_content(sheet: Sheet, known: NameIndex, table: str, row: int | None) -> Layout:
    """For a table that the user has named. The user checks the result."""
    row, width = row or 0, grid.width_of(sheet)
    columns = [grid.sample(sheet, row, at, 50) for at in range(width)]
    roles = [""] * width

    def assign(role: str, suits: Callable[[Any], object], share: float = 0.7) -> None:
        fitting = (at for at, cells in enumerate(columns) if sum(map(bool, map(suits, cells))) > share * len(cells))
        if (at := next((at for at in fitting if not roles[at]), None)) is not None:
            roles[at] = role

    def reads_as(role: str, least: float = 0) -> Callable[[Any], bool]:
        def suits(cell: Any) -> bool:
            try:
                value = roles_of(table)[role].kind.read(cell)
            except BadCell as error:
                return bool(error.question)
            return not least or value >= least

        return suits

    if table == "Orders":
        assign("product", lambda cell: known.products.find(grid.shown(cell)))
        assign("station", lambda cell: known.stations.find(grid.shown(cell)))
        assign("date", lambda cell: not isinstance(cell, int | float) and len(str(cell)) > 5 and reads_as("date")(cell))
        assign("window", lambda cell: "-" in str(cell)[1:] and reads_as("window")(cell))
        for end in "window_from", "window_to":
            assign(end, lambda cell: ":" in str(cell) and reads_as("window_from")(cell))
        assign("priority", reads_as("priority"))
        if not roles[0] and sum(not role for role in roles) > 1:
            roles[0] = "number"
        assign("litres", reads_as("litres", least=100))
    elif table == "Settings":
        assign("setting", lambda c: (m := match_header(table, str(c))) and m.role not in ("setting", "value"), 0.5)
        if "setting" in roles[:-1]:
            roles[roles.index("setting") + 1] = "value"
    else:
        fields = [column.field for column in islice(table_named(table).columns, width)]
        roles[: len(fields)] = fields
    note = msg("No headers were found, so the columns are a guess. Please check them.")
    return Layout(table, row, 1, tuple(roles), ("",) * width, notes=() if table == "Settings" else (note,))
