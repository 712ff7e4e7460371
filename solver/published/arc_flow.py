"""The arc-flow model with arrival times. N(n) is formula n of Naumov's paper, and W(n) that of Wang et al. (2019).

Naumov's routes are Wang's pairs of truck and trip. Both minimise km and fixed costs; hours and the load's
effect on fuel are not in the objective.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from domain.messages import msg
from domain.model import Objective
from domain.model.fleet import no_limit
from solver.highs.program import Program, ones
from solver.published import limits
from solver.published.problem_data import Job, ProblemData, Schedule, ShiftData

Node = Job | None
"""None is the depot."""

UNSUPPORTED = (
    limits.OVERSIZE,
    limits.Rule(
        msg("Full loads (rule 5), except with a meter and one product"),
        lambda p: any(t.full_loads and not (t.metered and len({o.product for o in p.orders}) == 1) for t in p.tankers),
    ),
    limits.OPENING_HOURS,
    limits.BREAKS,
)


class Prices:
    """W(1): γ for each km and F for each truck. An objective that counts makes each count outweigh any km."""

    def __init__(self, data: ProblemData) -> None:
        self.data, self.settings = data, data.problem.settings
        self._weight = 20 * max(float(np.nanmax(data.problem.legs.km)), 1.0)
        self.trip = self._weight if self.settings.objective is Objective.TRIPS else 0.0

    def km(self, shift: ShiftData) -> float:
        if self.settings.objective is not Objective.COST:
            return 1.0
        return shift.tanker.cost_per_km + shift.tanker.empty_rate / 100 * self.settings.fuel_price

    def shift(self, shift: ShiftData) -> float:
        prices = {Objective.COST: shift.tanker.fixed_cost, Objective.TANKERS: self._weight}
        return prices.get(self.settings.objective, 0)

    def of(self, schedule: Schedule) -> float:
        trips = (self.trip + self.km(c) * self.data.trip_km(c, trip) for c, work in schedule.items() for trip in work)
        return sum(trips) + sum(self.shift(shift) for shift, work in schedule.items() if work)


@dataclass
class _TripVariables:
    shift: ShiftData
    used: int
    loading: int  # when it begins to load
    y: dict[Job, int] = field(default_factory=dict)
    x: dict[tuple[Node, Node], int] = field(default_factory=dict)


def most_trips(shift: ShiftData, jobs: Sequence[Job]) -> int:
    """Max trips, or with none, twice the loads that the orders would make."""
    own = [job for job in jobs if id(job.order) in shift.may_take]
    loads = math.ceil(sum(job.litres for job in own) / shift.tanker.capacity)
    usual = 2 * loads + 2 if shift.tanker.max_trips is None else shift.tanker.max_trips
    return max(shift.tanker.min_trips, min(len(own), usual))


class ArcFlow:
    def __init__(self, data: ProblemData, jobs: Sequence[Job], shifts: Sequence[ShiftData]) -> None:
        self.data, self.prices, self.program = data, Prices(data), Program()
        self.jobs, self.trips = jobs, list[_TripVariables]()
        self.earliest = min((shift.midnight + shift.tanker.shift_start for shift in shifts), default=0.0)
        self.horizon = self._horizon(shifts)
        self.arrival = {job: self.program.real(*self._window(job)) for job in jobs}  # N(9), W(14), W(15)
        self.u = {shift: self.program.binary(self.prices.shift(shift)) for shift in shifts}
        self._spans = {shift: self._add_shift(shift) for shift in shifts}
        self._serve_every_demand()
        self._order_in_time()
        self._relate_shifts(shifts)

    def start_from(self, schedule: Schedule) -> None:
        hint = self.program.hint
        hint.update({u: float(bool(schedule[shift])) for shift, u in self.u.items()})
        for shift, trips in itertools.groupby(self.trips, lambda trip: trip.shift):
            for trip, jobs in itertools.zip_longest(trips, schedule[shift], fillvalue=None):
                if trip:
                    arcs = set(itertools.pairwise([None, *(jobs or []), None]))
                    hint.update({x: float(arc in arcs) for arc, x in trip.x.items()} | {trip.used: float(bool(jobs))})

    def schedule(self, values: NDArray[np.float64]) -> Schedule:
        schedule: Schedule = {shift: [] for shift in self.u}
        for trip in self.trips:
            after = {i: j for (i, j), x in trip.x.items() if values[x] > 0.5}
            jobs, node = [], after.get(None)
            while node is not None:
                jobs.append(node)
                node = after[node]
            if jobs:
                if trip.shift.tanker.full_loads:
                    rest = trip.shift.tanker.capacity - sum(job.litres for job in jobs[:-1])
                    jobs[-1] = replace(jobs[-1], litres=rest)
                schedule[trip.shift].append(jobs)
        return schedule

    def _add_shift(self, shift: ShiftData) -> tuple[int, int]:
        program, tanker = self.program, shift.tanker
        start, end = shift.midnight + tanker.shift_start, min(shift.midnight + tanker.latest_end, self.horizon)
        times = [program.real(start, end) for _ in range(most_trips(shift, self.jobs) + 1)]
        program.upper[times[0]] = min(end, shift.midnight + tanker.latest_start)
        program.require([(times[-1], 1), (times[0], -1)], most=no_limit(tanker.max_hours, 60))
        before, driving = self.u[shift], []
        for number, (loading, back) in enumerate(itertools.pairwise(times)):
            trip = _TripVariables(shift, program.binary(self.prices.trip, int(number < tanker.min_trips)), loading)
            program.require([(trip.used, 1), (before, -1)], most=0)  # W(2), W(13), W(19)
            before = trip.used
            self.trips.append(trip)
            self._add_arcs(trip)
            self._limit_load(trip)
            self._time_trip(trip, back)
            driving += [(x, self._minutes(shift, i, j)) for (i, j), x in trip.x.items()]
        program.require(driving, most=no_limit(tanker.max_driving_hours, 60))
        return times[0], times[-1]

    def _add_arcs(self, trip: _TripVariables) -> None:
        program, shift, tanker = self.program, trip.shift, trip.shift.tanker
        wanted = (job for job in self.jobs if job.is_required or tanker.full_loads or tanker.min_trips)
        trip.y = {job: program.real(0, 1) for job in wanted if id(job.order) in shift.may_take}
        arriving, leaving = defaultdict(list), defaultdict(list)
        for i, j in itertools.permutations([None, *trip.y], 2):  # N(6)
            if i is None or j is None or self._may_follow(shift, i, j):
                km = self.data.km[shift.depot if i is None else i.place][shift.depot if j is None else j.place]
                trip.x[i, j] = program.binary(km * self.prices.km(shift))
                leaving[i].append(trip.x[i, j])
                arriving[j].append(trip.x[i, j])
        for node, visited in [(None, trip.used), *trip.y.items()]:  # N(3) to N(5); W(3), W(4), W(6), W(7), W(20), W(22)
            program.require([*ones(arriving[node]), (visited, -1)], 0, 0)
            program.require([*ones(leaving[node]), (visited, -1)], 0, 0)
        stops = (x for (i, j), x in trip.x.items() if j and not (i and j.shares_stop(i)))
        program.require(ones(stops), most=no_limit(tanker.max_stops))  # W(21)
        if not tanker.metered and len(tanker.compartments) <= 2:  # W(21) for each node: a stop is first or last
            for job, y in trip.y.items():
                program.require([(trip.x[None, job], 1), (trip.x[job, None], 1), (y, -1)], least=0)

    def _may_follow(self, shift: ShiftData, i: Job, j: Job) -> bool:
        tanker = shift.tanker
        litres = i.litres + (j.order.least_litres if tanker.full_loads else j.litres)
        if i.demand == j.demand or litres > tanker.capacity or not (tanker.full_loads or i.is_required & j.is_required):
            return False
        return max(i.opens, shift.midnight + tanker.shift_start) + self._gap(shift, i, j) <= j.closes + 1e-9

    def _limit_load(self, trip: _TripVariables) -> None:
        program, tanker = self.program, trip.shift.tanker
        litres = [(y, job.litres) for job, y in trip.y.items()]
        room, sizes = (trip.used, -tanker.capacity), tanker.compartments
        if tanker.full_loads:
            cuts = [(trip.x[job, None], job.order.least_litres - job.litres) for job in trip.y]
            program.require([*litres, *cuts, room], most=0)  # N(10)
            program.require([*litres, room], least=0)  # N(11)
            program.require([(trip.used, tanker.capacity * self.jobs[0].density)], most=no_limit(tanker.payload_kg))
            return
        program.require([*litres, room], most=0)  # W(8)
        program.require([(y, job.litres * job.density) for job, y in trip.y.items()], most=no_limit(tanker.payload_kg))
        if not tanker.metered and len(set(sizes)) == 1:
            taken = [(y, math.ceil(job.litres / sizes[0])) for job, y in trip.y.items()]
            program.require([*taken, (trip.used, -len(sizes))], most=0)
            return
        needs = defaultdict(list)  # neither paper has unequal compartments: each goes to at most one need
        for job, y in trip.y.items():
            needs[job.order.product if tanker.metered else job].append((y, -job.litres))
        given = [[program.binary() for _ in sizes] for _ in needs] if len(needs) > 1 else []
        for terms, compartments in zip(needs.values(), given, strict=False):
            program.require([*terms, *zip(compartments, sizes, strict=True)], least=0)
        for takers in zip(*given, strict=True):
            program.require(ones(takers), most=1)

    def _time_trip(self, trip: _TripVariables, back: int) -> None:
        """N(7) and N(8) at the depot, and W(12) by way of the time of loading."""
        program, shift = self.program, trip.shift
        for job, y in trip.y.items():
            self._if_driven(trip.loading, self.arrival[job], [(trip.x[None, job], self._gap(shift, None, job))])
            self._if_driven(self.arrival[job], back, [(trip.x[job, None], self._gap(shift, job, None))])
            if job.ready > self.earliest:
                program.require([(trip.loading, 1), (y, self.earliest - job.ready)], least=self.earliest)
        length = [(x, -self._gap(shift, i, j)) for (i, j), x in trip.x.items()]
        program.require([(back, 1), (trip.loading, -1), *length], least=0)

    def _serve_every_demand(self) -> None:
        """W(5). A station that only may be visited is visited at most once."""
        visits: dict[int, list[int]] = defaultdict(list)
        for trip in self.trips:
            for job, y in trip.y.items():
                visits[job.demand].append(y)
        for demand, is_required in {job.demand: job.is_required for job in self.jobs}.items():
            if visits[demand]:
                self.program.require(ones(visits[demand]), int(is_required), 1)

    def _order_in_time(self) -> None:
        """N(7), W(11). Times rule out subtours, so W(10) is needed only where an arc takes no time."""
        arcs = defaultdict(list)
        for trip in self.trips:
            for (i, j), x in trip.x.items():
                if i and j:
                    arcs[i, j].append((x, self._gap(trip.shift, i, j)))
        sequence: dict[Job, int] = defaultdict(lambda: self.program.real(0, len(self.jobs)))
        for (i, j), gaps in arcs.items():
            self._if_driven(self.arrival[i], self.arrival[j], gaps)
            if min(gap for _, gap in gaps) < 0.1:
                self._if_driven(sequence[i], sequence[j], [(x, 1.0) for x, _ in gaps])

    def _relate_shifts(self, shifts: Sequence[ShiftData]) -> None:
        for first, second in itertools.pairwise(sorted(shifts, key=lambda shift: (shift.tanker.code, shift.day))):
            if first.tanker is second.tanker:
                self.program.require([(self._spans[second][0], 1), (self._spans[first][1], -1)], least=0)
        for first, second in itertools.pairwise(shifts if len(self.data.problem.days) == 1 else ()):
            if first.tanker.nameless == second.tanker.nameless and first.may_take == second.may_take:
                self.program.require([(self.u[first], 1), (self.u[second], -1)], least=0)  # W(18)

    def _if_driven(self, earlier: int, later: int, gaps: Sequence[tuple[int, float]]) -> None:
        """If one of the arcs is driven, `later` follows `earlier` by its gap. M is as small as the bounds allow."""
        m = self.program.upper[earlier] - self.program.lower[later]
        if m + max(gap for _, gap in gaps) > 0:
            self.program.require([(later, 1), (earlier, -1), *((x, -gap - m) for x, gap in gaps)], least=-m)

    def _minutes(self, shift: ShiftData, i: Node, j: Node) -> float:
        return self.data.minutes[shift.depot if i is None else i.place][shift.depot if j is None else j.place]

    def _gap(self, shift: ShiftData, i: Node, j: Node) -> float:
        """From the start of work at one node to the arrival at the next."""
        if i is None:
            return shift.loading_minutes + self._minutes(shift, i, j)
        setup = 0.0 if j and j.shares_stop(i) else i.stop_minutes
        return setup + shift.tanker.pumping_minutes(i.litres) + self._minutes(shift, i, j)

    def _window(self, job: Job) -> tuple[float, float]:
        closes = min(job.closes, self.horizon)
        return min(max(job.opens, self.earliest), closes), closes

    def _horizon(self, shifts: Sequence[ShiftData]) -> float:
        """No shift need end later: the last that anything opens, and then all the work one job after another."""
        latest = max((shift.midnight + shift.tanker.latest_end for shift in shifts), default=0.0)
        if latest < math.inf:
            return latest
        opens = [c.midnight + c.tanker.latest_start for c in shifts] + [max(j.opens, j.ready) for j in self.jobs]
        longest = float(np.nanmax(self.data.problem.legs.minutes))
        slowest = max(shifts, key=lambda shift: shift.tanker.pumping_minutes(1)).tanker
        each = 2 * longest + max(shift.loading_minutes for shift in shifts)
        return max(opens) + sum(each + job.stop_minutes + slowest.pumping_minutes(job.litres) for job in self.jobs)
