"""The exact length of a shift with opening hours and breaks: the compiled version of `domain.rules.timing`."""

import math

from domain.model.hours import WEEK
from solver.engine.encoding.fleet import KindRecord
from solver.engine.encoding.records import EPS, INF, MAX_OPTIONS, NONE, PlaceRecord, StopRecord, TimeLabel
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel


@kernel
def next_opening(w: Workspace, place: PlaceRecord, after: float, minutes: float) -> tuple[float, float]:
    """The first range, ending at or past `after`, in which work of this length may start."""
    if place.first_span == place.end_span:
        return -INF, INF
    offset = 0.0 if after < WEEK else math.floor(after / WEEK) * float(WEEK)
    for index in range(place.first_span, place.end_span):
        span = w.spans[index]
        last = span.closes - minutes
        if last + offset + EPS >= after and last + EPS >= span.opens:
            return span.opens + offset, last + offset
    return INF, INF


@kernel
def breaks_due(driving: float, kind: KindRecord) -> int:
    return 0 if driving <= kind.break_after + EPS else math.ceil((driving - EPS) / kind.break_after) - 1


@kernel
def quick_minutes(w: Workspace, s: int, kind: KindRecord) -> float:
    """The shift's length if it takes each first opening and no early break, or INF. Often that is the best."""
    stops = w.stops
    end, busy, start_by, driving = kind.start, 0.0, kind.latest_start, 0.0
    taken = 0
    at = stops[s].next
    while True:
        stop = stops[at]
        drive = stops[stop.prev].drive
        driving += drive
        due = breaks_due(driving, kind)
        drive, taken = drive + (due - taken) * kind.break_length, due
        end, busy = end + drive, busy + drive
        if at == s:
            return INF if end > kind.end + EPS else max(busy, end - min(start_by, kind.end - busy))
        minutes = _work_minutes(w, stop, kind)
        opens, last = next_opening(w, w.places[stop.place], max(end, stop.opens), minutes)
        end, last = max(end, stop.opens, opens), min(last, stop.closes)
        if end > last + EPS or end == INF or (stop.prev == s and end > kind.latest_start + EPS):
            return INF
        start_by = min(start_by, last - busy)
        end, busy, at = end + minutes, busy + minutes, stop.next


@kernel
def exact_minutes(w: Workspace, s: int, earliest: float, latest: float) -> tuple[float, float, float]:
    """The shortest the shift can be between two times, when it then ends, and its earliest end of all."""
    stops, options = w.stops, w.options
    kind = w.kinds[w.shifts[s].kind]
    first = options[0]
    first.end, first.busy, first.start_by, first.driven = max(earliest, kind.start), 0.0, INF, 0.0
    count, source, to_drive = 1, 0, w.shifts[s].driving
    at = stops[s].next
    while count:
        drive = stops[stops[at].prev].drive
        to_drive -= drive
        target, found = MAX_OPTIONS - source, 0
        for index in range(source, source + count):
            driven = options[index].driven + drive
            due = breaks_due(driven, kind)
            travel = drive
            if due:
                travel, driven = drive + due * kind.break_length, driven - due * kind.break_after
            if driven + to_drive <= kind.break_after + EPS:
                driven = 0.0
            elif driven > 0 and kind.break_length > 0:
                found = _extend(w, at, options[index], travel + kind.break_length, 0.0, target, found)
            found = _extend(w, at, options[index], travel, driven, target, found)
        count, source = found, target
        if at == s:
            break
        at = stops[at].next

    shortest, end, soonest = INF, INF, INF
    for index in range(source, source + count):
        option = options[index]
        if option.end <= latest + EPS:
            minutes = max(option.busy, option.end - option.start_by)
            if minutes < shortest - EPS or (minutes <= shortest + EPS and option.end < end):
                shortest, end = minutes, option.end
            soonest = min(soonest, option.end)
    return shortest, end, soonest


@kernel
def _extend(w: Workspace, at: int, option: TimeLabel, travel: float, driven: float, target: int, found: int) -> int:
    stop = w.stops[at]
    kind = w.kinds[w.shifts[stop.shift].kind]
    arrival, busy = option.end + travel, option.busy + travel
    if at == stop.shift:
        start_by = min(option.start_by, kind.end - busy)
        if arrival <= kind.end + EPS and max(busy, arrival - start_by) <= kind.longest + EPS:
            found = _keep(w, target, found, arrival, busy, start_by, driven)
        return found
    closes = min(stop.closes, kind.latest_start if stop.prev == stop.shift else INF)
    minutes, after = _work_minutes(w, stop, kind), max(arrival, stop.opens)
    while True:
        opens, last = next_opening(w, w.places[stop.place], after, minutes)
        start = max(after, opens)
        if start > closes + EPS or start == INF:
            return found
        start_by = min(option.start_by, min(last, closes) - busy)
        if max(busy, start - start_by) + minutes <= kind.longest + EPS:
            found = _keep(w, target, found, start + minutes, busy + minutes, start_by, driven)
        if last >= min(closes, option.start_by + busy):
            return found
        after = last + 4 * EPS


@kernel
def _keep(w: Workspace, target: int, found: int, end: float, busy: float, start_by: float, driven: float) -> int:
    """Adds an option unless another beats it, and drops those that it beats."""
    options = w.options
    index = target
    while index < target + found:
        other = options[index]
        if other.end <= end and other.busy <= busy and other.start_by >= start_by and other.driven <= driven:
            return found
        if end <= other.end and busy <= other.busy and start_by >= other.start_by and driven <= other.driven:
            found -= 1
            options[index] = options[target + found]
        else:
            index += 1
    if found == MAX_OPTIONS:
        return found
    new = options[target + found]
    new.end, new.busy, new.start_by, new.driven = end, busy, start_by, driven
    return found + 1


@kernel
def _work_minutes(w: Workspace, stop: StopRecord, kind: KindRecord) -> float:
    return w.places[stop.place].minutes + (0.0 if stop.drop == NONE else stop.litres * kind.pump)


@kernel
def cost_of_keeping_apart(w: Workspace, first: int) -> float:
    """What one tanker's shifts cost in extra hours so as not to overlap, or INF if they must."""
    shifts = w.shifts
    count, free, clash = 0, -INF, False
    s = first
    while s != NONE:
        if w.stops[s].next != s:
            w.tanker_shifts[count] = s
            clash = clash or shifts[s].start < free - EPS
            count, free = count + 1, shifts[s].end
        s = shifts[s].next_of_tanker
    if not clash:
        return 0.0

    free = -INF
    for index in range(count):
        w.free_from[index] = free
        free = exact_minutes(w, w.tanker_shifts[index], free, INF)[2]
        if free == INF:
            return INF
    extra, needed = 0.0, INF
    for index in range(count - 1, -1, -1):
        s = w.tanker_shifts[index]
        minutes, end, _ = exact_minutes(w, s, w.free_from[index], needed)
        if minutes == INF:
            return INF
        extra, needed = extra + minutes - shifts[s].minutes, end - minutes
    return extra * w.kinds[shifts[first].kind].per_minute
