"""Tankers as the kernels see them. Those that are interchangeable on a day are one kind, and are tried only once."""

import datetime as dt
import itertools
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from domain.model.crews import shift_id_of, turn
from domain.model.fleet import MAX_COMPARTMENTS, Tanker, no_limit
from domain.model.hours import DAY, TimeSpan, minutes_between
from domain.model.problem import Problem
from domain.model.settings import Objective
from solver.engine.encoding.records import INF, NONE, Cost, Flag, Id, Instant, Kg, Litres, Minutes, Subset
from solver.engine.encoding.warm_start import WarmStart
from solver.jit.structs import Ints, Struct, StructArray
from solver.known_fields import unknown_fields

MANY = 2**30  # no limit, for a whole number


class KindRecord(Struct):
    """A limit that does not apply is infinite, or MANY."""

    depot: Id
    first_depot: Id  # the range in `depots` of those that it may load at
    end_depot: Id
    roams: Flag  # they are not just its own
    day: int  # from 0
    midnight: Instant
    capacity: Litres
    payload: Kg
    max_stops: int  # on a trip
    min_trips: int
    max_trips: int
    metered: Flag
    full: Flag  # Full loads
    sizes_drops: Flag  # it is not, and the litres of some orders are to be chosen
    per_shift: Cost
    per_trip: Cost
    per_km: Cost
    per_minute: Cost
    per_haul: Cost  # for each km and unit of load on board
    by_weight: Flag  # that unit is the kg, not the litre
    pump: Minutes  # for each litre
    start: Instant  # the earliest
    ready: Instant  # no unlocked trip starts earlier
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
    layout: Id  # its row in `sizes` and `compartments_for`; NONE if only their sizes tell its compartments apart
    compartments: int  # how many; the next two have a bit for each
    surging: int  # those that may not travel part full
    twins: int  # those that are just like the one before
    first_shift: Id  # its range in `shifts`
    end_shift: Id


@dataclass(frozen=True)
class TankerKind:
    day: dt.date
    tankers: tuple[Tanker, ...]
    may_overlap: bool
    span: TimeSpan  # between its absences; empty if it is away all the time


def kinds_of(problem: Problem, warm_start: WarmStart, is_relaxed: bool) -> list[TankerKind]:
    """A shift works in the longest span between its absences. For a bound, `is_relaxed` joins all the spans."""
    named, left_out = warm_start.named_tankers(problem.locks), warm_start.left_out
    locked_until = {stop.shift_id: stop.back for stop in sorted(warm_start.locked.values(), key=lambda s: s.back)}
    restricted = {station.allowed: station for station in problem.stations.values() if station.allowed}.values()
    groups: dict[tuple[dt.date, bool, TimeSpan, object], list[Tanker]] = defaultdict(list)
    for tanker in (tanker for tanker in problem.tankers if tanker.code not in left_out):
        shifts = [(t, day) for day in problem.days for t in problem.roster.on(tanker.code, day) if t.works_on(day)]
        shifts.sort(key=lambda shift: turn(*shift))
        spans = [(day.toordinal() * DAY + t.shift_start, day.toordinal() * DAY + t.latest_end) for t, day in shifts]
        may_overlap = any(end > start for (_, end), (start, _) in itertools.pairwise(spans))
        access = (tanker.code,) if tanker.code in named else tuple(station.allows(tanker) for station in restricted)
        for crewed, day in shifts:
            until = locked_until.get(shift_id_of(crewed, day), -INF)
            free = [span for span in problem.free_spans(crewed, day) if span[1] >= until] or [(INF, INF)]
            span = (min(free)[0], max(free)[1]) if is_relaxed else free[0]
            alike = crewed.nameless, access, tanker.code in named and crewed.crew, problem.min_trips(crewed, day)
            groups[day, may_overlap, span, alike].append(crewed)
    return [TankerKind(day, tuple(tankers), overlaps, span) for (day, overlaps, span, _), tankers in groups.items()]


