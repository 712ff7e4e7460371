"""Layouts that are recognised by their cells: matrices of distances, and rows that come without headers."""

import re
from collections.abc import Callable, Sequence
from itertools import islice
from pathlib import PurePath
from typing import Any

from domain.messages import msg
from domain.model.fleet import MAX_COMPARTMENTS
from persistence.importing.layouts import grid
from persistence.importing.layouts.columns.column_sample import ColumnSample
from persistence.importing.layouts.layout import Layout
from persistence.importing.layouts.roles import CHOSEN, DOUBTFUL, STRONG, WEAK, Match, match_header, roles_of
from persistence.readers.sheet import Sheet
from persistence.tables.cells.kind import BadCell, folded, plain
from persistence.tables.cells.units import LENGTH, TIME, price_unit
from persistence.tables.columns import table_named
from persistence.tables.name_matching import NameIndex, fuel_family, loose_code

_TIMES = re.compile(r"times?|durations?|czas[yu]?|czasow|(fahrt?)?zeit(en)?|dauer")
_YARDS = {"yard", "homebase", "bazamacierzysta", "parking", "standort", "heimatdepot", "betriebshof"}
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


def refine_tankers(columns: Sequence[ColumnSample], known: NameIndex) -> None:
    """“Compartments” may head their sizes, how many there are, or the number of each in a row of its own."""
    _refine_lists(columns, known)
    sized = [column for column in columns if column.role in ("compartments", "compartment_size")]
    for column in sized if len(sized) > 1 else ():
        are_few = column.texts and all(text.isdecimal() and int(text[:9]) <= MAX_COMPARTMENTS for text in column.texts)
        if column.match == Match("compartments", STRONG) and are_few:
            column.match = Match("count", STRONG)
    codes = next((column.texts for column in columns if column.role == "code"), [])
    for column in (column for column in columns if column.strength < CHOSEN):
        if column.role == "count" and len(set(codes)) < len(column.texts) and {"1"} < set(column.texts):
            column.match = Match("compartment", STRONG)
        elif column.role == "compartment" and not column.mostly(re.compile(r"\D*\d\d?|\w").fullmatch):
            column.match = Match("compartments", STRONG) if column.cells else None


def _refine_lists(columns: Sequence[ColumnSample], known: NameIndex) -> None:
    """“Products” or “Terminals” may head mere remarks, and beside a tanker's base “Terminal” is where it loads."""

    def has_names(column: ColumnSample, is_name: Callable[[str], object]) -> bool:
        return column.mostly(lambda text: any(is_name(part.strip()) for part in re.split(r"[;,/:\n]", text)))

    for column in columns:
        if column.role == "carries" and column.strength == DOUBTFUL:
            column.match = (
                column.match if has_names(column, lambda n: known.products.find(n) or fuel_family(n)) else None
            )
        elif column.role == "loads_at" and column.strength == DOUBTFUL:
            column.match = column.match if has_names(column, known.depots.find) else None
        elif column.role == "baffled" and column.strength < CHOSEN and column.figures and not column.has_flags:
            column.match = None
        elif not column.match and plain(column.header) in _YARDS and column.mostly(known.depots.find):
            column.match = Match("depot", STRONG)
    depots = sorted((c for c in columns if c.role == "depot" and c.strength < CHOSEN), key=lambda c: c.says("loading"))
    is_pair = [column.says("loading") for column in depots] == [False, True] and depots[0].texts != depots[1].texts
    if is_pair and not any(column.role == "loads_at" for column in columns):
        depots[1].match = Match("loads_at", DOUBTFUL)


def refine_supply(columns: Sequence[ColumnSample]) -> None:
    """A price's header often has its currency and unit in it."""
    if not any(column.role == "price" for column in columns):
        for column in columns:
            if not column.match and re.search(r"price|preis|\bcena\b", folded(column.header)):
                column.match = Match("price", WEAK, price_unit(column.header))


def refine_crews(columns: Sequence[ColumnSample]) -> None:
    """Beside the hours, “Shift” may head a name such as Night, and “Hours” their number."""
    spans = [column for column in columns if column.role == "shift" and column.strength < CHOSEN]
    timed = [column for column in spans if column.reads_as(roles_of("Crews")["shift"].kind)]
    if timed or any(column.role == "shift_start" for column in columns):
        for column in (column for column in spans if column not in timed):
            column.match = None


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
