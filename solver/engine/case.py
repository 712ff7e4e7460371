"""A problem as the kernels' fixed arrays, and their plans as routes again."""

import itertools
import math
from collections import defaultdict

import numpy as np

from domain.model.hours import DAY, WEEK
from domain.model.orders import Order, Priority
from domain.model.places import Depot, Station
from domain.model.plan import Delivery, Route
from domain.model.problem import Problem
from domain.model.settings import Objective
from solver.control import RouteCodes
from solver.engine import records as r
from solver.engine.brief import Brief, apply_brief, named_tankers
from solver.engine.fleet import MANY, encode_kinds, kinds_of
from solver.engine.records import Array, records

NEIGHBOURS = 100
EXCHANGES = 2
SPARE_PIECES = 5  # beyond the tanker loads that a split order needs
MAX_PIECES = 2000
PRIORITIES = {Priority.URGENT: r.URGENT, Priority.NORMAL: r.NORMAL, Priority.OPTIONAL: r.OPTIONAL}


class Case:
    def __init__(self, problem: Problem, trip_limit: int | None = None, brief: Brief | None = None) -> None:
        self.problem, self.brief = problem, brief or Brief()
        self.demand_list = sorted(problem.demands, key=lambda demand: PRIORITIES[demand[0].priority])
        self.order_list = [order for demand in self.demand_list for order in demand]
        self.kind_list = kinds_of(problem, named_tankers(problem, self.brief), self.brief.left_out)
        # Only pairs of depots can be unknown here, and no trip drives between those.
        self.km, self.minutes = (
            np.nan_to_num(m) if np.isnan(m).any() else m for m in (problem.legs.km, problem.legs.minutes)
        )
        self.km_to, self.minutes_to = _transposed(self.km), _transposed(self.minutes)
        longest_leg = float(self.km.max()) or 1.0
        self.count_weight = 50 * longest_leg if problem.settings.objective.is_counted else 0.0
        self.kinds, self.subsets = encode_kinds(problem, self.kind_list, self.count_weight)
        self.places, self.spans = self._places()
        self.orders = self._orders()
        self.allowed = self._allowed()
        apply_brief(self)
        self.setup = self._setup(longest_leg)
        self.setup.most_trips = MANY if trip_limit is None else trip_limit
        self._describe_orders_alone()
        self.neighbours = self._neighbours()
        self.optionals = np.flatnonzero([order.priority is Priority.OPTIONAL for order in self.order_list])

    def routes(self, refs: Array) -> list[Route]:
        owner = np.repeat(np.arange(len(self.orders)), self.orders.end_drop - self.orders.first_drop)
        drops = driving_order(refs)
        rows = zip(refs[drops].tolist(), owner[drops].tolist(), strict=True)
        shifts: dict[int, dict[int, dict[int, list[Delivery]]]] = defaultdict(lambda: defaultdict(dict))
        for (shift, trip, stop, _, litres), o in rows:
            shifts[shift][trip].setdefault(stop, []).append(Delivery(self.order_list[o], litres))
        routes = []
        for kind, record in zip(self.kind_list, self.kinds, strict=True):
            numbers = range(record.first_shift, record.end_shift)
            # Interchangeable tankers are used from the top of the dispatcher's list.
            working = numbers if kind.chained else [s for s in numbers if s in shifts]
            for tanker, s in zip(kind.tankers, working, strict=False):
                trips = tuple(tuple(map(tuple, trip.values())) for trip in shifts[s].values())
                routes.append(Route(tanker, kind.day, trips))
        return [route for route in routes if route.trips]

    def sketch(self, refs: Array) -> RouteCodes:
        positions = {tanker.code: position for position, tanker in enumerate(self.problem.tankers)}
        return [
            (positions[tanker.code], [tanker.depot, *(call[0].order.station for call in calls), tanker.depot])
            for route in self.routes(refs)
            for tanker in (route.tanker,)
            for calls in route.trips
        ]

    def cost_of_a_hop(self) -> float:
        """The mean cost of driving from a place to its fifth nearest."""
        rows = slice(None, None, 1 + len(self.km) // 300)
        if not len(self.kinds):
            return 0.0
        cost = self.km[rows] * self.kinds.per_km.mean() + self.minutes[rows] * self.kinds.per_minute.mean()
        fifth = min(5, len(self.km) - 1)
        return float(np.partition(cost, fifth, axis=1)[:, fifth].mean())

    def _places(self) -> tuple[Array, Array]:
        places = records(len(self.problem.places), r.PLACE)
        spans: list[tuple[float, float]] = []
        ranges = {}
        for at, place in enumerate(self.problem.places):
            if place.hours not in ranges:
                # Two weeks: the kernels wrap a time into the first, and may look a week ahead.
                upcoming = () if place.hours.always_open else place.hours.spans(self.problem.days[0], 0)
                first = len(spans)
                spans += itertools.takewhile(lambda span: span[0] < 2 * WEEK, upcoming)
                ranges[place.hours] = first, len(spans)
            assert isinstance(place, Depot | Station)
            minutes = place.loading_minutes if isinstance(place, Depot) else place.stop_minutes
            places[at] = (minutes, *ranges[place.hours])
        table = records(len(spans), r.SPAN)
        table[:] = spans
        return places, table

    def _orders(self) -> Array:
        problem, day, orders = self.problem, self.problem.days[0], self.order_list
        products = {name: number for number, name in enumerate(problem.products)}
        table = records(len(orders), r.ORDER)
        table.place = [problem.legs.index[order.station] for order in orders]
        table.litres = [order.litres for order in orders]
        table.least = [order.least_litres for order in orders]
        table.product = [products[order.product] for order in orders]
        table.density = [problem.density(order) for order in orders]
        table.opens, table.closes = np.array([order.window(day) for order in orders]).T
        table.ready = [order.ready(day) for order in orders]
        table.split = [problem.may_split(order) for order in orders]
        table.load_by = math.inf
        table.demand = [g for g, demand in enumerate(self.demand_list) for _ in demand]
        return table

    def _allowed(self) -> Array:
        problem, orders = self.problem, self.orders
        alike: dict[tuple[object, ...], tuple[int, Order]] = {}
        for order in self.order_list:
            alike.setdefault(self._access_key(order), (len(alike), order))
        table = [
            [
                problem.may_serve(kind.tankers[0], order) and (order.has_window or order.date == kind.day)
                for kind in self.kind_list
            ]
            for _, order in alike.values()
        ]
        allowed = np.array(table, bool)[[alike[self._access_key(order)][0] for order in self.order_list]]
        allowed &= (orders.opens[:, None] <= self.kinds.end) & (orders.closes[:, None] >= self.kinds.start)
        return np.ascontiguousarray(allowed, np.uint8)

    def _access_key(self, order: Order) -> tuple[object, ...]:
        pin = self.problem.locks.pins.get(order.key)
        return self.problem.stations[order.station].allowed, order.depot, pin, order.has_window or order.date

    def _setup(self, longest_leg: float) -> Array:
        kinds, orders = self.kinds, self.orders
        # Where driving has no price, as with `fuel` and no rates, short plans are still preferred.
        self.km_tie_break = 0.0 if (kinds.per_km + kinds.per_minute).any() else 1e-6
        kinds.per_km += self.km_tie_break
        setup = records(1, r.SETUP)
        windows = np.isfinite(orders.closes).any() or np.isfinite(orders.ready).any()
        setup.timed = windows or (kinds.clocked + kinds.intricate + np.isfinite(kinds.end)).any()
        setup.pumped = setup.timed[0] and kinds.pump.any()
        setup.exchanges = 0 if len(kinds) == 1 and kinds[0].max_trips == 1 else EXCHANGES
        setup.fills = (kinds.full + kinds.min_trips).any()
        setup.counts_trips = self.problem.settings.objective is Objective.TRIPS
        setup.counts_shifts = self.problem.settings.objective is Objective.TANKERS
        driving = longest_leg * kinds.per_km + float(self.minutes.max()) * kinds.per_minute
        setup.per_stop = 1e-8 * float(driving.max(initial=1e-6))
        setup.huge = 100 * float((driving + kinds.per_shift + kinds.per_trip + DAY * kinds.per_minute).max(initial=1))
        setup.per_move = self.brief.per_move
        setup.largest = kinds.capacity.max(initial=1)
        return setup

    def _describe_orders_alone(self) -> None:
        orders, kinds = self.orders, self.kinds
        alone, remoteness, smallest = np.full((3, len(orders)), math.inf)
        for k, kind in enumerate(kinds):
            km = self.km[kind.depot, orders.place] + self.km[orders.place, kind.depot]
            minutes = self.minutes[kind.depot, orders.place] + self.minutes[orders.place, kind.depot]
            minutes += self.places.minutes[orders.place] + self.places.minutes[kind.depot]
            cost = kind.per_shift + kind.per_trip + km * kind.per_km + minutes * kind.per_minute
            load = np.minimum(kind.capacity, kind.payload / orders.density)
            for least, figure in (alone, cost), (remoteness, km), (smallest, load):
                np.minimum(least, figure, out=least, where=self.allowed[:, k] != 0)
        orders.alone, orders.remoteness = np.nan_to_num([alone, remoteness], posinf=0)
        pieces = np.minimum(np.ceil(orders.litres / smallest) + SPARE_PIECES + kinds.min_trips.sum(), MAX_PIECES)
        begun = [self.brief.pieces[order.key] for order in self.order_list]
        counts = np.maximum(np.where(orders.split, pieces, 1), begun).astype(np.int64)
        orders.end_drop = np.cumsum(counts)
        orders.first_drop = orders.end_drop - counts

    def _neighbours(self) -> Array:
        """For each order, itself and then the nearest. Another day counts as far, another hour a little."""
        orders, count = self.orders, min(NEIGHBOURS, len(self.orders))
        place = np.ascontiguousarray(orders.place)
        day = np.array([order.date.toordinal() - self.problem.days[0].toordinal() for order in self.order_list])
        opens = np.where(np.isfinite(orders.opens), orders.opens, day * DAY + 1).astype(np.float32)
        closes = np.where(np.isfinite(orders.closes), orders.closes, day * DAY + DAY / 2).astype(np.float32)
        km = self.km.astype(np.float32)
        km = np.minimum(km, km.T)
        km_a_minute = np.float32(0.1 * self.km.sum() / max(self.minutes.sum(), 1e-9))
        neighbours = np.empty((len(orders), count), np.int32)
        for first in range(0, len(orders), 256):
            rows = np.arange(first, min(first + 256, len(orders)))
            apart = np.maximum(np.maximum(opens[rows, None] - closes, opens - closes[rows, None]), 0)
            distance = km[place[rows]][:, place] + apart * km_a_minute
            distance[rows - first, rows] = -1
            nearest = np.sort(np.argpartition(distance, count - 1, axis=1)[:, :count], axis=1)
            ranks = np.argsort(np.take_along_axis(distance, nearest, axis=1), axis=1, kind="stable")
            neighbours[rows] = np.take_along_axis(nearest, ranks, axis=1)
        return neighbours


def _transposed(matrix: Array) -> Array:
    return matrix if np.array_equal(matrix, matrix.T) else np.ascontiguousarray(matrix.T)


def driving_order(refs: Array) -> Array:
    """The drops that a plan uses, by shift, trip and stop."""
    used = np.flatnonzero(refs.shift != r.NONE)
    return used[np.lexsort((refs.stop[used], refs.trip[used], refs.shift[used]))]
