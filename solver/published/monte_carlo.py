"""Naumov, "When to use simulated annealing for solving CVRP?", section 4: Algorithms 1 to 4."""

import math
import random
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from domain.messages import msg
from domain.model import Priority
from domain.model.fleet import no_limit
from solver.control import Outcome, parameter
from solver.published import limits
from solver.published.problem_data import Job, ProblemData, Schedule, ShiftData
from solver.published.run import MethodRun

ANNEALING_SHARE = 0.1  # of a time limit, kept for the second stage


@dataclass(frozen=True)
class MonteCarloParameters:
    tries: int = parameter(1000, msg("R, the random constructions; the paper also has 5,000 and 10,000"), least=1)
    start_temperature: float = parameter(1.0, msg("T0, in km"), least=1e-9)
    end_temperature: float = parameter(0.001, msg("T_end, in km"), least=1e-9)


def solve(run: MethodRun, parameters: MonteCarloParameters) -> Outcome:
    """Algorithm 1."""
    limits.refuse(run.problem, [limits.OVERSIZE])
    data, tries = ProblemData(run.problem), max(1, run.steps(parameters.tries))
    best: Schedule = {}
    best_rank = (math.inf, 0, 0, 0.0)
    while run.iterations < tries:
        schedule = _Construction(data, run).initial()
        rank, run.iterations = _rank(data, schedule), run.iterations + 1
        if rank < best_rank:
            best, best_rank = schedule, rank
            run.keep(data.routes(best))
        excess = max(0.0, rank[-1] / best_rank[-1] - 1) if best_rank[-1] else 0.0
        if not run.proceed(0.95 * run.iterations / tries, excess) or run.seconds_left < ANNEALING_SHARE * run.seconds:
            break

    for shift, trips in best.items():
        for at in range(len(trips)):
            if run.proceed(0.95):
                is_valid = partial(_may_replace, data, best, shift, at)
                trips[at] = anneal(trips[at], partial(data.trip_km, shift), is_valid, run.rng, parameters)
    run.keep(data.routes(best))
    return run.outcome()


def _may_replace(data: ProblemData, schedule: Schedule, shift: ShiftData, at: int, trip: list[Job]) -> bool:
    return data.fits(schedule, shift, [*schedule[shift][:at], trip, *schedule[shift][at + 1 :]], trip)


class _Construction:
    """Algorithm 2. Where the paper draws until a station fits, which may be never, this draws without replacement."""

    def __init__(self, data: ProblemData, run: MethodRun) -> None:
        self.data, self.run = data, run
        self.schedule: Schedule = {shift: [] for shift in data.shifts}
        self.served: set[int] = set()
        last_day = {job.demand: job.order.date for job in sorted(data.jobs, key=lambda job: job.order.date)}
        # Must-orders first, then those that could still go on a later day, then those that only may go.
        self.queue = sorted(
            data.jobs,
            key=lambda job: (
                list(Priority).index(job.order.priority),
                job.is_required and job.order.date < last_day[job.demand],
                run.rng.random(),
            ),
        )

    def initial(self) -> Schedule:
        for day in self.data.problem.days:
            shifts = [shift for shift in self.schedule if shift.day == day]
            for shift in shifts:
                for _ in range(shift.tanker.min_trips):
                    self._add_trip(shift, is_owed=True)
            for shift in shifts:
                while len(self.schedule[shift]) < no_limit(shift.tanker.max_trips) and self._add_trip(shift, False):
                    pass
        return self.schedule

    def _add_trip(self, shift: ShiftData, is_owed: bool) -> bool:
        if self.run.is_over:
            return False
        tanker, trip, volume = shift.tanker, list[Job](), 0
        for job in self._unserved(shift, trip):
            if not job.is_required and not (tanker.full_loads if trip else is_owed):
                break
            room = tanker.capacity - volume
            if tanker.full_loads and job.order.least_litres <= room < job.litres:
                job = replace(job, litres=room)  # the last stop takes the rest
            longer = [*trip, job]
            if job.litres <= room and self.data.fits(self.schedule, shift, [*self.schedule[shift], longer], longer):
                trip.append(job)
                volume += job.litres
                if volume == tanker.capacity:
                    break
        if not trip or (tanker.full_loads and volume < tanker.capacity):
            return False
        self.schedule[shift].append(trip)
        self.served.update(job.demand for job in trip)
        return True

    def _unserved(self, shift: ShiftData, trip: list[Job]) -> Iterator[Job]:
        self.queue = [job for job in self.queue if job.demand not in self.served]
        for job in self.queue:
            if id(job.order) in shift.may_take and not (job.order.one_of and any(job.demand == j.demand for j in trip)):
                yield job


def _rank(data: ProblemData, schedule: Schedule) -> tuple[float, int, int, float]:
    served = {job.demand for trips in schedule.values() for trip in trips for job in trip}
    left: Counter[Priority] = Counter()
    for g, demand in enumerate(data.problem.demands):
        if g not in served:
            left[demand[0].priority] += min(order.litres for order in demand)
    owed = sum(max(0, shift.tanker.min_trips - len(trips)) for shift, trips in schedule.items())
    km = sum(data.trip_km(shift, trip) for shift, trips in schedule.items() for trip in trips)
    return owed, left[Priority.URGENT], left[Priority.NORMAL], km


def anneal(
    trip: list[Job],
    distance: Callable[[list[Job]], float],
    is_valid: Callable[[list[Job]], bool],
    rng: random.Random,
    parameters: MonteCarloParameters,
) -> list[Job]:
    """Algorithm 3."""
    energy = distance(trip)
    for temperature in temperatures(parameters) if len(trip) > 3 else ():
        candidate = generate(trip, rng)
        change = distance(candidate) - energy
        if (change < 0 or math.exp(-change / temperature) >= rng.random()) and is_valid(candidate):
            trip, energy = candidate, energy + change
    return trip


def temperatures(parameters: MonteCarloParameters) -> Iterator[float]:
    step = 0
    while (temperature := parameters.start_temperature / (step + 1)) > parameters.end_temperature:
        yield temperature
        step += 1


def generate(trip: list[Job], rng: random.Random) -> list[Job]:
    """Algorithm 4. The last stop never moves, which is what keeps a cut order last."""
    if len(trip) <= 3:
        return trip
    i = j = rng.randrange(len(trip))
    while abs(i - j) < 2:
        j = rng.randrange(len(trip))
    i, j = sorted((i, j))
    return trip[:i] + trip[i:j][::-1] + trip[j:]
