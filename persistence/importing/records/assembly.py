"""Puts a row's cells together as the fields of our tables."""

import datetime as dt
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from domain.messages import msg, msg_n, sentences
from domain.model import Opening, OpeningHours, Priority
from domain.model.fleet import MAX_COMPARTMENTS
from domain.model.hours import DAY
from persistence.files import Tick
from persistence.importing.layouts import grid
from persistence.importing.layouts.day_columns import DAY_COLUMNS, week_of
from persistence.importing.layouts.roles import JOINED, PRODUCT_LITRES, match_header, role_named, roles_of
from persistence.importing.records.rows import Reason, SheetRow
from persistence.importing.records.values import EMPTY, FAULTY, CellReader, has_time, is_zero
from persistence.tables.cells import Date
from persistence.tables.columns import DELIVERIES, SETTINGS, table_named
from persistence.tables.name_matching import Finder

_Values = dict[str, list[Any]]  # by role
_MOMENTS = {"Deliveries": [("date", "time")], "Absences": [("first_day", "from_time"), ("last_day", "until_time")]}
_NO_LITRES = Reason(msg("without litres"))
_WRONG_COUNT = msg_n(
    "It has {count} compartment, but the litres of {given}. Give each one's, as 7000+5000+3000.",
    "It has {count} compartments, but the litres of {given}. Give each one's, as 7000+5000+3000.",
)


def read_rows(cells: CellReader, optional: set[str], tick: Tick) -> Iterator[SheetRow]:
    """References are still as the sheet has them. `optional` names required fields that may be left out."""
    reading, layout = cells.reading, cells.reading.layout
    table, fields = table_named(layout.table), reading.fields
    needed = [c for c in table.columns if table.is_required(c) and c.field in fields and c.field not in optional]
    header = SheetRow(reading, layout.header_row, {})
    roles = roles_of(table.name)
    fixed = {name: cells.read(header, roles[name], text, reading.style, None) for name, text in layout.fixed.items()}
    days = {at: cells.read(header, roles["date"], text, reading.style, at) for at, text in cells.column_days.items()}
    merged = reading.sheet.merged
    shared = {n for m in merged if m.left in cells.amounts for n in range(m.top + 1, min(m.bottom, m.top + 999) + 1)}
    if cells.amounts and cells.lines and all(line[at] is None for _, line in cells.lines for at in cells.amounts):
        text = msg("No row has a quantity. Fill them in, or check which column holds them.")
        if table is DELIVERIES:
            text = msg("No row has delivered litres, so there is nothing to record. Fill in what each station took.")
        reading.fault(text, layout.header_row, cells.amounts[0])
    # A list of planned stops has rows that nobody has filled in yet. Any other list of deliveries has lost a figure.
    may_lack_litres = bool(cells.amounts) and (
        table is not DELIVERIES or bool({"ordered", "planned"} & {*layout.roles})
    )
    for row, by_column, line in cells.each(tick):
        values: _Values = {}
        for at, value in by_column.items():
            values.setdefault(layout.roles[at], []).append(value)
        unread = {f for name, found in values.items() if FAULTY in found for f in role_named(table.name, name).fields}
        values = {name: found for name, found in values.items() if FAULTY not in found}
        row.values = fixed | {name: found[0] for name, found in values.items() if name in table.fields}
        if row.number in cells.days:
            row.values["date"] = cells.read(row, roles["date"], cells.days[row.number], reading.style, None)
        _join(row, values, cells, line)
        lines = _per_product(row, values) if "product" not in layout.roles and "product" not in fixed else [row]
        if days:
            amounts = ((day, by_column[at]) for at, day in days.items() if at in by_column)
            lines = [replace(row, values=row.values | {"date": day, "litres": litres}) for day, litres in amounts]
        # Litres merged over several rows are not blank, and are asked about.
        if may_lack_litres and by_column.keys().isdisjoint(cells.amounts) and row.number not in shared:
            is_cancelled = "product" in row.values and all(is_zero(grid.value_of(line[at])) for at in cells.amounts)
            row.reason = row.reason or replace(_NO_LITRES, cancels=is_cancelled)
            lines = [row]
        for each in lines or [row]:
            for column in needed:
                if each.values.get(column.field) is None and column.field not in unread:
                    each.fault(EMPTY.format(column=column.title), column.field)
            each.is_faulty |= FAULTY in each.values.values()
            each.values = {name: v for name, v in each.values.items() if v is not None and v is not FAULTY}
            yield each


def _per_product(row: SheetRow, values: _Values) -> list[SheetRow]:
    if not any(role.startswith(PRODUCT_LITRES) for role in row.reading.layout.roles):
        return [row]
    return [
        replace(row, values=row.values | {"product": name.removeprefix(PRODUCT_LITRES), "litres": found[0]})
        for name, found in values.items()
        if name.startswith(PRODUCT_LITRES)
    ]


