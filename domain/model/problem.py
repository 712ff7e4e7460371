"""The part of the tables that one plan is made for."""

import copy
import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from domain.model.crews import Absence, CrewedTanker, Roster, shift_id_of, without_languages
from domain.model.distances import Legs
from domain.model.fleet import Tanker, no_limit
from domain.model.hours import WEEK, DateRange, TimeSpan, each_day, gaps
from domain.model.locks import Locks
from domain.model.orders import Order, OrderKey
from domain.model.places import Depot, Place
from domain.model.settings import Objective
from domain.model.tables import Tables
from domain.model.tanks import Flexible, Proposal

# For one plan. The distances between places take memory by the square of their number.
MAX_ORDERS, MAX_PLACES, MAX_SHIFTS = 20_000, 6_000, 20_000


class Problem:
    """Tables to be planned whole, with the look-ups that the rules need."""

    def __init__(self, tables: Tables, days: DateRange | None = None, elsewhere: Mapping[OrderKey, int] = {}) -> None:
        """`elsewhere` has the litres that are delivered already, or by other days' plans, or are not to be."""
        self.tables, self._days, self.elsewhere = tables, days, elsewhere
        self.locks = Locks()
        self.proposals: Mapping[OrderKey, Proposal] = {}
        self.flexible: Mapping[OrderKey, Flexible] = {}  # the orders whose litres a search chooses
        self.numbers_taken: set[str] = set()  # by orders of other days
        self.settings = tables.settings
        self.tankers, self.crews = without_languages(tables.tankers), without_languages(tables.crews)
        self.orders = tables.orders
        self.products = {product.name: product for product in tables.products}
        self.depots = {depot.code: depot for depot in tables.depots}
        self.stations = {station.code: station for station in tables.stations}
        self.supply = {(row.depot, row.product): row for row in tables.supply}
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

    def with_proposals(self, orders: Iterable[Order], proposed: Mapping[Order, Proposal], last: dt.date) -> "Problem":
        """Some of its orders and the proposed ones, for its days up to the last."""
        other = self.with_orders((*orders, *proposed), (self.days[0], last))
        other.elsewhere = self.elsewhere
        other.proposals = {**self.proposals, **{order.key: proposal for order, proposal in proposed.items()}}
        return other

    def with_stations(self, codes: Iterable[str]) -> "Problem":
        """With these among its places, so that orders can be proposed for them."""
        other = Problem(self.tables, self.span, self.elsewhere)
        other.locks, other.used_depots, other.proposals = self.locks, self.used_depots, self.proposals
        other.places = tuple(dict.fromkeys((*self.places, *(self.stations[code] for code in codes))))
        return other

    def with_orders(self, orders: tuple[Order, ...], days: DateRange | None = None) -> "Problem":
        """The same days and places with other orders, of which nothing is delivered elsewhere."""
        other = Problem(replace(self.tables, orders=orders), days or self.span)
        other.proposals, other.flexible = self.proposals, self.flexible
        other.locks, other.places, other.legs = self.locks, self.places, self.legs
        other._largest_load, other.roster, other.used_depots = self._largest_load, self.roster, self.used_depots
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
        """Whether other days' plans take none of its litres and none of its tankers' or bays' time."""
        return not (self.elsewhere or self.locks.back_at or self.locks.bays_taken)

    @cached_property
    def days(self) -> tuple[dt.date, ...]:
        dates = self._days or [day for order in self.orders for day in (order.date, order.last_day)]
        return each_day((min(dates), max(dates))) if dates else ()

    @property
    def span(self) -> DateRange:
        return self.days[0], self.days[-1]

    @cached_property
    def roster(self) -> Roster:
        return Roster(self.tankers, self.crews)

    @cached_property
    def absences(self) -> tuple[Absence, ...]:
        return tuple(each for each in self.tables.absences if each.touches(self.span))

    @cached_property
    def distinct_tankers(self) -> list[Tanker]:
        """Of those that are alike in everything, even in their days and where they may go, just one."""
        named = {name for s in self.stations.values() for name in s.allowed} | {a.tanker for a in self.tables.absences}
        drivers = {absence.driver for absence in self.tables.absences}

        def traits(tanker: Tanker) -> object:
            days = tanker.days, tanker.row.days if isinstance(tanker, CrewedTanker) else None
            names = tanker.code in named and tanker.code, tanker.driver in drivers and tanker.driver
            return tanker.nameless, tanker.type, days, names

        return list({traits(tanker): tanker for tanker in self.roster}.values())

    def absences_of(self, tanker: Tanker) -> list[Absence]:
        return [absence for absence in self.tables.absences if absence.is_of(tanker)]

    def closures(self, depot: str, day: dt.date) -> list[TimeSpan]:
        return sorted(absence.span(day) for absence in self.absences if absence.depot == depot)

    def free_spans(self, tanker: Tanker, day: dt.date) -> list[TimeSpan]:
        """Between its absences, the longest first. A shift's unlocked trips all lie in one of these."""
        delayed = self.locks.delayed.get(shift_id_of(tanker, day), -math.inf) if self.locks.delayed else -math.inf
        if not (self.tables.absences or delayed > -math.inf):
            return [(-math.inf, math.inf)]
        first = max(tanker.shift_start, self.locks.earliest(day), delayed)
        last = min(tanker.latest_end, tanker.latest_start + min(no_limit(tanker.max_hours, 60), WEEK))
        spans = [(max(start, delayed), end) for start, end in gaps(a.span(day) for a in self.absences_of(tanker))]
        useful = [(start, end) for start, end in spans if start < min(end, tanker.latest_start) and first < end]
        useful.sort(key=lambda span: max(span[0], first) - min(span[1], last))
        return [(a if a > tanker.shift_start else -math.inf, b if b < last else math.inf) for a, b in useful]

    def is_closed(self, tanker: Tanker, day: dt.date) -> bool:
        """Whether the shift can take no more trips."""
        return self.locks.is_closed(shift_id_of(tanker, day)) or not self.free_spans(tanker, day)

    def min_trips(self, tanker: Tanker, day: dt.date) -> int:
        """None are due of a tanker that is away for any of its shift."""
        spans = (absence.span(day) for absence in self.absences_of(tanker))
        is_away = any(end > tanker.shift_start and start < tanker.latest_start for start, end in spans)
        return 0 if is_away or tanker.code in self.locks.out_of_service else tanker.min_trips

    @cached_property
    def used_depots(self) -> tuple[Depot, ...]:
        """Where tankers are based or may load."""
        codes = *(t.depot for t in self.tankers), *(code for t in self.tankers for code in t.loads_at)
        return tuple(self.depots[code] for code in dict.fromkeys(codes))

    @property
    def has_queues(self) -> bool:
        return any(depot.has_queue for depot in self.used_depots)

    @cached_property
    def places(self) -> tuple[Place, ...]:
        """The depots in use, then the stations that have orders."""
        return (*self.used_depots, *(self.stations[code] for code in dict.fromkeys(o.station for o in self.orders)))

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

    @cached_property
    def _together(self) -> dict[str, tuple[Order, ...]]:
        lines = defaultdict(list)
        for order in self.orders:
            if order.together:
                lines[order.number].append(order)
        return {number: tuple(each) for number, each in lines.items()}

    def lines_with(self, order: Order) -> tuple[Order, ...]:
        """Itself, and those that must be delivered at the same stop (rule 19)."""
        return self._together.get(order.number, (order,)) if order.together else (order,)

    def may_wait(self, demand: Iterable[Order]) -> bool:
        return all(order.may_wait(self.days[-1]) for order in demand)

    @cached_property
    def _lowest_prices(self) -> dict[str, float]:
        """Of each product that has rows in Supply."""
        lowest: dict[str, float] = {}
        for row in self.tables.supply:
            lowest[row.product] = min(lowest.get(row.product, math.inf), no_limit(row.price))
        return lowest

    def has_product(self, depot: str, product: str) -> bool:
        return product not in self._lowest_prices or (depot, product) in self.supply

    def surcharge(self, depot: str, product: str) -> float:
        """What a litre costs there above the product's lowest price (rule 14)."""
        row = self.supply.get((depot, product))
        return 0.0 if row is None or row.price is None else row.price - self._lowest_prices[product]

    def daily_limit(self, depot: str, product: str) -> float:
        row = self.supply.get((depot, product))
        return no_limit(row.daily_limit if row else None)

    def may_load(self, depot: str, order: Order) -> bool:
        return order.depot in ("", depot) and self.has_product(depot, order.product)

    def density(self, order: Order) -> float:
        return self.products[order.product].density

    def may_serve(self, tanker: Tanker, order: Order) -> bool:
        if self.locks.pins and self.locks.pins.get(order.key, tanker.code) != tanker.code:
            return False
        if not (self.stations[order.station].allows(tanker) and tanker.room_for(order.product)):
            return False
        return any(self.may_load(depot, order) for depot in tanker.loading_depots)

    def access_key(self, order: Order) -> tuple[object, ...]:
        """Equal for orders that the same tankers may serve."""
        return self.stations[order.station].allowed, order.depot, order.product, self.locks.pins.get(order.key)

    def may_split(self, order: Order) -> bool:
        if len(self.lines_with(order)) > 1:
            return False
        station = self.stations[order.station]
        alike = station.allowed, order.product
        if alike not in self._largest_load:
            loads = (t.most_litres(self.products[order.product]) for t in self.tankers if station.allows(t))
            self._largest_load[alike] = max(loads, default=0)
        return order.split or order.key in self.elsewhere or order.litres > self._largest_load[alike]

    def unknown_legs(self) -> dict[Place, list[Place]]:
        """For each place with no position, the places to which a tanker may need a distance and has none."""
        gaps = {}
        approaches = {frozenset((tanker.depot, code)) for tanker in self.tankers for code in tanker.loads_at}
        for row, place in enumerate(self.places):
            if not place.has_position:
                others = [self.places[column] for column in np.flatnonzero(np.isnan(self.legs.km[row]))]
                unused = {code for code in self.depots if {code, place.code} not in approaches}
                gaps[place] = [o for o in others if not (isinstance(place, Depot) and o.code in unused)]
        return {place: others for place, others in gaps.items() if others}
