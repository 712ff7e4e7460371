"""Chooses between plans of equal cost as a dispatcher would: urgent orders go first, and split orders in fair parts."""

import math
import time
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from domain.model import Call, Delivery, Order, Plan, Priority, Problem, Route, RouteTrip, Shift, ShiftId, Trip
from domain.rules.bays import Bookings
from domain.rules.checks.supply import Lifted, check_limits, lifted_by
from domain.rules.evaluator import evaluate_tanker, revise

MOST_TRIALS = 1000  # each takes a millisecond or two
SMALL_SHARE = 0.2  # a part under this share of the order's largest is evened out, if that costs nothing
LEAST_SHARE = 0.03  # about 1,000 l beside a full semi-trailer; a part is raised to this even if that burns more fuel
_EQUAL, _NEARLY_EQUAL = 1e-7, 1e-3  # how much of the shifts' cost those two may add
_TripId = tuple[ShiftId, int]


def polish(
    problem: Problem,
    plan: Plan,
    shift_ids: Collection[ShiftId] | None = None,
    seconds: float = math.inf,
    may_exchange: bool = True,
) -> Plan:
    """Changes only unlocked trips of these shifts, or of all. No rule is broken that was not."""
    polisher = _Polisher(problem, plan, plan.by_shift_id if shift_ids is None else shift_ids, seconds)
    polisher.even_out_splits()
    polisher.put_urgent_first(may_exchange)
    routes = [shift.route for key, shift in polisher.shifts.items() if shift is not plan.by_shift_id[key]]
    return revise(problem, plan, routes).with_proof_of(plan) if routes else plan


