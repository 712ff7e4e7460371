"""The timeline's tooltips."""

from collections.abc import Iterator

from app.window.board.timeline.rows import TimelineModel
from app.window.widgets.formats import day_text, number
from app.window.widgets.icons import Icon
from domain.editing.plan_refs import PlanRef
from domain.messages import clock, msg, tr
from domain.model.fleet import Tanker
from domain.model.locks import ShiftId
from domain.model.plan import Shift, Stop, Trip


def tooltip(model: TimelineModel, ref: PlanRef, minutes: float | None) -> Iterator[str]:
    """`minutes` is the time pointed at; None over the row's label."""
    if ref.shift_id is None:
        return
    shift = model.plan.by_shift_id.get(ref.shift_id)
    if shift and minutes is not None and not ref.stop:
        yield from _activity(shift, minutes)
    if shift and ref.trip:
        trip = shift.trips[ref.trip - 1]
        yield from _stop(model, shift, trip.stops[ref.stop - 1]) if ref.stop else _trip(shift, trip, ref.trip)
    elif tanker := model.rows[model.numbers[ref.shift_id]].tanker:
        yield from _shift(model, ref.shift_id, tanker)
    for violation in model.violations.get(ref.shift_id, ()):
        if ref.trip in (None, violation.trip) and ref.stop in (None, violation.stop):
            yield str(violation)


def _period(start: float, end: float) -> str:
    return " – ".join(dict.fromkeys((clock(start), clock(end))))


def _activity(shift: Shift, minutes: float) -> Iterator[str]:
    periods = [(msg("Break"), rest.start, rest.start + rest.minutes) for rest in shift.breaks]
    free = shift.start
    for trip in shift.trips:
        periods.append((msg("Waiting at {place}", place=trip.depot.label), free, trip.load_start))
        periods.append((msg("Loading"), trip.load_start, trip.load_end))
        free = trip.load_end
        for stop in trip.stops:
            periods.append((msg("Driving to {place}", place=stop.station.label), free, stop.arrival))
            periods.append((msg("Waiting at {place}", place=stop.station.label), stop.arrival, stop.start))
            free = stop.end
        periods.append((msg("Driving back to {place}", place=trip.depot.label), free, trip.back))
        free = trip.back
    for what, start, end in periods:
        if start <= minutes < end:
            yield tr("{what}, {period} ({length:duration})", what=what, period=_period(start, end), length=end - start)
            return


def _shift(model: TimelineModel, shift_id: ShiftId, tanker: Tanker) -> Iterator[str]:
    yield ", ".join(filter(None, (tanker.code, tanker.driver, day_text(shift_id[1]))))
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
        Icon.OUT_OF_SERVICE: tr("This tanker is out of service"),
    }
    yield from (meanings[sign] for sign in model.signs(shift_id) if sign in meanings)


def _trip(shift: Shift, trip: Trip, position: int) -> Iterator[str]:
    period = _period(trip.load_start, trip.back)
    yield tr("Trip {trip} of {trips} from {depot}", trip=position, trips=len(shift.trips), depot=trip.depot.label)
    yield tr("{period}: {litres} l, {km} km", period=period, litres=number(trip.litres), km=number(trip.km))
    if trip.lock:
        yield tr("This trip has begun") if trip.lock.is_begun else tr("This trip is locked")


def _stop(model: TimelineModel, shift: Shift, stop: Stop) -> Iterator[str]:
    yield stop.station.label
    yield tr("Unloading {period}", period=_period(stop.start, stop.end))
    if clock(stop.arrival) != clock(stop.start):
        yield tr("Arrives at {time:clock}", time=stop.arrival)
    for order in dict.fromkeys(drop.order for drop in stop.drops):
        litres = sum(drop.litres for drop in stop.drops if drop.order == order)
        words = [tr("{order}: {litres} l", order=order.label, litres=number(litres))]
        if order.has_window:
            words.append(tr("window {period}", period=_period(*order.window(shift.date))))
        if pin := model.plan.locks.pins.get(order.key):
            words.append(tr("pinned to {tanker}", tanker=pin))
        yield ", ".join(words)
