"""Moves by hand. One that breaks a rule is made all the same; one that disturbs locked work is not."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from domain.editing.plan_refs import PlanRef, Target
from domain.errors import NotAllowed
from domain.messages import msg
from domain.model import Call, Delivery, Lock, Order, Plan, Problem, Route, ShiftId, Tanker, Trip, Violation
from domain.model.fleet import KG_TOLERANCE, no_limit
from domain.rules.cautions import cut_orders
from domain.rules.checks.locks import LOCKED_TIME
from domain.rules.evaluator import revise
from domain.rules.loading import load_plan

BY_HAND = msg("It was taken off the plan by hand. Drag it onto a trip, or press Improve.")


@dataclass
class _EditedTrip:
    """A trip while it is being rearranged."""

    calls: list[list[Delivery]]
    kept: Trip | None = None  # the trip as it was, for as long as nothing has changed it

    @property
    def lock(self) -> Lock | None:
        return self.kept.lock if self.kept else None


def move(problem: Problem, plan: Plan, ref: PlanRef, target: Target) -> Plan:
    """`problem` is the one that the plan is up to date with."""
    return check_locked_times(plan, revise(problem, plan, Move(problem, plan, ref).routes(target), BY_HAND))


def check_locked_times(before: Plan, after: Plan) -> Plan:
    for violation in newly_broken(before.violations, after.violations):
        if violation.breach == LOCKED_TIME:
            message = msg("This would delay a locked trip of tanker {tanker}. Unlock that trip first.")
            raise NotAllowed(message.format(tanker=violation.tanker))
    return after


def newly_broken(before: Sequence[Violation], after: Sequence[Violation]) -> list[Violation]:
    """A violation whose trip or stop only has another number now, or that reads the same, is not new."""

    def key(violation: Violation) -> object:
        return violation.breach, str(violation.message), violation.tanker, violation.date, violation.order

    old = set(map(key, before))
    return [violation for violation in after if key(violation) not in old]


class Move:
    """An order, a stop, a trip or a shift that is being moved. It can be tried in many places."""

    def __init__(self, problem: Problem, plan: Plan, ref: PlanRef) -> None:
        self.problem, self.plan, self.ref = problem, plan, ref
        self.tankers = {tanker.code: tanker for tanker in problem.tankers}
        self._cut = cut_orders(plan)
        if ref.shift_id is None:
            self.moved = [[self._unplanned()]]
        elif ref.shift_id not in plan.by_shift_id:
            raise NotAllowed(msg("Tanker {tanker} has nothing to move.", tanker=ref.shift_id[0]))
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

    def _loads(self, shift_id: ShiftId) -> list[_EditedTrip]:
        shift = self.plan.by_shift_id.get(shift_id)
        trips = shift.trips if shift else ()
        return [_EditedTrip([list(map(self._uncut, call)) for call in trip.calls], trip) for trip in trips]

    def _uncut(self, delivery: Delivery) -> Delivery:
        return Delivery(delivery.order, delivery.order.litres) if delivery.order in self._cut else delivery

    def _unplanned(self) -> list[Delivery]:
        """What is left of an order that is unserved, optional, or an alternative in an unserved group."""
        order = next((order for order in self.problem.orders if order.key == self.ref.order), None)
        if order is None:
            raise NotAllowed(msg("This order is no longer among those to plan. Update the plan."))
        planned = sum(drop.litres for drop in self.plan.drops if drop.order.key == order.key)
        if (left := order.litres - planned - self.problem.elsewhere.get(order.key, 0)) <= 0:
            raise NotAllowed(msg("Order {order} is already planned in full.", order=order.label))
        return [Delivery(order, left)]

    def _take_out(self, loads: list[_EditedTrip]) -> list[list[list[Delivery]]]:
        """Empties the picked part, and returns it trip by trip. Positions stay as they are."""
        ref, taken = self.ref, []
        for number, load in enumerate(loads, 1):
            if ref.trip not in (None, number):
                continue
            self._mark_changed(load, number, ref.shift_id)
            calls = []
            for position, call in enumerate(load.calls, 1):
                if ref.stop in (None, position):
                    calls.append([d for d in call if ref.order in (None, d.order.key)])
                    call[:] = [d for d in call if ref.order not in (None, d.order.key)]
            taken.append(calls)
        return taken

    def _insert(self, loads: list[_EditedTrip], target: Target, shift_id: ShiftId) -> None:
        if shift_id in self.plan.locks.locked_shifts:
            raise NotAllowed(msg("The shift of tanker {tanker} is locked. Unlock it first.", tanker=shift_id[0]))
        moved = [[list(call) for call in calls] for calls in self.moved]
        if target.stop is None:
            if any(load.lock and load.lock.is_begun for load in loads[target.trip - 1 :]):
                message = msg("Nothing can go before a trip that tanker {tanker} has already begun.")
                raise NotAllowed(message.format(tanker=shift_id[0]))
            loads[target.trip - 1 : target.trip - 1] = [_EditedTrip(calls) for calls in moved]
            load = loads[target.trip - 1]
        else:
            load = loads[target.trip - 1]
            self._mark_changed(load, target.trip, shift_id)
            load.calls[target.stop - 1 : target.stop - 1] = [call for calls in moved for call in calls]
        _merge_pieces(load.calls, [call for calls in moved for call in calls])
        if self.ref.shift_id is None and self.problem.may_split(moved[0][0][0].order):
            self._take_what_fits(self.tankers[shift_id[0]], load.calls, moved[0][0])

    def _mark_changed(self, load: _EditedTrip, number: int, shift_id: ShiftId | None) -> None:
        if load.lock and shift_id:
            message = msg("Trip {trip} of tanker {tanker} is locked. Unlock it to change it.")
            if load.lock.is_begun:
                message = msg("Trip {trip} of tanker {tanker} has already begun. Unlock it to change it.")
            raise NotAllowed(message.format(trip=number, tanker=shift_id[0]))
        load.kept = None

    def _take_what_fits(self, tanker: Tanker, calls: list[list[Delivery]], call: list[Delivery]) -> None:
        """Of an order that may be split. If nothing fits, it all goes on, and the trip says what is wrong."""
        order, wanted = call[0].order, call[0].litres
        added = self.moved[0][0][0].litres
        fits, too_much = wanted - added, wanted + 1
        while fits + 1 < too_much:
            call[0] = Delivery(order, (fits + too_much) // 2)
            if self._fits(tanker, calls):
                fits = call[0].litres
            else:
                too_much = call[0].litres
        call[0] = Delivery(order, fits if fits > wanted - added else wanted)

    def _fits(self, tanker: Tanker, calls: Sequence[Sequence[Delivery]]) -> bool:
        kg = sum(d.litres * self.problem.density(d.order) for call in calls for d in call)
        drops = (drop for drops in load_plan(tanker, list(map(tuple, calls))) for drop in drops)
        return kg <= no_limit(tanker.payload_kg) + KG_TOLERANCE and all(drop.compartment for drop in drops)

    def _route(self, shift_id: ShiftId, loads: list[_EditedTrip]) -> Route:
        tanker = self.tankers[shift_id[0]]
        trips: list[tuple[Sequence[Call], Trip | None]] = []
        for load in loads:
            if load.kept:
                trips.append((load.kept.calls, load.kept if load.lock else None))
            else:
                trips.append((self._cut_to_fill(tanker, list(_joined(load.calls, shift_id))), None))
        return Route.of(tanker, shift_id[1], trips)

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
        opens, closes = zip(*(delivery.order.window(shift_id[1]) for delivery in (*stop, *call)), strict=True)
        if stop and (stop[0].order.station != call[0].order.station or max(opens) > min(closes)):
            yield stop
            stop = ()
        stop += tuple(call)
    if stop:
        yield stop
