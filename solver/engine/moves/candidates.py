"""The list of places where an order might go, each with a lower bound on its cost."""

from domain.model.hours import TimeSpan
from solver.engine.checks.supply import limit_at, price_at
from solver.engine.checks.timetable import breaks_due, next_opening
from solver.engine.encoding.fleet import MANY, KindRecord
from solver.engine.encoding.records import EPS, INF, NONE, Insertion, OrderRecord, StopRecord
from solver.engine.state.rng import uniform
from solver.engine.state.workspace import Workspace
from solver.jit.kernels import kernel


@kernel
def clear_candidates(w: Workspace, bound: float) -> None:
    w.counts[0].n_candidates, w.counts[0].bound = 0, bound


@kernel
def push_candidate(w: Workspace, score: float, o: int, litres: int, how: int, at: int) -> Insertion:
    counts = w.counts[0]
    counts.n_candidates = min(counts.n_candidates + 1, len(w.candidates))
    new = w.candidates[counts.n_candidates - 1]
    new.score, new.order, new.litres, new.how, new.at = score, o, litres, how, at
    new.scale, new.bonus, new.is_final, new.depot = 1.0, 0.0, 0, NONE
    return new


@kernel
def offer(
    w: Workspace,
    kind: KindRecord,
    cost: float,
    scale: float,
    bonus: float,
    o: int,
    litres: int,
    how: int,
    at: int,
    depot: int,
) -> None:
    if w.setup[0].per_move and not w.was_on[o, w.shifts[w.stops[at].shift].kind]:
        cost += w.setup[0].per_move * w.orders[o].was_planned
    score, strategy = cost * scale + bonus, w.strategy[0]
    if score < w.counts[0].bound and uniform(w) >= strategy.skip_chance:
        new = push_candidate(w, score, o, litres, how, at)
        new.scale, new.bonus, new.depot = scale, bonus, depot
        if not (kind.full or strategy.thorough or (kind.may_fail_check and strategy.is_retry)):
            w.counts[0].bound = score  # it is nearly sure to pass the exact check, so nothing dearer is listed


@kernel
def supply_at(w: Workspace, order: OrderRecord, depot: int, kind: KindRecord) -> tuple[float, int]:
    """The price of a litre of the order at the depot, and how many can be had."""
    if not w.setup[0].checks_supply:
        return 0.0, MANY
    price = price_at(w, order, depot)
    return price, 0 if price == INF or w.is_barred[depot] else min(MANY, w.allowance[limit_at(w, order, depot, kind)])


@kernel
def cost_of_time(
    w: Workspace,
    before: StopRecord,
    after: StopRecord,
    place: int,
    arrival: float,
    lead: float,
    work: float,
    window: TimeSpan,
    more_driving: float,
) -> float:
    """At least what work at a place between two stops adds in hours; INF if it cannot fit."""
    opens, closes = window
    start, onward = max(arrival, opens), w.minutes[place, after.place]
    if start > min(closes, after.late - onward - work) + EPS:
        return INF
    shift = w.shifts[before.shift]
    kind = w.kinds[shift.kind]
    if kind.needs_timetable:
        start = max(start, next_opening(w, w.places[place], start, work)[0])
        if start > min(closes, after.late - onward - work) + EPS or start == INF:
            return INF
    if not kind.length_matters:
        return 0.0
    driving, reached = shift.driving + more_driving, before.worked + lead + work + onward
    end = max(after.soonest_end, start + work + onward + after.tail)
    start_by = min(before.start_by, closes - before.worked - lead, after.late - reached)
    minutes = max(reached + after.tail + breaks_due(driving, kind) * kind.break_length, end - start_by)
    if driving > kind.max_driving + EPS or minutes > kind.longest + EPS:
        return INF
    return (minutes - shift.minutes) * kind.per_minute
