"""A problem as the kernels' fixed arrays, and their plans as routes again."""

import datetime as dt
import itertools
import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import cache

import numpy as np

from domain.model.crews import shift_id_of
from domain.model.hours import DAY, WEEK, TimeSpan, gaps, minutes_between
from domain.model.orders import Order, Priority
from domain.model.places import Depot, Station
from domain.model.plan import Delivery, Route, RouteTrip
from domain.model.problem import Problem
from domain.model.settings import Objective
from domain.rules.loading import steady_litres
from domain.rules.timing import INSTANT
from solver.control import RouteCodes
from solver.engine.encoding import records as r
from solver.engine.encoding.depots import DepotArrays
from solver.engine.encoding.fleet import (
    MANY,
    TankerKind,
    encode_depots,
    encode_kinds,
    encode_layouts,
    kinds_of,
    largest_loads,
)
from solver.engine.encoding.neighbours import neighbours_of, tour_of
from solver.engine.encoding.warm_start import WarmStart
from solver.engine.encoding.worths import set_worths
from solver.jit.structs import Floats, Ints, StructArray
from solver.known_fields import unknown_fields

SPARE_PIECES = 5  # beyond the tanker loads that a split order needs
MAX_PIECES = 2000  # of one order, which bounds the memory that a mistyped quantity takes
COUNT_WEIGHT = 50  # what a trip or a tanker is worth where those are counted, in longest legs
EARLY_SHARE = 0.5  # an order that may wait is taken if that adds less than this share of a trip of its own
FIXED_SHARE, STOP_SHARE = 0.7, 0.1  # in an order's bulk: of a fixed cost, and of the mean order's litres
PRIORITIES = {Priority.URGENT: r.URGENT, Priority.NORMAL: r.NORMAL, Priority.OPTIONAL: r.OPTIONAL}


