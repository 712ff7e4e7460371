"""Rudy and Żelazny, "Multi-Criteria Fuel Distribution", section 4: km against the number of tours."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from domain.messages import msg
from domain.model import Call, Delivery, Order, Priority, Problem, Route
from domain.model.fleet import no_limit
from domain.rules.evaluator import evaluate
from solver.control import NoPlan, Outcome, parameter
from solver.front import front_of
from solver.published import limits
from solver.published.run import MethodRun

BATCH = 100_000  # exchanges between two looks at the clock and at Stop


@dataclass(frozen=True)
class ParetoParameters:
    """The paper tunes its own and prints none, so these set how ours are tuned."""

    exchanges: int = parameter(40, msg("iterations for each pair of slots"), least=1)
    start_temperature: float = parameter(0.05, msg("T0, as a share of the km of the mean starting tour"), least=1e-9)
    end_temperature: float = parameter(0.001, msg("the last T, likewise; λ follows from the two"), least=1e-9)


def _is_uneven(problem: Problem) -> bool:
    fleets = {(tanker.depot, tanker.compartments) for tanker in problem.tankers}
    return len(fleets) > 1 or len(set(problem.tankers[0].compartments)) > 1


def _has_whole_orders(problem: Problem) -> bool:
    size = problem.tankers[0].compartments[0]
    return any(order.litres > size and not problem.may_split(order) for order in _required(problem))


_UNSUPPORTED = (
    limits.Rule(msg("unequal compartments, tankers or depots (rule 1)"), _is_uneven),
    limits.PAYLOAD,
    limits.Rule(msg("orders of several compartments that may not be split (rule 3)"), _has_whole_orders),
    limits.ONE_OF,
    limits.FULL_LOADS,
    limits.ACCESS,
    limits.OPENING_HOURS,
    limits.WINDOWS,
    limits.SEVERAL_DAYS,
    limits.TIME_LIMITS,
    limits.MIN_TRIPS,
    limits.Rule(
        msg("Max stops (rule 12)"), lambda p: any(no_limit(t.max_stops) < len(t.compartments) for t in p.tankers)
    ),
)


def slots_needed(litres: Sequence[int], size: int) -> int:
    """Formula (3)."""
    return sum(math.ceil(each / size) for each in litres)


def extended(needs: Mapping[int, int], width: int) -> list[list[int]]:
    """Representation (8): each station's slots, padded with zeroes to whole tours."""
    flat = [slot for station, count in needs.items() for slot in [station] * count + [0] * (-count % width)]
    return [flat[at : at + width] for at in range(0, len(flat), width)]


def set_aside(tours: list[list[int]]) -> tuple[list[list[int]], list[list[int]]]:
    """Representation (10): the full tours to one station, which never change, and the rest."""
    return [tour for tour in tours if tour[-1]], [tour for tour in tours if not tour[-1]]


def solve(run: MethodRun, parameters: ParetoParameters) -> Outcome:
    from solver.published.pareto_slots import anneal, decode  # Numba takes half a second to import

    problem = run.problem
    limits.refuse(problem, _UNSUPPORTED)
    tours = _Tours(problem)
    slots, km = np.array(tours.open, np.int64).reshape(-1, tours.width), problem.legs.km
    order, rng = np.zeros(tours.width, np.int64), np.array([run.rng.getrandbits(60)])
    start_km = sum(decode(row, km, order) for row in slots)
    most_saved = len(slots) - math.ceil(np.count_nonzero(slots) / tours.width)  # formula (14)
    archive, archive_km = np.zeros((most_saved + 1, *slots.shape), np.int16), np.full(most_saved + 1, math.inf)
    archive[0], archive_km[0] = slots, start_km
    usable = slice(max(0, len(tours.full) + len(slots) - tours.most_trips), None)
    if not len(archive_km[usable]):
        raise NoPlan(msg("This method serves every order, and the tankers' Max trips (rule 12) are too few for that."))

    def keep_best() -> float:
        reached = np.flatnonzero(np.isfinite(archive_km[usable])) + usable.start
        if not len(reached):
            return math.inf
        best = reached[-1] if problem.settings.objective.is_counted else reached[np.argmin(archive_km[reached])]
        run.keep(tours.routes(archive[best]))
        return float(archive_km[best])

    total = run.steps(parameters.exchanges * slots.size**2 // 2) if len(slots) > 1 else 0
    hot = parameters.start_temperature * max(start_km, 1e-9) / max(1, len(slots))
    least, current = keep_best(), start_km
    while run.iterations < total and run.proceed(run.iterations / total, (current - least) / (least + tours.full_km)):
        progress = np.arange(run.iterations, min(run.iterations + BATCH, total)) / total
        progress = np.maximum(progress, run.seconds / (run.seconds + run.seconds_left))  # cools in the time given
        cooling = (parameters.end_temperature / parameters.start_temperature) ** progress
        current = anneal(slots, km, archive, archive_km, rng, hot * cooling, order)
        run.iterations += len(progress)
        if run.wants_sample:
            least = keep_best()
    keep_best()
    later = np.minimum.accumulate(np.append(archive_km, math.inf)[::-1])[::-1][1:]
    front = [n for n in range(len(archive))[usable] if archive_km[n] < later[n]]
    return run.outcome(front_of(evaluate(problem, tours.routes(archive[n])) for n in front))


class _Tours:
    """Stations go by their index in the problem's legs, where the one depot is 0."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.day = problem, problem.days[0]
        self.size, self.width = problem.tankers[0].compartments[0], len(problem.tankers[0].compartments)
        self.tankers = [tanker for tanker in problem.tankers if tanker.works_on(self.day)]
        self.orders: dict[int, list[Order]] = defaultdict(list)
        for order in _required(problem):
            self.orders[problem.legs.index[order.station]].append(order)
        needs = {at: slots_needed([order.litres for order in orders], self.size) for at, orders in self.orders.items()}
        self.full, self.open = set_aside(extended(needs, self.width))
        self.full_km = sum(problem.legs.km[0, tour[0]] + problem.legs.km[tour[0], 0] for tour in self.full) or 1e-9
        self.most_trips = int(min(sum(no_limit(tanker.max_trips) for tanker in self.tankers), 2**31))

    def routes(self, slots: NDArray[np.int16]) -> list[Route]:
        from solver.published.pareto_slots import decode

        loads = {station: self._compartment_loads(orders) for station, orders in self.orders.items()}
        trips = []
        for tour in self.full + slots.tolist():
            order = np.array(tour)
            decode(np.array(tour), self.problem.legs.km, order)
            stops = itertools.groupby(filter(None, order.tolist()))
            trips.append(tuple(_merged([next(loads[station]) for _ in same]) for station, same in stops))
        waiting = filter(None, trips)
        return [Route.of(t, self.day, itertools.islice(waiting, t.max_trips)) for t in self.tankers]

    def _compartment_loads(self, orders: Sequence[Order]) -> Iterator[Delivery]:
        for order in orders:
            yield from (Delivery(order, min(self.size, left)) for left in range(order.litres, 0, -self.size))


def _merged(loads: Sequence[Delivery]) -> Call:
    by_order = itertools.groupby(loads, lambda load: load.order)
    return tuple(Delivery(order, sum(load.litres for load in same)) for order, same in by_order)


def _required(problem: Problem) -> list[Order]:
    return [order for order in problem.orders if order.priority is not Priority.OPTIONAL]
