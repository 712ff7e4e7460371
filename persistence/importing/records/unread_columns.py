"""Tells an unread column that could change what is delivered from a harmless one."""

import statistics
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from domain.fuels import fuel_family
from domain.messages import Message, msg
from persistence.importing.layouts import grid
from persistence.importing.layouts.assumptions import FEW_LITRES
from persistence.importing.layouts.columns.column_sample import (
    CELLS_SAMPLED,
    ColumnSample,
    figure_of,
    mentions,
    names_a_quantity,
    words_of,
)
from persistence.importing.layouts.columns.product_columns import product_name
from persistence.importing.layouts.headings import days_named
from persistence.importing.layouts.layout import Layout
from persistence.importing.layouts.roles import PRODUCT_LITRES, match_header, role_named
from persistence.tables.cells import Span
from persistence.tables.cells.units import VOLUME
from persistence.tables.spellings import WORDS

_OURS = {None, "l", "kg", "km", "min", "l/min"}
_LITRES = 100, 100_000  # what one order or compartment may hold


class Doubt(NamedTuple):
    cause: Message  # with {name} for the column
    field: str  # that it may hold, as typed after --column


def doubt_about(column: ColumnSample, layout: Layout) -> Doubt | None:
    """None for a harmless column."""
    if layout.has_product_columns and _may_be_a_grade(column, layout):
        return _quantities_doubt(column, layout)
    if not column.cells or column.says("money", "contact"):
        return None
    if layout.table == "Orders":
        return _in_orders(column, layout)
    is_marked = column.has_flags and column.says("cancelled")
    if layout.table == "Deliveries" and is_marked:
        return Doubt(msg("The column {name} has yes or no, which may say that some rows do not hold."), "")
    if layout.table == "Supply" and "daily_limit" not in layout.roles and not column.says("id"):
        is_limit = column.figures and (column.is_named_a_quantity or min(column.figures) >= 1000)
        if is_limit and not column.says("stock"):
            return Doubt(msg("The column {name} looks like a limit on the litres."), "Daily limit")
    if layout.table in ("Supply", "Crews") and column.has_flags and len(set(column.texts)) > 1:
        return Doubt(msg("The column {name} has yes or no, which may say that some rows do not hold."), "")
    if layout.table == "Crews" and not {"shift", "shift_start"} & set(layout.roles) and column.reads_as(Span()):
        return Doubt(msg("The column {name} looks like the hours of a shift."), "Shift")
    if layout.table == "Tankers":
        if column.says("availability") and len(set(column.texts)) > 1 and (column.has_flags or not column.figures):
            return Doubt(msg("The column {name} may say that some tankers are not to be used."), "")
        if "compartment_size" in layout.roles and _has_quantities(column, layout):
            return Doubt(msg("The column {name} looks like the litres of a compartment."), "One compartment")
    if layout.table in ("Tankers", "Distances"):
        for at, role in ((at, role_named(layout.table, name)) for at, name in enumerate(layout.roles) if name):
            measure = None if layout.units[at] else role.measure
            if measure and column.mostly(measure.unit_named) and {*map(measure.unit_named, column.texts)} - _OURS:
                return Doubt(msg("The column {name} has units, which belong in the headers of their columns."), "")
    return None


def possible_field(column: ColumnSample, layout: Layout) -> str:
    """That a harmless column may hold, though its header is too vague to be read so."""
    if layout.table == "Orders" and column.has_dates and _may_end_a_range(column, layout):
        return "Last date"
    is_most = words_of(column.header)[:1] in (["max"], ["maks"], ["maximum"]) and _has_most_litres(column, layout)
    return "Max litres" if is_most else ""


def _may_end_a_range(column: ColumnSample, layout: Layout) -> bool:
    is_end = column.says("range end") and not column.says("other date")
    return is_end and "date" in layout.roles and "last_date" not in layout.roles


def _has_most_litres(column: ColumnSample, layout: Layout) -> bool:
    are_litres = bool(column.figures) and min(column.figures) >= _LITRES[0] and not column.says("weight", "stock")
    return are_litres and "litres" in layout.roles and "max_litres" not in layout.roles


def _in_orders(column: ColumnSample, layout: Layout) -> Doubt | None:
    is_aside = column.says("stock", "weight", "region", "background", "total")
    is_status = column.says("status") and not column.figures and not (is_aside or column.has_dates)
    is_marked = column.says("cancelled", "past") and not column.is_named_a_quantity and not column.figures
    has_stops = any(len(text.split()) == 1 and mentions(text, "cancelled") for text in column.texts)
    is_number = column.says("id") or column.header.strip() == "#"
    if column.has_flags and not (is_aside or (is_number and column.texts[0].isdecimal())):
        cause = msg("The column {name} has yes or no, which may say whether to deliver.")
        return Doubt(cause, "Cancelled" if column.says("cancelled", "past") else "Confirmed")
    if is_status or is_marked or column.has_states or (has_stops and not is_aside):
        return Doubt(msg("The column {name} looks like a status, which may say whether to deliver."), "Status")
    if column.has_units and not column.says("weight", "stock") and "unit" not in layout.roles:
        units = {VOLUME.unit_named(text) for text in column.texts}
        if units != {layout.units[at] or "l" for at in _amounts(layout)}:
            return Doubt(msg("The column {name} looks like the unit of the quantities."), "Unit")
    if column.has_dates and _is_day(column, layout) and _may_end_a_range(column, layout):
        return Doubt(msg("The column {name} may be the last date of delivery."), "Last date")
    if column.has_dates:
        return Doubt(msg("The column {name} may be the date of delivery."), "Date") if _is_day(column, layout) else None
    if _has_quantities(column, layout):
        return _quantities_doubt(column, layout)
    if "number" not in layout.roles and not is_aside and _has_order_numbers(column):
        return Doubt(msg("The column {name} looks like order numbers."), "Order")
    if not is_aside and _marks_some_rows(column):
        return Doubt(msg("The column {name} marks some rows, which may say not to deliver them."), "Status")
    return None


