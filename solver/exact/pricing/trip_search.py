"""For each first line, the trip with the lowest reduced cost, by a depth-first search."""

from solver.engine.checks.packing import find_need, spare_litres
from solver.engine.checks.timetable import next_opening
from solver.engine.encoding.fleet import KindRecord
from solver.engine.encoding.records import INF, NONE
from solver.engine.state.rng import hash64
from solver.exact.listing import SLACK
from solver.exact.pricing.completion import bound_completions, rest_after, size_of
from solver.exact.pricing.records import WIDTH, PricedLine, Pricer, TripLabel
from solver.jit.kernels import by_reference, entry, kernel

PATIENCE = 6  # budgets beyond the first, by when a search has given up


@entry
def search_trips(arrays: Pricer, steps: int) -> bool:
    """Goes on for so many steps. True once every line has its deficit."""
    w = by_reference(arrays)
    kind, now = w.kinds[0], w.progress[0]
    if now.steps == 0:
        bound_completions(w, kind)
        _begin(w)
    for _ in range(steps):
        now.steps += 1
        while now.top and w.branches[now.top - 1].bound >= now.limit:
            now.top -= 1
        if now.top:
            _step(w, kind)
            continue
        w.lines[now.first].deficit = -max(now.lowest, min(now.limit, now.lost))
        now.first += 1
        if now.first == len(w.lines):
            return True
        _begin(w)
    return False


@kernel
def _begin(w: Pricer) -> None:
    now = w.progress[0]
    now.began, now.lowest, now.limit, now.lost, w.found[now.first].reduced = now.steps, 0.0, 0.0, 0.0, 0.0
    for t in range(len(w.terminals)):
        if w.terminals[t].loads:
            w.branches[now.top].bound, w.branches[now.top].line, w.branches[now.top].depth = -INF, t, 0
            now.top += 1


@kernel
def _step(w: Pricer, kind: KindRecord) -> None:
    """Past its budget the search passes over ever larger gains, so that it soon ends. Those count as deficit."""
    now = w.progress[0]
    now.top -= 1
    at, depth = w.branches[now.top].line, w.branches[now.top].depth + 1
    if depth == 1:
        _load(w, kind, at)
        at = now.first
    bound = _extend(w, kind, depth, at, now.limit if depth > 1 else 0.0)
    if depth == 1:
        now.lowest = min(now.lowest, bound)
    if bound >= now.limit:
        return
    _finish(w, kind, depth, now.first)
    excess = max(0.0, (now.steps - now.began) / w.terms[0].budget - 1) / PATIENCE
    now.limit = w.found[now.first].reduced + now.lowest * excess * excess
    if now.top + len(w.lines) > len(w.branches):
        now.lost = min(now.lost, bound)
    elif w.lines[now.first].is_useful:  # or else it matters only on a trip that has no useful line
        now.top = _branch(w, kind, depth, now.top, now.limit)


@kernel
def _load(w: Pricer, kind: KindRecord, t: int) -> None:
    label, terminal = w.path[0], w.terminals[t]
    label.line, label.start, label.credit, label.busy = NONE, t, -terminal.leaving, w.places[terminal.place].minutes
    label.cost, label.time = label.busy * kind.per_minute, kind.start
    label.driving = label.km = label.kg = label.bulk = 0.0
    label.litres, label.stops, label.key = 0, 0, hash64((w.terms[0].serial << 32) + len(w.lines) + t)


@kernel
def _extend(w: Pricer, kind: KindRecord, depth: int, at: int, limit: float) -> float:
    """Puts a line on the path. A bound on every trip that begins so, or INF if none is below the limit."""
    old, line, terms = w.path[depth - 1], w.lines[at], w.terms[0]
    w.path[depth] = old
    new, site, depot = w.path[depth], w.sites[line.site], w.terminals[old.start].place
    new.line, new.litres, new.kg, new.bulk = at, old.litres + line.litres, old.kg + line.kg, old.bulk + line.bulk
    new.key ^= hash64(at + 1)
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
    if value + rest_after(w, at, new.room, visited) >= limit or (before > 1 and _is_dominated(w, kind, new)):
        return INF
    if terms.packs:
        spare = _spare(w, kind, depth)
        if spare == NONE:
            return INF
        if not kind.metered:
            new.room = min(new.room, spare * terms.room // kind.capacity)
    return value + rest_after(w, at, new.room, visited)


@kernel
def _drive(w: Pricer, kind: KindRecord, label: TripLabel, origin: int, line: PricedLine) -> bool:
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
def _is_dominated(w: Pricer, kind: KindRecord, label: TripLabel) -> bool:
    """By another sequence of the same lines. Its first line's deficit then covers this one's trips too."""
    key = label.key ^ hash64(2**31 + label.line)
    known = w.known[key & (len(w.known) - 1)]
    if known.key == key:
        to_come = kind.payload - label.kg if kind.by_weight else kind.capacity - label.litres
        cost = known.cost + max(0.0, known.km - label.km) * to_come * kind.per_haul
        is_sooner = known.busy <= label.busy and known.driving <= label.driving and known.time <= label.time
        if cost <= label.cost and is_sooner and known.stops <= label.stops:
            return True
        if known.cost < label.cost:
            return False
    known.key, known.cost, known.busy, known.driving = key, label.cost, label.busy, label.driving
    known.km, known.time, known.stops = label.km, label.time, label.stops
    return False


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
def _value(w: Pricer, kind: KindRecord, label: TripLabel) -> float:
    """The reduced cost so far, on the terms of the bound on the rest."""
    terms, back = w.terms[0], w.sites[w.lines[label.line].site].back
    time = label.busy * (terms.per_busy + terms.slope) + label.driving * terms.per_driving
    time += float(w.least_stairs[size_of(label.busy + back, kind.longest)])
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
        time = busy * terms.per_busy + driving * terms.per_driving + w.stairs[size_of(busy, kind.longest)]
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
