"""Prices a shift as it would be after a swap, without changing anything."""

from solver.engine.checks.timetable import breaks_due
from solver.engine.encoding.records import EPS, INF, NONE, Cost
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel


@kernel
def added_cost(w: Workspace, after: int, resume: int, first: int, last: int) -> Cost:
    """If the stops between `after` and `resume` gave way to those from `first` to `last`, or to none.

    It is INF only if a rule would be broken, and is too low by whatever opening hours, bays and supply would add.
    """
    stops = w.stops
    s = stops[after].shift
    shift, at, place = w.shifts[s], s, stops[s].place
    kind, timed = w.kinds[shift.kind], w.setup[0].timed
    early, start_by, worked, driving = stops[s].early, kind.latest_start, 0.0, 0.0
    km, km_out, haul, trips = 0.0, 0.0, 0.0, 0
    following = resume if first == NONE else first
    while True:
        at = following if at == after else resume if at == last else stops[at].next
        stop = stops[at]
        if at != s and stop.drop == NONE and at == after and stops[following].drop == NONE:
            continue  # its trip would be empty
        before, place = place, stop.place if stop.drop != NONE or kind.roams else kind.depot
        leg, drive = w.km[before, place], w.minutes[before, place] if timed else 0.0
        km, km_out, driving = km + leg, km_out + leg, driving + drive
        early, worked = early + drive, worked + drive
        if at == s:
            break
        work = w.places[place].minutes
        if stop.drop == NONE:
            km_out, trips = 0.0, trips + 1
        else:
            haul, work = haul + km_out * (stop.kg if kind.by_weight else stop.litres), work + stop.litres * kind.pump
            early, start_by = max(early, stop.opens), min(start_by, stop.closes - worked)
            if early > stop.closes + EPS and not stop.is_locked:
                return INF
        early, worked = early + work, worked + work
    minutes = max(worked + breaks_due(driving, kind) * kind.break_length, early - min(start_by, kind.end - worked))
    is_too_long = early > kind.end + EPS or driving > kind.max_driving + EPS or minutes > kind.longest + EPS
    if is_too_long or trips > kind.max_trips:
        return INF
    value = kind.per_shift + trips * kind.per_trip + km * kind.per_km + haul * kind.per_haul + minutes * kind.per_minute
    return (value if trips else 0.0) - shift.value - shift.gain
