"""Tops orders up towards their Max litres, once the routes are chosen (rule 18)."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from domain.model import Call, Delivery, Order, Plan, Problem, Route, RouteTrip, ShiftId
from domain.model.fleet import KG_TOLERANCE, no_limit
from domain.rules.bays import Bookings
from domain.rules.checks.supply import DAILY_LIMIT, Lifted, lifted_by
from domain.rules.evaluator import evaluate_tanker, revise
from domain.rules.fullest_load import Need, fullest_load
from domain.rules.loading import by_stop, groups_of
from domain.rules.shifts import are_in_time
from domain.rules.surge import largest

ROUNDS = 3  # of sharing out the compartments again, when time has run short at some stops

_OnBoard = tuple[ShiftId, int, int, Order]
"""A shift, the positions of a trip and of a stop, and an order there."""
_AddedLitres = dict[_OnBoard, int]


def without_top_ups(problem: Problem, plan: Plan) -> dict[ShiftId, Route]:
    """The routes of the shifts that have any. Locked trips keep theirs."""
    if not any(order.max_litres for order in plan.orders):
        return {}
    excess = {o: litres + problem.elsewhere.get(o.key, 0) - o.litres for o, litres in plan.litres_by_order.items()}
    excess = {order: litres for order, litres in excess.items() if litres > 0 and order.max_litres}

    def reduced(delivery: Delivery) -> Delivery:
        if not (litres := min(excess.get(delivery.order, 0), delivery.litres - 1)):
            return delivery
        excess[delivery.order] -= litres
        return Delivery(delivery.order, delivery.litres - litres)

    routes = (shift.route for shift in (plan.shifts if excess else ()))
    pairs = ((route, route.with_calls(lambda call: tuple(map(reduced, call)))) for route in routes)
    return {old.shift_id: new for old, new in pairs if new != old}


def lifted_as_ordered(plan: Plan, as_ordered: Mapping[ShiftId, Route]) -> Lifted:
    lifted = lifted_by(shift for shift in plan.shifts if shift.shift_id not in as_ordered)
    for route in as_ordered.values():
        for depot, delivery in ((trip.depot, each) for trip in route.trips for call in trip.calls for each in call):
            lifted[depot, delivery.order.product, route.date] += delivery.litres
    return lifted


def over_limits(problem: Problem, plan: Plan) -> list[Route]:
    """Without their top-ups: as few shifts as bring the plan back within the Daily limits, or nearest to them."""
    if not any(violation.breach == DAILY_LIMIT for violation in plan.violations):
        return []
    lifted, reduced = lifted_by(plan.shifts), {}
    for shift_id, route in without_top_ups(problem, plan).items():
        shift = plan.by_shift_id[shift_id]
        saved = lifted_by([shift]) - lifted_as_ordered(replace(plan, shifts=()), {shift_id: route})
        if any(lifted[key] > problem.daily_limit(*key[:2]) for key in saved):
            lifted, reduced[shift_id] = lifted - saved, route
    return list(reduced.values())


def top_up(problem: Problem, plan: Plan, tankers: Collection[str] | None = None) -> Plan:
    """The unlocked trips of these tankers, or of all."""
    if not any(order.max_litres for order in problem.orders):
        return plan
    routes = defaultdict(list)
    for shift in plan.shifts:
        if not shift.tanker.full_loads and (tankers is None or shift.tanker.code in tankers):
            routes[shift.tanker.code].append(shift.route)
    filler = _Filler(problem, plan)
    # First what uses up no Daily limit, so that a scarce product does not take room that another could fill.
    for may_use_limits in (False, True) if any(row.daily_limit is not None for row in plan.supply) else (True,):
        routes |= {code: filler.filled(own, may_use_limits) for code, own in routes.items()}
    changed = [route for own in routes.values() for route in own if route != plan.by_shift_id[route.shift_id].route]
    return revise(problem, plan, changed).with_proof_of(plan) if changed else plan


class _Filler:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.bookings, self.lifted = problem, Bookings(problem, plan.shifts), lifted_by(plan.shifts)
        self.delivered = Counter({order.key: litres for order, litres in plan.litres_by_order.items()})
        self._is_done: set[str] = set()

    def filled(self, routes: list[Route], may_use_limits: bool) -> list[Route]:
        """One tanker's routes."""
        code, caps = routes[0].tanker.code, dict(self._room(routes))
        limited = {line for line in caps if self._is_limited(routes, line)}
        if not limited and code in self._is_done:
            return routes
        self._is_done.add(code)
        caps = {line: litres for line, litres in caps.items() if may_use_limits or line not in limited}
        extras = self._most(routes, caps)
        if not extras:
            return routes
        for (shift_id, trip, _, order), litres in extras.items():
            self.delivered[order.key] += litres
            self.lifted[_depot_of(routes, shift_id, trip), order.product, shift_id.date] += litres
        routes = _with_extras(routes, extras)
        has_slots = any(trip.slot is not None for route in routes for trip in route.trips)
        if has_slots and not are_in_time(self.problem, routes, self.bookings):
            shifts = evaluate_tanker(self.problem, code, routes, self.bookings)[0]
            self.bookings.replace(code, shifts)
            routes = [shift.route for shift in shifts]
        return routes

    def _room(self, routes: list[Route]) -> Iterator[tuple[_OnBoard, int]]:
        """Only of orders that this plan serves in full."""
        for route in routes:
            for number, trip in enumerate(route.trips):
                for stop, order in ((n, d.order) for n, call in enumerate(trip.calls) for d in call if not trip.locked):
                    if order.litres <= self.delivered[order.key] < order.most_litres:
                        yield (route.shift_id, number, stop, order), order.most_litres - self.delivered[order.key]

    def _is_limited(self, routes: list[Route], line: _OnBoard) -> bool:
        row = self.problem.supply.get((_depot_of(routes, *line[:2]), line[3].product))
        return row is not None and row.daily_limit is not None

    def _most(self, routes: list[Route], caps: _AddedLitres) -> _AddedLitres:
        """Fills the compartments; where pumping then takes too long, caps those stops and fills them again."""
        best: _AddedLitres = {}
        for _ in range(ROUNDS):
            wanted = self._fullest(routes, caps)
            if sum(wanted.values()) <= sum(best.values()):
                break
            if routes[0].tanker.pump_rate is None or self._is_in_time(routes, wanted):
                return wanted
            timely = self._timely(routes, wanted)
            caps |= {line: litres for line, litres in timely.items() if litres < wanted[line]}
            loadable = self._fullest(routes, timely) if routes[0].tanker.surging else timely
            best = max(best, loadable, key=lambda extras: sum(extras.values()))
        return {line: litres for line, litres in best.items() if litres}

    def _timely(self, routes: list[Route], wanted: _AddedLitres) -> _AddedLitres:
        """As much of each as there is time for. The last stops come first, because they delay the fewest others."""
        extras = dict.fromkeys(wanted, 0)
        for line in sorted(wanted, key=lambda line: (line[0], -line[1], -line[2])):

            def fits(litres: int, line: _OnBoard = line) -> bool:
                return self._is_in_time(routes, extras | {line: litres})

            extras[line] = largest(fits, 0, wanted[line])
        return extras

    def _is_in_time(self, routes: list[Route], extras: _AddedLitres) -> bool:
        return are_in_time(self.problem, map(Route.without_slots, _with_extras(routes, extras)), self.bookings)

    def _fullest(self, routes: list[Route], caps: _AddedLitres) -> _AddedLitres:
        extras: _AddedLitres = {}
        lifted: Counter[tuple[str, str, object]] = Counter()
        given: Counter[Order] = Counter()
        for route in routes:
            for number, trip in enumerate(route.trips):
                room = {
                    (line[2], order): min(litres, order.most_litres - self.delivered[order.key] - given[order])
                    for line, litres in caps.items()
                    if line[:2] == (route.shift_id, number)
                    for order in line[3:]
                }
                keys = {order.product: (trip.depot, order.product, route.date) for _, order in room}
                spare = {
                    product: max(0.0, self.problem.daily_limit(*key[:2]) - self.lifted[key] - lifted[key])
                    for product, key in keys.items()
                }
                for stop, order, litres in self._fill_trip(route, trip, room, spare) if any(room.values()) else ():
                    extras[route.shift_id, number, stop, order] = litres
                    lifted[keys[order.product]] += litres
                    given[order] += litres
        return extras

    def _fill_trip(
        self, route: Route, trip: RouteTrip, room: Mapping[tuple[int, Order], int], spare: Mapping[str, float]
    ) -> Iterator[tuple[int, Order, int]]:
        groups, needs = [by_stop(group) for group in groups_of(route.tanker, trip.calls)], []
        for stops in groups:
            order, least = stops[0][0][1], tuple(sum(litres for *_, litres in lines) for lines in stops)
            most = tuple(sum(litres + room.get((n, each), 0) for n, each, litres in lines) for lines in stops)
            needs.append(Need(order.product, least, most, self.problem.density(order)))
        kg = no_limit(route.tanker.payload_kg) + KG_TOLERANCE - sum(sum(n.least) * n.density for n in needs)
        load = fullest_load(route.tanker, needs, kg, spare) if kg > 0 else None
        for stops, pours in zip(groups, load or (), strict=False):
            for lines, poured in zip(stops, pours, strict=True):
                more = sum(poured.values()) - sum(litres for *_, litres in lines)
                for stop, order, _ in lines:
                    if litres := min(more, room.get((stop, order), 0)):
                        more -= litres
                        yield stop, order, litres


def _depot_of(routes: list[Route], shift_id: ShiftId, trip: int) -> str:
    return next(route.trips[trip].depot for route in routes if route.shift_id == shift_id)


def _with_extras(routes: list[Route], extras: _AddedLitres) -> list[Route]:
    def calls(shift_id: ShiftId, number: int, trip: RouteTrip) -> tuple[Call, ...]:
        return tuple(
            tuple(Delivery(d.order, d.litres + extras.get((shift_id, number, stop, d.order), 0)) for d in call)
            for stop, call in enumerate(trip.calls)
        )

    return [
        replace(route, trips=tuple(t._replace(calls=calls(route.shift_id, n, t)) for n, t in enumerate(route.trips)))
        for route in routes
    ]
