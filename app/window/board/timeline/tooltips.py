"""What the timeline shows at a spot, in words."""

from collections.abc import Iterator

from PySide6.QtCore import QObject

from app.window.board.timeline.rows import Roster
from app.window.widgets.formats import day_text, number
from app.window.widgets.icons import Sign
from domain.editing.plan_refs import PlanRef
from domain.messages import clock, length_of_time, tr
from domain.model.fleet import Tanker
from domain.model.locks import ShiftId
from domain.model.plan import Shift, Stop, Trip


def _period(start: float, end: float) -> str:
    return " – ".join(dict.fromkeys((clock(start), clock(end))))


class Tips(QObject):
    def lines(self, roster: Roster, ref: PlanRef, minutes: float | None) -> list[str]:
        """`minutes` is the time pointed at; None over the row's label."""
        if ref.shift_id is None:
            return []
        shift = roster.plan.by_shift_id.get(ref.shift_id)
        lines = list(self._doing(shift, minutes)) if shift and minutes is not None and not ref.stop else []
        if shift and ref.trip:
            trip = shift.trips[ref.trip - 1]
            if ref.stop:
                lines += self._stop(roster, shift, trip.stops[ref.stop - 1])
            else:
                lines += self._trip(trip, ref.trip, len(shift.trips))
        elif tanker := roster.rows[roster.numbers[ref.shift_id]].tanker:
            lines += self._shift(roster, ref.shift_id, tanker)
        for violation in roster.broken.get(ref.shift_id, ()):
            if ref.trip in (None, violation.trip) and ref.stop in (None, violation.stop):
                lines.append(str(violation))
        return lines

    def _doing(self, shift: Shift, minutes: float) -> Iterator[str]:
        periods = [(tr("Break"), rest.start, rest.start + rest.minutes) for rest in shift.breaks]
        free = shift.start
        for trip in shift.trips:
            periods.append((tr("Waiting at {place}", place=trip.depot.label), free, trip.load_start))
            periods.append((tr("Loading"), trip.load_start, trip.load_end))
            free = trip.load_end
            for stop in trip.stops:
                place = stop.station.label
                periods.append((tr("Driving to {place}", place=place), free, stop.arrival))
                periods.append((tr("Waiting at {place}", place=place), stop.arrival, stop.start))
                free = stop.end
            periods.append((tr("Driving back to {place}", place=trip.depot.label), free, trip.back))
            free = trip.back
        for what, start, end in periods:
            if start <= minutes < end:
                yield f"{what}, {_period(start, end)} ({length_of_time(end - start)})"
                return

    def _shift(self, roster: Roster, shift_id: ShiftId, tanker: Tanker) -> Iterator[str]:
        yield ", ".join(filter(None, (tanker.code, tanker.driver, day_text(shift_id[1]))))
        if shift := roster.plan.by_shift_id.get(shift_id):
            yield tr(
                "Works {period}: {litres} l, {km} km",
                period=_period(shift.start, shift.end),
                litres=number(shift.litres),
                km=number(shift.km),
            )
        else:
            yield tr("No trips")
        if tanker.shift_end is not None:
            yield tr("May work {period}", period=_period(tanker.shift_start, tanker.latest_end))
        meanings = {
            Sign.CHANGED: tr("This shift has changed"),
            Sign.LOCK: tr("This shift is locked"),
            Sign.OUT_OF_SERVICE: tr("This tanker is out of service"),
        }
        yield from (meanings[sign] for sign in roster.signs(shift_id) if sign in meanings)

    def _trip(self, trip: Trip, position: int, count: int) -> Iterator[str]:
        yield tr(
            "Trip {trip} of {trips} from {depot}", trip=number(position), trips=number(count), depot=trip.depot.label
        )
        yield tr(
            "{period}: {litres} l, {km} km",
            period=_period(trip.load_start, trip.back),
            litres=number(trip.litres),
            km=number(trip.km),
        )
        if trip.lock:
            yield tr("This trip has begun") if trip.lock.is_begun else tr("This trip is locked")

    def _stop(self, roster: Roster, shift: Shift, stop: Stop) -> Iterator[str]:
        yield stop.station.label
        yield tr("Unloading {period}", period=_period(stop.start, stop.end))
        if clock(stop.arrival) != clock(stop.start):
            yield tr("Arrives at {time}", time=clock(stop.arrival))
        for order in dict.fromkeys(drop.order for drop in stop.drops):
            litres = sum(drop.litres for drop in stop.drops if drop.order == order)
            words = [tr("{order}: {litres} l", order=order.label, litres=number(litres))]
            if order.has_window:
                words.append(tr("window {period}", period=_period(*order.window(shift.date))))
            if pin := roster.plan.locks.pins.get(order.key):
                words.append(tr("pinned to {tanker}", tanker=pin))
            yield ", ".join(words)