def _join(row: SheetRow, values: _Values, cells: CellReader, line: list[Any]) -> None:
    own, roles = row.values, row.reading.layout.roles
    for name in "position", "shift", "window":
        if name in values:
            role = role_named(row.reading.layout.table, name)
            for field, value in zip(role.fields, values[name][0], strict=True):
                if value is not None and own.setdefault(field, value) != value:
                    text = msg("{column} disagrees with another column of this row. Correct one of them.")
                    row.fault(text.format(column=role.title), field)
    own |= {name: gap.join(values[name]) for name, gap in JOINED.items() if name in values}
    if "compartment_size" in values:
        own["compartments"] = tuple(size for sizes in values["compartment_size"] for size in sizes)
        if len(own["compartments"]) > MAX_COMPARTMENTS:
            text = msg("A tanker may have up to {most} compartments. Join the smallest.", most=MAX_COMPARTMENTS)
            row.fault(text, "compartments")
    count, sizes = values.get("count", [0])[0], own.get("compartments", ())
    if count and sizes and count != len(sizes) and "compartment" not in roles:
        row.fault(_WRONG_COUNT.format(count=count, given=len(sizes)), "compartments")
    if "opens" in values or "closes" in values:
        opens, closes = values.get("opens", [0.0])[0], values.get("closes", [DAY])[0]
        own["hours"] = OpeningHours(() if (closes - opens) % DAY == 0 else (Opening(opens, closes),))
    # A day's blank beside the usual hours says nothing, while "closed" does.
    if days := [day for at, day in enumerate(roles) if day in DAY_COLUMNS and line[at] is not None]:
        filled = {day: values[day][0] for day in days if day in values}
        own["hours"] = week_of(filled, days, own.get("hours"))
    if "baffled" in values:
        own.setdefault("unbaffled", not values["baffled"][0])
    if values.get("urgent") == [True]:
        own["priority"] = Priority.URGENT
    if "station_name" in values:
        own["station_name" if "station" in own else "station"] = values["station_name"][0]
    if "window_from" in roles or "window_to" in roles:
        _check_window_days(row, line)
        if own.get("window_from") == own.get("window_to") == 0 and not row.reading.layout.is_clean:
            del own["window_from"], own["window_to"]  # business systems write a blank so
    if "setting" in roles:
        _read_setting(row, values, cells)
    if "day" in values:
        own["first_day"] = own["last_day"] = values["day"][0]
    for day, time in _MOMENTS.get(row.reading.layout.table, ()):
        _read_moment(row, cells, line, day, time)


def _read_moment(row: SheetRow, cells: CellReader, line: list[Any], day: str, time: str) -> None:
    """Either column may hold both the day and the time."""
    reading, own = row.reading, row.values
    for field in (field for field in (day, time) if field in own):
        at = reading.column_for(field)
        cell = None if at is None else grid.value_of(line[at])
        if field == time and (isinstance(cell, dt.datetime) or (isinstance(cell, str) and len(cell) > 11)):
            with suppress(ValueError):
                own[day] = Date().read(cell, reading.style)
        elif field == day and time not in own and (has_time(cell) or (isinstance(cell, float) and cell % 1)):
            clock = cell % 1 if isinstance(cell, float) else cell
            own[time] = cells.read(row, roles_of(reading.layout.table)[time], clock, reading.style, at)
        if isinstance(cell, str) and cell.upper().endswith(("Z", "UTC", "GMT")) and time in own:
            reading.warn(msg("Its times are in UTC, and were taken as they stand. Convert them to local time."))


def _check_window_days(row: SheetRow, line: list[Any]) -> None:
    """From and To may hold dates too, and those must be the order's."""
    own = row.values
    for field in "window_from", "window_to":
        at = row.reading.layout.column_of(field)
        cell = None if at is None else grid.value_of(line[at])
        if field in own and (isinstance(cell, dt.datetime) or (isinstance(cell, str) and len(cell) > 11)):
            day = None
            with suppress(ValueError):
                day = Date().read(cell, row.reading.style)
            is_overnight = field == "window_to" and own[field] <= own.get("window_from", 0)
            date = own.setdefault("date", day) if "date" not in row.reading.fields else own.get("date")
            if isinstance(date, dt.date) and day and day != date + dt.timedelta(days=is_overnight):
                text = msg("The window is on {day}, but the order is for {date}. Correct one of them.")
                row.fault(text.format(day=day, date=date), field)
            elif day and is_overnight and own[field] == own.get("window_from", 0):
                own[field] = DAY if own[field] == 0 else own[field] - 1


def _read_setting(row: SheetRow, values: _Values, cells: CellReader) -> None:
    name = values.get("setting", [""])[0]
    match, at = match_header(SETTINGS.name, name), row.reading.layout.column_of("value")
    if "value" not in values:
        return
    if match is None or match.role not in SETTINGS.fields:
        hint = Finder({column.header: "" for column in SETTINGS.columns}).hint(name)
        row.warn(sentences(msg("The setting “{name}” is not known, and was not read.", name=name), hint))
        return
    role = roles_of(SETTINGS.name)[match.role]
    stated = values.get("value_unit", [match.unit])[0]
    style = replace(row.reading.style, unit=(role.measure and role.measure.unit_named(stated)) or "")
    row.values[match.role] = cells.read(row, role, values["value"][0], style, at)
