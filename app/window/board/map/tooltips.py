"""What the map says about the place or the route under the pointer."""

from collections.abc import Sequence
from html import escape

from PySide6.QtCore import QCoreApplication

from app.window.board.map.plan_routes import Traffic
from app.window.widgets.formats import day_text, number
from domain.editing.plan_refs import Spot
from domain.model.hours import clock
from domain.model.places import Depot, Place
from domain.model.plan import Plan

_MOST_LINES = 10


def about_places(places: Sequence[Place], traffic: Traffic) -> str:
    lines = []
    for place in places:
        lines.append(f"<b>{escape(place.label)}</b>")
        if isinstance(place, Depot):
            lines.append(escape(QCoreApplication.translate("tips", "Depot")))
        elif traffic.plan:
            work = [_about_spot(spot, traffic.plan) for spot in traffic.spots_at(place.code)]
            lines += map(escape, work or [QCoreApplication.translate("tips", "No delivery in this plan")])
    return _tip(lines)


def about_trips(spots: Sequence[Spot], plan: Plan) -> str:
    return _tip([escape(_about_spot(spot, plan)) for spot in spots])


def _about_spot(spot: Spot, plan: Plan) -> str:
    if spot.crew is None or spot.trip is None:
        unserved = next(each for each in plan.unserved if each.order.key == spot.order)
        text = QCoreApplication.translate("tips", "Not served: {order}  ·  {litres} l")
        return text.format(order=unserved.order.label, litres=number(unserved.litres))
    tanker, day = spot.crew
    trip = plan.by_crew[spot.crew].trips[spot.trip - 1]
    if spot.stop is None:
        text = QCoreApplication.translate("tips", "{tanker}, trip {trip}  ·  {time}  ·  {litres} l  ·  {km} km")
        time, litres = f"{clock(trip.load_start)}–{clock(trip.back)}", trip.litres
    else:
        text = QCoreApplication.translate("tips", "{tanker}, trip {trip}  ·  {time}  ·  {litres} l")
        time, litres = clock(trip.stops[spot.stop - 1].start), trip.stops[spot.stop - 1].litres
    if plan.first_day != plan.last_day:
        time = f"{day_text(day)} {time}"
    return text.format(tanker=tanker, trip=number(spot.trip), time=time, litres=number(litres), km=number(trip.km))


def _tip(lines: list[str]) -> str:
    """Always markup, so that Qt never has to guess whether a user's text is."""
    if len(lines) > _MOST_LINES + 1:
        more = QCoreApplication.translate("tips", "and {count} more").format(count=number(len(lines) - _MOST_LINES))
        lines = [*lines[:_MOST_LINES], escape(more)]
    return f"<p style='white-space: pre'>{'<br>'.join(lines)}</p>" if lines else ""
