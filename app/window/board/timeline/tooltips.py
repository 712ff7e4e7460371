"""The timeline's tooltips."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace

from app.window.board.status import absence_text
from app.window.board.timeline.bay_lanes import Lane, LaneKind, Turn
from app.window.board.timeline.rows import TimelineModel, TimelineRow
from app.window.widgets import day_text, number, plan_text
from app.window.widgets.icons import Icon
from domain.editing.plan_refs import PlanRef
from domain.messages import clock, msg, tr, tr_n
from domain.model import Depot, Shift, ShiftId, Stop, Tanker, Trip


def tooltip(model: TimelineModel, ref: PlanRef, minutes: float | None) -> Iterator[str]:
    """`minutes` is the time pointed at; None over the row's label."""
    if ref.shift_id is None:
        return
    shift = model.plan.by_shift_id.get(ref.shift_id)
    if shift and minutes is not None and not ref.stop:
        yield from _activity(model, shift, minutes)
    if shift and ref.trip:
        trip = shift.trips[ref.trip - 1]
        yield from _stop(model, shift, ref, trip.stops[ref.stop - 1]) if ref.stop else _trip(model, shift, ref, trip)
    elif tanker := model.rows[model.numbers[ref.shift_id]].tanker:
        yield from _shift(model, ref.shift_id, tanker)
    for violation in model.violations.get(ref.shift_id, ()):
        if ref.trip in (None, violation.trip) and ref.stop in (None, violation.stop):
            yield str(violation)


def lane_tooltip(model: TimelineModel, row: TimelineRow, turn: Turn | None) -> Iterator[str]:
    assert row.depot is not None
    if row.lane is None or turn is None:
        yield row.depot.label
        yield from [about_bays(model, row.depot, row.day)] if row.depot in model.bays.lanes else ()
        yield from (absence_text(absence, row.day) for absence in model.absences(row))
        return
    period, length = _period(turn.start, turn.end), turn.end - turn.start
    if row.lane.kind is LaneKind.QUEUE:
        yield tr("Waiting for a bay, {period} ({length:duration})", period=period, length=length)
    else:
        yield tr("{lane}: loading {period}", lane=lane_name(row.lane), period=period)
    if turn.ref and turn.ref.shift_id:
        yield plan_text.shift_and_driver(model.plan, model.plan.by_shift_id[turn.ref.shift_id])
        yield from tooltip(model, turn.ref, None)
    else:
        yield tr("Taken by another day's released plan")


def lane_name(lane: Lane) -> str:
    if lane.kind is LaneKind.SHUT:
        return tr("Depot")
    if lane.kind is LaneKind.BAY:
        return tr("Bay {number}", number=lane.number)
    return tr("Queue") if lane.kind is LaneKind.QUEUE else tr("Overbooked")


def about_bays(model: TimelineModel, depot: Depot, day: dt.date) -> str:
    """The figures are for the shifts of that day."""
    minutes: dict[LaneKind, list[float]] = {kind: [] for kind in LaneKind}
    for lane in model.bays.lanes[depot]:
        own = (turn for turn in lane.turns if turn.ref and turn.ref.shift_id and turn.ref.shift_id.date == day)
        minutes[lane.kind] += (turn.end - turn.start for turn in own)
    over, waits = len(minutes[LaneKind.OVERBOOKED]), minutes[LaneKind.QUEUE]
    queue = tr_n("{count} waits {time:duration}", "{count} wait {time:duration} in all", len(waits), time=sum(waits))
    later = sum(ref.shift_id is not None and ref.shift_id.date == day for ref in model.bays.late_starts[depot.code])
    parts = (
        tr_n("{count} bay", "{count} bays", depot.bays or 0),
        tr_n("{count} loading", "{count} loadings", len(minutes[LaneKind.BAY]) + over),
        queue if waits else "",
        tr_n("{count} starts later for a bay", "{count} start later for a bay", later) if later else "",
        tr("{count} with no bay", count=over) if over else "",
    )
    return " · ".join(filter(None, parts))


def _period(start: float, end: float) -> str:
    return " – ".join(dict.fromkeys((clock(start), clock(end))))


