"""Lists every trip that a kind of tanker could make, each set of orders once, at no more than its true cost.

Trips grow backwards from the depot, so the load on each new leg is known. A `path` is a set of orders and
the first of them. Where two ways lead to one path, it keeps the better of each figure by itself.
Full loads grow forwards, over a mirror image of the problem: their load is known from the start, and their end is cut.
"""

from solver.engine.checks.packing import find_need, spare_litres
from solver.engine.checks.timetable import breaks_due
from solver.engine.encoding.fleet import KindRecord
from solver.engine.encoding.records import EPS, INF, NONE, Cost, Id, Instant, Kg, Litres, Minutes
from solver.engine.state.rng import hash64
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import by_reference, entry, kernel
from solver.jit.structs import Ints, Struct, StructArray

SLACK = 10 * EPS  # as lenient as the evaluator, so that no trip that it accepts is left out
DONE, PATHS, TRIPS = range(3)  # in `counts`: the paths that have been extended, all the paths, and the trips


class Bounds(Struct):
    key: int  # a hash of what makes it distinct
    cost: Cost
    busy: Minutes  # of driving and work
    driving: Minutes


class TripRecord(Bounds):
    path: Id


class PathRecord(Bounds):
    members: int  # a hash of its set of orders
    order: Id  # the first
    following: Id  # the path after that order, on the cheapest way
    litres: Litres
    cut: Litres  # that the last stop of a full load may lose
    stops: int
    kg: Kg  # on a full load, a lower bound
    ready: Instant  # when all its orders may be loaded
    late: Instant  # the latest start of its first stop


PathArray = StructArray[PathRecord]
TripArray = StructArray[TripRecord]


@entry
def grow(
    arrays: Workspace, k: int, orders: Ints, paths: PathArray, trips: TripArray, index: Ints, counts: Ints, steps: int
) -> bool:
    """Works on so many more paths, the shortest first. False if the arrays are full."""
    w = by_reference(arrays)
    for _ in range(steps):
        at = counts[DONE]
        if at == counts[PATHS]:
            break
        if counts[PATHS] + len(orders) > len(paths) or counts[TRIPS] == len(trips):
            return False
        if at != NONE:
            _close(w, w.kinds[k], paths, at, trips, index[1], counts)
        for n in range(len(orders)):
            if _put_first(w, w.kinds[k], orders[n], paths, at, paths[counts[PATHS]]):
                _keep(paths, index[0], counts)
        counts[DONE] += 1
    return True


@kernel
def _put_first(w: Workspace, kind: KindRecord, o: int, paths: PathArray, rest: int, new: PathRecord) -> bool:
    order, old, is_alone = w.orders[o], paths[max(rest, 0)], rest == NONE
    following = kind.depot if is_alone else w.orders[old.order].place
    joins = following == order.place
    least = order.least if kind.full else order.litres
    new.litres, new.cut, new.kg, new.stops = order.litres, order.litres - least, least * order.density, int(not joins)
    if not is_alone:
        new.litres, new.kg, new.stops = new.litres + old.litres, new.kg + old.kg, new.stops + old.stops
        new.cut += old.cut if joins else 0
    if new.litres - new.cut > kind.capacity or new.kg > kind.payload + SLACK or new.stops > kind.max_stops:
        return False

    drive = w.minutes[order.place, following]
    work = (0.0 if kind.full else least * kind.pump) + (0.0 if joins else w.places[order.place].minutes)
    new.busy, new.driving, new.ready = work + drive, drive, order.ready
    new.cost = w.km[order.place, following] * _per_km(kind, old, is_alone) + new.busy * kind.per_minute
    new.late = min(order.closes, (kind.end if is_alone else old.late) - (0.0 if joins else new.busy))
    new.members, new.order, new.following = hash64(o) >> 8, o, rest
    if not is_alone:
        new.cost, new.busy, new.driving = new.cost + old.cost, new.busy + old.busy, new.driving + old.driving
        new.members, new.ready = (new.members + old.members) & (2**60 - 1), max(new.ready, old.ready)
    new.key = hash64(new.members + o) ^ hash64(2**50 + new.cut)
    if new.late + SLACK < max(order.opens, kind.start) or new.driving > kind.max_driving + SLACK:
        return False
    return new.busy <= kind.longest + SLACK and _can_share(w, kind, o, paths, rest)


@kernel
def _per_km(kind: KindRecord, path: PathRecord, is_empty: bool) -> float:
    aboard = 0.0 if is_empty else path.kg if kind.by_weight else path.litres
    if kind.full:
        aboard = max(0, kind.capacity - (0 if is_empty else path.litres))
    return kind.per_km + aboard * kind.per_haul


@kernel
def _can_share(w: Workspace, kind: KindRecord, o: int, paths: PathArray, rest: int) -> bool:
    """No demand twice, and room in the compartments. A full load is held only to its volume."""
    needs, count, demand = w.needs, 0, w.orders[o].demand
    while True:
        key = w.orders[o].product if kind.metered else o
        at = find_need(w, count, key)
        if at == count:
            if count == len(needs):
                return False
            needs[at].key, needs[at].most, count = key, 0, count + 1
        needs[at].most += w.orders[o].litres
        if rest == NONE:
            return kind.full != 0 or spare_litres(w, kind, count) != NONE
        o, rest = paths[rest].order, paths[rest].following
        if w.orders[o].demand == demand:
            return False


@kernel
def _keep(paths: PathArray, index: Ints, counts: Ints) -> None:
    new = paths[counts[PATHS]]
    slot = new.key & (len(index) - 1)
    while index[slot] != NONE and paths[index[slot]].key != new.key:
        slot = (slot + 1) & (len(index) - 1)
    if index[slot] == NONE:
        index[slot] = counts[PATHS]
        counts[PATHS] += 1
        return
    old = paths[index[slot]]
    if new.cost < old.cost:
        old.cost, old.following = new.cost, new.following
    old.busy, old.driving, old.late = min(old.busy, new.busy), min(old.driving, new.driving), max(old.late, new.late)
    old.stops, old.kg = min(old.stops, new.stops), min(old.kg, new.kg)


@kernel
def _close(
    w: Workspace, kind: KindRecord, paths: PathArray, at: int, trips: TripArray, index: Ints, counts: Ints
) -> None:
    path, loading = paths[at], w.places[kind.depot].minutes
    place = w.orders[path.order].place
    drive = w.minutes[kind.depot, place]
    lead = loading + drive + breaks_due(max(0.0, path.driving + drive - SLACK), kind) * kind.break_length
    lead += kind.capacity * kind.pump if kind.full else 0.0
    busy, driving = path.busy + lead, path.driving + drive
    is_late = max(kind.start, path.ready) + loading + drive > path.late + SLACK
    if is_late or (kind.full and path.litres < kind.capacity):
        return
    if busy > kind.longest + SLACK or driving > kind.max_driving + SLACK:
        return
    cost = path.cost + w.km[kind.depot, place] * _per_km(kind, path, False) + lead * kind.per_minute
    slot = hash64(path.members) & (len(index) - 1)
    while index[slot] != NONE and trips[index[slot]].key != path.members:
        slot = (slot + 1) & (len(index) - 1)
    if index[slot] == NONE:
        index[slot] = counts[TRIPS]
        counts[TRIPS] += 1
        trip = trips[index[slot]]
        trip.key, trip.cost, trip.busy, trip.driving = path.members, INF, INF, INF
    trip = trips[index[slot]]
    if cost < trip.cost:
        trip.cost, trip.path = cost, at
    trip.busy, trip.driving = min(trip.busy, busy), min(trip.driving, driving)
