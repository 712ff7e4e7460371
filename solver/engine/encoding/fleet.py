"""Tankers as the kernels see them. Those that are interchangeable on a day are one kind, and are tried only once."""

import datetime as dt
import itertools
from collections import Counter, defaultdict
from collections.abc import Container
from dataclasses import dataclass

import numpy as np

from domain.model.crews import shift_id_of
from domain.model.fleet import Tanker, no_limit
from domain.model.hours import minutes_between
from domain.model.problem import Problem
from domain.model.settings import Objective
from solver.engine.encoding.records import INF, Cost, Flag, Id, Instant, Kg, Litres, Minutes, Subset
from solver.jit.structs import Floats, Struct, StructArray
from solver.known_fields import unknown_fields

MANY = 2**30  # no limit, for a whole number


class KindRecord(Struct):
    """A limit that does not apply is infinite, or MANY."""

    depot: Id
    capacity: Litres
    payload: Kg
    max_stops: int  # on a trip
    min_trips: int
    max_trips: int
    metered: Flag
    full: Flag  # Full loads
    per_shift: Cost
    per_trip: Cost
    per_km: Cost
    per_minute: Cost
    per_haul: Cost  # for each km and unit of load on board
    by_weight: Flag  # that unit is the kg, not the litre
    pump: Minutes  # for each litre
    start: Instant  # the earliest
    latest_start: Instant
    end: Instant  # the latest
    longest: Minutes  # Max hours
    max_driving: Minutes
    break_after: Minutes  # of driving
    break_length: Minutes
    length_matters: Flag  # the shift's length has a price or a limit
    needs_timetable: Flag  # only the exact timetable can tell whether a sequence works
    may_overlap: Flag  # a shift may run into the same tanker's next one
    may_fail_check: Flag  # the quick filters do not see all its rules, so a second try lists every place
    first_subset: Id  # its range in `subsets`
    end_subset: Id
    all_counts: int  # all its compartments, as `Subset.counts`
    guard: int  # the guard bits of those counts
    first_shift: Id  # its range in `shifts`
    end_shift: Id


@dataclass(frozen=True)
class TankerKind:
    day: dt.date
    tankers: tuple[Tanker, ...]
    may_overlap: bool


def kinds_of(problem: Problem, named: Container[str] = (), left_out: Container[str] = ()) -> list[TankerKind]:
    """No other tanker can stand in for one that is `named`."""
    restricted = {station.allowed: station for station in problem.stations.values() if station.allowed}.values()
    groups: dict[tuple[dt.date, Tanker, bool, tuple[object, ...]], list[Tanker]] = defaultdict(list)
    for tanker in problem.tankers:
        days = [day for day in problem.days if tanker.works_on(day) and tanker.code not in left_out]
        access = (tanker.code,) if tanker.code in named else tuple(station.allows(tanker) for station in restricted)
        for day in days:
            groups[day, tanker.nameless, tanker.shift_end is None and len(days) > 1, access].append(tanker)
    return [TankerKind(day, tuple(tankers), may_overlap) for (day, _, may_overlap, _), tankers in groups.items()]


def encode_kinds(
    problem: Problem, kinds: list[TankerKind], count_weight: float
) -> tuple[StructArray[KindRecord], StructArray[Subset]]:
    """The kinds' records, and the sets of compartments that they refer to."""
    table = KindRecord.array(len(kinds))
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
        if problem.locks.is_closed(shift_id_of(tanker, kind.day)):
            record.min_trips = 0
        _set_prices(record, tanker, problem, count_weight)
        has_breaks = record.break_after < INF and record.break_length > 0
        record.may_overlap = kind.may_overlap
        record.length_matters = record.per_minute > 0 or min(record.longest, record.max_driving) < INF
        record.needs_timetable = has_hours or has_breaks or kind.may_overlap or (tanker.full_loads and record.pump > 0)
        record.may_fail_check = record.needs_timetable or bool(unknown_fields(tanker))
    return table, Subset.of(subsets)


def largest_load(kind: KindRecord, density: Floats) -> Floats:
    """Litres on one trip, from which follows how many pieces a split order may need."""
    return np.asarray(np.minimum(kind.capacity, kind.payload / density))


def _set_limits(record: KindRecord, tanker: Tanker, midnight: float) -> None:
    record.capacity, record.payload = tanker.capacity, no_limit(tanker.payload_kg)
    record.metered, record.full, record.by_weight = tanker.metered, tanker.full_loads, tanker.payload_kg is not None
    record.max_stops = int(min(no_limit(tanker.max_stops), MANY))
    record.min_trips, record.max_trips = tanker.min_trips, int(min(no_limit(tanker.max_trips), MANY))
    record.pump = tanker.pumping_minutes(1)
    record.start, record.end = midnight + tanker.shift_start, midnight + tanker.latest_end
    record.latest_start = midnight + tanker.latest_start
    record.longest = no_limit(tanker.max_hours, 60)
    record.max_driving = no_limit(tanker.max_driving_hours, 60)
    record.break_after, record.break_length = no_limit(tanker.break_after_hours, 60), tanker.break_minutes


def _set_prices(record: KindRecord, tanker: Tanker, problem: Problem, count_weight: float) -> None:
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
