"""Recognises lists of deliveries and of absences, and tells the former from order lists, which look much the same."""

import datetime as dt
import re
from enum import Enum, auto

from persistence.importing.layouts.columns.column_sample import ColumnSample, Samples
from persistence.importing.layouts.roles import CHOSEN, DOUBTFUL, STRONG, WEAK, Match, match_header
from persistence.tables.cells.kind import folded
from persistence.tables.name_matching import NameIndex

_AT_15 = re.compile(r"(?<!\d)15(?!\d)")


class Verdict(Enum):
    DELIVERIES = auto()
    PLANNED = auto()  # a list of stops that are yet to be made
    EITHER = auto()
    OTHER = auto()


def refine_deliveries(columns: Samples, known: NameIndex) -> None:
    """Every column that may hold the delivered litres is taken for them, so that two are asked about."""
    figures = [c for c in columns if c.role == "litres" or (c.match is None and _names_litres(c))]
    for column in (column for column in figures if column.strength < CHOSEN):
        if column.says("planned", "ordering", "ordered") and not _is_actual(column):
            column.match = Match("planned" if column.says("planned") else "ordered", WEAK)
        elif column.says("money", "stock", "weight", "limit") or _is_a_gauge(column) or column.has_dates:
            column.match = None
        elif column.match is None:
            column.match = Match("litres", STRONG if _is_actual(column) else DOUBTFUL, column.volume_unit)
    litres = [column for column in figures if column.role == "litres"]
    for column in litres if any(map(_is_actual, litres)) else ():
        if not (
            _is_actual(column) or _is_metered(column) or any(map(_is_metered, litres)) or column.strength == CHOSEN
        ):
            column.match = Match("ordered", WEAK)
    for column in (column for column in columns if column.match is None and column.cells):
        roles = {each.role for each in columns}
        if "date" not in roles and column.has_dates and not column.says("ordering", "other date", "range end"):
            column.match = Match("date", DOUBTFUL)
        elif "product" not in roles and not column.figures and column.mostly(known.products.find):
            column.match = Match("product", DOUBTFUL)
        elif "tanker" not in roles and not column.figures and column.mostly(known.tankers.find):
            column.match = Match("tanker", DOUBTFUL)
    for column in (column for column in columns if column.strength < CHOSEN):
        if column.role == "time" and any(each.role == "time" and each.strength > column.strength for each in columns):
            column.match = None  # the planned arrival, even if no real time is filled in
        elif column.role == "unit" and not column.has_units:
            column.match = Match("tanker", DOUBTFUL) if column.mostly(known.tankers.find) else None
        elif column.role == "trip" and not column.mostly(re.compile(r"[1-9]\d?").fullmatch) and column.cells:
            column.match = None  # a haulier's own number for the tour


def verdict_on(columns: Samples, known: NameIndex, named: str, is_expected: bool) -> Verdict:
    """`named` is the table that the sheet's name suggests. It `is_expected` to be Deliveries by where it stands."""
    roles = {column.role for column in columns}
    litres = [column for column in columns if column.role == "litres"]
    is_named, has_station = named == "Deliveries", "station" in roles
    is_timed = "time" in roles or any(_has_moments(column) for column in columns if column.role == "date")
    of_a_stop = sum((is_timed, "tanker" in roles, "ticket" in roles, any(map(_is_metered, litres))))
    if not (litres and "number" in roles):
        if "number" in roles and {"planned", "tanker"} <= roles:
            return Verdict.PLANNED
        if litres and has_station and is_named and (any(map(_is_actual, litres)) or of_a_stop > 1):
            return Verdict.EITHER  # though it would need the orders' numbers
        is_begun = not has_station and len(roles & {"number", "product", "litres"}) > 1
        return Verdict.DELIVERIES if is_begun and (is_named or is_expected) else Verdict.OTHER
    are_stored = any(not known.orders.isdisjoint(column.texts) for column in columns if column.role == "number")
    if any(map(_is_actual, litres)):
        is_order_list = has_station and (named == "Orders" or "ordered" in roles) and of_a_stop < 2 and not is_named
        if is_expected or not is_order_list:
            return Verdict.DELIVERIES
        has_figures = any(column.figures for column in litres)
        return Verdict.EITHER if are_stored and has_figures and named != "Orders" else Verdict.OTHER
    if {"ordered", "tanker", "trip"} <= roles:
        return Verdict.PLANNED
    if not has_station:
        return Verdict.DELIVERIES if is_named or is_expected or (of_a_stop and named != "Orders") else Verdict.OTHER
    if (is_expected and is_named) or (of_a_stop > 2 and named != "Orders"):
        return Verdict.DELIVERIES
    is_like_one = is_named or is_expected or (of_a_stop > 1 and named != "Orders")
    return Verdict.EITHER if is_like_one and (are_stored or (is_named and of_a_stop > 1)) else Verdict.OTHER


def refine_absences(columns: Samples) -> None:
    """“From” and “To” may head days or times."""
    for time, day in ("from_time", "first_day"), ("until_time", "last_day"):
        for column in (column for column in columns if column.role == time and column.strength < CHOSEN):
            if column.has_dates and all(each.role != day for each in columns):
                column.match = Match(day, WEAK)
    for column in columns if any(each.role == "last_day" for each in columns) else ():
        if column.role == "day" and column.strength < CHOSEN:
            column.match = Match("first_day", WEAK)


def are_absences(columns: Samples, is_named: bool) -> bool:
    roles = {column.role for column in columns}
    others = (match_header("Orders", column.header) for column in columns if not column.role)
    if any(match and match.role in ("product", "litres", "station") for match in others):
        return False
    has_subject, has_day = bool(roles & {"tanker", "driver", "depot"}), bool(roles & {"first_day", "day"})
    is_firm = any(column.role in ("reason", "first_day") and column.strength >= STRONG for column in columns)
    return (has_subject or has_day) if is_named else has_subject and has_day and is_firm


def _names_litres(column: ColumnSample) -> bool:
    is_named = column.is_named_a_quantity or _is_actual(column) or _is_metered(column)
    return is_named and not column.says("date", "id") and (bool(column.figures) or not column.cells)


def _is_a_gauge(column: ColumnSample) -> bool:
    """“Litres at ambient temp.” are litres, and “Ambient temp.” is not."""
    return column.says("gauge") or (column.says("temperature") and not column.is_named_a_quantity)


def _is_actual(column: ColumnSample) -> bool:
    return column.says("actual")


def _is_metered(column: ColumnSample) -> bool:
    return column.says("metered") or _AT_15.search(folded(column.header)) is not None


def _has_moments(column: ColumnSample) -> bool:
    timed = (cell.time() != dt.time() if isinstance(cell, dt.datetime) else ":" in str(cell) for cell in column.cells)
    return any(timed)
