"""Wang et al. (2019), "A metaheuristic method for the multireturn-to-depot petrol truck routing problem with
time windows", section 5: a few trucks' routes at a time are solved anew with the arc-flow model."""

import math
from dataclasses import dataclass

from domain.messages import msg
from domain.model import Priority
from solver.control import Outcome, parameter
from solver.highs.process import Highs
from solver.published import limits
from solver.published.arc_flow import UNSUPPORTED, ArcFlow, Prices
from solver.published.problem_data import Job, ProblemData, Schedule, ShiftData
from solver.published.run import MethodRun

STARTS = 20  # attempts at a start that serves everything


@dataclass(frozen=True)
class LocalMipParameters:
    iterations: int = parameter(2000, msg("the most iterations; the paper has 5,000 for Beijing"))
    patience: int = parameter(200, msg("iterations without a better plan before it stops"), least=1)
    search_seconds: float = parameter(1.0, msg("the limit on one search; the paper gives no figure"), least=0.01)
    search_nodes: int = parameter(200, msg("that limit in nodes, used instead when iterations are given"), least=1)
    temperature: float = parameter(0.01, msg("T at the start, as a share of a truck's driving cost; not in the paper"))
    cooling: float = parameter(0.99, msg("the factor on T for each iteration; not in the paper"), most=1)


@dataclass(frozen=True)
class Neighbourhood:
    """One of the nine methods of section 5.1."""

    random_trucks: int
    shortest_route: bool = False  # the truck with the fewest stations joins them, or is the giver
    one_station: bool = False  # a giver hands one station to them, and is otherwise left alone


NEIGHBOURHOODS = (
    *(Neighbourhood(count) for count in (2, 3, 4)),
    *(Neighbourhood(count, shortest_route=True) for count in (1, 2)),
    *(Neighbourhood(count, shortest_route=True, one_station=True) for count in (1, 2)),
    *(Neighbourhood(count, one_station=True) for count in (1, 2)),
)


def solve(run: MethodRun, parameters: LocalMipParameters) -> Outcome:
    limits.refuse(run.problem, [*UNSUPPORTED, limits.FULL_LOADS, limits.MIN_TRIPS])
    with Highs() as highs:
        LocalMip(run, parameters, highs).search()
    return run.outcome()


def libraries(data: ProblemData, shift: ShiftData, job: Job, others: list[Job]) -> tuple[list[Job], list[Job]]:
    """The direct-reach and the return-and-reach library of a station, if it is left as early as can be."""
    minutes, depot = data.minutes, shift.depot
    leaves = max(job.opens, shift.midnight) + shift.tanker.pumping_minutes(job.litres)
    reloaded = leaves + job.stop_minutes + minutes[job.place][depot] + shift.loading_minutes
    onward = leaves + job.stop_minutes
    direct = [to for to in others if to.shares_stop(job) or onward + minutes[job.place][to.place] <= to.closes]
    return direct, [other for other in others if reloaded + minutes[depot][other.place] <= other.closes]


