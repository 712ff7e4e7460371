"""What the map says about the place or the route under the pointer."""

from collections.abc import Sequence
from html import escape

from app.window.board.map.plan_routes import Traffic
from app.window.widgets.formats import day_text, number
from domain.editing.plan_refs import PlanRef
from domain.messages import clock, tr
from domain.model.places import Depot, Place
from domain.model.plan import Plan

_MOST_LINES = 10


def about_places(places: Sequence[Place], traffic: Traffic) -> str:
    lines = []
    for place in places:
        lines.append(f"<b>{escape(place.label)}</b>")
        if isinstance(place, Depot):
            lines.append(escape(tr("Depot")))
        elif traffic.plan:
            work = [_about_spot(ref, traffic.plan) for ref in traffic.spots_at(place.code)]
            lines += map(escape, work or [tr("No delivery in this plan")])
    return _tip(lines)


def about_trips(refs: Sequence[PlanRef], plan: Plan) -> str:
    return _tip([escape(_about_spot(ref, plan)) for ref in refs])


def _about_spot(ref: PlanRef, plan: Plan) -> str:
    if ref.shift_id is None or ref.trip is None:
        unserved = next(each for each in plan.unserved if each.order.key == ref.order)
        text = tr("Not served: {order}  ·  {litres} l")
        return text.format(order=unserved.order.label, litres=number(unserved.litres))
    tanker, day = ref.shift_id
    trip = plan.by_shift_id[ref.shift_id].trips[ref.trip - 1]
    if ref.stop is None:
        text = tr("{tanker}, trip {trip}  ·  {time}  ·  {litres} l  ·  {km} km")
        time, litres = f"{clock(trip.load_start)}–{clock(trip.back)}", trip.litres
    else:
        text = tr("{tanker}, trip {trip}  ·  {time}  ·  {litres} l")
        time, litres = clock(trip.stops[ref.stop - 1].start), trip.stops[ref.stop - 1].litres
    if plan.first_day != plan.last_day:
        time = f"{day_text(day)} {time}"
    return text.format(tanker=tanker, trip=number(ref.trip), time=time, litres=number(litres), km=number(trip.km))


def _tip(lines: list[str]) -> str:
    """Always markup, so that Qt never has to guess whether a user's text is."""
    if len(lines) > _MOST_LINES + 1:
        more = tr("and {count} more", count=number(len(lines) - _MOST_LINES))
        lines = [*lines[:_MOST_LINES], escape(more)]
    return f"<p style='white-space: pre'>{'<br>'.join(lines)}</p>" if lines else ""