def encode_kinds(
    problem: Problem, kinds: list[TankerKind], count_weight: float
) -> tuple[StructArray[KindRecord], StructArray[Subset]]:
    """The kinds' records, and the sets of compartments that they refer to."""
    table = KindRecord.array(len(kinds))
    subsets: list[tuple[int, int, int]] = []
    layouts: dict[tuple[int, ...], tuple[int, int, int, int]] = {}
    has_hours = any(not place.hours.always_open for place in problem.places)
    has_hours = has_hours or any(absence.depot for absence in problem.absences)
    has_bays = problem.has_queues
    has_groups = any(order.together for order in problem.orders)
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
        record.day = (kind.day - problem.days[0]).days
        _set_limits(record, tanker, minutes_between(problem.days[0], kind.day))
        record.start = max(record.start, problem.locks.free_from(tanker.code, problem.days[0]))
        record.ready = max(record.midnight + kind.span[0], problem.locks.earliest(problem.days[0]))
        record.end = min(record.end, record.midnight + kind.span[1])
        record.min_trips = 0 if problem.is_closed(tanker, kind.day) else problem.min_trips(tanker, kind.day)
        _set_prices(record, tanker, problem, count_weight)
        has_breaks = record.break_after < INF and record.break_length > 0
        record.may_overlap, record.sizes_drops = kind.may_overlap, bool(problem.flexible) and not tanker.full_loads
        record.length_matters = record.per_minute > 0 or min(record.longest, record.max_driving) < INF
        record.needs_timetable = has_hours or has_breaks or kind.may_overlap or (tanker.full_loads and record.pump > 0)
        record.needs_timetable |= has_bays
        has_unseen_rules = (
            has_groups
            or bool(problem.flexible)
            or not tanker.is_packed_by_size
            or bool(unknown_fields(tanker.uncrewed))
        )
        record.may_fail_check = record.needs_timetable or has_unseen_rules
    return table, Subset.of(subsets)


def encode_depots(problem: Problem, kinds: list[TankerKind], table: StructArray[KindRecord]) -> Ints:
    """The depots that the kinds may load at, which their records then refer to."""
    depots: list[int] = []
    ranges: dict[tuple[str, ...], tuple[int, int]] = {}
    for record, tanker in zip(table, (kind.tankers[0] for kind in kinds), strict=True):
        if (codes := tanker.loading_depots) not in ranges:
            ranges[codes] = len(depots), len(depots) + len(codes)
            depots += [problem.legs.index[code] for code in codes]
        record.first_depot, record.end_depot = ranges[codes]
        record.roams = codes != (tanker.depot,)
    return np.array(depots, np.int64)


def encode_layouts(problem: Problem, kinds: list[TankerKind], table: StructArray[KindRecord]) -> tuple[Ints, Ints]:
    """For tankers whose compartments differ in more than size: their sizes, and those that may take each product."""
    layouts: dict[tuple[tuple[int, bool, tuple[bool, ...]], ...], int] = {}
    table.layout = NONE
    for record, tanker in zip(table, (kind.tankers[0] for kind in kinds), strict=True):
        if not tanker.is_packed_by_size:
            takes = [tanker.compartments_for(product) for product in problem.products]
            sizes = enumerate(tanker.compartments)
            layout = sorted((size, at in tanker.surging, tuple(at in each for each in takes)) for at, size in sizes)
            record.layout, record.compartments = layouts.setdefault(tuple(layout), len(layouts)), len(layout)
            record.surging = sum(surges << at for at, (_, surges, _) in enumerate(layout))
            record.twins = sum((one == other) << at for at, (one, other) in enumerate(itertools.pairwise(layout), 1))
    all_sizes = np.zeros((len(layouts), MAX_COMPARTMENTS), np.int64)
    masks = np.zeros((len(layouts), len(problem.products)), np.int64)
    for row, compartments in enumerate(layouts):
        for at, (size, _, products) in enumerate(compartments):
            all_sizes[row, at] = size
            masks[row] |= np.array(products, np.int64) << at
    return all_sizes, masks


def largest_loads(problem: Problem, tanker: Tanker) -> list[int]:
    """Litres of each product on one trip, from which follows how many pieces a split order may need."""
    return [max(1, tanker.most_litres(product)) for product in problem.products.values()]


def _set_limits(record: KindRecord, tanker: Tanker, midnight: float) -> None:
    record.capacity, record.payload = tanker.capacity, no_limit(tanker.payload_kg)
    record.metered, record.full, record.by_weight = tanker.metered, tanker.full_loads, tanker.payload_kg is not None
    record.max_stops = int(min(no_limit(tanker.max_stops), MANY))
    record.max_trips = int(min(no_limit(tanker.max_trips), MANY))
    record.pump = tanker.pumping_minutes(1)
    record.midnight = midnight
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
