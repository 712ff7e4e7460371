"""The exact length of a shift with opening hours, bays and breaks: the compiled version of `domain.rules.timing`."""

import math

from domain.model.hours import WEEK
from solver.engine.encoding.fleet import KindRecord
from solver.engine.encoding.records import EPS, INF, MAX_OPTIONS, NONE, PlaceRecord, StopRecord, TimeLabel
from solver.engine.state.bookings import book, free_bay
from solver.engine.state.workspace import LOADINGS, Workspace
from solver.jit.kernels import kernel


@kernel
def next_opening(w: Workspace, place: PlaceRecord, after: float, minutes: float) -> tuple[float, float]:
    """The first range, ending at or past `after`, in which work of this length may start."""
    if place.first_span == place.end_span or after == INF:
        return -INF, INF
    offset = 0.0 if after < place.period else math.floor(after / WEEK) * float(WEEK)
    for index in range(place.first_span, place.end_span):
        span = w.spans[index]
        last = span.closes - minutes
        if last + offset + EPS >= after and last + EPS >= span.opens:
            return span.opens + offset, last + offset
    return INF, INF


@kernel
def _next_start(w: Workspace, stop: StopRecord, after: float, minutes: float) -> tuple[float, float]:
    """As `next_opening`, and with a bay free."""
    place = w.places[stop.place]
    if stop.is_locked:
        return -INF, INF
    while True:
        opens, last = next_opening(w, place, after, minutes)
        if place.queue == NONE or opens == INF:
            return opens, last
        free_from, free_until = free_bay(w, place, max(after, opens))
        if free_from <= last + EPS:
            return max(opens, free_from), min(last, free_until)
        after = free_from


@kernel
def _note_loading(w: Workspace, at: int, earliest: float, busy: float, before: int) -> int:
    """Where a loading needs a bay, keeps what its slot will follow from."""
    counts = w.counts[0]
    if w.places[w.stops[at].place].queue == NONE:
        return before
    new = w.loadings[counts.n_loadings]
    new.stop, new.earliest, new.busy, new.before = at, earliest, busy, before
    counts.n_loadings += 1
    return counts.n_loadings - 1


@kernel
def book_timetable(w: Workspace, s: int, start: float) -> None:
    """The bays for the timetable that was found last."""
    at = w.counts[0].loading
    while at != NONE:
        loading = w.loadings[at]
        stop = w.stops[loading.stop]
        stop.slot, at = max(loading.earliest, start + loading.busy), loading.before
        book(w, w.places[stop.place].queue, stop.slot, s)


@kernel
def earliest_start(w: Workspace, s: int, kind: KindRecord) -> float:
    return kind.start if w.stops[w.stops[s].next].is_locked else w.stops[s].early


@kernel
def breaks_due(driving: float, kind: KindRecord) -> int:
    return 0 if driving <= kind.break_after + EPS else math.ceil((driving - EPS) / kind.break_after) - 1


@kernel
def quick_minutes(w: Workspace, s: int, kind: KindRecord) -> tuple[float, float]:
    """The shift's length and end if it takes each first opening and no early break, or INF. Often that is the best."""
    stops, counts = w.stops, w.counts[0]
    end, busy, start_by, driving = earliest_start(w, s, kind), 0.0, kind.latest_start, 0.0
    taken, counts.n_loadings, counts.loading = 0, 0, NONE
    at = stops[s].next
    while True:
        stop = stops[at]
        drive = stops[stop.prev].drive
        driving += drive
        due = breaks_due(driving, kind)
        drive, taken = drive + (due - taken) * kind.break_length, due
        end, busy = end + drive, busy + drive
        if at == s:
            return INF if end > kind.end + EPS else max(busy, end - min(start_by, kind.end - busy)), end
        minutes = _work_minutes(w, stop, kind)
        opens, last = _next_start(w, stop, max(end, stop.opens), minutes)
        end, last = max(end, stop.opens, opens), min(last, _closes(w, stop, kind))
        if end > last + EPS or end == INF:
            return INF, INF
        counts.loading = _note_loading(w, at, end, busy, counts.loading)
        start_by = min(start_by, last - busy)
        end, busy, at = end + minutes, busy + minutes, stop.next


@kernel
def exact_minutes(w: Workspace, s: int, earliest: float, latest: float) -> tuple[float, float, float]:
    """The shortest the shift can be between two times, when it then ends, and its earliest end of all."""
    stops, options = w.stops, w.options
    kind = w.kinds[w.shifts[s].kind]
    first = options[0]
    first.end, first.busy, first.start_by, first.driven = max(earliest, earliest_start(w, s, kind)), 0.0, INF, 0.0
    first.loading, w.counts[0].n_loadings = NONE, 0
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
                shortest, end, w.counts[0].loading = minutes, option.end, option.loading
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
            found = _keep(w, target, found, arrival, busy, start_by, driven, option.loading)
        return found
    closes = _closes(w, stop, kind)
    minutes, after = _work_minutes(w, stop, kind), max(arrival, stop.opens)
    while True:
        opens, last = _next_start(w, stop, after, minutes)
        start = max(after, opens)
        if start > closes + EPS or start == INF or w.counts[0].n_loadings == LOADINGS:
            return found
        start_by = min(option.start_by, min(last, closes) - busy)
        if max(busy, start - start_by) + minutes <= kind.longest + EPS:
            loading = _note_loading(w, at, start, busy, option.loading)
            found = _keep(w, target, found, start + minutes, busy + minutes, start_by, driven, loading)
        if last >= min(closes, option.start_by + busy):
            return found
        after = last + 4 * EPS


@kernel
def _keep(
    w: Workspace, target: int, found: int, end: float, busy: float, start_by: float, driven: float, loading: int
) -> int:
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
    new.end, new.busy, new.start_by, new.driven, new.loading = end, busy, start_by, driven, loading
    return found + 1


@kernel
def _closes(w: Workspace, stop: StopRecord, kind: KindRecord) -> float:
    return min(stop.closes, kind.latest_start + w.stops[stop.prev].drive) if stop.prev == stop.shift else stop.closes


@kernel
def _work_minutes(w: Workspace, stop: StopRecord, kind: KindRecord) -> float:
    return w.places[stop.place].minutes + (0.0 if stop.drop == NONE else stop.litres * kind.pump)


@kernel
def cost_of_keeping_apart(w: Workspace, first: int) -> float:
    """What one tanker's shifts cost in extra hours so as not to overlap, or INF if they must. It books their bays."""
    shifts = w.shifts
    count, free, clash = 0, -INF, False
    s = first
    while s != NONE:
        if w.stops[s].next != s:
            w.tanker_shifts[count] = s
            clash = clash or shifts[s].start < free - EPS
            count, free = count + 1, shifts[s].end
        s = shifts[s].next_of_tanker
    if not (clash or w.setup[0].has_bays):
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
        book_timetable(w, s, needed)
    return extra * w.kinds[shifts[first].kind].per_minute
