"""Makes shifts of the trips that the model chose."""

import itertools
from collections.abc import Sequence

from domain.model import Call, Delivery, Order, Route, RouteTrip, Tanker
from domain.rules.shifts import build_shifts
from solver.engine.encoding.encoder import Encoding
from solver.engine.encoding.records import NONE
from solver.exact.trips import TripTable
from solver.jit.structs import Ints


def assemble(encoding: Encoding, trips: TripTable, chosen: Ints, shifts: Sequence[int]) -> list[Route] | None:
    """The longest trip first, each where it costs least among its kind's shifts. None if one fits nowhere."""
    routes = []
    for k, kind in enumerate(encoding.kind_list):
        own = [Route(tanker, kind.day, ()) for tanker in kind.tankers[: shifts[k]]]
        costs = [0.0] * len(own)
        for column in sorted(chosen[trips.kind[chosen] == k], key=lambda column: -trips.busy[column]):
            calls = _calls(kind.tankers[0], [encoding.order_list[o] for o in trips.orders[column] if o != NONE])
            options = []
            for n, route in enumerate(own):
                is_owed = len(route.trips) < route.tanker.min_trips
                has_room = len(route.trips) != route.tanker.max_trips
                for at in range(len(route.trips) + 1 if has_room else 0):
                    longer = Route(route.tanker, route.date, (*route.trips[:at], RouteTrip(calls), *route.trips[at:]))
                    ((shift, broken),) = build_shifts(encoding.problem, [longer])
                    options += [] if broken else [((not is_owed, shift.cost - costs[n], n, at), longer, shift.cost)]
                if not route.trips:
                    break
            if not options:
                return None
            (_, _, n, _), own[n], costs[n] = min(options, key=lambda option: option[0])
        routes += own
    return routes


def _calls(tanker: Tanker, orders: Sequence[Order]) -> tuple[Call, ...]:
    excess = max(0, sum(order.litres for order in orders) - tanker.capacity)
    deliveries: list[Delivery] = []
    for order in reversed(orders):
        cut = min(excess, order.litres - order.least_litres)
        deliveries.insert(0, Delivery(order, order.litres - cut))
        excess -= cut
    stops = itertools.groupby(deliveries, lambda d: (d.order.station, d.order.window(orders[0].date)))
    return tuple(tuple(call) for _, call in stops)
