"""The best plan of a tiny case, by listing every plan and asking the evaluator."""

import itertools
from dataclasses import replace
from functools import cache

from domain.model import Delivery, Priority, Route, RouteTrip
from domain.model.crews import shift_id_of
from domain.rules.checks.shift_limits import MIN_TRIPS
from domain.rules.evaluator import evaluate
from domain.rules.shifts import build_shifts

STEP = 1000


def standing(problem, plan):
    """Trips short of Min trips, and then the plan's rank."""
    made = {shift.shift_id: len(shift.trips) for shift in plan.shifts}
    due = ((t, day) for t in problem.roster for day in problem.days if t.is_due_on(day))
    return sum(max(0, problem.min_trips(t, day) - made.get(shift_id_of(t, day), 0)) for t, day in due), *plan.rank


def as_ranked(problem):
    """Without what a plan's rank does not see the good of: top-ups, and orders taken early."""
    last = problem.days[-1]
    orders = (replace(o, max_litres=None, last_date=o.last_date and min(o.last_date, last)) for o in problem.orders)
    return problem.with_orders(tuple(orders))


def is_exact_for(problem):
    """The engine may cut pieces finer than the brute force, and take turns at a bay in more ways."""
    has_queue = len(problem.tankers) > 1 and problem.has_queues
    return not (has_queue or any(map(problem.may_split, problem.orders)))


def best_standing(problem):
    """Splits are tried in up to two pieces, splits and cuts in steps of 1,000 l, and bays first come, first served."""
    shift_ids = [(tanker, day) for tanker in problem.roster for day in problem.days if tanker.works_on(day)]

    @cache
    def valid_routes(shift_id, pieces):
        tanker, day = shift_ids[shift_id]
        if not all(problem.may_serve(tanker, d.order) and tanker.is_on_shift_for(d.order, day) for d in pieces):
            return []
        routes = (
            Route(tanker, day, tuple(map(RouteTrip, trips, depots)))
            for trips in _arrangements(tanker, pieces)
            for depots in itertools.product(tanker.loading_depots, repeat=len(trips))
        )
        return [route for route in routes if not route.trips or not build_shifts(problem, [route])[0][1]]

    best = None
    for choice in itertools.product(*(_ways_to_serve(problem, demand, len(shift_ids)) for demand in problem.demands)):
        pieces = [piece for way in choice for piece in way]
        options = [
            valid_routes(shift_id, tuple(d for c, d in pieces if c == shift_id)) for shift_id in range(len(shift_ids))
        ]
        for routes in itertools.product(*options):
            plan = evaluate(problem, routes)
            if all(violation.breach == MIN_TRIPS for violation in plan.violations):
                best = min(best or standing(problem, plan), standing(problem, plan))
    return best


def _ways_to_serve(problem, demand, shift_ids):
    ways = [()]
    for order in demand:
        amounts = [(order.litres,)]
        if problem.may_split(order):
            steps = range(STEP, order.litres, STEP)
            amounts += [(a,) for a in steps] + [(a, b) for a in steps for b in steps if b <= min(a, order.litres - a)]
        for litres in amounts:
            for takers in itertools.product(range(shift_ids), repeat=len(litres)):
                ways.append(tuple((shift_id, Delivery(order, n)) for shift_id, n in zip(takers, litres, strict=True)))
    return ways


def _arrangements(tanker, pieces):
    if not pieces:
        yield ()
        return
    for sequence in itertools.permutations(pieces):
        for joints in itertools.product(("same stop", "next stop", "next trip"), repeat=len(pieces) - 1):
            trips = [[[sequence[0]]]]
            for joint, piece in zip(joints, sequence[1:], strict=True):
                if joint == "next trip":
                    trips.append([[]])
                elif joint == "next stop":
                    trips[-1].append([])
                trips[-1][-1].append(piece)
            if all(_is_tidy(tanker, trip, len(trips)) for trip in trips):
                yield from itertools.product(*(_with_cuts(tanker, trip) for trip in trips))


def _is_tidy(tanker, trip, trips):
    """No order twice in a trip, no stop at two stations, and no optional order that is not needed."""
    pieces = [piece for stop in trip for piece in stop]
    required = {piece.order.number for piece in pieces if piece.order.priority is not Priority.OPTIONAL}
    optional = [piece for piece in pieces if piece.order.number not in required]
    if len({piece.order for piece in pieces}) < len(pieces):
        return False
    if any(len({piece.order.station for piece in stop}) > 1 for stop in trip):
        return False
    if len(optional) == len(pieces) and trips > tanker.min_trips:
        return False
    if len({piece.order.number for piece in pieces}) == 1 or not optional:
        return True
    litres = sum(piece.litres for piece in pieces)
    return tanker.full_loads and all(
        litres - sum(p.litres for p in optional if p.order.number == o.order.number) < tanker.capacity for o in optional
    )


def _with_cuts(tanker, trip):
    def cuts(piece):
        least = piece.order.least_litres if tanker.full_loads and piece.litres == piece.order.litres else piece.litres
        return [Delivery(piece.order, litres) for litres in range(least, piece.litres + 1, STEP)]

    return [(*map(tuple, trip[:-1]), last) for last in itertools.product(*map(cuts, trip[-1]))]
