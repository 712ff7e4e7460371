"""The time of day, which decides what can still be changed."""

import datetime as dt

from domain.editing.plan_refs import PlanRef
from domain.editing.selection import stop_at, trips_at
from domain.model import Locks, Plan
from domain.model.hours import moment


def now() -> dt.datetime:
    return dt.datetime.now()


def is_running(plan: Plan) -> bool:
    return plan.first_day <= now().date() <= plan.last_day + dt.timedelta(days=1) and any(
        shift.end > Locks(now()).earliest(shift.date) for shift in plan.shifts
    )


def likely_moment(plan: Plan, ref: PlanRef | None = None) -> dt.datetime:
    """For something that happens: now while the plan runs; else the end of the stop or loading that is selected."""
    earlier = plan.locks.not_before
    if is_running(plan):
        return max(now(), earlier or now())
    if ref and ref.shift_id and ref.trip and (trips := trips_at(plan, ref)):
        stop = stop_at(plan, ref)
        return moment(ref.shift_id.date, stop.end if stop else trips[0].load_end)
    return earlier or moment(ref.shift_id.date if ref and ref.shift_id else plan.first_day, 600)
