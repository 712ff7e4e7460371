"""What became of an order follows it when it is renumbered, moved or removed."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from domain.model import Carried, LineId, Order, Progress, Release, Tables
from domain.model.progress import line_of


def without_deliveries(tables: Tables, orders: Collection[Order]) -> Tables:
    """And without what was dropped of them, which an order with the same number would inherit."""
    lines, progress = set(map(line_of, orders)), tables.progress
    if lines.isdisjoint(progress.recorded) and lines.isdisjoint(progress.dropped):
        return tables
    dropped = {line: litres for line, litres in progress.dropped.items() if line not in lines}
    rows = tuple(row for row in tables.deliveries if row.line not in lines)
    return replace(tables, deliveries=rows, progress=replace(progress, dropped=dropped))


def following_orders(tables: Tables, changes: Sequence[tuple[Order, Order]]) -> Tables:
    """An order moved to another day leaves its plan behind; what was delivered, carried or dropped of it stays so."""
    lines = {line_of(old): line_of(new) for old, new in changes if line_of(old) != line_of(new)}
    if not lines:
        return tables
    carried, rows = {}, tables.deliveries
    for line, to in tables.progress.carried.items():
        number, _, date = lines.get(target := (to.number, line[1], to.date), target)
        carried[lines.get(line, line)] = replace(to, number=number, date=date)
    if not lines.keys().isdisjoint(tables.progress.recorded):
        rows = tuple(
            replace(row, number=at[0], product=at[1], order_date=at[2]) if (at := lines.get(row.line)) else row
            for row in rows
        )
    return replace(tables, deliveries=rows, progress=with_lines_moved(tables.progress, lines, carried))


def with_lines_moved(progress: Progress, lines: Mapping[LineId, LineId], carried: Mapping[LineId, Carried]) -> Progress:
    same_day = {old: new for old, new in lines.items() if old[2] == new[2]}
    releases = {
        day: release
        if same_day.keys().isdisjoint(release.litres)
        else Release(release.plan, _rekeyed(release.litres, same_day), _rekeyed(release.stops, same_day))
        for day, release in progress.releases.items()
    }
    return replace(progress, releases=releases, carried=carried, dropped=_rekeyed(progress.dropped, lines))


def _rekeyed(values: Mapping[LineId, Any], lines: Mapping[LineId, LineId]) -> dict[LineId, Any]:
    return {lines.get(line, line): value for line, value in values.items()}
