"""How the board names the parts of a plan, and what a move does."""

import datetime as dt

from PySide6.QtCore import QCoreApplication, QLocale

from app.window.widgets.formats import day_text, number, qt_date
from domain.editing.plan_refs import Spot, Target
from domain.editing.selection import orders_at, stop_at
from domain.model.locks import Crew
from domain.model.plan import Plan
from domain.model.progress import Progress
from domain.model.violations import Violation


def tr(text: str) -> str:
    return QCoreApplication.translate("board", text)


def crew(plan: Plan, crew: Crew) -> str:
    return crew[0] if plan.first_day == plan.last_day else f"{crew[0]}, {day_text(crew[1])}"


def thing(plan: Plan, spot: Spot) -> str:
    if spot.order or not spot.crew:
        return tr("order {order}").format(order=", ".join(order.label for order in orders_at(plan, spot)))
    if stop := stop_at(plan, spot):
        return tr("the stop at {station}").format(station=stop.station.label)
    if spot.trip:
        return tr("trip {trip} of {tanker}").format(trip=spot.trip, tanker=spot.crew[0])
    return tr("the trips of {tanker}").format(tanker=spot.crew[0])


def move(plan: Plan, spot: Spot, target: Target) -> str:
    if target.crew is None:
        return tr("Take {thing} off the plan").format(thing=thing(plan, spot))
    if target.crew == spot.crew:
        return tr("Move {thing}").format(thing=thing(plan, spot))
    return tr("Move {thing} to {tanker}").format(thing=thing(plan, spot), tanker=crew(plan, target.crew))


def position(plan: Plan, target: Target) -> str:
    shift = plan.by_crew.get(target.crew) if target.crew else None
    if shift is None:
        return tr("A new shift")
    if target.stop is None:
        text = tr("A new first trip") if target.trip == 1 else tr("A new trip after trip {trip}")
        return text.format(trip=target.trip - 1)
    if target.stop == 1:
        return tr("Trip {trip}, first").format(trip=target.trip)
    before = shift.trips[target.trip - 1].stops[target.stop - 2].station
    return tr("Trip {trip}, after {station}").format(trip=target.trip, station=before.label)


def signed(value: float) -> str:
    return ("+" if value >= 0.5 else "−" if value <= -0.5 else "±") + number(abs(value))


def change(cost: float, km: float) -> str:
    return tr("cost {cost}, {km} km").format(cost=signed(cost), km=signed(km))


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def trouble(violation: Violation, at: Crew | None) -> str:
    """It names its tanker only if that is not the one in hand."""
    if not violation.tanker or (violation.tanker, violation.date) == at:
        return sentence(violation.message)
    return f"{violation.tanker}: {violation.message}"


def state(plan: int | None, was_released: bool, based_on: int | None, progress: Progress) -> str:
    if plan in progress.released_plans:
        return tr("Released")
    if was_released:
        return tr("No longer in force")
    return tr("Draft, revising plan {number}").format(number=based_on) if based_on else tr("Draft")


def made(moment: dt.datetime) -> str:
    day = "" if moment.date() == dt.date.today() else QLocale().toString(qt_date(moment), "d MMM ")
    return f"{day}{moment:%H:%M}"
