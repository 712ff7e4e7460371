"""What has become of the orders: released in a plan, delivered, carried to another day, or dropped."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from domain.model.accounts import Account, Delivered, LineId, PlannedStop, State, Visit, line_of, visits_of
from domain.model.hours import DateRange
from domain.model.locks import ShiftId
from domain.model.orders import Order, OrderKey

__all__ = ["ALTERNATIVES_APART", "Carried", "Progress", "Release", "Stamp", "line_of"]
ALTERNATIVES_APART = dt.timedelta(days=6)  # a One of label may be used afresh the next week


class Stamp(NamedTuple):
    who: str
    when: dt.datetime


@dataclass(frozen=True)
class Release:
    """The plan that is in force for one day's shifts, and the litres of each order that those answer for."""

    plan: int
    litres: Mapping[LineId, int]  # all of an order that is cut to end a full load
    stops: Mapping[LineId, tuple[PlannedStop, ...]] = field(default_factory=dict)  # in order of time


@dataclass(frozen=True)
class Carried:
    """Litres that have become a new order."""

    number: str
    date: dt.date
    litres: int


@dataclass(frozen=True)
class Progress:
    releases: Mapping[dt.date, Release] = field(default_factory=dict)
    carried: Mapping[LineId, Carried] = field(default_factory=dict)
    dropped: Mapping[LineId, int] = field(default_factory=dict)  # litres that will not be delivered
    odometers: Mapping[ShiftId, float] = field(default_factory=dict)  # the km that a shift really drove
    deliveries: tuple[Delivered, ...] = field(default=(), compare=False)  # `Tables` keeps these the same as its own
    # The database sets these as it stores a release, here by its day and plan, or a delivery.
    stamps: Mapping[tuple[dt.date, int] | Delivered, Stamp] = field(default_factory=dict, compare=False)

    def released_by(self, plan: int | None) -> Stamp | None:
        """None unless it is in force and stored, as for `recorded_by`. Older versions kept no stamps."""
        days = (day for day, release in self.releases.items() if release.plan == plan)
        return next(filter(None, (self.stamps.get((day, plan or 0)) for day in days)), None)

    def recorded_by(self, row: Delivered) -> Stamp | None:
        return self.stamps.get(row)

    @cached_property
    def recorded(self) -> dict[LineId, list[Delivered]]:
        rows = defaultdict(list)
        for row in self.deliveries:
            rows[row.line].append(row)
        return dict(rows)

    @cached_property
    def replacements(self) -> frozenset[LineId]:
        """The orders that were made by carrying. Their litres were ordered once already."""
        return frozenset((to.number, line[1], to.date) for line, to in self.carried.items())

    @cached_property
    def _release_days(self) -> dict[LineId, list[dt.date]]:
        days = defaultdict(list)
        for day, release in self.releases.items():
            for line in release.litres:
                days[line].append(day)
        return dict(days)

    @cached_property
    def released_plans(self) -> frozenset[int]:
        return frozenset(release.plan for release in self.releases.values())

    def plans_for(self, days: DateRange) -> list[int]:
        return sorted({release.plan for day, release in self.releases.items() if days[0] <= day <= days[1]})

    def plan_of(self, order: Order) -> int | None:
        days = self._release_days.get(line_of(order))
        return self.releases[days[0]].plan if days else None

    def visits(self, line: LineId) -> tuple[Visit, ...]:
        stops: list[PlannedStop] = []
        for day in sorted(self._release_days.get(line, ())):
            release = self.releases[day]
            stops += release.stops.get(line) or [PlannedStop(ShiftId("", day), None, None, release.litres[line])]
        rows = self.recorded.get(line)
        return visits_of(stops, rows) if rows else tuple(Visit(stop, ()) for stop in stops)

    def account(self, order: Order) -> Account:
        line, left = line_of(order), order.litres
        visits = self.visits(line)
        released = sum(self.releases[day].litres[line] for day in self._release_days.get(line, ()))
        cut = max(0, released - sum(visit.planned.litres for visit in visits if visit.planned))
        wanted = (
            delivered := sum(visit.delivered for visit in visits),
            sum(visit.planned.litres for visit in visits if visit.planned and not visit.rows),
            self.carried[line].litres if line in self.carried else 0,
            self.dropped.get(line, 0) + cut,
            max(0, sum(visit.short for visit in visits) - self._decided(line)),
            left,
        )
        shares = []
        for litres in wanted:
            shares.append(min(litres, left))
            left -= shares[-1]
        return Account(line in self.recorded, delivered - shares[0], *shares)

    def state(self, order: Order) -> State:
        line = line_of(order)
        if line in self.recorded or line in self.carried or line in self.dropped:
            return self.account(order).state
        return State.PLANNED if line in self._release_days else State.OPEN

    def _decided(self, line: LineId) -> int:
        return self.dropped.get(line, 0) + (self.carried[line].litres if line in self.carried else 0)

    def litres_elsewhere(self, order: Order, days: DateRange) -> int:
        """Those that a plan for these days must leave alone. What was not taken stays on the trip that took it out."""
        line = line_of(order)
        outside = (day for day in self._release_days.get(line, ()) if not days[0] <= day <= days[1])
        litres, decided = sum(self.releases[day].litres[line] for day in outside), self._decided(line)
        for visit in self.visits(line) if line in self.recorded else ():
            is_planned_here = visit.planned is not None and days[0] <= visit.day <= days[1]
            litres += 0 if is_planned_here else max(0, visit.delivered - (visit.planned.litres if visit.planned else 0))
            decided -= visit.short
        return litres + max(0, decided)

    def served_twice(self, litres: Mapping[Order, int], every: Iterable[Order], days: DateRange) -> list[Order]:
        """The orders that would get too much if a plan for these days delivered these litres."""
        still_open = set(self.still_open(litres, every, days)[0])

        def most(order: Order) -> int:
            return order.litres - other if (other := self.litres_elsewhere(order, days)) else order.most_litres

        return [order for order in litres if order not in still_open or litres[order] > most(order)]

    def still_open(
        self, wanted: Iterable[Order], every: Iterable[Order], days: DateRange
    ) -> tuple[tuple[Order, ...], dict[OrderKey, int]]:
        """The wanted orders that a plan for these days may serve, and the litres of them that it must leave alone."""
        if not (self.releases or self.carried or self.dropped or self.deliveries):
            return tuple(wanted), {}
        chosen = defaultdict(list)
        for order in every:
            if order.one_of and self.litres_elsewhere(order, days):
                chosen[order.one_of].append(order)
        orders, elsewhere = [], {}
        for order in wanted:
            litres = self.litres_elsewhere(order, days)
            others = (other for other in chosen.get(order.one_of, ()) if other.key != order.key)
            if litres < order.litres and all(abs(other.date - order.date) > ALTERNATIVES_APART for other in others):
                orders.append(order)
                if litres:
                    elsewhere[order.key] = litres
        return tuple(orders), elsewhere
