"""Releases, and what became of the orders, in and out of the database."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from sqlalchemy import Connection, Table, and_, bindparam, delete, insert, select

from domain.model.hours import DateRange
from domain.model.progress import Carried, LineId, Progress, Release, State
from persistence.database import schema

_LINE = "number", "product", "date"


def load_progress(connection: Connection, span: DateRange | None) -> Progress:
    """Outside the span, releases have no litres and orders no states."""

    def rows(table: Table, *names: str) -> Iterator[tuple[LineId, Sequence[Any]]]:
        day = table.c.day if table is schema.released_orders else table.c.date
        query = select(*(table.c[name] for name in (*_LINE, *names)))
        return (
            (row[:3], row[3:]) for row in connection.execute(query.where(day.between(*span)) if span else query).all()
        )

    litres: dict[dt.date, dict[LineId, int]] = defaultdict(dict)
    for line, (day, amount) in rows(schema.released_orders, "day", "litres"):
        litres[day][line] = amount
    return Progress(
        {row.day: Release(row.plan, litres[row.day]) for row in connection.execute(select(schema.releases))},
        {line: State(*state) for line, state in rows(schema.outcomes, "state")},
        {line: Carried(*to) for line, to in rows(schema.carried_orders, "new_number", "new_date", "litres")},
    )


def change_progress(connection: Connection, before: Progress, after: Progress) -> None:
    if before is after:
        return
    for day in differing(before.releases, after.releases):
        connection.execute(delete(schema.releases).where(schema.releases.c.day == day))
        if release := after.releases.get(day):
            connection.execute(insert(schema.releases), {"day": day, "plan": release.plan})
            if lines := [_record(line, day=day, litres=litres) for line, litres in release.litres.items()]:
                connection.execute(insert(schema.released_orders), lines)
    _change_lines(connection, schema.outcomes, before.outcomes, after.outcomes, lambda state: {"state": state.value})
    _change_lines(
        connection,
        schema.carried_orders,
        before.carried,
        after.carried,
        lambda to: {"new_number": to.number, "new_date": to.date, "litres": to.litres},
    )


def _change_lines(
    connection: Connection,
    table: Table,
    before: Mapping[LineId, Any],
    after: Mapping[LineId, Any],
    values: Callable[[Any], dict[str, Any]],
) -> None:
    if lines := differing(before, after):
        matches = and_(*(table.c[name] == bindparam(name) for name in _LINE))
        connection.execute(delete(table).where(matches), list(map(_record, lines)))
    if new := [_record(line, **values(after[line])) for line in lines if line in after]:
        connection.execute(insert(table), new)


def differing(before: Mapping[Any, Any], after: Mapping[Any, Any]) -> list[Any]:
    keys = () if before is after else before.keys() | after.keys()
    return [key for key in keys if before.get(key) is not after.get(key) and before.get(key) != after.get(key)]


def _record(line: LineId, **values: object) -> dict[str, object]:
    return dict(zip(_LINE, line, strict=True)) | values
