"""What the map says about the place or the route under the pointer, as lines of HTML."""

from collections.abc import Sequence
from html import escape

from app.window.board.map.plan_routes import MapRoutes
from app.window.widgets import day_text, number
from domain.editing.plan_refs import PlanRef
from domain.folding import folded
from domain.messages import clock, tr
from domain.model import Depot, Place, Plan

_MOST_LINES = 10


def about_places(places: Sequence[Place], routes: MapRoutes) -> list[str]:
    lines = []
    for place in places:
        lines.append(f"<b>{escape(place.label)}</b>")
        if isinstance(place, Depot):
            if folded(kind := tr("Depot")) not in folded(place.label):
                lines.append(escape(kind))
        elif routes.plan:
            content = [_about(ref, routes.plan) for ref in routes.refs_at(place.code)]
            lines += map(escape, content or [tr("No delivery in this plan")])
    return _shortened(lines)


def about_trips(refs: Sequence[PlanRef], plan: Plan) -> list[str]:
    return _shortened([escape(_about(ref, plan)) for ref in refs])


def _about(ref: PlanRef, plan: Plan) -> str:
    if ref.shift_id is None or ref.trip is None:
        unserved = next(each for each in plan.unserved if each.order.key == ref.order)
        return tr("Not served: {order}  ·  {litres} l", order=unserved.order.label, litres=number(unserved.litres))
    tanker, day = ref.shift_id.label, ref.shift_id.date
    trip = plan.by_shift_id[ref.shift_id].trips[ref.trip - 1]
    stop = trip.stops[ref.stop - 1] if ref.stop else None
    time = clock(stop.start) if stop else f"{clock(trip.load_start)}–{clock(trip.back)}"
    parts = [
        tr("{tanker}, trip {trip}", tanker=tanker, trip=ref.trip),
        time if plan.first_day == plan.last_day else f"{day_text(day)} {time}",
        tr("{litres} l", litres=number((stop or trip).litres)),
    ]
    return "  ·  ".join(parts if stop else [*parts, tr("{length} km", length=number(trip.km))])


def _shortened(lines: list[str]) -> list[str]:
    more = len(lines) - _MOST_LINES
    return [*lines[:_MOST_LINES], escape(tr("and {count} more", count=number(more)))] if more > 1 else lines
