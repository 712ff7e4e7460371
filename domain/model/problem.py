"""The part of the tables that one plan is made for."""

import copy
import datetime as dt
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from domain.model.distances import Legs
from domain.model.fleet import Tanker
from domain.model.hours import DateRange, each_day
from domain.model.locks import Locks
from domain.model.orders import Order, OrderKey
from domain.model.places import Depot, Place
from domain.model.settings import Objective
from domain.model.tables import Tables

# For one plan. The distances between places take memory by the square of their number.
MAX_ORDERS, MAX_PLACES, MAX_SHIFTS = 20_000, 6_000, 20_000


class Problem:
    """Tables to be planned whole, with the look-ups that the rules need."""

    def __init__(self, tables: Tables, days: DateRange | None = None, elsewhere: Mapping[OrderKey, int] = {}) -> None:
        """`elsewhere` has the litres that other days' plans deliver."""
        self.tables, self._days, self.elsewhere = tables, days, elsewhere
        self.locks = Locks()
        self.settings = tables.settings
        self.tankers = tables.tankers
        self.orders = tables.orders
        self.products = {product.name: product for product in tables.products}
        self.depots = {depot.code: depot for depot in tables.depots}
        self.stations = {station.code: station for station in tables.stations}
        self._largest_load: dict[tuple[tuple[str, ...], str], int] = {}

    def with_objective(self, objective: Objective) -> "Problem":
        other = copy.copy(self)  # shares the legs, which are costly to work out
        other.settings = replace(self.settings, objective=objective)
        other.tables = replace(self.tables, settings=other.settings)
        return other

    def with_locks(self, locks: Locks) -> "Problem":
        other = self.with_orders(self.orders)
        other.locks, other.elsewhere = locks, self.elsewhere
        return other

    def with_orders(self, orders: tuple[Order, ...]) -> "Problem":
        """The same days and places with other orders, of which nothing is delivered elsewhere."""
        other = Problem(replace(self.tables, orders=orders), (self.days[0], self.days[-1]))
        other.locks, other.places, other.legs = self.locks, self.places, self.legs
        other._largest_load = self._largest_load
        return other

    def borrow_legs(self, other: "Problem") -> bool:
        """Takes the other's legs, if it has worked them out and they hold here too."""
        is_alike = (
            self.tables.distances is other.tables.distances
            and self.settings.for_planning == other.settings.for_planning
        )
        if is_alike and "legs" in vars(other) and set(self.places) <= set(other.places):
            self.places, self.legs = other.places, other.legs
        return "legs" in vars(self)

    @property
    def stands_alone(self) -> bool:
        """Whether other days' plans take none of its litres and none of its tankers' time."""
        return not (self.elsewhere or self.locks.back_at)

    @cached_property
    def days(self) -> tuple[dt.date, ...]:
        dates = self._days or [order.date for order in self.orders]
        return each_day((min(dates), max(dates))) if dates else ()

    @cached_property
    def places(self) -> tuple[Place, ...]:
        """The depots that have tankers, then the stations that have orders."""
        depots = [self.depots[code] for code in dict.fromkeys(t.depot for t in self.tankers)]
        return (*depots, *(self.stations[code] for code in dict.fromkeys(o.station for o in self.orders)))

    @cached_property
    def legs(self) -> Legs:
        return Legs(self.places, self.tables.distances, self.settings)

    @cached_property
    def demands(self) -> tuple[tuple[Order, ...], ...]:
        """What is to be served: each `One of` group, and each other order by itself."""
        groups: dict[str | OrderKey, list[Order]] = defaultdict(list)
        for order in self.orders:
            groups[order.one_of or order.key].append(order)
        return tuple(map(tuple, groups.values()))

    def density(self, order: Order) -> float:
        return self.products[order.product].density

    def may_serve(self, tanker: Tanker, order: Order) -> bool:
        if self.locks.pins and self.locks.pins.get(order.key, tanker.code) != tanker.code:
            return False
        return order.depot in ("", tanker.depot) and self.stations[order.station].allows(tanker)

    def may_split(self, order: Order) -> bool:
        station = self.stations[order.station]
        alike = station.allowed, order.product
        if alike not in self._largest_load:
            loads = (t.most_litres(self.density(order)) for t in self.tankers if station.allows(t))
            self._largest_load[alike] = max(loads, default=0)
        return order.split or order.litres > self._largest_load[alike]

    def unknown_legs(self) -> dict[Place, list[Place]]:
        """For each place with no position, the places to which a tanker may need a distance and has none."""
        gaps = {}
        for row, place in enumerate(self.places):
            if not place.has_position:
                others = [self.places[column] for column in np.flatnonzero(np.isnan(self.legs.km[row]))]
                gaps[place] = [o for o in others if not (isinstance(o, Depot) and isinstance(place, Depot))]
        return {place: others for place, others in gaps.items() if others}
