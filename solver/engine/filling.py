"""Full loads and Min trips: the only two reasons to carry an optional order."""

import math

from solver.engine.candidates import clear_candidates, scan_new_trips, scan_trip
from solver.engine.dice import below, uniform
from solver.engine.insertion import has_free_drop, is_short, place_demand, take_best
from solver.engine.jit import kernel
from solver.engine.journal import settle, touch
from solver.engine.links import JOIN, NEW_STOP, add_drop, release_drop, release_trip
from solver.engine.measure import measure
from solver.engine.records import NONE, NOW, OPTIONAL, Workspace

OPTIONALS_TRIED = 64


@kernel
def complete_loads(w: Workspace) -> bool:
    """Leaves every changed trip full if it must be, and free of needless optional orders. False if it can't."""
    marks = w.marks[0]
    if w.tally[NOW].missing and len(w.optionals):
        _meet_min_trips(w)
    given_up = False
    for index in range(len(w.shifts)):
        if index == marks.saved_shifts:
            break
        s = w.saved_shift_ids[index]
        trip = w.stops[s].next
        while trip != s:
            while is_short(w, trip) and _add_optional(w, s, trip):
                pass
            following = w.stops[w.stops[trip].last].next
            if is_short(w, trip):
                given_up = True
                release_trip(w, trip)
                if not measure(w, s):
                    return False
            trip = following
    if given_up:
        w.style[0].brim = 1
        for index in range(marks.pending):
            if w.demands[w.pending[index].demand].priority != OPTIONAL:
                place_demand(w, w.pending[index].demand)
        w.style[0].brim = 0
    valid = True
    for index in range(marks.saved_shifts if len(w.optionals) else 0):
        valid = valid and _shed_optionals(w, w.saved_shift_ids[index])
    return valid


@kernel
def _meet_min_trips(w: Workspace) -> None:
    first = below(w, len(w.shifts))
    for index in range(len(w.shifts)):
        s = (first + index) % len(w.shifts)
        while w.shifts[s].trips < w.kinds[w.shifts[s].kind].min_trips and not w.shifts[s].is_foreign:
            if not _add_optional(w, s, NONE):
                if not w.style[0].thorough:
                    return
                break


@kernel
def _add_optional(w: Workspace, s: int, trip: int) -> bool:
    """Adds the optional order that fills a trip most cheaply, or with no trip given, begins one with it."""
    marks, k = w.marks[0], w.shifts[s].kind
    gap = w.kinds[k].capacity - (0 if trip == NONE else w.stops[trip].litres)
    noise = uniform(w) * uniform(w) * 4
    w.style[0].wary = 1
    clear_candidates(w, math.inf)
    first, tried = below(w, len(w.optionals)), 0
    for index in range(len(w.optionals)):
        o = w.optionals[(first + index) % len(w.optionals)]
        order = w.orders[o]
        demand = w.demands[order.demand]
        if not w.allowed[o, k] or demand.left == 0 or demand.chosen not in (NONE, o) or not has_free_drop(w, o):
            continue
        if demand.is_foreign:
            continue
        wanted = order.litres if demand.chosen == NONE else demand.left
        divisible = order.split != 0 and (order.least == order.litres or uniform(w) < 0.5)
        if divisible and not w.kinds[k].full:
            wanted = max(1, wanted // max(1, w.tally[NOW].missing))
        listed = marks.candidates
        if trip == NONE:
            scan_new_trips(w, o, wanted, divisible, s)
        else:
            scan_trip(w, o, wanted, divisible, trip)
        for at in range(listed, marks.candidates):
            candidate = w.candidates[at]
            candidate.scale = 1 + noise * uniform(w)
            candidate.scale *= max(1.0, gap / candidate.litres) if w.kinds[k].full else 1.0
            candidate.bonus = noise * uniform(w) * order.alone / 20
            candidate.score = candidate.score * candidate.scale + candidate.bonus
            candidate.checked = 1
        tried += 1
        if tried >= OPTIONALS_TRIED and marks.candidates:
            break
    return take_best(w) != NONE


@kernel
def _shed_optionals(w: Workspace, s: int) -> bool:
    stops, kind = w.stops, w.kinds[w.shifts[s].kind]
    trip = stops[s].next
    while trip != s:
        following = stops[stops[trip].last].next
        optional, drops = _count_drops(w, trip)
        if optional == drops and w.shifts[s].trips > kind.min_trips:
            release_trip(w, trip)
            if not measure(w, s):
                return False
        elif optional:
            for d in range(optional):
                if not _shed_one(w, s, trip, optional - 1 - d):
                    return False
        trip = following
    return True


@kernel
def _shed_one(w: Workspace, s: int, trip: int, skip: int) -> bool:
    """Takes off one of a trip's optional drops if the trip is as good without it."""
    stops, kind = w.stops, w.kinds[w.shifts[s].kind]
    d = _optional_drop(w, trip, skip)
    o, share, at = w.drops[d].order, w.drops[d].share, w.drops[d].stop
    alone = stops[at].drop == d and w.drops[d].next == NONE
    if (alone and stops[trip].stops == 1) or (kind.full and stops[trip].promised - share < kind.capacity):
        return True
    before = stops[at].prev
    touch(w, s)
    release_drop(w, d)
    if measure(w, s) and not is_short(w, trip):
        return True
    if not kind.full or w.marks[0].free < 2:
        return False
    add_drop(w, o, share, NEW_STOP if alone else JOIN, before if alone else at)
    settle(w, w.orders[o].demand)
    return measure(w, s) and not is_short(w, trip)


@kernel
def _count_drops(w: Workspace, trip: int) -> tuple[int, int]:
    optional, drops = 0, 0
    at = w.stops[trip].next
    while w.stops[at].drop != NONE:
        d = w.stops[at].drop
        while d != NONE:
            optional, drops, d = optional + int(is_optional(w, d)), drops + 1, w.drops[d].next
        at = w.stops[at].next
    return optional, drops


@kernel
def _optional_drop(w: Workspace, trip: int, skip: int) -> int:
    at = w.stops[trip].next
    while True:
        d = w.stops[at].drop
        while d != NONE:
            if is_optional(w, d):
                if skip == 0:
                    return int(d)
                skip -= 1
            d = w.drops[d].next
        at = w.stops[at].next


@kernel
def is_optional(w: Workspace, d: int) -> bool:
    return bool(w.demands[w.orders[w.drops[d].order].demand].priority == OPTIONAL)
