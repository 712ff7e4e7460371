"""What the map says about the place or the route under the pointer, as lines of HTML."""

from collections.abc import Iterator, Sequence
from html import escape

from app.window.map.plan_routes import MapRoutes
from app.window.widgets import day_text, number, plan_text, short_day_text
from domain.editing.plan_refs import PlanRef
from domain.editing.selection import orders_at
from domain.folding import folded
from domain.messages import clock, tr, tr_n
from domain.model import Depot, Place, Plan

_MOST_LINES = 10


def about_places(places: Sequence[Place], routes: MapRoutes) -> list[str]:
    lines = []
    for place in places:
        lines.append(f"<b>{escape(place.label)}</b>")
        if isinstance(place, Depot):
            lines += map(escape, _about_depot(place, routes))
        elif routes.plan:
            content = [_about(ref, routes.plan) for ref in routes.refs_at(place.code)]
            lines += map(escape, content or [tr("No delivery in this plan")])
    return _shortened(lines)


def about_trips(refs: Sequence[PlanRef], plan: Plan) -> list[str]:
    return _shortened([escape(_about(ref, plan)) for ref in refs])


def _about_depot(depot: Depot, routes: MapRoutes) -> Iterator[str]:
    if depot.code in routes.places.yards:
        yield tr("Yard: tankers start and end here, and load elsewhere")
        return
    if folded(kind := tr("Depot")) not in folded(depot.label):
        yield kind
    if depot.bays:
        yield tr_n("{count} bay", "{count} bays", depot.bays)
    if (plan := routes.plan) and (plan.supply or any(map(plan_text.loads_away, plan.fleet))):
        loads = [trip.litres for trip in plan.trips if trip.depot.code == depot.code]
        litres = number(sum(loads))
        yield tr_n("{count} loading  ·  {litres} l", "{count} loadings  ·  {litres} l", len(loads), litres=litres)


def _about(ref: PlanRef, plan: Plan) -> str:
    if ref.shift_id is None or ref.trip is None:
        unserved = next((each for each in plan.unserved if each.order.key == ref.order), None)
        if unserved is None:
            order = orders_at(plan, ref)[0]
            return tr("May wait: {order}  ·  due by {day}", order=order.label, day=short_day_text(order.last_day))
        return tr("Not served: {order}  ·  {litres} l", order=unserved.order.label, litres=number(unserved.litres))
    tanker, day = ref.shift_id.label, ref.shift_id.date
    shift = plan.by_shift_id[ref.shift_id]
    trip = shift.trips[ref.trip - 1]
    stop = trip.stops[ref.stop - 1] if ref.stop else None
    time = clock(stop.start) if stop else f"{clock(trip.start)}–{clock(trip.back)}"
    parts = [
        tr("{tanker}, trip {trip}", tanker=tanker, trip=ref.trip),
        time if plan.first_day == plan.last_day else f"{day_text(day)} {time}",
        tr("{litres} l", litres=number((stop or trip).litres)),
    ]
    if not stop:
        parts.append(tr("{length} km", length=number(trip.km)))
        parts += [tr("loads at {depot}", depot=trip.depot.code)] if plan_text.loads_away(shift.tanker) else []
    return "  ·  ".join(parts)


def _shortened(lines: list[str]) -> list[str]:
    more = len(lines) - _MOST_LINES
    return [*lines[:_MOST_LINES], escape(tr("and {count} more", count=number(more)))] if more > 1 else lines
