"""A weaker bound for any problem: each order pays for the share of a tanker that it fills, out and back.

A trip costs at least the shortest round trip to any one of its stops, and its orders' shares add up to at most one.
"""

from collections.abc import Callable

import numpy as np

from domain.model import Plan
from solver.engine.encoding.encoder import Encoding
from solver.engine.encoding.records import NORMAL, URGENT
from solver.exact.trips import true_prices
from solver.jit.structs import Floats, Ints


def bound_by_shares(encoding: Encoding, plan: Plan, proceed: Callable[[], bool]) -> float | None:
    orders, kinds = encoding.orders, true_prices(encoding)
    whole, a_litre = np.full((2, len(orders)), np.inf)  # the least that an order, and a litre of it, can cost
    matrices = encoding.km, encoding.km_to, encoding.minutes, encoding.minutes_to
    bases = [(kind.depot, kind.first_depot, kind.end_depot) for kind in kinds]
    for base in dict.fromkeys(bases):
        depots = encoding.depots[base[1] : base[2]].tolist()
        ends = depots, [base[0], *depots]  # a trip may end where the next one loads
        ways = [_shortest(matrix, ends[n % 2], proceed) for n, matrix in enumerate(matrices)]
        if not proceed():
            return None
        out, back, out_minutes, back_minutes = (way[orders.place] for way in ways)
        busy = (
            out_minutes + back_minutes + encoding.places.minutes[depots].min() + encoding.places.minutes[orders.place]
        )
        for k in (k for k, own in enumerate(bases) if own == base):
            kind, sizes = kinds[k], encoding.kind_list[k].tankers[0].compartments
            longest = min(kind.longest, kind.end - kind.start)
            of_shift = busy / longest if longest < np.inf else 1 / kind.max_trips
            trip = (out + back) * kind.per_km + busy * kind.per_minute + of_shift * kind.per_shift
            own = kind.pump * kind.per_minute + out * kind.per_haul * (orders.density if kind.by_weight else 1)
            litres = orders.least if kinds.full.any() else orders.litres
            taken = np.ceil(litres / sizes[0]) * sizes[0] if len(set(sizes)) == 1 and not kind.metered else litres
            may = encoding.allowed[:, k] != 0
            np.minimum(whole, trip * taken / kind.capacity + own * litres, out=whole, where=may)
            np.minimum(a_litre, trip / kind.capacity + own, out=a_litre, where=may)
    totals = plan.totals
    layouts = {(kind.tankers[0].compartments, kind.tankers[0].metered) for kind in encoding.kind_list}
    if totals.unserved_urgent or totals.unserved_normal or len(layouts) > 1:  # pieces need not round up together
        whole = np.where(orders.split, a_litre * (orders.least if kinds.full.any() else orders.litres), whole)

    cost = np.minimum.reduceat(whole, encoding.demands.first_order)
    litres, priority = encoding.demands.smallest, encoding.demands.priority
    urgent = _least_for_the_rest(cost[priority == URGENT], litres[priority == URGENT], totals.unserved_urgent)
    normal = _least_for_the_rest(cost[priority == NORMAL], litres[priority == NORMAL], totals.unserved_normal)
    could_serve_more_urgent = totals.unserved_urgent > litres[(priority == URGENT) & np.isinf(cost)].sum()
    return urgent + (0.0 if could_serve_more_urgent else normal)


def _least_for_the_rest(cost: Floats, litres: Ints, unserved: int) -> float:
    """If so many litres may be left out, and they are the dearest."""
    dearest = np.argsort(-cost / litres)
    served = np.clip((np.cumsum(litres[dearest]) - unserved) / litres[dearest], 0, 1)
    return float((cost[dearest][served > 0] * served[served > 0]).sum())


def _shortest(matrix: Floats, starts: list[int], proceed: Callable[[], bool]) -> Floats:
    """From the nearest of the starts. Real distances can be shorter by way of another place."""
    reach, changed = matrix[starts].min(axis=0), np.arange(len(matrix))
    while len(changed) and proceed():
        before = reach.copy()
        for rows in np.array_split(changed, 1 + len(changed) // 256):
            np.minimum(reach, (reach[rows, None] + matrix[rows]).min(axis=0), out=reach)
        changed = np.flatnonzero(reach < before - 1e-9)
    return reach
