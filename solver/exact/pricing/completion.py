"""A lower bound on the reduced cost of the rest of a trip, for each site and amount of room.

It lets a trip come back to a site, though not after only one other, and knows nothing of the time already spent.
"""

import math

from solver.engine.encoding.fleet import KindRecord
from solver.engine.encoding.records import INF, NONE
from solver.exact.listing import SLACK
from solver.exact.pricing.records import SIZES, Pricer, Site, Way
from solver.jit.kernels import kernel


@kernel
def bound_completions(w: Pricer, kind: KindRecord) -> None:
    _fit_slope(w, kind)
    _price_lines(w, kind)
    _price_arcs(w, kind)
    count = len(w.sites)
    for room in range(w.terms[0].room + 1):
        for j in range(count):
            _enter(w, j, room)
        entering = w.entering[room]
        for i in range(count):
            way, arcs = w.leaving[room * count + i], w.arcs[i * count : (i + 1) * count]
            if room:
                w.leaving[room * count + i] = w.leaving[(room - 1) * count + i]
            else:
                way.best, way.next, way.second = _way_back(w, kind, w.sites[i]), NONE, INF
            limit = way.second
            for j in range(count):
                if arcs[j] + entering[j] < limit:
                    _offer(way, arcs[j] + _entry_from(w, i, j, room), j)
                    limit = way.second
        for j in range(count):  # the search also goes to a site for its lines of size 0 alone
            if w.sites[j].has_small:
                entering[j] = min(entering[j], w.leaving[room * count + j].best - w.sites[j].small_gain)


@kernel
def _entry_from(w: Pricer, i: int, j: int, room: int) -> float:
    """The rest of a trip that has just driven from site i to site j."""
    site = w.sites[j]
    return _avoiding(w.onward[room * len(w.lines) + site.first_line], i) - site.small_gain


@kernel
def rest_after(w: Pricer, at: int, room: int, visited: int) -> float:
    """The rest of a trip that has taken a line, and has been to the site `visited` before."""
    line = w.lines[at]
    rest = _avoiding(w.leaving[room * len(w.sites) + line.site], visited)
    if line.after < w.sites[line.site].end_line:
        rest = min(rest, _avoiding(w.onward[room * len(w.lines) + line.after], visited))
    return rest - w.sites[line.site].small_gain


@kernel
def size_of(minutes: float, most: float) -> int:
    """Rounded so that the sizes of a shift's trips never add up to more than SIZES."""
    return min(SIZES, max(0, math.ceil(minutes * (SIZES + 1) / most) - 1))


@kernel
def _fit_slope(w: Pricer, kind: KindRecord) -> None:
    """Stairs are no sum over a trip's legs, so the bound takes them for a slope, less their deepest dip below it."""
    least, whole = INF, float(w.stairs[SIZES])
    w.terms[0].slope = whole / kind.longest
    for size in range(SIZES, -1, -1):
        w.least_stairs[size] = least = min(least, w.stairs[size] - whole * (size + 1) / (SIZES + 1))


@kernel
def _price_lines(w: Pricer, kind: KindRecord) -> None:
    terms = w.terms[0]
    terms.bonus = 0.0
    for j in range(len(w.sites)):
        site = w.sites[j]
        site.small_gain, site.has_small = 0.0, 0
        for at in range(site.first_line, site.end_line):
            line = w.lines[at]
            pumping = line.litres * kind.pump
            gain = w.duals[line.demand] * line.cover - line.carriage - pumping * (kind.per_minute + terms.per_busy)
            line.is_useful, line.gain = gain > 0, gain - pumping * terms.slope
            if line.size == 0 and line.is_useful:
                site.small_gain, site.has_small = site.small_gain + max(0.0, line.gain), 1
        terms.bonus += max(0.0, site.small_gain - _price_of(w, kind, 0.0, 0.0, site.own_minutes))


@kernel
def _price_arcs(w: Pricer, kind: KindRecord) -> None:
    count = len(w.sites)
    for i in range(count):
        one = w.sites[i]
        for j in range(count):
            other, price = w.sites[j], 0.0 if i != j else INF
            if one.place != other.place:
                drive, stop = w.minutes[one.place, other.place], w.places[other.place].minutes
                is_late = one.opens + w.places[one.place].minutes + drive > other.closes + SLACK
                is_far = one.out + drive + other.back > min(kind.max_driving, kind.longest - stop)
                price = INF if is_late or is_far else _price_of(w, kind, w.km[one.place, other.place], drive, stop)
            w.arcs[i * count + j] = price


@kernel
def _price_of(w: Pricer, kind: KindRecord, km: float, drive: float, work: float) -> float:
    terms = w.terms[0]
    per_minute = kind.per_minute + terms.per_busy + terms.slope
    return km * kind.per_km + (drive + work) * per_minute + drive * terms.per_driving


@kernel
def _way_back(w: Pricer, kind: KindRecord, site: Site) -> float:
    best = INF
    for t in range(len(w.terminals)):
        end = w.terminals[t]
        drive = _price_of(w, kind, w.km[site.place, end.place], w.minutes[site.place, end.place], 0.0)
        best = min(best, drive + end.arriving)
    return best


@kernel
def _enter(w: Pricer, j: int, room: int) -> None:
    site, row = w.sites[j], room * len(w.lines)
    for at in range(site.end_line - 1, site.first_line - 1, -1):
        line, way = w.lines[at], w.onward[row + at]
        way.best, way.next, way.second = INF, NONE, INF
        if at + 1 < site.end_line:
            w.onward[row + at] = w.onward[row + at + 1]
        if line.is_useful and 0 < line.size <= room:
            left = room - line.size
            _merge(way, w.leaving[left * len(w.sites) + j], line.gain)
            if line.after < site.end_line:
                _merge(way, w.onward[left * len(w.lines) + line.after], line.gain)
    w.entering[room, j] = w.onward[row + site.first_line].best - site.small_gain


@kernel
def _merge(way: Way, other: Way, gain: float) -> None:
    _offer(way, other.best - gain, other.next)
    way.second = min(way.second, other.second - gain)


@kernel
def _offer(way: Way, value: float, following: int) -> None:
    if following != way.next:
        way.second = min(way.second, max(way.best, value))
    if value < way.best:
        way.best, way.next = value, following


@kernel
def _avoiding(way: Way, site: int) -> float:
    return way.second if way.next == site else way.best
