"""One annealing chain: its arrays, and the commands that Python gives it."""

import math
from dataclasses import dataclass

import numpy as np

from domain.model.fleet import MAX_COMPARTMENTS
from solver.engine import anneal
from solver.engine import records as r
from solver.engine.case import PRIORITIES, Case, driving_order
from solver.engine.records import Array, Workspace, records

_NO_NUMBERS, _NO_HEATS = np.empty(0, np.int64), np.empty((0, 3))
PACKINGS = 2**15


Rank = tuple[int, int, int, int, float]
"""Trips short of Min trips, and then as `Plan.rank`."""


@dataclass(frozen=True)
class Found:
    refs: Array
    rank: Rank
    unserved: int
    penalty: float  # the part of the rank's value that is for disturbing the old plan


class Chain:
    def __init__(self, case: Case, seed: int, number: int) -> None:
        self.case = case
        self.w = _workspace(case)
        self.w.dice[0] = np.random.SeedSequence([seed % 2**64, number]).generate_state(1, np.uint64)[0] >> 2

    def probe(self, demands: Array) -> None:
        anneal.run(self.w, anneal.PROBE, demands, _NO_HEATS)

    def build(self, demands: Array) -> None:
        anneal.run(self.w, anneal.BUILD, demands, _NO_HEATS)

    def anneal(self, heats: Array) -> None:
        """One iteration for each row of `Cooling.heats`."""
        anneal.run(self.w, anneal.ANNEAL, _NO_NUMBERS, heats)

    def sweep(self, demands: Array) -> None:
        anneal.run(self.w, anneal.SWEEP, demands, _NO_HEATS)

    def adopt(self, refs: Array, shifts: Array = True, demands: Array = True) -> None:
        """Takes a plan as both its current and its best, and from then on changes only these parts of it."""
        w = self.w
        w.best[:], w.shifts.is_foreign, w.demands.is_foreign = refs, np.logical_not(shifts), np.logical_not(demands)
        w.demands.is_foreign[self.case.orders.demand[np.isfinite(self.case.orders.load_by)]] = True
        own = np.flatnonzero(w.demands.is_foreign[self.case.orders.demand] == 0)
        w.seeds[: len(own)], w.marks.seeds = own, len(own)
        anneal.run(w, anneal.ADOPT, driving_order(refs), _NO_HEATS)

    def best(self) -> Found:
        return Found(self.w.best.copy(), self.rank(), int(self.w.tally[r.BEST].unserved), self.penalty(r.BEST))

    def current(self) -> Found:
        """The chain forgets its best."""
        anneal.run(self.w, anneal.RECORD, _NO_NUMBERS, _NO_HEATS)
        return self.best()

    def unserved(self) -> Array:
        demands = self.w.demands
        return np.flatnonzero((demands.left > 0) & (demands.priority != r.OPTIONAL))

    def penalty(self, which: int) -> float:
        return float(self.w.tally[which].moves * self.w.setup[0].per_move)

    def rank(self, which: int = r.BEST) -> Rank:
        tally, setup = self.w.tally[which], self.w.setup[0]
        count = int(setup.counts_trips * tally.trips + setup.counts_shifts * tally.shifts)
        value = float(tally.value - count * self.case.count_weight - tally.stops * setup.per_stop)
        return int(tally.missing), int(tally.urgent), int(tally.normal), count, value


