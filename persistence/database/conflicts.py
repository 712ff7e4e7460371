"""Finds what another program has changed among the things that we are about to write."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from sqlalchemy import Connection

from domain.lifecycle.date_window import window_around
from domain.model.distances import PAIR, Distances, pair_keys
from domain.model.hours import DateRange
from domain.model.progress import LineId, Progress
from domain.model.tables import Tables
from persistence.database import stored_tables
from persistence.database.stored_progress import differing, load_progress
from persistence.tables.columns import LISTS, SETTINGS
from persistence.tables.table import Table


def clashes(connection: Connection, before: Tables, after: Tables) -> Iterator[str]:
    """A thing clashes if it is stored neither as we found it nor as we want it."""
    if before.settings != after.settings:
        stored = stored_tables.load_settings(connection)
        old, now, new = (vars(_as_stored(SETTINGS, each)) for each in (before.settings, stored, after.settings))
        headers = {column.field: column.header for column in SETTINGS.columns}
        yield from (f"the setting {headers[name]}" for name in _three_ways(old, now, new))
    for table in LISTS:
        old_rows, new_rows = stored_tables.changed_rows(table, before, after)
        if keys := old_rows.keys() | new_rows.keys():
            rows = {table.key_of(row): row for row in stored_tables.load_named(connection, table, keys)}
            for key in sorted(_three_ways(old_rows, rows, new_rows)):
                if rows.get(key) not in (_as_stored(table, old_rows.get(key)), _as_stored(table, new_rows.get(key))):
                    yield f"{table.field.removesuffix('s')} {' '.join(key)}"
    if before.distances is not after.distances:
        distances = stored_tables.load_distances(connection)
        if not (_is_same(before.distances, distances) or _is_same(after.distances, distances)):
            yield "the distances"
    yield from _in_progress(connection, before, after)


def _in_progress(connection: Connection, before: Tables, after: Tables) -> Iterator[str]:
    """All that has become of an order is one thing, or one program could carry on what another releases."""
    old, new = before.progress, after.progress
    days = differing(old.releases, new.releases)
    lines = {*differing(old.outcomes, new.outcomes), *differing(old.carried, new.carried)}
    lines.update(
        line for each in (old, new) for day in days if day in each.releases for line in each.releases[day].litres
    )
    if not (dates := [*days, *(line[2] for line in lines)]):
        return
    reach = window_around((min(dates), max(dates)))
    known = before.span or reach
    span = max(reach[0], known[0]), min(reach[1], known[1])
    now = load_progress(connection, span)
    yield from (f"the release for {day}" for day in sorted(_three_ways(old.releases, now.releases, new.releases)))
    ordered = sorted(line for line in lines if span[0] <= line[2] <= span[1])
    fates = (_fates(each, ordered, span) for each in (old, now, new))
    for (number, product, _), found, stored, wanted in zip(ordered, *fates, strict=True):
        if stored not in (found, wanted):
            yield f"the state of order {number} {product}"


def _fates(progress: Progress, lines: Sequence[LineId], span: DateRange) -> Iterator[object]:
    planned: dict[LineId, dict[dt.date, int]] = defaultdict(dict)
    for day, release in progress.releases.items():
        if span[0] <= day <= span[1]:
            for line, litres in release.litres.items():
                planned[line][day] = litres
    return ((planned.get(line), progress.outcomes.get(line), progress.carried.get(line)) for line in lines)


def _three_ways(old: Mapping[Any, Any], now: Mapping[Any, Any], new: Mapping[Any, Any]) -> list[Any]:
    return [key for key in differing(old, new) if now.get(key) not in (old.get(key), new.get(key))]


def _as_stored(table: Table, row: Any) -> Any:
    return row and table.from_record(table.to_record(row))


def _is_same(one: Distances, other: Distances) -> bool:
    if one.codes != other.codes or len(one) != len(other):
        return not (len(one) or len(other))
    first, second = (each.pairs[np.argsort(pair_keys(each.pairs))] for each in (one, other))
    return all(np.array_equal(first[name], second[name], equal_nan=True) for name in PAIR.names or ())
