"""Finds what another program has changed among the things that we are about to write.

Rows are compared by value and not by a version counter, since the same change made twice is no conflict.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from sqlalchemy.orm import Session

from domain.lifecycle.date_window import window_around
from domain.messages import Message, msg
from domain.model import DateRange, Distances, LineId, Progress, Tables
from domain.model.distances import PAIR, pair_keys
from persistence.database import reading
from persistence.database.models import model_of
from persistence.database.writing import changed_rows, differing
from persistence.tables.columns import LISTS, SETTINGS
from persistence.tables.table import Table


def conflicts(session: Session, before: Tables, after: Tables) -> Iterator[Message]:
    """A thing is in conflict if it is stored neither as we read it nor as we want it."""
    if before.settings != after.settings:
        stored = reading.load_settings(session)
        old, now, new = (vars(_as_stored(SETTINGS, each)) for each in (before.settings, stored, after.settings))
        titles = {column.field: column.title for column in SETTINGS.columns}
        yield from (msg("the setting {name}", name=titles[name]) for name in _conflicting(old, now, new))
    for table in LISTS:
        model, (old, new) = model_of(table), changed_rows(table, before, after)
        conditions = reading.key_conditions(model, table.key, old | new)
        now = {table.key_of(row): row for each in conditions for row in reading.load_rows(session, table, each)}
        for key in _conflicting(old, now, new):
            if now.get(key) not in (_as_stored(table, old.get(key)), _as_stored(table, new.get(key))):
                yield model.label.format(key=key)
    if before.distances is not after.distances:
        distances = reading.load_distances(session)
        if not (_is_same(before.distances, distances) or _is_same(after.distances, distances)):
            yield msg("the distances")
    yield from _progress_conflicts(session, before, after)


def _progress_conflicts(session: Session, before: Tables, after: Tables) -> Iterator[Message]:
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
    now = reading.load_progress(session, span)
    yield from (msg("the release for {day}", day=day) for day in _conflicting(old.releases, now.releases, new.releases))
    ordered = sorted(line for line in lines if span[0] <= line[2] <= span[1])
    states = (_states(each, ordered, span) for each in (old, now, new))
    for (number, product, _), found, stored, wanted in zip(ordered, *states, strict=True):
        if stored not in (found, wanted):
            yield msg("the state of order {number} {product}", number=number, product=product)


def _states(progress: Progress, lines: Sequence[LineId], span: DateRange) -> Iterator[object]:
    planned: dict[LineId, dict[dt.date, int]] = defaultdict(dict)
    for day, release in progress.releases.items():
        if span[0] <= day <= span[1]:
            for line, litres in release.litres.items():
                planned[line][day] = litres
    return ((planned.get(line), progress.outcomes.get(line), progress.carried.get(line)) for line in lines)


def _conflicting(old: Mapping[Any, Any], now: Mapping[Any, Any], new: Mapping[Any, Any]) -> list[Any]:
    return sorted(key for key in differing(old, new) if now.get(key) not in (old.get(key), new.get(key)))


def _as_stored(table: Table, row: Any) -> Any:
    return row and reading.from_records(table, [table.to_record(row)])[0]


def _is_same(one: Distances, other: Distances) -> bool:
    if one.codes != other.codes or len(one) != len(other):
        return not (len(one) or len(other))
    first, second = (each.pairs[np.argsort(pair_keys(each.pairs))] for each in (one, other))
    return all(np.array_equal(first[name], second[name], equal_nan=True) for name in PAIR.names or ())