def _workspace(case: Case) -> Workspace:
    shifts = _shifts(case)
    demands = _demands(case)
    drops = records(case.orders.end_drop[-1], r.DROP)
    drops.order = np.repeat(np.arange(len(case.orders)), case.orders.end_drop - case.orders.first_drop)
    drops.stop = r.NONE
    best = records(len(drops), r.SPOT)
    best.shift = r.NONE
    # A plan has at most a stop and a loading for each drop; a step's removed stops are not reused until it ends.
    in_use = len(shifts) + 2 * len(drops)
    stops = _stops(case, shifts, in_use + 4 * len(drops) + 8)
    free = np.arange(len(stops) - 1, len(shifts) - 1, -1, dtype=np.int64)
    marks = records(1, r.MARKS)
    marks.free, marks.seeds = len(free), len(case.orders)

    tally = records(3, r.TALLY)
    tally.missing = case.kinds.min_trips[shifts.kind].sum()
    tally.urgent = demands.left[demands.priority == r.URGENT].sum()
    tally.normal = demands.left[demands.priority == r.NORMAL].sum()
    tally.unserved = (demands.priority != r.OPTIONAL).sum()

    def numbers(count: int) -> Array:
        return np.zeros(count, np.int64)

    return Workspace(
        setup=case.setup,
        km=case.km,
        minutes=case.minutes,
        km_to=case.km_to,
        minutes_to=case.minutes_to,
        places=case.places,
        spans=case.spans,
        orders=case.orders,
        kinds=case.kinds,
        subsets=case.subsets,
        allowed=case.allowed,
        neighbours=case.neighbours,
        optionals=case.optionals,
        stops=stops,
        drops=drops,
        shifts=shifts,
        demands=demands,
        tally=tally,
        roster=np.arange(len(shifts), dtype=np.int64),
        roster_slot=np.arange(len(shifts), dtype=np.int64),
        room=numbers(len(shifts) + 1),
        served_by=np.full(len(case.orders), len(shifts), np.int64),
        working=numbers(len(case.kinds)),
        waiting=numbers(len(demands)),
        best=best,
        seeds=np.arange(len(case.orders), dtype=np.int64),
        marks=marks,
        style=records(1, r.STYLE),
        dice=numbers(1),
        free=free,
        freed=numbers(len(stops)),
        saved_shifts=records(len(shifts), r.SHIFT),
        saved_shift_ids=numbers(len(shifts)),
        saved_stops=records(in_use, r.STOP),
        saved_stop_ids=numbers(in_use),
        saved_drops=records(len(drops), r.DROP),
        saved_drop_ids=numbers(len(drops)),
        changed=numbers(len(drops)),
        is_changed=numbers(len(drops)),
        seen=numbers(len(shifts) + 1),
        with_room=numbers(len(shifts) + 1),
        pending=records(len(demands), r.PENDING),
        candidates=records(4 * in_use + 4096, r.CANDIDATE),
        needs=records(MAX_COMPARTMENTS + 1, r.NEED),
        packings=np.zeros((PACKINGS, 2), np.int64),
        options=records(2 * r.MAX_OPTIONS, r.OPTION),
        chain_free=np.zeros(len(case.problem.days)),
        chain_shifts=numbers(len(case.problem.days)),
    )


def _shifts(case: Case) -> Array:
    shift_ids = [(kind.day, tanker.code, k) for k, kind in enumerate(case.kind_list) for tanker in kind.tankers]
    shifts = records(len(shift_ids), r.SHIFT)
    shifts.kind = [k for *_, k in shift_ids]
    first_of, next_of = list(range(len(shift_ids))), [r.NONE] * len(shift_ids)
    latest: dict[str, int] = {}
    for s in sorted(range(len(shift_ids)), key=shift_ids.__getitem__):
        _, code, k = shift_ids[s]
        if case.kind_list[k].chained and code in latest:
            first_of[s], next_of[latest[code]] = first_of[latest[code]], s
        latest[code] = s
    shifts.first_of_tanker, shifts.next_of_tanker = first_of, next_of
    return shifts


def _stops(case: Case, shifts: Array, count: int) -> Array:
    stops = records(count, r.STOP)
    anchors, kinds = stops[: len(shifts)], case.kinds[shifts.kind]
    anchors.next = anchors.prev = anchors.shift = anchors.trip = np.arange(len(shifts))
    anchors.place, anchors.drop = kinds.depot, r.NONE
    anchors.early, anchors.start_by = kinds.start, kinds.latest_start
    anchors.late, anchors.home = kinds.end, -math.inf
    return stops


def _demands(case: Case) -> Array:
    demands = records(len(case.demand_list), r.DEMAND)
    demands.end_order = np.cumsum([len(demand) for demand in case.demand_list])
    demands.first_order[1:] = demands.end_order[:-1]
    demands.priority = [PRIORITIES[demand[0].priority] for demand in case.demand_list]
    demands.smallest = demands.left = [min(order.litres for order in demand) for demand in case.demand_list]
    demands.chosen = demands.slot = r.NONE
    return demands
