"""How the board names the parts of a plan, and what a move does."""

import datetime as dt
from collections.abc import Iterable

from app.window.widgets.formats import date_text, day_text, money, number, short_day_text
from domain.editing.plan_refs import PlanRef, Target
from domain.editing.selection import orders_at, stop_at
from domain.messages import Message, tr
from domain.model import Plan, Progress, Roster, Shift, ShiftId, Tanker, Trip, Violation


def shift_id(plan: Plan, shift_id: ShiftId) -> str:
    return shift_id.label if plan.first_day == plan.last_day else f"{shift_id.label}, {day_text(shift_id.date)}"


def shift_and_driver(plan: Plan, shift: Shift) -> str:
    if shift.tanker.crew:  # its name comes before the day, since a narrow list must still tell the crews apart
        name = f"{shift.tanker.code} · {shift.tanker.crew}"
        return name if plan.first_day == plan.last_day else f"{name}, {short_day_text(shift.date)}"
    return " · ".join(filter(None, (shift_id(plan, shift.shift_id), shift.tanker.driver)))


def tanker(tanker: Tanker, roster: Roster) -> str:
    """With the drivers of all its crews."""
    drivers = ", ".join(filter(None, dict.fromkeys(each.driver for each in roster.crews_of(tanker.code))))
    return " · ".join(filter(None, (tanker.code, drivers, tanker.depot)))


def loads_away(tanker: Tanker) -> bool:
    """Whether it needs saying where its trips load."""
    return tanker.loading_depots != (tanker.depot,)


def ref_name(plan: Plan, ref: PlanRef) -> str:
    if ref.order or not ref.shift_id:
        return tr("order {order}", order=[order.label for order in orders_at(plan, ref)])
    if stop := stop_at(plan, ref):
        return tr("the stop at {station}", station=stop.station.label)
    if ref.trip:
        return tr("trip {trip} of {tanker}", trip=ref.trip, tanker=ref.shift_id.label)
    return tr("the trips of {tanker}", tanker=ref.shift_id.label)


def move(plan: Plan, thing: str, ref: PlanRef, target: Target) -> str:
    if target.shift_id is None:
        return tr("Take {thing} off the plan", thing=thing)
    if target.shift_id == ref.shift_id:
        return tr("Move {thing}", thing=thing)
    return tr("Move {thing} to {tanker}", thing=thing, tanker=shift_id(plan, target.shift_id))


def position(plan: Plan, target: Target) -> str:
    shift = plan.by_shift_id.get(target.shift_id) if target.shift_id else None
    if shift is None:
        return tr("A new shift")
    if target.stop is None:
        return tr("A new first trip") if target.trip == 1 else tr("A new trip after trip {trip}", trip=target.trip - 1)
    if target.stop == 1:
        return tr("Trip {trip}, first", trip=target.trip)
    before = shift.trips[target.trip - 1].stops[target.stop - 2].station
    return tr("Trip {trip}, after {station}", trip=target.trip, station=before.label)


def signed(value: float) -> str:
    return ("+" if value >= 0.5 else "−" if value <= -0.5 else "±") + number(abs(value))


def change(before: Plan, after: Plan, currency: str) -> str:
    old, new = before.totals, after.totals
    return tr("cost {cost}, {km} km", cost=money(signed(new.cost - old.cost), currency), km=signed(new.km - old.km))


def surcharge(trips: Iterable[Trip], currency: str) -> str:
    if (cost := sum(trip.surcharge for trip in trips)) < 0.5:
        return ""
    return tr("The cost includes a surcharge of {cost} above the lowest prices", cost=money(cost, currency))


def sentence(message: Message | str) -> str:
    text = str(message)
    return text[:1].upper() + text[1:]


def violation_text(violation: Violation, at: ShiftId | None) -> str:
    """It names its shift only if that is not `at`."""
    if violation.shift_id is None or violation.shift_id == at:
        return sentence(violation.message)
    return tr("{where}: {what}", where=violation.shift_id.label, what=violation.message)


def state(plan: int | None, was_released: bool, based_on: int | None, progress: Progress) -> str:
    if plan in progress.released_plans:
        return tr("Released")
    if was_released:
        return tr("No longer in force")
    return tr("Draft, revising plan {number}", number=based_on) if based_on else tr("Draft")


def made_at(moment: dt.datetime) -> str:
    day = "" if moment.date() == dt.date.today() else date_text(moment, "d MMM ")
    return f"{day}{moment:%H:%M}"
