"""Makes one record of several rows: an order line, or a tanker, that has a row for each compartment."""

import re
from collections import defaultdict
from collections.abc import Sequence

from domain.messages import msg
from domain.model.fleet import MAX_COMPARTMENTS
from domain.model.hours import DAY
from persistence.importing.layouts import grid
from persistence.importing.records.rows import Reason, SheetReading, SheetRow, rows_named
from persistence.tables.columns import TANKERS

STOP_MINUTES = 30  # between two rows of one stop, at most
_REPEATED = Reason(msg("a repeat of an earlier ticket"))
_ADDED = "litres", "min_litres", "max_litres"


def combine_order_lines(reading: SheetReading) -> None:
    """Only a compartment's, a tank's or an item's number tells a second part from a row that was entered twice."""
    columns = [at for at, role in enumerate(reading.layout.roles) if role in ("compartment", "line", "tank")]
    firsts: dict[object, tuple[SheetRow, set[object]]] = {}
    joined = []
    for row in (row for row in reading.rows if columns and not row.is_faulty):
        part = tuple(grid.shown(row.cells[at]) for at in columns)
        line = frozenset((name, value) for name, value in row.values.items() if name not in (*_ADDED, "notes", "tank"))
        first, parts = firsts.setdefault(line, (row, set()))
        if first is not row and any(part) and part not in parts:
            _add(first.values, row.values)
            if first.values.get("tank") != row.values.get("tank"):
                first.values.pop("tank", None)
            joined.append(row)
        parts.add(part)
    if joined:
        text = msg("{rows}: added to an earlier row for the same order and product.")
        reading.warn(text.format(rows=rows_named([row.number for row in joined])))
        _drop(reading, joined)


def _add(first: dict[str, int | str], other: dict[str, int | str]) -> None:
    for limit in (limit for limit in ("min_litres", "max_litres") if limit in first or limit in other):
        first[limit] = sum(int(each.get(limit, each["litres"])) for each in (first, other))
    first["litres"] = int(first["litres"]) + int(other["litres"])
    if (notes := str(other.get("notes", ""))) not in str(first.get("notes", "")):
        first["notes"] = f"{first['notes']}; {notes}" if "notes" in first else notes


def combine_stops(reading: SheetReading) -> None:
    """A tanker's computer gives a row for each compartment or meter ticket, minutes apart."""
    if reading.layout.is_clean or (reading.layout.is_printed_list and "ticket" not in reading.layout.roles):
        return
    stops: dict[object, tuple[SheetRow, float | None, set[str]]] = {}  # with its last time, and its compartments
    seen, repeats, joined = set(), set(), []
    for row in (row for row in reading.sound_rows() if row.text_of("ticket")):
        if (whole := tuple(map(grid.shown, row.cells))) in seen:
            repeats.add(row.number)
        seen.add(whole)
    reading.leave_out(lambda row: _REPEATED if row.number in repeats else None)
    for row in sorted(reading.sound_rows(), key=lambda row: _moment(row) or 0):
        own, now, part = row.values, _moment(row), row.text_of("compartment")
        key = *map(own.get, ("number", "product", "order_date", "tanker", "trip")), now is None and own.get("date")
        first, last, parts = stops.get(key, (row, now, set()))
        is_near = bool(part) if now is None or last is None else now - last <= STOP_MINUTES
        if first is not row and is_near and part not in parts - {""}:
            _add(first.values, own)
            joined.append(row)
        else:
            first, parts = row, set()
        stops[key] = first, now, parts | {part}
    if joined:
        text = msg("{rows}: added to an earlier row for the same order, product and stop.")
        reading.warn(text.format(rows=rows_named(sorted(row.number for row in joined))))
        _drop(reading, joined)


def _moment(row: SheetRow) -> float | None:
    day = row.values["date"].toordinal() if "date" in row.values else 0
    return day * DAY + row.values["time"] if "time" in row.values else None


def combine_tankers(reading: SheetReading) -> None:
    if (at := reading.layout.column_of("compartment")) is None:
        return
    tankers: dict[str, list[SheetRow]] = defaultdict(list)
    for row in (row for row in reading.rows if "code" in row.values):
        tankers[row.values["code"]].append(row)
    for first, *others in tankers.values():
        if any(row.is_faulty for row in (first, *others)):
            first.is_faulty = True
        else:
            _join_compartments([first, *others], at)
    _drop(reading, [row for rows in tankers.values() for row in rows[1:]])


def _join_compartments(rows: Sequence[SheetRow], at: int) -> None:
    first, labels = rows[0], [grid.shown(row.cells[at]) for row in rows]
    figures = [re.search(r"\d{1,9}", label) for label in labels]
    numbers = [
        int(found[0]) if found else labels.index(label) + 1 for found, label in zip(figures, labels, strict=True)
    ]
    in_order = sorted(zip(numbers, rows, strict=True), key=lambda each: each[0])
    sizes = tuple(size for _, row in in_order for size in row.values.get("compartments", ()))
    if len(sizes) > MAX_COMPARTMENTS:
        text = msg("A tanker may have up to {most} compartments. Join the smallest.", most=MAX_COMPARTMENTS)
        first.fault(text, "compartments")
    elif sorted(numbers) != list(range(1, len(rows) + 1)) and numbers != [len(sizes)]:
        text = msg("The compartments of {code} are numbered {numbers}. Give each one row, numbered from 1.")
        first.fault(text.format(code=first.values["code"], numbers=labels), "compartments")
    for row in rows[1:]:
        for column in (c for c in TANKERS.columns if c.field in row.values and c.field != "compartments"):
            if first.values.setdefault(column.field, row.values[column.field]) != row.values[column.field]:
                text = msg("{column} differs from an earlier row for the same tanker. Correct one of them.")
                row.fault(text.format(column=column.title), column.field)
    if sizes:
        first.values["compartments"] = sizes


def _drop(reading: SheetReading, rows: Sequence[SheetRow]) -> None:
    gone = set(map(id, rows))
    reading.rows = [row for row in reading.rows if id(row) not in gone]