class LocalMip:
    def __init__(self, run: MethodRun, parameters: LocalMipParameters, highs: Highs) -> None:
        self.run, self.parameters, self.highs = run, parameters, highs
        self.data = ProblemData(run.problem)
        self.prices = Prices(self.data)
        self.methods = list(NEIGHBOURHOODS)
        self.tabu: set[object] = set()
        self._share = self._excess = 0.0

    def search(self) -> None:
        run, parameters, prices = self.run, self.parameters, self.prices
        current = self.initial()
        least = cost = prices.of(current)
        run.keep(self.data.routes(current))
        driving = sum(prices.km(c) * self.data.trip_km(c, trip) for c, trips in current.items() for trip in trips)
        temperature = parameters.temperature * driving / max(1, len(current))
        total, idle = run.steps(parameters.iterations), 0
        while current and run.iterations < total and idle < parameters.patience and self._proceed():
            run.iterations, idle, temperature = run.iterations + 1, idle + 1, temperature * parameters.cooling
            candidate = self.step(current, run.rng.choice(self.methods))
            if candidate is not None and metropolis(prices.of(candidate) - cost, temperature, run.rng.random()):
                current, cost = candidate, prices.of(candidate)
            if cost < least - 1e-6:
                least, idle = cost, 0
                run.keep(self.data.routes(current))
            self._share = max(self._share, run.iterations / total, idle / parameters.patience)
            self._excess = (cost - least) / max(driving, 1e-9)

    def initial(self) -> Schedule:
        attempts = []
        for _ in range(STARTS):
            waiting = [job for job in self.data.jobs if job.is_required]
            waiting.sort(key=lambda job: (job.order.priority is not Priority.URGENT, job.opens, job.closes))
            schedule: Schedule = {}
            for shift in self.data.shifts:
                if trips := self._route_of(schedule, shift, waiting):
                    schedule[shift] = trips
            attempts.append((len(waiting), schedule))
            if not waiting or self.run.is_over:
                break
        return min(attempts, key=lambda attempt: attempt[0])[1]

    def _route_of(self, schedule: Schedule, shift: ShiftData, waiting: list[Job]) -> list[list[Job]]:
        """From the top of the list, on through the libraries until neither has a station that fits."""
        trips: list[list[Job]] = []
        options = [[[job]] for job in waiting]
        while self._proceed():
            found = next((o for o in options if self.data.fits(schedule, shift, o, o[-1])), None)
            if found is None:
                break
            trips, last = found, found[-1][-1]
            waiting[:] = [job for job in waiting if job.demand != last.demand]
            direct, returning = (self._draw(last, jobs) for jobs in libraries(self.data, shift, last, waiting))
            options = [[*trips[:-1], [*trips[-1], job]] for job in direct] + [[*trips, [job]] for job in returning]
        return trips

    def _draw(self, last: Job, jobs: list[Job]) -> list[Job]:
        """In random order, with a window like the last station's the likelier to be first."""

        def turn(job: Job) -> float:
            apart = abs(job.opens - last.opens) if min(job.opens, last.opens) > -math.inf else 0.0
            return self.run.rng.expovariate(1.0) * (1 + apart / 10) ** 2

        return sorted(jobs, key=turn)

    def step(self, schedule: Schedule, method: Neighbourhood) -> Schedule | None:
        """The plan after one search, or None if the choice is tabu or gave nothing."""
        rng, trucks = self.run.rng, list(schedule)
        special = [min(trucks, key=lambda shift: sum(map(len, schedule[shift])))] if method.shortest_route else []
        if method.one_station and not special:
            special = [rng.choice(trucks)]
        others = [shift for shift in trucks if shift not in special]
        shifts = rng.sample(others, min(method.random_trucks, len(others))) + ([] if method.one_station else special)
        rest, moved = dict(schedule), []
        if method.one_station:
            giver = special[0]
            moved = [rng.choice([job for trip in schedule[giver] for job in trip])]
            rest[giver] = [kept for trip in schedule[giver] if (kept := [job for job in trip if job not in moved])]
        jobs = [job for shift in shifts for trip in schedule[shift] for job in trip] + moved

        # Section 5.2. The routes are the key, so a combination is free again as soon as one of them changes.
        choice = frozenset((shift, tuple(map(tuple, schedule[shift]))) for shift in shifts), tuple(moved)
        if not shifts or choice in self.tabu:
            return None
        self.tabu.add(choice)
        solved = self._solve(method, jobs, shifts, None if moved else schedule)
        if solved is None:
            return None
        self.tabu.add((frozenset((shift, tuple(map(tuple, trips))) for shift, trips in solved.items() if trips), ()))
        result = {shift: trips for shift, trips in (rest | solved).items() if trips}
        changed = [shift for shift in (*shifts, *special) if shift in result]
        is_valid = all(self.data.fits(result, c, result[c], trip) for c in changed for trip in result[c])
        return result if is_valid else None

    def _solve(
        self, method: Neighbourhood, jobs: list[Job], shifts: list[ShiftData], start: Schedule | None
    ) -> Schedule | None:
        model = ArcFlow(self.data, jobs, shifts)
        if start:
            model.start_from(start)
        limit: dict[str, float] = {"time_limit": self.parameters.search_seconds}
        if self.run.effort.iterations is not None:
            limit = {"mip_max_nodes": self.parameters.search_nodes}
        answers = list(self.highs.solve(model.program, self._proceed, **limit))
        if method.random_trucks == 4 and answers and not answers[-1].is_proved:
            self.methods.remove(method)  # method 3 has become too slow
        values = answers[-1].values if answers else None
        solved = None if values is None else model.schedule(values)
        served = sum(len(trip) for trips in (solved or {}).values() for trip in trips)
        return solved if served == len(jobs) else None

    def _proceed(self) -> bool:
        return self.run.proceed(self._share, self._excess)


def metropolis(change: float, temperature: float, draw: float) -> bool:
    """Section 5.3."""
    return change <= 1e-9 or (temperature > 0 and draw < math.exp(-change / temperature))
