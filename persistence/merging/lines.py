"""All that has become of an order line is one thing, or one person could carry on what another releases."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from domain.messages import Message, msg, tr
from domain.model import Carried, Delivered, LineId, Tables
from domain.model.accounts import line_of
from persistence.merging.clash import Clash
from persistence.merging.parts import OF_LINES, ORDER_ROWS, RELEASES, PartChanges, compared
from persistence.tables.deliveries import dated_number

LINES = "lines"
_MOVED = msg("An order cannot be released or carried by one person, and moved or deleted by another.")


class LineState(NamedTuple):
    is_ordered: bool
    planned: dict[dt.date, int]
    rows: Counter[Delivered]
    carried: Carried | None
    dropped: int | None


def changed_lines(changes: PartChanges) -> set[LineId]:
    """With those whose order is deleted, or moved to another day, where it is a new line."""
    lines, orders = {line for part in OF_LINES for line in changes[part]}, changes[ORDER_ROWS]
    releases = *changes[RELEASES].values(), *changes[RELEASES].old.values()
    lines.update(line for release in releases if release for line in release.litres)
    was, now = ({line_of(rows[0]) for rows in each.values() if rows} for each in (orders.old, orders))
    return lines | (was - now)


def clashes(base: Tables, ours: Tables, theirs: Tables, changes: PartChanges) -> Iterator[Clash]:
    lines = changed_lines(changes)
    states = [_states(each, lines) for each in (base, ours, theirs)]
    for line in sorted(lines):
        old, new, now = (each[line] for each in states)
        is_unread = base.span and not (old.is_ordered or base.span[0] <= line[2] <= base.span[1])
        if now not in (old, new) and not is_unread:
            what = msg("the state of order {number} {product}", number=line[0], product=line[1])
            places = (*OF_LINES, ORDER_ROWS, RELEASES)
            keys = *([line] * len(OF_LINES)), line[:2], next(iter(now.planned or old.planned), None)
            differs = (a != b for a, b in zip((*old[2:], *old[:2]), (*now[2:], *now[:2]), strict=True))
            causes = tuple((part.name, key) for part, key, is_so in zip(places, keys, differs, strict=True) if is_so)
            is_split = any(_is_decided(old, one) and not other.is_ordered for one, other in ((new, now), (now, new)))
            reason = _MOVED if is_split and old.is_ordered else None
            yield Clash(what, compared(_cells(new), _cells(now)), reason=reason, part=LINES, key=line, causes=causes)


def _is_decided(old: LineState, new: LineState) -> bool:
    return bool(new.planned.items() - old.planned.items() or new.carried not in (None, old.carried))


def _states(tables: Tables, lines: Collection[LineId]) -> dict[LineId, LineState]:
    planned: dict[LineId, dict[dt.date, int]] = defaultdict(dict)
    for day, release in tables.progress.releases.items() if lines else ():
        for line in release.litres.keys() & lines:
            planned[line][day] = release.litres[line]
    ordered = set(map(line_of, ORDER_ROWS.rows(tables, {line[:2] for line in lines})))
    rows, carried, dropped = (part.things(tables, lines) for part in OF_LINES)
    return {n: LineState(n in ordered, planned[n], Counter(rows[n] or ()), carried[n], dropped[n]) for n in lines}


def _cells(state: LineState) -> dict[Message, str]:
    def on_days(litres: Collection[tuple[dt.date, int]]) -> str:
        return "; ".join(tr("{litres:,} l on {day:day}", litres=amount, day=day) for day, amount in sorted(litres))

    rows = list(state.rows.elements())
    return {
        msg("Order"): "" if state.is_ordered else tr("deleted or moved"),
        msg("Released"): on_days(state.planned.items()),
        msg("Delivered"): on_days([(row.date, row.litres) for row in rows]),
        msg("Time"): "; ".join(tr("{time:clock}", time=row.time) for row in rows if row.time is not None),
        msg("Tanker"): "; ".join(row.tanker for row in rows if row.tanker),
        msg("Notes"): "; ".join(row.notes for row in rows if row.notes),
        msg("Carried"): on_days([(state.carried.date, state.carried.litres)] if state.carried else []),
        msg("Dropped"): tr("{litres:,} l", litres=state.dropped) if state.dropped else "",
    }


def numbered_apart(ours: Tables, theirs: Tables, changes: PartChanges) -> Tables:
    """Where both have added a number, for another day and station, ours gets its date added, as in a later import."""
    added = {key for key, rows in changes[ORDER_ROWS].old.items() if not rows}
    own = {order.key: order for order in ORDER_ROWS.rows(ours, added)}
    pairs = ((own[other.key], other) for other in ORDER_ROWS.rows(theirs, added))
    apart = {(a.number, a.date) for a, b in pairs if a.date != b.date and a.station != b.station}
    if apart:  # but for those that our other changes name
        apart -= {(line[0], line[2]) for line in changed_lines(changes)}
        apart -= {(to.number, to.date) for to in ours.progress.carried.values()}
    new = {
        key: replace(order, number=dated_number(order.number, order.date))
        for key, order in own.items()
        if (order.number, order.date) in apart
    }
    if not new or ORDER_ROWS.rows(ours, {order.key for order in new.values()}):
        return ours
    return replace(ours, orders=tuple(new.get(order.key, order) for order in ours.orders))
