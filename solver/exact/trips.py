"""All the trips of a problem, as the columns of a set-partitioning model."""

import math
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from solver.engine.encoding.encoder import Encoding
from solver.engine.encoding.fleet import KindRecord
from solver.engine.encoding.records import NONE, OPTIONAL
from solver.engine.state.workspace import Workspace
from solver.exact.listing import DONE, PATHS, TRIPS, PathArray, PathRecord, TripRecord, grow
from solver.jit.kernels import as_tuple
from solver.jit.structs import Floats, Ints, StructArray

MOST_PATHS = 2_000_000  # for one kind of tanker; about 200 MB
MOST_TRIPS = 1_500_000  # in all, since each round of pricing reads every one
TRIES_A_BATCH = 200_000  # extensions of a path between two looks at Stop


@dataclass(frozen=True)
class TripTable:
    orders: Ints  # a row for each trip, in driving order, padded with NONE
    kind: Ints
    cost: Floats
    busy: Floats
    driving: Floats


def true_prices(encoding: Encoding) -> StructArray[KindRecord]:
    """The kinds without the weights that only steer the search, and with no saving left out."""
    kinds = encoding.kinds.copy()
    kinds.per_km -= encoding.km_tie_break
    if encoding.count_weight:
        kinds.per_trip = kinds.per_shift = 0.0
    kinds.per_km += np.minimum(kinds.per_haul, 0) * np.where(kinds.by_weight, kinds.payload, kinds.capacity)
    kinds.per_haul = np.maximum(kinds.per_haul, 0)
    return kinds


def all_trips(encoding: Encoding, proceed: Callable[[], bool]) -> TripTable | None:
    """None if an order may be split, which makes them endless, or if they are too many."""
    if encoding.orders.split.any() or not len(encoding.kinds):
        return None
    w = Workspace(encoding)
    w.kinds = true_prices(encoding)
    is_optional = w.demands.priority[encoding.orders.demand] == OPTIONAL
    most = min(MOST_PATHS, 2 * len(encoding.orders) ** 2 * 2 ** min(len(encoding.orders), 30) + 64)
    paths = PathRecord.array(most)
    index = np.empty((2, 2 ** math.ceil(math.log2(2 * most))), np.int32)
    found: list[tuple[Any, ...]] = []
    room = MOST_TRIPS
    for k, kind in enumerate(encoding.kinds):
        orders = np.flatnonzero((encoding.allowed[:, k] != 0) & (~is_optional | bool(kind.full or kind.min_trips)))
        index[:], counts = NONE, np.array([NONE, 0, 0])
        own_view = _for_kind(w, k)
        view, trips = as_tuple(_mirrored(own_view, k) if kind.full else own_view), TripRecord.array(min(most, room))
        if not _list_all(partial(grow, view, k, orders, paths, trips, index, counts), counts, len(orders), proceed):
            return None
        own = trips.take(np.arange(counts[TRIPS]))
        rows = _orders_of(paths, own.path, bool(kind.full))
        found.append((rows, np.full(len(own), k), own.cost, own.busy, own.driving))
        room -= len(own)
    width = max(rows.shape[1] for rows, *_ in found)
    padded = [np.pad(rows, ((0, 0), (0, width - rows.shape[1])), constant_values=NONE) for rows, *_ in found]
    return TripTable(np.concatenate(padded), *(np.concatenate([part[n] for part in found]) for n in range(1, 5)))


def _list_all(extend: Callable[[int], bool], counts: Ints, orders: int, proceed: Callable[[], bool]) -> bool:
    """Gives up as soon as the paths of the next length look set to be too many, which leaves the time for pricing."""
    length = 0
    while counts[DONE] < (end := counts[PATHS]):
        begun = counts[DONE]
        while counts[DONE] < end:
            if not (proceed() and extend(min(1 + TRIES_A_BATCH // (1 + orders), int(end - counts[DONE])))):
                return False
            # A path can be reached from as many shorter ones as they have orders.
            if (counts[PATHS] - end) * (end - begun) / (counts[DONE] - begun) > MOST_PATHS * max(1, length):
                return False
        length += 1
    return True


def _for_kind(w: Workspace, k: int) -> Workspace:
    """With the windows of the kind's day. If it roams, its own depot stands for the best of all that it may use.

    A trip then starts at the nearest that it may load at, and ends at the nearest of those and its own.
    """
    kind, view = w.kinds[k], copy(w)
    if w.orders.later.any():
        later = np.clip(kind.midnight - w.orders.midnight, 0, w.orders.later)
        view.orders = w.orders.copy()
        view.orders.opens, view.orders.closes = w.orders.opens + later, w.orders.closes + later
    if kind.roams:
        depots = w.depots[kind.first_depot : kind.end_depot]
        view.km, view.minutes, view.places = w.km.copy(), w.minutes.copy(), w.places.copy()
        for own, real in (view.km, w.km), (view.minutes, w.minutes):
            own[kind.depot], own[:, kind.depot] = real[depots].min(axis=0), real[:, [kind.depot, *depots]].min(axis=1)
        view.km_to, view.minutes_to = np.ascontiguousarray(view.km.T), np.ascontiguousarray(view.minutes.T)
        view.places.minutes[kind.depot] = w.places.minutes[depots].min()
    return view


def _mirrored(w: Workspace, k: int) -> Workspace:
    """Roads reversed and time negated, with each window widened to hold the end of its stop."""
    orders, kinds = w.orders.copy(), w.kinds.copy()
    kind = kinds[k]
    longest_stop = w.places.minutes[orders.place] + kind.capacity * kind.pump
    orders.opens, orders.closes, orders.ready = -w.orders.closes - longest_stop, -w.orders.opens, -math.inf
    kind.start, kind.end = -kind.end - w.places.minutes[kind.depot], -kind.start
    kind.per_haul *= orders.density.min() if kind.by_weight else 1.0
    view = copy(w)
    view.orders, view.kinds, view.km, view.minutes = orders, kinds, w.km_to, w.minutes_to
    return view


def _orders_of(paths: PathArray, at: Ints, is_mirrored: bool) -> Ints:
    columns: list[Ints] = []
    while not columns or (at != NONE).any():
        columns.append(np.where(at == NONE, NONE, paths.order[at]).astype(np.int32))
        at = np.where(at == NONE, NONE, paths.following[at])
    return np.column_stack(columns[::-1] if is_mirrored else columns)
