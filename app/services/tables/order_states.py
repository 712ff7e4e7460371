"""What has become of each order, for a table of them. A year has 50,000, so each is worked out once, on demand."""

import datetime as dt
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple

from domain.messages import tr
from domain.model import LineId, Order, Progress, Tables
from domain.model.accounts import line_of
from domain.model.hours import DAY, moment
from persistence.tables.order_facts import delivered_litres


class LitreTotals(NamedTuple):
    """Litres that were carried to another order count once in each."""

    ordered: int
    carried_in: int  # of the orders that were made by carrying
    planned: int
    delivered: int


class OrderFacts:
    def __init__(self, progress: Progress) -> None:
        self.progress, self.state, self._visits = progress, cache(progress.state), cache(progress.visits)

    def tankers(self, order: Order) -> tuple[str, ...]:
        codes = []
        for visit in self._visits(line_of(order)):
            real = [row.tanker for row in visit.rows if row.tanker]
            codes += real or ([visit.planned.shift_id.tanker] if visit.planned else [])
        return tuple(dict.fromkeys(filter(None, codes)))

    def arrivals(self, order: Order) -> tuple[tuple[dt.datetime, str], ...]:
        """Each with its text, which names the day unless that is the order's."""
        found = []
        for visit in self._visits(line_of(order)):
            minutes = visit.planned.start if visit.time is None and visit.planned else visit.time
            if minutes is not None:
                when = moment(visit.day, round(minutes))
                clock = tr("{time:clock}", time=round(minutes) % DAY)
                is_on_its_day = when.date() == order.date
                found.append((when, clock if is_on_its_day else tr("{day:day} {time}", day=when.date(), time=clock)))
        return tuple(sorted(found))

    def delivered(self, order: Order) -> int | None:
        return delivered_litres(self.progress, order)

    def totals(self, orders: Collection[Order]) -> LitreTotals:
        lines, recorded = list(map(line_of, orders)), self.progress.recorded
        carried_in = sum(o.litres for o, line in zip(orders, lines, strict=True) if line in self.progress.replacements)
        planned = sum(self._planned.get(line, 0) for line in lines)
        delivered = sum(row.litres for line in lines for row in recorded.get(line, ()))
        return LitreTotals(sum(order.litres for order in orders) - carried_in, carried_in, planned, delivered)

    @cached_property
    def _planned(self) -> dict[LineId, int]:
        """Without what fell short and was carried on, which is planned with its new order."""
        litres: Counter[LineId] = Counter()
        for release in self.progress.releases.values():
            for line, amount in release.litres.items():
                litres[line] += sum(stop.litres for stop in release.stops.get(line, ())) or amount
        for line, to in self.progress.carried.items():
            litres[line] -= min(to.litres, sum(visit.short for visit in self._visits(line)))
        return litres


def without_dropped(tables: Tables, orders: Collection[Order]) -> Tables:
    lines = set(map(line_of, orders))
    dropped = {line: litres for line, litres in tables.progress.dropped.items() if line not in lines}
    return replace(tables, progress=replace(tables.progress, dropped=dropped))
