"""Moves by hand. One that breaks a rule is made all the same; one that disturbs locked work is not."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from domain.editing.plan_refs import PlanRef, Target
from domain.editing.selection import trips_at
from domain.editing.top_ups import lifted_as_ordered, over_limits, top_up, without_top_ups
from domain.errors import NotAllowed
from domain.messages import msg
from domain.model import Call, Delivery, Lock, Order, Plan, Problem, Route, RouteTrip, Shift, ShiftId, Tanker, Violation
from domain.rules.bays import Bookings
from domain.rules.cautions import cut_orders
from domain.rules.checks.locks import LOCKED_TIME
from domain.rules.checks.supply import Lifted
from domain.rules.evaluator import revise
from domain.rules.loading import can_hold
from domain.rules.shifts import are_in_time
from domain.rules.surge import largest
from domain.rules.terminals import ranked_depots

BY_HAND = msg("It was taken off the plan by hand. Drag it onto a trip, or press Improve.")
_DEPOTS_TRIED = 3


@dataclass
class _EditedTrip:
    """A trip while it is being rearranged."""

    calls: list[list[Delivery]]
    depot: str = ""
    kept: RouteTrip | None = None  # the trip as it was, for as long as nothing has changed it

    @property
    def lock(self) -> Lock | None:
        return self.kept.locked.lock if self.kept and self.kept.locked else None


def move(problem: Problem, plan: Plan, ref: PlanRef, target: Target) -> Plan:
    """`problem` is the one that the plan is up to date with."""
    return _with_routes(problem, plan, Move(problem, plan, ref).routes(target))


def load_at(problem: Problem, plan: Plan, ref: PlanRef, depot: str) -> Plan:
    """Has a trip load at another of its tanker's depots."""
    assert ref.shift_id is not None and ref.trip is not None
    route = without_top_ups(problem, plan).get(ref.shift_id) or plan.by_shift_id[ref.shift_id].route
    _refuse_if_locked(plan.by_shift_id[ref.shift_id].trips[ref.trip - 1].lock, ref.trip, ref.shift_id)
    if depot not in route.tanker.loading_depots:
        message = msg("Tanker {tanker} may not load at {depot}. Add that to its Loads at.", depot=depot)
        raise NotAllowed(message.format(tanker=ref.shift_id.tanker))
    trips = (trip._replace(depot=depot) if n == ref.trip else trip for n, trip in enumerate(route.trips, 1))
    return _with_routes(problem, plan, [route.with_trips(trips).without_slots()])


def _with_routes(problem: Problem, plan: Plan, routes: Sequence[Route]) -> Plan:
    changed = check_locked_times(plan, revise(problem, plan, routes, BY_HAND))
    if reduced := over_limits(problem, changed):
        changed = revise(problem, changed, reduced, BY_HAND)
    return top_up(problem, changed, {route.tanker.code for route in (*routes, *reduced)})


def _refuse_if_locked(lock: Lock | None, number: int, shift_id: ShiftId) -> None:
    if lock:
        message = msg("Trip {trip} of tanker {tanker} is locked. Unlock it to change it.")
        if lock.is_begun:
            message = msg("Trip {trip} of tanker {tanker} has already begun. Unlock it to change it.")
        raise NotAllowed(message.format(trip=number, tanker=shift_id.label))


def check_locked_times(before: Plan, after: Plan) -> Plan:
    for violation in newly_broken(before.violations, after.violations):
        if violation.breach == LOCKED_TIME:
            message = msg("This would delay a locked trip of tanker {tanker}. Unlock that trip first.")
            raise NotAllowed(message.format(tanker=violation.tanker))
    return after


def newly_broken(before: Sequence[Violation], after: Sequence[Violation]) -> list[Violation]:
    """A violation whose trip or stop only has another number now, or that reads the same, is not new."""

    def key(violation: Violation) -> object:
        return violation.breach, str(violation.message), violation.shift_id, violation.order

    old = set(map(key, before))
    return [violation for violation in after if key(violation) not in old]


