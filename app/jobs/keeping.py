"""Changes to the tables by hand."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from domain.problem import Tables
from persistence.faults import Fault, Refusal
from persistence.tables.columns import table_named
from persistence.tables.table import Table

Cells = Mapping[str, Any]


def put_rows(tables: Tables, table: Table, edits: Sequence[tuple[Any, Cells]]) -> tuple[Tables, list[Any]]:
    """Adds rows."""
    rows, faults, made = list(getattr(tables, table.field)), [], []
    for _, cells in edits:
        values = {}
        for column in table.columns:
            cell = cells.get(column.field)
            try:
                if cell is not None:
                    values[column.field] = column.kind.read(cell)
                elif table.is_required(column):
                    faults.append(f"{column.header} is empty. Fill it in.")
            except ValueError as error:
                faults.append(f"{column.header} “{cell}” {error}")
            for other in map(table_named, column.refers_to if column.field in values else ()):
                if (values[column.field],) not in map(other.key_of, getattr(tables, other.field)):
                    faults.append(f"{column.header} “{cell}” is unknown. Pick one from the list.")
        if not faults:
            made.append(table.row_type(**values))
            if table.key_of(made[-1]) in map(table.key_of, rows):
                faults.append(f"{' / '.join(table.key_of(made[-1]))} is already there. Give it another number.")
    if faults:
        raise Refusal(map(Fault, faults))
    return replace(tables, **{table.field: (*rows, *made)}), made  # type: ignore[arg-type]