def _quantities_doubt(column: ColumnSample, layout: Layout) -> Doubt:
    is_wide = layout.has_product_columns or not {"product", "litres"} & {*layout.roles, *layout.fixed}
    field = f"product:{product_name(column.header) or 'NAME'}" if is_wide else "Litres"
    return Doubt(msg("The column {name} looks like quantities."), field)


def _may_be_a_grade(column: ColumnSample, layout: Layout) -> bool:
    """One harmless word in a name, as in Blue Max or Euro Power, does not make round quantities harmless."""
    are_round = bool(column.figures) and all(f % 50 == 0 and _LITRES[0] <= f <= _LITRES[1] for f in column.figures)
    words = words_of(column.header) if are_round and not column.says("stock") else ()
    has_name = any(len(w) > 2 and not (mentions(w, *WORDS) or names_a_quantity(w) or fuel_family(w)) for w in words)
    return has_name and not _repeats(column, _amounts(layout))


def _marks_some_rows(column: ColumnSample) -> bool:
    """As a business system's code for a block or a rejection."""
    rows = sum(1 for _ in islice(grid.rows_below(column.sheet, column.header_row), 2 * CELLS_SAMPLED))
    return 2 * len(column.cells) <= rows and all(len(text) <= 2 for text in column.texts) and not column.counts_rows


def _amounts(layout: Layout) -> list[int]:
    roles = "litres", "litres_on", "compartment_size"
    return [at for at, role in enumerate(layout.roles) if role in roles or role.startswith(PRODUCT_LITRES)]


def _has_quantities(column: ColumnSample, layout: Layout) -> bool:
    amounts, figures = _amounts(layout), column.figures
    is_wide = any(layout.roles[at] != "litres" for at in amounts)
    if not figures or column.says("stock", "weight", "limit") or _repeats(column, amounts):
        return False
    if column.is_named_a_quantity or column.mostly(lambda text: text[-1].isalpha()):
        return is_wide or not (amounts and column.says("total"))
    is_code = column.says("id") or any(text[0] == "0" and text.isdecimal() and int(text) for text in column.texts)
    if is_code or column.counts_rows or column.says("total", "region", "background"):
        return False
    read = [figure for at in amounts for figure in ColumnSample(column.sheet, column.header_row, at, "").figures]
    middle = statistics.median(figures)
    if is_wide and read and max(read) <= FEW_LITRES:
        return middle <= _LITRES[1]
    is_constant = len(figures) > 2 and len(set(figures)) == 1 and not is_wide and bool(amounts)
    are_whole = is_wide or all(figure % 1 == 0 for figure in figures)  # money has cents
    return _LITRES[0] / (5 if is_wide else 1) <= middle <= _LITRES[1] and are_whole and not is_constant


def _repeats(column: ColumnSample, amounts: Sequence[int]) -> bool:
    """Whether it only gives each row's litres again, or their sum, perhaps in m³."""
    pairs = [
        (own, sum(figure_of(grid.value_of(grid.cell_at(row, at))) or 0 for at in amounts))
        for row, cell in islice(column.filled(), 50 * CELLS_SAMPLED)
        if (own := figure_of(cell)) is not None
    ]
    # Two products may well be ordered in equal amounts.
    is_named = column.is_named_a_quantity or column.says("total") or not column.header or len(set(pairs)) > 2
    return is_named and any(all(abs(own * size - read) < 0.01 for own, read in pairs) for size in (1, 1000, 0.001))


def _is_day(column: ColumnSample, layout: Layout) -> bool:
    if column.says("other date", "stock") or (column.says("ordering") and not column.says("delivery")):
        return False
    at = layout.column_of("date")
    if at is None:
        return days_named(column.texts) != {layout.fixed.get("date")} and "litres_on" not in layout.roles
    is_sure = mentions(layout.headers(column.sheet)[at], "delivery")
    is_same = column.texts == ColumnSample(column.sheet, column.header_row, at, "").texts
    return not is_same and (not is_sure or (column.says("delivery") and column.says("confirmed")))


def _has_order_numbers(column: ColumnSample) -> bool:
    if (match := match_header("Orders", column.header)) and match.role not in ("number", "date"):
        return False  # a second column for the station or the product
    is_phone = column.mostly(lambda text: text.replace("-", "").replace(" ", "").isdecimal() and len(text) > 8)
    if not column.has_codes or column.counts_rows or (is_phone and not column.says("id", "document")):
        return False
    is_varied = len(set(column.texts)) > len(column.texts) / 4
    return is_varied and (column.says("id", "document") or column.mostly(lambda text: len(text) > 4))