class _Polisher:
    def __init__(self, problem: Problem, plan: Plan, shift_ids: Collection[ShiftId], seconds: float) -> None:
        self.deadline = time.perf_counter() + seconds
        self.problem, self.shifts, self.trials = problem, dict(plan.by_shift_id), 0
        faulty = {violation.tanker for violation in plan.violations}
        self.shift_ids = [key for key in self.shifts if key in shift_ids and key.tanker not in faulty]
        self.bookings, self.lifted = Bookings(problem, plan.shifts), lifted_by(plan.shifts if problem.supply else ())

    def even_out_splits(self) -> None:
        parts: dict[Order, dict[_TripId, int]] = defaultdict(dict)
        for key in (key for key in self.shift_ids if not self.shifts[key].tanker.full_loads):
            for index, trip in _unlocked(self.shifts[key]):
                for delivery in (d for call in trip.calls for d in call if d.litres < d.order.litres):
                    parts[delivery.order][key, index] = delivery.litres
        for order, litres in parts.items():
            for small in sorted(litres, key=litres.__getitem__):
                large = max(litres, key=litres.__getitem__)
                if litres[small] < SMALL_SHARE * litres[large]:
                    self._even_out(order, litres, small, large)

    def _even_out(
        self,
        order: Order,
        litres: dict[_TripId, int],
        small: _TripId,
        large: _TripId,
    ) -> None:
        total = litres[small] + litres[large]
        wanted = [total // (2 * halves) // 100 * 100 for halves in (1, 2, 4, 8)]
        for target, rise in [*((each, _EQUAL) for each in wanted), (int(LEAST_SHARE * total), _NEARLY_EQUAL)]:
            if litres[small] < target and self._may_go_on():
                routes = {key: self.shifts[key].route for key, _ in (small, large)}
                for (key, index), amount in (small, target), (large, total - target):
                    calls = [_with_litres(call, order, amount) for call in routes[key].trips[index].calls]
                    routes[key] = _with_calls(routes[key], index, calls)
                if shifts := self._tried(list(routes.values()), rise):
                    self._take(shifts)
                    litres[small], litres[large] = target, total - target

    def put_urgent_first(self, may_exchange: bool) -> None:
        for changes in (self._resequenced, self._exchanged) if may_exchange else (self._resequenced,):
            for key in self.shift_ids:
                while self._may_go_on() and self._take_sooner(changes(self.shifts[key])):
                    pass

    def _may_go_on(self) -> bool:
        return self.trials < MOST_TRIALS and time.perf_counter() < self.deadline

    def _take_sooner(self, changes: Iterator[list[Route]]) -> bool:
        """Makes the first change that brings urgent litres sooner."""
        for routes in changes:
            if not self._may_go_on():
                break
            shifts = self._tried(routes, _EQUAL)
            if sum(_urgent_delay(new) - _urgent_delay(self.shifts[key]) for key, new in shifts.items()) < -1:
                self._take(shifts)
                return True
        return False

    def _take(self, shifts: dict[ShiftId, Shift]) -> None:
        self.lifted = self._lifted_with(shifts)
        self.shifts |= shifts
        for code in {key.tanker for key in shifts}:
            self.bookings.replace(code, (shift for key, shift in shifts.items() if key.tanker == code))

    def _lifted_with(self, shifts: dict[ShiftId, Shift]) -> Lifted:
        if not self.problem.supply:
            return self.lifted
        return self.lifted + lifted_by(shifts.values()) - lifted_by(self.shifts[key] for key in shifts)

    def _resequenced(self, shift: Shift) -> Iterator[list[Route]]:
        """With an urgent trip earlier in the shift, or an urgent stop earlier in its trip."""
        unlocked = _unlocked(shift)
        for index, trip in ((index, trip) for index, trip in unlocked if _is_urgent(*trip.calls)):
            for earlier in (earlier for earlier, _ in unlocked if earlier < index):
                trips = list(shift.route.trips)
                trips.insert(earlier, trips.pop(index))
                yield [shift.route.with_trips(trips).without_slots()]
            if not shift.tanker.full_loads:  # its last stop may have been cut to fit
                for calls in _with_urgent_earlier(trip.calls):
                    codes = trip.depot.code, *(call[0].order.station for call in calls), trip.end_depot.code
                    km = trip.km - (trip.approach.km if trip.approach else 0)
                    if sum(self.problem.legs.between(*leg)[0] for leg in pairwise(codes)) <= km * (1 + _EQUAL):
                        yield [_with_calls(shift.route, index, calls)]

    def _exchanged(self, shift: Shift) -> Iterator[list[Route]]:
        """With a later urgent trip swapped for an earlier ordinary one of a like tanker."""
        for index, trip in ((i, trip) for i, trip in _unlocked(shift) if i and _is_urgent(*trip.calls)):
            for other in (self.shifts[key] for key in self.shift_ids if key != shift.shift_id):
                if (other.date, other.tanker.nameless) == (shift.date, shift.tanker.nameless):
                    for at, ordinary in _unlocked(other)[:1]:
                        if ordinary.load_start < trip.load_start and not _is_urgent(*ordinary.calls):
                            yield [
                                _with_trip(shift.route, index, other.route.trips[at]),
                                _with_trip(other.route, at, shift.route.trips[index]),
                            ]

    def _tried(self, routes: Sequence[Route], rise: float) -> dict[ShiftId, Shift]:
        """All the shifts of these routes' tankers; none if they would break a rule, or cost more than they may."""
        self.trials += 1
        new: dict[ShiftId, Shift] = {}
        codes, is_valid = list(dict.fromkeys(route.tanker.code for route in routes)), True
        old = {code: [shift for key, shift in self.shifts.items() if key.tanker == code] for code in codes}
        for code in codes:
            own = {shift.shift_id: shift.route for shift in old[code]}
            own |= {route.shift_id: route for route in routes if route.tanker.code == code}
            shifts, violations = evaluate_tanker(self.problem, code, own.values(), self.bookings)
            self.bookings.replace(code, shifts)
            new |= {shift.shift_id: shift for shift in shifts}
            if not (is_valid := not violations):
                break
        for code in codes:
            self.bookings.replace(code, old[code])
        if not is_valid or any(check_limits(self.problem, self._lifted_with(new))):
            return {}
        objective = self.problem.settings.objective
        before, after = (sum(shifts[key].value(objective) for key in new) for shifts in (self.shifts, new))
        return {} if after > before * (1 + rise) else new


def _unlocked(shift: Shift) -> list[tuple[int, Trip]]:
    return [(index, trip) for index, trip in enumerate(shift.trips) if not trip.lock]


def _is_urgent(*calls: Call) -> bool:
    return any(delivery.order.priority is Priority.URGENT for call in calls for delivery in call)


def _urgent_delay(shift: Shift) -> float:
    """In litre-minutes. Each earlier stop counts a minute more, since the tables may give stops no time."""
    stops = enumerate(stop for trip in shift.trips for stop in trip.stops)
    return sum((s.start + n) * d.litres for n, s in stops for d in s.drops if d.order.priority is Priority.URGENT)


def _with_urgent_earlier(calls: tuple[Call, ...]) -> Iterator[tuple[Call, ...]]:
    for at in (at for at, call in enumerate(calls) if _is_urgent(call)):
        for to in range(at):
            yield calls[:to] + calls[to:][::-1]
            yield calls[:to] + calls[to : at + 1][::-1] + calls[at + 1 :]
            yield (*calls[:to], calls[at], *calls[to:at], *calls[at + 1 :])


def _with_litres(call: Call, order: Order, litres: int) -> Call:
    return tuple(Delivery(order, litres) if delivery.order == order else delivery for delivery in call)


def _with_calls(route: Route, index: int, calls: Sequence[Call]) -> Route:
    return _with_trip(route, index, route.trips[index]._replace(calls=tuple(calls)))


def _with_trip(route: Route, index: int, trip: RouteTrip) -> Route:
    return route.with_trips((*route.trips[:index], trip, *route.trips[index + 1 :])).without_slots()