class Move:
    """An order, a stop, a trip or a shift that is being moved. It can be tried in many places."""

    def __init__(self, problem: Problem, plan: Plan, ref: PlanRef) -> None:
        self.problem, self.plan, self.ref = problem, plan, ref
        self._cut, self._ordered = cut_orders(plan), without_top_ups(problem, plan)
        picked = next((order for order in problem.orders if order.key == ref.order), None) if ref.order else None
        self._lines = problem.lines_with(picked) if picked else ()  # those that go together are moved together
        if ref.shift_id is None:
            self.moved = [[self._unplanned()]]
        elif ref.shift_id not in plan.by_shift_id:
            raise NotAllowed(msg("Tanker {tanker} has nothing to move.", tanker=ref.shift_id.label))
        else:
            self.moved = self._take_out(self._loads(ref.shift_id))

    def routes(self, target: Target) -> list[Route]:
        """The shifts that change."""
        work = {shift_id: self._loads(shift_id) for shift_id in (self.ref.shift_id, target.shift_id) if shift_id}
        if self.ref.shift_id:
            self._take_out(work[self.ref.shift_id])
        if target.shift_id:
            self._insert(work[target.shift_id], target, target.shift_id)
        return [self._route(shift_id, loads) for shift_id, loads in work.items()]

    def as_ordered(self, shift: Shift) -> Route:
        """Top-ups are made again after a move, so that they never stand in its way."""
        return self._ordered.get(shift.shift_id) or shift.route

    def _loads(self, shift_id: ShiftId) -> list[_EditedTrip]:
        shift = self.plan.by_shift_id.get(shift_id)
        trips = self.as_ordered(shift).trips if shift else ()
        return [_EditedTrip([list(map(self._uncut, call)) for call in trip.calls], trip.depot, trip) for trip in trips]

    def _uncut(self, delivery: Delivery) -> Delivery:
        return Delivery(delivery.order, delivery.order.litres) if delivery.order in self._cut else delivery

    def _unplanned(self) -> list[Delivery]:
        """What is left of an order that is unserved, optional, or an alternative in an unserved group."""
        if not self._lines:
            raise NotAllowed(msg("This order is no longer among those to plan. Update the plan."))
        planned = Counter(self.problem.elsewhere)
        planned.update({order.key: litres for order, litres in self.plan.litres_by_order.items()})
        if picked := [line for line in self._lines if line.key == self.ref.order and planned[line.key] >= line.litres]:
            raise NotAllowed(msg("Order {order} is already planned in full.", order=picked[0].label))
        return [Delivery(line, left) for line in self._lines if (left := line.litres - planned[line.key]) > 0]

    def _take_out(self, loads: list[_EditedTrip]) -> list[list[list[Delivery]]]:
        """Empties the picked part, and returns it trip by trip. Positions stay as they are."""
        ref, taken, keys = self.ref, [], {self.ref.order, *(line.key for line in self._lines)}
        for number, load in enumerate(loads, 1):
            if ref.trip not in (None, number):
                continue
            self._mark_changed(load, number, ref.shift_id)
            calls = []
            for position, call in enumerate(load.calls, 1):
                if ref.stop in (None, position):
                    calls.append([d for d in call if ref.order is None or d.order.key in keys])
                    call[:] = [d for d in call if d not in calls[-1]]
            taken.append(calls)
        return taken

    def _insert(self, loads: list[_EditedTrip], target: Target, shift_id: ShiftId) -> None:
        if shift_id in self.plan.locks.locked_shifts:
            raise NotAllowed(msg("The shift of tanker {tanker} is locked. Unlock it first.", tanker=shift_id.label))
        moved = [[list(call) for call in calls] for calls in self.moved]
        if target.stop is None:
            if any(load.lock and load.lock.is_begun for load in loads[target.trip - 1 :]):
                message = msg("Nothing can go before a trip that tanker {tanker} has already begun.")
                raise NotAllowed(message.format(tanker=shift_id.label))
            loads[target.trip - 1 : target.trip - 1] = [_EditedTrip(calls) for calls in moved]
            load = loads[target.trip - 1]
        else:
            load = loads[target.trip - 1]
            self._mark_changed(load, target.trip, shift_id)
            load.calls[target.stop - 1 : target.stop - 1] = [call for calls in moved for call in calls]
        _merge_pieces(load.calls, [call for calls in moved for call in calls])
        if self.ref.shift_id is None and self.problem.may_split(moved[0][0][0].order):
            self._take_what_fits(self._tanker(shift_id), load.calls, moved[0][0])

    def _mark_changed(self, load: _EditedTrip, number: int, shift_id: ShiftId | None) -> None:
        if shift_id:
            _refuse_if_locked(load.lock, number, shift_id)
        load.kept = None

    def _take_what_fits(self, tanker: Tanker, calls: list[list[Delivery]], call: list[Delivery]) -> None:
        """Of an order that may be split. If nothing fits, it all goes on, and the trip says what is wrong."""
        order, wanted = call[0].order, call[0].litres
        added = self.moved[0][0][0].litres

        def fits(litres: int, loaded: Tanker = tanker) -> bool:
            call[0] = Delivery(order, litres)
            return self._fits(loaded, calls)

        most = largest(lambda litres: fits(litres, replace(tanker, unbaffled=False)), wanted - added, wanted)
        most = largest(fits, wanted - added, most)
        call[0] = Delivery(order, most if most > wanted - added else wanted)

    def _fits(self, tanker: Tanker, calls: Sequence[Sequence[Delivery]]) -> bool:
        return can_hold(self.problem, tanker, list(map(tuple, calls)))

    def _tanker(self, shift_id: ShiftId) -> Tanker:
        return self.problem.roster.of(shift_id) or self.plan.by_shift_id[shift_id].tanker

    def _route(self, shift_id: ShiftId, loads: list[_EditedTrip]) -> Route:
        """A changed trip loads where it did, if all that it now carries is to be had there."""
        tanker, trips = self._tanker(shift_id), []
        for load in loads:
            calls = () if load.kept else tuple(self._cut_to_fill(tanker, list(_joined(load.calls, shift_id))))
            has_all = all(self.problem.may_load(load.depot, d.order) for call in calls for d in call)
            trips.append(load.kept or RouteTrip(calls, load.depot if has_all else ""))
        return self._with_depots(Route(tanker, shift_id.date, ()).with_trips(trips).without_slots())

    def _with_depots(self, route: Route) -> Route:
        """For each trip that has none: the best that has the litres left, and is open in time."""
        for number, trip in enumerate(route.trips if len(route.tanker.loading_depots) > 1 else ()):
            if not trip.depot:
                here = route.trips[number - 1].calls[-1][0].order.station if number else route.tanker.depot
                tried = [
                    route.with_trips((*route.trips[:number], trip._replace(depot=depot), *route.trips[number + 1 :]))
                    for depot in ranked_depots(self.problem, route.tanker, trip.calls, here)
                    if all(self.problem.may_load(depot, d.order) for call in trip.calls for d in call)
                ]
                stocked = [each for each in tried if self._is_within_limits(each.trips[number], route)]
                timely = (each for each in stocked[:_DEPOTS_TRIED] if are_in_time(self.problem, [each], self.bookings))
                route = next(itertools.chain(timely, stocked, tried), route)
        return route

    def _is_within_limits(self, trip: RouteTrip, route: Route) -> bool:
        litres = Counter[str]()
        for delivery in (delivery for call in trip.calls for delivery in call):
            litres[delivery.order.product] += delivery.litres
        limits = {product: self.problem.daily_limit(trip.depot, product) for product in litres}
        return all(self._lifted[trip.depot, each, route.date] + litres[each] <= limits[each] for each in litres)

    @cached_property
    def bookings(self) -> Bookings:
        return Bookings(self.problem, self.plan.shifts)

    @cached_property
    def lifted(self) -> Lifted:
        return lifted_as_ordered(self.plan, self._ordered)

    @cached_property
    def _lifted(self) -> Lifted:
        """Without what is being moved."""
        lifted = self.lifted.copy()
        if source := self.ref.shift_id:
            for trip, calls in zip(trips_at(self.plan, self.ref), self.moved, strict=True):
                for delivery in (delivery for call in calls for delivery in call):
                    lifted[trip.depot.code, delivery.order.product, source.date] -= delivery.litres
        return lifted

    def _cut_to_fill(self, tanker: Tanker, calls: list[Call]) -> list[Call]:
        """The last stop of a full load takes what is left (rule 5)."""
        excess = sum(d.litres for call in calls for d in call) - tanker.capacity
        if not tanker.full_loads or excess <= 0:
            return calls
        whole = [d.order for d in calls[-1] if d.litres == d.order.litres]
        for first in range(len(whole)):
            cuts = dict(_cuts(whole[first:] + whole[:first], excess))
            tried = [*calls[:-1], tuple(Delivery(d.order, d.litres - cuts.get(d.order, 0)) for d in calls[-1])]
            if self._fits(tanker, tried):
                return tried
        return calls


def _cuts(orders: Sequence[Order], excess: int) -> Iterator[tuple[Order, int]]:
    for order in orders:
        cut = min(excess, order.litres - order.least_litres)
        excess -= cut
        yield order, cut


def _merge_pieces(calls: list[list[Delivery]], arrived: Sequence[list[Delivery]]) -> None:
    """A trip unloads an order at one stop, so other pieces of it join the one that has just arrived."""
    for new in arrived:
        for index, delivery in enumerate(new):
            for call in calls:
                for piece in [d for d in call if d.order == delivery.order and call is not new]:
                    call.remove(piece)
                    new[index] = Delivery(delivery.order, new[index].litres + piece.litres)


def _joined(calls: Sequence[Sequence[Delivery]], shift_id: ShiftId) -> Iterator[Call]:
    """Two stops in a row at one station become one, if their windows meet."""
    stop: Call = ()
    for call in filter(None, calls):
        opens, closes = zip(*(delivery.order.window(shift_id.date) for delivery in (*stop, *call)), strict=True)
        if stop and (stop[0].order.station != call[0].order.station or max(opens) > min(closes)):
            yield stop
            stop = ()
        stop += tuple(call)
    if stop:
        yield stop
