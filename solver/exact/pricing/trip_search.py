"""For each first line, the trip with the lowest reduced cost, by a depth-first search."""

from solver.engine.checks.packing import find_need, spare_litres
from solver.engine.checks.timetable import next_opening
from solver.engine.encoding.fleet import KindRecord
from solver.engine.encoding.records import INF, NONE
from solver.exact.listing import SLACK
from solver.exact.pricing.completion import bound_completions, rest_after, size_of
from solver.exact.pricing.records import SIZES, WIDTH, Label, Line, Pricer
from solver.jit.kernels import by_reference, entry, kernel


@entry
def search_trips(arrays: Pricer, steps: int) -> None:
    """Goes on from `next_line` for about so many steps."""
    w = by_reference(arrays)
    kind, terms = w.kinds[0], w.terms[0]
    if terms.next_line == 0:
        bound_completions(w, kind)
    until = terms.steps + steps
    while terms.next_line < len(w.lines) and terms.steps < until:
        _search_from(w, kind, terms.next_line)
        terms.next_line += 1


@kernel
def _search_from(w: Pricer, kind: KindRecord, first: int) -> None:
    """Past its budget it passes over ever larger gains, so that it soon ends, and counts those as deficit."""
    terms, line, best = w.terms[0], w.lines[first], w.found[first]
    best.reduced, line.alone = 0.0, INF
    began, limit, lowest, lost, top = terms.steps, 0.0, 0.0, 0.0, 0
    for t in range(len(w.terminals)):
        if w.terminals[t].loads:
            w.branches[top].bound, w.branches[top].line, w.branches[top].depth = -INF, t, 0
            top += 1
    while top:
        top -= 1
        at, depth = w.branches[top].line, w.branches[top].depth
        if w.branches[top].bound >= limit:
            continue
        if depth == 0:
            _load(w, kind, at)
            at = first
        depth, terms.steps = depth + 1, terms.steps + 1
        bound = _extend(w, kind, depth, at, limit if depth > 1 else INF)
        if depth == 1 and bound < INF:
            line.alone, lowest = min(line.alone, w.path[1].cost), min(lowest, bound)
        if bound >= limit:
            continue
        _finish(w, kind, depth, first)
        excess = max(0.0, (terms.steps - began) / terms.budget - 1)
        limit = best.reduced - terms.grain * excess * excess
        if top + len(w.lines) > len(w.branches):
            lost = min(lost, bound)
        elif line.is_useful:
            top = _branch(w, kind, depth, top, limit)
    line.deficit = -max(lowest, min(limit, lost))


@kernel
def _load(w: Pricer, kind: KindRecord, t: int) -> None:
    label, terminal = w.path[0], w.terminals[t]
    label.line, label.start, label.credit, label.busy = NONE, t, -terminal.leaving, w.places[terminal.place].minutes
    label.cost, label.time = label.busy * kind.per_minute, kind.start
    label.driving = label.km = label.kg = label.bulk = 0.0
    label.litres = label.stops = 0


