"""What happens after the sheets are printed: delays, breakdowns, and litres that a station leaves on board."""

import datetime as dt
import itertools
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from domain.editing.locking import has_set_out, lock_done_trips, locked_trip
from domain.editing.plan_refs import PlanRef
from domain.errors import NotAllowed
from domain.messages import msg
from domain.model import Absence, Call, Locks, Offer, Order, Plan, Problem, Route, Shift, ShiftId, Station, Trip
from domain.model.hours import moment
from domain.rules.evaluator import evaluate, revise
from domain.rules.surge import is_steady

LONGEST_WAIT = 180  # minutes that a late tanker waits for a station to open; past that, the stop is marked closed
LOST = msg("Its tanker cannot deliver it. Drag it onto a trip, or press Replan.")


def next_work(plan: Plan, ref: PlanRef, now: dt.datetime) -> PlanRef | None:
    """The loading or stop that a delay is about: the one at `ref`, or else the first there that is still to come."""
    shift = plan.by_shift_id.get(ref.shift_id) if ref.shift_id else None
    if shift is None or ref.stop:
        return replace(ref, order=None) if shift else None
    work = [
        (start, PlanRef(shift.shift_id, number, position or None))
        for number, trip in enumerate(shift.trips, 1)
        if ref.trip in (None, number)
        for position, start in enumerate(_times(trip))
    ]
    return next((at for start, at in work if start >= Locks(now).earliest(shift.date)), work[0][1])


def time_at(plan: Plan, ref: PlanRef) -> float:
    """When a stop begins or, for a trip, its loading."""
    assert ref.shift_id and ref.trip
    return _times(plan.by_shift_id[ref.shift_id].trips[ref.trip - 1])[ref.stop or 0]


def delay(problem: Problem, plan: Plan, ref: PlanRef, minutes: float) -> Plan:
    """A trip that has not begun stays unlocked, so that a replan may hand its orders to others."""
    assert ref.shift_id and ref.trip
    shift = plan.by_shift_id[ref.shift_id]
    trip = shift.trips[ref.trip - 1]
    if ref.stop or minutes < 0 or (trip.lock and trip.lock.is_begun):
        return set_time(problem, plan, ref, time_at(plan, ref) + minutes)
    locks = replace(
        plan.locks,
        delayed={**plan.locks.delayed, ref.shift_id: trip.start + minutes},
        locked_shifts=plan.locks.locked_shifts - {ref.shift_id},
    )
    return revise(problem.with_locks(locks), plan, [_route(shift, ref.trip - 1)])


def set_time(problem: Problem, plan: Plan, ref: PlanRef, time: float) -> Plan:
    """A loading or a stop really begins then. Its trip is locked as begun, and all that follows moves."""
    assert ref.shift_id and ref.trip
    shift, at = plan.by_shift_id[ref.shift_id], ref.stop or 0
    trip = locked_trip(shift.trips[ref.trip - 1], True)
    earlier = [*(start for each in shift.trips[: ref.trip - 1] for start in _times(each)), *_times(trip)[:at]]
    if earlier and time < earlier[-1]:
        message = msg("The loading or stop before it is at {time:clock}. Enter the real time of that one first.")
        raise NotAllowed(message.format(time=earlier[-1]))
    problem = problem.with_locks(replace(plan.locks, locked_shifts=plan.locks.locked_shifts - {ref.shift_id}))

    def retimed(times: Sequence[float]) -> Plan:
        lock = replace(trip.lock, load_start=times[0], starts=tuple(times[1:]), known=at + 1) if trip.lock else None
        trips = tuple(replace(trip, lock=lock) if n == ref.trip else each for n, each in enumerate(shift.trips, 1))
        return revise(problem, plan, [_route(replace(shift, trips=trips), ref.trip or 0)])

    # Each later stop is asked for as early as it may be. The evaluator makes it later if the tanker is not there yet.
    times = [*_times(trip)[:at], time, *(max(time, _opens(stop.call, shift.date)) for stop in trip.stops[at:])]
    for position in range(at + 1, len(times)):
        stop = retimed(times).by_shift_id[ref.shift_id].trips[ref.trip - 1].stops[position - 1]
        opens = next(stop.station.hours.spans(shift.date, stop.start, stop.end - stop.start), (math.inf,))[0]
        times[position] = max(stop.start, opens if opens <= stop.start + LONGEST_WAIT else 0)
    return retimed(times)


