"""The depots as the kernels see them: prices, Daily limits, and the bays that others have booked."""

import math

import numpy as np

from domain.model import Objective, Problem
from domain.model.hours import minutes_between
from solver.engine.encoding.fleet import MANY
from solver.engine.encoding.records import NO_LIMIT, NONE
from solver.engine.encoding.warm_start import WarmStart


class DepotArrays:
    """Depots come first among the places, so a depot's number is its place's."""

    def __init__(self, problem: Problem, warm_start: WarmStart) -> None:
        depots = [problem.depots[place.code] for place in problem.places if place.code in problem.depots]
        shape, is_priced = (len(depots), len(problem.products)), problem.settings.objective is Objective.COST
        self.prices, self.limits = np.zeros(shape), np.full(shape, NO_LIMIT)  # `limits` has the first day's place
        allowance = [MANY**2]
        for at, depot in enumerate(depots if problem.supply else ()):
            for number, product in enumerate(problem.products):
                price = problem.surcharge(depot.code, product) * is_priced
                self.prices[at, number] = price if problem.has_product(depot.code, product) else math.inf
                if (limit := problem.daily_limit(depot.code, product)) < math.inf:
                    self.limits[at, number] = len(allowance)
                    allowance += [max(0, int(limit) - warm_start.lifted[depot.code, product, d]) for d in problem.days]
        self.allowance = np.array(allowance, np.int64)

        queues = [depot.code for depot in depots if depot.has_queue]
        self.queue_of = [queues.index(depot.code) if depot.has_queue else NONE for depot in depots]
        taken = problem.locks.taken_slots(problem.days[0])
        for shift in warm_start.other_shifts:
            midnight = minutes_between(problem.days[0], shift.date)
            taken += [(trip.depot.code, midnight + trip.load_start) for trip in shift.trips]
        self.taken = [sorted(start for depot, start in taken if depot == code) for code in queues]
        self.is_shared = (np.array(self.queue_of) != NONE) | (self.limits != NO_LIMIT).any(axis=1)
