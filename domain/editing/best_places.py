"""Finds where an order, a stop or a trip would go best, with all else left as it is."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from domain.editing.moves import Move, newly_broken
from domain.editing.plan_refs import BEST, PlanRef, Target
from domain.editing.selection import trips_at
from domain.errors import NotAllowed
from domain.model import Objective, Plan, Problem, Shift, ShiftId, Tanker, Trip, Violation
from domain.model.crews import shift_id_of
from domain.rules.checks.loads import IMPOSSIBLE_LOADS
from domain.rules.checks.locks import LOCKED_TIME
from domain.rules.checks.supply import check_limits, lifted_by
from domain.rules.evaluator import evaluate_tanker

CHOICES = 8
LEAST_TRIED, MOST_TRIED = 150, 1500  # places are tried by detour, the shortest first


@dataclass(frozen=True)
class Placement:
    ref: PlanRef  # another than the one asked about, if an alternative order fits better
    target: Target
    cost: float  # these three are changes
    km: float
    litres: int
    broken: tuple[Violation, ...]
    arrival: float  # at the first stop that is moved
    rank: tuple[float, ...]


def best_places(
    problem: Problem, plan: Plan, ref: PlanRef, tanker: str = "", tick: Callable[[float], None] = lambda share: None
) -> list[Placement]:
    """The best place in each of the best trips; those that break no rule come first."""
    evaluators = [MoveEvaluator(problem, plan, each) for each in _with_alternatives(problem, plan, ref)]
    listed = [(*place, evaluator) for evaluator in evaluators for place in evaluator.places(tanker)]
    listed.sort(key=lambda place: place[:2])
    best: dict[tuple[object, ...], Placement] = {}
    for tried, (is_ruled_out, _, target, evaluator) in enumerate(listed[:MOST_TRIED]):
        tick(tried / min(len(listed), MOST_TRIED))
        fitting = sum(not choice.broken for choice in best.values())
        if tried >= LEAST_TRIED and (fitting >= CHOICES or (is_ruled_out and len(best) >= CHOICES)):
            break
        if choice := evaluator.at(target):
            key = target.shift_id, target.stop and target.trip
            best[key] = min(best.get(key, choice), choice, key=lambda choice: choice.rank)
    return sorted(best.values(), key=lambda choice: choice.rank)[:CHOICES]


def resolved(problem: Problem, plan: Plan, ref: PlanRef, target: Target) -> Target:
    """Finds a BEST position. If none is allowed, it is the last, so that the move can say why."""
    trips = trips_at(plan, PlanRef(target.shift_id))
    if target.trip == BEST:
        targets = [Target(target.shift_id, number) for number in range(1, len(trips) + 2)]
    elif target.stop == BEST:
        targets = [replace(target, stop=stop) for stop in range(1, len(trips[target.trip - 1].stops) + 2)]
    else:
        return target
    evaluator = MoveEvaluator(problem, plan, ref)
    choices = filter(None, map(evaluator.at, targets))
    best = min(choices, key=lambda choice: choice.rank, default=None)
    return best.target if best else targets[-1]


def _with_alternatives(problem: Problem, plan: Plan, ref: PlanRef) -> list[PlanRef]:
    for entry in plan.unserved if ref.shift_id is None else ():
        if entry.order.key == ref.order and entry.order.one_of and entry.litres == entry.order.litres:
            return [PlanRef(order=order.key) for order in problem.orders if order.one_of == entry.order.one_of]
    return [ref]


class MoveEvaluator:
    """Evaluates only the tankers that a move changes, so that hundreds of places can be tried."""

    def __init__(self, problem: Problem, plan: Plan, ref: PlanRef) -> None:
        self.problem, self.plan, self.ref, self.move = problem, plan, ref, Move(problem, plan, ref)
        self.deliveries = [delivery for calls in self.move.moved for call in calls for delivery in call]
        self.shifts: dict[str, list[Shift]] = defaultdict(list)
        for shift in plan.shifts:
            self.shifts[shift.tanker.code].append(shift)
        self._without_top_ups: dict[tuple[str, frozenset[ShiftId]], list[Shift]] = {}

    def at(self, target: Target) -> Placement | None:
        """None if it is not allowed there, or is there already."""
        try:
            routes = self.move.routes(target)
        except NotAllowed:
            return None
        shift_ids = {route.shift_id for route in routes}
        old, new, broken = [], [], []
        for code in sorted({shift_id.tanker for shift_id in shift_ids}):
            others = [shift.route for shift in self.shifts[code] if shift.shift_id not in shift_ids]
            own = [route for route in routes if route.tanker.code == code]
            shifts, violations = evaluate_tanker(self.problem, code, own + others, self.move.bookings)
            old += self._before(code, frozenset(shift_ids))
            new += shifts
            broken += newly_broken([v for v in self.plan.violations if v.tanker == code], violations)
        broken += self._over_limits(old, new)
        if list(map(_work, old)) == list(map(_work, new)) or any(v.breach == LOCKED_TIME for v in broken):
            return None
        cost, km, litres, fuel, trips, count = (b - a for a, b in zip(_figures(old), _figures(new), strict=True))
        objective = self.problem.settings.objective
        value = {Objective.COST: cost, Objective.FUEL: fuel}.get(objective, km)
        counted = {Objective.TRIPS: trips, Objective.TANKERS: count}.get(objective, 0)
        rank = sum(v.breach in IMPOSSIBLE_LOADS for v in broken), len(broken), -litres * (self.ref.shift_id is None)
        arrival = self._arrival(shift for shift in new if shift.shift_id == target.shift_id)
        return Placement(self.ref, target, cost, km, int(litres), tuple(broken), arrival, (*rank, counted, value, km))

    def _before(self, code: str, changed: frozenset[ShiftId]) -> list[Shift]:
        """A tanker's shifts, without top-ups where the moved ones have none."""
        shifts = self.shifts[code]
        if (code, changed) not in self._without_top_ups:
            routes = [self.move.as_ordered(s) if s.shift_id in changed else s.route for s in shifts]
            is_same = routes == [shift.route for shift in shifts]
            timed = shifts if is_same else evaluate_tanker(self.problem, code, routes, self.move.bookings)[0]
            self._without_top_ups[code, changed] = timed
        return self._without_top_ups[code, changed]

    def _over_limits(self, old: Sequence[Shift], new: Sequence[Shift]) -> Iterator[Violation]:
        if self.problem.supply:
            more = lifted_by(new) - lifted_by(old)
            yield from check_limits(self.problem, Counter({key: self.move.lifted[key] + more[key] for key in more}))

    def places(self, only: str) -> Iterator[tuple[bool, float, Target]]:
        """Each place, whether a quick check rules it out, and the km that it adds."""
        problem, orders = self.problem, [delivery.order for delivery in self.deliveries]
        first, last, idle = orders[0].station, orders[-1].station, set()
        litres = sum(min(d.litres, d.order.least_litres) for d in self.deliveries)
        if self.ref.shift_id is None and problem.may_split(orders[0]):
            litres = 1

        def km(origin: str, target: str) -> float:
            return problem.legs.between(origin, target)[0]

        def detour(before: str, after: str) -> float:
            return km(before, first) + km(last, after) - km(before, after)

        def trip_detour(tanker: Tanker, trips: Sequence[Trip], number: int) -> float:
            before = trips[number - 2].stops[-1].station.code if number > 1 else tanker.depot
            after = trips[number - 1].depot.code if number <= len(trips) else tanker.depot
            return (
                min(km(before, at) + km(at, first) for at in tanker.loading_depots)
                + km(last, after)
                - km(before, after)
            )

        for tanker in (tanker for tanker in problem.roster if only in ("", tanker.code)):
            may_go = all(problem.may_serve(tanker, order) for order in orders)
            for day in problem.days:
                shift_id = shift_id_of(tanker, day)
                if problem.roster.of(shift_id) is not tanker:  # the same driver's row for other days
                    continue
                trips = self.plan.by_shift_id[shift_id].trips if shift_id in self.plan.by_shift_id else ()
                alike = tanker.nameless, day, may_go, *problem.free_spans(tanker, day)
                if not only and (problem.is_closed(tanker, day) or not tanker.works_on(day)):
                    continue
                if not trips and alike in idle:
                    continue
                idle |= set() if trips else {alike}
                is_wrong = not may_go or not all(order.has_window or order.is_for(day) for order in orders)
                is_full = (
                    tanker.max_trips is not None and len(trips) >= tanker.max_trips and shift_id != self.ref.shift_id
                )
                for number in range(1, len(trips) + 2):
                    yield is_wrong or is_full, trip_detour(tanker, trips, number), Target(shift_id, number)
                for number, trip in enumerate(trips if self.ref.trip or self.ref.order else (), 1):
                    is_own = (shift_id, number) == (self.ref.shift_id, self.ref.trip)
                    if trip.lock or (is_own and self.ref.stop is None):
                        continue
                    is_full = not (is_own or tanker.full_loads) and trip.litres + litres > tanker.capacity
                    codes = trip.place_codes[bool(trip.approach) :]
                    for stop in range(1, len(codes)):
                        yield is_wrong or is_full, detour(*codes[stop - 1 : stop + 1]), Target(shift_id, number, stop)

    def _arrival(self, shifts: Iterable[Shift]) -> float:
        stops = (stop for shift in shifts for trip in shift.trips for stop in trip.stops)
        return next((s.start for s in stops if any(d.order == self.deliveries[0].order for d in s.drops)), 0.0)


def _work(shift: Shift) -> object:
    return shift.shift_id, [trip.calls for trip in shift.trips]


def _figures(shifts: Sequence[Shift]) -> list[float]:
    each = [(s.cost, s.km, s.litres, s.fuel_litres, len(s.trips), 1) for s in shifts]
    return [sum(figures[at] for figures in each) for at in range(6)]