@kernel
def _extend(w: Pricer, kind: KindRecord, depth: int, at: int, limit: float) -> float:
    """Puts a line on the path. A bound on every trip that begins so, which is INF if there is none."""
    old, line, terms = w.path[depth - 1], w.lines[at], w.terms[0]
    w.path[depth] = old
    new, site, depot = w.path[depth], w.sites[line.site], w.terminals[old.start].place
    new.line, new.litres, new.kg, new.bulk = at, old.litres + line.litres, old.kg + line.kg, old.bulk + line.bulk
    price = w.prices[depot, line.product]
    if new.litres > kind.capacity or new.kg > kind.payload + SLACK or _has_demand(w, depth - 1, line.demand):
        return INF
    if price == INF or (line.depot != NONE and line.depot != depot):
        return INF
    previous = w.lines[old.line].site if depth > 1 else len(w.sites)
    if previous != line.site:
        if not _drive(w, kind, new, w.sites[previous].place if depth > 1 else depot, line):
            return INF
        w.site_depth[line.site] = depth
    new.busy += line.litres * kind.pump
    if new.busy + site.back > kind.longest:
        return INF
    new.cost += (new.busy - old.busy) * kind.per_minute + line.litres * price
    new.cost += new.km * kind.per_haul * (line.kg if kind.by_weight else line.litres)
    new.credit += w.duals[line.demand] * line.cover
    for cut in range(w.first_cut[line.demand], w.first_cut[line.demand + 1]):
        if _has_demand(w, depth - 1, w.partners[cut, 0]) != _has_demand(w, depth - 1, w.partners[cut, 1]):
            new.credit -= w.penalties[cut]
    w.demand_depth[line.demand] = depth

    before = w.site_depth[line.site] - 1
    visited = w.lines[w.path[before].line].site if before else len(w.sites)
    new.room, value = int(max(0.0, terms.room - new.bulk + 1e-6)), _value(w, kind, new)
    if terms.packs and value + rest_after(w, at, new.room, visited) < limit:
        spare = _spare(w, kind, depth)
        if spare == NONE:
            return INF
        if not kind.metered:
            new.room = min(new.room, spare * terms.room // kind.capacity)
    return value + rest_after(w, at, new.room, visited)


@kernel
def _drive(w: Pricer, kind: KindRecord, label: Label, origin: int, line: Line) -> bool:
    site = w.sites[line.site]
    place = w.places[site.place]
    if origin != site.place:
        km, drive = w.km[origin, site.place], w.minutes[origin, site.place]
        label.km, label.cost, label.stops = label.km + km, label.cost + km * kind.per_km, label.stops + 1
        label.driving, label.busy = label.driving + drive, label.busy + drive + place.minutes
        label.time += w.places[origin].minutes + drive
    label.time = max(label.time, site.opens)
    label.time = max(label.time, next_opening(w, place, label.time - SLACK, place.minutes - 2 * SLACK)[0])
    is_late = label.time == INF or label.time > min(site.closes, kind.end - place.minutes - site.back) + SLACK
    return not is_late and label.stops <= kind.max_stops and label.driving + site.back <= kind.max_driving


@kernel
def _has_demand(w: Pricer, depth: int, demand: int) -> bool:
    at = w.demand_depth[demand]
    return 0 < at <= depth and w.lines[w.path[at].line].demand == demand


@kernel
def _spare(w: Pricer, kind: KindRecord, depth: int) -> int:
    count = 0
    for at in range(1, depth + 1):
        line = w.lines[w.path[at].line]
        key = line.product if kind.metered else at
        index = find_need(w, count, key)
        if index == count:
            if count == len(w.needs):
                return NONE
            w.needs[index].key, w.needs[index].most, count = key, 0, count + 1
        w.needs[index].most += line.litres
    return spare_litres(w, kind, count)


@kernel
def _value(w: Pricer, kind: KindRecord, label: Label) -> float:
    """The reduced cost so far, on the terms of the bound on the rest."""
    terms = w.terms[0]
    size = min(SIZES, size_of(label.busy + w.sites[w.lines[label.line].site].back, kind.longest))
    time = label.busy * (terms.per_busy + terms.slope) + label.driving * terms.per_driving + w.least_stairs[size]
    return label.cost - label.credit + time - terms.bonus


@kernel
def _finish(w: Pricer, kind: KindRecord, depth: int, first: int) -> None:
    """Drives back, and keeps the trip if it is the best from its first line."""
    label, terms, best = w.path[depth], w.terms[0], w.found[first]
    place = w.sites[w.lines[label.line].site].place
    for t in range(len(w.terminals)):
        end = w.terminals[t]
        drive = w.minutes[place, end.place]
        busy, driving = label.busy + drive, label.driving + drive
        if busy > kind.longest or driving > kind.max_driving:
            continue
        cost = label.cost + w.km[place, end.place] * kind.per_km + drive * kind.per_minute
        time = busy * terms.per_busy + driving * terms.per_driving + w.stairs[min(SIZES, size_of(busy, kind.longest))]
        reduced = cost - label.credit + time + end.arriving
        if reduced < best.reduced:
            w.found[first] = label
            best.cost, best.busy, best.driving, best.end, best.reduced = cost, busy, driving, t, reduced
            for n in range(WIDTH):
                w.found_lines[first, n] = w.path[n + 1].line if n < depth else NONE


@kernel
def _branch(w: Pricer, kind: KindRecord, depth: int, top: int, limit: float) -> int:
    """Stacks the lines that may come next, with the most promising on top."""
    label, count, bottom = w.path[depth], len(w.sites), top
    i, value = w.lines[label.line].site, _value(w, kind, label)
    arcs, entering = w.arcs[i * count : (i + 1) * count], w.entering[label.room]
    for j in range(count):
        if value + arcs[j] + entering[j] >= limit and j != i:
            continue
        site, seen = w.sites[j], w.site_depth[j]
        if j != i and 0 < seen <= depth and w.lines[w.path[seen].line].site == j:
            continue
        if j < i and site.place == w.sites[i].place:  # a station's sites are taken in the order in which they close
            continue
        for at in range(w.lines[label.line].after if j == i else site.first_line, site.end_line):
            line = w.lines[at]
            if not line.is_useful or line.size > label.room:
                continue
            rest = rest_after(w, at, label.room - line.size, count if j == i else i)
            bound = value + (0.0 if j == i else arcs[j]) - line.gain + rest
            if bound < limit:
                slot, top = top, top + 1
                while slot > bottom and w.branches[slot - 1].bound < bound:
                    w.branches[slot] = w.branches[slot - 1]
                    slot -= 1
                w.branches[slot].bound, w.branches[slot].line, w.branches[slot].depth = bound, at, depth
    return top