class Encoding:
    def __init__(
        self,
        problem: Problem,
        trip_limit: int | None = None,
        warm_start: WarmStart | None = None,
        is_relaxed: bool = False,
    ) -> None:
        """`is_relaxed` is for a bound, which must allow every plan that the search might not."""
        self.problem, self.warm_start, self.is_relaxed = problem, warm_start or WarmStart(), is_relaxed
        self.demand_list = sorted(problem.demands, key=self._priority)
        self.order_list = [order for demand in self.demand_list for order in demand]
        self.kind_list = kinds_of(problem, self.warm_start, is_relaxed)
        self.km, self.minutes = _without_gaps(problem.legs.km), _without_gaps(problem.legs.minutes)
        self.km_to, self.minutes_to = _transposed(self.km), _transposed(self.minutes)
        longest_leg = float(self.km.max()) or 1.0
        self.count_weight = COUNT_WEIGHT * longest_leg if problem.settings.objective.is_counted else 0.0
        self.kinds, self.subsets = encode_kinds(problem, self.kind_list, self.count_weight)
        self.depots = encode_depots(problem, self.kind_list, self.kinds)
        self.sizes, self.compartments_for = encode_layouts(problem, self.kind_list, self.kinds)
        self.supply = DepotArrays(problem, self.warm_start)
        self.places, self.spans = self._places()
        self.orders, self.demands = self._orders(), _demands(self.demand_list, map(self._priority, self.demand_list))
        self.allowed = self._allowed()  # [order, kind]
        self.was_on = np.zeros_like(self.allowed)  # whether the order was on that kind's shift at the start
        self._kind_of = {shift_id_of(t, kind.day): k for k, kind in enumerate(self.kind_list) for t in kind.tankers}
        self._apply_warm_start()
        self.setup = self._setup(longest_leg, MANY if trip_limit is None else trip_limit)
        self._describe_orders_alone()
        self.order_of_drop = np.repeat(np.arange(len(self.orders)), self.orders.end_drop - self.orders.first_drop)
        self.setup.has_pieces = len(self.order_of_drop) > len(self.orders)
        self.neighbours = neighbours_of(self.orders, self.km, self.minutes)
        own, near = self.orders.place[:, None], self.orders.place[self.neighbours]
        self.near_km = np.minimum(self.km[own, near], self.km[near, own]).astype(np.float32)
        self.tour = tour_of(self.neighbours)
        self.optionals = np.flatnonzero(self.demands.priority[self.orders.demand] > r.NORMAL)

    def routes(self, positions: r.PlanArray) -> list[Route]:
        drops = driving_order(positions)
        rows = zip(positions.take(drops).tolist(), self.order_of_drop[drops].tolist(), strict=True)
        shifts: dict[int, dict[tuple[int, int, float], dict[int, list[Delivery]]]] = defaultdict(dict)
        for (shift, trip, stop, _, litres, depot, slot), o in rows:
            stops = shifts[shift].setdefault((trip, depot, slot), defaultdict(list))
            stops[stop].append(Delivery(self.order_list[o], litres))
        routes = []
        for kind, record in zip(self.kind_list, self.kinds, strict=True):
            numbers = range(record.first_shift, record.end_shift)
            # Interchangeable tankers are used from the top of the dispatcher's list.
            working = numbers if kind.may_overlap else [s for s in numbers if s in shifts]
            for tanker, s in zip(kind.tankers, working, strict=False):
                trips = (
                    RouteTrip(
                        tuple(map(tuple, stops.values())),
                        self.problem.places[depot].code,
                        None if self.supply.queue_of[depot] == r.NONE else float(slot - record.midnight),
                    )
                    for (_, depot, slot), stops in shifts[s].items()
                )
                routes.append(Route(tanker, kind.day, tuple(trips)))
        return [route for route in routes if route.trips]

    def start_positions(self) -> r.PlanArray:
        """The warm start's routes in the engine's form."""
        numbers = {order.key: o for o, order in enumerate(self.order_list)}
        free_drop, positions = self.orders.first_drop.tolist(), self.empty_plan()
        for route in self.warm_start.routes:
            kind = self.kinds[k := self._kind_of[route.shift_id]]
            shift = kind.first_shift + [tanker.code for tanker in self.kind_list[k].tankers].index(route.tanker.code)
            for trip, (calls, depot, slot, _) in enumerate(route.trips):
                loading = self.problem.legs.index[depot], kind.midnight + (slot or 0.0)
                for stop, delivery in ((stop, each) for stop, call in enumerate(calls, 1) for each in call):
                    o, order = numbers[delivery.order.key], delivery.order
                    is_cut = route.tanker.full_loads and stop == len(calls) and delivery.litres >= order.least_litres
                    share = order.litres if is_cut and self.warm_start.pieces[order.key] == 1 else delivery.litres
                    share = order.litres if order.key in self.problem.flexible else share
                    positions[free_drop[o]] = shift, trip, stop, share, delivery.litres, *loading
                    free_drop[o] += 1
        return positions

    def empty_plan(self) -> r.PlanArray:
        return r.DropPosition.of([(r.NONE, 0, 0, 0, 0, 0, 0.0)] * len(self.order_of_drop))

    def route_codes(self, positions: r.PlanArray) -> RouteCodes:
        numbers = {tanker.code: number for number, tanker in enumerate(self.problem.tankers)}
        codes: RouteCodes = []
        for route in self.routes(positions):
            home = route.tanker.depot
            ends = [*(trip.depot for trip in route.trips[1:]), home]
            for number, (trip, end) in enumerate(zip(route.trips, ends, strict=True)):
                start = [home] if number == 0 and trip.depot != home else []
                stops = (call[0].order.station for call in trip.calls)
                codes.append((numbers[route.tanker.code], [*start, trip.depot, *stops, end]))
        return codes

    def cost_of_a_short_leg(self) -> float:
        """The mean cost of driving from a place to its fifth nearest."""
        rows = slice(None, None, 1 + len(self.km) // 300)
        if not len(self.kinds):
            return 0.0
        cost = self.km[rows] * self.kinds.per_km.mean() + self.minutes[rows] * self.kinds.per_minute.mean()
        fifth = min(5, len(self.km) - 1)
        return float(np.partition(cost, fifth, axis=1)[:, fifth].mean())

    def _priority(self, demand: Sequence[Order]) -> int:
        priority = PRIORITIES[demand[0].priority]
        return max(priority, r.MAY_WAIT) if self.problem.may_wait(demand) else priority

    def _places(self) -> tuple[StructArray[r.PlaceRecord], StructArray[r.SpanRecord]]:
        places = r.PlaceRecord.array(len(self.problem.places))
        spans: list[tuple[float, float]] = []
        ranges = {}
        for at, place in enumerate(self.problem.places):
            if place.hours not in ranges:
                # Two weeks: the kernels wrap a time into the first, and may look a week ahead.
                upcoming = () if place.hours.always_open else place.hours.spans(self.problem.days[0], 0)
                first = len(spans)
                spans += itertools.takewhile(lambda span: span[0] < 2 * WEEK, upcoming)
                ranges[place.hours] = first, len(spans)
            if isinstance(place, Depot):
                own: tuple[float, ...] = (*ranges[place.hours], WEEK)
                if closures := self.problem.closures(place.code, self.problem.days[0]):
                    listed = _open_between(place, self.problem.days, closures)
                    own, spans = (len(spans), len(spans) + len(listed), math.inf), spans + listed
                places[at] = (place.loading_minutes, *own, place.bays or 0, self.supply.queue_of[at])
            else:
                assert isinstance(place, Station)
                places[at] = (place.stop_minutes, *ranges[place.hours], WEEK, 0, r.NONE)
        return places, r.SpanRecord.of(spans)

    def _orders(self) -> StructArray[r.OrderRecord]:
        problem, day, orders = self.problem, self.problem.days[0], self.order_list
        products = {name: number for number, name in enumerate(problem.products)}
        table = r.OrderRecord.array(len(orders))
        table.place = [problem.legs.index[order.station] for order in orders]
        table.litres = [
            order.litres if self.is_relaxed or order.key in problem.flexible else steady_litres(problem, order)
            for order in orders
        ]
        table.least = [order.least_litres for order in orders]
        table.product = [products[order.product] for order in orders]
        table.density = [problem.density(order) for order in orders]
        table.opens, table.closes = np.array([order.window(day) for order in orders]).T
        table.ready = [order.ready(day) for order in orders]
        table.midnight = [minutes_between(day, min(max(day, order.date), order.last_day)) for order in orders]
        table.later = [minutes_between(day, order.last_day) for order in orders] - table.midnight
        # Taking only a part early saves no visit.
        table.split = [problem.may_split(o) and not problem.may_wait(each) for each in self.demand_list for o in each]
        table.depot = [problem.legs.index.get(order.depot, r.NONE) for order in orders]
        groups = [problem.lines_with(order) for order in orders]
        table.together = [sum(line.litres for line in lines) * (len(lines) > 1) for lines in groups]
        table.next_together = _rings([lines[0].key for lines in groups])
        table.next_alike = _rings([(o.station, o.product, o.together and o.number) for o in orders])
        table.extra = [order.most_litres - order.litres if order.key in problem.flexible else 0 for order in orders]
        table.split &= [order.key not in problem.flexible for order in orders]
        table.load_by = math.inf
        table.demand = [g for g, demand in enumerate(self.demand_list) for _ in demand]
        return table

    def _allowed(self) -> Ints:
        problem, orders = self.problem, self.orders
        alike: dict[tuple[object, ...], tuple[int, Order]] = {}
        for order in self.order_list:
            alike.setdefault(self._access_key(order), (len(alike), order))

        def allows(kind: TankerKind, order: Order) -> bool:
            return (order.has_window or order.is_for(kind.day)) and problem.may_serve(kind.tankers[0], order)

        table = [[allows(kind, order) for kind in self.kind_list] for _, order in alike.values()]
        allowed = np.array(table, bool)[[alike[self._access_key(order)][0] for order in self.order_list]]
        later = (
            np.clip(self.kinds.midnight - orders.midnight[:, None], 0, orders.later[:, None])
            if orders.later.any()
            else 0
        )
        allowed &= (orders.opens[:, None] + later <= self.kinds.end) & (
            orders.closes[:, None] + later >= self.kinds.start
        )
        for o in np.flatnonzero(orders.together).tolist():
            lines = _ring(orders.next_together, o)
            allowed[o] = allowed[lines].all(axis=0) & (len(set(orders.demand[lines])) == len(lines))
        return np.ascontiguousarray(allowed, np.uint8)

    def _apply_warm_start(self) -> None:
        problem, warm_start, kinds = self.problem, self.warm_start, self._kind_of
        self.allowed[:, self.kinds.ready == math.inf] = 0
        self.allowed[:, [k for shift_id, k in kinds.items() if problem.locks.is_closed(shift_id)]] = 0
        for o, order in enumerate(self.order_list):
            if locked := warm_start.locked.get(order.key):
                midnight, record = minutes_between(problem.days[0], locked.shift_id[1]), self.orders[o]
                record.ready = record.load_by = midnight + locked.load_start
                record.opens = record.closes = midnight + locked.start
                record.density, record.split, record.is_locked = locked.density, 0, 1
                self.allowed[o] = np.arange(len(self.kinds)) == kinds[locked.shift_id]
            elif before := warm_start.old.get(order.key):
                record, own = self.orders[o], [kinds[old.shift_id] for old in before if old.shift_id in kinds]
                record.old_trip = before[0].trip if len(before) == 1 else r.NONE
                record.old_previous = problem.legs.index[before[0].previous]
                self.was_on[o, own], record.was_planned = self.allowed[o, own], bool(self.allowed[o, own].any())

    def _access_key(self, order: Order) -> tuple[object, ...]:
        return self.problem.access_key(order), order.has_window or (order.date, order.last_date)

    def _setup(self, longest_leg: float, most_trips: int) -> StructArray[r.Setup]:
        kinds, orders = self.kinds, self.orders
        # Where driving has no price, as with `fuel` and no rates, short plans are still preferred.
        self.km_tie_break = 0.0 if (kinds.per_km + kinds.per_minute).any() else 1e-6
        kinds.per_km += self.km_tie_break
        (setup,) = table = r.Setup.array(1)
        windows = np.isfinite(orders.closes).any() or np.isfinite(orders.ready).any() or np.isfinite(kinds.ready).any()
        setup.timed = bool(windows or (kinds.length_matters + kinds.needs_timetable + np.isfinite(kinds.end)).any())
        has_unseen_rules = len(self.sizes) or any(map(unknown_fields, self.problem.tankers))
        setup.tries_less = bool((setup.timed and kinds.pump.any()) or has_unseen_rules)
        setup.exchanges = len(kinds) != 1 or bool(kinds[0].max_trips > 1 or kinds[0].roams)
        setup.roams, setup.has_bays = bool(kinds.roams.any()), bool(self.supply.taken)
        setup.checks_supply = bool(self.problem.supply or setup.has_bays or (setup.roams and orders.depot.max() >= 0))
        setup.is_flexible = bool(self.problem.flexible)
        setup.has_prizes = r.MAY_WAIT in self.demands.priority
        setup.must_fill = bool((kinds.full + kinds.min_trips).any())
        setup.counts_trips = self.problem.settings.objective is Objective.TRIPS
        setup.counts_shifts = self.problem.settings.objective is Objective.TANKERS
        driving = longest_leg * kinds.per_km + float(self.minutes.max()) * kinds.per_minute
        setup.per_stop = 1e-8 * float(driving.max(initial=1e-6))
        prices = self.supply.prices[np.isfinite(self.supply.prices)]
        dearest = (
            driving + kinds.capacity * prices.max(initial=0) + kinds.per_shift + kinds.per_trip + DAY * kinds.per_minute
        )
        setup.big_cost = 100 * float(dearest.max(initial=1))
        setup.per_move = self.warm_start.per_move
        setup.largest, setup.most_trips = kinds.capacity.max(initial=1), most_trips
        return table

    def _describe_orders_alone(self) -> None:
        orders, kinds = self.orders, self.kinds
        alone, visit, remoteness, smallest = np.full((4, len(orders)), math.inf)
        round_trips = cache(self._round_trips)
        for k, kind in enumerate(kinds):
            km, minutes = round_trips(kind.depot, kind.first_depot, kind.end_depot)
            trip = km * kind.per_km + minutes * kind.per_minute
            load = np.take(largest_loads(self.problem, self.kind_list[k].tankers[0]), orders.product)
            figures = (alone, kind.per_shift + kind.per_trip + trip), (visit, trip), (remoteness, km), (smallest, load)
            for least, figure in figures:
                np.minimum(least, figure, out=least, where=self.allowed[:, k] != 0)
        orders.cost_alone, visit, orders.round_trip = np.nan_to_num([alone, visit, remoteness], posinf=0)
        fixed = FIXED_SHARE * kinds.per_shift.min() if len(kinds) and not self.count_weight else 0.0
        orders.bulk = np.maximum(visit + fixed, 1e-9) * (orders.litres + STOP_SHARE * orders.litres.mean())
        self._set_prizes(visit)
        if self.problem.flexible:
            set_worths(
                self.problem, self.order_list, orders, self.demands, kinds, self.allowed, round_trips, self.places
            )
        spare = SPARE_PIECES * (1 + kinds.surging.any()) + kinds.min_trips.sum()
        pieces = np.minimum(np.ceil(orders.litres / smallest) + spare, MAX_PIECES)
        begun = [self.warm_start.pieces[order.key] for order in self.order_list]
        counts = np.maximum(np.where(orders.split, pieces, 1), begun).astype(np.int64)
        orders.end_drop = np.cumsum(counts)
        orders.first_drop = orders.end_drop - counts

    def _round_trips(self, home: int, first_depot: int, end_depot: int) -> tuple[Floats, Floats]:
        """The least km and minutes of a shift with only the order in it."""
        depots, place = self.depots[first_depot:end_depot, None], self.orders.place
        km = self.km[home, depots] + self.km[depots, place] + self.km[place, home]
        minutes = self.minutes[home, depots] + self.minutes[depots, place] + self.minutes[place, home]
        minutes += self.places.minutes[place] + self.places.minutes[depots]
        lacks = np.isinf(self.supply.prices[depots, self.orders.product])
        lacks &= ~lacks.all(axis=0)  # then no kind here may serve it
        return np.where(lacks, math.inf, km).min(axis=0), np.where(lacks, math.inf, minutes).min(axis=0)

    def _set_prizes(self, visit: Floats) -> None:
        """A station's demands that may wait would share one visit, so they share its prize by their litres."""
        demands, first = self.demands, self.demands.first_order
        place, litres = self.orders.place[first], demands.smallest * (demands.priority == r.MAY_WAIT)
        prize = EARLY_SHARE * np.maximum.reduceat(visit, first)
        demands.prize = prize * litres / np.maximum(np.bincount(place, litres)[place], 1)
        self.orders.visit_prize = prize[self.orders.demand]


def _demands(demand_list: Sequence[Sequence[Order]], priorities: Iterable[int]) -> StructArray[r.DemandRecord]:
    demands = r.DemandRecord.array(len(demand_list))
    demands.end_order = np.cumsum([len(demand) for demand in demand_list])
    demands.first_order[1:] = demands.end_order[:-1]
    demands.priority = list(priorities)
    demands.smallest = demands.left = [min(order.litres for order in demand) for demand in demand_list]
    demands.chosen, demands.slot, demands.weight = r.NONE, r.NONE, 1.0
    return demands


def _open_between(depot: Depot, days: Sequence[dt.date], closures: Iterable[TimeSpan]) -> list[TimeSpan]:
    """Its hours without the closures, until no shift could load any more. Never none, which would mean always."""
    usual = itertools.takewhile(lambda span: span[0] < len(days) * DAY + 2 * WEEK, depot.hours.spans(days[0], 0))
    closures = [(start - INSTANT * (not depot.loading_minutes), end) for start, end in closures]
    parts = ((max(one[0], other[0]), min(one[1], other[1])) for one, other in itertools.product(usual, gaps(closures)))
    return [(start, end) for start, end in parts if start <= end] or [(-2.0, -2.0)]


def _rings(keys: Sequence[Hashable]) -> list[int]:
    """For each position, the next with the same key; after the last comes the first."""
    following = list(range(len(keys)))
    first: dict[Hashable, int] = {}
    for at, key in enumerate(keys):
        head = first.setdefault(key, at)
        following[at], following[head] = following[head], at
    return following


def _ring(following: Ints, start: int) -> list[int]:
    members = [start]
    while following[members[-1]] != start:
        members.append(following[members[-1]])
    return members


def _without_gaps(matrix: Floats) -> Floats:
    """Only pairs of depots can be unknown here, and no tanker drives between those."""
    return np.nan_to_num(matrix) if np.isnan(matrix).any() else matrix


def _transposed(matrix: Floats) -> Floats:
    return matrix if np.array_equal(matrix, matrix.T) else np.ascontiguousarray(matrix.T)


def driving_order(positions: r.PlanArray) -> Ints:
    """The drops that a plan uses, by shift, trip and stop."""
    used = np.flatnonzero(positions.shift != r.NONE)
    return used[np.lexsort((positions.stop[used], positions.trip[used], positions.shift[used]))]
