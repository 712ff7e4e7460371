"""Sorts the tankers' working days into kinds, so that identical idle tankers are tried only once."""

import datetime as dt
import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Container
from dataclasses import dataclass

from domain.model.fleet import Tanker, no_limit
from domain.model.hours import minutes_between
from domain.model.problem import Problem
from domain.model.settings import Objective
from solver.engine.records import KIND, SUBSET, Array, Record, records

MANY = 2**30


@dataclass(frozen=True)
class Kind:
    day: dt.date
    tankers: tuple[Tanker, ...]
    chained: bool


def kinds_of(problem: Problem, named: Container[str] = (), left_out: Container[str] = ()) -> list[Kind]:
    """No other tanker can stand in for one that is `named`."""
    gates = {station.allowed: station for station in problem.stations.values() if station.allowed}.values()
    groups: dict[tuple[dt.date, Tanker, bool, tuple[object, ...]], list[Tanker]] = defaultdict(list)
    for tanker in problem.tankers:
        days = [day for day in problem.days if tanker.works_on(day) and tanker.code not in left_out]
        access = (tanker.code,) if tanker.code in named else tuple(station.allows(tanker) for station in gates)
        for day in days:
            groups[day, tanker.nameless, tanker.shift_end is None and len(days) > 1, access].append(tanker)
    return [Kind(day, tuple(tankers), chained) for (day, _, chained, _), tankers in groups.items()]


def encode_kinds(problem: Problem, kinds: list[Kind], count_weight: float) -> tuple[Array, Array]:
    """The kinds' records, and the sets of compartments that they refer to."""
    table = records(len(kinds), KIND)
    subsets: list[tuple[int, int, int]] = []
    layouts: dict[tuple[int, ...], tuple[int, int, int, int]] = {}
    has_hours = any(not place.hours.always_open for place in problem.places)
    shifts = 0
    for record, kind in zip(table, kinds, strict=True):
        tanker = kind.tankers[0]
        sizes = tuple(sorted(tanker.compartments))
        if sizes not in layouts:
            found, guard = _subsets(sizes)
            layouts[sizes] = len(subsets), len(subsets) + len(found), found[-1][2], guard
            subsets += found
        record.first_subset, record.end_subset, record.all_counts, record.guard = layouts[sizes]
        record.first_shift, record.end_shift = shifts, shifts + len(kind.tankers)
        shifts += len(kind.tankers)
        record.depot = problem.legs.index[tanker.depot]
        _set_limits(record, tanker, minutes_between(problem.days[0], kind.day))
        record.start = max(record.start, problem.locks.free_from(tanker.code, problem.days[0]))
        if problem.locks.is_closed(tanker.code, kind.day):
            record.min_trips = 0
        _set_prices(record, tanker, problem, count_weight)
        has_breaks = record.stint < math.inf and record.rest > 0
        record.chained = kind.chained
        record.clocked = record.per_minute > 0 or min(record.longest, record.max_driving) < math.inf
        record.intricate = has_hours or has_breaks or kind.chained or (tanker.full_loads and record.pump > 0)
    all_subsets = records(len(subsets), SUBSET)
    all_subsets[:] = subsets
    return table, all_subsets


def _set_limits(record: Record, tanker: Tanker, midnight: float) -> None:
    record.capacity, record.payload = tanker.capacity, no_limit(tanker.payload_kg)
    record.metered, record.full = tanker.metered, tanker.full_loads
    record.max_stops = min(no_limit(tanker.max_stops), MANY)
    record.min_trips, record.max_trips = tanker.min_trips, min(no_limit(tanker.max_trips), MANY)
    record.pump = tanker.pumping_minutes(1)
    record.start, record.end = midnight + tanker.shift_start, midnight + tanker.latest_end
    record.latest_start = midnight + tanker.latest_start
    record.longest = no_limit(tanker.max_hours, 60)
    record.max_driving = no_limit(tanker.max_driving_hours, 60)
    record.stint, record.rest = no_limit(tanker.break_after_hours, 60), tanker.break_minutes


def _set_prices(record: Record, tanker: Tanker, problem: Problem, count_weight: float) -> None:
    objective = problem.settings.objective
    per_litre = {Objective.COST: problem.settings.fuel_price, Objective.FUEL: 1.0}.get(objective, 0.0)
    record.per_km = per_litre * tanker.empty_rate / 100
    record.per_haul = per_litre * tanker.load_rate / 100 / (tanker.payload_kg or tanker.capacity)
    if objective is Objective.COST:
        record.per_km += tanker.cost_per_km
        record.per_shift, record.per_minute = tanker.fixed_cost, tanker.cost_per_hour / 60
    elif objective is not Objective.FUEL:
        record.per_km = 1.0
        record.per_trip = count_weight if objective is Objective.TRIPS else 0.0
        record.per_shift = count_weight if objective is Objective.TANKERS else 0.0


def _subsets(sizes: tuple[int, ...]) -> tuple[list[tuple[int, int, int]], int]:
    """Every distinct choice of compartments, smallest first, and the guard bits of their packed counts."""
    choices, guard, bit = [], 0, 0
    for size, count in Counter(sizes).items():
        choices.append([(size * n, size if n else MANY, n << bit) for n in range(count + 1)])
        bit += count.bit_length() + 1
        guard |= 1 << (bit - 1)
    columns = (tuple(zip(*choice, strict=True)) for choice in itertools.product(*choices))
    return sorted((sum(litres), min(smallest), sum(counts)) for litres, smallest, counts in columns)[1:], guard
