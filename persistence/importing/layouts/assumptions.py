"""What a sheet's headers leave unsaid: units, and the date of its orders. Each guess is told, or else asked."""

import re
import statistics
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from persistence.importing.layouts import grid
from persistence.importing.layouts.headings import days_named, first_heading_day
from persistence.importing.layouts.layout import Layout
from persistence.importing.layouts.roles import PRODUCT_LITRES, role_named
from persistence.readers.sheet import Sheet
from persistence.tables.cells import Date
from persistence.tables.cells.dates import date_readings
from persistence.tables.cells.kind import folded
from persistence.tables.cells.numbers import readings
from persistence.tables.cells.units import TIME, VOLUME
from persistence.tables.name_matching import Known, fuel_family

ROAD_SPEEDS = 10, 130  # km/h
FEW_LITRES = 60  # as many m³ fill the largest tanker
_MOST_KM = 3000  # for the usual pair of places
# Values within these limits can only be in the other unit.
_GIVE_AWAYS = {
    "density": (300, 2000, "kg/m³"),
    "payload_kg": (0.5, 80, "t"),
    "max_hours": (100, 2000, "min"),
    "max_driving_hours": (100, 2000, "min"),
    "break_after_hours": (30, 2000, "min"),
}


def completed(sheet: Sheet, layout: Layout, known: Known, date: str = "") -> Layout:
    """`date` is the user's, for a sheet of orders that has none."""
    if layout.table and not layout.is_clean:
        layout = _with_units(sheet, layout)
    given = {field for name in layout.roles if name for field in role_named(layout.table, name).fields}
    lacks_depot = layout.table == "Tankers" and "depot" not in {*given, *layout.fixed}
    if lacks_depot and len(known.depots.names) == 1 and not layout.is_clean:
        return _assuming(layout, "depot", min(known.depots.names), "the only depot")
    if layout.table != "Orders":
        return layout
    if "product" not in given and (known.products.sole(sheet.name) or fuel_family(sheet.name)):
        layout = _assuming(layout, "product", sheet.name, "as the sheet's name says")
    if "date" in given or "date" in layout.fixed:
        return layout
    if date := first_heading_day(sheet, layout) or date:
        return replace(layout, fixed={**layout.fixed, "date": date})
    for where, text in ("title", grid.titles(sheet, layout.header_row - layout.header_lines + 1)), ("name", sheet.name):
        if len(found := days_named(text.splitlines())) == 1:
            return _assuming(layout, "date", min(found), f"as the sheet's {where} says")
    return layout


def _assuming(layout: Layout, name: str, text: str, why: str) -> Layout:
    note = f"There is no {name.title()} column, so the {layout.table.lower()} are for {text}, {why}."
    fixed, assumed = {**layout.fixed, name: text}, {**layout.assumed, name: text}
    return replace(layout, fixed=fixed, assumed=assumed, notes=(*layout.notes, note))


def has_dated_windows(sheet: Sheet, layout: Layout) -> bool:
    """Whether From holds the date as well as the time."""
    column = layout.column_of("window_from")
    for cell in grid.sample(sheet, layout.header_row, column, 1) if column is not None else ():
        with suppress(ValueError):
            return not isinstance(cell, int | float) and bool(date_readings(str(cell)) or Date().read(cell))
    return False


def _with_units(sheet: Sheet, layout: Layout) -> Layout:
    headers = grid.headers(sheet, layout.header_row, layout.header_lines)
    units, notes, doubts = list(layout.units), list(layout.notes), dict(layout.doubts)
    title = folded(grid.titles(sheet, layout.header_row - layout.header_lines + 1))
    in_title = next(filter(None, map(VOLUME.unit_named, re.findall(r"(?:\bin |\bw |[(\[])((?:us )?\w+)", title))), "")
    volumes = []
    for at, name in sorted(enumerate(layout.roles), key=lambda each: each[1] == "minutes"):  # km tell their unit
        measure = role_named(layout.table, name).measure if name else None
        if units[at] == "US gal" and "us" not in re.findall(r"[a-z]+", folded(headers[at]).replace(".", "")):
            notes.append(f"“{headers[at]}” was read as US gallons.")
        if not measure or units[at] or name.endswith("_to") or (measure is VOLUME and "unit" in layout.roles):
            continue
        sample = grid.sample(sheet, layout.header_row, at)
        if name == "compartments":
            bare = (text for text in map(grid.shown, sample) if not re.search(r"[^\W\dx]", text))
            sample = [size for text in bare for size in re.split(r"[+;/|x×*-]|, ", text)]
        values = _figures(sample)
        low, high, unit = _GIVE_AWAYS.get(name, (0, 0, ""))
        if measure is VOLUME and in_title:
            units[at], why = in_title, "the title says so"
        elif name == "km" and values and statistics.median(values) > _MOST_KM:
            units[at], why = "m", "no tanker drives so many km"
        elif name == "minutes" and (by_speed := _unit_by_speed(sheet, replace(layout, units=tuple(units)), at)):
            units[at], why = by_speed, "only that gives speeds that a tanker can drive"
        elif values and low <= min(values) and max(values) <= high and unit:
            units[at], why = unit, "its values fit nothing else"
        elif measure is VOLUME:
            volumes += [(value, at) for value in values]
        elif (
            measure is TIME and name.endswith("_minutes") and values and max(values) < 4 and any(v % 1 for v in values)
        ):
            doubts[at] = f"“{headers[at]}” may be in hours or in minutes. Put the unit in its header."
        if units[at] and units[at] != next(iter(measure.units)):
            notes.append(f"“{headers[at]}” was read as {_spoken(units[at])}, since {why}.")
    if volumes and 0 < max(volumes)[0] <= FEW_LITRES:
        at = volumes[0][1]
        what = "The quantities" if layout.roles[at].startswith(PRODUCT_LITRES) else f"The values of “{headers[at]}”"
        doubts[at] = (
            f"{what} are too small for litres. If they are m³, put that in the header, as “{headers[at]} (m³)”."
        )
    return replace(layout, units=tuple(units), notes=tuple(dict.fromkeys(notes)), doubts=doubts)


def _spoken(unit: str) -> str:
    return {"h": "hours", "s": "seconds", "t": "tonnes", "min": "minutes", "m": "metres"}.get(unit, unit)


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
