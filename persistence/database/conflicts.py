"""Finds what another program has changed among the things that we are about to write.

Rows are compared by value and not by a version counter, since the same change made twice is no conflict.
"""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from sqlalchemy.orm import Session

from domain.lifecycle.date_window import window_around
from domain.messages import Message, msg
from domain.model import Crew, Distances, LineId, Progress, Tables
from domain.model.distances import PAIR, pair_keys
from domain.model.progress import line_of
from persistence.database import reading
from persistence.database.models import OrderRow, model_of
from persistence.database.writing import changed_groups, changed_rows, differing
from persistence.tables.cells import CodeList
from persistence.tables.columns import (
    ABSENCES,
    CREWS,
    DELIVERIES,
    KEYED,
    ORDERS,
    SALES_CHANGES,
    SETTINGS,
    TANKERS,
    table_named,
)
from persistence.tables.contradictions import contradictions
from persistence.tables.table import Table


def conflicts(session: Session, before: Tables, after: Tables) -> Iterator[Message]:
    """A thing is in conflict if it is stored neither as we read it nor as we want it."""
    if before.settings != after.settings:
        stored = reading.load_settings(session)
        old, now, new = (vars(_as_stored(SETTINGS, each)) for each in (before.settings, stored, after.settings))
        titles = {column.field: column.title for column in SETTINGS.columns}
        yield from (msg("the setting {name}", name=titles[name]) for name in _conflicting(old, now, new))
    yield from _crew_conflicts(session, before, after)
    for table in ABSENCES, SALES_CHANGES:
        yield from _period_conflicts(session, table, before, after)
    for table in (table for table in KEYED if table is not CREWS):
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


def broken_together(session: Session, before: Tables, after: Tables) -> Iterator[Message]:
    """Once our changes are written: the lines that go Together with one that another program has changed."""
    ours = {key: order for key, order in changed_rows(ORDERS, before, after)[1].items() if order.together}
    conditions = reading.key_conditions(OrderRow, ["number"], {key[:1] for key in ours})
    lines = tuple(order for each in conditions for order in reading.load_rows(session, ORDERS, each))
    read = set(after.orders) if lines else set()
    numbers = {order.number for order in lines if order not in read}
    for found in contradictions(Tables(orders=lines), ORDERS, [o for o in lines if o.key in ours]):
        if found.row.number in numbers:
            yield OrderRow.label.format(key=found.row.key[:1])


def has_broken_lists(session: Session, before: Tables, after: Tables) -> bool:
    """Once our changes are written: whether a tanker lists a depot or product that has gone. No foreign key tells."""
    lists = [(c, table_named(c.refers_to[0])) for c in TANKERS.columns if isinstance(c.kind, CodeList)]
    if all(getattr(before, t.field) is getattr(after, t.field) for t in (TANKERS, *(table for _, table in lists))):
        return False
    tankers = reading.load_rows(session, TANKERS)
    for column, table in lists:
        listed = {(code,) for tanker in tankers for code in column.codes_in(tanker)}
        known = {table.key_of(row) for each in (before, after) for row in getattr(each, table.field)}
        if (listed & known) - set(map(table.key_of, reading.load_rows(session, table))):
            return True
    return False


def _crew_conflicts(session: Session, before: Tables, after: Tables) -> Iterator[Message]:
    """A driver's rows on a tanker are one thing, or two programs could each add one for the same day."""

    def by_driver(crews: Iterable[Crew]) -> dict[tuple[str, str], set[Crew]]:
        groups = defaultdict(set)
        for crew in crews:
            groups[crew.tanker, crew.driver].add(_as_stored(CREWS, crew))
        return groups

    if before.crews != after.crews:
        old, now, new = map(by_driver, (before.crews, reading.load_rows(session, CREWS), after.crews))
        yield from (model_of(CREWS).label.format(key=key) for key in _conflicting(old, now, new))


def _period_conflicts(session: Session, table: Table, before: Tables, after: Tables) -> Iterator[Message]:
    old, new = changed_groups(table, before, after)
    now = table.grouped(reading.load_rows(session, table) if new else ())
    for key in (key for key in new if Counter(now[key]) not in (Counter(old[key]), Counter(new[key]))):
        yield model_of(table).label.format(key=tuple(filter(None, key[:-1])))


def _progress_conflicts(session: Session, before: Tables, after: Tables) -> Iterator[Message]:
    """All that has become of an order is one thing, or one program could carry on what another releases."""
    old, new = before.progress, after.progress
    days = differing(old.releases, new.releases)
    lines = {*differing(old.dropped, new.dropped), *differing(old.carried, new.carried)}
    lines.update(changed_groups(DELIVERIES, before, after)[1])
    shifts = differing(old.odometers, new.odometers)
    lines.update(
        line for each in (old, new) for day in days if day in each.releases for line in each.releases[day].litres
    )
    if not (dates := [*days, *(line[2] for line in lines), *(shift.date for shift in shifts)]):
        return
    reach = window_around((min(dates), max(dates)))
    known = before.span or reach
    span = max(reach[0], known[0]), min(reach[1], known[1])
    now = reading.load_progress(session, span)
    yield from (msg("the release for {day}", day=day) for day in _conflicting(old.releases, now.releases, new.releases))
    for shift in _conflicting(old.odometers, now.odometers, new.odometers):
        yield msg("the km of {tanker} on {day}", tanker=shift.label, day=shift.date)
    reaching = {line_of(order) for order in before.orders if order.last_date and order.is_within(span)}
    ordered = sorted(line for line in lines if span[0] <= line[2] <= span[1] or line in reaching)
    states = (_states(each, ordered) for each in (old, now, new))
    for (number, product, _), found, stored, wanted in zip(ordered, *states, strict=True):
        if stored not in (found, wanted):
            yield msg("the state of order {number} {product}", number=number, product=product)


def _states(progress: Progress, lines: Sequence[LineId]) -> Iterator[object]:
    planned: dict[LineId, dict[dt.date, int]] = defaultdict(dict)
    for day, release in progress.releases.items():
        for line, litres in release.litres.items():
            planned[line][day] = litres
    for line in lines:
        rows = Counter(progress.recorded.get(line, ()))
        yield planned.get(line), rows, progress.carried.get(line), progress.dropped.get(line)


def _conflicting(old: Mapping[Any, Any], now: Mapping[Any, Any], new: Mapping[Any, Any]) -> list[Any]:
    return sorted(key for key in differing(old, new) if now.get(key) not in (old.get(key), new.get(key)))


def _as_stored(table: Table, row: Any) -> Any:
    return row and reading.from_records(table, [table.to_record(row)])[0]


def _is_same(one: Distances, other: Distances) -> bool:
    if one.codes != other.codes or len(one) != len(other):
        return not (len(one) or len(other))
    first, second = (each.pairs[np.argsort(pair_keys(each.pairs))] for each in (one, other))
    return all(np.array_equal(first[name], second[name], equal_nan=True) for name in PAIR.names or ())
