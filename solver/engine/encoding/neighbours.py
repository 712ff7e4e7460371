"""Which orders lie near each other."""

import numpy as np

from domain.model.hours import DAY
from solver.engine.encoding.records import OrderRecord
from solver.jit.structs import Floats, Ints, StructArray

NEIGHBOURS = 100  # orders listed for each; a ruin rarely reaches further


def neighbours_of(orders: StructArray[OrderRecord], km: Floats, minutes: Floats) -> Ints:
    """For each order, itself and then the nearest. Another day counts as far, another hour a little."""
    count = min(NEIGHBOURS, len(orders))
    place = np.ascontiguousarray(orders.place)
    day = orders.midnight
    opens = np.where(np.isfinite(orders.opens), orders.opens, day + 1).astype(np.float32)
    closes = (np.where(np.isfinite(orders.closes), orders.closes, day + DAY / 2) + orders.later).astype(np.float32)
    km_a_minute = np.float32(0.08 * km.sum() / max(float(minutes.sum()), 1e-9))
    short = km.astype(np.float32)
    short = np.minimum(short, short.T)
    neighbours = np.empty((len(orders), count), np.int32)
    for first in range(0, len(orders), 256):
        rows = np.arange(first, min(first + 256, len(orders)))
        apart = np.maximum(np.maximum(opens[rows, None] - closes, opens - closes[rows, None]), 0)
        distance = short[place[rows]][:, place] + apart * km_a_minute
        distance[rows - first, rows] = -1
        nearest = np.sort(np.argpartition(distance, count - 1, axis=1)[:, :count], axis=1)
        ranks = np.argsort(np.take_along_axis(distance, nearest, axis=1), axis=1, kind="stable")
        neighbours[rows] = np.take_along_axis(nearest, ranks, axis=1)
    return neighbours


def tour_of(neighbours: Ints) -> Ints:
    """All the orders, each mostly near the one before."""
    nearest, tour, stack = neighbours[:, 8:0:-1].tolist(), dict[int, None](), list(range(len(neighbours)))
    while stack:
        if (o := stack.pop()) not in tour:
            tour[o] = None
            stack += nearest[o]
    return np.array(list(tour), np.int64)
