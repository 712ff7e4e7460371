"""Guesses what a sheet's headers do not state, such as units and the orders' date. Each guess gets a note."""

import re
import statistics
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from domain.messages import Message, msg, sentences
from persistence.importing.layouts import grid
from persistence.importing.layouts.columns.column_sample import mentions
from persistence.importing.layouts.headings import first_heading_day
from persistence.importing.layouts.layout import Layout, column_option
from persistence.importing.layouts.roles import PRODUCT_LITRES, bare_header, match_header, role_named, stated_unit
from persistence.importing.layouts.sheet_day import names_a_day, order_of_names, sheet_day
from persistence.readers.sheet import Sheet
from persistence.tables.cells import Date
from persistence.tables.cells.dates import date_readings
from persistence.tables.cells.kind import folded
from persistence.tables.cells.numbers import readings
from persistence.tables.cells.units import TIME, VOLUME
from persistence.tables.columns import HISTORY_NAMES
from persistence.tables.name_matching import NameIndex, fuel_family

ROAD_SPEEDS = 10, 130  # km/h
FEW_LITRES = 60  # as many m³ fill the largest tanker
_MOST_KM = 3000  # for the usual pair of places
# Values within these limits can only be in the other unit.
_UNIT_BY_RANGE = {
    "density": (300, 2000, "kg/m³"),
    "payload_kg": (0.5, 80, "t"),
    "max_hours": (100, 2000, "min"),
    "max_driving_hours": (100, 2000, "min"),
    "break_after_hours": (30, 2000, "min"),
}

_UNIT_NAMES = {"h": msg("hours"), "s": msg("seconds"), "t": msg("tonnes"), "min": msg("minutes"), "m": msg("metres")}


def completed(
    sheet: Sheet, layout: Layout, known: NameIndex, date: str = "", order: str = "", others: Sequence[str] = ()
) -> Layout:
    """`date` is the user's, for orders that have none, as is the `order` of dates. `others` are sheets' names."""
    if layout.table in HISTORY_NAMES:  # their headings are read with their rows
        is_dated = not date or {"date", "litres_on"} & set(layout.roles)
        return layout if is_dated else replace(layout, fixed={**layout.fixed, "date": date})
    if layout.table and not layout.is_clean:
        layout = _with_units(sheet, layout)
    given = {field for name in layout.roles if name for field in role_named(layout.table, name).fields}
    lacks_depot = layout.table == "Tankers" and "depot" not in {*given, *layout.fixed}
    if lacks_depot and len(known.depots.names) == 1 and not layout.is_clean:
        note = msg("There is no Depot column, so the tankers are for {value}, the only depot.")
        return _assuming(layout, "depot", min(known.depots.names), note)
    if layout.table != "Orders":
        return layout
    if "product" not in given and (known.products.sole(sheet.name) or fuel_family(sheet.name)):
        note = msg("There is no Product column, so the orders are for {value}, as the sheet's name says.")
        layout = _assuming(layout, "product", sheet.name, note)
    title = grid.titles(sheet, layout.first_header_row)
    if "product" not in {*given, *layout.fixed} and (product := _filtered_product(sheet, layout)):
        note = msg("There is no Product column, so the orders are for {value}, as the sheet's title says.")
        layout = _assuming(layout, "product", product, note)
    if "date" in given or "date" in layout.fixed:
        return layout
    if heading := first_heading_day(sheet, layout):
        return replace(layout, fixed={**layout.fixed, "date": heading})
    day = sheet_day(sheet, title, order or order_of_names(others))
    # One date for all must not put a whole week's sheets on one day.
    is_one_of_many = day.options and any(map(names_a_day, others))
    if date and (date in day.options or not is_one_of_many):
        return replace(layout, fixed={**layout.fixed, "date": date})
    if len(day.options) == 1 and day.message:
        return _assuming(layout, "date", day.options[0], day.message)
    return replace(layout, day_options=day.options, day_question=day.message)


def _filtered_product(sheet: Sheet, layout: Layout) -> str:
    """A pivot table's filter stands above it, as “Product” and then “Diesel”."""
    for row in (row for row in grid.top_rows(sheet) if row < layout.first_header_row):
        texts = list(filter(None, grid.line(sheet, row)))
        if len(texts) == 2 and (match := match_header("Orders", texts[0])) and match.role == "product":
            return "" if texts[1].startswith("(") else texts[1]  # (All)
    return ""


def _assuming(layout: Layout, name: str, text: str, note: Message) -> Layout:
    fixed, assumed = {**layout.fixed, name: text}, {**layout.assumed, name: text}
    return replace(layout, fixed=fixed, assumed=assumed, notes=(*layout.notes, note.format(value=text)))


def has_dated_windows(sheet: Sheet, layout: Layout) -> bool:
    """Whether From holds the date as well as the time."""
    column = layout.column_of("window_from")
    for cell in grid.sample(sheet, layout.header_row, column, 1) if column is not None else ():
        with suppress(ValueError):
            return not isinstance(cell, int | float) and bool(date_readings(str(cell)) or Date().read(cell))
    return False


