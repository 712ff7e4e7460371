"""What has become of the orders: released in a plan, delivered, failed, or carried to another day."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

from domain.model.hours import DateRange
from domain.model.orders import Order, OrderKey

LineId = tuple[str, str, dt.date]
"""An order's number, product and date. A number that comes again on another day is a new order."""

ALTERNATIVES_APART = dt.timedelta(days=6)  # a One of label may be used afresh the next week


def line_of(order: Order) -> LineId:
    return order.number, order.product, order.date


class State(StrEnum):
    OPEN = "open"
    PLANNED = "planned"
    DELIVERED = "delivered"
    FAILED = "failed"
    CARRIED = "carried"


@dataclass(frozen=True)
class Release:
    """The plan that is in force for one day's shifts, and the litres of each order that those deliver."""

    plan: int
    litres: Mapping[LineId, int]


@dataclass(frozen=True)
class Carried:
    """Litres that have become a new order."""

    number: str
    date: dt.date
    litres: int


@dataclass(frozen=True)
class Progress:
    releases: Mapping[dt.date, Release] = field(default_factory=dict)
    outcomes: Mapping[LineId, State] = field(default_factory=dict)  # delivered or failed
    carried: Mapping[LineId, Carried] = field(default_factory=dict)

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

    def state(self, order: Order) -> State:
        line = line_of(order)
        if line in self.outcomes:
            return self.outcomes[line]
        return State.PLANNED if line in self._release_days else State.CARRIED if line in self.carried else State.OPEN

    def litres_elsewhere(self, order: Order, days: DateRange) -> int:
        """Those that a plan for these days must leave alone. A failed order stays on the trip that took it out."""
        line = line_of(order)
        outside = (day for day in self._release_days.get(line, ()) if not days[0] <= day <= days[1])
        litres = sum(self.releases[day].litres[line] for day in outside)
        if line in self.carried and self.outcomes.get(line) is not State.FAILED:
            litres += self.carried[line].litres
        return litres

    def served_twice(self, litres: Mapping[Order, int], every: Iterable[Order], days: DateRange) -> list[Order]:
        """The orders that would get too much if a plan for these days delivered these litres."""
        still_open = set(self.still_open(litres, every, days)[0])
        return [o for o in litres if o not in still_open or litres[o] + self.litres_elsewhere(o, days) > o.most_litres]

    def still_open(
        self, wanted: Iterable[Order], every: Iterable[Order], days: DateRange
    ) -> tuple[tuple[Order, ...], dict[OrderKey, int]]:
        """The wanted orders that a plan for these days may serve, and the litres of them that it must leave alone."""
        if not (self.releases or self.carried):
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