def _times(trip: Trip) -> list[float]:
    return [trip.load_start, *(stop.start for stop in trip.stops)]


def _opens(call: Call, day: dt.date) -> float:
    return max(delivery.order.window(day)[0] for delivery in call)


def _route(shift: Shift, begun: int) -> Route:
    """With so many trips locked as begun. The rest are free to move, unless something has been reported of them."""

    def settled(number: int, trip: Trip) -> Trip:
        if number < begun:
            return trip if trip.lock and trip.lock.is_begun else locked_trip(trip, True)
        return trip if trip.lock and trip.lock.is_reported else replace(trip, lock=None)

    return replace(shift, trips=tuple(itertools.starmap(settled, enumerate(shift.trips)))).route.without_slots()


def breakdown(tanker: str, now: dt.datetime, until: dt.datetime | None, reason: str = "") -> Absence:
    absence = Absence(now.date(), tanker, from_time=now.hour * 60.0 + now.minute, reason=reason)
    return replace(absence, last_day=until.date(), until_time=until.hour * 60.0 + until.minute) if until else absence


def trip_under_way(plan: Plan, tanker: str, now: dt.datetime) -> tuple[PlanRef, int] | None:
    """And how many of its stops have begun."""
    for shift in (shift for shift in plan.shifts if shift.tanker.code == tanker):
        minutes = Locks(now).earliest(shift.date)
        for number, trip in enumerate(shift.trips, 1):
            if trip.start < minutes < trip.back:
                return PlanRef(shift.shift_id, number), sum(stop.start < minutes for stop in trip.stops)
    return None


def break_down(
    problem: Problem, plan: Plan, absence: Absence, stops_made: int | None, done: Mapping[ShiftId, int]
) -> Plan:
    """Takes off the plan what the tanker cannot deliver. `problem` has the absence among its tables.

    `stops_made` is how many stops of the trip under way it makes, or None for all. Trips in `done` stay, as recorded.
    The day has plainly begun, so every tanker's trips until then are locked.
    """
    now = moment(absence.first_day, absence.from_time)
    under_way, routes = trip_under_way(plan, absence.tanker, now), []
    locks = replace(
        plan.locks,
        not_before=max(now, plan.locks.not_before or now),
        pins={key: code for key, code in plan.locks.pins.items() if code != absence.tanker},
        locked_shifts=frozenset(each for each in plan.locks.locked_shifts if each.tanker != absence.tanker),
    )
    for shift in lock_done_trips(plan, done).shifts:
        if shift.tanker.code != absence.tanker:
            own = (locked_trip(t, True) if has_set_out(problem, locks, shift, t) else t for t in shift.trips)
            routes.append(replace(shift, trips=tuple(own)).route)
            continue
        start, end = absence.span(shift.date)
        trips = []
        for number, trip in enumerate(shift.trips, 1):
            if trip.start < start or number <= done.get(shift.shift_id, 0):
                is_cut = under_way and under_way[0] == PlanRef(shift.shift_id, number) and stops_made is not None
                trips.append(_cut_short(locked_trip(trip, True), stops_made if is_cut else None))
            elif trip.start >= end:
                trips.append(trip)
        routes.append(replace(shift, trips=tuple(trip for trip in trips if trip.stops)).route)
    after = evaluate(problem.with_locks(locks), (route for route in routes if route.trips), LOST)
    known = {(entry.order, entry.litres): entry for entry in plan.unserved}
    return replace(after, unserved=tuple(known.get((entry.order, entry.litres), entry) for entry in after.unserved))


