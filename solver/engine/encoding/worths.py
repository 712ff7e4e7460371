"""What a litre of a proposed order is worth today: about what it would cost to bring on another day."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from domain.model import Order, Problem
from domain.model.hours import DAY
from solver.engine.encoding.fleet import KindRecord
from solver.engine.encoding.records import DemandRecord, OrderRecord, PlaceRecord
from solver.jit.structs import Floats, Ints, StructArray

# Tuned factors on the least that the drive and the stop can cost. Real trips are not all full, nor shifts fully used.
HAUL, VISIT = 1.2, 0.9
NEAREST = 3  # stations, the mean drive to which is what a stop adds to a trip


def set_worths(
    problem: Problem,
    order_list: Sequence[Order],
    orders: StructArray[OrderRecord],
    demands: StructArray[DemandRecord],
    kinds: StructArray[KindRecord],
    allowed: Ints,
    round_trips: Callable[[int, int, int], tuple[Floats, Floats]],
    places: StructArray[PlaceRecord],
) -> None:
    own = np.flatnonzero([order.key in problem.flexible for order in order_list])
    flexible = [problem.flexible[order_list[o].key] for o in own.tolist()]
    usual, share = np.array([(each.usual_visit, each.share) for each in flexible]).reshape(-1, 2).T
    place, density, stop = orders.place[own], orders.density[own], places.minutes[orders.place[own]]
    stations = slice(len(problem.used_depots), None)
    near_km, near_minutes = (_nearest(matrix[:, stations], place) for matrix in (problem.legs.km, problem.legs.minutes))
    least, worth = np.full(len(own), math.inf), np.zeros(len(own))
    for k, kind in enumerate(kinds):
        km, minutes = (each[own] for each in round_trips(kind.depot, kind.first_depot, kind.end_depot))
        load = np.minimum(kind.capacity, kind.payload / density)
        per_minute = kind.per_minute + kind.per_shift / min(kind.longest, kind.end - kind.start, DAY)
        per_km = kind.per_km + kind.per_haul * load * (density if kind.by_weight else 1) / 2
        haul = (kind.per_trip + km * per_km + (minutes - stop) * per_minute) / load + kind.pump * per_minute
        visit = np.minimum(usual, load)
        detour = np.minimum(near_km * per_km + near_minutes * per_minute, haul * load) * (1 - visit / load)
        a_visit = (stop * per_minute + detour) / visit
        is_best = (allowed[own, k] != 0) & (haul + a_visit < least)
        least[is_best], worth[is_best] = (haul + a_visit)[is_best], (HAUL * haul + VISIT * share * a_visit)[is_best]
    orders.worth[own] = worth
    demands.prize[orders.demand[own]], demands.weight[orders.demand[own]] = 0.0, [each.urgency for each in flexible]
    gains = worth * (orders.litres + orders.extra)[own]
    orders.visit_prize[own] = np.bincount(place, gains)[place] - gains


def _nearest(matrix: Floats, places: Ints) -> Floats:
    count = min(NEAREST, matrix.shape[1] - 1)
    return np.asarray(np.sort(matrix[places], axis=1)[:, 1 : count + 1].sum(axis=1) / max(count, 1))
