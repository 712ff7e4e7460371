"""A dispatcher who does things at random, for property tests."""

import datetime as dt
import threading

from app.services.planning import replan
from domain.editing.plan_refs import OFF_THE_PLAN, Spot, Target
from solver.control import Effort


def replanned(problem, plan, is_gentle=True, iterations=300, threads=1):
    effort = Effort(iterations=iterations, threads=threads)
    return replan(
        problem.with_holds(plan.holds), plan, is_gentle, effort, threading.Event(), lambda *_: None, None
    ).plan


def some_spot(dice, plan):
    spots = [Spot(order=entry.order.key) for entry in plan.unserved]
    for shift in plan.shifts:
        spots.append(Spot(shift.crew))
        for number, trip in enumerate(shift.trips, 1):
            spots.append(Spot(shift.crew, number))
            for position, call in enumerate(trip.calls, 1):
                spots += [Spot(shift.crew, number, position, key) for key in (None, *(d.order.key for d in call))]
    return dice.choice(spots) if spots else None


def some_target(dice, plan):
    crew = dice.choice(plan.fleet).code, dice.choice(plan.days)
    trips = plan.by_crew[crew].trips if crew in plan.by_crew else ()
    targets = [OFF_THE_PLAN, *(Target(crew, number) for number in range(1, len(trips) + 2))]
    for number, trip in enumerate(trips, 1):
        targets += [Target(crew, number, stop) for stop in range(1, len(trip.stops) + 2)]
    return dice.choice(targets)


def some_moment(dice, plan):
    return dt.datetime.combine(dice.choice(plan.days), dt.time(dice.randrange(24), dice.choice((0, 30))))


def locked_work(plan):
    """All that a driver would read of each locked trip."""
    return sorted(
        f"{shift.crew} {trip.load_start:.3f} {[(f'{stop.start:.3f}', stop.drops) for stop in trip.stops]}"
        for shift in plan.shifts
        for trip in shift.trips
        if trip.lock
    )