def _activity(model: TimelineModel, shift: Shift, minutes: float) -> Iterator[str]:
    periods = [(msg("Break"), rest.start, rest.start + rest.minutes) for rest in shift.breaks]
    free = shift.start
    for position, trip in enumerate(shift.trips, 1):
        if trip.approach:
            periods.append((msg("Driving empty to {place}", place=trip.depot.label), free, trip.approach.arrival))
            free = trip.approach.arrival
        if wait := model.bays.waits.get(PlanRef(shift.shift_id, position)):
            periods.append((msg("Waiting for a bay at {place}", place=trip.depot.label), *wait))
        periods.append((msg("Waiting at {place}", place=trip.depot.label), free, trip.load_start))
        periods.append((msg("Loading"), trip.load_start, trip.load_end))
        free = trip.load_end
        for stop in trip.stops:
            periods.append((msg("Driving to {place}", place=stop.station.label), free, stop.arrival))
            periods.append((msg("Waiting at {place}", place=stop.station.label), stop.arrival, stop.start))
            free = stop.end
        is_back = trip.end_depot.code in (trip.depot.code, shift.tanker.depot)
        way = msg("Driving back to {place}") if is_back else msg("Driving empty to {place}")
        periods.append((way.format(place=trip.end_depot.label), free, trip.back))
        free = trip.back
    for what, start, end in periods:
        if start <= minutes < end:
            yield tr("{what}, {period} ({length:duration})", what=what, period=_period(start, end), length=end - start)
            return


def _shift(model: TimelineModel, shift_id: ShiftId, tanker: Tanker) -> Iterator[str]:
    yield ", ".join(filter(None, (tanker.code, tanker.driver, day_text(shift_id.date))))
    if shift := model.plan.by_shift_id.get(shift_id):
        period = _period(shift.start, shift.end)
        yield tr("Works {period}: {litres} l, {km} km", period=period, litres=number(shift.litres), km=number(shift.km))
    else:
        yield tr("No trips")
    if tanker.shift_end is not None:
        yield tr("May work {period}", period=_period(tanker.shift_start, tanker.latest_end))
    meanings = {
        Icon.CHANGED: tr("This shift has changed"),
        Icon.LOCK: tr("This shift is locked"),
        Icon.LATE: tr("A delay or a real time is entered"),
    }
    if tanker.code in model.plan.locks.out_of_service:
        yield tr("This tanker is out of service")
    yield from (absence_text(each, shift_id.date) for each in model.absences(model.rows[model.numbers[shift_id]]))
    yield from filter(None, [model.status.summary(PlanRef(shift_id))])
    yield from (meanings[sign] for sign in model.signs(shift_id) if sign in meanings)


def _trip(model: TimelineModel, shift: Shift, ref: PlanRef, trip: Trip) -> Iterator[str]:
    period = _period(trip.start, trip.back)
    yield tr("Trip {trip} of {trips} from {depot}", trip=ref.trip, trips=len(shift.trips), depot=trip.depot.label)
    yield tr("{period}: {litres} l, {km} km", period=period, litres=number(trip.litres), km=number(trip.km))
    if trip.approach:
        yield tr("Leaves {depot} at {time:clock}", depot=trip.approach.origin.label, time=trip.start)
    if trip.depot.has_queue:
        yield tr("Loading slot {period}", period=_period(trip.load_start, trip.load_end))
    if ref in model.bays.late_starts[trip.depot.code]:
        yield tr("No bay is free just before, so the shift starts no earlier")
    if surcharge := plan_text.surcharge([trip], model.status.currency):
        yield surcharge
    if trip.lock:
        yield tr("This trip has begun") if trip.lock.is_begun else tr("This trip is locked")


def _stop(model: TimelineModel, shift: Shift, ref: PlanRef, stop: Stop) -> Iterator[str]:
    yield stop.station.label
    yield tr("Unloading {period}", period=_period(stop.start, stop.end))
    if (real := model.status.real_time(ref)) is not None:
        yield tr("Really began at {time:clock}", time=real)
    elif clock(stop.arrival) != clock(stop.start):
        yield tr("Arrives at {time:clock}", time=stop.arrival)
    for order in dict.fromkeys(drop.order for drop in stop.drops):
        litres = sum(drop.litres for drop in stop.drops if drop.order == order)
        words = [tr("{order}: {litres} l", order=order.label, litres=number(litres))]
        if order.has_window:
            words.append(tr("window {period}", period=_period(*order.window(shift.date))))
        if pin := model.plan.locks.pins.get(order.key):
            words.append(tr("pinned to {tanker}", tanker=pin))
        yield ", ".join(words)
        yield from (f"    {each.words}" for each in model.status.at(replace(ref, order=order.key)) if each.words)
        yield from (f"    {note}" for note in model.notes.about(replace(ref, order=order.key), order))
