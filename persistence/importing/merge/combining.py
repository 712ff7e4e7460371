"""Makes one record of several rows: an order line, or a tanker, that has a row for each compartment."""

import re
from collections import defaultdict
from collections.abc import Sequence

from domain.messages import msg
from domain.model.fleet import MAX_COMPARTMENTS
from persistence.importing.layouts import grid
from persistence.importing.records.rows import Reading, SheetRow, rows_named
from persistence.tables.columns import TANKERS

_ADDED = "litres", "min_litres", "max_litres"


def combine_order_lines(reading: Reading) -> None:
    """Only a compartment's or an item's number tells a second part from a row that was entered twice."""
    columns = [at for at, role in enumerate(reading.layout.roles) if role in ("compartment", "line")]
    firsts: dict[object, tuple[SheetRow, set[object]]] = {}
    joined = []
    for row in (row for row in reading.rows if columns and not row.is_faulty):
        part = tuple(grid.shown(row.cells[at]) for at in columns)
        line = frozenset((name, value) for name, value in row.values.items() if name not in (*_ADDED, "notes"))
        first, parts = firsts.setdefault(line, (row, set()))
        if first is not row and any(part) and part not in parts:
            _add(first.values, row.values)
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


def combine_tankers(reading: Reading) -> None:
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


def _drop(reading: Reading, rows: Sequence[SheetRow]) -> None:
    gone = set(map(id, rows))
    reading.rows = [row for row in reading.rows if id(row) not in gone]
