"""Finds the code, name and position in a list of places, such as a national register, by the cells."""

import re
import statistics
from itertools import pairwise

from domain.messages import Message, msg
from persistence.importing.layouts import grid
from persistence.importing.layouts.columns.column_sample import ColumnSample, Samples
from persistence.importing.layouts.roles import CHOSEN, DOUBTFUL, SCALED_DEGREES, STRONG, WEAK, Match
from persistence.tables.cells import Coordinates, Hours
from persistence.tables.cells.kind import folded, plain
from persistence.tables.name_matching import Finder

_DEGREES = r"-?\d{1,3}[.,]\d{3,}"
_EUROPE = 35, 72  # latitudes
_STREET = "street", "ulica", "ul", "strasse", "str"
_HOUSE = "nr", "no", "numer", "nummer", "number", "hnr", "dom"
_HOUSE_NUMBER = re.compile(r"\d{1,4} ?[a-zA-Z]?([-/]\d+[a-zA-Z]?)?")
_BRAND = "brand", "brandname", "marka", "marke", "marque", "enseigne", "bandiera", "marca"


def refine_places(columns: Samples, stored: Finder) -> list[Message]:
    """Changes the columns' matches, and gives the notes on that."""
    _find_position(columns)
    _find_address_parts(columns)
    notes = _find_code(columns, stored)
    codes = [column for column in columns if column.role == "code"]
    if codes and not any(c.role == "name" for c in columns) and not any(map(stored.find, codes[0].texts)):
        for column in [c for c in columns if not c.match and plain(c.header.rpartition(".")[2]) in _BRAND][:1]:
            column.match = Match("name", DOUBTFUL)
    for column in columns:
        if (column.role, column.strength) == ("hours", DOUBTFUL) and not column.reads_as(Hours()):
            column.match = None
    parts = [column for column in columns if column.role == "address" and column.strength < CHOSEN]
    for before, column in pairwise(parts):
        if list(map(folded, column.texts)) == list(map(folded, before.texts)):
            column.match = None
    return notes


def _find_address_parts(columns: Samples) -> None:
    """Headers such as "Nr" and "Kod" could also be the place's own code."""
    for before, column in pairwise(columns):
        if before.role != "address" or column.role not in ("", "code") or column.strength == CHOSEN:
            continue
        has_bare_streets = plain(before.header) in _STREET and not before.mostly(re.compile(r".*\d\w?$").match)
        is_number = has_bare_streets and plain(column.header) in _HOUSE and column.mostly(_HOUSE_NUMBER.fullmatch)
        is_postcode = column.mostly(re.compile(r"\d\d-\d{3}").fullmatch)
        if is_number or (is_postcode and (not column.role or plain(column.header) == "kod")):
            column.match = Match("address", WEAK)


def _find_position(columns: Samples) -> None:
    found = {column.role: column for column in columns if column.role in ("latitude", "longitude", "position")}
    free = [column for column in columns if not column.match and not column.says("money")]
    if "latitude" in found and "longitude" in found:
        if (figures := found["latitude"].figures) and _EUROPE[0] <= statistics.median(figures) / 1e5 <= _EUROPE[1]:
            for role in "latitude", "longitude":
                found[role].match = Match(role, found[role].strength, SCALED_DEGREES)
        if "position" in found and found["position"].strength < STRONG:
            found["position"].match = None
    elif not found:
        pairs = [column for column in free if column.mostly(re.compile(rf"{_DEGREES}[,; ]+{_DEGREES}").fullmatch)]
        angles = [column for column in free if column.mostly(re.compile(_DEGREES).fullmatch)]
        north = [c for c in angles if c.mostly(_is_european)]
        if len(angles) == 2 and len(north) == 1:
            for column in angles:
                column.match = Match("latitude" if column is north[0] else "longitude", DOUBTFUL)
        elif pairs and pairs[0].reads_as(Coordinates()):
            pairs[0].match = Match("position", DOUBTFUL)


def _is_european(latitude: str) -> bool:
    degrees = re.match(r"\d\d\b", latitude)
    return degrees is not None and _EUROPE[0] <= int(degrees[0]) <= _EUROPE[1]


def _find_code(columns: Samples, stored: Finder) -> list[Message]:
    """The code is an id that tells the rows apart. A name does so only by luck."""

    def is_stored(column: ColumnSample | None) -> bool:
        return column is not None and bool(column.texts) and all(text in stored.names for text in column.texts)

    named = sorted((c for c in columns if c.role == "code" and c.cells), key=lambda column: -column.strength)
    likely, name = next(iter(named), None), next((column for column in columns if column.role == "name"), None)
    if any(column.role == "code" and column.strength == CHOSEN for column in columns) or is_stored(likely or name):
        return []
    repeats = likely is not None and not _is_unique(likely)
    has_names = likely is not None and name is None and likely.mostly(re.compile(r"^\D*[^\W\d]{3}\D*$|\w \D").search)
    if likely and not (repeats or has_names):
        return []
    others = [*named[1:], *(column for column in columns if not column.match and _is_an_id(column))]
    # Row numbers would hide a place that is listed twice.
    others = [c for c in others if _is_unique(c) and not (repeats and not has_names and c.counts_rows)]
    others = [c for c in others if len(c.cells) >= 0.9 * len((likely or name or c).cells)]
    if has_names:
        others = [c for c in others if c.has_codes or sum(map(len, c.texts)) < sum(map(len, named[0].texts))]
    if not others:
        return []
    code = max(others, key=is_stored)
    for column in named:
        column.match = None
    code.match = Match("code", WEAK if likely else DOUBTFUL)
    if likely and has_names:
        likely.match = Match("name", DOUBTFUL)
    elif likely:
        text = msg("“{likely}” repeats, so “{header}” was read as the code.")
        return [text.format(likely=likely.header, header=code.header)]
    return []


def _is_an_id(column: ColumnSample) -> bool:
    if column.says("money", "contact", "region", "stock", "date") or not column.has_codes or column.has_dates:
        return False
    return column.says("id") or (column.at == 0 and not column.counts_rows and not column.says("background"))


def _is_unique(column: ColumnSample) -> bool:
    codes = [grid.shown(cell) for _, cell in column.filled()]
    return len(set(codes)) == len(codes)
