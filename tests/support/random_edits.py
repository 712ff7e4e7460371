"""A dispatcher who does things at random, for property tests."""

import datetime as dt
import threading

from app.services.plans.planning import replan
from domain.editing.plan_refs import OFF_THE_PLAN, PlanRef, Target
from domain.model.crews import shift_id_of
from solver.control import Effort


def replanned(problem, plan, is_gentle=True, iterations=300, threads=1):
    effort = Effort(iterations=iterations, threads=threads)
    return replan(
        problem.with_locks(plan.locks), plan, is_gentle, effort, threading.Event(), lambda *_: None, None
    ).plan


def some_ref(rng, plan):
    refs = [PlanRef(order=entry.order.key) for entry in plan.unserved]
    for shift in plan.shifts:
        refs.append(PlanRef(shift.shift_id))
        for number, trip in enumerate(shift.trips, 1):
            refs.append(PlanRef(shift.shift_id, number))
            for position, call in enumerate(trip.calls, 1):
                refs += [PlanRef(shift.shift_id, number, position, key) for key in (None, *(d.order.key for d in call))]
    return rng.choice(refs) if refs else None


def some_target(rng, plan):
    shift_id = shift_id_of(rng.choice(list(plan.roster)), rng.choice(plan.days))
    trips = plan.by_shift_id[shift_id].trips if shift_id in plan.by_shift_id else ()
    targets = [OFF_THE_PLAN, *(Target(shift_id, number) for number in range(1, len(trips) + 2))]
    for number, trip in enumerate(trips, 1):
        targets += [Target(shift_id, number, stop) for stop in range(1, len(trip.stops) + 2)]
    return rng.choice(targets)


def some_moment(rng, plan):
    return dt.datetime.combine(rng.choice(plan.days), dt.time(rng.randrange(24), rng.choice((0, 30))))


def locked_work(plan):
    """All that a driver would read of each locked trip."""
    return sorted(
        f"{shift.shift_id} {trip.load_start:.3f} {[(f'{stop.start:.3f}', stop.drops) for stop in trip.stops]}"
        for shift in plan.shifts
        for trip in shift.trips
        if trip.lock
    )
