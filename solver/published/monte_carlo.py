"""Naumov, "When to use simulated annealing for solving CVRP?", section 4: Algorithms 1 to 4."""

import math
import random
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from domain.model.fleet import no_limit
from domain.model.orders import Priority
from solver.control import Outcome, parameter
from solver.published import limits
from solver.published.roster import Crew, Job, Roster, Schedule
from solver.published.run import Run

ANNEALING_SHARE = 0.1  # of a time limit, kept for the second stage


@dataclass(frozen=True)
class Parameters:
    tries: int = parameter(1000, "R, the random constructions; the paper also has 5,000 and 10,000", least=1)
    start_temperature: float = parameter(1.0, "T0, in km", least=1e-9)
    end_temperature: float = parameter(0.001, "T_end, in km", least=1e-9)


def solve(run: Run, parameters: Parameters) -> Outcome:
    """Algorithm 1."""
    limits.refuse(run.problem, [limits.OVERSIZE])
    roster, tries = Roster(run.problem), max(1, run.steps(parameters.tries))
    best: Schedule = {}
    best_rank = (math.inf, 0, 0, 0.0)
    while run.iterations < tries:
        schedule = _Construction(roster, run).initial()
        rank, run.iterations = _rank(roster, schedule), run.iterations + 1
        if rank < best_rank:
            best, best_rank = schedule, rank
            run.keep(roster.routes(best))
        excess = max(0.0, rank[-1] / best_rank[-1] - 1) if best_rank[-1] else 0.0
        if not run.carry_on(0.95 * run.iterations / tries, excess) or run.seconds_left < ANNEALING_SHARE * run.seconds:
            break

    for crew, trips in best.items():
        for at in range(len(trips)):

            def is_valid(trip: list[Job], crew: Crew = crew, at: int = at) -> bool:
                return roster.fits(best, crew, [*best[crew][:at], trip, *best[crew][at + 1 :]], trip)

            if run.carry_on(0.95):
                trips[at] = anneal(trips[at], lambda t, c=crew: roster.trip_km(c, t), is_valid, run.dice, parameters)  # type: ignore[misc]
    run.keep(roster.routes(best))
    return run.outcome()


class _Construction:
    """Algorithm 2. Where the paper draws until a station fits, which may be never, this draws without replacement."""

    def __init__(self, roster: Roster, run: Run) -> None:
        self.roster, self.run = roster, run
        self.schedule: Schedule = {crew: [] for crew in roster.crews}
        self.served: set[int] = set()
        last_day = {job.demand: job.order.date for job in sorted(roster.jobs, key=lambda job: job.order.date)}
        # Must-orders first, then those that could still go on a later day, then those that only may go.
        self.queue = sorted(
            roster.jobs,
            key=lambda job: (
                list(Priority).index(job.order.priority),
                job.is_required and job.order.date < last_day[job.demand],
                run.dice.random(),
            ),
        )

    def initial(self) -> Schedule:
        for day in self.roster.problem.days:
            crews = [crew for crew in self.schedule if crew.day == day]
            for crew in crews:
                for _ in range(crew.tanker.min_trips):
                    self._add_trip(crew, is_owed=True)
            for crew in crews:
                while len(self.schedule[crew]) < no_limit(crew.tanker.max_trips) and self._add_trip(crew, False):
                    pass
        return self.schedule

    def _add_trip(self, crew: Crew, is_owed: bool) -> bool:
        if self.run.is_over:
            return False
        tanker, trip, volume = crew.tanker, list[Job](), 0
        for job in self._unserved(crew, trip):
            if not job.is_required and not (tanker.full_loads if trip else is_owed):
                break
            room = tanker.capacity - volume
            if tanker.full_loads and job.order.least_litres <= room < job.litres:
                job = replace(job, litres=room)  # the last stop takes the rest
            longer = [*trip, job]
            if job.litres <= room and self.roster.fits(self.schedule, crew, [*self.schedule[crew], longer], longer):
                trip.append(job)
                volume += job.litres
                if volume == tanker.capacity:
                    break
        if not trip or (tanker.full_loads and volume < tanker.capacity):
            return False
        self.schedule[crew].append(trip)
        self.served.update(job.demand for job in trip)
        return True

    def _unserved(self, crew: Crew, trip: list[Job]) -> Iterator[Job]:
        self.queue = [job for job in self.queue if job.demand not in self.served]
        for job in self.queue:
            if id(job.order) in crew.may_take and not (job.order.one_of and any(job.demand == j.demand for j in trip)):
                yield job


def _rank(roster: Roster, schedule: Schedule) -> tuple[float, int, int, float]:
    served = {job.demand for trips in schedule.values() for trip in trips for job in trip}
    left: Counter[Priority] = Counter()
    for g, demand in enumerate(roster.problem.demands):
        if g not in served:
            left[demand[0].priority] += min(order.litres for order in demand)
    owed = sum(max(0, crew.tanker.min_trips - len(trips)) for crew, trips in schedule.items())
    km = sum(roster.trip_km(crew, trip) for crew, trips in schedule.items() for trip in trips)
    return owed, left[Priority.URGENT], left[Priority.NORMAL], km


def anneal(
    trip: list[Job],
    distance: Callable[[list[Job]], float],
    is_valid: Callable[[list[Job]], bool],
    dice: random.Random,
    parameters: Parameters,
) -> list[Job]:
    """Algorithm 3."""
    energy = distance(trip)
    for temperature in temperatures(parameters) if len(trip) > 3 else ():
        candidate = generate(trip, dice)
        change = distance(candidate) - energy
        if (change < 0 or math.exp(-change / temperature) >= dice.random()) and is_valid(candidate):
            trip, energy = candidate, energy + change
    return trip


def temperatures(parameters: Parameters) -> Iterator[float]:
    step = 0
    while (temperature := parameters.start_temperature / (step + 1)) > parameters.end_temperature:
        yield temperature
        step += 1


def generate(trip: list[Job], dice: random.Random) -> list[Job]:
    """Algorithm 4. The last stop never moves, which is what keeps a cut order last."""
    if len(trip) <= 3:
        return trip
    i = j = dice.randrange(len(trip))
    while abs(i - j) < 2:
        j = dice.randrange(len(trip))
    i, j = sorted((i, j))
    return trip[:i] + trip[i:j][::-1] + trip[j:]
