"""All the trips of a case, as the columns of a set-partitioning model."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.engine.case import Case
from solver.engine.chain import Chain
from solver.engine.records import NONE, OPTIONAL, Array, Workspace, records
from solver.exact.listing import DONE, PATH, PATHS, TRIP, TRIPS, grow

MOST_PATHS = 2_000_000  # for one kind of tanker; about 200 MB
MOST_TRIPS = 1_500_000
TRIES_A_BATCH = 200_000


@dataclass(frozen=True)
class Trips:
    orders: Array  # a row for each trip, in driving order, padded with NONE
    kind: Array
    cost: Array
    busy: Array
    driving: Array


def true_prices(case: Case) -> Array:
    """The kinds without the weights that only steer the search, and with no saving left out."""
    kinds = case.kinds.copy()
    kinds.per_km -= case.km_tie_break
    if case.count_weight:
        kinds.per_trip = kinds.per_shift = 0.0
    kinds.per_km += np.minimum(kinds.per_haul, 0) * np.where(np.isfinite(kinds.payload), kinds.payload, kinds.capacity)
    kinds.per_haul = np.maximum(kinds.per_haul, 0)
    return kinds


def all_trips(case: Case, carry_on: Callable[[], bool]) -> Trips | None:
    """None if an order may be split, which makes them endless, or if they are too many."""
    if case.orders.split.any() or not len(case.kinds):
        return None
    w = Chain(case, 0, 0).w._replace(kinds=true_prices(case))
    is_optional = w.demands.priority[case.orders.demand] == OPTIONAL
    most = min(MOST_PATHS, 2 * len(case.orders) ** 2 * 2 ** min(len(case.orders), 30) + 64)
    paths, trips = records(most, PATH), records(min(most, MOST_TRIPS), TRIP)
    index = np.empty((2, 2 ** math.ceil(math.log2(2 * most))), np.int32)
    found: list[tuple[Array, ...]] = []
    room = MOST_TRIPS
    for k, kind in enumerate(case.kinds):
        orders = np.flatnonzero((case.allowed[:, k] != 0) & (~is_optional | bool(kind.full or kind.min_trips)))
        index[:], counts = NONE, np.array([NONE, 0, 0])
        view = _mirrored(case, w, k) if kind.full else w
        while counts[DONE] < counts[PATHS]:
            steps = 1 + TRIES_A_BATCH // (1 + len(orders))
            if not (carry_on() and grow(view, k, orders, paths, trips[:room], index, counts, steps)):
                return None
        own = trips[: counts[TRIPS]].copy()
        found.append(
            (_orders_of(paths, own.path, bool(kind.full)), np.full(len(own), k), own.cost, own.busy, own.driving)
        )
        room -= len(own)
    width = max(rows.shape[1] for rows, *_ in found)
    padded = [np.pad(rows, ((0, 0), (0, width - rows.shape[1])), constant_values=NONE) for rows, *_ in found]
    return Trips(np.concatenate(padded), *(np.concatenate([part[n] for part in found]) for n in range(1, 5)))


def _mirrored(case: Case, w: Workspace, k: int) -> Workspace:
    """Roads reversed and time negated, with each window widened to hold the end of its stop."""
    orders, kinds = w.orders.copy(), w.kinds.copy()
    kind = kinds[k]
    longest_stop = w.places.minutes[orders.place] + kind.capacity * kind.pump
    orders.opens, orders.closes, orders.ready = -w.orders.closes - longest_stop, -w.orders.opens, -math.inf
    kind.start, kind.end = -kind.end - w.places.minutes[kind.depot], -kind.start
    kind.per_haul *= orders.density.min() if kind.payload < math.inf else 1.0
    return w._replace(orders=orders, kinds=kinds, km=case.km_to, minutes=case.minutes_to)


def _orders_of(paths: Array, at: Array, is_mirrored: bool) -> Array:
    columns: list[Array] = []
    while not columns or (at != NONE).any():
        columns.append(np.where(at == NONE, NONE, paths.order[at]).astype(np.int32))
        at = np.where(at == NONE, NONE, paths.rest[at])
    return np.column_stack(columns[::-1] if is_mirrored else columns)