def _cut_short(trip: Trip, stops: int | None) -> Trip:
    if stops is None or stops >= len(trip.stops) or not trip.lock:
        return trip
    offers = tuple(offer for offer in trip.lock.offers if offer.stop <= stops)
    lock = replace(trip.lock, starts=trip.lock.starts[:stops], offers=offers, is_cut_short=True)
    return replace(trip, stops=trip.stops[:stops], lock=lock)


@dataclass(frozen=True)
class Taker:
    """An order at a later stop of the trip, for the product that is left on board."""

    ref: PlanRef
    order: Order
    station: Station
    start: float
    room: int  # up to its Max litres; for more than that, the station has to be asked


def takers(plan: Plan, ref: PlanRef) -> list[Taker]:
    """`ref` is the order at the stop that did not take it all. Those with the most room come first."""
    assert ref.shift_id and ref.trip and ref.stop and ref.order
    trip = plan.by_shift_id[ref.shift_id].trips[ref.trip - 1]
    offers = [each for each in trip.offers if (each.left_at, each.left_of) != (ref.stop, ref.order)]
    found = []
    for position, stop in enumerate(trip.stops[ref.stop :], ref.stop + 1):
        for order in (delivery.order for delivery in stop.call if delivery.order.product == ref.order[1]):
            given = plan.litres_by_order[order] + sum(offer.litres for offer in offers if offer.order == order.key)
            at = PlanRef(ref.shift_id, ref.trip, position, order.key)
            found.append(Taker(at, order, stop.station, stop.start, max(0, order.most_litres - given)))
    return sorted(found, key=lambda taker: -taker.room)


def left_on_board(plan: Plan, ref: PlanRef, litres: int) -> dict[int, int]:
    """By compartment, if so many of the order's litres at that stop stay. Compartments are drawn front to back."""
    assert ref.shift_id and ref.trip and ref.stop
    trip, left = plan.by_shift_id[ref.shift_id].trips[ref.trip - 1], Counter[int]()
    parts = [(d.compartment or 0, d.litres) for d in trip.stops[ref.stop - 1].drops if d.order.key == ref.order]
    parts += [(o.compartment, o.litres) for o in trip.offers if (o.stop, o.order) == (ref.stop, ref.order)]
    for compartment, most in reversed(parts):
        left[compartment] += min(most, litres - left.total())
    return dict(sorted((+left).items()))


def surging_after(plan: Plan, ref: PlanRef, litres: int) -> list[int]:
    """The unbaffled compartments that would drive on between 20 and 80% full, with so many litres left."""
    assert ref.shift_id and ref.trip and ref.stop
    shift = plan.by_shift_id[ref.shift_id]
    levels = Counter(left_on_board(plan, ref, litres))
    for drop in (drop for stop in shift.trips[ref.trip - 1].stops[ref.stop :] for drop in stop.drops):
        levels[drop.compartment or 0] += drop.litres
    return [at + 1 for at in shift.tanker.surging if not is_steady(shift.tanker.compartments[at], levels[at + 1])]


def offer(problem: Problem, plan: Plan, ref: PlanRef, litres: int, to: PlanRef) -> Plan:
    """What `ref` left goes to one of its `takers`, in place of any earlier offer. The times stay."""
    assert ref.shift_id and ref.trip and ref.stop and ref.order and to.stop and to.order
    shift = lock_done_trips(plan, {ref.shift_id: ref.trip}).by_shift_id[ref.shift_id]
    trip = shift.trips[ref.trip - 1]
    assert trip.lock is not None
    others = (each for each in trip.lock.offers if (each.left_at, each.left_of) != (ref.stop, ref.order))
    new = (Offer(ref.stop, ref.order, to.stop, to.order, *left) for left in left_on_board(plan, ref, litres).items())
    trip = replace(trip, lock=replace(trip.lock, offers=(*others, *new)))
    trips = (*shift.trips[: ref.trip - 1], trip, *shift.trips[ref.trip :])
    return revise(problem, plan, [replace(shift, trips=trips).route])
