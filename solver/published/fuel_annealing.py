"""Grozdanović, Nikolić and Šelmić (2025), "Planning vehicle routes to optimize fuel consumption"."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from domain.messages import msg
from domain.model import Priority, Tanker
from domain.model.fleet import no_limit
from solver.control import Outcome, parameter
from solver.published import limits
from solver.published.problem_data import Job, ProblemData, Schedule, ShiftData
from solver.published.run import MethodRun

ATTEMPTS = 2000  # for one valid swap, before it is taken that there is none

JobIndex = tuple[ShiftData, int, int]
"""A shift, one of its trips, and a position in that."""
Swap = tuple[JobIndex, JobIndex]


@dataclass(frozen=True)
class FuelParameters:
    epochs: int = parameter(15, msg("E, the epochs of each of the two annealings"))
    solutions: int = parameter(20, msg("S, the solutions in an epoch"), least=1)
    perturbations: int = parameter(2, msg("P, the swaps that make a solution"), least=1)
    temperature: float = parameter(150.0, msg("T at the start"), least=1e-9)
    cooling: float = parameter(0.9, msg("the factor on T after an epoch with no gain"), least=1e-3, most=1)
    # With both of these at 1, as the text reads, the search gains nothing. These give the paper's Table 2.
    scale: float = parameter(100.0, msg("units of T in a litre of fuel"), least=1e-9)
    draws: int = parameter(10, msg("valid swaps drawn for each perturbation, of which the best is made"), least=1)
    empty_rate: float = parameter(20.0, msg("l/100 km when empty, for tankers that have no rates"))
    full_rate: float = parameter(30.0, msg("l/100 km when full, for tankers that have no rates"))


def solve(run: MethodRun, parameters: FuelParameters) -> Outcome:
    limits.refuse(run.problem, [limits.OVERSIZE, limits.FULL_LOADS, limits.MIN_TRIPS])
    method = FuelAnnealing(run, parameters)
    schedule = method.nearest_neighbour()
    run.keep(method.data.routes(schedule))
    for stage, pick in enumerate((method.from_two_routes, method.from_one_route)):
        schedule = method.anneal(schedule, pick, stage)
    return run.outcome()


class FuelAnnealing:
    def __init__(self, run: MethodRun, parameters: FuelParameters) -> None:
        self.run, self.parameters, self.data = run, parameters, ProblemData(run.problem)

    def edge_fuel(self, tanker: Tanker, km: float, share: float) -> float:
        """Formula (16)."""
        empty, extra = tanker.empty_rate, tanker.load_rate
        if not empty and not extra:
            empty, extra = self.parameters.empty_rate, self.parameters.full_rate - self.parameters.empty_rate
        return (empty + extra * share) * km / 100

    def fuel(self, schedule: Schedule) -> float:
        """Formula (18), with a price of one."""
        total = 0.0
        for shift, trips in schedule.items():
            for trip in trips:
                aboard, here = sum(_share(shift.tanker, job) for job in trip), shift.depot
                for job in trip:
                    total += self.edge_fuel(shift.tanker, self.data.km[here][job.place], aboard)
                    aboard, here = aboard - _share(shift.tanker, job), job.place
                total += self.edge_fuel(shift.tanker, self.data.km[here][shift.depot], 0.0)
        return total

    def nearest_neighbour(self) -> Schedule:
        """Steps 1 to 5. Every tanker gets one route before any gets a second."""
        schedule: Schedule = {shift: [] for shift in self.data.shifts}
        waiting = [job for job in self.data.jobs if job.is_required]
        shifts = list(schedule)
        while shifts and waiting:
            shift = shifts.pop(0)
            has_room = len(schedule[shift]) < no_limit(shift.tanker.max_trips)
            if has_room and (trip := self._route(schedule, shift, waiting)):
                schedule[shift].append(trip)
                shifts.append(shift)
        return {shift: trips for shift, trips in schedule.items() if trips}

    def _route(self, schedule: Schedule, shift: ShiftData, waiting: list[Job]) -> list[Job]:
        """The paper does not say what load an edge has before the route is known. A full tanker, less all
        that it has delivered once past the node, is the reading that gives its published starting plans."""
        trip: list[Job] = []
        here, aboard = shift.depot, 1.0

        def nearness(job: Job) -> tuple[bool, float]:
            fuel = self.edge_fuel(shift.tanker, self.data.km[here][job.place], aboard - _share(shift.tanker, job))
            return job.order.priority is not Priority.URGENT, fuel

        while self.run.proceed(0.0):
            longer = ([*trip, job] for job in sorted(waiting, key=nearness))
            chosen = next((t for t in longer if self.data.fits(schedule, shift, [*schedule[shift], t], t)), None)
            if chosen is None:
                break
            trip, here, aboard = chosen, chosen[-1].place, aboard - _share(shift.tanker, chosen[-1])
            waiting[:] = [job for job in waiting if job.demand != trip[-1].demand]
        return trip

    def anneal(self, start: Schedule, pick: Callable[[Sequence[JobIndex]], Swap], stage: int) -> Schedule:
        """Steps 3 to 7, for both annealings: they differ only in how two nodes are picked."""
        run, parameters, temperature = self.run, self.parameters, self.parameters.temperature
        indices = [(c, t, at) for c, trips in start.items() for t, trip in enumerate(trips) for at in range(len(trip))]
        best = current = start
        least = fuel = self.fuel(start)
        epochs = run.steps(parameters.epochs) if indices else 0
        for epoch in range(epochs):
            has_gained = False
            for _ in range(parameters.solutions):
                candidate: Schedule | None = current
                for _ in range(parameters.perturbations):
                    candidate = candidate and self._perturb(candidate, lambda: pick(indices))
                if not candidate or not run.proceed((stage + epoch / epochs) / 2, fuel / least - 1 if least else 0):
                    return best
                run.iterations += 1
                change = self.fuel(candidate) - fuel
                if change < 0 or run.rng.random() < math.exp(-change * parameters.scale / temperature):
                    current, fuel, has_gained = candidate, fuel + change, has_gained or change < 0
                if fuel < least - 1e-9:
                    best, least = current, fuel
                    run.keep(self.data.routes(best))
            temperature *= 1.0 if has_gained else parameters.cooling
        return best

    def from_two_routes(self, indices: Sequence[JobIndex]) -> Swap:
        first, second = self.run.rng.choice(indices), self.run.rng.choice(indices)
        return first, first if first[:2] == second[:2] else second

    def from_one_route(self, indices: Sequence[JobIndex]) -> Swap:
        first = self.run.rng.choice(indices)
        return first, self.run.rng.choice([index for index in indices if index[0] is first[0] and index[1] == first[1]])

    def _perturb(self, schedule: Schedule, pick: Callable[[], Swap]) -> Schedule | None:
        swaps = itertools.islice(iter(lambda: self._swap(schedule, pick), None), self.parameters.draws)
        return min(swaps, key=self.fuel, default=None)

    def _swap(self, schedule: Schedule, pick: Callable[[], Swap]) -> Schedule | None:
        for _ in range(ATTEMPTS):
            (a, s, i), (b, t, j) = first, second = pick()
            if self.run.is_over:
                break
            if first != second:
                swapped = schedule | {shift: list(map(list, schedule[shift])) for shift in (a, b)}
                swapped[a][s][i], swapped[b][t][j] = schedule[b][t][j], schedule[a][s][i]
                if all(self.data.fits(swapped, c, swapped[c], swapped[c][n]) for c, n in ((a, s), (b, t))):
                    return swapped
        return None


def _share(tanker: Tanker, job: Job) -> float:
    return job.litres / tanker.capacity if tanker.payload_kg is None else job.litres * job.density / tanker.payload_kg