def _with_units(sheet: Sheet, layout: Layout) -> Layout:
    headers = layout.headers(sheet)
    units, notes, questions = list(layout.units), list(layout.notes), dict(layout.questions)
    title = folded(grid.titles(sheet, layout.first_header_row))
    in_title = next(filter(None, map(VOLUME.unit_named, re.findall(r"(?:\bin |\bw |[(\[])((?:us )?\w+)", title))), "")
    pivots = (text for row in grid.top_rows(sheet) if row < layout.first_header_row for text in grid.line(sheet, row))
    in_title = next(filter(None, map(_unit_of_values, pivots)), in_title)
    volumes = []
    for at, name in sorted(enumerate(layout.roles), key=lambda each: each[1] == "minutes"):  # km tell their unit
        measure = role_named(layout.table, name).measure if name else None
        if units[at] == "US gal" and "us" not in re.findall(r"[a-z]+", folded(headers[at]).replace(".", "")):
            notes.append(msg("“{header}” was read as US gallons.", header=headers[at]))
        if not measure or units[at] or name.endswith("_to") or (measure is VOLUME and "unit" in layout.roles):
            continue
        sample = grid.sample(sheet, layout.header_row, at)
        if name == "compartments":
            bare = (text for text in map(grid.shown, sample) if not re.search(r"[^\W\dx]", text))
            sample = [size for text in bare for size in re.split(r"[+;/|x×*-]|, ", text)]
        values = _figures(sample)
        low, high, unit = _UNIT_BY_RANGE.get(name, (0, 0, ""))
        if measure is VOLUME and in_title:
            units[at], why = in_title, msg("“{header}” was read as {unit}, since the title says so.")
        elif name == "km" and values and statistics.median(values) > _MOST_KM:
            units[at], why = "m", msg("“{header}” was read as {unit}, since no tanker drives so many km.")
        elif name == "minutes" and (by_speed := _unit_by_speed(sheet, replace(layout, units=tuple(units)), at)):
            units[at] = by_speed
            why = msg("“{header}” was read as {unit}, since only that gives speeds that a tanker can drive.")
        elif values and low <= min(values) and max(values) <= high and unit:
            units[at], why = unit, msg("“{header}” was read as {unit}, since its values fit nothing else.")
        elif measure is VOLUME:
            volumes += [(value, at) for value in values]
        elif name.endswith("_minutes") and values and max(values) < 4 and any(value % 1 for value in values):
            questions[at] = msg("“{name}” may be in hours or in minutes. Put the unit in its header.", name=headers[at])
        if units[at] and units[at] != next(iter(measure.units)):
            notes.append(why.format(header=headers[at], unit=_UNIT_NAMES.get(units[at], units[at])))
    if volumes and 0 < max(volumes)[0] <= FEW_LITRES:
        at = volumes[0][1]
        cause = msg("The values of “{header}” are too small for litres.", header=headers[at])
        if layout.roles[at].startswith(PRODUCT_LITRES):
            cause = msg("The quantities are too small for litres.")
        option = column_option(headers, at, f"{role_named(layout.table, layout.roles[at]).header} m3")
        remedy = msg("If they are m³, say so{option:option}, or put that in the header, as “{header} (m³)”.")
        remedy = remedy.format(header=headers[at], option=option)
        questions[at] = sentences(cause, remedy)
    return replace(layout, units=tuple(units), notes=tuple(dict.fromkeys(notes)), questions=questions)


def _unit_of_values(title: str) -> str:
    """As in “Sum of Quantity (m³)” or “All figures in thousands of litres”."""
    phrase = re.search(r"\b(?:in|w) (?:thousand|tys|tsd|tausend|1[ .,]?000|'?000).*", folded(title))
    if phrase and not mentions(phrase[0], "money"):
        return stated_unit(phrase[0], VOLUME)
    match = match_header("Orders", title) if bare_header(title) != title else None
    return match.unit if match and match.role == "litres" else ""


def _figures(cells: Sequence[Any]) -> list[float]:
    """The bare numbers. One that can be read two ways counts as the larger."""
    found = [readings(cell) if isinstance(cell, str) else ({"": cell}, "") for cell in cells]
    values = (max(values.values()) for values, words in found if values and not words)
    return [value for value in values if isinstance(value, int | float) and value]


def _unit_by_speed(sheet: Sheet, layout: Layout, at: int) -> str:
    column = layout.column_of("km")
    if column is None:
        return ""
    measure = role_named(layout.table, "km").measure
    size = measure.size(layout.units[column]) if measure and layout.units[column] in measure.units else 1
    rows = islice(grid.rows_below(sheet, layout.header_row), 2000)
    pairs = (_figures([grid.value_of(grid.cell_at(cells, each)) for each in (column, at)]) for _, cells in rows)
    ratios = [pair[0] * size / pair[1] for pair in pairs if len(pair) == 2]
    speeds = {unit: statistics.median(ratios) * 60 / TIME.size(unit) for unit in TIME.units} if ratios else {}
    return next((unit for unit, speed in speeds.items() if ROAD_SPEEDS[0] <= speed <= ROAD_SPEEDS[1]), "")
